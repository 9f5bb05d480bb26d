#include "control/lapses.h"

#include "control/rounds.h"
#include "plan/halts.h"

/* Two passes in a row are seldom missed, so the train has probably stalled. Each further hop would
 * take a block, so it first gives the stall time to end. */
#define PASSES_BEFORE_PAUSING 2
#define PASSES_BEFORE_PAUSING_AGAIN 5
#define PAUSE_US (20 * TCTL_SECOND)

/* With so many passes behind its bound, the train can creep without taking more track. Fewer will
 * do only when no plan has been found in so many attempts. */
#define PASSES_TO_CREEP 7
#define FEWEST_PASSES_TO_CREEP 4
#define ATTEMPTS_BEFORE_CREEPING 28

#define LOOK_US TCTL_MS(500)

static uint8_t unseen_passes(const tctl_controller *controller, const tctl_train *train)
{
    tctl_um position_um = tctl_tracker_position(&train->follower.tracker, controller->now_us);
    size_t count =
        tctl_follower_unseen(&train->follower, &controller->health.conditions, position_um);
    return (uint8_t)tctl_min((int64_t)count, PASSES_TO_CREEP);
}

static bool is_entering(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    const tctl_course *course = &train->follower.course;
    tctl_um aim_um = plan->hops[plan->granted].stand.aim_um;
    if (plan->granted == 0 || !tctl_is_two_way_platform(course, aim_um)) {
        return false;
    }
    tctl_block_id platform = tctl_block_at(course, aim_um);
    return tctl_block_at(course, tctl_follower_rear(&train->follower)) != platform &&
           tctl_block_at(course, tctl_tracker_position(&train->follower.tracker,
                                                       controller->now_us)) == platform;
}

void tctl_mind_entry(const tctl_controller *controller, tctl_train *train)
{
    tctl_doubts *doubts = &train->doubts;
    if (!doubts->halts && !doubts->has_paused && tctl_works_by_blocks(controller->layout) &&
        is_entering(controller, train) &&
        tctl_follower_reports_overdue(&train->follower, &controller->health.conditions,
                                      controller->now_us) > doubts->unseen_passes) {
        doubts->halts = train->wish_stale = true;
    }
    doubts->overdue |= doubts->halts;
}

/* No sensor is blamed yet: the next report shows which ones the train has really passed. */
void tctl_note_lapse(tctl_controller *controller, tctl_train *train)
{
    tctl_doubts *doubts = &train->doubts;
    uint8_t passes = unseen_passes(controller, train);
    if (passes <= doubts->unseen_passes) {
        doubts->short_stops = (uint8_t)tctl_min(doubts->short_stops + 1, TCTL_MOST_SHORT_STOPS);
    } else if (passes >=
                   (doubts->has_paused ? PASSES_BEFORE_PAUSING_AGAIN : PASSES_BEFORE_PAUSING) ||
               doubts->halts) {
        doubts->has_paused = true;
        tctl_plan_of(controller, train)->ready_us = controller->now_us + PAUSE_US;
    }
    doubts->unseen_passes = passes;
    doubts->halts = false;
    doubts->silent_stops = passes == PASSES_TO_CREEP ? 2 : 1;
    train->prospects.needs_parking = true;
}

void tctl_await_leg(tctl_controller *controller, tctl_train *train)
{
    tctl_doubts *doubts = &train->doubts;
    if (doubts->unseen_passes < FEWEST_PASSES_TO_CREEP) {
        return;
    }
    train->look_us = tctl_min(train->look_us, controller->now_us + LOOK_US);
    tctl_round round = {.passes = doubts->unseen_passes, .slow = true};
    if (train->prospects.attempts >= ATTEMPTS_BEFORE_CREEPING &&
        tctl_round_is_free(controller, train, &round)) {
        doubts->probe.passes = round.passes;
        doubts->silent_stops = 2;
    }
}

static bool is_goal(const tctl_layout *layout, const tctl_goal *goal, tctl_block_id block)
{
    return goal->kind == TCTL_GOAL_STATION
               ? block != TCTL_NONE && layout->blocks[block].station == goal->area
               : block == layout->rules[goal->place.edge].block;
}

void tctl_end_lapse(const tctl_controller *controller, tctl_train *train)
{
    const tctl_layout *layout = controller->layout;
    if (!tctl_works_by_blocks(layout) || train->doubts.silent_stops == 0 || !train->journey.open ||
        tctl_goal_hop(tctl_plan_of(controller, train)) != 0) {
        return;
    }
    TCTL_EACH_CELL (at, &train->follower.course) {
        train->needs_restart |= at.end_um > train->follower.floor_um &&
                                is_goal(layout, &train->journey.goal, layout->rules[at.edge].block);
    }
}
