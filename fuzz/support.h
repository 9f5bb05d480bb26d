/* What the fuzz targets share. */
#ifndef FUZZ_SUPPORT_H
#define FUZZ_SUPPORT_H

#include "files/layout.h"
#include "files/roster.h"

#include <stdlib.h>
#include <string.h>

/** Each target defines this. It returns 0, or ends the program if it finds a fault. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#define FUZZ_REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/** Decodes the bytes as a file is decoded, and calls `parse` if they are text. When that returns
 *  false, the error must hold a message of one line. */
void fuzz_text(const uint8_t *bytes, size_t size, bool (*parse)(const char *, files_error *));

/** Shipped data, loaded once. Layout 0 is a 6051 one with sensors; layout 1 has blocks and signals.
 */
const tctl_layout *fuzz_layout(unsigned which);
const tctl_roster *fuzz_roster(void);

#endif
