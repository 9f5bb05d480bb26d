#include "cli/view/subject.h"

#include "cli/follow/follow.h"
#include "cli/run/open.h"
#include "files/data.h"
#include "files/text.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static uint64_t stamp_of(const files_scenario *scenario)
{
    const char *paths[] = {scenario->path, scenario->layout_path, scenario->roster_path};
    uint64_t stamp = 0;
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        struct stat file = {0};
        if (paths[i] != NULL) {
            stat(paths[i], &file);
        }
        uint64_t facts[] = {(uint64_t)file.st_mtim.tv_sec, (uint64_t)file.st_mtim.tv_nsec,
                            (uint64_t)file.st_size, file.st_ino};
        for (size_t k = 0; k < sizeof facts / sizeof *facts; k++) {
            stamp = (stamp ^ facts[k]) * UINT64_C(0x100000001B3);
        }
    }
    return stamp;
}

bool view_subject_has_changed(view_subject *subject)
{
    uint64_t before = subject->stamp;
    subject->stamp = stamp_of(subject->scenario);
    return subject->stamp != before && subject->recording == NULL && subject->tape->rewinds;
}

static void describe(view_subject *subject, const char *link)
{
    const files_scenario *scenario = subject->scenario;
    const char *layout = scenario->layout->track.name;
    if (subject->recording != NULL && subject->recording->followed) {
        snprintf(subject->subtitle, sizeof subject->subtitle,
                 "%s · recording by another version, %s%s", layout, subject->recording->version,
                 subject->recording->cut_off ? ", cut off" : "");
    } else if (subject->recording != NULL) {
        snprintf(subject->subtitle, sizeof subject->subtitle, "%s · recording%s", layout,
                 subject->recording->cut_off ? ", cut off" : "");
    } else if (link != NULL) {
        snprintf(subject->subtitle, sizeof subject->subtitle, "%s · %s", layout, link);
    } else {
        snprintf(subject->subtitle, sizeof subject->subtitle, "%s · %s world · %s · seed %" PRIu64,
                 layout, files_world_names[scenario->world],
                 files_protocol_names[scenario->protocol], scenario->seed);
    }
}

view_subject *view_subject_open(const cli_arguments *arguments, const char *name,
                                files_error *error)
{
    view_subject *subject = files_allocate(1, sizeof *subject);
    run_options options = {.log_capacity = VIEW_LOG_LINES,
                           .link = cli_value(arguments, "link"),
                           .record_path = cli_value(arguments, "record")};
    if (!files_is_recording(name)) {
        subject->scenario = run_open(arguments, name, error);
    } else if (options.link != NULL || options.record_path != NULL) {
        files_report(error, files_in(name),
                     "a recording is only played; leave out --link and --record");
    } else {
        subject->recording = files_recording_open(name, cli_value(arguments, "track"), NULL, error);
    }
    if (subject->recording != NULL) {
        follow_if_needed(subject->recording, NULL);
        subject->scenario = subject->recording->scenario;
    }
    run *played = NULL;
    if (subject->scenario != NULL) {
        options.seed = subject->scenario->seed;
        options.playback = subject->recording;
        options.interactive = subject->recording == NULL;
        played = run_create(subject->scenario, &options, error);
    }
    if (played == NULL) {
        view_subject_free(subject);
        return NULL;
    }
    subject->tape = view_tape_create(played, &options);
    subject->stamp = stamp_of(subject->scenario);
    subject->path = files_format("%s", subject->recording != NULL ? name : subject->scenario->path);
    describe(subject, options.link);
    return subject;
}

void view_subject_free(view_subject *subject)
{
    if (subject == NULL) {
        return;
    }
    view_tape_free(subject->tape);
    if (subject->recording != NULL) {
        files_recording_free(subject->recording);
    } else {
        files_scenario_free(subject->scenario);
    }
    free(subject->path);
    free(subject);
}

bool view_subject_save(view_subject *subject, files_error *message)
{
    char *path = NULL;
    for (unsigned number = 1; path == NULL || access(path, F_OK) == 0; number++) {
        free(path);
        path = files_format("%s-%u.yaml", subject->scenario->name, number);
    }
    bool saved = run_write_scenario(subject->tape->run, path, message);
    if (saved) {
        files_report(message, files_in(NULL), "saved as %s, which replays to hash %016" PRIx64,
                     path, view_tape_outcome(subject->tape).hash);
    }
    free(path);
    return saved;
}

/* The first sentence of a file's opening comment. */
static char *summary_of(const char *path)
{
    files_error ignored;
    char *text = files_read_text(path, FILES_MIB(1), &ignored);
    char summary[VIZ_LINE_SIZE] = "";
    for (const char *line = text; line != NULL && line[0] == '#';) {
        size_t used = strlen(summary);
        line += strspn(line, "# ");
        snprintf(summary + used, sizeof summary - used, "%.*s ", (int)strcspn(line, "\n"), line);
        line = strchr(line, '\n');
        line = line != NULL ? line + 1 : NULL;
    }
    free(text);
    const char *stop = strstr(summary, ". ");
    return files_format("%.*s", stop != NULL ? (int)(stop + 1 - summary) : VIZ_LINE_SIZE, summary);
}

static int is_scenario(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return dot != NULL && strcmp(dot, ".yaml") == 0;
}

static int demos_first(const void *a, const void *b)
{
    const char *names[] = {((const viz_choice *)a)->name, ((const viz_choice *)b)->name};
    int rank = (strncmp(names[0], "demo", 4) != 0) - (strncmp(names[1], "demo", 4) != 0);
    return rank != 0 ? rank : strcmp(names[0], names[1]);
}

viz_choice *view_choices(size_t *count)
{
    char *folder = files_data_folder(FILES_SCENARIOS);
    struct dirent **entries = NULL;
    int found = folder != NULL ? scandir(folder, &entries, is_scenario, NULL) : 0;
    *count = found > 0 ? (size_t)found : 0;
    viz_choice *choices = files_allocate(*count, sizeof *choices);
    for (size_t i = 0; i < *count; i++) {
        const char *file = entries[i]->d_name;
        char *path = files_format("%s/%s", folder, file);
        choices[i].name = files_format("%.*s", (int)(strrchr(file, '.') - file), file);
        choices[i].summary = summary_of(path);
        free(path);
        free(entries[i]);
    }
    free(entries);
    free(folder);
    qsort(choices, *count, sizeof *choices, demos_first);
    return choices;
}

void view_choices_free(viz_choice *choices, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        free(choices[i].name);
        free(choices[i].summary);
    }
    free(choices);
}
