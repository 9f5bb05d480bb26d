/* What a fix teaches. One that the belief explains refines it. Any other only says where the loco
 * is, so that a stall or a bad report cannot spoil what has been learnt. */
#include "model/learn.h"

#include "model/forecast.h"
#include "model/leg.h"
#include "model/tracker.h"

/* Locos differ from the roster by up to 5% in speed, 2% at each step and 10% in the time to start
 * or brake. One in three starts 15% slow. These are the spreads of that. */
#define SCALE_SPREAD TCTL_PERMILLE(29)
#define STEP_SPREAD TCTL_PERMILLE(12)
#define RAMP_SPREAD TCTL_PERMILLE(58)
#define COLD_LOSS TCTL_PERMILLE(150)
#define COLD_SPREAD TCTL_PERMILLE(70)

#define CONTACT_SPREAD_UM TCTL_MM(3)
#define MOST_STEP_ERROR TCTL_PERMILLE(21)
#define MOST_PIECE_ERROR TCTL_PERMILLE(22)
#define LOWEST_SOUND_SCALE (-TCTL_PERMILLE(65))

/* A fault's loss of speed: its spread when first suspected, and how much it drifts in a metre. The
 * suspicion is dropped once the loss has stayed slight for some way. */
#define DRAG_SPREAD TCTL_PERMILLE(100)
#define DRAG_DRIFT TCTL_PERMILLE(10)
#define LEAST_DRAG TCTL_PERMILLE(35)
#define ACQUITTAL_UM TCTL_MM(1500)

/* How far the bounds follow a better braking figure in each metre, and how long a typical braking
 * has gone on at a fix. */
#define FALL_TRUST TCTL_PERMILLE(3)
#define BRAKING_US TCTL_MS(1200)

/* A fix whose time is vaguer than this teaches nothing. */
#define WIDEST_WINDOW_US TCTL_MS(300)

static void derive_extremes(tctl_tracker *tracker)
{
    const tctl_belief *belief = &tracker->belief;
    tctl_extremes *extremes = &tracker->extremes;
    int64_t ramp_slack[2];
    for (int i = 0; i < 2; i++) {
        int64_t spread = tctl_belief_spread(belief, TCTL_RISE + i);
        ramp_slack[i] = tctl_min(tctl_hard_slack(spread), spread * 3 / 2 + TCTL_PERMILLE(80));
    }
    extremes->shortest_rise =
        (int32_t)tctl_max(TCTL_ONE + belief->mean[TCTL_RISE] - ramp_slack[0], TCTL_PERMILLE(100));
    extremes->longest_fall =
        (int32_t)(TCTL_ONE + belief->mean[TCTL_FALL] + extremes->fall_reserve + ramp_slack[1]);

    int64_t scale = belief->mean[TCTL_SCALE];
    int64_t spread = tctl_belief_spread(belief, TCTL_SCALE);
    extremes->unproven = tracker->likely.chill > TCTL_PERMILLE(150) || spread > TCTL_PERMILLE(15) ||
                         scale < LOWEST_SOUND_SCALE || tctl_belief_has_drag(belief);
    scale -= tctl_min(belief->mean[TCTL_DRAG], 0);
    extremes->unproven_scale = (int32_t)tctl_max(TCTL_PERMILLE(55), scale + 2 * spread);
    int64_t top = extremes->unproven ? extremes->unproven_scale : scale + 3 * spread;
    int64_t step_error = MOST_STEP_ERROR;
    for (int i = TCTL_STEP_ERROR; i < TCTL_UNKNOWNS; i++) {
        step_error = tctl_max(step_error, belief->mean[i]);
    }
    extremes->top_scale =
        (int32_t)((TCTL_ONE + top) * (TCTL_ONE + step_error + MOST_PIECE_ERROR) / TCTL_ONE);
}

void tctl_learn_afresh(tctl_tracker *tracker)
{
    tctl_belief *belief = &tracker->belief;
    tctl_belief_reset(belief, TCTL_CONTACT, 0, CONTACT_SPREAD_UM);
    tctl_belief_reset(belief, TCTL_RISE, 0, RAMP_SPREAD);
    tctl_belief_reset(belief, TCTL_FALL, 0, RAMP_SPREAD);
    tctl_belief_reset(belief, TCTL_SCALE, 0, SCALE_SPREAD);
    tctl_belief_reset(belief, TCTL_COLD, COLD_LOSS / 3, COLD_SPREAD);
    for (int i = TCTL_STEP_ERROR; i < TCTL_UNKNOWNS; i++) {
        tctl_belief_reset(belief, i, 0, STEP_SPREAD);
    }
    derive_extremes(tracker);
}

