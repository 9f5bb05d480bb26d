/* `trainctl track export`: a layout as C tables, SVG or Graphviz. */
#include "cli/commands.h"

#include "files/layout_export.h"
#include "files/roster.h"
#include "files/text.h"

#include <ctype.h>

static bool is_identifier(const char *text)
{
    const char *c = text;
    while (isalnum((unsigned char)*c) || *c == '_') {
        c++;
    }
    return *c == '\0' && isalpha((unsigned char)*text);
}

static bool write_export(const cli_arguments *arguments, const files_layout *layout,
                         const files_roster *roster, files_error *error)
{
    const char *path = cli_value(arguments, "output");
    const char *prefix = cli_value(arguments, "prefix");
    files_output output;
    if (!files_output_open(&output, path == NULL ? "-" : path, error)) {
        return false;
    }
    if (cli_flag(arguments, "c")) {
        files_export_c(output.stream, &layout->track, roster == NULL ? NULL : &roster->roster,
                       prefix == NULL ? "trainctl" : prefix);
    } else if (cli_flag(arguments, "svg")) {
        files_export_svg(output.stream, layout);
    } else {
        files_export_dot(output.stream, &layout->track);
    }
    return files_output_commit(&output, error);
}

static int run(const cli_arguments *arguments)
{
    const char *roster_name = cli_value(arguments, "roster");
    const char *prefix = cli_value(arguments, "prefix");
    if (cli_flag(arguments, "c") + cli_flag(arguments, "svg") + cli_flag(arguments, "dot") != 1) {
        return cli_bad_input(arguments, "which format? Give one of --c, --svg and --dot");
    }
    if (!cli_flag(arguments, "c") && (roster_name != NULL || prefix != NULL)) {
        return cli_bad_input(arguments, "--roster and --prefix go only with --c; leave them out");
    }
    if (prefix != NULL && !is_identifier(prefix)) {
        return cli_bad_input(arguments, "'%s' cannot start a C name; use letters, digits and '_'",
                             prefix);
    }
    files_error error;
    files_layout *layout = files_layout_open(arguments->operands[0], files_in(NULL), &error);
    files_roster *roster = layout == NULL || roster_name == NULL
                               ? NULL
                               : files_roster_open(roster_name, files_in(NULL), &error);
    bool sound = layout != NULL && (roster != NULL || roster_name == NULL) &&
                 write_export(arguments, layout, roster, &error);
    files_roster_free(roster);
    files_layout_free(layout);
    return sound ? CLI_PASSED : cli_file_error(&error);
}

static const cli_option options[] = {
    {"c", NULL, "Constant C tables, for a build with no file system", 0},
    {"roster", "ROSTER", "With --c: the tables of this roster too", 0},
    {"prefix", "NAME", "With --c: define NAME_layout and NAME_roster (default: trainctl)", 0},
    {"svg", NULL, "The drawing", 0},
    {"dot", NULL, "The directed graph, for Graphviz", 0},
    {"output", "FILE", "Write here instead of to standard output", 'o'},
    {0},
};

const cli_command cli_track_export = {
    .name = "track export",
    .operands = "TRACK",
    .summary = "Write a layout as C tables, SVG or Graphviz",
    .example = "trainctl track export waterloo-a --c --roster waterloo -o tables.c",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
