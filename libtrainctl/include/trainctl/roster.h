/* What is known about a loco before it runs.
 *
 * Speed changes linearly with time inside each *band*: band k lies between speed[k - 1] and
 * speed[k]. Crossing it takes rise_us[k] upwards and fall_us[k] downwards, whatever the target.
 * A band of no width takes no time, and the top band of any width also serves above speed[14].
 * One table therefore describes both a decoder that walks down its steps at a constant time per
 * step and one whose stopping distance is proportional to its speed. */
#ifndef TRAINCTL_ROSTER_H
#define TRAINCTL_ROSTER_H

#include "trainctl/types.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tctl_decoder {
    TCTL_DECODER_STEPPED, /**< Convex speed curve; half a step faster from above. */
    TCTL_DECODER_LINEAR,  /**< Near-linear speed curve; slow to start. */
} tctl_decoder;

typedef struct tctl_loco {
    uint16_t id;
    tctl_decoder decoder;
    tctl_um length_um;
    tctl_um pickup_um; /**< From the loco's nose to the centre of its pickup. */
    /** Steady speed when the step before this one was lower. speed[0] is 0; never decreasing. */
    tctl_speed speed[TCTL_STEP_COUNT];
    /** Steady speed when the step before this one was higher: speed[k] to speed[k + 1].
     *  Repeating a step changes nothing. speed_from_above[0] is 0. */
    tctl_speed speed_from_above[TCTL_STEP_COUNT];
    int32_t rise_us[TCTL_STEP_COUNT]; /**< Element 0 is unused. */
    int32_t fall_us[TCTL_STEP_COUNT];
} tctl_loco;

typedef struct tctl_roster {
    const tctl_loco *locos;
    uint16_t count;
} tctl_roster;

/** The loco with this id, or NULL. O(count). */
static inline const tctl_loco *tctl_roster_find(const tctl_roster *roster, uint16_t id)
{
    for (uint16_t i = 0; i < roster->count; i++) {
        if (roster->locos[i].id == id) {
            return &roster->locos[i];
        }
    }
    return NULL;
}

#ifdef __cplusplus
}
#endif
#endif
