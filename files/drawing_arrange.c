/* The automatic drawing. Springs pull pairs of points towards their distance along the track:
 * neighbours, and each point with a few far-flung pivots. This is sparse stress layout by
 * stochastic gradient descent, after Zheng, Pawar and Goodman. */
#include "files/drawing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_PIVOTS 40
#define ROUNDS 60
#define STARTS 16
#define MOST_POINTS_RETRIED 150
#define LEG_SPREAD 0.4 /* Radians between a turnout's legs. */
#define SHORTEST_MM 1.0

typedef struct spring {
    uint16_t ends[2];
    float length_mm;
    float weight;
} spring;

typedef struct arranger {
    const tctl_layout *track;
    drawing_point *points;
    size_t count;
    spring *springs;
    size_t spring_count;
    uint32_t random;
} arranger;

static size_t draw_below(arranger *work, size_t bound)
{
    work->random = work->random * 1664525U + 1013904223U;
    return (size_t)(((uint64_t)work->random * bound) >> 32U);
}

static void add_spring(arranger *work, size_t a, size_t b, double length_mm, double stiffness)
{
    if (a != b) {
        length_mm = fmax(length_mm, SHORTEST_MM);
        work->springs = files_grow(work->springs, work->spring_count, sizeof(spring));
        work->springs[work->spring_count++] = (spring){{(uint16_t)a, (uint16_t)b},
                                                       (float)length_mm,
                                                       (float)(stiffness / length_mm / length_mm)};
    }
}

/** Way 0 to 3 out of a point: two for each of its nodes. NULL where there is none. */
static const tctl_edge *way_out(const tctl_layout *track, size_t point, size_t way)
{
    tctl_edge_id edge = track->nodes[2 * point + way / 2].out[way % 2];
    return edge == TCTL_NONE ? NULL : &track->edges[edge];
}

static double length_mm(const tctl_edge *edge)
{
    return (double)edge->length_um / TCTL_MM(1);
}

/** Track runs straight through a point, and a turnout's legs leave it at a small angle. */
static void add_local_springs(arranger *work, size_t point)
{
    for (size_t way = 0; way < 4; way++) {
        const tctl_edge *first = way_out(work->track, point, way);
        for (size_t other = way + 1; first != NULL && other < 4; other++) {
            const tctl_edge *second = way_out(work->track, point, other);
            if (second != NULL) {
                double a = length_mm(first);
                double b = length_mm(second);
                double cosine = way / 2 == other / 2 ? cos(LEG_SPREAD) : -1;
                add_spring(work, first->to / 2U, second->to / 2U,
                           sqrt(a * a + b * b - 2 * a * b * cosine), 4);
            }
        }
        if (first != NULL) {
            add_spring(work, point, first->to / 2U, length_mm(first), 2);
        }
    }
}

/** Distances along the track from `pivot`; infinite where no track leads. */
static void measure_from(const arranger *work, size_t pivot, double *distance_mm)
{
    size_t *queue = files_allocate(work->count, sizeof *queue);
    bool *queued = files_allocate(work->count, sizeof *queued);
    for (size_t i = 0; i < work->count; i++) {
        distance_mm[i] = i == pivot ? 0 : INFINITY;
    }
    queue[0] = pivot;
    for (size_t head = 0, tail = 1; head < tail; head++) {
        size_t point = queue[head % work->count];
        queued[point] = false;
        for (size_t way = 0; way < 4; way++) {
            const tctl_edge *edge = way_out(work->track, point, way);
            if (edge != NULL && distance_mm[point] + length_mm(edge) < distance_mm[edge->to / 2]) {
                distance_mm[edge->to / 2] = distance_mm[point] + length_mm(edge);
                if (!queued[edge->to / 2]) {
                    queued[edge->to / 2] = true;
                    queue[tail++ % work->count] = edge->to / 2U;
                }
            }
        }
    }
    free(queue);
    free(queued);
}

