/* The inside of a run, shared by the files of this folder. */
#ifndef CLI_RUN_STATE_H
#define CLI_RUN_STATE_H

#include "cli/run/run.h"
#include "cli/run/script.h"
#include "shim/linux/link.h"

/** Incidents and failures past this many are counted, but not listed. */
#define RUN_MOST_LISTED 1000

typedef struct run_list {
    void *items;
    size_t count;
    size_t capacity;
    size_t item_size;
} run_list;

/** Appends a zeroed item. It may move the others. */
void *run_list_add(run_list *list);
void run_list_reserve(run_list *list, size_t count);

typedef enum run_list_id {
    RUN_INCIDENTS,  /**< run_incident */
    RUN_FAILURES,   /**< run_failure */
    RUN_JOURNEYS,   /**< run_journey */
    RUN_UNDER_WAY,  /**< run_under_way */
    RUN_TRAINS,     /**< run_train, in the controller's order */
    RUN_LOG,        /**< run_log_entry, as a ring */
    RUN_TRANSCRIPT, /**< char: a script that repeats an interactive run */
    RUN_LIST_COUNT
} run_list_id;

/** Where an order came from. */
typedef struct run_origin {
    int line;       /**< In the scenario's file, or 0. */
    bool tolerated; /**< Its failure does not fail the run. */
} run_origin;

typedef struct run_train {
    tctl_train_id id;
    run_origin origin; /**< Of its present orders. */
    bool referee_told;
    uint32_t holds_version;
} run_train;

/** A journey that is open, or that has arrived while the true train still rolls. */
typedef struct run_under_way {
    run_journey journey;
    uint32_t id;
    size_t listed_at;
    run_origin origin;
} run_under_way;

/** How far the script has got. */
typedef struct run_cursor {
    size_t next;
    int line; /**< In the file, of the command that was begun last. */
    bool ended;
    bool waiting;
    size_t awaited_count; /**< 0 for all trains. */
    tctl_train_id awaited[TCTL_MAX_NAMED_TRAINS];
    tctl_us wake_us;
    /** For each kind: the `expect incident` lines to come, and one that is not yet met. */
    uint32_t expects_left[SIM_INCIDENT_KIND_COUNT];
    int unmet_line[SIM_INCIDENT_KIND_COUNT];
    uint64_t claimed[SIM_INCIDENT_KIND_COUNT];
} run_cursor;

/** All of a run that changes, apart from its lists, its controller and its world. */
typedef struct run_state {
    tctl_us now_us;
    tctl_us deadline_us;
    uint64_t hash;
    bool ended;
    bool failed;
    bool halted; /**< By `hlt`. */
    bool quitting;
    tctl_us quit_us;
    tctl_us flushed_us; /**< When the link will be flushed after `q`; 0 until that is known. */
    run_cursor cursor;
    size_t rolling_count;
    uint32_t holds_version;
    tctl_us review_us;
    uint64_t log_count;
    tctl_us transcript_us;
    size_t next_record;
    run_totals totals;
} run_state;

/** What a run without a controller has instead. */
typedef struct run_served {
    tctl_train_id *trains;
    bool has_skipped;
    tctl_us heard_us; /**< When the latest byte came, or TCTL_NEVER. */
    /* Of the present `wait`. */
    size_t wait_index;
    bool has_moved;
    tctl_um travel_um;
    tctl_us moved_us;
} run_served;

struct run {
    const files_scenario *scenario;
    const tctl_layout *layout;
    run_options options;
    tctl_us limit_us;
    bool logs;
    sim_railway *world;
    shim_link *link; /**< NULL again once it is closed. */
    void *memory;
    size_t memory_size;
    void *router_memory;
    tctl_console console;
    FILE *recording;
    run_list stretches; /**< Scratch. */
    tctl_text reply;    /**< Scratch. */
    run_served served;
    run_load load;
    run_results results;
    run_list lists[RUN_LIST_COUNT];
    run_state state;
};

/* run.c */

/** Adds bytes to the hash, and to any recording. */
void run_note_bytes(run *self, tctl_record_kind way, const uint8_t *bytes, size_t count);

/** Hands bytes to the controller. */
void run_receive(run *self, const uint8_t *bytes, size_t count);

/** Steps the controller, sends what it hands out, and takes its events. */
tctl_output run_step(run *self);

/** Does what is due at the present time, once any bytes have been handed over. */
void run_attend(run *self, bool received);

/** Hands over a reply that a fault has just ended. Left unread, it would arrive whenever the run
 *  next happened to be paused. */
void run_take_reply(run *self);

void run_end(run *self);

/* log.c */

/** Logs each line of `text`. */
void run_log(run *self, run_log_kind kind, tctl_train_id train, const char *text);

void run_log_notice(run *self, const char *text);

/** Logs a failure and, unless it is tolerated, fails the run with it. */
void run_fail(run *self, run_failure_kind kind, run_origin origin, const char *message);

/* roster.c */
bool run_save_roster(const run *self, const char *path, tctl_text *reply);

/* journeys.c */

/** The entry for a train, which is made if it is new. */
run_train *run_train_of(run *self, tctl_train_id id);

/** Takes the controller's events. `refused` means that they stem from a refused command. */
void run_take_events(run *self, bool refused);

/** Measures the arrivals whose trains have come to rest; with `all`, every one. */
void run_measure_arrivals(run *self, bool all);

/* referee.c */

void run_tell_referee(run *self);
void run_take_incidents(run *self);

/* play.c */

void run_script_start(run *self);

/** Carries out lines until one has to wait. */
void run_script_continue(run *self);

void run_script_stop(run *self);

/** Gives the command `q`. */
void run_quit(run *self);

/** Executes a line on the controller alone, and logs it. */
bool run_execute(run *self, const script_line *line, const char *text, run_origin origin,
                 tctl_text *reply);

/* transcript.c */

void run_transcribe(run *self, const char *text, size_t length);

/* live.c */

/** Stops the trains, flushes the link and closes it. */
void run_close_link(run *self);

/* served.c */

void run_start_serving(run *self);
void run_advance_served(run *self, tctl_us until_us);
tctl_vocabulary run_served_vocabulary(const run *self);
bool run_skip_order(run *self, const script_line *line);
bool run_served_wait_is_over(run *self);

/* playback.c */

void run_advance_playback(run *self, tctl_us until_us);

#endif
