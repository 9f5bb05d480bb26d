/* Answering questions about what the controller believes. */
#include "control/state.h"

size_t tctl_train_count(const tctl_controller *controller)
{
    return controller->train_count;
}

tctl_train_id tctl_train_at(const tctl_controller *controller, size_t index)
{
    return index < controller->train_count ? controller->trains[index].id : TCTL_NONE;
}

bool tctl_is_done(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_orders_held *orders = &train->orders;
    if (train->journey.open || tctl_has_more_stops(train) ||
        tctl_is_calibrating(controller, train) || train->doubts.searching ||
        orders->hand_reverses || tctl_plan_of(controller, train)->committed_hop_count > 1 ||
        train->throttle.step != 0) {
        return false;
    }
    bool gets_no_further = train->waits_for == TCTL_WAIT_BUFFER;
    return (orders->hand_step == 0 || gets_no_further) && tctl_is_standing(controller, train);
}

bool tctl_train_is_done(const tctl_controller *controller, tctl_train_id id)
{
    const tctl_train *train = tctl_find_train(controller, id);
    return train == NULL || (train->was_done && tctl_is_done(controller, train));
}

static tctl_activity activity_of(const tctl_controller *controller, const tctl_train *train,
                                 tctl_us now_us)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    if (!train->doubts.located) {
        return train->doubts.searching ? TCTL_LOCATING : TCTL_LOST;
    }
    if (tctl_is_calibrating(controller, train)) {
        return TCTL_CALIBRATING;
    }
    if (tctl_needs_probe(train)) {
        return plan->granted > 0 ? TCTL_LOCATING : TCTL_LOST;
    }
    bool stands = tctl_is_standing(controller, train);
    if (train->journey.open) {
        return stands ? TCTL_WAITING : TCTL_RUNNING;
    }
    if (tctl_has_more_stops(train) && now_us < plan->ready_us) {
        return TCTL_DWELLING;
    }
    if (plan->committed_hop_count > 1) {
        return TCTL_MOVING_ASIDE;
    }
    return train->orders.duty == TCTL_DUTY_HAND ? TCTL_BY_HAND : TCTL_IDLE;
}

static void describe_waiting(const tctl_controller *controller, const tctl_train *train,
                             tctl_train_view *view)
{
    view->waits_for = train->waits_for;
    view->blocker = train->waits_for == TCTL_WAIT_TRAIN ? train->blocker : TCTL_NONE;
    if (view->done && train->orders.hand_step == 0) {
        view->waits_for = TCTL_WAIT_NOTHING;
    } else if (controller->link_down || !controller->ready) {
        view->waits_for = TCTL_WAIT_LINK;
    } else if (!tctl_has_power(controller)) {
        view->waits_for = TCTL_WAIT_POWER;
    } else if (train->journey.open && tctl_plan_of(controller, train)->committed_hop_count == 1) {
        view->waits_for = train->prospects.obstacle;
        view->blocker = train->prospects.blocker;
    }
    TCTL_EACH_TRAIN (other, controller) {
        if (!other->doubts.located && other != train && !view->done) {
            view->waits_for = TCTL_WAIT_TRAIN;
            view->blocker = other->id;
        }
    }
}

static void describe_next_sensor(const tctl_follower *follower, tctl_train_view *view)
{
    const tctl_layout *layout = follower->course.layout;
    TCTL_EACH_CELL (at, &follower->course) {
        for (size_t i = 0; tctl_edge_end(layout, at.edge)->kind == TCTL_NODE_SENSOR &&
                           i < tctl_marks_per_sensor(layout);
             i++) {
            tctl_um closes_um =
                tctl_mark_of(layout, follower->body, follower->backwards, at.end_um, i).closes_um;
            if (closes_um > follower->seen_um && view->next_sensor == TCTL_NONE) {
                view->next_sensor = layout->edges[at.edge].to;
                view->next_sensor_us = tctl_tracker_time_at(&follower->tracker, closes_um);
            }
        }
    }
}

/* The first sensor beyond the course, with the turnouts as they are set. */
static tctl_node_id sensor_beyond(const tctl_controller *controller, const tctl_course *course)
{
    const tctl_layout *layout = controller->layout;
    tctl_edge_id edge = course->cells[course->count - 1].edge;
    for (size_t tried = 0; tried < TCTL_COURSE_CELLS; tried++) {
        edge = tctl_edge_next(layout, edge, tctl_turnout_settings(controller));
        if (edge == TCTL_NONE || tctl_edge_end(layout, edge)->kind == TCTL_NODE_SENSOR) {
            return edge == TCTL_NONE ? TCTL_NONE : layout->edges[edge].to;
        }
    }
    return TCTL_NONE;
}

