/* Roster files. The model works with any loco that loads, and what is written loads again. */
#include "fuzz/support.h"

#include "trainctl/model.h"

static void write_and_read(const tctl_roster *roster)
{
    char *text = NULL;
    size_t size = 0;
    files_error error;
    FILE *stream = open_memstream(&text, &size);
    files_roster_write(stream, roster);
    fclose(stream);
    files_roster *again = files_roster_parse("written", text, &error);
    FUZZ_REQUIRE(again != NULL && again->roster.count == roster->count);
    files_roster_free(again);
    free(text);
}

static bool parse(const char *text, files_error *error)
{
    files_roster *file = files_roster_parse("input", text, error);
    if (file == NULL) {
        return false;
    }
    for (uint16_t i = 0; i < file->roster.count; i++) {
        const tctl_loco *loco = &file->roster.locos[i];
        FUZZ_REQUIRE(tctl_model_stop(loco, loco->speed[TCTL_TOP_STEP]).time_us > 0);
        FUZZ_REQUIRE(tctl_model_short_move_us(loco, TCTL_TOP_STEP, TCTL_MM(100)) < TCTL_NEVER);
    }
    write_and_read(&file->roster);
    files_roster_free(file);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_text(bytes, size, parse);
    return 0;
}
