#include "model/forecast.h"

#include "model/cue.h"
#include "model/leg.h"

#define WARM_UP_US (20 * TCTL_SECOND)
#define DELAY_VARIANCE (TCTL_DECODER_DELAY_US * TCTL_DECODER_DELAY_US / 12)
/* Beyond this, one steady run would overflow the variance. */
#define LONGEST_RUN_US (3600 * TCTL_SECOND)
/* For what a linear account of the errors leaves out. */
#define BASE_SLACK_UM TCTL_MM(3)

static tctl_speed target_of(tctl_motion motion, bool powered)
{
    return powered ? motion.target : 0;
}

int64_t tctl_warm_up(int32_t *chill, tctl_us time_us)
{
    int64_t before = *chill;
    if (before == 0) {
        return 0;
    }
    int64_t x = tctl_min(time_us * TCTL_ONE / WARM_UP_US, 64 * TCTL_ONE);
    int64_t growth = TCTL_ONE + tctl_scaled(x, TCTL_ONE + tctl_scaled(x, TCTL_ONE / 2 + x / 6));
    *chill = (int32_t)((before * TCTL_ONE + growth / 2) / growth);
    return x < TCTL_ONE / 4 ? (before + *chill) / 2 : (before - *chill) * TCTL_ONE / x;
}

/* A point in a band: its speed is `share` that of step `band`, and else that of the step below. */
typedef struct blend {
    int band;
    int64_t share;
} blend;

static int64_t step_error(const tctl_tracker *tracker, blend steps)
{
    const int32_t *error = &tracker->belief.mean[TCTL_STEP_ERROR + steps.band - 1];
    int64_t below = steps.band > 1 ? error[-1] : error[0];
    return below + tctl_unscaled((error[0] - below) * steps.share);
}

static bool is_unproven(const tctl_tracker *tracker, const tctl_forecast *forecast)
{
    return forecast->fastest && tracker->extremes.unproven;
}

static int64_t free_scale(const tctl_tracker *tracker, const tctl_forecast *forecast)
{
    return TCTL_ONE + (is_unproven(tracker, forecast) ? tracker->extremes.unproven_scale
                                                      : tracker->belief.mean[TCTL_SCALE]);
}

static int64_t unhindered_share(const tctl_tracker *tracker, int64_t chill)
{
    const int32_t *mean = tracker->belief.mean;
    int64_t share = TCTL_ONE - mean[TCTL_COLD] * chill / TCTL_ONE - mean[TCTL_DRAG];
    return tctl_max(share, TCTL_PERMILLE(50));
}

/* A stretch of running, by the roster. */
typedef struct stint {
    tctl_um nominal_um;
    int64_t step_errors; /* What those add to it, times TCTL_ONE. */
    int64_t share;       /* Of its speed, that the loco has as it begins. */
} stint;

static stint begin_stint(const tctl_tracker *tracker, const tctl_forecast *forecast)
{
    return (stint){.share =
                       forecast->fastest ? TCTL_ONE : unhindered_share(tracker, forecast->chill)};
}

static inline void add_leg(const tctl_tracker *tracker, tctl_forecast *forecast, stint *run,
                           int band, tctl_um leg_um)
{
    int upper = TCTL_STEP_ERROR + band - 1;
    int lower = upper - (band > 1);
    const int32_t *mean = tracker->belief.mean;
    run->nominal_um += leg_um;
    run->step_errors += (leg_um >> 1) * (mean[upper] + mean[lower]);
    tctl_um half_um = tctl_unscaled(leg_um * run->share) >> 1;
    forecast->gain[upper] += half_um;
    forecast->gain[lower] += half_um;
}

/* Moves the forecast on by a stint, over which the loco is `chill` on average. */
static inline void cover(const tctl_tracker *tracker, tctl_forecast *forecast, stint run,
                         int64_t chill)
{
    int64_t *gain = forecast->gain;
    tctl_um moved_um = tctl_unscaled(run.nominal_um * free_scale(tracker, forecast) +
                                     run.step_errors + TCTL_ONE / 2);
    if (!forecast->fastest) {
        int64_t share = chill == 0 ? run.share : unhindered_share(tracker, chill);
        gain[TCTL_COLD] -= tctl_unscaled(moved_um * chill);
        gain[TCTL_DRAG] -= moved_um;
        moved_um = tctl_unscaled(moved_um * share);
        run.nominal_um = tctl_unscaled(run.nominal_um * share);
    }
    gain[TCTL_SCALE] += is_unproven(tracker, forecast) ? 0 : run.nominal_um;
    forecast->position_um += moved_um;
    forecast->position_variance += moved_um * TCTL_TRACK_NOISE;
}

