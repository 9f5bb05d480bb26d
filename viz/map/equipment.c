/* Turnout blades, sensors, signals and lamps. */
#include "trainctl/place.h"
#include "viz/map/map.h"
#include "viz/paint/theme.h"

enum { AFTERGLOW_SAMPLES = 12, MOST_LEG_EDGES = 4 };

bool viz_is_first_sensor(const tctl_layout *track, tctl_node_id node)
{
    const tctl_node *here = &track->nodes[node];
    tctl_sensor_id other = track->nodes[here->reverse].sensor;
    return here->kind == TCTL_NODE_SENSOR &&
           (here->sensor < other || (here->sensor == other && node < here->reverse));
}

static viz_sensor sensor_at(const viz_frame *frame, tctl_node_id node)
{
    tctl_sensor_id sensor = frame->layout->nodes[node].sensor;
    return sensor == TCTL_NONE ? (viz_sensor){0} : frame->sensors[sensor];
}

viz_colour viz_trouble_colour(const viz_frame *frame, viz_thing thing, viz_colour healthy)
{
    bool broken = false;
    bool suspect = false;
    if (thing.kind == VIZ_TURNOUT) {
        viz_turnout turnout = frame->turnouts[thing.id];
        broken = turnout.fault != SIM_TURNOUT_OK;
        suspect = turnout.health != TCTL_HEALTHY;
    } else if (thing.kind == VIZ_SENSOR) {
        viz_sensor one = sensor_at(frame, thing.id);
        viz_sensor other = sensor_at(frame, frame->layout->nodes[thing.id].reverse);
        broken = one.fault != SIM_SENSOR_OK || other.fault != SIM_SENSOR_OK;
        suspect = one.health != TCTL_HEALTHY || other.health != TCTL_HEALTHY;
    }
    return broken ? VIZ_DANGER : (suspect ? VIZ_WARNING : healthy);
}

float viz_sensor_light(const viz_frame *frame, const viz_history *history, tctl_node_id node)
{
    tctl_node_id reverse = frame->layout->nodes[node].reverse;
    if (sensor_at(frame, node).closed || sensor_at(frame, reverse).closed) {
        return 1;
    }
    for (size_t i = 0; i < frame->train_count; i++) {
        const viz_train *train = &frame->trains[i];
        bool latest = train->has_belief &&
                      (train->belief.last_sensor == node || train->belief.last_sensor == reverse);
        for (int age = 0; latest && age < AFTERGLOW_SAMPLES; age++) {
            const viz_sample *sample = viz_history_at(history, i, frame->now_us, age);
            if (sample != NULL &&
                (sample->reported || sample->sensor != train->belief.last_sensor)) {
                return 1 - (float)age / AFTERGLOW_SAMPLES;
            }
        }
    }
    return 0;
}

/* The blades of a leg, which may lie beyond other turnouts on the same spot. */
static tctl_stretch blade_of(const viz_map *map, const viz_frame *frame, tctl_edge_id leg)
{
    const tctl_layout *track = frame->layout;
    for (int i = 0; i < MOST_LEG_EDGES && track->edges[leg].length_um == 0; i++) {
        const tctl_node *node = &track->nodes[track->edges[leg].to];
        bool branch = node->kind == TCTL_NODE_BRANCH;
        tctl_edge_id next = node->out[branch ? frame->turnouts[node->turnout].lies : 0];
        leg = next == TCTL_NONE ? leg : next;
    }
    return viz_map_blade(map, leg);
}

/* The second half of a three-way turnout leads nowhere while the first is set away from it. */
static bool is_cut_off(const viz_frame *frame, const tctl_node *branch)
{
    const tctl_layout *track = frame->layout;
    tctl_edge_id back = track->nodes[branch->reverse].out[0];
    if (back == TCTL_NONE || track->edges[back].length_um > 0) {
        return false;
    }
    const tctl_node *before = &track->nodes[track->edges[tctl_edge_reverse(back)].from];
    return before->kind == TCTL_NODE_BRANCH &&
           before->out[frame->turnouts[before->turnout].lies] != tctl_edge_reverse(back);
}

void viz_draw_turnouts(viz_map *map, viz_canvas *canvas, const viz_frame *frame)
{
    const tctl_layout *track = frame->layout;

    for (size_t i = 0; i < track->turnout_count; i++) {
        const tctl_node *branch = &track->nodes[track->turnouts[i].branch];
        tctl_stretch open = blade_of(map, frame, branch->out[!frame->turnouts[i].lies]);
        viz_map_rails(map, canvas, &open, 1, 1.6F, 0xFF393C3AU);
    }
    for (size_t i = 0; i < track->turnout_count; i++) {
        const tctl_node *branch = &track->nodes[track->turnouts[i].branch];
        tctl_setting lies = frame->turnouts[i].lies;
        tctl_stretch set = blade_of(map, frame, branch->out[lies]);
        if (!is_cut_off(frame, branch)) {
            viz_colour colour = lies == frame->settings[i] ? 0xFFDCE6ECU : VIZ_DANGER;
            viz_map_rails(map, canvas, &set, 1, 1.3F, colour);
        }
    }
}

