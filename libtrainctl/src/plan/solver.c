#include "plan/solver.h"

#include "plan/frontier.h"
#include "plan/timetable.h"

#define SEARCHES_PER_ATTEMPT 60
#define MOST_WANDERERS 6
#define ATTEMPTS_NEARBY 6

/* How much a choice may be varied: a little, and after a failure. */
#define VARIANT_MS 6000
#define SHUFFLE_MS 25000

#define LEAST_ASIDE_US TCTL_SECOND

/* A long journey meets more trains, so each micrometre of it adds to its allowance. */
#define ALLOWANCE_US_PER_UM 11

#define LEAST_LABELS 500
#define UM_PER_LABEL TCTL_MM(20)

/* The effort of starting and finishing a search. */
#define SETTING_UP 400

void tctl_solver_carve(tctl_solver *solver, tctl_arena *arena, const tctl_layout *layout,
                       const tctl_sections *sections)
{
    tctl_finder_carve(&solver->finder, arena, layout, sections);
    solver->set_size = tctl_sections_most(layout) / 8 + 1;
    solver->keep_clear = tctl_arena_take(arena, solver->set_size, 1);
    for (size_t i = 0; i < TCTL_SOLVER_DEPTH; i++) {
        solver->frames[i].used = tctl_arena_take(arena, solver->set_size, 1);
    }
    solver->anywhere.via.edge = TCTL_NONE;
}

static void clear_set(const tctl_solver *solver, uint8_t *set)
{
    for (size_t i = 0; i < solver->set_size; i++) {
        set[i] = 0;
    }
}

static void push_frame(tctl_solver *solver, tctl_mover mover, bool wanders)
{
    tctl_mover_frame *frame = &solver->frames[solver->depth++];
    *frame = (tctl_mover_frame){.mover = mover,
                                .wanders = wanders,
                                .may_undo = solver->task.attempt > 0 && solver->shuffle % 8 > 5,
                                .used = frame->used};
    clear_set(solver, frame->used);
    solver->traffic->plans[mover].movers_for_it++;
}

static void pop_frame(tctl_solver *solver)
{
    solver->traffic->plans[solver->frames[--solver->depth].mover].movers_for_it--;
}

/* Whether the train's plan still ends on the way that it was asked to clear. */
static bool is_in_the_way(const tctl_solver *solver, tctl_mover mover, const uint8_t *way)
{
    TCTL_EACH_OWN_VISIT (visit, solver->traffic, mover) {
        if (tctl_visit_is_open(visit) && tctl_bit(way, visit->section)) {
            return true;
        }
    }
    return false;
}

static bool is_any_in_the_way(const tctl_solver *solver, const uint8_t *way)
{
    for (tctl_mover mover = 0; mover < solver->traffic->plan_count; mover++) {
        if (mover != solver->task.request.mover && is_in_the_way(solver, mover, way)) {
            return true;
        }
    }
    return false;
}

void tctl_solver_begin(tctl_solver *solver, tctl_traffic *traffic,
                       const tctl_conditions *conditions, const tctl_task *task)
{
    solver->traffic = traffic;
    solver->conditions = conditions;
    solver->task = *task;
    solver->depth = 0;
    solver->searches_left = SEARCHES_PER_ATTEMPT;
    solver->aside_us = 0;
    solver->searching = false;
    solver->blocker = TCTL_NONE;
    solver->shuffle =
        task->attempt == 0 && task->variant == 0
            ? 0
            : tctl_mix(task->attempt + (task->variant << 16), task->request.mover) | 1U;
    solver->wanderers_left =
        task->attempt < 3 ? 0 : (uint8_t)(solver->shuffle / 2 % (MOST_WANDERERS + 1));
    for (size_t i = 0; i < traffic->plan_count; i++) {
        traffic->plans[i].movers_for_it = 0;
        traffic->plans[i].cornered = false;
    }
    if (task->replaces) {
        tctl_traffic_withdraw(traffic, task->request.mover);
    }
    push_frame(solver, task->request.mover, false);
    if (task->room != NULL && !is_any_in_the_way(solver, task->room)) {
        solver->wanderers_left = 0;
    }
}

/* A train that moves aside keeps off the ways of those for which it does so. */
static const uint8_t *ways_to_keep_clear(tctl_solver *solver)
{
    const tctl_mover_frame *top = &solver->frames[solver->depth - 1];
    clear_set(solver, solver->keep_clear);
    for (size_t below = top->heeds_only_parent ? solver->depth - 2U : 0; below + 1 < solver->depth;
         below++) {
        const tctl_mover_frame *frame = &solver->frames[below];
        for (size_t i = 0; frame->mover != top->mover && !top->wanders && i < solver->set_size;
             i++) {
            solver->keep_clear[i] |= frame->used[i];
        }
    }
    return solver->keep_clear;
}