/* A change of speed that comes late costs the lag times the change. */
static void pay_for_lag(tctl_forecast *forecast, int64_t speed_change)
{
    int64_t cost = -speed_change * TCTL_ONE / TCTL_SECOND;
    forecast->gain[TCTL_LAG] += tctl_unscaled(forecast->lag_gain[TCTL_LAG] * cost);
    forecast->gain[TCTL_RISE] += tctl_unscaled(forecast->lag_gain[TCTL_RISE] * cost);
    forecast->gain[TCTL_FALL] += tctl_unscaled(forecast->lag_gain[TCTL_FALL] * cost);
    int64_t added = tctl_unscaled(forecast->lag_variance * cost);
    forecast->position_variance += tctl_unscaled((2 * forecast->covariance + added) * cost);
    forecast->covariance += added;
}

/* The mean chill over the distance of a change, most of which is covered at its faster end. */
static int64_t warm_up_changing(tctl_forecast *forecast, int64_t from, int64_t to, tctl_us time_us)
{
    int64_t before = forecast->chill;
    if (before == 0 || forecast->fastest) {
        return 0;
    }
    int64_t mean = tctl_warm_up(&forecast->chill, time_us);
    return mean + (forecast->chill - before) * (to - from) / (6 * (to + from) + 1);
}

static void change_speed(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_us until_us)
{
    const tctl_loco *loco = tracker->loco;
    int64_t target = target_of(forecast->motion, forecast->powered);
    int64_t from = forecast->motion.speed;
    int cause = target > from ? TCTL_RISE : TCTL_FALL;
    int64_t stretch = TCTL_ONE + tracker->belief.mean[cause];
    stretch += forecast->fastest && cause == TCTL_FALL ? tracker->extremes.fall_reserve : 0;
    tctl_us most_us = tctl_min(until_us - forecast->time_us, LONGEST_RUN_US);
    tctl_legs legs = {loco,          target > from ? loco->rise_us : loco->fall_us,
                      stretch,       from,
                      target,        most_us,
                      forecast->band};
    stint run = begin_stint(tracker, forecast);
    while (tctl_has_legs(&legs)) {
        tctl_um leg_um = tctl_take_leg(&legs);
        add_leg(tracker, forecast, &run, legs.band, leg_um);
        while (legs.speed < target && tctl_take_band(&legs, 1, &leg_um)) {
            add_leg(tracker, forecast, &run, legs.band, leg_um);
        }
        while (legs.speed > target && tctl_take_band(&legs, -1, &leg_um)) {
            add_leg(tracker, forecast, &run, legs.band, leg_um);
        }
    }
    tctl_us time_us = most_us - legs.left_us;
    cover(tracker, forecast, run, warm_up_changing(forecast, from, legs.speed, time_us));
    forecast->motion.speed = (tctl_speed)legs.speed;
    forecast->band = (uint8_t)legs.band;
    forecast->time_us += time_us;
    forecast->changed_us = forecast->time_us;
    if (forecast->rough) {
        return;
    }
    int64_t scale = tctl_unscaled(free_scale(tracker, forecast) * run.share);
    pay_for_lag(forecast, tctl_unscaled((legs.speed - from) * scale));
    /* Each bit of the change, times how long after the start it came. */
    int64_t moment_um = tctl_leg_um(legs.speed, legs.speed, time_us) - run.nominal_um;
    forecast->gain[cause] -= moment_um * scale / stretch;
    forecast->lag_gain[cause] += time_us * TCTL_ONE / stretch;
}

static blend steady_blend(const tctl_loco *loco, tctl_motion motion)
{
    if (motion.speed == motion.target && motion.step > 0) {
        return (blend){motion.step, TCTL_ONE};
    }
    int band = tctl_band(loco, motion.speed, false, motion.step);
    int64_t width = loco->speed[band] - loco->speed[band - 1];
    int64_t into = motion.speed - loco->speed[band - 1];
    return (blend){band, into < width ? into * TCTL_ONE / width : TCTL_ONE};
}

