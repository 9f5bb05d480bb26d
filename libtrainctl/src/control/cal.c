/* Calibrating a loco on the track. Nothing is assumed about how it runs, so its train holds the
 * whole circuit until it stands again, and the drill alone reads the circuit's sensors. */
#include "control/state.h"

/* Longer than any decoder takes to stop. */
#define LONGEST_STOP_US (10 * TCTL_SECOND)
#define LOOK_US TCTL_MS(250)
#define FIT_SLACK_UM TCTL_MM(40)
#define LEAST_LAP_SENSORS 3
/* From this step up, a pass can be over before it is confirmed. */
#define FLEETING_STEP 10
#define PERCENT_STRIDE 10

static bool suits_the_drill(const tctl_controller *controller, tctl_edge_id edge)
{
    const tctl_layout *layout = controller->layout;
    const uint8_t *settings = tctl_turnout_settings(controller);
    tctl_turnout_setting facing = tctl_facing_turnout(layout, edge);
    tctl_turnout_setting trailing = tctl_trailing_turnout(layout, edge);
    if (facing.turnout != TCTL_NONE &&
        (settings[facing.turnout] != facing.setting ||
         tctl_stuck_setting(&controller->health.conditions, facing.turnout) == !facing.setting)) {
        return false;
    }
    bool derails = trailing.turnout != TCTL_NONE &&
                   layout->turnouts[trailing.turnout].no_trailing &&
                   settings[trailing.turnout] != trailing.setting;
    return !derails && !tctl_rules_of(layout, edge).no_entry &&
           tctl_rules_of(layout, edge).speed_limit == 0;
}

/* Extends the working course from the train's pickup until it meets itself. Returns where the lap
 * starts, or TCTL_FAR. */
static tctl_um lay_lap(tctl_controller *controller, tctl_um pickup_um)
{
    tctl_course *course = &controller->course;
    for (;;) {
        tctl_edge_id next =
            tctl_edge_next(controller->layout, course->cells[course->count - 1].edge,
                           tctl_turnout_settings(controller));
        if (next == TCTL_NONE) {
            return TCTL_FAR;
        }
        TCTL_EACH_CELL (at, course) {
            if (at.edge == next && at.start_um > pickup_um) {
                return at.start_um;
            }
        }
        if (!tctl_course_append(course, (tctl_cell){.edge = next})) {
            return TCTL_FAR;
        }
    }
}

static tctl_status lay_circuit(tctl_controller *controller, const tctl_train *train)
{
    const tctl_layout *layout = controller->layout;
    const tctl_follower *follower = &train->follower;
    tctl_course *course = &controller->course;
    tctl_cal *cal = &controller->cal;
    tctl_circuit *circuit = &cal->drill->circuit;
    cal->origin_um = tctl_tracker_position(&follower->tracker, controller->now_us);
    tctl_course_copy(course, &follower->course);
    tctl_um lap_from_um = lay_lap(controller, cal->origin_um + layout->sensor_reach_um);
    if (lap_from_um == TCTL_FAR) {
        return TCTL_NO_ROUTE;
    }
    *circuit =
        (tctl_circuit){.lap_um = course->end_um - lap_from_um, .reach_um = layout->sensor_reach_um};
    TCTL_EACH_CELL (at, course) {
        if (at.start_um > cal->origin_um && !suits_the_drill(controller, at.edge)) {
            return TCTL_FORBIDDEN;
        }
        const tctl_node *node = tctl_edge_end(layout, at.edge);
        if (node->kind != TCTL_NODE_SENSOR || at.end_um - circuit->reach_um <= cal->origin_um) {
            continue;
        }
        if (circuit->count == TCTL_CIRCUIT_SENSORS) {
            return TCTL_NO_MEMORY;
        }
        circuit->lap_start = (uint8_t)(circuit->lap_start + (at.start_um < lap_from_um));
        circuit->sensors[circuit->count] = node->sensor;
        circuit->positions_um[circuit->count++] = (int32_t)(at.end_um - cal->origin_um);
    }
    if (circuit->lap_um < 2 * (follower->body.nose_um + follower->body.tail_um)) {
        return TCTL_DOES_NOT_FIT;
    }
    return circuit->count - circuit->lap_start < LEAST_LAP_SENSORS ? TCTL_NO_ROUTE : TCTL_OK;
}

/* There is no telling when the loco could stop short of a wrong leg, so a turnout that may have
 * ignored its command is told again. */
static void repeat_throws(tctl_controller *controller, const tctl_train *train, tctl_um from_um)
{
    TCTL_EACH_CELL (at, &train->follower.course) {
        tctl_turnout_setting facing = tctl_facing_turnout(controller->layout, at.edge);
        if (facing.turnout == TCTL_NONE || tctl_is_proven(controller, facing)) {
            continue;
        }
        /* Not one that the train stands on, at either end of the lap. */
        tctl_um clear_um = at.start_um + controller->layout->turnouts[facing.turnout].fouling_um;
        if (at.start_um > from_um && clear_um < tctl_follower_rear(&train->follower) +
                                                    controller->cal.drill->circuit.lap_um) {
            tctl_send_throw(controller, facing);
        }
    }
}

