/* The controller's state, and the seams between the files that join the stages together. */
#ifndef TRAINCTL_CONTROL_STATE_H
#define TRAINCTL_CONTROL_STATE_H

#include "control/cal.h"
#include "control/train.h"
#include "locate/health.h"
#include "plan/solver.h"
#include "trainctl/events.h"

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
    uint8_t *blades_moving; /**< By turnout: 0, or a bit for the setting that is under way. */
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

/* silence.c */
bool tctl_needs_probe(const tctl_train *train);
/** The train stands, and a report has failed to come. */
void tctl_note_silence(const tctl_controller *controller, tctl_train *train);
/** Counts the reports that should have come by now as missed. */
void tctl_blame_sensors(tctl_controller *controller, tctl_train *train);
/** A train that may have missed a report goes on by a plan, or else in a while by a probe. */
void tctl_await_plan(tctl_controller *controller, tctl_train *train);
void tctl_await_turn(tctl_controller *controller, tctl_train *train);

/* probe.c */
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