/** Each pivot is the point furthest from those before it. Returns the greatest distance. */
static double add_pivot_springs(arranger *work)
{
    double *distance_mm = files_allocate(work->count, sizeof(double));
    double *nearest_mm = files_allocate(work->count, sizeof(double));
    double span_mm = SHORTEST_MM;
    size_t pivot = 0;
    for (size_t round = 0; round < MOST_PIVOTS && round < work->count; round++) {
        measure_from(work, pivot, distance_mm);
        for (size_t i = 0; i < work->count; i++) {
            span_mm = isfinite(distance_mm[i]) ? fmax(span_mm, distance_mm[i]) : span_mm;
        }
        size_t next = 0;
        for (size_t i = 0; i < work->count; i++) {
            add_spring(work, pivot, i, fmin(distance_mm[i], span_mm), 1);
            nearest_mm[i] = round == 0 ? distance_mm[i] : fmin(nearest_mm[i], distance_mm[i]);
            next = nearest_mm[i] > nearest_mm[next] ? i : next;
        }
        pivot = next;
    }
    free(distance_mm);
    free(nearest_mm);
    return span_mm;
}

static void pull(arranger *work, spring pulled, double eagerness)
{
    drawing_point *a = &work->points[pulled.ends[0]];
    drawing_point *b = &work->points[pulled.ends[1]];
    double dx = b->pose.x_mm - a->pose.x_mm;
    double dy = b->pose.y_mm - a->pose.y_mm;
    double apart_mm = sqrt(dx * dx + dy * dy) + 1e-9;
    double share = fmin(1, eagerness * pulled.weight) * (1 - pulled.length_mm / apart_mm) / 2;
    if (!a->has_position) {
        a->pose.x_mm += dx * share;
        a->pose.y_mm += dy * share;
    }
    if (!b->has_position) {
        b->pose.x_mm -= dx * share;
        b->pose.y_mm -= dy * share;
    }
}

static void settle(arranger *work, double span_mm)
{
    for (size_t i = 0; i < work->count; i++) {
        if (!work->points[i].has_position) {
            work->points[i].pose.x_mm = span_mm * (double)draw_below(work, 10000) / 10000;
            work->points[i].pose.y_mm = span_mm * (double)draw_below(work, 10000) / 10000;
        }
    }
    for (size_t i = work->spring_count; i > 1; i--) {
        spring *other = &work->springs[draw_below(work, i)];
        spring held = *other;
        *other = work->springs[i - 1];
        work->springs[i - 1] = held;
    }
    /* At first every spring gets its way at once; at the end only the very shortest do. */
    for (int round = 0; round < ROUNDS; round++) {
        double reach_mm = span_mm * pow(10 / span_mm, (double)round / (ROUNDS - 1));
        for (size_t i = 0; i < work->spring_count; i++) {
            pull(work, work->springs[i], reach_mm * reach_mm);
        }
    }
}

/** Turns the whole drawing so that its long axis is level. */
static void lay_level(arranger *work)
{
    double sum_x = 0;
    double sum_y = 0;
    double spread = 0;
    double skew = 0;
    for (size_t i = 0; i < work->count; i++) {
        files_pose pose = work->points[i].pose;
        sum_x += pose.x_mm;
        sum_y += pose.y_mm;
        spread += pose.x_mm * pose.x_mm - pose.y_mm * pose.y_mm;
        skew += pose.x_mm * pose.y_mm;
    }
    double count = (double)work->count;
    double angle = atan2(2 * (skew - sum_x * sum_y / count),
                         spread - (sum_x * sum_x - sum_y * sum_y) / count) /
                   2;
    for (size_t i = 0; i < work->count; i++) {
        files_pose *pose = &work->points[i].pose;
        *pose = (files_pose){pose->x_mm * cos(angle) + pose->y_mm * sin(angle),
                             pose->y_mm * cos(angle) - pose->x_mm * sin(angle), 0};
    }
}

/** The mean direction of the track through a point. Pieces of no length have none, so this looks
 *  past them. */
