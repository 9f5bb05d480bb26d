/* A silent train moves to and fro, a little further one way than the other.
 *
 * It so passes five times over any sensor that it drifts to, and one of those passes is reported.
 * The first sensor in the way of the drift therefore bounds it, however long it stays stalled. */
#ifndef TRAINCTL_CONTROL_ROCKING_H
#define TRAINCTL_CONTROL_ROCKING_H

#include "control/rounds.h"

/** Whether the train is set to run away from the sensor that last reported it. */
static inline bool tctl_home_is_behind(const tctl_train *train)
{
    return train->follower.backwards == train->doubts.away_is_backwards;
}

bool tctl_may_have_met_a_buffer(const tctl_controller *controller, const tctl_train *train);

/** Whether the layout's rules, and the blades that are known, let the train reverse anywhere. */
bool tctl_can_rock(const tctl_train *train);

/** Whether the train had better creep on than reverse. */
bool tctl_must_go_on(const tctl_controller *controller, const tctl_train *train);

/** Whether it is safe to rock by now. */
bool tctl_may_rock(const tctl_controller *controller, const tctl_train *train);

/** Takes the track and begins, or else notes who is in the way. The longer the silence, the less
 *  room will do. */
bool tctl_begin_rocking(tctl_controller *controller, tctl_train *train);

/** Begins the next stroke. False if the train has had to give up rocking. */
bool tctl_rock_on(tctl_controller *controller, tctl_train *train);

/** Adds to a set of sections the track for one way to rock. Each attempt takes the next. */
void tctl_room_to_rock(tctl_controller *controller, const tctl_train *train, uint32_t attempt,
                       uint8_t *sections);

#endif
