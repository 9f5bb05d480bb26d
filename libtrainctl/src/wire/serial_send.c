/* Decides what goes on the 6051 line next, and writes its bytes. */
#include "numbers.h"
#include "wire/state.h"

enum {
    REVERSE = 15,
    LIGHT = 16,
    COIL_OFF = 32,
    STRAIGHT = 33,
    CURVED = 34,
    FUNCTIONS = 64,
    GO = 96,
    STOP = 97,
    DUMP = 128, /* Plus the number of modules. Alone, it switches reset mode off. */
    RESET_MODE = 192,
};
enum { LIGHT_FUNCTION = 1, FOUR_FUNCTIONS = 0xF };

/* Limits on the commands between two dumps. */
enum { MOST_STOPS = 12, MOST_OTHERS = 4 };

/* A reversal gives way to the caller's wish for a free line for at most this many dumps. The wish
 * may come from the very train that waits for the reversal. */
enum { MOST_DUMPS_BEFORE_TURN = 30 };

/* How long after a dump the link still counts as just proved. */
#define FRESH_PROOF_US TCTL_MS(40)
/* How much longer than a dump takes the line may be kept free. */
#define HOLD_MARGIN_US TCTL_MS(30)

typedef enum action {
    WAIT,
    PROBE,
    GREET,
    SET_POWER,
    SLOW_DOWN,
    SET_RESET_MODE,
    RELEASE_COIL,
    THROW,
    TURN,
    TELL_LOCO,
    REPEAT,
    REPEAT_COIL_OFF,
    REPEAT_POWER_OFF,
    POLL,
} action;

void tctl_serial_start(tctl_wire *wire)
{
    tctl_serial *serial = &wire->serial;
    int modules = (wire->layout->sensor_count - 1) / TCTL_SERIAL_MODULE_CONTACTS + 1;
    serial->dump.size = (uint8_t)(2 * modules);
    serial->dump.ended_us = wire->now_us;
    serial->dump.quiet_us = wire->now_us;
    serial->free_us = wire->now_us;
    serial->coil_done_us = TCTL_NEVER;
    serial->coil_off_us = TCTL_NEVER;
    serial->power_off_us = TCTL_NEVER;
    /* Neither is a loco's address. */
    serial->filler =
        tctl_wire_layout_uses(wire->layout, RESET_MODE, RESET_MODE) ? DUMP : RESET_MODE;
    serial->greeting_due = true;
    serial->coil_in_doubt = true;
}

static int stop_limit(const tctl_wire *wire)
{
    return (int)tctl_clamp(wire->locos.count, 2, MOST_STOPS);
}

static tctl_us longest_hold_us(const tctl_wire *wire)
{
    return tctl_serial_dump_us(wire) + HOLD_MARGIN_US;
}

tctl_us tctl_serial_worst_delay_us(const tctl_wire *wire)
{
    tctl_us locos = tctl_max(wire->locos.count, 1);
    tctl_us dumps = (locos - 1) / MOST_STOPS + 1;
    /* A reversal may lead the dump. Other commands come into it only if it takes two dumps. */
    tctl_us commands = 1 + locos + (dumps - 1) * (MOST_OTHERS + 1);
    return dumps * tctl_serial_dump_us(wire) + commands * TCTL_SERIAL_COMMAND_US + wire->slack_us;
}

tctl_us tctl_serial_report_delay_us(const tctl_wire *wire)
{
    tctl_us commands = stop_limit(wire) + MOST_OTHERS + 1;
    return 2 * tctl_serial_dump_us(wire) + longest_hold_us(wire) +
           commands * TCTL_SERIAL_COMMAND_US + wire->slack_us;
}

/* Whether something that starts now and takes `duration_us` would be in the caller's way. */
static bool would_intrude(const tctl_wire *wire, tctl_us duration_us)
{
    tctl_us at_us = wire->keep_free_us;
    return at_us > wire->now_us && at_us < wire->now_us + duration_us &&
           at_us <= wire->serial.dump.ended_us + longest_hold_us(wire);
}

/* An outage that falls between two requests goes unnoticed. So what makes the railway safer is said
 * again after the next request: one outage cannot swallow both without swallowing that too. */
static bool may_repeat(const tctl_wire *wire, tctl_us sent_us)
{
    return sent_us < (wire->closing ? TCTL_NEVER : wire->serial.dump.asked_us);
}

