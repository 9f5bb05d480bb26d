#include "cli/view/monitor.h"

#include "cli/view/player.h"

#include <SDL_events.h>
#include <stdlib.h>
#include <string.h>

struct view_monitor {
    viz_screen *screen;
    viz_view *view;
    viz_scene scene;
    viz_history history;
    viz_note log[VIEW_LOG_LINES];
    view_obey *obey;
    void *context;
    uint64_t shown_us;
};

view_monitor *view_monitor_open(const files_scenario *scenario, const char *subtitle,
                                view_obey *obey, void *context, files_error *error)
{
    view_monitor *monitor = files_allocate(1, sizeof *monitor);
    monitor->screen = viz_screen_open(VIZ_USUAL_WIDTH, VIZ_USUAL_HEIGHT, 0, error);
    if (monitor->screen != NULL) {
        monitor->view = viz_view_create(VIZ_USUAL_WIDTH, VIZ_USUAL_HEIGHT, 1, error);
    }
    if (monitor->view == NULL) {
        files_error cause = *error;
        files_report(error, files_in(NULL), "%s; leave out --view", cause.message);
        view_monitor_close(monitor);
        return NULL;
    }
    viz_view_set_layout(monitor->view, scenario->layout);
    monitor->obey = obey;
    monitor->context = context;
    monitor->scene = (viz_scene){.frame = viz_frame_create(&scenario->layout->track),
                                 .history = &monitor->history,
                                 .title = scenario->name,
                                 .subtitle = subtitle,
                                 .live = true,
                                 .log = monitor->log};
    return monitor;
}

void view_monitor_close(view_monitor *monitor)
{
    if (monitor != NULL) {
        viz_frame_free(monitor->scene.frame);
        viz_history_clear(&monitor->history);
        viz_view_free(monitor->view);
        viz_screen_close(monitor->screen);
        free(monitor);
    }
}

void view_monitor_log(view_monitor *monitor, const run_log_entry *entry)
{
    if (monitor->scene.log_count == VIEW_LOG_LINES) {
        memmove(monitor->log, monitor->log + 1, --monitor->scene.log_count * sizeof *monitor->log);
    }
    monitor->log[monitor->scene.log_count++] = view_note_of(entry);
}

bool view_monitor_show(view_monitor *monitor, const sim_railway *world)
{
    if (view_wall_us() - monitor->shown_us < VIEW_MONITOR_US) {
        return true;
    }
    monitor->shown_us = view_wall_us();
    viz_frame_capture(monitor->scene.frame, NULL, world, sim_now_us(world));
    viz_history_add(&monitor->history, monitor->scene.frame);
    viz_view_expire(monitor->view);
    files_error error;
    if (!viz_screen_show(monitor->screen, monitor->view, &monitor->scene, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return false;
    }
    SDL_Event event;
    while (viz_screen_next_event(monitor->screen, 0, &event)) {
        viz_request request = viz_view_handle(monitor->view, &monitor->scene, &event);
        if (request.verb == VIZ_DO_QUIT) {
            return false;
        }
        if (request.verb == VIZ_DO_COMMAND) {
            char buffer[TCTL_REPLY_SIZE];
            tctl_text reply = tctl_text_in(buffer, sizeof buffer);
            bool accepted = monitor->obey(monitor->context, request.text, &reply);
            viz_view_say(monitor->view, buffer, accepted ? VIZ_QUIET : VIZ_ALARM);
        }
    }
    return true;
}
