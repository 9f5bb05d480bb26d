#include "viz/paint/canvas.h"

#include "files/error.h"

#include <stdlib.h>

void viz_canvas_resize(viz_canvas *canvas, int width, int height, float scale)
{
    viz_canvas_free(canvas);
    size_t count = (size_t)width * (size_t)height;
    *canvas = (viz_canvas){
        .pixels = files_allocate(count, sizeof *canvas->pixels),
        .coverage = files_allocate(count, 1),
        .decks = files_allocate(count, 1),
        .width = width,
        .height = height,
        .scale = scale,
        .clip = {0, 0, width, height},
    };
}

void viz_canvas_free(viz_canvas *canvas)
{
    free(canvas->pixels);
    free(canvas->coverage);
    free(canvas->decks);
    *canvas = (viz_canvas){0};
}

viz_box viz_canvas_box(const viz_canvas *canvas)
{
    return (viz_box){0, 0, (float)canvas->width / canvas->scale,
                     (float)canvas->height / canvas->scale};
}

static int nearest_pixel(const viz_canvas *canvas, float points, int least, int most)
{
    return (int)(viz_clamp(points * canvas->scale, (float)least, (float)most) + 0.5F);
}

viz_pixels viz_pixels_of(const viz_canvas *canvas, viz_box box)
{
    viz_pixels clip = canvas->clip;
    return (viz_pixels){nearest_pixel(canvas, box.x, clip.left, clip.right),
                        nearest_pixel(canvas, box.y, clip.top, clip.bottom),
                        nearest_pixel(canvas, box.x + box.w, clip.left, clip.right),
                        nearest_pixel(canvas, box.y + box.h, clip.top, clip.bottom)};
}

void viz_clip(viz_canvas *canvas, viz_box box)
{
    canvas->clip = (viz_pixels){0, 0, canvas->width, canvas->height};
    canvas->clip = viz_pixels_of(canvas, box);
}

static size_t index_of(const viz_canvas *canvas, int x, int y)
{
    return (size_t)y * (size_t)canvas->width + (size_t)x;
}

bool viz_is_claimed(const viz_canvas *canvas, viz_box box)
{
    viz_pixels area = viz_pixels_of(canvas, box);
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            if (canvas->decks[index_of(canvas, x, y)] != 0) {
                return true;
            }
        }
    }
    return false;
}

viz_colour viz_fade(viz_colour colour, float opacity)
{
    uint32_t alpha = (uint32_t)((float)(colour >> 24U) * viz_clamp(opacity, 0, 1));
    return (colour & 0xFFFFFFU) | (alpha << 24U);
}

viz_colour viz_mix(viz_colour from, viz_colour to, float part)
{
    viz_colour mixed = 0;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        float a = (float)((from >> shift) & 0xFFU);
        float b = (float)((to >> shift) & 0xFFU);
        mixed |= (uint32_t)(a + (b - a) * part) << shift;
    }
    return mixed;
}

static void fill_pixels(viz_canvas *canvas, viz_pixels area, viz_colour colour)
{
    for (int y = area.top; y < area.bottom; y++) {
        size_t end = index_of(canvas, area.right, y);
        if (colour >> 24U == 0xFF) {
            for (size_t i = index_of(canvas, area.left, y); i < end; i++) {
                canvas->pixels[i] = colour;
            }
        } else {
            for (size_t i = index_of(canvas, area.left, y); i < end; i++) {
                viz_blend(canvas, i, colour, 255);
            }
        }
    }
}

void viz_fill(viz_canvas *canvas, viz_box box, viz_colour colour)
{
    fill_pixels(canvas, viz_pixels_of(canvas, box), colour);
}

/* Every other shape is a function that gives the distance from a point to its edge, negative
 * inside. The point is relative to the shape's centre, with x along its heading. */
typedef struct shape {
    viz_point centre;
    viz_point heading;
    viz_point half; /* Half its length, and half its width. */
    float radius;
    float softness; /* How wide its edge is, if wider than a pixel. */
} shape;

static float outside_round_box(const shape *box, viz_point at)
{
    float x = fabsf(at.x) - box->half.x + box->radius;
    float y = fabsf(at.y) - box->half.y + box->radius;
    viz_point beyond = {viz_max(x, 0), viz_max(y, 0)};
    return sqrtf(viz_dot(beyond, beyond)) + viz_min(viz_max(x, y), 0) - box->radius;
}

static float outside_ring(const shape *ring, viz_point at)
{
    return fabsf(sqrtf(viz_dot(at, at)) - ring->radius) - (ring->half.x - ring->radius);
}

