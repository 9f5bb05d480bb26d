/* Writes a scenario file. */
#include "files/data.h"
#include "files/scenario.h"
#include "files/text.h"
#include "trainctl/place.h"

#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

const char *files_time_text(tctl_us time_us, char text[FILES_TIME_SIZE])
{
    const tctl_us minute_us = 60 * TCTL_SECOND;
    const tctl_us hour_us = 60 * minute_us;
    if (time_us > 0 && time_us % minute_us == 0) {
        bool hours = time_us % hour_us == 0;
        snprintf(text, FILES_TIME_SIZE, "%" PRId64 "%s", time_us / (hours ? hour_us : minute_us),
                 hours ? "h" : "min");
        return text;
    }
    int length = snprintf(text, FILES_TIME_SIZE - 1, "%" PRId64 ".%06" PRId64,
                          time_us / TCTL_SECOND, time_us % TCTL_SECOND);
    while (text[length - 1] == '0') {
        length--;
    }
    length -= text[length - 1] == '.';
    memcpy(text + length, "s", 2);
    return text;
}

/* The folder of `path` with all links resolved, or NULL; free() it. */
static char *real_folder(const char *path)
{
    char *copy = files_format("%s", path);
    char *folder = realpath(dirname(copy), NULL);
    free(copy);
    return folder;
}

/* The way from the real folder `from` to file `name` in the real folder `to`; free() it. */
static char *relative_path(const char *from, const char *to, const char *name)
{
    char *start = files_format("%s/", from);
    char *end = files_format("%s/", to);
    size_t common = 0;
    for (size_t i = 0; start[i] != '\0' && start[i] == end[i]; i++) {
        common = start[i] == '/' ? i + 1 : common;
    }
    /* Files that share no folder are not likely to be moved together. */
    bool related = common > 1;
    char *path = files_format("%s%s", related ? end + common : end, name);
    for (const char *c = start + common; related && *c != '\0'; c++) {
        if (*c == '/') {
            char *longer = files_format("../%s", path);
            free(path);
            path = longer;
        }
    }
    free(start);
    free(end);
    return path;
}

/* Names `file` as the scenario at `path` must: by its shipped name, or by a path. */
static void write_reference(FILE *stream, const char *key, files_data_kind kind, const char *file,
                            const char *path)
{
    const char *slash = strrchr(file, '/');
    const char *name = slash != NULL ? slash + 1 : file;
    char *data = files_data_folder(kind);
    char *shipped = data != NULL ? realpath(data, NULL) : NULL;
    char *folder = real_folder(file);
    char *home = real_folder(path);
    char *reference = NULL;
    if (folder != NULL && shipped != NULL && strcmp(folder, shipped) == 0) {
        reference = files_format("%.*s", (int)strcspn(name, "."), name);
    } else if (folder != NULL && home != NULL) {
        reference = relative_path(home, folder, name);
    }
    fprintf(stream, "%s: ", key);
    files_write_scalar(stream, reference != NULL ? reference : file);
    fputc('\n', stream);
    free(reference);
    free(home);
    free(folder);
    free(shipped);
    free(data);
}

static void write_train(FILE *stream, const files_train *train)
{
    const tctl_train_spec *spec = &train->spec;
    char length[TCTL_PLACE_TEXT_SIZE];
    fprintf(stream, "  - {id: %d, ", spec->id);
    if (spec->loco->id != spec->id) {
        fprintf(stream, "loco: %d, ", spec->loco->id);
    }
    fputs("at: ", stream);
    files_write_scalar(stream, train->place);
    if (train->facing != NULL) {
        fprintf(stream, ", facing: %s", train->facing);
    }
    if (spec->length_um != 0) {
        fprintf(stream, ", length: %s", tctl_length_format(spec->length_um, length));
    }
    fputs(spec->known ? "}\n" : ", known: false}\n", stream);
}

bool files_scenario_save(const files_scenario *scenario, const char *path, files_error *error)
{
    files_output output;
    if (!files_output_open(&output, path, error)) {
        return false;
    }
    FILE *stream = output.stream;
    char limit[FILES_TIME_SIZE];
    fputs("format: 1\n", stream);
    write_reference(stream, "track", FILES_TRACKS, scenario->layout_path, path);
    write_reference(stream, "roster", FILES_ROSTERS, scenario->roster_path, path);
    fprintf(stream, "world: %s\nprotocol: %s\nturnouts: %s\nseed: %" PRIu64 "\nlimit: %s\n",
            files_world_names[scenario->world], files_protocol_names[scenario->protocol],
            files_turnouts_names[scenario->guarded], scenario->seed,
            files_time_text(scenario->limit_us, limit));
    fputs(scenario->train_count > 0 ? "trains:\n" : "trains: []\n", stream);
    for (size_t i = 0; i < scenario->train_count; i++) {
        write_train(stream, &scenario->trains[i]);
    }
    fputs("script: |\n", stream);
    for (size_t i = 0; i < scenario->line_count; i++) {
        const char *text = scenario->script[i].text;
        fprintf(stream, "  %s\n", text + strspn(text, " \t"));
    }
    return files_output_commit(&output, error);
}
