/* Runs a candidate, and judges whether it fails in the same way. */
#include "cli/interrupt.h"
#include "cli/run/open.h"
#include "cli/run/truth.h"
#include "cli/shrink/shrink.h"

#include <stdlib.h>
#include <string.h>

#define CHUNK_US (10 * TCTL_SECOND)
/* A candidate that has not failed this long after the best did is taken to pass. */
#define PATIENCE_US (600 * TCTL_SECOND)

static void *copy_of(const void *items, size_t count, size_t item_size)
{
    void *copy = files_allocate(count + 1, item_size);
    return count > 0 ? memcpy(copy, items, count * item_size) : copy;
}

files_scenario shrink_copy(const files_scenario *scenario)
{
    files_scenario copy = *scenario;
    copy.trains = copy_of(scenario->trains, scenario->train_count, sizeof *copy.trains);
    copy.script = copy_of(scenario->script, scenario->line_count, sizeof *copy.script);
    return copy;
}

void shrink_discard(files_scenario *copy)
{
    free(copy->trains);
    free(copy->script);
}

char *shrink_keep(shrinker *self, char *string)
{
    self->strings = files_grow(self->strings, self->string_count, sizeof *self->strings);
    self->strings[self->string_count++] = string;
    return string;
}

void shrink_parse(const files_scenario *scenario, const char *text, script_line *line)
{
    tctl_train_id trains[FILES_SCENARIO_MAX_TRAINS];
    tctl_vocabulary vocabulary = {
        .layout = &scenario->layout->track, .trains = trains, .settings_may_differ = true};
    for (size_t i = 0; i < scenario->train_count; i++) {
        trains[vocabulary.train_count++] = scenario->trains[i].spec.id;
    }
    tctl_parse_error error;
    script_parse(&vocabulary, false, text, line, &error);
}

/* Any line can be made to fail by taking away what it relies on. So a line must fail for the same
 * reason, and a train must be in the same wrong piece of track; only distances may differ. */
static void describe_failure(const run_failure *failure, shrink_symptom *symptom)
{
    const char *message = failure->message;
    const char *place = strstr(message, ", but it is at ");
    const char *reason = strrchr(message, ':');
    snprintf(symptom->text, sizeof symptom->text, "%s", message);
    if (failure->kind == RUN_JOURNEY_FAILED && reason != NULL) {
        snprintf(symptom->key, sizeof symptom->key, "journey%s", reason);
    } else {
        size_t length = place != NULL ? (size_t)(place + 1 - message) + strcspn(place + 1, "+,")
                                      : strcspn(message, "(");
        snprintf(symptom->key, sizeof symptom->key, "%d %.*s", failure->line, (int)length, message);
    }
    symptom->found = true;
    symptom->time_us = failure->time_us;
    symptom->is_time_limit = failure->kind == RUN_TIME_LIMIT;
}

static shrink_symptom symptom_of(run *trial)
{
    const run_results *results = run_results_so_far(trial);
    shrink_symptom symptom = {0};
    if (results->failure_count > 0) {
        describe_failure(&results->failures[0], &symptom);
    }
    for (size_t i = 0; i < results->incident_count; i++) {
        const sim_incident *incident = &results->incidents[i].what;
        if (!results->incidents[i].expected &&
            (!symptom.found || incident->time_us < symptom.time_us)) {
            symptom = (shrink_symptom){.found = true, .time_us = incident->time_us};
            snprintf(symptom.key, sizeof symptom.key, "%s", sim_incident_name(incident->kind));
            tctl_text text = tctl_text_in(symptom.text, sizeof symptom.text);
            truth_describe_incident(&run_scenario(trial)->layout->track, incident, &text);
        }
    }
    return symptom;
}

static bool run_until_failure(shrinker *self, const files_scenario *scenario, tctl_us until_us,
                              shrink_symptom *symptom, files_error *error)
{
    run *trial = run_create(scenario, &(run_options){.seed = scenario->seed}, error);
    if (trial == NULL) {
        return false;
    }
    self->run_count++;
    while (!run_has_ended(trial) && run_results_so_far(trial)->passed &&
           run_now_us(trial) < until_us && !cli_interrupted()) {
        run_advance(trial, run_now_us(trial) + CHUNK_US);
    }
    *symptom = symptom_of(trial);
    run_destroy(trial);
    return true;
}

bool shrink_start(shrinker *self, const files_scenario *scenario, files_error *error)
{
    self->best = shrink_copy(scenario);
    return run_until_failure(self, scenario, TCTL_NEVER, &self->symptom, error) &&
           (self->symptom.found ||
            FILES_FAIL(error, files_in(scenario->path),
                       "seed %llu %s, so there is nothing to shrink; find a failing one with "
                       "'trainctl run --seeds'",
                       (unsigned long long)scenario->seed,
                       cli_interrupted() ? "has not failed yet" : "passes"));
}

bool shrink_try(shrinker *self, files_scenario *candidate, uint64_t seeds)
{
    files_error error;
    bool sound = run_check(candidate, false, &error);
    tctl_us until_us = 2 * self->symptom.time_us + PATIENCE_US;
    for (uint64_t i = 0; sound && i < seeds && !cli_interrupted(); i++) {
        shrink_symptom symptom;
        sound = run_until_failure(self, candidate, until_us, &symptom, &error);
        if (sound && symptom.found && strcmp(symptom.key, self->symptom.key) == 0) {
            shrink_discard(&self->best);
            self->best = *candidate;
            self->symptom = symptom;
            return true;
        }
        candidate->seed = (candidate->seed + 1) & FILES_MAX_SEED;
    }
    shrink_discard(candidate);
    return false;
}

void shrink_free(shrinker *self)
{
    shrink_discard(&self->best);
    for (size_t i = 0; i < self->string_count; i++) {
        free(self->strings[i]);
    }
    free(self->strings);
}
