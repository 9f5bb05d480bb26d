/* What a command does to a decoder. */
#ifndef TRAINCTL_MODEL_CUE_H
#define TRAINCTL_MODEL_CUE_H

#include "model/belief.h"
#include "model/leg.h"

/* A step's speed from above lies in the band of the next step. The two steps' errors differ, so
 * its true place in that band is off by up to this much of the roster's speed. */
static inline tctl_speed tctl_half_step_slack(const tctl_loco *loco, tctl_motion motion)
{
    tctl_speed low = loco->speed[motion.step];
    tctl_speed high = loco->speed[motion.step + (motion.step < TCTL_TOP_STEP)];
    if (motion.target <= low || motion.target >= high) {
        return 0;
    }
    int64_t slack = (int64_t)high * (motion.target - low) / (high - low) / 25;
    return (tctl_speed)tctl_min(slack, high - motion.target);
}

static inline bool tctl_cue_slows(tctl_motion motion, tctl_cue command)
{
    return command.what == TCTL_POWER_OFF || command.what < motion.step;
}

static inline void tctl_cue_apply(const tctl_loco *loco, tctl_motion *motion, bool *powered,
                                  uint8_t what)
{
    if (what < TCTL_STEP_COUNT) {
        tctl_take_step(loco, motion, what);
    } else {
        *powered = what == TCTL_POWER_ON;
        motion->speed = *powered ? motion->speed : 0;
    }
}

#endif
