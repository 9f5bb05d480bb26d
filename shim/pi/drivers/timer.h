/* The 1 MHz system timer, and the watchdog that reboots. */
#ifndef SHIM_PI_TIMER_H
#define SHIM_PI_TIMER_H

#include "trainctl/types.h"

tctl_us pi_now_us(void);

/** Clears the timer's interrupt, and raises it again at `at_us`, or within a second at most. */
void pi_timer_wake_at(tctl_us at_us);

void pi_start_reboot(void);

#endif
