/* One run of a scenario: its script, a controller, and the simulator or a link to real track.
 *
 * How a run is advanced or watched never changes what happens in it. Runs share nothing but their
 * scenario, which they only read, so each may have its own thread. */
#ifndef CLI_RUN_RUN_H
#define CLI_RUN_RUN_H

#include "cli/run/results.h"
#include "files/recording.h"
#include "sim/sim.h"
#include "trainctl/console.h"

typedef struct run run;

typedef enum run_log_kind {
    RUN_LOG_DETAIL,  /**< A report, a node passed: only with run_options.log_details. */
    RUN_LOG_EVENT,   /**< A journey, a wait, a change of health. */
    RUN_LOG_COMMAND, /**< A line of the script, or one given by hand. */
    RUN_LOG_REPLY,   /**< One line of a command's reply. */
    RUN_LOG_FAULT,   /**< A `fault` command. */
    RUN_LOG_FAILURE, /**< A refusal, a failed `expect` or journey, the time limit. */
    RUN_LOG_INCIDENT,
} run_log_kind;

typedef struct run_log_entry {
    tctl_us time_us;
    run_log_kind kind;
    tctl_train_id train; /**< TCTL_NONE if it is about no one train. */
    bool tolerated;      /**< A failure under `try` or by hand, which does not fail the run. */
    bool notice;         /**< A tolerated failure that is news of a real link. */
    char text[200];
} run_log_entry;

typedef struct run_options {
    uint64_t seed;
    /** For the window and the terminal: only `q` ends the run. Whatever would have ended it stops
     *  the script alone. */
    bool interactive;
    bool list_journeys;   /**< Without it they are only counted, and memory stays flat. */
    size_t most_journeys; /**< Lists only the first so many; 0 for all. */
    size_t log_capacity;  /**< How many of the latest log entries are kept. */
    bool log_details;
    bool times_calls; /**< For run_take_load(). */
    /** Called with each new log entry, unless NULL. */
    void (*on_log)(void *context, const run_log_entry *entry);
    /** Likewise with each of the controller's events. */
    void (*on_event)(void *context, const tctl_event *event);
    void *context;
    /** Plans as tctl_config.whole_routes does: a baseline for benchmarks. */
    bool whole_routes;
    /** A URL of real track to drive in place of the simulator, or NULL. Such a run keeps real time,
     *  must not be restored, and stops the trains however it ends. Opening the link forks, so
     *  create the run before any thread. */
    const char *link;
    /** Where to write a recording, or NULL. Such a run must not be restored. */
    const char *record_path;
    /** Plays this back, with its own scenario, in place of the simulator. The run takes no orders,
     *  and ends with a failure where the controller first differs from the recording. */
    const files_recording *playback;
    /** Has no controller, and skips the script's orders. See served.h. */
    bool served;
} run_options;

/** A run at time 0. `scenario` has passed run_check(), and must outlive it. NULL on failure.
 */
run *run_create(const files_scenario *scenario, const run_options *options, files_error *error);

/** Ends the run where it is, and completes its recording. False if that could not be written. */
bool run_close(run *self, files_error *error);

/** Closes and frees the run. Takes NULL. */
void run_destroy(run *self);

/** Does everything that is due up to and at `until_us`, or TCTL_NEVER. Returns sooner when the run
 *  ends, when its script does, and at the moment of each incident. */
void run_advance(run *self, tctl_us until_us);

/** The same on real track, but it also returns, with true, once `fd` is readable. */
bool run_advance_live(run *self, tctl_us until_us, int fd);

/** Fails the run for its scenario's time limit. A run that is not interactive sees to that itself.
 */
void run_reach_limit(run *self);

/** Ends the run. Unless it is interactive, that fails it. */
void run_interrupt(run *self);

tctl_us run_now_us(const run *self);
bool run_has_ended(const run *self);
bool run_script_has_ended(const run *self);

/** Whether `q` has been given. The run ends once the link is flushed. */
bool run_is_quitting(const run *self);

/** What `wait` waits for: these trains, or with a count of 0 all, are done and stand. */
bool run_trains_are_done(const run *self, const tctl_train_id *trains, size_t count);

/** Carries out a console line, or a `fault` or `expect`, now. Writes the reply or the reason for a
 *  refusal to `reply`, and logs both. Returns false if it was refused, which never fails the run.
 */
bool run_command(run *self, const char *line, tctl_text *reply);

tctl_vocabulary run_vocabulary(const run *self);

/** tctl_complete(), which also knows `fault` and `expect`. */
bool run_complete(const run *self, const char *line, size_t *cursor, tctl_text *word);

/** The wall time that the controller's steps have taken since this was last called. */
typedef struct run_load {
    int64_t busy_ns;
    int64_t longest_ns;
} run_load;
run_load run_take_load(run *self);

const files_scenario *run_scenario(const run *self);
const tctl_controller *run_controller(const run *self);

/** The true world. NULL on real track. */
const sim_railway *run_world(const run *self);

/** What has happened so far. Valid until the run next changes. */
const run_results *run_results_so_far(run *self);

/** How many log entries there have ever been. */
uint64_t run_log_count(const run *self);

/** Entry `index`, counted from the start of the run; NULL if it is no longer kept. */
const run_log_entry *run_log_at(const run *self, uint64_t index);

/** A copy of the run's whole state, log and results included. */
typedef struct run_saved run_saved;
run_saved *run_save(const run *self);
size_t run_saved_size(const run_saved *saved);
void run_saved_free(run_saved *saved);

/** Puts the run back, or forward, to a state saved from this same run. */
void run_restore(run *self, const run_saved *saved);

/** Writes an interactive run so far as a scenario that gives the same hash. */
bool run_write_scenario(const run *self, const char *path, files_error *error);

#endif
