/* The Märklin 6051 link: serial_send.c decides what goes on the line, serial_dump.c reads the
 * sensor dumps that come back.
 *
 * The box answers nothing but a request for a dump. So an answered request is the only proof that
 * the commands before it arrived, and that the box is not half-way through one of them. */
#ifndef TRAINCTL_WIRE_SERIAL_H
#define TRAINCTL_WIRE_SERIAL_H

#include "wire/contacts.h"

/** 11 bits at 2400 baud, rounded up. */
#define TCTL_SERIAL_BYTE_US ((tctl_us)4584)
#define TCTL_SERIAL_COMMAND_US (2 * TCTL_SERIAL_BYTE_US)

enum { TCTL_SERIAL_MAX_MODULES = 31, TCTL_SERIAL_MODULE_CONTACTS = 16 };
enum { TCTL_SERIAL_TOP_ACCESSORY = 256 };

typedef struct tctl_serial_dump {
    uint8_t bytes[2 * TCTL_SERIAL_MAX_MODULES];
    uint8_t trusted[2 * TCTL_SERIAL_MAX_MODULES];
    uint8_t size;
    uint8_t spoilt_in_a_row;
    uint8_t sound_count; /* Stops counting at its limit. */
    bool awaited;
    bool spoilt;
    /* The latest dump showed nothing new, so it was taken before the silence after it. */
    bool on_trust;
    bool after_gap; /* A dump is missing since the trusted one. */
    uint32_t received;
    tctl_us asked_us;
    tctl_us last_byte_us;
    tctl_us ended_us;
    tctl_us quiet_us;         /* From then on the line has been silent for long enough. */
    tctl_wire_window sample;  /* When the box read its latches for the trusted dump. */
    tctl_us sample_before_us; /* The earliest that it did for the one before. */
} tctl_serial_dump;

typedef struct tctl_serial {
    tctl_serial_dump dump;
    tctl_us free_us;
    tctl_us coil_done_us; /* TCTL_NEVER while no coil is on. */
    tctl_us coil_off_us;  /* When these two were sent; TCTL_NEVER once they have been repeated. */
    tctl_us power_off_us;
    uint16_t coil_address; /* These two name the coil that was last switched on. */
    uint8_t coil_setting;
    uint8_t filler;     /* A byte that is harmless as a command and as an address. */
    uint8_t stops_sent; /* These two count since the latest dump. */
    uint8_t others_sent;
    uint8_t dumps_before_turn; /* For which a reversal has been waiting. */
    bool greeting_due;
    bool reset_mode_due;
    bool coil_in_doubt; /* One may be on, for all that was sent. */
    bool coil_off_unproven;
    bool reversal_may_be_cut; /* The box may still be waiting for its address. */
} tctl_serial;

void tctl_serial_start(tctl_wire *wire);
void tctl_serial_receive(tctl_wire *wire, const uint8_t *bytes, size_t count);
void tctl_serial_advance(tctl_wire *wire);
size_t tctl_serial_transmit(tctl_wire *wire, uint8_t *bytes);
tctl_us tctl_serial_deadline_us(const tctl_wire *wire);
bool tctl_serial_is_flushed(const tctl_wire *wire);
tctl_us tctl_serial_worst_delay_us(const tctl_wire *wire);
tctl_us tctl_serial_report_delay_us(const tctl_wire *wire);

/** The longest time from a request until its dump is trusted, on a link with no slack. */
tctl_us tctl_serial_dump_us(const tctl_wire *wire);

/** When the awaited dump will be judged, unless more bytes come. */
tctl_us tctl_serial_dump_end_us(const tctl_wire *wire);

/** Takes everything that has been sent as having arrived. */
void tctl_serial_prove(tctl_wire *wire);

#endif
