#include "files/csv.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define NARROW_SPACE "\xE2\x80\xAF"

struct files_csv {
    const char *const *columns;
    int cell_of_column[FILES_CSV_MAX_COLUMNS]; /**< -1 for a column that the file lacks. */
    int header_cells;
    char separator;
    char decimal_mark; /**< 0 unless some number in the file shows which it is. */
    const char *next;
    int next_line;
    files_position at;
    char *cells[FILES_CSV_MAX_COLUMNS];
    int cell_count; /**< Up to the last cell that is not empty. */
    bool unclosed;
    char *buffer;
};

static char *trimmed(char *start, char *end)
{
    while (end > start && isspace((unsigned char)end[-1])) {
        end--;
    }
    *end = '\0';
    return start + strspn(start, " \t\n");
}

/** Copies one cell to `out`, and returns the end of the copy. */
static char *read_cell(files_csv *csv, bool one_line, char *out)
{
    const char *in = csv->next + strspn(csv->next, " ");
    bool quoted = *in == '"';
    for (in += quoted; *in != '\0'; in++) {
        if ((*in == '\n' && (one_line || !quoted)) || (*in == csv->separator && !quoted)) {
            break;
        }
        if (quoted && *in == '"') {
            quoted = in[1] == '"';
            if (!quoted) {
                continue;
            }
            in++;
        }
        csv->next_line += *in == '\n';
        *out++ = *in;
    }
    csv->unclosed = quoted;
    csv->next = in;
    return out;
}

static void read_row(files_csv *csv, bool one_line)
{
    char *out = csv->buffer;
    csv->at.line = csv->next_line;
    csv->cell_count = 0;
    one_line = one_line || *csv->next == '#';
    for (int index = 0;; index++) {
        char *end = read_cell(csv, one_line, out);
        char *cell = trimmed(out, end);
        out = end + 1;
        if (index < FILES_CSV_MAX_COLUMNS) {
            csv->cells[index] = cell;
        }
        if (*cell != '\0') {
            csv->cell_count = index + 1;
        }
        if (*csv->next != csv->separator) {
            break;
        }
        csv->next++;
    }
    csv->next += *csv->next == '\n';
    csv->next_line++;
}

/** Turns `Distance (mm)` into `distance_mm`, and `mm/s` into `mm_per_s`. */
static void normalise(const char *cell, char *name, size_t size)
{
    size_t length = 0;
    const char *gap = "";
    for (; *cell != '\0' && length + sizeof "_per_" < size; cell++) {
        if (isalnum((unsigned char)*cell)) {
            length = (size_t)(stpcpy(name + length, length > 0 ? gap : "") - name);
            name[length++] = (char)tolower((unsigned char)*cell);
            gap = "";
        } else if (*cell == '/' || *gap == '\0') {
            gap = *cell == '/' ? "_per_" : "_";
        }
    }
    name[length] = '\0';
}

static int column_named(const files_csv *csv, const char *cell)
{
    char name[64];
    normalise(cell, name, sizeof name);
    for (int column = 0; csv->columns[column] != NULL; column++) {
        if (strcmp(name, csv->columns[column]) == 0) {
            return column;
        }
    }
    return -1;
}

