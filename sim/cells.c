#include "sim/cells.h"

#include "sim/marks.h"

#include <stdlib.h>

double sim_track_true_um(const sim_track *track, tctl_edge_id edge, tctl_um offset_um)
{
    tctl_um length_um = track->layout->edges[edge].length_um;
    if (offset_um >= length_um) {
        return track->piece_um[edge / 2];
    }
    return (double)sim_round((double)offset_um * track->piece_um[edge / 2] / (double)length_um);
}

tctl_place sim_track_place(const sim_track *track, tctl_edge_id edge, double true_um)
{
    double piece_um = track->piece_um[edge / 2];
    double share = piece_um > 0 ? sim_clamp(true_um / piece_um, 0, 1) : 0;
    return (tctl_place){edge, sim_round(share * (double)track->layout->edges[edge].length_um)};
}

bool sim_track_has_place(const sim_track *track, tctl_place place)
{
    return place.edge < track->layout->edge_count && place.offset_um >= 0 &&
           place.offset_um <= track->layout->edges[place.edge].length_um;
}

sim_cell_id sim_track_cell_at(const sim_track *track, tctl_edge_id edge, double true_um)
{
    sim_cell_id cell = track->first_cell[edge];
    while (true_um > track->cells[cell].from_um + track->cells[cell].length_um) {
        cell = track->cells[cell].next[0];
    }
    return cell;
}

tctl_setting sim_cell_trailed_leg(const sim_track *track, const sim_cell *cell)
{
    const tctl_layout *layout = track->layout;
    const tctl_node *branch = &layout->nodes[layout->turnouts[cell->trails].branch];
    return branch->out[TCTL_CURVED] == tctl_edge_reverse(cell->edge) ? TCTL_CURVED : TCTL_STRAIGHT;
}

/* One piece while it is being cut. */
typedef struct piece_cut {
    uint32_t piece;
    const sim_mark *marks;
    uint32_t mark_count;
    double speed_factor;
    double from_um;
    double to_um;
} piece_cut;

static double next_cut_um(const sim_track *track, const piece_cut *cut)
{
    double next_um = track->piece_um[cut->piece];
    for (uint32_t i = 0; i < cut->mark_count; i++) {
        const sim_mark *mark = &cut->marks[i];
        double end_um = mark->from_um > cut->from_um ? mark->from_um : mark->to_um;
        if (end_um > cut->from_um) {
            next_um = sim_min(next_um, end_um);
        }
    }
    return next_um;
}

/* Appends the cell's zones or its sensors to the labels, each once. Returns how many. */
static uint16_t add_labels(sim_track *track, const piece_cut *cut, uint32_t direction, bool zones)
{
    uint32_t first = track->label_count;
    for (uint32_t i = 0; i < cut->mark_count; i++) {
        const sim_mark *mark = &cut->marks[i];
        uint32_t label = zones ? mark->zone : mark->sensors[direction];
        bool wanted = label != (zones ? SIM_NO_ZONE : TCTL_NONE) && mark->from_um <= cut->from_um &&
                      mark->to_um >= cut->to_um;
        for (uint32_t k = first; wanted && k < track->label_count; k++) {
            wanted = track->labels[k] != label;
        }
        if (wanted) {
            track->labels[track->label_count++] = label;
        }
    }
    return (uint16_t)(track->label_count - first);
}

static void add_cell(sim_track *track, const piece_cut *cut, uint32_t direction)
{
    sim_cell_id id = track->cell_count++;
    sim_cell *cell = &track->cells[id];
    *cell = (sim_cell){
        .from_um = direction == 0 ? cut->from_um : track->piece_um[cut->piece] - cut->to_um,
        .length_um = cut->to_um - cut->from_um,
        .speed_factor = cut->speed_factor,
        .next = {direction == 0 ? id + 2 : id - 2, SIM_NO_CELL},
        .first_label = track->label_count,
        .edge = (tctl_edge_id)(2 * cut->piece + direction),
        .signal = TCTL_NONE,
        .end_node = TCTL_NONE,
        .faces = TCTL_NONE,
        .trails = TCTL_NONE,
    };
    cell->zone_count = add_labels(track, cut, direction, true);
    cell->sensor_count = add_labels(track, cut, direction, false);
}

static void cut_piece(sim_track *track, piece_cut *cut)
{
    size_t even_edge = (size_t)2 * cut->piece;
    track->first_cell[even_edge] = track->cell_count;
    do {
        cut->to_um = next_cut_um(track, cut);
        add_cell(track, cut, 0);
        add_cell(track, cut, 1);
        cut->from_um = cut->to_um;
    } while (cut->from_um < track->piece_um[cut->piece]);
    track->first_cell[even_edge + 1] = track->cell_count - 1;
}

