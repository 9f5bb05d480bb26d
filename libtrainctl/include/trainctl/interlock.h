/* Track reservations: the only place where a train gains or gives up track, or a turnout may move.
 *
 * It works alone: give it the sections of a layout, ask before a train goes anywhere, and send the
 * turnout commands that it hands back. It knows nothing of time, speed or the wire. */
#ifndef TRAINCTL_INTERLOCK_H
#define TRAINCTL_INTERLOCK_H

#include "trainctl/sections.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tctl_interlock tctl_interlock;

/** The holder of track that is closed to all trains. */
#define TCTL_CLOSED ((tctl_train_id)0xFFFE)

size_t tctl_interlock_memory_needed(const tctl_layout *layout);

/** All track free and all turnouts straight, in `memory` that is aligned as for int64_t.
 *  `sections` must outlive it. NULL if the memory is too small. */
tctl_interlock *tctl_interlock_create(const tctl_sections *sections, void *memory, size_t size);

/** Grants `train` all of `wanted`, or none of it.
 *  Returns TCTL_HELD, with the holder in `*blocker`, if another has any part. O(count). */
tctl_status tctl_interlock_acquire(tctl_interlock *interlock, tctl_train_id train,
                                   const tctl_section_id *wanted, size_t count,
                                   tctl_train_id *blocker);

/** Gives a section back. Does nothing unless `train` holds it. O(1). */
void tctl_interlock_release(tctl_interlock *interlock, tctl_train_id train,
                            tctl_section_id section);

/** A train, TCTL_CLOSED or TCTL_NONE. O(1). */
tctl_train_id tctl_interlock_holder(const tctl_interlock *interlock, tctl_section_id section);

#define TCTL_MOST_THROWS 4

/** Turnout commands, to be sent in this order. */
typedef struct tctl_throws {
    tctl_turnout_setting moves[TCTL_MOST_THROWS];
    size_t count;
} tctl_throws;

/** Asks to throw a turnout for `train`, which must hold it, or with TCTL_NONE by hand, when no
 * train may. `under` lists the sections that the train could be on before it can stop.
 *
 *  A turnout whose setting would make a forbidden pair with the new one is thrown first, under the
 *  same conditions, except that it may also be free. On TCTL_OK the interlock counts `*throws` as
 *  sent. Otherwise nothing changes: TCTL_HELD with the holder in `*blocker`, TCTL_BUSY if the train
 *  may be on a turnout, or TCTL_FORBIDDEN if no order of commands avoids every forbidden pair.
 *  O(forbidden pairs * (forbidden pairs + under_count)). */
tctl_status tctl_interlock_throw(tctl_interlock *interlock, tctl_train_id train,
                                 tctl_turnout_setting wanted, const tctl_section_id *under,
                                 size_t under_count, tctl_throws *throws, tctl_train_id *blocker);

/** Records a setting that came about without asking: by an unchecked command, or by a fault. */
void tctl_interlock_assume(tctl_interlock *interlock, tctl_turnout_setting setting);

/** The commanded tctl_setting of each turnout. */
const uint8_t *tctl_interlock_settings(const tctl_interlock *interlock);

#ifdef __cplusplus
}
#endif
#endif