static bool repeat_is_due(const tctl_wire *wire)
{
    uint16_t slot = wire->locos.repeats.first;
    return slot != TCTL_NONE && may_repeat(wire, wire->locos.all[slot].repeat_us);
}

/* The commands that can wait: none is sent on a link that has just spoilt a dump. */
static action choose_ordinary(const tctl_wire *wire, bool coil_done)
{
    const tctl_serial *serial = &wire->serial;
    if (!wire->closing && (serial->others_sent >= MOST_OTHERS || serial->dump.after_gap)) {
        return WAIT;
    }
    if (wire->power_due) {
        return SET_POWER;
    }
    bool running = wire->ready || wire->closing;
    bool proved = wire->health == TCTL_WIRE_SOUND &&
                  wire->now_us <= serial->dump.ended_us + FRESH_PROOF_US &&
                  (serial->dumps_before_turn >= MOST_DUMPS_BEFORE_TURN ||
                   !would_intrude(wire, TCTL_SERIAL_COMMAND_US + tctl_serial_dump_us(wire)));
    if (running && !tctl_queue_is_empty(&wire->locos.turning) && (proved || wire->closing)) {
        return TURN;
    }
    tctl_wire_thrown next;
    bool coil_is_free = coil_done || serial->coil_done_us == TCTL_NEVER ||
                        tctl_wire_throws_are_repeating(&wire->throws);
    if (coil_is_free && tctl_wire_throws_peek(wire, &next)) {
        /* A throw releases the coil before it, unless that is the same one. */
        bool is_on = next.address == serial->coil_address && next.setting == serial->coil_setting;
        return coil_done && is_on ? RELEASE_COIL : THROW;
    }
    if (running && !tctl_queue_is_empty(&wire->locos.others)) {
        return TELL_LOCO;
    }
    if (repeat_is_due(wire)) {
        return REPEAT;
    }
    return may_repeat(wire, serial->coil_off_us) ? REPEAT_COIL_OFF : WAIT;
}

static action choose_command(const tctl_wire *wire)
{
    const tctl_serial *serial = &wire->serial;
    if (wire->health == TCTL_WIRE_LOST && !wire->closing) {
        return PROBE;
    }
    if (serial->greeting_due) {
        return GREET;
    }
    if (wire->power_due && !wire->power_on) {
        return SET_POWER;
    }
    if (!wire->power_on && may_repeat(wire, serial->power_off_us)) {
        return REPEAT_POWER_OFF;
    }
    if (!tctl_queue_is_empty(&wire->locos.slower) &&
        (serial->stops_sent < stop_limit(wire) || wire->closing)) {
        return SLOW_DOWN;
    }
    if (serial->coil_in_doubt) {
        return RELEASE_COIL;
    }
    if (serial->reset_mode_due) {
        return SET_RESET_MODE;
    }
    if (would_intrude(wire, TCTL_SERIAL_COMMAND_US)) {
        return WAIT;
    }
    /* Power on must not overtake a stop: the locos would start at their old steps. */
    bool coil_done = serial->coil_done_us <= wire->now_us;
    action ordinary =
        tctl_queue_is_empty(&wire->locos.slower) ? choose_ordinary(wire, coil_done) : WAIT;
    return coil_done && ordinary != THROW ? RELEASE_COIL : ordinary;
}

/* During start-up one dump per turnout is enough, and a second would hold up the next throw. */
static bool start_up_waits_for_coil(const tctl_wire *wire)
{
    const tctl_serial *serial = &wire->serial;
    return !wire->ready && serial->stops_sent + serial->others_sent == 0 &&
           serial->coil_done_us < wire->now_us + tctl_serial_dump_us(wire);
}

static action choose(const tctl_wire *wire)
{
    const tctl_serial *serial = &wire->serial;
    if (serial->dump.awaited || wire->now_us < serial->free_us) {
        return WAIT;
    }
    bool quiet = wire->now_us >= serial->dump.quiet_us;
    action command = choose_command(wire);
    if (command != WAIT) {
        return quiet ? command : WAIT;
    }
    if (wire->closing || !(quiet || serial->dump.on_trust) || start_up_waits_for_coil(wire) ||
        would_intrude(wire, tctl_serial_dump_us(wire))) {
        return WAIT;
    }
    return POLL;
}

static tctl_us sooner_if_ahead(const tctl_wire *wire, tctl_us deadline_us, tctl_us time_us)
{
    return time_us > wire->now_us ? tctl_min(deadline_us, time_us) : deadline_us;
}

