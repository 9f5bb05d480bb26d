/* Runs on the layout `kiel`, judged by the simulator's truth. */
#ifndef TESTS_KIEL_KIEL_H
#define TESTS_KIEL_KIEL_H

#include "tests/faults/play.h"
#include "tests/track/layouts.h"

/** The homes of trains 1 to 11. The last three are through tracks. */
#define ALL_ELEVEN                                                                                 \
    "KH_ST_1 KH_ST_2 KH_ST_3< KH_ST_4< IC_ST_3 IC_ST_2 OC_ST_2 OC_ST_1 KH_ST_5 IC_ST_1 OC_ST_3"

#define TRUSTED "turnouts: trusted"
#define GUARDED "turnouts: guarded"

enum { MOST_FIELDS = 14 };

/** Splits the next row of a CSV file without quotes. */
bool next_row(FILE *stream, char line[256], char *fields[MOST_FIELDS]);

/** `trains` names the blocks in which trains 1, 2, ... stand, each 1,000 mm long; `<` after a name
 *  means facing `rev`. `script` has `; ` between its lines. */
void begin_on_kiel(play *game, const char *settings, const char *trains, const char *script,
                   uint64_t seed);

/** Runs on for 100 ms. False once the run has ended. */
bool goes_on(play *game);

/** Runs to the end, and fails the test unless the run passed. */
const run_results *must_pass(play *game);

const tctl_layout *track_of(const play *game);
sim_train_view truth_of(const play *game, tctl_train_id train);
bool lies_in(const play *game, tctl_place place, const char *block);
bool holds_some_of(const play *game, tctl_train_id train, tctl_block_id block);

#endif
