#include "model/forecast.h"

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

static int64_t free_scale(const tctl_tracker *tracker, const tctl_forecast *forecast, blend steps)
{
    const int32_t *mean = tracker->belief.mean;
    const int32_t *error = &mean[TCTL_STEP_ERROR + steps.band - 1];
    int64_t below = steps.band > 1 ? error[-1] : error[0];
    int64_t scale = TCTL_ONE + below + (error[0] - below) * steps.share / TCTL_ONE;
    bool unproven = forecast->fastest && tracker->extremes.unproven;
    return scale + (unproven ? tracker->extremes.unproven_scale : mean[TCTL_SCALE]);
}

static int64_t unhindered_share(const tctl_tracker *tracker, int64_t chill)
{
    const int32_t *mean = tracker->belief.mean;
    int64_t share = TCTL_ONE - mean[TCTL_COLD] * chill / TCTL_ONE - mean[TCTL_DRAG];
    return tctl_max(share, TCTL_PERMILLE(50));
}

/* Covers what the roster takes for `nominal_um`, and returns the ratio of the truth to that. */
static int64_t cover(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_um nominal_um,
                     tctl_us time_us, blend steps)
{
    int64_t *gain = forecast->gain;
    int64_t scale = free_scale(tracker, forecast, steps);
    tctl_um moved_um = nominal_um * scale / TCTL_ONE;
    if (!forecast->fastest) {
        int64_t chill = tctl_warm_up(&forecast->chill, time_us);
        int64_t share = unhindered_share(tracker, chill);
        gain[TCTL_COLD] -= moved_um * chill / TCTL_ONE;
        gain[TCTL_DRAG] -= moved_um;
        moved_um = moved_um * share / TCTL_ONE;
        nominal_um = nominal_um * share / TCTL_ONE;
        scale = scale * share / TCTL_ONE;
    }
    if (!forecast->fastest || !tracker->extremes.unproven) {
        gain[TCTL_SCALE] += nominal_um;
    }
    tctl_um upper_um = steps.band > 1 ? nominal_um * steps.share / TCTL_ONE : nominal_um;
    gain[TCTL_STEP_ERROR + steps.band - 1] += upper_um;
    gain[TCTL_STEP_ERROR + steps.band - 2] += nominal_um - upper_um;
    forecast->position_um += moved_um;
    forecast->position_variance += moved_um * TCTL_TRACK_NOISE;
    return scale;
}

/* A change of speed that comes late costs the lag times the change. */
static void pay_for_lag(tctl_forecast *forecast, int64_t speed_change)
{
    int64_t cost = -speed_change * TCTL_ONE / TCTL_SECOND;
    for (int i = TCTL_LAG; i < TCTL_LAG_CAUSES; i++) {
        forecast->gain[i] += forecast->lag_gain[i] * cost / TCTL_ONE;
    }
    int64_t added = forecast->lag_variance * cost / TCTL_ONE;
    forecast->position_variance += (2 * forecast->covariance + added) * cost / TCTL_ONE;
    forecast->covariance += added;
}

