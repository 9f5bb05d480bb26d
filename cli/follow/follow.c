#include "cli/follow/follow.h"

#include "cli/follow/cues.h"
#include "cli/run/run.h"
#include "libtrainctl/src/wire/can_frame.h"
#include "trainctl/version.h"

#include <stdlib.h>
#include <string.h>

/* How late the library takes a sensor's frame to be on a bare bus. */
#define CAN_WINDOW_US TCTL_MS(12)
/* Time is not spent on a silence that no working controller would have kept. */
#define LONGEST_GAP_US (60 * TCTL_SECOND)

/* The stand-in controller speaks CAN whatever the recording does: there a sensor needs no polling,
 * and a box that answers is an echo. */
typedef struct follower {
    const files_recording *recorded;
    files_recording followed;
    tctl_console console;
    tctl_us now_us;
    tctl_us deadline_us;
    int line;
    bool power_off;
    bool backwards[TCTL_NONE + 1];
    bool closed[TCTL_NONE + 1];
} follower;

static void note(follower *self, tctl_record_kind kind, const void *data, size_t size)
{
    files_record record = {.time_us = self->now_us, .line = self->line, .kind = kind};
    files_recording_append(&self->followed, record, data, size);
}

static void receive(follower *self, const tctl_can_frame *frame)
{
    uint8_t bytes[TCTL_CAN_FRAME_SIZE];
    tctl_can_pack(frame, bytes);
    tctl_receive(self->console.controller, self->now_us, bytes, sizeof bytes);
    note(self, TCTL_RECORD_RECEIVED, bytes, sizeof bytes);
}

static void step(follower *self)
{
    for (bool answered = true; answered;) {
        tctl_output output = tctl_step(self->console.controller, self->now_us);
        note(self, TCTL_RECORD_STEPPED, output.bytes, output.count);
        self->deadline_us = output.deadline_us;
        for (tctl_event event; tctl_next_event(self->console.controller, &event);) {
        }
        tctl_can_frame frame;
        answered = output.count > 0 && tctl_can_unpack(output.bytes, &frame) &&
                   frame.command != TCTL_CAN_SENSOR;
        if (answered) {
            frame.response = true;
            receive(self, &frame);
        }
    }
}

static void advance(follower *self, tctl_us until_us)
{
    while (self->deadline_us <= until_us) {
        self->now_us = self->deadline_us;
        step(self);
    }
    self->now_us = until_us;
}

static void type(follower *self, const char *line)
{
    char unread[1];
    tctl_text reply = tctl_text_in(unread, sizeof unread);
    step(self);
    tctl_console_line(&self->console, line, self->now_us, &reply);
    note(self, TCTL_RECORD_COMMAND, line, strlen(line) + 1);
    step(self);
}

static void order(follower *self, const char *verb, unsigned number, const char *rest)
{
    char line[64];
    snprintf(line, sizeof line, "%s %u%s", verb, number, rest);
    type(self, line);
}

static void drive(follower *self, const follow_cue *cue)
{
    tctl_train_view train;
    if (tctl_view_train(self->console.controller, cue->id, self->now_us, &train) != TCTL_OK) {
        return;
    }
    if (cue->kind == FOLLOW_STEP) {
        char step_text[8];
        snprintf(step_text, sizeof step_text, " %d", cue->value);
        if (cue->value != train.step) {
            order(self, "tr", cue->id, step_text);
        }
    } else if (cue->kind == FOLLOW_TOGGLE || self->backwards[cue->id] != cue->value) {
        self->backwards[cue->id] = !self->backwards[cue->id];
        order(self, "rv", cue->id, "");
    }
}

static void throw_turnout(follower *self, const follow_cue *cue)
{
    const tctl_layout *layout = self->followed.config.layout;
    for (size_t i = 0; i < layout->turnout_count; i++) {
        if (layout->turnouts[i].address == cue->id &&
            tctl_turnout_settings(self->console.controller)[i] != cue->value) {
            order(self, "sw", layout->turnouts[i].number, cue->value == TCTL_CURVED ? " c" : " s");
        }
    }
}

static void report(follower *self, const follow_cue *cue)
{
    if (self->closed[cue->id] != cue->value) {
        tctl_can_frame frame = tctl_can_sensor_query(0, (uint16_t)(cue->id + 1));
        const uint8_t edge[] = {self->closed[cue->id], cue->value, UINT8_MAX, UINT8_MAX};
        memcpy(frame.data + frame.length, edge, sizeof edge);
        frame.length = TCTL_CAN_DATA_SIZE;
        frame.response = true;
        self->closed[cue->id] = cue->value;
        receive(self, &frame);
        step(self);
    }
}

