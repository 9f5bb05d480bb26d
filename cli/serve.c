/* trainctl serve */
#include "cli/clock.h"
#include "cli/interrupt.h"
#include "cli/report/plain.h"
#include "cli/run/open.h"
#include "cli/run/served.h"
#include "cli/serve/clients.h"
#include "cli/serve/verdict.h"
#include "cli/serve/window.h"
#include "libtrainctl/src/numbers.h"

#include <inttypes.h>

/* A signal that comes just before a sleep is noticed after it. */
#define LONGEST_SLEEP_US TCTL_MS(200)
/* The window shows the world only as far as it has been advanced. */
#define WATCHED_SLEEP_US TCTL_MS(8)

typedef struct server {
    run *run;
    serve_window *window; /**< NULL without --view. */
    serve_opening opening;
    serve_clients clients;
    serve_mistakes mistakes;
    bool waits_for_controller;
    tctl_us start_us; /**< By the wall clock. */
} server;

static void show_entry(void *context, const run_log_entry *entry)
{
    server *self = context;
    report_print_log_entry(stderr, entry);
    serve_window_log(self->window, entry);
}

static void show_news(void *context, const char *news)
{
    server *self = context;
    run_log_entry entry = {run_now_us(self->run), .kind = RUN_LOG_EVENT, .train = TCTL_NONE};
    snprintf(entry.text, sizeof entry.text, "%s", news);
    show_entry(self, &entry);
}

static void show_misuse(server *self)
{
    for (sim_misuse misuse; run_served_next_misuse(self->run, &misuse);) {
        if (serve_mistakes_add(&self->mistakes, &misuse)) {
            run_log_entry entry = {misuse.time_us, .kind = RUN_LOG_FAILURE, .train = TCTL_NONE};
            sim_explain_misuse(&misuse, entry.text, sizeof entry.text);
            show_entry(self, &entry);
        }
    }
}

/* Replies that were due go out before a newcomer is let in, who never asked for them. */
static void exchange(server *self)
{
    serve_clients *clients = &self->clients;
    run_advance(self->run, cli_clock_us() - self->start_us);
    uint8_t bytes[32 * SERVE_FRAME_SIZE];
    for (size_t count; (count = run_served_read(self->run, bytes, sizeof bytes)) > 0;) {
        serve_clients_send(clients, bytes, count);
    }
    serve_clients_receive(clients);
    /* The bytes count from no earlier than they really came, however long the above took. */
    run_advance(self->run, cli_clock_us() - self->start_us);
    serve_clients_consume(clients,
                          run_served_write(self->run, clients->inbox, clients->inbox_count));
    show_misuse(self);
}

static bool is_wanted(const server *self)
{
    return !cli_interrupted() && !serve_window_was_closed(self->window);
}

static void rest(server *self, tctl_us duration_us)
{
    tctl_us longest_us = self->window != NULL ? WATCHED_SLEEP_US : LONGEST_SLEEP_US;
    serve_window_lend(self->window);
    serve_clients_wait(&self->clients, tctl_min(duration_us, longest_us));
    serve_window_reclaim(self->window);
}

static void serve(void *context)
{
    server *self = context;
    const files_scenario *scenario = run_scenario(self->run);
    fprintf(stderr, "listening on %s\n%s on %s: %s world, %s, seed %" PRIu64 "\n",
            self->opening.url, scenario->name, scenario->layout->track.name,
            files_world_names[scenario->world], files_protocol_names[scenario->protocol],
            scenario->seed);
    while (self->waits_for_controller && !self->clients.anyone_came && is_wanted(self)) {
        rest(self, TCTL_NEVER);
        serve_clients_receive(&self->clients);
    }
    self->start_us = cli_clock_us();
    exchange(self);
    while (!run_has_ended(self->run) && is_wanted(self)) {
        rest(self, run_served_due_us(self->run) - (cli_clock_us() - self->start_us));
        exchange(self);
    }
    run_served_stop(self->run);
}

static int serve_scenario(const cli_arguments *arguments, const files_scenario *scenario,
                          const serve_address *address)
{
    server self = {.waits_for_controller = cli_flag(arguments, "wait")};
    self.clients = (serve_clients){.opening = &self.opening, .tell = show_news, .context = &self};
    run_options options = {
        .seed = scenario->seed, .served = true, .on_log = show_entry, .context = &self};
    files_error error;
    cli_catch_interrupts(false);
    bool ready = serve_opening_open(&self.opening, address, &error);
    self.run = ready ? run_create(scenario, &options, &error) : NULL;
    ready = self.run != NULL;
    if (ready && cli_flag(arguments, "view")) {
        self.window = serve_window_open(self.run, self.opening.url, &error);
        ready = self.window != NULL && serve_window_run(self.window, serve, &self, &error);
    } else if (ready) {
        serve(&self);
    }
    serve_clients_close(&self.clients);
    serve_opening_close(&self.opening);
    int status =
        ready ? serve_print_verdict(stdout, self.run, &self.mistakes, cli_flag(arguments, "json"))
              : cli_file_error(&error);
    serve_window_close(self.window);
    run_destroy(self.run);
    return status;
}

static int serve_main(const cli_arguments *arguments)
{
    const char *url = cli_value(arguments, "listen");
    serve_address address;
    files_error error;
    files_scenario *scenario = NULL;
    if (serve_address_parse(url != NULL ? url : "tcp:", &address, &error)) {
        scenario = run_open(arguments, arguments->operands[0], &error);
    }
    if (scenario == NULL) {
        return cli_file_error(&error);
    }
    /* The kind of port decides the protocol, which may not suit the trains. */
    scenario->protocol = serve_protocol(&address);
    int status = run_check(scenario, false, &error) ? serve_scenario(arguments, scenario, &address)
                                                    : cli_file_error(&error);
    files_scenario_free(scenario);
    return status;
}

static const cli_option options[] = {
    {"listen", "URL", "tcp:[HOST][:PORT] or pty:[LINK] for a 6051, cs3:[HOST][:PORT] for CAN", 0},
    {"wait", NULL, "Start the clock when the controller first connects or sends", 0},
    {"view", NULL, "Show the railway in a window", 0},
    {"json", NULL, "Print the results as one JSON object, and nothing else", 0},
    {"seed", "N", "Use this seed instead of the scenario's", 0},
    {"track", "TRACK", "Use this layout instead of the scenario's", 0},
    {"world", "WORLD", "ideal, lab or harsh", 0},
    {0},
};

const cli_command cli_serve = {
    .name = "serve",
    .operands = "SCENARIO",
    .summary = "Be the railway for someone else's controller, in real time",
    .example = "trainctl serve demo --listen tcp:127.0.0.1:3018",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = serve_main,
};
