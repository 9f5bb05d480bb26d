/* Carrying out a train's plan, hop by hop. Whatever the plan did not foresee ends in a new plan. */
#include "control/lapses.h"
#include "control/legs.h"

#include "locate/unseen.h"

/* A sensor's opening is reported up to this long after the train has stopped. */
#define LATE_REPORT_US TCTL_MS(330)

/* How long a standing train waits for a wrong leg or a turnout before it plans afresh. */
#define PATIENCE_US TCTL_MS(1200)

#define LONG_WAIT_US (10 * TCTL_SECOND)
#define REPLANNING_US TCTL_MS(200)

/* A train that stops this close to its goal has arrived; a few times, one further off tries again.
 */
#define GOAL_TOLERANCE_UM TCTL_MM(18)
#define MOST_CORRECTIONS 3

/* Extends `course` with the cells of a hop that it lacks. False if the two do not agree. */
static bool join(tctl_course *course, const tctl_course *planned)
{
    tctl_edge_id last = course->cells[course->count - 1].edge;
    tctl_um end_um = course->end_um;
    bool joined = false;
    TCTL_EACH_CELL (at, planned) {
        if (joined &&
            !tctl_course_append(
                course, (tctl_cell){.edge = at.edge, .slot = planned->cells[at.index].slot})) {
            return false;
        }
        joined = joined || (at.edge == last && at.end_um == end_um);
    }
    return joined;
}

static bool needs_wrong_legs(const tctl_controller *controller, const tctl_course *planned,
                             tctl_um floor_um)
{
    TCTL_EACH_CELL (at, planned) {
        tctl_turnout_setting facing = tctl_facing_turnout(controller->layout, at.edge);
        if ((at.flags & TCTL_TRAILING_FORK) != 0 ||
            (facing.turnout != TCTL_NONE && at.start_um >= floor_um &&
             !tctl_is_proven(controller, facing))) {
            return true;
        }
    }
    return false;
}

static bool may_reverse_here(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    tctl_um nose_um =
        tctl_tracker_front(&follower->tracker, controller->now_us) + tctl_follower_ahead(follower);
    bool trusts = tctl_plan_of(controller, train)->hops[1].trusts_trailed;
    unsigned doubts = TCTL_TRAILING_AGAINST | (trusts ? 0U : TCTL_TRAILING_UNPROVEN);
    tctl_extent extent = {tctl_follower_rear(follower), nose_um, tctl_follower_proven(follower)};
    return !tctl_course_straddles(&follower->course, doubts, extent.rear_um, nose_um) &&
           (trusts ||
            !tctl_may_have_trailed_astray(&follower->course, extent,
                                          controller->health.conditions.commanded, false));
}

static bool has_long_waited(const tctl_controller *controller, const tctl_train *train)
{
    return tctl_plan_of(controller, train)->granted == 0 && tctl_is_standing(controller, train) &&
           controller->now_us > tctl_tracker_standing_us(&train->follower.tracker) + LONG_WAIT_US;
}

/* The passing order has no cycle, but a train can come to hold more than its plan says. Trains that
 * then wait for each other start afresh from what they really hold. */
static void break_a_cycle(tctl_controller *controller, tctl_train *train, tctl_train *blocker)
{
    train->look_us = tctl_min(train->look_us, controller->now_us + LONG_WAIT_US);
    tctl_train *at = blocker;
    for (size_t i = 0; i < controller->train_count && at != NULL && has_long_waited(controller, at);
         i++) {
        if (at == train) {
            train->needs_restart = blocker->needs_restart = true;
            tctl_wake(controller, train);
            tctl_wake(controller, blocker);
            return;
        }
        at = at->waits_for == TCTL_WAIT_TRAIN && tctl_plan_of(controller, at)->hop_count > 1
                 ? tctl_find_train(controller, at->blocker)
                 : NULL;
    }
}

