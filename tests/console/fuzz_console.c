#include "tests/console/fuzz_console.h"

#include "cli/run/open.h"
#include "cli/run/run.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void require(bool promise)
{
    if (!promise) {
        abort();
    }
}

static void try_commands(char *text)
{
    static files_scenario *yard;
    files_error error;
    if (yard == NULL) {
        yard = files_scenario_parse(
            "yard", "{format: 1, track: waterloo-a, trains: [{id: 24, at: A1}, {id: 58, at: B5}]}",
            NULL, &error);
    }
    run *session = run_create(yard, &(run_options){.interactive = true, .log_capacity = 2}, &error);
    run_advance(session, 5 * TCTL_SECOND);
    char *rest = NULL;
    for (char *line = strtok_r(text, "\n", &rest); line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        char buffer[256];
        size_t cursor = 0;
        tctl_text reply = tctl_text_in(buffer, sizeof buffer);
        run_complete(session, line, &cursor, &reply);
        reply = tctl_text_in(buffer, sizeof buffer);
        require(run_command(session, line, &reply) || reply.length > 0);
        run_advance(session, run_now_us(session) + TCTL_SECOND);
    }
    run_destroy(session);
}

static void try_run(const files_scenario *scenario, const files_recording *playback)
{
    files_error error;
    run *trial = run_create(scenario, &(run_options){.playback = playback}, &error);
    if (trial != NULL) {
        run_advance(trial, playback != NULL ? TCTL_NEVER : 10 * TCTL_SECOND);
    }
    run_destroy(trial);
}

static void try_scenario(const char *text)
{
    files_error error = {""};
    /* The layout is fixed, so that the input cannot name one of the machine's files as it. */
    files_scenario *scenario = files_scenario_parse("input", text, "waterloo-a", &error);
    if (scenario != NULL && run_check(scenario, false, &error)) {
        try_run(scenario, NULL);
    } else {
        require(error.message[0] != '\0');
    }
    files_scenario_free(scenario);
}

static void try_recording(const uint8_t *data, size_t size)
{
    char path[] = "/tmp/trainctl-fuzz-XXXXXX";
    int fd = mkstemp(path);
    require(fd >= 0 && write(fd, data, size) == (ssize_t)size && close(fd) == 0);
    files_error error = {""};
    files_recording *recording = files_recording_open(path, "waterloo-a", "waterloo", &error);
    unlink(path);
    require(recording != NULL || error.message[0] != '\0');
    if (recording != NULL) {
        try_run(recording->scenario, recording);
    }
    files_recording_free(recording);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = files_format("%.*s", (int)size, size > 0 ? (const char *)data : "");
    if (strncmp(text, "trainctl", strlen("trainctl")) == 0) {
        try_recording(data, size);
    } else if (strncmp(text, "format", strlen("format")) != 0) {
        try_commands(text);
    } else if (strstr(text, "roster") == NULL) {
        try_scenario(text);
    }
    free(text);
    return 0;
}
