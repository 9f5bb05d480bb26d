/* Feeds a recording to the controller, and compares what it sends. */
#include "cli/run/state.h"
#include "libtrainctl/src/console/print.h"

#include <string.h>

static void print_bytes(tctl_text *text, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        tctl_print(text, " ");
        tctl_print_hex(text, bytes[i]);
    }
    tctl_print(text, "%s", count == 0 ? " nothing" : "");
}

static void differ(run *self, const files_record *record, const char *message)
{
    run_fail(self, RUN_REPLAY_DIFFERS, (run_origin){record->line, false}, message);
    run_end(self);
}

static void compare_step(run *self, const files_record *record, const uint8_t *recorded)
{
    tctl_output output = run_step(self);
    if (output.count != record->size ||
        (output.count > 0 && memcmp(output.bytes, recorded, output.count) != 0)) {
        char message[256];
        tctl_text text = tctl_text_in(message, sizeof message);
        tctl_print(&text, "first difference: the controller sends");
        print_bytes(&text, output.bytes, output.count);
        tctl_print(&text, ", but the recording has");
        print_bytes(&text, recorded, record->size);
        differ(self, record, message);
    }
}

static void repeat_command(run *self, const files_record *record, const char *text)
{
    tctl_vocabulary vocabulary = tctl_console_vocabulary(&self->console);
    script_line line = {.action = SCRIPT_CONSOLE};
    tctl_parse_error error;
    const run_origin origin = {record->line, true};
    if (record->only_shown) {
        run_log(self, RUN_LOG_COMMAND, TCTL_NONE, text);
    } else if (tctl_command_parse(&vocabulary, text, &line.command, &error) == TCTL_OK) {
        self->reply = tctl_text_in(self->reply.chars, self->reply.size);
        run_execute(self, &line, text, origin, &self->reply);
    } else {
        /* A board records what was typed, slips and all. They changed nothing then either. */
        run_fail(self, RUN_REFUSED, origin, error.message);
    }
}

void run_advance_playback(run *self, tctl_us until_us)
{
    const files_recording *recording = self->options.playback;
    run_state *state = &self->state;
    state->cursor.ended = true;
    while (!state->ended && state->next_record < recording->count) {
        const files_record *record = &recording->records[state->next_record];
        if (record->time_us > until_us) {
            state->now_us = until_us;
            return;
        }
        state->next_record++;
        state->now_us = record->time_us;
        const uint8_t *data = record->size > 0 ? recording->data + record->start : NULL;
        switch (record->kind) {
        case TCTL_RECORD_RECEIVED: run_receive(self, data, record->size); break;
        case TCTL_RECORD_STEPPED: compare_step(self, record, data); break;
        case TCTL_RECORD_COMMAND: repeat_command(self, record, (const char *)data); break;
        case TCTL_RECORD_END: break;
        }
    }
    run_end(self);
}
