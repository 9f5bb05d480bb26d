/* The best plan for one train that fits between the others' plans: an A* search over safe
 * intervals.
 *
 * It runs a bounded number of steps at a time. The traffic must not change until it has finished.
 */
#ifndef TRAINCTL_PLAN_FINDER_H
#define TRAINCTL_PLAN_FINDER_H

#include "plan/moves.h"

/** What a search takes into account. Each level heeds all that those before it do. */
typedef enum tctl_heed {
    TCTL_HEED_LAYOUT,
    TCTL_HEED_FAULTS,
    TCTL_HEED_CLOSURES,
    TCTL_HEED_PLANS, /**< But a train that stays in the way may be expected to move aside. */
    TCTL_HEED_TRAINS,
} tctl_heed;

typedef struct tctl_request {
    tctl_mover mover;
    /** With no targets: anywhere that the train may stay. */
    const tctl_destination *destination;
    tctl_heed heed;
    const uint8_t *keep_clear; /**< A bit per section in which the plan must not end, or NULL. */
    tctl_us beat_us;           /**< Only a plan that costs less than this will do. */
    bool may_move_on;          /**< The train need not be able to stay at its goal for ever. */
    bool must_move;            /**< It may not end before it has passed a sensor. */
    bool roves;          /**< With a shuffle, a distant place is nearly as likely as a near one. */
    bool may_foul;       /**< It may be left standing where it fouls a turnout. */
    bool may_watch;      /**< Where it must, it may rely on a wrong leg's first sensor. */
    bool desperate;      /**< It would rather do either than move another train aside. */
    bool may_trust;      /**< Where nothing else will do, it may rely on an unproven turnout. */
    bool whole_route;    /**< It may not share any section with another plan. */
    bool by_legs;        /**< Others plan by legs, so it should end at a refuge. */
    bool one_leg;        /**< It keeps to the shortest way, and ends at the first refuge on that. */
    uint8_t undoings;    /**< A train for which others are moving this many times over stays put. */
    uint32_t shuffle;    /**< Unless 0, varies the choice among places and trains, */
    uint32_t shuffle_ms; /**< by up to this much. */
} tctl_request;

typedef struct tctl_label {
    tctl_hop hop;
    tctl_us
        deadline_us; /**< When another train needs some of the track that this one then holds. */
    tctl_us cost_us; /**< Its time, plus penalties. */
    uint32_t key;
    uint32_t pushed; /**< A bit for each train, modulo 32, that the way here moves aside. */
    uint16_t parent;
    uint16_t link; /**< The next label in the same bucket of keys, and at last on the way found. */
    uint8_t stage;
    bool mirrored;
    bool ends;
    bool beaten;
} tctl_label;

typedef struct tctl_open_label {
    int32_t rank;
    uint16_t label;
} tctl_open_label;

typedef enum tctl_finding {
    TCTL_SEARCHING,
    TCTL_FOUND,
    TCTL_NOT_FOUND,
} tctl_finding;

typedef struct tctl_finder {
    tctl_moves moves; /**< First, so that a move's taker can get at the finder. */
    tctl_traffic *traffic;
    tctl_request request;
    tctl_label *labels;
    tctl_cell *cells;
    tctl_open_label *open; /**< A heap. */
    uint16_t *buckets;
    int32_t *to_go_mm; /**< The plan's, for the targets or else the hint. */
    uint16_t *ring;
    uint16_t *unpassed; /**< By slot of the footprint: the first visit that may still matter. */
    uint16_t label_capacity;
    uint16_t label_limit; /**< The capacity, unless the caller lowers it for one search. */
    uint16_t label_count;
    uint16_t cell_capacity;
    uint16_t cell_count;
    uint16_t open_count;
    uint16_t current; /**< The label being expanded, and at last the one found. */
    tctl_us start_us;
    uint32_t barred_by; /**< A bit for each train, modulo 32, that stays where a move would go. */
    bool guided;
    bool incomplete; /**< A table filled up, so not finding a plan proves nothing. */
} tctl_finder;

void tctl_finder_carve(tctl_finder *finder, tctl_arena *arena, const tctl_layout *layout,
                       const tctl_sections *sections);

void tctl_finder_begin(tctl_finder *finder, tctl_traffic *traffic,
                       const tctl_conditions *conditions, const tctl_request *request);

/** Expands labels until `*budget` is used up, and subtracts the effort: see tctl_moves.effort. */
tctl_finding tctl_finder_run(tctl_finder *finder, int32_t *budget);

#define TCTL_MOST_BLOCKERS 6

/** The trains that must move aside for the plan that was found, in the order met. */
typedef struct tctl_blockers {
    tctl_mover movers[TCTL_MOST_BLOCKERS];
    uint8_t count;
} tctl_blockers;

/** Also sets the bit in `used` of every section that the plan needs. */
tctl_blockers tctl_finder_blockers(tctl_finder *finder, uint8_t *used);

/** Appends the plan that was found, within a transaction. False if a table is full. */
bool tctl_finder_apply(tctl_finder *finder);

static inline bool tctl_bit(const uint8_t *bits, size_t index)
{
    return (bits[index / 8] >> index % 8 & 1) != 0;
}

static inline void tctl_set_bit(uint8_t *bits, size_t index)
{
    bits[index / 8] |= (uint8_t)(1U << index % 8);
}

#endif