/* A train that is going nowhere is not worth waiting for: a new plan will move it, or go round. */
static void wait_for(tctl_controller *controller, tctl_train *train, tctl_train_id blocker)
{
    tctl_train *other = tctl_find_train(controller, blocker);
    const tctl_plan *plan = tctl_plan_of(controller, train);
    if (other == NULL ||
        (tctl_plan_of(controller, other)->hop_count == 1 && tctl_is_standing(controller, other))) {
        tctl_traffic_cut(&controller->traffic, train->index, plan->granted);
        train->prospects.retry_us = controller->now_us + REPLANNING_US;
        tctl_call_planner(controller);
    } else {
        break_a_cycle(controller, train, other);
    }
    train->waits_for = blocker == TCTL_CLOSED ? TCTL_WAIT_CLOSED_TRACK : TCTL_WAIT_TRAIN;
    train->blocker = blocker == TCTL_CLOSED ? TCTL_NONE : blocker;
    train->wants_news = true;
}

/* Where trains work by blocks. A silent train gets its way out before the one that waits for it. */
static bool is_held_back(tctl_controller *controller, tctl_train *train)
{
    const tctl_train *oncoming = tctl_oncoming_entrant(controller, train);
    if (oncoming != NULL) {
        wait_for(controller, train, oncoming->id);
    }
    if (tctl_leg_is_broken(controller, train) ||
        (oncoming != NULL && tctl_plan_of(controller, oncoming)->granted == 0)) {
        tctl_traffic_cut(&controller->traffic, train->index,
                         tctl_plan_of(controller, train)->granted);
        train->prospects.retry_us = controller->now_us + TCTL_SECOND;
        tctl_call_planner(controller);
        return true;
    }
    return oncoming != NULL;
}

/* Takes the track for the next hop, if it is the train's turn. */
static bool grant_next(tctl_controller *controller, tctl_train *train)
{
    tctl_follower *follower = &train->follower;
    tctl_plan *plan = tctl_plan_of(controller, train);
    const tctl_hop *hop = &plan->hops[plan->granted + 1];
    tctl_course planned = tctl_hop_course(controller->layout, plan->cells, hop);
    bool guards = needs_wrong_legs(controller, &planned,
                                   hop->reverses ? -TCTL_FAR : tctl_follower_proven(follower));
    tctl_mover blocker = tctl_traffic_blocker(&controller->traffic, train->index, guards);
    if (blocker != TCTL_NONE) {
        wait_for(controller, train, controller->trains[blocker].id);
        return false;
    }
    tctl_course *course = &controller->course;
    tctl_course_copy(course, &follower->course);
    tctl_um rear_um = tctl_follower_rear(follower);
    if (hop->reverses) {
        tctl_course_reverse(course, tctl_follower_proven(follower));
    }
    uint16_t had = course->count;
    if (!join(course, &planned) || (hop->reverses && !may_reverse_here(controller, train))) {
        train->needs_restart = true;
        train->prospects.needs_parking = !tctl_works_by_blocks(controller->layout);
        tctl_wake(controller, train);
        return false;
    }
    tctl_um from_um = hop->reverses ? -rear_um : rear_um;
    if (!tctl_acquire(controller, train, course, from_um, hop->stand.front_um)) {
        wait_for(controller, train, train->blocker);
        return false;
    }
    if (hop->reverses) {
        tctl_turn_round(controller, train, true);
    }
    for (size_t i = had; i < course->count; i++) {
        tctl_course_append(&follower->course, course->cells[i]);
    }
    train->front_um = tctl_max(train->front_um, hop->stand.front_um);
    tctl_traffic_grant(&controller->traffic, train->index, guards);
    if (hop->trusts_facing || hop->trusts_trailed) {
        tctl_raise(controller, TCTL_EVENT_UNGUARDED, train);
    }

    train->coasts = false;
    train->blocked_since_us = TCTL_NEVER;
    train->holds_stale = train->wish_stale = true;
    return true;
}

