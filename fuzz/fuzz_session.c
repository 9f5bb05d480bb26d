/* Lines typed at a running railway, one a second. */
#include "cli/run/run.h"
#include "fuzz/support.h"

#define MOST_LINES 24

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static files_scenario *yard;
    files_error error;
    if (yard == NULL) {
        yard = files_scenario_parse(
            "yard", "{format: 1, track: waterloo-a, trains: [{id: 24, at: A1}, {id: 58, at: B5}]}",
            NULL, &error);
    }
    run *session = run_create(yard, &(run_options){.interactive = true, .log_capacity = 2}, &error);
    run_advance(session, 4 * TCTL_SECOND);
    char *text = files_format("%.*s", (int)size, size > 0 ? (const char *)bytes : "");
    char *rest = NULL;
    char *line = strtok_r(text, "\n", &rest);
    for (int count = 0; line != NULL && count < MOST_LINES; count++) {
        char buffer[256];
        size_t cursor = 0;
        tctl_text reply = tctl_text_in(buffer, sizeof buffer);
        run_complete(session, line, &cursor, &reply);
        reply = tctl_text_in(buffer, sizeof buffer);
        FUZZ_REQUIRE(run_command(session, line, &reply) || reply.length > 0);
        run_advance(session, run_now_us(session) + TCTL_SECOND);
        line = strtok_r(NULL, "\n", &rest);
    }
    free(text);
    run_destroy(session);
    return 0;
}
