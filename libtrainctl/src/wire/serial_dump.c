/* Reads 6051 sensor dumps. They have no framing, so one is trusted only when exactly its bytes
 * have come and silence follows. */
#include "numbers.h"
#include "wire/state.h"

/* The first reply byte is in 17.6 ms after the request is written, give or take 5 ms. */
#define FIRST_REPLY_US ((tctl_us)22600)
#define REPLY_SPACING_US ((tctl_us)4870)
/* A little less, for working back from the last byte of a dump to its first. */
#define LEAST_SPACING_US ((tctl_us)4850)
#define SILENCE_US TCTL_MS(6)
/* USB adapters pass bytes on every 16 ms. */
#define MOST_EXTRA_SILENCE_US TCTL_MS(16)
/* How much longer than it should take a dump is waited for, while the link is thought sound. */
#define PATIENCE_US TCTL_MS(35)
/* Longer than the longest dump. Bytes that go on beyond it are no reason to stay silent. */
#define BABBLE_US TCTL_MS(350)

enum { MOST_SPOILT_IN_A_ROW = 3, START_UP_DUMPS = 2, BYTE_BITS = 8, FIRST_CONTACT = 0x80 };

static tctl_us silence_us(const tctl_wire *wire)
{
    return SILENCE_US + tctl_min(wire->slack_us, MOST_EXTRA_SILENCE_US);
}

tctl_us tctl_serial_dump_us(const tctl_wire *wire)
{
    return FIRST_REPLY_US + (wire->serial.dump.size - 1) * REPLY_SPACING_US + silence_us(wire);
}

/* Whether the right number of bytes has come, and no sooner than the line can carry them. */
static bool looks_whole(const tctl_serial_dump *dump)
{
    return dump->received == dump->size && !dump->spoilt &&
           dump->last_byte_us >= dump->asked_us + dump->size * TCTL_SERIAL_BYTE_US;
}

tctl_us tctl_serial_dump_end_us(const tctl_wire *wire)
{
    const tctl_serial_dump *dump = &wire->serial.dump;
    tctl_us due_us = dump->asked_us + tctl_serial_dump_us(wire) + wire->slack_us;
    if (dump->received == 0) {
        return due_us + (wire->health == TCTL_WIRE_LOST ? 0 : PATIENCE_US);
    }
    tctl_us silent_us = dump->last_byte_us + silence_us(wire);
    return looks_whole(dump) ? silent_us : tctl_clamp(silent_us, due_us, due_us + BABBLE_US);
}

static void note_spoilt(tctl_wire *wire)
{
    wire->counts.spoilt_dumps++;
    wire->serial.dump.after_gap = true;
    if (wire->ready && wire->health != TCTL_WIRE_LOST) {
        tctl_wire_raise(wire, TCTL_WIRE_REPORTS_LOST, TCTL_NONE, 0, wire->seen_us, wire->now_us);
    }
}

/* A byte followed a dump that was taken on trust, so that dump may have hidden a closing. */
static void take_back_trust(tctl_wire *wire)
{
    tctl_serial_dump *dump = &wire->serial.dump;
    dump->on_trust = false;
    dump->spoilt = dump->awaited;
    dump->sample.earliest_us = dump->sample_before_us;
    wire->seen_us = dump->sample_before_us;
    note_spoilt(wire);
}

void tctl_serial_receive(tctl_wire *wire, const uint8_t *bytes, size_t count)
{
    tctl_serial_dump *dump = &wire->serial.dump;
    if (dump->on_trust && wire->now_us <= dump->quiet_us) {
        take_back_trust(wire);
    }
    if (!dump->awaited) {
        wire->counts.stray_bytes += (uint32_t)count;
        dump->quiet_us = tctl_min(wire->now_us + silence_us(wire), dump->ended_us + BABBLE_US);
        dump->on_trust = false;
        return;
    }
    for (size_t i = 0; i < count && dump->received + i < dump->size; i++) {
        dump->bytes[dump->received + i] = bytes[i];
    }
    dump->received += (uint32_t)count;
    dump->last_byte_us = wire->now_us;
}

static bool shows_a_change(const tctl_serial_dump *dump)
{
    uint8_t changes = 0;
    for (size_t i = 0; i < dump->size; i++) {
        changes |= dump->bytes[i] ^ dump->trusted[i];
    }
    return changes != 0;
}

/* A dump shows what was closed at any time since the one before. So a contact that is newly
 * missing opened before that one was sampled, unless the box has no latches. */