static void tell(tctl_controller *controller, const tctl_train *train, tctl_cal_news news)
{
    tctl_event *event = tctl_raise(controller, TCTL_EVENT_CAL, train);
    event->cal = news;
    event->percent = controller->cal.told_percent;
}

tctl_status tctl_calibrate(tctl_controller *controller, tctl_train_id id)
{
    const tctl_layout *layout = controller->layout;
    tctl_train *train = tctl_find_train(controller, id);
    tctl_cal *cal = &controller->cal;
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (layout->end_magnets || layout->signal_count > 0) {
        return TCTL_FORBIDDEN;
    }
    if (cal->train != NULL || controller->unlocated_count > 0 || !train->is_protected ||
        tctl_needs_probe(train) || !tctl_is_standing(controller, train) ||
        !controller->power_wanted || controller->quitting) {
        return TCTL_BUSY;
    }
    tctl_stop(controller, id);
    tctl_make_loop(controller);
    tctl_status status = lay_circuit(controller, train);
    if (status != TCTL_OK) {
        return status;
    }
    tctl_follower *follower = &train->follower;
    tctl_um nose_um = train->front_um;
    if (!tctl_acquire_circuit(controller, train, &controller->course)) {
        bool by_train = train->blocker != TCTL_CLOSED;
        controller->refusal = (tctl_refusal){by_train ? train->blocker : TCTL_NONE, 0};
        return TCTL_HELD;
    }
    tctl_course_copy(&follower->course, &controller->course);
    train->front_um = follower->guard_um = follower->course.end_um;
    train->limit_um = TCTL_FAR;
    train->was_done = false;
    cal->train = train;
    cal->stage = TCTL_CAL_WAITING;
    cal->told_percent = 0;
    cal->closing.id = TCTL_NONE;
    cal->drill->passed = cal->drill->exercise = 0;
    tctl_stay(controller, train);
    repeat_throws(controller, train, nose_um);
    tell(controller, train, TCTL_CAL_PROGRESS);
    return TCTL_OK;
}

void tctl_cal_end(tctl_controller *controller, const tctl_train *train, tctl_cal_news outcome)
{
    tctl_cal *cal = &controller->cal;
    if (cal->train != train || (cal->stage == TCTL_CAL_ENDING && outcome == TCTL_CAL_CANCELLED)) {
        return;
    }
    cal->stands_us = controller->now_us + (cal->stage == TCTL_CAL_WAITING ? 0 : LONGEST_STOP_US);
    cal->stage = TCTL_CAL_ENDING;
    cal->outcome = outcome;
    tctl_wake(controller, cal->train);
}

void tctl_cal_forget(tctl_controller *controller, const tctl_train *train)
{
    if (tctl_is_calibrating(controller, train)) {
        controller->cal.train = NULL;
        tell(controller, train, TCTL_CAL_LOST);
    }
}

/* The position on the train's course of the sensor that it passed last. */
static tctl_um last_sensor_um(const tctl_cal *cal)
{
    return cal->origin_um + tctl_drill_lap_um(cal->drill);
}

bool tctl_cal_hears(tctl_controller *controller, const tctl_wire_event *event)
{
    tctl_cal *cal = &controller->cal;
    tctl_train *train = cal->train;
    if (train == NULL || !tctl_circuit_has(&cal->drill->circuit, event->id)) {
        return false;
    }
    bool fleeting = train->throttle.step >= FLEETING_STEP;
    if (event->kind == TCTL_WIRE_CLOSED) {
        cal->closing = *event;
    }
    if (cal->stage == TCTL_CAL_WAITING) {
        return true;
    }
    if (event->kind == TCTL_WIRE_OPENED) {
        tctl_drill_report(cal->drill, event->id, false, event->earliest_us, event->latest_us);
    } else if (cal->closing.id == event->id && (fleeting || event->kind == TCTL_WIRE_CONFIRMED)) {
        cal->closing.id = TCTL_NONE;
        if (tctl_drill_report(cal->drill, event->id, true, cal->closing.earliest_us,
                              cal->closing.latest_us)) {
            /* Only so that the train can be watched. */
            tctl_tracker_place(&train->follower.tracker, cal->closing.latest_us,
                               last_sensor_um(cal), controller->layout->sensor_reach_um);
            train->follower.seen_um = last_sensor_um(cal);
            train->follower.last_sensor = controller->sensor_nodes[event->id];
        }
    }
    tctl_wake(controller, train);
    return true;
}

