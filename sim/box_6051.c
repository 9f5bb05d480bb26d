/* The Märklin 6051 serial interface: 2400 baud, half duplex, with latching s88 modules. */
#include "sim/railway.h"

#include <string.h>

#define BYTE_US 4583 /* 11 bits. */

/* From the start of a request, the first reply byte is in after 17.6 ms, give or take 2.5 ms. */
#define EARLIEST_REPLY_US (15100 - BYTE_US)
#define REPLY_JITTER_US 5000U
#define REPLY_SPACING_US 4870

#define LONGEST_DUMP 62U
#define MOST_JUNK_PER_DUMP 64U

enum {
    REVERSE = 15,
    LIGHT = 16,
    COIL_OFF = 32,
    STRAIGHT = 33,
    CURVED = 34,
    FUNCTIONS = 64,
    POWER_ON = 96,
    POWER_OFF = 97,
    DUMP_UP_TO = 128, /* Alone, it makes reading leave the latches set. */
    DUMP_ONE = 192,   /* Alone, it makes reading clear them. */
    MODULE_MASK = 31,
};

typedef struct reply {
    uint32_t count;
    uint32_t expected;
    uint8_t bytes[LONGEST_DUMP + MOST_JUNK_PER_DUMP + 1];
} reply;

static void insert_byte(reply *dump, sim_random *random)
{
    uint32_t at = sim_random_below(random, dump->count + 1);
    memmove(&dump->bytes[at + 1], &dump->bytes[at], dump->count++ - at);
    dump->bytes[at] = (uint8_t)sim_random_below(random, 256);
}

/* Returns the byte that the world loses, or one past the last. */
static uint32_t spoil(sim_railway *sim, reply *dump)
{
    sim_link *link = &sim->state->link;
    for (uint32_t i = 0; link->junk > 0 && i < MOST_JUNK_PER_DUMP; i++) {
        link->junk--;
        insert_byte(dump, &link->junk_random);
    }
    if (sim_link_glitches(sim)) {
        if (sim_random_chance(&link->glitch_random, 0.5)) {
            return sim_random_below(&link->glitch_random, dump->count);
        }
        insert_byte(dump, &link->glitch_random);
    }
    return dump->count;
}

/* The reader takes the dump for whole after the bytes that it asked for, so each byte beyond those
 * is a reply of its own. So is whatever comes before a gap. */
static void send_spoilt(sim_railway *sim, const reply *dump, uint32_t lost, tctl_us first_us)
{
    uint32_t start = 0;
    uint32_t delivered = 0;
    for (uint32_t i = 0; i < dump->count; i++) {
        bool gone =
            i == lost || sim_link_loses_reply(sim, first_us + (tctl_us)i * REPLY_SPACING_US);
        delivered += !gone;
        if (gone || delivered >= dump->expected || i + 1 == dump->count) {
            sim_link_reply(sim, &dump->bytes[start], i + !gone - start,
                           first_us + (tctl_us)start * REPLY_SPACING_US, REPLY_SPACING_US);
            start = i + 1;
        }
    }
}

static void dump_modules(sim_railway *sim, uint32_t first_module, uint32_t module_count)
{
    sim_link *link = &sim->state->link;
    sim_6051 *box = &sim->state->box_6051;
    size_t first = (size_t)2 * first_module;
    reply dump;
    dump.count = dump.expected = 2 * module_count;
    memcpy(dump.bytes, &sim->latched[first], dump.count);
    if (!box->keeps_latches) {
        /* A contact that is still closed sets its latch again at once. */
        memcpy(&sim->latched[first], &sim->closed[first], dump.count);
    }
    tctl_us first_us = sim_now_us(sim) + EARLIEST_REPLY_US +
                       sim_random_below(&link->reply_random, REPLY_JITTER_US + 1);
    uint32_t lost = spoil(sim, &dump);
    if (lost == dump.count && dump.count == dump.expected && link->drops == 0 &&
        first_us > link->down_until_us) {
        sim_link_reply(sim, dump.bytes, dump.count, first_us, REPLY_SPACING_US);
    } else {
        send_spoilt(sim, &dump, lost, first_us);
    }
    box->dump_end_us = first_us + (tctl_us)(dump.count - 1) * REPLY_SPACING_US;
    link->free_us = box->dump_end_us;
}

