/* Builds a router: its memory, and the graph of junctions and links. */
#include "track/router.h"

#include "arena.h"
#include "numbers.h"

#define MOST_GUIDED_JUNCTIONS 128

/** The junctions that the table of bounds has room for, or 0. */
static size_t guided_junctions(const tctl_layout *layout)
{
    size_t count = 0;
    for (size_t node = 0; node < layout->node_count; node++) {
        tctl_node_kind kind = layout->nodes[node].kind;
        count += kind != TCTL_NODE_SENSOR && kind != TCTL_NODE_JOINT;
    }
    return count <= MOST_GUIDED_JUNCTIONS ? count : 0;
}

/** Enough for any search without bounds, which follows each link and reversal at most once for
 *  each end of the train. A forbidden pair lets a few be followed again. */
static size_t labels_needed(const tctl_layout *layout)
{
    return 10 * (size_t)layout->turnout_count + 32 * (size_t)layout->forbidden_count + 64;
}

static tctl_router *lay_out(tctl_arena *arena, const tctl_layout *layout, size_t spare_labels)
{
    tctl_router measured;
    tctl_router *built = tctl_arena_take(arena, 1, sizeof *built);
    tctl_router *router = built == NULL ? &measured : built;
    size_t nodes = layout->node_count;
    router->layout = layout;
    router->label_room =
        (size_t)tctl_min((int64_t)(labels_needed(layout) + spare_labels), 1 << ROUTE_LABEL_BITS);
    router->step_room = 2 * (size_t)layout->edge_count + 16 + spare_labels / 4;
    router->junctions = tctl_arena_take(arena, nodes, sizeof *router->junctions);
    router->links = tctl_arena_take(arena, 2 * nodes, sizeof *router->links);
    router->junction_of = tctl_arena_take(arena, nodes, sizeof *router->junction_of);
    router->link_of = tctl_arena_take(arena, layout->edge_count, sizeof *router->link_of);
    router->rivals = tctl_arena_take(arena, 2 * nodes, sizeof *router->rivals);
    router->labels = tctl_arena_take(arena, router->label_room, sizeof *router->labels);
    router->queue = tctl_arena_take(arena, router->label_room + 1, sizeof *router->queue);
    router->steps = tctl_arena_take(arena, router->step_room, sizeof *router->steps);
    size_t guided = guided_junctions(layout);
    router->bounds = tctl_arena_take(arena, guided * guided, sizeof *router->bounds);
    return built;
}

size_t tctl_router_size(const tctl_layout *layout)
{
    tctl_arena arena = {NULL, 0};
    lay_out(&arena, layout, 0);
    return arena.used;
}

/** Makes junctions of a node and its reverse. */
static void add_junctions(tctl_router *router, tctl_node_id node)
{
    for (int side = 0; side < 2; side++) {
        size_t id = router->junction_count++;
        const tctl_node *at = &router->layout->nodes[node];
        router->junctions[id] = (route_junction){node, (uint8_t)at->kind, false};
        router->junction_of[node] = (uint16_t)id;
        node = at->reverse;
    }
}

/** Follows the links of every junction from `first` on. */
static void add_links(tctl_router *router, size_t first)
{
    const tctl_layout *layout = router->layout;
    for (size_t id = 2 * first; id < 2 * router->junction_count; id++) {
        tctl_edge_id edge = layout->nodes[router->junctions[id / 2].node].out[id % 2];
        route_link link = {0, ROUTE_NO_LINK, edge, TCTL_NONE};
        while (edge != TCTL_NONE && link.to == TCTL_NONE) {
            router->link_of[edge] = (uint32_t)id;
            link.length_um += layout->edges[edge].length_um;
            link.to = router->junction_of[layout->edges[edge].to];
            edge = tctl_edge_next(layout, edge, NULL);
        }
        router->links[id] = link;
    }
}

static bool leads_to(const tctl_router *router, uint32_t link, uint32_t later)
{
    size_t next = 2 * (size_t)router->links[link].to;
    return next / 2 == later / 2 || router->links[next].to == later / 2 ||
           router->links[next + 1].to == later / 2;
}

/** Each leg is two links, one each way. */
static void ban_after(tctl_router *router, tctl_turnout_setting first, tctl_turnout_setting second)
{
    const tctl_layout *layout = router->layout;
    tctl_edge_id first_leg =
        layout->nodes[layout->turnouts[first.turnout].branch].out[first.setting];
    tctl_edge_id second_leg =
        layout->nodes[layout->turnouts[second.turnout].branch].out[second.setting];
    for (unsigned ways = 0; ways < 4; ways++) {
        uint32_t link = router->link_of[first_leg ^ (ways & 1U)];
        uint32_t later = router->link_of[second_leg ^ (ways >> 1U)];
        if (link == later) {
            router->links[link].first = TCTL_NONE;
        } else if (leads_to(router, link, later)) {
            router->links[link].bans = later;
            router->has_bans = true;
        }
    }
}

static void map_layout(tctl_router *router)
{
    const tctl_layout *layout = router->layout;
    for (size_t node = 0; node < layout->node_count; node++) {
        router->junction_of[node] = TCTL_NONE;
    }
    for (size_t edge = 0; edge < layout->edge_count; edge++) {
        router->link_of[edge] = ROUTE_NO_LINK;
    }
    for (tctl_node_id node = 0; node < layout->node_count; node++) {
        tctl_node_kind kind = layout->nodes[node].kind;
        if (kind == TCTL_NODE_BRANCH || kind == TCTL_NODE_ENTER) {
            add_junctions(router, node);
        }
    }
    add_links(router, 0);
    for (size_t edge = 0; edge < layout->edge_count; edge++) {
        if (router->link_of[edge] == ROUTE_NO_LINK) {
            add_junctions(router, layout->edges[edge].from);
            add_links(router, router->junction_count - 2);
        }
    }
    for (size_t i = 0; i < layout->forbidden_count; i++) {
        ban_after(router, layout->forbidden[i].first, layout->forbidden[i].second);
        ban_after(router, layout->forbidden[i].second, layout->forbidden[i].first);
    }
}

tctl_router *tctl_router_init(const tctl_layout *layout, void *memory, size_t size)
{
    size_t needed = tctl_router_size(layout);
    if (memory == NULL || size < needed) {
        return NULL;
    }
    size_t label_size = sizeof(route_label) + sizeof(uint64_t) + sizeof(tctl_route_step) / 4;
    tctl_arena arena = {memory, 0};
    tctl_router *router = lay_out(&arena, layout, (size - needed) / label_size);
    map_layout(router);
    if (router->junction_count > guided_junctions(layout)) {
        router->bounds = NULL;
    }
    return router;
}
