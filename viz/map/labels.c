/* Names, placed so that none overlaps another, the track or the edge of the map. The more important
 * are placed first, and one that finds no room waits for a closer zoom. */
#include "trainctl/place.h"
#include "viz/map/map.h"
#include "viz/paint/theme.h"

#include <ctype.h>
#include <string.h>

enum { RINGS = 4, DIRECTIONS = 12, MOST_SPOTS = 16 };
#define LINE_HEIGHT 11.0F
#define RING_STEP 7.0F

viz_label *viz_labels_add(viz_labels *labels)
{
    labels->items = files_grow(labels->items, labels->count, sizeof *labels->items);
    return &labels->items[labels->count++];
}

static bool overlaps_any(const viz_labels *labels, viz_box box)
{
    for (size_t i = 0; i < labels->count; i++) {
        if (viz_overlap(labels->items[i].box, box)) {
            return true;
        }
    }
    return false;
}

static bool is_free(const viz_map *map, viz_box box)
{
    return viz_encloses(viz_inset(map->camera.area, 2, 2), box) &&
           !overlaps_any(&map->names, viz_inset(box, -3, -0.5F)) &&
           !viz_is_claimed(&map->scenery, box);
}

static viz_point nearest_in(viz_box box, viz_point point)
{
    return (viz_point){viz_clamp(point.x, box.x, box.x + box.w),
                       viz_clamp(point.y, box.y, box.y + box.h)};
}

/* A name on the far side of another track would be taken for one of that track's. */
static bool is_beyond_track(const viz_map *map, viz_point anchor, viz_box box)
{
    viz_point end = nearest_in(box, anchor);
    viz_point heading = viz_heading(anchor, end);
    bool left_own = false;
    for (int step = 0; (float)step < viz_distance(anchor, end); step++) {
        bool on_track = viz_is_claimed(
            &map->scenery, viz_box_around(viz_along(anchor, heading, (float)step), 1, 1));
        if (on_track && left_own) {
            return true;
        }
        left_own = !on_track;
    }
    return false;
}

/* Tries the two sides of the track first, then ever more slanting spots. */
static bool find_room(const viz_map *map, viz_label *label, viz_pose pose, int ring, int directions)
{
    static const float turns[DIRECTIONS / 2] = {0, 0.45F, -0.45F, 0.95F, -0.95F, 1.57F};
    viz_point side = viz_right_of(pose.heading);
    /* Where both sides are free, labels go above or to the left. */
    float first = side.y + side.x / 4 > 0 ? -1 : 1;
    for (int attempt = 0; attempt < directions; attempt++) {
        float turn = turns[attempt / 2];
        float sign = attempt % 2 == 0 ? first : -first;
        viz_point away = viz_along((viz_point){0, 0}, side, sign * cosf(turn));
        away = viz_along(away, pose.heading, sinf(turn));
        float clear = viz_map_width(map, VIZ_BALLAST_MM) / 2 + 1.5F + RING_STEP * (float)ring +
                      (fabsf(away.x) * label->box.w + fabsf(away.y) * label->box.h) / 2;
        viz_box box = viz_box_around(viz_along(pose.at, away, clear), label->box.w, label->box.h);
        if (is_free(map, box) && !is_beyond_track(map, pose.at, box)) {
            label->box = box;
            label->anchor = pose.at;
            label->has_leader = ring > 0 || fabsf(turn) > 0.5F;
            return true;
        }
    }
    return false;
}

/* A block's name stands above it or to its left if it can, so that one between two tracks is not in
 * doubt. Beside upright track it may read upwards. */
static bool find_room_alongside(const viz_map *map, viz_label *label, const tctl_place *spots,
                                size_t count)
{
    viz_label turned = *label;
    turned.reads_upwards = true;
    turned.box = (viz_box){0, 0, label->box.h, label->box.w};
    for (size_t i = 0; i < 2 * count; i++) {
        viz_pose pose = viz_map_pose(map, spots[i % count]);
        viz_label *tried = fabsf(pose.heading.y) > 0.95F ? &turned : label;
        if (viz_contains(map->camera.area, pose.at) &&
            find_room(map, tried, pose, 0, i < count ? 1 : 2)) {
            *label = *tried;
            return true;
        }
    }
    return false;
}

/* Names a thing at the first of its `count` spots that has room, looking close to all of them
 * before it looks further off. */
