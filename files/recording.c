/* The lines of a recording. */
#include "files/lines.h"
#include "files/recording_head.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* A capture of a terminal has other text first. */
#define MOST_LEADING_BYTES (1L << 20)

FILE *files_recording_start(const char *path, const files_scenario *scenario,
                            const tctl_config *config, files_error *error)
{
    FILE *stream = fopen(path, "w");
    if (stream == NULL) {
        files_report(error, files_in(path), "cannot be written: %s", strerror(errno));
        return NULL;
    }
    fprintf(stream, TCTL_RECORDING_MAGIC "%d\n", TCTL_RECORDING_FORMAT);
    files_recording_write_head(stream, scenario, config);
    fflush(stream);
    return stream;
}

void files_recording_add(FILE *stream, tctl_us time_us, tctl_record_kind kind, const void *data,
                         size_t size)
{
    char *line = files_allocate(TCTL_RECORD_SIZE(size), 1);
    tctl_text text = tctl_text_in(line, TCTL_RECORD_SIZE(size));
    tctl_record(time_us, kind, data, size, &text);
    fputs(line, stream);
    free(line);
}

bool files_recording_finish(FILE *stream, const char *path, tctl_us time_us, files_error *error)
{
    files_recording_add(stream, time_us, TCTL_RECORD_END, NULL, 0);
    bool failed = ferror(stream) != 0;
    failed |= fclose(stream) != 0;
    return !failed ||
           FILES_FAIL(error, files_in(path), "cannot be written whole: %s", strerror(errno));
}

/* A line that has no ending was cut off and is dropped, unless it is the record of the end. */
static bool next_line(files_lines *source)
{
    return files_lines_next(source) == FILES_LINE_WHOLE ||
           strcmp(source->text + strspn(source->text, "0123456789"), " e") == 0;
}

/* Opens a file of a sane size, and reads up to the line that names the format. */
static bool find_start(files_lines *source, const char *path, files_error *error)
{
    if (!files_lines_open(source, path, error)) {
        return false;
    }
    struct stat status;
    if (stat(path, &status) == 0 && status.st_size > (off_t)FILES_RECORDING_MAX_MIB << 20U) {
        return FILES_FAIL(error, source->at, "a recording is a plain file of at most %d MiB",
                          FILES_RECORDING_MAX_MIB);
    }
    while (ftell(source->stream) < MOST_LEADING_BYTES && next_line(source)) {
        if (strncmp(source->text, TCTL_RECORDING_MAGIC, strlen(TCTL_RECORDING_MAGIC)) == 0) {
            return true;
        }
    }
    return FILES_FAIL(error, files_in(path),
                      "this is not a recording; make one with 'trainctl run --record'");
}

bool files_is_recording(const char *path)
{
    files_lines source;
    files_error ignored;
    bool found = find_start(&source, path, &ignored);
    files_lines_close(&source);
    return found;
}

void files_recording_append(files_recording *recording, files_record record, const void *data,
                            size_t size)
{
    const files_record *last =
        recording->count > 0 ? &recording->records[recording->count - 1] : NULL;
    record.start = last != NULL ? last->start + last->size : 0;
    record.size = (uint32_t)size;
    for (size_t i = 0; i < size; i++) {
        recording->data = files_grow(recording->data, record.start + i, 1);
        recording->data[record.start + i] = ((const uint8_t *)data)[i];
    }
    recording->records = files_grow(recording->records, recording->count, sizeof record);
    recording->records[recording->count++] = record;
}

/* Turns a record's text into its data, in place. A text that is faulty stays as it is. */
static bool decode(tctl_record_kind kind, char *text, size_t *size)
{
    size_t length = strlen(text);
    *size = kind == TCTL_RECORD_COMMAND ? length + 1 : length / 2;
    if (kind == TCTL_RECORD_COMMAND) {
        return true;
    }
    if (length % 2 != 0 || strspn(text, "0123456789abcdefABCDEF") != length) {
        return false;
    }
    for (size_t i = 0; i < *size; i++) {
        text[i] = (char)strtol((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
    }
    return true;
}

static bool read_record(files_recording *recording, const files_lines *source, files_error *error)
{
    tctl_us last_us = recording->count > 0 ? recording->records[recording->count - 1].time_us : 0;
    char *rest = NULL;
    size_t size = 0;
    files_record record = {.time_us = strtoll(source->text, &rest, 10), .line = source->at.line};
    bool good = rest != source->text && rest[0] == ' ' && rest[1] != '\0' &&
                strchr("rsce", rest[1]) != NULL && (rest[2] == '\0' || rest[2] == ' ');
    if (good) {
        record.kind = (tctl_record_kind)rest[1];
        rest += 2 + (rest[2] == ' ');
    }
    if (!good || !decode(record.kind, rest, &size)) {
        return FILES_FAIL(
            error, source->at,
            "'%.40s' is not a record; cut the file off above this line to open the rest",
            source->text);
    }
    if (record.time_us < last_us || record.time_us >= TCTL_NEVER / 2) {
        return FILES_FAIL(
            error, source->at,
            "the time is out of order; cut the file off above this line to open the rest");
    }
    files_recording_append(recording, record, rest, size);
    recording->cut_off = record.kind != TCTL_RECORD_END;
    return true;
}

static bool read_recording(files_recording *recording, files_lines *source,
                           files_substitutes substitutes, files_error *error)
{
    const char *format = source->text + strlen(TCTL_RECORDING_MAGIC);
    if (strtol(format, NULL, 10) != TCTL_RECORDING_FORMAT) {
        return FILES_FAIL(
            error, source->at,
            "this trainctl reads recordings of format %d, not '%.20s'; use a newer one",
            TCTL_RECORDING_FORMAT, format);
    }
    if (!next_line(source)) {
        return FILES_FAIL(error, source->at, "the recording is cut off before its first record");
    }
    if (!files_recording_read_head(recording, source->text, source->at, substitutes, error)) {
        return false;
    }
    while (recording->cut_off && next_line(source)) {
        if (source->text[0] != '\0' && !read_record(recording, source, error)) {
            return false;
        }
    }
    return true;
}

files_recording *files_recording_open(const char *path, const char *track, const char *roster,
                                      files_error *error)
{
    files_lines source;
    files_recording *recording = files_allocate(1, sizeof *recording);
    recording->cut_off = true;
    bool good = find_start(&source, path, error) &&
                read_recording(recording, &source, (files_substitutes){track, roster}, error);
    files_lines_close(&source);
    if (!good) {
        files_recording_free(recording);
        return NULL;
    }
    return recording;
}

void files_recording_free(files_recording *recording)
{
    if (recording != NULL) {
        files_scenario_free(recording->scenario);
        free(recording->records);
        free(recording->data);
        free(recording);
    }
}
