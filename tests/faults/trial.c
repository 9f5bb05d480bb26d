/* Running a trial, and judging it by the true world. */
#include "tests/faults/trial.h"

#include "tests/faults/play.h"
#include "tests/faults/reach.h"

#include <stdlib.h>

/* A stop with no sensor near it, or by a loco that has just changed, is less exact than most. */
#define LARGEST_ERROR_UM TCTL_MM(150)

/* The longest that a train takes from its last sensor to its stop. */
#define LAST_STRETCH_US (8 * TCTL_SECOND)

/* After the link returns, the controller needs this long to stop the trains. */
#define REGAINING_US TCTL_MS(400)

/* A trial fails if no train arrives for this long, once the fault has struck or passed. */
#define PATIENCE_US (150 * TCTL_SECOND)

typedef struct session {
    play game;
    FILE *story;
    unsigned reversals;
    tctl_us arrived_us; /**< When any train last did. */
} session;

static void tell(void *context, const run_log_entry *entry)
{
    const session *self = context;
    if (self->story != NULL) {
        fprintf(self->story, "# %8.3f %s\n", (double)entry->time_us / 1e6, entry->text);
    }
}

static void note(void *context, const tctl_event *event)
{
    session *self = context;
    self->reversals += event->kind == TCTL_EVENT_REVERSED;
    self->arrived_us = event->kind == TCTL_EVENT_ARRIVED ? event->time_us : self->arrived_us;
}

/* The run is interactive so that the trains carry on after an incident. */
static void begin(session *self, trial *plan, FILE *story)
{
    char *text = trial_write(plan);
    *self = (session){.story = story};
    if (story != NULL) {
        fputs(text, story);
    }
    play_begin(&self->game, text,
               (run_options){.interactive = true,
                             .list_journeys = true,
                             .log_details = story != NULL,
                             .on_log = tell,
                             .on_event = note,
                             .context = self});
    free(text);
}

static bool is_the_moment(const session *self, const trial *plan)
{
    sim_train_view view;
    sim_view_train(run_world(self->game.run), plan->victim, &view);
    const tctl_layout *layout = plan->layout;
    const tctl_node *behind = &layout->nodes[layout->edges[view.pickup.edge].from];
    if (plan->kind == TRIAL_STALL_ON_SENSOR) {
        return view.speed > 0 && behind->kind == TCTL_NODE_SENSOR &&
               view.pickup.offset_um < layout->sensor_reach_um;
    }
    if (plan->kind == TRIAL_STALL_IN_STUB) {
        return view.speed > 0 &&
               (reach_ends_within(layout, view.pickup.edge, TCTL_MM(1000)) ||
                reach_ends_within(layout, tctl_edge_reverse(view.pickup.edge), TCTL_MM(1000)));
    }
    return self->reversals > 0;
}

/* Runs without the fault, to find the first moment after the drawn one that suits it. */
static void rehearse(trial *plan)
{
    const tctl_us stride_us = TCTL_MS(20);
    free(trial_write(plan));
    trial faultless = *plan;
    faultless.moment_us = TCTL_NEVER;
    session self;
    begin(&self, &faultless, NULL);
    run_advance(self.game.run, plan->moment_us);
    self.reversals = 0;
    while (!run_script_has_ended(self.game.run) && !is_the_moment(&self, plan)) {
        run_advance(self.game.run, run_now_us(self.game.run) + stride_us);
    }
    if (!run_script_has_ended(self.game.run)) {
        /* Some outages swallow the reversal, and others only the proof that it arrived. */
        bool earlier = plan->kind == TRIAL_LINK_AT_REVERSAL;
        plan->moment_us =
            run_now_us(self.game.run) + (earlier ? TCTL_MS(plan->number % 7) * 20 - 40000 : 0);
    }
    play_end(&self.game);
}