static void draw_sensor(const viz_map *map, viz_canvas *canvas, const viz_frame *frame,
                        tctl_node_id node, float light)
{
    tctl_place place = tctl_node_place(frame->layout, node);
    viz_pose pose = viz_map_pose(map, place);
    float size = viz_clamp(viz_map_width(map, 9), 2, 9);
    viz_colour colour =
        viz_trouble_colour(frame, (viz_thing){VIZ_SENSOR, node, place}, 0xFF6FB7C9U);
    canvas->deck = viz_map_deck(map, place.edge);
    if (light > 0) {
        viz_glow(canvas, pose.at, viz_map_width(map, 50) + 8, viz_fade(VIZ_LIT, 0.8F * light));
    }
    viz_disc(canvas, pose.at, size + 1.5F, VIZ_PANEL);
    colour = viz_mix(colour, VIZ_LIT, light);
    if (frame->layout->nodes[frame->layout->nodes[node].reverse].sensor ==
        frame->layout->nodes[node].sensor) {
        viz_disc(canvas, pose.at, size * 0.75F, colour);
    } else {
        viz_point centre = viz_along(pose.at, pose.heading, size / 4);
        viz_arrow(canvas, centre, pose.heading, size * 0.85F, colour);
    }
    canvas->deck = 0;
}

viz_point viz_signal_head(const viz_map *map, const tctl_signal *signal)
{
    viz_pose pose = viz_map_pose(map, signal->place);
    return viz_along(pose.at, viz_right_of(pose.heading), viz_map_width(map, 35));
}

static void draw_light(viz_canvas *canvas, viz_point at, float radius, viz_colour colour, bool halo)
{
    if (halo) {
        viz_glow(canvas, at, radius * 4, viz_fade(colour, 0.7F));
    }
    viz_disc(canvas, at, radius + 1, VIZ_BLACK);
    viz_disc(canvas, at, radius, colour);
}

/* A signal lies along the track as on a signalling plan: its head is the end that trains reach
 * last. Red is also smaller and has no halo, for those who cannot tell it from green. */
static void draw_signal(const viz_map *map, viz_canvas *canvas, const tctl_signal *signal,
                        tctl_aspect aspect)
{
    viz_point heading = viz_map_pose(map, signal->place).heading;
    viz_point head = viz_signal_head(map, signal);
    float radius = viz_max(viz_map_width(map, 10), 2.8F);
    viz_point foot = viz_along(head, heading, -3.2F * radius);
    viz_line(canvas, foot, head, radius / 2.5F, VIZ_FAINT);
    viz_line(canvas, viz_along(foot, viz_right_of(heading), -radius * 0.7F),
             viz_along(foot, viz_right_of(heading), radius * 0.7F), radius / 2.5F, VIZ_FAINT);
    if (aspect == TCTL_RED) {
        draw_light(canvas, head, radius * 0.85F, 0xFFE0524DU, false);
        return;
    }
    draw_light(canvas, head, radius * 1.1F, 0xFF4DFFC0U, true);
    if (aspect == TCTL_YELLOW) {
        draw_light(canvas, viz_along(head, heading, -2.2F * radius), radius, VIZ_LIT, false);
    }
}

viz_point viz_lamp_point(const viz_map *map, const tctl_lamp *lamp)
{
    const tctl_layout *track = map->geometry.track;
    const tctl_block *block = &track->blocks[lamp->block];
    tctl_place place = block->middle;
    tctl_place_move(track, &place, -block->length_um * 3 / 10, NULL);
    viz_pose pose = viz_map_pose(map, place);
    return viz_along(pose.at, viz_right_of(pose.heading), -viz_map_width(map, 42));
}

void viz_draw_equipment(viz_map *map, viz_canvas *canvas, const viz_frame *frame,
                        const viz_history *history)
{
    const tctl_layout *track = frame->layout;
    for (uint16_t i = 0; i < track->node_count; i++) {
        if (viz_is_first_sensor(track, i)) {
            draw_sensor(map, canvas, frame, i, viz_sensor_light(frame, history, i));
        }
    }
    for (size_t i = 0; i < track->signal_count; i++) {
        draw_signal(map, canvas, &track->signals[i], frame->aspects[i]);
    }
}

void viz_draw_lamps(const viz_map *map, viz_canvas *canvas, const viz_frame *frame)
{
    const tctl_layout *track = frame->layout;
    float radius = viz_max(viz_map_width(map, 10), 3);
    for (size_t i = 0; i < track->lamp_count; i++) {
        draw_light(canvas, viz_lamp_point(map, &track->lamps[i]), radius,
                   frame->lamps[i] ? 0xFFFFF3C4U : VIZ_FAINT, frame->lamps[i]);
    }
}
