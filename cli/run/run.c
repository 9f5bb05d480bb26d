/* Makes a run, and drives it against the simulator. */
#include "cli/clock.h"
#include "cli/run/open.h"
#include "cli/run/state.h"
#include "libtrainctl/src/numbers.h"

#include <stdlib.h>

/* On real track, `addtr` may add trains that the scenario does not list. */
#define SPARE_TRAINS 8
#define REPLY_BYTES_PER_TRAIN 256

/* Each step of this mix can be undone, but adding the input back cannot. */
static uint64_t roam_key_for(uint64_t seed)
{
    uint64_t start = seed ^ UINT64_C(0x726F616D2D6B6579);
    uint64_t mixed = start;
    for (int round = 0; round < 4; round++) {
        mixed = (mixed ^ (mixed >> 29U)) * UINT64_C(0xBF58476D1CE4E5B9);
    }
    return mixed + start;
}

static tctl_config config_for(const run *self)
{
    if (self->options.playback != NULL) {
        return self->options.playback->config;
    }
    const files_scenario *scenario = self->scenario;
    tctl_config config = tctl_default_config(self->layout);
    config.protocol = scenario->protocol;
    config.guarded_turnouts = scenario->guarded;
    config.max_trains = (uint16_t)(scenario->train_count > 0 ? scenario->train_count : 1);
    config.roam_key = roam_key_for(self->options.seed);
    config.whole_routes = self->options.whole_routes;
    if (self->link != NULL) {
        config.protocol = shim_link_protocol(self->link);
        config.link_slack_us = shim_link_slack_us(self->link);
        config.max_trains = (uint16_t)(scenario->train_count + SPARE_TRAINS);
    }
    return config;
}

static bool add_trains(run *self, files_error *error)
{
    tctl_controller *controller = self->console.controller;
    for (size_t i = 0; i < self->scenario->train_count; i++) {
        const files_train *train = &self->scenario->trains[i];
        tctl_train_spec spec = train->spec;
        if (!spec.known) {
            spec.at = (tctl_place){0, 0};
        }
        tctl_status status = tctl_add_train(controller, &spec);
        if (status == TCTL_HELD) {
            return FILES_FAIL(error, train->at,
                              "train %d at %s is too close to train %d; move one of them", spec.id,
                              train->place, tctl_last_refusal(controller).train);
        }
        if (status != TCTL_OK) {
            return FILES_FAIL(error, train->at, "train %d at %s: %s; move it", spec.id,
                              train->place, tctl_status_text(status));
        }
        run_train_of(self, spec.id);
    }
    return true;
}

static bool start_controller(run *self, files_error *error)
{
    if (self->options.served) {
        run_start_serving(self);
        return true;
    }
    tctl_config config = config_for(self);
    self->memory_size = tctl_memory_needed(&config);
    self->memory = files_allocate(self->memory_size, 1);
    tctl_status status =
        tctl_create(&config, self->memory, self->memory_size, 0, &self->console.controller);
    if (status != TCTL_OK) {
        return FILES_FAIL(error, files_in(self->scenario->path),
                          "layout %s cannot be run over protocol %s (%s); try the other protocol",
                          self->layout->name, files_protocol_names[config.protocol],
                          tctl_status_text(status));
    }
    size_t router_size = tctl_router_size(self->layout);
    self->router_memory = files_allocate(router_size, 1);
    self->console.router = tctl_router_init(self->layout, self->router_memory, router_size);
    self->console.roster = self->world == NULL ? &self->scenario->roster->roster : NULL;
    size_t reply_size = TCTL_REPLY_SIZE + (size_t)config.max_trains * REPLY_BYTES_PER_TRAIN;
    self->reply = tctl_text_in(files_allocate(reply_size, 1), reply_size);
    if (!add_trains(self, error)) {
        return false;
    }
    const char *path = self->options.record_path;
    self->recording = path ? files_recording_start(path, self->scenario, &config, error) : NULL;
    return path == NULL || self->recording != NULL;
}

