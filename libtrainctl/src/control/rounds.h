/* One round of creeping by a silent train: what track it needs, and taking that.
 *
 * A *short* round goes a fixed distance, and assumes nothing. In an *open* round the train holds
 * all that it can get to unseen, and so may creep for as long as it stays stalled. */
#ifndef TRAINCTL_CONTROL_ROUNDS_H
#define TRAINCTL_CONTROL_ROUNDS_H

#include "control/state.h"

#define TCTL_SHORTEST_ROUND_UM TCTL_MM(350)

typedef struct tctl_round {
    bool reverses;
    uint8_t passes; /**< An open round counts on a report of one in this many. 0 if it is short. */
    bool rocks;     /**< It ends `length_um` past the first sensor beyond the train's bound and
                       `lead_um`. */
    bool trusts;    /**< It needs no wrong legs that the train cannot be on already. */
    bool unguarded; /**< Nor does it need the wrong legs of those that it may be past. */
    bool backs_up;  /**< Just over a sensor that has missed the train. */
    bool slow;      /**< No faster than a buffer can take. */
    bool looks_ahead;   /**< It must count on a pass that the train cannot have made yet. */
    bool takes_nothing; /**< It must fit into what the train already holds. */
    tctl_um length_um;  /**< Of a short round. */
    tctl_um lead_um;
    /* Once it is laid. */
    tctl_um end_um;    /**< The furthest that the pickup gets. */
    tctl_um sensor_um; /**< If it rocks: where its sensor closes. */
    tctl_um front_um;
} tctl_round;

static inline tctl_um tctl_ceiling_of(const tctl_controller *controller, const tctl_train *train)
{
    return tctl_tracker_front(&train->follower.tracker, controller->now_us);
}

/** A short round that takes a stalled train over its next sensor. */
tctl_round tctl_short_round(tctl_controller *controller, const tctl_train *train);

/** Fills the working course and footprint with what a round needs. False if it cannot be made. */
bool tctl_lay_round(tctl_controller *controller, const tctl_train *train, tctl_round *round);

/** Adds the working footprint to a set of sections. */
void tctl_note_room(const tctl_controller *controller, uint8_t *room);

/** Lays the round, and says whether its track is free. If not, notes who is in the way. */
bool tctl_round_is_free(tctl_controller *controller, tctl_train *train, tctl_round *round);

/** Takes the track for the round that was last laid, and has its turnouts set. If it reverses, only
 *  what the controller believes turns round. */
void tctl_take_round(tctl_controller *controller, tctl_train *train, const tctl_round *round);

/** The train is now known only to be between its floor and `ceiling_um`. */
void tctl_take_stock(tctl_controller *controller, tctl_train *train, tctl_um ceiling_um);

/** Sends a reversal that belongs to no plan. */
void tctl_send_reversal(tctl_controller *controller, tctl_train *train);

/** Lets the train creep, until the round ends or its time is up. */
void tctl_begin_creeping(tctl_controller *controller, tctl_train *train);

/** Begins the round if its track is free, and otherwise notes who is in the way. */
bool tctl_try_round(tctl_controller *controller, tctl_train *train, tctl_round round);

/** The same for a train that may face either way: it takes the track on both sides. */
bool tctl_try_round_either_way(tctl_controller *controller, tctl_train *train, tctl_um length_um);

#endif
