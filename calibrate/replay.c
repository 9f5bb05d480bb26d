#include "calibrate/replay.h"

#include "calibrate/statistics.h"
#include "trainctl/locate.h"
#include "trainctl/model.h"
#include "trainctl/place.h"

#include <math.h>
#include <stdlib.h>

/** Between two runs, for the loco to come to rest. */
#define PAUSE_US (60 * TCTL_SECOND)
#define HALF_POLL_US ((tctl_us)(CALIBRATE_LOG_POLL_S * 1e6 / 2))

/** Two bytes at 2400 baud, from a command until the box has it. */
#define SENDING_US TCTL_MS(10)

typedef struct player {
    const tctl_layout *track;
    tctl_locator *locator;
    const tctl_loco *loco;
    tctl_motion motion; /**< By the roster alone. */
    tctl_us now_us;
    bool placed;
    bool doubted; /**< The last report was rejected. */
    bool up_to_speed;
    calibrate_replay *replay;
} player;

static void place_at(player *play, tctl_node_id sensor)
{
    tctl_place place = tctl_node_place(play->track, sensor);
    tctl_place_move(play->track, &place, -play->track->sensor_reach_um, NULL);
    tctl_um slack_um = TCTL_MM(2) + play->motion.speed * HALF_POLL_US / TCTL_SECOND;
    tctl_locator_place(play->locator, play->loco->id, place, slack_um, play->now_us);
    play->placed = true;
    play->doubted = false;
}

static void attribute(player *play, const calibrate_event *pass)
{
    calibrate_replay *replay = play->replay;
    tctl_attribution seen =
        tctl_locator_report(play->locator, play->track->nodes[pass->node].sensor,
                            play->now_us - HALF_POLL_US, play->now_us + HALF_POLL_US);
    if (seen.train == TCTL_NONE && play->doubted && pass->distance_mm > 0) {
        /* Two reports that follow each other are a train, so it is the locator that was wrong. */
        place_at(play, pass->node);
        return;
    }
    play->doubted = seen.train == TCTL_NONE;
    replay->rejected += play->doubted;
    replay->missed += seen.missed;
    if (seen.predicted) {
        replay->forecasts =
            files_grow(replay->forecasts, replay->forecast_count, sizeof *replay->forecasts);
        replay->forecasts[replay->forecast_count++] =
            (calibrate_forecast){(double)seen.error_us / 1e3, pass->step, play->up_to_speed};
    }
}

static void take_pass(player *play, const calibrate_event *pass)
{
    play->replay->reports++;
    if (play->placed) {
        attribute(play, pass);
    } else {
        /* A log does not say where a run starts. */
        place_at(play, pass->node);
    }
    play->up_to_speed = play->motion.speed == play->motion.target;
}

static void take_command(player *play, int step)
{
    tctl_locator_set_step(play->locator, play->loco->id, (uint8_t)step, play->now_us + SENDING_US);
    play->motion = tctl_model_command(play->loco, play->motion, (uint8_t)step);
    play->up_to_speed = false;
}

static void pass_time(player *play, tctl_us until_us)
{
    tctl_model_run(play->loco, &play->motion, until_us - play->now_us);
    play->now_us = until_us;
}

static void play_run(player *play, const calibrate_run *run)
{
    tctl_us start_us = play->now_us;
    play->placed = false;
    for (size_t i = 0; i < run->count; i++) {
        const calibrate_event *event = &run->events[i];
        pass_time(play, start_us + llround((event->at_s - run->events[0].at_s) * 1e6));
        if (event->node == TCTL_NONE) {
            take_command(play, event->step);
        } else {
            take_pass(play, event);
        }
    }
    take_command(play, 0);
    pass_time(play, play->now_us + PAUSE_US);
}

bool calibrate_replay_runs(const tctl_layout *track, const tctl_roster *roster,
                           const calibrate_runs *runs, calibrate_replay *replay, files_error *error)
{
    size_t size = tctl_locator_memory_needed(track, 1);
    void *memory = files_allocate(size, 1);
    player play = {0};
    for (size_t i = 0; i < runs->count; i++) {
        const calibrate_run *run = &runs->runs[i];
        const tctl_loco *loco = tctl_roster_find(roster, run->loco);
        if (loco == NULL) {
            free(memory);
            return FILES_FAIL(error, files_in(run->path),
                              "loco %u is not in the roster; fit it with 'trainctl calibrate', and "
                              "give the result to --roster",
                              run->loco);
        }
        if (loco != play.loco) {
            play = (player){.track = track, .loco = loco, .replay = replay};
            play.locator = tctl_locator_create(track, 1, memory, size);
            tctl_locator_add_train(play.locator, loco->id, loco, 0, 0);
        }
        play_run(&play, run);
    }
    free(memory);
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
