/* Learning from fixes, and what is assumed before the first. */
#ifndef TRAINCTL_MODEL_LEARN_H
#define TRAINCTL_MODEL_LEARN_H

#include "model/belief.h"

/** Sets the belief to the roster's figures, give or take what real locos differ by. */
void tctl_learn_afresh(tctl_tracker *tracker);

/** The loco may be at rest at `from_us`, when the belief has it running at `speed`. */
void tctl_allow_for_restart(tctl_tracker *tracker, tctl_speed speed, tctl_us from_us);

/** Shares out the error at a fix, which has `variance`, among the pieces since the fix before. */
void tctl_ground_learn(const tctl_tracker *tracker, tctl_um to_um, tctl_um error_um,
                       int64_t variance);

#endif
