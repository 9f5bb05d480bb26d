/* The runs, stops and crawls that measure a loco, on a circuit that it has to itself.
 *
 * The drill needs nothing known about the loco, and so gives no bounds on where it is. */
#ifndef TRAINCTL_CAL_DRILL_H
#define TRAINCTL_CAL_DRILL_H

#include "cal/fit.h"

#define TCTL_CIRCUIT_SENSORS 64

/** The sensors ahead of the loco, in order. After the last, those from `lap_start` come again. */
typedef struct tctl_circuit {
    tctl_sensor_id sensors[TCTL_CIRCUIT_SENSORS];
    int32_t positions_um[TCTL_CIRCUIT_SENSORS];
    uint8_t count;
    uint8_t lap_start;
    tctl_um lap_um;
    tctl_um reach_um; /**< Of a sensor. */
} tctl_circuit;

typedef enum tctl_drill_state {
    TCTL_DRILL_RUNNING,
    TCTL_DRILL_DONE,       /**< The loco stands, and the fit is ready. */
    TCTL_DRILL_NO_REPORTS, /**< The sensor ahead stayed silent for too long. */
    TCTL_DRILL_NO_FIT,     /**< The loco stands, but no model explains how it ran. */
} tctl_drill_state;

typedef struct tctl_drill {
    tctl_circuit circuit;
    tctl_fit fit;
    tctl_drill_state state;
    uint8_t step;
    tctl_us start_us;
    int passed;       /**< How many sensors. */
    tctl_us heard_us; /**< The latest report, or command if that is later. */
    /* The present exercise. */
    uint8_t exercise;
    uint8_t stage;
    uint8_t tries;
    tctl_us until_us; /**< The end of a timed stage. */
    int first_pass;   /**< The value of `passed` from which it counts, or 0 before that. */
    tctl_us first_us;
    tctl_um run_um; /**< From then to the latest sensor. */
    tctl_us run_us;
} tctl_drill;

/** For a loco that stands at position 0 of `drill->circuit`, which the caller has filled in. */
void tctl_drill_start(tctl_drill *drill, tctl_us now_us);

/** A sensor has closed or opened. False if it is not the next one, or nearly so. */
bool tctl_drill_report(tctl_drill *drill, tctl_sensor_id sensor, bool closed, tctl_us earliest_us,
                       tctl_us latest_us);

/** The box has `step` at `at_us`. */
void tctl_drill_sent(tctl_drill *drill, uint8_t step, tctl_us at_us);

/** Updates `step` and `state`, and returns when to call again unless a report comes first. */
tctl_us tctl_drill_work(tctl_drill *drill, tctl_us now_us);

/** The position of the sensor that is passed after `passed` others. */
tctl_um tctl_drill_sensor_um(const tctl_drill *drill, int passed);

/** The position, within the first lap, of the sensor that was passed last. There must be one. */
tctl_um tctl_drill_lap_um(const tctl_drill *drill);

bool tctl_circuit_has(const tctl_circuit *circuit, tctl_sensor_id sensor);

uint8_t tctl_drill_percent(const tctl_drill *drill);

#endif
