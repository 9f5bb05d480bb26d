/* Runs to try the console on, and a terminal emulator to read its screen from. */
#ifndef TESTS_CONSOLE_STAGE_H
#define TESTS_CONSOLE_STAGE_H

#include "cli/run/run.h"
#include "tests/support/suite.h"

#include <string.h>
#include <vterm.h>

#define assert_has(text, part)                                                                     \
    do {                                                                                           \
        const char *whole = (text);                                                                \
        ck_assert_msg(strstr(whole, part) != NULL, "no '%s' in:\n%.3000s", part, whole);           \
    } while (0)

#define assert_lacks(text, part)                                                                   \
    do {                                                                                           \
        const char *whole = (text);                                                                \
        ck_assert_msg(strstr(whole, part) == NULL, "'%s' in:\n%.3000s", part, whole);              \
    } while (0)

/** The start of a scenario: train 24 in a yard of waterloo-a, and 58 on its inner loop. */
#define TWO_TRAINS                                                                                 \
    "format: 1\ntrack: waterloo-a\ntrains:\n  - {id: 24, at: A1-150}\n  - {id: 58, at: B5+200}\n"

/** A run of a scenario's text. stage_close() frees both. */
run *stage_open(const char *text, run_options options);
void stage_close(run *staged);

/** Goes on to `time_us`, or to the run's end. */
void stage_advance(run *staged, tctl_us time_us);

/** Gives a line by hand, and returns its reply; valid until the next call. */
const char *stage_say(run *staged, const char *line);

VTerm *emulator_new(int columns, int rows);

/** What the terminal shows, with a newline after each row; valid until the next call. */
const char *emulator_text(VTerm *emulator);

#endif
