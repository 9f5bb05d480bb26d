#include "sim/motion.h"

#include <math.h>

#define WARM_UP_US 20e6

/* From here on a loco counts as warm, and its motion is a plain parabola. */
#define LEAST_COLD 1e-6

#define TOUCHING_UM 1e-3
#define MOST_ADVANCES 1000

double sim_motion_position_um(const sim_motion *motion, double time_us)
{
    double t = time_us - motion->start_us;
    double covered_um = (motion->speed + 0.5 * motion->acceleration * t) * t;
    if (motion->cold > 0) {
        double left = sim_decay(t / WARM_UP_US);
        double lost_by_speed = motion->speed * (1 - left);
        double lost_by_ramp = motion->acceleration * (WARM_UP_US * (1 - left) - t * left);
        covered_um -= motion->cold * WARM_UP_US * (lost_by_speed + lost_by_ramp);
    }
    return motion->start_um + covered_um;
}

double sim_motion_cold(const sim_motion *motion, double time_us)
{
    if (motion->cold < LEAST_COLD) {
        return 0;
    }
    return motion->cold * sim_decay((time_us - motion->start_us) / WARM_UP_US);
}

double sim_motion_speed(const sim_motion *motion, double time_us)
{
    double warm_speed = motion->speed + motion->acceleration * (time_us - motion->start_us);
    return sim_max(warm_speed, 0) * (1 - sim_motion_cold(motion, time_us));
}

/* The first t >= 0 with speed * t + acceleration * t * t / 2 = gap_um, for gap_um >= 0. Each branch
 * is the form of the root that subtracts no nearly equal numbers. */
static double time_to_cover_us(double gap_um, double speed, double acceleration)
{
    if (acceleration == 0) {
        return speed > 0 ? gap_um / speed : SIM_NEVER;
    }
    double square = speed * speed + 2 * acceleration * gap_um;
    if (square < 0) {
        return SIM_NEVER;
    }
    if (speed > 0) {
        return 2 * gap_um / (speed + sqrt(square));
    }
    return acceleration > 0 ? (sqrt(square) - speed) / acceleration : SIM_NEVER;
}

static double least_acceleration(const sim_motion *motion)
{
    return sim_min(motion->acceleration, motion->acceleration * (1 - motion->cold));
}

static double greatest_acceleration(const sim_motion *motion)
{
    double top_speed = motion->speed;
    if (motion->acceleration > 0) {
        top_speed += motion->acceleration * (motion->end_us - motion->start_us);
    }
    return sim_max(motion->acceleration, motion->acceleration * (1 - motion->cold)) +
           top_speed * motion->cold / WARM_UP_US;
}

static double closed_um(const sim_approach *approach, double time_us)
{
    double other_um = sim_motion_position_um(approach->other, time_us);
    return sim_motion_position_um(approach->chaser, time_us) +
           (approach->head_on ? other_um : -other_um);
}

/* Conservative advancement: each stride assumes the fastest closing that is possible, so it never
 * passes the meeting. With warm locos that assumption is exact, and one stride is the answer. */
double sim_motion_meets_us(const sim_approach *approach, double now_us, double until_us)
{
    const sim_motion *chaser = approach->chaser;
    const sim_motion *other = approach->other;
    double acceleration =
        greatest_acceleration(chaser) +
        (approach->head_on ? greatest_acceleration(other) : -least_acceleration(other));
    bool exact = chaser->cold == 0 && other->cold == 0;
    double gap_um = sim_max(approach->gap_um, 0);
    double goal_um = closed_um(approach, now_us) + gap_um;
    double time_us = now_us;
    until_us = sim_min(until_us, sim_min(chaser->end_us, other->end_us));
    for (int advances = 0; advances < MOST_ADVANCES; advances++) {
        double other_speed = sim_motion_speed(other, time_us);
        double speed =
            sim_motion_speed(chaser, time_us) + (approach->head_on ? other_speed : -other_speed);
        double stride_us = time_to_cover_us(gap_um, speed, acceleration);
        time_us += stride_us;
        if (stride_us >= SIM_NEVER || time_us > until_us) {
            return SIM_NEVER;
        }
        if (exact) {
            break;
        }
        gap_um = goal_um - closed_um(approach, time_us);
        if (gap_um < TOUCHING_UM) {
            break;
        }
    }
    return time_us;
}

double sim_motion_reaches_us(const sim_motion *motion, double position_um, double now_us)
{
    if (motion->cold > 0) {
        const sim_motion still = {.end_us = SIM_NEVER};
        double gap_um = position_um - sim_motion_position_um(motion, now_us);
        const sim_approach approach = {motion, &still, false, gap_um};
        return sim_motion_meets_us(&approach, now_us, SIM_NEVER);
    }
    double gap_um = sim_max(position_um - motion->start_um, 0);
    double time_us =
        motion->start_us + time_to_cover_us(gap_um, motion->speed, motion->acceleration);
    return time_us > motion->end_us ? SIM_NEVER : sim_max(time_us, now_us);
}
