#include "wire/state.h"

/* Beyond two entries for each turnout, so that a full ring always holds an outdated one. */
enum { SPARE_THROWS = 32 };

void tctl_wire_throws_lay_out(tctl_wire_throws *throws, tctl_arena *arena,
                              const tctl_layout *layout)
{
    size_t indicators = (size_t)layout->signal_count + layout->lamp_count;
    throws->capacity = 2 * (uint32_t)layout->turnout_count + SPARE_THROWS;
    throws->ring = tctl_arena_take(arena, throws->capacity, sizeof *throws->ring);
    throws->aspects = tctl_arena_take(arena, indicators, sizeof *throws->aspects);
    throws->signals = tctl_queue_take(arena, indicators);
    throws->shows = tctl_queue_take(arena, indicators);
}

static bool is_between(uint16_t address, uint16_t lowest, uint16_t highest)
{
    return address >= lowest && address <= highest;
}

bool tctl_wire_layout_uses(const tctl_layout *layout, uint16_t lowest, uint16_t highest)
{
    bool used = false;
    for (uint16_t i = 0; i < layout->turnout_count; i++) {
        used = used || is_between(layout->turnouts[i].address, lowest, highest);
    }
    for (uint16_t i = 0; i < layout->signal_count; i++) {
        uint16_t yellow = layout->signals[i].yellow_address;
        used = used || is_between(layout->signals[i].address, lowest, highest) ||
               (yellow != 0 && is_between(yellow, lowest, highest));
    }
    for (uint16_t i = 0; i < layout->lamp_count; i++) {
        used = used || is_between(layout->lamps[i].address, lowest, highest);
    }
    return used;
}

tctl_wire_thrown *tctl_wire_throws_at(const tctl_wire_throws *throws, uint32_t index)
{
    return &throws->ring[(throws->oldest + index) % throws->capacity];
}

static bool is_queued_from(const tctl_wire_throws *throws, uint32_t from, tctl_wire_purpose purpose,
                           uint16_t id)
{
    for (uint32_t i = from; i < throws->count; i++) {
        const tctl_wire_thrown *thrown = tctl_wire_throws_at(throws, i);
        if (thrown->purpose == purpose && thrown->id == id) {
            return true;
        }
    }
    return false;
}

static bool is_outdated(const tctl_wire_throws *throws, uint32_t index)
{
    const tctl_wire_thrown *thrown = tctl_wire_throws_at(throws, index);
    return is_queued_from(throws, index + 1, thrown->purpose, thrown->id);
}

/* Whether the entry moves its turnout out of a setting that a forbidden pair names. */
static bool makes_way(const tctl_wire *wire, uint32_t index)
{
    const tctl_wire_thrown *thrown = tctl_wire_throws_at(&wire->throws, index);
    for (uint32_t i = index; i-- > 0;) {
        const tctl_wire_thrown *before = tctl_wire_throws_at(&wire->throws, i);
        if (before->purpose == thrown->purpose && before->id == thrown->id) {
            if (before->setting == thrown->setting) {
                return false;
            }
            break;
        }
    }
    for (uint16_t i = 0; i < wire->layout->forbidden_count; i++) {
        const tctl_forbidden_pair *pair = &wire->layout->forbidden[i];
        if ((pair->first.turnout == thrown->id && pair->first.setting != thrown->setting) ||
            (pair->second.turnout == thrown->id && pair->second.setting != thrown->setting)) {
            return true;
        }
    }
    return false;
}

/* The first waiting entry that a later one overrules; if `harmless`, one that no other relies on.
 */
static uint32_t first_outdated(const tctl_wire *wire, bool harmless)
{
    uint32_t at = wire->throws.sent;
    while (at + 1 < wire->throws.count &&
           (!is_outdated(&wire->throws, at) || (harmless && makes_way(wire, at)))) {
        at++;
    }
    return at;
}

static void drop_outdated(tctl_wire *wire)
{
    tctl_wire_throws *throws = &wire->throws;
    uint32_t at = first_outdated(wire, true);
    at = at + 1 < throws->count ? at : first_outdated(wire, false);
    throws->doubts -= at < throws->sent + throws->doubts;
    for (throws->count--; at < throws->count; at++) {
        *tctl_wire_throws_at(throws, at) = *tctl_wire_throws_at(throws, at + 1);
    }
}

