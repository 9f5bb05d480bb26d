/* Runs: what one loco was told and which sensors it passed, from a start at rest. */
#ifndef CALIBRATE_RUNS_H
#define CALIBRATE_RUNS_H

#include "calibrate/measurements.h"
#include "trainctl/track.h"

/** The time between two polls in a raw log. */
#define CALIBRATE_LOG_POLL_S 0.0654

/** A command, or the first report of a pass over a sensor. */
typedef struct calibrate_event {
    double at_s;       /**< For a pass: when the sensor most likely closed. */
    tctl_node_id node; /**< TCTL_NONE for a command. */
    int step;          /**< The step commanded, or in force. */
    int line;
    /** From the pass before this one; 0 if there is none, or no plain way leads here from it. */
    double distance_mm;
    int missed; /**< The sensors on that way that did not report. */
} calibrate_event;

typedef struct calibrate_run {
    uint16_t loco;
    const char *path;
    calibrate_event *events; /**< In time order. The first is a command. */
    size_t count;
    int stop_line;  /**< Where a measured stop is logged, or 0. */
    double stop_mm; /**< From the last sensor before the last command, to rest. */
} calibrate_run;

/** Start with `{0}`. */
typedef struct calibrate_runs {
    calibrate_run *runs;
    size_t count;
    size_t repeats; /**< Reports of a pass that had shown already. */
    size_t stale;   /**< Reports of a sensor that closed before its run began. */
} calibrate_runs;

/** Adds a run, and returns it. The pointer holds until the next call. `path` is kept. */
calibrate_run *calibrate_begin_run(calibrate_runs *runs, uint16_t loco, const char *path);

void calibrate_add_event(calibrate_run *run, calibrate_event event);

/** Reads the runs of a raw log. Call calibrate_runs_free() whether or not it succeeds. */
bool calibrate_read_log(const tctl_layout *track, const char *path, const char *text,
                        calibrate_runs *runs, files_error *error);

/** Works out the way from each pass to the next, and so the turnouts' settings. Fails if the order
 *  or the times of the passes show that the runs were made on another layout. */
bool calibrate_trace_runs(const tctl_layout *track, calibrate_runs *runs, files_error *error);

/** Adds the passages and stops of traced runs. */
void calibrate_add_runs(calibrate_data *data, const tctl_layout *track, const calibrate_runs *runs);

void calibrate_runs_free(calibrate_runs *runs);

#endif
