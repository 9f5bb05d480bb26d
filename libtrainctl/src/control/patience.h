/* How long a train puts up with having no plan, or a late one, and what it may then ask for. */
#ifndef TRAINCTL_CONTROL_PATIENCE_H
#define TRAINCTL_CONTROL_PATIENCE_H

#include "control/state.h"

/** A failed job is tried again at once this many times, and then ever more slowly. */
#define TCTL_QUICK_ATTEMPTS 4

/** The running time that others may be given to make way for the train. It grows as it waits. */
tctl_us tctl_allowance_us(const tctl_controller *controller, const tctl_train *train);

/** The train's plan would have cost the others more than its allowance. */
void tctl_defer(tctl_controller *controller, tctl_train *train);

/** No plan was found for the train. */
void tctl_try_again_later(tctl_controller *controller, tctl_train *train);

/** Lets the oldest journey that has fallen far behind go first. */
void tctl_favour_the_overdue(tctl_controller *controller);

/** Whether only relying on an unproven turnout is likely to get the train a plan. */
bool tctl_is_gridlocked(const tctl_controller *controller, const tctl_train *train);

#endif
