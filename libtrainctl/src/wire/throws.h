/* Accessory commands, kept until they are known to have been carried out.
 *
 * Turnouts queue in the order asked. Signals and lamps keep only their latest wish, and join the
 * queue when no turnout is waiting. */
#ifndef TRAINCTL_WIRE_THROWS_H
#define TRAINCTL_WIRE_THROWS_H

#include "trainctl/wire.h"
#include "wire/queue.h"

typedef enum tctl_wire_purpose {
    TCTL_WIRE_FOR_START_UP,
    TCTL_WIRE_FOR_TURNOUT,
    TCTL_WIRE_FOR_SIGNAL,
    TCTL_WIRE_FOR_SHOW, /* A lamp, or a signal's first red. */
} tctl_wire_purpose;

typedef struct tctl_wire_thrown {
    tctl_us moved_us; /* When the blades will have moved, once it is sent. */
    uint16_t id;
    uint16_t address;
    uint8_t setting;
    uint8_t purpose;
    uint8_t repeats; /* Still to be sent, after the first. */
} tctl_wire_thrown;

/* A ring. Its oldest `sent` entries have left. */
typedef struct tctl_wire_throws {
    tctl_wire_thrown *ring;
    uint32_t capacity;
    uint32_t oldest;
    uint32_t count;
    uint32_t sent;
    uint32_t doubts;  /* How many of the next to leave are being sent again. */
                      /* The next three are indexed by signal, with the lamps after the signals. */
    uint8_t *aspects; /* A lamp that is on counts as green. */
    tctl_queue signals;
    tctl_queue shows;
} tctl_wire_throws;

void tctl_wire_throws_lay_out(tctl_wire_throws *throws, tctl_arena *arena,
                              const tctl_layout *layout);

/** Whether any turnout, signal or lamp has an address from `lowest` to `highest`. */
bool tctl_wire_layout_uses(const tctl_layout *layout, uint16_t lowest, uint16_t highest);

/** Queues every turnout straight, in an order that makes no forbidden pair; then every signal
 *  red and every lamp off. */
void tctl_wire_throws_start(tctl_wire *wire);

/** Entry `index`, counting from the oldest. */
tctl_wire_thrown *tctl_wire_throws_at(const tctl_wire_throws *throws, uint32_t index);

/** Whether the command that was sent last is to be sent again, while its coil is still on. */
static inline bool tctl_wire_throws_are_repeating(const tctl_wire_throws *throws)
{
    return throws->sent > 0 && tctl_wire_throws_at(throws, throws->sent - 1)->repeats > 0;
}

/** The command that is to be sent next. False if there is none. */
bool tctl_wire_throws_peek(const tctl_wire *wire, tctl_wire_thrown *next);

/** Marks the command that tctl_wire_throws_peek() gives as sent, and returns it. */
const tctl_wire_thrown *tctl_wire_throws_send(tctl_wire *wire, tctl_us moved_us);

/** The oldest entry has been carried out: raises its event and forgets it. */
void tctl_wire_throws_finish(tctl_wire *wire);

/** Every entry must be sent again: the link failed, or the track power that drives run on. */
void tctl_wire_throws_doubt(tctl_wire_throws *throws);

bool tctl_wire_throws_are_starting(const tctl_wire_throws *throws);

#endif
