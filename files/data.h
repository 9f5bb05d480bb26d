/* Finds a file by path, or a shipped one by name.
 *
 * Shipped data is in share/trainctl under the nearest folder above the running program that has
 * one. That holds for an installation, wherever it is moved, and for the build tree. */
#ifndef FILES_DATA_H
#define FILES_DATA_H

#include "files/error.h"

typedef enum files_data_kind { FILES_TRACKS, FILES_ROSTERS, FILES_SCENARIOS } files_data_kind;

/** The path of the file that `name` means; free() it. NULL, with a "did you mean", if none does.
 *  `from` is where the name was written: a relative path starts at that file's folder, and an
 *  error points there. For the command line pass files_in(NULL). A file that exists wins over a
 *  shipped name. */
char *files_find(files_data_kind kind, const char *name, files_position from, files_error *error);

/** The same for a shipped name only. */
char *files_find_shipped(files_data_kind kind, const char *name, files_position from,
                         files_error *error);

/** The folder of the shipped files of this kind; free() it. NULL if it is missing. */
char *files_data_folder(files_data_kind kind);

#endif
