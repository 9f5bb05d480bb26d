/* A run's results as the object that --json prints. Sweeps, JUnit and `merge` all work from it. */
#ifndef CLI_REPORT_JSON_H
#define CLI_REPORT_JSON_H

#include "cli/run/results.h"
#include "files/scenario.h"

#include <jansson.h>

#define REPORT_FORMAT 1

/** A new object. With no `simulated` world there is no seed, and no judge of attribution. */
json_t *report_json(const files_scenario *scenario, const run_results *results, bool simulated);

/** Prints an object on one line. */
void report_print_json(FILE *stream, const json_t *object);

/** The totals that an object with its journeys shows; all but the errors of reports. */
void report_totals_of(const json_t *result, run_totals *totals);

/** Prints each incident and failure of a result on a line: at most `most` of them, after `indent`.
 */
void report_print_problems(FILE *stream, const json_t *result, const char *indent, size_t most);

#endif
