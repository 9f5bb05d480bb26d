#include "plan/finder.h"

#include "plan/frontier.h"
#include "plan/halts.h"
#include "plan/timetable.h"

/* How long after its plan ends a train is expected to have moved aside. */
#define MOVING_ASIDE_US TCTL_MS(4000)

/* Penalties, as time. */
#define FOULING_US TCTL_MS(15000)
#define MOVING_ON_US TCTL_MS(3000)
#define FLAKY_US TCTL_MS(20000)
#define UNDOING_US TCTL_MS(30000)
#define WATCHING_US TCTL_MS(40000)
#define WATCHING_ON_A_LEG_US TCTL_MS(1000)
#define NO_REFUGE_US TCTL_MS(1000000)
#define DESPERATE_DISCOUNT 100
#define TRUSTING_US TCTL_MS(200000)
#define AFTER_GOAL_DISCOUNT 4
/* Track that one train takes is lost to the others, so a plan pays for each section. */
#define SECTION_US TCTL_MS(80)
#define FEWEST_SECTIONS 8
#define ROVING_FACTOR 12

/* A leg keeps to the shortest way if no hop adds more than this, as another platform may. */
#define DETOUR_UM TCTL_MM(1500)

static tctl_us visit_end_us(const tctl_finder *finder, const tctl_visit *visit)
{
    const tctl_plan *plan = &finder->traffic->plans[visit->mover];
    if (visit->to_hop != TCTL_FOREVER) {
        return plan->hops[visit->to_hop].done_us;
    }
    bool yields =
        plan->movable && !plan->cornered && plan->movers_for_it < finder->request.undoings;
    return finder->request.heed == TCTL_HEED_PLANS && yields
               ? tctl_last_hop(plan)->done_us + MOVING_ASIDE_US
               : TCTL_NEVER;
}

/* How the other plans bear on holding a hop's sections from one time to another. */
typedef struct slot {
    tctl_us clash_ends_us; /* 0 if there is no clash. */
    tctl_us deadline_us;   /* When the next train comes to where this one would rest, */
    tctl_us reopens_us;    /* and when it has gone. */
    uint32_t pushed;
    tctl_us reluctance_us;
    uint32_t barred_by;
    int32_t visits_read;
} slot;

static tctl_us shuffled_us(const tctl_finder *finder, uint32_t what)
{
    uint32_t shuffle = finder->request.shuffle;
    return shuffle == 0
               ? 0
               : TCTL_MS(tctl_mix(tctl_mix(shuffle, what), shuffle) % finder->request.shuffle_ms);
}

/* Queues are in order of time, and a move is tried at ever later times. So each queue is read from
 * where the last try left it, and no further than the first visit that comes after the move. */
static slot find_slot(const tctl_finder *finder, size_t rest_count, tctl_us grant_us,
                      tctl_us done_us, uint32_t pushed)
{
    const tctl_traffic *traffic = finder->traffic;
    const tctl_footprint *needed = &finder->moves.footprint;
    slot found = {0, TCTL_NEVER, TCTL_NEVER, pushed, 0, 0, 0};
    /* A search by legs must hear of every train in its way. */
    tctl_us hopeless_us =
        finder->request.by_legs ? INT64_MAX : finder->labels[finder->current].deadline_us;
    size_t count = finder->request.heed >= TCTL_HEED_PLANS ? needed->count : 0;
    for (size_t i = 0; i < count; i++) {
        for (uint16_t at = finder->unpassed[i]; at != TCTL_NONE; at = traffic->visits[at].next) {
            const tctl_visit *visit = &traffic->visits[at];
            found.visits_read++;
            if (!tctl_is_other(finder, visit)) {
                continue;
            }
            tctl_us start_us = tctl_visit_start_us(traffic, visit);
            tctl_us end_us = visit_end_us(finder, visit);
            uint32_t bit = 1U << visit->mover % 32;
            if (finder->request.whole_route && visit->to_hop != TCTL_FOREVER &&
                (visit->flags & TCTL_VISIT_TENTATIVE) == 0 &&
                !traffic->plans[visit->mover].touched) {
                found.clash_ends_us = TCTL_NEVER;
            } else if (end_us <= grant_us) {
                if (visit->to_hop != TCTL_FOREVER) {
                    finder->unpassed[i] =
                        at == finder->unpassed[i] ? visit->next : finder->unpassed[i];
                } else if ((found.pushed & bit) == 0) {
                    found.pushed |= bit;
                    const tctl_plan *plan = &traffic->plans[visit->mover];
                    found.reluctance_us += plan->reluctance_us + plan->movers_for_it * UNDOING_US +
                                           shuffled_us(finder, visit->mover);
                }
            } else if (start_us < done_us) {
                found.clash_ends_us = tctl_max(found.clash_ends_us, end_us);
                found.barred_by |= end_us == TCTL_NEVER ? bit : 0;
                if (end_us >= hopeless_us) {
                    return found;
                }
            } else {
                if (i < rest_count && start_us < found.deadline_us) {
                    found.deadline_us = start_us;
                    found.reopens_us = end_us;
                    found.barred_by |= end_us == TCTL_NEVER ? bit : 0;
                }
                if (!finder->request.whole_route) {
                    break;
                }
            }
        }
    }
    return found;
}

