/* `trainctl track generate`: a seeded layout of a chosen size. */
#include "cli/commands.h"

#include "files/layout_generate.h"
#include "files/roster.h"
#include "files/text.h"

#include <stdlib.h>
#include <string.h>

static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash == NULL ? 0 : (size_t)(slash - path) + 1;
}

/** A scenario's paths are relative to itself. Side by side, the two files can be moved together. */
static char *path_from(const char *scenario, const char *layout)
{
    size_t length = folder_length(layout);
    char *absolute = NULL;
    if (folder_length(scenario) != length || strncmp(scenario, layout, length) != 0) {
        absolute = realpath(layout, NULL);
    }
    return absolute != NULL ? absolute : files_format("%s", layout + length);
}

static bool write_scenario(const char *path, const char *layout, size_t trains, uint64_t seed,
                           files_error *error)
{
    files_roster *roster = files_roster_open(FILES_DEFAULT_ROSTER, files_in(NULL), error);
    files_output output;
    bool sound = roster != NULL && files_output_open(&output, path, error);
    if (sound) {
        char *relative = path_from(path, layout);
        files_generate_scenario(output.stream, trains, seed, relative, &roster->roster);
        sound = files_output_commit(&output, error);
        free(relative);
    }
    files_roster_free(roster);
    return sound;
}

static int run(const cli_arguments *arguments)
{
    uint64_t trains = FILES_TRAINS_PER_RING;
    uint64_t seed = 1;
    if (!cli_number(arguments, "trains", 1, FILES_GENERATE_MAX_TRAINS, &trains) ||
        !cli_number(arguments, "seed", 0, UINT64_MAX, &seed)) {
        return CLI_BAD_INPUT;
    }
    const char *path =
        cli_value(arguments, "output") == NULL ? "-" : cli_value(arguments, "output");
    const char *scenario = cli_value(arguments, "scenario");
    if (scenario != NULL && (strcmp(path, "-") == 0 || strcmp(path, scenario) == 0)) {
        return cli_bad_input(arguments, "the scenario needs the layout in a file of its own; name "
                                        "one with -o");
    }
    files_error error;
    files_output output;
    bool sound = files_output_open(&output, path, &error);
    if (sound) {
        files_generate_layout(output.stream, trains, seed);
        sound = files_output_commit(&output, &error) &&
                (scenario == NULL || write_scenario(scenario, path, trains, seed, &error));
    }
    return sound ? CLI_PASSED : cli_file_error(&error);
}

static const cli_option options[] = {
    {"trains", "N", "The size: one ring of about 20 m for every 6 trains (default: 6)", 0},
    {"seed", "N", "Which of the layouts of that size (default: 1)", 0},
    {"output", "TRACK", "Write here instead of to standard output", 'o'},
    {"scenario", "FILE", "Also write a scenario in which the trains roam for an hour", 0},
    {0},
};

const cli_command cli_track_generate = {
    .name = "track generate",
    .operands = "",
    .summary = "Make up a layout with rings, stations, passing places and stubs",
    .example = "trainctl track generate --trains 60 --seed 7 -o big.yaml --scenario roam.yaml",
    .options = options,
    .run = run,
};
