/* Sends CAN commands, most urgent first, and repeats each until it is acknowledged. */
#include "numbers.h"
#include "wire/state.h"

/* A track box answers within 5.6 ms. */
#define ANSWER_US TCTL_MS(7)
#define TIMEOUT_US TCTL_MS(12)
#define PING_AFTER_US TCTL_MS(100)
/* The rest of a frame is not waited for longer than this. */
#define PARTIAL_FRAME_US TCTL_MS(50)

enum { MOST_TRIES = 5 };
/* How many coils may be on at once: they share a power supply, of which a big layout has more. */
enum { LEAST_COILS = 4, TURNOUTS_PER_EXTRA_COIL = 32 };

typedef enum action {
    WAIT,
    RUSH_POWER_OFF,
    RETRY,
    PROBE,
    SET_POWER,
    SLOW_DOWN,
    RELEASE_COIL,
    TURN,
    THROW,
    TELL_LOCO,
    QUERY,
    PING,
} action;

void tctl_can_start(tctl_wire *wire)
{
    wire->can.asked = TCTL_NONE;
    wire->can.free_us = wire->now_us;
}

static tctl_us timeout_us(const tctl_wire *wire)
{
    return wire->can.sent_us + TIMEOUT_US + wire->slack_us;
}

static tctl_us ping_due_us(const tctl_wire *wire)
{
    return wire->sound_us + PING_AFTER_US + wire->slack_us;
}

static tctl_us release_due_us(const tctl_wire *wire)
{
    return wire->throws.sent > 0 ? tctl_wire_throws_at(&wire->throws, 0)->moved_us : TCTL_NEVER;
}

tctl_us tctl_can_worst_delay_us(const tctl_wire *wire)
{
    /* The command in flight and every other loco go first, and as many frames are lost as can be
     * without the link counting as lost. */
    return tctl_max(wire->locos.count, 1) * ANSWER_US + TCTL_CAN_FRAME_US +
           (MOST_TRIES - 1) * (TIMEOUT_US + wire->slack_us);
}

static void finish_errand(tctl_wire *wire)
{
    tctl_can *can = &wire->can;
    switch (can->errand) {
    case TCTL_CAN_POWER: wire->power_unproven = false; break;
    case TCTL_CAN_DRIVE: tctl_wire_loco_prove(&wire->locos, can->slot); break;
    case TCTL_CAN_COIL_ON:
        tctl_wire_throws_at(&wire->throws, wire->throws.sent - 1)->moved_us =
            wire->now_us + tctl_wire_coil_us(wire);
        break;
    case TCTL_CAN_COIL_OFF: tctl_wire_throws_finish(wire); break;
    default: break;
    }
    can->errand = TCTL_CAN_NO_ERRAND;
}

static void take_answer(tctl_wire *wire)
{
    finish_errand(wire);
    wire->sound_us = wire->can.sent_us;
    if (wire->health == TCTL_WIRE_LOST) {
        wire->health = TCTL_WIRE_RETURNING;
    }
    if (wire->health == TCTL_WIRE_RETURNING) {
        tctl_wire_finish_return(wire);
    }
    if (!wire->ready) {
        wire->can.ready_us = wire->now_us;
        tctl_wire_finish_start_up(wire);
    }
}

/* The station's own button, or a short circuit, cuts the power that turnouts move by. */
static void note_power(tctl_wire *wire, bool on)
{
    tctl_can *can = &wire->can;
    can->stopped_by_others = !on && wire->power_on;
    if (can->stopped_by_others) {
        bool throwing = can->errand == TCTL_CAN_COIL_ON || can->errand == TCTL_CAN_COIL_OFF;
        can->errand = throwing ? TCTL_CAN_EXTRA : can->errand;
        tctl_wire_throws_doubt(&wire->throws);
    }
}

static void take_frame(tctl_wire *wire, const uint8_t *bytes)
{
    tctl_can_frame frame;
    tctl_can_edge edge;
    bool power_on = false;
    if (!tctl_can_unpack(bytes, &frame)) {
        wire->counts.stray_bytes += TCTL_CAN_FRAME_SIZE;
        return;
    }
    if (tctl_can_read_power(&frame, &power_on)) {
        note_power(wire, power_on);
    }
    if (tctl_can_read_edge(&frame, &edge)) {
        tctl_can_sensor_edge(wire, &edge);
    } else if (wire->can.errand != TCTL_CAN_NO_ERRAND &&
               tctl_can_answers(&frame, &wire->can.awaited)) {
        take_answer(wire);
    }
}

