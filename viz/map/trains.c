/* Trains as they are, and as the controller believes them to be. */
#include "viz/map/map.h"
#include "viz/paint/theme.h"

#define CAR_UM TCTL_MM(210)
#define WINDOW_GLASS 0xE0101A22U

const viz_track *viz_shown_body(const viz_map *map, const viz_train *train)
{
    return train->has_truth && !map->hidden[VIZ_LAYER_TRUTH] ? &train->body : &train->estimate;
}

static float vehicle_width(const viz_map *map)
{
    return viz_max(viz_map_width(map, VIZ_VEHICLE_MM), 9);
}

/* A vehicle is rigid: it rests on two bogies, and its ends swing out on a curve. */
typedef struct vehicle {
    viz_point tail;
    viz_point nose;
    float width;
} vehicle;

/* A schematic stretches some track and shrinks the rest, so vehicles are spaced along the drawing:
 * this is the place `distance` points from the rear of a body. */
static tctl_place place_along(const viz_map *map, const viz_track *body, float distance)
{
    for (size_t i = 0; i < body->count; i++) {
        tctl_stretch part = body->stretches[i];
        float drawn = viz_map_drawn(map, part);
        if (distance < drawn) {
            return (tctl_place){part.edge,
                                part.from_um + viz_map_span_um(map, part.edge, distance)};
        }
        distance -= drawn;
    }
    return viz_track_place(body, TCTL_FAR);
}

static vehicle vehicle_on(const viz_map *map, viz_canvas *canvas, const viz_track *body, float tail,
                          float nose)
{
    tctl_place back = place_along(map, body, tail + (nose - tail) / 8);
    tctl_place front = place_along(map, body, nose - (nose - tail) / 8);
    viz_point a = viz_map_pose(map, back).at;
    viz_point b = viz_map_pose(map, front).at;
    uint8_t decks[] = {viz_map_deck(map, back.edge), viz_map_deck(map, front.edge)};
    canvas->deck = decks[decks[1] > decks[0]];
    return (vehicle){viz_between(a, b, -1.0F / 6), viz_between(a, b, 7.0F / 6), vehicle_width(map)};
}

static void draw_panel(viz_canvas *canvas, vehicle on, float from, float to, float width,
                       viz_colour colour)
{
    viz_bar(canvas, viz_between(on.tail, on.nose, from), viz_between(on.tail, on.nose, to),
            on.width * width, on.width * 0.1F, colour);
}

static void draw_shell(viz_canvas *canvas, vehicle on, float rounding, viz_colour colour)
{
    viz_point heading = viz_heading(on.tail, on.nose);
    viz_bar(canvas, on.tail, on.nose, on.width + 2, on.width * rounding + 1, VIZ_BLACK);
    viz_bar(canvas, viz_along(on.tail, heading, 0.8F), viz_along(on.nose, heading, -0.8F), on.width,
            on.width * rounding, colour);
}

static void draw_loco(viz_canvas *canvas, vehicle loco, viz_colour colour)
{
    viz_colour dark = viz_mix(colour, VIZ_BLACK, 0.4F);
    draw_shell(canvas, loco, 0.34F, colour);
    draw_panel(canvas, loco, 0.07F, 0.70F, 0.56F, viz_mix(colour, VIZ_WHITE, 0.25F));
    draw_panel(canvas, loco, 0.74F, 0.84F, 0.84F, viz_mix(colour, VIZ_WHITE, 0.5F));
    draw_panel(canvas, loco, 0.85F, 0.90F, 0.72F, WINDOW_GLASS);
    for (int i = 0; i < 2 && viz_distance(loco.tail, loco.nose) > 3.5F * loco.width; i++) {
        viz_point fan = viz_between(loco.tail, loco.nose, 0.15F + 0.11F * (float)i);
        viz_disc(canvas, fan, loco.width * 0.2F, dark);
        viz_disc(canvas, fan, loco.width * 0.06F, colour);
    }
}

static void draw_car(viz_canvas *canvas, vehicle car, viz_colour colour)
{
    draw_shell(canvas, car, 0.16F, viz_mix(colour, VIZ_BLACK, 0.15F));
    draw_panel(canvas, car, 0.07F, 0.93F, 0.58F, viz_mix(colour, VIZ_INK, 0.5F));
    for (int i = 1; i < 5 && car.width > 12; i++) {
        float at = (float)i / 5;
        draw_panel(canvas, car, at - 0.015F, at + 0.015F, 0.3F, viz_mix(colour, VIZ_BLACK, 0.4F));
    }
}

/* Distances along the body run from its rear, and the loco leads unless it is `backwards`. */
static void draw_vehicles(const viz_map *map, viz_canvas *canvas, const viz_track *body,
                          tctl_um loco_um, bool backwards, viz_colour colour)
{
    float drawn = 0;
    for (size_t i = 0; i < body->count; i++) {
        drawn += viz_map_drawn(map, body->stretches[i]);
    }
    float length_um = viz_max((float)viz_track_length_um(body), 1);
    float cars_um = length_um - (float)loco_um;
    float cars = viz_max(ceilf(cars_um / (float)CAR_UM - 0.2F), 0);
    float cars_drawn = cars > 0 ? drawn * cars_um / length_um : 0;
    /* Where a schematic would make stubs or poles of the cars, it shows fewer or more of them. */
    float widths = drawn / vehicle_width(map);
    float fitting = viz_clamp(cars + 1, floorf(widths / 7), viz_max(floorf(widths / 2), 1)) - 1;
    if (cars > 0 && fitting != cars) {
        cars = fitting;
        cars_drawn = drawn * cars / (cars + 1);
    }
    float tail = backwards ? drawn : 0;
    float behind_loco = backwards ? -cars_drawn : cars_drawn;
    for (int i = 0; i < (int)cars; i++) {
        float from = tail + behind_loco * (float)i / cars;
        draw_car(canvas, vehicle_on(map, canvas, body, from, from + behind_loco / cars), colour);
    }
    draw_loco(canvas, vehicle_on(map, canvas, body, tail + behind_loco, drawn - tail), colour);
    canvas->deck = 0;
}

