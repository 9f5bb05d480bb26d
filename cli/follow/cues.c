#include "cli/follow/cues.h"

#include "libtrainctl/src/wire/can_frame.h"

#include <stdlib.h>
#include <string.h>

#define SERIAL_BYTE_US ((tctl_us)4584)
/* A 6051 reads its latches about this long after it has the whole request. */
#define SAMPLING_US TCTL_MS(6)
#define PARTIAL_FRAME_US TCTL_MS(50)

enum { SPEED_BITS = 15, STRAIGHT = 33, CURVED = 34, FUNCTIONS = 64, GO = 96, STOP = 97 };
enum { DUMP = 128, MOST_MODULES = 31, TOP_ADDRESS = 256, NO_BYTE = -1 };
enum { FIRST_ACCESSORY = 0x3000, SPEED_PER_STEP = 77 };

typedef struct reader {
    follow_cue *cues;
    size_t count;
    const files_record *record;
    int first_byte;  /* Of a 6051 command that awaits its address. */
    size_t expected; /* The size of the dump that was last asked for. */
    size_t received; /* Of that dump, or of a frame. */
    uint8_t bytes[2 * MOST_MODULES];
    uint8_t closed[2 * MOST_MODULES];
    tctl_us asked_us;
    tctl_us received_us;
    tctl_us sampled_us[2]; /* For the latest whole dump, and the one before. */
    size_t dumps;
} reader;

static void add(reader *self, tctl_us time_us, follow_cue_kind kind, unsigned id, unsigned value)
{
    self->cues = files_grow(self->cues, self->count, sizeof *self->cues);
    self->cues[self->count] =
        (follow_cue){time_us, self->count, self->record, kind, (uint16_t)id, (uint8_t)value};
    self->count++;
}

/* A contact closed since the dump before this one; one that is missing had opened before that. */
static void finish_dump(reader *self)
{
    if (self->expected == 0 || self->received != self->expected) {
        return;
    }
    tctl_us *sampled_us = self->sampled_us;
    tctl_us now_us = self->asked_us + SAMPLING_US;
    for (unsigned sensor = 0; self->dumps > 0 && sensor < 8 * self->expected; sensor++) {
        unsigned mask = 0x80U >> (sensor % 8);
        bool closed = (self->bytes[sensor / 8] & mask) != 0;
        if (closed != ((self->closed[sensor / 8] & mask) != 0)) {
            tctl_us middle_us = (sampled_us[0] + (closed ? now_us : sampled_us[1])) / 2;
            add(self, middle_us + FOLLOW_POLL_WINDOW_US / 2, FOLLOW_SENSOR, sensor, closed);
        }
    }
    /* The first dump holds old latches. */
    if (self->dumps++ > 0) {
        memcpy(self->closed, self->bytes, self->expected);
    }
    sampled_us[1] = sampled_us[0];
    sampled_us[0] = now_us;
}

static void read_sent_byte(reader *self, tctl_us time_us, int byte)
{
    int first = self->first_byte;
    self->first_byte = NO_BYTE;
    if (first == STRAIGHT || first == CURVED) {
        add(self, time_us, FOLLOW_ACCESSORY, byte == 0 ? TOP_ADDRESS : (unsigned)byte,
            first == CURVED ? TCTL_CURVED : TCTL_STRAIGHT);
    } else if (first != NO_BYTE) {
        unsigned step = (unsigned)first & SPEED_BITS;
        if (first < FUNCTIONS) {
            add(self, time_us, step == SPEED_BITS ? FOLLOW_TOGGLE : FOLLOW_STEP, (unsigned)byte,
                step);
        }
    } else if (byte <= 2 * SPEED_BITS + 1 || byte == STRAIGHT || byte == CURVED ||
               (byte & ~SPEED_BITS) == FUNCTIONS) {
        self->first_byte = byte;
    } else if (byte == GO || byte == STOP) {
        add(self, time_us, FOLLOW_POWER, 0, byte == GO);
    } else if (byte > DUMP && byte <= DUMP + MOST_MODULES) {
        finish_dump(self);
        self->expected = 2 * (size_t)(byte - DUMP);
        self->received = 0;
        self->asked_us = time_us;
    }
}

