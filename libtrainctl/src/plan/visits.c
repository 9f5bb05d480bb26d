#include "plan/visits.h"

#include "numbers.h"

#define MOST_VISITS 65000

tctl_course tctl_hop_course(const tctl_layout *layout, const tctl_cell *cells, const tctl_hop *hop)
{
    tctl_course course = {layout,          (tctl_cell *)&cells[hop->first_cell],
                          hop->cell_count, hop->cell_count,
                          hop->start_um,   hop->start_um};
    for (size_t i = 0; i < course.count; i++) {
        course.end_um += layout->edges[course.cells[i].edge].length_um;
    }
    return course;
}

uint16_t tctl_goal_hop(const tctl_plan *plan)
{
    for (uint16_t hop = 1; hop < plan->hop_count; hop++) {
        if (plan->hops[hop].is_goal) {
            return hop;
        }
    }
    return 0;
}

static tctl_plan carve_plan(tctl_arena *arena, const tctl_traffic *traffic)
{
    tctl_plan plan = {.first_visit = TCTL_NONE, .hint = {TCTL_NONE, 0}};
    plan.hops = tctl_arena_take(arena, traffic->hop_capacity, sizeof *plan.hops);
    plan.cells = tctl_arena_take(arena, traffic->cell_capacity, sizeof *plan.cells);
    return plan;
}

tctl_traffic tctl_traffic_carve(tctl_arena *arena, const tctl_layout *layout, size_t max_trains)
{
    tctl_traffic traffic = {.layout = layout, .replaced_mover = TCTL_NONE};
    traffic.hop_capacity = (uint16_t)tctl_clamp(layout->sensor_count / 2, 56, 400);
    traffic.cell_capacity = (uint16_t)(traffic.hop_capacity * 6);
    size_t sections = tctl_sections_most(layout);
    size_t visits = (size_t)tctl_min((int64_t)(sections * (max_trains + 2) * 2 / 3), MOST_VISITS);
    traffic.plans = tctl_arena_take(arena, max_trains, sizeof *traffic.plans);
    traffic.visits = tctl_arena_take(arena, visits, sizeof *traffic.visits);
    traffic.queues = tctl_arena_take(arena, sections, sizeof *traffic.queues);
    traffic.replaced = carve_plan(arena, &traffic);
    for (size_t i = 0; i < max_trains; i++) {
        tctl_plan plan = carve_plan(arena, &traffic);
        plan.to_go_mm = tctl_arena_take(arena, layout->node_count, sizeof *plan.to_go_mm);
        if (traffic.plans != NULL) {
            traffic.plans[i] = plan;
        }
    }
    for (size_t i = 0; traffic.visits != NULL && i < visits; i++) {
        traffic.visits[i].next = i + 1 < visits ? (uint16_t)(i + 1) : TCTL_NONE;
    }
    for (size_t i = 0; traffic.queues != NULL && i < sections; i++) {
        traffic.queues[i] = TCTL_NONE;
    }
    return traffic;
}

tctl_visit *tctl_visit_add(tctl_traffic *traffic, uint16_t *link, tctl_section_id section,
                           tctl_mover mover, uint16_t from_hop)
{
    uint16_t index = traffic->free_visit;
    tctl_visit *visit = tctl_visit_at(traffic, index);
    if (visit == NULL) {
        return NULL;
    }
    tctl_plan *plan = &traffic->plans[mover];
    traffic->free_visit = visit->next;
    *visit = (tctl_visit){section,      mover, from_hop,          TCTL_FOREVER,
                          TCTL_FOREVER, *link, plan->first_visit, 0};
    *link = index;
    plan->first_visit = index;
    return visit;
}

void tctl_visits_remove(tctl_traffic *traffic, tctl_mover mover, unsigned flags)
{
    traffic->plans[mover].changes++;
    uint16_t *own_link = &traffic->plans[mover].first_visit;
    while (*own_link != TCTL_NONE) {
        uint16_t index = *own_link;
        tctl_visit *visit = &traffic->visits[index];
        if ((visit->flags & flags) == 0) {
            own_link = &visit->next_own;
            continue;
        }
        uint16_t *link = &traffic->queues[visit->section];
        while (*link != index) {
            link = &traffic->visits[*link].next;
        }
        *link = visit->next;
        *own_link = visit->next_own;
        visit->next = traffic->free_visit;
        traffic->free_visit = index;
    }
}

bool tctl_plan_store_cells(const tctl_traffic *traffic, tctl_plan *plan, tctl_hop *hop,
                           const tctl_course *course)
{
    size_t first = 0;
    size_t shared = 0;
    if (plan->hop_count > 0) {
        const tctl_hop *last = tctl_last_hop(plan);
        tctl_course before = tctl_hop_course(traffic->layout, plan->cells, last);
        TCTL_EACH_CELL (at, &before) {
            if (!hop->reverses && at.start_um == course->start_um &&
                at.edge == course->cells[0].edge) {
                shared = (size_t)before.count - at.index;
                break;
            }
        }
        first = (size_t)last->first_cell + last->cell_count - shared;
    }
    if (first + course->count > traffic->cell_capacity) {
        return false;
    }
    for (size_t i = shared; i < course->count; i++) {
        plan->cells[first + i] = course->cells[i];
    }
    hop->first_cell = (uint16_t)first;
    hop->cell_count = (uint8_t)course->count;
    hop->start_um = course->start_um;
    return true;
}
