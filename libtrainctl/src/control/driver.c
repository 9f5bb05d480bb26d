/* Turning what a train holds and its next stop into a wish for the throttle. */
#include "control/rules.h"
#include "control/state.h"

/* Any more, and a train would not count as having arrived. */
#define ORIGIN_ERROR_UM TCTL_MM(13)

/* A train that is driven by hand stops this far short of a buffer. */
#define BUFFER_GAP_UM TCTL_MM(5)

/* A speed limit that is lifted by progress alone is looked at this often. */
#define RECONSIDER_US TCTL_MS(400)

void tctl_set_step(tctl_controller *controller, tctl_train *train, uint8_t step)
{
    train->throttle.step = step;
    tctl_wire_set_step(controller->wire, train->id, step);
}

static void add_speed_limit(tctl_wish *wish, tctl_um from_um, tctl_speed speed)
{
    for (size_t i = 0; i < wish->speed_limit_count; i++) {
        if (wish->speed_limits[i].from_um <= from_um && wish->speed_limits[i].speed <= speed) {
            return;
        }
        if (wish->speed_limits[i].from_um >= from_um && wish->speed_limits[i].speed >= speed) {
            wish->speed_limits[i] = (tctl_speed_limit){from_um, speed};
            return;
        }
    }
    if (wish->speed_limit_count < TCTL_WISH_SPEED_LIMITS) {
        wish->speed_limits[wish->speed_limit_count++] = (tctl_speed_limit){from_um, speed};
    } else {
        wish->limit_um = tctl_min(wish->limit_um, from_um);
    }
}

/* A train creeps from where a watched wrong leg's sensor would close until its report is overdue.
 */
static void creep_past(const tctl_controller *controller, tctl_train *train, tctl_mark mark,
                       tctl_wish *wish)
{
    if (tctl_tracker_rear(&train->follower.tracker, tctl_wire_seen_until_us(controller->wire)) <=
        mark.opens_um) {
        add_speed_limit(wish, mark.closes_um, TCTL_BUFFER_SPEED);
        train->creeps = true;
    }
}

/* A wrong leg may end in a buffer before any report can show that the train is on it. */
static void mind_wrong_legs(const tctl_controller *controller, tctl_train *train, tctl_cursor at,
                            tctl_wish *wish)
{
    const tctl_follower *follower = &train->follower;
    const tctl_layout *layout = controller->layout;
    tctl_fan fan;
    tctl_fan_edge leg;
    if (!tctl_rule_is_on(TCTL_RULE_WRONG_LEG) ||
        !tctl_wrong_leg(&fan, layout, at,
                        (tctl_extent){0, follower->guard_um, tctl_follower_proven(follower)})) {
        return;
    }
    if (at.start_um < train->trusted_um) {
        add_speed_limit(wish, at.start_um, TCTL_BUFFER_SPEED);
    }
    if ((at.flags & TCTL_WATCHED) != 0) {
        fan.unusable = controller->health.conditions.unusable;
        fan.watch_um = tctl_watch_um(layout, follower->body, follower->backwards);
    }
    while (tctl_fan_next(&fan, controller->health.conditions.proven, &leg)) {
        tctl_um end_um = leg.start_um + layout->edges[leg.edge].length_um;
        if (leg.end_um < follower->guard_um && leg.end_um == end_um + fan.watch_um) {
            creep_past(controller, train,
                       tctl_mark_of(layout, follower->body, follower->backwards, end_um, 0), wish);
        }
        if (tctl_edge_end(layout, leg.edge)->kind == TCTL_NODE_EXIT && end_um <= leg.end_um) {
            add_speed_limit(wish, end_um - tctl_follower_ahead(follower), TCTL_BUFFER_SPEED);
        }
    }
}

static void add_marks(const tctl_controller *controller, const tctl_follower *follower,
                      tctl_cursor at, tctl_wish *wish)
{
    const tctl_layout *layout = controller->layout;
    const tctl_node *node = tctl_edge_end(layout, at.edge);
    if (node->kind != TCTL_NODE_SENSOR ||
        !tctl_sensor_works(&controller->health.conditions, node->sensor)) {
        return;
    }
    for (size_t i = 0; i < tctl_marks_per_sensor(layout); i++) {
        tctl_mark mark = tctl_mark_of(layout, follower->body, follower->backwards, at.end_um, i);
        if (mark.closes_um > wish->target_um + layout->sensor_reach_um ||
            mark.opens_um <= follower->started_um) {
            continue;
        }
        /* Only the last few before the target matter. */
        for (size_t k = 2; wish->mark_count == TCTL_WISH_MARKS && k < TCTL_WISH_MARKS; k++) {
            wish->marks_um[k - 2] = wish->marks_um[k];
        }
        wish->mark_count = (uint8_t)tctl_min(wish->mark_count, TCTL_WISH_MARKS - 2);
        wish->marks_um[wish->mark_count++] = mark.closes_um;
        wish->marks_um[wish->mark_count++] = mark.opens_um;
    }
}

static void describe_ground(const tctl_controller *controller, tctl_follower *follower)
{
    tctl_ground ground[TCTL_GROUND_PIECES];
    size_t count = 0;
    TCTL_EACH_CELL (at, &follower->course) {
        if (count < TCTL_GROUND_PIECES && at.end_um > tctl_max(at.start_um, follower->floor_um)) {
            ground[count++] =
                (tctl_ground){at.start_um, at.end_um, &controller->pieces[at.edge / 2]};
        }
    }
    tctl_tracker_ground(&follower->tracker, ground, count);
}

