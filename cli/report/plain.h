/* Results for people to read. */
#ifndef CLI_REPORT_PLAIN_H
#define CLI_REPORT_PLAIN_H

#include "cli/run/run.h"

#include <jansson.h>

#define REPORT_MOST_JOURNEYS 24

/** Prints a line like "demo on waterloo-a: lab world, 6051, guarded turnouts", without its end. */
void report_print_title(FILE *stream, const json_t *result);

/** Prints a line each for journeys, stops, sensors and incidents. */
void report_print_totals(FILE *stream, const run_totals *totals, bool simulated);

/** Prints one run: its journeys, totals, problems and verdict. `result` is from report_json(). */
void report_print_run(FILE *stream, const tctl_layout *layout, const run_results *results,
                      const json_t *result);

/** Prints a log entry on a line, with its time. */
void report_print_log_entry(FILE *stream, const run_log_entry *entry);

/** The ending of a noun for this many. */
static inline const char *report_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