/* Hands the standing train back, somewhere between its last sensor and `ahead_um` beyond that. */
static void hand_back(tctl_controller *controller, tctl_train *train, tctl_um ahead_um)
{
    tctl_cal *cal = &controller->cal;
    tctl_follower *follower = &train->follower;
    bool passed_one = cal->drill->passed > 0;
    tctl_um from_um =
        passed_one ? last_sensor_um(cal) - controller->layout->sensor_reach_um : follower->floor_um;
    tctl_um to_um = (passed_one ? last_sensor_um(cal) : cal->origin_um) + ahead_um;
    tctl_um slack_um = (to_um - from_um + 1) / 2;
    tctl_course *course = &follower->course;
    tctl_course_follow(course, to_um, tctl_turnout_settings(controller));
    tctl_course_copy(&controller->course, course);
    controller->course.start_um -= from_um + slack_um;
    controller->course.end_um -= from_um + slack_um;
    if (cal->outcome == TCTL_CAL_DONE) {
        train->measured = *train->loco;
        train->measured.id = train->id;
        tctl_fit_result(&cal->drill->fit, &train->measured);
        train->loco = &train->measured;
        tctl_tracker_init(&follower->tracker, train->loco, controller->now_us, 0, 0);
    }
    tctl_follower_place(follower, &controller->course, slack_um, controller->now_us);
    tctl_course_drop_after(course, follower->guard_um);
    cal->train = NULL;
    tctl_found(controller, train);
    tell(controller, train, cal->outcome);
}

static void finish(tctl_controller *controller, tctl_train *train)
{
    const tctl_cal *cal = &controller->cal;
    const tctl_drill *drill = cal->drill;
    tctl_um last_um = drill->passed > 0 ? tctl_drill_sensor_um(drill, drill->passed - 1) : 0;
    if (cal->outcome == TCTL_CAL_LOST) {
        tctl_lose(controller, train);
    } else if (cal->outcome == TCTL_CAL_DONE) {
        hand_back(controller, train,
                  tctl_max(tctl_fit_resting_um(&drill->fit) - last_um, 0) + FIT_SLACK_UM);
    } else {
        /* The next sensor may have missed it. */
        hand_back(controller, train, tctl_drill_sensor_um(drill, drill->passed + 1) - last_um);
    }
}

static bool turnouts_are_still(const tctl_controller *controller)
{
    for (tctl_turnout_id turnout = 0; turnout < controller->layout->turnout_count; turnout++) {
        if (controller->blades_moving[turnout] &&
            tctl_turnout_holder(controller, turnout) == controller->cal.train->id) {
            return false;
        }
    }
    return true;
}

static void run_drill(tctl_controller *controller, tctl_train *train)
{
    tctl_cal *cal = &controller->cal;
    train->look_us = tctl_min(train->look_us, tctl_drill_work(cal->drill, controller->now_us));
    if (tctl_drill_percent(cal->drill) >= cal->told_percent + PERCENT_STRIDE) {
        cal->told_percent = (uint8_t)(cal->told_percent + PERCENT_STRIDE);
        tell(controller, train, TCTL_CAL_PROGRESS);
    }
    if (controller->link_down || cal->drill->state == TCTL_DRILL_NO_REPORTS) {
        tctl_cal_end(controller, train, TCTL_CAL_LOST);
    } else if (!tctl_can_run(controller)) {
        tctl_cal_end(controller, train, TCTL_CAL_CANCELLED);
    } else if (cal->drill->state == TCTL_DRILL_NO_FIT) {
        tctl_cal_end(controller, train, TCTL_CAL_NO_FIT);
    } else if (cal->drill->state == TCTL_DRILL_DONE) {
        tctl_cal_end(controller, train, TCTL_CAL_DONE);
        cal->stands_us = controller->now_us;
    }
}

void tctl_tend_cal(tctl_controller *controller, tctl_train *train)
{
    tctl_cal *cal = &controller->cal;
    train->look_us = controller->now_us + LOOK_US;
    train->decide_us = TCTL_NEVER;
    train->critical = false;
    if (cal->stage == TCTL_CAL_WAITING && tctl_can_run(controller) &&
        turnouts_are_still(controller)) {
        tctl_drill_start(cal->drill, controller->now_us);
        cal->stage = TCTL_CAL_DRILLING;
    }
    if (cal->stage == TCTL_CAL_DRILLING) {
        run_drill(controller, train);
    }
    tctl_set_step(controller, train, cal->stage == TCTL_CAL_DRILLING ? cal->drill->step : 0);
    if (cal->stage == TCTL_CAL_ENDING && controller->link_down) {
        tctl_cal_end(controller, train, TCTL_CAL_LOST);
    } else if (cal->stage == TCTL_CAL_ENDING && controller->now_us >= cal->stands_us) {
        finish(controller, train);
    }
}
