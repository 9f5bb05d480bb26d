/* All that the controller knows and wants of one train. */
#ifndef TRAINCTL_CONTROL_TRAIN_H
#define TRAINCTL_CONTROL_TRAIN_H

#include "locate/follower.h"
#include "plan/traffic.h"
#include "trainctl/events.h"

typedef enum tctl_duty {
    TCTL_DUTY_NONE,
    TCTL_DUTY_STOPS,
    TCTL_DUTY_ROAM,
    TCTL_DUTY_HAND,
} tctl_duty;

/** What the train has been told to do. */
typedef struct tctl_orders_held {
    tctl_duty duty;
    tctl_goal stops[TCTL_MAX_STOPS];
    uint8_t stop_count;
    uint8_t next_stop;
    bool repeat;
    bool nose_first;
    bool goes_home; /**< Its last stop is its home, where it must stand nose first. */
    bool silent;    /**< Its moves are not journeys. */
    uint8_t top_step;
    tctl_us dwell_us;
    uint64_t roam_state;
    uint8_t draws; /**< Places drawn in a row that the train could not get to. */
    uint8_t hand_step;
    bool hand_reverses;
} tctl_orders_held;

/** The stop for which the train is bound, or last was. */
typedef struct tctl_journey {
    bool open;
    bool announced;      /**< It has been reported as ordered, and not yet as ended. */
    bool unchecked;      /**< It was drawn, and may yet turn out not to fit the train. */
    bool rests;          /**< The train has arrived, and that was its last stop. */
    bool trusts_trailed; /**< No way exists without reversing across an unproven turnout. */
    uint32_t number;
    tctl_goal goal;
    tctl_place via;
    tctl_us ordered_us;
    tctl_us arrived_us;

    uint8_t favours;
    uint8_t corrections;
    uint8_t silent_forks; /**< Stops without a report just beyond an unproven turnout. */
    uint8_t returns;
} tctl_journey;

/** How planning for the train has gone. */
typedef struct tctl_prospects {
    uint32_t attempts;
    uint32_t deferrals; /**< Plans that were turned down for moving other trains too far. */
    tctl_us retry_us;
    tctl_us improve_us;
    bool needs_parking;
    tctl_wait obstacle;
    tctl_train_id blocker;
    /* Where it plans by legs. */
    uint32_t barred_by;   /**< As the finder last gave it. */
    tctl_us refused_us;   /**< Since when it has been refused its next leg, or 0. */
    tctl_us seniority_us; /**< By how much the oldest journey that waits for it is older. */
    tctl_us stuck_us;     /**< Since when waiting has not been able to help, or 0. */
} tctl_prospects;

/** How a silent train moves to and fro. */
typedef struct tctl_rocking {
    tctl_um stroke_um;  /**< Of the long stroke; 0 if the train is not rocking. */
    tctl_um drifted_um; /**< Since the drift last turned. */
    tctl_um target_um;  /**< Of the estimate, in the present stroke. */
    tctl_um opener_um;
    uint8_t openers; /**< Strokes still to be made on the spot, before the drift begins. */
    uint8_t ramp;    /**< Shorter strokes still to be made, after those. */
    bool drifts;     /**< The train faces the way of the drift. */
    bool either_way; /**< It holds the track to drift the other way too. */
} tctl_rocking;

/** How the creeping of a silent train stands. */
typedef struct tctl_probe {
    bool creeps;
    bool looks_behind; /**< It may face either way, and last asked for the room behind. */
    bool wants_room;   /**< Another train is in the way of its next round. */
    bool slow;
    bool has_run_clear; /**< On a wrong leg, it would have got past the turnouts there. */
    bool power_in_doubt;
    bool had_company; /**< The power has been in doubt during this silence. */
    uint32_t rounds;
    uint32_t short_rounds;
    uint32_t runs;  /**< Open rounds instead of rocking. */
    uint8_t passes; /**< Unless 0, every round is an open one of so many passes. */
    tctl_us since_us;
    tctl_us crept_us;   /**< When the silence, or its last round other than by rocking, began. */
    tctl_us refused_us; /**< Since when the next round has been refused; 0 if it has not. */
    tctl_um unseen_um;  /**< The pickup cannot get past here unseen; TCTL_FAR in a short round. */
    bool has_suspect;
    tctl_sensor_id suspect; /**< It has missed the train, if that is on the right leg. */
    tctl_rocking rocking;
} tctl_probe;

