/* What never moves: the ground, ballast, sleepers, rails, platforms and buffers. */
#include "trainctl/place.h"
#include "viz/map/map.h"
#include "viz/paint/theme.h"

#include <string.h>

static void paint_ground(viz_map *map)
{
    viz_canvas *canvas = &map->scenery;
    viz_box area = map->camera.area;
    viz_fill(canvas, area, VIZ_GROUND);
    float pitch = 250 * map->camera.zoom;
    pitch *= exp2f(ceilf(log2f(56 / pitch)));
    viz_point origin = viz_camera_show(&map->camera, (viz_point){0, 0});
    for (int i = -1; (float)i * pitch < viz_max(area.x + area.w, area.y + area.h) + pitch; i++) {
        float x = fmodf(origin.x, pitch) + (float)i * pitch;
        float y = fmodf(origin.y, pitch) + (float)i * pitch;
        viz_fill(canvas, (viz_box){x, area.y, 1, area.h}, VIZ_GRID);
        viz_fill(canvas, (viz_box){area.x, y, area.w, 1}, VIZ_GRID);
    }
}

static void paint_across(viz_map *map, viz_pose pose, float length_mm, float width,
                         viz_colour colour)
{
    viz_point right = viz_right_of(pose.heading);
    float half = viz_map_width(map, length_mm) / 2;
    viz_bar(&map->scenery, viz_along(pose.at, right, -half), viz_along(pose.at, right, half), width,
            width / 6, colour);
}

static void paint_bed(viz_map *map, tctl_stretch whole, viz_pen pen)
{
    viz_map_stroke(map, &map->scenery, &whole, 1, 0, pen);
}

/* A deck above the lowest is a viaduct: it has a shadow and parapets. */
static void paint_parapets(viz_map *map, tctl_stretch whole, uint8_t deck)
{
    float width = viz_map_width(map, VIZ_BALLAST_MM);
    if (deck > 1) {
        paint_bed(map, whole, (viz_pen){viz_fade(VIZ_BLACK, 0.55F), width * 1.6F, true, false, 0});
        paint_bed(map, whole, (viz_pen){0xFF6F8096U, width + 2, true, false, deck});
    }
}

static void paint_ballast(viz_map *map, tctl_stretch whole, uint8_t deck)
{
    paint_bed(map, whole,
              (viz_pen){.colour = deck > 1 ? VIZ_BALLAST_HIGH : VIZ_BALLAST,
                        .width = viz_map_width(map, VIZ_BALLAST_MM),
                        .claims = deck});
}

static void paint_sleepers(viz_map *map, tctl_stretch whole, uint8_t deck)
{
    (void)deck;
    float pitch = viz_max(viz_map_width(map, 11), 3.5F);
    float drawn = map->geometry.pieces[whole.edge / 2].drawn_mm * map->camera.zoom;
    tctl_um count = (tctl_um)(drawn / pitch + 0.5F);
    viz_colour colour = viz_fade(VIZ_SLEEPER, viz_map_width(map, 11) / 5);
    for (tctl_um i = 0; i < count; i++) {
        tctl_place place = {whole.edge, whole.to_um * (2 * i + 1) / (2 * count)};
        paint_across(map, viz_map_pose(map, place), 30, pitch * 0.42F, colour);
    }
}

static void paint_rails(viz_map *map, tctl_stretch whole, uint8_t deck)
{
    viz_colour colour = viz_mix(VIZ_RAIL, VIZ_BALLAST, deck > 1 ? 0.1F : 0.25F);
    viz_map_rails(map, &map->scenery, &whole, 1, 1, colour);
}

static void paint_deck(viz_map *map, uint8_t deck)
{
    void (*const coats[])(viz_map *, tctl_stretch, uint8_t) = {paint_parapets, paint_ballast,
                                                               paint_sleepers, paint_rails};
    const tctl_layout *track = map->geometry.track;
    for (size_t coat = 0; coat < sizeof coats / sizeof *coats; coat++) {
        for (size_t i = 0; i < map->geometry.piece_count; i++) {
            tctl_edge_id edge = (tctl_edge_id)(2 * i);
            if (viz_map_deck(map, edge) == deck && viz_map_sees(map, edge)) {
                coats[coat](map, (tctl_stretch){edge, 0, track->edges[edge].length_um}, deck);
            }
        }
    }
}

static void paint_platform(viz_map *map, const tctl_block *block)
{
    const tctl_layout *track = map->geometry.track;
    tctl_um from_um = block->length_um / 5;
    tctl_um to_um = block->length_um - from_um;
    viz_pen pen = {.colour = VIZ_PLATFORM, .width = viz_map_width(map, 9)};
    for (tctl_edge_id edge = block->first_edge; to_um > 0; edge += 2) {
        tctl_um length_um = track->edges[edge].length_um;
        tctl_stretch part = {edge, from_um > 0 ? from_um : 0,
                             to_um < length_um ? to_um : length_um};
        viz_map_stroke(map, &map->scenery, &part, 1, -viz_map_width(map, 25), pen);
        from_um -= length_um;
        to_um -= length_um;
    }
}

