#include "files/drawing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CURVE_SEGMENTS 24
#define FURTHEST_MM 1e8

static bool read_pose(layout_source *source, const files_node *list, size_t most, files_pose *pose)
{
    if (list->kind != FILES_LIST || list->count < 2 || list->count > most) {
        return FILES_FAIL(source->error, list->at, "this is not a position; write [x, y]%s",
                          most == 3 ? " or [x, y, heading]" : " for each corner, all in one list");
    }
    files_error *error = source->error;
    return files_as_number(list->items[0], -FURTHEST_MM, FURTHEST_MM, &pose->x_mm, error) &&
           files_as_number(list->items[1], -FURTHEST_MM, FURTHEST_MM, &pose->y_mm, error) &&
           (list->count == 2 ||
            files_as_number(list->items[2], -360, 360, &pose->heading_deg, error));
}

static bool drawn_twice(layout_source *source, const files_node *key)
{
    return FILES_FAIL(source->error, key->at,
                      "%s is already drawn, perhaps in its other direction; remove one", key->text);
}

static bool read_point(layout_source *source, const files_node *key, const files_node *list,
                       drawing_point *points)
{
    tctl_node_id node = 0;
    drawing_point point = {.has_position = true, .has_heading = list->count == 3};
    if (!layout_find_node(source, key->text, key->at, &node) ||
        !read_pose(source, list, 3, &point.pose)) {
        return false;
    }
    if (points[node / 2].has_position) {
        return drawn_twice(source, key);
    }
    point.pose.heading_deg += node % 2 == 0 ? 0 : 180;
    points[node / 2] = point;
    return true;
}

/** Checks the corners of one edge, and notes their list in `vias`. */
static bool read_via(layout_source *source, const files_node *key, const files_node *list,
                     const files_node **vias)
{
    tctl_edge_id edge = 0;
    bool sound = layout_find_edge(source, key, &edge) && files_as_list(list, source->error);
    if (sound && (vias[edge] != NULL || vias[tctl_edge_reverse(edge)] != NULL)) {
        return drawn_twice(source, key);
    }
    for (size_t i = 0; sound && i < list->count; i++) {
        files_pose corner;
        sound = read_pose(source, list->items[i], 2, &corner);
    }
    if (sound) {
        vias[edge] = list;
    }
    return sound;
}

static double bearing_deg(files_pose from, files_pose to)
{
    return atan2(to.y_mm - from.y_mm, to.x_mm - from.x_mm) / DRAWING_RADIANS_PER_DEGREE;
}

static double distance_mm(files_pose from, files_pose to)
{
    return hypot(to.x_mm - from.x_mm, to.y_mm - from.y_mm);
}

static void add_corner(files_drawing *drawing, size_t piece, files_pose pose)
{
    size_t count = drawing->corner_count++;
    drawing->corners = files_grow(drawing->corners, count, sizeof *drawing->corners);
    drawing_corner *corner = &drawing->corners[count];
    corner->pose = pose;
    if (count > drawing->first_corner[piece]) {
        corner->along_mm = corner[-1].along_mm + distance_mm(corner[-1].pose, pose);
    }
}

static files_pose ahead_of(files_pose pose, double distance)
{
    pose.x_mm += distance * cos(pose.heading_deg * DRAWING_RADIANS_PER_DEGREE);
    pose.y_mm += distance * sin(pose.heading_deg * DRAWING_RADIANS_PER_DEGREE);
    return pose;
}

static files_pose between(files_pose from, files_pose to, double share)
{
    double turn_deg = remainder(to.heading_deg - from.heading_deg, 360);
    return (files_pose){from.x_mm + (to.x_mm - from.x_mm) * share,
                        from.y_mm + (to.y_mm - from.y_mm) * share,
                        from.heading_deg + turn_deg * share};
}

/** A cubic whose handles are a third of the chord long. */
static void add_curve(files_drawing *drawing, size_t piece, files_pose from, files_pose to)
{
    double handle_mm = distance_mm(from, to) / 3;
    files_pose first = ahead_of(from, handle_mm);
    files_pose second = ahead_of(to, -handle_mm);
    bool straight = distance_mm(first, between(from, to, 1.0 / 3)) < 0.01 &&
                    distance_mm(second, between(from, to, 2.0 / 3)) < 0.01;
    add_corner(drawing, piece, from);
    for (int i = 1; !straight && i < CURVE_SEGMENTS; i++) {
        double share = (double)i / CURVE_SEGMENTS;
        files_pose middle = between(first, second, share);
        files_pose back = between(between(from, first, share), middle, share);
        files_pose front = between(middle, between(second, to, share), share);
        files_pose pose = between(back, front, share);
        pose.heading_deg = bearing_deg(back, front);
        add_corner(drawing, piece, pose);
    }
    add_corner(drawing, piece, to);
}

static void add_line(files_drawing *drawing, size_t piece, files_pose from, files_pose to)
{
    from.heading_deg = to.heading_deg = bearing_deg(from, to);
    add_curve(drawing, piece, from, to);
}

