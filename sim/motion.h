/* One span of motion in closed form: a steady change of speed, times a warm-up that fades.
 *
 *     v(t) = (speed + acceleration * t) * (1 - cold * exp(-t / 20 s)) */
#ifndef SIM_MOTION_H
#define SIM_MOTION_H

#include "sim/numbers.h"

typedef struct sim_motion {
    double start_us;
    double end_us; /**< The formula holds until then, and the speed stays at or above 0. */
    double start_um;
    double speed;        /**< Micrometres per microsecond, which is metres per second. */
    double acceleration; /**< The same, per microsecond. */
    double cold;
} sim_motion;

double sim_motion_position_um(const sim_motion *motion, double time_us);
double sim_motion_speed(const sim_motion *motion, double time_us);

/** How cold the loco is after running until `time_us`. */
double sim_motion_cold(const sim_motion *motion, double time_us);

/** When it gets to `position_um`: `now_us` at the earliest, and SIM_NEVER if not within the span.
 */
double sim_motion_reaches_us(const sim_motion *motion, double position_um, double now_us);

/** A gap between two moving things. */
typedef struct sim_approach {
    const sim_motion *chaser;
    const sim_motion *other;
    bool head_on; /**< Otherwise `other` runs away from the chaser. */
    double gap_um;
} sim_approach;

/** When the gap, as it is at `now_us`, closes; SIM_NEVER if not by `until_us`. */
double sim_motion_meets_us(const sim_approach *approach, double now_us, double until_us);

#endif
