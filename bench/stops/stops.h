/* The parts of bench_stops. */
#ifndef BENCH_STOPS_STOPS_H
#define BENCH_STOPS_STOPS_H

#include "files/scenario.h"
#include "sim/sim.h"
#include "trainctl/route.h"

typedef struct stops_series {
    double *values;
    size_t count;
} stops_series;

typedef struct stops_outcome {
    double error_mm;
    double time_s;
} stops_outcome;

/** A railway with the scenario's first train, driven as most programs for this track drive. */
typedef struct stops_usual stops_usual;
stops_usual *stops_usual_create(const files_scenario *scenario, uint64_t seed);
void stops_usual_destroy(stops_usual *driver);

/** Sets the train down at `from`, and drives it to `to`. False if that needs a reversal, or a
 *  turnout thrown on the way. */
bool stops_usual_drive(stops_usual *driver, tctl_router *router, tctl_place from, tctl_place to,
                       stops_outcome *outcome);

typedef struct stops_curve {
    const char *world;
    const char *method;
    stops_series errors_mm;
    stops_series times_s; /**< Of the journeys that both methods make. */
} stops_curve;

/** Draws what share of the stops is within each error, as SVG. */
void stops_plot(FILE *stream, stops_curve *curves, size_t count);

static inline double stops_mean(const stops_series *series)
{
    double sum = 0;
    for (size_t i = 0; i < series->count; i++) {
        sum += series->values[i];
    }
    return series->count > 0 ? sum / (double)series->count : 0;
}

#endif
