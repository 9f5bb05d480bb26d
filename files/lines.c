#include "files/lines.h"

#include "files/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define CHUNK 256

bool files_lines_open(files_lines *lines, const char *path, files_error *error)
{
    *lines = (files_lines){.at = files_in(path)};
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return FILES_FAIL(error, lines->at, "this is not a plain file; save it as one first");
    }
    lines->stream = fopen(path, "r");
    if (lines->stream == NULL) {
        return FILES_FAIL(error, lines->at, "cannot be read: %s", strerror(errno));
    }
    unsigned char mark[2];
    size_t size = fread(mark, 1, sizeof mark, lines->stream);
    /* Only a byte order mark counts: a capture of a terminal may start with any junk. */
    if (size == sizeof mark && mark[0] >= 0xFE && mark[1] >= 0xFE) {
        lines->wide = files_wide_encoding(mark, size);
    }
    rewind(lines->stream);
    return true;
}

/* A byte, or with UTF-16 two. */
static int next_unit(const files_lines *lines, char *bytes)
{
    int first = getc_unlocked(lines->stream);
    bytes[0] = (char)first;
    if (lines->wide == NULL || first == EOF) {
        return first;
    }
    int second = getc_unlocked(lines->stream);
    bytes[1] = (char)second;
    bool big_endian = strcmp(lines->wide, "UTF-16BE") == 0;
    return second == EOF ? EOF : big_endian ? first * 256 + second : second * 256 + first;
}

/* Leaves room in front of UTF-16 for a byte order mark. */
static files_line_end read_raw(files_lines *lines, size_t *size, bool *is_ascii)
{
    size_t width = lines->wide != NULL ? 2 : 1;
    *is_ascii = lines->wide == NULL;
    for (*size = 2 * (width - 1);;) {
        if (*size + width >= lines->capacity) {
            lines->raw = files_grow(lines->raw, lines->capacity / CHUNK, CHUNK);
            lines->capacity += CHUNK;
        }
        int unit = next_unit(lines, lines->raw + *size);
        bool ends_crlf = lines->after_return && unit == '\n';
        bool whole = unit == '\r' || (unit == '\n' && !ends_crlf);
        lines->after_return = unit == '\r';
        if (whole || unit == EOF || *size >= FILES_MIB(FILES_LINE_MAX_MIB)) {
            lines->raw[*size] = '\0';
            return whole ? FILES_LINE_WHOLE : unit == EOF ? FILES_LINE_LAST : FILES_LINE_TOO_LONG;
        }
        *is_ascii = *is_ascii && unit < 0x80;
        *size += ends_crlf ? 0 : width;
    }
}

files_line_end files_lines_next(files_lines *lines)
{
    size_t size = 0;
    bool is_ascii = false;
    files_line_end end = read_raw(lines, &size, &is_ascii);
    if (lines->wide != NULL) {
        memcpy(lines->raw, strcmp(lines->wide, "UTF-16BE") == 0 ? "\xFE\xFF" : "\xFF\xFE", 2);
    }
    files_error ignored;
    free(lines->decoded);
    lines->decoded = is_ascii || end == FILES_LINE_TOO_LONG
                         ? NULL
                         : files_decode_text(lines->at.path, lines->raw, size, &ignored);
    char *text = lines->text = lines->decoded != NULL ? lines->decoded : lines->raw;
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t')) {
        text[--length] = '\0';
    }
    lines->at.line += end != FILES_LINE_LAST || length > 0;
    return end;
}

void files_lines_close(files_lines *lines)
{
    if (lines->stream != NULL) {
        fclose(lines->stream);
    }
    free(lines->raw);
    free(lines->decoded);
}
