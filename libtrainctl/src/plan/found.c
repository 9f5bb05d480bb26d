/* The plan that a search has found: who is in its way, and making it the train's own. */
#include "plan/frontier.h"

/* Turns the chain of parents round, and returns the first label after the root. */
static uint16_t link_forwards(tctl_finder *finder)
{
    uint16_t next = TCTL_NONE;
    for (uint16_t at = finder->current; at != TCTL_NONE; at = finder->labels[at].parent) {
        finder->labels[at].link = next;
        next = at;
    }
    return finder->labels[next].link;
}

static tctl_sweep sweep_of(tctl_finder *finder, const tctl_label *label, tctl_course *course)
{
    *course = tctl_hop_course(finder->traffic->layout, finder->cells, &label->hop);
    return tctl_hop_sweep(&finder->moves, &finder->labels[label->parent].hop, &label->hop, course);
}

static void note_blocker(tctl_blockers *blockers, tctl_mover mover)
{
    for (size_t i = 0; i < blockers->count; i++) {
        if (blockers->movers[i] == mover) {
            return;
        }
    }
    if (blockers->count < TCTL_MOST_BLOCKERS) {
        blockers->movers[blockers->count++] = mover;
    }
}

tctl_blockers tctl_finder_blockers(tctl_finder *finder, uint8_t *used)
{
    tctl_blockers blockers = {.count = 0};
    const tctl_footprint *needed = &finder->moves.footprint;
    for (uint16_t at = link_forwards(finder); at != TCTL_NONE; at = finder->labels[at].link) {
        tctl_course course;
        sweep_of(finder, &finder->labels[at], &course);
        for (size_t i = 0; i < needed->count; i++) {
            tctl_set_bit(used, needed->ids[i]);
            TCTL_EACH_VISIT (visit, finder->traffic, needed->ids[i]) {
                if (tctl_is_other(finder, visit) && visit->to_hop == TCTL_FOREVER &&
                    tctl_visit_start_us(finder->traffic, visit) < finder->labels[at].hop.done_us) {
                    note_blocker(&blockers, visit->mover);
                }
            }
        }
    }
    return blockers;
}

bool tctl_finder_apply(tctl_finder *finder)
{
    for (uint16_t at = link_forwards(finder); at != TCTL_NONE; at = finder->labels[at].link) {
        tctl_course course;
        tctl_sweep sweep = sweep_of(finder, &finder->labels[at], &course);
        if (!tctl_traffic_append(finder->traffic, finder->request.mover, finder->labels[at].hop,
                                 &course, &finder->moves.footprint, sweep)) {
            return false;
        }
    }
    return true;
}
