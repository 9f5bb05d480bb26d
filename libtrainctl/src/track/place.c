/* Places on the track, and moving them. */
#include "trainctl/place.h"

tctl_place tctl_node_place(const tctl_layout *layout, tctl_node_id node)
{
    const tctl_node *at = &layout->nodes[node];
    if (at->kind == TCTL_NODE_EXIT) {
        return tctl_place_reverse(layout, (tctl_place){layout->nodes[at->reverse].out[0], 0});
    }
    return (tctl_place){at->out[0], 0};
}

tctl_status tctl_place_move(const tctl_layout *layout, tctl_place *place, tctl_um distance_um,
                            const uint8_t *settings)
{
    bool backwards = distance_um < 0;
    tctl_place moved = backwards ? tctl_place_reverse(layout, *place) : *place;
    moved.offset_um += backwards ? -distance_um : distance_um;

    tctl_status status = TCTL_OK;
    while (moved.offset_um > layout->edges[moved.edge].length_um) {
        tctl_um length_um = layout->edges[moved.edge].length_um;
        tctl_edge_id next = tctl_edge_next(layout, moved.edge, settings);
        if (next == TCTL_NONE) {
            moved.offset_um = length_um;
            status = TCTL_OFF_TRACK;
        } else {
            moved = (tctl_place){next, moved.offset_um - length_um};
        }
    }
    *place = backwards ? tctl_place_reverse(layout, moved) : moved;
    return status;
}
