#include "viz/map/map.h"

#include "viz/paint/theme.h"

#include <stdlib.h>
#include <string.h>

#define ROUTE_PITCH 15.0F
#define FADE 90.0F

void viz_map_set_layout(viz_map *map, const files_layout *layout)
{
    viz_box before = map->camera.bounds;
    viz_geometry_free(&map->geometry);
    viz_geometry_init(&map->geometry, layout);
    map->names.count = map->badges.count = 0;
    map->scenery_camera.zoom = 0;
    map->camera.bounds = map->geometry.bounds;
    /* A layout that was only edited keeps its view. */
    map->camera.moved = map->camera.moved && fabsf(before.w - map->camera.bounds.w) < 1 &&
                        fabsf(before.h - map->camera.bounds.h) < 1;
    viz_camera_set_area(&map->camera, map->camera.area);
}

void viz_map_free(viz_map *map)
{
    viz_geometry_free(&map->geometry);
    viz_canvas_free(&map->scenery);
    free(map->names.items);
    free(map->badges.items);
    free(map->path);
}

static void lay_scenery(viz_map *map, viz_canvas *canvas, viz_fonts *fonts)
{
    viz_canvas *scenery = &map->scenery;
    size_t width = (size_t)canvas->width;
    if (map->scenery_camera.version != map->camera.version) {
        viz_paint_scenery(map, canvas);
        viz_place_names(map, fonts);
        memcpy(canvas->decks, scenery->decks, width * (size_t)canvas->height);
    }
    viz_pixels area = canvas->clip;
    for (int y = area.top; y < area.bottom; y++) {
        size_t start = (size_t)y * width + (size_t)area.left;
        memcpy(canvas->pixels + start, scenery->pixels + start,
               (size_t)(area.right - area.left) * sizeof *canvas->pixels);
    }
}

static void tint(viz_map *map, viz_canvas *canvas, const viz_track *track, viz_colour colour)
{
    viz_pen pen = {.colour = viz_mix(VIZ_BALLAST, colour, 0.44F),
                   .width = viz_max(viz_map_width(map, VIZ_BALLAST_MM), 10),
                   .square_ends = true,
                   .lightens = true};
    for (size_t i = 0; i < track->count; i++) {
        viz_map_stroke(map, canvas, &track->stretches[i], 1, 0, pen);
    }
}

typedef struct marking {
    void (*mark)(viz_canvas *canvas, viz_pose pose, float size, viz_colour colour);
    viz_colour colour;
    float phase; /* Keeps the marks of two trains apart. */
    float reach; /* In points: the marks fade out towards there. */
} marking;

/* The marks are fixed to the ground, so they stand still while the track's ends move. */
static void mark_along(viz_map *map, viz_canvas *canvas, const viz_track *track, marking style)
{
    float size = viz_clamp(viz_map_width(map, 7.5F), 2.4F, 8);
    for (size_t i = 0; i < track->count && style.reach > 0; i++) {
        tctl_stretch part = track->stretches[i];
        tctl_um pitch_um = viz_map_span_um(map, part.edge, ROUTE_PITCH * size / 3);
        tctl_um end_um = viz_map_sees(map, part.edge) ? part.to_um : 0;
        canvas->deck = viz_map_deck(map, part.edge);
        for (tctl_um at_um = (tctl_um)((float)pitch_um * style.phase); at_um < end_um;
             at_um += pitch_um) {
            float left =
                style.reach - viz_map_drawn(map, (tctl_stretch){part.edge, part.from_um, at_um});
            if (at_um >= part.from_um && left > 0) {
                style.mark(canvas, viz_map_pose(map, (tctl_place){part.edge, at_um}), size,
                           viz_fade(style.colour, left / FADE));
            }
        }
        style.reach -= viz_map_drawn(map, part);
    }
    canvas->deck = 0;
}

static void route_mark(viz_canvas *canvas, viz_pose pose, float size, viz_colour colour)
{
    viz_colour shadow = viz_fade(colour & 0xFF000000U, 0.7F);
    viz_arrow(canvas, viz_along(pose.at, pose.heading, 0.6F), pose.heading, size + 1.8F, shadow);
    viz_arrow(canvas, pose.at, pose.heading, size, colour);
}

static void closed_mark(viz_canvas *canvas, viz_pose pose, float size, viz_colour colour)
{
    viz_point slant = viz_along(viz_right_of(pose.heading), pose.heading, 0.6F);
    viz_line(canvas, viz_along(pose.at, slant, -2 * size), viz_along(pose.at, slant, 2 * size),
             size * 0.8F, colour);
}

void viz_map_goal(const viz_map *map, viz_canvas *canvas, tctl_place place, viz_colour colour)
{
    viz_pose pose = viz_map_pose(map, place);
    float radius = viz_clamp(viz_map_width(map, 19), 6, 20);
    viz_disc(canvas, pose.at, radius + 2, VIZ_BLACK);
    viz_ring(canvas, pose.at, radius, radius / 4, colour);
    viz_arrow(canvas, viz_along(pose.at, pose.heading, radius / 7), pose.heading, radius * 0.45F,
              colour);
}

/* Many whole routes are a tangle, so the trains share a length of arrows between them. The chosen
 * train shows all of its way. */
static void draw_routes(viz_map *map, viz_canvas *canvas, const viz_frame *frame,
                        tctl_train_id selected)
{
    float crowd = (float)frame->train_count;
    float reach = viz_max(viz_map_width(map, 30000) / (crowd * crowd), 1.5F * FADE);
    for (size_t i = 0; i < frame->train_count; i++) {
        const viz_train *train = &frame->trains[i];
        float phase = fmodf(0.5F + 0.382F * (float)i, 1);
        mark_along(map, canvas, &train->planned,
                   (marking){route_mark, viz_train_colour(i), phase,
                             train->id == selected ? INFINITY : reach});
    }
    for (size_t i = 0; i < frame->train_count; i++) {
        const viz_train *train = &frame->trains[i];
        if (train->has_belief && train->belief.has_goal) {
            viz_map_goal(map, canvas, train->belief.goal.place, viz_train_colour(i));
        }
    }
}

void viz_map_draw(viz_map *map, viz_canvas *canvas, viz_fonts *fonts, const viz_frame *frame,
                  const viz_history *history, tctl_train_id selected)
{
    viz_clip(canvas, map->camera.area);
    lay_scenery(map, canvas, fonts);
    viz_draw_turnouts(map, canvas, frame);
    for (size_t i = 0; !map->hidden[VIZ_LAYER_HELD] && i < frame->train_count; i++) {
        tint(map, canvas, &frame->trains[i].held, viz_train_colour(i));
    }
    tint(map, canvas, &frame->closed, VIZ_DANGER);
    mark_along(map, canvas, &frame->closed, (marking){closed_mark, VIZ_WHITE, 0.5F, INFINITY});
    if (!map->hidden[VIZ_LAYER_ROUTES]) {
        draw_routes(map, canvas, frame, selected);
    }
    viz_draw_equipment(map, canvas, frame, history);
    viz_draw_trains(map, canvas, frame, selected);
    viz_draw_lamps(map, canvas, frame);
    viz_place_badges(map, fonts, frame);
    viz_draw_labels(map, canvas, fonts, frame, history);
}
