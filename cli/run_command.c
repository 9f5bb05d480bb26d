/* trainctl run */
#include "cli/interrupt.h"
#include "cli/report/json.h"
#include "cli/report/junit.h"
#include "cli/report/plain.h"
#include "cli/report/trace.h"
#include "cli/run/open.h"
#include "cli/sweep.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* How far a run goes between two looks for an interrupt. */
#define CHUNK_US TCTL_SECOND

/* How many of the outputs that were asked for go to standard output. */
static int outputs_on_stdout(const cli_arguments *arguments)
{
    const char *trace = cli_value(arguments, "trace");
    const char *junit = cli_value(arguments, "junit");
    return cli_flag(arguments, "json") + (trace != NULL && strcmp(trace, "-") == 0) +
           (junit != NULL && strcmp(junit, "-") == 0);
}

/* As on a terminal, or after 2>&1. */
static bool stderr_joins_stdout(void)
{
    struct stat out;
    struct stat err;
    return fstat(STDOUT_FILENO, &out) == 0 && fstat(STDERR_FILENO, &err) == 0 &&
           out.st_dev == err.st_dev && out.st_ino == err.st_ino;
}

/** Shows what a run says while it goes. */
typedef struct commentary {
    bool logs;
    bool shows_replies;
    bool has_shown;
    run_log_entry command; /**< The latest, until it is shown. */
} commentary;

static void comment(void *context, const run_log_entry *entry)
{
    commentary *self = context;
    if (self->logs || entry->notice) {
        report_print_log_entry(stderr, entry);
    }
    if (entry->kind == RUN_LOG_COMMAND || entry->kind == RUN_LOG_FAULT) {
        self->command = *entry;
    }
    /* Other failures are in the report. */
    bool is_reply = entry->kind == RUN_LOG_REPLY || (entry->tolerated && !entry->notice);
    if (self->shows_replies && is_reply) {
        if (self->command.text[0] != '\0' && self->command.time_us == entry->time_us) {
            report_print_log_entry(stdout, &self->command);
        }
        self->command.text[0] = '\0';
        self->has_shown = true;
        report_print_log_entry(stdout, entry);
    }
}

static void advance_to_end(run *self, FILE *trace)
{
    const tctl_layout *layout = &run_scenario(self)->layout->track;
    if (trace != NULL) {
        trace_write_header(trace);
    }
    for (tctl_us next_us = 0; !run_has_ended(self);) {
        if (cli_interrupted()) {
            run_interrupt(self);
        }
        run_advance(self, next_us);
        if (run_now_us(self) < next_us) {
            continue;
        }
        if (trace != NULL) {
            trace_write_rows(trace, layout, run_world(self));
        }
        next_us += trace != NULL ? TRACE_PERIOD_US : CHUNK_US;
    }
}

static int report(const cli_arguments *arguments, run *finished, junit_report *junit)
{
    json_t *result = sweep_result_of(arguments, finished);
    const run_results *results = run_results_so_far(finished);
    const char *replay = json_string_value(json_object_get(result, "replay"));
    junit_add(junit, result);
    if (!cli_flag(arguments, "json")) {
        /* A file that is written to standard output has it to itself. */
        FILE *stream = outputs_on_stdout(arguments) > 0 ? stderr : stdout;
        report_print_run(stream, &run_scenario(finished)->layout->track, results, result);
    } else {
        report_print_json(stdout, result);
        if (replay != NULL) {
            fprintf(stderr, "Replay: %s\n", replay);
        }
    }
    json_decref(result);
    for (size_t i = 0; i < results->failure_count; i++) {
        if (results->failures[i].kind == RUN_INTERRUPTED) {
            return CLI_INTERRUPTED;
        }
    }
    return results->passed ? CLI_PASSED : CLI_FAILED;
}

