/* The hops that a train can make from where it stands, with no regard to time or other trains. */
#ifndef TRAINCTL_PLAN_MOVES_H
#define TRAINCTL_PLAN_MOVES_H

#include "locate/conditions.h"
#include "plan/traffic.h"

#define TCTL_MOST_TARGETS 16

/** Which part of a train is to stop at a place. */
typedef enum tctl_anchor {
    TCTL_BY_PICKUP, /**< Facing as the place does, after a reversal if need be. */
    TCTL_BY_MIDDLE, /**< Facing either way. */
    TCTL_BY_FRONT,  /**< Running as the place faces. */
} tctl_anchor;

typedef struct tctl_target {
    tctl_place place;
    tctl_us penalty_us;
    tctl_anchor anchor;
} tctl_target;

/** Where a search should take a train. */
typedef struct tctl_destination {
    tctl_target targets[TCTL_MOST_TARGETS];
    uint8_t target_count;
    bool nose_first; /**< The loco must end up set to run forwards. */
    tctl_place via;  /**< Edge TCTL_NONE for any way. */

} tctl_destination;

typedef struct tctl_move {
    tctl_hop hop;
    tctl_course course;
    tctl_us penalty_us;
    bool mirrored; /**< It ends at a target, facing the wrong way. */
} tctl_move;

#define TCTL_MARGIN_POINTS 4

typedef struct tctl_moves tctl_moves;
typedef void tctl_move_taker(tctl_moves *moves, const tctl_move *move);

struct tctl_moves {
    /* Set by the caller. */
    const tctl_traffic *traffic;
    const tctl_conditions *conditions;
    const tctl_plan *plan;
    const tctl_destination *destination;
    tctl_move_taker *take;
    bool wants_targets;
    bool wants_via;
    bool wants_parking;
    bool must_touch; /**< Where the train stands is not known well enough for anything else. */
    bool ignores_faults;
    bool ends_at_target; /**< No move runs past a target at which the train could stop. */
    bool may_trust;      /**< It may reverse across a trailed turnout that is merely unproven. */
    tctl_um min_stop_um;

    tctl_um margins_um[TCTL_MARGIN_POINTS]; /**< See tctl_moves_measure(). */

    bool overhung; /**< Some target was refused because the train does not fit there. */

    /** Grows with the work done, by one for about 70 instructions. */
    int32_t effort;

    /* Working space. */
    tctl_footprint footprint;
    tctl_course course;
    tctl_cell cells[TCTL_COURSE_CELLS];
    tctl_stand from;
    tctl_um lead_um; /**< How far ahead of `from.aim_um` the train may be. */
    bool reverses;
    bool straddles;
    uint16_t base_count;
    uint32_t choices;
    uint8_t choices_made;
    uint8_t choices_before[TCTL_COURSE_CELLS + 1];
};

/** Samples the room that the plan's train needs beyond a stop, which is too dear to ask each time.
 */
void tctl_moves_measure(tctl_moves *moves);

/** Hands `moves->take` every hop that can follow `hop`, whose cells are `course`. After a move that
 *  was `mirrored`, the only one is the turn. */
void tctl_moves_list(tctl_moves *moves, const tctl_hop *hop, const tctl_course *course,
                     bool mirrored);

/** Follows the present way to the first sensor between two positions past which the train may wait.
 *  TCTL_FAR if there is none. */
tctl_um tctl_next_touch(tctl_moves *moves, tctl_um from_um, tctl_um to_um);

/** How a hop along the present way leaves the train, whatever it held before. */
tctl_stand tctl_stand_at(const tctl_moves *moves, tctl_hop_kind kind, tctl_um aim_um);

/** Fills `moves->footprint` with all that a hop holds. */
tctl_sweep tctl_hop_sweep(tctl_moves *moves, const tctl_hop *before, const tctl_hop *hop,
                          const tctl_course *course);

#endif