#define TCTL_MOST_SHORT_STOPS 8

/** How sure the controller is of where the train is. */
typedef struct tctl_doubts {
    bool located;
    bool searching; /**< It is not located, and creeps until a sensor reports. */
    bool direction_unsure;
    uint8_t silent_stops;  /**< Stops in a row at which an expected report did not come. */
    uint8_t short_stops;   /**< Stops in a row short of the hop's end. */
    uint8_t unseen_passes; /**< At its last silent stop, where trains work by blocks. */
    bool halts;            /**< It stops where it is, to save the rest of its block for later. */
    bool has_paused;
    bool took_any_way;
    bool overdue;
    bool may_be_elsewhere;  /**< It is the likeliest cause of a pass far from its track. */
    tctl_us silent_us;      /**< When it first stopped without a report; 0 if it has not. */
    bool away_is_backwards; /**< How it must be set to run away from its last sensor. */
    bool cornered;          /**< It may have met a buffer that way. */
    tctl_us give_up_us;     /**< When the present probe or search ends. */
    tctl_probe probe;
    tctl_health told; /**< As last reported. */
} tctl_doubts;

typedef struct tctl_watch {
    bool waiting;
    bool orders_changed;
    uint32_t token;
    tctl_place place;
    tctl_us by_us;
} tctl_watch;

#define TCTL_MOST_CLEARED 8

typedef struct tctl_cleared_signal {
    tctl_signal_id signal;
    tctl_aspect aspect;
    bool shows; /**< The wire has confirmed it. */
    tctl_um at_um;
} tctl_cleared_signal;

typedef struct tctl_train {
    tctl_train_id id;
    tctl_mover index;
    const tctl_loco *loco;
    tctl_loco measured; /**< `loco` points here once it has been calibrated. */
    tctl_place home;
    tctl_follower follower;
    tctl_orders_held orders;
    tctl_journey journey;
    tctl_prospects prospects;
    tctl_doubts doubts;
    tctl_us reported_us; /**< When a report last confirmed where it is; 0 if none has. */

    /* What it holds: its course from the follower's rear to `front_um`, and wrong legs. */
    tctl_um front_um;
    tctl_um trusted_um; /**< Wrong legs that start before here may be held only in part. */
    tctl_section_id *held;
    uint16_t held_count;
    uint32_t holds_version;
    bool is_protected;
    tctl_cleared_signal cleared[TCTL_MOST_CLEARED];
    uint8_t cleared_count;

    /* Driving. */
    tctl_throttle throttle;
    tctl_throttle_state motion;
    tctl_um limit_um; /**< For the pickup, as last given to the throttle. */
    tctl_um unset_um; /**< Where the first turnout or signal that is not yet set begins. */
    bool coasts;      /**< It keeps its step while a plan for its new orders is made. */
    bool creeps;      /**< A speed limit holds that its progress will lift. */
    bool lights;
    bool critical;
    tctl_wait waits_for;
    tctl_train_id blocker;
    tctl_train_id told_blocker;
    tctl_us blocked_since_us;

    /* When it next needs attention. */
    bool holds_stale;
    bool wish_stale;
    bool needs_restart;
    bool wants_news; /**< It waits for track, or for a job to end. */
    /* While it only waits for one other train: which, how the two stood, and until when that is
     * relied on. */
    const struct tctl_train *awaited;
    uint32_t awaited_state;
    tctl_us awaits_until_us;
    tctl_us decide_us;
    tctl_us look_us;

    tctl_um announced_um; /**< Nodes up to here have been reported as passed. */
    tctl_watch watches[TCTL_MAX_WATCHES];
    bool was_done;
} tctl_train;

#endif
