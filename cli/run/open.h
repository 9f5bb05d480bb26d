/* Opens a scenario, and checks all of it before anything moves. */
#ifndef CLI_RUN_OPEN_H
#define CLI_RUN_OPEN_H

#include "cli/commands.h"
#include "files/scenario.h"
#include "sim/sim.h"

/** The options that run_open() reads, for a subcommand's list. */
// clang-format off
#define RUN_SCENARIO_OPTIONS                                                                       \
    {"seed", "N", "Use this seed instead of the scenario's", 0},                                   \
    {"track", "TRACK", "Use this layout instead of the scenario's", 0},                            \
    {"world", "WORLD", "ideal, lab or harsh", 0},                                                  \
    {"protocol", "PROTOCOL", "6051 or can", 0},                                                    \
    {"turnouts", "MODE", "guarded or trusted", 0}
#define RUN_LINK_OPTIONS                                                                           \
    {"link", "URL", "Drive real track: serial:DEV tcp:HOST:PORT cs3:HOST socketcan:IF", 0},        \
    {"record", "FILE", "Keep every byte and command, for 'trainctl replay'", 0}
// clang-format on

/** Loads scenario `name`, applies those of RUN_SCENARIO_OPTIONS that were given, and checks it: for
 *  real track if --link was given. NULL on failure. */
files_scenario *run_open(const cli_arguments *arguments, const char *name, files_error *error);

/** Checks that the trains fit where they stand, and that every line of the script makes sense. */
bool run_check(const files_scenario *scenario, bool real_track, files_error *error);

/** Reads a seed at the start of `text`. Returns what follows it, or NULL if there is none. */
const char *run_parse_seed(const char *text, uint64_t *seed);

/** The scenario's true world, with its trains on it. NULL if they do not fit. */
sim_railway *run_build_world(const files_scenario *scenario, uint64_t seed, files_error *error);

#endif
