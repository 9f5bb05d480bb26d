/* What each loco should be told, and how urgently. The same for both protocols. */
#ifndef TRAINCTL_WIRE_LOCOS_H
#define TRAINCTL_WIRE_LOCOS_H

#include "trainctl/wire.h"
#include "wire/queue.h"

typedef struct tctl_wire_loco {
    tctl_us repeat_us;      /* When the step that is to be repeated was sent. */
    uint32_t functions;     /* Bit n is function n. */
    uint32_t functions_set; /* Those that have ever been wished on or off. */
    uint32_t functions_due;
    tctl_train_id id;
    uint8_t step;       /* The wish, up to the next reversal. */
    uint8_t step_after; /* The wish after the last reversal. */
    uint8_t sent_step;
    uint8_t reversals; /* Still to be sent. */
    bool in_doubt;     /* The step must be sent, whatever was sent before. */
    bool reversing;    /* A reversal has left, and is not known to have arrived. */
    bool backward;
    bool direction_due; /* On CAN, where a direction is absolute and can be sent again. */
} tctl_wire_loco;

/* A loco's slot is its index in `all`. */
typedef struct tctl_wire_locos {
    tctl_wire_loco *all;
    uint16_t *slots; /* A hash table from id to slot + 1. */
    uint32_t slot_mask;
    uint16_t count;
    uint16_t capacity;
    uint16_t doubts;     /* How many are in doubt. */
    tctl_queue slower;   /* A lower step is due. */
    tctl_queue turning;  /* A reversal is due. */
    tctl_queue others;   /* Another step or a function is due. */
    tctl_queue repeats;  /* The step is to be said once more. */
    tctl_queue unproven; /* Something has left that is not known to have arrived. */
} tctl_wire_locos;

void tctl_wire_locos_lay_out(tctl_wire_locos *locos, tctl_arena *arena, size_t capacity);

/** Puts the loco in the queues that its wishes call for. Needed after any change to it. */
void tctl_wire_loco_file(tctl_wire_locos *locos, uint16_t slot);

bool tctl_wire_loco_step_is_due(const tctl_wire_loco *loco);

/** Notes that the wished step, or a reversal, is leaving, and raises the event. */
void tctl_wire_loco_step_leaves(tctl_wire *wire, uint16_t slot, tctl_us arrival_us);
void tctl_wire_loco_reversal_leaves(tctl_wire *wire, uint16_t slot, tctl_us arrival_us);

/** Everything sent to the loco has arrived. */
void tctl_wire_loco_prove(tctl_wire_locos *locos, uint16_t slot);

/** Nothing sent to any loco can be relied on. O(locos). */
void tctl_wire_locos_doubt(tctl_wire_locos *locos);

/** The next loco in turn that should stand and is not known to, or TCTL_NONE. */
uint16_t tctl_wire_locos_next_blind_stop(tctl_wire_locos *locos);

bool tctl_wire_locos_are_flushed(const tctl_wire_locos *locos);

#endif
