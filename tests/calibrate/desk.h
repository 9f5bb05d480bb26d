/* A scratch folder, and the `trainctl` command run inside it. */
#ifndef TESTS_CALIBRATE_DESK_H
#define TESTS_CALIBRATE_DESK_H

#include "calibrate/measurements.h"
#include "files/roster.h"

#include <check.h>
#include <string.h>

#define MEASUREMENTS SOURCE_DIR "/rosters/measurements/"

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part) != NULL, "no '%s' in: %.1500s", part, text)

/** Makes each test of `tests` run in an empty folder of its own. */
void desk_use(TCase *tests);

void desk_write(const char *path, const char *text);

/** The file's text, valid until the next call. */
const char *desk_read(const char *path);

/** Runs `trainctl` with the arguments up to NULL, and returns its exit status. It writes to the
 *  files "out" and "err". */
int desk_run(const char *first, ...) __attribute__((sentinel));

/** A loco of a roster that is given by path or by name. */
tctl_loco desk_loco(const char *roster, uint16_t id);

/** The measurements behind the shipped roster. */
calibrate_data desk_waterloo_data(void);

#endif
