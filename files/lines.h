/* Reading a text file a line at a time, for files that may be too large to decode at once. */
#ifndef FILES_LINES_H
#define FILES_LINES_H

#include "files/error.h"

#include <stdio.h>

#define FILES_LINE_MAX_MIB 256

typedef enum files_line_end {
    FILES_LINE_WHOLE,
    FILES_LINE_LAST,     /**< The file ended first. The text may be empty. */
    FILES_LINE_TOO_LONG, /**< The text is only its start. */
} files_line_end;

typedef struct files_lines {
    FILE *stream;      /**< May be moved to where ftell() said that it was between two lines. */
    files_position at; /**< Of the latest line. */
    char *text;        /**< The latest line as UTF-8, without its ending or the spaces before it. */
    const char *wide;  /* The kind of UTF-16, or NULL. */
    bool after_return;
    char *raw;
    size_t capacity;
    char *decoded; /* Only for a line that is not ASCII. */
} files_lines;

/** Opens a plain file in any encoding that files_read_text() takes; UTF-16 needs its byte order
 *  mark. Call files_lines_close() even if this fails. */
bool files_lines_open(files_lines *lines, const char *path, files_error *error);

files_line_end files_lines_next(files_lines *lines);

void files_lines_close(files_lines *lines);

#endif
