/* Runs `trainctl run --link` against `trainctl serve`, in real time. */
#ifndef TESTS_SHIM_SERVED_H
#define TESTS_SHIM_SERVED_H

#include <stdbool.h>

/** Fails the test unless the train arrives and the referee has no complaint. With `drop`, the
 *  connection goes through a relay that hangs up once while the train is under way. */
void served_journey(const char *listen_url, const char *scheme, bool drop);

#endif
