/* The layout as a directed graph, and places on it.
 *
 * Every point of interest is two nodes, one for each direction of travel, and every piece of track
 * is two edges. A layout is constant tables that the caller owns and keeps alive. */
#ifndef TRAINCTL_TRACK_H
#define TRAINCTL_TRACK_H

#include "trainctl/types.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tctl_node_kind {
    TCTL_NODE_SENSOR,
    TCTL_NODE_BRANCH, /**< A turnout's toe, facing its two legs. */
    TCTL_NODE_MERGE,  /**< A turnout's toe, coming from a leg. */
    TCTL_NODE_ENTER,  /**< A dead end, facing away from the buffer. */
    TCTL_NODE_EXIT,   /**< A dead end, facing the buffer. */
    TCTL_NODE_JOINT,  /**< A named point on plain track. */
} tctl_node_kind;

/** How a turnout lies. Also the index of the matching leg in tctl_node.out. */
typedef enum tctl_setting { TCTL_STRAIGHT = 0, TCTL_CURVED = 1 } tctl_setting;

typedef enum tctl_protocol { TCTL_PROTOCOL_6051, TCTL_PROTOCOL_CAN } tctl_protocol;

typedef struct tctl_node {
    char name[TCTL_NAME_SIZE];
    tctl_node_kind kind;
    tctl_node_id reverse;
    tctl_edge_id out[2];     /**< Only a branch has two, and an exit has none: TCTL_NONE. */
    tctl_sensor_id sensor;   /**< TCTL_NONE unless this is a sensor. */
    tctl_turnout_id turnout; /**< TCTL_NONE unless this is a branch or a merge. */
} tctl_node;

/** Edges 2n and 2n + 1 are the two directions of piece n. The length may be 0. */
typedef struct tctl_edge {
    tctl_node_id from;
    tctl_node_id to;
    tctl_um length_um;
} tctl_edge;

typedef struct tctl_turnout {
    uint16_t number;  /**< As users name it. */
    uint16_t address; /**< On the wire; counts from 1. */
    tctl_node_id branch;
    /** Trains on different legs touch when both are within this distance of the toe. The zone
     *  carries on through any nodes that lie inside it. A train is *on* the turnout while any part
     *  of it is over the toe or in the zone. */
    tctl_um fouling_um;
    bool no_trailing; /**< A train that trails it against its setting derails. */
} tctl_turnout;

typedef struct tctl_turnout_setting {
    tctl_turnout_id turnout;
    tctl_setting setting;
} tctl_turnout_setting;

/** Two settings that must never hold together. */
typedef struct tctl_forbidden_pair {
    tctl_turnout_setting first;
    tctl_turnout_setting second;
} tctl_forbidden_pair;

/** A point on the track and a direction: 0 <= offset_um <= the edge's length. */
typedef struct tctl_place {
    tctl_edge_id edge;
    tctl_um offset_um;
} tctl_place;

typedef uint16_t tctl_block_id;
typedef uint16_t tctl_signal_id;
typedef uint16_t tctl_station_id;

/** The rules for running along one edge. An id that does not apply is TCTL_NONE. */
typedef struct tctl_edge_rules {
    tctl_block_id block;
    tctl_signal_id signal;  /**< The one signal that stands on this edge, facing its trains. */
    uint16_t crossing;      /**< Only one train at a time may be on the pieces of a crossing. */
    bool no_entry;          /**< No train may run this way. */
    bool no_stop;           /**< No part of a train may wait or park here. */
    tctl_speed speed_limit; /**< While any part of a train is here; 0 for none. */
} tctl_edge_rules;

/** Track that holds one train at a time. Its even edges run `fwd`, and its odd ones `rev`. */
typedef struct tctl_block {
    char name[TCTL_NAME_SIZE];
    tctl_edge_id first_edge; /**< Its edges are this one and those that follow it in the table. */
    uint16_t edge_count;
    tctl_station_id station; /**< TCTL_NONE unless it is a platform. */
    uint16_t group;          /**< Or TCTL_NONE. */
    tctl_place middle;       /**< Of its main line, facing `fwd`. */
    tctl_um length_um;       /**< Of its main line, which is its first edges, in order. */
} tctl_block;

