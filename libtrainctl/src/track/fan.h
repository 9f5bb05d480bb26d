/* A walk over all the track that lies within a distance of a start, down both legs of turnouts. */
#ifndef TRAINCTL_TRACK_FAN_H
#define TRAINCTL_TRACK_FAN_H

#include "numbers.h"
#include "trainctl/track.h"

/** The most facing turnouts on any one way through a fan. */
#define TCTL_FAN_DEPTH 24

/** In a table of settings: the turnout may lie either way. */
#define TCTL_EITHER_WAY 2

typedef struct tctl_fan_edge {
    tctl_edge_id edge;
    uint8_t turns; /**< Facing turnouts between the start and this edge. */
    uint32_t legs; /**< Bit n is the tctl_setting taken at the nth of them. */
    tctl_um start_um;
    tctl_um end_um; /**< Of the fan, on this way through it. */
} tctl_fan_edge;

typedef struct tctl_fan {
    const tctl_layout *layout;
    tctl_um end_um;
    tctl_fan_edge waiting[TCTL_FAN_DEPTH + 2];
    size_t count;
    /** Unless NULL, each way ends `watch_um` past the first sensor on it that is not marked here.
     */
    const bool *unusable;
    tctl_um watch_um;
    size_t others; /**< Of those waiting, the ones that do not follow the edge last given. */
    bool too_deep; /**< Part of the fan was left out. */
} tctl_fan;

static inline void tctl_fan_add(tctl_fan *fan, tctl_fan_edge edge)
{
    fan->waiting[fan->count++] = edge;
}

static inline void tctl_fan_begin(tctl_fan *fan, const tctl_layout *layout, tctl_edge_id edge,
                                  tctl_um start_um, tctl_um end_um)
{
    fan->layout = layout;
    fan->end_um = end_um;
    fan->count = 0;
    fan->too_deep = false;
    fan->unusable = NULL;
    fan->watch_um = 0;
    tctl_fan_add(fan, (tctl_fan_edge){edge, 0, 0, start_um, end_um});
}

/** Gives the next edge. `known` has a tctl_setting or TCTL_EITHER_WAY per turnout, or is NULL. */
static inline bool tctl_fan_next(tctl_fan *fan, const uint8_t *known, tctl_fan_edge *at)
{
    if (fan->count == 0) {
        return false;
    }
    *at = fan->waiting[--fan->count];
    fan->others = fan->count;
    const tctl_edge *edge = &fan->layout->edges[at->edge];
    const tctl_node *node = &fan->layout->nodes[edge->to];
    tctl_um end_um = at->start_um + edge->length_um;
    if (fan->unusable != NULL && node->kind == TCTL_NODE_SENSOR && !fan->unusable[node->sensor]) {
        at->end_um = tctl_min(at->end_um, end_um + fan->watch_um);
    }
    if (end_um >= at->end_um || node->kind == TCTL_NODE_EXIT) {
        return true;
    }
    if (node->kind != TCTL_NODE_BRANCH) {
        tctl_fan_add(fan, (tctl_fan_edge){node->out[0], at->turns, at->legs, end_um, at->end_um});
    } else if (at->turns == TCTL_FAN_DEPTH) {
        fan->too_deep = true;
    } else {
        uint8_t lies = known == NULL ? TCTL_EITHER_WAY : known[node->turnout];
        for (uint32_t leg = 0; leg < 2; leg++) {
            if (lies == leg || lies == TCTL_EITHER_WAY) {
                tctl_fan_add(fan, (tctl_fan_edge){node->out[leg], (uint8_t)(at->turns + 1),
                                                  at->legs | leg << at->turns, end_um, at->end_um});
            }
        }
    }
    return true;
}

/** Goes no further than the edge last given. */
static inline void tctl_fan_prune(tctl_fan *fan)
{
    fan->count = fan->others;
}

/** The part of an edge that is inside the fan. */
static inline tctl_stretch tctl_fan_stretch(const tctl_fan *fan, tctl_fan_edge at)
{
    tctl_um length_um = fan->layout->edges[at.edge].length_um;
    return (tctl_stretch){at.edge, 0, tctl_min(length_um, at.end_um - at.start_um)};
}

#endif
