/* The wire's public face, its events, and the life of the link. */
#include "numbers.h"
#include "wire/state.h"

/* A coil needs 100 to 500 ms. Slack may delay the command that switches it on. */
#define COIL_US TCTL_MS(105)
#define MOST_EXTRA_COIL_US TCTL_MS(45)

enum { SPARE_EVENTS = 32 };

static bool is_can(const tctl_wire *wire)
{
    return wire->protocol == TCTL_PROTOCOL_CAN;
}

bool tctl_wire_can_carry(const tctl_layout *layout, tctl_protocol protocol)
{
    bool can = protocol == TCTL_PROTOCOL_CAN;
    uint16_t too_high = 1 + (can ? TCTL_CAN_TOP_ACCESSORY : TCTL_SERIAL_TOP_ACCESSORY);
    return !tctl_wire_layout_uses(layout, 0, 0) &&
           !tctl_wire_layout_uses(layout, too_high, UINT16_MAX) &&
           (can || layout->sensor_count <= TCTL_SERIAL_MAX_MODULES * TCTL_SERIAL_MODULE_CONTACTS);
}

static void lay_out(tctl_wire *wire, tctl_arena *arena, const tctl_layout *layout, size_t max_locos)
{
    wire->event_capacity = (uint32_t)(2 * (size_t)layout->sensor_count + max_locos + SPARE_EVENTS);
    wire->events = tctl_arena_take(arena, wire->event_capacity, sizeof *wire->events);
    tctl_wire_locos_lay_out(&wire->locos, arena, max_locos);
    tctl_wire_throws_lay_out(&wire->throws, arena, layout);
    tctl_wire_contacts_lay_out(&wire->contacts, arena, layout->sensor_count);
    tctl_can_lay_out(&wire->can, arena, layout->sensor_count);
}

size_t tctl_wire_memory_needed(const tctl_layout *layout, size_t max_locos)
{
    tctl_arena arena = {NULL, 0};
    tctl_wire measured;
    tctl_arena_take(&arena, 1, sizeof measured);
    lay_out(&measured, &arena, layout, max_locos);
    return arena.used;
}

tctl_wire *tctl_wire_create(const tctl_layout *layout, tctl_protocol protocol, size_t max_locos,
                            void *memory, size_t size, tctl_us now_us)
{
    if (memory == NULL || max_locos >= TCTL_NONE || !tctl_wire_can_carry(layout, protocol) ||
        size < tctl_wire_memory_needed(layout, max_locos)) {
        return NULL;
    }
    tctl_arena arena = {memory, 0};
    tctl_wire *wire = tctl_arena_take(&arena, 1, sizeof *wire);
    lay_out(wire, &arena, layout, max_locos);
    wire->layout = layout;
    wire->protocol = protocol;
    wire->now_us = now_us;
    wire->sound_us = now_us;
    wire->seen_us = now_us;
    wire->keep_free_us = TCTL_NEVER;
    tctl_wire_set_power(wire, true);
    tctl_wire_throws_start(wire);
    if (is_can(wire)) {
        tctl_can_start(wire);
    } else {
        tctl_serial_start(wire);
    }
    return wire;
}

void tctl_wire_raise(tctl_wire *wire, tctl_wire_event_kind kind, uint16_t id, uint8_t value,
                     tctl_us earliest_us, tctl_us latest_us)
{
    if (wire->event_count == wire->event_capacity) {
        wire->counts.unread_events++;
        return;
    }
    uint32_t at = (wire->first_event + wire->event_count++) % wire->event_capacity;
    wire->events[at] = (tctl_wire_event){kind, id, value, earliest_us, latest_us};
}

bool tctl_wire_next_event(tctl_wire *wire, tctl_wire_event *event)
{
    if (wire->event_count == 0) {
        return false;
    }
    *event = wire->events[wire->first_event];
    wire->first_event = (wire->first_event + 1) % wire->event_capacity;
    wire->event_count--;
    return true;
}

void tctl_wire_set_slack(tctl_wire *wire, tctl_us slack_us)
{
    wire->slack_us = tctl_max(slack_us, 0);
}

tctl_us tctl_wire_coil_us(const tctl_wire *wire)
{
    return COIL_US + tctl_min(wire->slack_us, MOST_EXTRA_COIL_US);
}

void tctl_wire_set_power(tctl_wire *wire, bool on)
{
    wire->power_on = on;
    wire->power_due = true;
}

