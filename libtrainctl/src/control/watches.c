/* Telling the caller how far a train has got. */
#include "control/state.h"

/* A train that stops this close to a place has reached it. */
#define REACHED_UM TCTL_MM(20)

static void fire(tctl_controller *controller, const tctl_train *train, tctl_watch *watch,
                 tctl_wake_reason reason)
{
    tctl_event *event = tctl_raise(controller, TCTL_EVENT_WAKE, train);
    event->wake = reason;
    event->token = watch->token;
    event->goal = (tctl_goal){.place = watch->place, .named_node = TCTL_NONE};
    watch->waiting = false;
}

static void look_again_at(tctl_controller *controller, tctl_train *train, tctl_um distance_um,
                          tctl_speed speed)
{
    if (speed > 0 && distance_um < TCTL_MM(1000)) {
        train->look_us = tctl_min(train->look_us, controller->now_us + TCTL_MS(5) +
                                                      distance_um * TCTL_SECOND / speed);
    }
}

void tctl_note_progress(tctl_controller *controller, tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    tctl_um from_um = train->announced_um;
    tctl_um to_um =
        tctl_max(tctl_tracker_position(&follower->tracker, controller->now_us), from_um);
    train->announced_um = to_um;
    TCTL_EACH_CELL (at, &follower->course) {
        if (at.end_um > from_um && at.end_um <= to_um) {
            tctl_raise(controller, TCTL_EVENT_NODE_PASSED, train)->node =
                controller->layout->edges[at.edge].to;
        }
    }
    for (size_t i = 0; i < TCTL_MAX_WATCHES; i++) {
        tctl_watch *watch = &train->watches[i];
        if (!watch->waiting) {
            continue;
        }
        tctl_um near_um = tctl_is_standing(controller, train) ? REACHED_UM : 0;
        tctl_um at_um = tctl_course_find(&follower->course, watch->place, from_um - near_um);
        /* The estimate of a train that has missed its reports proves nothing. */
        if (at_um <= to_um + near_um && tctl_train_health(train) == TCTL_HEALTHY) {
            fire(controller, train, watch, TCTL_WAKE_REACHED);
        } else if (at_um > to_um) {
            look_again_at(controller, train, at_um - to_um,
                          tctl_tracker_speed(&follower->tracker, controller->now_us));
        }
    }
}

static bool is_on_the_way(const tctl_controller *controller, const tctl_train *train,
                          tctl_place place)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    for (size_t i = 1; i < plan->hop_count; i++) {
        const tctl_hop *hop = &plan->hops[i];
        tctl_course course = tctl_hop_course(controller->layout, plan->cells, hop);
        tctl_um from_um = hop->reverses ? -hop[-1].stand.aim_um : hop[-1].stand.aim_um;
        if (tctl_course_find(&course, place, from_um) <= hop->stand.aim_um + REACHED_UM) {
            return true;
        }
    }
    return false;
}

void tctl_check_watches(tctl_controller *controller, tctl_train *train)
{
    bool done = tctl_is_done(controller, train);
    bool has_finished = done && !train->was_done;
    train->was_done = done;
    for (size_t i = 0; i < TCTL_MAX_WATCHES; i++) {
        tctl_watch *watch = &train->watches[i];
        if (watch->waiting && has_finished) {
            tctl_note_progress(controller, train);
        }
        if (!watch->waiting) {
            continue;
        }
        bool replanned = watch->orders_changed && !tctl_is_planning(controller) &&
                         !tctl_has_more_stops(train) &&
                         tctl_goal_hop(tctl_plan_of(controller, train)) != 0;
        watch->orders_changed = watch->orders_changed && !replanned;
        if (has_finished || (replanned && !is_on_the_way(controller, train, watch->place))) {
            fire(controller, train, watch, TCTL_WAKE_UNREACHABLE);
        } else if (controller->now_us >= watch->by_us) {
            fire(controller, train, watch, TCTL_WAKE_OVERDUE);
        } else {
            train->look_us = tctl_min(train->look_us, watch->by_us);
        }
    }
}

tctl_status tctl_wake_at(tctl_controller *controller, tctl_train_id id, tctl_place place,
                         tctl_us by_us, uint32_t token)
{
    tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (!tctl_is_on_layout(controller->layout, place)) {
        return TCTL_UNKNOWN_PLACE;
    }
    for (size_t i = 0; i < TCTL_MAX_WATCHES; i++) {
        if (!train->watches[i].waiting) {
            train->watches[i] = (tctl_watch){true, false, token, place, by_us};
            train->look_us = controller->trains_due_us = controller->now_us;
            return TCTL_OK;
        }
    }
    return TCTL_NO_MEMORY;
}
