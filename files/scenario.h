/* Scenario files: a layout, trains on it and a script. docs/scenarios.md has the format. */
#ifndef FILES_SCENARIO_H
#define FILES_SCENARIO_H

#include "files/layout.h"
#include "files/roster.h"
#include "files/tree.h"
#include "trainctl/controller.h"

#define FILES_SCENARIO_MAX_TRAINS 1000
/** Seeds stay exact in every JSON reader. */
#define FILES_MAX_SEED ((UINT64_C(1) << 53U) - 1)

typedef enum files_world { FILES_IDEAL, FILES_LAB, FILES_HARSH } files_world;

/** The words for a files_world, for a tctl_protocol and for `guarded`; NULL ends each list. */
extern const char *const files_world_names[];
extern const char *const files_protocol_names[];
extern const char *const files_turnouts_names[];

typedef struct files_train {
    tctl_train_spec spec; /**< `spec.at` is where it truly stands, even if it is not `known`. */
    const char *place;    /**< As written. */
    const char *facing;   /**< As written, or NULL. */
    files_position at;
} files_train;

/** A line of the script that is not blank or a comment. */
typedef struct files_script_line {
    char *text;
    files_position at;
} files_script_line;

/** Owns all that it points to. */
typedef struct files_scenario {
    char *name; /**< The file's name, without its folder and extension. */
    char *path;
    char *layout_path;
    char *roster_path;
    files_layout *layout;
    files_roster *roster;
    files_world world;
    tctl_protocol protocol;
    bool guarded;
    uint64_t seed;
    tctl_us limit_us;
    files_train *trains;
    size_t train_count;
    files_script_line *script;
    size_t line_count;
    files_tree *tree;
} files_scenario;

/** Loads a scenario by path or shipped name, on layout `track` instead of its own unless that is
 *  NULL. NULL on failure. Whether the script makes sense and the trains fit is left to the runner.
 */
files_scenario *files_scenario_open(const char *name, const char *track, files_error *error);

/** The same, from UTF-8 text. Relative paths in it start at the folder of `path`. */
files_scenario *files_scenario_parse(const char *path, const char *text, const char *track,
                                     files_error *error);

/** Takes NULL. */
void files_scenario_free(files_scenario *scenario);

/** Writes a scenario, atomically. It names its layout and roster so that they are found from
 *  `path`. */
bool files_scenario_save(const files_scenario *scenario, const char *path, files_error *error);

/** Room for a time as text. */
#define FILES_TIME_SIZE 32

/** Writes a time exactly, in the largest unit that suits it: `10min`, `1.25s`. Returns `text`. */
const char *files_time_text(tctl_us time_us, char text[FILES_TIME_SIZE]);

#endif
