/* The tracker's state. Only src/model and src/drive look inside it. */
#ifndef TRAINCTL_MODEL_BELIEF_H
#define TRAINCTL_MODEL_BELIEF_H

#include "trainctl/model.h"

typedef struct tctl_tracker {
    const tctl_loco *loco;
    int64_t state[400];
} tctl_tracker;

#endif
