/* Keeps what was done in an interactive run, as a script that repeats it. */
#include "cli/run/state.h"

#include <stdlib.h>
#include <string.h>

static void append(run_list *script, const char *text, size_t length)
{
    run_list_reserve(script, script->count + length + 1);
    memcpy((char *)script->items + script->count, text, length);
    script->count += length;
    ((char *)script->items)[script->count] = '\0';
}

/* Lines end with a zero. */
static void add_line(run_list *script, const char *start, const char *rest, size_t length)
{
    append(script, start, strlen(start));
    append(script, rest, length);
    script->count++;
}

static void add_sleep(run_list *script, tctl_us time_us)
{
    char text[FILES_TIME_SIZE];
    if (time_us > 0) {
        add_line(script, "sleep ", text, strlen(files_time_text(time_us, text)));
    }
}

void run_transcribe(run *self, const char *text, size_t length)
{
    add_sleep(&self->lists[RUN_TRANSCRIPT], self->state.now_us - self->state.transcript_us);
    self->state.transcript_us = self->state.now_us;
    add_line(&self->lists[RUN_TRANSCRIPT], "try ", text, length);
}

bool run_write_scenario(const run *self, const char *path, files_error *error)
{
    const run_state *state = &self->state;
    if (self->options.playback != NULL) {
        return FILES_FAIL(error, files_in(path), "a recording cannot be saved as a scenario");
    }
    const run_list *transcript = &self->lists[RUN_TRANSCRIPT];
    run_list script = {.item_size = 1};
    append(&script, transcript->count > 0 ? transcript->items : "", transcript->count);
    add_sleep(&script, (state->quitting ? state->quit_us : state->now_us) - state->transcript_us);
    for (int kind = 0; kind < SIM_INCIDENT_KIND_COUNT; kind++) {
        const char *name = sim_incident_name((sim_incident_kind)kind);
        if (state->totals.incidents[kind] > 0) {
            add_line(&script, "expect incident ", name, strlen(name));
        }
    }
    if (state->quitting) {
        add_line(&script, "q", "", 0);
    }

    const tctl_us hour_us = 3600 * TCTL_SECOND;
    files_scenario copy = *self->scenario;
    copy.seed = self->options.seed;
    copy.limit_us = (state->now_us / hour_us + 1) * hour_us;
    copy.script = NULL;
    copy.line_count = 0;
    char *text = script.items;
    for (size_t at = 0; at < script.count; at += strlen(text + at) + 1) {
        copy.script = files_grow(copy.script, copy.line_count, sizeof *copy.script);
        copy.script[copy.line_count++].text = text + at;
    }
    bool saved = files_scenario_save(&copy, path, error);
    free(copy.script);
    free(script.items);
    return saved;
}
