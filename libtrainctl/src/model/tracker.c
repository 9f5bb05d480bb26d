/* What a tracker is told, apart from fixes, and what it answers. */
#include "model/tracker.h"

#include "model/forecast.h"
#include "model/learn.h"

/* No fix and no doubt normally reaches further back than this. */
#define MEMORY_US TCTL_MS(700)
/* Beyond this distance without a fix, the gains could overflow. */
#define LONGEST_RECKONING_UM TCTL_MM(30000)
#define HORIZON_US (3600 * TCTL_SECOND)

void tctl_tracker_init(tctl_tracker *tracker, const tctl_loco *loco, tctl_us now_us,
                       tctl_um position_um, tctl_um slack_um)
{
    *tracker = (tctl_tracker){
        .loco = loco,
        .likely = {.time_us = now_us, .chill = TCTL_ONE, .powered = true},
        .fastest = {.time_us = now_us, .powered = true, .fastest = true},
        .envelope = {.time_us = now_us, .rest_us = now_us, .powered = true},
        .older_us = -TCTL_NEVER,
        .standing_us = now_us,
    };
    tctl_learn_afresh(tracker);
    tctl_tracker_place(tracker, now_us, position_um, slack_um);
}

void tctl_tracker_absorb(tctl_tracker *tracker, int count)
{
    for (int i = 0; i < tracker->recent_count; i++) {
        tctl_cue command = tracker->recent[i];
        if (i >= count) {
            tracker->recent[i - count] = command;
            continue;
        }
        tctl_forecast_obey(tracker, &tracker->likely, command);
        tctl_forecast_obey(tracker, &tracker->fastest, command);
        tctl_envelope_obey(tracker, &tracker->envelope, command);
        tracker->older_us = command.at_us;
        if (tracker->fastest.motion.target > tracker->older_peak.target) {
            tracker->older_peak = tracker->fastest.motion;
        }
    }
    tracker->recent_count = (uint8_t)(tracker->recent_count - count);
}

void tctl_tracker_run(tctl_tracker *tracker, tctl_us until_us)
{
    int due = 0;
    while (due < tracker->recent_count && tctl_cue_effect_us(tracker->recent[due]) <= until_us) {
        due++;
    }
    tctl_tracker_absorb(tracker, due);
    tctl_forecast *likely = &tracker->likely;
    tctl_forecast *fastest = &tracker->fastest;
    tctl_forecast_run(tracker, likely, until_us);
    tctl_forecast_run(tracker, fastest, until_us);
    if (tctl_abs(likely->gain[TCTL_DRAG]) > LONGEST_RECKONING_UM) {
        int64_t variance = tctl_forecast_variance(tracker, likely);
        tctl_forecast_pin(likely, likely->position_um, tctl_min(variance, TCTL_FAR / 64));
        tctl_forecast_pin(fastest, tctl_forecast_front(tracker, fastest), 0);
    }
}

void tctl_tracker_advance(tctl_tracker *tracker, tctl_us now_us)
{
    /* In strides, so that calling often costs nothing. */
    if (now_us - tracker->likely.time_us > MEMORY_US * 3 / 2) {
        tctl_tracker_run(tracker, now_us - MEMORY_US);
    }
}

static void remember(tctl_tracker *tracker, uint8_t what, tctl_us at_us)
{
    if (tracker->recent_count == TCTL_RECENT_COMMANDS) {
        tctl_tracker_absorb(tracker, 1);
    }
    tracker->recent[tracker->recent_count++] = (tctl_cue){at_us, what, false};
    tctl_tracker_foresee_stand(tracker);
}

void tctl_tracker_command(tctl_tracker *tracker, uint8_t step, tctl_us at_us)
{
    tracker->step = step < TCTL_TOP_STEP ? step : TCTL_TOP_STEP;
    remember(tracker, tracker->step, at_us);
    if (tracker->restart_um > 0 && at_us < tracker->restarted_us) {
        tctl_allow_for_restart(tracker, tracker->loco->speed[tracker->step], at_us);
    }
}

void tctl_tracker_power(tctl_tracker *tracker, bool on, tctl_us at_us)
{
    remember(tracker, on ? TCTL_POWER_ON : TCTL_POWER_OFF, at_us);
}

static void halt(tctl_tracker *tracker)
{
    tctl_motion rest = {0};
    tracker->likely.motion = rest;
    tracker->fastest.motion = rest;
    tracker->envelope.motion = rest;
    tracker->older_peak = rest;
    tracker->step = 0;
    tctl_tracker_foresee_stand(tracker);
}