static void change_speed(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_us until_us)
{
    const tctl_loco *loco = tracker->loco;
    tctl_speed target = target_of(forecast->motion, forecast->powered);
    tctl_speed speed = forecast->motion.speed;
    if (speed == target) {
        return;
    }
    int cause = target > speed ? TCTL_RISE : TCTL_FALL;
    const int32_t *band_us = target > speed ? loco->rise_us : loco->fall_us;
    int64_t stretch = TCTL_ONE + tracker->belief.mean[cause];
    stretch += forecast->fastest && cause == TCTL_FALL ? tracker->extremes.fall_reserve : 0;
    tctl_us start_us = forecast->time_us;
    int64_t change = 0;
    int64_t moment_um = 0; /* Each bit of the change, times how long after the start it came. */
    int band = forecast->motion.step;
    while (speed != target && forecast->time_us < until_us) {
        tctl_leg leg = tctl_next_leg(loco, band_us, stretch, speed, target, band,
                                     until_us - forecast->time_us);
        band = leg.band;
        int64_t scale = cover(tracker, forecast, tctl_leg_um(speed, leg), leg.time_us,
                              (blend){band, TCTL_ONE / 2});
        int64_t part = (leg.end - speed) * scale / TCTL_ONE;
        change += part;
        moment_um += part * (forecast->time_us - start_us + leg.time_us / 2) / TCTL_SECOND;
        forecast->time_us += leg.time_us;
        speed = leg.end;
    }
    forecast->motion.speed = speed;
    forecast->changed_us = forecast->time_us;
    pay_for_lag(forecast, change);
    forecast->gain[cause] -= moment_um * TCTL_ONE / stretch;
    forecast->lag_gain[cause] += (forecast->time_us - start_us) * TCTL_ONE / stretch;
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

void tctl_forecast_run(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_us until_us)
{
    if (until_us <= forecast->time_us) {
        return;
    }
    tctl_um from_um = forecast->position_um;
    change_speed(tracker, forecast, until_us);
    tctl_us steady_us = tctl_min(until_us - forecast->time_us, LONGEST_RUN_US);
    if (steady_us > 0 && forecast->motion.speed > 0) {
        cover(tracker, forecast, forecast->motion.speed * steady_us / TCTL_SECOND, steady_us,
              steady_blend(tracker->loco, forecast->motion));
    }
    forecast->time_us = until_us;
    tctl_ground_apply(tracker, forecast, from_um);
}

void tctl_forecast_settle(const tctl_tracker *tracker, tctl_forecast *forecast)
{
    tctl_um from_um = forecast->position_um;
    change_speed(tracker, forecast, TCTL_NEVER);
    tctl_ground_apply(tracker, forecast, from_um);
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
    for (int i = TCTL_LAG; i < TCTL_LAG_CAUSES; i++) {
        forecast->lag_gain[i] = forecast->lag_gain[i] * kept / TCTL_ONE;
    }
    int64_t fresh = TCTL_ONE - kept;
    forecast->covariance = tctl_scaled(forecast->covariance, kept);
    forecast->lag_variance = tctl_scaled(forecast->lag_variance, kept * kept / TCTL_ONE) +
                             tctl_scaled(DELAY_VARIANCE, fresh * fresh / TCTL_ONE);
}

/* When speeding up turns into slowing down or back, the error in speed carries over. */
static int64_t lag_kept_on_turning(const tctl_tracker *tracker, tctl_speed speed, bool now_rising)
{
    const tctl_loco *loco = tracker->loco;
    int band = tctl_band(loco, speed, now_rising, TCTL_TOP_STEP / 2);
    int64_t rise_us = loco->rise_us[band] * (TCTL_ONE + tracker->belief.mean[TCTL_RISE]) / TCTL_ONE;
    int64_t fall_us = loco->fall_us[band] * (TCTL_ONE + tracker->belief.mean[TCTL_FALL]) / TCTL_ONE;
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
    int64_t gain[TCTL_UNKNOWNS] = {0};
    for (int i = TCTL_LAG; i < TCTL_LAG_CAUSES; i++) {
        gain[i] = forecast->lag_gain[i];
    }
    int64_t variance = tctl_belief_project(&tracker->belief, gain) + forecast->lag_variance;
    return tctl_max(tctl_root(variance) - steady_us / 3, 0);
}

/* A step's speed from above lies in the band of the next step. The two steps' errors differ, so
 * its true place in that band is off by up to this much of the roster's speed. */
static tctl_speed half_step_slack(const tctl_loco *loco, tctl_motion motion)
{
    tctl_speed low = loco->speed[motion.step];
    tctl_speed high = loco->speed[motion.step + (motion.step < TCTL_TOP_STEP)];
    if (motion.target <= low || motion.target >= high) {
        return 0;
    }
    int64_t slack = (int64_t)high * (motion.target - low) / (high - low) / 25;
    return (tctl_speed)tctl_min(slack, high - motion.target);
}

/* The spread in the timing of a change that starts from a steady speed. */
static tctl_us half_step_lag_us(const tctl_loco *loco, tctl_motion motion)
{
    tctl_speed slack = half_step_slack(loco, motion);
    return slack == 0
               ? 0
               : tctl_model_change(loco, motion.target + slack * 2 / 5, motion.target).time_us;
}

static bool slows(tctl_motion motion, tctl_cue command)
{
    return command.what == TCTL_POWER_OFF || command.what < motion.step;
}

static void apply(const tctl_loco *loco, tctl_motion *motion, bool *powered, uint8_t what)
{
    if (what < TCTL_STEP_COUNT) {
        *motion = tctl_model_command(loco, *motion, what);
    } else {
        *powered = what == TCTL_POWER_ON;
        motion->speed = *powered ? motion->speed : 0;
    }
}

void tctl_forecast_obey(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_cue command)
{
    tctl_forecast_run(tracker, forecast, tctl_cue_effect_us(command));
    if (forecast->fastest && command.doubtful && slows(forecast->motion, command)) {
        return;
    }
    if (command.what == TCTL_POWER_OFF) {
        forecast->position_variance +=
            tctl_square(tctl_distance_um(forecast->motion.speed, TCTL_DECODER_DELAY_US / 3));
    }
    tctl_motion former = forecast->motion;
    int before = direction(forecast->motion, forecast->powered);
    apply(tracker->loco, &forecast->motion, &forecast->powered, command.what);
    int after = direction(forecast->motion, forecast->powered);
    if (after == before || after == 0) {
        return;
    }
    if (before != 0) {
        renew_lag(forecast, lag_kept_on_turning(tracker, forecast->motion.speed, after > 0));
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
    int64_t scale = free_scale(tracker, forecast, steady_blend(tracker->loco, forecast->motion));
    scale = scale * unhindered_share(tracker, forecast->chill) / TCTL_ONE;
    return (tctl_speed)(forecast->motion.speed * scale / TCTL_ONE);
}

static void chase(const tctl_tracker *tracker, tctl_envelope *envelope, tctl_speed target,
                  tctl_us until_us)
{
    const tctl_loco *loco = tracker->loco;
    tctl_speed *speed = &envelope->motion.speed;
    target = envelope->powered ? target : 0;
    tctl_us time_us = until_us - envelope->time_us;
    if (target > *speed) {
        tctl_ramp(loco, loco->rise_us, tracker->extremes.shortest_rise, speed, target, time_us);
    } else if (target < *speed) {
        tctl_travel fall =
            tctl_ramp(loco, loco->fall_us, tracker->extremes.longest_fall, speed, target, time_us);
        envelope->rest_us = envelope->time_us + fall.time_us;
    }
    envelope->time_us = tctl_max(envelope->time_us, until_us);
}

void tctl_envelope_run(const tctl_tracker *tracker, tctl_envelope *envelope, tctl_us until_us)
{
    if (envelope->time_us < envelope->earlier_until_us) {
        chase(tracker, envelope,
              (tctl_speed)tctl_max(envelope->earlier_target, envelope->motion.target),
              tctl_min(until_us, envelope->earlier_until_us));
    }
    chase(tracker, envelope, envelope->motion.target, until_us);
}

void tctl_envelope_obey(const tctl_tracker *tracker, tctl_envelope *envelope, tctl_cue command)
{
    if (command.doubtful && slows(envelope->motion, command)) {
        return;
    }
    tctl_us heard_us = command.at_us + TCTL_DECODER_DELAY_US;
    tctl_envelope_run(tracker, envelope, command.what == TCTL_POWER_OFF ? heard_us : command.at_us);
    if (envelope->motion.speed > 0) {
        envelope->rest_us = envelope->time_us;
    }
    bool lowers = command.what < envelope->motion.step;
    if (lowers) {
        bool lingers = envelope->time_us < envelope->earlier_until_us;
        envelope->earlier_target =
            (tctl_speed)tctl_max(envelope->motion.target, lingers ? envelope->earlier_target : 0);
        envelope->earlier_until_us = heard_us;
    }
    apply(tracker->loco, &envelope->motion, &envelope->powered, command.what);
    envelope->motion.target += lowers ? half_step_slack(tracker->loco, envelope->motion) : 0;
}

tctl_envelope tctl_envelope_replay(const tctl_tracker *tracker, tctl_us until_us)
{
    tctl_envelope envelope = tracker->envelope;
    for (int i = 0; i < tracker->recent_count && tracker->recent[i].at_us <= until_us; i++) {
        tctl_envelope_obey(tracker, &envelope, tracker->recent[i]);
    }
    return envelope;
}