static void release_coil(sim_railway *sim)
{
    sim_6051 *box = &sim->state->box_6051;
    if (box->coil != TCTL_NONE) {
        sim_turnout_release(sim, box->coil);
        box->coil = TCTL_NONE;
    }
}

static void command_accessory(sim_railway *sim, tctl_setting setting, uint32_t address)
{
    sim_6051 *box = &sim->state->box_6051;
    tctl_turnout_id turnout = sim_turnout_addressed(sim, address);
    sim_light_set(sim, address, setting);
    if (turnout != box->coil) {
        release_coil(sim);
    }
    if (turnout != TCTL_NONE) {
        box->coil = turnout;
        sim_turnout_energise(sim, turnout, setting, SIM_NEVER);
    }
}

static void command_loco(sim_railway *sim, uint8_t command, uint8_t address)
{
    sim_train *train = sim_train_addressed(sim, address);
    if (train == NULL) {
        return;
    }
    uint32_t *functions = &train->told.functions;
    uint8_t low_bits = command % 16;
    if (command >= FUNCTIONS) {
        *functions = (*functions & 1U) | (uint32_t)low_bits << 1;
        sim_decoder_send(sim, train, SIM_COMMAND_FUNCTIONS, 0);
    } else {
        *functions = (*functions & ~1U) | (command >= LIGHT);
        sim_decoder_send(sim, train, low_bits == REVERSE ? SIM_COMMAND_REVERSE : SIM_COMMAND_STEP,
                         low_bits);
    }
}

static void take_first_byte(sim_railway *sim, uint8_t byte)
{
    sim_6051 *box = &sim->state->box_6051;
    uint32_t module = byte & MODULE_MASK;
    uint32_t group = byte - module;
    if ((group == DUMP_UP_TO || group == DUMP_ONE) && module == 0) {
        box->keeps_latches = group == DUMP_UP_TO;
    } else if (group == DUMP_UP_TO) {
        dump_modules(sim, 0, module);
    } else if (group == DUMP_ONE) {
        dump_modules(sim, module - 1, 1);
    } else if (byte == COIL_OFF) {
        release_coil(sim);
    } else if (byte <= CURVED || (byte >= FUNCTIONS && byte < FUNCTIONS + 16)) {
        box->has_first_byte = true;
        box->first_byte = byte;
    } else if (byte == POWER_ON || byte == POWER_OFF) {
        sim->state->power_wanted = byte == POWER_ON;
        sim_power_update(sim);
    } else {
        sim_note_misuse(sim, SIM_MISUSE_UNKNOWN_COMMAND, byte);
    }
}

static void take_byte(sim_railway *sim, uint8_t byte)
{
    sim_6051 *box = &sim->state->box_6051;
    if (!box->has_first_byte) {
        take_first_byte(sim, byte);
        return;
    }
    box->has_first_byte = false;
    if (box->first_byte == STRAIGHT || box->first_byte == CURVED) {
        command_accessory(sim, box->first_byte == CURVED ? TCTL_CURVED : TCTL_STRAIGHT,
                          byte == 0 ? 256 : byte);
    } else {
        command_loco(sim, box->first_byte, byte);
    }
}

/* A byte waits for the line, and for the end of a dump, as it does behind the CTS handshake. */
void sim_6051_written(sim_railway *sim)
{
    sim_link *link = &sim->state->link;
    link->box_us = TCTL_NEVER;
    if (link->requests.head != link->requests.tail) {
        tctl_us written_us = sim->requests[link->requests.head & sim->queue_mask].time_us;
        link->box_us = sim_later_us(written_us, link->free_us) + BYTE_US;
    }
}

void sim_6051_act(sim_railway *sim)
{
    sim_link *link = &sim->state->link;
    sim_byte byte = sim->requests[link->requests.head++ & sim->queue_mask];
    link->free_us = link->box_us;
    if (byte.time_us < sim->state->box_6051.dump_end_us) {
        sim_note_misuse(sim, SIM_MISUSE_BYTE_DURING_DUMP, byte.value);
    }
    if (link->box_us > link->down_until_us) {
        take_byte(sim, byte.value);
    }
    sim_6051_written(sim);
}
