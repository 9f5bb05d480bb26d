/* Raw logs, as far as measurements and a replay. */
#include "fuzz/support.h"

#include "calibrate/replay.h"

static bool parse(const char *text, files_error *error)
{
    const tctl_layout *track = fuzz_layout(0);
    calibrate_runs runs = {0};
    calibrate_data data = {0};
    calibrate_replay replay = {0};
    bool good = calibrate_read_log(track, "input", text, &runs, error) &&
                calibrate_trace_runs(track, &runs, error) &&
                calibrate_replay_runs(track, fuzz_roster(), &runs, &replay, error);
    if (good) {
        calibrate_add_runs(&data, track, &runs);
    }
    for (size_t i = 0; i < data.count; i++) {
        FUZZ_REQUIRE(data.measurements[i].until_s > data.measurements[i].since_s);
    }
    free(replay.forecasts);
    calibrate_data_free(&data);
    calibrate_runs_free(&runs);
    return good;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_text(bytes, size, parse);
    return 0;
}
