/* Reads the Waterloo course's two layout formats: its text format, and track_data.c. */
#ifndef FILES_LAYOUT_IMPORT_H
#define FILES_LAYOUT_IMPORT_H

#include "files/layout.h"

typedef struct files_import_report {
    char recognised[TCTL_NAME_SIZE]; /**< The shipped layout with the same graph, or "". */
    size_t changed_pieces;           /**< Those whose length is not the shipped one. */
    bool in_micrometres;
} files_import_report;

/** Whether UTF-8 text is in one of the two formats, as opposed to being a layout file. */
bool files_is_course_layout(const char *text);

/** Converts the text, without ever running it; files_layout_text() then gives the layout file.
 *  `which` is "a", "b" or a function's name, or NULL if there is only one layout. NULL on failure.
 */
files_layout *files_layout_import(const char *path, const char *text, const char *which,
                                  files_import_report *report, files_error *error);

#endif
