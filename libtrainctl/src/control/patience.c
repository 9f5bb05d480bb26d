#include "control/patience.h"

#include "plan/halts.h"
#include "plan/timetable.h"

#define RETRY_US TCTL_MS(40)
#define SLOWEST_RETRY_US TCTL_MS(2000)

/* When no train has a plan, only a lucky attempt can help, so for a while they follow quickly. */
#define FIRST_HURRIED_ATTEMPT 32
#define LAST_HURRIED_ATTEMPT 500
#define HURRIED_RETRY_US TCTL_MS(60)

/* While others are on their way, a later try finds them elsewhere. */
#define ATTEMPTS_AMONG_TRAFFIC 2
#define RETRY_AMONG_TRAFFIC_US TCTL_MS(1500)
#define DEFERRAL_US TCTL_MS(2000)
#define IDLE_DEFERRAL_US TCTL_MS(20)

#define FIRST_ALLOWANCE_US TCTL_MS(10000)
#define ALLOWANCE_PER_DEFERRAL_US TCTL_MS(3200)
#define ALLOWANCE_PERCENT_OF_AGE 30

#define ATTEMPTS_BEFORE_TRUST 16

/* A journey goes first only so often, since plans that are cut again and again never get done. */
#define MOST_FAVOURS 2
#define FAVOURING_US TCTL_MS(12000)
#define LEAST_USUAL_JOURNEY_US TCTL_MS(25000)
#define LONG_PERCENT_OF_USUAL 170

tctl_us tctl_allowance_us(const tctl_controller *controller, const tctl_train *train)
{
    if (tctl_works_by_blocks(controller->layout)) {
        return TCTL_NEVER;
    }
    tctl_us age_us = controller->now_us - train->journey.ordered_us;
    tctl_us allowance_us = FIRST_ALLOWANCE_US +
                           ALLOWANCE_PER_DEFERRAL_US * train->prospects.deferrals +
                           age_us * ALLOWANCE_PERCENT_OF_AGE / 100;
    /* A silent train is in everyone's way. */
    return train->doubts.silent_stops > 0 ? 2 * allowance_us : allowance_us;
}

static bool is_any_planned(const tctl_controller *controller)
{
    TCTL_EACH_TRAIN (train, controller) {
        if (tctl_plan_of(controller, train)->hop_count > 1) {
            return true;
        }
    }
    return false;
}

static bool are_others_movable(const tctl_controller *controller, const tctl_train *train)
{
    TCTL_EACH_TRAIN (other, controller) {
        if (other != train && !tctl_plan_of(controller, other)->movable) {
            return false;
        }
    }
    return true;
}

static void wait_for(tctl_controller *controller, tctl_train *train, tctl_us wait_us)
{
    train->prospects.retry_us = controller->now_us + wait_us;
    if (train->coasts) {
        train->coasts = false;
        tctl_wake(controller, train);
    }
}

void tctl_defer(tctl_controller *controller, tctl_train *train)
{
    train->prospects.deferrals++;
    wait_for(controller, train, is_any_planned(controller) ? DEFERRAL_US : IDLE_DEFERRAL_US);
}

void tctl_try_again_later(tctl_controller *controller, tctl_train *train)
{
    int64_t attempts = ++train->prospects.attempts;
    tctl_us wait_us = RETRY_US * (attempts - TCTL_QUICK_ATTEMPTS);
    if (is_any_planned(controller)) {
        bool is_patient = attempts > ATTEMPTS_AMONG_TRAFFIC && train->doubts.silent_stops == 0;
        wait_us = tctl_max(wait_us, is_patient ? RETRY_AMONG_TRAFFIC_US : 0);
    } else if (attempts > FIRST_HURRIED_ATTEMPT && attempts <= LAST_HURRIED_ATTEMPT &&
               are_others_movable(controller, train) &&
               (train->prospects.obstacle == TCTL_WAIT_TRAIN ||
                train->prospects.obstacle == TCTL_WAIT_PLAN)) {
        wait_us = HURRIED_RETRY_US;
    }
    wait_for(controller, train, tctl_clamp(wait_us, 0, SLOWEST_RETRY_US));
}

static bool is_overdue(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_plan *plan = tctl_plan_of(controller, train);
    uint16_t goal_hop = tctl_goal_hop(plan);
    tctl_us long_us = tctl_max(LEAST_USUAL_JOURNEY_US, controller->usual_journey_us) *
                      LONG_PERCENT_OF_USUAL / 100;
    if (goal_hop == 0) {
        return train->journey.open && train->prospects.deferrals > 0 &&
               controller->now_us - train->journey.ordered_us > long_us * 4 / 5;
    }
    return goal_hop > plan->granted && plan->hops[goal_hop].done_us - train->journey.ordered_us >
                                           long_us + 2 * tctl_travel_us(plan, 1, goal_hop);
}

/* A new plan fits in behind the others, so a train that has had to plan afresh a few times can fall
 * far behind. Younger journeys then give up their ungranted hops. */
void tctl_favour_the_overdue(tctl_controller *controller)
{
    /* It makes most trains plan again, so the more there are, the rarer it is. */
    tctl_us pause_us = FAVOURING_US * (1 + controller->train_count / 12);
    if (controller->now_us < controller->favoured_us + pause_us ||
        tctl_works_by_blocks(controller->layout)) {
        return;
    }
    tctl_train *oldest = NULL;
    TCTL_EACH_TRAIN (train, controller) {
        if (train->journey.favours < MOST_FAVOURS &&
            (oldest == NULL || train->journey.ordered_us < oldest->journey.ordered_us) &&
            is_overdue(controller, train)) {
            oldest = train;
        }
    }
    if (oldest == NULL) {
        return;
    }
    controller->favoured_us = controller->now_us;
    oldest->journey.favours++;
    oldest->prospects.retry_us = 0;
    TCTL_EACH_TRAIN (train, controller) {
        if (train->journey.ordered_us >= oldest->journey.ordered_us) {
            tctl_traffic_cut(&controller->traffic, train->index,
                             tctl_plan_of(controller, train)->granted);
        }
    }
}

/* Guarded turnouts can trap trains for good: each stands on a wrong leg that another needs. A train
 * that is merely held up by one that cannot move just now keeps waiting. */
bool tctl_is_gridlocked(const tctl_controller *controller, const tctl_train *train)
{
    if (!controller->config.guarded_turnouts || train->prospects.attempts < ATTEMPTS_BEFORE_TRUST) {
        return false;
    }

    bool all_idle = true;
    TCTL_EACH_TRAIN (other, controller) {
        const tctl_plan *plan = tctl_plan_of(controller, other);

        all_idle = all_idle && plan->hop_count == 1 && tctl_is_standing(controller, other) &&
                   other->orders.hand_step == 0;
    }
    /* The others may be waiting for this very train to be found. */
    return are_others_movable(controller, train) || train->doubts.silent_stops > 0 ||
           (all_idle && train->prospects.attempts >= 2 * ATTEMPTS_BEFORE_TRUST);
}
