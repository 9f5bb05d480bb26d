/* Tells the referee what the controller claims, and takes its verdicts. */
#include "cli/run/state.h"
#include "cli/run/truth.h"

/* How often to ask whether a standstill has a reason. A deadlock takes a minute to be called. */
#define REVIEW_PERIOD_US TCTL_SECOND

static void tell_holds(run *self, run_train *train)
{
    const tctl_controller *controller = self->console.controller;
    uint32_t version = tctl_holds_version(controller, train->id);
    if (train->referee_told && version == train->holds_version) {
        return;
    }
    train->referee_told = true;
    train->holds_version = version;
    run_list *held = &self->stretches;
    size_t count = tctl_held_track(controller, train->id, held->items, held->capacity);
    if (count > held->capacity) {
        run_list_reserve(held, count);
        tctl_held_track(controller, train->id, held->items, held->capacity);
    }
    sim_set_holds(self->world, train->id, tctl_train_is_protected(controller, train->id),
                  held->items, count);
}

/* A train that dwells, or that waits for closed track, may hold up any other. The controller's
 * other reasons for waiting are no excuse. */
static bool standstill_is_explained(const run *self)
{
    const tctl_controller *controller = self->console.controller;
    const run_train *trains = self->lists[RUN_TRAINS].items;
    size_t count = self->lists[RUN_TRAINS].count;
    for (size_t i = 0; i < count; i++) {
        if (sim_train_is_moving(self->world, trains[i].id)) {
            return false;
        }
    }
    bool has_closed_track = tctl_closed_track(controller, NULL, 0) > 0;
    for (size_t i = 0; i < count; i++) {
        tctl_train_view view;
        if (tctl_view_train(controller, trains[i].id, self->state.now_us, &view) == TCTL_OK &&
            (view.activity == TCTL_DWELLING ||
             (has_closed_track && view.waits_for == TCTL_WAIT_CLOSED_TRACK))) {
            return true;
        }
    }
    return self->state.halted;
}

void run_tell_referee(run *self)
{
    run_state *state = &self->state;
    uint32_t version = tctl_holds_version(self->console.controller, TCTL_NONE);
    if (version != state->holds_version || state->now_us == 0) {
        state->holds_version = version;
        for (size_t i = 0; i < self->lists[RUN_TRAINS].count; i++) {
            tell_holds(self, (run_train *)self->lists[RUN_TRAINS].items + i);
        }
        run_take_incidents(self);
    }
    if (state->now_us >= state->review_us) {
        state->review_us = state->now_us + REVIEW_PERIOD_US;
        bool any_open = self->lists[RUN_UNDER_WAY].count > state->rolling_count;
        sim_expect_movement(self->world, any_open && !standstill_is_explained(self));
    }
}

void run_take_incidents(run *self)
{
    run_cursor *cursor = &self->state.cursor;
    sim_incident incident;
    while (sim_next_incident(self->world, &incident)) {
        sim_incident_kind kind = incident.kind;
        bool expected = cursor->expects_left[kind] > 0 || cursor->unmet_line[kind] != 0;
        self->state.totals.incidents[kind]++;
        if (cursor->unmet_line[kind] != 0) {
            cursor->unmet_line[kind] = 0;
            cursor->claimed[kind]++;
        }
        if (self->lists[RUN_INCIDENTS].count < RUN_MOST_LISTED) {
            *(run_incident *)run_list_add(&self->lists[RUN_INCIDENTS]) =
                (run_incident){incident, expected};
        }
        char line[256];
        tctl_text text = tctl_text_in(line, sizeof line);
        truth_describe_incident(self->layout, &incident, &text);
        run_log(self, RUN_LOG_INCIDENT, incident.trains[0], line);
        self->state.failed |= !expected;
        if (!expected && !self->options.served) {
            run_script_stop(self);
        }
    }
}
