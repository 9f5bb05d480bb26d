/* trainctl replay */
#include "cli/commands.h"
#include "cli/follow/follow.h"
#include "cli/replay_log.h"
#include "cli/report/json.h"
#include "cli/report/plain.h"
#include "cli/run/run.h"

static void print_entry(void *stream, const run_log_entry *entry)
{
    report_print_log_entry(stream, entry);
}

static void report(const cli_arguments *arguments, const files_recording *recording,
                   const run_results *results)
{
    const files_scenario *scenario = recording->scenario;
    json_t *result = report_json(scenario, results, false);
    json_object_set_new(result, "cut_off", json_boolean(recording->cut_off));
    json_object_set_new(result, "recorded_by", json_string(recording->version));
    json_object_set_new(result, "followed", json_boolean(recording->followed));
    if (cli_flag(arguments, "json")) {
        report_print_json(stdout, result);
    } else {
        report_print_run(stdout, &scenario->layout->track, results, result);
        if (results->passed) {
            printf("The controller sent the recorded bytes at the recorded times%s.\n",
                   recording->cut_off ? ", up to where the recording is cut off" : "");
        } else if (recording->followed) {
            printf("Only trainctl %s repeats it exactly. The figures "
                   "above come from\nfollowing its trains to the end, as 'trainctl view' does.\n",
                   recording->version);
        }
    }
    json_decref(result);
}

static int play(const cli_arguments *arguments, files_recording *recording)
{
    follow_difference difference;
    bool followed = follow_if_needed(recording, &difference);
    run_options options = {.list_journeys = true, .playback = recording};
    if (cli_flag(arguments, "log")) {
        options.log_details = true;
        options.on_log = print_entry;
        options.context = stderr;
    }
    files_error error;
    run *played = run_create(recording->scenario, &options, &error);
    if (played == NULL) {
        return cli_file_error(&error);
    }
    run_advance(played, TCTL_NEVER);
    run_results results = *run_results_so_far(played);
    if (followed) {
        results.passed = false;
        results.hash = difference.hash;
        results.failures = &difference.failure;
        results.failure_count = 1;
    }
    report(arguments, recording, &results);
    run_destroy(played);
    return results.passed ? CLI_PASSED : CLI_FAILED;
}

static int replay_main(const cli_arguments *arguments)
{
    if (!files_is_recording(arguments->operands[0])) {
        return cli_replay_log(arguments);
    }
    files_error error;
    files_recording *recording =
        files_recording_open(arguments->operands[0], cli_value(arguments, "track"),
                             cli_value(arguments, "roster"), &error);
    int status = recording != NULL ? play(arguments, recording) : cli_file_error(&error);
    files_recording_free(recording);
    return status;
}

static const cli_option options[] = {
    {"track", "TRACK", "The layout of a log; for a recording, another than its own", 0},
    {"roster", "ROSTER", "The roster of a log; for a recording, another than its own", 0},
    {"json", NULL, "Print one JSON object, and nothing else", 0},
    {"log", NULL, "Print a recording's commands and events on standard error", 0},
    {0},
};

const cli_command cli_replay = {
    .name = "replay",
    .operands = "RECORDING|LOG",
    .summary = "Feed a recording or a sensor log to the controller",
    .example = "trainctl replay evening.rec --log",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = replay_main,
};