static int run_once(const cli_arguments *arguments, const files_scenario *scenario)
{
    commentary talk = {.logs = cli_flag(arguments, "log")};
    /* The log has the replies too. */
    talk.shows_replies = outputs_on_stdout(arguments) == 0 && !(talk.logs && stderr_joins_stdout());
    run_options options = {.seed = scenario->seed,
                           .list_journeys = true,
                           .most_journeys = cli_flag(arguments, "json") ? 0 : REPORT_MOST_JOURNEYS,
                           .log_details = talk.logs,
                           .on_log = comment,
                           .context = &talk,
                           .link = cli_value(arguments, "link"),
                           .record_path = cli_value(arguments, "record")};
    const char *trace_path = cli_value(arguments, "trace");
    files_output trace = {0};
    junit_report junit = {0};
    files_error error;
    run *self = NULL;
    if ((trace_path == NULL || files_output_open(&trace, trace_path, &error)) &&
        junit_open(&junit, cli_value(arguments, "junit"), &error)) {
        cli_catch_interrupts(options.link != NULL);
        self = run_create(scenario, &options, &error);
    }
    int status = CLI_BAD_INPUT;
    bool written = self != NULL;
    if (self != NULL) {
        advance_to_end(self, trace.stream);
        fputs(talk.has_shown ? "\n" : "", stdout);
        written = run_close(self, &error);
        status = report(arguments, self, &junit);
        written &= trace_path == NULL || files_output_commit(&trace, &error);
    }
    written &= junit_close(&junit, &error);
    files_output_discard(&trace);
    run_destroy(self);
    return written ? status : cli_file_error(&error);
}

static bool options_agree(const cli_arguments *arguments)
{
    static const char *const clashes[][3] = {
        {"seeds", "seed", "give one of them"},
        {"seeds", "trace", "it is for one run, so give --seed"},
        {"seeds", "record", "it is for one run, so give --seed"},
        {"seeds", "link", "real track has no seeds"},
        {"link", "trace", "only the simulator knows the true world; use --record"},
        {"seeds", "log", "it is for one run, so give --seed"},
    };
    for (size_t i = 0; i < sizeof clashes / sizeof *clashes; i++) {
        if (cli_flag(arguments, clashes[i][0]) && cli_flag(arguments, clashes[i][1])) {
            cli_bad_input(arguments, "--%s does not go with --%s; %s", clashes[i][1], clashes[i][0],
                          clashes[i][2]);
            return false;
        }
    }
    if (outputs_on_stdout(arguments) > 1) {
        cli_bad_input(arguments, "only one output can go to standard output; name a file");
        return false;
    }
    uint64_t jobs = 0;
    return cli_number(arguments, "jobs", 1, SWEEP_MOST_JOBS, &jobs);
}

static int run_main(const cli_arguments *arguments)
{
    if (!options_agree(arguments)) {
        return CLI_BAD_INPUT;
    }
    files_error error;
    files_scenario *scenario = run_open(arguments, arguments->operands[0], &error);
    if (scenario == NULL) {
        return cli_file_error(&error);
    }
    int status = cli_flag(arguments, "seeds") || cli_flag(arguments, "shard")
                     ? sweep_run(arguments, scenario)
                     : run_once(arguments, scenario);
    files_scenario_free(scenario);
    return status;
}

static const cli_option options[] = {
    RUN_SCENARIO_OPTIONS,
    {"seeds", "A..B", "Run every seed from A to B, and sum them up", 0},
    {"jobs", "N", "Run N seeds at a time (default: one per core)", 'j'},
    {"shard", "I/N", "Run only share I of N of the seeds; see 'trainctl merge'", 0},
    {"json", NULL, "Print one JSON object per run, and nothing else", 0},
    {"junit", "FILE", "Write the results as JUnit XML", 0},
    {"trace", "FILE", "Write the true world as CSV, every 50 ms", 0},
    RUN_LINK_OPTIONS,
    {"log", NULL, "Print every command and event on standard error", 0},
    {0},
};

const cli_command cli_run = {
    .name = "run",
    .operands = "SCENARIO",
    .summary = "Run a scenario's script, and report how it went",
    .example = "trainctl run demo --seeds 1..100",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run_main,
};
