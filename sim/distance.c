/* The true distance along the track between a place and a train's pickup. */
#include "sim/railway.h"

#include <stdlib.h>

/* The start of an edge, and its distance from the place in one of the two directions. */
typedef struct frontier {
    tctl_edge_id edge;
    bool behind;
    double distance_um;
} frontier;

typedef struct search {
    const sim_track *track;
    tctl_edge_id pickup_edge;
    double pickup_um;
    frontier *open;
    size_t open_count;
    bool *done;
    double best_um;
    sim_distance best;
} search;

static frontier take_nearest(search *ways)
{
    size_t nearest = 0;
    for (size_t i = 1; i < ways->open_count; i++) {
        if (ways->open[i].distance_um < ways->open[nearest].distance_um) {
            nearest = i;
        }
    }
    frontier taken = ways->open[nearest];
    ways->open[nearest] = ways->open[--ways->open_count];
    return taken;
}

static void follow(search *ways, frontier way)
{
    const tctl_layout *layout = ways->track->layout;
    double length_um = ways->track->piece_um[way.edge / 2];
    if (way.edge / 2 == ways->pickup_edge / 2) {
        bool along = way.edge == ways->pickup_edge;
        double distance_um =
            way.distance_um + (along ? ways->pickup_um : length_um - ways->pickup_um);
        if (distance_um > -0.5 && distance_um < ways->best_um) {
            ways->best_um = distance_um;
            ways->best.past_um = sim_round(way.behind ? -distance_um : distance_um);
            ways->best.same_way = along != way.behind;
        }
    }
    for (int leg = 0; leg < 2; leg++) {
        tctl_edge_id next = layout->nodes[layout->edges[way.edge].to].out[leg];
        if (next != TCTL_NONE) {
            ways->open[ways->open_count++] =
                (frontier){next, way.behind, way.distance_um + length_um};
        }
    }
}

/* A place at a toe lies on both legs. */
static void set_out(search *ways, frontier way)
{
    const tctl_layout *layout = ways->track->layout;
    const tctl_node *start = &layout->nodes[layout->edges[way.edge].from];
    follow(ways, way);
    if (way.distance_um == 0 && start->kind == TCTL_NODE_BRANCH) {
        way.edge = start->out[start->out[0] == way.edge];
        follow(ways, way);
    }
}

/* Dijkstra's search, ahead and behind at once. It ends at the nearest meeting with the pickup. */
static void run_search(search *ways, tctl_place place)
{
    double offset_um = sim_track_true_um(ways->track, place.edge, place.offset_um);
    double rest_um = ways->track->piece_um[place.edge / 2] - offset_um;
    set_out(ways, (frontier){place.edge, false, -offset_um});
    set_out(ways, (frontier){tctl_edge_reverse(place.edge), true, -rest_um});
    while (ways->open_count > 0) {
        frontier way = take_nearest(ways);
        if (way.distance_um >= ways->best_um) {
            return;
        }
        if (!ways->done[way.edge]) {
            ways->done[way.edge] = true;
            follow(ways, way);
        }
    }
}

tctl_status sim_distance_to(const sim_railway *sim, tctl_train_id id, tctl_place place,
                            sim_distance *distance)
{
    const sim_train *train = sim_find_train(sim, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (!sim_track_has_place(&sim->track, place)) {
        return TCTL_UNKNOWN_PLACE;
    }
    const sim_point *pickup = &train->points[SIM_PICKUP];
    const sim_cell *cell = &sim->track.cells[pickup->cell];
    double position_um = sim_motion_position_um(&train->motion, sim->state->now_us);
    size_t edges = sim->config.layout->edge_count;
    search ways = {.track = &sim->track, .pickup_edge = cell->edge, .best_um = SIM_NEVER};
    ways.pickup_um = cell->from_um + sim_point_offset_um(sim, pickup, position_um);
    ways.open = malloc((edges + 8) * sizeof *ways.open);
    ways.done = calloc(edges, sizeof *ways.done);
    tctl_status status = TCTL_NO_MEMORY;
    if (ways.open != NULL && ways.done != NULL) {
        run_search(&ways, place);
        *distance = ways.best;
        status = ways.best_um < SIM_NEVER ? TCTL_OK : TCTL_NO_ROUTE;
    }
    free(ways.open);
    free(ways.done);
    return status;
}
