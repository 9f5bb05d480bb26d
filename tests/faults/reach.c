#include "tests/faults/reach.h"

static reach_set reachable(const tctl_layout *layout, tctl_node_id from, tctl_turnout_setting stuck)
{
    reach_set seen = {{false}};
    tctl_node_id waiting[REACH_MOST_NODES] = {from};
    seen.has[from] = true;
    for (size_t count = 1; count > 0;) {
        const tctl_node *node = &layout->nodes[waiting[--count]];
        tctl_node_id next[3] = {TCTL_NONE, TCTL_NONE, TCTL_NONE};
        for (unsigned leg = 0; leg < 2; leg++) {
            bool barred = node->kind == TCTL_NODE_BRANCH && node->turnout == stuck.turnout &&
                          leg != stuck.setting;
            if (node->out[leg] != TCTL_NONE && !barred) {
                next[leg] = layout->edges[node->out[leg]].to;
            }
        }
        next[2] = node->kind == TCTL_NODE_SENSOR ? node->reverse : TCTL_NONE;
        for (size_t i = 0; i < 3; i++) {
            if (next[i] != TCTL_NONE && !seen.has[next[i]]) {
                seen.has[next[i]] = true;
                waiting[count++] = next[i];
            }
        }
    }
    return seen;
}

reach_set reach_round_trips(const tctl_layout *layout, tctl_node_id home,
                            tctl_turnout_setting stuck)
{
    reach_set found = reachable(layout, home, stuck);
    for (tctl_node_id node = 0; node < layout->node_count; node++) {
        found.has[node] = found.has[node] && layout->nodes[node].kind == TCTL_NODE_SENSOR &&
                          reachable(layout, node, stuck).has[home];
    }
    return found;
}

tctl_node_id reach_next_sensor(const tctl_layout *layout, tctl_edge_id edge)
{
    while (edge != TCTL_NONE && layout->nodes[layout->edges[edge].to].kind != TCTL_NODE_SENSOR) {
        edge = layout->nodes[layout->edges[edge].to].out[0];
    }
    return edge == TCTL_NONE ? TCTL_NONE : layout->edges[edge].to;
}

bool reach_ends_within(const tctl_layout *layout, tctl_edge_id edge, tctl_um um)
{
    for (;;) {
        const tctl_node *node = &layout->nodes[layout->edges[edge].to];
        um -= layout->edges[edge].length_um;
        if (um < 0 || node->kind != TCTL_NODE_SENSOR) {
            return um >= 0 && node->kind == TCTL_NODE_EXIT;
        }
        edge = node->out[0];
    }
}