/* A loco starts either warm or cold, so evidence against the one settles it for the other. */
static void judge_warmth(tctl_tracker *tracker)
{
    tctl_belief *belief = &tracker->belief;
    if (tracker->likely.chill < TCTL_PERMILLE(10)) {
        tracker->likely.chill = 0;
        return;
    }
    int64_t cold = belief->mean[TCTL_COLD];
    int64_t doubt = tctl_belief_spread(belief, TCTL_COLD) * 7 / 2;
    if (tctl_belief_has_drag(belief)) {
        return;
    }
    if (cold + doubt < COLD_LOSS && cold < COLD_LOSS / 3) {
        tctl_belief_observe(belief, TCTL_COLD, 0, 0);
        tctl_belief_reset(belief, TCTL_COLD, 0, 0);
        tracker->likely.chill = 0;
    } else if (!tracker->warmth_known && cold > doubt && cold > COLD_LOSS * 2 / 3) {
        tctl_belief_observe(belief, TCTL_COLD, COLD_LOSS, tctl_square(TCTL_PERMILLE(20)));
        tracker->warmth_known = true;
    }
}

static void judge_drag(tctl_tracker *tracker, tctl_um run_um)
{
    tctl_belief *belief = &tracker->belief;
    if (!tctl_belief_has_drag(belief)) {
        return;
    }
    int64_t drag = belief->mean[TCTL_DRAG];
    tracker->sound_um = drag < LEAST_DRAG ? tracker->sound_um + run_um : 0;
    tctl_belief_widen(belief, TCTL_DRAG, tctl_square(DRAG_DRIFT) * run_um / TCTL_MM(1000));
    if (tracker->sound_um > ACQUITTAL_UM) {
        belief->mean[TCTL_SCALE] -= (int32_t)tctl_min(drag, 0);
        tctl_belief_widen(belief, TCTL_SCALE, tctl_square(drag));
        tctl_belief_reset(belief, TCTL_DRAG, 0, 0);
    }
}

/* Nothing stays known for ever: each of these is a variance per metre run. */
static void age(tctl_belief *belief, tctl_um distance_um)
{
    int64_t metres = tctl_min(distance_um, TCTL_MM(5000)) * TCTL_ONE / TCTL_MM(1000);
    tctl_belief_widen(belief, TCTL_SCALE, tctl_scaled(1000, metres));
    tctl_belief_widen(belief, TCTL_RISE, tctl_scaled(6000, metres));
    tctl_belief_widen(belief, TCTL_FALL, tctl_scaled(6000, metres));
    for (int i = TCTL_STEP_ERROR; i < TCTL_UNKNOWNS; i++) {
        if (tctl_belief_variance(belief, i) < tctl_square(STEP_SPREAD / 2)) {
            tctl_belief_widen(belief, i, tctl_scaled(200, metres));
        }
    }
}

static void keep_sane(tctl_belief *belief)
{
    for (int i = TCTL_RISE; i < TCTL_UNKNOWNS; i++) {
        int64_t most = i < TCTL_STEP_ERROR ? TCTL_PERMILLE(700) : TCTL_PERMILLE(250);
        belief->mean[i] = (int32_t)tctl_clamp(belief->mean[i], -most, most);
    }
}

/* Moves a change of speed `lag_us` back along its own course. */
static void delay_change(const tctl_tracker *tracker, tctl_motion *motion, tctl_us lag_us)
{
    const tctl_loco *loco = tracker->loco;
    if (motion->speed == motion->target) {
        return;
    }
    bool rising = motion->target > motion->speed;
    tctl_speed fastest = (tctl_speed)tctl_max(loco->speed[TCTL_TOP_STEP], motion->speed);
    tctl_speed origin = rising ? 0 : fastest;
    tctl_ramp(loco, rising ? loco->rise_us : loco->fall_us,
              TCTL_ONE + tracker->belief.mean[rising ? TCTL_RISE : TCTL_FALL], &motion->speed,
              lag_us > 0 ? origin : motion->target, tctl_abs(lag_us));
}

