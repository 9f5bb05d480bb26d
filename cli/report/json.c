#include "cli/report/json.h"

#include "cli/run/truth.h"
#include "files/json.h"
#include "trainctl/place.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static double seconds(tctl_us time_us)
{
    return (double)run_round(time_us, 1000) / 1000;
}

static json_t *count(uint64_t number)
{
    return json_integer((json_int_t)number);
}

static json_t *incident_json(const tctl_layout *layout, const run_incident *incident)
{
    const sim_incident *what = &incident->what;
    json_t *trains = json_array();
    for (size_t i = 0; i < 2 && what->trains[i] != TCTL_NONE; i++) {
        json_array_append_new(trains, json_integer(what->trains[i]));
    }
    char place[TCTL_PLACE_TEXT_SIZE];
    const char *at =
        what->place.edge != TCTL_NONE ? tctl_place_format(layout, what->place, NULL, place) : NULL;
    char message[256];
    tctl_text text = tctl_text_in(message, sizeof message);
    truth_describe_incident(layout, what, &text);
    return json_pack("{s:f, s:s, s:o, s:o, s:b, s:o}", "t_s", seconds(what->time_us), "kind",
                     sim_incident_name(what->kind), "trains", trains, "at",
                     at != NULL ? files_json_text(at) : json_null(), "expected", incident->expected,
                     "message", files_json_text(message));
}

static json_t *failure_json(const run_failure *failure)
{
    return json_pack("{s:f, s:i, s:o}", "t_s", seconds(failure->time_us), "line", failure->line,
                     "message", files_json_text(failure->message));
}

static json_t *journey_json(const tctl_layout *layout, const run_journey *journey)
{
    char goal[TCTL_PLACE_TEXT_SIZE];
    tctl_text text = tctl_text_in(goal, sizeof goal);
    tctl_describe_goal(layout, &journey->goal, &text);
    json_t *object = json_pack(
        "{s:i, s:o, s:f, s:o?, s:s, s:o?}", "train", journey->train, "to", files_json_text(goal),
        "ordered_s", seconds(journey->ordered_us), "ended_s",
        journey->outcome != RUN_OPEN ? json_real(seconds(journey->ended_us)) : NULL, "outcome",
        run_outcome_name(journey->outcome), "error_mm",
        journey->measured ? json_real((double)run_round(journey->error_um, 100) / 10) : NULL);
    if (journey->outcome == RUN_FAILED) {
        json_object_set_new(object, "reason", json_string(tctl_status_text(journey->reason)));
    }
    return object;
}

static json_t *sensors_json(const run_totals *totals, bool simulated)
{
    const run_histogram *errors = &totals->report_error;
    return json_pack("{s:o, s:o?, s:o, s:{s:o, s:o}}", "reports", count(totals->reports),
                     "misattributed", simulated ? count(totals->misattributed) : NULL, "rejected",
                     count(totals->rejected), "error_ms", "median",
                     count(run_histogram_percentile(errors, 50)), "p95",
                     count(run_histogram_percentile(errors, 95)));
}

json_t *report_json(const files_scenario *scenario, const run_results *results, bool simulated)
{
    const tctl_layout *layout = &scenario->layout->track;
    json_t *incidents = json_array();
    for (size_t i = 0; i < results->incident_count; i++) {
        json_array_append_new(incidents, incident_json(layout, &results->incidents[i]));
    }
    json_t *failures = json_array();
    for (size_t i = 0; i < results->failure_count; i++) {
        json_array_append_new(failures, failure_json(&results->failures[i]));
    }
    json_t *journeys = json_array();
    for (size_t i = 0; i < results->journey_count; i++) {
        json_array_append_new(journeys, journey_json(layout, &results->journeys[i]));
    }
    char hash[17];
    snprintf(hash, sizeof hash, "%016" PRIx64, results->hash);
    return json_pack(
        "{s:o, s:o?, s:b, s:f, s:s, s:o, s:o, s:o, s:o, s:o, s:o, s:s?, s:s, s:s, s:i}", "scenario",
        files_json_text(scenario->name), "seed", simulated ? count(results->seed) : NULL, "passed",
        results->passed, "simulated_s", (double)results->totals.simulated_ms / 1000, "hash", hash,
        "incidents", incidents, "failures", failures, "journeys", journeys, "sensors",
        sensors_json(&results->totals, simulated), "power_cuts", count(results->totals.power_cuts),
        "track", files_json_text(layout->name), "world",
        simulated ? files_world_names[scenario->world] : NULL, "protocol",
        files_protocol_names[scenario->protocol], "turnouts",
        files_turnouts_names[scenario->guarded], "format", REPORT_FORMAT);
}

