/* Plays a recording that another version of the controller made.
 *
 * This version would decide otherwise, so it is not asked to. It drives each train by hand, with
 * protection off, as the recorded bytes did, and hears the recorded sensors. That shows where the
 * trains were, but not what the other version held or planned. */
#ifndef CLI_FOLLOW_FOLLOW_H
#define CLI_FOLLOW_FOLLOW_H

#include "cli/run/results.h"
#include "files/recording.h"

/** Where and how a replay first differs from a recording, and the hash of the recorded bytes. */
typedef struct follow_difference {
    run_failure failure;
    uint64_t hash;
} follow_difference;

/** Replaces the records with ones that follow the recording to its end. False, with no change, if
 *  its trains cannot be placed. */
bool follow_recording(files_recording *recording);

/** The same, but only if another version made the recording and this one does not repeat it.
 *  `difference` may be NULL. */
bool follow_if_needed(files_recording *recording, follow_difference *difference);

#endif
