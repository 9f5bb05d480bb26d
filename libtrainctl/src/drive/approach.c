#include "drive/approach.h"

#include "model/leg.h"

/* Waiting for a report, a loco creeps at a step from which it stops within this distance. */
#define CREEP_STOP_UM TCTL_MM(40)
/* The spread that braking out of sight of any sensor may add to an exact stop. */
#define BRAKING_ERROR_UM TCTL_MM(6)
/* Marks this close together belong to one sensor, and the second adds little to the first. */
#define SAME_SENSOR_UM TCTL_MM(60)

/* The highest step from which a stop, chosen `delay_us` late, fits in `room_um`; or else the lowest
 * that moves the loco. */
static uint8_t creep_step(const tctl_loco *loco, tctl_um room_um, tctl_us delay_us)
{
    uint8_t step = 1;
    for (; step < TCTL_TOP_STEP; step++) {
        tctl_speed next = loco->speed_from_above[step + 1];
        tctl_um needs_um =
            tctl_model_stop(loco, next).distance_um + tctl_distance_um(next, delay_us);
        if (loco->speed[step] > 0 && needs_um > room_um) {
            break;
        }
    }
    return step;
}

/* The last sensor that should yet report before the target, or TCTL_FAR. */
static tctl_um awaited_mark(const tctl_outlook *outlook, tctl_um target_um)
{
    const tctl_wish *wish = outlook->wish;
    const tctl_tracker *tracker = outlook->tracker;
    tctl_um last_um = -TCTL_FAR;
    for (int i = 0; i < wish->mark_count; i++) {
        tctl_um mark_um = wish->marks_um[i];
        bool first = mark_um - tracker->floor_um > SAME_SENSOR_UM;
        for (int k = 0; k < wish->mark_count; k++) {
            tctl_um gap_um = mark_um - wish->marks_um[k];
            first = first && (gap_um <= 0 || gap_um > SAME_SENSOR_UM);
        }
        if (first && mark_um < target_um) {
            last_um = tctl_max(last_um, mark_um);
        }
    }
    const tctl_forecast *likely = &outlook->likely;
    tctl_um reported_um =
        likely->position_um - tctl_distance_um(likely->motion.speed, wish->report_delay_us);
    bool missed =
        reported_um > last_um &&
        reported_um - 5 * tctl_root(tctl_forecast_variance(tracker, likely)) / 2 > last_um;
    return missed ? TCTL_FAR : last_um;
}

/* The longest braking that can be trusted with no report to correct it. */
static tctl_um trusted_braking_um(const tctl_tracker *tracker, tctl_um blind_um)
{
    int64_t spread = tctl_belief_spread(&tracker->belief, TCTL_FALL);
    return tctl_max(BRAKING_ERROR_UM * TCTL_ONE / (spread + 1), blind_um / 4);
}

/* While a report is to come, aim short: falling short can be made up for, overshooting cannot. And
 * while it has not come, the loco is more likely short of the estimate than the sensor silent. */
static tctl_approach exact_approach(const tctl_outlook *outlook, tctl_um target_um)
{
    const tctl_tracker *tracker = outlook->tracker;
    const tctl_loco *loco = tracker->loco;
    tctl_um mark_um = awaited_mark(outlook, target_um);
    tctl_um blind_um = target_um - (mark_um == TCTL_FAR ? outlook->likely.position_um : mark_um);
    tctl_um braking_um = trusted_braking_um(tracker, blind_um);
    tctl_aim there = {.target_um = target_um};
    tctl_approach approach = {there, there, 0, TCTL_TOP_STEP};
    bool mark_ahead = mark_um != TCTL_FAR && outlook->likely.position_um < mark_um;
    if (!mark_ahead && braking_um < blind_um) {
        approach.top_step = creep_step(loco, braking_um, 0);
    }
    if (mark_um == TCTL_FAR) {
        return approach;
    }
    /* Just past the sensor the creeping is slow, so a small overshoot is the lesser evil. */
    approach.brake = (tctl_aim){target_um + (blind_um < CREEP_STOP_UM ? TCTL_MM(12) : TCTL_MM(4)),
                                -22, TCTL_MM(200)};
    if (mark_ahead && braking_um < blind_um * 3 / 4) {
        /* Slow down before the last sensor, so that it can tell how that went. */
        approach.brake = (tctl_aim){.target_um = mark_um + braking_um};
        approach.end = (tctl_aim){target_um, -22, blind_um / 4};
        approach.creep_step = creep_step(loco, braking_um, 0);
    } else {
        approach.end = (tctl_aim){target_um, 15, TCTL_MM(20)};
        approach.creep_step =
            creep_step(loco, tctl_min(blind_um, CREEP_STOP_UM), outlook->wish->report_delay_us);
    }
    return approach;
}

