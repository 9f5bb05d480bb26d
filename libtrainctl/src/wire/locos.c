#include "wire/state.h"

enum { FUNCTIONS_6051 = 5, FUNCTIONS_CAN = 32, TOP_ADDRESS_6051 = 80 };
enum { TOP_MM2_LOCO = 0x03FF, FIRST_MFX_LOCO = 0x4000 };

void tctl_wire_locos_lay_out(tctl_wire_locos *locos, tctl_arena *arena, size_t capacity)
{
    uint32_t table_size = 2;
    while (table_size < 2 * capacity) {
        table_size *= 2;
    }
    locos->all = tctl_arena_take(arena, capacity, sizeof *locos->all);
    locos->slots = tctl_arena_take(arena, table_size, sizeof *locos->slots);
    locos->slot_mask = table_size - 1;
    locos->capacity = (uint16_t)capacity;
    locos->slower = tctl_queue_take(arena, capacity);
    locos->turning = tctl_queue_take(arena, capacity);
    locos->others = tctl_queue_take(arena, capacity);
    locos->repeats = tctl_queue_take(arena, capacity);
    locos->unproven = tctl_queue_take(arena, capacity);
}

/* The table entry that holds the id, or the empty one where it belongs. */
static uint16_t *entry_for(const tctl_wire_locos *locos, tctl_train_id id)
{
    uint32_t at = id & locos->slot_mask;
    while (locos->slots[at] != 0 && locos->all[locos->slots[at] - 1].id != id) {
        at = (at + 1) & locos->slot_mask;
    }
    return &locos->slots[at];
}

static uint16_t slot_of(const tctl_wire_locos *locos, tctl_train_id id)
{
    uint16_t entry = *entry_for(locos, id);
    return entry == 0 ? TCTL_NONE : (uint16_t)(entry - 1);
}

static void set_doubt(tctl_wire_locos *locos, tctl_wire_loco *loco, bool in_doubt)
{
    locos->doubts = (uint16_t)(locos->doubts + in_doubt - loco->in_doubt);
    loco->in_doubt = in_doubt;
}

bool tctl_wire_loco_step_is_due(const tctl_wire_loco *loco)
{
    /* A step after a lost reversal would set the train off the wrong way. */
    return !loco->reversing && (loco->in_doubt || loco->step != loco->sent_step);
}

void tctl_wire_loco_file(tctl_wire_locos *locos, uint16_t slot)
{
    const tctl_wire_loco *loco = &locos->all[slot];
    bool due = tctl_wire_loco_step_is_due(loco);
    /* A loco in doubt may be running at any step. */
    bool slower = due && (loco->in_doubt || loco->step < loco->sent_step);
    tctl_queue_keep_if(&locos->slower, slot, slower);
    tctl_queue_keep_if(&locos->others, slot,
                       (due && !slower) || loco->functions_due != 0 || loco->direction_due);
    tctl_queue_keep_if(&locos->turning, slot,
                       loco->reversals > 0 && !due && !loco->reversing && !loco->direction_due);
}

static bool has_address(tctl_protocol protocol, tctl_train_id id)
{
    if (protocol == TCTL_PROTOCOL_6051) {
        return id >= 1 && id <= TOP_ADDRESS_6051;
    }
    return (id >= 1 && id <= TOP_MM2_LOCO) || (id >= FIRST_MFX_LOCO && id != TCTL_NONE);
}

tctl_status tctl_wire_add_loco(tctl_wire *wire, tctl_train_id loco)
{
    tctl_wire_locos *locos = &wire->locos;
    if (!has_address(wire->protocol, loco)) {
        return TCTL_INVALID;
    }
    uint16_t *entry = entry_for(locos, loco);
    if (*entry == 0) {
        if (locos->count == locos->capacity) {
            return TCTL_NO_MEMORY;
        }
        locos->all[locos->count].direction_due = wire->protocol == TCTL_PROTOCOL_CAN;
        locos->all[locos->count++].id = loco;
        *entry = locos->count;
    }
    set_doubt(locos, &locos->all[*entry - 1], true);
    tctl_wire_set_step(wire, loco, 0);
    return TCTL_OK;
}

void tctl_wire_set_step(tctl_wire *wire, tctl_train_id loco, uint8_t step)
{
    uint16_t slot = slot_of(&wire->locos, loco);
    if (slot == TCTL_NONE) {
        return;
    }
    tctl_wire_loco *wish = &wire->locos.all[slot];
    wish->step_after = step < TCTL_TOP_STEP ? step : TCTL_TOP_STEP;
    /* A stop does not wait for a reversal, which may itself be waiting for the link. */
    if (wish->reversals == 0 || step == 0) {
        wish->step = wish->step_after;
    }
    tctl_wire_loco_file(&wire->locos, slot);
}

