/* What a missing report is put down to, and when a train must be probed for it. */
#ifndef TRAINCTL_CONTROL_SILENCE_H
#define TRAINCTL_CONTROL_SILENCE_H

#include "control/state.h"

/** How often a silent train is looked at. */
#define TCTL_SILENT_LOOK_US TCTL_MS(500)

/** A train this near beyond a sensor counts as standing at it. */
#define TCTL_JUST_PAST_UM TCTL_MM(120)

/** A train whose bounds are further apart than this holds too much track. */
#define TCTL_VAGUE_UM TCTL_MM(700)

/** How many working sensors the train may have passed since the last that was accounted for. */
size_t tctl_unseen_passes(const tctl_controller *controller, const tctl_train *train);

/** Updates whether the train's silence is put down to a loss of power. */
void tctl_doubt_the_power(tctl_controller *controller, tctl_train *train);

#endif
