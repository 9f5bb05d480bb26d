/* A libFuzzer target for command lines, scenarios and recordings. */
#ifndef TESTS_CONSOLE_FUZZ_CONSOLE_H
#define TESTS_CONSOLE_FUZZ_CONSOLE_H

#include <stddef.h>
#include <stdint.h>

/** Takes the input for what it starts like, and runs whatever loads. Aborts if a promise is broken.
 */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
