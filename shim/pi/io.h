/* The console and the link as the main loop sees them. Interrupts move the bytes, so none is lost
 * while the controller thinks. Only pi_print() and pi_reboot() ever wait for a device. */
#ifndef SHIM_PI_IO_H
#define SHIM_PI_IO_H

#include "trainctl/track.h"

void pi_io_start(void);

/** False if the hardware for the protocol does not answer. */
bool pi_link_open(tctl_protocol protocol);
size_t pi_link_read(uint8_t *bytes, size_t capacity);
void pi_link_write(const uint8_t *bytes, size_t count);

bool pi_next_key(char *key);

/** Sends each '\n' as CR LF. Waits only if more than 8 KiB are queued. */
void pi_print(const char *text);

/** How many characters are still to be sent. */
size_t pi_print_backlog(void);

/** Sleeps until `until_us`, a key or a byte from the railway. Returns how long the core slept. */
tctl_us pi_sleep(tctl_us until_us);

/** Sends all that is queued, and reboots. */
_Noreturn void pi_reboot(void);

#endif
