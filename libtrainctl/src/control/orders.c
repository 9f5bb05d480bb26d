/* Orders to trains. */
#include "control/state.h"

#include "trainctl/place.h"

/* The effort of checking an order. What is left unchecked fails when its turn comes. */
#define CHECKING_BUDGET 13000
/* A longer train takes more sections, so the same search is more effort. */
#define LENGTH_UM_PER_EFFORT 250

tctl_orders tctl_default_orders(void)
{
    return (tctl_orders){.via = {TCTL_NONE, 0}, .top_step = TCTL_TOP_STEP};
}

/* Ends the train's orders and its plan. A moving train keeps the track that it needs to stop. */
static void cancel(tctl_controller *controller, tctl_train *train, tctl_duty duty)
{
    tctl_abandon_job(controller);
    tctl_cal_end(controller, train, TCTL_CAL_CANCELLED);
    tctl_end_journey(controller, train, TCTL_EVENT_JOURNEY_CANCELLED, TCTL_OK);
    tctl_orders_held *orders = &train->orders;
    orders->duty = duty;
    orders->stop_count = orders->next_stop = orders->hand_step = orders->draws = 0;
    orders->repeat = orders->nose_first = orders->silent = orders->hand_reverses = false;
    orders->goes_home = false;
    orders->top_step = TCTL_TOP_STEP;
    orders->dwell_us = 0;
    train->journey.rests = false;
    train->prospects = (tctl_prospects){.blocker = TCTL_NONE};
    train->was_done = train->was_done && duty == TCTL_DUTY_NONE;
    tctl_plan_of(controller, train)->ready_us = 0;
    for (size_t i = 0; i < TCTL_MAX_WATCHES; i++) {
        train->watches[i].orders_changed = true;
    }
    if (train->doubts.located && train->is_protected) {
        tctl_restart(controller, train);
    }
    tctl_seek_better_plans(controller);
    train->coasts = duty == TCTL_DUTY_STOPS || duty == TCTL_DUTY_ROAM;
    tctl_wake(controller, train);
}

/* Whether there is enough track before the buffers on both sides of a place, either way round. */
static bool has_room(const tctl_controller *controller, const tctl_train *train, tctl_place place)
{
    const tctl_layout *layout = controller->layout;
    tctl_body body = train->follower.body;
    tctl_um room_um[2] = {0, 0};
    for (size_t side = 0; side < 2; side++) {
        tctl_place from = side == 0 ? place : tctl_place_reverse(layout, place);
        tctl_fan fan;
        tctl_fan_edge at;
        tctl_fan_begin(&fan, layout, from.edge, -from.offset_um, body.nose_um + body.tail_um);
        while (room_um[side] < fan.end_um && tctl_fan_next(&fan, NULL, &at)) {
            room_um[side] = tctl_max(room_um[side], at.start_um + layout->edges[at.edge].length_um);
        }
    }
    return (room_um[0] >= body.nose_um && room_um[1] >= body.tail_um) ||
           (room_um[1] >= body.nose_um && room_um[0] >= body.tail_um);
}

static bool is_valid(const tctl_layout *layout, const tctl_goal *goal)
{
    return tctl_is_on_layout(layout, goal->place) &&
           (goal->kind != TCTL_GOAL_BLOCK || goal->area < layout->block_count) &&
           (goal->kind != TCTL_GOAL_STATION || goal->area < layout->station_count);
}

static tctl_status refuse(tctl_controller *controller, const tctl_train *train,
                          const tctl_goal *goal, tctl_status status)
{
    uint32_t number = ++controller->journey_count;
    for (size_t i = 0; i < 2; i++) {
        tctl_event *event = tctl_raise(
            controller, i == 0 ? TCTL_EVENT_JOURNEY_ORDERED : TCTL_EVENT_JOURNEY_FAILED, train);
        event->journey = number;
        event->goal = *goal;
        event->status = i == 0 ? TCTL_OK : status;
    }
    return status;
}

