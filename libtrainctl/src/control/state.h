/* The controller's state, and the seams between the files that join the stages together. */
#ifndef TRAINCTL_CONTROL_STATE_H
#define TRAINCTL_CONTROL_STATE_H

#include "control/cal.h"
#include "locate/follower.h"
#include "locate/health.h"
#include "plan/solver.h"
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

typedef enum tctl_job_kind {
    TCTL_JOB_NONE,
    TCTL_JOB_CHECK,    /**< Can the journey ever be made? */
    TCTL_JOB_REPLACE,  /**< A plan to the goal instead of what is left of the present one. */
    TCTL_JOB_APPEND,   /**< A plan to the goal after the present one. */
    TCTL_JOB_DIAGNOSE, /**< What stands in the way? */
    TCTL_JOB_IMPROVE,
    TCTL_JOB_PARK,
    TCTL_JOB_LEG,     /**< A plan to the next refuge, for which no other train moves. */
    TCTL_JOB_RECOVER, /**< A train that has missed a report goes to any sensor. */
    TCTL_JOB_PROBE,   /**< Other trains make room for a silent one to creep. */
} tctl_job_kind;

typedef struct tctl_job {
    tctl_job_kind kind;
    tctl_mover mover;
    tctl_destination destination;
    tctl_us due_us; /**< Of its next slice, or else of the next job. */
} tctl_job;

typedef struct tctl_event_queue {
    tctl_event *ring;
    uint32_t capacity;
    uint32_t oldest;
    uint32_t count;
    uint32_t dropped;
} tctl_event_queue;

/** A sensor that closed with no train to explain it. */
typedef struct tctl_stray {
    tctl_sensor_id sensor;
    bool confirmed;
    tctl_us earliest_us;
    tctl_us latest_us;
} tctl_stray;

#define TCTL_MOST_STRAYS 8

struct tctl_controller {
    tctl_config config;
    const tctl_layout *layout;
    tctl_wire *wire;
    tctl_sections *sections;
    tctl_interlock *interlock;
    tctl_health_book health;
    tctl_traffic traffic;
    tctl_solver solver;
    tctl_job job;
    tctl_cal cal;
    tctl_piece *pieces;       /**< What has been learnt about each piece of track. */
    tctl_footprint footprint; /**< Working space, like `course`. */
    tctl_course course;
    tctl_cell cells[TCTL_COURSE_CELLS];
    tctl_train *trains;
    uint16_t train_count;
    tctl_node_id *sensor_nodes;
    bool *blades_moving; /**< By turnout. */
    uint8_t *powered; /**< By turnout: the setting that it was sent while there surely was power. */
    tctl_us rethrown_us;
    tctl_event_queue events;
    tctl_stray strays[TCTL_MOST_STRAYS];
    uint8_t next_stray;
    tctl_stray last_stray; /**< The latest whole pass that no train has claimed. */
    uint8_t *probe_way;    /**< A set of sections, for a TCTL_JOB_PROBE. */
    tctl_refusal refusal;
    tctl_us now_us;
    tctl_us trains_due_us; /**< No train needs attention before this. */
    tctl_us review_us;
    tctl_us usual_journey_us; /**< A running mean. */
    tctl_us favoured_us;      /**< When an old journey last went before the others. */
    tctl_us pause_ends_us;    /**< Work that one step has made for the next waits until then. */
    tctl_us link_lost_us;
    uint32_t traffic_seen; /**< The version that waiting trains have looked at. */
    uint32_t holds_version;
    uint32_t journey_count;
    tctl_speed line_speed;
    uint32_t
        order_cycles; /**< Times that the passing order had a cycle, which tests hold to be none. */
    uint16_t unlocated_count;
    bool stepped;
    bool ready;
    bool link_down;
    bool power_wanted;
    bool power_cut; /**< By the controller, as a last resort. */
    bool protection;
    bool quitting;
    bool lamps_flash;
};

#define TCTL_EACH_TRAIN(train, controller)                                                         \
    for (tctl_train * (train) = (controller)->trains;                                              \
         (train) < (controller)->trains + (controller)->train_count; (train)++)

static inline tctl_plan *tctl_plan_of(const tctl_controller *controller, const tctl_train *train)
{
    return &controller->traffic.plans[train->index];
}

static inline bool tctl_is_on_layout(const tctl_layout *layout, tctl_place place)
{
    return place.edge < layout->edge_count && place.offset_um >= 0 &&
           place.offset_um <= layout->edges[place.edge].length_um;
}