static void cruise(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_us time_us)
{
    blend steps = steady_blend(tracker->loco, forecast->motion);
    stint run = begin_stint(tracker, forecast);
    run.nominal_um = tctl_leg_um(forecast->motion.speed, forecast->motion.speed, time_us);
    run.step_errors = run.nominal_um * step_error(tracker, steps);
    int64_t chill = forecast->fastest ? 0 : tctl_warm_up(&forecast->chill, time_us);
    cover(tracker, forecast, run, chill);
    tctl_um whole_um = tctl_unscaled(run.nominal_um * run.share);
    tctl_um upper_um = steps.band > 1 ? tctl_unscaled(whole_um * steps.share) : whole_um;
    forecast->gain[TCTL_STEP_ERROR + steps.band - 1] += upper_um;
    forecast->gain[TCTL_STEP_ERROR + steps.band - 2] += whole_um - upper_um;
}

static bool is_changing(const tctl_forecast *forecast)
{
    return forecast->motion.speed != target_of(forecast->motion, forecast->powered);
}

void tctl_forecast_run(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_us until_us)
{
    if (until_us <= forecast->time_us) {
        return;
    }
    tctl_um from_um = forecast->position_um;
    if (is_changing(forecast)) {
        change_speed(tracker, forecast, until_us);
    }
    if (until_us > forecast->time_us && forecast->motion.speed > 0) {
        cruise(tracker, forecast, tctl_min(until_us - forecast->time_us, LONGEST_RUN_US));
    }
    forecast->time_us = until_us;
    if (forecast->position_um != from_um) {
        tctl_ground_apply(tracker, forecast, from_um);
    }
}

void tctl_forecast_settle(const tctl_tracker *tracker, tctl_forecast *forecast)
{
    if (is_changing(forecast)) {
        tctl_um from_um = forecast->position_um;
        change_speed(tracker, forecast, forecast->time_us + LONGEST_RUN_US);
        tctl_ground_apply(tracker, forecast, from_um);
    }
}

tctl_us tctl_cue_effect_us(tctl_cue command)
{
    return command.at_us + (command.what < TCTL_STEP_COUNT ? TCTL_DECODER_DELAY_US / 2 : 0);
}

static int direction(tctl_motion motion, bool powered)
{
    tctl_speed target = target_of(motion, powered);
    return (target > motion.speed) - (target < motion.speed);
}

/* The lag after a command is `kept` of the lag before, and the rest is the command's own delay. */
static void renew_lag(tctl_forecast *forecast, int64_t kept)
{
    forecast->lag_gain[TCTL_LAG] = tctl_unscaled(forecast->lag_gain[TCTL_LAG] * kept);
    forecast->lag_gain[TCTL_RISE] = tctl_unscaled(forecast->lag_gain[TCTL_RISE] * kept);
    forecast->lag_gain[TCTL_FALL] = tctl_unscaled(forecast->lag_gain[TCTL_FALL] * kept);
    int64_t fresh = TCTL_ONE - kept;
    forecast->covariance = tctl_scaled(forecast->covariance, kept);
    forecast->lag_variance = tctl_scaled(forecast->lag_variance, kept * kept / TCTL_ONE) +
                             tctl_scaled(DELAY_VARIANCE, fresh * fresh / TCTL_ONE);
}

/* When speeding up turns into slowing down or back, the error in speed carries over. */
static int64_t lag_kept_on_turning(const tctl_tracker *tracker, const tctl_forecast *forecast,
                                   bool now_rising)
{
    const tctl_loco *loco = tracker->loco;
    int band = tctl_band(loco, forecast->motion.speed, now_rising, forecast->band);
    int64_t rise_us =
        tctl_unscaled(loco->rise_us[band] * (TCTL_ONE + tracker->belief.mean[TCTL_RISE]));
    int64_t fall_us =
        tctl_unscaled(loco->fall_us[band] * (TCTL_ONE + tracker->belief.mean[TCTL_FALL]));
    int64_t ratio =
        now_rising ? rise_us * TCTL_ONE / (fall_us + 1) : fall_us * TCTL_ONE / (rise_us + 1);
    return -tctl_min(ratio, 6 * TCTL_ONE);
}

