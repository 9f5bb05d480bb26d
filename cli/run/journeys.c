/* Turns the controller's events into results, judged against the truth where there is one. */
#include "cli/run/state.h"

#include <stdlib.h>

run_train *run_train_of(run *self, tctl_train_id id)
{
    run_list *list = &self->lists[RUN_TRAINS];
    run_train *trains = list->items;
    for (size_t i = 0; i < list->count; i++) {
        if (trains[i].id == id) {
            return &trains[i];
        }
    }
    run_train *train = run_list_add(list);
    train->id = id;
    return train;
}

static void judge_report(run *self, const tctl_event *event)
{
    run_totals *totals = &self->state.totals;
    if (event->predicted) {
        run_histogram_add(&totals->report_error, (uint64_t)llabs(run_round(event->error_us, 1000)));
    }
    if (self->world == NULL) {
        return;
    }
    const tctl_node *node = &self->layout->nodes[event->node];
    tctl_train_id truth = sim_who_closed(self->world, node->sensor, event->earliest_us,
                                         event->latest_us, event->train);
    if (truth != event->train) {
        totals->misattributed++;
        char text[128];
        char cause[32] = "a ghost";
        if (truth != TCTL_NONE) {
            snprintf(cause, sizeof cause, "train %d", truth);
        }
        snprintf(text, sizeof text, "misattributed: %s was %s, not train %d", node->name, cause,
                 event->train);
        run_log(self, RUN_LOG_EVENT, event->train, text);
    }
}

static void begin_journey(run *self, const tctl_event *event, bool refused)
{
    run_under_way *entry = run_list_add(&self->lists[RUN_UNDER_WAY]);
    entry->id = event->journey;
    entry->journey =
        (run_journey){.train = event->train, .goal = event->goal, .ordered_us = self->state.now_us};
    entry->origin = run_train_of(self, event->train)->origin;
    /* The refusal is the failure already. */
    entry->origin.tolerated |= refused;
    entry->listed_at = self->lists[RUN_JOURNEYS].count;
    size_t most = self->options.most_journeys;
    if (self->options.list_journeys && (most == 0 || entry->listed_at < most)) {
        run_list_add(&self->lists[RUN_JOURNEYS]);
    }
}

static void count_journey(run *self, run_totals *totals, const run_under_way *entry)
{
    run_totals_count(totals, &entry->journey);
    if (entry->listed_at < self->lists[RUN_JOURNEYS].count) {
        ((run_journey *)self->lists[RUN_JOURNEYS].items)[entry->listed_at] = entry->journey;
    }
}

/* Puts the last entry in this one's place. */
static void close_journey(run *self, run_under_way *entry)
{
    run_list *list = &self->lists[RUN_UNDER_WAY];
    count_journey(self, &self->state.totals, entry);
    *entry = ((run_under_way *)list->items)[--list->count];
}

void run_measure_arrivals(run *self, bool all)
{
    run_list *list = &self->lists[RUN_UNDER_WAY];
    for (size_t i = list->count; i-- > 0;) {
        run_under_way *entry = (run_under_way *)list->items + i;
        run_journey *journey = &entry->journey;
        sim_train_view train;
        if (journey->outcome != RUN_ARRIVED ||
            sim_view_train(self->world, journey->train, &train) != TCTL_OK ||
            (!all && train.speed > 0 && train.step == 0)) {
            continue;
        }
        sim_distance distance = {0};
        journey->measured =
            sim_distance_to(self->world, journey->train, journey->goal.place, &distance) == TCTL_OK;
        journey->error_um = distance.past_um;
        self->state.rolling_count--;
        close_journey(self, entry);
    }
}