/** A signal shows the aspect that was last commanded, and is red at rest. */
typedef struct tctl_signal {
    char name[TCTL_NAME_SIZE];
    /** No train's front may pass here at red. The offset is above 0, so a signal at the end of a
     *  block stands on that block's last edge. */
    tctl_place place;
    uint16_t address;        /**< An accessory: curved is red, and straight is green. */
    uint16_t yellow_address; /**< Straight is yellow: clear over a curved leg. 0 if it has none. */
} tctl_signal;

typedef struct tctl_station {
    char name[TCTL_NAME_SIZE];
    const tctl_block_id *platforms; /**< In order of preference; at least one. */
    uint16_t platform_count;
} tctl_station;

/** Blocks that admit only so many trains between them. Each block names its group. */
typedef struct tctl_group {
    char name[TCTL_NAME_SIZE];
    uint16_t capacity;
    bool one_direction; /**< The trains in it all run `fwd`, or all `rev`. */
} tctl_group;

/** Lit while the train whose home is `block` is at home. */
typedef struct tctl_lamp {
    tctl_block_id block;
    uint16_t address; /**< An accessory: straight is on, and curved is off. */
} tctl_lamp;

typedef struct tctl_layout {
    char name[TCTL_NAME_SIZE];
    const tctl_node *nodes;
    const tctl_edge *edges;
    const tctl_turnout *turnouts;
    const tctl_forbidden_pair *forbidden;
    const tctl_turnout_setting *loop; /**< The settings that make the layout's loop. */
    uint16_t node_count;
    uint16_t edge_count;
    uint16_t turnout_count;
    uint16_t forbidden_count;
    uint16_t loop_count;
    uint16_t sensor_count; /**< One more than the highest sensor id. */
    tctl_protocol protocol;
    /** A sensor is closed while the centre of a pickup is within this distance of it. */
    tctl_um sensor_reach_um;

    const tctl_edge_rules *rules; /**< One per edge, or NULL if no edge has any. */
    const tctl_block *blocks;
    const tctl_signal *signals;
    const tctl_station *stations;
    const tctl_group *groups;
    const tctl_lamp *lamps;
    uint16_t block_count;
    uint16_t signal_count;
    uint16_t station_count;
    uint16_t group_count;
    uint16_t lamp_count;
    uint16_t crossing_count;
    bool no_reversing;
    /** Sensors are closed by a magnet at each end of a train, and not by its pickup. */
    bool end_magnets;
    /** A 6051 dump shows only what is closed at that moment, as in MarklinSim. */
    bool no_latching;
} tctl_layout;

/** A part of one edge: from_um <= to_um. */
typedef struct tctl_stretch {
    tctl_edge_id edge;
    tctl_um from_um;
    tctl_um to_um;
} tctl_stretch;

static inline tctl_edge_id tctl_edge_reverse(tctl_edge_id edge)
{
    return (tctl_edge_id)(edge ^ 1U);
}

/** An edge's rules, also on a layout that has none. O(1). */
static inline tctl_edge_rules tctl_rules_of(const tctl_layout *layout, tctl_edge_id edge)
{
    tctl_edge_rules none = {TCTL_NONE, TCTL_NONE, TCTL_NONE, false, false, 0};
    return layout->rules == NULL ? none : layout->rules[edge];
}

/** The same point, facing the other way. */
static inline tctl_place tctl_place_reverse(const tctl_layout *layout, tctl_place place)
{
    tctl_place reversed = {tctl_edge_reverse(place.edge),
                           layout->edges[place.edge].length_um - place.offset_um};
    return reversed;
}

/** The edge that follows `edge`, or TCTL_NONE at a dead end.
 *  `settings` has one tctl_setting per turnout; NULL means all straight. O(1). */
static inline tctl_edge_id tctl_edge_next(const tctl_layout *layout, tctl_edge_id edge,
                                          const uint8_t *settings)
{
    const tctl_node *node = &layout->nodes[layout->edges[edge].to];
    bool chosen = node->kind == TCTL_NODE_BRANCH && settings != NULL;
    return node->out[chosen ? settings[node->turnout] : 0];
}

#ifdef __cplusplus
}
#endif
#endif
