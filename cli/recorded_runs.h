/* Plays a recording back, and notes what each loco was told and which sensors it passed. */
#ifndef CLI_RECORDED_RUNS_H
#define CLI_RECORDED_RUNS_H

#include "calibrate/runs.h"
#include "files/recording.h"

/** Adds to `runs`, with each train's number as its loco's. `path` is kept. Fails if the controller
 *  does not do again what was recorded. */
bool cli_read_recorded_runs(const char *path, const files_recording *recording,
                            calibrate_runs *runs, files_error *error);

#endif