static bool is_passable(const tctl_finder *finder)
{
    const tctl_footprint *needed = &finder->moves.footprint;
    bool heeds =
        finder->request.heed >= TCTL_HEED_CLOSURES && finder->moves.conditions->has_closures;
    for (size_t i = 0; heeds && i < needed->count; i++) {
        if (tctl_interlock_holder(finder->moves.conditions->interlock, needed->ids[i]) ==
            TCTL_CLOSED) {
            return false;
        }
    }
    return tctl_footprint_is_usable(needed);
}

static bool is_out_of_the_way(const tctl_finder *finder, size_t rest_count)
{
    for (size_t i = 0; finder->request.keep_clear != NULL && i < rest_count; i++) {
        if (tctl_bit(finder->request.keep_clear, finder->moves.footprint.ids[i])) {
            return false;
        }
    }
    return true;
}

/* Two labels with one key leave the train on the same track, facing the same way. */
static uint32_t key_of(const tctl_finder *finder, const tctl_label *label,
                       const tctl_course *course)
{
    tctl_stand stand = label->hop.stand;
    tctl_um rear_um = tctl_stand_rear(finder->moves.plan->body, stand);
    uint32_t key =
        tctl_mix(label->hop.kind, label->stage * 4U + label->mirrored * 2U + stand.backwards);
    TCTL_EACH_CELL (at, course) {
        if (at.end_um > rear_um) {
            key = tctl_mix(key, at.edge | (tctl_group_of(course->layout, at.edge) == TCTL_NONE
                                               ? 0U
                                               : (uint32_t)course->cells[at.index].slot << 16));
        }
    }
    return tctl_mix(key, (uint32_t)(course->end_um - stand.aim_um));
}

/* Adds the label, as a step on the way or as the plan's end, whichever it can be. */
static void add_label(tctl_finder *finder, tctl_label label, const tctl_course *course,
                      size_t rest_count)
{
    const tctl_request *request = &finder->request;
    bool touches = label.hop.kind == TCTL_HOP_TOUCH;
    bool halts = touches || label.hop.kind == TCTL_HOP_HALT;
    bool is_refuge = request->by_legs && tctl_is_refuge(course, label.hop.stand.aim_um);
    bool ends_leg = request->one_leg && is_refuge;
    bool may_stay = label.deadline_us == TCTL_NEVER && (label.stage == TCTL_AFTER_GOAL || ends_leg);
    touches = touches && !is_refuge;
    if (may_stay && (!touches || request->may_foul || request->may_move_on) &&
        is_out_of_the_way(finder, rest_count)) {
        tctl_label end = label;
        end.ends = true;
        end.key = tctl_mix(label.key, 1);
        end.cost_us += touches && !request->may_move_on ? FOULING_US : 0;
        end.cost_us += request->by_legs && !is_refuge && !label.hop.is_goal ? NO_REFUGE_US : 0;
        end.cost_us += label.hop.is_goal
                           ? 0
                           : shuffled_us(finder, label.key) * (request->roves ? ROVING_FACTOR : 1);
        tctl_frontier_add(finder, &end, course);
    }
    bool moves_on = label.hop.is_goal && request->may_move_on && !may_stay;
    if ((halts && !(ends_leg && may_stay)) || label.mirrored || moves_on) {
        label.cost_us += moves_on ? MOVING_ON_US : 0;
        label.key = tctl_mix(label.key, (uint32_t)label.deadline_us);
        tctl_frontier_add(finder, &label, course);
    }
}

