/* Ports on this machine for tests to talk through. */
#ifndef TESTS_SHIM_LOOPBACK_H
#define TESTS_SHIM_LOOPBACK_H

/** A socket that listens on a free port of 127.0.0.1. */
int loopback_listen(int *port);

#endif