static void read_changes(tctl_wire *wire, tctl_wire_window sample)
{
    tctl_serial_dump *dump = &wire->serial.dump;
    tctl_wire_window closed = {dump->sample.earliest_us, sample.latest_us};
    bool maybe_later = dump->after_gap || wire->layout->no_latching;
    tctl_wire_window opened = {dump->sample_before_us,
                               maybe_later ? sample.latest_us : dump->sample.latest_us};
    for (unsigned i = 0; i < dump->size; i++) {
        unsigned changes = dump->bytes[i] ^ dump->trusted[i];
        for (unsigned bit = 0; changes != 0 && bit < BYTE_BITS; bit++) {
            tctl_sensor_id sensor = (tctl_sensor_id)(i * BYTE_BITS + bit);
            unsigned mask = (unsigned)FIRST_CONTACT >> bit;
            if ((changes & mask) == 0 || sensor >= wire->layout->sensor_count) {
                continue;
            }
            if (!wire->ready) {
                tctl_wire_contact_found(wire, sensor, (dump->bytes[i] & mask) != 0);
            } else if ((dump->bytes[i] & mask) != 0) {
                tctl_wire_contact_closes(wire, sensor, closed);
            } else {
                tctl_wire_contact_opens(wire, sensor, opened);
            }
        }
        dump->trusted[i] = dump->bytes[i];
    }
}

void tctl_serial_prove(tctl_wire *wire)
{
    tctl_wire_throws *throws = &wire->throws;
    while (!tctl_queue_is_empty(&wire->locos.unproven)) {
        tctl_wire_loco_prove(&wire->locos, wire->locos.unproven.first);
    }
    while (throws->sent > 0 && tctl_wire_throws_at(throws, 0)->moved_us <= wire->now_us) {
        tctl_wire_throws_finish(wire);
    }
    wire->power_unproven = false;
    wire->serial.coil_off_unproven = false;
}

static void trust(tctl_wire *wire, bool changed)
{
    tctl_serial_dump *dump = &wire->serial.dump;
    /* The box reads its latches after the request is in and before the first reply byte is. */
    tctl_wire_window sample = {dump->asked_us + TCTL_SERIAL_BYTE_US - 1,
                               dump->last_byte_us - (dump->size - 1) * LEAST_SPACING_US};
    sample.latest_us = tctl_max(sample.latest_us, sample.earliest_us);
    if (changed) {
        read_changes(wire, sample);
    }
    if (!tctl_queue_is_empty(&wire->contacts.fresh)) {
        tctl_wire_contacts_confirm(wire, dump->sample.latest_us);
    }
    if (!tctl_queue_is_empty(&wire->contacts.opening)) {
        tctl_wire_contacts_settle(wire, sample.earliest_us);
    }
    dump->sample_before_us = dump->sample.earliest_us;
    dump->sample = sample;
    dump->after_gap = false;
    dump->spoilt_in_a_row = 0;
    dump->sound_count = (uint8_t)tctl_min(dump->sound_count + 1, START_UP_DUMPS);
    wire->seen_us = sample.earliest_us;
    wire->sound_us = dump->asked_us;
    wire->serial.reversal_may_be_cut = false;
    if (wire->health == TCTL_WIRE_LOST) {
        wire->health = TCTL_WIRE_RETURNING;
        return;
    }
    tctl_serial_prove(wire);
    if (!wire->ready && dump->sound_count == START_UP_DUMPS) {
        tctl_wire_finish_start_up(wire);
    }
}

/* A reversal is a toggle, so it can never be sent again. */
static void give_up_on_reversals(tctl_wire *wire)
{
    for (uint16_t slot = 0; slot < wire->locos.count; slot++) {
        tctl_wire_loco *loco = &wire->locos.all[slot];
        if (loco->reversing) {
            loco->reversing = false;
            wire->serial.reversal_may_be_cut = true;
            loco->step = 0;
            loco->step_after = 0;
            tctl_wire_loco_file(&wire->locos, slot);
            tctl_wire_raise(wire, TCTL_WIRE_REVERSE_UNSURE, loco->id, 0, wire->sound_us,
                            wire->now_us);
        }
    }
}

static void distrust(tctl_wire *wire)
{
    tctl_serial *serial = &wire->serial;
    tctl_serial_dump *dump = &serial->dump;
    dump->after_gap = true;
    if (dump->received > 0) {
        note_spoilt(wire);
    }
    if (wire->health == TCTL_WIRE_LOST ||
        (dump->received > 0 && ++dump->spoilt_in_a_row < MOST_SPOILT_IN_A_ROW)) {
        return;
    }
    tctl_wire_lose_link(wire);
    give_up_on_reversals(wire);
    serial->greeting_due = true;
    serial->coil_in_doubt = true;
}

void tctl_serial_advance(tctl_wire *wire)
{
    tctl_serial_dump *dump = &wire->serial.dump;
    if (!dump->awaited) {
        return;
    }
    /* With nothing new to report, the next request need not wait: its reply cannot begin until
     * the silence is over, so a byte too many still shows. */
    bool on_trust = looks_whole(dump) && wire->slack_us == 0 && wire->ready && !dump->after_gap &&
                    tctl_queue_is_empty(&wire->contacts.fresh) && !shows_a_change(dump);
    if (!on_trust && wire->now_us < tctl_serial_dump_end_us(wire)) {
        return;
    }
    dump->awaited = false;
    dump->on_trust = on_trust;
    dump->ended_us = wire->now_us;
    dump->quiet_us = on_trust ? dump->last_byte_us + SILENCE_US : wire->now_us;
    wire->serial.stops_sent = 0;
    wire->serial.others_sent = 0;
    if (dump->received == dump->size && !dump->spoilt) {
        trust(wire, !on_trust);
    } else {
        distrust(wire);
    }
}
