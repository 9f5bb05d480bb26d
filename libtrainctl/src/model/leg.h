/* A change of speed, taken one band of the roster's table at a time. */
#ifndef TRAINCTL_MODEL_LEG_H
#define TRAINCTL_MODEL_LEG_H

#include "model/fixed.h"
#include "trainctl/model.h"

/** A part of a change in which the acceleration is constant. */
typedef struct tctl_leg {
    int band;
    tctl_speed end;
    tctl_us time_us;
} tctl_leg;

/** The band in which a loco at `speed` speeds up or slows down. `near` is where to start looking.
 */
static inline int tctl_band(const tctl_loco *loco, tctl_speed speed, bool rising, int near)
{
    tctl_speed inside = rising ? speed + 1 : speed;
    int band = near > 0 ? near : 1;
    while (band < TCTL_TOP_STEP && loco->speed[band] < inside) {
        band++;
    }
    while (band > 1 &&
           (loco->speed[band - 1] >= inside || loco->speed[band - 1] == loco->speed[band])) {
        band--;
    }
    return band;
}

/** The first leg from `speed` towards a different `target`, cut short after `most_us`. A band takes
 *  its entry in `band_us` times the ratio `stretch`. */
static inline tctl_leg tctl_next_leg(const tctl_loco *loco, const int32_t *band_us, int64_t stretch,
                                     tctl_speed speed, tctl_speed target, int near, tctl_us most_us)
{
    bool rising = target > speed;
    tctl_leg leg = {.band = tctl_band(loco, speed, rising, near), .end = target};
    tctl_speed low = loco->speed[leg.band - 1];
    tctl_speed high = loco->speed[leg.band];
    if (rising && high < target && high > speed) {
        leg.end = high;
    } else if (!rising && low > target) {
        leg.end = low;
    }
    int64_t change = tctl_abs(leg.end - speed);
    leg.time_us = band_us[leg.band] * stretch / TCTL_ONE;
    if (change != high - low) {
        leg.time_us = high > low ? leg.time_us * change / (high - low) : 0;
    }
    if (leg.time_us > 0 && leg.time_us > most_us) {
        leg.end = (tctl_speed)(speed + (leg.end - speed) * most_us / leg.time_us);
        leg.time_us = most_us;
    }
    return leg;
}

static inline tctl_um tctl_leg_um(tctl_speed start, tctl_leg leg)
{
    return ((int64_t)start + leg.end) * leg.time_us / (2 * TCTL_SECOND);
}

/** Moves `*speed` towards `target` until it is there or `most_us` is over. */
tctl_travel tctl_ramp(const tctl_loco *loco, const int32_t *band_us, int64_t stretch,
                      tctl_speed *speed, tctl_speed target, tctl_us most_us);

#endif
