/* Signals, which are cleared for the train that holds the track beyond them, and home lamps. */
#include "control/state.h"

static bool is_cleared(const tctl_train *train, tctl_signal_id signal, tctl_um at_um)
{
    for (size_t i = 0; i < train->cleared_count; i++) {
        if (train->cleared[i].signal == signal && train->cleared[i].at_um == at_um) {
            return true;
        }
    }
    return false;
}

/* Yellow if the course takes a curved leg before the next signal. */
static tctl_aspect aspect_after(const tctl_course *course, tctl_cursor at)
{
    for (tctl_course_next(course, &at); at.index < course->count; tctl_course_next(course, &at)) {
        tctl_turnout_setting facing = tctl_facing_turnout(course->layout, at.edge);
        tctl_turnout_setting trailing = tctl_trailing_turnout(course->layout, at.edge);
        if ((facing.turnout != TCTL_NONE && facing.setting == TCTL_CURVED) ||
            (trailing.turnout != TCTL_NONE && trailing.setting == TCTL_CURVED)) {
            return TCTL_YELLOW;
        }
        if (course->layout->rules[at.edge].signal != TCTL_NONE) {
            break;
        }
    }
    return TCTL_GREEN;
}

/* Turns to red each signal that does not lie between the two positions. */
static void keep_only(tctl_controller *controller, tctl_train *train, tctl_um from_um,
                      tctl_um to_um)
{
    uint8_t kept = 0;
    for (size_t i = 0; i < train->cleared_count; i++) {
        tctl_cleared_signal cleared = train->cleared[i];
        if (cleared.at_um >= from_um && cleared.at_um < to_um) {
            train->cleared[kept++] = cleared;
        } else {
            tctl_wire_set_signal(controller->wire, cleared.signal, TCTL_RED);
        }
    }
    train->cleared_count = kept;
}

void tctl_drop_signals(tctl_controller *controller, tctl_train *train)
{
    keep_only(controller, train, 0, 0);
}

void tctl_set_signals(tctl_controller *controller, tctl_train *train)
{
    const tctl_layout *layout = controller->layout;
    const tctl_follower *follower = &train->follower;
    if (layout->signal_count == 0) {
        return;
    }
    tctl_um ahead_um = tctl_body_ahead(follower->body, follower->backwards);
    tctl_um passed_um = follower->floor_um + 2 * ahead_um - tctl_with_slack(ahead_um);
    keep_only(controller, train, passed_um, train->front_um);
    tctl_um unset_um = train->unset_um;
    TCTL_EACH_CELL (at, &follower->course) {
        tctl_signal_id signal = layout->rules[at.edge].signal;
        tctl_um at_um =
            signal == TCTL_NONE ? TCTL_FAR : at.start_um + layout->signals[signal].place.offset_um;
        if (at_um < passed_um || at_um >= train->front_um || is_cleared(train, signal, at_um)) {
            continue;
        }
        if (train->unset_um == TCTL_FAR && train->cleared_count < TCTL_MOST_CLEARED) {
            tctl_aspect aspect = aspect_after(&follower->course, at);
            train->cleared[train->cleared_count++] =
                (tctl_cleared_signal){signal, aspect, false, at_um};
            tctl_wire_set_signal(controller->wire, signal, aspect);
        }
        unset_um = tctl_min(unset_um, at_um);
    }
    for (size_t i = 0; i < train->cleared_count; i++) {
        unset_um = tctl_min(unset_um, train->cleared[i].shows ? TCTL_FAR : train->cleared[i].at_um);
    }
    train->wish_stale |= unset_um != train->unset_um;
    train->unset_um = unset_um;
}

void tctl_on_signal_set(tctl_controller *controller, tctl_signal_id signal, tctl_aspect aspect)
{
    TCTL_EACH_TRAIN (train, controller) {
        for (size_t i = 0; i < train->cleared_count && aspect != TCTL_RED; i++) {
            if (train->cleared[i].signal == signal) {
                train->cleared[i].shows = true;
                train->holds_stale = true;
                tctl_wake(controller, train);
            }
        }
    }
}

tctl_aspect tctl_signal_aspect(const tctl_controller *controller, tctl_signal_id signal)
{
    TCTL_EACH_TRAIN (train, controller) {
        for (size_t i = 0; i < train->cleared_count; i++) {
            if (train->cleared[i].signal == signal) {
                return train->cleared[i].aspect;
            }
        }
    }
    return TCTL_RED;
}

static tctl_block_id home_block(const tctl_controller *controller, const tctl_train *train)
{
    return train->home.edge == TCTL_NONE
               ? TCTL_NONE
               : tctl_rules_of(controller->layout, train->home.edge).block;
}

static bool is_at_home(const tctl_controller *controller, const tctl_train *train)
{
    if (!train->doubts.located || !tctl_is_done(controller, train)) {
        return false;
    }
    tctl_um position_um = tctl_tracker_position(&train->follower.tracker, controller->now_us);
    tctl_place place = tctl_course_place(&train->follower.course, position_um);
    bool faces_fwd = (place.edge % 2 == 0) != train->follower.backwards;
    return tctl_rules_of(controller->layout, place.edge).block == home_block(controller, train) &&
           faces_fwd == (train->home.edge % 2 == 0);
}

bool tctl_lamp_is_lit(const tctl_controller *controller, uint16_t lamp)
{
    TCTL_EACH_TRAIN (train, controller) {
        if (lamp < controller->layout->lamp_count &&
            home_block(controller, train) == controller->layout->lamps[lamp].block &&
            is_at_home(controller, train)) {
            return !controller->lamps_flash;
        }
    }
    return false;
}

void tctl_set_lamps(tctl_controller *controller)
{
    const tctl_layout *layout = controller->layout;
    if (layout->lamp_count == 0) {
        return;
    }
    bool all_home = true;
    bool sent_home = false;
    TCTL_EACH_TRAIN (train, controller) {
        all_home = all_home && is_at_home(controller, train);
        sent_home = sent_home || train->orders.nose_first;
    }
    controller->lamps_flash = all_home && sent_home && !controller->lamps_flash;
    for (uint16_t lamp = 0; lamp < layout->lamp_count; lamp++) {
        tctl_wire_set_lamp(controller->wire, lamp, tctl_lamp_is_lit(controller, lamp));
    }
}
