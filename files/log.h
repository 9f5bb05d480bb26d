/* Raw sensor logs of one loco at a time, as JSON among a boot loader's text.
 * docs/calibration.md has the format. */
#ifndef FILES_LOG_H
#define FILES_LOG_H

#include "files/error.h"
#include "trainctl/types.h"

#define FILES_LOG_MAX_MIB 64
#define FILES_LOG_TICKS_PER_S 508000

typedef enum files_log_kind {
    FILES_LOG_SPEED,
    FILES_LOG_SENSOR,
    FILES_LOG_STOP,
    FILES_LOG_STOPPED,
} files_log_kind;

typedef struct files_log_event {
    files_log_kind kind;
    uint16_t loco;
    int line;
    int64_t ticks; /**< As logged: the count may wrap round, or start again. */
    int step;
    char sensor[TCTL_NAME_SIZE];
    double distance_mm; /**< How far past the last sensor the loco stopped. */
} files_log_event;

typedef struct files_log {
    files_log_event *events; /**< free() it. */
    size_t count;
} files_log;

/** Whether the text holds the start of a log. */
bool files_is_log(const char *text);

/** Reads every log in the text. `path` is only for messages. On failure `log` is empty. */
bool files_log_parse(const char *path, const char *text, files_log *log, files_error *error);

#endif
