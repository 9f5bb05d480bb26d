/* Putting trains on the layout. */
#include "control/state.h"

/* How well a train can be put at a stated place. */
#define PLACING_SLACK_UM TCTL_MM(2)

#define MOST_OVERLAPPING 2

tctl_train *tctl_find_train(const tctl_controller *controller, tctl_train_id id)
{
    /* Large fleets are mostly numbered in order. */
    if (id >= 1 && id <= controller->train_count && controller->trains[id - 1].id == id) {
        return &controller->trains[id - 1];
    }
    TCTL_EACH_TRAIN (train, controller) {
        if (train->id == id) {
            return train;
        }
    }
    return NULL;
}

void tctl_wake_all(tctl_controller *controller)
{
    TCTL_EACH_TRAIN (train, controller) {
        train->holds_stale = true;
        tctl_wake(controller, train);
    }
    tctl_call_planner(controller);
}

static tctl_body body_of(const tctl_train_spec *spec)
{
    tctl_um length_um = tctl_max(spec->length_um, spec->loco->length_um);
    return (tctl_body){spec->loco->pickup_um, length_um - spec->loco->pickup_um};
}

/* Whether the track under a train on the working course is free. */
static tctl_status check_room(tctl_controller *controller, tctl_train_id id, tctl_body body)
{
    tctl_footprint *needed = &controller->footprint;
    tctl_um rear_um = -PLACING_SLACK_UM - tctl_room_behind(body, false);
    tctl_footprint_clear(needed);
    tctl_footprint_add(needed, &controller->course, rear_um,
                       PLACING_SLACK_UM + tctl_room_ahead(body, false));
    if (!tctl_footprint_is_usable(needed)) {
        return TCTL_DOES_NOT_FIT;
    }
    for (size_t i = 0; i < needed->count; i++) {
        tctl_train_id holder = tctl_interlock_holder(controller->interlock, needed->ids[i]);
        if (holder != TCTL_NONE && holder != id) {
            controller->refusal = (tctl_refusal){holder == TCTL_CLOSED ? TCTL_NONE : holder, 0};
            return TCTL_HELD;
        }
    }
    return TCTL_OK;
}

/* Trains may be placed closer together than a section is long. While no train has moved, the
 * border between two plain sections can still be shifted into the gap between them. */
static void part_at(tctl_controller *controller, tctl_um end_um)
{
    tctl_place end = tctl_course_place(&controller->course, end_um);
    tctl_section_id found[MOST_OVERLAPPING];
    size_t count = tctl_sections_on(controller->sections,
                                    (tctl_stretch){end.edge, end.offset_um, end.offset_um}, found,
                                    MOST_OVERLAPPING);
    if (count != 1 || tctl_interlock_holder(controller->interlock, found[0]) == TCTL_NONE) {
        return;
    }
    /* The other train keeps the part of the section that lies beyond this one's end. */
    tctl_sections_shift_border(controller->sections,
                               end_um > 0 ? end : tctl_place_reverse(controller->layout, end));
    TCTL_EACH_TRAIN (train, controller) {
        tctl_restart(controller, train);
    }
}

/* Lays the working course under a train that stands at `place`, if there is room for it there. */
static tctl_status find_room(tctl_controller *controller, tctl_train_id id, tctl_body body,
                             tctl_place place)
{
    if (!tctl_is_on_layout(controller->layout, place)) {
        return TCTL_UNKNOWN_PLACE;
    }
    tctl_course *course = &controller->course;
    const uint8_t *settings = tctl_turnout_settings(controller);
    if (tctl_lay_course(course, place, body.tail_um, body.nose_um, settings) != TCTL_OK) {
        return TCTL_DOES_NOT_FIT;
    }
    tctl_um front_um = PLACING_SLACK_UM + tctl_room_ahead(body, false);
    tctl_course_follow(course, front_um, settings);
    if (!controller->stepped) {
        part_at(controller, front_um);
        part_at(controller, -PLACING_SLACK_UM - tctl_room_behind(body, false));
    }
    tctl_status status = TCTL_HELD;
    for (uint8_t slot = 0; slot < TCTL_GROUP_SLOTS && status == TCTL_HELD; slot++) {
        tctl_course_take_slot(course, 0, slot);
        status = check_room(controller, id, body);
    }
    return status;
}

static tctl_status enrol(tctl_controller *controller, const tctl_train_spec *spec,
                         tctl_train **enrolled)
{
    if (controller->train_count == controller->config.max_trains) {
        return TCTL_NO_MEMORY;
    }
    tctl_status status = tctl_wire_add_loco(controller->wire, spec->id);
    if (status != TCTL_OK) {
        return status;
    }
    tctl_train *train = &controller->trains[controller->train_count];
    train->id = spec->id;
    train->index = controller->train_count++;
    train->loco = spec->loco;
    train->home.edge = TCTL_NONE;
    train->orders.top_step = TCTL_TOP_STEP;
    train->orders.roam_state =
        controller->config.roam_key + spec->id * UINT64_C(0xD1B54A32D192ED03);
    train->blocker = train->told_blocker = train->prospects.blocker = TCTL_NONE;
    train->was_done = true;
    train->trusted_um = -TCTL_FAR;
    tctl_follower_init(&train->follower, controller->layout, spec->loco, body_of(spec),
                       controller->now_us);
    tctl_plan *plan = tctl_plan_of(controller, train);
    plan->tracker = &train->follower.tracker;
    plan->body = train->follower.body;
    controller->traffic.plan_count++;
    train->doubts.located = true;
    tctl_lose(controller, train);
    *enrolled = train;
    return TCTL_OK;
}

static void put_on_working_course(tctl_controller *controller, tctl_train *train, tctl_place place)
{
    tctl_follower *follower = &train->follower;
    follower->backwards = false;
    tctl_follower_place(follower, &controller->course, PLACING_SLACK_UM, controller->now_us);
    tctl_found(controller, train);
    train->home = train->home.edge == TCTL_NONE ? place : train->home;
}

tctl_status tctl_add_train(tctl_controller *controller, const tctl_train_spec *spec)
{
    tctl_train *train = tctl_find_train(controller, spec->id);
    if (spec->length_um < 0 || (train == NULL && spec->loco == NULL)) {
        return TCTL_INVALID;
    }
    if (train != NULL &&
        (!tctl_is_standing(controller, train) || tctl_is_calibrating(controller, train))) {
        return TCTL_BUSY;
    }
    /* A scenario lists its trains before the first step; one that it does not locate waits to be
     * asked. */
    bool searches = train != NULL || controller->stepped;
    tctl_abandon_job(controller);
    tctl_body body = train != NULL ? train->follower.body : body_of(spec);
    tctl_status status = spec->known ? find_room(controller, spec->id, body, spec->at) : TCTL_OK;
    if (status == TCTL_OK && train == NULL) {
        status = enrol(controller, spec, &train);
    }
    if (status != TCTL_OK) {
        return status;
    }
    tctl_lose(controller, train);
    if (spec->known) {
        /* The place faces as the loco does, so the loco must be set to run that way. */
        if (train->follower.backwards) {
            tctl_wire_reverse(controller->wire, train->id);
        }
        find_room(controller, spec->id, body, spec->at);
        put_on_working_course(controller, train, spec->at);
    }
    train->doubts.searching = !spec->known && searches;
    train->doubts.told = tctl_train_health(train);
    return TCTL_OK;
}
