/* What the planner is told about each train, and what its moving trains aside means for them. */
#include "control/state.h"

#include "plan/halts.h"
#include "plan/timetable.h"

/* Journeys on a busy layout are short, so trains seldom average more than this. */
#define CRUISING_SPEED 380000

/* What it costs to move a train aside, and one that has only just got where it was sent. */
#define RELUCTANCE_US TCTL_MS(5000)
#define RELUCTANCE_AT_GOAL_US TCTL_MS(12000)

/* After a train has stopped short of a hop's end, it asks for this much more room. */
#define EXTRA_ROOM_UM TCTL_MM(50)

/* So that two trains in each other's way do not take turns for ever. */
#define MOST_RETURNS 12
#define RETURNS_BEFORE_TRUST 3
#define RELUCTANCE_PER_RETURN_US TCTL_MS(100000)

static uint8_t cruising_step(const tctl_controller *controller, const tctl_train *train)
{
    int64_t fastest = tctl_min(CRUISING_SPEED, controller->line_speed);
    uint8_t step = train->orders.top_step;
    while (step > 1 && train->loco->speed[step] > fastest) {
        step--;
    }
    return step;
}

static bool is_movable(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_orders_held *orders = &train->orders;
    bool in_hand =
        orders->duty == TCTL_DUTY_HAND && (orders->hand_step > 0 || orders->hand_reverses);
    bool halting = !train->journey.open && tctl_plan_of(controller, train)->hop_count == 1 &&
                   !tctl_is_standing(controller, train);
    return train->doubts.located && train->is_protected && !in_hand &&
           !tctl_is_calibrating(controller, train) && !halting && !tctl_needs_probe(train);
}

static bool ends_at_last_stop(const tctl_train *train)
{
    return train->journey.rests || (train->journey.open && !tctl_has_more_stops(train));
}

bool tctl_keeps_being_displaced(const tctl_controller *controller, const tctl_train *train)
{
    return controller->config.guarded_turnouts && train->journey.returns >= RETURNS_BEFORE_TRUST;
}

void tctl_brief_planner(tctl_controller *controller)
{
    TCTL_EACH_TRAIN (train, controller) {
        tctl_plan *plan = tctl_plan_of(controller, train);
        const tctl_tracker *tracker = &train->follower.tracker;
        bool unplanned = train->journey.open && tctl_goal_hop(plan) == 0;
        if (controller->now_us >= controller->traffic.timed_until_us || plan->hop_count == 1) {
            plan->pace = tctl_throttle_pace(tracker, cruising_step(controller, train));
        }

        plan->dwell_us = train->orders.dwell_us;
        plan->movable = is_movable(controller, train);
        plan->reluctance_us =
            ends_at_last_stop(train) && !unplanned
                ? RELUCTANCE_AT_GOAL_US + RELUCTANCE_PER_RETURN_US * train->journey.returns
                : RELUCTANCE_US;
        plan->hint = unplanned ? train->journey.goal.place : tctl_next_place(controller, train);
        plan->extra_room_um = EXTRA_ROOM_UM * train->doubts.short_stops;
        plan->must_touch = train->doubts.silent_stops > 0;
        plan->min_stop_um = -TCTL_FAR;
        if (plan->hop_count == 1 && !tctl_is_standing(controller, train)) {
            plan->min_stop_um = tctl_tracker_reach(tracker, controller->now_us,
                                                   tctl_wire_worst_delay_us(controller->wire));
        }
    }
    if (!tctl_timetable_update(&controller->traffic, controller->now_us)) {
        /* Plans are made so that this cannot happen. Were it to, no plan is better than a jam. */
        controller->order_cycles++;
        TCTL_EACH_TRAIN (train, controller) {
            tctl_traffic_cut(&controller->traffic, train->index,
                             tctl_plan_of(controller, train)->granted);
        }
        tctl_timetable_update(&controller->traffic, controller->now_us);
    }
}

/* Whether the served train will stay on track that a train needs to stand at the end of a hop. */
static bool is_taken_over(tctl_controller *controller, const tctl_plan *plan, const tctl_hop *hop,
                          const tctl_train *served)
{
    tctl_course course = tctl_hop_course(controller->layout, plan->cells, hop);
    tctl_footprint *needed = &controller->footprint;
    tctl_footprint_clear(needed);
    tctl_footprint_add(needed, &course, tctl_stand_rear(plan->body, hop->stand),
                       hop->stand.front_um);
    TCTL_EACH_OWN_VISIT (visit, &controller->traffic, served->index) {
        if (tctl_visit_is_open(visit) && tctl_footprint_has(needed, visit->section)) {
            return true;
        }
    }
    return false;
}

/* Trains that were sent to their last stops together should all end up there. One that has to make
 * way for another therefore comes back, unless the other is to stand in its place. */
void tctl_after_moving_aside(tctl_controller *controller, const tctl_train *served)
{
    TCTL_EACH_TRAIN (train, controller) {
        tctl_plan *plan = tctl_plan_of(controller, train);
        tctl_journey *journey = &train->journey;
        if (train == served || !plan->touched || plan->hop_count == plan->committed_hop_count ||
            !ends_at_last_stop(train)) {
            continue;
        }
        tctl_hop *end = &plan->hops[plan->committed_hop_count - 1];
        bool together =
            journey->open ? end->is_goal : journey->arrived_us >= served->journey.ordered_us;
        journey->rests = false;
        /* A train that plans by legs only passes through the end of each. */
        bool by_legs = controller->solver.task.request.by_legs;
        bool passes = by_legs && tctl_goal_hop(tctl_plan_of(controller, served)) == 0;
        bool both_go_home = train->orders.goes_home && served->orders.goes_home &&
                            (together || tctl_works_by_blocks(controller->layout));
        bool was_there = !journey->open || end->is_goal;
        if (journey->returns < MOST_RETURNS &&
            (both_go_home || (together && ends_at_last_stop(served) &&
                              (passes || !is_taken_over(controller, plan, end, served))))) {
            journey->returns = (uint8_t)(journey->returns + (!by_legs || was_there));
            journey->open = true;
            end->is_goal = false;
        }
    }
}