static double heading_deg(const arranger *work, size_t point)
{
    files_pose here = work->points[point].pose;
    double x = 0;
    double y = 0;
    for (size_t way = 0; way < 4; way++) {
        const tctl_edge *edge = way_out(work->track, point, way);
        for (int hops = 0; edge != NULL && edge->length_um == 0 && hops < 8; hops++) {
            edge = way_out(work->track, edge->to / 2U, (size_t)(edge->to % 2U) * 2);
        }
        if (edge != NULL) {
            files_pose there = work->points[edge->to / 2].pose;
            double scale =
                (way < 2 ? 1 : -1) / (hypot(there.x_mm - here.x_mm, there.y_mm - here.y_mm) + 1e-9);
            x += (there.x_mm - here.x_mm) * scale;
            y += (there.y_mm - here.y_mm) * scale;
        }
    }
    const tctl_edge *ahead = way_out(work->track, point, 0);
    if (hypot(x, y) < 1e-3 && ahead != NULL) {
        /* The track turns back here to where it came from, so it crosses that direction. */
        files_pose there = work->points[ahead->to / 2].pose;
        double side = ahead->to % 2 == 1 && ahead->to / 2U < point ? -1 : 1;
        x = side * (there.y_mm - here.y_mm);
        y = side * (here.x_mm - there.x_mm);
    }
    return atan2(y, x) / DRAWING_RADIANS_PER_DEGREE;
}

static double side_of(files_pose from, files_pose to, files_pose point)
{
    return (to.x_mm - from.x_mm) * (point.y_mm - from.y_mm) -
           (to.y_mm - from.y_mm) * (point.x_mm - from.x_mm);
}

/** How many pairs of pieces cross, and how many turn back sharply from the one before. */
static size_t count_flaws(const arranger *work)
{
    const tctl_layout *track = work->track;
    size_t flaws = 0;
    for (size_t i = 0; i < track->edge_count; i++) {
        const tctl_edge *first = &track->edges[i];
        files_pose a = work->points[first->from / 2].pose;
        files_pose b = work->points[first->to / 2].pose;
        for (size_t k = 0; k < track->edge_count && first->length_um > 0; k++) {
            const tctl_edge *second = &track->edges[k];
            files_pose c = work->points[second->from / 2].pose;
            files_pose d = work->points[second->to / 2].pose;
            if (second->from == first->to && second->length_um > 0) {
                flaws +=
                    (b.x_mm - a.x_mm) * (d.x_mm - c.x_mm) + (b.y_mm - a.y_mm) * (d.y_mm - c.y_mm) <
                    0;
            } else if (i % 2 == 0 && k % 2 == 0) {
                flaws += side_of(a, b, c) * side_of(a, b, d) < 0 &&
                         side_of(c, d, a) * side_of(c, d, b) < 0;
            }
        }
    }
    return flaws;
}

/** A small layout is settled from several starts, and keeps the least tangled. */
static void settle_best(arranger *work, double span_mm)
{
    settle(work, span_mm);
    if (work->count > MOST_POINTS_RETRIED) {
        return;
    }
    size_t size = work->count * sizeof *work->points;
    drawing_point *best = memcpy(files_allocate(size, 1), work->points, size);
    size_t fewest = count_flaws(work);
    for (int start = 1; start < STARTS && fewest > 0; start++) {
        settle(work, span_mm);
        size_t flaws = count_flaws(work);
        if (flaws < fewest) {
            fewest = flaws;
            memcpy(best, work->points, size);
        }
    }
    memcpy(work->points, best, size);
    free(best);
}

void drawing_arrange(const tctl_layout *track, drawing_point *points)
{
    arranger work = {
        .track = track, .points = points, .count = track->node_count / 2U, .random = 1};
    size_t placed = 0;
    for (size_t i = 0; i < work.count; i++) {
        placed += points[i].has_position;
    }
    if (placed == work.count) {
        return;
    }
    for (size_t i = 0; i < work.count; i++) {
        add_local_springs(&work, i);
    }
    settle_best(&work, add_pivot_springs(&work));
    if (placed == 0) {
        lay_level(&work);
    }
    for (size_t i = 0; i < work.count; i++) {
        if (!points[i].has_position) {
            points[i].pose.heading_deg = heading_deg(&work, i);
            points[i].has_heading = true;
        }
    }
    free(work.springs);
}