static void join_edges(sim_track *track)
{
    const tctl_layout *layout = track->layout;
    for (tctl_edge_id edge = 0; edge < layout->edge_count; edge++) {
        sim_cell *last = &track->cells[track->first_cell[tctl_edge_reverse(edge)] ^ 1U];
        last->end_node = layout->edges[edge].to;
        const tctl_node *node = &layout->nodes[last->end_node];
        last->faces = node->kind == TCTL_NODE_BRANCH ? node->turnout : TCTL_NONE;
        last->trails = node->kind == TCTL_NODE_MERGE ? node->turnout : TCTL_NONE;
        for (int leg = 0; leg < 2; leg++) {
            tctl_edge_id out = node->out[leg];
            last->next[leg] = out == TCTL_NONE ? SIM_NO_CELL : track->first_cell[out];
        }
    }
}

static void place_signals(sim_track *track)
{
    for (tctl_signal_id id = 0; id < track->layout->signal_count; id++) {
        tctl_place place = track->layout->signals[id].place;
        double true_um = sim_track_true_um(track, place.edge, place.offset_um);
        track->cells[sim_track_cell_at(track, place.edge, true_um)].signal = id;
    }
}

static uint32_t marks_on(const sim_marks *marks, uint32_t first, uint32_t piece)
{
    uint32_t end = first;
    while (end < marks->count && marks->items[end].piece == piece) {
        end++;
    }
    return end - first;
}

static bool cut_all(sim_track *track, const sim_marks *marks, const double *speed_factors)
{
    uint32_t pieces = track->layout->edge_count / 2U;
    size_t most_cells = 1;
    size_t most_labels = 1;
    for (uint32_t piece = 0, first = 0; piece < pieces; piece++) {
        size_t count = marks_on(marks, first, piece);
        most_cells += 2 * (2 * count + 1);
        most_labels += 2 * (2 * count + 1) * count;
        first += (uint32_t)count;
    }
    track->cells = calloc(most_cells, sizeof *track->cells);
    track->labels = malloc(most_labels * sizeof *track->labels);
    if (track->cells == NULL || track->labels == NULL) {
        return false;
    }
    for (uint32_t piece = 0, first = 0; piece < pieces; piece++) {
        piece_cut cut = {.piece = piece, .speed_factor = speed_factors[piece]};
        cut.mark_count = marks_on(marks, first, piece);
        cut.marks = cut.mark_count > 0 ? &marks->items[first] : NULL;
        cut_piece(track, &cut);
        first += cut.mark_count;
    }
    join_edges(track);
    place_signals(track);
    return true;
}

static void draw_pieces(sim_track *track, uint64_t seed, const sim_world_rules *rules,
                        double *speed_factors)
{
    for (uint32_t piece = 0; piece < track->layout->edge_count / 2U; piece++) {
        sim_random random = sim_random_stream(seed, SIM_FOR_PIECE, piece);
        double stated_um = (double)track->layout->edges[(size_t)2 * piece].length_um;
        double spread_um = sim_min(rules->length_spread_um, stated_um / 2);
        double error_um = sim_random_between(&random, -spread_um, spread_um);
        track->piece_um[piece] = (double)sim_round(stated_um + error_um);
        speed_factors[piece] = sim_random_factor(&random, rules->piece_speed_spread);
    }
}

bool sim_track_build(sim_track *track, const sim_config *config, const sim_world_rules *rules)
{
    const tctl_layout *layout = config->layout;
    size_t pieces = layout->edge_count / 2U + 1;
    *track = (sim_track){.layout = layout,
                         .zone_count = 2U * layout->turnout_count + layout->crossing_count};
    track->piece_um = calloc(pieces, sizeof *track->piece_um);
    track->first_cell = calloc(2 * pieces, sizeof *track->first_cell);
    double *speed_factors = calloc(pieces, sizeof *speed_factors);
    sim_marks marks = {0};
    bool built = track->piece_um != NULL && track->first_cell != NULL && speed_factors != NULL;
    if (built) {
        draw_pieces(track, config->seed, rules, speed_factors);
        built = sim_marks_find(track, &marks) && cut_all(track, &marks, speed_factors);
    }
    free(marks.items);
    free(speed_factors);
    return built;
}

void sim_track_free(sim_track *track)
{
    free(track->piece_um);
    free(track->first_cell);
    free(track->cells);
    free(track->labels);
}