tctl_status tctl_view_train(const tctl_controller *controller, tctl_train_id id, tctl_us now_us,
                            tctl_train_view *view)
{
    const tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    const tctl_follower *follower = &train->follower;
    const tctl_tracker *tracker = &follower->tracker;
    *view = (tctl_train_view){
        .id = id,
        .loco = train->loco,
        .activity = activity_of(controller, train, now_us),
        .health = tctl_train_health(train),
        .located = train->doubts.located,
        .is_protected = train->is_protected,
        .done = tctl_is_done(controller, train),
        .backwards = follower->backwards,
        .lights = train->lights,
        .calibrated = train->loco == &train->measured,
        .cal_percent =
            tctl_is_calibrating(controller, train) ? tctl_drill_percent(controller->cal.drill) : 0,
        .step = train->throttle.step,
        .speed = tctl_tracker_speed(tracker, now_us),
        .place = tctl_course_place(&follower->course, tctl_tracker_position(tracker, now_us)),
        .rearmost = tctl_course_place(&follower->course, follower->floor_um),
        .foremost = tctl_course_place(&follower->course, tctl_tracker_front(tracker, now_us)),
        .ahead_um = tctl_body_ahead(follower->body, follower->backwards),
        .behind_um = tctl_body_behind(follower->body, follower->backwards),
        .last_sensor = follower->last_sensor,
        .next_sensor = TCTL_NONE,
        .next_sensor_us = TCTL_NEVER,
        .last_error_us = follower->last_error_us,
        .last_error_um = follower->last_error_um,
        .has_goal = train->journey.open && !train->journey.unchecked,
        .goal = train->journey.goal,
    };
    describe_waiting(controller, train, view);
    if (view->located) {
        describe_next_sensor(follower, view);
        view->next_sensor = view->next_sensor == TCTL_NONE
                                ? sensor_beyond(controller, &follower->course)
                                : view->next_sensor;
    }
    return TCTL_OK;
}

uint32_t tctl_holds_version(const tctl_controller *controller, tctl_train_id id)
{
    const tctl_train *train = id == TCTL_NONE ? NULL : tctl_find_train(controller, id);
    return train == NULL ? controller->holds_version : train->holds_version;
}

bool tctl_train_is_protected(const tctl_controller *controller, tctl_train_id id)
{
    const tctl_train *train = tctl_find_train(controller, id);
    return train != NULL && train->is_protected;
}

tctl_train_id tctl_turnout_holder(const tctl_controller *controller, tctl_turnout_id turnout)
{
    tctl_train_id holder = turnout < controller->layout->turnout_count
                               ? tctl_interlock_holder(controller->interlock, turnout)
                               : TCTL_NONE;
    return holder == TCTL_CLOSED ? TCTL_NONE : holder;
}

tctl_health tctl_sensor_health(const tctl_controller *controller, tctl_sensor_id sensor)
{
    return sensor < controller->layout->sensor_count
               ? (tctl_health)controller->health.conditions.sensor_health[sensor]
               : TCTL_HEALTHY;
}

tctl_health tctl_turnout_health(const tctl_controller *controller, tctl_turnout_id turnout)
{
    return turnout < controller->layout->turnout_count
               ? (tctl_health)controller->health.conditions.turnout_health[turnout]
               : TCTL_HEALTHY;
}

tctl_health tctl_link_health(const tctl_controller *controller)
{
    return controller->link_down ? TCTL_HEALTH_DEAD : TCTL_HEALTHY;
}

bool tctl_has_power(const tctl_controller *controller)
{
    return controller->power_wanted && !controller->power_cut;
}

bool tctl_has_protection(const tctl_controller *controller)
{
    return controller->protection;
}

bool tctl_is_ready(const tctl_controller *controller)
{
    return controller->ready;
}

bool tctl_has_quit(const tctl_controller *controller)
{
    TCTL_EACH_TRAIN (train, controller) {
        if (train->throttle.step != 0) {
            return false;
        }
    }
    return controller->quitting && tctl_wire_is_flushed(controller->wire);
}