static bool open_railway(run *self, files_error *error)
{
    if (self->options.playback != NULL) {
        return true;
    }
    if (self->options.link == NULL) {
        self->world = run_build_world(self->scenario, self->options.seed, error);
        return self->world != NULL;
    }
    shim_message message;
    self->link = shim_link_open(self->options.link, &message);
    return self->link != NULL || FILES_FAIL(error, files_in(NULL), "%s", message.text);
}

run *run_create(const files_scenario *scenario, const run_options *options, files_error *error)
{
    static const size_t item_sizes[RUN_LIST_COUNT] = {
        [RUN_INCIDENTS] = sizeof(run_incident), [RUN_FAILURES] = sizeof(run_failure),
        [RUN_JOURNEYS] = sizeof(run_journey),   [RUN_UNDER_WAY] = sizeof(run_under_way),
        [RUN_TRAINS] = sizeof(run_train),       [RUN_LOG] = sizeof(run_log_entry),
        [RUN_TRANSCRIPT] = sizeof(char)};
    run *self = files_allocate(1, sizeof *self);
    self->scenario = scenario;
    self->layout = &scenario->layout->track;
    self->options = *options;
    self->limit_us = options->interactive ? TCTL_NEVER : scenario->limit_us;
    self->logs = options->log_capacity > 0 || options->on_log != NULL;
    self->stretches.item_size = sizeof(tctl_stretch);
    for (size_t i = 0; i < RUN_LIST_COUNT; i++) {
        self->lists[i].item_size = item_sizes[i];
    }
    self->state.hash = RUN_FIRST_HASH;
    if (!open_railway(self, error) || !start_controller(self, error)) {
        /* Nothing has been sent, so there is nothing to stop. */
        shim_link_close(self->link, true);
        self->link = NULL;
        run_destroy(self);
        return NULL;
    }
    run_script_start(self);
    return self;
}

bool run_close(run *self, files_error *error)
{
    run_end(self);
    if (self->link != NULL) {
        run_close_link(self);
    }
    FILE *recording = self->recording;
    self->recording = NULL;
    return recording == NULL ||
           files_recording_finish(recording, self->options.record_path, self->state.now_us, error);
}

void run_destroy(run *self)
{
    if (self == NULL) {
        return;
    }
    files_error ignored;
    run_close(self, &ignored);
    for (size_t i = 0; i < RUN_LIST_COUNT; i++) {
        free(self->lists[i].items);
    }
    free(self->stretches.items);
    free(self->reply.chars);
    free(self->router_memory);
    free(self->memory);
    free(self->served.trains);
    sim_destroy(self->world);
    free(self);
}

void run_note_bytes(run *self, tctl_record_kind way, const uint8_t *bytes, size_t count)
{
    self->state.hash = run_hash_bytes(self->state.hash, self->state.now_us,
                                      way == TCTL_RECORD_RECEIVED, bytes, count);
    if (self->recording != NULL) {
        files_recording_add(self->recording, self->state.now_us, way, bytes, count);
    }
}

void run_receive(run *self, const uint8_t *bytes, size_t count)
{
    run_note_bytes(self, TCTL_RECORD_RECEIVED, bytes, count);
    tctl_receive(self->console.controller, self->state.now_us, bytes, count);
}

tctl_output run_step(run *self)
{
    int64_t started_ns = self->options.times_calls ? cli_clock_ns() : 0;
    tctl_output output = tctl_step(self->console.controller, self->state.now_us);
    if (self->options.times_calls) {
        int64_t took_ns = cli_clock_ns() - started_ns;
        self->load.busy_ns += took_ns;
        self->load.longest_ns = tctl_max(self->load.longest_ns, took_ns);
    }
    self->state.deadline_us = output.deadline_us;
    run_note_bytes(self, TCTL_RECORD_STEPPED, output.bytes, output.count);
    if (self->link != NULL && output.count > 0) {
        shim_link_write(self->link, output.bytes, output.count);
    }
    run_take_events(self, false);
    if (self->world != NULL) {
        if (output.count > 0) {
            sim_write(self->world, output.bytes, output.count);
        }
        if (self->state.rolling_count > 0) {
            run_measure_arrivals(self, false);
        }
        run_tell_referee(self);
    }
    return output;
}

