/* Which part of the drawing is shown, and how large. */
#ifndef VIZ_MAP_CAMERA_H
#define VIZ_MAP_CAMERA_H

#include "viz/paint/plane.h"

typedef struct viz_camera {
    viz_box area;     /**< Of the window, in points. */
    viz_box bounds;   /**< Of the drawing. */
    viz_point centre; /**< The point of the drawing that is in the middle of the area. */
    float zoom;       /**< Points per millimetre. */
    bool moved;       /**< By hand, so it no longer follows the size of the area. */
    unsigned version; /**< Changes whenever the picture does. */
    float to_window[3][3];
    float to_drawing[3][3];
} viz_camera;

/** Shows all of the drawing, now and after each change of area. */
void viz_camera_fit(viz_camera *camera);

void viz_camera_set_area(viz_camera *camera, viz_box area);
void viz_camera_pan(viz_camera *camera, viz_point by);

/** Magnifies about a point of the window, which stays where it is. */
void viz_camera_zoom(viz_camera *camera, viz_point about, float factor);

void viz_camera_centre_on(viz_camera *camera, viz_point in_drawing);

viz_point viz_camera_show(const viz_camera *camera, viz_point in_drawing);
viz_point viz_camera_find(const viz_camera *camera, viz_point in_window);

#endif
