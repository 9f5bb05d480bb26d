/* The router's insides.
 *
 * A route has a choice only at a turnout, so the search runs on a smaller graph than the layout's:
 * *junctions* (turnouts, dead ends, and one point of each plain ring) joined by *links*. */
#ifndef TRAINCTL_TRACK_ROUTER_H
#define TRAINCTL_TRACK_ROUTER_H

#include "numbers.h"
#include "trainctl/route.h"

#define ROUTE_NO_LINK UINT32_MAX
#define ROUTE_NO_LABEL UINT32_MAX
#define ROUTE_LABEL_BITS 20U
#define ROUTE_RUN_OUT_EDGES 256
#define ROUTE_UNREACHABLE UINT16_MAX

/** Junctions 2n and 2n + 1 are the two directions of one point. */
typedef struct route_junction {
    tctl_node_id node;
    uint8_t kind;    /**< A tctl_node_kind. */
    bool has_bounds; /**< The row of bounds with this as the goal is filled. */
} route_junction;

/** The least distances from a junction to a goal: without reversing, and with. */
typedef struct route_bounds {
    uint16_t forward_mm;
    uint16_t reversing_mm;
} route_bounds;

/** Links 2j and 2j + 1 leave junction j. */
typedef struct route_link {
    tctl_um length_um;
    uint32_t bans;      /**< A link that must not be one of the next two, or ROUTE_NO_LINK. */
    tctl_edge_id first; /**< TCTL_NONE if there is no such link. */
    uint16_t to;
} route_link;

/** A place, in the one form that all places at the same node share. */
typedef struct route_spot {
    tctl_place place;
    tctl_node_id node; /**< TCTL_NONE between nodes. */
    uint16_t junction; /**< The one that it is at, or else the one that its link leaves. */
    uint32_t link;     /**< ROUTE_NO_LINK at a junction. */
} route_spot;

typedef enum route_move {
    ROUTE_START,
    ROUTE_START_REVERSED,
    ROUTE_START_CLEARED, /**< Runs on until clear of the turnout behind, and then reverses. */
    ROUTE_LEAVE,         /**< From the start to the end of its link. */
    ROUTE_LINK,
    ROUTE_REVERSE,
    ROUTE_ARRIVE,
    ROUTE_ARRIVE_REVERSED, /**< At the goal, facing against it. */
} route_move;

/** One way to get somewhere: its last move, and the label before that. */
typedef struct route_label {
    tctl_um cost_um;
    tctl_um length_um;
    uint32_t parent;
    uint32_t rival; /**< The next label for the same junction and end of the train. */
    uint32_t link;  /**< Of a ROUTE_LEAVE or a ROUTE_LINK. */
    uint16_t junction;
    uint8_t move;  /**< A route_move. */
    bool turned;   /**< The end of the train that led at the start now trails. */
    bool confined; /**< Still over the turnout ahead, so it may not choose a leg there. */
    bool beaten;
} route_label;

struct tctl_router {
    const tctl_layout *layout;
    route_junction *junctions;
    route_link *links;
    uint16_t *junction_of; /**< By node, or TCTL_NONE. */
    uint32_t *link_of;     /**< By edge. */
    size_t junction_count;
    bool has_bans;
    route_bounds *bounds; /**< By goal, then by junction; NULL on a large layout. */

    route_label *labels;
    uint64_t *queue;  /**< A heap of costs, with the label in the low bits: the newest first. */
    uint32_t *rivals; /**< The first label, by 2 * junction + turned. */
    size_t label_room;
    tctl_route_step *steps;
    size_t step_room;
    tctl_edge_id run_out[ROUTE_RUN_OUT_EDGES];
};

/** One search. Of each pair, element 1 is for the train, or the goal, the other way round. */
typedef struct route_search {
    tctl_router *router;
    const tctl_route_request *request;
    route_spot starts[2];
    route_spot goals[2];
    tctl_um ahead_um[2];
    tctl_um goal_um[2]; /**< From the goal's junction to the goal; TCTL_FAR if that is closed. */
    bool fits[2][2];    /**< The train's front has room at the goal: by goal, then by `turned`. */
    const route_bounds *guides[2];
    tctl_um last_um[2];  /**< The least cost from the goal's junction to the end. */
    tctl_um reversal_um; /**< The least cost of a reversal. */
    tctl_um run_on_um;   /**< For ROUTE_START_CLEARED. */
    tctl_um best_um;     /**< The cost of the cheapest arrival so far. */
    tctl_um grain_um;    /**< Below the least length, ways this close in length count as one. */
    bool may_reverse;
    bool all_open;
    bool lopsided; /**< It matters which end of the train leads. */
    bool bounded;
    bool overflowed;
    size_t label_count;
    size_t queue_count;
    size_t step_count;
    bool reversal_pending;
} route_search;

/** How far the train runs on past a turnout's toe before it may reverse. */
static inline tctl_um tctl_route_clearing_um(const route_search *search, bool turned)
{
    return search->ahead_um[!turned] + search->request->clearance_um;
}

/* route_guide.c */
void tctl_route_prepare_guide(route_search *search);

/** At most the cost from a junction to the end. */
static inline tctl_um tctl_route_guess_um(const route_search *search, uint16_t junction)
{
    tctl_um guess_um = search->guides[0] == NULL ? 0 : TCTL_FAR;
    for (size_t against = 0; against < 2 && search->guides[0] != NULL; against++) {
        route_bounds bounds = search->guides[against][junction];
        tctl_um forward_um =
            bounds.forward_mm == ROUTE_UNREACHABLE ? TCTL_FAR : TCTL_MM(bounds.forward_mm);
        tctl_um reversing_um = TCTL_MM(bounds.reversing_mm) + search->reversal_um;
        guess_um =
            tctl_min(guess_um, tctl_min(forward_um, reversing_um) + search->last_um[against]);
    }
    return guess_um;
}

/* route_walk.c */

/** Fills `spots` with the place and its reverse. */
void tctl_route_spots(const tctl_router *router, tctl_place place, route_spot spots[2]);

/** The distance from `from` to `stop`, or to the end of the link if `stop` is NULL.
 *  TCTL_FAR if the train may not run there, or if `stop` is not on the rest of the link. */
tctl_um tctl_route_walk_um(const route_search *search, tctl_place from, const route_spot *stop);

/** Looks for `length_um` of open track beyond `from`, also open the other way if `and_back`.
 *  Returns the number of its edges, which it leaves in the router's `run_out`, or 0. */
size_t tctl_route_find_room(const route_search *search, tctl_place from, tctl_um length_um,
                            bool and_back);

/** How far the train must run on from its start to be clear of the nearest turnout behind it. */
tctl_um tctl_route_run_on_um(const route_search *search);

/* route_steps.c */

/** Turns the chain of labels that ends at `last` into steps. Spoils the labels. */
tctl_status tctl_route_write_steps(route_search *search, uint32_t last, tctl_route *route);

#endif
