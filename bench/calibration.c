/* How well a fit holds for data that it has not seen.
 *
 *     bench_calibration TABLE...              leaves out each measurement in turn
 *     bench_calibration --track TRACK LOG...  fits every other run of a log, and replays the rest
 */
#include "calibrate/fit.h"
#include "calibrate/replay.h"
#include "calibrate/report.h"
#include "calibrate/statistics.h"
#include "files/layout.h"
#include "files/log.h"
#include "files/roster.h"
#include "files/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static files_error error;

static void require(bool good)
{
    if (!good) {
        fprintf(stderr, "%s\n", error.message);
        exit(2);
    }
}

static char *read_text(const char *path)
{
    char *text = files_read_text(path, FILES_MIB(FILES_LOG_MAX_MIB), &error);
    require(text != NULL);
    return text;
}

static calibrate_model fitted(const calibrate_data *data, uint16_t loco)
{
    calibrate_fit fit;
    require(calibrate_fit_loco(data, loco, &fit, &error));
    calibrate_fit_free(&fit);
    return fit.model;
}

/** Within `share` of the value or within `least`, from `least_step` up. */
static const struct {
    int least_step;
    double share;
    double least;
} targets[] = {
    [CALIBRATE_SPEED] = {7, 0.05, 0},
    [CALIBRATE_STOP] = {7, 0.05, 20},
    [CALIBRATE_SHORT_MOVE] = {1, 0.15, 30},
    [CALIBRATE_CHANGE] = {5, 0.1, 0},
};

static void judge_kind(calibrate_data *data, calibrate_kind kind, bool leave_out)
{
    double *percents = files_allocate(data->count, sizeof *percents);
    size_t count = 0;
    size_t within = 0;
    uint16_t fitted_loco = 0;
    calibrate_model model;
    for (size_t i = 0; i < data->count; i++) {
        calibrate_measurement point = data->measurements[i];
        if (point.kind != kind || point.weight < 1 || point.step < targets[kind].least_step) {
            continue;
        }
        if (leave_out || point.loco != fitted_loco) {
            data->measurements[i].loco = leave_out ? 0 : point.loco;
            model = fitted(data, point.loco);
            data->measurements[i].loco = fitted_loco = point.loco;
        }
        double miss = fabs(calibrate_predict(&model, &point, data->commands) - point.value);
        percents[count++] = 100 * miss / point.value;
        if (miss <= fmax(targets[kind].share * point.value, targets[kind].least)) {
            within++;
        } else {
            printf("  off by %.1f%%: %s:%d\n", percents[count - 1], point.at.path, point.at.line);
        }
    }
    double median = calibrate_quantile(percents, count, 0.5);
    printf("%-12s %-8s %3zu of %3zu on target; median %.1f%%, worst %.1f%%\n",
           calibrate_kind_names[kind], leave_out ? "left out" : "fitted", within, count, median,
           calibrate_quantile(percents, count, 1));
    free(percents);
}

static void judge_tables(char **paths)
{
    calibrate_data data = {0};
    for (; *paths != NULL; paths++) {
        char *text = read_text(*paths);
        require(calibrate_add_table(&data, *paths, text, &error));
        free(text);
    }
    for (calibrate_kind kind = 0; kind <= CALIBRATE_CHANGE; kind++) {
        judge_kind(&data, kind, false);
        judge_kind(&data, kind, true);
    }
    calibrate_data_free(&data);
}

/** Every other run. It shares their events, so free only its `runs`. */
static calibrate_runs half_of(const calibrate_runs *all, size_t first)
{
    calibrate_runs half = {.runs = files_allocate(all->count + 1, sizeof *half.runs)};
    for (size_t i = first; i < all->count; i += 2) {
        half.runs[half.count++] = all->runs[i];
    }
    return half;
}

static void judge_log(const tctl_layout *track, const char *path, calibrate_replay *replay)
{
    calibrate_runs all = {0};
    char *text = read_text(path);
    require(calibrate_read_log(track, path, text, &all, &error) &&
            calibrate_trace_runs(track, &all, &error));
    for (size_t first = 0; first < 2 && all.count > 1; first++) {
        calibrate_runs seen = half_of(&all, first);
        calibrate_runs unseen = half_of(&all, 1 - first);
        calibrate_data data = {0};
        calibrate_add_runs(&data, track, &seen);
        tctl_loco loco = files_blank_loco(all.runs[0].loco);
        calibrate_model model = fitted(&data, loco.id);
        calibrate_store(&model, &loco);
        require(calibrate_replay_runs(track, &(tctl_roster){&loco, 1}, &unseen, replay, &error));
        calibrate_data_free(&data);
        free(seen.runs);
        free(unseen.runs);
    }
    calibrate_runs_free(&all);
    free(text);
}

static void judge_logs(const char *track, char **paths)
{
    files_layout *layout = files_layout_open(track, files_in(NULL), &error);
    require(layout != NULL);
    calibrate_replay replay = {0};
    for (; *paths != NULL; paths++) {
        judge_log(&layout->track, *paths, &replay);
    }
    printf("%zu reports, %zu rejected\n", replay.reports, replay.rejected);
    for (int starts = 0; starts < 2; starts++) {
        calibrate_errors errors = calibrate_replay_errors(&replay, 7, starts);
        printf("steps 7 and up, %s: %zu forecasts; median %.0f ms, 95th percentile %.0f ms\n",
               starts ? "with starts" : "up to speed", errors.count, errors.median_ms,
               errors.p95_ms);
    }
    free(replay.forecasts);
    files_layout_free(layout);
}

int main(int argc, char **argv)
{
    if (argc > 3 && strcmp(argv[1], "--track") == 0) {
        judge_logs(argv[2], argv + 3);
    } else if (argc > 1) {
        judge_tables(argv + 1);
    } else {
        fputs("usage: bench_calibration TABLE... | --track TRACK LOG...\n", stderr);
        return 2;
    }
    return 0;
}
