/* A layout's drawing, sampled finely enough to paint at any zoom. In millimetres of the drawing. */
#ifndef VIZ_MAP_GEOMETRY_H
#define VIZ_MAP_GEOMETRY_H

#include "files/layout.h"
#include "viz/paint/plane.h"

typedef struct viz_pose {
    viz_point at;
    viz_point heading;
} viz_pose;

typedef struct viz_piece {
    viz_pose *samples; /**< Evenly spaced along its even edge; `steps` + 1 of them. */
    size_t steps;
    float drawn_mm;
    viz_box box;
    uint8_t deck; /**< Its level, counted from 1 for the lowest. */
} viz_piece;

typedef struct viz_geometry {
    const tctl_layout *track;
    viz_piece *pieces;
    size_t piece_count;
    viz_box bounds;
    uint8_t top_deck;
    /** How wide to draw things, against H0: a schematic puts tracks further apart or closer. */
    float girth;
} viz_geometry;

void viz_geometry_init(viz_geometry *geometry, const files_layout *layout);
void viz_geometry_free(viz_geometry *geometry);

viz_pose viz_geometry_pose(const viz_geometry *geometry, tctl_place place);

/** The place nearest to a point, on an even edge. False if none is within `reach_mm`. */
bool viz_geometry_nearest(const viz_geometry *geometry, viz_point point, float reach_mm,
                          tctl_place *place);

#endif
