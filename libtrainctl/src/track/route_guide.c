/* Lower bounds on the cost from a junction to the goal, which steer the search as in A*.
 *
 * They ignore all that depends on the train or may change, so they are worked out once for each
 * goal, the first time that it is asked for. A large layout has no room for them. */
#include "track/router.h"

#include "numbers.h"

static bool improve(uint16_t *bound_mm, uint16_t onward_mm, tctl_um length_um)
{
    if (onward_mm == ROUTE_UNREACHABLE) {
        return false;
    }
    uint16_t via_mm = (uint16_t)tctl_min(onward_mm + length_um / TCTL_MM(1), ROUTE_UNREACHABLE - 1);
    bool better = via_mm < *bound_mm;
    *bound_mm = better ? via_mm : *bound_mm;
    return better;
}

/** Relaxes every link until nothing improves. */
static void fill(const tctl_router *router, route_bounds *row, size_t goal)
{
    for (size_t i = 0; i < router->junction_count; i++) {
        row[i] = (route_bounds){i == goal ? 0 : ROUTE_UNREACHABLE, ROUTE_UNREACHABLE};
    }
    for (bool improved = true; improved;) {
        improved = false;
        for (size_t id = 0; id < 2 * router->junction_count; id++) {
            const route_link *link = &router->links[id];
            const route_junction *from = &router->junctions[id / 2];
            route_bounds *here = &row[id / 2];
            if (link->first != TCTL_NONE) {
                improved |= improve(&here->forward_mm, row[link->to].forward_mm, link->length_um);
                improved |=
                    improve(&here->reversing_mm, row[link->to].reversing_mm, link->length_um);
            } else if (from->kind == TCTL_NODE_MERGE) {
                improved |= improve(&here->reversing_mm, row[id / 2 ^ 1U].forward_mm, 0);
                improved |= improve(&here->reversing_mm, row[id / 2 ^ 1U].reversing_mm, 0);
            }
        }
    }
}

void tctl_route_prepare_guide(route_search *search)
{
    const tctl_router *router = search->router;
    const tctl_route_request *request = search->request;
    tctl_um least_run_um = tctl_min(request->ahead_um, request->behind_um) + request->clearance_um;
    search->reversal_um =
        search->may_reverse ? request->reverse_penalty_um + 2 * least_run_um : TCTL_FAR;
    search->guides[0] = search->guides[1] = NULL;
    for (size_t against = 0; against < 2 && router->bounds != NULL; against++) {
        const route_spot *goal = &search->goals[against];
        route_bounds *row = &router->bounds[goal->junction * router->junction_count];
        if (!router->junctions[goal->junction].has_bounds) {
            router->junctions[goal->junction].has_bounds = true;
            fill(router, row, goal->junction);
        }
        search->guides[against] = row;
        search->last_um[against] = search->goal_um[against];
    }
    if (router->bounds != NULL && !request->either_facing) {
        search->last_um[1] += search->may_reverse ? request->reverse_penalty_um : TCTL_FAR;
    }
}
