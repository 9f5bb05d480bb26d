/* Recordings: all that a controller was given and all that it sent, each with its time.
 * docs/recordings.md has the format. */
#ifndef FILES_RECORDING_H
#define FILES_RECORDING_H

#include "files/scenario.h"
#include "trainctl/record.h"

#define FILES_RECORDING_MAX_MIB 1024

typedef struct files_record {
    tctl_us time_us;
    uint32_t start; /**< In files_recording.data. A console line ends with a zero. */
    uint32_t size;
    int line;
    tctl_record_kind kind;
    bool only_shown; /**< A console line that is logged, and not carried out. */
} files_record;

typedef struct files_recording {
    files_scenario *scenario; /**< The layout, roster and trains. It has no script. */
    tctl_config config;
    files_record *records;
    size_t count;
    uint8_t *data;
    bool cut_off;  /**< It lacks its end, as after a crash. */
    bool followed; /**< Its records have been replaced, as cli/follow/follow.h describes. */
    char version[TCTL_NAME_SIZE]; /**< Of the controller that made it. */
} files_recording;

/** Whether the file at `path` starts as a recording does. False if it cannot be read. */
bool files_is_recording(const char *path);

/** Reads a recording, up to the cut if it has one. `track` and `roster` replace its own, unless
 * they are NULL. NULL on failure. */
files_recording *files_recording_open(const char *path, const char *track, const char *roster,
                                      files_error *error);

/** Adds a record in memory, with a copy of its data. */
void files_recording_append(files_recording *recording, files_record record, const void *data,
                            size_t size);

/** Takes NULL. */
void files_recording_free(files_recording *recording);

/** Starts a recording with all that a replay needs, the layout and the roster included. Unlike our
 *  other files it is written in place, so that a crash leaves what there is. NULL on failure. */
FILE *files_recording_start(const char *path, const files_scenario *scenario,
                            const tctl_config *config, files_error *error);

void files_recording_add(FILE *stream, tctl_us time_us, tctl_record_kind kind, const void *data,
                         size_t size);

/** Marks the end, and closes the stream. False if any write has failed. */
bool files_recording_finish(FILE *stream, const char *path, tctl_us time_us, files_error *error);

#endif