/** While a job is open, the traffic belongs to it. */
static inline bool tctl_is_planning(const tctl_controller *controller)
{
    return controller->job.kind != TCTL_JOB_NONE;
}

/** Whether trains can be made to move at all. */
static inline bool tctl_can_run(const tctl_controller *controller)
{
    return controller->ready && controller->power_wanted && !controller->power_cut &&
           !controller->link_down;
}

static inline bool tctl_is_standing(const tctl_controller *controller, const tctl_train *train)
{
    return train->throttle.step == 0 &&
           tctl_tracker_is_standing(&train->follower.tracker, controller->now_us);
}

static inline bool tctl_is_calibrating(const tctl_controller *controller, const tctl_train *train)
{
    return controller->cal.train == train;
}

static inline tctl_guarding tctl_guarding_of(const tctl_controller *controller,
                                             const tctl_train *train)
{
    const tctl_conditions *conditions = &controller->health.conditions;
    return (tctl_guarding){conditions->proven, conditions->unusable, TCTL_WATCHED,
                           train->follower.body, train->follower.backwards};
}

/** Has the train seen to in the next step. */
static inline void tctl_wake(tctl_controller *controller, tctl_train *train)
{
    train->wish_stale = true;
    train->look_us = controller->trains_due_us = controller->now_us;
}

/* trains.c */
tctl_train *tctl_find_train(const tctl_controller *controller, tctl_train_id id);
void tctl_wake_all(tctl_controller *controller);

/* events.c */
/** A new event with nothing but its kind, time and train filled in. Never NULL. */
tctl_event *tctl_raise(tctl_controller *controller, tctl_event_kind kind, const tctl_train *train);

/* holds.c */
/** Takes all the track for `course` up to `front_um`, or none of it. */
bool tctl_acquire(tctl_controller *controller, tctl_train *train, const tctl_course *course,
                  tctl_um rear_um, tctl_um front_um);
/** The same for all of a course that runs into itself. */
bool tctl_acquire_circuit(tctl_controller *controller, tctl_train *train,
                          const tctl_course *course);
/** Brings what the train holds into line with its course, floor and front, and sets turnouts. */
void tctl_update_holds(tctl_controller *controller, tctl_train *train);
void tctl_release_all(tctl_controller *controller, tctl_train *train);
/** Forgets the train's plan, and holds no more ahead than it needs to stop. Ends any open job. */
void tctl_restart(tctl_controller *controller, tctl_train *train);
/** The same, but it keeps all that it holds. */
void tctl_stay(tctl_controller *controller, tctl_train *train);

/* turnouts.c */
/** Marks the unproven turnouts before `until_um` as watched. */
void tctl_watch_turnouts(tctl_train *train, tctl_um until_um);
/** Sees to every turnout on the course that the train holds, and updates `unset_um`. */
void tctl_set_turnouts(tctl_controller *controller, tctl_train *train);
/** The same for those on the wrong legs that it holds. It overwrites the working footprint. */
void tctl_set_flanks(tctl_controller *controller, tctl_train *train);
/** Commands again the turnouts that may have been thrown while the track had no power. */
void tctl_rethrow(tctl_controller *controller);
void tctl_send_throw(tctl_controller *controller, tctl_turnout_setting move);
bool tctl_is_proven(const tctl_controller *controller, tctl_turnout_setting wanted);

/* signals.c */
void tctl_set_signals(tctl_controller *controller, tctl_train *train);
void tctl_drop_signals(tctl_controller *controller, tctl_train *train);
void tctl_on_signal_set(tctl_controller *controller, tctl_signal_id signal, tctl_aspect aspect);
void tctl_set_lamps(tctl_controller *controller);

/* tend.c */
void tctl_tend(tctl_controller *controller, tctl_train *train);
/** Reverses a standing train. With `really` false, only what the controller believes turns round.
 */
void tctl_turn_round(tctl_controller *controller, tctl_train *train, bool really);
/** Whether every report of the train's last movement has had time to come in. */
bool tctl_has_settled(tctl_controller *controller, tctl_train *train, tctl_us extra_us);
/** The hard bound on where the train's leading end gets to, if it is told to stop now. */
tctl_um tctl_stopping_nose(const tctl_controller *controller, const tctl_train *train);
/** How far ahead the train should have track for its pickup, to run on unhindered. */
tctl_um tctl_wanted_reach(const tctl_controller *controller, const tctl_train *train);

