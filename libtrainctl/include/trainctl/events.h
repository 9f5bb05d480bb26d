/* What the controller tells its caller. Read the events after each step and each order. */
#ifndef TRAINCTL_EVENTS_H
#define TRAINCTL_EVENTS_H

#include "trainctl/orders.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tctl_event_kind {
    TCTL_EVENT_REPORT,          /**< Sensor `node` reported, and it was `train`. */
    TCTL_EVENT_REPORT_REJECTED, /**< Sensor `node` reported, and no train explains it. */
    TCTL_EVENT_NODE_PASSED,     /**< By the best estimate, `train` passed `node`. */
    TCTL_EVENT_JOURNEY_ORDERED, /**< `train` is now bound for `goal`. Exactly one of the next three
                                   follows. */
    TCTL_EVENT_ARRIVED,         /**< It stands there. */
    TCTL_EVENT_JOURNEY_CANCELLED,
    TCTL_EVENT_JOURNEY_FAILED, /**< `status` says why. */
    TCTL_EVENT_WAKE,           /**< See tctl_wake_at(); `wake` says why. */
    TCTL_EVENT_REVERSED,
    TCTL_EVENT_WAITING,   /**< `train` has come to a stand for `other`. */
    TCTL_EVENT_POWER_CUT, /**< The controller cut the power as a last resort. */
    TCTL_EVENT_HEALTH, /**< The health of `train`, of `node` or (with neither) of the link changed.
                        */
    TCTL_EVENT_CAL,    /**< `cal` tells how the calibration of `train` is going. */
    /** To get out of a gridlock, `train` relies on a turnout that no report has proven. */
    TCTL_EVENT_UNGUARDED,
} tctl_event_kind;

/** Any but the first ends the calibration. */
typedef enum tctl_cal_news {
    TCTL_CAL_PROGRESS,  /**< See `percent`. */
    TCTL_CAL_DONE,      /**< The train's loco is now the one that was measured. */
    TCTL_CAL_CANCELLED, /**< The train was stopped, or the power switched off. */
    TCTL_CAL_NO_FIT,    /**< It ran too unevenly for any model. */
    TCTL_CAL_LOST,      /**< It stopped reporting or left the circuit, or the link failed. */
} tctl_cal_news;

typedef enum tctl_wake_reason {
    TCTL_WAKE_REACHED,
    TCTL_WAKE_UNREACHABLE, /**< Its orders ended or changed, and will not take it there. */
    TCTL_WAKE_OVERDUE,
} tctl_wake_reason;

typedef struct tctl_event {
    tctl_event_kind kind;
    tctl_us time_us;
    tctl_train_id train; /**< TCTL_NONE where it does not apply, like `other` and `node`. */
    tctl_train_id other;
    tctl_node_id node;
    uint32_t journey; /**< Pairs the end of a journey with its order. */
    tctl_goal goal;
    tctl_status status;
    tctl_wake_reason wake;
    uint32_t token;
    /* For reports: when the sensor closed, and how much later that was than predicted. */
    tctl_us earliest_us;
    tctl_us latest_us;
    bool predicted; /**< False if there was no prediction, as after a stall. */
    tctl_us error_us;
    tctl_um error_um;
    tctl_cal_news cal;
    uint8_t percent;
} tctl_event;

/** Takes the oldest event. False if there is none. */
bool tctl_next_event(tctl_controller *controller, tctl_event *event);

/** How many events were lost because the caller did not read them in time. */
uint32_t tctl_events_dropped(const tctl_controller *controller);

#ifdef __cplusplus
}
#endif
#endif
