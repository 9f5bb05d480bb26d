#ifndef TESTS_WIRE_FUZZ_WIRE_H
#define TESTS_WIRE_FUZZ_WIRE_H

#include <stddef.h>
#include <stdint.h>

/** Plays the input to a wire as wishes, replies and pauses. Aborts if it breaks a promise. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
