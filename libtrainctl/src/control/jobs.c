/* Deciding which train to plan for next, and what to try when no plan is found.
 *
 * One job runs at a time, a slice per step. The train whose journey is oldest goes first. */
#include "control/legs.h"
#include "control/patience.h"
#include "control/silence.h"

/* The effort of searching in one step: see tctl_moves.effort. */
#define SLICE 5000
/* And of briefing the planner and starting a search. */
#define BRIEFING 1900

#define ATTEMPTS_BEFORE_DESPAIR 22
#define ATTEMPTS_TO_PARK 16

/* When a better plan is first looked for, how often after that, and how much better it must be.
 * Few searches find one, unless an order has freed track. */
#define IMPROVING_US TCTL_MS(6000)
#define IMPROVING_AGAIN_US TCTL_MS(15000)
#define WORTHWHILE_US TCTL_MS(700)

/* A roaming train that can get to none of this many places in a row may be trapped. */
#define DRAWS_BEFORE_DOUBT 24
#define MOST_DRAWS 48

void tctl_call_planner(tctl_controller *controller)
{
    if (!tctl_is_planning(controller)) {
        controller->job.due_us = controller->now_us;
    }
}

void tctl_seek_better_plans(tctl_controller *controller)
{
    TCTL_EACH_TRAIN (train, controller) {
        train->prospects.improve_us =
            tctl_min(train->prospects.improve_us, controller->now_us + TCTL_SECOND);
    }
    tctl_call_planner(controller);
}

static void close_job(tctl_controller *controller)
{
    controller->job.kind = TCTL_JOB_NONE;
    controller->job.due_us = controller->now_us;
    controller->traffic.version++;
}

void tctl_abandon_job(tctl_controller *controller)
{
    if (tctl_is_planning(controller)) {
        tctl_traffic_roll_back(&controller->traffic);
        close_job(controller);
    }
}

static tctl_request request_for(const tctl_controller *controller, const tctl_train *train,
                                const tctl_destination *destination, tctl_heed heed)
{
    return (tctl_request){.mover = train->index,
                          .destination = destination,
                          .heed = heed,
                          .beat_us = TCTL_NEVER,
                          .may_trust = train->journey.open && train->journey.trusts_trailed,
                          .whole_route = controller->config.whole_routes};
}

static void begin_job(tctl_controller *controller, tctl_train *train, tctl_job_kind kind,
                      tctl_heed heed)
{
    tctl_job *job = &controller->job;
    const tctl_plan *plan = tctl_plan_of(controller, train);
    job->kind = kind;
    job->mover = train->index;
    job->destination = (tctl_destination){.via = {TCTL_NONE, 0}};
    tctl_task task = {.request = request_for(controller, train, &job->destination, heed),
                      .allowance_us = TCTL_NEVER};
    if (kind == TCTL_JOB_PROBE) {
        tctl_probe_room(controller, train, controller->probe_way);
        task.room = controller->probe_way;
    } else if (kind == TCTL_JOB_RECOVER) {
        task.request.must_move = task.request.may_foul = true;
    } else if (kind != TCTL_JOB_PARK) {
        tctl_destination_for(controller, &train->journey.goal, train->orders.nose_first,
                             &job->destination);
        job->destination.via = train->journey.via;

        task.request.may_move_on = heed >= TCTL_HEED_PLANS && tctl_has_more_stops(train);
    }
    if (kind == TCTL_JOB_REPLACE || kind == TCTL_JOB_APPEND) {
        task.variant = train->prospects.deferrals;
        task.allowance_us = tctl_allowance_us(controller, train);
    }
    task.tidies = kind == TCTL_JOB_PARK;
    TCTL_EACH_TRAIN (other, controller) {
        tctl_plan_of(controller, other)->movable &= !task.tidies || !other->journey.rests;
    }
    task.replaces = kind == TCTL_JOB_REPLACE || kind == TCTL_JOB_IMPROVE;
    for (int hop = 1; hop <= (task.replaces ? plan->granted : plan->hop_count - 1); hop++) {
        job->destination.via.edge =
            plan->hops[hop].passes_via ? TCTL_NONE : job->destination.via.edge;
    }
    if (kind == TCTL_JOB_IMPROVE) {
        task.request.beat_us = plan->hops[tctl_goal_hop(plan)].done_us - WORTHWHILE_US;
    } else if (heed == TCTL_HEED_PLANS && kind != TCTL_JOB_REPLACE) {
        task.attempt = train->prospects.attempts;
        task.request.may_watch =
            controller->config.guarded_turnouts &&
            (task.attempt >= TCTL_QUICK_ATTEMPTS || train->journey.returns > 0);
        task.request.may_trust |=
            tctl_is_gridlocked(controller, train) || tctl_keeps_being_displaced(controller, train);
        task.request.desperate = task.attempt >= ATTEMPTS_BEFORE_DESPAIR && task.attempt % 2 == 0;
    }
    if ((kind == TCTL_JOB_LEG || kind == TCTL_JOB_APPEND) && tctl_goes_by_legs(controller, train)) {
        tctl_shape_leg(controller, train, &task);
    }
    tctl_solver_begin(&controller->solver, &controller->traffic, &controller->health.conditions,
                      &task);
}

