/* An independent search for routes between nodes. It knows nothing of junctions or queues: it
 * relaxes every move from every node until nothing improves. */
#ifndef TESTS_TRACK_BRUTE_FORCE_H
#define TESTS_TRACK_BRUTE_FORCE_H

#include "trainctl/route.h"

#define NO_WAY (-1)

enum { MOST_NODES = 1000 };

typedef struct brute_force {
    const tctl_layout *track;
    tctl_route_request request;
    tctl_um room_um[MOST_NODES];
    tctl_um cost_um[MOST_NODES][2]; /**< By node, and whether the train has turned. */
    bool improved;
} brute_force;

/** Finds how much track lies beyond each node. Call it once, with the track and request set. */
void brute_measure_room(brute_force *force);

void brute_search_from(brute_force *force, tctl_node_id start);

/** The length plus penalties from the last start, or NO_WAY. */
tctl_um brute_cost_um(const brute_force *force, tctl_node_id goal);

#endif
