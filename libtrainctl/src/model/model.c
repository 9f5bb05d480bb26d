#include "model/leg.h"

#define YEAR_US (TCTL_SECOND * 3600 * 24 * 366)

static uint8_t valid_step(uint8_t step)
{
    return step < TCTL_TOP_STEP ? step : TCTL_TOP_STEP;
}

tctl_travel tctl_ramp(const tctl_loco *loco, const int32_t *band_us, int64_t stretch,
                      tctl_speed *speed, tctl_speed target, tctl_us most_us)
{
    tctl_legs legs = {loco, band_us, stretch, *speed, target, most_us, TCTL_TOP_STEP / 2};
    tctl_um distance_um = 0;
    while (tctl_has_legs(&legs)) {
        distance_um += tctl_take_leg(&legs);
        tctl_um leg_um = 0;
        while (legs.speed < target && tctl_take_band(&legs, 1, &leg_um)) {
            distance_um += leg_um;
        }
        while (legs.speed > target && tctl_take_band(&legs, -1, &leg_um)) {
            distance_um += leg_um;
        }
    }
    *speed = (tctl_speed)legs.speed;
    return (tctl_travel){distance_um, most_us - legs.left_us};
}

static tctl_travel change_speed(const tctl_loco *loco, tctl_speed *speed, tctl_speed target,
                                tctl_us most_us)
{
    const int32_t *band_us = target > *speed ? loco->rise_us : loco->fall_us;
    return tctl_ramp(loco, band_us, TCTL_ONE, speed, target, most_us);
}

tctl_motion tctl_model_steady(const tctl_loco *loco, uint8_t step)
{
    step = valid_step(step);
    return (tctl_motion){loco->speed[step], loco->speed[step], step};
}

tctl_motion tctl_model_command(const tctl_loco *loco, tctl_motion motion, uint8_t step)
{
    tctl_take_step(loco, &motion, valid_step(step));
    return motion;
}

tctl_um tctl_model_run(const tctl_loco *loco, tctl_motion *motion, tctl_us time_us)
{
    time_us = tctl_clamp(time_us, 0, YEAR_US);
    tctl_travel change = change_speed(loco, &motion->speed, motion->target, time_us);
    return change.distance_um + tctl_distance_um(motion->speed, time_us - change.time_us);
}

tctl_travel tctl_model_change(const tctl_loco *loco, tctl_speed from, tctl_speed to)
{
    from = from > 0 ? from : 0;
    return change_speed(loco, &from, to > 0 ? to : 0, TCTL_NEVER);
}

tctl_travel tctl_model_stop(const tctl_loco *loco, tctl_speed speed)
{
    return tctl_model_change(loco, speed, 0);
}

static tctl_um covered_um(const tctl_loco *loco, tctl_motion motion, tctl_us time_us, bool and_stop)
{
    tctl_um distance_um = tctl_model_run(loco, &motion, time_us);
    return distance_um + (and_stop ? tctl_model_stop(loco, motion.speed).distance_um : 0);
}

/* The first time at which covered_um() is `distance_um` or more. */
static tctl_us time_for(const tctl_loco *loco, tctl_motion motion, tctl_um distance_um,
                        bool and_stop)
{
    if (covered_um(loco, motion, YEAR_US, and_stop) < distance_um) {
        return TCTL_NEVER;
    }
    tctl_us low_us = 0;
    tctl_us high_us = YEAR_US;
    while (low_us < high_us) {
        tctl_us middle_us = (low_us + high_us) / 2;
        if (covered_um(loco, motion, middle_us, and_stop) < distance_um) {
            low_us = middle_us + 1;
        } else {
            high_us = middle_us;
        }
    }
    return low_us;
}

tctl_us tctl_model_time_to_cover(const tctl_loco *loco, tctl_motion motion, tctl_um distance_um)
{
    return time_for(loco, motion, distance_um, false);
}

tctl_um tctl_model_short_move_um(const tctl_loco *loco, uint8_t step, tctl_us on_us)
{
    return covered_um(loco, tctl_model_command(loco, (tctl_motion){0}, step), on_us, true);
}

tctl_us tctl_model_short_move_us(const tctl_loco *loco, uint8_t step, tctl_um distance_um)
{
    return time_for(loco, tctl_model_command(loco, (tctl_motion){0}, step), distance_um, true);
}
