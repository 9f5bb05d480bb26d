/* A run that can be wound back: copies of its state at intervals, and the commands given by hand.
 * Any moment is the copy before it, played on. */
#ifndef CLI_VIEW_TAPE_H
#define CLI_VIEW_TAPE_H

#include "cli/run/run.h"
#include "files/text.h"
#include "viz/view.h"

/** When either limit is reached, every other copy is dropped. */
#define VIEW_MOST_COPIES 64
#define VIEW_MOST_COPY_BYTES FILES_MIB(64)
#define VIEW_MOST_MARKS 256
#define VIEW_LOG_LINES 200

typedef struct view_copy {
    tctl_us time_us;
    size_t commands_given;
    run_saved *state;
} view_copy;

typedef struct view_command {
    tctl_us time_us;
    char line[VIZ_LINE_SIZE];
} view_command;

/** How a run stood at some moment. */
typedef struct view_outcome {
    bool known;
    bool passed;
    tctl_us time_us;
    uint64_t hash;
} view_outcome;

typedef struct view_tape {
    run *run;
    bool live;     /**< On real track. */
    bool recorded; /**< It plays a recording, whose end counts as that of a script. */
    bool rewinds;  /**< False on real track, and while a recording is being made. */
    viz_frame *frame;
    viz_history history;
    tctl_us end_us; /**< The furthest that it has been played. */
    view_copy copies[VIEW_MOST_COPIES];
    size_t copy_count;
    tctl_us interval_us;
    view_command *commands;
    size_t command_count;
    size_t commands_given; /**< The rest lie ahead. */
    viz_note marks[VIEW_MOST_MARKS];
    size_t mark_count;
    view_outcome script_end;
} view_tape;

/** Takes over a run that has just been created with these options. */
view_tape *view_tape_create(run *played, const run_options *options);

/** Frees the run too. Takes NULL. */
void view_tape_free(view_tape *tape);

/** Plays on to `until_us`, giving again any commands that lie ahead. Stops early, and returns the
 *  incident, if there is one; it is valid until the tape next moves. */
const sim_incident *view_tape_play(view_tape *tape, tctl_us until_us);

/** Goes back or on to a time, past any incidents. */
void view_tape_seek(view_tape *tape, tctl_us time_us);

/** As run_command(). Unless the line only looks, what lay ahead on the tape is gone. */
bool view_tape_command(view_tape *tape, const char *line, tctl_text *reply);

/** Moves all of another tape's commands to one that has not been played yet. */
void view_tape_inherit(view_tape *tape, view_tape *from);

view_outcome view_tape_outcome(view_tape *tape);

/** The memory that the copies take. */
size_t view_tape_bytes(const view_tape *tape);

viz_note view_note_of(const run_log_entry *entry);

#endif
