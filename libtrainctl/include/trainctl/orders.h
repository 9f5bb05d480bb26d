/* Telling the controller what to do. A refused call changes nothing, unless it says so.
 * Calls that name a train return TCTL_UNKNOWN_TRAIN if there is none. */
#ifndef TRAINCTL_ORDERS_H
#define TRAINCTL_ORDERS_H

#include "trainctl/controller.h"

#ifdef __cplusplus
extern "C" {
#endif

#define TCTL_MAX_STOPS 64

typedef enum tctl_goal_kind {
    TCTL_GOAL_PLACE,
    TCTL_GOAL_BLOCK,   /**< Wholly inside it, facing either way. */
    TCTL_GOAL_STATION, /**< Likewise, at its first platform or else at another. */
} tctl_goal_kind;

/** Somewhere to stop, and how the user named it, so that reports can name it the same way. */
typedef struct tctl_goal {
    tctl_place place;
    tctl_node_id named_node; /**< TCTL_NONE if it was given as an edge. */
    int32_t named_offset_um;
    uint8_t kind;  /**< A tctl_goal_kind. For a block or station, `place` is anywhere in it. */
    uint16_t area; /**< The tctl_block_id or tctl_station_id. */
} tctl_goal;

typedef struct tctl_orders {
    const tctl_goal *stops; /**< Copied. Each one is a journey. */
    size_t stop_count;      /**< 1 to TCTL_MAX_STOPS. */
    tctl_place via;         /**< The first journey passes here; edge TCTL_NONE for any way. */
    uint8_t top_step;
    tctl_us dwell_us;
    bool repeat;
} tctl_orders;

/** No stops, any way, as fast as is safe, no dwell, once. */
tctl_orders tctl_default_orders(void);

/** Replaces the train's orders, also at speed. If one of the journeys can never be made, returns
 *  TCTL_NO_ROUTE or TCTL_DOES_NOT_FIT and raises its failure as an event; the old orders stand. */
tctl_status tctl_order(tctl_controller *controller, tctl_train_id id, const tctl_orders *orders);

/** Endless journeys to sensors that the train fits and can reach. */
tctl_status tctl_roam(tctl_controller *controller, tctl_train_id id);

/** Back to where the train was added, facing as it did. A journey to a station or a platform is
 *  finished first. */
tctl_status tctl_home(tctl_controller *controller, tctl_train_id id);

/** Cancels the train's orders and stops it. */
tctl_status tctl_stop(tctl_controller *controller, tctl_train_id id);

/** Cancels the train's orders and drives it at `step` along the turnouts as they are set.
 *  While protection is on, it slows for held track and buffers, and resumes when it can. */
tctl_status tctl_drive(tctl_controller *controller, tctl_train_id id, uint8_t step);

/** Cancels the train's orders, stops it, reverses it, and resumes the step last given by hand. */
tctl_status tctl_reverse(tctl_controller *controller, tctl_train_id id);

/** Moves a standing train `distance_um` along the turnouts as they are set; backwards if negative.
 */
tctl_status tctl_short_move(tctl_controller *controller, tctl_train_id id, tctl_um distance_um);

/** Measures a standing train's loco in about four minutes, assuming nothing about it. The train
 *  runs round the circuit that lies ahead of it, and holds all of it; it takes no order but a stop
 *  until a TCTL_EVENT_CAL tells of the end. Even if refused for the circuit's sake, this cancels
 * the train's orders and sets the layout's loop where it can. TCTL_NO_ROUTE if no circuit with
 * three sensors lies ahead, TCTL_HELD if it is not free, TCTL_FORBIDDEN with signals, end magnets
 * or speed limits, TCTL_BUSY while another is calibrated. */
tctl_status tctl_calibrate(tctl_controller *controller, tctl_train_id id);

/** Function 0 is the light. */
tctl_status tctl_set_function(tctl_controller *controller, tctl_train_id id, uint8_t function,
                              bool on);

/** TCTL_HELD if a train holds the turnout. Moves its partner first if a forbidden pair needs that.
 */
tctl_status tctl_throw(tctl_controller *controller, tctl_turnout_id turnout, tctl_setting setting);

/** Sets all the turnouts of the layout's loop, or none. TCTL_NO_ROUTE if it has no loop. */
tctl_status tctl_make_loop(tctl_controller *controller);

/** Closes the track at `place` to all trains, or opens it again. TCTL_HELD if a train holds it. */
tctl_status tctl_set_closed(tctl_controller *controller, tctl_place place, bool closed);

void tctl_set_power(tctl_controller *controller, bool on);

/** With protection off, tctl_drive(), tctl_reverse() and tctl_throw() go to the track unchecked. */
void tctl_set_protection(tctl_controller *controller, bool on);

/** Stops all trains and then lets the link fall silent; see tctl_has_quit(). */
void tctl_quit(tctl_controller *controller);

/** Asks for one TCTL_EVENT_WAKE carrying `token`: when the train reaches `place`, or can no longer
 *  get there, or has not got there by `by_us` (TCTL_NEVER for no limit).
 *  TCTL_NO_MEMORY if TCTL_MAX_WATCHES are already waiting for this train. */
#define TCTL_MAX_WATCHES 4
tctl_status tctl_wake_at(tctl_controller *controller, tctl_train_id id, tctl_place place,
                         tctl_us by_us, uint32_t token);

#ifdef __cplusplus
}
#endif
#endif
