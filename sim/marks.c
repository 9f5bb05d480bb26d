#include "sim/marks.h"

#include <stdlib.h>

/* Even with no zone stated, trains cannot share a toe. */
#define LEAST_FOULING_UM 1000

/* Paint spreads from a node along every way, for a distance. */
typedef struct painter {
    const sim_track *track;
    sim_marks *marks;
    uint32_t capacity;
    bool failed;
    double *left_um; /* For each edge, the most paint left at its start; 0 if none came. */
    tctl_edge_id *reached;
    uint32_t reached_count;
} painter;

static void add_mark(painter *paint, sim_mark mark)
{
    sim_marks *marks = paint->marks;
    if (marks->count == paint->capacity) {
        uint32_t capacity = 2 * paint->capacity + 256;
        sim_mark *items = realloc(marks->items, capacity * sizeof *items);
        if (items == NULL) {
            paint->failed = true;
            return;
        }
        marks->items = items;
        paint->capacity = capacity;
    }
    mark.serial = marks->count;
    marks->items[marks->count++] = mark;
}

/* Marks an edge from `from_um` to `to_um`. `mark` has its sensors for that edge's direction first.
 */
static void mark_edge(painter *paint, sim_mark mark, tctl_edge_id edge, double from_um,
                      double to_um)
{
    mark.piece = edge / 2U;
    mark.from_um = from_um;
    mark.to_um = to_um;
    if (edge % 2 == 1) {
        tctl_sensor_id along = mark.sensors[0];
        mark.sensors[0] = mark.sensors[1];
        mark.sensors[1] = along;
        mark.from_um = paint->track->piece_um[mark.piece] - to_um;
        mark.to_um = paint->track->piece_um[mark.piece] - from_um;
    }
    add_mark(paint, mark);
}

static bool reach(painter *paint, tctl_edge_id edge, double left_um)
{
    if (edge == TCTL_NONE || left_um <= paint->left_um[edge]) {
        return false;
    }
    if (paint->left_um[edge] == 0) {
        paint->reached[paint->reached_count++] = edge;
    }
    paint->left_um[edge] = left_um;
    return true;
}

/* A fouling zone is stated in the layout's lengths and stretches with its pieces. A sensor's reach
 * is a true distance. */
static void spread(painter *paint, sim_mark mark, tctl_edge_id first, tctl_um distance_um)
{
    const sim_track *track = paint->track;
    const tctl_layout *layout = track->layout;
    bool is_zone = mark.zone != SIM_NO_ZONE;
    paint->reached_count = 0;
    for (bool grew = reach(paint, first, (double)distance_um); grew;) {
        grew = false;
        for (uint32_t i = 0; i < paint->reached_count; i++) {
            tctl_edge_id id = paint->reached[i];
            const tctl_edge *edge = &layout->edges[id];
            double length_um = is_zone ? (double)edge->length_um : track->piece_um[id / 2];
            for (int leg = 0; leg < 2; leg++) {
                tctl_edge_id next = layout->nodes[edge->to].out[leg];
                grew |= reach(paint, next, paint->left_um[id] - length_um);
            }
        }
    }
    for (uint32_t i = 0; i < paint->reached_count; i++) {
        tctl_edge_id edge = paint->reached[i];
        double to_um = paint->left_um[edge];
        if (is_zone) {
            to_um = sim_track_true_um(track, edge, (tctl_um)to_um);
        }
        mark_edge(paint, mark, edge, 0, sim_min(to_um, track->piece_um[edge / 2]));
        paint->left_um[edge] = 0;
    }
}

static void spread_zones_and_sensors(painter *paint)
{
    const tctl_layout *layout = paint->track->layout;
    for (uint32_t i = 0; i < layout->turnout_count; i++) {
        const tctl_turnout *turnout = &layout->turnouts[i];
        tctl_um fouling_um =
            turnout->fouling_um > LEAST_FOULING_UM ? turnout->fouling_um : LEAST_FOULING_UM;
        for (uint32_t leg = 0; leg < 2; leg++) {
            sim_mark mark = {.zone = 2 * i + leg, .sensors = {TCTL_NONE, TCTL_NONE}};
            spread(paint, mark, layout->nodes[turnout->branch].out[leg], fouling_um);
        }
    }
    tctl_um reach_um = layout->sensor_reach_um > 0 ? layout->sensor_reach_um : 1;
    for (uint32_t i = 0; i < layout->node_count; i++) {
        const tctl_node *node = &layout->nodes[i];
        sim_mark mark = {.zone = SIM_NO_ZONE,
                         .sensors = {node->sensor, layout->nodes[node->reverse].sensor}};
        if (mark.sensors[0] != TCTL_NONE || mark.sensors[1] != TCTL_NONE) {
            spread(paint, mark, node->out[0], reach_um);
        }
    }
}

static void mark_crossings_and_signals(painter *paint)
{
    const sim_track *track = paint->track;
    const tctl_layout *layout = track->layout;
    sim_mark mark = {.sensors = {TCTL_NONE, TCTL_NONE}};
    for (uint32_t edge = 0; edge < layout->edge_count; edge += 2) {
        uint16_t crossing = tctl_rules_of(layout, (tctl_edge_id)edge).crossing;
        if (crossing != TCTL_NONE) {
            mark.zone = 2U * layout->turnout_count + crossing;
            mark_edge(paint, mark, (tctl_edge_id)edge, 0, track->piece_um[edge / 2]);
        }
    }
    mark.zone = SIM_NO_ZONE;
    for (uint32_t i = 0; i < layout->signal_count; i++) {
        tctl_place place = layout->signals[i].place;
        double true_um = sim_track_true_um(track, place.edge, place.offset_um);
        mark_edge(paint, mark, place.edge, true_um, true_um);
    }
}

/* A total order, because qsort() may put equal items in any. */
static int by_piece(const void *left, const void *right)
{
    const sim_mark *a = left;
    const sim_mark *b = right;
    if (a->piece != b->piece) {
        return a->piece < b->piece ? -1 : 1;
    }
    return (a->serial > b->serial) - (a->serial < b->serial);
}

bool sim_marks_find(const sim_track *track, sim_marks *marks)
{
    size_t edges = track->layout->edge_count + 1U;
    *marks = (sim_marks){0};
    painter paint = {.track = track, .marks = marks};
    paint.left_um = calloc(edges, sizeof *paint.left_um);
    paint.reached = calloc(edges, sizeof *paint.reached);
    paint.failed = paint.left_um == NULL || paint.reached == NULL;
    if (!paint.failed) {
        spread_zones_and_sensors(&paint);
        mark_crossings_and_signals(&paint);
    }
    free(paint.left_um);
    free(paint.reached);
    if (marks->count > 0) {
        qsort(marks->items, marks->count, sizeof *marks->items, by_piece);
    }
    return !paint.failed;
}