static void read_serial(reader *self, const files_record *record, const uint8_t *bytes)
{
    for (size_t i = 0; i < record->size; i++) {
        if (record->kind == TCTL_RECORD_STEPPED) {
            read_sent_byte(self, record->time_us + (tctl_us)(i + 1) * SERIAL_BYTE_US, bytes[i]);
        } else if (self->received++ < self->expected) {
            self->bytes[self->received - 1] = bytes[i];
        }
    }
}

static void read_request(reader *self, tctl_us time_us, const tctl_can_frame *frame)
{
    unsigned id = (unsigned)frame->data[2] << 8U | frame->data[3];
    unsigned first = frame->data[4];
    unsigned speed = first << 8U | frame->data[5];
    if (frame->command == TCTL_CAN_SPEED) {
        add(self, time_us, FOLLOW_STEP, id, (speed + SPEED_PER_STEP - 1) / SPEED_PER_STEP);
    } else if (frame->command == TCTL_CAN_DIRECTION) {
        add(self, time_us, FOLLOW_HEADING, id, first == TCTL_CAN_BACKWARD);
    } else if (frame->command == TCTL_CAN_ACCESSORY && frame->data[5] != 0) {
        add(self, time_us, FOLLOW_ACCESSORY, id - FIRST_ACCESSORY + 1,
            first == 0 ? TCTL_CURVED : TCTL_STRAIGHT);
    } else if (frame->command == TCTL_CAN_SYSTEM && first <= TCTL_CAN_GO) {
        add(self, time_us, FOLLOW_POWER, 0, first);
    }
}

static void read_can(reader *self, const files_record *record, const uint8_t *bytes)
{
    tctl_can_frame frame;
    if (record->kind == TCTL_RECORD_STEPPED) {
        if (record->size == TCTL_CAN_FRAME_SIZE && tctl_can_unpack(bytes, &frame)) {
            read_request(self, record->time_us, &frame);
        }
        return;
    }
    self->received = record->time_us > self->received_us + PARTIAL_FRAME_US ? 0 : self->received;
    self->received_us = record->time_us;
    for (size_t i = 0; i < record->size; i++) {
        tctl_can_edge edge;
        self->bytes[self->received] = bytes[i];
        self->received = (self->received + 1) % TCTL_CAN_FRAME_SIZE;
        if (self->received == 0 && tctl_can_unpack(self->bytes, &frame) &&
            tctl_can_read_edge(&frame, &edge)) {
            add(self, record->time_us, FOLLOW_SENSOR, edge.contact - 1U, edge.closed);
        }
    }
}

static int earlier_first(const void *a, const void *b)
{
    const follow_cue *first = a;
    const follow_cue *second = b;
    if (first->time_us != second->time_us) {
        return first->time_us < second->time_us ? -1 : 1;
    }
    return first->order < second->order ? -1 : first->order > second->order;
}

follow_cue *follow_read_cues(const files_recording *recording, size_t *count)
{
    reader self = {.first_byte = NO_BYTE};
    bool can = recording->config.protocol == TCTL_PROTOCOL_CAN;
    for (size_t i = 0; i < recording->count; i++) {
        const files_record *record = self.record = &recording->records[i];
        if (record->kind == TCTL_RECORD_COMMAND) {
            add(&self, record->time_us, FOLLOW_TYPED, 0, 0);
        } else if (record->kind != TCTL_RECORD_END && record->size > 0) {
            (can ? read_can : read_serial)(&self, record, recording->data + record->start);
        }
    }
    finish_dump(&self);
    if (self.count > 0) {
        qsort(self.cues, self.count, sizeof *self.cues, earlier_first);
    }
    *count = self.count;
    return self.cues;
}
