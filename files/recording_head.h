/* The second line of a recording: how the controller was set up, as one JSON object. */
#ifndef FILES_RECORDING_HEAD_H
#define FILES_RECORDING_HEAD_H

#include "files/recording.h"

void files_recording_write_head(FILE *stream, const files_scenario *scenario,
                                const tctl_config *config);

/** A layout and a roster to use in place of a recording's own. Either may be NULL. */
typedef struct files_substitutes {
    const char *track;
    const char *roster;
} files_substitutes;

/** Fills in the recording's scenario and configuration. */
bool files_recording_read_head(files_recording *recording, const char *text, files_position at,
                               files_substitutes substitutes, files_error *error);

#endif