static void append(tctl_wire *wire, tctl_turnout_id turnout, tctl_setting setting,
                   tctl_wire_purpose purpose)
{
    tctl_wire_throws *throws = &wire->throws;
    if (throws->count == throws->capacity) {
        drop_outdated(wire);
    }
    *tctl_wire_throws_at(throws, throws->count++) = (tctl_wire_thrown){
        0, turnout, wire->layout->turnouts[turnout].address, (uint8_t)setting, (uint8_t)purpose, 0};
}

void tctl_wire_throw_repeatedly(tctl_wire *wire, tctl_turnout_id turnout, tctl_setting setting,
                                uint8_t repeats)
{
    if (turnout < wire->layout->turnout_count) {
        append(wire, turnout, setting, TCTL_WIRE_FOR_TURNOUT);
        tctl_wire_throws_at(&wire->throws, wire->throws.count - 1)->repeats = repeats;
    }
}

void tctl_wire_throw(tctl_wire *wire, tctl_turnout_id turnout, tctl_setting setting)
{
    tctl_wire_throw_repeatedly(wire, turnout, setting, 0);
}

bool tctl_wire_is_throwing(const tctl_wire *wire, tctl_turnout_id turnout)
{
    return is_queued_from(&wire->throws, 0, TCTL_WIRE_FOR_TURNOUT, turnout);
}

void tctl_wire_set_signal(tctl_wire *wire, tctl_signal_id signal, tctl_aspect aspect)
{
    tctl_wire_throws *throws = &wire->throws;
    if (signal < wire->layout->signal_count && throws->aspects[signal] != aspect) {
        throws->aspects[signal] = (uint8_t)aspect;
        tctl_queue_remove(&throws->shows, signal);
        tctl_queue_add(&throws->signals, signal);
    }
}

void tctl_wire_set_lamp(tctl_wire *wire, uint16_t lamp, bool on)
{
    uint16_t index = (uint16_t)(wire->layout->signal_count + lamp);
    uint8_t aspect = on ? TCTL_GREEN : TCTL_RED;
    if (lamp < wire->layout->lamp_count && wire->throws.aspects[index] != aspect) {
        wire->throws.aspects[index] = aspect;
        tctl_queue_add(&wire->throws.shows, index);
    }
}

static bool waits_for(const tctl_wire_throws *throws, tctl_turnout_id turnout,
                      tctl_turnout_setting own, tctl_turnout_setting partner)
{
    return own.turnout == turnout && own.setting == TCTL_STRAIGHT &&
           partner.setting == TCTL_CURVED &&
           !is_queued_from(throws, 0, TCTL_WIRE_FOR_START_UP, partner.turnout);
}

/* Whether it must not lie straight beside a partner that may still lie curved. */
static bool must_wait(const tctl_wire *wire, tctl_turnout_id turnout)
{
    for (uint16_t i = 0; i < wire->layout->forbidden_count; i++) {
        const tctl_forbidden_pair *pair = &wire->layout->forbidden[i];
        if (waits_for(&wire->throws, turnout, pair->first, pair->second) ||
            waits_for(&wire->throws, turnout, pair->second, pair->first)) {
            return true;
        }
    }
    return false;
}

void tctl_wire_throws_start(tctl_wire *wire)
{
    tctl_wire_throws *throws = &wire->throws;
    /* Turnouts that may only lie alike wait for each other, and one has to go first. */
    bool stuck = false;
    for (bool first_pass = true; throws->count < wire->layout->turnout_count; first_pass = false) {
        uint32_t before = throws->count;
        for (tctl_turnout_id turnout = 0; turnout < wire->layout->turnout_count; turnout++) {
            if ((first_pass || !is_queued_from(throws, 0, TCTL_WIRE_FOR_START_UP, turnout)) &&
                (stuck || !must_wait(wire, turnout))) {
                append(wire, turnout, TCTL_STRAIGHT, TCTL_WIRE_FOR_START_UP);
                stuck = false;
            }
        }
        stuck = throws->count == before;
    }
    for (int i = 0; i < wire->layout->signal_count + wire->layout->lamp_count; i++) {
        tctl_queue_add(&throws->shows, (uint16_t)i);
    }
}

