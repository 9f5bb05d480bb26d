/* Smooth shapes in memory. SDL's renderers do not anti-alias, so the window paints its own pixels,
 * and a screenshot shows just what the screen does.
 *
 * Lengths are in points, of `scale` pixels each. Shapes may lie partly or wholly outside. */
#ifndef VIZ_PAINT_CANVAS_H
#define VIZ_PAINT_CANVAS_H

#include "viz/paint/plane.h"

#include <stddef.h>
#include <stdint.h>

/** 0xAARRGGBB, not premultiplied. */
typedef uint32_t viz_colour;

/** Pixels from `left` and `top` up to, but without, `right` and `bottom`. */
typedef struct viz_pixels {
    int left;
    int top;
    int right;
    int bottom;
} viz_pixels;

typedef struct viz_canvas {
    uint32_t *pixels;
    int width;
    int height;
    float scale;
    viz_pixels clip;
    uint8_t *coverage; /**< Of the stroke being painted; zero between strokes. */
    /** For each pixel, the highest deck that a stroke has claimed it for; 0 if none has. */
    uint8_t *decks;
    /** Unless 0, paint is faint on the pixels of any higher deck, as if under a bridge. */
    uint8_t deck;
} viz_canvas;

typedef struct viz_pen {
    viz_colour colour;
    float width;
    bool square_ends; /**< The stroke stops at its ends, with no round cap. */
    bool lightens;    /**< It leaves brighter pixels be, so painting twice changes nothing. */
    uint8_t claims;   /**< Unless 0, the deck that its pixels become part of. */
} viz_pen;

/** Gives a zeroed or used canvas a size in pixels, and clears it. */
void viz_canvas_resize(viz_canvas *canvas, int width, int height, float scale);
void viz_canvas_free(viz_canvas *canvas);

viz_box viz_canvas_box(const viz_canvas *canvas);

/** Nothing is painted outside `box` from now on. */
void viz_clip(viz_canvas *canvas, viz_box box);

/** The pixels of `box` that lie inside the clip. */
viz_pixels viz_pixels_of(const viz_canvas *canvas, viz_box box);

/** Whether any pixel of `box` belongs to a deck. */
bool viz_is_claimed(const viz_canvas *canvas, viz_box box);

viz_colour viz_fade(viz_colour colour, float opacity);
viz_colour viz_mix(viz_colour from, viz_colour to, float part);

/** Blends one pixel, which must lie on the canvas; `coverage` is 0 to 255. */
static inline void viz_blend(viz_canvas *canvas, size_t index, viz_colour colour, unsigned coverage)
{
    unsigned alpha = ((colour >> 24U) * coverage * 258 + 1023) >> 16U;
    if (canvas->deck != 0 && canvas->decks[index] > canvas->deck) {
        alpha /= 5;
    }
    uint32_t old = canvas->pixels[index];
    uint32_t red_blue = (colour & 0xFF00FFU) * alpha + (old & 0xFF00FFU) * (256 - alpha);
    uint32_t green = (colour & 0xFF00U) * alpha + (old & 0xFF00U) * (256 - alpha);
    canvas->pixels[index] = 0xFF000000U | (((red_blue & 0xFF00FF00U) | (green & 0xFF0000U)) >> 8U);
}

/** Fills whole pixels, so that its edges are crisp. */
void viz_fill(viz_canvas *canvas, viz_box box, viz_colour colour);

/** A box with round corners. */
void viz_plate(viz_canvas *canvas, viz_box box, float radius, viz_colour colour);

/** The same, with a rim one point wide. Both colours should be opaque. */
void viz_card(viz_canvas *canvas, viz_box box, float radius, viz_colour colour, viz_colour rim);

/** A box with round corners, `width` wide, that lies along the line from `a` to `b`. */
void viz_bar(viz_canvas *canvas, viz_point a, viz_point b, float width, float radius,
             viz_colour colour);

void viz_disc(viz_canvas *canvas, viz_point centre, float radius, viz_colour colour);
void viz_ring(viz_canvas *canvas, viz_point centre, float radius, float width, viz_colour colour);

/** A disc that fades to nothing at its rim. */
void viz_glow(viz_canvas *canvas, viz_point centre, float radius, viz_colour colour);

/** A triangle, 2 * `size` long, that points along the unit vector `heading`. */
void viz_arrow(viz_canvas *canvas, viz_point centre, viz_point heading, float size,
               viz_colour colour);

/** Paints each pixel once, so that a translucent line is even at its joints. */
void viz_stroke(viz_canvas *canvas, const viz_point *points, size_t count, viz_pen pen);

void viz_line(viz_canvas *canvas, viz_point a, viz_point b, float width, viz_colour colour);

#endif
