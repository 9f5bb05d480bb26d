/* Reading a text file however it was saved, and writing one without ever losing the old one. */
#ifndef FILES_TEXT_H
#define FILES_TEXT_H

#include "files/error.h"

#include <stdio.h>

#define FILES_MIB(count) ((size_t)(count) << 20U)

/** The file as UTF-8 with LF line ends, no byte order mark and no zero byte; free() it.
 *  Reads UTF-8, UTF-16 and Windows-1252. NULL if it is unreadable, not text, or too large. */
char *files_read_text(const char *path, size_t limit_bytes, files_error *error);

/** The same conversion, for bytes in memory. `path` is only for messages. */
char *files_decode_text(const char *path, const void *bytes, size_t size, files_error *error);

/** The kind of UTF-16 that a file with these first bytes is in, or NULL. */
const char *files_wide_encoding(const unsigned char *bytes, size_t size);

/** A file being written. It takes the place of `path` only when it is committed. */
typedef struct files_output {
    FILE *stream;
    char *path;
    char *temporary; /**< NULL when writing straight to a device, a pipe or `-`. */
} files_output;

/** Opens `output->stream`. The path `-` is standard output. */
bool files_output_open(files_output *output, const char *path, files_error *error);

/** Closes the stream and puts the file in place. If any write failed, the old file stays. */
bool files_output_commit(files_output *output, files_error *error);

/** Closes the stream and keeps the old file. Harmless on a zeroed or committed output. */
void files_output_discard(files_output *output);

/** Opens, writes and commits. */
bool files_write_text(const char *path, const char *text, files_error *error);

#endif
