/* The output of a sweep, which is fed its runs in seed order. */
#ifndef CLI_REPORT_SUMMARY_H
#define CLI_REPORT_SUMMARY_H

#include "cli/report/junit.h"
#include "cli/run/results.h"

#define SUMMARY_MOST_SEEDS_LISTED 40

typedef struct sweep_summary {
    bool json; /**< Runs go to standard output as JSON, and all else to standard error. */
    junit_report junit;
    uint64_t run_count;
    uint64_t failed_count;
    uint64_t failed_seeds[SUMMARY_MOST_SEEDS_LISTED];
    run_totals totals;
} sweep_summary;

/** Counts a run, and prints it if it failed or JSON is wanted. */
void summary_add(sweep_summary *summary, const json_t *result, const run_totals *totals);

/** Prints the summary, and writes the JUnit file. Returns the exit status. */
int summary_finish(sweep_summary *summary);

#endif