tctl_status tctl_wire_set_function(tctl_wire *wire, tctl_train_id loco, uint8_t function, bool on)
{
    uint16_t slot = slot_of(&wire->locos, loco);
    if (slot == TCTL_NONE) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (function >= (wire->protocol == TCTL_PROTOCOL_6051 ? FUNCTIONS_6051 : FUNCTIONS_CAN)) {
        return TCTL_INVALID;
    }
    tctl_wire_loco *wish = &wire->locos.all[slot];
    uint32_t bit = UINT32_C(1) << function;
    uint32_t functions = on ? wish->functions | bit : wish->functions & ~bit;
    wish->functions_due |= (functions ^ wish->functions) | (bit & ~wish->functions_set);
    wish->functions = functions;
    wish->functions_set |= bit;
    tctl_wire_loco_file(&wire->locos, slot);
    return TCTL_OK;
}

void tctl_wire_reverse(tctl_wire *wire, tctl_train_id loco)
{
    uint16_t slot = slot_of(&wire->locos, loco);
    if (slot == TCTL_NONE) {
        return;
    }
    tctl_wire_loco *wish = &wire->locos.all[slot];
    /* At the limit, one less turns the loco the same way as one more. */
    wish->reversals = wish->reversals < UINT8_MAX ? (uint8_t)(wish->reversals + 1) : UINT8_MAX - 1;
    wish->step_after = 0;
    tctl_wire_loco_file(&wire->locos, slot);
}

static void note_departure(tctl_wire *wire, uint16_t slot, tctl_wire_event_kind kind,
                           tctl_us arrival_us)
{
    const tctl_wire_loco *loco = &wire->locos.all[slot];
    tctl_queue_add(&wire->locos.unproven, slot);
    tctl_queue_remove(&wire->locos.repeats, slot);
    tctl_wire_loco_file(&wire->locos, slot);
    tctl_wire_raise(wire, kind, loco->id, loco->sent_step, wire->now_us, arrival_us);
}

void tctl_wire_loco_step_leaves(tctl_wire *wire, uint16_t slot, tctl_us arrival_us)
{
    tctl_wire_loco *loco = &wire->locos.all[slot];
    /* Nothing sets off while start-up is still moving turnouts, or before its direction is set. */
    loco->sent_step = (wire->ready || wire->closing) && !loco->direction_due ? loco->step : 0;
    set_doubt(&wire->locos, loco, false);
    note_departure(wire, slot, TCTL_WIRE_STEP_SENT, arrival_us);
}

void tctl_wire_loco_reversal_leaves(tctl_wire *wire, uint16_t slot, tctl_us arrival_us)
{
    tctl_wire_loco *loco = &wire->locos.all[slot];
    loco->reversals--;
    loco->reversing = true;
    loco->backward = !loco->backward;
    loco->sent_step = 0;
    loco->step = loco->reversals == 0 ? loco->step_after : 0;
    note_departure(wire, slot, TCTL_WIRE_REVERSE_SENT, arrival_us);
}

void tctl_wire_loco_prove(tctl_wire_locos *locos, uint16_t slot)
{
    locos->all[slot].reversing = false;
    tctl_queue_remove(&locos->unproven, slot);
    tctl_wire_loco_file(locos, slot);
}

void tctl_wire_locos_doubt(tctl_wire_locos *locos)
{
    for (uint16_t slot = 0; slot < locos->count; slot++) {
        tctl_wire_loco *loco = &locos->all[slot];
        set_doubt(locos, loco, true);
        loco->functions_due = loco->functions_set;
        tctl_queue_remove(&locos->repeats, slot);
        /* Those that may be moving go first. */
        if (loco->sent_step != 0 || locos->unproven.links[slot].queued) {
            tctl_wire_loco_file(locos, slot);
            tctl_queue_add(&locos->unproven, slot);
        }
    }
    for (uint16_t slot = 0; slot < locos->count; slot++) {
        tctl_wire_loco_file(locos, slot);
    }
}

uint16_t tctl_wire_locos_next_blind_stop(tctl_wire_locos *locos)
{
    uint16_t slot = locos->unproven.first;
    if (slot == TCTL_NONE) {
        return TCTL_NONE;
    }
    while (slot != TCTL_NONE && locos->all[slot].step != 0) {
        slot = locos->unproven.links[slot].after;
    }
    if (slot != TCTL_NONE) {
        tctl_queue_send_back(&locos->unproven, slot);
    }
    return slot;
}

bool tctl_wire_locos_are_flushed(const tctl_wire_locos *locos)
{
    if (!tctl_queue_is_empty(&locos->slower) || !tctl_queue_is_empty(&locos->turning) ||
        !tctl_queue_is_empty(&locos->others)) {
        return false;
    }
    for (uint16_t slot = locos->unproven.first; slot != TCTL_NONE;
         slot = locos->unproven.links[slot].after) {
        if (locos->all[slot].reversing) {
            return false;
        }
    }
    return true;
}
