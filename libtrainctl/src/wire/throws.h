/* Turnout commands, in the order asked, kept until they are known to have been carried out. */
#ifndef TRAINCTL_WIRE_THROWS_H
#define TRAINCTL_WIRE_THROWS_H

#include "arena.h"
#include "trainctl/wire.h"

typedef struct tctl_wire_thrown {
    tctl_us moved_us; /* When the blades will have moved, once it is sent. */
    tctl_turnout_id turnout;
    uint8_t setting;
    bool start_up;
} tctl_wire_thrown;

/* A ring. Its oldest `sent` entries have left. */
typedef struct tctl_wire_throws {
    tctl_wire_thrown *ring;
    uint32_t capacity;
    uint32_t oldest;
    uint32_t count;
    uint32_t sent;
    uint32_t doubts; /* How many of the next to leave are being sent again. */
} tctl_wire_throws;

void tctl_wire_throws_lay_out(tctl_wire_throws *throws, tctl_arena *arena, size_t turnout_count);

/** Queues every turnout straight, in an order that makes no forbidden pair. */
void tctl_wire_throws_straighten_all(tctl_wire *wire);

/** Entry `index`, counting from the oldest. */
tctl_wire_thrown *tctl_wire_throws_at(const tctl_wire_throws *throws, uint32_t index);

/** Marks the next entry as sent, and returns it. */
const tctl_wire_thrown *tctl_wire_throws_send(tctl_wire_throws *throws, tctl_us moved_us);

/** The oldest entry has been carried out: raises its event and forgets it. */
void tctl_wire_throws_finish(tctl_wire *wire);

/** Every entry must be sent again. */
void tctl_wire_throws_doubt(tctl_wire_throws *throws);

bool tctl_wire_throws_are_starting(const tctl_wire_throws *throws);

#endif
