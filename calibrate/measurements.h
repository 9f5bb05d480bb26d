/* Measurements of locos, in one form whatever file they came from. Units are mm and seconds. */
#ifndef CALIBRATE_MEASUREMENTS_H
#define CALIBRATE_MEASUREMENTS_H

#include "files/error.h"
#include "trainctl/types.h"

/** From the moment that a command is given until the loco acts on it. */
#define CALIBRATE_COMMAND_DELAY_S 0.04

typedef enum calibrate_kind {
    CALIBRATE_SPEED,      /**< The steady speed in mm/s. */
    CALIBRATE_STOP,       /**< The mm from `since_s` to rest. */
    CALIBRATE_SHORT_MOVE, /**< The same, for a move that starts from rest. */
    CALIBRATE_CHANGE,     /**< The seconds from time 0 until `distance_mm` is covered. */
    CALIBRATE_PASSAGE,    /**< The mm from `since_s` to `until_s`: from one sensor to another. */
} calibrate_kind;

#define CALIBRATE_KIND_COUNT (CALIBRATE_PASSAGE + 1)

typedef struct calibrate_command {
    double at_s;
    int step;
} calibrate_command;

/** The loco runs steadily at `first_step` until the first of its commands. */
typedef struct calibrate_measurement {
    calibrate_kind kind;
    uint16_t loco;
    int step; /**< The step that the measurement is about. */
    int first_step;
    bool from_above; /**< How `first_step` was reached. */
    size_t first_command;
    size_t command_count;
    double since_s;
    double until_s;
    double distance_mm;
    double value;
    double weight; /**< It counts as this many ordinary measurements. */
    files_position at;
    char from[TCTL_NAME_SIZE]; /**< The sensors of a passage; "" if they are not known. */
    char to[TCTL_NAME_SIZE];
} calibrate_measurement;

/** Start with `{0}`. */
typedef struct calibrate_data {
    calibrate_measurement *measurements;
    size_t count;
    calibrate_command *commands;
    size_t command_count;
} calibrate_data;

void calibrate_add(calibrate_data *data, calibrate_measurement measurement);

/** Returns the command's index. The commands of one measurement are neighbours, in time order. */
size_t calibrate_add_command(calibrate_data *data, double at_s, int step);

/** Adds the rows of a CSV table; docs/calibration.md has the columns. `path` is kept. */
bool calibrate_add_table(calibrate_data *data, const char *path, const char *text,
                         files_error *error);

/** The least loco id in the data that is above `id`, or 0. O(count). */
uint16_t calibrate_next_loco(const calibrate_data *data, uint16_t id);

void calibrate_data_free(calibrate_data *data);

#endif