static tctl_um to_go_um(const tctl_solver *solver, const tctl_plan *plan, const tctl_hop *hop)
{
    tctl_course course = tctl_hop_course(solver->traffic->layout, plan->cells, hop);
    return tctl_frontier_to_go(&solver->finder, &course, hop->stand.aim_um);
}

/* On a large layout, a search for a way that is barred would cover all of it. So a search is kept
 * in proportion to its journey, and widens with each attempt. */
static void fit_to_distance(tctl_solver *solver)
{
    tctl_finder *finder = &solver->finder;
    const tctl_plan *plan = finder->moves.plan;
    tctl_um distance_um = finder->guided ? to_go_um(solver, plan, tctl_last_hop(plan)) : 0;
    if (finder->request.heed >= TCTL_HEED_PLANS) {
        int64_t labels = (LEAST_LABELS + distance_um / UM_PER_LABEL) * (1 + solver->task.attempt);
        finder->label_limit = (uint16_t)tctl_min(labels, finder->label_capacity);
    }
    if (solver->searches_left == SEARCHES_PER_ATTEMPT && solver->task.allowance_us < TCTL_NEVER) {
        solver->task.allowance_us +=
            tctl_max(distance_um - TCTL_NEARBY_UM, 0) * ALLOWANCE_US_PER_UM;
    }
}

static void begin_search(tctl_solver *solver)
{
    const tctl_mover_frame *top = &solver->frames[solver->depth - 1];
    tctl_request request = solver->task.request;
    if (solver->depth > 1) {
        request = (tctl_request){.mover = top->mover,
                                 .destination = &solver->anywhere,
                                 .heed = top->wanders ? TCTL_HEED_TRAINS : TCTL_HEED_PLANS,
                                 .keep_clear = ways_to_keep_clear(solver),
                                 .beat_us = TCTL_NEVER,
                                 .must_move = true,
                                 .roves = top->wanders && solver->task.attempt > ATTEMPTS_NEARBY,
                                 .may_foul = (solver->task.attempt >= 2 && !solver->task.tidies) ||
                                             solver->task.room != NULL,
                                 .may_watch = request.may_watch,
                                 .desperate = request.desperate,
                                 .may_trust = request.may_trust,
                                 .by_legs = request.by_legs,
                                 .whole_route = request.whole_route};
    }
    /* Mostly it is enough that trains give way to each other. Where two must swap, the one that is
     * being served has to back off first. */
    request.undoings = top->may_undo ? 2 : 1;
    if (solver->shuffle != 0) {
        request.shuffle = solver->shuffle = tctl_mix(solver->shuffle, solver->searches_left) | 1U;
        request.shuffle_ms = solver->task.attempt == 0 ? VARIANT_MS : SHUFFLE_MS;
    }
    tctl_finder_begin(&solver->finder, solver->traffic, solver->conditions, &request);
    fit_to_distance(solver);
    solver->searching = true;
    solver->searches_left--;
}

/* Picks the train to search for next. False if the attempt has gone on for too long. */
static bool choose_next(tctl_solver *solver)
{
    tctl_blockers *blockers = &solver->frames[solver->depth - 1].blockers;
    if (solver->searches_left == 0) {
        return false;
    }
    if (blockers->count > 0 && solver->depth == TCTL_SOLVER_DEPTH) {
        solver->traffic->plans[blockers->movers[0]].cornered = true;
        blockers->count = 0;
    } else if (blockers->count > 0) {
        push_frame(solver, blockers->movers[0], false);
        for (size_t i = 1; i < blockers->count; i++) {
            blockers->movers[i - 1] = blockers->movers[i];
        }
        blockers->count--;
    } else if (solver->wanderers_left > 0 && solver->depth == 1) {
        solver->wanderers_left--;
        tctl_mover mover = (tctl_mover)(tctl_mix(solver->shuffle, solver->wanderers_left) %
                                        solver->traffic->plan_count);
        if (solver->traffic->plans[mover].movable) {
            push_frame(solver, mover, true);
        }
    }
    return true;
}

