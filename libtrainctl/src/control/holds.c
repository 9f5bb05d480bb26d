/* Keeping what each train holds in step with where it can be: rules 1, 2 and 4. */
#include "control/state.h"

#include "control/rules.h"

static void note_change(tctl_controller *controller, tctl_train *train)
{
    train->holds_version = ++controller->holds_version;
}

static bool holds(const tctl_controller *controller, const tctl_train *train,
                  tctl_section_id section)
{
    return tctl_interlock_holder(controller->interlock, section) == train->id;
}

/* Takes the working footprint: all of it or nothing, or with `anyhow` whatever part is free. */
static bool take_footprint(tctl_controller *controller, tctl_train *train, bool anyhow)
{
    const tctl_footprint *needed = &controller->footprint;
    size_t fresh = 0;
    for (size_t i = 0; i < needed->count; i++) {
        tctl_train_id holder = tctl_interlock_holder(controller->interlock, needed->ids[i]);
        if (holder != TCTL_NONE && holder != train->id && !anyhow) {
            train->blocker = holder;
            return false;
        }
        fresh += holder == TCTL_NONE;
    }
    if (!anyhow &&
        (!tctl_footprint_is_usable(needed) || train->held_count + fresh > needed->capacity)) {
        train->blocker = TCTL_NONE;
        return false;
    }
    for (size_t i = 0; fresh > 0 && i < needed->count && train->held_count < needed->capacity;
         i++) {
        tctl_train_id blocker = TCTL_NONE;
        if (!holds(controller, train, needed->ids[i]) &&
            tctl_interlock_acquire(controller->interlock, train->id, &needed->ids[i], 1,
                                   &blocker) == TCTL_OK) {
            train->held[train->held_count++] = needed->ids[i];
            note_change(controller, train);
        }
    }
    return true;
}

static void release_the_rest(tctl_controller *controller, tctl_train *train)
{
    uint16_t kept = 0;
    for (size_t i = 0; i < train->held_count; i++) {
        if (tctl_footprint_has(&controller->footprint, train->held[i])) {
            train->held[kept++] = train->held[i];
        } else {
            tctl_interlock_release(controller->interlock, train->id, train->held[i]);
        }
    }
    if (kept != train->held_count) {
        train->held_count = kept;
        controller->traffic.version++;
        note_change(controller, train);
    }
}

bool tctl_acquire(tctl_controller *controller, tctl_train *train, const tctl_course *course,
                  tctl_um rear_um, tctl_um front_um)
{
    tctl_footprint_clear(&controller->footprint);
    tctl_footprint_add(&controller->footprint, course, rear_um, front_um);
    /* A train may hold a section twice over only if its plan has it leave in between. */
    controller->footprint.meets_itself &= tctl_plan_of(controller, train)->hop_count == 1;
    return take_footprint(controller, train, false);
}

bool tctl_acquire_circuit(tctl_controller *controller, tctl_train *train, const tctl_course *course)
{
    tctl_footprint_clear(&controller->footprint);
    tctl_footprint_add(&controller->footprint, course, tctl_follower_rear(&train->follower),
                       course->end_um);
    controller->footprint.meets_itself = false;
    return take_footprint(controller, train, false);
}

void tctl_release_all(tctl_controller *controller, tctl_train *train)
{
    tctl_footprint_clear(&controller->footprint);
    release_the_rest(controller, train);
    tctl_drop_signals(controller, train);
    note_change(controller, train);
}

static bool hold_with_guard(tctl_controller *controller, tctl_train *train, tctl_um guard_um,
                            bool anyhow)
{
    tctl_follower *follower = &train->follower;
    tctl_footprint *needed = &controller->footprint;
    tctl_extent extent = {tctl_follower_rear(follower), guard_um, tctl_follower_proven(follower)};
    if (!tctl_rule_is_on(TCTL_RULE_EVIDENCE)) {
        extent.rear_um +=
            tctl_tracker_position(&follower->tracker, controller->now_us) - follower->floor_um;
    }
    tctl_footprint_clear(needed);
    tctl_footprint_add(needed, &follower->course, extent.rear_um, train->front_um);
    needed->meets_itself = false;
    if (tctl_rule_is_on(TCTL_RULE_WRONG_LEG)) {
        tctl_guarding guarding = tctl_guarding_of(controller, train);
        tctl_footprint_add_wrong_legs(needed, &follower->course, extent, &guarding);
    }
    if (!take_footprint(controller, train, anyhow)) {
        return false;
    }
    train->wish_stale |= guard_um != follower->guard_um;
    follower->guard_um = guard_um;
    return true;
}

/* The first granted hop whose report would prove a turnout; the last if there is none to prove. */
static uint16_t proving_hop(const tctl_plan *plan, const tctl_follower *follower)
{
    TCTL_EACH_CELL (at, &follower->course) {
        if ((at.flags & TCTL_FACING_UNPROVEN) != 0 &&
            at.start_um >= tctl_follower_proven(follower)) {
            uint16_t hop = plan->granted > 0;
            while (hop < plan->granted && plan->hops[hop].stand.floor_um <= at.start_um) {
                hop++;
            }
            return hop;
        }
    }
    return plan->granted;
}