static viz_pose end_of(const viz_map *map, const viz_track *track, bool front)
{
    return viz_map_pose(map, viz_track_place(track, front ? TCTL_FAR : 0));
}

static void draw_body(viz_map *map, viz_canvas *canvas, const viz_train *train, viz_colour colour)
{
    const viz_track *body = viz_shown_body(map, train);
    bool truth = body == &train->body;
    if (body->count == 0 || (!truth && map->hidden[VIZ_LAYER_ESTIMATE])) {
        return;
    }
    float width = vehicle_width(map);
    viz_pose front = end_of(map, body, true);
    if (truth ? train->truth.lights : train->belief.lights) {
        viz_glow(canvas, viz_along(front.at, front.heading, width * 0.7F), width * 1.7F,
                 0xB0FFF3C4U);
    }
    bool wrecked = truth && train->truth.wrecked;
    if (wrecked || (truth && train->truth.stalled)) {
        viz_pen alarm = {.colour = wrecked ? VIZ_DANGER : VIZ_WARNING, .width = width + 7};
        viz_map_stroke(map, canvas, body->stretches, body->count, 0, alarm);
    }
    draw_vehicles(map, canvas, body,
                  truth ? train->truth.loco_length_um : train->belief.loco->length_um,
                  truth ? train->truth.backwards : train->belief.backwards,
                  wrecked ? viz_mix(colour, VIZ_BLACK, 0.55F) : colour);
    viz_point tip = viz_along(front.at, front.heading, width * 0.3F + 3);
    viz_arrow(canvas, tip, front.heading, width * 0.22F + 1, VIZ_WHITE);
}

static void draw_end_marks(const viz_map *map, viz_canvas *canvas, const viz_track *track,
                           float half, viz_pen pen)
{
    for (int front = 0; front < 2; front++) {
        viz_pose end = end_of(map, track, front);
        viz_point right = viz_right_of(end.heading);
        viz_line(canvas, viz_along(end.at, right, -half), viz_along(end.at, right, half), pen.width,
                 pen.colour);
    }
}

/* The estimate is a frame round the train, and the bounds are whiskers, as on a box plot. */
static void draw_belief(viz_map *map, viz_canvas *canvas, const viz_train *train)
{
    float half = vehicle_width(map) / 2 + 2.5F;
    const viz_track *estimate = &train->estimate;
    if (estimate->count > 0 && !map->hidden[VIZ_LAYER_ESTIMATE] &&
        viz_shown_body(map, train) != estimate) {
        viz_pen pen = {.colour = viz_fade(VIZ_WHITE, 0.7F), .width = 1};
        viz_map_stroke(map, canvas, estimate->stretches, estimate->count, half, pen);
        viz_map_stroke(map, canvas, estimate->stretches, estimate->count, -half, pen);
        draw_end_marks(map, canvas, estimate, half, pen);
    }
}

static void draw_bounds(viz_map *map, viz_canvas *canvas, const viz_train *train, viz_colour colour)
{
    const viz_track *bounds = &train->bounds;
    if (bounds->count > 0 && !map->hidden[VIZ_LAYER_BOUNDS]) {
        viz_pen pen = {.colour = viz_mix(colour, VIZ_WHITE, 0.6F), .width = 2, .square_ends = true};
        viz_map_stroke(map, canvas, bounds->stretches, bounds->count, 0, pen);
        draw_end_marks(map, canvas, bounds, viz_map_width(map, VIZ_VEHICLE_MM) / 2, pen);
    }
    for (size_t i = 0; !map->hidden[VIZ_LAYER_RIVALS] && i < train->rival_count; i++) {
        viz_pose pose = viz_map_pose(map, train->rivals[i]);
        float width = vehicle_width(map);
        viz_point tail = viz_along(pose.at, pose.heading, -width);
        viz_point nose = viz_along(pose.at, pose.heading, width);
        viz_bar(canvas, tail, nose, width, width / 3, viz_fade(colour, 0.6F));
        viz_arrow(canvas, pose.at, pose.heading, width / 4, VIZ_WHITE);
    }
}

void viz_draw_trains(viz_map *map, viz_canvas *canvas, const viz_frame *frame,
                     tctl_train_id selected)
{
    for (size_t i = 0; i < frame->train_count; i++) {
        const viz_train *train = &frame->trains[i];
        const viz_track *body = viz_shown_body(map, train);
        if (train->id == selected) {
            viz_pen halo = {.colour = viz_fade(VIZ_WHITE, 0.22F),
                            .width = viz_map_width(map, VIZ_VEHICLE_MM) + 18};
            viz_map_stroke(map, canvas, body->stretches, body->count, 0, halo);
        }
        draw_bounds(map, canvas, train, viz_train_colour(i));
    }
    for (size_t i = 0; i < frame->train_count; i++) {
        draw_body(map, canvas, &frame->trains[i], viz_train_colour(i));
        draw_belief(map, canvas, &frame->trains[i]);
    }
}