/* A turnout that has failed to move will probably do so again. */
static tctl_us flakiness_us(const tctl_finder *finder, const tctl_course *course)
{
    const tctl_conditions *conditions = finder->moves.conditions;
    tctl_us cost_us = 0;
    TCTL_EACH_CELL (at, course) {
        if ((at.flags & TCTL_FACING_UNPROVEN) != 0 && at.start_um >= finder->moves.from.floor_um) {
            tctl_turnout_setting facing = tctl_facing_turnout(course->layout, at.edge);
            bool is_flaky = conditions->turnout_health[facing.turnout] == TCTL_HEALTH_FLAKY;
            cost_us +=
                is_flaky && conditions->proven[facing.turnout] != facing.setting ? FLAKY_US : 0;
        }
    }
    return cost_us;
}

static tctl_us risk_us(const tctl_finder *finder, const tctl_hop *hop)
{
    tctl_us watching_us = finder->request.by_legs ? WATCHING_ON_A_LEG_US : WATCHING_US;
    tctl_us cost_us =
        hop->watches * watching_us + (hop->trusts_trailed + hop->trusts_facing) * TRUSTING_US;
    return finder->request.desperate ? cost_us / DESPERATE_DISCOUNT : cost_us;
}

/* The cost of the plan to the end of a move, without its sections and the trains that it moves. */
static tctl_us cost_until(const tctl_finder *finder, const tctl_move *move, tctl_us done_us)
{
    const tctl_label *from = &finder->labels[finder->current];
    tctl_us time_us = done_us - from->hop.done_us;
    /* Time after the goal counts for less: the train will by then have new orders. */
    bool discounted = from->stage == TCTL_AFTER_GOAL && finder->request.may_move_on;
    return from->cost_us + (discounted ? time_us / AFTER_GOAL_DISCOUNT : time_us) +
           move->penalty_us + risk_us(finder, &move->hop);
}

/* Adds a label for each gap in the other plans that the move fits. */
static void fill_gaps(tctl_finder *finder, const tctl_move *move, tctl_label *label,
                      tctl_timing timing)
{
    tctl_moves *moves = &finder->moves;
    const tctl_label *from = &finder->labels[finder->current];
    tctl_sweep sweep = tctl_hop_sweep(moves, &from->hop, &move->hop, &move->course);
    if (!is_passable(finder)) {
        moves->overhung |= moves->footprint.meets_itself;
        return;
    }
    for (size_t i = 0; i < moves->footprint.count; i++) {
        finder->unpassed[i] = finder->traffic->queues[moves->footprint.ids[i]];
    }
    for (tctl_us grant_us = timing.wanted_us; grant_us < TCTL_NEVER;) {
        tctl_us done_us = tctl_timing_done(timing, grant_us);
        if (done_us > from->deadline_us) {
            return;
        }
        slot found = find_slot(finder, sweep.rest_count, grant_us, done_us, from->pushed);
        finder->barred_by |= found.barred_by;
        moves->effort += found.visits_read / 2;
        if (found.clash_ends_us > 0) {
            grant_us = found.clash_ends_us;
            continue;
        }
        label->hop.grant_us = grant_us;
        label->hop.done_us = done_us;
        label->deadline_us = found.deadline_us;
        label->pushed = found.pushed;
        label->cost_us = cost_until(finder, move, done_us) + found.reluctance_us +
                         (int64_t)moves->footprint.count * SECTION_US;
        add_label(finder, *label, &move->course, sweep.rest_count);
        grant_us = found.reopens_us;
    }
}

