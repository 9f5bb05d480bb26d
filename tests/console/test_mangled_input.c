/* A short seeded turn of the fuzz target, which aborts if a promise is broken. */
#include "tests/console/fuzz_console.h"
#include "tests/console/stage.h"

#include <stdlib.h>

static const char *const samples[] = {
    "route 24 E12 -40 lo\ntc B5 D3 10 58 hi\nschedule 24 C13 E7+20 dwell 1s repeat\nsw 14 c\n"
    "fault train 58 move A3\naddtr 58\nreserve D7\npath A1 EX1\nms 24 -35\nrv 24\nstatus\nq\n",
    TWO_TRAINS
    "script: |\n  roam all\n  sleep 2s\n  fault link junk 3\n  expect 24 at A1 within 9\n",
    "trainctl recording 1\n{\"track\": \"a\", \"protocol\": \"6051\", \"guarded\": true, "
    "\"max_trains\": 2, \"trains\": [{\"id\": 24, \"loco\": 24, \"edge\": 2, \"offset_um\": 9}]}\n"
    "0 c addtr 58 B5\n0 c roam all\n10 r 0080ff\n20 c status\n30 s 60\n40 e\n"};

START_TEST(mangled_input_is_run_or_refused_with_a_reason)
{
    static const char alphabet[] = "0123456789 \n-+#>:{}\"ae\xFF";
    size_t size = strlen(samples[_i]);
    uint32_t random = 1;
    for (int round = 0; round < 150; round++) {
        char *text = files_format("%s", samples[_i]);
        for (int slips = round % 4; slips > 0; slips--) {
            random = random * 1664525 + 1013904223;
            text[(random >> 16U) % size] = alphabet[(random >> 8U) % (sizeof alphabet - 1)];
        }
        ck_assert_int_eq(LLVMFuzzerTestOneInput((const uint8_t *)text, size), 0);
        free(text);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, mangled_input_is_run_or_refused_with_a_reason, 0,
                        sizeof samples / sizeof *samples);
}
