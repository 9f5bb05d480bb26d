/* The lists behind a tctl_traffic, for the files that keep it. */
#ifndef TRAINCTL_PLAN_VISITS_H
#define TRAINCTL_PLAN_VISITS_H

#include "plan/traffic.h"

/** Adds a visit that lasts for ever at `*link`, a place in the section's queue. NULL if none is
 * left. */
tctl_visit *tctl_visit_add(tctl_traffic *traffic, uint16_t *link, tctl_section_id section,
                           tctl_mover mover, uint16_t from_hop);

/** Removes those of a train's visits that have any of `flags`. */
void tctl_visits_remove(tctl_traffic *traffic, tctl_mover mover, unsigned flags);

/** Stores a hop's cells after those of the plan's last hop. False if they do not fit. */
bool tctl_plan_store_cells(const tctl_traffic *traffic, tctl_plan *plan, tctl_hop *hop,
                           const tctl_course *course);

#endif
