/* Writes out the route that a search found. */
#include "track/router.h"

#include "numbers.h"
#include "trainctl/place.h"

static void add_step(route_search *search, tctl_edge_id edge, tctl_um from_um, tctl_um to_um)
{
    if (search->step_count < search->router->step_room) {
        search->router->steps[search->step_count] =
            (tctl_route_step){{edge, from_um, to_um}, search->reversal_pending, false};
    }
    search->step_count++;
    search->reversal_pending = false;
}

/** Follows a link to `stop`, or to its end if that is NULL. */
static void add_link(route_search *search, tctl_place from, const route_spot *stop)
{
    const tctl_layout *layout = search->router->layout;
    while (stop == NULL || stop->place.edge != from.edge) {
        const tctl_edge *edge = &layout->edges[from.edge];
        add_step(search, from.edge, from.offset_um, edge->length_um);
        if (search->router->junction_of[edge->to] != TCTL_NONE) {
            return;
        }
        from = (tctl_place){layout->nodes[edge->to].out[0], 0};
    }
    if (stop->place.offset_um > from.offset_um) {
        add_step(search, from.edge, from.offset_um, stop->place.offset_um);
    }
}

/** Runs `distance_um` on from `from`, reverses, and comes back the same way. */
static void add_reversal(route_search *search, tctl_place from, tctl_um distance_um, bool turned)
{
    const tctl_router *router = search->router;
    size_t first = search->step_count;
    if (distance_um > 0) {
        tctl_route_find_room(search, from, distance_um + search->ahead_um[turned], true);
    }
    for (size_t i = 0; distance_um > 0; i++) {
        tctl_edge_id edge = router->run_out[i];
        tctl_um from_um = i == 0 ? from.offset_um : 0;
        tctl_um to_um = tctl_min(from_um + distance_um, router->layout->edges[edge].length_um);
        add_step(search, edge, from_um, to_um);
        distance_um -= to_um - from_um;
    }
    search->reversal_pending = true;
    for (size_t i = search->step_count; i > first && i <= router->step_room; i--) {
        tctl_stretch out = router->steps[i - 1].stretch;
        tctl_um length_um = router->layout->edges[out.edge].length_um;
        add_step(search, tctl_edge_reverse(out.edge), length_um - out.to_um,
                 length_um - out.from_um);
    }
}

static void add_standstill(route_search *search, tctl_place place)
{
    add_step(search, place.edge, place.offset_um, place.offset_um);
    if (search->step_count <= search->router->step_room) {
        search->router->steps[search->step_count - 1].stands = true;
    }
}

static void add_arrival(route_search *search, const route_label *before, bool against)
{
    const route_spot *goal = &search->goals[against];
    if (goal->link != ROUTE_NO_LINK && before->junction == TCTL_NONE) {
        add_link(search, search->starts[before->move != ROUTE_START].place, goal);
    } else if (goal->link != ROUTE_NO_LINK) {
        add_link(search, (tctl_place){search->router->links[goal->link].first, 0}, goal);
    }
    if (search->reversal_pending || search->step_count == 0) {
        add_standstill(search, goal->place);
    }
    if (against && !search->request->either_facing) {
        search->reversal_pending = true;
        add_standstill(search, search->goals[0].place);
    }
}

static void add_move(route_search *search, const route_label *label, const route_label *before)
{
    const tctl_router *router = search->router;
    switch ((route_move)label->move) {
    case ROUTE_START: break;
    case ROUTE_START_REVERSED:
        add_standstill(search, search->starts[0].place);
        search->reversal_pending = true;
        break;
    case ROUTE_START_CLEARED:
        add_reversal(search, search->starts[0].place, search->run_on_um, false);
        break;
    case ROUTE_LEAVE:
        add_link(search, search->starts[before->move != ROUTE_START].place, NULL);
        break;
    case ROUTE_LINK:
        add_link(search, (tctl_place){router->links[label->link].first, 0}, NULL);
        break;
    case ROUTE_REVERSE:
        add_reversal(search,
                     tctl_node_place(router->layout, router->junctions[before->junction].node),
                     tctl_route_clearing_um(search, before->turned), before->turned);
        break;
    case ROUTE_ARRIVE:
    case ROUTE_ARRIVE_REVERSED:
        add_arrival(search, before, label->move == ROUTE_ARRIVE_REVERSED);
        break;
    }
}

tctl_status tctl_route_write_steps(route_search *search, uint32_t last, tctl_route *route)
{
    route_label *labels = search->router->labels;
    /* The search is over, so `rival` is free to point the other way along the chain. */
    uint32_t first = ROUTE_NO_LABEL;
    for (uint32_t id = last; id != ROUTE_NO_LABEL; id = labels[id].parent) {
        labels[id].rival = first;
        first = id;
    }
    search->step_count = 0;
    search->reversal_pending = false;
    for (uint32_t id = first, before = first; id != ROUTE_NO_LABEL; id = labels[id].rival) {
        add_move(search, &labels[id], &labels[before]);
        before = id;
    }
    if (search->step_count > search->router->step_room) {
        return TCTL_NO_MEMORY;
    }
    *route = (tctl_route){search->router->steps, search->step_count, 0, labels[last].length_um};
    for (size_t i = 0; i < route->step_count; i++) {
        route->reversals += route->steps[i].reverses;
    }
    return TCTL_OK;
}