static tctl_status give(tctl_controller *controller, tctl_train *train, const tctl_orders *orders,
                        bool nose_first, bool silent)
{
    if (tctl_is_calibrating(controller, train)) {
        return TCTL_BUSY;
    }
    bool has_via = orders->via.edge != TCTL_NONE;
    if (orders->stop_count == 0 || orders->stop_count > TCTL_MAX_STOPS || orders->dwell_us < 0 ||
        orders->top_step > TCTL_TOP_STEP || train->loco->speed[orders->top_step] == 0) {
        return TCTL_INVALID;
    }
    for (size_t i = 0; i < orders->stop_count; i++) {
        const tctl_goal *stop = &orders->stops[i];
        if (!is_valid(controller->layout, stop) ||
            (has_via && !tctl_is_on_layout(controller->layout, orders->via))) {
            return TCTL_UNKNOWN_PLACE;
        }
        if (stop->kind == TCTL_GOAL_PLACE && !has_room(controller, train, stop->place)) {
            return silent ? TCTL_DOES_NOT_FIT : refuse(controller, train, stop, TCTL_DOES_NOT_FIT);
        }
    }
    tctl_body body = train->follower.body;
    int32_t budget =
        CHECKING_BUDGET + (int32_t)((body.nose_um + body.tail_um) / LENGTH_UM_PER_EFFORT);
    for (size_t i = 0; i < orders->stop_count; i++) {
        tctl_destination destination;
        tctl_destination_for(controller, &orders->stops[i], nose_first, &destination);
        destination.via = i == 0 ? orders->via : destination.via;

        tctl_status status = tctl_check_journey(controller, train, &destination, &budget);
        if (status != TCTL_OK) {
            return silent ? status : refuse(controller, train, &orders->stops[i], status);
        }
    }

    cancel(controller, train, TCTL_DUTY_STOPS);
    tctl_orders_held *held = &train->orders;
    for (size_t i = 0; i < orders->stop_count; i++) {
        held->stops[i] = orders->stops[i];
    }
    held->stop_count = (uint8_t)orders->stop_count;
    held->repeat = orders->repeat;
    held->top_step = orders->top_step;
    held->dwell_us = orders->dwell_us;
    held->goes_home = nose_first;
    held->silent = silent;
    tctl_begin_next_journey(controller, train);
    train->journey.via = orders->via;
    return TCTL_OK;
}

static bool is_on_a_trip(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_goal *goal = &train->journey.goal;
    return train->journey.announced &&
           (goal->kind == TCTL_GOAL_STATION ||
            (goal->kind == TCTL_GOAL_BLOCK &&
             controller->layout->blocks[goal->area].station != TCTL_NONE));
}

static tctl_status send_to(tctl_controller *controller, tctl_train *train, tctl_place place,
                           bool is_home)
{
    tctl_goal goal = {.place = place, .named_node = TCTL_NONE};
    const tctl_node *node = tctl_edge_start(controller->layout, place.edge);
    if (node->kind != TCTL_NODE_BRANCH) {
        goal.named_node = controller->layout->edges[place.edge].from;
        goal.named_offset_um = (int32_t)place.offset_um;
    }
    if (is_home && is_on_a_trip(controller, train)) {
        tctl_orders_held *held = &train->orders;
        held->stops[0] = goal;
        held->stop_count = 1;
        held->next_stop = 0;
        held->repeat = false;
        held->goes_home = true;
        return TCTL_OK;
    }
    tctl_orders orders = tctl_default_orders();
    orders.stops = &goal;
    orders.stop_count = 1;
    return give(controller, train, &orders, is_home, !is_home);
}

tctl_status tctl_order(tctl_controller *controller, tctl_train_id id, const tctl_orders *orders)
{
    tctl_train *train = tctl_find_train(controller, id);
    return train == NULL ? TCTL_UNKNOWN_TRAIN : give(controller, train, orders, false, false);
}

