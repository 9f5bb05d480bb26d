/* Judging sensors and turnouts by what trains show about them. */
#ifndef TRAINCTL_LOCATE_HEALTH_H
#define TRAINCTL_LOCATE_HEALTH_H

#include "arena.h"
#include "locate/conditions.h"

typedef struct tctl_suspicion {
    uint32_t failed_s; /**< When it last failed. */
    uint8_t failures;  /**< In a row. */
    uint8_t record;    /**< A sensor's last eight passes, a bit for each fault; a turnout's failed
                          setting. */
} tctl_suspicion;

typedef struct tctl_health_book {
    tctl_conditions conditions;
    tctl_suspicion *sensors;
    tctl_suspicion *turnouts;

} tctl_health_book;

tctl_health_book tctl_health_carve(tctl_arena *arena, const tctl_layout *layout);

/* Each of these returns whether the health of its sensor or turnout has changed. */

bool tctl_health_sensor_reported(tctl_health_book *book, tctl_sensor_id sensor);
bool tctl_health_sensor_missed(tctl_health_book *book, tctl_sensor_id sensor, tctl_us now_us);
bool tctl_health_sensor_invented(tctl_health_book *book, tctl_sensor_id sensor);
bool tctl_health_sensor_stuck(tctl_health_book *book, tctl_sensor_id sensor, bool stuck);

/** A train has shown how the turnout lies. */
bool tctl_health_turnout_shown(tctl_health_book *book, tctl_turnout_setting shown, tctl_us now_us);
/** Gives a stuck turnout another chance: ever more seldom, unless a journey has no other way. */
bool tctl_health_turnout_review(tctl_health_book *book, tctl_turnout_id turnout, bool urgent,
                                tctl_us now_us);

#endif
