/* How to come up to a target: brake for one aim, and if need be creep on to a second. */
#ifndef TRAINCTL_DRIVE_APPROACH_H
#define TRAINCTL_DRIVE_APPROACH_H

#include "drive/outlook.h"

typedef struct tctl_approach {
    tctl_aim brake;     /**< For the steps above `creep_step`. */
    tctl_aim end;       /**< For the others. */
    uint8_t creep_step; /**< 0 if no report is awaited; the two aims are then the same. */
    uint8_t top_step;   /**< No higher step is worth changing up to. */
} tctl_approach;

tctl_approach tctl_approach_plan(const tctl_outlook *outlook);

#endif
