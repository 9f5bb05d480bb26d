/* Cuts a failing scenario down, by trying smaller ones and keeping each that fails the same way. */
#ifndef CLI_SHRINK_SHRINK_H
#define CLI_SHRINK_SHRINK_H

#include "cli/run/run.h"
#include "cli/run/script.h"

/** A script of plain orders says more than `roam` does, as long as it stays this short. */
#define SHRINK_SHORT_SCRIPT_LINES 10

/** How a run fails: its first unexpected incident, or its first failure. */
typedef struct shrink_symptom {
    bool found;
    tctl_us time_us;
    char key[336]; /**< Equal for runs that fail in the same way. */
    char text[336];
    bool is_time_limit;
} shrink_symptom;

typedef struct shrinker {
    /** A copy that owns its arrays of trains and lines; all else belongs to the original. */
    files_scenario best;
    shrink_symptom symptom;
    uint64_t seeds_per_try;
    uint64_t run_count;
    char **strings;
    size_t string_count;
} shrinker;

/** Runs the scenario once. False, with the reason, if it does not fail. */
bool shrink_start(shrinker *self, const files_scenario *scenario, files_error *error);

/** Shrinks until nothing more can go, or until an interrupt. */
void shrink_all(shrinker *self);

void shrink_free(shrinker *self);

/* For the passes: */

/** A copy with arrays of its own; free it with shrink_discard() or shrink_try(). */
files_scenario shrink_copy(const files_scenario *scenario);
void shrink_discard(files_scenario *copy);

/** Makes `candidate` the best if it fails the same way on its own seed, or on one of the
 *  `seeds` - 1 that follow. Otherwise discards it. */
bool shrink_try(shrinker *self, files_scenario *candidate, uint64_t seeds);

/** Keeps an allocated string until shrink_free(). */
char *shrink_keep(shrinker *self, char *string);

/** Parses a line that has passed the check in `scenario`. */
void shrink_parse(const files_scenario *scenario, const char *text, script_line *line);

/** Whether a script is short, and gives no endless orders. */
bool shrink_is_plain(const files_scenario *scenario);

/** Tries to start shortly before the failure, with plain `route` orders for the journeys. */
bool shrink_skip_ahead(shrinker *self);

#endif
