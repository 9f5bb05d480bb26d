/* Where trains wait on a layout that is worked by blocks: before the signal at a block's end. */
#ifndef TRAINCTL_PLAN_HALTS_H
#define TRAINCTL_PLAN_HALTS_H

#include "plan/moves.h"

/** Whether trains run from block to block, and plan a leg at a time. */
static inline bool tctl_works_by_blocks(const tctl_layout *layout)
{
    return layout->no_reversing && layout->block_count > 0;
}

/** The block at a position, or TCTL_NONE. */
tctl_block_id tctl_block_at(const tctl_course *course, tctl_um position_um);

/** Whether the train already lies wholly in the block of a place, and runs the same way. */
bool tctl_is_in_block_of(const tctl_moves *moves, tctl_place place);

/** Where the next hop on the present way ends, unless a target comes first. */
typedef struct tctl_halt {
    tctl_hop_kind kind;
    tctl_um aim_um;   /**< TCTL_FAR if the way has no such place. */
    tctl_um limit_um; /**< The end of its block, where trains work by blocks; or else the aim. */
    bool is_a_try;    /**< The train makes do with the track up to there, and may stop short. */
} tctl_halt;

tctl_halt tctl_next_halt(tctl_moves *moves);

/** Where a train stops that should stop at `aim_um`, or else anywhere in that block. */
tctl_um tctl_aim_in_block(tctl_moves *moves, tctl_um aim_um, tctl_halt next);

/** The most track to ask for, for a stop at `aim_um`. Margins are generous, so a train first tries
 *  to make do with its block, and asks for more only once it has stopped short. */
tctl_um tctl_limit_for_a_try(tctl_moves *moves, tctl_um aim_um);

/** A train that needs track beyond a signal needs all of the route from there, into the next block
 *  in which it may stop. Returns where its front must then be; TCTL_FAR if it may not go there. */
tctl_um tctl_route_front(tctl_moves *moves, tctl_um front_um);

/** Whether a train that stays at a position bars the way of no oncoming train: it is on one-way
 *  track, or at a platform. */
bool tctl_is_refuge(const tctl_course *course, tctl_um position_um);

bool tctl_is_two_way_platform(const tctl_course *course, tctl_um position_um);

bool tctl_has_claim(const tctl_plan *plan, tctl_block_id block);

/** The other trains, a bit each modulo 32, that have a claim to the block in which a move ends.
 *
 * A train that `sets_out` for a two-way platform could come to stand in the station's last way out.
 * So to it, every train counts whose departure from that platform has not yet been granted. */
uint32_t tctl_claimants(const tctl_moves *moves, const tctl_move *move, bool sets_out);

#endif
