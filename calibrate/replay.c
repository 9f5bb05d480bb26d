#include "calibrate/replay.h"

#include "calibrate/statistics.h"
#include "model/tracker.h"

#include <math.h>
#include <stdlib.h>

/** Between two runs, for the loco to come to rest. */
#define PAUSE_US (60 * TCTL_SECOND)
#define HALF_POLL_US ((tctl_us)(CALIBRATE_LOG_POLL_S * 1e6 / 2))

typedef struct follower {
    const tctl_loco *loco;
    tctl_tracker tracker;
    tctl_motion motion; /**< By the roster alone. */
    tctl_us now_us;
    tctl_um position_um; /**< Of the last report. */
    bool up_to_speed;
    calibrate_replay *replay;
} follower;

static void take_pass(follower *train, const calibrate_event *pass)
{
    calibrate_replay *replay = train->replay;
    replay->reports++;
    if (pass->distance_mm > 0) {
        train->position_um += llround(pass->distance_mm * 1e3);
        tctl_us expected_us = tctl_tracker_time_at(&train->tracker, train->position_um);
        replay->missed += (size_t)pass->missed;
        replay->forecasts =
            files_grow(replay->forecasts, replay->forecast_count, sizeof *replay->forecasts);
        replay->forecasts[replay->forecast_count++] = (calibrate_forecast){
            (double)(train->now_us - expected_us) / 1e3, pass->step, train->up_to_speed};
        tctl_tracker_fix(&train->tracker, train->position_um, TCTL_MM(2),
                         train->now_us - HALF_POLL_US, train->now_us + HALF_POLL_US);
    } else {
        tctl_um slack_um = TCTL_MM(2) + train->motion.speed * HALF_POLL_US / TCTL_SECOND;
        tctl_tracker_place(&train->tracker, train->now_us, train->position_um, slack_um);
    }
    train->up_to_speed = train->motion.speed == train->motion.target;
}

static void take_command(follower *train, int step)
{
    tctl_tracker_command(&train->tracker, (uint8_t)step, train->now_us + TCTL_MS(10));
    train->motion = tctl_model_command(train->loco, train->motion, (uint8_t)step);
    train->up_to_speed = false;
}

static void pass_time(follower *train, tctl_us until_us)
{
    tctl_model_run(train->loco, &train->motion, until_us - train->now_us);
    train->now_us = until_us;
}

static void follow(follower *train, const calibrate_run *run)
{
    tctl_us start_us = train->now_us;
    for (size_t i = 0; i < run->count; i++) {
        const calibrate_event *event = &run->events[i];
        pass_time(train, start_us + llround((event->at_s - run->events[0].at_s) * 1e6));
        if (event->node == TCTL_NONE) {
            take_command(train, event->step);
        } else {
            take_pass(train, event);
        }
    }
    take_command(train, 0);
    pass_time(train, train->now_us + PAUSE_US);
    tctl_tracker_advance(&train->tracker, train->now_us);
}

bool calibrate_replay_runs(const tctl_layout *track, const tctl_roster *roster,
                           const calibrate_runs *runs, calibrate_replay *replay, files_error *error)
{
    (void)track;
    follower train = {0};
    for (size_t i = 0; i < runs->count; i++) {
        const calibrate_run *run = &runs->runs[i];
        const tctl_loco *loco = tctl_roster_find(roster, run->loco);
        if (loco == NULL) {
            return FILES_FAIL(error, files_in(run->path),
                              "loco %u is not in the roster; fit it with 'trainctl calibrate', and "
                              "give the result to --roster",
                              run->loco);
        }
        if (loco != train.loco) {
            train = (follower){.loco = loco, .replay = replay};
            tctl_tracker_init(&train.tracker, loco, 0, 0, 0);
        }
        follow(&train, run);
    }
    return true;
}

calibrate_errors calibrate_replay_errors(const calibrate_replay *replay, int least_step,
                                         bool with_starts)
{
    calibrate_errors errors = {0};
    double *sizes = files_allocate(replay->forecast_count + 1, sizeof *sizes);
    for (size_t i = 0; i < replay->forecast_count; i++) {
        const calibrate_forecast *forecast = &replay->forecasts[i];
        if (forecast->step >= least_step && (with_starts || forecast->up_to_speed)) {
            sizes[errors.count++] = fabs(forecast->error_ms);
        }
    }
    errors.median_ms = calibrate_quantile(sizes, errors.count, 0.5);
    errors.p95_ms = calibrate_quantile(sizes, errors.count, 0.95);
    free(sizes);
    return errors;
}
