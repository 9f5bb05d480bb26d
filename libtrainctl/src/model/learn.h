/* What is assumed of a loco that has not been seen to run. */
#ifndef TRAINCTL_MODEL_LEARN_H
#define TRAINCTL_MODEL_LEARN_H

#include "model/belief.h"

/** Sets the belief to the roster's figures, give or take what real locos differ by. */
void tctl_learn_afresh(tctl_tracker *tracker);

#endif
