/* From places and stretches to points and strokes in the window. */
#include "viz/map/map.h"

#define LEAST_BALLAST 7.0F
#define BLADE_MM 150.0F
#define TOLERANCE 0.06F /* How far a chord may stray from its curve, in points. */

viz_pose viz_map_pose(const viz_map *map, tctl_place place)
{
    viz_pose pose = viz_geometry_pose(&map->geometry, place);
    pose.at = viz_camera_show(&map->camera, pose.at);
    return pose;
}

float viz_map_width(const viz_map *map, float mm)
{
    return mm * viz_max(map->camera.zoom * map->geometry.girth, LEAST_BALLAST / VIZ_BALLAST_MM);
}

bool viz_map_sees(const viz_map *map, tctl_edge_id edge)
{
    viz_box box = map->geometry.pieces[edge / 2].box;
    viz_point corner = viz_camera_show(&map->camera, (viz_point){box.x, box.y});
    viz_box shown = {corner.x, corner.y, box.w * map->camera.zoom, box.h * map->camera.zoom};
    float margin = viz_map_width(map, 2 * VIZ_BALLAST_MM);
    return viz_overlap(viz_inset(shown, -margin, -margin), map->camera.area);
}

uint8_t viz_map_deck(const viz_map *map, tctl_edge_id edge)
{
    return map->geometry.pieces[edge / 2].deck;
}

tctl_um viz_map_span_um(const viz_map *map, tctl_edge_id edge, float points)
{
    float drawn = viz_max(map->geometry.pieces[edge / 2].drawn_mm * map->camera.zoom, 0.01F);
    return (tctl_um)((float)map->geometry.track->edges[edge].length_um * points / drawn) + 1;
}

float viz_map_drawn(const viz_map *map, tctl_stretch stretch)
{
    float length_um = viz_max((float)map->geometry.track->edges[stretch.edge].length_um, 1);
    return map->geometry.pieces[stretch.edge / 2].drawn_mm * map->camera.zoom *
           (float)(stretch.to_um - stretch.from_um) / length_um;
}

tctl_stretch viz_map_blade(const viz_map *map, tctl_edge_id leg)
{
    tctl_um length_um = map->geometry.track->edges[leg].length_um;
    tctl_um blade_um = viz_map_span_um(map, leg, BLADE_MM * map->geometry.girth * map->camera.zoom);
    return (tctl_stretch){leg, 0, blade_um < length_um ? blade_um : length_um};
}

static void extend_path(viz_map *map, viz_pose pose, float aside)
{
    viz_point point =
        viz_along(viz_camera_show(&map->camera, pose.at), viz_right_of(pose.heading), aside);
    if (map->path_count > 0 && viz_distance(map->path[map->path_count - 1], point) < 0.25F) {
        return;
    }
    if (map->path_count == map->path_capacity) {
        map->path = files_grow(map->path, map->path_capacity++, sizeof *map->path);
    }
    map->path[map->path_count++] = point;
}

/* Takes only as many of the piece's samples as its curve needs at this zoom. */
static void trace(viz_map *map, tctl_stretch stretch, float aside)
{
    const viz_geometry *geometry = &map->geometry;
    const viz_piece *piece = &geometry->pieces[stretch.edge / 2];
    tctl_um length_um = geometry->track->edges[stretch.edge].length_um;
    if (stretch.to_um <= stretch.from_um || length_um == 0) {
        return;
    }
    viz_pose last = viz_geometry_pose(geometry, (tctl_place){stretch.edge, stretch.from_um});
    extend_path(map, last, aside);
    viz_pose before = last;
    size_t first = (size_t)(stretch.from_um * (tctl_um)piece->steps / length_um) + 1;
    size_t end = (size_t)((stretch.to_um - 1) * (tctl_um)piece->steps / length_um) + 1;
    for (size_t i = first; i <= end && i <= piece->steps; i++) {
        viz_pose pose = piece->samples[stretch.edge % 2 == 0 ? i : piece->steps - i];
        if (stretch.edge % 2 == 1) {
            pose.heading = (viz_point){-pose.heading.x, -pose.heading.y};
        }
        float turn = viz_distance(last.heading, pose.heading);
        if (turn * viz_distance(last.at, pose.at) * map->camera.zoom > 8 * TOLERANCE) {
            last = before;
            extend_path(map, last, aside);
        }
        before = pose;
    }
    extend_path(map, viz_geometry_pose(geometry, (tctl_place){stretch.edge, stretch.to_um}), aside);
}

void viz_map_stroke(viz_map *map, viz_canvas *canvas, const tctl_stretch *stretches, size_t count,
                    float aside, viz_pen pen)
{
    map->path_count = 0;
    canvas->deck = 0;
    bool seen = false;
    for (size_t i = 0; i < count; i++) {
        uint8_t deck = viz_map_deck(map, stretches[i].edge);
        canvas->deck = deck > canvas->deck ? deck : canvas->deck;
        seen = seen || viz_map_sees(map, stretches[i].edge);
    }
    for (size_t i = 0; seen && i < count; i++) {
        trace(map, stretches[i], aside);
    }
    viz_stroke(canvas, map->path, map->path_count, pen);
    canvas->deck = 0;
}

void viz_map_rails(viz_map *map, viz_canvas *canvas, const tctl_stretch *stretches, size_t count,
                   float boldness, viz_colour colour)
{
    viz_pen pen = {.colour = colour, .width = boldness * viz_max(viz_map_width(map, 2), 0.9F)};
    float half = viz_map_width(map, VIZ_GAUGE_MM) / 2;
    viz_map_stroke(map, canvas, stretches, count, -half, pen);
    viz_map_stroke(map, canvas, stretches, count, half, pen);
}
