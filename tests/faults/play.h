/* A scenario that is given as text, and its run. Bad text ends the program. */
#ifndef TESTS_FAULTS_PLAY_H
#define TESTS_FAULTS_PLAY_H

#include "cli/run/run.h"

typedef struct play {
    files_scenario *scenario;
    run *run;
    char reply[4096];
} play;

/** The seed is the scenario's plus `options.seed`. */
void play_begin(play *self, const char *text, run_options options);
void play_end(play *self);

/** Runs on for so long, through any incident. */
void play_for(play *self, tctl_us duration_us);

/** Gives a command to an interactive run, and returns the reply. */
const char *play_say(play *self, const char *line);

#endif
