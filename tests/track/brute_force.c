#include "tests/track/brute_force.h"

static bool is_open(const tctl_route_request *request, tctl_edge_id edge)
{
    return edge != TCTL_NONE && (request->closed == NULL || !request->closed[edge / 2]);
}

void brute_measure_room(brute_force *force)
{
    const tctl_layout *track = force->track;
    const tctl_route_request *request = &force->request;
    tctl_um *room_um = force->room_um;
    for (int pass = 0; pass < 100; pass++) {
        for (tctl_edge_id id = 0; id < track->edge_count; id++) {
            const tctl_edge *edge = &track->edges[id];
            tctl_um via_um = edge->length_um + room_um[edge->to];
            if (is_open(request, id) && via_um > room_um[edge->from]) {
                room_um[edge->from] = via_um;
            }
        }
    }
}

static void reach(brute_force *force, tctl_node_id node, int turned, tctl_um cost)
{
    if (cost < force->cost_um[node][turned]) {
        force->cost_um[node][turned] = cost;
        force->improved = true;
    }
}

static void relax_all(brute_force *force)
{
    const tctl_route_request *train = &force->request;
    for (force->improved = true; force->improved;) {
        force->improved = false;
        for (size_t state = 0; state < (size_t)2 * force->track->node_count; state++) {
            const tctl_node *node = &force->track->nodes[state / 2];
            int turned = (int)(state % 2);
            tctl_um here_um = force->cost_um[state / 2][turned];
            for (size_t leg = 0; leg < 2 && here_um < TCTL_FAR; leg++) {
                if (is_open(train, node->out[leg])) {
                    const tctl_edge *edge = &force->track->edges[node->out[leg]];
                    reach(force, edge->to, turned, here_um + edge->length_um);
                }
            }
            tctl_um whole_um = train->ahead_um + train->behind_um + train->clearance_um;
            if (train->may_reverse && node->kind == TCTL_NODE_MERGE &&
                force->room_um[state / 2] >= whole_um) {
                tctl_um run_um = whole_um - (turned ? train->behind_um : train->ahead_um);
                reach(force, node->reverse, !turned,
                      here_um + 2 * run_um + train->reverse_penalty_um);
            }
        }
    }
}

/** Reversing at the start: freely up to the first facing turnout, and past it only after a run
 *  forwards that clears it. */
void brute_search_from(brute_force *force, tctl_node_id start)
{
    const tctl_layout *track = force->track;
    const tctl_route_request *train = &force->request;
    for (size_t node = 0; node < track->node_count; node++) {
        force->cost_um[node][0] = force->cost_um[node][1] = TCTL_FAR;
    }
    force->cost_um[start][0] = 0;
    tctl_node_id back = track->nodes[start].reverse;
    tctl_um behind_um = 0;
    tctl_um free_um[MOST_NODES];
    tctl_node_id free_nodes[MOST_NODES];
    size_t free_count = 0;
    for (bool open = train->may_reverse; train->may_reverse;) {
        const tctl_node *node = &track->nodes[back];
        if (open) {
            free_nodes[free_count] = back;
            free_um[free_count++] = train->reverse_penalty_um + behind_um;
        }
        if (node->kind == TCTL_NODE_BRANCH || node->kind == TCTL_NODE_EXIT) {
            break;
        }
        if (open && node->kind == TCTL_NODE_MERGE &&
            force->room_um[back] >= train->ahead_um + train->behind_um + train->clearance_um) {
            reach(force, node->reverse, 0,
                  2 * (train->reverse_penalty_um + train->ahead_um + train->clearance_um) +
                      behind_um);
        }
        open = open && is_open(train, node->out[0]);
        behind_um += track->edges[node->out[0]].length_um;
        back = track->edges[node->out[0]].to;
    }
    tctl_um run_um = train->behind_um + train->clearance_um - behind_um;
    run_um = run_um > 0 && track->nodes[back].kind == TCTL_NODE_BRANCH ? run_um : 0;
    if (train->may_reverse && (run_um == 0 || force->room_um[start] >= run_um + train->ahead_um)) {
        reach(force, track->nodes[start].reverse, 1, train->reverse_penalty_um + 2 * run_um);
    }
    relax_all(force);
    for (size_t i = 0; i < free_count; i++) {
        reach(force, free_nodes[i], 1, free_um[i]);
    }
}

tctl_um brute_cost_um(const brute_force *force, tctl_node_id goal)
{
    const tctl_route_request *train = &force->request;
    tctl_um best_um = TCTL_FAR;
    for (int way = 0; way < (train->may_reverse ? 4 : 2); way++) {
        tctl_node_id node = way < 2 ? goal : force->track->nodes[goal].reverse;
        tctl_um cost = force->cost_um[node][way % 2] + (way < 2 ? 0 : train->reverse_penalty_um);
        if (cost < best_um &&
            force->room_um[node] >= (way % 2 ? train->behind_um : train->ahead_um)) {
            best_um = cost;
        }
    }
    return best_um < TCTL_FAR ? best_um : NO_WAY;
}