/* Brake so that the sensor is very likely passed without creeping. */
static tctl_approach touch_approach(const tctl_outlook *outlook)
{
    const tctl_wish *wish = outlook->wish;
    const tctl_tracker *tracker = outlook->tracker;
    if (wish->touched) {
        tctl_aim behind = {.target_um = tracker->floor_um - TCTL_MM(1000)};
        return (tctl_approach){.brake = behind, .end = behind};
    }
    tctl_um target_um = tctl_min(wish->target_um, wish->buffer_um);
    tctl_um unsure_um = tracker->restart_um + (tracker->in_doubt ? TCTL_MM(300) : 0);
    return (tctl_approach){
        .brake = {target_um + TCTL_MM(3), 15, TCTL_MM(30)},
        .end = {target_um + TCTL_MM(9) + unsure_um, 50, TCTL_FAR},
        .top_step = TCTL_TOP_STEP,
        .creep_step = creep_step(tracker->loco, CREEP_STOP_UM + unsure_um / 4, 0),
    };
}

tctl_approach tctl_approach_plan(const tctl_outlook *outlook)
{
    const tctl_wish *wish = outlook->wish;
    if (wish->stop == TCTL_STOP_TOUCH) {
        return touch_approach(outlook);
    }
    if (wish->stop == TCTL_STOP_EXACT) {
        return exact_approach(outlook, tctl_min(wish->target_um, wish->buffer_um));
    }
    return (tctl_approach){.brake.target_um = wish->buffer_um,
                           .end.target_um = wish->buffer_um,
                           .top_step = TCTL_TOP_STEP};
}

tctl_um tctl_throttle_margin(const tctl_tracker *tracker, tctl_um distance_um)
{
    const tctl_belief *belief = &tracker->belief;
    distance_um = tctl_clamp(distance_um, 0, TCTL_MM(30000));
    /* Part of the way is braking. No single step is known as well as the mix of them. */
    int64_t chill = tracker->likely.chill;
    int64_t gain[TCTL_UNKNOWNS] = {
        [TCTL_FALL] = tctl_min(distance_um, TCTL_MM(900)),
        [TCTL_SCALE] = distance_um,
        [TCTL_COLD] = -distance_um * chill / TCTL_ONE,
        [TCTL_DRAG] = -distance_um,
    };
    int64_t variance = tctl_belief_project(belief, gain) + distance_um * TCTL_TRACK_NOISE +
                       tctl_square(tctl_min(TCTL_MM(5) + distance_um / 100, TCTL_MM(12)));
    /* The front assumes a warm, sound loco, and so runs ahead of a slow one. */
    int64_t ahead = belief->mean[TCTL_COLD] * chill / TCTL_ONE + belief->mean[TCTL_DRAG];
    if (tracker->extremes.unproven) {
        ahead += tracker->extremes.unproven_scale - belief->mean[TCTL_SCALE];
    }
    ahead = tctl_clamp(ahead, 0, TCTL_PERMILLE(800));
    tctl_um reserve_um =
        (gain[TCTL_FALL] + TCTL_MM(300)) * tracker->extremes.fall_reserve / TCTL_ONE;
    return TCTL_MM(15) + reserve_um + 8 * tctl_root(variance) +
           distance_um * ahead / (TCTL_ONE - ahead);
}

tctl_pace tctl_throttle_pace(const tctl_tracker *tracker, uint8_t top_step)
{
    const tctl_loco *loco = tracker->loco;
    const int32_t *mean = tracker->belief.mean;
    tctl_speed speed = tctl_model_steady(loco, top_step).speed;
    if (speed == 0) {
        return (tctl_pace){.speed = 1};
    }
    int64_t scale = TCTL_ONE + mean[TCTL_SCALE] - mean[TCTL_DRAG] -
                    mean[TCTL_COLD] * (int64_t)tracker->likely.chill / TCTL_ONE;
    scale = tctl_max(scale, TCTL_PERMILLE(50));
    tctl_speed moving = 0;
    tctl_travel start =
        tctl_ramp(loco, loco->rise_us, TCTL_ONE + mean[TCTL_RISE], &moving, speed, TCTL_NEVER);
    tctl_travel stop =
        tctl_ramp(loco, loco->fall_us, TCTL_ONE + mean[TCTL_FALL], &moving, 0, TCTL_NEVER);
    return (tctl_pace){
        .speed = (tctl_speed)tctl_max(speed * scale / TCTL_ONE, 1),
        .start_us = start.time_us - start.distance_um * TCTL_SECOND / speed,
        .stop_us = stop.time_us - stop.distance_um * TCTL_SECOND / speed,
        .stop_um = stop.distance_um * scale / TCTL_ONE,
    };
}
