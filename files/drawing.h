/* A layout's drawing: a line of corners for each piece of track. Private to files/. */
#ifndef FILES_DRAWING_H
#define FILES_DRAWING_H

#include "files/layout_source.h"

#define DRAWING_RADIANS_PER_DEGREE 0.017453292519943295

/** Where a point is drawn. The heading is that of its even node. */
typedef struct drawing_point {
    files_pose pose;
    bool has_position;
    bool has_heading;
} drawing_point;

typedef struct drawing_corner {
    files_pose pose;
    double along_mm; /**< From the start of its piece. */
} drawing_corner;

struct files_drawing {
    drawing_point *points; /**< By node / 2. */
    drawing_corner *corners;
    size_t corner_count;
    size_t *first_corner; /**< By edge / 2, with one more at the end. */
};

/** Reads the `drawing` key, which may be NULL, and makes up whatever it leaves out. */
bool drawing_read(files_layout *layout, const files_node *map);
void drawing_free(files_drawing *drawing);

/** Gives a position and a heading to each point that has no position. Deterministic. */
void drawing_arrange(const tctl_layout *track, drawing_point *points);

#endif
