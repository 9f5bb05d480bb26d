/* What every Check program provides to the shared main(). */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>

/** Adds the program's tests to `tests`. */
void add_tests(TCase *tests);

#endif