void tctl_tracker_reverse(tctl_tracker *tracker, tctl_us now_us)
{
    tctl_tracker_absorb(tracker, tracker->recent_count);
    tctl_tracker_run(tracker, now_us);
    tctl_envelope_run(tracker, &tracker->envelope, now_us);
    tctl_um front_um = tctl_tracker_front(tracker, now_us);
    tctl_forecast *likely = &tracker->likely;
    if (tracker->in_doubt || tracker->restart_um > 0) {
        likely->position_variance += tctl_square((front_um - tracker->floor_um) / 4);
    }
    likely->position_um = -tctl_min(likely->position_um, tracker->dead_end_um);
    likely->covariance = -likely->covariance;
    for (int i = 0; i < TCTL_UNKNOWNS; i++) {
        likely->gain[i] = -likely->gain[i];
    }
    tctl_forecast_pin(&tracker->fastest, -tracker->floor_um, 0);
    tracker->floor_um = -front_um;
    tracker->dead_end_um = TCTL_FAR;
    tctl_belief_negate(&tracker->belief, TCTL_ORIGIN);
    tracker->ground_count = 0;
    tracker->older_us = -TCTL_NEVER;
    tracker->in_doubt = false;
    tracker->restart_um = 0;
    halt(tracker);
}

/* Those commands are no longer on record: assume the fastest of them held throughout. */
static void doubt_older(tctl_tracker *tracker, tctl_us since_us)
{
    tctl_motion peak = tracker->older_peak;
    peak.target = (tctl_speed)tctl_max(peak.target, tracker->envelope.motion.speed);
    peak.speed = peak.target;
    tracker->fastest.position_um += tctl_distance_um(
        tctl_top_speed(tracker, peak.speed), tctl_max(tracker->fastest.time_us - since_us, 0));
    tracker->fastest.motion = peak;
    tracker->fastest.powered = true;
    tracker->envelope.motion = peak;
    tracker->envelope.powered = true;
    tracker->older_us = -TCTL_NEVER;
    tracker->in_doubt = true;
}

void tctl_tracker_doubt(tctl_tracker *tracker, tctl_us since_us)
{
    for (int i = 0; i < tracker->recent_count; i++) {
        if (tracker->recent[i].at_us >= since_us) {
            tracker->recent[i].doubtful = true;
            tracker->in_doubt = true;
        }
    }
    if (tracker->older_us >= since_us) {
        doubt_older(tracker, since_us);
    }
    tctl_tracker_foresee_stand(tracker);
}

void tctl_tracker_place(tctl_tracker *tracker, tctl_us now_us, tctl_um position_um,
                        tctl_um slack_um)
{
    tctl_tracker_run(tracker, now_us);
    tctl_forecast_pin(&tracker->likely, position_um, tctl_square(slack_um) / 3);
    tctl_forecast_pin(&tracker->fastest, position_um + slack_um, 0);
    tracker->floor_um = position_um - slack_um;
    tracker->ground_count = 0;
    tracker->dead_end_um = TCTL_FAR;
}

void tctl_tracker_set_origin(tctl_tracker *tracker, tctl_us now_us)
{
    tctl_tracker_run(tracker, now_us);
    tctl_forecast_pin(&tracker->fastest, tctl_forecast_front(tracker, &tracker->fastest), 0);
    tctl_belief_catch_up(&tracker->belief, &tracker->likely);
    tctl_belief_twin(&tracker->belief, TCTL_ORIGIN, TCTL_POSITION);
}

tctl_um tctl_tracker_origin_error(const tctl_tracker *tracker)
{
    return tracker->belief.mean[TCTL_ORIGIN];
}

void tctl_tracker_set_floor(tctl_tracker *tracker, tctl_um floor_um)
{
    tracker->floor_um = floor_um;
}

void tctl_tracker_widen(tctl_tracker *tracker, tctl_um extra_um)
{
    tracker->fastest.position_um += extra_um;
}

void tctl_tracker_dead_end(tctl_tracker *tracker, tctl_um position_um)
{
    tracker->dead_end_um = position_um;
}

uint8_t tctl_tracker_step(const tctl_tracker *tracker)
{
    return tracker->step;
}

typedef enum bound { ESTIMATE, FRONT, REAR } bound;

static tctl_forecast forecast_at(const tctl_tracker *tracker, bound which, tctl_us at_us)
{
    tctl_forecast forecast = which == FRONT ? tracker->fastest : tracker->likely;
    forecast.rough = which == ESTIMATE;
    tctl_forecast_replay(tracker, &forecast, at_us);
    tctl_forecast_run(tracker, &forecast, at_us);
    return forecast;
}