/** A piece from a point back to itself. */
static void add_circle(files_drawing *drawing, size_t piece, files_pose pose, double length_mm)
{
    double turn_deg = 360.0 / (2 * CURVE_SEGMENTS);
    for (int i = 0; i <= 2 * CURVE_SEGMENTS; i++) {
        add_corner(drawing, piece, pose);
        pose.heading_deg += turn_deg / 2;
        pose = ahead_of(pose, length_mm / (2 * CURVE_SEGMENTS));
        pose.heading_deg += turn_deg / 2;
    }
}

static files_pose node_pose(const files_drawing *drawing, tctl_node_id node)
{
    files_pose pose = drawing->points[node / 2].pose;
    pose.heading_deg += node % 2 == 0 ? 0 : 180;
    return pose;
}

static void draw_piece(files_drawing *drawing, const tctl_layout *track, size_t piece,
                       const files_node *const *vias)
{
    const tctl_edge *edge = &track->edges[2 * piece];
    files_pose from = node_pose(drawing, edge->from);
    files_pose to = node_pose(drawing, edge->to);
    bool backwards = vias[2 * piece] == NULL;
    const files_node *via = vias[2 * piece + (backwards ? 1 : 0)];
    if (via == NULL && edge->from / 2 == edge->to / 2) {
        add_circle(drawing, piece, from, (double)edge->length_um / TCTL_MM(1));
        return;
    }
    if (via == NULL) {
        double chord_deg = bearing_deg(from, to);
        from.heading_deg =
            drawing->points[edge->from / 2].has_heading ? from.heading_deg : chord_deg;
        to.heading_deg = drawing->points[edge->to / 2].has_heading ? to.heading_deg : chord_deg;
        add_curve(drawing, piece, from, to);
        return;
    }
    for (size_t i = 0; i < via->count; i++) {
        const files_node *list = via->items[backwards ? via->count - 1 - i : i];
        files_pose corner = {strtod(list->items[0]->text, NULL), strtod(list->items[1]->text, NULL),
                             0};
        add_line(drawing, piece, from, corner);
        from = corner;
    }
    add_line(drawing, piece, from, to);
}

bool drawing_read(files_layout *layout, const files_node *map)
{
    const tctl_layout *track = &layout->track;
    size_t pieces = track->edge_count / 2U;
    files_drawing *drawing = layout->drawing = files_allocate(1, sizeof *drawing);
    drawing->points = files_allocate(track->node_count / 2U, sizeof *drawing->points);
    drawing->first_corner = files_allocate(pieces + 1, sizeof *drawing->first_corner);
    const files_node **vias = (const files_node **)files_allocate(2 * pieces, sizeof(void *));

    bool sound = files_as_map(map, NULL, layout->source->error);
    for (size_t i = 0; sound && i < files_count(map); i++) {
        sound = strchr(map->keys[i]->text, '>') != NULL
                    ? read_via(layout->source, map->keys[i], map->items[i], vias)
                    : read_point(layout->source, map->keys[i], map->items[i], drawing->points);
    }
    if (sound) {
        drawing_arrange(track, drawing->points);
    }
    for (size_t piece = 0; sound && piece < pieces; piece++) {
        draw_piece(drawing, track, piece, vias);
        drawing->first_corner[piece + 1] = drawing->corner_count;
    }
    free((void *)vias);
    return sound;
}

void drawing_free(files_drawing *drawing)
{
    if (drawing != NULL) {
        free(drawing->points);
        free(drawing->corners);
        free(drawing->first_corner);
        free(drawing);
    }
}

files_pose files_layout_pose(const files_layout *layout, tctl_place place)
{
    const files_drawing *drawing = layout->drawing;
    const drawing_corner *low = &drawing->corners[drawing->first_corner[place.edge / 2]];
    const drawing_corner *high = &drawing->corners[drawing->first_corner[place.edge / 2 + 1] - 1];
    tctl_um length_um = layout->track.edges[place.edge].length_um;
    bool backwards = place.edge % 2 == 1;
    double share = length_um == 0 ? 0 : (double)place.offset_um / (double)length_um;
    double along_mm = high->along_mm * (backwards ? 1 - share : share);
    while (high - low > 1) {
        const drawing_corner *middle = low + (high - low) / 2;
        *(middle->along_mm <= along_mm ? &low : &high) = middle;
    }
    double span_mm = high->along_mm - low->along_mm;
    files_pose pose =
        between(low->pose, high->pose, span_mm > 0 ? (along_mm - low->along_mm) / span_mm : 0);
    pose.heading_deg = fmod(pose.heading_deg + (backwards ? 1260 : 1080), 360);
    return pose;
}

void files_layout_bounds(const files_layout *layout, files_pose *least, files_pose *most)
{
    *least = (files_pose){INFINITY, INFINITY, 0};
    *most = (files_pose){-INFINITY, -INFINITY, 0};
    for (size_t i = 0; i < layout->drawing->corner_count; i++) {
        files_pose pose = layout->drawing->corners[i].pose;
        *least = (files_pose){fmin(least->x_mm, pose.x_mm), fmin(least->y_mm, pose.y_mm), 0};
        *most = (files_pose){fmax(most->x_mm, pose.x_mm), fmax(most->y_mm, pose.y_mm), 0};
    }
}
