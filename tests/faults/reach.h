/* Which sensors a loco can go back and forth between while a turnout is stuck. It shares nothing
 * with the planner: it walks the graph, and reverses at sensors only. */
#ifndef TESTS_FAULTS_REACH_H
#define TESTS_FAULTS_REACH_H

#include "trainctl/track.h"

#define REACH_MOST_NODES 256

typedef struct reach_set {
    bool has[REACH_MOST_NODES];
} reach_set;

/** The sensors that can be reached from `home`, and from which `home` can be reached again.
 *  `stuck.turnout` may be TCTL_NONE. */
reach_set reach_round_trips(const tctl_layout *layout, tctl_node_id home,
                            tctl_turnout_setting stuck);

/** The first sensor along an edge, straight on at turnouts; TCTL_NONE if a buffer comes first. */
tctl_node_id reach_next_sensor(const tctl_layout *layout, tctl_edge_id edge);

/** Whether there is nothing but a buffer beyond an edge, within `um` of its start. */
bool reach_ends_within(const tctl_layout *layout, tctl_edge_id edge, tctl_um um);

#endif
