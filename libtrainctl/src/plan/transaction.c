/* Changing several plans at once, so that no train moves for a scheme that does not work out. */
#include "plan/visits.h"

static void copy_hops(tctl_plan *to, const tctl_plan *from)
{
    const tctl_hop *last = tctl_last_hop(from);
    for (size_t i = 0; i < (size_t)last->first_cell + last->cell_count; i++) {
        to->cells[i] = from->cells[i];
    }
    for (size_t i = 0; i < from->hop_count; i++) {
        to->hops[i] = from->hops[i];
    }
    to->hop_count = from->hop_count;
}

void tctl_traffic_withdraw(tctl_traffic *traffic, tctl_mover mover)
{
    tctl_plan *plan = &traffic->plans[mover];
    copy_hops(&traffic->replaced, plan);
    traffic->replaced_mover = mover;
    plan->touched = true;
    plan->hop_count = (uint16_t)(plan->granted + 1);
    TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
        if (visit->from_hop > plan->granted) {
            visit->flags |= TCTL_VISIT_DROPPED;
        } else if (visit->to_hop > plan->granted) {
            visit->to_hop = TCTL_FOREVER;
        }
    }
}

/* Returns the train's open visit to a section, making one in its place in the queue if need be. */
static tctl_visit *enter(tctl_traffic *traffic, tctl_mover mover, tctl_section_id section,
                         uint16_t hop, unsigned flags)
{
    tctl_us grant_us = traffic->plans[mover].hops[hop].grant_us;
    uint16_t *link = &traffic->queues[section];
    for (tctl_visit *visit = tctl_visit_at(traffic, *link); visit != NULL;
         visit = tctl_visit_at(traffic, *link)) {
        if (visit->mover == mover && tctl_visit_is_open(visit)) {
            return visit;
        }
        if (visit->mover != mover && (visit->flags & TCTL_VISIT_DROPPED) == 0 &&
            (visit->to_hop == TCTL_FOREVER ||
             traffic->plans[visit->mover].hops[visit->to_hop].done_us > grant_us)) {
            break;
        }
        link = &visit->next;
    }
    tctl_visit *visit = tctl_visit_add(traffic, link, section, mover, hop);
    if (visit != NULL) {
        visit->flags = (uint8_t)(flags | TCTL_VISIT_TENTATIVE);
    }
    return visit;
}

static void note_setting(tctl_traffic *traffic, tctl_mover mover, tctl_turnout_setting wanted)
{
    if (wanted.turnout == TCTL_NONE) {
        return;
    }
    TCTL_EACH_VISIT (visit, traffic, wanted.turnout) {
        if (visit->mover == mover && tctl_visit_is_open(visit)) {
            visit->flags |= wanted.setting == TCTL_CURVED ? TCTL_VISIT_CURVED : TCTL_VISIT_STRAIGHT;
        }
    }
}

bool tctl_traffic_append(tctl_traffic *traffic, tctl_mover mover, tctl_hop hop,
                         const tctl_course *course, const tctl_footprint *needed, tctl_sweep sweep)
{
    tctl_plan *plan = &traffic->plans[mover];
    plan->touched = true;
    if (plan->hop_count == traffic->hop_capacity ||
        !tctl_plan_store_cells(traffic, plan, &hop, course)) {
        return false;
    }
    uint16_t index = plan->hop_count++;
    plan->hops[index] = hop;
    for (size_t i = 0; i < needed->count; i++) {
        unsigned flags = i >= sweep.course_count ? TCTL_VISIT_WRONG_LEG : 0U;
        if (enter(traffic, mover, needed->ids[i], index, flags) == NULL) {
            return false;
        }
    }
    TCTL_EACH_CELL (at, course) {
        note_setting(traffic, mover, tctl_facing_turnout(traffic->layout, at.edge));
        note_setting(traffic, mover, tctl_trailing_turnout(traffic->layout, at.edge));
        tctl_flank flanks[TCTL_MOST_FLANKS];
        tctl_extent extent = {0, hop.guard_um, -TCTL_FAR};
        for (size_t i = tctl_flanks_of(traffic->layout, at, extent, NULL, flanks); i-- > 0;) {
            note_setting(traffic, mover, flanks[i].wanted);
        }
    }
    TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
        bool stays = tctl_footprint_has(needed, visit->section) &&
                     needed->slot[visit->section] < sweep.rest_count;
        if (tctl_visit_is_open(visit) && !stays) {
            visit->to_hop = index;
        }
    }
    return true;
}

void tctl_traffic_commit(tctl_traffic *traffic)
{
    for (tctl_mover mover = 0; mover < traffic->plan_count; mover++) {
        tctl_plan *plan = &traffic->plans[mover];
        if (!plan->touched) {
            continue;
        }
        tctl_visits_remove(traffic, mover, TCTL_VISIT_DROPPED);
        TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
            visit->flags &= (uint8_t)~TCTL_VISIT_TENTATIVE;
            visit->committed_to_hop = visit->to_hop;
        }
        plan->committed_hop_count = plan->hop_count;
        plan->touched = false;
    }
    traffic->replaced_mover = TCTL_NONE;
    traffic->version++;
}

void tctl_traffic_roll_back(tctl_traffic *traffic)
{
    for (tctl_mover mover = 0; mover < traffic->plan_count; mover++) {
        tctl_plan *plan = &traffic->plans[mover];
        if (!plan->touched) {
            continue;
        }
        tctl_visits_remove(traffic, mover, TCTL_VISIT_TENTATIVE);
        TCTL_EACH_OWN_VISIT (visit, traffic, mover) {
            visit->flags &= (uint8_t)~TCTL_VISIT_DROPPED;
            visit->to_hop = visit->committed_to_hop;
        }
        if (mover == traffic->replaced_mover) {
            copy_hops(plan, &traffic->replaced);
        }
        plan->hop_count = plan->committed_hop_count;
        plan->touched = false;
    }
    traffic->replaced_mover = TCTL_NONE;
}
