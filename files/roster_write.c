/* Writes a roster file, or changes some of its locos and leaves the rest of its text alone. */
#include "files/roster.h"

#include "files/text.h"
#include "files/tree.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char heading[] =
    "# Lengths are in mm and speeds in mm/s. Lists are for steps 1 to 14.\n"
    "format: 1\n"
    "locos:\n";

static void write_speeds(FILE *stream, int indent, const char *key, const tctl_speed *speeds)
{
    fprintf(stream, "%*s  %s: [", indent, "", key);
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        fprintf(stream, "%.1f%s", speeds[step] / 1e3, step < TCTL_TOP_STEP ? ", " : "]\n");
    }
}

static void write_times(FILE *stream, int indent, const char *key, const int32_t *times_us)
{
    fprintf(stream, "%*s  %s: [", indent, "", key);
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        fprintf(stream, "%.0f%s", fmax(times_us[step] / 1e3, 1),
                step < TCTL_TOP_STEP ? ", " : "]\n");
    }
}

static void write_loco(FILE *stream, int indent, const tctl_loco *loco)
{
    fprintf(stream, "%*s- id: %u\n", indent, "", loco->id);
    fprintf(stream, "%*s  decoder: %s\n", indent, "", files_decoder_names[loco->decoder]);
    fprintf(stream, "%*s  length: %.7g\n", indent, "", (double)loco->length_um / 1e3);
    fprintf(stream, "%*s  pickup: %.7g\n", indent, "", (double)loco->pickup_um / 1e3);
    write_speeds(stream, indent, "speed", loco->speed);
    write_speeds(stream, indent, "speed_from_above", loco->speed_from_above);
    write_times(stream, indent, "rise_ms", loco->rise_us);
    write_times(stream, indent, "fall_ms", loco->fall_us);
}

void files_roster_write(FILE *stream, const tctl_roster *roster)
{
    fputs(heading, stream);
    for (uint16_t i = 0; i < roster->count; i++) {
        write_loco(stream, 2, &roster->locos[i]);
    }
}

static void write_newcomers(FILE *stream, int indent, const tctl_roster *old,
                            const tctl_roster *locos)
{
    for (uint16_t i = 0; i < locos->count; i++) {
        if (tctl_roster_find(old, locos->locos[i].id) == NULL) {
            write_loco(stream, indent, &locos->locos[i]);
        }
    }
}

/** Copies the old text line by line. Of a replaced entry, only the lines of comment stay. */
static void splice(FILE *stream, const files_roster *old, const tctl_roster *locos)
{
    uint16_t next = 0;
    int list_indent = 2;
    bool in_list = false;
    bool replaced = false;
    const char *line = old->text;
    for (int number = 1; *line != '\0'; number++) {
        size_t length = strcspn(line, "\n");
        int indent = (int)strspn(line, " ");
        bool comment = line[indent] == '#' || (size_t)indent == length;
        if (next < old->roster.count && number == old->first_lines[next]) {
            const tctl_loco *loco = tctl_roster_find(locos, old->roster.locos[next++].id);
            in_list = true;
            list_indent = indent;
            replaced = loco != NULL;
            if (replaced) {
                write_loco(stream, indent, loco);
            }
        } else if (in_list && !comment && indent <= list_indent) {
            write_newcomers(stream, list_indent, &old->roster, locos);
            in_list = replaced = false;
        }
        if (!replaced || comment) {
            fprintf(stream, "%.*s\n", (int)length, line);
        }
        line += length + (line[length] == '\n');
    }
    if (in_list || old->roster.count == 0) {
        write_newcomers(stream, list_indent, &old->roster, locos);
    }
}

/** Writes every loco afresh, for YAML whose entries do not each have lines of their own. */
static void rewrite(FILE *stream, const files_roster *old, const tctl_roster *locos)
{
    fputs(heading, stream);
    for (uint16_t i = 0; i < old->roster.count; i++) {
        const tctl_loco *loco = tctl_roster_find(locos, old->roster.locos[i].id);
        write_loco(stream, 2, loco != NULL ? loco : &old->roster.locos[i]);
    }
    write_newcomers(stream, 2, &old->roster, locos);
}

/** What `edit` makes of the old roster, read back as any user of the file would read it. */
static files_roster *edited(void (*edit)(FILE *, const files_roster *, const tctl_roster *),
                            const char *path, const files_roster *old, const tctl_roster *locos,
                            files_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (stream == NULL) {
        files_report(error, files_in(path), "out of memory");
        return NULL;
    }
    edit(stream, old, locos);
    fclose(stream);
    files_roster *result = files_roster_parse(path, text, error);
    free(text);
    return result;
}

static bool holds_all(const tctl_roster *roster, const tctl_roster *wanted)
{
    for (uint16_t i = 0; i < wanted->count; i++) {
        if (tctl_roster_find(roster, wanted->locos[i].id) == NULL) {
            return false;
        }
    }
    return true;
}

files_roster *files_roster_open_or_start(const char *path, files_error *error)
{
    struct stat status;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size == 0) {
        return files_roster_parse(path, heading, error);
    }
    return files_roster_open(path, files_in(NULL), error);
}

bool files_roster_update(const char *path, const tctl_roster *locos, files_error *error)
{
    files_roster *old = files_roster_open_or_start(path, error);
    if (old == NULL) {
        return false;
    }
    files_roster *result = edited(splice, path, old, locos, error);
    if (result == NULL || !holds_all(&result->roster, &old->roster) ||
        !holds_all(&result->roster, locos)) {
        files_roster_free(result);
        result = edited(rewrite, path, old, locos, error);
    }
    files_output output = {0};
    bool saved = result != NULL && files_output_open(&output, path, error);
    if (saved) {
        fputs(result->text, output.stream);
        saved = files_output_commit(&output, error);
    }
    files_roster_free(result);
    files_roster_free(old);
    return saved;
}
