/* Points and boxes in a plane whose y runs downwards. */
#ifndef VIZ_PAINT_PLANE_H
#define VIZ_PAINT_PLANE_H

#include <math.h>
#include <stdbool.h>

typedef struct viz_point {
    float x;
    float y;
} viz_point;

typedef struct viz_box {
    float x;
    float y;
    float w;
    float h;
} viz_box;

/* Unlike fminf() and fmaxf(), these compile to one instruction. */
static inline float viz_min(float a, float b)
{
    return a < b ? a : b;
}

static inline float viz_max(float a, float b)
{
    return a > b ? a : b;
}

static inline float viz_clamp(float value, float least, float most)
{
    return viz_min(viz_max(value, least), most);
}

/** `from`, moved `times` the vector `by`. */
static inline viz_point viz_along(viz_point from, viz_point by, float times)
{
    return (viz_point){from.x + by.x * times, from.y + by.y * times};
}

static inline viz_point viz_from_to(viz_point from, viz_point to)
{
    return viz_along(to, from, -1);
}

static inline viz_point viz_between(viz_point from, viz_point to, float part)
{
    return viz_along(from, viz_from_to(from, to), part);
}

static inline float viz_dot(viz_point a, viz_point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline float viz_distance(viz_point a, viz_point b)
{
    viz_point gap = viz_from_to(a, b);
    return sqrtf(viz_dot(gap, gap));
}

/** The unit vector from one point to another; to the right if they are the same. */
static inline viz_point viz_heading(viz_point from, viz_point to)
{
    float length = viz_distance(from, to);
    return length > 0 ? (viz_point){(to.x - from.x) / length, (to.y - from.y) / length}
                      : (viz_point){1, 0};
}

static inline viz_point viz_right_of(viz_point heading)
{
    return (viz_point){-heading.y, heading.x};
}

/** How far from `a` to `b` the point nearest to `point` lies: 0 to 1. */
static inline float viz_nearest_part(viz_point a, viz_point b, viz_point point)
{
    viz_point line = viz_from_to(a, b);
    float square = viz_dot(line, line);
    return square > 0 ? viz_clamp(viz_dot(viz_from_to(a, point), line) / square, 0, 1) : 0;
}

static inline viz_point viz_centre(viz_box box)
{
    return (viz_point){box.x + box.w / 2, box.y + box.h / 2};
}

static inline viz_box viz_box_around(viz_point centre, float w, float h)
{
    return (viz_box){centre.x - w / 2, centre.y - h / 2, w, h};
}

static inline viz_box viz_inset(viz_box box, float x, float y)
{
    return (viz_box){box.x + x, box.y + y, box.w - 2 * x, box.h - 2 * y};
}

static inline bool viz_contains(viz_box box, viz_point point)
{
    return point.x >= box.x && point.x < box.x + box.w && point.y >= box.y &&
           point.y < box.y + box.h;
}

static inline bool viz_encloses(viz_box outer, viz_box inner)
{
    return inner.x >= outer.x && inner.x + inner.w <= outer.x + outer.w && inner.y >= outer.y &&
           inner.y + inner.h <= outer.y + outer.h;
}

static inline bool viz_overlap(viz_box a, viz_box b)
{
    return a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
}

/** `box`, moved as little as will put it inside `outer`. */
static inline viz_box viz_keep_inside(viz_box box, viz_box outer)
{
    box.x = viz_max(outer.x, viz_min(box.x, outer.x + outer.w - box.w));
    box.y = viz_max(outer.y, viz_min(box.y, outer.y + outer.h - box.h));
    return box;
}

/* Each of these four takes a strip off one side of `*box`, and returns the strip. */

static inline viz_box viz_cut_left(viz_box *box, float w)
{
    box->x += w;
    box->w -= w;
    return (viz_box){box->x - w, box->y, w, box->h};
}

static inline viz_box viz_cut_right(viz_box *box, float w)
{
    box->w -= w;
    return (viz_box){box->x + box->w, box->y, w, box->h};
}

static inline viz_box viz_cut_top(viz_box *box, float h)
{
    box->y += h;
    box->h -= h;
    return (viz_box){box->x, box->y - h, box->w, h};
}

static inline viz_box viz_cut_bottom(viz_box *box, float h)
{
    box->h -= h;
    return (viz_box){box->x, box->y + box->h, box->w, h};
}

#endif