void run_end(run *self)
{
    if (!self->state.ended) {
        self->state.ended = true;
        self->state.cursor.ended = true;
        run_measure_arrivals(self, true);
    }
}

void run_interrupt(run *self)
{
    if (!self->state.ended) {
        run_fail(self, RUN_INTERRUPTED,
                 (run_origin){self->state.cursor.line, self->options.interactive}, "interrupted");
        run_end(self);
    }
}

void run_reach_limit(run *self)
{
    const run_cursor *cursor = &self->state.cursor;
    char limit[FILES_TIME_SIZE];
    char message[sizeof((run_failure *)NULL)->message];
    snprintf(message, sizeof message, "the time limit of %s ran out%s",
             files_time_text(self->scenario->limit_us, limit),
             cursor->waiting ? " before the trains were done"
                             : "; raise 'limit:' if that is too soon");
    run_fail(self, RUN_TIME_LIMIT, (run_origin){cursor->line, false}, message);
    run_script_stop(self);
}

void run_attend(run *self, bool received)
{
    run_state *state = &self->state;
    bool due = received || state->now_us >= state->deadline_us;
    if (due) {
        run_step(self);
    }
    /* The script looks only at moments that do not depend on how the run is advanced. */
    if ((due && (state->cursor.waiting || state->quitting)) ||
        state->now_us >= state->cursor.wake_us) {
        run_script_continue(self);
    }
    if (!state->ended && state->now_us >= self->limit_us) {
        run_reach_limit(self);
    }
}

static bool receive_from_world(run *self)
{
    /* The early bytes of a dump wait for its last, unless the controller is due to look anyway. */
    if (!sim_has_reply(self->world) && self->state.now_us < self->state.deadline_us) {
        return false;
    }
    uint8_t bytes[256];
    size_t total = 0;
    size_t count = 0;
    do {
        count = sim_read(self->world, bytes, NULL, sizeof bytes);
        if (count > 0) {
            run_receive(self, bytes, count);
        }
        total += count;
    } while (count == sizeof bytes);
    return total > 0;
}

void run_take_reply(run *self)
{
    if (!self->options.served && sim_has_reply(self->world) && receive_from_world(self)) {
        run_step(self);
    }
}

void run_advance(run *self, tctl_us until_us)
{
    run_state *state = &self->state;
    until_us = tctl_max(until_us, state->now_us);
    if (self->options.playback != NULL) {
        run_advance_playback(self, until_us);
        return;
    }
    if (self->options.served) {
        run_advance_served(self, until_us);
        return;
    }
    if (self->options.link != NULL) {
        run_advance_live(self, until_us, -1);
        return;
    }
    size_t incident_count = self->lists[RUN_INCIDENTS].count;
    bool script_had_ended = state->cursor.ended;
    while (!state->ended) {
        tctl_us due_us = tctl_min(state->deadline_us, state->cursor.wake_us);
        state->now_us =
            sim_advance(self->world, tctl_min(tctl_min(due_us, self->limit_us), until_us));
        run_take_incidents(self);
        if (!state->ended) {
            run_attend(self, receive_from_world(self));
        }
        if (state->now_us >= until_us || self->lists[RUN_INCIDENTS].count != incident_count ||
            state->cursor.ended != script_had_ended) {
            break;
        }
    }
}

tctl_us run_now_us(const run *self)
{
    return self->state.now_us;
}

bool run_has_ended(const run *self)
{
    return self->state.ended;
}

bool run_script_has_ended(const run *self)
{
    return self->state.cursor.ended;
}

bool run_is_quitting(const run *self)
{
    return self->state.quitting;
}

tctl_vocabulary run_vocabulary(const run *self)
{
    return self->options.served ? run_served_vocabulary(self)
                                : tctl_console_vocabulary(&self->console);
}

run_load run_take_load(run *self)
{
    run_load load = self->load;
    self->load = (run_load){0};
    return load;
}

const files_scenario *run_scenario(const run *self)
{
    return self->scenario;
}

const tctl_controller *run_controller(const run *self)
{
    return self->console.controller;
}

const sim_railway *run_world(const run *self)
{
    return self->world;
}
