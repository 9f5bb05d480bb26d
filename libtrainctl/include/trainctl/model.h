/* How a loco answers a speed command, by its roster entry alone (see roster.h).
 *
 * Everything here is a pure function that keeps no pointer and cannot fail: a step above
 * TCTL_TOP_STEP counts as the top step, and a negative time or distance as 0. Times count from the
 * moment the decoder has the command. The cost is O(steps) unless stated. */
#ifndef TRAINCTL_MODEL_H
#define TRAINCTL_MODEL_H

#include "trainctl/roster.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A loco at one moment. All zeros is a loco at rest. */
typedef struct tctl_motion {
    tctl_speed speed;
    tctl_speed target; /**< The speed at which it will settle. */
    uint8_t step;
} tctl_motion;

typedef struct tctl_travel {
    tctl_um distance_um;
    tctl_us time_us;
} tctl_travel;

/** A loco that has settled at `step`, coming from a lower one. O(1). */
tctl_motion tctl_model_steady(const tctl_loco *loco, uint8_t step);

/** `motion` just after the decoder receives `step`. O(1). */
tctl_motion tctl_model_command(const tctl_loco *loco, tctl_motion motion, uint8_t step);

/** Lets `time_us` pass, a year at most, and returns the distance covered. */
tctl_um tctl_model_run(const tctl_loco *loco, tctl_motion *motion, tctl_us time_us);

/** The time to cover `distance_um`, or TCTL_NEVER if the loco stops short. O(steps + log time). */
tctl_us tctl_model_time_to_cover(const tctl_loco *loco, tctl_motion motion, tctl_um distance_um);

/** What it takes to get from one speed to another, up or down. */
tctl_travel tctl_model_change(const tctl_loco *loco, tctl_speed from, tctl_speed to);

/** What it takes to stop from `speed`. */
tctl_travel tctl_model_stop(const tctl_loco *loco, tctl_speed speed);

/** The whole distance of a move from rest: `step` for `on_us`, then step 0. */
tctl_um tctl_model_short_move_um(const tctl_loco *loco, uint8_t step, tctl_us on_us);

/** The inverse: for how long to give `step` so as to come to rest `distance_um` further on.
 *  TCTL_NEVER if that step does not move the loco. O(steps * log time). */
tctl_us tctl_model_short_move_us(const tctl_loco *loco, uint8_t step, tctl_um distance_um);

#ifdef __cplusplus
}
#endif
#endif
