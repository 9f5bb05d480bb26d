/* `trainctl track check` and `trainctl track import`. */
#include "cli/commands.h"

#include "files/data.h"
#include "files/layout_check.h"
#include "files/layout_import.h"
#include "files/text.h"
#include "files/tree.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void print_count(FILE *stream, size_t count, const char *noun)
{
    if (count > 0) {
        fprintf(stream, ", %zu %s%s", count, noun, plural(count));
    }
}

static void print_summary(FILE *stream, const char *name, const tctl_layout *track)
{
    size_t kinds[TCTL_NODE_JOINT + 1] = {0};
    tctl_um length_um = 0;
    for (size_t i = 0; i < track->node_count; i++) {
        kinds[track->nodes[i].kind]++;
    }
    for (size_t i = 0; i < track->edge_count; i += 2) {
        length_um += track->edges[i].length_um;
    }
    fprintf(stream, "%s: %.1f m of track", name, (double)length_um / TCTL_MM(1000));
    print_count(stream, kinds[TCTL_NODE_SENSOR] / 2, "sensor");
    print_count(stream, track->turnout_count, "turnout");
    print_count(stream, kinds[TCTL_NODE_EXIT], "dead end");
    print_count(stream, track->block_count, "block");
    print_count(stream, track->signal_count, "signal");
    print_count(stream, track->station_count, "station");
    fputc('\n', stream);
}

/** `must_import` refuses a file in trainctl's own format. */
static files_layout *open_any(const cli_arguments *arguments, bool must_import,
                              files_import_report *report, files_error *error)
{
    char *path = files_find(FILES_TRACKS, arguments->operands[0], files_in(NULL), error);
    char *text = path == NULL ? NULL : files_read_text(path, FILES_MIB(FILES_YAML_MAX_MIB), error);
    files_layout *layout = NULL;
    if (text != NULL) {
        layout =
            must_import || files_is_course_layout(text)
                ? files_layout_import(path, text, cli_value(arguments, "layout"), report, error)
                : files_layout_parse(path, text, error);
    }
    free(text);
    free(path);
    return layout;
}

static int run_check(const cli_arguments *arguments)
{
    files_error error;
    files_import_report report;
    files_layout *layout = open_any(arguments, false, &report, &error);
    if (layout == NULL) {
        return cli_file_error(&error);
    }
    print_summary(stdout, layout->track.name, &layout->track);
    files_findings found = files_layout_check(layout, stdout);
    if (found.problems + found.warnings == 0) {
        puts("no problems found");
    } else {
        printf("%zu problem%s, %zu warning%s\n", found.problems, plural(found.problems),
               found.warnings, plural(found.warnings));
    }
    files_layout_free(layout);
    return found.problems == 0 ? CLI_PASSED : CLI_FAILED;
}

static void print_import(FILE *stream, const files_import_report *report)
{
    if (report->in_micrometres) {
        fputs("the file's lengths are taken as micrometres\n", stream);
    }
    if (report->recognised[0] == '\0') {
        fputs("not a layout that trainctl knows: it has an automatic drawing and no rules\n",
              stream);
    } else {
        fprintf(stream,
                "recognised as %s, whose drawing and rules it has; pieces of another length: %zu\n",
                report->recognised, report->changed_pieces);
    }
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static int run_import(const cli_arguments *arguments)
{
    const char *path = cli_value(arguments, "output");
    if (path == NULL) {
        return cli_bad_input(arguments, "where should the layout go? Add -o FILE.yaml");
    }
    if (is_same_file(path, arguments->operands[0])) {
        return cli_bad_input(arguments, "-o would overwrite %s itself; name another file", path);
    }
    files_error error;
    files_import_report report;
    files_layout *layout = open_any(arguments, true, &report, &error);
    bool sound = layout != NULL && files_write_text(path, files_layout_text(layout), &error);
    if (sound) {
        FILE *stream = strcmp(path, "-") == 0 ? stderr : stdout;
        print_summary(stream, path, &layout->track);
        print_import(stream, &report);
        files_layout_check(layout, stream);
    }
    files_layout_free(layout);
    return sound ? CLI_PASSED : cli_file_error(&error);
}

#define LAYOUT_OPTION                                                                              \
    {                                                                                              \
        "layout", "a|b", "Which one, if a course file holds several; or its function's name", 0    \
    }

static const cli_option check_options[] = {LAYOUT_OPTION, {0}};

const cli_command cli_track_check = {
    .name = "track check",
    .operands = "TRACK",
    .summary = "Find mistakes in a layout",
    .example = "trainctl track check waterloo-a",
    .options = check_options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run_check,
};

static const cli_option import_options[] = {
    LAYOUT_OPTION,
    {"output", "TRACK", "The layout file to write", 'o'},
    {0},
};

const cli_command cli_track_import = {
    .name = "track import",
    .operands = "FILE",
    .summary = "Make a layout from the course's text format or a track_data.c",
    .example = "trainctl track import track_data.c --layout a -o lab.yaml",
    .options = import_options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run_import,
};