static bool wants_next(tctl_controller *controller, tctl_train *train, tctl_um *wanted_um)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    if (plan->granted + 1 == plan->hop_count || controller->quitting) {
        return false;
    }
    const tctl_hop *last = &plan->hops[plan->granted];
    if (plan->granted == 0 && controller->now_us < plan->ready_us) {
        train->look_us = tctl_min(train->look_us, plan->ready_us);
        return false;
    }
    if (last[1].reverses) {
        return plan->granted == 0 && tctl_has_settled(controller, train, 0);
    }
    if (plan->granted == 0) {
        return true;
    }
    if (last->is_goal || train->doubts.overdue) {
        return false;
    }
    *wanted_um = *wanted_um == TCTL_FAR ? tctl_wanted_reach(controller, train) : *wanted_um;
    return *wanted_um > last->stand.aim_um;
}

static void complete_hop(tctl_controller *controller, tctl_train *train)
{
    if (tctl_plan_of(controller, train)->hops[1].passes_via) {
        train->journey.via.edge = TCTL_NONE;
    }
    tctl_traffic_complete(&controller->traffic, train->index);
    train->holds_stale = true;
}

void tctl_take_hops(tctl_controller *controller, tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    tctl_um wanted_um = TCTL_FAR;
    while (wants_next(controller, train, &wanted_um) && !is_held_back(controller, train) &&
           grant_next(controller, train)) {
    }
    while (plan->granted >= 2 && train->follower.floor_um >= plan->hops[1].stand.floor_um) {
        complete_hop(controller, train);
    }
    if (train->holds_stale) {
        tctl_update_holds(controller, train);
    }
}

static bool holds_only_as_planned(const tctl_controller *controller, const tctl_train *train)
{
    for (size_t i = 0; i < train->held_count; i++) {
        if (!tctl_traffic_expects(&controller->traffic, train->index, train->held[i])) {
            return false;
        }
    }
    return true;
}

static void finish_hops(tctl_controller *controller, tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    tctl_hop last = plan->hops[plan->granted];
    while (plan->granted > 0) {
        complete_hop(controller, train);
    }
    train->doubts.short_stops = 0;
    train->wish_stale = true;
    tctl_update_holds(controller, train);
    if (last.is_goal && (train->journey.goal.kind != TCTL_GOAL_PLACE || train->orders.nose_first)) {
        /* Only now is it settled which spot of a block or station the goal stands for. */
        train->journey.goal.place = tctl_course_place(&train->follower.course, last.stand.aim_um);
    }
    if (last.is_goal) {
        tctl_end_journey(controller, train, TCTL_EVENT_ARRIVED, TCTL_OK);
    }
    if (plan->hop_count == 1 || !holds_only_as_planned(controller, train)) {
        train->prospects.needs_parking =
            last.kind == TCTL_HOP_TOUCH && !tctl_works_by_blocks(controller->layout);
        tctl_restart(controller, train);
    }
    tctl_call_planner(controller);
}

/* The train has stopped without the report that its hop counted on. */
static void stopped_in_silence(tctl_controller *controller, tctl_train *train)
{
    if (tctl_works_by_blocks(controller->layout)) {
        tctl_note_lapse(controller, train);
        return;
    }
    tctl_follower *follower = &train->follower;
    tctl_um position_um = tctl_tracker_position(&follower->tracker, controller->now_us);
    /* Beyond an unproven turnout the sensor may be blameless. If it happens again, a probe finds
     * out. */
    bool forked = tctl_may_be_astray(follower, position_um);
    bool again = forked && train->journey.silent_forks++ > 0;
    if (train->doubts.silent_stops == 0 && !train->doubts.overdue) {
        tctl_blame_sensors(controller, train);
    }
    tctl_note_silence(controller, train);
    train->doubts.silent_stops = (uint8_t)tctl_min(
        train->doubts.silent_stops + (train->doubts.overdue || again ? 2 : 1), 250);
    train->prospects.needs_parking = true;
}

/* A long train can need a turnout thrown on which its own tail may stand, down a wrong leg. */
static void trust_forks(tctl_controller *controller, tctl_train *train)
{
    bool any = false;
    TCTL_EACH_CELL (at, &train->follower.course) {
        any = any || (at.flags & TCTL_TRAILING_FORK) != 0;
        train->follower.cells[at.index].flags &= (uint8_t)~TCTL_TRAILING_FORK;
    }
    if (any) {
        tctl_raise(controller, TCTL_EVENT_UNGUARDED, train);
    }
}