static bool try_guard(tctl_controller *controller, tctl_train *train, tctl_um guard_um)
{
    return guard_um > train->follower.guard_um &&
           hold_with_guard(controller, train, guard_um, false);
}

/* Wrong legs are taken as far as they are free, up to the end of some hop, so that the train need
 * not slow down. The plan makes sure only of the least that gets it to its next proof. */
static void hold_as_far_as_possible(tctl_controller *controller, tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    tctl_follower *follower = &train->follower;
    follower->guard_um = tctl_min(follower->guard_um, train->front_um);
    if (try_guard(controller, train, train->front_um)) {
        return;
    }
    uint16_t proving = proving_hop(plan, follower);
    for (uint16_t hop = plan->granted; hop >= proving && hop > 0; hop--) {
        if (plan->hops[hop].guard_um < train->front_um &&
            try_guard(controller, train, plan->hops[hop].guard_um)) {
            return;
        }
    }
    tctl_um least_um = plan->hops[proving].guard_um;
    bool watches = false;
    for (uint16_t hop = 1; hop <= proving; hop++) {
        watches = watches || plan->hops[hop].watches;
    }
    if (watches && follower->guard_um < least_um) {
        tctl_watch_turnouts(train, least_um);
    }
    for (uint16_t hop = proving; hop > 0; hop--) {
        if (try_guard(controller, train, plan->hops[hop].guard_um)) {
            return;
        }
        if (plan->hops[hop].trusts_facing && plan->hops[hop].guard_um > follower->guard_um) {
            follower->guard_um = train->trusted_um = plan->hops[hop].guard_um;
            train->wish_stale = true;
        }
    }
    hold_with_guard(controller, train, follower->guard_um, true);
}

static void leave_sections(tctl_controller *controller, const tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    uint16_t last_hop = 0;
    while (last_hop < plan->granted &&
           plan->hops[last_hop + 1].guard_um <= train->follower.guard_um) {
        last_hop++;
    }
    tctl_traffic_leave(&controller->traffic, train->index, last_hop, &controller->footprint);
}

/* Whether another train holds some of the course ahead. That takes an overrun, or a bound that has
 * had to be widened, and the train must then not move on. */
static bool has_gap(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_footprint *needed = &controller->footprint;
    tctl_um nose_um = train->follower.floor_um + tctl_follower_ahead(&train->follower);
    for (size_t i = 0; train->held_count < needed->count && i < needed->count; i++) {
        if (!holds(controller, train, needed->ids[i]) && needed->ends_um[i] > nose_um &&
            needed->ends_um[i] < TCTL_FAR / 2) {
            return true;
        }
    }
    return false;
}

void tctl_update_holds(tctl_controller *controller, tctl_train *train)
{
    if (tctl_is_calibrating(controller, train)) {
        return;
    }
    tctl_follower *follower = &train->follower;
    tctl_course_drop_before(&follower->course, tctl_follower_rear(follower));
    tctl_set_turnouts(controller, train);
    hold_as_far_as_possible(controller, train);
    release_the_rest(controller, train);
    tctl_set_signals(controller, train);
    bool gap = has_gap(controller, train);
    if (gap) {
        train->unset_um = -TCTL_FAR;
        train->wish_stale = true;
    }
    train->holds_stale =
        gap || tctl_is_planning(controller) || follower->guard_um < train->front_um;
    train->wants_news |= train->holds_stale;
    if (!tctl_is_planning(controller)) {
        leave_sections(controller, train);
    }
    tctl_set_flanks(controller, train);
}

void tctl_stay(tctl_controller *controller, tctl_train *train)
{
    tctl_abandon_job(controller);
    tctl_follower *follower = &train->follower;
    tctl_plan_of(controller, train)->granted = 0;
    tctl_update_holds(controller, train);
    tctl_stand stand = {.floor_um = follower->floor_um,
                        .front_um = train->front_um,
                        .backwards = follower->backwards};
    stand.aim_um = tctl_tracker_position(&follower->tracker, controller->now_us);
    stand.ceiling_um =
        tctl_max(tctl_tracker_front(&follower->tracker, controller->now_us), stand.aim_um);
    tctl_traffic_restart(&controller->traffic, train->index, &follower->course, stand, train->held,
                         train->held_count);
    train->needs_restart = false;
    train->wish_stale = true;
    tctl_call_planner(controller);
}

void tctl_restart(tctl_controller *controller, tctl_train *train)
{
    if (tctl_is_calibrating(controller, train)) {
        return;
    }
    tctl_follower *follower = &train->follower;
    tctl_us now_us = controller->now_us;
    bool stands = tctl_is_standing(controller, train);
    if (stands) {
        train->front_um =
            tctl_tracker_front(&follower->tracker, now_us) + tctl_follower_ahead(follower);
        train->coasts = false;
        train->trusted_um = -TCTL_FAR;
    } else {
        /* A moving train keeps all that it may use, but no more. */
        train->front_um = tctl_min(train->front_um, follower->guard_um);
    }
    tctl_course_drop_after(&follower->course, train->front_um);
    tctl_course_follow(&follower->course, train->front_um, tctl_turnout_settings(controller));
    follower->guard_um = train->front_um;
    tctl_stay(controller, train);
}
