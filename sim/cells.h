/* The true track, cut into cells.
 *
 * A cell is a part of one piece along which nothing changes: it is wholly inside or wholly outside
 * each fouling zone and each sensor's reach. So everything that a train can meet, apart from
 * another train, happens as one of its points crosses from one cell to the next. */
#ifndef SIM_CELLS_H
#define SIM_CELLS_H

#include "sim/numbers.h"
#include "sim/world.h"

/** Cells 2n and 2n + 1 are the two directions of the same track. */
typedef uint32_t sim_cell_id;

#define SIM_NO_CELL UINT32_MAX

/** Zones 2n and 2n + 1 are the legs of turnout n. One zone for each crossing follows them. */
typedef uint32_t sim_zone_id;

typedef struct sim_cell {
    double from_um; /**< Along the true edge. True lengths are whole micrometres. */
    double length_um;
    double speed_factor;
    sim_cell_id next[2]; /**< By tctl_setting where it ends at a branch; else only the first. */
    /* Its zones, and then its sensors, lie in sim_track.labels from here on. */
    uint32_t first_label;
    uint16_t zone_count;
    uint16_t sensor_count;
    tctl_edge_id edge;
    tctl_signal_id signal;  /**< The one that stands at its end, or TCTL_NONE. */
    tctl_node_id end_node;  /**< TCTL_NONE unless it is the last of its edge, like the next two. */
    tctl_turnout_id faces;  /**< It ends at this turnout's branch. */
    tctl_turnout_id trails; /**< It ends at this turnout's merge. */
} sim_cell;

typedef struct sim_track {
    const tctl_layout *layout;
    double *piece_um;        /**< The true length of each piece. */
    sim_cell_id *first_cell; /**< Of each edge. */
    sim_cell *cells;
    uint32_t *labels;
    uint32_t cell_count;
    uint32_t label_count;
    uint32_t zone_count;
} sim_track;

/** False if memory runs out. Either way, sim_track_free() releases it. */
bool sim_track_build(sim_track *track, const sim_config *config, const sim_world_rules *rules);
void sim_track_free(sim_track *track);

/** An offset in the layout's lengths, as one along the true edge; and back. */
double sim_track_true_um(const sim_track *track, tctl_edge_id edge, tctl_um offset_um);
tctl_place sim_track_place(const sim_track *track, tctl_edge_id edge, double true_um);

bool sim_track_has_place(const sim_track *track, tctl_place place);

/** The leg of its turnout on which a cell that trails one lies. */
tctl_setting sim_cell_trailed_leg(const sim_track *track, const sim_cell *cell);

/** The first cell of its edge that reaches a true offset. */
sim_cell_id sim_track_cell_at(const sim_track *track, tctl_edge_id edge, double true_um);

static inline bool sim_zone_is_crossing(const sim_track *track, sim_zone_id zone)
{
    return zone / 2 >= track->layout->turnout_count;
}

static inline const sim_zone_id *sim_cell_zones(const sim_track *track, const sim_cell *cell)
{
    return &track->labels[cell->first_label];
}

/** The contacts that close for a pickup which moves in the cell's direction. */
static inline const uint32_t *sim_cell_sensors(const sim_track *track, const sim_cell *cell)
{
    return &track->labels[cell->first_label + cell->zone_count];
}

static inline sim_cell_id sim_cell_next(const sim_cell *cell, const uint8_t *settings)
{
    return cell->next[cell->faces == TCTL_NONE ? 0 : settings[cell->faces]];
}

#endif
