/* A stroke takes two passes over its segments: the first gathers each pixel's greatest coverage,
 * and the second blends it and clears it again. Everything here is in pixels. */
#include "viz/paint/canvas.h"

/* A square end: whatever lies beyond `at`, in the direction `outwards`, is cut off. */
typedef struct cut {
    viz_point at;
    viz_point outwards;
} cut;

typedef struct segment {
    viz_point a;
    viz_point b;
    float reach; /* From the centre line to where the coverage is zero. */
    cut cuts[2];
    int cut_count;
} segment;

static int pixel_within(float value, int least, int most)
{
    return (int)viz_clamp(value, (float)least, (float)most);
}

/* The columns of row `y` that the segment can touch. */
static void span(const viz_canvas *canvas, const segment *part, int y, int *left, int *right)
{
    viz_point line = viz_from_to(part->a, part->b);
    float from = 0;
    float to = 1;
    if (fabsf(line.y) > 1) {
        float below = (float)y + 0.5F - part->a.y;
        from = viz_clamp((below - part->reach) / line.y, 0, 1);
        to = viz_clamp((below + part->reach) / line.y, 0, 1);
    }
    float least = part->a.x + viz_min(from * line.x, to * line.x) - part->reach;
    float most = part->a.x + viz_max(from * line.x, to * line.x) + part->reach;
    *left = pixel_within(least, canvas->clip.left, canvas->clip.right);
    *right = pixel_within(most + 1, canvas->clip.left, canvas->clip.right);
}

static void gather(uint8_t *row, const segment *part, int y, int left, int right)
{
    viz_point line = viz_from_to(part->a, part->b);
    float inverse = 1 / viz_max(viz_dot(line, line), 1e-6F);
    for (int x = left; x < right; x++) {
        viz_point pixel = {(float)x + 0.5F, (float)y + 0.5F};
        viz_point at = viz_from_to(part->a, pixel);
        viz_point gap = viz_along(at, line, -viz_clamp(viz_dot(at, line) * inverse, 0, 1));
        float cover = viz_min(part->reach - sqrtf(viz_dot(gap, gap)), 1);
        for (int i = 0; i < part->cut_count; i++) {
            const cut *end = &part->cuts[i];
            cover = viz_min(cover, 0.5F - viz_dot(viz_from_to(end->at, pixel), end->outwards));
        }
        uint8_t level = (uint8_t)(viz_max(cover, 0) * 255);
        row[x] = level > row[x] ? level : row[x];
    }
}

static viz_colour lighter(viz_colour colour, uint32_t pixel)
{
    for (uint32_t channel = 0xFF; channel <= 0xFF0000; channel <<= 8U) {
        if ((pixel & channel) > (colour & channel)) {
            colour = (colour & ~channel) | (pixel & channel);
        }
    }
    return colour;
}

static void settle(viz_canvas *canvas, size_t from, size_t to, viz_pen pen)
{
    for (size_t i = from; i < to; i++) {
        if (canvas->coverage[i] == 0) {
            continue;
        }
        viz_colour colour = pen.lightens ? lighter(pen.colour, canvas->pixels[i]) : pen.colour;
        viz_blend(canvas, i, colour, canvas->coverage[i]);
        if (canvas->coverage[i] > 127 && pen.claims > canvas->decks[i]) {
            canvas->decks[i] = pen.claims;
        }
        canvas->coverage[i] = 0;
    }
}

static viz_point in_pixels(const viz_canvas *canvas, viz_point point)
{
    return (viz_point){point.x * canvas->scale, point.y * canvas->scale};
}

static segment segment_of(const viz_canvas *canvas, const viz_point *points, size_t count,
                          size_t index, viz_pen pen)
{
    segment part = {.a = in_pixels(canvas, points[index]),
                    .b = in_pixels(canvas, points[index + 1]),
                    .reach = pen.width * canvas->scale / 2 + 0.5F};
    /* The round joints of all segments near a square end would bulge past it. */
    if (pen.square_ends && viz_distance(points[index], points[0]) < pen.width) {
        part.cuts[part.cut_count++] =
            (cut){in_pixels(canvas, points[0]), viz_heading(points[1], points[0])};
    }
    if (pen.square_ends && viz_distance(points[index + 1], points[count - 1]) < pen.width) {
        part.cuts[part.cut_count++] = (cut){in_pixels(canvas, points[count - 1]),
                                            viz_heading(points[count - 2], points[count - 1])};
    }
    return part;
}

void viz_stroke(viz_canvas *canvas, const viz_point *points, size_t count, viz_pen pen)
{
    if (pen.width * canvas->scale < 1) {
        pen.colour = viz_fade(pen.colour, pen.width * canvas->scale);
        pen.width = 1 / canvas->scale;
    }
    viz_pixels clip = canvas->clip;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i + 1 < count; i++) {
            segment part = segment_of(canvas, points, count, i, pen);
            int top = pixel_within(viz_min(part.a.y, part.b.y) - part.reach, clip.top, clip.bottom);
            int bottom =
                pixel_within(viz_max(part.a.y, part.b.y) + part.reach + 1, clip.top, clip.bottom);
            for (int y = top; y < bottom; y++) {
                size_t row = (size_t)y * (size_t)canvas->width;
                int left = 0;
                int right = 0;
                span(canvas, &part, y, &left, &right);
                if (pass == 0) {
                    gather(canvas->coverage + row, &part, y, left, right);
                } else {
                    settle(canvas, row + (size_t)left, row + (size_t)right, pen);
                }
            }
        }
    }
}

void viz_line(viz_canvas *canvas, viz_point a, viz_point b, float width, viz_colour colour)
{
    viz_stroke(canvas, (viz_point[]){a, b}, 2, (viz_pen){.colour = colour, .width = width});
}
