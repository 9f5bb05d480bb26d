#include "control/legs.h"

/* A leg is planned this long before the last one ends. */
#define AHEAD_US TCTL_MS(7000)

/* A refused train tries again when a train in its way has a new plan, and in any case this often.
 */
#define RETRY_US TCTL_MS(2000)

/* How long a train waits for busy trains before it moves an idle one, or relies on a turnout. */
#define PATIENCE_BESIDE_IDLE_US TCTL_MS(20000)
#define PATIENCE_US TCTL_MS(90000)

/* The same for one that is stranded, or that holds up a journey of this age. */
#define PATIENCE_IN_HASTE_US TCTL_MS(15000)
#define OLD_JOURNEY_US TCTL_MS(150000)

/* In a standstill, the trains that it costs least to move get the first chance to end it. */
#define BEFORE_MOVING_THROUGH_US TCTL_MS(3000)
#define BEFORE_MOVING_ANY_US TCTL_MS(7000)

/* A train that is moved off its way, or from its home, must make a lap. */
#define LAP_US TCTL_MS(300000)

#define ATTEMPTS_BY_LEGS 8
#define ATTEMPTS_WITH_CLAIMS 24

/* A search knows trains by one bit each, which some share if there are many. */
static uint32_t bit_of(const tctl_train *train)
{
    return 1U << train->index % 32;
}

/* 0 for a side platform, 1 for a station's last, which is its through track, and 2 for the line. */
static int parking_rank(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_layout *layout = controller->layout;
    tctl_block_id home = layout->rules[train->home.edge].block;
    if (home == TCTL_NONE || layout->blocks[home].station == TCTL_NONE) {
        return 2;
    }
    const tctl_station *station = &layout->stations[layout->blocks[home].station];
    return station->platforms[station->platform_count - 1] == home;
}

/* A train that is on its way home, and whose home is less in the way than this one's; or NULL. */
static const tctl_train *parks_before(const tctl_controller *controller, const tctl_train *train)
{
    int rank =
        train->orders.nose_first && train->journey.open ? parking_rank(controller, train) : 0;
    TCTL_EACH_TRAIN (other, controller) {
        if (rank > 0 && other->orders.goes_home &&
            (other->journey.open || tctl_has_more_stops(other)) &&
            parking_rank(controller, other) < rank) {
            return other;
        }
    }
    return NULL;
}

static bool is_silent(const tctl_train *train)
{
    return train->doubts.silent_stops > 0;
}

static bool is_idle(const tctl_controller *controller, const tctl_train *train)
{
    if (is_silent(train)) {
        return false;
    }
    return train->journey.open ? parks_before(controller, train) != NULL
                               : !tctl_has_more_stops(train);
}

static bool has_parked(const tctl_train *train)
{
    return train->orders.nose_first && train->journey.rests;
}

/* The shortest way is worked out on a sound and open layout. */
static bool is_obstructed(const tctl_controller *controller)
{
    for (tctl_turnout_id turnout = 0; turnout < controller->layout->turnout_count; turnout++) {
        if (tctl_stuck_setting(&controller->health.conditions, turnout) != TCTL_EITHER_WAY) {
            return true;
        }
    }
    return controller->health.conditions.has_closures;
}

bool tctl_goes_by_legs(const tctl_controller *controller, const tctl_train *train)
{
    return tctl_works_by_blocks(controller->layout) && train->journey.via.edge == TCTL_NONE &&
           !is_obstructed(controller);
}

tctl_us tctl_leg_due_us(const tctl_controller *controller, tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    if (tctl_goal_hop(plan) != 0 || (is_silent(train) && plan->hop_count > 1)) {
        return TCTL_NEVER;
    }
    const tctl_train *other = parks_before(controller, train);
    if (other != NULL && !is_silent(train)) {
        train->prospects.obstacle = TCTL_WAIT_TRAIN;
        train->prospects.blocker = other->id;
        return TCTL_NEVER;
    }
    tctl_us ends_us = plan->hop_count == 1 ? 0 : tctl_last_hop(plan)->done_us;
    return tctl_max(train->prospects.retry_us, ends_us - AHEAD_US);
}

static tctl_us stuck_for_us(const tctl_controller *controller, const tctl_train *train)
{
    return train->prospects.stuck_us == 0 ? 0 : controller->now_us - train->prospects.stuck_us;
}

