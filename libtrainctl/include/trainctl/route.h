/* Shortest paths between places. Needs only a layout and some memory.
 *
 * A route is the path of one point of a train, such as its pickup. It obeys the layout's one-way
 * track and its ban on reversing, and never takes two neighbouring turnouts in a forbidden way.
 * It does not know how turnouts lie: one under the train's front at the start counts as free. */
#ifndef TRAINCTL_ROUTE_H
#define TRAINCTL_ROUTE_H

#include "trainctl/track.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tctl_router tctl_router;

typedef struct tctl_route_request {
    tctl_place from;
    tctl_place to;
    bool either_facing; /**< The train may arrive facing against `to`. */
    /** The train may reverse where it starts, where it ends, and beyond a turnout that it has
     *  trailed, once all of it is `clearance_um` past the toe. */
    bool may_reverse;
    tctl_um reverse_penalty_um; /**< What a reversal costs, as a distance. */
    tctl_um ahead_um;           /**< How far the train reaches ahead of the point, at the start. */
    tctl_um behind_um;          /**< How far it reaches behind. */
    tctl_um clearance_um;
    /** NULL, or one flag per piece (edge / 2): no part of the train runs on to a closed piece. */
    const bool *closed;
    /** Bounds on the distance run. To reach `least_um`, a route may go round more than once. */
    tctl_um least_um;
    tctl_um most_um;
} tctl_route_request;

/** A stretch that the point runs along. */
typedef struct tctl_route_step {
    tctl_stretch stretch;
    bool reverses; /**< The train reverses before it runs this stretch. */
    bool stands;   /**< Only marks the start or the end: the train runs along none of this edge. */
} tctl_route_step;

typedef struct tctl_route {
    /** In the router's memory, until its next search. There is at least one. */
    const tctl_route_step *steps;
    size_t step_count;
    size_t reversals;
    tctl_um length_um; /**< The distance run, without penalties. */
} tctl_route;

/** A request for a train of no length that may reverse for free, with no bounds. */
tctl_route_request tctl_route_default_request(tctl_place from, tctl_place to);

/** The bytes that a router for this layout needs: about 50 KiB for a lab layout. O(nodes). */
size_t tctl_router_size(const tctl_layout *layout);

/** Makes a router in `memory`, which is aligned for int64_t. The memory and the layout must
 *  outlive it. NULL if `size` is too small. O(edges). */
tctl_router *tctl_router_init(const tctl_layout *layout, void *memory, size_t size);

/** Finds the route with the least length plus penalties. TCTL_NO_ROUTE if there is none within
 *  the bounds, or if the train's front has no room at the end; TCTL_INVALID for a place off its
 *  edge, a negative length, or a train or penalty above 10 km. O(turnouts log turnouts).
 *
 *  A least length multiplies the ways to try. When they outgrow the router's memory, it tries only
 *  some: the route keeps to the bounds but may not be the shortest, and TCTL_NO_MEMORY means that
 *  none of those did. Memory beyond tctl_router_size() makes room for more. */
tctl_status tctl_route_find(tctl_router *router, const tctl_route_request *request,
                            tctl_route *route);

#ifdef __cplusplus
}
#endif
#endif
