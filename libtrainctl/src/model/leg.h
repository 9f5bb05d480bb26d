/* A change of speed, taken one band of the roster's table at a time. */
#ifndef TRAINCTL_MODEL_LEG_H
#define TRAINCTL_MODEL_LEG_H

#include "model/fixed.h"
#include "trainctl/model.h"

/** tctl_model_command(), in place and for a valid step. */
static inline void tctl_take_step(const tctl_loco *loco, tctl_motion *motion, uint8_t step)
{
    if (step != motion->step) {
        motion->target = step > motion->step ? loco->speed[step] : loco->speed_from_above[step];
        motion->step = step;
    }
}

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

/** A change of speed under way. A band takes its entry in `band_us` times the ratio `stretch`. */
typedef struct tctl_legs {
    const tctl_loco *loco;
    const int32_t *band_us;
    int64_t stretch;
    int64_t speed;
    int64_t target;
    tctl_us left_us; /**< It is cut short after this. */
    int band;        /**< Of the last leg; to begin with, one near the first. */
} tctl_legs;

static inline bool tctl_has_legs(const tctl_legs *legs)
{
    return legs->speed != legs->target && legs->left_us > 0;
}

static inline tctl_um tctl_leg_um(int64_t start, int64_t end, tctl_us time_us)
{
    return (tctl_um)((uint64_t)((start + end) * time_us) / (2 * TCTL_SECOND));
}

/** Takes the next part of the change in which the acceleration is constant. Returns its length. */
static inline tctl_um tctl_take_leg(tctl_legs *legs)
{
    int64_t start = legs->speed;
    bool rising = legs->target > start;
    int band = tctl_band(legs->loco, (tctl_speed)start, rising, legs->band);
    int64_t low = legs->loco->speed[band - 1];
    int64_t high = legs->loco->speed[band];
    int64_t end = tctl_max(low, legs->target);
    if (rising) {
        end = high > start ? tctl_min(high, legs->target) : legs->target;
    }
    int64_t change = tctl_abs(end - start);
    tctl_us time_us = tctl_unscaled(legs->band_us[band] * legs->stretch);
    if (change != high - low) {
        time_us = high > low ? time_us * change / (high - low) : 0;
    }
    if (time_us > legs->left_us) {
        end = start + (end - start) * legs->left_us / time_us;
        time_us = legs->left_us;
    }
    legs->band = band;
    legs->speed = end;
    legs->left_us -= time_us;
    return tctl_leg_um(start, end, time_us);
}

/** The same but cheaper, after a first leg, if the next one is all of the next band. `way` is 1 for
 *  a rise and -1 for a fall. Puts its length in `*leg_um`, or else returns false. */
static inline bool tctl_take_band(tctl_legs *legs, int way, tctl_um *leg_um)
{
    int band = legs->band + way;
    if (band < 1 || band > TCTL_TOP_STEP) {
        return false;
    }
    int64_t start = legs->speed;
    int64_t end = legs->loco->speed[way > 0 ? band : band - 1];
    tctl_us time_us = tctl_unscaled(legs->band_us[band] * legs->stretch);
    if (end == start || (way > 0 ? end > legs->target : end < legs->target) ||
        time_us >= legs->left_us) {
        return false;
    }
    legs->band = band;
    legs->speed = end;
    legs->left_us -= time_us;
    *leg_um = tctl_leg_um(start, end, time_us);
    return true;
}

/** Moves `*speed` towards `target` until it is there or `most_us` is over. */
tctl_travel tctl_ramp(const tctl_loco *loco, const int32_t *band_us, int64_t stretch,
                      tctl_speed *speed, tctl_speed target, tctl_us most_us);

#endif