static void read_the_course(const tctl_controller *controller, tctl_train *train, tctl_wish *wish)
{
    const tctl_follower *follower = &train->follower;
    const tctl_layout *layout = controller->layout;
    tctl_um ahead_um = tctl_follower_ahead(follower);
    /* Speed limits are lifted by the estimate: they are for comfort, and nothing collides over
     * them. */
    tctl_um tail_um = layout->rules == NULL
                          ? 0
                          : tctl_tracker_position(&follower->tracker, controller->now_us) -
                                tctl_body_behind(follower->body, follower->backwards);
    TCTL_EACH_CELL (at, &follower->course) {
        mind_wrong_legs(controller, train, at, wish);
        if (wish->stop == TCTL_STOP_EXACT && !tctl_needs_probe(train)) {
            add_marks(controller, follower, at, wish);
        }
        tctl_speed limit = tctl_rules_of(layout, at.edge).speed_limit;
        if (limit > 0 && at.end_um > tail_um) {
            add_speed_limit(wish, at.start_um - ahead_um, limit);
            train->creeps = true;
        }
    }
}

static void aim_for_hop(const tctl_train *train, const tctl_hop *hop, tctl_wish *wish)
{
    wish->top_step = train->orders.duty == TCTL_DUTY_HAND ? TCTL_TOP_STEP : train->orders.top_step;
    wish->top_step = train->doubts.halts ? 0 : wish->top_step;
    wish->target_um = hop->stand.aim_um;
    if (hop->kind == TCTL_HOP_TOUCH) {
        wish->stop = TCTL_STOP_TOUCH;
        wish->touched = train->follower.floor_um >= hop->stand.floor_um;
    } else if (hop->kind == TCTL_HOP_TURN) {
        wish->top_step = 0;
    } else {
        wish->stop = TCTL_STOP_EXACT;
        /* A short move is as long as was asked, wherever it turns out to have begun. */
        if (train->orders.silent && hop->is_goal) {
            tctl_um error_um = tctl_tracker_origin_error(&train->follower.tracker);
            wish->target_um += tctl_clamp(error_um, -ORIGIN_ERROR_UM, ORIGIN_ERROR_UM);
        }
    }
}

static tctl_wish wish_for(const tctl_controller *controller, tctl_train *train)
{
    tctl_follower *follower = &train->follower;
    const tctl_plan *plan = tctl_plan_of(controller, train);
    tctl_um ahead_um = tctl_follower_ahead(follower);
    tctl_wish wish = tctl_default_wish();
    wish.worst_delay_us = tctl_wire_worst_delay_us(controller->wire);
    wish.best_delay_us = tctl_wire_best_delay_us(controller->wire);
    wish.report_delay_us = tctl_wire_report_delay_us(controller->wire);
    wish.limit_um = tctl_min(follower->guard_um, train->unset_um) - ahead_um;
    tctl_um dead_end_um = TCTL_FAR;
    if (tctl_course_last_node(&follower->course)->kind == TCTL_NODE_EXIT) {
        wish.buffer_um = follower->course.end_um - ahead_um;
        dead_end_um =
            wish.buffer_um + 2 * (ahead_um - tctl_body_ahead(follower->body, follower->backwards));
    }
    if (plan->granted > 0) {
        aim_for_hop(train, &plan->hops[plan->granted], &wish);
    } else if (tctl_needs_probe(train)) {
        tctl_probe_wish(controller, train, &wish, &dead_end_um);
    } else if (train->orders.duty == TCTL_DUTY_HAND && !train->orders.hand_reverses) {
        wish.top_step = train->orders.hand_step;
        wish.limit_um = tctl_min(wish.limit_um, wish.buffer_um - BUFFER_GAP_UM);
    } else {
        wish.top_step = train->coasts ? train->throttle.step : 0;
    }
    tctl_tracker_dead_end(&follower->tracker, dead_end_um);
    wish.top_step = controller->quitting || controller->unlocated_count > 0 ? 0 : wish.top_step;
    read_the_course(controller, train, &wish);
    describe_ground(controller, follower);
    return wish;
}

void tctl_decide(tctl_controller *controller, tctl_train *train)
{
    train->wish_stale = false;
    train->critical = train->creeps = false;
    train->decide_us = TCTL_NEVER;
    train->motion =
        tctl_is_standing(controller, train) ? TCTL_THROTTLE_BLOCKED : TCTL_THROTTLE_RUNNING;
    if (!tctl_can_run(controller)) {
        tctl_set_step(controller, train, 0);
        return;
    }
    tctl_wish wish = wish_for(controller, train);
    train->limit_um = wish.limit_um < wish.buffer_um ? wish.limit_um : wish.buffer_um;
    if (!tctl_rule_is_on(TCTL_RULE_AUTHORITY)) {
        wish.limit_um = TCTL_FAR;
    }
    tctl_choice choice =
        tctl_throttle_choose(&train->follower.tracker, &train->throttle, &wish, controller->now_us);
    tctl_set_step(controller, train, choice.step);
    train->motion = choice.state;
    train->critical = choice.critical;
    train->decide_us = choice.next_us;
    if (train->doubts.give_up_us > controller->now_us) {
        train->decide_us = tctl_min(train->decide_us, train->doubts.give_up_us);
    }
    if (train->creeps && choice.state == TCTL_THROTTLE_RUNNING) {
        train->decide_us = tctl_min(train->decide_us, controller->now_us + RECONSIDER_US);
        train->critical = train->critical && train->decide_us == choice.next_us;
    }
    if (choice.state == TCTL_THROTTLE_RUNNING) {
        train->blocked_since_us = TCTL_NEVER;
    }
}