/* Buffers, and the insulated joints between blocks. */
static void paint_node(viz_map *map, tctl_node_id id)
{
    const tctl_layout *track = map->geometry.track;
    const tctl_node *node = &track->nodes[id];
    viz_pose pose = viz_map_pose(map, tctl_node_place(track, id));
    if (node->kind == TCTL_NODE_EXIT) {
        pose.at = viz_along(pose.at, pose.heading, viz_map_width(map, 5));
        paint_across(map, pose, 36, viz_map_width(map, 10), 0xFFC2504AU);
        paint_across(map, pose, 10, viz_map_width(map, 10), VIZ_INK);
        return;
    }
    tctl_edge_id back = track->nodes[node->reverse].out[0];
    if (node->kind == TCTL_NODE_JOINT && id < node->reverse && back != TCTL_NONE &&
        tctl_rules_of(track, back).block != tctl_rules_of(track, node->out[0]).block) {
        paint_across(map, pose, VIZ_BALLAST_MM, viz_max(viz_map_width(map, 5), 2), VIZ_GROUND);
    }
}

static void paint_block(viz_map *map, const tctl_block *block)
{
    const tctl_layout *track = map->geometry.track;
    if (block->station != TCTL_NONE) {
        paint_platform(map, block);
    }
    tctl_place way = block->middle;
    if (tctl_rules_of(track, way.edge).no_entry) {
        way = tctl_place_reverse(track, way);
    }
    if (tctl_rules_of(track, tctl_edge_reverse(way.edge)).no_entry) {
        viz_pose pose = viz_map_pose(map, way);
        map->scenery.deck = viz_map_deck(map, way.edge);
        viz_arrow(&map->scenery, pose.at, pose.heading, viz_map_width(map, 12), VIZ_RAIL);
        map->scenery.deck = 0;
    }
}

/* Keeps the names clear of something that is painted afresh in each frame. */
static void keep_clear(viz_map *map, viz_point at, float width)
{
    viz_stroke(&map->scenery, (viz_point[]){at, at}, 2, (viz_pen){.width = width, .claims = 1});
}

static void paint_within(viz_map *map, viz_pixels part)
{
    const tctl_layout *track = map->geometry.track;
    viz_canvas *canvas = &map->scenery;
    if (part.left >= part.right || part.top >= part.bottom) {
        return;
    }
    for (int y = part.top; y < part.bottom; y++) {
        memset(canvas->decks + (ptrdiff_t)y * canvas->width + part.left, 0,
               (size_t)(part.right - part.left));
    }
    canvas->clip = part;
    paint_ground(map);
    for (uint8_t deck = 1; deck <= map->geometry.top_deck; deck++) {
        paint_deck(map, deck);
    }
    for (size_t i = 0; i < track->block_count; i++) {
        paint_block(map, &track->blocks[i]);
    }
    for (uint16_t i = 0; i < track->node_count; i++) {
        paint_node(map, i);
    }
    for (size_t i = 0; i < track->signal_count; i++) {
        keep_clear(map, viz_signal_head(map, &track->signals[i]), viz_map_width(map, 30));
    }
    for (size_t i = 0; i < track->lamp_count; i++) {
        keep_clear(map, viz_lamp_point(map, &track->lamps[i]), viz_map_width(map, 26));
    }
}

/* Moves the picture by whole pixels, and paints the strips that this uncovers. */
static void scroll(viz_map *map, viz_pixels area, int right, int down)
{
    viz_canvas *canvas = &map->scenery;
    viz_pixels kept = {area.left + (right > 0 ? right : 0), area.top + (down > 0 ? down : 0),
                       area.right + (right < 0 ? right : 0), area.bottom + (down < 0 ? down : 0)};
    size_t count = (size_t)(kept.right - kept.left);
    for (int row = 0; row < kept.bottom - kept.top; row++) {
        int y = down > 0 ? kept.bottom - 1 - row : kept.top + row;
        ptrdiff_t to = (ptrdiff_t)y * canvas->width + kept.left;
        ptrdiff_t from = to - (ptrdiff_t)down * canvas->width - right;
        memmove(canvas->pixels + to, canvas->pixels + from, count * sizeof *canvas->pixels);
        memmove(canvas->decks + to, canvas->decks + from, count);
    }
    paint_within(map, (viz_pixels){area.left, area.top, area.right, kept.top});
    paint_within(map, (viz_pixels){area.left, kept.bottom, area.right, area.bottom});
    paint_within(map, (viz_pixels){area.left, kept.top, kept.left, kept.bottom});
    paint_within(map, (viz_pixels){kept.right, kept.top, area.right, kept.bottom});
}

static bool is_whole_within(float pixels, int room)
{
    return fabsf(pixels - roundf(pixels)) < 0.01F && fabsf(pixels) < (float)room - 1;
}

void viz_paint_scenery(viz_map *map, const viz_canvas *like)
{
    viz_canvas *canvas = &map->scenery;
    viz_camera before = map->scenery_camera;
    viz_pixels was = canvas->clip;
    map->scenery_camera = map->camera;
    if (canvas->width != like->width || canvas->height != like->height ||
        canvas->scale != like->scale) {
        viz_canvas_resize(canvas, like->width, like->height, like->scale);
        before.zoom = 0;
    }
    viz_clip(canvas, map->camera.area);
    viz_pixels area = canvas->clip;
    viz_point by = viz_from_to(viz_camera_show(&before, before.centre),
                               viz_camera_show(&map->camera, before.centre));
    by = (viz_point){by.x * canvas->scale, by.y * canvas->scale};
    if (before.zoom == map->camera.zoom && memcmp(&was, &area, sizeof area) == 0 &&
        is_whole_within(by.x, area.right - area.left) &&
        is_whole_within(by.y, area.bottom - area.top)) {
        scroll(map, area, (int)lroundf(by.x), (int)lroundf(by.y));
    } else {
        memset(canvas->decks, 0, (size_t)canvas->width * (size_t)canvas->height);
        paint_within(map, area);
    }
    canvas->clip = area;
}
