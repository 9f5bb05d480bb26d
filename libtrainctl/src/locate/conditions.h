/* What is known about the state of the railway's turnouts and sensors. */
#ifndef TRAINCTL_LOCATE_CONDITIONS_H
#define TRAINCTL_LOCATE_CONDITIONS_H

#include "track/fan.h"
#include "trainctl/interlock.h"
#include "trainctl/snapshot.h"

/** Tables are by turnout or by sensor. */
typedef struct tctl_conditions {
    const tctl_interlock *interlock;
    const uint8_t *commanded; /**< The tctl_setting last sent. */
    uint8_t *proven;          /**< A tctl_setting that reports have shown, or TCTL_EITHER_WAY. */
    uint8_t *turnout_health;
    uint8_t *sensor_health;
    bool *unusable; /**< A sensor is dead or stuck on. NULL where wrong legs are not held. */
    bool guarded;
    bool has_closures;
} tctl_conditions;

static inline bool tctl_sensor_works(const tctl_conditions *conditions, tctl_sensor_id sensor)
{
    uint8_t health = conditions->sensor_health[sensor];
    return health == TCTL_HEALTHY || health == TCTL_HEALTH_FLAKY;
}

/** The setting in which a turnout is stuck, or TCTL_EITHER_WAY. */
static inline uint8_t tctl_stuck_setting(const tctl_conditions *conditions, tctl_turnout_id turnout)
{
    uint8_t health = conditions->turnout_health[turnout];
    if (health == TCTL_HEALTH_STUCK_STRAIGHT) {
        return TCTL_STRAIGHT;
    }
    return health == TCTL_HEALTH_STUCK_CURVED ? TCTL_CURVED : TCTL_EITHER_WAY;
}

#endif
