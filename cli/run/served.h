/* A run with run_options.served: its script, world and referee, for someone else's controller. */
#ifndef CLI_RUN_SERVED_H
#define CLI_RUN_SERVED_H

#include "cli/run/run.h"

/** Puts the controller's bytes on the line now. Returns how many there was room for. */
size_t run_served_write(run *self, const uint8_t *bytes, size_t count);

/** Takes the reply bytes that have arrived. */
size_t run_served_read(run *self, uint8_t *bytes, size_t capacity);

bool run_served_next_misuse(run *self, sim_misuse *misuse);

/** When to advance it next, unless bytes come first. */
tctl_us run_served_due_us(const run *self);

/** Ends it at the user's wish. That fails it only if the script still expects something. */
void run_served_stop(run *self);

#endif