tctl_us tctl_serial_deadline_us(const tctl_wire *wire)
{
    const tctl_serial *serial = &wire->serial;
    if (serial->dump.awaited) {
        return tctl_serial_dump_end_us(wire);
    }
    if (wire->now_us < serial->free_us) {
        return serial->free_us;
    }
    if (choose(wire) != WAIT) {
        return wire->now_us;
    }
    tctl_us deadline_us = sooner_if_ahead(wire, TCTL_NEVER, serial->dump.quiet_us);
    deadline_us = sooner_if_ahead(wire, deadline_us, serial->coil_done_us);
    return sooner_if_ahead(wire, deadline_us, wire->keep_free_us);
}

static size_t put_poll(tctl_wire *wire, uint8_t *bytes, size_t count)
{
    tctl_serial_dump *dump = &wire->serial.dump;
    uint8_t *waited = &wire->serial.dumps_before_turn;
    *waited = count > 0 || tctl_queue_is_empty(&wire->locos.turning)
                  ? 0
                  : (uint8_t)tctl_min(*waited + 1, MOST_DUMPS_BEFORE_TURN);
    dump->awaited = true;
    dump->spoilt = false;
    dump->received = 0;
    dump->asked_us = wire->now_us + (tctl_us)count * TCTL_SERIAL_BYTE_US;
    bytes[count] = (uint8_t)(DUMP + dump->size / 2);
    return count + 1;
}

/* The link may return between any two of these bytes, with the box waiting for an address. So each
 * is harmless as one, and the loco's address is followed by a filler in case it is a command.
 * No address is harmless to a reversal, so then only a power cut can stop the trains. */
static size_t put_probe(tctl_wire *wire, uint8_t *bytes)
{
    const tctl_serial *serial = &wire->serial;
    size_t count = 0;
    bytes[count++] = serial->filler;
    if (!wire->power_on) {
        bytes[count++] = STOP;
    }
    uint16_t slot =
        serial->reversal_may_be_cut ? TCTL_NONE : tctl_wire_locos_next_blind_stop(&wire->locos);
    if (slot != TCTL_NONE) {
        bytes[count++] = 0;
        bytes[count++] = (uint8_t)wire->locos.all[slot].id;
        bytes[count++] = serial->filler;
    }
    if ((serial->coil_done_us != TCTL_NEVER || serial->coil_off_unproven) &&
        !tctl_wire_layout_uses(wire->layout, COIL_OFF, COIL_OFF)) {
        bytes[count++] = COIL_OFF;
    }
    return put_poll(wire, bytes, count);
}

/* Every speed byte rewrites the light. */
static size_t put_speed(tctl_wire *wire, uint16_t slot, uint8_t code, uint8_t *bytes)
{
    tctl_wire_loco *loco = &wire->locos.all[slot];
    bytes[0] = (uint8_t)(code + ((loco->functions & LIGHT_FUNCTION) != 0 ? LIGHT : 0));
    bytes[1] = (uint8_t)loco->id;
    loco->functions_due &= ~(uint32_t)LIGHT_FUNCTION;
    tctl_wire_loco_file(&wire->locos, slot);
    return 2;
}

static size_t put_step(tctl_wire *wire, uint16_t slot, uint8_t *bytes)
{
    tctl_wire_loco *loco = &wire->locos.all[slot];
    bool slower = wire->locos.slower.links[slot].queued;
    tctl_wire_loco_step_leaves(wire, slot, wire->now_us + TCTL_SERIAL_COMMAND_US);
    if (slower) {
        loco->repeat_us = wire->now_us;
        tctl_queue_add(&wire->locos.repeats, slot);
    }
    return put_speed(wire, slot, loco->sent_step, bytes);
}

static size_t put_loco_wish(tctl_wire *wire, uint8_t *bytes)
{
    uint16_t slot = wire->locos.others.first;
    tctl_wire_loco *loco = &wire->locos.all[slot];
    if (tctl_wire_loco_step_is_due(loco)) {
        return put_step(wire, slot, bytes);
    }
    if ((loco->functions_due & LIGHT_FUNCTION) != 0) {
        return put_speed(wire, slot, loco->sent_step, bytes);
    }
    bytes[0] = (uint8_t)(FUNCTIONS + ((loco->functions >> 1) & FOUR_FUNCTIONS));
    bytes[1] = (uint8_t)loco->id;
    loco->functions_due = 0;
    tctl_wire_loco_file(&wire->locos, slot);
    return 2;
}

