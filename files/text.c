#include "files/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/** The most bytes of UTF-8 that one byte of any encoding here turns into. */
#define WORST_GROWTH 3

#define LAST_RESORT "WINDOWS-1252"

/** Returns false if the bytes are not in that encoding. `text` ends with a zero either way. */
static bool convert(const char *encoding, const void *bytes, size_t size, char *text,
                    size_t *length)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    char *in = (char *)bytes;
    char *out = text;
    size_t room = size * WORST_GROWTH;
    bool converted = false;
    if ((intptr_t)converter != -1) {
        converted = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
        /* The last resort takes anything: its five undefined bytes come out as '?'. */
        while (!converted && errno == EILSEQ && strcmp(encoding, LAST_RESORT) == 0) {
            *out++ = '?';
            room--;
            in++;
            size--;
            converted = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
        }
        iconv_close(converter);
    }
    *out = '\0';
    *length = (size_t)(out - text);
    return converted;
}

/* Without a byte order mark, the zero halves of ASCII give it away. */
const char *files_wide_encoding(const unsigned char *bytes, size_t size)
{
    if (size < 2) {
        return NULL;
    }
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] != 0 && bytes[1] == 0)) {
        return "UTF-16LE";
    }
    if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (bytes[0] == 0 && bytes[1] != 0)) {
        return "UTF-16BE";
    }
    return NULL;
}

/** Drops byte order marks, makes every line end LF, and makes no-break spaces plain ones. */
static void tidy(char *text)
{
    char *out = text;
    for (const char *in = text; *in != '\0'; in++) {
        if (*in == '\xEF' && strncmp(in, "\xEF\xBB\xBF", 3) == 0) {
            in += 2;
        } else if (in[0] == '\xC2' && in[1] == '\xA0') {
            *out++ = ' ';
            in++;
        } else if (*in != '\r') {
            *out++ = *in;
        } else if (in[1] != '\n') {
            *out++ = '\n';
        }
    }
    *out = '\0';
}

static int count_lines(const char *text)
{
    int lines = 1;
    for (; *text != '\0'; text++) {
        lines += *text == '\n';
    }
    return lines;
}

char *files_decode_text(const char *path, const void *bytes, size_t size, files_error *error)
{
    char *text = files_allocate(size * WORST_GROWTH + 1, 1);
    size_t length = 0;
    const char *wide = files_wide_encoding(bytes, size);
    if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0) {
        bytes = (const char *)bytes + 3;
        size -= 3;
    }
    bool decoded = wide != NULL ? convert(wide, bytes, size, text, &length)
                                : convert("UTF-8", bytes, size, text, &length) ||
                                      convert(LAST_RESORT, bytes, size, text, &length);
    if (!decoded || strlen(text) != length) {
        files_report(error, (files_position){path, count_lines(text), 0},
                     "this is not text, or the file is damaged; save it as UTF-8 text");
        free(text);
        return NULL;
    }
    tidy(text);
    return text;
}

/** Reads to the end, or to just past the limit. */
static char *read_bytes(FILE *stream, size_t limit_bytes, size_t *size)
{
    enum { CHUNK = 16384 };
    char *bytes = NULL;
    size_t chunks = 0;
    *size = 0;
    while (*size == chunks * CHUNK && *size <= limit_bytes) {
        bytes = files_grow(bytes, chunks++, CHUNK);
        *size += fread(bytes + *size, 1, CHUNK, stream);
    }
    return bytes;
}

char *files_read_text(const char *path, size_t limit_bytes, files_error *error)
{
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) {
        files_report(error, files_in(path), "cannot open it: %s; check the path", strerror(errno));
        return NULL;
    }
    size_t size = 0;
    char *bytes = read_bytes(stream, limit_bytes, &size);
    char *text = NULL;
    if (ferror(stream)) {
        files_report(error, files_in(path), "cannot read it: %s; check the path", strerror(errno));
    } else if (size > limit_bytes) {
        files_report(error, files_in(path),
                     "larger than the limit of %g MiB; check that it is the right file",
                     (double)limit_bytes / (double)FILES_MIB(1));
    } else {
        text = files_decode_text(path, bytes, size, error);
    }
    free(bytes);
    (void)fclose(stream);
    return text;
}