/* What a spreadsheet writes for a formula that failed, such as #N/A, #DIV/0! or #WERT!. */
static bool is_failed_formula(const char *cell)
{
    const char *rest = cell + 1 + strspn(cell + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return (rest > cell + 1 && (strcmp(rest, "!") == 0 || strcmp(rest, "?") == 0)) ||
           strcmp(cell, "#N/A") == 0 || strcmp(cell, "#NV") == 0;
}

static bool is_blank(const files_csv *csv)
{
    return csv->cell_count == 0 || (csv->cells[0][0] == '#' && !is_failed_formula(csv->cells[0]));
}

static bool is_header(const files_csv *csv)
{
    bool key = false;
    int known = 0;
    for (int i = 0; i < csv->cell_count && i < FILES_CSV_MAX_COLUMNS; i++) {
        int column = column_named(csv, csv->cells[i]);
        key = key || column == 0;
        known += column >= 0;
    }
    return key && known > 1 && !is_blank(csv);
}

static bool find_header(files_csv *csv)
{
    while (*csv->next != '\0' && csv->next_line <= FILES_CSV_MAX_TITLE_LINES) {
        const char *start = csv->next;
        int line = csv->next_line;
        for (const char *separator = ",;\t|"; *separator != '\0'; separator++) {
            csv->separator = *separator;
            csv->next = start;
            csv->next_line = line;
            read_row(csv, true);
            if (is_header(csv)) {
                return true;
            }
        }
    }
    return false;
}

static bool check_spelling(const files_csv *csv, const char *cell, files_error *error)
{
    char name[64];
    normalise(cell, name, sizeof name);
    files_guess guess = {.word = name};
    for (int column = 0; csv->columns[column] != NULL; column++) {
        if (!files_csv_has_column(csv, column)) {
            files_guess_offer(&guess, csv->columns[column]);
        }
    }
    return guess.best == NULL ||
           FILES_FAIL(error, csv->at, "unknown column '%s'; %s If not, rename or remove it", cell,
                      files_guess_advice(&guess, ""));
}

static bool read_header(files_csv *csv, files_error *error)
{
    if (csv->cell_count > FILES_CSV_MAX_COLUMNS) {
        return FILES_FAIL(error, csv->at, "a table has at most %d columns; remove some",
                          FILES_CSV_MAX_COLUMNS);
    }
    csv->header_cells = csv->cell_count;
    memset(csv->cell_of_column, -1, sizeof csv->cell_of_column);
    for (int i = 0; i < csv->cell_count; i++) {
        int column = column_named(csv, csv->cells[i]);
        if (column >= 0 && files_csv_has_column(csv, column)) {
            return FILES_FAIL(error, csv->at, "there are two columns '%s'; remove or rename one",
                              csv->columns[column]);
        }
        if (column >= 0) {
            csv->cell_of_column[column] = i;
        }
    }
    for (int i = 0; i < csv->cell_count; i++) {
        if (column_named(csv, csv->cells[i]) < 0 && !check_spelling(csv, csv->cells[i], error)) {
            return false;
        }
    }
    return true;
}

/** The decimal mark of a number, or 0 if it has none or could as well be grouped in thousands. */
static char evident_mark(const char *cell)
{
    size_t before = strspn(cell, DIGITS);
    char mark = cell[before];
    if (mark != '.' && mark != ',') {
        return 0;
    }
    size_t after = strspn(cell + before + 1, DIGITS);
    char following = cell[before + 1 + after];
    if (following == '.' || following == ',') {
        return mark == '.' ? ',' : '.';
    }
    if (after == 3 && before >= 1 && before <= 3 && cell[0] != '0') {
        return 0;
    }
    return mark;
}

static char find_decimal_mark(files_csv scout)
{
    while (*scout.next != '\0') {
        read_row(&scout, false);
        for (int column = 0; scout.columns[column] != NULL && !is_blank(&scout); column++) {
            char mark = evident_mark(files_csv_text(&scout, column));
            if (mark != 0) {
                return mark;
            }
        }
    }
    return 0;
}

files_csv *files_csv_open(const char *path, const char *text, const char *const *columns,
                          files_error *error)
{
    files_csv *csv = files_allocate(1, sizeof *csv);
    *csv = (files_csv){.columns = columns, .next = text, .next_line = 1, .at = files_in(path)};
    csv->buffer = files_allocate(strlen(text) + 1, 1);
    bool found = find_header(csv) ||
                 FILES_FAIL(error, files_in(path),
                            "no header row; a table needs one that names its columns, such as "
                            "'%s,%s,%s'",
                            columns[0], columns[1], columns[2]);
    if (!found || !read_header(csv, error)) {
        files_csv_free(csv);
        return NULL;
    }
    csv->decimal_mark = find_decimal_mark(*csv);
    return csv;
}

void files_csv_free(files_csv *csv)
{
    if (csv != NULL) {
        free(csv->buffer);
        free(csv);
    }
}

bool files_csv_next(files_csv *csv, bool *ended, files_error *error)
{
    do {
        *ended = *csv->next == '\0';
        if (*ended) {
            return true;
        }
        read_row(csv, false);
    } while (is_blank(csv) || is_header(csv));
    if (csv->unclosed) {
        return FILES_FAIL(error, csv->at,
                          "a quote is never closed; close it, or see if the file is cut off");
    }
    if (csv->cell_count > csv->header_cells) {
        return FILES_FAIL(error, csv->at,
                          "this row has %d cells and the header %d; put quotes round a cell that "
                          "holds '%c'",
                          csv->cell_count, csv->header_cells, csv->separator);
    }
    return true;
}

files_position files_csv_position(const files_csv *csv)
{
    return csv->at;
}

bool files_csv_has_column(const files_csv *csv, int column)
{
    return csv->cell_of_column[column] >= 0;
}

const char *files_csv_text(const files_csv *csv, int column)
{
    int cell = csv->cell_of_column[column];
    return cell >= 0 && cell < csv->cell_count ? csv->cells[cell] : "";
}

/** The length of a mark that groups thousands at `text`, or 0. */
static size_t grouping_length(const char *text, char decimal_mark)
{
    size_t length = strncmp(text, NARROW_SPACE, 3) == 0 ? 3 : 0;
    if (*text != decimal_mark && *text != '\0' && strchr(".,' ", *text) != NULL) {
        length = 1;
    }
    return length > 0 && strspn(text + length, DIGITS) == 3 ? length : 0;
}

static bool parse_number(const char *text, char decimal_mark, const files_unit *units,
                         double *value)
{
    char plain[48];
    size_t length = 0;
    while (*text != '\0' && length + 1 < sizeof plain) {
        text += length > 0 ? grouping_length(text, decimal_mark) : 0;
        if (*text != decimal_mark && strchr(DIGITS "+-eE", *text) == NULL) {
            break;
        }
        plain[length++] = (char)(*text == decimal_mark ? '.' : *text);
        text++;
    }
    plain[length] = '\0';
    char *end = NULL;
    *value = strtod(plain, &end);
    text += strspn(text, " ");
    for (; units != NULL && units->name != NULL; units++) {
        if (strcasecmp(text, units->name) == 0) {
            *value *= units->size;
            text = "";
        }
    }
    return length > 0 && *end == '\0' && *text == '\0';
}

bool files_csv_number(const files_csv *csv, int column, const files_unit *units, double least,
                      double most, double *value, files_error *error)
{
    const char *cell = files_csv_text(csv, column);
    const char *name = csv->columns[column];
    if (*cell == '\0') {
        return true;
    }
    char mark = evident_mark(cell);
    if (mark == 0) {
        mark = csv->decimal_mark;
    }
    char first = cell[strspn(cell, DIGITS)];
    if (mark == 0 && (first == ',' || (first == '.' && csv->separator != ','))) {
        return FILES_FAIL(error, csv->at,
                          "in %s '%s', the '%c' may mark decimals or thousands; remove it, or "
                          "write fewer decimals",
                          name, cell, first);
    }
    if (!parse_number(cell, (char)(mark == 0 ? '.' : mark), units, value)) {
        return FILES_FAIL(error, csv->at, "%s '%s' is not a number; correct it, or leave it empty",
                          name, cell);
    }
    return (*value >= least && *value <= most) ||
           FILES_FAIL(error, csv->at, "%s '%s' is out of range; give %g to %g", name, cell, least,
                      most);
}
