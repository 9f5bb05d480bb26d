/* A libFuzzer target for places, layout files and the importers. */
#ifndef TESTS_TRACK_FUZZ_LAYOUT_H
#define TESTS_TRACK_FUZZ_LAYOUT_H

#include <stddef.h>
#include <stdint.h>

/** Reads the input in every way, and uses whatever loads. Aborts if a promise is broken. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