static void place(viz_map *map, viz_fonts *fonts, viz_thing thing, const char *text,
                  const tctl_place *spots, size_t count)
{
    viz_label label = {.thing = thing, .font = VIZ_SMALL, .box.h = LINE_HEIGHT};
    snprintf(label.text, sizeof label.text, "%s", text);
    if (thing.kind == VIZ_TURNOUT) {
        label.font = VIZ_SMALL_BOLD;
        label.box = (viz_box){0, 0, 7, LINE_HEIGHT + 1};
    } else if (thing.kind == VIZ_STATION) {
        label.font = VIZ_BOLD;
        label.box = (viz_box){0, 0, 14, 17};
    }
    label.box.w += viz_text_width(fonts, label.font, label.text);
    bool in_view = false;
    if (thing.kind == VIZ_BLOCK && find_room_alongside(map, &label, spots, count)) {
        *viz_labels_add(&map->names) = label;
        return;
    }
    for (int ring = 0; ring < RINGS; ring++) {
        for (size_t i = 0; i < count; i++) {
            viz_pose pose = viz_map_pose(map, spots[i]);
            if (!viz_contains(map->camera.area, pose.at)) {
                continue;
            }
            in_view = true;
            if (find_room(map, &label, pose, ring, DIRECTIONS)) {
                *viz_labels_add(&map->names) = label;
                return;
            }
        }
    }
    map->names_left_out += in_view;
}

/* `C13/14` for the two directions of one contact: its arrow points the way of the first. */
static void place_sensor(viz_map *map, viz_fonts *fonts, tctl_node_id id)
{
    const tctl_layout *track = map->geometry.track;
    const tctl_node *node = &track->nodes[id];
    const tctl_node *other = &track->nodes[node->reverse];
    char text[2 * TCTL_NAME_SIZE];
    size_t shared = 0;
    while (isalpha((unsigned char)node->name[shared]) &&
           node->name[shared] == other->name[shared]) {
        shared++;
    }
    bool pair = other->kind == TCTL_NODE_SENSOR && other->sensor != node->sensor;
    shared = isdigit((unsigned char)other->name[shared]) ? shared : 0;
    snprintf(text, sizeof text, "%s%s%s", node->name, pair ? "/" : "",
             pair ? other->name + shared : "");
    viz_thing thing = {VIZ_SENSOR, id, tctl_node_place(track, id)};
    place(map, fonts, thing, text, &thing.place, 1);
}

/* A turnout's number stands by its curved leg, which tells apart several on one spot. */
static void place_turnout(viz_map *map, viz_fonts *fonts, tctl_turnout_id id)
{
    const tctl_layout *track = map->geometry.track;
    const tctl_node *branch = &track->nodes[track->turnouts[id].branch];
    tctl_stretch blade = viz_map_blade(map, branch->out[TCTL_CURVED]);
    char text[8];
    snprintf(text, sizeof text, "%u", track->turnouts[id].number);
    tctl_place spots[] = {
        {blade.edge, blade.to_um * 2 / 5}, {blade.edge, 0}, {blade.edge, blade.to_um}};
    place(map, fonts, (viz_thing){VIZ_TURNOUT, id, spots[0]}, text, spots, 3);
}

static void place_block(viz_map *map, viz_fonts *fonts, tctl_block_id id)
{
    const tctl_block *block = &map->geometry.track->blocks[id];
    static const int tenths[] = {0, 1, -1, 2, -2, 3, -3};
    tctl_place spots[sizeof tenths / sizeof *tenths];
    for (size_t i = 0; i < sizeof spots / sizeof *spots; i++) {
        spots[i] = block->middle;
        tctl_place_move(map->geometry.track, &spots[i], block->length_um * tenths[i] / 10, NULL);
    }
    place(map, fonts, (viz_thing){VIZ_BLOCK, id, block->middle}, block->name, spots,
          sizeof spots / sizeof *spots);
}

static void place_blocks(viz_map *map, viz_fonts *fonts, bool platforms)
{
    const tctl_layout *track = map->geometry.track;
    for (uint16_t i = 0; i < track->block_count; i++) {
        if ((track->blocks[i].station != TCTL_NONE) == platforms) {
            place_block(map, fonts, i);
        }
    }
}

static void place_stations(viz_map *map, viz_fonts *fonts)
{
    const tctl_layout *track = map->geometry.track;
    for (uint16_t i = 0; i < track->station_count; i++) {
        const tctl_station *station = &track->stations[i];
        tctl_place spots[MOST_SPOTS];
        size_t count = 0;
        for (; count < station->platform_count && count < MOST_SPOTS; count++) {
            spots[count] = track->blocks[station->platforms[count]].middle;
        }
        viz_thing thing = {VIZ_STATION, i, track->blocks[station->platforms[0]].middle};
        place(map, fonts, thing, station->name, spots, count);
    }
}

void viz_place_names(viz_map *map, viz_fonts *fonts)
{
    const tctl_layout *track = map->geometry.track;
    map->names.count = 0;
    map->names_left_out = 0;
    for (uint16_t i = 0; i < track->turnout_count; i++) {
        place_turnout(map, fonts, i);
    }
    place_blocks(map, fonts, true);
    place_stations(map, fonts);
    place_blocks(map, fonts, false);

    /* Where blocks have names, those of their contacts would crowd the whole view. */
    bool detailed = track->block_count == 0 || viz_map_width(map, VIZ_BALLAST_MM) > 24;
    for (uint16_t i = 0; detailed && i < track->node_count; i++) {
        if (viz_is_first_sensor(track, i)) {
            place_sensor(map, fonts, i);
        }
    }
    for (uint16_t i = 0; detailed && i < track->node_count; i++) {
        if (track->nodes[i].kind == TCTL_NODE_EXIT) {
            viz_thing end = {VIZ_END, i, tctl_node_place(track, i)};
            place(map, fonts, end, track->nodes[i].name, &end.place, 1);
        }
    }
}

