#include "cli/serve/window.h"

#include "cli/run/open.h"
#include "cli/view/monitor.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MOST_ENTRIES_PER_FRAME 64

struct serve_window {
    view_monitor *monitor;
    sim_railway *copy;
    void *state;
    void (*serve)(void *context);
    void *context;

    pthread_mutex_t lock; /* Guards the run, and all below. */
    run *served;
    bool closed;
    bool done;
    run_log_entry entries[MOST_ENTRIES_PER_FRAME];
    size_t entry_count;
};

static bool obey(void *context, const char *line, tctl_text *reply)
{
    serve_window *window = context;
    pthread_mutex_lock(&window->lock);
    bool done = run_command(window->served, line, reply);
    pthread_mutex_unlock(&window->lock);
    return done;
}

serve_window *serve_window_open(run *served, const char *subtitle, files_error *error)
{
    const files_scenario *scenario = run_scenario(served);
    serve_window *window = files_allocate(1, sizeof *window);
    pthread_mutex_init(&window->lock, NULL);
    window->served = served;
    window->state = files_allocate(sim_state_size(run_world(served)), 1);
    window->copy = run_build_world(scenario, scenario->seed, error);
    if (window->copy != NULL) {
        window->monitor = view_monitor_open(scenario, subtitle, obey, window, error);
    }
    if (window->monitor == NULL) {
        serve_window_close(window);
        return NULL;
    }
    return window;
}

void serve_window_close(serve_window *window)
{
    if (window != NULL) {
        view_monitor_close(window->monitor);
        sim_destroy(window->copy);
        pthread_mutex_destroy(&window->lock);
        free(window->state);
        free(window);
    }
}

static void *serve_in_thread(void *context)
{
    serve_window *window = context;
    pthread_mutex_lock(&window->lock);
    window->serve(window->context);
    window->done = true;
    pthread_mutex_unlock(&window->lock);
    return NULL;
}

/* Returns whether the serving goes on. */
static bool catch_up(serve_window *window, bool closed)
{
    pthread_mutex_lock(&window->lock);
    sim_save(run_world(window->served), window->state);
    for (size_t i = 0; i < window->entry_count; i++) {
        view_monitor_log(window->monitor, &window->entries[i]);
    }
    window->entry_count = 0;
    window->closed = closed;
    bool goes_on = !window->done && !closed;
    pthread_mutex_unlock(&window->lock);
    sim_restore(window->copy, window->state);
    return goes_on;
}

bool serve_window_run(serve_window *window, void (*serve)(void *context), void *context,
                      files_error *error)
{
    window->serve = serve;
    window->context = context;
    pthread_t thread;
    int cause = pthread_create(&thread, NULL, serve_in_thread, window);
    if (cause != 0) {
        return FILES_FAIL(error, files_in(NULL), "cannot start a thread: %s; leave out --view",
                          strerror(cause));
    }
    for (bool closed = false; catch_up(window, closed);) {
        closed = !view_monitor_show(window->monitor, window->copy);
        nanosleep(&(struct timespec){0, VIEW_MONITOR_US * 1000 / 4}, NULL);
    }
    pthread_join(thread, NULL);
    return true;
}

void serve_window_lend(serve_window *window)
{
    if (window != NULL) {
        pthread_mutex_unlock(&window->lock);
    }
}

void serve_window_reclaim(serve_window *window)
{
    if (window != NULL) {
        pthread_mutex_lock(&window->lock);
    }
}

void serve_window_log(serve_window *window, const run_log_entry *entry)
{
    if (window != NULL && window->entry_count < MOST_ENTRIES_PER_FRAME) {
        window->entries[window->entry_count++] = *entry;
    }
}

bool serve_window_was_closed(const serve_window *window)
{
    return window != NULL && window->closed;
}
