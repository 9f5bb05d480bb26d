/* A run that keeps pace with the wall clock and takes typed lines: what both consoles share. */
#ifndef CLI_TERMINAL_SESSION_H
#define CLI_TERMINAL_SESSION_H

#include "cli/run/run.h"

typedef struct console_session {
    run *run;
    bool real_track;
    double speed; /**< Simulated seconds per second. */
    bool debug;   /**< Whether the log shows every report and node. */
    tctl_us wall_us;
    /** Where the console at work takes the log and the events. `show_event` may be NULL. */
    void (*show)(void *context, const run_log_entry *entry);
    void (*show_event)(void *context, const tctl_event *event);
    void *context;
} console_session;

/** Makes the run. `options` says what to run on; the rest is filled in. */
bool session_start(console_session *session, const files_scenario *scenario, run_options options,
                   files_error *error);

/** Lets the run go on for `wait_us` of wall time. Returns sooner, with true, once standard input is
 *  readable or closed. */
bool session_pass_time(console_session *session, tctl_us wait_us);

/** Carries out a line. The replies go to the log. */
void session_command(console_session *session, const char *line);

/** Whether to go on: the run has not ended, and no signal has asked for that. */
bool session_is_on(const console_session *session);

/** Stops the trains and flushes the link, unless that is done. */
void session_quit(console_session *session);

/** Works the session until it ends: with panes and a prompt, or with plain lines. */
void console_with_panes(console_session *session);
void console_with_lines(console_session *session);

#endif
