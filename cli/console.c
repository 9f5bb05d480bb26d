/* trainctl console */
#include "cli/interrupt.h"
#include "cli/report/json.h"
#include "cli/run/open.h"
#include "cli/terminal/session.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SLOWEST 0.01
#define FASTEST 1000

static bool has_terminal(void)
{
    const char *kind = getenv("TERM");
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) &&
           (kind == NULL || strcmp(kind, "dumb") != 0);
}

static int finish(const cli_arguments *arguments, console_session *session)
{
    files_error error;
    const char *path = cli_value(arguments, "save");
    bool written = run_close(session->run, &error);
    written &= path == NULL || run_write_scenario(session->run, path, &error);
    const run_results *results = run_results_so_far(session->run);
    json_t *result = report_json(run_scenario(session->run), results, !session->real_track);
    report_print_problems(stdout, result, "", SIZE_MAX);
    printf("%s after %.1f seconds; hash %s\n", results->passed ? "Ended" : "FAILED",
           (double)results->totals.simulated_ms / 1000,
           json_string_value(json_object_get(result, "hash")));
    json_decref(result);
    if (!written) {
        return cli_file_error(&error);
    }
    return results->passed ? CLI_PASSED : CLI_FAILED;
}

static int console_main(const cli_arguments *arguments)
{
    const char *speed = cli_value(arguments, "speed");
    char *end = NULL;
    console_session session = {.speed = speed != NULL ? strtod(speed, &end) : 1,
                               .debug = cli_flag(arguments, "debug")};
    if (speed != NULL &&
        (*end != '\0' || !(session.speed >= SLOWEST && session.speed <= FASTEST))) {
        return cli_bad_input(arguments, "--speed '%s': give a number from %g to %d", speed, SLOWEST,
                             FASTEST);
    }
    if (speed != NULL && cli_flag(arguments, "link")) {
        return cli_bad_input(arguments,
                             "--speed does not go with --link; real track keeps real time");
    }
    files_error error;
    files_scenario *scenario = run_open(arguments, arguments->operands[0], &error);
    if (scenario == NULL) {
        return cli_file_error(&error);
    }
    files_scenario played = *scenario;
    played.line_count = cli_flag(arguments, "no-script") ? 0 : played.line_count;
    run_options options = {.seed = scenario->seed,
                           .link = cli_value(arguments, "link"),
                           .record_path = cli_value(arguments, "record")};
    cli_catch_interrupts(true);
    int status = CLI_BAD_INPUT;
    if (session_start(&session, &played, options, &error)) {
        (has_terminal() ? console_with_panes : console_with_lines)(&session);
        status = finish(arguments, &session);
    } else {
        cli_file_error(&error);
    }
    run_destroy(session.run);
    files_scenario_free(scenario);
    return status;
}

static const cli_option options[] = {
    RUN_SCENARIO_OPTIONS,
    RUN_LINK_OPTIONS,
    {"no-script", NULL, "Place the scenario's trains, but leave out its script", 0},
    {"speed", "X", "Run the simulator X times as fast as real time", 0},
    {"save", "FILE", "At the end, write all that was done as a scenario", 0},
    {"debug", NULL, "Log every report and node, as 'debug on' does", 0},
    {0},
};

const cli_command cli_console = {
    .name = "console",
    .operands = "SCENARIO",
    .summary = "Drive trains from the terminal",
    .example = "trainctl console demo --no-script",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = console_main,
};
