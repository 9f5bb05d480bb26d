/* Fits one loco's model to its measurements. */
#ifndef CALIBRATE_FIT_H
#define CALIBRATE_FIT_H

#include "calibrate/motion.h"

/** A value and its standard deviation. */
typedef struct calibrate_figure {
    double value;
    double deviation;
} calibrate_figure;

typedef enum calibrate_quantity {
    CALIBRATE_MM_S,
    CALIBRATE_FROM_ABOVE_MM_S,
    CALIBRATE_STOP_MM, /**< From the command, at a step reached from below. */
    CALIBRATE_START_S, /**< From rest to the step's speed. */
    CALIBRATE_QUANTITY_COUNT,
} calibrate_quantity;

/** One measurement beside the fit. */
typedef struct calibrate_point {
    const calibrate_measurement *measurement;
    double predicted;
    double residual; /**< Measured less predicted, in the measurement's standard deviations. */
    bool dropped;
    bool shows_speed;
} calibrate_point;

typedef struct calibrate_fit {
    uint16_t loco;
    calibrate_model model;
    bool family_is_clear; /**< The other decoder family fits much worse. */
    calibrate_figure figures[CALIBRATE_QUANTITY_COUNT][TCTL_STEP_COUNT];
    bool speed_measured[TCTL_STEP_COUNT];
    bool stop_measured[TCTL_STEP_COUNT];
    calibrate_point *points; /**< They point into the data, which must outlive them. */
    size_t point_count;
} calibrate_fit;

/** Fails if the data says too little about the loco, or contradicts itself. Call
 *  calibrate_fit_free() either way. O(measurements). */
bool calibrate_fit_loco(const calibrate_data *data, uint16_t loco, calibrate_fit *fit,
                        files_error *error);

void calibrate_fit_free(calibrate_fit *fit);

#endif