static tctl_us reserve_lag_us(const tctl_tracker *tracker)
{
    tctl_motion motion = tracker->likely.motion;
    return motion.target < motion.speed ? BRAKING_US * tracker->extremes.fall_reserve / TCTL_ONE
                                        : 0;
}

/* Through a chain of unfinished changes the envelope drifts ever further above the truth. */
static void narrow_envelope(tctl_tracker *tracker)
{
    const tctl_loco *loco = tracker->loco;
    tctl_motion motion = tracker->likely.motion;
    if (motion.speed == motion.target || tctl_belief_has_drag(&tracker->belief)) {
        return;
    }
    tctl_us lag_us = tctl_hard_slack(tctl_belief_spread(&tracker->belief, TCTL_LAG));
    tctl_ramp(loco, motion.target > motion.speed ? loco->rise_us : loco->fall_us, TCTL_ONE,
              &motion.speed, INT32_MAX / 2,
              lag_us * 5 / 4 + reserve_lag_us(tracker) + 2 * TCTL_DECODER_DELAY_US);
    tctl_envelope envelope = tracker->envelope;
    tctl_envelope_run(tracker, &envelope, tracker->likely.time_us);
    if (motion.speed < envelope.motion.speed) {
        envelope.motion.speed = motion.speed;
        tracker->envelope = envelope;
    }
}

/* A fix, as it bears on the moment that the tracker's forecasts stand at. */
typedef struct sighting {
    tctl_um position_um;
    int64_t variance;
    tctl_um front_um; /* The hard bound, from this fix alone. */
    tctl_um run_um;   /* Expected since the fix before. */
    int side;         /* -1 if a sensor closed, 1 if it opened, or else 0. */
} sighting;

static void refine(tctl_tracker *tracker, const sighting *seen)
{
    tctl_belief *belief = &tracker->belief;
    tctl_forecast *likely = &tracker->likely;
    int64_t contact_um = belief->mean[TCTL_CONTACT];
    int64_t trusted_fall = belief->mean[TCTL_FALL] + tracker->extremes.fall_reserve -
                           FALL_TRUST * seen->run_um / TCTL_MM(1000);
    tctl_belief_catch_up(belief, likely);
    tctl_belief_observe(belief, TCTL_POSITION, seen->position_um - likely->position_um,
                        seen->variance);
    judge_warmth(tracker);
    judge_drag(tracker, seen->run_um);
    keep_sane(belief);
    age(belief, seen->run_um);
    tracker->extremes.fall_reserve = (int32_t)tctl_max(trusted_fall - belief->mean[TCTL_FALL], 0);
    likely->position_um +=
        belief->mean[TCTL_POSITION] + seen->side * (belief->mean[TCTL_CONTACT] - contact_um);
    likely->gain[TCTL_CONTACT] = seen->side * TCTL_ONE;
    if (likely->powered) {
        delay_change(tracker, &likely->motion, belief->mean[TCTL_LAG]);
    }
    derive_extremes(tracker);

    narrow_envelope(tracker);

    tracker->fastest = *likely;
    tracker->fastest.fastest = true;
    delay_change(tracker, &tracker->fastest.motion, reserve_lag_us(tracker));
    if (tracker->extremes.unproven) {
        tctl_forecast_pin(&tracker->fastest, seen->front_um, 0);
    }
}

static void re_anchor(tctl_tracker *tracker, const sighting *seen)
{
    tctl_forecast_pin(&tracker->likely, seen->position_um, seen->variance);
    tracker->likely.gain[TCTL_CONTACT] = seen->side * TCTL_ONE;
    tctl_forecast_pin(&tracker->fastest, seen->front_um, 0);
    derive_extremes(tracker);
}

/* The fixes that led up to a surprise may have misled the belief, or it was too sure anyway. */
static void lose_confidence(tctl_belief *belief, int64_t halves, int64_t most_halves)
{
    for (int i = TCTL_RISE; i <= TCTL_SCALE; i++) {
        int64_t half = (i == TCTL_SCALE ? SCALE_SPREAD : RAMP_SPREAD) / 2;
        if (tctl_belief_spread(belief, i) < half * most_halves) {
            tctl_belief_widen(belief, i, tctl_square(half * halves));
        }
    }
}

