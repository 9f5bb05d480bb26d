/* A link from Linux to real track, and the clock that goes with it. It decides nothing.
 *
 *     serial:/dev/ttyUSB0   a 6051 on a serial port
 *     tcp:HOST[:PORT]       6051 bytes over TCP; port 3018
 *     cs3:HOST[:PORT]       a Central Station's network protocol, over TCP; port 15731
 *     socketcan:can0        a Central Station's bus
 *
 * Any of them may end with `?slack=250ms`. A link that breaks is opened again by itself, and bytes
 * written meanwhile are lost, as on a cut cable. If the process ends in any way, even by SIGKILL,
 * without an orderly shim_link_close(), a guardian process cuts the track power. */
#ifndef SHIM_LINUX_LINK_H
#define SHIM_LINUX_LINK_H

#include "trainctl/track.h"

typedef struct shim_link shim_link;

/** What went wrong, and what to check. */
typedef struct shim_message {
    char text[512];
} shim_message;

/** NULL on failure. It forks, so call it before starting threads. Until it is closed, SIGINT,
 *  SIGTERM, SIGHUP and SIGQUIT only set shim_link_interrupted(), and SIGTSTP is ignored. */
shim_link *shim_link_open(const char *url, shim_message *error);

/** Sends what is still queued. Unless `trains_stopped`, it then cuts the power. Accepts NULL. */
void shim_link_close(shim_link *link, bool trains_stopped);

/** For the fields `protocol` and `link_slack_us` of tctl_config. */
tctl_protocol shim_link_protocol(const shim_link *link);
tctl_us shim_link_slack_us(const shim_link *link);

/** Monotonic time since the link was opened. */
tctl_us shim_link_now_us(const shim_link *link);

/** Sleeps until `until_us`, a byte from the railway, a signal, or input on `other_fd` (-1 for
 *  none). Queued bytes leave meanwhile. Returns whether `other_fd` is readable. */
bool shim_link_wait(shim_link *link, tctl_us until_us, int other_fd);

/** Neither blocks. `capacity` is at least 13, and CAN is written in whole frames. */
size_t shim_link_read(shim_link *link, uint8_t *bytes, size_t capacity);
void shim_link_write(shim_link *link, const uint8_t *bytes, size_t count);

/** Whether a signal has asked the program to end. The caller should then stop the trains. */
bool shim_link_interrupted(const shim_link *link);

/** Takes the latest news for the user: the link has broken, is back, or the box is silent. */
bool shim_link_next_notice(shim_link *link, shim_message *notice);

#endif