void tctl_wire_power_leaves(tctl_wire *wire, tctl_us arrival_us)
{
    wire->power_due = false;
    wire->power_unproven = true;
    if (!wire->power_on) {
        tctl_wire_throws_doubt(&wire->throws);
    }
    tctl_wire_raise(wire, TCTL_WIRE_POWER_SENT, TCTL_NONE, wire->power_on, wire->now_us,
                    arrival_us);
}

void tctl_wire_lose_link(tctl_wire *wire)
{
    if (wire->health == TCTL_WIRE_SOUND) {
        wire->counts.outages++;
        tctl_wire_raise(wire, TCTL_WIRE_LINK_LOST, TCTL_NONE, 0, wire->sound_us, wire->now_us);
    }
    wire->health = TCTL_WIRE_LOST;
    /* Power that is known to have been on is left alone: someone may have cut it at the box. */
    wire->power_due = wire->power_due || wire->power_unproven || !wire->power_on;
    tctl_wire_locos_doubt(&wire->locos);
    tctl_wire_throws_doubt(&wire->throws);
}

void tctl_wire_finish_start_up(tctl_wire *wire)
{
    if (wire->health == TCTL_WIRE_SOUND && !wire->power_due && wire->locos.doubts == 0 &&
        !tctl_wire_throws_are_starting(&wire->throws)) {
        wire->ready = true;
        tctl_wire_raise(wire, TCTL_WIRE_READY, TCTL_NONE, 0, wire->now_us, wire->now_us);
    }
}

void tctl_wire_finish_return(tctl_wire *wire)
{
    if (!wire->power_due && wire->locos.doubts == 0 &&
        (wire->throws.doubts == 0 || !wire->power_on)) {
        wire->health = TCTL_WIRE_SOUND;
        tctl_wire_raise(wire, TCTL_WIRE_LINK_BACK, TCTL_NONE, 0, wire->now_us, wire->now_us);
    }
}

void tctl_wire_keep_free(tctl_wire *wire, tctl_us at_us)
{
    wire->keep_free_us = at_us;
}

void tctl_wire_close(tctl_wire *wire)
{
    wire->closing = true;
    if (!is_can(wire)) {
        tctl_serial_prove(wire);
    }
}

tctl_us tctl_wire_seen_until_us(const tctl_wire *wire)
{
    return is_can(wire) ? tctl_can_seen_until_us(wire) : wire->seen_us;
}

tctl_wire_counts tctl_wire_count(const tctl_wire *wire)
{
    return wire->counts;
}

tctl_us tctl_wire_worst_delay_us(const tctl_wire *wire)
{
    return is_can(wire) ? tctl_can_worst_delay_us(wire) : tctl_serial_worst_delay_us(wire);
}

tctl_us tctl_wire_best_delay_us(const tctl_wire *wire)
{
    return is_can(wire) ? TCTL_CAN_FRAME_US : TCTL_SERIAL_COMMAND_US;
}

tctl_us tctl_wire_report_delay_us(const tctl_wire *wire)
{
    return is_can(wire) ? tctl_can_report_delay_us(wire) : tctl_serial_report_delay_us(wire);
}

void tctl_wire_receive(tctl_wire *wire, tctl_us now_us, const uint8_t *bytes, size_t count)
{
    if (count == 0) {
        return;
    }
    wire->now_us = now_us;
    if (is_can(wire)) {
        tctl_can_receive(wire, bytes, count);
    } else {
        tctl_serial_receive(wire, bytes, count);
    }
}

void tctl_wire_advance(tctl_wire *wire, tctl_us now_us)
{
    wire->now_us = now_us;
    if (is_can(wire)) {
        tctl_can_advance(wire);
    } else {
        tctl_serial_advance(wire);
    }
}

size_t tctl_wire_transmit(tctl_wire *wire, tctl_us now_us, uint8_t bytes[TCTL_WIRE_BURST])
{
    wire->now_us = now_us;
    return is_can(wire) ? tctl_can_transmit(wire, bytes) : tctl_serial_transmit(wire, bytes);
}

tctl_us tctl_wire_deadline_us(const tctl_wire *wire)
{
    return is_can(wire) ? tctl_can_deadline_us(wire) : tctl_serial_deadline_us(wire);
}

bool tctl_wire_is_flushed(const tctl_wire *wire)
{
    const tctl_wire_throws *throws = &wire->throws;
    bool throws_wait =
        throws->sent < throws->count || (wire->ready && !tctl_queue_is_empty(&throws->signals));
    return !wire->power_due && tctl_wire_locos_are_flushed(&wire->locos) &&
           !(throws_wait && wire->power_on && !wire->can.stopped_by_others) &&
           (is_can(wire) ? tctl_can_is_flushed(wire) : tctl_serial_is_flushed(wire));
}
