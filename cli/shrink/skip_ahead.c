/* A failure after an hour of roaming seldom needs the hour. This pass stands the trains where they
 * were shortly before it, and orders the journeys that they were making. */
#include "cli/shrink/shrink.h"
#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>

#define SHORTEST_LEAD_US (5 * TCTL_SECOND)
#define LONGEST_LEAD_US (160 * TCTL_SECOND)
/* How long the script sleeps on past the moment at which the failure is due. */
#define AFTERMATH_US (120 * TCTL_SECOND)

typedef struct retelling {
    shrinker *shrinker;
    files_scenario *candidate;
    const run *source;
    tctl_us start_us;
    tctl_us told_us; /**< How far the new script has got, in the old run's time. */
    bool started;
} retelling;

static void add_line(retelling *self, char *text)
{
    files_scenario *candidate = self->candidate;
    candidate->script =
        files_grow(candidate->script, candidate->line_count, sizeof *candidate->script);
    candidate->script[candidate->line_count++].text = shrink_keep(self->shrinker, text);
}

static void sleep_until(retelling *self, tctl_us time_us)
{
    char text[FILES_TIME_SIZE];
    tctl_us sleep_us = (time_us - self->told_us) / TCTL_MS(100) * TCTL_MS(100);
    if (sleep_us > 0) {
        self->told_us += sleep_us;
        add_line(self, files_format("sleep %s", files_time_text(sleep_us, text)));
    }
}

static void add_route(retelling *self, tctl_train_id train, const tctl_goal *goal)
{
    char place[TCTL_PLACE_TEXT_SIZE];
    tctl_text text = tctl_text_in(place, sizeof place);
    tctl_describe_goal(&self->candidate->layout->track, goal, &text);
    add_line(self, files_format("route %d %s", train, place));
}

static void retell_event(void *context, const tctl_event *event)
{
    retelling *self = context;
    if (self->started && event->kind == TCTL_EVENT_JOURNEY_ORDERED) {
        sleep_until(self, run_now_us(self->source));
        add_route(self, event->train, &event->goal);
    }
}

/* Of what came before the start, only what lasts is kept. */
static void retell_command(void *context, const run_log_entry *entry)
{
    retelling *self = context;
    if (entry->kind != RUN_LOG_COMMAND && entry->kind != RUN_LOG_FAULT) {
        return;
    }
    script_line line;
    shrink_parse(&self->shrinker->best, entry->text, &line);
    tctl_verb verb = line.command.verb;
    bool lasts = line.action == SCRIPT_FAULT_SENSOR || line.action == SCRIPT_FAULT_TURNOUT ||
                 line.action == SCRIPT_FAULT_SLOW || verb == TCTL_VERB_RESERVE ||
                 verb == TCTL_VERB_RELEASE || verb == TCTL_VERB_PROTECT;
    bool gives_journeys = verb >= TCTL_VERB_ROUTE && verb <= TCTL_VERB_HOME;
    if (lasts || (self->started && !gives_journeys && !script_only_looks(&line))) {
        sleep_until(self, entry->time_us);
        add_line(self, files_format("%s", entry->text));
    }
}

static void take_up_trains(retelling *self)
{
    const tctl_layout *layout = &self->candidate->layout->track;
    for (size_t i = 0; i < self->candidate->train_count; i++) {
        files_train *train = &self->candidate->trains[i];
        sim_train_view truth;
        sim_view_train(run_world(self->source), train->spec.id, &truth);
        tctl_place at = truth.backwards ? tctl_place_reverse(layout, truth.pickup) : truth.pickup;
        at.offset_um = at.offset_um / 1000 * 1000;
        char text[TCTL_PLACE_TEXT_SIZE];
        /* What is run must be what is written. */
        tctl_place_parse(layout, tctl_place_format(layout, at, NULL, text), NULL, &train->spec.at);
        train->place = shrink_keep(self->shrinker, files_format("%s", text));
        train->facing = NULL;
        train->spec.known = true;
        tctl_train_view belief;
        tctl_view_train(run_controller(self->source), train->spec.id, self->start_us, &belief);
        if (belief.has_goal) {
            add_route(self, train->spec.id, &belief.goal);
        }
    }
}

static void advance_to(run *source, tctl_us time_us)
{
    while (run_now_us(source) < time_us && !run_has_ended(source)) {
        run_advance(source, time_us);
    }
}

static bool try_lead(shrinker *self, tctl_us lead_us)
{
    tctl_us failure_us = self->symptom.time_us;
    files_scenario candidate = shrink_copy(&self->best);
    free(candidate.script);
    candidate.script = NULL;
    candidate.line_count = 0;
    retelling story = {.shrinker = self, .candidate = &candidate};
    story.start_us = story.told_us = failure_us > lead_us ? failure_us - lead_us : 0;
    run_options options = {.seed = self->best.seed,
                           .on_log = retell_command,
                           .on_event = retell_event,
                           .context = &story};
    files_error error;
    run *source = run_create(&self->best, &options, &error);
    if (source == NULL) {
        shrink_discard(&candidate);
        return false;
    }
    story.source = source;
    if (story.start_us > 0) {
        advance_to(source, story.start_us);
        take_up_trains(&story);
    }
    story.started = true;
    advance_to(source, failure_us);
    run_destroy(source);
    sleep_until(&story, failure_us + AFTERMATH_US);
    return shrink_try(self, &candidate, self->seeds_per_try);
}

bool shrink_is_plain(const files_scenario *scenario)
{
    for (size_t i = 0; i < scenario->line_count; i++) {
        script_line line;
        shrink_parse(scenario, scenario->script[i].text, &line);
        if (line.command.verb == TCTL_VERB_ROAM || line.command.repeat) {
            return false;
        }
    }
    return scenario->line_count <= SHRINK_SHORT_SCRIPT_LINES;
}

bool shrink_skip_ahead(shrinker *self)
{
    for (tctl_us lead_us = SHORTEST_LEAD_US;
         lead_us <= LONGEST_LEAD_US && lead_us / 2 <= self->symptom.time_us; lead_us *= 2) {
        if (try_lead(self, lead_us)) {
            return true;
        }
    }
    return false;
}