void report_print_json(FILE *stream, const json_t *object)
{
    json_dumpf(object, stream, JSON_REAL_PRECISION(15));
    fputc('\n', stream);
}

static double number_of(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

/* The number under `key`, counted in units of 1 / `scale`. */
static int64_t scaled(const json_t *object, const char *key, double scale)
{
    return llround(fmax(-1e18, fmin(number_of(object, key) * scale, 1e18)));
}

static const char *text_of(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : "";
}

void report_totals_of(const json_t *result, run_totals *totals)
{
    const json_t *sensors = json_object_get(result, "sensors");
    *totals = (run_totals){.simulated_ms = (uint64_t)scaled(result, "simulated_s", 1e3),
                           .reports = (uint64_t)scaled(sensors, "reports", 1),
                           .misattributed = (uint64_t)scaled(sensors, "misattributed", 1),
                           .rejected = (uint64_t)scaled(sensors, "rejected", 1),
                           .power_cuts = (uint64_t)scaled(result, "power_cuts", 1)};
    const json_t *incidents = json_object_get(result, "incidents");
    for (size_t i = 0; i < json_array_size(incidents); i++) {
        const char *name = text_of(json_array_get(incidents, i), "kind");
        for (int kind = 0; kind < SIM_INCIDENT_KIND_COUNT; kind++) {
            totals->incidents[kind] +=
                strcmp(name, sim_incident_name((sim_incident_kind)kind)) == 0;
        }
    }
    const json_t *journeys = json_object_get(result, "journeys");
    for (size_t i = 0; i < json_array_size(journeys); i++) {
        const json_t *entry = json_array_get(journeys, i);
        run_journey journey = {.ordered_us = scaled(entry, "ordered_s", 1e6),
                               .ended_us = scaled(result, "simulated_s", 1e6),
                               .measured = json_is_number(json_object_get(entry, "error_mm")),
                               .error_um = scaled(entry, "error_mm", 1e3)};
        for (run_outcome outcome = RUN_ARRIVED; outcome < RUN_OUTCOME_COUNT; outcome++) {
            if (strcmp(text_of(entry, "outcome"), run_outcome_name(outcome)) == 0) {
                journey.outcome = outcome;
                journey.ended_us = scaled(entry, "ended_s", 1e6);
            }
        }
        run_totals_count(totals, &journey);
    }
}

void report_print_problems(FILE *stream, const json_t *result, const char *indent, size_t most)
{
    const json_t *incidents = json_object_get(result, "incidents");
    const json_t *failures = json_object_get(result, "failures");
    size_t incident_count = json_array_size(incidents);
    size_t total = incident_count + json_array_size(failures);
    for (size_t i = 0; i < total && i < most; i++) {
        bool is_incident = i < incident_count;
        const json_t *problem = is_incident ? json_array_get(incidents, i)
                                            : json_array_get(failures, i - incident_count);
        bool expected = json_is_true(json_object_get(problem, "expected"));
        fprintf(stream, "%s%s at %.1f s", indent,
                expected      ? "Expected incident"
                : is_incident ? "Incident"
                              : "Failure",
                number_of(problem, "t_s"));
        if (scaled(problem, "line", 1) > 0) {
            fprintf(stream, ", line %" PRId64, scaled(problem, "line", 1));
        }
        fprintf(stream, ": %s\n", text_of(problem, "message"));
    }
    if (total > most) {
        fprintf(stream, "%s... and %zu more\n", indent, total - most);
    }
}
