/* Attribution on its own: which train closed a sensor, and where each train is.
 *
 * For a program that drives its trains itself. Tell the locator what is sent to the locos and the
 * turnouts, and give it each report. It learns each loco's speed as it goes. Turnouts give no
 * feedback, so a train that reports from the other leg is followed there.
 *
 * Make the calls in the order of their times. Each train's part of a call costs
 * O(edges that it may have passed since its last report). */
#ifndef TRAINCTL_LOCATE_H
#define TRAINCTL_LOCATE_H

#include "trainctl/roster.h"
#include "trainctl/track.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tctl_locator tctl_locator;

typedef struct tctl_attribution {
    tctl_train_id train; /**< TCTL_NONE if no train can have been there: the report is rejected. */
    bool repeats;        /**< This pass has been reported before. Nothing below is set. */
    bool astray;         /**< A turnout did not lie as the locator believed. */
    uint8_t missed;      /**< Sensors that the train has passed in silence since its last report. */
    bool predicted;      /**< Whether there is an error to give. */
    tctl_us error_us;    /**< Positive if the report came later than predicted. */
    tctl_um error_um;
} tctl_attribution;

/** Places are of the pickup's centre, and face the way the train is set to run. */
typedef struct tctl_location {
    tctl_place place;    /**< The best estimate. */
    tctl_place rearmost; /**< Holds even if the train has stalled. */
    tctl_place foremost; /**< Holds if the turnouts lie as believed. */
    tctl_speed speed;
    tctl_node_id next_sensor; /**< TCTL_NONE if there is none in sight. */
    tctl_us next_sensor_us;   /**< TCTL_NEVER if the train will stop short of it. */
} tctl_location;

size_t tctl_locator_memory_needed(const tctl_layout *layout, size_t max_trains);

/** Builds a locator in `memory`, aligned as for int64_t, with every turnout straight. NULL if it is
 *  too small. The memory and the layout must outlive the locator. */
tctl_locator *tctl_locator_create(const tctl_layout *layout, size_t max_trains, void *memory,
                                  size_t size);

/** Adds a standing train that is nowhere yet, and set to run nose first. `length_um` includes cars
 *  behind the loco, or is 0. `loco` must outlive the locator. TCTL_INVALID if the id is taken, and
 *  TCTL_NO_MEMORY past `max_trains`. */
tctl_status tctl_locator_add_train(tctl_locator *locator, tctl_train_id train,
                                   const tctl_loco *loco, tctl_um length_um, tctl_us now_us);

/* The next four return TCTL_UNKNOWN_TRAIN for a train that has not been added. */

/** The pickup is within `slack_um` of `place`. The train may be moving; its speed and what has been
 *  learnt are kept. TCTL_UNKNOWN_PLACE if that is not on the layout. */
tctl_status tctl_locator_place(tctl_locator *locator, tctl_train_id train, tctl_place place,
                               tctl_um slack_um, tctl_us now_us);

/** A speed step reaches the box at `at_us`, which may be a little in the future. TCTL_INVALID above
 *  TCTL_TOP_STEP. */
tctl_status tctl_locator_set_step(tctl_locator *locator, tctl_train_id train, uint8_t step,
                                  tctl_us at_us);

/** The train has been reversed, which stops it dead and sets step 0. */
tctl_status tctl_locator_reverse(tctl_locator *locator, tctl_train_id train, tctl_us now_us);

/** TCTL_UNKNOWN_PLACE until the train has been placed. */
tctl_status tctl_locator_find(tctl_locator *locator, tctl_train_id train, tctl_us now_us,
                              tctl_location *location);

/** A turnout has been thrown. TCTL_UNKNOWN_TURNOUT if the layout has no such index. */
tctl_status tctl_locator_set_turnout(tctl_locator *locator, tctl_turnout_id turnout,
                                     tctl_setting setting, tctl_us now_us);

/** Without power every loco stops dead. With it, each starts from rest towards its step. */
void tctl_locator_set_power(tctl_locator *locator, bool on, tctl_us at_us);

/** A sensor was closed at some moment between two times: with polling, the last poll and this one.
 *  A ghost report is believed if a train can have been there. Ghosts do not last, so to be rid of
 *  those too, pass a report on only once it has shown twice, with the times of the first. */
tctl_attribution tctl_locator_report(tctl_locator *locator, tctl_sensor_id sensor,
                                     tctl_us earliest_us, tctl_us latest_us);

#ifdef __cplusplus
}
#endif
#endif