/* Returns true if it has logged the event. */
static bool end_journey(run *self, const tctl_event *event, run_outcome outcome)
{
    run_list *list = &self->lists[RUN_UNDER_WAY];
    for (size_t i = 0; i < list->count; i++) {
        run_under_way *entry = (run_under_way *)list->items + i;
        run_journey *journey = &entry->journey;
        if (entry->id != event->journey || journey->train != event->train ||
            journey->outcome != RUN_OPEN) {
            continue;
        }
        journey->outcome = outcome;
        journey->ended_us = self->state.now_us;
        journey->reason = event->status;
        journey->goal.place = event->goal.place;
        if (outcome == RUN_ARRIVED && self->world != NULL) {
            /* The error is taken where the true train comes to rest, which may be further on. */
            self->state.rolling_count++;
            return false;
        }
        run_origin origin = entry->origin;
        close_journey(self, entry);
        if (outcome == RUN_FAILED) {
            char message[256];
            tctl_text text = tctl_text_in(message, sizeof message);
            tctl_describe_event(self->console.controller, event, &text);
            run_fail(self, RUN_JOURNEY_FAILED, origin, message);
        }
        return outcome == RUN_FAILED;
    }
    return false;
}

static void log_event(run *self, const tctl_event *event)
{
    bool detail = event->kind == TCTL_EVENT_REPORT || event->kind == TCTL_EVENT_NODE_PASSED;
    if (!detail || self->options.log_details) {
        char line[256];
        tctl_text text = tctl_text_in(line, sizeof line);
        tctl_describe_event(self->console.controller, event, &text);
        run_log(self, detail ? RUN_LOG_DETAIL : RUN_LOG_EVENT, event->train, line);
    }
}

/* Its progress is the answer to a command, so it shows even where events do not. */
static void tell_of_cal(run *self, const tctl_event *event)
{
    char message[200];
    tctl_text text = tctl_text_in(message, sizeof message);
    tctl_describe_event(self->console.controller, event, &text);
    if (event->cal == TCTL_CAL_NO_FIT || event->cal == TCTL_CAL_LOST) {
        run_fail(self, RUN_JOURNEY_FAILED, run_train_of(self, event->train)->origin, message);
    } else {
        run_log(self, RUN_LOG_REPLY, event->train, message);
    }
}

void run_take_events(run *self, bool refused)
{
    run_totals *totals = &self->state.totals;
    tctl_event event;
    while (tctl_next_event(self->console.controller, &event)) {
        bool logged = false;
        switch (event.kind) {
        case TCTL_EVENT_REPORT:
            totals->reports++;
            judge_report(self, &event);
            break;
        case TCTL_EVENT_REPORT_REJECTED:
            totals->reports++;
            totals->rejected++;
            break;
        case TCTL_EVENT_JOURNEY_ORDERED: begin_journey(self, &event, refused); break;
        case TCTL_EVENT_ARRIVED: end_journey(self, &event, RUN_ARRIVED); break;
        case TCTL_EVENT_JOURNEY_CANCELLED: end_journey(self, &event, RUN_CANCELLED); break;
        case TCTL_EVENT_JOURNEY_FAILED: logged = end_journey(self, &event, RUN_FAILED); break;
        case TCTL_EVENT_CAL:
            tell_of_cal(self, &event);
            logged = true;
            break;
        case TCTL_EVENT_POWER_CUT: totals->power_cuts++; break;
        default: break;
        }
        if (self->logs && !logged) {
            log_event(self, &event);
        }
        if (self->options.on_event != NULL) {
            self->options.on_event(self->options.context, &event);
        }
    }
}

const run_results *run_results_so_far(run *self)
{
    const run_list *lists = self->lists;
    run_results *results = &self->results;
    *results = (run_results){.seed = self->options.seed,
                             .passed = !self->state.failed,
                             .hash = self->state.hash,
                             .totals = self->state.totals,
                             .incidents = lists[RUN_INCIDENTS].items,
                             .incident_count = lists[RUN_INCIDENTS].count,
                             .failures = lists[RUN_FAILURES].items,
                             .failure_count = lists[RUN_FAILURES].count,
                             .journeys = lists[RUN_JOURNEYS].items,
                             .journey_count = lists[RUN_JOURNEYS].count};
    results->totals.simulated_ms = (uint64_t)run_round(self->state.now_us, 1000);
    for (size_t i = 0; i < lists[RUN_UNDER_WAY].count; i++) {
        run_under_way entry = ((run_under_way *)lists[RUN_UNDER_WAY].items)[i];
        if (entry.journey.outcome == RUN_OPEN) {
            entry.journey.ended_us = self->state.now_us;
        }
        count_journey(self, &results->totals, &entry);
    }
    return results;
}
