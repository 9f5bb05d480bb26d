/* What the controller believes. Looking never changes what it does. */
#ifndef TRAINCTL_SNAPSHOT_H
#define TRAINCTL_SNAPSHOT_H

#include "trainctl/orders.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tctl_activity {
    TCTL_IDLE,
    TCTL_BY_HAND,
    TCTL_RUNNING,
    TCTL_WAITING, /**< It has orders and stands; `waits_for` says why. */
    TCTL_DWELLING,
    TCTL_MOVING_ASIDE,
    TCTL_LOCATING, /**< Creeping to a sensor to learn where it is. */
    TCTL_LOST,
    TCTL_CALIBRATING,
} tctl_activity;

typedef enum tctl_wait {
    TCTL_WAIT_NOTHING,
    TCTL_WAIT_TRAIN, /**< For `blocker`. */
    TCTL_WAIT_CLOSED_TRACK,
    TCTL_WAIT_TURNOUT,
    TCTL_WAIT_PLAN,
    TCTL_WAIT_POWER,
    TCTL_WAIT_LINK,
    TCTL_WAIT_BUFFER,
} tctl_wait;

typedef enum tctl_health {
    TCTL_HEALTHY,
    TCTL_HEALTH_FLAKY,    /**< A sensor that often misses or invents a pass; a turnout that failed
                             once. */
    TCTL_HEALTH_DEAD,     /**< A sensor, or the link. */
    TCTL_HEALTH_STUCK_ON, /**< A sensor. */
    TCTL_HEALTH_STUCK_STRAIGHT, /**< A turnout. */
    TCTL_HEALTH_STUCK_CURVED,
    TCTL_HEALTH_OVERDUE, /**< A train. */
    TCTL_HEALTH_LOST,
} tctl_health;

typedef struct tctl_train_view {
    tctl_train_id id;
    const tctl_loco *loco;
    tctl_activity activity;
    tctl_health health;
    bool located;      /**< If false, the places below mean nothing. */
    bool is_protected; /**< False once it has been driven unchecked, until it holds its track again.
                        */
    bool done;         /**< Its orders are carried out, and it stands. */
    bool backwards;    /**< It is set to run tail first. */
    bool lights;
    uint8_t step;
    tctl_speed speed;
    /* The centre of the pickup, facing the way the train is set to run: the best estimate, and the
     * hard bounds. */
    tctl_place place;
    tctl_place rearmost;
    tctl_place foremost;
    tctl_um ahead_um; /**< From the pickup to the leading end. */
    tctl_um behind_um;
    tctl_node_id last_sensor; /**< TCTL_NONE if there is none, like `next_sensor`. */
    tctl_node_id next_sensor;
    tctl_us next_sensor_us; /**< TCTL_NEVER if the train will stop short of it. */
    tctl_us last_error_us;  /**< Positive when the last report came later than predicted. */
    tctl_um last_error_um;
    bool has_goal;
    tctl_goal goal;
    tctl_wait waits_for;
    tctl_train_id blocker;
    uint8_t cal_percent; /**< While it is being calibrated. */
    bool calibrated; /**< `loco` is the result of tctl_calibrate(), and lives in the controller. */
} tctl_train_view;

size_t tctl_train_count(const tctl_controller *controller);

/** Trains are indexed in the order in which they were added. */
tctl_train_id tctl_train_at(const tctl_controller *controller, size_t index);

tctl_status tctl_view_train(const tctl_controller *controller, tctl_train_id id, tctl_us now_us,
                            tctl_train_view *view);

/** The same as tctl_train_view.done, in O(1). */
bool tctl_train_is_done(const tctl_controller *controller, tctl_train_id id);

/* The next three write up to `capacity` stretches, and return how many there are. */

/** The track that a train holds, in no order. A stretch stands for both of its directions. Two
 * trains' stretches overlap only where the fouling zones of two turnouts do. */
size_t tctl_held_track(const tctl_controller *controller, tctl_train_id id, tctl_stretch *stretches,
                       size_t capacity);

/** The way that the train's pickup is planned to take from here, in order. */
size_t tctl_planned_track(const tctl_controller *controller, tctl_train_id id,
                          tctl_stretch *stretches, size_t capacity);

size_t tctl_closed_track(const tctl_controller *controller, tctl_stretch *stretches,
                         size_t capacity);

/** Where else the pickup would be by now if an unproven turnout has sent it the wrong way. Writes
 * up to `capacity` places, and returns how many there are. */
size_t tctl_rival_places(const tctl_controller *controller, tctl_train_id id, tctl_us now_us,
                         tctl_place *places, size_t capacity);

/** Changes whenever this train's held track or protection does; with TCTL_NONE, any train's. */
uint32_t tctl_holds_version(const tctl_controller *controller, tctl_train_id id);

/** The view's `is_protected`, at far less cost. False for an unknown train. */
bool tctl_train_is_protected(const tctl_controller *controller, tctl_train_id id);

/** The train that holds a turnout, or TCTL_NONE. */
tctl_train_id tctl_turnout_holder(const tctl_controller *controller, tctl_turnout_id turnout);

/** What a signal, and one of the layout's lamps, were last told to show. */
tctl_aspect tctl_signal_aspect(const tctl_controller *controller, tctl_signal_id signal);
bool tctl_lamp_is_lit(const tctl_controller *controller, uint16_t lamp);

tctl_health tctl_sensor_health(const tctl_controller *controller, tctl_sensor_id sensor);
tctl_health tctl_turnout_health(const tctl_controller *controller, tctl_turnout_id turnout);
tctl_health tctl_link_health(const tctl_controller *controller);

bool tctl_has_power(const tctl_controller *controller);
bool tctl_has_protection(const tctl_controller *controller);

/** True once the start-up of the link is over. Orders may be given before that. */
bool tctl_is_ready(const tctl_controller *controller);

/** True after tctl_quit(), once every train has been told to stop and no coil is on. */
bool tctl_has_quit(const tctl_controller *controller);

#ifdef __cplusplus
}
#endif
#endif
