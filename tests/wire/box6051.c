#include "tests/wire/box6051.h"

#include <stdio.h>
#include <string.h>

enum { BYTE_US = 4583, FIRST_REPLY_US = 17600, JITTER_US = 5000, SPACING_US = 4870 };

box6051 box;

static void release_coil(tctl_us at_us)
{
    if (box.coil_on_us != TCTL_NEVER) {
        tctl_us on_us = at_us - box.coil_on_us;
        box.shortest_coil_us = on_us < box.shortest_coil_us ? on_us : box.shortest_coil_us;
        box.longest_coil_us = on_us > box.longest_coil_us ? on_us : box.longest_coil_us;
    }
    box.coil_on_us = TCTL_NEVER;
}

static size_t read_latches(uint8_t *bytes, size_t size, tctl_us at_us)
{
    for (size_t i = 0; i < BENCH_SENSORS && i < 8 * size; i++) {
        if (box.closed_us[i] <= at_us &&
            box.opened_us[i] > (box.no_latches ? at_us : box.sampled_us)) {
            bytes[i / 8] |= (uint8_t)(0x80 >> (i % 8));
        }
    }
    box.sampled_us = box.reset_mode ? at_us : box.sampled_us;
    if (box.lose_byte > 0) {
        memmove(bytes + box.lose_byte - 1, bytes + box.lose_byte, size-- - (size_t)box.lose_byte);
    }
    if (box.extra_byte > 0) {
        memmove(bytes + box.extra_byte, bytes + box.extra_byte - 1,
                ++size - (size_t)box.extra_byte);
        bytes[box.extra_byte - 1] = 0;
    }
    box.lose_byte = box.extra_byte = 0;
    return size;
}

static void dump(int modules, tctl_us at_us)
{
    tctl_us first_us = at_us - BYTE_US + FIRST_REPLY_US;
    first_us += box.jittery ? bench_random(2) * 2 * JITTER_US - JITTER_US : 0;
    uint8_t bytes[64] = {0};
    size_t size = read_latches(bytes, 2 * (size_t)modules,
                               box.jittery && bench_random(2) == 0 ? first_us : at_us);
    box.dump_end_us = first_us + (tctl_us)(size - 1) * SPACING_US;
    for (size_t i = 0; i < size && !box.mute; i++) {
        bench_reply(box.bunched ? box.dump_end_us : first_us + (tctl_us)i * SPACING_US, bytes + i,
                    1);
    }
}

static void obey(int command, uint8_t address, tctl_us at_us)
{
    if (command == 33 || command == 34) {
        if (box.coil_on_us == TCTL_NEVER || box.coil != address ||
            box.turnout[address] != command) {
            release_coil(at_us);
            box.coil_on_us = at_us;
        }
        box.coil = address;
        box.turnout[address] = (uint8_t)command;
    } else if (command < 32) {
        box.reversals[address] += command % 16 == 15;
        box.speed[address] = (uint8_t)(command % 16 == 15 ? command - 15 : command);
    }
}

static void hear_byte(uint8_t byte, tctl_us at_us)
{
    if (box.awaiting >= 0) {
        obey(box.awaiting, byte, at_us);
        box.awaiting = -1;
    } else if (byte == 32) {
        release_coil(at_us);
    } else if (byte <= 34 || (byte >= 64 && byte <= 79)) {
        box.awaiting = byte;
    } else if (byte == 96 || byte == 97) {
        box.power = byte == 96;
    } else if (byte == 128 || byte == 192) {
        box.reset_mode = byte == 192;
    } else if (byte > 128 && byte < 160) {
        dump(byte - 128, at_us);
    }
}

static void hear(const bench_burst *burst)
{
    if (burst->at_us < box.line_free_us) {
        ck_abort_msg("a byte was written before the last had left");
    }
    box.sent_in_dump += burst->at_us < box.dump_end_us;
    for (size_t i = 0; i < burst->count; i++) {
        box.line_free_us = burst->at_us + (tctl_us)(i + 1) * BYTE_US;
        if (!bench_is_down(box.line_free_us)) {
            hear_byte(burst->bytes[i], box.line_free_us);
        }
    }
}

void box6051_open(const tctl_layout *layout)
{
    box = (box6051){.awaiting = -1, .coil_on_us = TCTL_NEVER, .shortest_coil_us = TCTL_NEVER};
    bench_open(layout, TCTL_PROTOCOL_6051, hear);
}

void box6051_start(void)
{
    box6051_open(&bench_layout);
    bench_settle();
}

void box6051_close_contact(tctl_sensor_id sensor, tctl_us from_us, tctl_us duration_us)
{
    box.closed_us[sensor] = from_us;
    box.opened_us[sensor] = from_us + duration_us;
}

const char *box6051_commands(void)
{
    static char text[4096];
    size_t length = 0;
    text[1] = '\0';
    for (size_t i = 0; i < rig.sent_count; i++) {
        for (size_t k = 0; k < rig.sent[i].count && length + 8 < sizeof text; k++) {
            if (rig.sent[i].bytes[k] != 133) {
                length += (size_t)snprintf(text + length, 8, " %d", rig.sent[i].bytes[k]);
            }
        }
    }
    return text + 1;
}