tctl_status tctl_home(tctl_controller *controller, tctl_train_id id)
{
    tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    return train->home.edge == TCTL_NONE ? TCTL_BUSY
                                         : send_to(controller, train, train->home, true);
}

tctl_status tctl_short_move(tctl_controller *controller, tctl_train_id id, tctl_um distance_um)
{
    tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (!train->doubts.located || !tctl_is_standing(controller, train)) {
        return TCTL_BUSY;
    }
    /* Under the train, the way is the one that it came by. */
    const tctl_course *course = &train->follower.course;
    tctl_um to_um =
        tctl_tracker_position(&train->follower.tracker, controller->now_us) + distance_um;
    tctl_um on_course_um = tctl_clamp(to_um, course->start_um, course->end_um);
    tctl_place place = tctl_course_place(course, on_course_um);
    tctl_status status = tctl_place_move(controller->layout, &place, to_um - on_course_um,
                                         tctl_turnout_settings(controller));
    status = status == TCTL_OK ? send_to(controller, train, place, false) : status;
    if (status == TCTL_OK) {
        tctl_tracker_set_origin(&train->follower.tracker, controller->now_us);
    }
    return status;
}

static tctl_status begin_duty(tctl_controller *controller, tctl_train_id id, tctl_duty duty)
{
    tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (duty != TCTL_DUTY_NONE && tctl_is_calibrating(controller, train)) {
        return TCTL_BUSY;
    }
    cancel(controller, train, duty);
    train->doubts.searching = train->doubts.searching && duty != TCTL_DUTY_NONE;
    return TCTL_OK;
}

tctl_status tctl_roam(tctl_controller *controller, tctl_train_id id)
{
    return begin_duty(controller, id, TCTL_DUTY_ROAM);
}

tctl_status tctl_stop(tctl_controller *controller, tctl_train_id id)
{
    return begin_duty(controller, id, TCTL_DUTY_NONE);
}

static void take_in_hand(tctl_controller *controller, tctl_train *train)
{
    if (train->orders.duty != TCTL_DUTY_HAND || tctl_plan_of(controller, train)->hop_count > 1) {
        cancel(controller, train, TCTL_DUTY_HAND);
    }
    if (!controller->protection && train->is_protected) {
        train->is_protected = false;
        train->holds_version = ++controller->holds_version;
    }
    train->was_done = false;
    tctl_wake(controller, train);
}

tctl_status tctl_drive(tctl_controller *controller, tctl_train_id id, uint8_t step)
{
    tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL || step > TCTL_TOP_STEP) {
        return train == NULL ? TCTL_UNKNOWN_TRAIN : TCTL_INVALID;
    }
    if (tctl_is_calibrating(controller, train)) {
        return TCTL_BUSY;
    }
    take_in_hand(controller, train);
    train->orders.hand_step = step;
    return TCTL_OK;
}

tctl_status tctl_reverse(tctl_controller *controller, tctl_train_id id)
{
    tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (controller->protection && train->doubts.located &&
        !tctl_course_may_reverse(&train->follower.course)) {
        return TCTL_FORBIDDEN;
    }
    if (tctl_is_calibrating(controller, train)) {
        return TCTL_BUSY;
    }
    take_in_hand(controller, train);
    if (controller->protection) {
        train->orders.hand_reverses = !train->orders.hand_reverses;
    } else {
        tctl_turn_round(controller, train, true);
    }
    return TCTL_OK;
}

tctl_status tctl_set_function(tctl_controller *controller, tctl_train_id id, uint8_t function,
                              bool on)
{
    tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    tctl_status status = tctl_wire_set_function(controller->wire, id, function, on);
    train->lights = function == 0 ? on : train->lights;
    return status;
}

void tctl_quit(tctl_controller *controller)
{
    controller->quitting = true;
    TCTL_EACH_TRAIN (train, controller) {
        cancel(controller, train, TCTL_DUTY_NONE);
    }
}