static float outside_arrow(const shape *arrow, viz_point at)
{
    float flank = (at.x - arrow->half.x + 2 * fabsf(at.y)) / sqrtf(5);
    return viz_max(flank, -at.x - arrow->half.x);
}

static inline void paint(viz_canvas *canvas, const shape *what, viz_pixels area, viz_colour colour,
                         float (*outside)(const shape *, viz_point))
{
    float point_per_pixel = 1 / canvas->scale;
    float sharpness = 1 / viz_max(what->softness, point_per_pixel);
    viz_point right = viz_right_of(what->heading);
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            viz_point at = {((float)x + 0.5F) * point_per_pixel - what->centre.x,
                            ((float)y + 0.5F) * point_per_pixel - what->centre.y};
            viz_point local = {viz_dot(at, what->heading), viz_dot(at, right)};
            float cover = viz_min(0.5F - outside(what, local) * sharpness, 1);
            if (cover > 0) {
                cover *= what->softness > 0 ? cover : 1;
                viz_blend(canvas, index_of(canvas, x, y), colour, (unsigned)(cover * 255));
            }
        }
    }
}

static viz_pixels reach_of(const viz_canvas *canvas, const shape *what)
{
    viz_point slant = {fabsf(what->heading.x), fabsf(what->heading.y)};
    float margin = 2 + what->softness;
    float w = 2 * (what->half.x * slant.x + what->half.y * slant.y) + margin;
    float h = 2 * (what->half.x * slant.y + what->half.y * slant.x) + margin;
    return viz_pixels_of(canvas, viz_box_around(what->centre, w, h));
}

static float on_pixel_edge(const viz_canvas *canvas, float points)
{
    return roundf(points * canvas->scale) / canvas->scale;
}

void viz_plate(viz_canvas *canvas, viz_box box, float radius, viz_colour colour)
{
    viz_point corner = {on_pixel_edge(canvas, box.x), on_pixel_edge(canvas, box.y)};
    box = (viz_box){corner.x, corner.y, on_pixel_edge(canvas, box.x + box.w) - corner.x,
                    on_pixel_edge(canvas, box.y + box.h) - corner.y};
    radius = viz_min(radius, viz_min(box.w, box.h) / 2);
    shape plate = {viz_centre(box), {1, 0}, {box.w / 2, box.h / 2}, radius, 0};
    /* Only the rows with the corners need the slow way. */
    viz_pixels top = viz_pixels_of(canvas, box);
    viz_pixels bottom = top;
    viz_pixels middle = viz_pixels_of(canvas, viz_inset(box, 0, radius));
    top.bottom = middle.top;
    bottom.top = middle.bottom > middle.top ? middle.bottom : middle.top;
    paint(canvas, &plate, top, colour, outside_round_box);
    fill_pixels(canvas, middle, colour);
    paint(canvas, &plate, bottom, colour, outside_round_box);
}

void viz_card(viz_canvas *canvas, viz_box box, float radius, viz_colour colour, viz_colour rim)
{
    viz_plate(canvas, box, radius, rim);
    viz_plate(canvas, viz_inset(box, 1, 1), radius - 1, colour);
}

void viz_bar(viz_canvas *canvas, viz_point a, viz_point b, float width, float radius,
             viz_colour colour)
{
    viz_point half = {viz_distance(a, b) / 2, width / 2};
    shape bar = {viz_between(a, b, 0.5F), viz_heading(a, b), half,
                 viz_min(radius, viz_min(half.x, half.y)), 0};
    paint(canvas, &bar, reach_of(canvas, &bar), colour, outside_round_box);
}

void viz_disc(viz_canvas *canvas, viz_point centre, float radius, viz_colour colour)
{
    shape disc = {centre, {1, 0}, {radius, radius}, radius, 0};
    paint(canvas, &disc, reach_of(canvas, &disc), colour, outside_round_box);
}

void viz_glow(viz_canvas *canvas, viz_point centre, float radius, viz_colour colour)
{
    shape glow = {centre, {1, 0}, {radius / 2, radius / 2}, radius / 2, radius};
    paint(canvas, &glow, reach_of(canvas, &glow), colour, outside_round_box);
}

void viz_ring(viz_canvas *canvas, viz_point centre, float radius, float width, viz_colour colour)
{
    shape ring = {centre, {1, 0}, {radius + width / 2, radius + width / 2}, radius, 0};
    paint(canvas, &ring, reach_of(canvas, &ring), colour, outside_ring);
}

void viz_arrow(viz_canvas *canvas, viz_point centre, viz_point heading, float size,
               viz_colour colour)
{
    shape arrow = {centre, heading, {size, size}, 0, 0};
    paint(canvas, &arrow, reach_of(canvas, &arrow), colour, outside_arrow);
}