/* The job that a train needs, and from when. */
static tctl_job_kind need_of(const tctl_controller *controller, tctl_train *train, tctl_us *from_us)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    uint16_t goal_hop = tctl_goal_hop(plan);
    bool at_rest = plan->hop_count == 1 && tctl_is_standing(controller, train);
    *from_us = train->prospects.retry_us;
    if (!train->doubts.located || !train->is_protected || train->needs_restart) {
        return TCTL_JOB_NONE;
    }
    if (tctl_needs_probe(train)) {
        return train->doubts.probe.wants_room ? TCTL_JOB_PROBE : TCTL_JOB_NONE;
    }
    bool by_legs = tctl_goes_by_legs(controller, train);
    if (by_legs && !train->journey.open && train->doubts.silent_stops > 0) {
        return at_rest ? TCTL_JOB_LEG : TCTL_JOB_NONE;
    }
    if (!by_legs && at_rest && train->doubts.silent_stops > 0 && train->prospects.attempts > 1 &&
        (!train->journey.open || train->prospects.attempts % TCTL_QUICK_ATTEMPTS > 1)) {
        return TCTL_JOB_RECOVER;
    }
    if (!train->journey.open) {
        return at_rest && train->prospects.needs_parking && !tctl_has_more_stops(train)
                   ? TCTL_JOB_PARK
                   : TCTL_JOB_NONE;
    }
    if (train->journey.unchecked) {
        return TCTL_JOB_CHECK;
    }
    if (by_legs) {
        *from_us = tctl_leg_due_us(controller, train);
        return TCTL_JOB_LEG;
    }
    if (goal_hop == 0) {
        return plan->granted + 1 < plan->hop_count && train->prospects.attempts == 0
                   ? TCTL_JOB_REPLACE
                   : TCTL_JOB_APPEND;
    }
    *from_us = train->prospects.improve_us;
    return goal_hop > plan->granted + 1 ||
                   (goal_hop > plan->granted && train->waits_for == TCTL_WAIT_TRAIN)
               ? TCTL_JOB_IMPROVE
               : TCTL_JOB_NONE;
}

static bool goes_before(const tctl_train *a, tctl_job_kind a_kind, const tctl_train *b,
                        tctl_job_kind b_kind)
{
    if ((a_kind == TCTL_JOB_IMPROVE) != (b_kind == TCTL_JOB_IMPROVE)) {
        return b_kind == TCTL_JOB_IMPROVE;
    }

    return tctl_urged_since_us(a) != tctl_urged_since_us(b)
               ? tctl_urged_since_us(a) < tctl_urged_since_us(b)
               : a->id < b->id;
}

