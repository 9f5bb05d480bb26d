/* A window on a simulator that someone else's controller drives. It shows the truth only. */
#ifndef CLI_VIEW_MONITOR_H
#define CLI_VIEW_MONITOR_H

#include "cli/run/run.h"

typedef struct view_monitor view_monitor;

/** Carries out a line that the user has typed or clicked, such as a `fault`. */
typedef bool view_obey(void *context, const char *line, tctl_text *reply);

/** The scenario and `subtitle` must outlive it. NULL if there is no display or no window. */
view_monitor *view_monitor_open(const files_scenario *scenario, const char *subtitle,
                                view_obey *obey, void *context, files_error *error);

/** Takes NULL. */
void view_monitor_close(view_monitor *monitor);

void view_monitor_log(view_monitor *monitor, const run_log_entry *entry);

/** Handles the user's events and draws, unless it has only just done so; it never waits. Call it
 *  at least every VIEW_MONITOR_US. False once the user has closed the window. */
#define VIEW_MONITOR_US TCTL_MS(33)
bool view_monitor_show(view_monitor *monitor, const sim_railway *world);

#endif
