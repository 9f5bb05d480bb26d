#include "plan/timetable.h"

/* A hop is asked for this long before the train would have to brake for it. */
#define ASKING_US TCTL_MS(200)

/* Timing all plans for every search would cost the square of the number of trains. So each train
 * beyond a few lets the times stand this much longer. */
#define FEW_TRAINS 16
#define STALE_US_PER_TRAIN TCTL_MS(16)

static tctl_us time_for(const tctl_plan *plan, tctl_um distance_um)
{
    return tctl_max(distance_um, 0) * TCTL_SECOND / tctl_max(plan->pace.speed, 1000);
}

static tctl_us stopping_us(const tctl_plan *plan, const tctl_hop *hop)
{
    return hop->kind == TCTL_HOP_EXACT ? plan->pace.stop_us : 0;
}

tctl_timing tctl_hop_timing(const tctl_plan *plan, const tctl_hop *before, const tctl_hop *hop)
{
    tctl_um from_um = hop->reverses ? -before->stand.aim_um : before->stand.aim_um;
    tctl_timing timing = {.free_us = before->done_us, .lead_us = plan->pace.start_us};
    timing.travel_us = 1 + time_for(plan, hop->stand.aim_um - from_um) + stopping_us(plan, hop);
    if (hop->kind == TCTL_HOP_TURN) {
        timing.lead_us = 0;
    }
    if (before->is_goal) {
        timing.free_us += plan->dwell_us;
    } else if (hop->reverses && before->kind == TCTL_HOP_TOUCH) {
        timing.free_us += plan->pace.stop_us;
    }
    timing.wanted_us = timing.free_us;
    if (!hop->reverses && !before->is_goal) {
        tctl_us ahead_us = time_for(plan, plan->pace.stop_um) + ASKING_US;
        timing.wanted_us = tctl_max(before->grant_us, timing.free_us - ahead_us);
    }
    return timing;
}

/* Hop 0 waits for nobody, so a later time for it can make no cycle. */
static void time_start(tctl_plan *plan, tctl_us now_us)
{
    plan->hops[0].grant_us = tctl_max(now_us, plan->ready_us);
    plan->hops[0].done_us = plan->hops[0].grant_us + 1;
}

/* The granted hops depend on nobody else. */
static void time_granted(tctl_plan *plan, tctl_us now_us)
{
    time_start(plan, now_us);
    plan->pending = (uint16_t)(plan->granted + 1);
    if (plan->granted == 0) {
        return;
    }
    tctl_um position_um = tctl_tracker_position(plan->tracker, now_us);
    int64_t pace = tctl_max(plan->pace.speed, 1000);
    int64_t lacking = pace - tctl_min(tctl_tracker_speed(plan->tracker, now_us), pace);
    tctl_us start_us = now_us + 1 + plan->pace.start_us * lacking / pace * lacking / pace;
    for (uint16_t i = 1; i <= plan->granted; i++) {
        tctl_hop *hop = &plan->hops[i];
        hop->grant_us = now_us;
        hop->done_us = tctl_max(plan->hops[i - 1].done_us + 1,
                                start_us + time_for(plan, hop->stand.aim_um - position_um) +
                                    stopping_us(plan, hop));
    }
}

/* A train's visits are listed latest first, and are timed earliest first. So they move to a second
 * list, which turns them round, and move back as they are timed. */
static void move_visit(tctl_traffic *traffic, uint16_t *from, uint16_t *to)
{
    uint16_t index = *from;
    *from = traffic->visits[index].next_own;
    traffic->visits[index].next_own = *to;
    *to = index;
}

/* Raises `*turn_us` to when the trains ahead of a visit will have left. False if that is not known
 * yet. */
static bool turn_comes(const tctl_traffic *traffic, uint16_t index, tctl_us *turn_us)
{
    const tctl_visit *visit = &traffic->visits[index];
    for (uint16_t at = traffic->queues[visit->section]; at != index;
         at = traffic->visits[at].next) {
        const tctl_visit *ahead = &traffic->visits[at];
        const tctl_plan *other = &traffic->plans[ahead->mover];
        if (ahead->mover == visit->mover) {
            continue;
        }
        if (ahead->to_hop >= other->pending) {
            return false;
        }
        *turn_us = tctl_max(*turn_us, other->hops[ahead->to_hop].done_us);
    }
    return true;
}

static void begin_hop(tctl_plan *plan)
{
    if (plan->pending < plan->hop_count) {
        plan->hops[plan->pending].grant_us = 0;
    }
}

/* Times as many of a train's hops as can be timed yet. Returns whether there were any. */
static bool time_more(tctl_traffic *traffic, tctl_plan *plan)
{
    uint16_t first = plan->pending;
    while (plan->pending < plan->hop_count) {
        tctl_hop *hop = &plan->hops[plan->pending];
        while (plan->untimed != TCTL_NONE &&
               traffic->visits[plan->untimed].from_hop == plan->pending) {
            if (!turn_comes(traffic, plan->untimed, &hop->grant_us)) {
                return plan->pending != first;
            }
            move_visit(traffic, &plan->untimed, &plan->first_visit);
        }
        tctl_timing timing = tctl_hop_timing(plan, hop - 1, hop);
        hop->grant_us = tctl_max(timing.wanted_us, hop->grant_us);
        hop->done_us = tctl_timing_done(timing, hop->grant_us);
        plan->pending++;
        begin_hop(plan);
    }
    return plan->pending != first;
}

bool tctl_timetable_update(tctl_traffic *traffic, tctl_us now_us)
{
    tctl_plan *end = traffic->plans + traffic->plan_count;
    if (now_us < traffic->timed_until_us) {
        for (tctl_plan *plan = traffic->plans; plan < end; plan++) {
            if (plan->hop_count == 1) {
                time_start(plan, now_us);
            }
        }
        return true;
    }
    for (tctl_plan *plan = traffic->plans; plan < end; plan++) {
        time_granted(plan, now_us);
        begin_hop(plan);
        plan->untimed = TCTL_NONE;
        while (plan->first_visit != TCTL_NONE &&
               traffic->visits[plan->first_visit].from_hop > plan->granted) {
            move_visit(traffic, &plan->first_visit, &plan->untimed);
        }
    }
    bool progress = true;
    bool finished = false;
    while (progress && !finished) {
        progress = false;
        finished = true;
        for (tctl_plan *plan = traffic->plans; plan < end; plan++) {
            progress |= time_more(traffic, plan);
            finished &= plan->pending == plan->hop_count;
        }
    }
    for (tctl_plan *plan = traffic->plans; plan < end; plan++) {
        while (plan->untimed != TCTL_NONE) {
            move_visit(traffic, &plan->untimed, &plan->first_visit);
        }
    }
    if (finished) {
        traffic->timed_until_us = now_us + (traffic->plan_count - FEW_TRAINS) * STALE_US_PER_TRAIN;
    }
    return finished;
}
