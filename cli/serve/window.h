/* The window of `serve --view`.
 *
 * Drawing a frame takes longer than a byte on the wire. So the serving goes on in a thread of its
 * own, and the window draws a copy of the world. */
#ifndef CLI_SERVE_WINDOW_H
#define CLI_SERVE_WINDOW_H

#include "cli/run/run.h"

typedef struct serve_window serve_window;

/** `served` and `subtitle` must outlive it. NULL if there is no display or no window. */
serve_window *serve_window_open(run *served, const char *subtitle, files_error *error);

/** Takes NULL. */
void serve_window_close(serve_window *window);

/** Shows the run until `serve` returns. That is called on another thread, and has the run to itself
 *  except between serve_window_lend() and _reclaim(). False if no thread could be started. */
bool serve_window_run(serve_window *window, void (*serve)(void *context), void *context,
                      files_error *error);

/* These are for `serve`. They take NULL, for no window. */

void serve_window_lend(serve_window *window);
void serve_window_reclaim(serve_window *window);
void serve_window_log(serve_window *window, const run_log_entry *entry);
bool serve_window_was_closed(const serve_window *window);

#endif
