#include "cli/replay_log.h"

#include "calibrate/replay.h"
#include "cli/report/json.h"
#include "files/json.h"
#include "files/log.h"
#include "files/text.h"

#include <math.h>
#include <stdlib.h>

/** Below this step, a millimetre of track is worth so much time that it swamps all else. */
enum { FAST_STEP = 7 };

static json_t *errors_json(calibrate_errors errors)
{
    return json_pack("{s:I, s:I, s:I}", "median", (json_int_t)llround(errors.median_ms), "p95",
                     (json_int_t)llround(errors.p95_ms), "count", (json_int_t)errors.count);
}

static void print_json(const char *path, const tctl_layout *track, const calibrate_replay *replay)
{
    json_t *sensors = json_pack(
        "{s:I, s:n, s:I, s:o, s:I, s:o, s:o}", "reports", (json_int_t)replay->reports,
        "misattributed", "rejected", (json_int_t)replay->rejected, "error_ms",
        errors_json(calibrate_replay_errors(replay, 0, true)), "missed", (json_int_t)replay->missed,
        "fast_error_ms", errors_json(calibrate_replay_errors(replay, FAST_STEP, true)),
        "steady_error_ms", errors_json(calibrate_replay_errors(replay, FAST_STEP, false)));
    json_t *result =
        json_pack("{s:o, s:o, s:o, s:i}", "log", files_json_text(path), "track",
                  files_json_text(track->name), "sensors", sensors, "format", REPORT_FORMAT);
    report_print_json(stdout, result);
    json_decref(result);
}

static void print_errors(const char *which, calibrate_errors errors)
{
    if (errors.count > 0) {
        printf("  %-30s %6zu %6.0f ms %6.0f ms\n", which, errors.count, errors.median_ms,
               errors.p95_ms);
    }
}

static void print_plain(const char *path, const tctl_layout *track, const calibrate_replay *replay)
{
    printf("%s on %s\nSensors    %zu reports, %zu rejected, %zu missed\n", path, track->name,
           replay->reports, replay->rejected, replay->missed);
    printf("%-32s %6s %9s %9s\n", "Error in the predicted time", "count", "median", "95%");
    print_errors("all reports", calibrate_replay_errors(replay, 0, true));
    print_errors("steps 7 and up", calibrate_replay_errors(replay, FAST_STEP, true));
    print_errors("steps 7 and up, once at speed",
                 calibrate_replay_errors(replay, FAST_STEP, false));
}

static bool replay_text(const cli_arguments *arguments, const char *text, const tctl_layout *track,
                        const tctl_roster *roster, files_error *error)
{
    const char *path = arguments->operands[0];
    calibrate_runs runs = {0};
    calibrate_replay replay = {0};
    bool good = calibrate_read_log(track, path, text, &runs, error) &&
                calibrate_trace_runs(track, &runs, error) &&
                calibrate_replay_runs(track, roster, &runs, &replay, error) &&
                (replay.forecast_count > 0 ||
                 FILES_FAIL(error, files_in(path),
                            "too little data: no run passes two sensors; log a longer one"));
    if (good) {
        (cli_flag(arguments, "json") ? print_json : print_plain)(path, track, &replay);
    }
    free(replay.forecasts);
    calibrate_runs_free(&runs);
    return good;
}

static bool replay_file(const cli_arguments *arguments, const char *text, files_error *error)
{
    const char *track = cli_value(arguments, "track");
    const char *locos = cli_value(arguments, "roster");
    if (track == NULL || !files_is_log(text)) {
        return FILES_FAIL(error, files_in(arguments->operands[0]), "%s",
                          files_is_log(text)
                              ? "a log needs its layout; add --track, as in --track waterloo-a"
                              : "this is neither a recording nor a sensor log; make a recording "
                                "with 'trainctl run --record'");
    }
    files_layout *layout = files_layout_open(track, files_in(NULL), error);
    if (layout == NULL) {
        return false;
    }
    files_roster *roster =
        files_roster_open(locos != NULL ? locos : FILES_DEFAULT_ROSTER, files_in(NULL), error);
    bool good =
        roster != NULL && replay_text(arguments, text, &layout->track, &roster->roster, error);
    files_roster_free(roster);
    files_layout_free(layout);
    return good;
}

int cli_replay_log(const cli_arguments *arguments)
{
    files_error error;
    char *text = files_read_text(arguments->operands[0], FILES_MIB(FILES_LOG_MAX_MIB), &error);
    bool good = text != NULL && replay_file(arguments, text, &error);
    free(text);
    return good ? CLI_PASSED : cli_file_error(&error);
}
