#include "cli/report/plain.h"

#include "cli/report/json.h"
#include "trainctl/place.h"

#include <inttypes.h>
#include <stdlib.h>

#define MOST_PROBLEMS_LISTED 20
#define HOUR_MS 3600000.0

void report_print_title(FILE *stream, const json_t *result)
{
    const char *world = json_string_value(json_object_get(result, "world"));
    fprintf(stream, "%s on %s: %s%s%s, %s turnouts",
            json_string_value(json_object_get(result, "scenario")),
            json_string_value(json_object_get(result, "track")), world != NULL ? world : "",
            world != NULL ? " world, " : "", json_string_value(json_object_get(result, "protocol")),
            json_string_value(json_object_get(result, "turnouts")));
}

static void print_journey_totals(FILE *stream, const run_totals *totals)
{
    const uint64_t *journeys = totals->journeys;
    fprintf(stream, "Journeys   %" PRIu64 " arrived, %" PRIu64 " failed", journeys[RUN_ARRIVED],
            journeys[RUN_FAILED]);
    if (journeys[RUN_CANCELLED] > 0) {
        fprintf(stream, ", %" PRIu64 " cancelled", journeys[RUN_CANCELLED]);
    }
    if (journeys[RUN_OPEN] > 0) {
        fprintf(stream, ", %" PRIu64 " open", journeys[RUN_OPEN]);
    }
    if (journeys[RUN_ARRIVED] > 0 && totals->simulated_ms > 0) {
        fprintf(stream, "; %.1f per hour; longest %.1f s",
                (double)journeys[RUN_ARRIVED] * HOUR_MS / (double)totals->simulated_ms,
                (double)totals->longest_journey_ms / 1000);
    }
    fputc('\n', stream);
}

static void print_incident_totals(FILE *stream, const run_totals *totals)
{
    const char *separator = "";
    fputs("Incidents  ", stream);
    for (int kind = 0; kind < SIM_INCIDENT_KIND_COUNT; kind++) {
        if (totals->incidents[kind] > 0) {
            fprintf(stream, "%s%" PRIu64 " %s", separator, totals->incidents[kind],
                    sim_incident_name((sim_incident_kind)kind));
            separator = ", ";
        }
    }
    fputs(*separator == '\0' ? "none\n" : "\n", stream);
}

void report_print_totals(FILE *stream, const run_totals *totals, bool simulated)
{
    print_journey_totals(stream, totals);
    const run_histogram *stops = &totals->stop_error;
    if (stops->count > 0) {
        fprintf(stream, "Stops      off by %.1f mm (median), %.1f mm (95%%), %.1f mm (worst)\n",
                (double)run_histogram_percentile(stops, 50) / 10,
                (double)run_histogram_percentile(stops, 95) / 10, (double)stops->largest / 10);
    }
    fprintf(stream, "Sensors    %" PRIu64 " report%s, ", totals->reports,
            report_plural(totals->reports));
    if (simulated) {
        fprintf(stream, "%" PRIu64 " misattributed, ", totals->misattributed);
    }
    fprintf(stream, "%" PRIu64 " rejected\n", totals->rejected);
    const run_histogram *reports = &totals->report_error;
    if (reports->count > 0) {
        fprintf(stream,
                "Timing     reports off by %" PRIu64 " ms (median), %" PRIu64 " ms (95%%)\n",
                run_histogram_percentile(reports, 50), run_histogram_percentile(reports, 95));
    }
    if (simulated) {
        print_incident_totals(stream, totals);
    }
    fprintf(stream, "Power cuts %" PRIu64 "\n", totals->power_cuts);
}

static void print_journey(FILE *stream, const tctl_layout *layout, const run_journey *journey)
{
    char goal[TCTL_PLACE_TEXT_SIZE];
    tctl_text text = tctl_text_in(goal, sizeof goal);
    tctl_describe_goal(layout, &journey->goal, &text);
    fprintf(stream, "%5d  %-14s %7.1f s %7.1f s  %s", journey->train, goal,
            (double)journey->ordered_us / 1e6,
            (double)(journey->ended_us - journey->ordered_us) / 1e6,
            run_outcome_name(journey->outcome));
    if (journey->measured) {
        fprintf(stream, ", %.1f mm %s", (double)llabs(run_round(journey->error_um, 100)) / 10,
                journey->error_um < 0 ? "short" : "past");
    } else if (journey->outcome == RUN_FAILED) {
        fprintf(stream, ": %s", tctl_status_text(journey->reason));
    }
    fputc('\n', stream);
}

/* Orders take no time, so a script that ends with one passes without moving its train. */
static void print_forgotten_wait(FILE *stream, const run_results *results)
{
    for (size_t i = 0; i < results->journey_count; i++) {
        const run_journey *journey = &results->journeys[i];
        if (journey->outcome == RUN_OPEN && journey->ended_us == journey->ordered_us) {
            fprintf(
                stream,
                "The run ended before train %d set off; put 'wait' or 'sleep' after its order\n",
                journey->train);
            return;
        }
    }
}

void report_print_run(FILE *stream, const tctl_layout *layout, const run_results *results,
                      const json_t *result)
{
    bool simulated = json_is_integer(json_object_get(result, "seed"));
    report_print_title(stream, result);
    if (simulated) {
        fprintf(stream, ", seed %" PRIu64, results->seed);
    }
    fputs("\n\n", stream);
    if (results->journey_count > 0) {
        fprintf(stream, "%5s  %-14s %9s %9s  %s\n", "Train", "To", "Ordered", "Took", "Outcome");
        for (size_t i = 0; i < results->journey_count && i < REPORT_MOST_JOURNEYS; i++) {
            print_journey(stream, layout, &results->journeys[i]);
        }
        uint64_t total = 0;
        for (size_t i = 0; i < RUN_OUTCOME_COUNT; i++) {
            total += results->totals.journeys[i];
        }
        if (total > REPORT_MOST_JOURNEYS) {
            fprintf(stream, "       ... and %" PRIu64 " more, which --json lists\n",
                    total - REPORT_MOST_JOURNEYS);
        }
        fputc('\n', stream);
    }
    report_print_totals(stream, &results->totals, simulated);
    fputc('\n', stream);
    report_print_problems(stream, result, "", MOST_PROBLEMS_LISTED);
    print_forgotten_wait(stream, results);
    fprintf(stream, "%s after %.1f %sseconds; hash %016" PRIx64 "\n",
            results->passed ? "Passed" : "FAILED", (double)results->totals.simulated_ms / 1000,
            simulated ? "simulated " : "", results->hash);
    const char *replay = json_string_value(json_object_get(result, "replay"));
    if (replay != NULL) {
        fprintf(stream, "Replay: %s\n", replay);
    }
}

void report_print_log_entry(FILE *stream, const run_log_entry *entry)
{
    static const char *const marks[] = {[RUN_LOG_DETAIL] = "  ",
                                        [RUN_LOG_EVENT] = "  ",
                                        [RUN_LOG_COMMAND] = "> ",
                                        [RUN_LOG_REPLY] = "  ",
                                        [RUN_LOG_FAULT] = "> ",
                                        [RUN_LOG_FAILURE] = "! ",
                                        [RUN_LOG_INCIDENT] = "! incident: "};
    fprintf(stream, "%9.3f %s%s\n", (double)entry->time_us / 1e6, marks[entry->kind], entry->text);
}
