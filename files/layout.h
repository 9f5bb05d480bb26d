/* Layout files: the library's tables, and how to draw them. docs/layouts.md has the format. */
#ifndef FILES_LAYOUT_H
#define FILES_LAYOUT_H

#include "files/error.h"
#include "trainctl/track.h"

#include <stdio.h>

/** A point of the drawing. y runs downwards; a heading of 0 is to the right, and 90 is down. */
typedef struct files_pose {
    double x_mm;
    double y_mm;
    double heading_deg;
} files_pose;

typedef struct files_drawing files_drawing;

/** Owns every table that `track` points to. */
typedef struct files_layout {
    tctl_layout track;
    /** Never NULL: a file without geometry gets an automatic drawing. */
    files_drawing *drawing;
    struct files_layout_source *source;
} files_layout;

/** Loads a layout by path or shipped name; see files_find() for `from`. NULL on failure. */
files_layout *files_layout_open(const char *name, files_position from, files_error *error);

/** The same, from UTF-8 text. `path` is only for messages. */
files_layout *files_layout_parse(const char *path, const char *text, files_error *error);

/** Takes NULL. */
void files_layout_free(files_layout *layout);

/** The text of the layout's file, which files_layout_parse() turns into the same layout. */
const char *files_layout_text(const files_layout *layout);

/** Where a place is drawn, and the way it faces. An edge's length is spread evenly along its
 *  curve, so a drawing need not be to scale. */
files_pose files_layout_pose(const files_layout *layout, tctl_place place);

/** The corners of the box around all track, with headings of 0. */
void files_layout_bounds(const files_layout *layout, files_pose *least, files_pose *most);

/** The level that an edge is drawn on: 0 unless the file says otherwise; higher is on top. */
int files_layout_level(const files_layout *layout, tctl_edge_id edge);

/** tctl_place_parse(), with a message that names the word at fault and says what to do. */
bool files_parse_place(const tctl_layout *track, const char *text, const uint8_t *settings,
                       files_position at, tctl_place *place, files_error *error);

#endif
