/* Planning a leg at a time, on a layout that is worked by blocks.
 *
 * Where no train can back up, a whole journey's plan would tie up track for minutes, and a train in
 * its way could only be sent on a lap. So a train plans along its shortest way just to the next
 * refuge, shortly before it must brake. If it cannot, it waits for those ahead to plan their own
 * legs. Others are moved for it only once waiting cannot help. */
#ifndef TRAINCTL_CONTROL_LEGS_H
#define TRAINCTL_CONTROL_LEGS_H

#include "control/state.h"
#include "plan/halts.h"

/** Whether the train's journey is planned by legs just now. */
bool tctl_goes_by_legs(const tctl_controller *controller, const tctl_train *train);

/** When the train needs its next leg; TCTL_NEVER while it must let others park first. */
tctl_us tctl_leg_due_us(const tctl_controller *controller, tctl_train *train);

/** Turns a task for a whole journey into one for a leg, and says who may be moved for it. */
void tctl_shape_leg(tctl_controller *controller, const tctl_train *train, tctl_task *task);

/** Notes that the search just ended found no leg. Returns whether to try moving other trains. */
bool tctl_on_leg_refused(tctl_controller *controller, tctl_train *train);

/** Whether a search that moves other trains, and has failed, tried all that it may. */
bool tctl_leg_is_hopeless(const tctl_controller *controller, const tctl_train *train);

/** Whether the next hop would take the train from a refuge, on a plan that has been cut short of
 *  the next. */
bool tctl_leg_is_broken(const tctl_controller *controller, const tctl_train *train);

/** The train's plan no longer ends where it did. Notes its way, and has those that waited for it
 *  try again. */
void tctl_on_leg_planned(tctl_controller *controller, tctl_train *train);

/** When the oldest journey was ordered that waits for the train's next leg, its own included. */
static inline tctl_us tctl_urged_since_us(const tctl_train *train)
{
    return train->journey.ordered_us - train->prospects.seniority_us;
}

/** Whether a train that has come to a stand is surely wholly inside the block where its hop ends,
 *  and nothing more exact was asked of it. */
bool tctl_stands_in_block(const tctl_controller *controller, const tctl_train *train,
                          const tctl_hop *hop);

#endif