static void drop_partial_frame(tctl_wire *wire)
{
    wire->counts.stray_bytes += wire->can.partial_count;
    wire->can.partial_count = 0;
}

void tctl_can_receive(tctl_wire *wire, const uint8_t *bytes, size_t count)
{
    tctl_can *can = &wire->can;
    if (wire->now_us > can->partial_us + PARTIAL_FRAME_US + wire->slack_us) {
        drop_partial_frame(wire);
    }
    can->partial_us = wire->now_us;
    for (size_t i = 0; i < count; i++) {
        can->partial[can->partial_count++] = bytes[i];
        if (can->partial_count == TCTL_CAN_FRAME_SIZE) {
            can->partial_count = 0;
            take_frame(wire, can->partial);
        }
    }
}

static void give_up(tctl_wire *wire)
{
    tctl_can *can = &wire->can;
    if (wire->health != TCTL_WIRE_LOST) {
        if (can->errand == TCTL_CAN_DRIVE && can->awaited.command == TCTL_CAN_DIRECTION) {
            wire->locos.all[can->slot].direction_due = true;
        }
        can->stopped_by_others = false; /* The end of it may go unheard. */
        tctl_wire_lose_link(wire);
    } else if (wire->closing) {
        finish_errand(wire); /* On the way out, each command gets one try. */
    }
    can->errand = TCTL_CAN_NO_ERRAND;
    drop_partial_frame(wire);
}

void tctl_can_advance(tctl_wire *wire)
{
    const tctl_can *can = &wire->can;
    if (can->errand != TCTL_CAN_NO_ERRAND && wire->now_us >= timeout_us(wire) &&
        (can->tries >= MOST_TRIES || wire->health == TCTL_WIRE_LOST)) {
        give_up(wire);
    }
    tctl_can_sensors_advance(wire);
}

static bool is_half_of(tctl_turnout_setting half, const tctl_wire_thrown *thrown)
{
    return half.turnout == thrown->id && half.setting == thrown->setting;
}

/* Whether `next` would make a forbidden pair with the setting that `moving` may not yet have left.
 * Blades take their own time, so two that are thrown together arrive in either order. */
static bool would_clash(const tctl_layout *layout, const tctl_wire_thrown *moving,
                        const tctl_wire_thrown *next)
{
    if (moving->purpose > TCTL_WIRE_FOR_TURNOUT || next->purpose > TCTL_WIRE_FOR_TURNOUT) {
        return false;
    }
    for (uint16_t i = 0; i < layout->forbidden_count; i++) {
        const tctl_forbidden_pair *pair = &layout->forbidden[i];
        if ((is_half_of(pair->first, next) && pair->second.turnout == moving->id) ||
            (is_half_of(pair->second, next) && pair->first.turnout == moving->id)) {
            return true;
        }
    }
    return false;
}

static bool may_throw(const tctl_wire *wire)
{
    tctl_wire_thrown next;
    if (tctl_wire_throws_are_repeating(&wire->throws)) {
        return tctl_wire_throws_peek(wire, &next);
    }
    uint32_t most = LEAST_COILS + wire->layout->turnout_count / (uint32_t)TURNOUTS_PER_EXTRA_COIL;
    if (wire->can.stopped_by_others || !tctl_wire_throws_peek(wire, &next) ||
        wire->throws.sent >= (next.purpose == TCTL_WIRE_FOR_SHOW ? most / 2 : most)) {
        return false;
    }
    for (uint32_t i = 0; i < wire->throws.sent; i++) {
        const tctl_wire_thrown *moving = tctl_wire_throws_at(&wire->throws, i);
        /* A drive's two coils must not pull against each other. */
        if (moving->address == next.address || would_clash(wire->layout, moving, &next)) {
            return false;
        }
    }
    return true;
}