void tctl_allow_for_restart(tctl_tracker *tracker, tctl_speed speed, tctl_us from_us)
{
    tctl_travel restart = tctl_model_change(tracker->loco, 0, speed);
    tctl_um lost_um = (tctl_distance_um(speed, restart.time_us) - restart.distance_um) * 5 / 4 + 1;
    if (lost_um > tracker->restart_um) {
        tracker->restart_um = lost_um;
        tracker->restarted_us = from_us + restart.time_us * 5 / 4;
    }
}

/* It has stalled or been slowed; the next fixes tell which. */
static void explain_late(tctl_tracker *tracker)
{
    tctl_belief *belief = &tracker->belief;
    if (!tctl_belief_has_drag(belief)) {
        lose_confidence(belief, 1, 2);
    }
    tctl_belief_reset(belief, TCTL_DRAG, belief->mean[TCTL_DRAG], DRAG_SPREAD);
    tracker->sound_um = 0;
    tctl_motion motion = tracker->likely.motion;
    tctl_allow_for_restart(tracker, (tctl_speed)tctl_max(motion.speed, motion.target),
                           tracker->likely.time_us);
}

/* It has been mended, or is not the loco that the belief describes, or the report was false. */
static void explain_early(tctl_tracker *tracker)
{
    tctl_belief *belief = &tracker->belief;
    if (belief->mean[TCTL_DRAG] > 0) {
        tctl_belief_reset(belief, TCTL_DRAG, 0, DRAG_SPREAD);
        return;
    }
    tracker->early_fixes = (uint8_t)tctl_min(tracker->early_fixes + 1, 3);
    lose_confidence(belief, tracker->early_fixes, 6);
    if (tracker->likely.chill > 0) {
        tctl_belief_widen(belief, TCTL_COLD, tctl_square(COLD_SPREAD / 2));
    }
}

/* Fixes that keep coming a little early add up to a surprise too. */
static void watch_trend(tctl_tracker *tracker, int64_t earliness)
{
    tracker->early_fixes = 0;
    tracker->earliness += (int32_t)((earliness - tracker->earliness) / 4);
    if (tracker->earliness > TCTL_PERMILLE(1200) && !tctl_belief_has_drag(&tracker->belief)) {
        lose_confidence(&tracker->belief, 1, 2);
        tracker->earliness /= 2;
    }
}

static void weigh(tctl_tracker *tracker, const sighting *seen)
{
    /* What was seen is the position less the error in the contact's length. */
    tracker->likely.gain[TCTL_CONTACT] -= seen->side * TCTL_ONE;
    tctl_um error_um = seen->position_um - tracker->likely.position_um;
    tctl_um spread_um =
        tctl_root(tctl_forecast_variance(tracker, &tracker->likely) + seen->variance);
    if (error_um < -spread_um * 7 / 2 - TCTL_MM(2)) {
        explain_late(tracker);
        re_anchor(tracker, seen);
    } else if (error_um > spread_um * 4 + TCTL_MM(2)) {
        explain_early(tracker);
        re_anchor(tracker, seen);
    } else if (spread_um > TCTL_MM(1000)) {
        re_anchor(tracker, seen);
    } else {
        /* A short run agrees with almost any belief. */
        if (seen->run_um > TCTL_MM(100)) {
            watch_trend(tracker, error_um * TCTL_ONE / spread_um);
        }
        if (!tctl_belief_has_drag(&tracker->belief)) {
            tctl_ground_learn(tracker, seen->position_um, error_um, tctl_square(spread_um));
        }
        /* The odder a fix, the more of it is put down to chance, and the less to the loco. */
        tracker->likely.position_variance +=
            tctl_max(tctl_square(error_um) / 4 - tctl_square(spread_um), 0);
        refine(tracker, seen);
    }
}