static tctl_wire_thrown indicator_command(const tctl_wire *wire, uint16_t index,
                                          tctl_wire_purpose purpose)
{
    const tctl_layout *layout = wire->layout;
    uint8_t aspect = wire->throws.aspects[index];
    tctl_wire_thrown command = {
        0, index, 0, aspect == TCTL_RED ? TCTL_CURVED : TCTL_STRAIGHT, (uint8_t)purpose, 0};
    if (index >= layout->signal_count) {
        command.address = layout->lamps[index - layout->signal_count].address;
    } else if (aspect == TCTL_YELLOW && layout->signals[index].yellow_address != 0) {
        command.address = layout->signals[index].yellow_address;
    } else {
        command.address = layout->signals[index].address;
    }
    return command;
}

bool tctl_wire_throws_peek(const tctl_wire *wire, tctl_wire_thrown *next)
{
    const tctl_wire_throws *throws = &wire->throws;
    if (!wire->power_on) {
        return false;
    }
    bool may_join = wire->ready && throws->count < throws->capacity;
    if (tctl_wire_throws_are_repeating(throws)) {
        *next = *tctl_wire_throws_at(throws, throws->sent - 1);
    } else if (throws->sent < throws->count) {
        *next = *tctl_wire_throws_at(throws, throws->sent);
    } else if (may_join && !tctl_queue_is_empty(&throws->signals)) {
        *next = indicator_command(wire, throws->signals.first, TCTL_WIRE_FOR_SIGNAL);
    } else if (may_join && !tctl_queue_is_empty(&throws->shows) && !wire->closing) {
        *next = indicator_command(wire, throws->shows.first, TCTL_WIRE_FOR_SHOW);
    } else {
        return false;
    }
    return true;
}

const tctl_wire_thrown *tctl_wire_throws_send(tctl_wire *wire, tctl_us moved_us)
{
    tctl_wire_throws *throws = &wire->throws;
    if (tctl_wire_throws_are_repeating(throws)) {
        tctl_wire_thrown *again = tctl_wire_throws_at(throws, throws->sent - 1);
        again->repeats--;
        again->moved_us = moved_us;
        return again;
    }
    tctl_wire_thrown *thrown = tctl_wire_throws_at(throws, throws->sent);
    if (throws->sent == throws->count && tctl_wire_throws_peek(wire, thrown)) {
        tctl_queue_remove(&throws->signals, thrown->id);
        tctl_queue_remove(&throws->shows, thrown->id);
        throws->count++;
    }
    throws->sent++;
    thrown->moved_us = moved_us;
    throws->doubts -= throws->doubts > 0;
    return thrown;
}

void tctl_wire_throws_finish(tctl_wire *wire)
{
    tctl_wire_throws *throws = &wire->throws;
    const tctl_wire_thrown *thrown = tctl_wire_throws_at(throws, 0);
    if (thrown->repeats > 0 && throws->sent == 1) {
        /* Other commands have kept the line for the coil's whole time, so the burst starts anew. */
        throws->sent--;
        return;
    }
    if (thrown->purpose == TCTL_WIRE_FOR_TURNOUT) {
        tctl_wire_raise(wire, TCTL_WIRE_TURNOUT_SET, thrown->id, thrown->setting, wire->now_us,
                        wire->now_us);
    } else if (thrown->purpose == TCTL_WIRE_FOR_SIGNAL &&
               !throws->signals.links[thrown->id].queued && !is_outdated(throws, 0)) {
        tctl_wire_raise(wire, TCTL_WIRE_SIGNAL_SET, thrown->id, throws->aspects[thrown->id],
                        wire->now_us, wire->now_us);
    }
    throws->oldest = (throws->oldest + 1) % throws->capacity;
    throws->count--;
    throws->sent--;
}

void tctl_wire_throws_doubt(tctl_wire_throws *throws)
{
    throws->doubts += throws->sent;
    throws->sent = 0;
}

bool tctl_wire_throws_are_starting(const tctl_wire_throws *throws)
{
    return throws->count > 0 && tctl_wire_throws_at(throws, 0)->purpose == TCTL_WIRE_FOR_START_UP;
}
