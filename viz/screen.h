/* Gets a view's pixels on to a display or into a file, and the user's events back. */
#ifndef VIZ_SCREEN_H
#define VIZ_SCREEN_H

#include "viz/view.h"

typedef struct viz_screen viz_screen;

/** Opens a window of `width` by `height` points. A `scale` of 0 follows the display's density.
 *  NULL if there is no display. */
viz_screen *viz_screen_open(int width, int height, float scale, files_error *error);

/** Takes NULL. */
void viz_screen_close(viz_screen *screen);

/** Sizes the view to the window, draws the scene and shows it. */
bool viz_screen_show(viz_screen *screen, viz_view *view, const viz_scene *scene,
                     files_error *error);

/** Sleeps for up to `timeout_ms` until there is an event. Its mouse position is in points. */
bool viz_screen_next_event(viz_screen *screen, int timeout_ms, union SDL_Event *event);

/** Writes a PNG file, atomically. */
bool viz_save_picture(const viz_canvas *canvas, const char *path, files_error *error);

#endif
