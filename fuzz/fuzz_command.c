/* Console lines, and their completion. */
#include "fuzz/support.h"

#include "trainctl/console.h"

static void try_line(const tctl_layout *layout, const char *line, bool settings_may_differ)
{
    static const tctl_train_id trains[] = {1, 24, 58};
    tctl_vocabulary vocabulary = {.layout = layout,
                                  .trains = trains,
                                  .train_count = 3,
                                  .roster = fuzz_roster(),
                                  .settings_may_differ = settings_may_differ};
    tctl_command command;
    tctl_parse_error error;
    if (tctl_command_parse(&vocabulary, line, &command, &error) == TCTL_OK) {
        FUZZ_REQUIRE(command.step <= TCTL_TOP_STEP && command.place_count <= TCTL_MAX_STOPS &&
                     command.train_count <= TCTL_MAX_NAMED_TRAINS);
    } else {
        FUZZ_REQUIRE(error.column >= 1 && error.column - 1 + error.length <= strlen(line) + 1);
        FUZZ_REQUIRE(strnlen(error.message, sizeof error.message) - 1 < sizeof error.message - 1);
    }
    char buffer[16];
    size_t cursor = 0;
    tctl_text word;
    do {
        word = tctl_text_in(buffer, sizeof buffer);
    } while (tctl_complete(&vocabulary, line, &cursor, &word));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *line = files_allocate(size + 1, 1);
    memcpy(line, bytes, size);
    try_line(fuzz_layout(0), line, size % 2 == 0);
    try_line(fuzz_layout(1), line, size % 2 == 1);
    free(line);
    return 0;
}
