/* Gives a target each file on the command line, for builds without libFuzzer. */
#include "fuzz/support.h"

int main(int argc, char **argv)
{
    static uint8_t bytes[1U << 16U];
    FUZZ_REQUIRE(argc > 1);
    for (int i = 1; i < argc; i++) {
        fprintf(stderr, "%s\n", argv[i]);
        FILE *stream = fopen(argv[i], "rb");
        FUZZ_REQUIRE(stream != NULL);
        size_t size = fread(bytes, 1, sizeof bytes, stream);
        FUZZ_REQUIRE(feof(stream));
        fclose(stream);
        LLVMFuzzerTestOneInput(bytes, size);
    }
    return 0;
}
