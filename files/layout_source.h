/* A layout while it is read, and where each part of it was written. Private to files/. */
#ifndef FILES_LAYOUT_SOURCE_H
#define FILES_LAYOUT_SOURCE_H

#include "files/layout.h"
#include "files/tree.h"

/** The most nodes, and the most edges. Other tables are smaller than these. */
#define LAYOUT_MAX_COUNT 60000
#define LAYOUT_MAX_BASES 4
#define LAYOUT_MAX_PIECE_UM TCTL_MM(1000000)
#define LAYOUT_CONTACTS_PER_MODULE 16
#define LAYOUT_6051_CONTACTS 496
#define LAYOUT_6051_ADDRESSES 256
#define LAYOUT_CAN_ADDRESSES 1024

typedef enum layout_name_kind {
    LAYOUT_NAME_FREE,
    LAYOUT_NAME_NODE,
    LAYOUT_NAME_BLOCK,
    LAYOUT_NAME_STATION,
} layout_name_kind;

typedef struct layout_name {
    layout_name_kind kind;
    uint16_t id;
    int line;
} layout_name;

typedef struct layout_piece {
    files_position at;
    int level;
} layout_piece;

/** The tables of the tctl_layout, still writable. Nodes 2n and 2n + 1 are the same point. */
typedef struct files_layout_source {
    char *text;
    files_tree *tree;
    files_tree *bases[LAYOUT_MAX_BASES]; /**< What it is `based_on`, nearest first. */
    files_node root;                     /**< The keys of the file, and then those of its bases. */
    tctl_layout *track;
    files_error *error; /**< Only while reading. */

    tctl_node *nodes;
    tctl_edge *edges;
    tctl_turnout *turnouts;
    tctl_forbidden_pair *forbidden;
    tctl_turnout_setting *loop;
    tctl_edge_rules *rules;
    tctl_block *blocks;
    tctl_signal *signals;
    tctl_station *stations;
    tctl_block_id *platforms;
    tctl_group *groups;
    tctl_lamp *lamps;

    files_position *point_at; /**< By node / 2. */
    layout_piece *pieces;     /**< By edge / 2. */
    layout_name *names;       /**< A hash table. */
    size_t name_slots;
    size_t name_count;
    files_position *address_at; /**< Where each accessory address was given, while reading. */
} layout_source;

/** The two nodes of one point. `numbers` are a sensor's two contacts, or a turnout's number. */
typedef struct layout_point {
    tctl_node_kind kind; /**< Of the first node: a sensor, a branch, an enter or a joint. */
    char names[2][TCTL_NAME_SIZE];
    uint16_t numbers[2];
} layout_point;

/* layout_names.c */

void layout_start_names(layout_source *source);

/** The point that a standard name such as A1, BR7, EX2 or JF3 belongs to. */
bool layout_standard_point(const char *name, layout_point *point);
void layout_contact_name(tctl_sensor_id sensor, char name[TCTL_NAME_SIZE]);
bool layout_is_name(const char *name);
bool layout_copy_name(layout_source *source, const files_node *node, char name[TCTL_NAME_SIZE]);

/** Enters a node, block or station that already has its name, unless the name is taken. */
bool layout_claim_name(layout_source *source, layout_name_kind kind, uint16_t id,
                       files_position at);

/** The id, or TCTL_NONE. O(1). */
uint16_t layout_lookup(const layout_source *source, layout_name_kind kind, const char *name);

/** Finds a node, and makes it if it has a standard name. */
bool layout_use_node(layout_source *source, const char *name, files_position at,
                     tctl_node_id *node);
bool layout_read_nodes(layout_source *source, const files_node *nodes);

/** Finds a node that is on the track. */
bool layout_find_node(layout_source *source, const char *name, files_position at,
                      tctl_node_id *node);

/** Finds the edge that `text` names as FROM>TO. */
bool layout_find_edge(layout_source *source, const files_node *text, tctl_edge_id *edge);

/* layout_runs.c */
bool layout_read_run(layout_source *source, const files_node *run);
bool layout_check_graph(layout_source *source);

/* layout_turnouts.c */
bool layout_read_turnouts(layout_source *source, const files_node *root);
bool layout_claim_address(layout_source *source, int64_t address, files_position at);
bool layout_read_address(layout_source *source, const files_node *node, uint16_t *address);

/* layout_blocks.c */
bool layout_read_track(layout_source *source, const files_node *root);

/* layout_rules.c */
bool layout_read_rules(layout_source *source, const files_node *root);

#endif
