#include "cli/report/summary.h"

#include "cli/commands.h"
#include "cli/report/json.h"
#include "cli/report/plain.h"

#include <inttypes.h>

#define MOST_PROBLEMS_PER_SEED 3

static FILE *stream_for_people(const sweep_summary *summary)
{
    return summary->json || summary->junit.output.stream == stdout ? stderr : stdout;
}

void summary_add(sweep_summary *summary, const json_t *result, const run_totals *totals)
{
    FILE *stream = stream_for_people(summary);
    if (summary->run_count++ == 0) {
        report_print_title(stream, result);
        fputs("\n\n", stream);
    }
    run_totals_add(&summary->totals, totals);
    junit_add(&summary->junit, result);
    if (summary->json) {
        report_print_json(stdout, result);
    }
    if (!json_is_true(json_object_get(result, "passed"))) {
        uint64_t seed = (uint64_t)json_integer_value(json_object_get(result, "seed"));
        if (summary->failed_count < SUMMARY_MOST_SEEDS_LISTED) {
            summary->failed_seeds[summary->failed_count] = seed;
        }
        summary->failed_count++;
        const char *replay = json_string_value(json_object_get(result, "replay"));
        fprintf(stream, "Seed %" PRIu64 " FAILED\n", seed);
        report_print_problems(stream, result, "  ", MOST_PROBLEMS_PER_SEED);
        fprintf(stream, "  Replay: %s\n\n", replay != NULL ? replay : "");
    }
    fflush(stdout);
}

int summary_finish(sweep_summary *summary)
{
    FILE *stream = stream_for_people(summary);
    /* Shards cannot be merged into this figure, and a merged sweep must equal a whole one. */
    summary->totals.report_error.count = 0;
    fprintf(stream, "Runs       %" PRIu64 " seed%s, %.2f simulated hours\n", summary->run_count,
            report_plural(summary->run_count), (double)summary->totals.simulated_ms / 3.6e6);
    report_print_totals(stream, &summary->totals, true);
    if (summary->failed_count == 0) {
        fprintf(stream, "\nPassed %" PRIu64 " of %" PRIu64 "\n", summary->run_count,
                summary->run_count);
    } else {
        fprintf(stream, "\nFAILED %" PRIu64 " of %" PRIu64 ": seed%s", summary->failed_count,
                summary->run_count, report_plural(summary->failed_count));
        for (size_t i = 0; i < summary->failed_count && i < SUMMARY_MOST_SEEDS_LISTED; i++) {
            fprintf(stream, " %" PRIu64, summary->failed_seeds[i]);
        }
        fputs(summary->failed_count > SUMMARY_MOST_SEEDS_LISTED ? " ...\n" : "\n", stream);
    }
    files_error error;
    if (!junit_close(&summary->junit, &error)) {
        return cli_file_error(&error);
    }
    return summary->failed_count == 0 ? CLI_PASSED : CLI_FAILED;
}
