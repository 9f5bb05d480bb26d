#include "viz/panels/panels.h"

#include <SDL_timer.h>
#include <stdlib.h>
#include <string.h>

#define TOOLBAR 44.0F
#define TIMELINE 38.0F
#define PROMPT 30.0F
#define SIDEBAR 296.0F
#define DOCK 168.0F
enum { REPLY_MS = 6000 };

bool viz_view_resize(viz_view *view, int width, int height, float scale, files_error *error)
{
    if (view->fonts == NULL || scale != view->canvas.scale) {
        viz_fonts *fonts = viz_fonts_open(scale, error);
        if (fonts == NULL) {
            return false;
        }
        viz_fonts_close(view->fonts);
        view->fonts = fonts;
    }
    if (width != view->canvas.width || height != view->canvas.height ||
        scale != view->canvas.scale) {
        viz_canvas_resize(&view->canvas, width, height, scale);
        view->map.camera.version++;
    }
    return true;
}

viz_view *viz_view_create(int width, int height, float scale, files_error *error)
{
    viz_view *view = files_allocate(1, sizeof *view);
    view->selected = TCTL_NONE;
    view->mouse = (viz_point){-1, -1};
    view->alert_place.edge = TCTL_NONE;
    view->alert.time_us = TCTL_NEVER;
    if (!viz_view_resize(view, width, height, scale, error)) {
        viz_view_free(view);
        return NULL;
    }
    return view;
}

void viz_view_free(viz_view *view)
{
    if (view != NULL) {
        viz_canvas_free(&view->canvas);
        viz_fonts_close(view->fonts);
        viz_map_free(&view->map);
        free(view->controls);
        free(view->axis);
        free(view);
    }
}

void viz_view_set_layout(viz_view *view, const files_layout *layout)
{
    viz_map_set_layout(&view->map, layout);
    viz_lay_axis(view, &layout->track);
    view->selected = TCTL_NONE;
    view->menu_open = false;
    view->sheet = VIZ_NO_SHEET;
    view->alert.time_us = TCTL_NEVER;
    view->control_count = 0;
}

static void draw_alert(viz_view *view)
{
    viz_point at = viz_centre(view->map.camera.area);
    if (view->alert_place.edge != TCTL_NONE) {
        at = viz_map_pose(&view->map, view->alert_place).at;
        float radius = viz_map_width(&view->map, 60) + 10;
        viz_glow(&view->canvas, at, radius * 2, viz_fade(VIZ_DANGER, 0.45F));
        viz_ring(&view->canvas, at, radius, 2.5F, VIZ_DANGER);
        at = viz_along(at, (viz_point){0.3F, 0.7F}, radius);
    }
    viz_clip(&view->canvas, viz_canvas_box(&view->canvas));
    viz_bubble(view, at, VIZ_BOLD, VIZ_DANGER, view->alert.text);
}

static void draw_error(viz_view *view, const char *error, viz_box *area)
{
    if (error != NULL) {
        float height = viz_paragraph(view, viz_inset(*area, VIZ_PAD, 0), VIZ_MONO, 0, error).y;
        viz_box banner = viz_cut_top(area, viz_min(height + 16, area->h / 3));
        viz_fill(&view->canvas, banner, 0xFF5A1F22U);
        viz_paragraph(view, viz_inset(banner, VIZ_PAD, 8), VIZ_MONO, VIZ_WHITE, error);
    }
}

/* A small window starts without its panels, and Tab brings them back. */
static void draw_railway(viz_view *view, const viz_scene *scene)
{
    viz_canvas *canvas = &view->canvas;
    viz_box window = viz_canvas_box(canvas);
    viz_box area = window;
    bool roomy = window.w >= 900 && window.h >= 560;
    bool panels = roomy != view->panels_toggled;
    viz_draw_toolbar(view, scene, viz_cut_top(&area, TOOLBAR));
    draw_error(view, scene->error, &area);
    viz_box prompt = viz_cut_bottom(&area, PROMPT);
    viz_draw_timeline(view, scene, viz_cut_bottom(&area, TIMELINE));
    viz_draw_prompt(view, scene, prompt);
    view->train_list.box = view->log.box = (viz_box){0};
    if (panels) {
        viz_clip(canvas, window);
        viz_draw_sidebar(view, scene, viz_cut_right(&area, SIDEBAR));
    }
    if (panels && area.w >= 700 && area.h >= 3.5F * DOCK) {
        viz_clip(canvas, window);
        viz_box dock = viz_cut_bottom(&area, viz_max(DOCK, floorf(area.h / 5)));
        viz_fill(canvas, viz_cut_top(&dock, 1), VIZ_RIM);
        viz_fill(canvas, dock, VIZ_PANEL);
        viz_draw_plots(view, scene, viz_cut_right(&dock, floorf(dock.w / 2)));
        viz_draw_log(view, scene, dock);
    }
    viz_box before = view->map.camera.area;
    if (!viz_encloses(before, area) || !viz_encloses(area, before)) {
        viz_camera_set_area(&view->map.camera, area);
    }
    viz_map_draw(&view->map, canvas, view->fonts, scene->frame, scene->history, view->selected);
    viz_draw_preview(view, scene);
    if (view->alert.time_us == scene->frame->now_us) {
        draw_alert(view);
    }
}