/* hops.c */
void tctl_take_hops(tctl_controller *controller, tctl_train *train);
/** Acts on a train having come to a stand. Returns whether anything changed. */
bool tctl_on_stand(tctl_controller *controller, tctl_train *train);

/* driver.c */
void tctl_decide(tctl_controller *controller, tctl_train *train);
void tctl_set_step(tctl_controller *controller, tctl_train *train, uint8_t step);

/* hand.c */
void tctl_lead_by_hand(tctl_controller *controller, tctl_train *train);
void tctl_follow_unprotected(tctl_controller *controller, tctl_train *train);

/* journeys.c */
void tctl_begin_next_journey(tctl_controller *controller, tctl_train *train);
void tctl_announce_journey(tctl_controller *controller, tctl_train *train);
void tctl_end_journey(tctl_controller *controller, tctl_train *train, tctl_event_kind how,
                      tctl_status status);
/** Where the train will be bound after its present journey; edge TCTL_NONE if nowhere. */
tctl_place tctl_next_place(const tctl_controller *controller, const tctl_train *train);
bool tctl_has_more_stops(const tctl_train *train);
void tctl_destination_for(const tctl_controller *controller, const tctl_goal *goal, bool is_home,
                          tctl_destination *destination);

/* jobs.c */
void tctl_work_on_jobs(tctl_controller *controller);
void tctl_abandon_job(tctl_controller *controller);
/** Track has come free that the plans did not count on. */
void tctl_seek_better_plans(tctl_controller *controller);
/** Has the planner look for work in the next step. */
void tctl_call_planner(tctl_controller *controller);
/** Whether the train could ever get to `destination`: TCTL_OK, TCTL_NO_ROUTE or TCTL_DOES_NOT_FIT.
 */
tctl_status tctl_check_journey(tctl_controller *controller, tctl_train *train,
                               const tctl_destination *destination, int32_t *budget);

/* briefing.c */
/** Whether the train and another may each stand on a wrong leg that the other needs to get home. */
bool tctl_keeps_being_displaced(const tctl_controller *controller, const tctl_train *train);
void tctl_brief_planner(tctl_controller *controller);
void tctl_after_moving_aside(tctl_controller *controller, const tctl_train *served);

/* reports.c */
void tctl_on_sensor(tctl_controller *controller, const tctl_wire_event *event);
void tctl_act_on_findings(tctl_controller *controller, const tctl_findings *findings);
void tctl_review_health(tctl_controller *controller);

/* probe.c */
bool tctl_needs_probe(const tctl_train *train);
/** The train stands, and a report has failed to come. */
void tctl_note_silence(const tctl_controller *controller, tctl_train *train);
/** Counts the reports that should have come by now as missed. */
void tctl_blame_sensors(tctl_controller *controller, tctl_train *train);
/** A train that may have missed a report goes on by a plan, or else in a while by a probe. */
void tctl_await_plan(tctl_controller *controller, tctl_train *train);
void tctl_await_turn(tctl_controller *controller, tctl_train *train);
void tctl_probe_on(tctl_controller *controller, tctl_train *train);
void tctl_probe_wish(const tctl_controller *controller, const tctl_train *train, tctl_wish *wish,
                     tctl_um *dead_end_um);
/** Fills a set of sections with track on which the probe could go on. It varies by attempt. */
void tctl_probe_room(tctl_controller *controller, tctl_train *train, uint8_t *room);

/* recovery.c */
bool tctl_holds_track_at(const tctl_controller *controller, const tctl_train *train,
                         tctl_node_id node);
void tctl_on_evidence(tctl_controller *controller, tctl_train *train);
/** The train, if any, that is now taken to have made a whole pass that no course explains. */
tctl_train *tctl_claim_stray(tctl_controller *controller, const tctl_stray *stray,
                             const tctl_wire_event *opened);
/** The train's follower has been placed afresh. */
void tctl_found(tctl_controller *controller, tctl_train *train);
void tctl_lose(tctl_controller *controller, tctl_train *train);
void tctl_search_for(tctl_controller *controller, tctl_train *train);
tctl_health tctl_train_health(const tctl_train *train);

/* link.c */
void tctl_on_wire_event(tctl_controller *controller, const tctl_wire_event *event);
void tctl_watch_link(tctl_controller *controller);
void tctl_cut_power(tctl_controller *controller);

/* snapshot.c */
bool tctl_is_done(const tctl_controller *controller, const tctl_train *train);

/* watches.c */
void tctl_note_progress(tctl_controller *controller, tctl_train *train);
void tctl_check_watches(tctl_controller *controller, tctl_train *train);

#endif
