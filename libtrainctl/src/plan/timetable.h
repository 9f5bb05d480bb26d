/* When hops are expected to be granted and completed. Safety never depends on these times. */
#ifndef TRAINCTL_PLAN_TIMETABLE_H
#define TRAINCTL_PLAN_TIMETABLE_H

#include "plan/traffic.h"

/** The times of a hop, as far as they depend on the train alone. */
typedef struct tctl_timing {
    tctl_us wanted_us; /**< When the train would like the hop to be granted. */
    tctl_us free_us;   /**< When it could begin to cover the distance. */
    tctl_us lead_us;   /**< From the grant until it does so at full pace. */
    tctl_us travel_us;
} tctl_timing;

tctl_timing tctl_hop_timing(const tctl_plan *plan, const tctl_hop *before, const tctl_hop *hop);

static inline tctl_us tctl_timing_done(tctl_timing timing, tctl_us grant_us)
{
    return tctl_max(timing.free_us, grant_us + timing.lead_us) + timing.travel_us;
}

/** The time that a plan's hops from `first` to `last` take at full pace, with no waiting. */
static inline tctl_us tctl_travel_us(const tctl_plan *plan, size_t first, size_t last)
{
    tctl_us total_us = 0;
    for (size_t hop = first; hop <= last; hop++) {
        total_us += tctl_hop_timing(plan, &plan->hops[hop - 1], &plan->hops[hop]).travel_us;
    }
    return total_us;
}

/** Works out the earliest times of all hops from where the trains are now, keeping the passing
 *  order. Returns false if that order has a cycle. O(visits * length of a queue). With many trains
 * it mostly keeps the last times, which every change of plan leaves in step with the order. */
bool tctl_timetable_update(tctl_traffic *traffic, tctl_us now_us);

#endif