static void fit_move(tctl_finder *finder, const tctl_move *move)
{
    const tctl_label *from = &finder->labels[finder->current];
    tctl_label label = {.hop = move->hop,
                        .parent = finder->current,
                        .stage = from->stage,
                        .mirrored = move->mirrored};
    if (label.stage == TCTL_BEFORE_VIA && move->hop.passes_via) {
        label.stage = TCTL_BEFORE_GOAL;
    }
    if (label.stage == TCTL_BEFORE_VIA && move->hop.kind == TCTL_HOP_EXACT) {
        return;
    }
    label.stage = move->hop.is_goal ? TCTL_AFTER_GOAL : label.stage;
    tctl_timing timing = tctl_hop_timing(finder->moves.plan, &from->hop, &move->hop);
    label.hop.done_us = tctl_timing_done(timing, timing.wanted_us);
    if (label.hop.done_us > from->deadline_us) {
        return;
    }
    label.cost_us = cost_until(finder, move, label.hop.done_us) + FEWEST_SECTIONS * SECTION_US;
    label.key = key_of(finder, &label, &move->course);
    if (!tctl_frontier_is_hopeless(finder, &label, &move->course)) {
        fill_gaps(finder, move, &label, timing);
    }
}

static bool overshoots(const tctl_finder *finder, const tctl_move *move)
{
    const tctl_destination *destination = finder->request.destination;
    for (size_t i = 0; i < destination->target_count; i++) {
        if (tctl_course_find(&move->course, destination->targets[i].place,
                             finder->moves.from.aim_um - DETOUR_UM) <= move->hop.stand.front_um) {
            return true;
        }
    }
    return false;
}

/* A move that runs past a target is offered only if the train cannot stop there. */
static bool is_detour(const tctl_finder *finder, const tctl_move *move)
{
    tctl_um from_um = finder->moves.from.aim_um;
    tctl_um to_um = move->hop.stand.aim_um;
    return !move->hop.is_goal &&
           to_um - from_um + tctl_frontier_to_go(finder, &move->course, to_um) >
               tctl_frontier_to_go(finder, &move->course, from_um) + DETOUR_UM &&
           !overshoots(finder, move);
}

static bool has_wrong_legs(const tctl_course *course)
{
    unsigned flags = 0;
    for (size_t i = 0; i < course->count; i++) {
        flags |= course->cells[i].flags;
    }
    return (flags & (TCTL_FACING_UNPROVEN | TCTL_TRAILING_FORK)) != 0;
}

static void take_move(tctl_moves *moves, const tctl_move *move)
{
    tctl_finder *finder = (tctl_finder *)moves;
    if (finder->request.one_leg && is_detour(finder, move)) {
        return;
    }
    bool sets_out = finder->labels[finder->current].parent != TCTL_NONE;
    uint32_t others = finder->request.by_legs ? tctl_claimants(moves, move, sets_out) : 0;
    finder->barred_by |= others;
    if (others != 0) {
        return;
    }
    tctl_move bolder = *move;
    bolder.penalty_us += flakiness_us(finder, &move->course);
    fit_move(finder, &bolder);
    /* A report that has failed to come may mean that the train is on a wrong leg already. One that
     * goes by legs has no other way to be found. */
    bool may_be_astray = !finder->request.by_legs && moves->plan->must_touch &&
                         finder->labels[finder->current].hop.kind == TCTL_HOP_START;
    if (may_be_astray || finder->request.heed < TCTL_HEED_CLOSURES ||
        !(finder->request.may_watch || moves->may_trust) || !has_wrong_legs(&move->course)) {
        return;
    }
    bolder.hop.watches = true;
    fit_move(finder, &bolder);
    /* Trains that go by legs rely on turnouts often, and so never on one that has failed before. */
    if (moves->may_trust && !(finder->request.by_legs && bolder.penalty_us > move->penalty_us)) {
        bolder.hop.trusts_facing = true;
        fit_move(finder, &bolder);
    }
}

