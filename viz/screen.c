#include "viz/screen.h"

#include "files/text.h"

#include <SDL.h>
#include <SDL_image.h>
#include <stdlib.h>

struct viz_screen {
    SDL_Window *window;
    SDL_Renderer *renderer;
    SDL_Texture *texture;
    int texture_width;
    int texture_height;
    /* Window units per point. On X11 a unit is a pixel whatever the density, so this is above 1 on
     * a dense display; elsewhere the system scales by itself. */
    float zoom;
    float units_per_point; /* The same, as last drawn. */
};

static float zoom_of_display(void)
{
    const char *desktop = getenv("GDK_SCALE");
    float dots_per_inch = 0;
    if (SDL_strcmp(SDL_GetCurrentVideoDriver(), "x11") != 0) {
        return 1;
    }
    if (desktop != NULL) {
        return viz_clamp(strtof(desktop, NULL), 1, 4);
    }
    SDL_GetDisplayDPI(0, NULL, &dots_per_inch, NULL);
    return dots_per_inch > 170 ? 2 : 1;
}

/* Without a display, SDL falls back on drivers that show nothing. */
static bool start_video(files_error *error)
{
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    bool chosen = getenv("SDL_VIDEODRIVER") != NULL;
    bool named = chosen || getenv("DISPLAY") != NULL || getenv("WAYLAND_DISPLAY") != NULL;
    bool started = named && SDL_InitSubSystem(SDL_INIT_VIDEO) == 0;
    const char *driver = started ? SDL_GetCurrentVideoDriver() : "";
    bool blind = SDL_strcmp(driver, "offscreen") == 0 || SDL_strcmp(driver, "dummy") == 0;
    if (!started || (blind && !chosen)) {
        return FILES_FAIL(error, files_in(NULL), "there is no display to open a window on");
    }
    return true;
}

viz_screen *viz_screen_open(int width, int height, float scale, files_error *error)
{
    viz_screen *screen = files_allocate(1, sizeof *screen);
    if (!start_video(error)) {
        viz_screen_close(screen);
        return NULL;
    }
    screen->zoom = scale > 0 ? scale : zoom_of_display();
    screen->units_per_point = screen->zoom;
    SDL_Rect room = {0, 0, INT16_MAX, INT16_MAX};
    SDL_GetDisplayUsableBounds(0, &room);
    screen->window = SDL_CreateWindow("trainctl", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                      SDL_min((int)((float)width * screen->zoom), room.w),
                                      SDL_min((int)((float)height * screen->zoom), room.h),
                                      SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    screen->renderer = screen->window == NULL ? NULL : SDL_CreateRenderer(screen->window, -1, 0);
    if (screen->renderer == NULL) {
        files_report(error, files_in(NULL), "cannot open a window: %s", SDL_GetError());
        viz_screen_close(screen);
        return NULL;
    }
    SDL_SetWindowMinimumSize(screen->window, (int)(VIZ_LEAST_WIDTH * screen->zoom),
                             (int)(VIZ_LEAST_HEIGHT * screen->zoom));
    return screen;
}

void viz_screen_close(viz_screen *screen)
{
    if (screen == NULL) {
        return;
    }
    if (screen->renderer != NULL) {
        SDL_DestroyRenderer(screen->renderer);
    }
    if (screen->window != NULL) {
        SDL_DestroyWindow(screen->window);
    }
    SDL_Quit();
    free(screen);
}

bool viz_screen_show(viz_screen *screen, viz_view *view, const viz_scene *scene, files_error *error)
{
    int units = 0;
    int width = 0;
    int height = 0;
    SDL_GetWindowSize(screen->window, &units, NULL);
    SDL_GetRendererOutputSize(screen->renderer, &width, &height);
    if (units <= 0 || width <= 0 || height <= 0) {
        return true;
    }
    /* A window manager may ignore the least size. The picture is then shrunk to fit. */
    float scale = screen->zoom * (float)width / (float)units;
    scale =
        viz_min(scale, viz_min((float)width / VIZ_LEAST_WIDTH, (float)height / VIZ_LEAST_HEIGHT));
    scale = viz_max(scale, 0.25F);
    screen->units_per_point = scale * (float)units / (float)width;
    if (!viz_view_resize(view, width, height, scale, error)) {
        return false;
    }
    if (width != screen->texture_width || height != screen->texture_height) {
        if (screen->texture != NULL) {
            SDL_DestroyTexture(screen->texture);
        }
        screen->texture = SDL_CreateTexture(screen->renderer, SDL_PIXELFORMAT_RGB888,
                                            SDL_TEXTUREACCESS_STREAMING, width, height);
        screen->texture_width = width;
        screen->texture_height = height;
    }
    char title[128];
    snprintf(title, sizeof title, "%s%strainctl", scene->title ? scene->title : "",
             scene->title ? " - " : "");
    if (SDL_strcmp(title, SDL_GetWindowTitle(screen->window)) != 0) {
        SDL_SetWindowTitle(screen->window, title);
    }
    const viz_canvas *canvas = viz_view_draw(view, scene);
    if (SDL_UpdateTexture(screen->texture, NULL, canvas->pixels, width * 4) != 0 ||
        SDL_RenderCopy(screen->renderer, screen->texture, NULL, NULL) != 0) {
        return FILES_FAIL(error, files_in(NULL), "cannot draw in the window: %s", SDL_GetError());
    }
    SDL_RenderPresent(screen->renderer);
    return true;
}

static void to_points(const viz_screen *screen, Sint32 *x, Sint32 *y)
{
    *x = (Sint32)((float)*x / screen->units_per_point);
    *y = (Sint32)((float)*y / screen->units_per_point);
}

bool viz_screen_next_event(viz_screen *screen, int timeout_ms, SDL_Event *event)
{
    if (SDL_WaitEventTimeout(event, timeout_ms) == 0) {
        return false;
    }
    if (event->type == SDL_MOUSEMOTION) {
        to_points(screen, &event->motion.x, &event->motion.y);
    } else if (event->type == SDL_MOUSEBUTTONDOWN || event->type == SDL_MOUSEBUTTONUP) {
        to_points(screen, &event->button.x, &event->button.y);
    }
    return true;
}

bool viz_save_picture(const viz_canvas *canvas, const char *path, files_error *error)
{
    files_output output;
    if (!files_output_open(&output, path, error)) {
        return false;
    }
    SDL_Surface *surface =
        SDL_CreateRGBSurfaceWithFormatFrom(canvas->pixels, canvas->width, canvas->height, 32,
                                           canvas->width * 4, SDL_PIXELFORMAT_RGB888);
    SDL_RWops *stream = SDL_RWFromFP(output.stream, SDL_FALSE);
    bool written = surface != NULL && stream != NULL && IMG_SavePNG_RW(surface, stream, 0) == 0;
    if (stream != NULL) {
        SDL_RWclose(stream);
    }
    SDL_FreeSurface(surface);
    if (!written) {
        files_output_discard(&output);
        return FILES_FAIL(error, files_in(path), "cannot write the picture: %s", SDL_GetError());
    }
    return files_output_commit(&output, error);
}
