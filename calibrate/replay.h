/* Runs the library's attribution and model over the runs of a real log. */
#ifndef CALIBRATE_REPLAY_H
#define CALIBRATE_REPLAY_H

#include "calibrate/runs.h"
#include "trainctl/roster.h"

/** How far a report's time was from the time predicted at the report before it. */
typedef struct calibrate_forecast {
    double error_ms; /**< Positive if the report came late. */
    int step;
    bool up_to_speed; /**< By the roster, the loco had its steady speed at the report before. */
} calibrate_forecast;

/** Start with `{0}`. */
typedef struct calibrate_replay {
    size_t reports;
    size_t rejected;
    size_t missed;
    calibrate_forecast *forecasts; /**< free() it. */
    size_t forecast_count;
} calibrate_replay;

typedef struct calibrate_errors {
    size_t count;
    double median_ms;
    double p95_ms;
} calibrate_errors;

/** Adds to `replay`. The runs are traced. Fails if the roster lacks one of their locos. */
bool calibrate_replay_runs(const tctl_layout *track, const tctl_roster *roster,
                           const calibrate_runs *runs, calibrate_replay *replay,
                           files_error *error);

/** The sizes of the errors from `least_step` up, with or without those of starts. */
calibrate_errors calibrate_replay_errors(const calibrate_replay *replay, int least_step,
                                         bool with_starts);

#endif