static size_t put_throw(tctl_wire *wire, uint8_t *bytes)
{
    tctl_us moved_us = wire->now_us + TCTL_SERIAL_COMMAND_US + tctl_wire_coil_us(wire);
    const tctl_wire_thrown *thrown = tctl_wire_throws_send(wire, moved_us);
    wire->serial.coil_done_us = moved_us;
    wire->serial.coil_off_us = TCTL_NEVER;
    wire->serial.coil_address = thrown->address;
    wire->serial.coil_setting = thrown->setting;
    bytes[0] = thrown->setting == TCTL_CURVED ? CURVED : STRAIGHT;
    bytes[1] = (uint8_t)thrown->address; /* 256 goes out as 0. */
    return 2;
}

static size_t put_ordinary(tctl_wire *wire, action chosen, uint8_t *bytes)
{
    wire->serial.others_sent++;
    if (chosen == THROW) {
        return put_throw(wire, bytes);
    }
    if (chosen == TELL_LOCO) {
        return put_loco_wish(wire, bytes);
    }
    if (chosen == REPEAT) {
        uint16_t slot = wire->locos.repeats.first;
        tctl_queue_remove(&wire->locos.repeats, slot);
        return put_speed(wire, slot, wire->locos.all[slot].sent_step, bytes);
    }
    uint16_t slot = wire->locos.turning.first;
    size_t count = put_speed(wire, slot, REVERSE, bytes);
    tctl_wire_loco_reversal_leaves(wire, slot, wire->now_us + TCTL_SERIAL_COMMAND_US);
    /* The request follows at once. If the address is lost it takes its place, and goes unanswered.
     */
    return wire->closing ? count : put_poll(wire, bytes, count);
}

static size_t put(tctl_wire *wire, action chosen, uint8_t *bytes)
{
    tctl_serial *serial = &wire->serial;
    switch (chosen) {
    case WAIT: return 0;
    case POLL: return put_poll(wire, bytes, 0);
    case PROBE: return put_probe(wire, bytes);
    case GREET:
        serial->greeting_due = false;
        serial->reset_mode_due = serial->filler != RESET_MODE;
        bytes[0] = serial->filler;
        return 1;
    case SET_RESET_MODE:
        serial->reset_mode_due = false;
        bytes[0] = RESET_MODE;
        return 1;
    case SET_POWER:
        tctl_wire_power_leaves(wire, wire->now_us + TCTL_SERIAL_BYTE_US);
        serial->power_off_us = wire->power_on ? TCTL_NEVER : wire->now_us;
        bytes[0] = wire->power_on ? GO : STOP;
        return 1;
    case REPEAT_POWER_OFF:
        serial->power_off_us = TCTL_NEVER;
        bytes[0] = STOP;
        return 1;
    case REPEAT_COIL_OFF:
        serial->coil_off_us = TCTL_NEVER;
        bytes[0] = COIL_OFF;
        return 1;
    case SLOW_DOWN: serial->stops_sent++; return put_step(wire, wire->locos.slower.first, bytes);
    case RELEASE_COIL:
        serial->coil_done_us = TCTL_NEVER;
        serial->coil_in_doubt = false;
        serial->coil_off_unproven = true;
        serial->coil_off_us = wire->now_us;
        bytes[0] = COIL_OFF;
        return 1;
    default: return put_ordinary(wire, chosen, bytes);
    }
}

size_t tctl_serial_transmit(tctl_wire *wire, uint8_t *bytes)
{
    tctl_serial *serial = &wire->serial;
    size_t count = put(wire, choose(wire), bytes);
    if (count == 0) {
        return 0;
    }
    serial->free_us = wire->now_us + (tctl_us)count * TCTL_SERIAL_BYTE_US;
    if (wire->closing) {
        tctl_serial_prove(wire); /* No dump will. */
    }
    if (wire->health == TCTL_WIRE_RETURNING && !serial->coil_in_doubt && !serial->reset_mode_due) {
        tctl_wire_finish_return(wire);
    }
    return count;
}

bool tctl_serial_is_flushed(const tctl_wire *wire)
{
    const tctl_serial *serial = &wire->serial;
    return serial->coil_done_us == TCTL_NEVER && !serial->coil_in_doubt &&
           (!wire->closing || choose_command(wire) == WAIT);
}