/* A train's number rides on it, and slides along it if another's is in the way. */
void viz_place_badges(viz_map *map, viz_fonts *fonts, const viz_frame *frame)
{
    static const int sixteenths[] = {8, 5, 11, 2, 14, 0, 16};
    map->badges.count = 0;
    for (size_t i = 0; i < frame->train_count; i++) {
        const viz_track *body = viz_shown_body(map, &frame->trains[i]);
        if (body->count == 0 ||
            (body != &frame->trains[i].body && map->hidden[VIZ_LAYER_ESTIMATE])) {
            continue;
        }
        viz_label badge = {.thing = {VIZ_TRAIN, frame->trains[i].id, {0}}, .font = VIZ_SMALL_BOLD};
        snprintf(badge.text, sizeof badge.text, "%u", badge.thing.id);
        float width = viz_max(viz_text_width(fonts, badge.font, badge.text) + 8, 15);
        for (size_t k = 0; k < sizeof sixteenths / sizeof *sixteenths; k++) {
            badge.thing.place =
                viz_track_place(body, viz_track_length_um(body) * sixteenths[k] / 16);
            badge.box = viz_box_around(viz_map_pose(map, badge.thing.place).at, width, 14);
            if (viz_encloses(map->camera.area, badge.box) &&
                !overlaps_any(&map->badges, badge.box)) {
                *viz_labels_add(&map->badges) = badge;
                break;
            }
        }
    }
}

static void draw_leader(const viz_map *map, viz_canvas *canvas, const viz_label *label)
{
    viz_point near = nearest_in(label->box, label->anchor);
    viz_point from =
        viz_along(label->anchor, viz_heading(label->anchor, near), viz_map_width(map, 14));
    viz_line(canvas, from, near, 0.8F, VIZ_FAINT);
}

static void draw_name(viz_canvas *canvas, viz_fonts *fonts, const viz_frame *frame,
                      const viz_history *history, const viz_label *label)
{
    viz_thing thing = label->thing;
    viz_colour colour = thing.kind == VIZ_END ? VIZ_FAINT : VIZ_DIM;
    if (thing.kind == VIZ_SENSOR) {
        colour = viz_mix(viz_trouble_colour(frame, thing, 0xFF86B6C4U), VIZ_LIT,
                         viz_sensor_light(frame, history, thing.id));
    } else if (thing.kind == VIZ_TURNOUT) {
        bool curved = frame->turnouts[thing.id].lies == TCTL_CURVED;
        viz_colour tone = viz_trouble_colour(frame, thing, curved ? 0xFFB4C1CBU : VIZ_INK);
        viz_plate(canvas, label->box, 4, curved ? tone : 0xFF303D48U);
        colour = curved ? VIZ_BLACK : tone;
    } else if (thing.kind == VIZ_STATION) {
        viz_card(canvas, label->box, 3, 0xFF1B3A66U, VIZ_DIM);
        colour = VIZ_WHITE;
    }
    viz_style style = {label->font, colour, VIZ_CENTRE};
    if (label->reads_upwards) {
        viz_text_upwards(canvas, fonts, label->box, style, label->text);
    } else {
        viz_text(canvas, fonts, label->box, style, label->text);
    }
}

void viz_draw_labels(const viz_map *map, viz_canvas *canvas, viz_fonts *fonts,
                     const viz_frame *frame, const viz_history *history)
{
    for (size_t i = 0; !map->hidden[VIZ_LAYER_NAMES] && i < map->names.count; i++) {
        const viz_label *label = &map->names.items[i];
        if (overlaps_any(&map->badges, viz_inset(label->box, 3, 3))) {
            continue;
        }
        if (label->has_leader && label->thing.kind != VIZ_STATION) {
            draw_leader(map, canvas, label);
        }
        draw_name(canvas, fonts, frame, history, label);
    }
    for (size_t i = 0; i < map->badges.count; i++) {
        const viz_label *badge = &map->badges.items[i];
        size_t index = (size_t)(viz_frame_find(frame, badge->thing.id) - frame->trains);
        viz_card(canvas, badge->box, 7, viz_mix(viz_train_colour(index), VIZ_WHITE, 0.25F),
                 VIZ_BLACK);
        viz_text(canvas, fonts, badge->box, (viz_style){badge->font, VIZ_BLACK, VIZ_CENTRE},
                 badge->text);
    }
}
