/* A second process that outlives a crash or a kill, and then cuts the track power. */
#ifndef SHIM_LINUX_GUARDIAN_H
#define SHIM_LINUX_GUARDIAN_H

#include "shim/linux/port.h"

typedef struct shim_guardian {
    pid_t pid;
    int leash; /* A socket that closes when this process ends. */
} shim_guardian;

/** `port_fd` is this process's own descriptor for the port. False, with errno, on failure. */
bool shim_guardian_start(shim_guardian *guardian, const shim_port *port, int port_fd);

/** Ends the guardian, and waits for it. It cuts the power first unless `all_is_well`, for which the
 *  caller must have closed the port. */
void shim_guardian_dismiss(shim_guardian *guardian, bool all_is_well);

#endif