static bool is_being_held_up(tctl_controller *controller, tctl_train *train)
{
    bool unset = train->unset_um < train->front_um;
    if (!unset && train->follower.guard_um >= train->front_um) {
        return false;
    }
    train->blocked_since_us = tctl_min(train->blocked_since_us, controller->now_us);
    train->waits_for = unset ? TCTL_WAIT_TURNOUT : TCTL_WAIT_TRAIN;
    train->holds_stale = train->wants_news = true;
    tctl_us until_us = train->blocked_since_us + PATIENCE_US * (unset ? 2 : 1);
    train->look_us = tctl_min(train->look_us, until_us);
    return controller->now_us < until_us;
}

static bool is_there(const tctl_controller *controller, tctl_train *train, const tctl_hop *hop)
{
    tctl_um error_um =
        tctl_tracker_position(&train->follower.tracker, controller->now_us) - hop->stand.aim_um;
    if (hop->kind == TCTL_HOP_EXACT && error_um > GOAL_TOLERANCE_UM &&
        !controller->layout->no_reversing) {
        return train->journey.corrections >= MOST_CORRECTIONS;
    }
    return hop->kind == TCTL_HOP_TOUCH || hop->kind == TCTL_HOP_TURN ||
           error_um >= -GOAL_TOLERANCE_UM;
}

/* A train with no plan gives back what it no longer needs once it stands. */
static bool tidy_up(tctl_controller *controller, tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    const tctl_plan *plan = tctl_plan_of(controller, train);
    tctl_um nose_um =
        tctl_tracker_front(&follower->tracker, controller->now_us) + tctl_follower_ahead(follower);
    bool waits_by_hand = train->orders.duty == TCTL_DUTY_HAND && train->orders.hand_step > 0;
    bool was_cut_short =
        plan->hops[0].kind == TCTL_HOP_TOUCH && !tctl_works_by_blocks(controller->layout);
    if (plan->hop_count > 1 || tctl_needs_probe(train) || waits_by_hand ||
        (!was_cut_short && train->front_um <= nose_um &&
         plan->hops[0].stand.floor_um == follower->floor_um)) {
        return false;
    }
    train->prospects.needs_parking |= was_cut_short;
    tctl_restart(controller, train);
    return true;
}

bool tctl_on_stand(tctl_controller *controller, tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    if (plan->granted == 0) {
        return tidy_up(controller, train);
    }
    const tctl_hop *hop = &plan->hops[plan->granted];
    bool reported = train->follower.floor_um >= hop->stand.floor_um;
    if (reported && !train->doubts.overdue && is_there(controller, train, hop)) {
        finish_hops(controller, train);
        return true;
    }
    if (train->motion == TCTL_THROTTLE_BLOCKED && is_being_held_up(controller, train)) {
        return false;
    }
    if (!tctl_has_settled(controller, train, LATE_REPORT_US)) {
        return false;
    }
    if (tctl_stands_in_block(controller, train, hop)) {
        finish_hops(controller, train);
        return true;
    }
    tctl_um position_um = tctl_tracker_position(&train->follower.tracker, controller->now_us);
    tctl_um due_um = plan->hops[1].stand.floor_um;
    if (train->doubts.overdue || (!reported && position_um >= hop->stand.floor_um) ||
        (train->follower.floor_um < due_um && position_um >= due_um + GOAL_TOLERANCE_UM)) {
        stopped_in_silence(controller, train);
    } else if (position_um < hop->stand.aim_um) {
        train->doubts.short_stops =
            (uint8_t)tctl_min(train->doubts.short_stops + 1, TCTL_MOST_SHORT_STOPS);
        if (train->doubts.short_stops == TCTL_MOST_SHORT_STOPS &&
            train->unset_um < train->front_um) {
            trust_forks(controller, train);
        }
        train->prospects.needs_parking = true;
    } else if (hop->kind == TCTL_HOP_EXACT) {
        train->journey.corrections++;
    }
    tctl_restart(controller, train);
    return true;
}
