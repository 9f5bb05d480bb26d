/* Fits a roster entry to a record of commands and sensor edges, in integers and in small slices.
 *
 * The record is replayed through the model, with a one-figure Kalman filter to absorb what chance
 * does to the position. Each slice moves one parameter to where the errors are least. */
#ifndef TRAINCTL_CAL_FIT_H
#define TRAINCTL_CAL_FIT_H

#include "trainctl/model.h"

#define TCTL_FIT_ENTRIES 448
#define TCTL_FIT_SENSORS 32
#define TCTL_FIT_KNOTS 5

enum {
    TCTL_FIT_SPEED, /**< Of step 1; the others follow. */
    TCTL_FIT_HALF_STEP = TCTL_FIT_SPEED + TCTL_TOP_STEP,
    TCTL_FIT_COLD,
    TCTL_FIT_RISE,
    TCTL_FIT_FALL = TCTL_FIT_RISE + TCTL_FIT_KNOTS,
    TCTL_FIT_SENSOR = TCTL_FIT_FALL + TCTL_FIT_KNOTS, /**< How far each seems out of place. */
    TCTL_FIT_PARAMETERS = TCTL_FIT_SENSOR + TCTL_FIT_SENSORS,
};

/** A command or a sensor's edge. Times and positions count from the start of the record. */
typedef struct tctl_fit_entry {
    int32_t at_us;
    int32_t position_um;
    uint16_t window_ms; /**< How vague `at_us` is. */
    uint8_t what;       /**< The step, or the sensor's index. */
    bool is_command;
} tctl_fit_entry;

/** Zero it. Set `decoder`, and guess every speed, before the first slice. */
typedef struct tctl_fit {
    tctl_speed guess[TCTL_STEP_COUNT]; /**< Rough speeds. */
    tctl_decoder decoder;
    tctl_fit_entry entries[TCTL_FIT_ENTRIES];
    uint16_t entry_count;
    uint8_t sensor_count;
    uint32_t slices;
    int32_t parameters[TCTL_FIT_PARAMETERS];
    uint16_t misfits; /**< The edges that the last slice could not explain. */
} tctl_fit;

/** Starts the search for a step's speed afresh, from a rough value. */
void tctl_fit_guess(tctl_fit *fit, uint8_t step, int64_t speed);

/** Entries may come a little out of order. When room runs short, edges are left out first. */
void tctl_fit_record(tctl_fit *fit, tctl_fit_entry entry);

/** O(entries). */
void tctl_fit_slice(tctl_fit *fit);

/** How often every parameter has had its turn. */
uint32_t tctl_fit_rounds(const tctl_fit *fit);

/** Fills in the decoder, speeds and times of `loco`. */
void tctl_fit_result(const tctl_fit *fit, tctl_loco *loco);

/** Where the loco comes to rest, if the last command was a stop. O(entries). */
tctl_um tctl_fit_resting_um(const tctl_fit *fit);

#endif
