#include "tests/wire/bench.h"
#include "tests/wire/fuzz_wire.h"

START_TEST(no_mix_of_wishes_and_replies_breaks_or_hangs_the_wire)
{
    bench_seed(1);
    for (int round = 0; round < 5000; round++) {
        uint8_t input[1500];
        size_t size = (size_t)bench_random(sizeof input);
        for (size_t i = 0; i < size; i++) {
            input[i] = (uint8_t)bench_random(256);
        }
        LLVMFuzzerTestOneInput(input, size);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, no_mix_of_wishes_and_replies_breaks_or_hangs_the_wire);
}
