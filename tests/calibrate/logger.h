/* Writes raw logs of a made-up loco on the outer loop of Waterloo track A, with all their flaws.
 * The loco starts and brakes at constant rates, unlike either decoder family. */
#ifndef TESTS_CALIBRATE_LOGGER_H
#define TESTS_CALIBRATE_LOGGER_H

#include <stdbool.h>
#include <stdint.h>

#define LOGGER_LOCO 33
#define LOGGER_BRAKING_MM_S2 190.0

typedef struct logger_options {
    bool linear;
    bool stops;          /**< Each run ends with a measured stop; commands are stamped late. */
    const char *dead;    /**< A sensor that never reports, or NULL. */
    const char *ghost;   /**< A sensor that reports once in each run for no reason, or NULL. */
    uint32_t first_tick; /**< The clock wraps round. */
} logger_options;

double logger_mm_s(bool linear, int step);

/** Logs one run for each step in `steps`, which ends with 0. */
void logger_write(const char *path, const int *steps, logger_options options);

#endif
