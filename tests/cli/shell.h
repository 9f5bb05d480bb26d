/* The command as a user meets it: from a shell, in an empty folder. */
#ifndef TESTS_CLI_SHELL_H
#define TESTS_CLI_SHELL_H

#include "tests/console/stage.h"

#include <jansson.h>

/** Makes each test run in a folder of its own, with `trainctl` on the PATH. */
void shell_use(TCase *tests);

void shell_write(const char *path, const char *text);

/** Writes TWO_TRAINS with this script to s.yaml. The script starts on line 7. */
void shell_write_script(const char *script);

/** A file's text, valid until the next call. */
const char *shell_read(const char *path);

/** Runs a command line, and returns its exit status. Its outputs go to the files "out" and "err".
 */
int shell(const char *command);

#define assert_exits(command, status)                                                              \
    do {                                                                                           \
        int got = shell(command);                                                                  \
        ck_assert_msg(got == (status), "%s: status %d\n%.2000s", command, got, shell_outputs());   \
    } while (0)

const char *shell_outputs(void);

/** The one JSON object in "out", valid until the next call. */
json_t *shell_json(void);

/** The part of shell_json() that keys and indices, as in "journeys.0.to", lead to. */
json_t *shell_field(const char *path);

#endif
