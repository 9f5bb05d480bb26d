#include "cli/run/served.h"

#include "cli/run/state.h"
#include "libtrainctl/src/numbers.h"

/* Nobody says when another controller's orders are done, so `wait` goes by how long trains stand.
 * Lab programs pause for a little over 3 s to reverse. */
#define REST_US (5 * TCTL_SECOND)
#define LOOK_PERIOD_US TCTL_MS(50)

void run_start_serving(run *self)
{
    const files_scenario *scenario = self->scenario;
    self->served.trains = files_allocate(scenario->train_count + 1, sizeof *self->served.trains);
    for (size_t i = 0; i < scenario->train_count; i++) {
        self->served.trains[i] = scenario->trains[i].spec.id;
    }
    self->served.heard_us = TCTL_NEVER;
    self->reply = tctl_text_in(files_allocate(TCTL_REPLY_SIZE, 1), TCTL_REPLY_SIZE);
    self->state.deadline_us = TCTL_NEVER;
    if (scenario->line_count == 0) {
        self->state.cursor.wake_us = TCTL_NEVER;
        self->limit_us = TCTL_NEVER;
    }
}

tctl_vocabulary run_served_vocabulary(const run *self)
{
    return (tctl_vocabulary){.layout = self->layout,
                             .trains = self->served.trains,
                             .train_count = self->scenario->train_count,
                             .settings = sim_turnout_settings(self->world)};
}

bool run_skip_order(run *self, const script_line *line)
{
    if (line->command.verb == TCTL_VERB_Q) {
        self->state.cursor.next = self->scenario->line_count;
    } else if (line->command.verb != TCTL_VERB_NOTHING && !self->served.has_skipped) {
        self->served.has_skipped = true;
        run_log(self, RUN_LOG_EVENT, TCTL_NONE,
                "skipping the script's orders: the controller at the other end gives its own");
    }
    return true;
}

static tctl_um awaited_travel_um(const run *self)
{
    const run_cursor *cursor = &self->state.cursor;
    bool all = cursor->awaited_count == 0;
    tctl_um total_um = 0;
    for (size_t i = 0; i < (all ? self->scenario->train_count : cursor->awaited_count); i++) {
        sim_train_view view = {0};
        sim_view_train(self->world, all ? self->served.trains[i] : cursor->awaited[i], &view);
        total_um += view.travelled_um;
    }
    return total_um;
}

bool run_served_wait_is_over(run *self)
{
    run_served *served = &self->served;
    run_cursor *cursor = &self->state.cursor;
    tctl_us now_us = self->state.now_us;
    tctl_um travel_um = awaited_travel_um(self);
    bool is_new = served->wait_index != cursor->next;
    if (is_new || travel_um != served->travel_um) {
        served->has_moved = !is_new;
        served->wait_index = cursor->next;
        served->travel_um = travel_um;
        served->moved_us = now_us;
    }
    bool has_left = now_us - served->heard_us >= REST_US;
    cursor->waiting = now_us - served->moved_us < REST_US || !(served->has_moved || has_left);
    cursor->wake_us = cursor->waiting ? now_us + LOOK_PERIOD_US : now_us;
    return !cursor->waiting;
}

void run_advance_served(run *self, tctl_us until_us)
{
    run_state *state = &self->state;
    do {
        tctl_us due_us = tctl_min(state->cursor.wake_us, self->limit_us);
        state->now_us = sim_advance(self->world, tctl_min(due_us, until_us));
        run_take_incidents(self);
        run_attend(self, false);
    } while (!state->ended && state->now_us < until_us);
}

size_t run_served_write(run *self, const uint8_t *bytes, size_t count)
{
    size_t taken = sim_write(self->world, bytes, count);
    run_note_bytes(self, TCTL_RECORD_STEPPED, bytes, taken);
    if (taken > 0) {
        self->served.heard_us = self->state.now_us;
    }
    return taken;
}

size_t run_served_read(run *self, uint8_t *bytes, size_t capacity)
{
    size_t count = sim_read(self->world, bytes, NULL, capacity);
    run_note_bytes(self, TCTL_RECORD_RECEIVED, bytes, count);
    return count;
}

bool run_served_next_misuse(run *self, sim_misuse *misuse)
{
    return sim_next_misuse(self->world, misuse);
}

tctl_us run_served_due_us(const run *self)
{
    tctl_us world_us = tctl_min(sim_next_event_us(self->world), sim_next_byte_us(self->world));
    return tctl_min(world_us, tctl_min(self->state.cursor.wake_us, self->limit_us));
}

/* The line of an `expect` that is not met or not yet reached; 0 if there is none. */
static int open_expectation(const run *self)
{
    const run_cursor *cursor = &self->state.cursor;
    for (int kind = 0; kind < SIM_INCIDENT_KIND_COUNT; kind++) {
        if (cursor->unmet_line[kind] != 0) {
            return cursor->unmet_line[kind];
        }
    }
    tctl_vocabulary vocabulary = run_served_vocabulary(self);
    vocabulary.settings_may_differ = true;
    for (size_t i = cursor->next; i < self->scenario->line_count; i++) {
        script_line line;
        tctl_parse_error error;
        if (script_parse(&vocabulary, false, self->scenario->script[i].text, &line, &error) &&
            !line.tried &&
            (line.action == SCRIPT_EXPECT_AT || line.action == SCRIPT_EXPECT_INCIDENT)) {
            return self->scenario->script[i].at.line;
        }
    }
    return 0;
}

void run_served_stop(run *self)
{
    int line = self->state.ended ? 0 : open_expectation(self);
    if (line != 0) {
        run_fail(self, RUN_INTERRUPTED, (run_origin){line, false},
                 "interrupted before this 'expect' was met");
    }
    run_end(self);
}