static action choose_ordinary(const tctl_wire *wire)
{
    bool running = wire->ready || wire->closing;
    if (wire->power_due) {
        return SET_POWER;
    }
    if (release_due_us(wire) <= wire->now_us) {
        return RELEASE_COIL;
    }
    if (running && !tctl_queue_is_empty(&wire->locos.turning)) {
        return TURN;
    }
    if (may_throw(wire)) {
        return THROW;
    }
    if (running && !tctl_queue_is_empty(&wire->locos.others)) {
        return TELL_LOCO;
    }
    if (wire->closing) {
        return WAIT;
    }
    if (ping_due_us(wire) <= wire->now_us) {
        return PING;
    }
    return tctl_can_query_due_us(wire) <= wire->now_us ? QUERY : WAIT;
}

static bool is_kept_free(const tctl_wire *wire)
{
    return wire->keep_free_us > wire->now_us && wire->keep_free_us < wire->now_us + ANSWER_US &&
           wire->now_us < ping_due_us(wire) + ANSWER_US;
}

/* Power off does not wait for the command in flight. It is sent again in its turn. */
static bool must_rush(const tctl_wire *wire)
{
    return wire->power_due && !wire->power_on && !wire->can.power_off_rushed &&
           wire->health != TCTL_WIRE_LOST;
}

static action choose(const tctl_wire *wire)
{
    const tctl_can *can = &wire->can;

    if (wire->now_us < can->free_us) {
        return WAIT;
    }
    if (can->errand != TCTL_CAN_NO_ERRAND) {
        if (must_rush(wire)) {
            return RUSH_POWER_OFF;
        }
        return wire->now_us >= timeout_us(wire) ? RETRY : WAIT;
    }
    if (wire->health == TCTL_WIRE_LOST && !wire->closing) {
        return PROBE;
    }
    if (wire->power_due && !wire->power_on) {
        return SET_POWER;
    }
    if (!tctl_queue_is_empty(&wire->locos.slower)) {
        return SLOW_DOWN;
    }
    return is_kept_free(wire) ? WAIT : choose_ordinary(wire);
}

tctl_us tctl_can_deadline_us(const tctl_wire *wire)
{
    tctl_us deadline_us = tctl_min(tctl_can_sensors_deadline_us(wire), TCTL_NEVER);
    if (wire->can.errand != TCTL_CAN_NO_ERRAND) {
        tctl_us due_us = must_rush(wire) ? wire->now_us : timeout_us(wire);
        return tctl_min(deadline_us, tctl_max(due_us, wire->can.free_us));
    }
    if (wire->now_us < wire->can.free_us || choose(wire) != WAIT) {
        return tctl_min(deadline_us, tctl_max(wire->now_us, wire->can.free_us));
    }
    if (is_kept_free(wire) && choose_ordinary(wire) != WAIT) {
        return tctl_min(deadline_us, tctl_min(wire->keep_free_us, ping_due_us(wire) + ANSWER_US));
    }
    if (!wire->closing) {
        deadline_us =
            tctl_min(deadline_us, tctl_min(ping_due_us(wire), tctl_can_query_due_us(wire)));
    }
    return tctl_min(deadline_us, release_due_us(wire));
}

static tctl_can_frame begin(tctl_wire *wire, tctl_can_errand errand, uint16_t slot,
                            tctl_can_frame frame)
{
    tctl_can *can = &wire->can;
    can->errand = errand;
    can->slot = slot;
    can->awaited = frame;
    can->tries = 1;
    can->sent_us = wire->now_us;
    return frame;
}

static tctl_can_frame begin_probe(tctl_wire *wire)
{
    if (!wire->power_on) {
        return begin(wire, TCTL_CAN_PROBE, 0, tctl_can_system(0, TCTL_CAN_STOP));
    }
    uint16_t slot = tctl_wire_locos_next_blind_stop(&wire->locos);
    return begin(wire, TCTL_CAN_PROBE, 0,
                 slot == TCTL_NONE ? tctl_can_ping() : tctl_can_speed(wire->locos.all[slot].id, 0));
}

static tctl_can_frame begin_step(tctl_wire *wire, uint16_t slot)
{
    const tctl_wire_loco *loco = &wire->locos.all[slot];
    tctl_wire_loco_step_leaves(wire, slot, wire->now_us + TCTL_CAN_FRAME_US);
    return begin(wire, TCTL_CAN_DRIVE, slot,
                 tctl_can_speed(loco->id, tctl_can_speed_of_step(loco->sent_step)));
}

