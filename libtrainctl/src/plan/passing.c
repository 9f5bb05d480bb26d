/* Working through the passing order: granting hops, leaving sections, and cutting plans short. */
#include "plan/visits.h"

static void ask_to_cut(tctl_traffic *traffic, const tctl_visit *visit)
{
    tctl_plan *plan = &traffic->plans[visit->mover];
    plan->pending = (uint16_t)tctl_min(plan->pending, tctl_max(visit->from_hop - 1, plan->granted));
}

static void cut_one(tctl_traffic *traffic, tctl_mover mover)
{
    tctl_plan *plan = &traffic->plans[mover];
    uint16_t last = plan->pending;
    plan->hop_count = plan->committed_hop_count = (uint16_t)(last + 1);
    TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
        if (visit->from_hop > last) {
            visit->flags |= TCTL_VISIT_DROPPED;
        } else if (visit->to_hop > last) {
            visit->to_hop = visit->committed_to_hop = TCTL_FOREVER;
            for (const tctl_visit *behind = tctl_visit_at(traffic, visit->next); behind != NULL;
                 behind = tctl_visit_at(traffic, behind->next)) {
                ask_to_cut(traffic, behind);
            }
        }
    }
    tctl_visits_remove(traffic, mover, TCTL_VISIT_DROPPED);
}

static void begin_cuts(tctl_traffic *traffic)
{
    for (size_t i = 0; i < traffic->plan_count; i++) {
        traffic->plans[i].pending = TCTL_FOREVER;
    }
}

/* A plan that is cut stays where it now ends, which cuts the plans queued behind it there. */
static void finish_cuts(tctl_traffic *traffic)
{
    bool again = true;
    while (again) {
        again = false;
        for (tctl_mover mover = 0; mover < traffic->plan_count; mover++) {
            if (traffic->plans[mover].pending + 1 < traffic->plans[mover].hop_count) {
                cut_one(traffic, mover);
                again = true;
            }
        }
    }
    traffic->version++;
}

static void ask_to_clear(tctl_traffic *traffic, tctl_section_id section)
{
    TCTL_EACH_VISIT (visit, traffic, section) {
        ask_to_cut(traffic, visit);
    }
}

void tctl_traffic_cut(tctl_traffic *traffic, tctl_mover mover, uint16_t last_kept)
{
    begin_cuts(traffic);
    traffic->plans[mover].pending = last_kept;
    finish_cuts(traffic);
}

void tctl_traffic_clear_section(tctl_traffic *traffic, tctl_section_id section)
{
    begin_cuts(traffic);
    ask_to_clear(traffic, section);
    finish_cuts(traffic);
}

static void cut_all_plans(tctl_traffic *traffic)
{
    for (size_t i = 0; i < traffic->plan_count; i++) {
        traffic->plans[i].pending = traffic->plans[i].granted;
    }
    finish_cuts(traffic);
}

void tctl_traffic_restart(tctl_traffic *traffic, tctl_mover mover, const tctl_course *course,
                          tctl_stand stand, const tctl_section_id *held, size_t held_count)
{
    tctl_plan *plan = &traffic->plans[mover];
    TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
        visit->flags |= TCTL_VISIT_DROPPED;
    }
    tctl_visits_remove(traffic, mover, TCTL_VISIT_DROPPED);
    tctl_hop start = {.stand = stand, .guard_um = stand.front_um, .kind = TCTL_HOP_START};
    plan->hop_count = 0;
    tctl_plan_store_cells(traffic, plan, &start, course);
    plan->hops[0] = start;
    plan->hop_count = plan->committed_hop_count = 1;
    plan->granted = 0;

    begin_cuts(traffic);
    for (size_t i = 0; i < held_count; i++) {
        ask_to_clear(traffic, held[i]);
    }
    finish_cuts(traffic);
    for (size_t i = 0; i < held_count; i++) {
        /* What trains hold always fits, since no section is held twice; only plans can fill up. */
        if (traffic->free_visit == TCTL_NONE) {
            cut_all_plans(traffic);
        }
        tctl_visit_add(traffic, &traffic->queues[held[i]], held[i], mover, 0);
    }
}

tctl_mover tctl_traffic_blocker(const tctl_traffic *traffic, tctl_mover mover,
                                bool needs_wrong_legs)
{
    int hop = traffic->plans[mover].granted + 1;
    TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
        if (visit->from_hop < hop) {
            break;
        }
        if (visit->from_hop != hop ||
            (!needs_wrong_legs && (visit->flags & TCTL_VISIT_WRONG_LEG) != 0)) {
            continue;
        }
        for (const tctl_visit *ahead = tctl_visit_at(traffic, traffic->queues[visit->section]);
             ahead != NULL && ahead != visit; ahead = tctl_visit_at(traffic, ahead->next)) {
            if (ahead->mover != mover) {
                return ahead->mover;
            }
        }
    }
    return TCTL_NONE;
}

void tctl_traffic_grant(tctl_traffic *traffic, tctl_mover mover, bool needs_wrong_legs)
{
    uint16_t hop = ++traffic->plans[mover].granted;
    if (needs_wrong_legs) {
        return;
    }
    TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
        if (visit->from_hop == hop && (visit->flags & TCTL_VISIT_WRONG_LEG) != 0) {
            visit->flags |= TCTL_VISIT_DROPPED;
            traffic->version++;
        }
    }
    tctl_visits_remove(traffic, mover, TCTL_VISIT_DROPPED);
}

static uint16_t one_sooner(uint16_t hop)
{
    return hop == 0 || hop == TCTL_FOREVER ? hop : (uint16_t)(hop - 1);
}

void tctl_traffic_complete(tctl_traffic *traffic, tctl_mover mover)
{
    tctl_plan *plan = &traffic->plans[mover];
    size_t dropped = plan->hops[1].first_cell;
    size_t end = (size_t)tctl_last_hop(plan)->first_cell + tctl_last_hop(plan)->cell_count;
    for (size_t i = dropped; i < end; i++) {
        plan->cells[i - dropped] = plan->cells[i];
    }
    for (size_t i = 1; i < plan->hop_count; i++) {
        plan->hops[i - 1] = plan->hops[i];
        plan->hops[i - 1].first_cell = (uint16_t)(plan->hops[i].first_cell - dropped);
    }
    plan->hops[0].is_goal = false;
    plan->committed_hop_count = --plan->hop_count;
    plan->granted--;
    TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
        visit->from_hop = one_sooner(visit->from_hop);
        visit->to_hop = visit->committed_to_hop = one_sooner(visit->to_hop);
    }
}

void tctl_traffic_leave(tctl_traffic *traffic, tctl_mover mover, uint16_t last_hop,
                        const tctl_footprint *held)
{
    bool any = false;
    TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
        if (visit->to_hop <= last_hop && !tctl_footprint_has(held, visit->section)) {
            visit->flags |= TCTL_VISIT_DROPPED;
            any = true;
        }
    }
    if (any) {
        tctl_visits_remove(traffic, mover, TCTL_VISIT_DROPPED);
        traffic->version++;
    }
}

bool tctl_traffic_expects(const tctl_traffic *traffic, tctl_mover mover, tctl_section_id section)
{
    TCTL_EACH_VISIT (visit, traffic, section) {
        if (visit->mover != mover) {
            break;
        }
        if (visit->from_hop <= traffic->plans[mover].granted && visit->to_hop > 0) {
            return true;
        }
    }
    return false;
}
