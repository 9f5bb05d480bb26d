/* The lines of a recording, for a program with no file system to print or keep.
 *
 * Write the head once. Then write a record for each call of tctl_receive() and of tctl_step(), and
 * for each console line, in the order of the calls. `trainctl replay` takes the result. The
 * controller must have been created at time 0, and its trains added by `addtr` lines. */
#ifndef TRAINCTL_RECORD_H
#define TRAINCTL_RECORD_H

#include "trainctl/console.h"

#ifdef __cplusplus
extern "C" {
#endif

#define TCTL_RECORDING_MAGIC "trainctl recording "
#define TCTL_RECORDING_FORMAT 1

/** Each is the letter that stands for it in the text. */
typedef enum tctl_record_kind {
    TCTL_RECORD_RECEIVED = 'r', /**< The bytes given to tctl_receive(). */
    TCTL_RECORD_STEPPED = 's',  /**< A call of tctl_step(), and the bytes that it handed out. */
    TCTL_RECORD_COMMAND = 'c',  /**< A console line, without its zero or newline. */
    TCTL_RECORD_END = 'e',
} tctl_record_kind;

/** Room for the head, and for a record of `size` bytes. */
#define TCTL_RECORD_HEAD_SIZE 512
#define TCTL_RECORD_SIZE(size) (32 + 2 * (size))

/** Appends the two lines of the head, each with a newline. The replay finds the layout and the
 *  roster by their names, so these must be shipped ones, or files beside the recording. */
void tctl_record_head(const tctl_config *config, const char *roster_name, tctl_text *text);

/** Appends one record, with its newline. */
void tctl_record(tctl_us time_us, tctl_record_kind kind, const void *data, size_t size,
                 tctl_text *text);

#ifdef __cplusplus
}
#endif
#endif