static void begin_most_urgent_job(tctl_controller *controller)
{
    tctl_favour_the_overdue(controller);
    tctl_train *chosen = NULL;
    tctl_job_kind chosen_kind = TCTL_JOB_NONE;
    controller->job.due_us = TCTL_NEVER;
    if (controller->unlocated_count > 0 || controller->quitting) {
        return;
    }
    TCTL_EACH_TRAIN (train, controller) {
        tctl_us from_us = 0;
        tctl_job_kind kind = need_of(controller, train, &from_us);
        if (kind != TCTL_JOB_NONE && from_us > controller->now_us) {
            controller->job.due_us = tctl_min(controller->job.due_us, from_us);
        } else if (kind != TCTL_JOB_NONE &&
                   (chosen == NULL || goes_before(train, kind, chosen, chosen_kind))) {
            chosen = train;
            chosen_kind = kind;
        }
    }
    if (chosen != NULL) {
        tctl_brief_planner(controller);
        bool parks_alone =
            chosen_kind == TCTL_JOB_PARK && chosen->prospects.attempts < TCTL_QUICK_ATTEMPTS;
        tctl_heed heed =
            chosen_kind == TCTL_JOB_IMPROVE || parks_alone || chosen_kind == TCTL_JOB_LEG
                ? TCTL_HEED_TRAINS
                : TCTL_HEED_PLANS;
        begin_job(controller, chosen, chosen_kind,
                  chosen_kind == TCTL_JOB_CHECK ? TCTL_HEED_LAYOUT : heed);
    }
}

static tctl_status why_never(const tctl_controller *controller)
{
    return controller->solver.finder.moves.overhung ? TCTL_DOES_NOT_FIT : TCTL_NO_ROUTE;
}

/* Until a report shows which lap it is on, such a train seems to be in its own way. */
static bool may_have_lapped(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    tctl_um position_um = tctl_tracker_position(&follower->tracker, controller->now_us);
    tctl_place place = tctl_course_place(&follower->course, position_um);
    return tctl_course_find(&follower->course, place, tctl_follower_rear(follower)) <
           position_um - TCTL_VAGUE_UM;
}

/* No way exists even on an empty layout. */
static void found_no_way(tctl_controller *controller, tctl_train *train)
{
    tctl_journey *journey = &train->journey;
    bool drawn = journey->unchecked;
    if (controller->config.guarded_turnouts && !journey->trusts_trailed &&
        (!drawn || train->orders.draws >= DRAWS_BEFORE_DOUBT)) {
        journey->trusts_trailed = true;
    } else if (drawn) {
        journey->open = false;
        train->orders.draws = (uint8_t)tctl_min(train->orders.draws + 1, MOST_DRAWS);
        tctl_plan_of(controller, train)->ready_us =
            controller->now_us + (train->orders.draws == MOST_DRAWS ? TCTL_SECOND : 0);
    } else if (!controller->solver.finder.incomplete && train->doubts.silent_stops == 0 &&
               tctl_is_standing(controller, train) && !may_have_lapped(controller, train)) {
        tctl_end_journey(controller, train, TCTL_EVENT_JOURNEY_FAILED, why_never(controller));
    }
    tctl_wake(controller, train);
}

/* Heeds one more kind of obstacle at a time, until the way is barred. */
static void after_diagnosis(tctl_controller *controller, tctl_train *train, bool found)
{
    tctl_heed heed = controller->solver.task.request.heed;
    if (found && heed < TCTL_HEED_CLOSURES) {
        begin_job(controller, train, TCTL_JOB_DIAGNOSE, (tctl_heed)(heed + 1));
        return;
    }
    tctl_prospects *prospects = &train->prospects;
    if (found) {
        uint8_t *way = controller->solver.keep_clear;
        tctl_blockers blockers = tctl_finder_blockers(&controller->solver.finder, way);
        prospects->obstacle = blockers.count > 0 ? TCTL_WAIT_TRAIN : TCTL_WAIT_PLAN;
        prospects->blocker =
            blockers.count > 0 ? controller->trains[blockers.movers[0]].id : TCTL_NONE;
    } else if (heed == TCTL_HEED_LAYOUT) {
        found_no_way(controller, train);
    } else {
        prospects->obstacle = heed == TCTL_HEED_FAULTS ? TCTL_WAIT_TURNOUT : TCTL_WAIT_CLOSED_TRACK;
    }
    tctl_try_again_later(controller, train);
}

