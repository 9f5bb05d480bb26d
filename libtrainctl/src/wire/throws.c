#include "wire/state.h"

/* Beyond two entries for each turnout, so that a full ring always holds an outdated one. */
enum { SPARE_THROWS = 32 };

void tctl_wire_throws_lay_out(tctl_wire_throws *throws, tctl_arena *arena, size_t turnout_count)
{
    throws->capacity = (uint32_t)(2 * turnout_count + SPARE_THROWS);
    throws->ring = tctl_arena_take(arena, throws->capacity, sizeof *throws->ring);
}

tctl_wire_thrown *tctl_wire_throws_at(const tctl_wire_throws *throws, uint32_t index)
{
    return &throws->ring[(throws->oldest + index) % throws->capacity];
}

static bool is_queued_from(const tctl_wire_throws *throws, uint32_t from, tctl_turnout_id turnout)
{
    for (uint32_t i = from; i < throws->count; i++) {
        if (tctl_wire_throws_at(throws, i)->turnout == turnout) {
            return true;
        }
    }
    return false;
}

/* Makes room by dropping the first waiting entry that a later one overrules. */
static void drop_outdated(tctl_wire_throws *throws)
{
    uint32_t at = throws->sent;
    while (at + 1 < throws->count &&
           !is_queued_from(throws, at + 1, tctl_wire_throws_at(throws, at)->turnout)) {
        at++;
    }
    throws->doubts -= at < throws->sent + throws->doubts;
    for (throws->count--; at < throws->count; at++) {
        *tctl_wire_throws_at(throws, at) = *tctl_wire_throws_at(throws, at + 1);
    }
}

static void append(tctl_wire_throws *throws, tctl_turnout_id turnout, tctl_setting setting,
                   bool start_up)
{
    if (throws->count == throws->capacity) {
        drop_outdated(throws);
    }
    *tctl_wire_throws_at(throws, throws->count++) =
        (tctl_wire_thrown){0, turnout, (uint8_t)setting, start_up};
}

void tctl_wire_throw(tctl_wire *wire, tctl_turnout_id turnout, tctl_setting setting)
{
    if (turnout < wire->layout->turnout_count) {
        append(&wire->throws, turnout, setting, false);
    }
}

static bool waits_for(const tctl_wire_throws *throws, tctl_turnout_id turnout,
                      tctl_turnout_setting own, tctl_turnout_setting partner)
{
    return own.turnout == turnout && own.setting == TCTL_STRAIGHT &&
           partner.setting == TCTL_CURVED && !is_queued_from(throws, 0, partner.turnout);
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

void tctl_wire_throws_straighten_all(tctl_wire *wire)
{
    tctl_wire_throws *throws = &wire->throws;
    /* Turnouts that may only lie alike wait for each other, and one has to go first. */
    bool stuck = false;
    for (bool first_pass = true; throws->count < wire->layout->turnout_count; first_pass = false) {
        uint32_t before = throws->count;
        for (tctl_turnout_id turnout = 0; turnout < wire->layout->turnout_count; turnout++) {
            if ((first_pass || !is_queued_from(throws, 0, turnout)) &&
                (stuck || !must_wait(wire, turnout))) {
                append(throws, turnout, TCTL_STRAIGHT, true);
                stuck = false;
            }
        }
        stuck = throws->count == before;
    }
}

const tctl_wire_thrown *tctl_wire_throws_send(tctl_wire_throws *throws, tctl_us moved_us)
{
    tctl_wire_thrown *thrown = tctl_wire_throws_at(throws, throws->sent++);
    thrown->moved_us = moved_us;
    throws->doubts -= throws->doubts > 0;
    return thrown;
}

void tctl_wire_throws_finish(tctl_wire *wire)
{
    tctl_wire_throws *throws = &wire->throws;
    const tctl_wire_thrown *thrown = tctl_wire_throws_at(throws, 0);
    if (!thrown->start_up) {
        tctl_wire_raise(wire, TCTL_WIRE_TURNOUT_SET, thrown->turnout, thrown->setting, wire->now_us,
                        wire->now_us);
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
    return throws->count > 0 && tctl_wire_throws_at(throws, 0)->start_up;
}
