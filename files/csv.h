/* Tables of text, as spreadsheets save them and people type them.
 *
 * Cells are parted by commas, semicolons, tabs or bars, and may be quoted. Whatever stands above
 * the header is a title. Empty rows, rows that start with `#` and repeats of the header are
 * skipped. Column names match in any letter case, and with spaces for underscores. */
#ifndef FILES_CSV_H
#define FILES_CSV_H

#include "files/error.h"

#define FILES_CSV_MAX_COLUMNS 256
#define FILES_CSV_MAX_TITLE_LINES 1000

typedef struct files_csv files_csv;

/** A unit that may follow a number, and its size in the column's own unit. */
typedef struct files_unit {
    const char *name;
    double size;
} files_unit;

/** Finds the header: the first row that has `columns[0]`. `columns` ends with NULL; the functions
 *  below take an index into it. Other columns are ignored, unless one looks like a misspelling.
 *  The arguments must outlive the table. NULL on failure. */
files_csv *files_csv_open(const char *path, const char *text, const char *const *columns,
                          files_error *error);

/** Takes NULL. */
void files_csv_free(files_csv *csv);

/** Moves to the next row, or sets `*ended`. False if the row is malformed. */
bool files_csv_next(files_csv *csv, bool *ended, files_error *error);

/** The line of the present row. */
files_position files_csv_position(const files_csv *csv);

bool files_csv_has_column(const files_csv *csv, int column);

/** A cell of the present row, trimmed; "" if there is no such column. Valid until the next row. */
const char *files_csv_text(const files_csv *csv, int column);

/** A cell as a number, with a decimal point or comma. An empty cell leaves `*value` alone.
 *  `units` is NULL, or ends with a NULL name. */
bool files_csv_number(const files_csv *csv, int column, const files_unit *units, double least,
                      double most, double *value, files_error *error);

#endif
