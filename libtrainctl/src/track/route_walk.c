/* The parts of a search that follow the track edge by edge. */
#include "track/router.h"

#include "trainctl/place.h"

/** Ends a search for room on track so dense with dead ends that it would take too long. */
#define MOST_TRIES 4096

static route_spot spot_at(const tctl_router *router, tctl_place place, tctl_node_id node)
{
    route_spot spot = {place, node, TCTL_NONE, ROUTE_NO_LINK};
    if (node != TCTL_NONE) {
        spot.place = tctl_node_place(router->layout, node);
        spot.junction = router->junction_of[node];
    }
    if (spot.junction == TCTL_NONE) {
        spot.link = router->link_of[spot.place.edge];
        spot.junction = (uint16_t)(spot.link / 2);
    }
    return spot;
}

void tctl_route_spots(const tctl_router *router, tctl_place place, route_spot spots[2])
{
    const tctl_layout *layout = router->layout;
    const tctl_edge *edge = &layout->edges[place.edge];
    tctl_node_id node = TCTL_NONE;
    if (place.offset_um == 0 || place.offset_um == edge->length_um) {
        node = place.offset_um == 0 ? edge->from : edge->to;
    }
    spots[0] = spot_at(router, place, node);
    spots[1] = spot_at(router, tctl_place_reverse(layout, place),
                       node == TCTL_NONE ? TCTL_NONE : layout->nodes[node].reverse);
}

/** A train that is already on a closed piece may leave it. */
static bool is_closed(const route_search *search, tctl_place entered_at)
{
    const bool *closed = search->request->closed;
    return closed != NULL && closed[entered_at.edge / 2] && entered_at.offset_um == 0;
}

static bool is_no_entry(const tctl_layout *layout, tctl_edge_id edge)
{
    return layout->rules != NULL && layout->rules[edge].no_entry;
}

tctl_um tctl_route_walk_um(const route_search *search, tctl_place from, const route_spot *stop)
{
    const tctl_layout *layout = search->router->layout;
    tctl_um length_um = -from.offset_um;
    for (;;) {
        bool stops = stop != NULL && stop->place.edge == from.edge &&
                     stop->place.offset_um >= from.offset_um;
        bool moves = !stops || stop->place.offset_um > from.offset_um;
        if (moves && (is_closed(search, from) || is_no_entry(layout, from.edge))) {
            return TCTL_FAR;
        }
        if (stops) {
            return length_um + stop->place.offset_um;
        }
        const tctl_edge *edge = &layout->edges[from.edge];
        length_um += edge->length_um;
        if (search->router->junction_of[edge->to] != TCTL_NONE) {
            return stop == NULL ? length_um : TCTL_FAR;
        }
        from = (tctl_place){layout->nodes[edge->to].out[0], 0};
    }
}

/** The curved leg beside `edge`, if that is a straight one. */
static tctl_edge_id other_leg(const tctl_layout *layout, tctl_edge_id edge)
{
    const tctl_node *node = &layout->nodes[layout->edges[edge].from];
    return node->out[0] == edge ? node->out[1] : TCTL_NONE;
}

size_t tctl_route_find_room(const route_search *search, tctl_place from, tctl_um length_um,
                            bool and_back)
{
    const tctl_layout *layout = search->router->layout;
    tctl_edge_id *edges = search->router->run_out;
    size_t count = 0;
    tctl_um left_um = length_um + from.offset_um;
    tctl_edge_id next = from.edge;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        if (next == TCTL_NONE || count == ROUTE_RUN_OUT_EDGES) {
            if (count == 0 || (count == 1 && from.offset_um > 0)) {
                return 0;
            }
            left_um += layout->edges[edges[--count]].length_um;
            next = other_leg(layout, edges[count]);
        } else if (is_closed(search, (tctl_place){next, count == 0 ? from.offset_um : 0}) ||
                   (and_back &&
                    (is_no_entry(layout, next) || is_no_entry(layout, tctl_edge_reverse(next))))) {
            next = count == 0 && from.offset_um > 0 ? TCTL_NONE : other_leg(layout, next);
        } else {
            edges[count++] = next;
            left_um -= layout->edges[next].length_um;
            if (left_um <= 0) {
                return count;
            }
            next = tctl_edge_next(layout, next, NULL);
        }
    }
    return 0;
}

tctl_um tctl_route_run_on_um(const route_search *search)
{
    const tctl_layout *layout = search->router->layout;
    const route_spot *back = &search->starts[1];
    tctl_um left_um = tctl_route_clearing_um(search, false);
    if (back->node != TCTL_NONE && layout->nodes[back->node].kind == TCTL_NODE_BRANCH) {
        return left_um;
    }
    left_um += back->place.offset_um;
    for (tctl_edge_id edge = back->place.edge; edge != TCTL_NONE;
         edge = tctl_edge_next(layout, edge, NULL)) {
        left_um -= layout->edges[edge].length_um;
        if (left_um <= 0) {
            return 0;
        }
        if (layout->nodes[layout->edges[edge].to].kind == TCTL_NODE_BRANCH) {
            return left_um;
        }
    }
    return 0;
}