/* Only `addtr` says something that the bytes do not. The other lines are shown in the log. */
static void retype(follower *self, const char *line)
{
    tctl_vocabulary vocabulary = tctl_console_vocabulary(&self->console);
    tctl_command command;
    tctl_parse_error error;
    if (tctl_command_parse(&vocabulary, line, &command, &error) == TCTL_OK &&
        command.verb == TCTL_VERB_ADDTR) {
        type(self, line);
    } else {
        note(self, TCTL_RECORD_COMMAND, line, strlen(line) + 1);
        self->followed.records[self->followed.count - 1].only_shown = true;
    }
}

static void take_cue(follower *self, const follow_cue *cue)
{
    switch (cue->kind) {
    case FOLLOW_STEP:
    case FOLLOW_TOGGLE:
    case FOLLOW_HEADING: drive(self, cue); break;
    case FOLLOW_ACCESSORY: throw_turnout(self, cue); break;
    case FOLLOW_SENSOR: report(self, cue); break;
    case FOLLOW_TYPED: retype(self, (const char *)self->recorded->data + cue->record->start); break;
    case FOLLOW_POWER:
        if (self->power_off == cue->value) {
            self->power_off = !self->power_off;
            type(self, self->power_off ? "hlt" : "go");
        }
        break;
    }
}

static tctl_us end_of(const files_recording *recording)
{
    tctl_us end_us = 0;
    for (size_t i = 0;
         i < recording->count && recording->records[i].time_us <= end_us + LONGEST_GAP_US; i++) {
        end_us = recording->records[i].time_us;
    }
    return end_us;
}

static void take_cues(follower *self)
{
    tctl_us end_us = end_of(self->recorded);
    size_t count = 0;
    follow_cue *cues = follow_read_cues(self->recorded, &count);
    type(self, "protect off");
    for (size_t i = 0; i < count && cues[i].time_us <= end_us; i++) {
        self->line = cues[i].record->line;
        advance(self, cues[i].time_us);
        take_cue(self, &cues[i]);
    }
    advance(self, end_us);
    note(self, TCTL_RECORD_END, NULL, 0);
    free(cues);
}

bool follow_recording(files_recording *recording)
{
    const files_scenario *scenario = recording->scenario;
    follower *self = files_allocate(1, sizeof *self);
    self->recorded = recording;
    self->console.roster = &scenario->roster->roster;
    tctl_config *config = &self->followed.config;
    *config = recording->config;
    if (config->protocol == TCTL_PROTOCOL_6051) {
        config->link_slack_us = FOLLOW_POLL_WINDOW_US - CAN_WINDOW_US;
    }
    config->protocol = TCTL_PROTOCOL_CAN;
    size_t size = tctl_memory_needed(config);
    void *memory = files_allocate(size, 1);
    bool good = tctl_create(config, memory, size, 0, &self->console.controller) == TCTL_OK;
    for (size_t i = 0; good && i < scenario->train_count; i++) {
        good = tctl_add_train(self->console.controller, &scenario->trains[i].spec) == TCTL_OK;
    }
    if (good) {
        take_cues(self);
        free(recording->records);
        free(recording->data);
        recording->records = self->followed.records;
        recording->count = self->followed.count;
        recording->data = self->followed.data;
        recording->config = *config;
        recording->followed = true;
    }
    free(memory);
    free(self);
    return good;
}

static bool find_difference(const files_recording *recording, run_failure *found)
{
    files_error ignored;
    run *played = run_create(recording->scenario, &(run_options){.playback = recording}, &ignored);
    bool differs = false;
    if (played != NULL) {
        run_advance(played, TCTL_NEVER);
        const run_results *results = run_results_so_far(played);
        for (size_t i = 0; i < results->failure_count; i++) {
            if (results->failures[i].kind == RUN_REPLAY_DIFFERS) {
                *found = results->failures[i];
                differs = true;
            }
        }
    }
    run_destroy(played);
    return differs;
}

static uint64_t hash_of(const files_recording *recording)
{
    uint64_t hash = RUN_FIRST_HASH;
    for (size_t i = 0; i < recording->count; i++) {
        const files_record *record = &recording->records[i];
        if (record->size > 0 &&
            (record->kind == TCTL_RECORD_RECEIVED || record->kind == TCTL_RECORD_STEPPED)) {
            hash = run_hash_bytes(hash, record->time_us, record->kind == TCTL_RECORD_RECEIVED,
                                  recording->data + record->start, record->size);
        }
    }
    return hash;
}

bool follow_if_needed(files_recording *recording, follow_difference *difference)
{
    run_failure failure;
    if (strcmp(recording->version, TCTL_VERSION) == 0 || !find_difference(recording, &failure)) {
        return false;
    }
    if (difference != NULL) {
        *difference = (follow_difference){failure, hash_of(recording)};
        snprintf(difference->failure.message, sizeof failure.message,
                 "made by another version of the controller (%s; this is " TCTL_VERSION
                 "), which decides otherwise; %.200s",
                 recording->version, failure.message);
    }
    return follow_recording(recording);
}
