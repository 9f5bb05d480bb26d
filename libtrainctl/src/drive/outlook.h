/* What would come of giving a step now, and a stop at some later moment. */
#ifndef TRAINCTL_DRIVE_OUTLOOK_H
#define TRAINCTL_DRIVE_OUTLOOK_H

#include "drive/throttle.h"
#include "model/forecast.h"

/** The loco with every command that has been sent. */
typedef struct tctl_outlook {
    const tctl_tracker *tracker;
    const tctl_wish *wish;
    tctl_us now_us;
    tctl_forecast likely;
    tctl_forecast fastest;
    tctl_envelope envelope;
} tctl_outlook;

/** Where the estimate should come to rest: `target_um`, moved on by `tenths` of its own spread (or
 *  back, if that is negative), but by no more than `most_um`. */
typedef struct tctl_aim {
    tctl_um target_um; /**< TCTL_FAR for none. */
    int tenths;
    tctl_um most_um;
} tctl_aim;

void tctl_outlook_init(tctl_outlook *outlook, const tctl_tracker *tracker, const tctl_wish *wish,
                       tctl_us now_us);

/** By how much the hard bounds would break the wish's limit, buffer or speed limits, if the stop
 *  were chosen at `stop_us`. At most 0 if they keep to them. */
tctl_um tctl_outlook_trespass_um(const tctl_outlook *outlook, uint8_t step, tctl_us stop_us);

/** How far past its aim the estimate would come to rest. */
tctl_um tctl_outlook_overshoot_um(const tctl_outlook *outlook, const tctl_aim *aim, uint8_t step,
                                  tctl_us stop_us);

#endif
