/* Results as JUnit XML: one test case per run. */
#ifndef CLI_REPORT_JUNIT_H
#define CLI_REPORT_JUNIT_H

#include "files/text.h"

#include <jansson.h>

/** A zeroed one writes nothing. */
typedef struct junit_report {
    files_output output;
    files_draft cases;
    char *name;
    size_t test_count;
    size_t failure_count;
} junit_report;

/** Does nothing if `path` is NULL. */
bool junit_open(junit_report *report, const char *path, files_error *error);

/** Adds a result from report_json(). */
void junit_add(junit_report *report, const json_t *result);

/** Writes the file if it has a test case, and frees the report. */
bool junit_close(junit_report *report, files_error *error);

#endif