/* Lists the trains that are still to clear the room. Not found if one cannot, or if none had to. */
static tctl_finding look_at_room(tctl_solver *solver)
{
    tctl_mover_frame *root = &solver->frames[0];
    for (size_t i = 0; i < solver->set_size; i++) {
        root->used[i] = solver->task.room[i];
    }
    bool any_moved = false;
    for (tctl_mover mover = 0; mover < solver->traffic->plan_count; mover++) {
        const tctl_plan *plan = &solver->traffic->plans[mover];
        any_moved = any_moved || plan->touched;
        if (mover == root->mover || !is_in_the_way(solver, mover, root->used)) {
            continue;
        }
        if (!plan->movable || plan->cornered) {
            return TCTL_NOT_FOUND;
        }
        root->blockers = (tctl_blockers){{mover}, 1};
    }
    if (root->blockers.count > 0) {
        return TCTL_SEARCHING;
    }
    return any_moved ? TCTL_FOUND : TCTL_NOT_FOUND;
}

/* The running time of the hops from `first` on, less what they save the train on its own journey.
 */
static tctl_us time_lost_us(const tctl_solver *solver, const tctl_plan *plan, uint16_t first)
{
    tctl_us lost_us = tctl_travel_us(plan, first, plan->hop_count - 1U);
    for (uint16_t hop = first; hop < plan->hop_count; hop++) {
        lost_us +=
            hop == first || plan->hops[hop].reverses ? plan->pace.start_us + plan->pace.stop_us : 0;
    }
    if (solver->finder.guided) {
        tctl_um nearer_um = to_go_um(solver, plan, &plan->hops[first - 1]) -
                            to_go_um(solver, plan, tctl_last_hop(plan));
        lost_us -= nearer_um * TCTL_SECOND / tctl_max(plan->pace.speed, 1000);
    }
    return tctl_max(lost_us, LEAST_ASIDE_US);
}

static tctl_finding after_finding(tctl_solver *solver)
{
    tctl_mover_frame *top = &solver->frames[solver->depth - 1];
    if (solver->task.request.heed < TCTL_HEED_PLANS) {
        return TCTL_FOUND;
    }
    clear_set(solver, top->used);
    top->blockers = tctl_finder_blockers(&solver->finder, top->used);
    if (top->blockers.count > 0) {
        solver->blocker = solver->blocker == TCTL_NONE ? top->blockers.movers[0] : solver->blocker;
        return TCTL_SEARCHING;
    }
    const tctl_plan *plan = &solver->traffic->plans[top->mover];
    uint16_t first = plan->hop_count;
    if (!tctl_finder_apply(&solver->finder)) {
        return TCTL_NOT_FOUND;
    }
    if (solver->depth == 1) {
        return TCTL_FOUND;
    }
    solver->aside_us += time_lost_us(solver, plan, first);
    if (tctl_solver_overspent(solver)) {
        return TCTL_NOT_FOUND;
    }
    pop_frame(solver);
    for (size_t i = 0; i < solver->traffic->plan_count; i++) {
        solver->traffic->plans[i].cornered = false;
    }
    return TCTL_SEARCHING;
}

static tctl_finding after_failing(tctl_solver *solver)
{
    tctl_mover_frame *top = &solver->frames[solver->depth - 1];
    if (top->wanders) {
        pop_frame(solver);
        return TCTL_SEARCHING;
    }
    if (solver->depth == 1) {
        return TCTL_NOT_FOUND;
    }
    if (solver->depth > 2 && !top->heeds_only_parent) {
        top->heeds_only_parent = true;
    } else if (!top->may_undo) {
        top->may_undo = true;
    } else {
        /* The train that wanted it to move must find another way. */
        solver->traffic->plans[top->mover].cornered = true;
        top[-1].blockers.count = 0;
        pop_frame(solver);
    }
    return TCTL_SEARCHING;
}

tctl_finding tctl_solver_run(tctl_solver *solver, int32_t *budget)
{
    tctl_finding state = TCTL_SEARCHING;
    while (state == TCTL_SEARCHING && *budget > 0) {
        if (solver->searching) {
            tctl_finding outcome = tctl_finder_run(&solver->finder, budget);
            if (outcome != TCTL_SEARCHING) {
                solver->searching = false;
                state = outcome == TCTL_FOUND ? after_finding(solver) : after_failing(solver);
            }
            continue;
        }
        if (!choose_next(solver)) {
            return TCTL_NOT_FOUND;
        }
        const tctl_mover_frame *top = &solver->frames[solver->depth - 1];
        if (solver->depth == 1 && solver->task.room != NULL) {
            state = look_at_room(solver);
        } else if (solver->depth > 1 && !top->wanders &&
                   !is_in_the_way(solver, top->mover, top[-1].used)) {
            pop_frame(solver);
        } else {
            begin_search(solver);
            *budget -= SETTING_UP;
        }
    }
    return state;
}