/* Whether the decoder is known to be doing what the likely forecast says. */
static bool is_on_course(tctl_tracker *tracker)
{
    bool on_course = !tracker->in_doubt && tracker->restart_um == 0;
    if (tracker->likely.time_us >= tracker->restarted_us) {
        tracker->restart_um = 0;
    }
    tctl_motion likely = tracker->likely.motion;
    tctl_motion fastest = tracker->fastest.motion;
    bool agreed = likely.speed == likely.target && fastest.speed == likely.speed &&
                  fastest.target == likely.target;
    for (int i = 0; i < tracker->recent_count; i++) {
        agreed = agreed && !tracker->recent[i].doubtful;
    }
    tracker->in_doubt = tracker->in_doubt && !agreed;
    return on_course;
}

/* A fix from before the tracker's memory is carried forward at the present speed, which the loco
 * may have had for only a moment of that time. What the forecasts say then narrows it. */
static void narrow_old_fix(const tctl_tracker *tracker, tctl_um position_um, sighting *seen)
{
    tctl_um front_um = tctl_forecast_front(tracker, &tracker->fastest);
    if (front_um < position_um || front_um >= seen->front_um) {
        return;
    }
    seen->front_um = front_um;
    seen->position_um =
        tctl_min(seen->position_um, tctl_max(tracker->likely.position_um, position_um));
    seen->variance = tctl_min(
        seen->variance, tctl_square(tctl_min(front_um - position_um, TCTL_MM(100000))) / 12 + 1);
}

static void fix(tctl_tracker *tracker, int side, tctl_um position_um, tctl_um slack_um,
                tctl_us earliest_us, tctl_us latest_us)
{
    tctl_us middle_us = earliest_us + (latest_us - earliest_us) / 2;
    if (middle_us < tracker->likely.time_us && position_um - slack_um <= tracker->floor_um) {
        return; /* Overtaken by a later fix. */
    }
    tctl_us at_us = tctl_max(middle_us, tracker->likely.time_us);
    int64_t top_speed = tctl_max(tctl_tracker_top_speed(tracker, earliest_us),
                                 tctl_tracker_top_speed(tracker, at_us));
    bool sharp = at_us - earliest_us <= WIDEST_WINDOW_US / 2;
    tctl_tracker_run(tracker, at_us);
    if (!sharp) {
        top_speed = tctl_max(top_speed, tctl_top_speed(tracker, tracker->older_peak.target));
    }

    tctl_speed speed = tctl_forecast_speed(tracker, &tracker->likely);
    tctl_um window_um = tctl_distance_um(sharp ? speed : top_speed, latest_us - earliest_us);
    window_um = tctl_min(window_um, TCTL_MM(100000));
    tctl_um longer_um = side * (tctl_um)tracker->belief.mean[TCTL_CONTACT];
    tctl_um unsure_um = side == 0 ? 0 : 2 * tctl_belief_spread(&tracker->belief, TCTL_CONTACT);
    sighting seen = {
        .side = side,
        .position_um = position_um + longer_um + tctl_distance_um(speed, at_us - middle_us),
        .variance = tctl_square(window_um) / 12 + tctl_square(slack_um) / 3 + tctl_square(500),
        .front_um = position_um + slack_um + longer_um + unsure_um +
                    tctl_distance_um(top_speed, at_us - earliest_us),
        .run_um = tctl_abs(tracker->likely.gain[TCTL_DRAG]),
    };
    if (!sharp && middle_us < at_us) {
        narrow_old_fix(tracker, position_um + longer_um, &seen);
    }
    if (is_on_course(tracker) && sharp) {
        weigh(tracker, &seen);
    } else {
        re_anchor(tracker, &seen);
    }
    tracker->floor_um = position_um - slack_um;
    tracker->older_peak = tracker->fastest.motion;
    tracker->older_peak.target =
        (tctl_speed)tctl_max(tracker->older_peak.target, tracker->older_peak.speed);
    tctl_tracker_foresee_stand(tracker);
}

void tctl_tracker_fix(tctl_tracker *tracker, tctl_um position_um, tctl_um slack_um,
                      tctl_us earliest_us, tctl_us latest_us)
{
    fix(tracker, 0, position_um, slack_um, earliest_us, latest_us);
}

void tctl_tracker_fix_edge(tctl_tracker *tracker, bool opens, tctl_um position_um, tctl_um slack_um,
                           tctl_us earliest_us, tctl_us latest_us)
{
    fix(tracker, opens ? 1 : -1, position_um, slack_um, earliest_us, latest_us);
}
