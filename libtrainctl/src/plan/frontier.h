/* A search's labels: which are worth keeping, and which to expand next. */
#ifndef TRAINCTL_PLAN_FRONTIER_H
#define TRAINCTL_PLAN_FRONTIER_H

#include "plan/finder.h"

/* How far a plan has got with what it is for. */
enum { TCTL_BEFORE_VIA, TCTL_BEFORE_GOAL, TCTL_AFTER_GOAL };

/** No goal on a lab layout is much further off than this. */
#define TCTL_NEARBY_UM TCTL_MM(6000)

static inline uint32_t tctl_mix(uint32_t hash, uint32_t value)
{
    hash = (hash + 0x7F4A7C15U + value * 0x85EBCA6BU) * 0x9E3779B1U;
    return hash ^ hash >> 15;
}

static inline bool tctl_is_other(const tctl_finder *finder, const tctl_visit *visit)
{
    return visit->mover != finder->request.mover && (visit->flags & TCTL_VISIT_DROPPED) == 0;
}

static inline tctl_us tctl_visit_start_us(const tctl_traffic *traffic, const tctl_visit *visit)
{
    const tctl_plan *plan = &traffic->plans[visit->mover];
    return visit->from_hop <= plan->granted ? 0 : plan->hops[visit->from_hop].grant_us;
}

/** Empties the frontier, and works out the distances that guide the search. O(nodes) for a new
 * goal. */
void tctl_frontier_begin(tctl_finder *finder);

/** No more than the distance from a position to a target. */
tctl_um tctl_frontier_to_go(const tctl_finder *finder, const tctl_course *course,
                            tctl_um position_um);

/** Whether a move need not be fitted in: even with no wait it could not beat the best plan so far,
 *  or a label that may stay in the same place for ever. */
bool tctl_frontier_is_hopeless(const tctl_finder *finder, const tctl_label *best_case,
                               const tctl_course *course);

/** Adds a label over `course`, unless one with the same key costs no more. */
void tctl_frontier_add(tctl_finder *finder, const tctl_label *label, const tctl_course *course);

/** Takes the most promising label, or TCTL_NONE. */
uint16_t tctl_frontier_take(tctl_finder *finder);

#endif
