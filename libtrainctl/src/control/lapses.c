#include "control/lapses.h"

#include "control/rounds.h"
#include "locate/unseen.h"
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

/* A silent train's way out may be barred by the very train that waits for it. */
#define LONGEST_WAIT_US (40 * TCTL_SECOND)

/* With fewer than this, there may be no block to spare for a silent train. */
#define BLOCKS_PER_TRAIN 3

#define STOPPING_US TCTL_MS(4000)
#define LOOK_US TCTL_MS(500)

static uint8_t unseen_passes(const tctl_controller *controller, const tctl_train *train)
{
    tctl_um position_um = tctl_tracker_position(&train->follower.tracker, controller->now_us);
    size_t count =
        tctl_follower_unseen(&train->follower, &controller->health.conditions, position_um);
    return (uint8_t)tctl_min((int64_t)count, PASSES_TO_CREEP);
}

/* The edge on which a hop ends, if that is at a two-way platform; or else TCTL_NONE. */
static tctl_edge_id platform_after(const tctl_controller *controller, const tctl_plan *plan,
                                   size_t index)
{
    tctl_course course = tctl_hop_course(controller->layout, plan->cells, &plan->hops[index]);
    tctl_um aim_um = plan->hops[index].stand.aim_um;
    return tctl_is_two_way_platform(&course, aim_um) ? tctl_course_place(&course, aim_um).edge
                                                     : TCTL_NONE;
}

/* The same for the train's last granted hop, until a report shows that its tail is in. */
static tctl_edge_id platform_entered(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    const tctl_follower *follower = &train->follower;
    tctl_edge_id edge = platform_after(controller, plan, plan->granted);
    return edge == TCTL_NONE || controller->layout->rules[edge].block ==
                                    tctl_block_at(&follower->course, tctl_follower_rear(follower))
               ? TCTL_NONE
               : edge;
}

static tctl_station_id station_at(const tctl_layout *layout, tctl_edge_id edge)
{
    return edge == TCTL_NONE ? TCTL_NONE : layout->blocks[layout->rules[edge].block].station;
}

const tctl_train *tctl_oncoming_entrant(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_layout *layout = controller->layout;
    const tctl_plan *plan = tctl_plan_of(controller, train);
    if (!tctl_works_by_blocks(layout) ||
        platform_after(controller, plan, plan->granted) != TCTL_NONE) {
        return NULL;
    }
    tctl_edge_id own = platform_after(controller, plan, plan->granted + 1U);
    TCTL_EACH_TRAIN (other, controller) {
        bool is_awaited = tctl_plan_of(controller, other)->granted > 0 ||
                          !tctl_tracker_is_standing(&other->follower.tracker,
                                                    controller->now_us - LONGEST_WAIT_US);
        tctl_edge_id edge =
            own != TCTL_NONE && is_awaited ? platform_entered(controller, other) : TCTL_NONE;
        if (edge != TCTL_NONE && edge % 2 != own % 2 &&
            station_at(layout, edge) == station_at(layout, own)) {
            return other;
        }
    }
    return NULL;
}

/* Whether the train is running into its last block, and may not get the one beyond if it must. */
static bool is_entering(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    const tctl_course *course = &follower->course;
    const tctl_plan *plan = tctl_plan_of(controller, train);
    tctl_um aim_um = plan->hops[plan->granted].stand.aim_um;
    bool is_crowded = controller->layout->block_count < BLOCKS_PER_TRAIN * controller->train_count;
    if (plan->granted == 0 || !(is_crowded || tctl_is_two_way_platform(course, aim_um))) {
        return false;
    }
    tctl_block_id block = tctl_block_at(course, aim_um);
    return block != tctl_block_at(course, tctl_follower_rear(follower)) &&
           block ==
               tctl_block_at(course, tctl_tracker_position(&follower->tracker, controller->now_us));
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
    /* A wrong leg, or wide bounds, may have stopped it before its hop's report was due. */
    if (doubts->silent_stops == 0 && train->journey.open && tctl_is_standing(controller, train) &&
        (platform_entered(controller, train) != TCTL_NONE ||
         tctl_may_be_astray(&train->follower, train->front_um)) &&
        unseen_passes(controller, train) > 0) {
        tctl_note_lapse(controller, train);
    }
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

void tctl_end_lapse(tctl_controller *controller, tctl_train *train)
{
    const tctl_layout *layout = controller->layout;
    if (!tctl_works_by_blocks(layout) || train->doubts.silent_stops == 0 || !train->journey.open ||
        tctl_goal_hop(tctl_plan_of(controller, train)) != 0) {
        return;
    }
    const tctl_follower *follower = &train->follower;
    bool passes_goal = false;
    TCTL_EACH_CELL (at, &follower->course) {
        passes_goal |= at.end_um > follower->floor_um &&
                       is_goal(layout, &train->journey.goal, layout->rules[at.edge].block);
    }
    /* Only a train that stands gives back the track ahead. */
    bool stops = (passes_goal || train->doubts.took_any_way) &&
                 tctl_is_refuge(&follower->course, follower->floor_um);
    train->needs_restart |= passes_goal || stops;
    train->prospects.retry_us = stops ? controller->now_us + STOPPING_US : 0;
    tctl_call_planner(controller);
}