/* Returns false once an incident has decided the trial. */
static bool judge_incidents(const run_results *results, const trial *plan, trial_verdict *verdict)
{
    for (size_t i = 0; i < results->incident_count; i++) {
        const sim_incident *what = &results->incidents[i].what;
        bool out_of_touch = plan->kind == TRIAL_LINK_OUTAGE && what->time_us > plan->moment_us &&
                            what->time_us < plan->moment_us + plan->lasts_us + REGAINING_US;
        if (!out_of_touch || what->kind != SIM_TRESPASS) {
            verdict->beyond_help = verdict->passed = out_of_touch;
            snprintf(verdict->reason, sizeof verdict->reason, "%s by train %d at %.3f s",
                     sim_incident_name(what->kind), what->trains[0], (double)what->time_us / 1e6);
            return false;
        }
    }
    return true;
}

static bool is_of_link(trial_kind kind)
{
    return kind >= TRIAL_LINK_BLINK && kind <= TRIAL_LINK_JUNK;
}

static void judge_journeys(const run_results *results, const trial *plan, trial_verdict *verdict)
{
    uint64_t served = results->totals.journeys[RUN_ARRIVED];
    for (size_t i = 0; i < results->journey_count; i++) {
        const run_journey *journey = &results->journeys[i];
        /* Nothing can tell that a train has stalled between its last sensor and its stop. */
        bool struck = plan->lasts_us > 0 && !is_of_link(plan->kind) &&
                      journey->ended_us > plan->moment_us &&
                      journey->ended_us < plan->moment_us + plan->lasts_us + LAST_STRETCH_US;
        if (journey->measured && !struck && llabs(journey->error_um) > LARGEST_ERROR_UM) {
            snprintf(verdict->reason, sizeof verdict->reason,
                     "train %d stopped %lld mm off at %.3f s", journey->train,
                     (long long)journey->error_um / 1000, (double)journey->ended_us / 1e6);
            return;
        }
    }
    if (served < plan->possible) {
        snprintf(verdict->reason, sizeof verdict->reason, "%llu of %u journeys served",
                 (unsigned long long)served, plan->possible);
    } else if (results->failure_count > 0) {
        snprintf(verdict->reason, sizeof verdict->reason, "%s", results->failures[0].message);
    } else {
        verdict->passed = true;
    }
}

static bool is_over(const session *self, const trial *plan)
{
    tctl_us now_us = run_now_us(self->game.run);
    return (now_us > self->arrived_us + PATIENCE_US &&
            now_us > plan->moment_us + plan->lasts_us + PATIENCE_US) ||
           (run_script_has_ended(self->game.run) && run_trains_are_done(self->game.run, NULL, 0));
}

trial_verdict trial_run(trial_kind kind, uint32_t number, FILE *story)
{
    files_error error;
    files_layout *layout = files_layout_open(trial_layout_name(number), files_in(NULL), &error);
    if (layout == NULL) {
        fprintf(stderr, "%s\n", error.message);
        abort();
    }
    trial plan = {.kind = kind, .number = number, .layout = &layout->track};
    if (kind == TRIAL_STALL_ON_SENSOR || kind == TRIAL_STALL_IN_STUB ||
        kind == TRIAL_LINK_AT_REVERSAL) {
        rehearse(&plan);
    }
    session self;
    begin(&self, &plan, story);
    trial_verdict verdict = {.passed = false};
    bool sound = true;
    while (sound && !is_over(&self, &plan)) {
        run_advance(self.game.run, run_now_us(self.game.run) + 2 * TCTL_SECOND);
        sound = judge_incidents(run_results_so_far(self.game.run), &plan, &verdict);
    }
    if (sound) {
        judge_journeys(run_results_so_far(self.game.run), &plan, &verdict);
    }
    verdict.totals = run_results_so_far(self.game.run)->totals;
    if (story != NULL) {
        play_say(&self.game, "status");
    }
    play_end(&self.game);
    files_layout_free(layout);
    return verdict;
}