/* The forecast's last change of speed is over, but the true one may lag enough not to be. */
static tctl_us unfinished_us(const tctl_tracker *tracker, const tctl_forecast *forecast)
{
    tctl_us steady_us = forecast->time_us - forecast->changed_us;
    if (steady_us > TCTL_SECOND) {
        return 0;
    }
    int64_t variance =
        tctl_belief_project_lag(&tracker->belief, forecast->lag_gain) + forecast->lag_variance;
    return variance > tctl_square(steady_us / 3) ? tctl_root(variance) - steady_us / 3 : 0;
}

/* The spread in the timing of a change that starts from a steady speed. */
static tctl_us half_step_lag_us(const tctl_loco *loco, tctl_motion motion)
{
    tctl_speed slack = tctl_half_step_slack(loco, motion);
    if (slack == 0) {
        return 0;
    }
    int band = motion.step + 1;
    return (int64_t)loco->fall_us[band] * (slack * 2 / 5) /
           (loco->speed[band] - loco->speed[band - 1]);
}

void tctl_forecast_obey(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_cue command)
{
    tctl_forecast_run(tracker, forecast, tctl_cue_effect_us(command));
    if (forecast->fastest && command.doubtful && tctl_cue_slows(forecast->motion, command)) {
        return;
    }
    if (command.what == TCTL_POWER_OFF) {
        forecast->position_variance +=
            tctl_square(tctl_distance_um(forecast->motion.speed, TCTL_DECODER_DELAY_US / 3));
    }
    tctl_motion former = forecast->motion;
    int before = direction(forecast->motion, forecast->powered);
    tctl_cue_apply(tracker->loco, &forecast->motion, &forecast->powered, command.what);
    int after = direction(forecast->motion, forecast->powered);
    if (after == before || after == 0 || forecast->rough) {
        return;
    }
    if (before != 0) {
        renew_lag(forecast, lag_kept_on_turning(tracker, forecast, after > 0));
        return;
    }
    tctl_us carried_us = unfinished_us(tracker, forecast);
    renew_lag(forecast, 0);
    forecast->lag_variance +=
        tctl_square(carried_us) / 2 + tctl_square(half_step_lag_us(tracker->loco, former));
}

void tctl_forecast_replay(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_us until_us)
{
    for (int i = 0; i < tracker->recent_count && tctl_cue_effect_us(tracker->recent[i]) <= until_us;
         i++) {
        tctl_forecast_obey(tracker, forecast, tracker->recent[i]);
    }
}

void tctl_forecast_pin(tctl_forecast *forecast, tctl_um position_um, int64_t variance)
{
    for (int i = 0; i < TCTL_UNKNOWNS; i++) {
        forecast->gain[i] = 0;
    }
    forecast->position_um = position_um;
    forecast->position_variance = variance;
    forecast->covariance = 0;
}

int64_t tctl_forecast_variance(const tctl_tracker *tracker, const tctl_forecast *forecast)
{
    return tctl_belief_project(&tracker->belief, forecast->gain) + forecast->position_variance;
}

tctl_um tctl_forecast_slack(const tctl_tracker *tracker, const tctl_forecast *forecast)
{
    tctl_um spread_um = tctl_root(tctl_forecast_variance(tracker, forecast));
    return tctl_hard_slack(spread_um) + tctl_min(spread_um, BASE_SLACK_UM);
}

tctl_um tctl_forecast_front(const tctl_tracker *tracker, const tctl_forecast *fastest)
{
    return tctl_max(fastest->position_um + tctl_forecast_slack(tracker, fastest),
                    tracker->floor_um);
}

tctl_um tctl_forecast_rear(const tctl_tracker *tracker, const tctl_forecast *likely)
{
    if (tracker->in_doubt) {
        return tracker->floor_um;
    }
    tctl_um slack_um = tctl_forecast_slack(tracker, likely) + tracker->restart_um;
    return tctl_max(likely->position_um - slack_um, tracker->floor_um);
}

tctl_speed tctl_forecast_speed(const tctl_tracker *tracker, const tctl_forecast *forecast)
{
    int64_t scale = free_scale(tracker, forecast) +
                    step_error(tracker, steady_blend(tracker->loco, forecast->motion));
    scale = scale * unhindered_share(tracker, forecast->chill) / TCTL_ONE;
    return (tctl_speed)(forecast->motion.speed * scale / TCTL_ONE);
}