static tctl_block_id block_after(const tctl_controller *controller, const tctl_plan *plan,
                                 const tctl_hop *hop)
{
    tctl_course course = tctl_hop_course(controller->layout, plan->cells, hop);
    return tctl_block_at(&course, hop->stand.aim_um);
}

static bool ends_at_refuge(const tctl_controller *controller, const tctl_plan *plan,
                           const tctl_hop *hop)
{
    tctl_course course = tctl_hop_course(controller->layout, plan->cells, hop);
    return tctl_is_refuge(&course, hop->stand.aim_um);
}

bool tctl_leg_is_broken(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    if (plan->claim_count == 0 ||
        block_after(controller, plan, tctl_last_hop(plan)) == plan->claims[0]) {
        return false;
    }
    for (size_t hop = plan->granted + 1U; hop < plan->hop_count; hop++) {
        if (ends_at_refuge(controller, plan, &plan->hops[hop])) {
            return false;
        }
    }
    return ends_at_refuge(controller, plan, &plan->hops[plan->granted]);
}

/* Claims are listed from the furthest back to the nearest. Those behind the train lapse. */
static void review_claims(tctl_controller *controller, const tctl_train *train)
{
    tctl_plan *plan = tctl_plan_of(controller, train);
    const tctl_hop *end = tctl_last_hop(plan);
    tctl_course course = tctl_hop_course(controller->layout, plan->cells, end);
    plan->is_stranded = plan->claim_count > 0 && !is_idle(controller, train) &&
                        train->prospects.attempts < ATTEMPTS_WITH_CLAIMS &&
                        !tctl_is_refuge(&course, end->stand.aim_um);
    tctl_block_id behind = plan->is_stranded
                               ? tctl_block_at(&course, tctl_stand_rear(plan->body, end->stand))
                               : TCTL_NONE;
    for (uint8_t i = 0; behind != TCTL_NONE && i < plan->claim_count; i++) {
        plan->claim_count = plan->claims[i] == behind ? i : plan->claim_count;
    }
}

/* A silent train leaves its way if waiting cannot help, or keeps oncoming trains waiting too. */
static bool takes_any_way(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_prospects *prospects = &train->prospects;
    tctl_um aim_um = tctl_plan_of(controller, train)->hops[0].stand.aim_um;
    return prospects->stuck_us != 0 ||
           (controller->now_us >= prospects->refused_us + PATIENCE_IN_HASTE_US &&
            tctl_is_two_way_platform(&train->follower.course, aim_um));
}

void tctl_shape_leg(tctl_controller *controller, const tctl_train *train, tctl_task *task)
{
    const tctl_prospects *prospects = &train->prospects;
    tctl_request *request = &task->request;
    bool moves_others = request->heed == TCTL_HEED_PLANS;
    request->by_legs = true;
    request->may_move_on = false;
    request->may_watch = controller->config.guarded_turnouts;
    request->may_trust = moves_others && controller->config.guarded_turnouts;
    /* If no train is to blame, the way is not as short as it seemed. */
    request->one_leg =
        !moves_others || (prospects->barred_by != 0 &&
                          (prospects->attempts < ATTEMPTS_BY_LEGS || prospects->attempts % 2 == 0));
    if (is_silent(train) &&
        (!train->journey.open || (moves_others && takes_any_way(controller, train)))) {
        request->destination = &controller->solver.anywhere;
        request->one_leg = false;
    }
    TCTL_EACH_TRAIN (other, controller) {
        tctl_plan *plan = tctl_plan_of(controller, other);
        review_claims(controller, other);
        if (is_idle(controller, other) && !has_parked(other)) {
            continue;
        }
        bool on_through_track = has_parked(other) && parking_rank(controller, other) > 0;
        plan->reluctance_us = has_parked(other) && !on_through_track ? 2 * LAP_US : LAP_US;
        plan->movable = plan->movable &&
                        stuck_for_us(controller, train) >=
                            (on_through_track ? BEFORE_MOVING_THROUGH_US : BEFORE_MOVING_ANY_US);
    }
}

/* The trains whose plans will in time end elsewhere, with no help. */
static uint32_t live_trains(const tctl_controller *controller)
{
    uint32_t live = 0;
    for (uint32_t before = 1; live != before;) {
        before = live;
        TCTL_EACH_TRAIN (train, controller) {
            const tctl_prospects *prospects = &train->prospects;
            if (!is_idle(controller, train) &&
                (prospects->refused_us == 0 || (prospects->barred_by & live) != 0)) {
                live |= bit_of(train);
            }
        }
    }
    return live;
}

