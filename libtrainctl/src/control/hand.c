/* Trains that are driven by hand. They follow the turnouts as they are set, outside any plan. */
#include "control/state.h"

/* Track is taken this much at a time, so that a train can draw up to what is held. */
#define STRIDE_UM TCTL_MM(50)

/* An unprotected train is looked at this often. */
#define FOLLOWING_US TCTL_MS(100)

/* Extends the working course along the turnouts as they lie, within the layout's rules. */
static bool lay_ahead(tctl_controller *controller, tctl_um front_um)
{
    tctl_course *course = &controller->course;
    while (tctl_course_falls_short(course, front_um)) {
        const tctl_node *node = tctl_course_last_node(course);
        tctl_edge_id edge =
            tctl_edge_next(controller->layout, course->cells[course->count - 1].edge,
                           tctl_turnout_settings(controller));
        if (node->kind == TCTL_NODE_BRANCH &&
            tctl_stuck_setting(&controller->health.conditions, node->turnout) != TCTL_EITHER_WAY) {
            edge = node->out[tctl_stuck_setting(&controller->health.conditions, node->turnout)];
        }
        if (tctl_rules_of(controller->layout, edge).no_entry ||
            !tctl_course_append(course, (tctl_cell){.edge = edge})) {
            return false;
        }
    }
    return true;
}

/* Track where no train may wait is taken only together with some beyond it. */
static bool lay_to_a_stop(tctl_controller *controller, tctl_um *front_um)
{
    while (lay_ahead(controller, *front_um)) {
        tctl_edge_id edge = tctl_course_place(&controller->course, *front_um).edge;
        if (!tctl_rules_of(controller->layout, edge).no_stop ||
            *front_um > controller->course.end_um) {
            return true;
        }
        *front_um += STRIDE_UM;
    }
    return false;
}

static bool take_a_stride(tctl_controller *controller, tctl_train *train)
{
    tctl_follower *follower = &train->follower;
    tctl_um front_um = train->front_um + STRIDE_UM;
    tctl_course_copy(&controller->course, &follower->course);
    bool at_buffer = tctl_course_last_node(&follower->course)->kind == TCTL_NODE_EXIT &&
                     train->front_um >= follower->course.end_um;
    if (at_buffer || !lay_to_a_stop(controller, &front_um)) {
        train->waits_for = at_buffer ? TCTL_WAIT_BUFFER : TCTL_WAIT_CLOSED_TRACK;
        return false;
    }
    bool acquired = false;
    for (uint8_t slot = 0;
         !acquired && slot < (controller->layout->group_count > 0 ? TCTL_GROUP_SLOTS : 1); slot++) {
        tctl_course_take_slot(&controller->course, follower->course.count, slot);
        acquired = tctl_acquire(controller, train, &controller->course,
                                tctl_follower_rear(follower), front_um);
    }
    if (!acquired) {
        bool for_train = train->blocker != TCTL_CLOSED && train->blocker != TCTL_NONE;
        train->waits_for = for_train ? TCTL_WAIT_TRAIN : TCTL_WAIT_CLOSED_TRACK;
        train->blocker = for_train ? train->blocker : TCTL_NONE;
        train->wants_news = true;
        return false;
    }
    tctl_course_copy(&follower->course, &controller->course);
    train->front_um = front_um;
    tctl_update_holds(controller, train);
    return true;
}

static void reverse_when_standing(tctl_controller *controller, tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    if (!tctl_has_settled(controller, train, 0)) {
        return;
    }
    tctl_um nose_um =
        tctl_tracker_front(&follower->tracker, controller->now_us) + tctl_follower_ahead(follower);
    if (tctl_course_straddles(&follower->course, TCTL_TRAILING_AGAINST,
                              tctl_follower_rear(follower), nose_um)) {
        train->waits_for = TCTL_WAIT_TURNOUT;
        return;
    }
    train->orders.hand_reverses = false;
    tctl_turn_round(controller, train, true);
    tctl_restart(controller, train);
}

void tctl_lead_by_hand(tctl_controller *controller, tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    if (train->orders.hand_reverses) {
        reverse_when_standing(controller, train);
    }
    if (train->doubts.overdue && train->doubts.silent_stops < 2 && train->orders.hand_step > 0 &&
        tctl_is_standing(controller, train)) {
        train->doubts.silent_stops = 2;
        tctl_restart(controller, train);
    }
    uint32_t version = train->holds_version;
    bool runs = train->orders.hand_step > 0 && !train->orders.hand_reverses &&
                !train->doubts.overdue && !tctl_needs_probe(train);
    tctl_um wanted_um =
        runs ? tctl_wanted_reach(controller, train) + tctl_follower_ahead(follower) : -TCTL_FAR;
    while (train->front_um < wanted_um && follower->guard_um >= train->front_um &&
           take_a_stride(controller, train)) {
    }
    if (follower->guard_um < train->front_um) {
        train->waits_for = TCTL_WAIT_TRAIN;
    }
    if (version != train->holds_version ||
        tctl_plan_of(controller, train)->hops[0].stand.floor_um != follower->floor_um) {
        tctl_stay(controller, train);
    }
}

void tctl_follow_unprotected(tctl_controller *controller, tctl_train *train)
{
    tctl_follower *follower = &train->follower;
    tctl_us now_us = controller->now_us;
    const uint8_t *settings = tctl_turnout_settings(controller);
    bool unchecked = !controller->protection && train->orders.duty == TCTL_DUTY_HAND;
    bool stands = tctl_is_standing(controller, train);
    tctl_set_step(controller, train,
                  unchecked && !controller->quitting ? train->orders.hand_step : 0);
    train->decide_us = TCTL_NEVER;
    train->critical = false;
    train->motion =
        tctl_is_standing(controller, train) ? TCTL_THROTTLE_BLOCKED : TCTL_THROTTLE_RUNNING;

    /* Its course runs only just ahead of it, since any turnout may still be thrown. */
    tctl_um nose_um = tctl_tracker_front(&follower->tracker, now_us + 2 * FOLLOWING_US) +
                      tctl_follower_ahead(follower);
    tctl_um settled_um = tctl_tracker_position(&follower->tracker, now_us);
    tctl_course_drop_after(&follower->course, tctl_max(settled_um, follower->floor_um) + 1);
    if (!tctl_course_follow(&follower->course, nose_um, settings)) {
        tctl_lose(controller, train);
        return;
    }
    bool at_buffer = tctl_course_last_node(&follower->course)->kind == TCTL_NODE_EXIT;
    tctl_tracker_dead_end(&follower->tracker,
                          at_buffer ? follower->course.end_um -
                                          tctl_body_ahead(follower->body, follower->backwards)
                                    : TCTL_FAR);
    if (nose_um != train->front_um || train->holds_stale) {
        train->front_um = follower->guard_um = nose_um;
        tctl_stay(controller, train);
    }
    if (!unchecked && stands &&
        tctl_acquire(controller, train, &follower->course, tctl_follower_rear(follower), nose_um)) {
        train->is_protected = true;
        train->holds_version = ++controller->holds_version;
        tctl_restart(controller, train);
        tctl_wake(controller, train);
    } else if (!unchecked || train->motion == TCTL_THROTTLE_RUNNING) {
        train->look_us = now_us + (stands ? TCTL_SECOND : FOLLOWING_US);
    }
}
