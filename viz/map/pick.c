/* What the mouse points at. */
#include "trainctl/place.h"
#include "viz/map/map.h"

static bool pick_label(const viz_labels *labels, viz_point point, viz_thing *thing)
{
    for (size_t i = 0; i < labels->count; i++) {
        if (viz_contains(viz_inset(labels->items[i].box, -1, -1), point)) {
            *thing = labels->items[i].thing;
            return true;
        }
    }
    return false;
}

/* `place` is on an even edge. */
static bool covers(const tctl_layout *track, tctl_stretch stretch, tctl_place place)
{
    if (stretch.edge != place.edge) {
        place = tctl_place_reverse(track, place);
    }
    return stretch.edge == place.edge && stretch.from_um <= place.offset_um &&
           place.offset_um <= stretch.to_um;
}

static bool pick_train(const viz_map *map, const viz_frame *frame, viz_thing *thing)
{
    for (size_t i = 0; i < frame->train_count; i++) {
        const viz_track *body = viz_shown_body(map, &frame->trains[i]);
        for (size_t k = 0; k < body->count; k++) {
            if (covers(frame->layout, body->stretches[k], thing->place)) {
                *thing = (viz_thing){VIZ_TRAIN, frame->trains[i].id, thing->place};
                return true;
            }
        }
    }
    return false;
}

static bool pick_sensor(const viz_map *map, viz_point point, viz_thing *thing)
{
    const tctl_layout *track = map->geometry.track;
    float nearest = viz_max(viz_map_width(map, 20), 6);
    bool found = false;
    for (uint16_t i = 0; i < track->node_count; i++) {
        tctl_place place = tctl_node_place(track, i);
        float distance = viz_distance(viz_map_pose(map, place).at, point);
        if (viz_is_first_sensor(track, i) && distance < nearest) {
            *thing = (viz_thing){VIZ_SENSOR, i, place};
            nearest = distance;
            found = true;
        }
    }
    return found;
}

static bool pick_signal(const viz_map *map, viz_point point, viz_thing *thing)
{
    const tctl_layout *track = map->geometry.track;
    for (uint16_t i = 0; i < track->signal_count; i++) {
        if (viz_distance(viz_signal_head(map, &track->signals[i]), point) <
            viz_map_width(map, 14) + 1) {
            *thing = (viz_thing){VIZ_SIGNAL, i, track->signals[i].place};
            return true;
        }
    }
    return false;
}

static void pick_turnout(const viz_map *map, viz_thing *thing)
{
    const tctl_layout *track = map->geometry.track;
    tctl_edge_id ways[] = {thing->place.edge, tctl_edge_reverse(thing->place.edge)};
    for (size_t i = 0; i < 2; i++) {
        const tctl_node *from = &track->nodes[track->edges[ways[i]].from];
        if (from->kind == TCTL_NODE_BRANCH &&
            covers(track, viz_map_blade(map, ways[i]), thing->place)) {
            *thing = (viz_thing){VIZ_TURNOUT, from->turnout, thing->place};
        }
    }
}

viz_thing viz_map_pick(const viz_map *map, const viz_frame *frame, viz_point point, bool for_goal)
{
    viz_thing thing = {VIZ_NOTHING, TCTL_NONE, {TCTL_NONE, 0}};
    if (!viz_contains(map->camera.area, point) || pick_label(&map->badges, point, &thing) ||
        (!map->hidden[VIZ_LAYER_NAMES] && pick_label(&map->names, point, &thing)) ||
        pick_signal(map, point, &thing)) {
        return thing;
    }
    float reach_mm = (viz_map_width(map, VIZ_BALLAST_MM) / 2 + 4) / map->camera.zoom;
    if (!viz_geometry_nearest(&map->geometry, viz_camera_find(&map->camera, point), reach_mm,
                              &thing.place)) {
        return thing;
    }
    thing.kind = VIZ_TRACK;
    if (!pick_train(map, frame, &thing) && !pick_sensor(map, point, &thing) && !for_goal) {
        pick_turnout(map, &thing);
    }
    return thing;
}
