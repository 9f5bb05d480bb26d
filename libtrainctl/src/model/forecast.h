/* Running a tracker's state on through time and commands, whether given or only considered. */
#ifndef TRAINCTL_MODEL_FORECAST_H
#define TRAINCTL_MODEL_FORECAST_H

#include "model/belief.h"

/** The variance, in square micrometres, that each micrometre of track adds to a position: pieces
 *  differ in length from the layout's, and in how fast they are. */
#define TCTL_TRACK_NOISE 80

/** How far from the estimate a hard bound lies. Every cause of error is bounded, so the tails are
 *  much thinner than a normal distribution's. */
static inline int64_t tctl_hard_slack(int64_t spread)
{
    return spread * 5;
}

/** Lets a running loco warm up for a time, and returns its mean chill in that time. */
int64_t tctl_warm_up(int32_t *chill, tctl_us time_us);

/** Does nothing if the forecast is there already. */
void tctl_forecast_run(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_us until_us);

/** Runs until the speed has settled. */
void tctl_forecast_settle(const tctl_tracker *tracker, tctl_forecast *forecast);

/** When a forecast acts on a command. */
tctl_us tctl_cue_effect_us(tctl_cue command);

/** Runs until the command takes effect, and applies it. */
void tctl_forecast_obey(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_cue command);

/** Obeys those of the tracker's recent commands that take effect by `until_us`. */
void tctl_forecast_replay(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_us until_us);

/** Gives the forecast a position that owes nothing to the belief. */
void tctl_forecast_pin(tctl_forecast *forecast, tctl_um position_um, int64_t variance);

int64_t tctl_forecast_variance(const tctl_tracker *tracker, const tctl_forecast *forecast);

/** How far the truth can be from the forecast's position. */
tctl_um tctl_forecast_slack(const tctl_tracker *tracker, const tctl_forecast *forecast);

/** The hard upper bound, were there no dead end. */
tctl_um tctl_forecast_front(const tctl_tracker *tracker, const tctl_forecast *fastest);

/** The lower bound of a loco that has not stalled, were there no dead end. */
tctl_um tctl_forecast_rear(const tctl_tracker *tracker, const tctl_forecast *likely);

tctl_speed tctl_forecast_speed(const tctl_tracker *tracker, const tctl_forecast *forecast);

/** Corrects a forecast that has just run from `from_um` for the pieces that it ran on. */
void tctl_ground_apply(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_um from_um);

/* Running and commands, for the envelope. */
void tctl_envelope_run(const tctl_tracker *tracker, tctl_envelope *envelope, tctl_us until_us);
void tctl_envelope_obey(const tctl_tracker *tracker, tctl_envelope *envelope, tctl_cue command);
tctl_envelope tctl_envelope_replay(const tctl_tracker *tracker, tctl_us until_us);

/** The hard bound on the true speed, for a speed from the roster's table. */
static inline tctl_speed tctl_top_speed(const tctl_tracker *tracker, tctl_speed speed)
{
    return (tctl_speed)((int64_t)speed * tracker->extremes.top_scale / TCTL_ONE);
}

/** Works out `standing_us` again, after a change to the commands, the envelope or the extremes. */
void tctl_tracker_foresee_stand(tctl_tracker *tracker);

/** Makes `count` of the recent commands part of the tracker's forecasts. */
void tctl_tracker_absorb(tctl_tracker *tracker, int count);

/** Brings the tracker's own forecasts up to `until_us`. */
void tctl_tracker_run(tctl_tracker *tracker, tctl_us until_us);

#endif
