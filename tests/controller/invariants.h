/* What must hold on the rig's railway at every moment. Each check fails the test if it does not. */
#ifndef TESTS_CONTROLLER_INVARIANTS_H
#define TESTS_CONTROLLER_INVARIANTS_H

#include "trainctl/types.h"

/** Each train's true pickup lies between the hard bounds of its snapshot. */
void check_trains_are_within_bounds(void);

/** Judged by the true blades, which follow the order of the commands on the wire. */
void check_no_forbidden_pair_is_set(void);

void check_passing_order_has_no_cycle(void);

/** No two trains hold the same track, and none is on track that another holds. */
void check_held_track_does_not_overlap(void);

/* The next two hold for a train that has come to rest. */

/** It has no plan, and holds nothing ahead but the section that its front bound reaches into. */
void check_nothing_is_held_ahead(tctl_train_id train);

/** No part of it is over a toe or in a fouling zone. */
void check_train_fouls_no_turnout(tctl_train_id train);

#endif