bool tctl_on_leg_refused(tctl_controller *controller, tctl_train *train)
{
    tctl_prospects *prospects = &train->prospects;
    tctl_us now_us = controller->now_us;
    prospects->barred_by = controller->solver.finder.barred_by;
    prospects->refused_us = prospects->refused_us == 0 ? now_us + 1 : prospects->refused_us;
    prospects->retry_us = now_us + RETRY_US;
    tctl_us urged_us = tctl_urged_since_us(train);
    bool in_haste =
        tctl_plan_of(controller, train)->is_stranded || now_us >= urged_us + OLD_JOURNEY_US;
    tctl_us patience_us = in_haste ? PATIENCE_IN_HASTE_US : PATIENCE_US;
    patience_us = is_silent(train) ? RETRY_US : patience_us;
    TCTL_EACH_TRAIN (other, controller) {
        if ((prospects->barred_by & bit_of(other)) != 0 && other != train) {
            prospects->obstacle = TCTL_WAIT_TRAIN;
            prospects->blocker = other->id;
            other->prospects.seniority_us =
                tctl_max(other->prospects.seniority_us, other->journey.ordered_us - urged_us);
            patience_us = is_idle(controller, other)
                              ? tctl_min(patience_us, PATIENCE_BESIDE_IDLE_US)
                              : patience_us;
        }
    }
    /* Trains that share a bit may make it seem live for ever. */
    bool stuck = (prospects->barred_by & live_trains(controller)) == 0 ||
                 now_us >= prospects->refused_us + 3 * PATIENCE_US;
    prospects->stuck_us =
        !stuck ? 0 : (prospects->stuck_us == 0 ? now_us + 1 : prospects->stuck_us);
    if (train->coasts) {
        train->coasts = false;
        tctl_wake(controller, train);
    }
    return stuck || now_us >= prospects->refused_us + patience_us;
}

bool tctl_leg_is_hopeless(const tctl_controller *controller, const tctl_train *train)
{
    return train->prospects.barred_by == 0 ||
           stuck_for_us(controller, train) >= BEFORE_MOVING_ANY_US;
}

void tctl_on_leg_planned(tctl_controller *controller, tctl_train *train)
{
    if (!tctl_works_by_blocks(controller->layout)) {
        return;
    }
    tctl_plan *plan = tctl_plan_of(controller, train);
    const tctl_request *request = &controller->solver.task.request;
    train->doubts.took_any_way = is_silent(train) && (train->index != request->mover ||
                                                      request->destination->target_count == 0);
    plan->claim_count = 0;
    for (size_t hop = plan->hop_count - 1U; hop > 0 && plan->claim_count < TCTL_MOST_CLAIMS;
         hop--) {
        plan->claims[plan->claim_count++] = block_after(controller, plan, &plan->hops[hop]);
    }
    /* A silent train may turn out to be short of the block from which it has planned. */
    const tctl_course *course = &train->follower.course;
    for (size_t cell = course->count; cell-- > 0 && plan->claim_count < TCTL_MOST_CLAIMS;) {
        tctl_block_id block = controller->layout->rules[course->cells[cell].edge].block;
        if (!tctl_has_claim(plan, block)) {
            plan->claims[plan->claim_count++] = block;
        }
    }
    TCTL_EACH_TRAIN (other, controller) {
        if ((other->prospects.barred_by & bit_of(train)) != 0) {
            other->prospects.retry_us = 0;
        }
    }
}

bool tctl_stands_in_block(const tctl_controller *controller, const tctl_train *train,
                          const tctl_hop *hop)
{
    const tctl_follower *follower = &train->follower;
    bool any_spot = hop->kind != TCTL_HOP_EXACT || train->journey.goal.kind != TCTL_GOAL_PLACE ||
                    (train->orders.nose_first && controller->layout->end_magnets);
    if (!tctl_works_by_blocks(controller->layout) || !any_spot || train->doubts.overdue ||
        train->doubts.silent_stops > 0 || hop->stand.aim_um > follower->course.end_um) {
        return false;
    }
    tctl_block_id block = tctl_block_at(&follower->course, hop->stand.aim_um);
    return block != TCTL_NONE &&
           block == tctl_block_at(&follower->course, tctl_follower_rear(follower));
}