static void draw_bubbles(viz_view *view, const viz_scene *scene)
{
    const viz_reply *reply = &view->reply;
    const viz_control *control = viz_hovered(view);
    if (reply->text[0] != '\0') {
        bool table = reply->tone != VIZ_ALARM && strchr(reply->text, '\n') != NULL;
        viz_bubble(view, reply->at, table ? VIZ_MONO : VIZ_BODY, viz_tone_colour(reply->tone),
                   reply->text);
    }
    if (view->drag != VIZ_NO_DRAG ||
        (reply->text[0] != '\0' && viz_distance(reply->at, view->mouse) < 60)) {
        return;
    }
    if (control != NULL && control->tip != NULL) {
        viz_bubble(view, view->mouse, VIZ_BODY, VIZ_FAINT, control->tip);
    } else if (control == NULL) {
        viz_draw_details(view, scene);
    }
}

const viz_canvas *viz_view_draw(viz_view *view, const viz_scene *scene)
{
    viz_canvas *canvas = &view->canvas;
    viz_box window = viz_canvas_box(canvas);
    view->control_count = 0;
    view->sheet_list.box = (viz_box){0};
    viz_clip(canvas, window);
    if (scene->frame == NULL) {
        viz_fill(canvas, window, VIZ_BALLAST);
        view->sheet = VIZ_CHOOSER_SHEET;
    } else {
        if (viz_frame_find(scene->frame, view->selected) == NULL) {
            view->selected = TCTL_NONE;
        }
        draw_railway(view, scene);
    }
    viz_clip(canvas, window);
    if (view->sheet == VIZ_HELP_SHEET) {
        viz_draw_help(view);
    } else if (view->sheet == VIZ_CHOOSER_SHEET) {
        viz_draw_chooser(view, scene);
    } else if (view->menu_open) {
        viz_draw_menu(view, scene);
    }
    viz_clip(canvas, window);
    if (view->sheet == VIZ_CHOOSER_SHEET) {
        draw_error(view, scene->error, &window);
    }
    draw_bubbles(view, scene);
    return canvas;
}

void viz_view_say(viz_view *view, const char *text, viz_tone tone)
{
    snprintf(view->reply.text, sizeof view->reply.text, "%s", text);
    view->reply.tone = tone;
    view->reply.at = view->acted_at;
    /* A table stays until the next key or click. */
    view->reply.until_ms = strchr(text, '\n') != NULL ? UINT64_MAX : SDL_GetTicks64() + REPLY_MS;
}

bool viz_view_expire(viz_view *view)
{
    bool over = view->reply.text[0] != '\0' && SDL_GetTicks64() >= view->reply.until_ms;
    if (over) {
        view->reply.text[0] = '\0';
    }
    return over;
}

void viz_view_point_at(viz_view *view, tctl_place place, tctl_us time_us, const char *text)
{
    viz_camera *camera = &view->map.camera;
    view->alert_place = place;
    view->alert.time_us = time_us;
    snprintf(view->alert.text, sizeof view->alert.text, "%s", text);
    if (place.edge != TCTL_NONE && camera->moved &&
        !viz_contains(viz_inset(camera->area, 30, 30), viz_map_pose(&view->map, place).at)) {
        viz_camera_centre_on(camera, viz_geometry_pose(&view->map.geometry, place).at);
    }
}

const viz_map *viz_view_map(const viz_view *view)
{
    return &view->map;
}

bool viz_view_find(const viz_view *view, const char *name, viz_box *box)
{
    for (size_t i = view->control_count; i > 0; i--) {
        if (strcmp(view->controls[i - 1].name, name) == 0) {
            *box = view->controls[i - 1].box;
            return true;
        }
    }
    return false;
}

const char *viz_view_reply(const viz_view *view)
{
    return view->reply.text;
}