static tctl_can_frame begin_direction(tctl_wire *wire, uint16_t slot)
{
    tctl_wire_loco *loco = &wire->locos.all[slot];
    loco->direction_due = false;
    loco->reversing = true;
    tctl_wire_loco_file(&wire->locos, slot);
    return begin(
        wire, TCTL_CAN_DRIVE, slot,
        tctl_can_direction(loco->id, loco->backward ? TCTL_CAN_BACKWARD : TCTL_CAN_FORWARD));
}

static tctl_can_frame begin_loco_wish(tctl_wire *wire, uint16_t slot)
{
    tctl_wire_loco *loco = &wire->locos.all[slot];
    if (loco->direction_due) {
        return begin_direction(wire, slot);
    }
    if (tctl_wire_loco_step_is_due(loco)) {
        return begin_step(wire, slot);
    }
    uint8_t function = 0;
    while ((loco->functions_due >> function & 1) == 0) {
        function++;
    }
    loco->functions_due &= ~(UINT32_C(1) << function);
    tctl_wire_loco_file(&wire->locos, slot);
    return begin(wire, TCTL_CAN_EXTRA, slot,
                 tctl_can_function(loco->id, function, (loco->functions >> function & 1) != 0));
}

static tctl_can_frame begin_coil(tctl_wire *wire, const tctl_wire_thrown *thrown, bool on)
{
    return begin(wire, on ? TCTL_CAN_COIL_ON : TCTL_CAN_COIL_OFF, 0,
                 tctl_can_accessory(thrown->address, (tctl_setting)thrown->setting, on));
}

static tctl_can_frame retry(tctl_wire *wire)
{
    tctl_can *can = &wire->can;
    can->tries++;
    can->sent_us = wire->now_us;
    wire->counts.retries++;
    /* A power on that is no longer wished must not undo the power off that overtook it. */
    if (can->errand == TCTL_CAN_POWER && !wire->power_on) {
        can->awaited = tctl_can_system(0, TCTL_CAN_STOP);
    }
    return can->awaited;
}

static tctl_can_frame frame_for(tctl_wire *wire, action chosen)
{
    uint16_t turning = wire->locos.turning.first;
    switch (chosen) {
    case RUSH_POWER_OFF:
        wire->can.power_off_rushed = true;
        return tctl_can_system(0, TCTL_CAN_STOP);
    case RETRY: return retry(wire);
    case PROBE: return begin_probe(wire);
    case SET_POWER:
        if (wire->can.power_off_rushed) {
            tctl_wire_throws_doubt(&wire->throws);
        }
        wire->can.power_off_rushed = false;
        tctl_wire_power_leaves(wire, wire->now_us + TCTL_CAN_FRAME_US);
        return begin(wire, TCTL_CAN_POWER, 0,
                     tctl_can_system(0, wire->power_on ? TCTL_CAN_GO : TCTL_CAN_STOP));
    case SLOW_DOWN: return begin_step(wire, wire->locos.slower.first);
    case RELEASE_COIL: return begin_coil(wire, tctl_wire_throws_at(&wire->throws, 0), false);
    case TURN:
        tctl_wire_loco_reversal_leaves(wire, turning, wire->now_us + TCTL_CAN_FRAME_US);
        return begin_direction(wire, turning);
    case THROW: return begin_coil(wire, tctl_wire_throws_send(wire, TCTL_NEVER), true);
    case TELL_LOCO: return begin_loco_wish(wire, wire->locos.others.first);
    /* Not every feedback module answers one, so nothing waits for it. */
    case QUERY: return tctl_can_next_query(wire);
    default: return begin(wire, TCTL_CAN_PROBE, 0, tctl_can_ping());
    }
}

size_t tctl_can_transmit(tctl_wire *wire, uint8_t *bytes)
{
    action chosen = choose(wire);
    if (chosen == WAIT) {
        return 0;
    }
    tctl_can_frame frame = frame_for(wire, chosen);
    tctl_can_pack(&frame, bytes);
    wire->can.free_us = wire->now_us + TCTL_CAN_FRAME_US;
    return TCTL_CAN_FRAME_SIZE;
}

bool tctl_can_is_flushed(const tctl_wire *wire)
{
    tctl_can_errand errand = wire->can.errand;
    return wire->throws.sent == 0 && (errand == TCTL_CAN_NO_ERRAND || errand == TCTL_CAN_PROBE);
}
