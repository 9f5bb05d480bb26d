/* The loco model of trainctl/roster.h in floating point, which a fit needs for its derivatives. */
#ifndef CALIBRATE_MOTION_H
#define CALIBRATE_MOTION_H

#include "calibrate/measurements.h"
#include "trainctl/roster.h"

/** Speeds rise strictly from step to step, and every time is above 0. */
typedef struct calibrate_model {
    tctl_decoder decoder;
    double mm_s[TCTL_STEP_COUNT];
    double from_above_mm_s[TCTL_STEP_COUNT];
    double rise_s[TCTL_STEP_COUNT];
    double fall_s[TCTL_STEP_COUNT];
} calibrate_model;

/** What the model gives for a measurement's value. `commands` are those of its calibrate_data. */
double calibrate_predict(const calibrate_model *model, const calibrate_measurement *measurement,
                         const calibrate_command *commands);

/** Whether a measurement shows the steady speed of its step, and not mainly a change of speed. */
bool calibrate_shows_speed(const calibrate_model *model, const calibrate_measurement *measurement,
                           const calibrate_command *commands);

/** The distance from a command to stop, at a step reached from below, to rest. */
double calibrate_stop_mm(const calibrate_model *model, int step);

/** Gives `loco` the model's figures, as rounded in a roster file. Its id and size stay. */
void calibrate_store(const calibrate_model *model, tctl_loco *loco);

#endif