static void adopt_plans(tctl_controller *controller, tctl_train *served)
{
    tctl_after_moving_aside(controller, served);
    TCTL_EACH_TRAIN (train, controller) {
        if (tctl_plan_of(controller, train)->touched) {
            train->prospects.needs_parking = false;
            train->prospects.refused_us = train->prospects.stuck_us = 0;
            train->wants_news = true;
            tctl_on_leg_planned(controller, train);
        }
    }
    tctl_traffic_commit(&controller->traffic);
    served->prospects = (tctl_prospects){.blocker = TCTL_NONE,
                                         .obstacle = TCTL_WAIT_PLAN,
                                         .improve_us = controller->now_us + IMPROVING_US};
}

static void finish_job(tctl_controller *controller, bool found)
{
    tctl_job_kind kind = controller->job.kind;
    tctl_train *train = &controller->trains[controller->job.mover];
    close_job(controller);
    if (found && kind != TCTL_JOB_CHECK && kind != TCTL_JOB_DIAGNOSE) {
        adopt_plans(controller, train);
        return;
    }
    tctl_traffic_roll_back(&controller->traffic);
    uint32_t attempts = train->prospects.attempts;
    if (kind == TCTL_JOB_CHECK && found) {
        tctl_announce_journey(controller, train);
    } else if (kind == TCTL_JOB_CHECK) {
        found_no_way(controller, train);
    } else if (kind == TCTL_JOB_DIAGNOSE) {
        after_diagnosis(controller, train, found);
    } else if (kind == TCTL_JOB_IMPROVE) {
        train->prospects.improve_us = controller->now_us + IMPROVING_AGAIN_US;
    } else if (tctl_solver_overspent(&controller->solver)) {
        tctl_defer(controller, train);
    } else if (kind == TCTL_JOB_REPLACE ||
               (kind == TCTL_JOB_LEG && tctl_on_leg_refused(controller, train))) {
        tctl_brief_planner(controller);
        begin_job(controller, train, TCTL_JOB_APPEND, TCTL_HEED_PLANS);
    } else if (kind == TCTL_JOB_LEG || (controller->solver.task.request.by_legs &&
                                        !tctl_leg_is_hopeless(controller, train))) {
        return;
    } else if (kind == TCTL_JOB_APPEND && train->journey.open &&
               attempts % TCTL_QUICK_ATTEMPTS == 1) {
        begin_job(controller, train, TCTL_JOB_DIAGNOSE, TCTL_HEED_LAYOUT);
    } else {
        train->prospects.needs_parking &= kind != TCTL_JOB_PARK || attempts < ATTEMPTS_TO_PARK;
        tctl_try_again_later(controller, train);
    }
}

void tctl_work_on_jobs(tctl_controller *controller)
{
    if (!tctl_is_planning(controller)) {
        begin_most_urgent_job(controller);
    }
    if (!tctl_is_planning(controller)) {
        return;
    }
    int32_t budget = SLICE;
    controller->job.due_us = controller->now_us;
    tctl_finding finding = tctl_solver_run(&controller->solver, &budget);
    if (finding != TCTL_SEARCHING) {
        finish_job(controller, finding == TCTL_FOUND);
    }
}

tctl_status tctl_check_journey(tctl_controller *controller, tctl_train *train,
                               const tctl_destination *destination, int32_t *budget)
{
    tctl_abandon_job(controller);
    if (!train->doubts.located || !train->is_protected || train->doubts.silent_stops > 0 ||
        *budget <= 0) {
        return TCTL_OK;
    }
    tctl_brief_planner(controller);
    tctl_request request = request_for(controller, train, destination, TCTL_HEED_LAYOUT);
    request.may_trust = true;
    tctl_finder *finder = &controller->solver.finder;
    tctl_finder_begin(finder, &controller->traffic, &controller->health.conditions, &request);
    bool never = tctl_finder_run(finder, budget) == TCTL_NOT_FOUND && !finder->incomplete;
    *budget -= BRIEFING;
    return never ? why_never(controller) : TCTL_OK;
}