/* When another train next needs any of the track on which the train's plan now ends. */
static tctl_us must_leave_us(const tctl_finder *finder)
{
    const tctl_traffic *traffic = finder->traffic;
    tctl_us deadline_us = TCTL_NEVER;
    if (finder->request.heed < TCTL_HEED_PLANS) {
        return deadline_us;
    }
    TCTL_EACH_OWN_VISIT (own, traffic, finder->request.mover) {
        for (const tctl_visit *behind = tctl_visit_at(traffic, own->next);
             behind != NULL && tctl_visit_is_open(own);
             behind = tctl_visit_at(traffic, behind->next)) {
            if (tctl_is_other(finder, behind)) {
                deadline_us = tctl_min(deadline_us, tctl_visit_start_us(traffic, behind));
            }
        }
    }
    return deadline_us;
}

void tctl_finder_begin(tctl_finder *finder, tctl_traffic *traffic,
                       const tctl_conditions *conditions, const tctl_request *request)
{
    const tctl_plan *plan = &traffic->plans[request->mover];
    const tctl_destination *destination = request->destination;
    finder->traffic = traffic;
    finder->request = *request;
    tctl_moves *moves = &finder->moves;
    moves->traffic = traffic;
    moves->conditions = conditions;
    moves->plan = plan;
    moves->destination = destination;
    moves->take = take_move;
    moves->ignores_faults = request->heed == TCTL_HEED_LAYOUT;
    moves->may_trust = request->may_trust;
    moves->ends_at_target = request->one_leg;
    moves->overhung = false;
    moves->effort = 0;
    finder->barred_by = 0;
    tctl_moves_measure(moves);
    tctl_frontier_begin(finder);

    tctl_label root = {.hop = *tctl_last_hop(plan), .parent = TCTL_NONE, .stage = TCTL_AFTER_GOAL};
    root.cost_us = finder->start_us = root.hop.done_us;
    root.deadline_us = must_leave_us(finder);
    if (destination->target_count > 0) {
        root.stage = destination->via.edge == TCTL_NONE ? TCTL_BEFORE_GOAL : TCTL_BEFORE_VIA;
    }
    tctl_course course = tctl_hop_course(traffic->layout, plan->cells, &root.hop);
    tctl_frontier_add(finder, &root, &course);
}

tctl_finding tctl_finder_run(tctl_finder *finder, int32_t *budget)
{
    tctl_moves *moves = &finder->moves;
    while (*budget > 0) {
        finder->current = tctl_frontier_take(finder);
        if (finder->current == TCTL_NONE) {
            return TCTL_NOT_FOUND;
        }
        const tctl_label *label = &finder->labels[finder->current];
        if (label->ends) {
            return TCTL_FOUND;
        }
        bool may_be_moving =
            label->hop.kind == TCTL_HOP_START && finder->request.heed >= TCTL_HEED_PLANS;
        moves->min_stop_um = may_be_moving ? moves->plan->min_stop_um : -TCTL_FAR;
        moves->wants_via = label->stage == TCTL_BEFORE_VIA;
        bool is_placed = label->hop.kind != TCTL_HOP_START || !moves->plan->must_touch;
        moves->must_touch = !is_placed;
        moves->wants_targets = is_placed && label->stage != TCTL_AFTER_GOAL;
        moves->wants_parking = is_placed &&
                               (label->parent != TCTL_NONE || !finder->request.must_move) &&
                               label->stage == TCTL_AFTER_GOAL && !finder->request.may_move_on;
        tctl_course course = tctl_hop_course(finder->traffic->layout, finder->cells, &label->hop);
        tctl_moves_list(moves, &label->hop, &course, label->mirrored);
        *budget -= moves->effort;
        moves->effort = 0;
    }
    return TCTL_SEARCHING;
}
