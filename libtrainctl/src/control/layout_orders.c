/* Orders about the layout itself: turnouts, closed track, power and protection. */
#include "control/state.h"

#include "trainctl/place.h"

/* The most sections that can overlap at one place. */
#define MOST_OVERLAPPING 16

/* How far a train's pickup is from a place on its course; 0 if the place is elsewhere. */
static tctl_um distance_to(const tctl_controller *controller, const tctl_train *train,
                           tctl_place place)
{
    const tctl_course *course = &train->follower.course;
    tctl_um at_um = tctl_course_find(course, place, -TCTL_FAR);
    tctl_node_id reverse =
        controller->layout->nodes[controller->layout->edges[place.edge].from].reverse;
    if (at_um == TCTL_FAR) {
        tctl_place mirror = place.offset_um == 0 ? tctl_node_place(controller->layout, reverse)
                                                 : tctl_place_reverse(controller->layout, place);
        at_um = tctl_course_find(course, mirror, -TCTL_FAR);
    }
    return at_um == TCTL_FAR ? 0
                             : tctl_abs(at_um - tctl_tracker_position(&train->follower.tracker,
                                                                      controller->now_us));
}

static tctl_status refuse_as_held(tctl_controller *controller, tctl_train_id holder,
                                  tctl_place place)
{
    const tctl_train *train = tctl_find_train(controller, holder);
    controller->refusal =
        (tctl_refusal){holder, train == NULL ? 0 : distance_to(controller, train, place)};
    return TCTL_HELD;
}

static tctl_place toe_of(const tctl_controller *controller, tctl_turnout_id turnout)
{
    return tctl_node_place(controller->layout, controller->layout->turnouts[turnout].branch);
}

static void throw_unchecked(tctl_controller *controller, tctl_turnout_setting wanted)
{
    tctl_interlock_assume(controller->interlock, wanted);
    tctl_send_throw(controller, wanted);
    tctl_wake_all(controller);
}

tctl_status tctl_throw(tctl_controller *controller, tctl_turnout_id turnout, tctl_setting setting)
{
    if (turnout >= controller->layout->turnout_count) {
        return TCTL_UNKNOWN_TURNOUT;
    }
    if (setting != TCTL_STRAIGHT && setting != TCTL_CURVED) {
        return TCTL_INVALID;
    }
    tctl_turnout_setting wanted = {turnout, setting};
    if (!controller->protection) {
        throw_unchecked(controller, wanted);
        return TCTL_OK;
    }
    if (controller->unlocated_count > 0) {
        return TCTL_BUSY;
    }
    tctl_throws throws;
    tctl_train_id holder = TCTL_NONE;
    tctl_status status =
        tctl_interlock_throw(controller->interlock, TCTL_NONE, wanted, NULL, 0, &throws, &holder);
    for (size_t i = 0; status == TCTL_OK && i < throws.count; i++) {
        tctl_send_throw(controller, throws.moves[i]);
    }
    return status == TCTL_HELD ? refuse_as_held(controller, holder, toe_of(controller, turnout))
                               : status;
}

tctl_status tctl_make_loop(tctl_controller *controller)
{
    const tctl_layout *layout = controller->layout;
    const uint8_t *settings = tctl_turnout_settings(controller);
    if (layout->loop_count == 0) {
        return TCTL_NO_ROUTE;
    }
    for (size_t i = 0; i < layout->loop_count && controller->protection; i++) {
        tctl_turnout_setting wanted = layout->loop[i];
        tctl_train_id holder = tctl_turnout_holder(controller, wanted.turnout);
        if (holder != TCTL_NONE && settings[wanted.turnout] != wanted.setting) {
            return refuse_as_held(controller, holder, toe_of(controller, wanted.turnout));
        }
    }
    tctl_status status = TCTL_OK;
    for (size_t i = 0; i < layout->loop_count && status == TCTL_OK; i++) {
        tctl_turnout_setting wanted = layout->loop[i];
        if (settings[wanted.turnout] != wanted.setting) {
            status = tctl_throw(controller, wanted.turnout, wanted.setting);
        }
    }
    return status;
}

/* The sections at a place. At a toe, or on a piece of no length, that is the turnout. */
static size_t sections_at(const tctl_controller *controller, tctl_place place,
                          tctl_section_id *found)
{
    tctl_turnout_id turnout = tctl_edge_start(controller->layout, place.edge)->turnout;
    if (place.offset_um == 0 && turnout != TCTL_NONE) {
        found[0] = turnout;
        return 1;
    }
    size_t count = tctl_sections_on(controller->sections,
                                    (tctl_stretch){place.edge, place.offset_um, place.offset_um},
                                    found, MOST_OVERLAPPING);
    return (size_t)tctl_min((int64_t)count, MOST_OVERLAPPING);
}

tctl_status tctl_set_closed(tctl_controller *controller, tctl_place place, bool closed)
{
    if (!tctl_is_on_layout(controller->layout, place)) {
        return TCTL_UNKNOWN_PLACE;
    }
    tctl_section_id sections[MOST_OVERLAPPING];
    size_t count = sections_at(controller, place, sections);
    tctl_train_id holder = TCTL_NONE;
    tctl_abandon_job(controller);
    if (closed && tctl_interlock_acquire(controller->interlock, TCTL_CLOSED, sections, count,
                                         &holder) != TCTL_OK) {
        return refuse_as_held(controller, holder, place);
    }
    for (size_t i = 0; i < count; i++) {
        if (closed) {
            tctl_traffic_clear_section(&controller->traffic, sections[i]);
        } else {
            tctl_interlock_release(controller->interlock, TCTL_CLOSED, sections[i]);
        }
    }
    controller->health.conditions.has_closures = tctl_closed_track(controller, NULL, 0) > 0;
    TCTL_EACH_TRAIN (train, controller) {
        train->prospects.attempts = 0;
        train->prospects.retry_us = controller->now_us;
    }
    tctl_seek_better_plans(controller);
    tctl_wake_all(controller);
    return TCTL_OK;
}

void tctl_set_power(tctl_controller *controller, bool on)
{
    controller->power_wanted = on;
    tctl_wire_set_power(controller->wire, on && !controller->power_cut);
    tctl_wake_all(controller);
}

void tctl_set_protection(tctl_controller *controller, bool on)
{
    controller->protection = on;
    tctl_wake_all(controller);
}