static tctl_um bound_at(const tctl_tracker *tracker, bound which, tctl_us at_us)
{
    tctl_forecast forecast = forecast_at(tracker, which, at_us);
    tctl_um position_um = tctl_max(forecast.position_um, tracker->floor_um);
    if (which == FRONT) {
        position_um = tctl_forecast_front(tracker, &forecast);
    } else if (which == REAR) {
        position_um = tctl_forecast_rear(tracker, &forecast);
    }
    return tctl_min(position_um, tracker->dead_end_um);
}

tctl_um tctl_tracker_position(const tctl_tracker *tracker, tctl_us at_us)
{
    return bound_at(tracker, ESTIMATE, at_us);
}

tctl_um tctl_tracker_front(const tctl_tracker *tracker, tctl_us at_us)
{
    return bound_at(tracker, FRONT, at_us);
}

tctl_um tctl_tracker_rear(const tctl_tracker *tracker, tctl_us at_us)
{
    return bound_at(tracker, REAR, at_us);
}

tctl_um tctl_tracker_floor(const tctl_tracker *tracker)
{
    return tracker->floor_um;
}

tctl_speed tctl_tracker_speed(const tctl_tracker *tracker, tctl_us at_us)
{
    tctl_forecast forecast = forecast_at(tracker, ESTIMATE, at_us);
    return tctl_forecast_speed(tracker, &forecast);
}

tctl_speed tctl_tracker_top_speed(const tctl_tracker *tracker, tctl_us at_us)
{
    tctl_envelope envelope = tctl_envelope_replay(tracker, at_us);
    tctl_envelope_run(tracker, &envelope, at_us);
    return tctl_top_speed(tracker, envelope.motion.speed);
}

tctl_um tctl_tracker_reach(const tctl_tracker *tracker, tctl_us at_us, tctl_us delay_us)
{
    tctl_forecast forecast = tracker->fastest;
    tctl_forecast_replay(tracker, &forecast, TCTL_NEVER);
    if (forecast.motion.step != 0) {
        tctl_forecast_obey(tracker, &forecast, (tctl_cue){.at_us = at_us + delay_us});
    }
    tctl_forecast_settle(tracker, &forecast);
    return tctl_min(tctl_forecast_front(tracker, &forecast), tracker->dead_end_um);
}

void tctl_tracker_foresee_stand(tctl_tracker *tracker)
{
    tctl_envelope envelope = tctl_envelope_replay(tracker, TCTL_NEVER);
    tracker->standing_us = TCTL_NEVER;
    if (!envelope.powered || envelope.motion.target == 0) {
        tctl_envelope_run(tracker, &envelope, TCTL_NEVER);
        tracker->standing_us = envelope.rest_us;
    }
}

/* Brackets the moment at which a bound gets to `position_um`. */
static tctl_search passage(const tctl_tracker *tracker, bound which, tctl_um position_um)
{
    tctl_us start_us = tracker->likely.time_us;
    tctl_search search = {.early_us = start_us, .late_us = start_us, .tolerance = 100};
    search.late = bound_at(tracker, which, start_us) - position_um + 1;
    tctl_us end_us = tctl_min(tctl_tracker_standing_us(tracker), start_us + HORIZON_US);
    for (tctl_us span_us = 2 * TCTL_SECOND; search.late <= 0; span_us *= 3) {
        if (search.late_us >= end_us) {
            return (tctl_search){.early_us = TCTL_NEVER, .late_us = TCTL_NEVER};
        }
        search.early_us = search.late_us;
        search.early = search.late;
        search.late_us = tctl_min(start_us + span_us, end_us);
        search.late = bound_at(tracker, which, search.late_us) - position_um + 1;
    }
    tctl_us at_us = 0;
    while (tctl_search_next(&search, &at_us)) {
        tctl_search_tell(&search, at_us, bound_at(tracker, which, at_us) - position_um + 1);
    }
    return search;
}

tctl_us tctl_tracker_time_at(const tctl_tracker *tracker, tctl_um position_um)
{
    return passage(tracker, ESTIMATE, position_um).early_us;
}

tctl_us tctl_tracker_earliest_at(const tctl_tracker *tracker, tctl_um position_um)
{
    return passage(tracker, FRONT, position_um).early_us;
}

tctl_us tctl_tracker_latest_at(const tctl_tracker *tracker, tctl_um position_um)
{
    /* The search ends a little short, so it aims a little beyond. */
    return passage(tracker, REAR, position_um + 300).early_us;
}
