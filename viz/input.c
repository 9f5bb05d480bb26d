/* From mouse and key events to requests. */
#include "viz/panels/panels.h"

#include <SDL_events.h>
#include <ctype.h>

#define DRAG_SLACK 4.0F
#define ZOOM_NOTCH 1.25F

static const viz_request nothing = {0};

static viz_request scrub(const viz_view *view)
{
    float part = (view->mouse.x - view->timeline_box.x) / view->timeline_box.w;
    tctl_us time_ms = (tctl_us)(viz_clamp(part, 0, 1) * (float)view->timeline_us / 1000);
    return (viz_request){.verb = VIZ_DO_SEEK, .value = TCTL_MS(time_ms)};
}

static void escape(viz_view *view)
{
    if (view->sheet == VIZ_NO_SHEET && !view->menu_open) {
        view->selected = TCTL_NONE;
    }
    view->sheet = VIZ_NO_SHEET;
    view->menu_open = false;
}

static void toggle_sheet(viz_view *view, viz_sheet sheet)
{
    view->sheet = view->sheet == sheet ? VIZ_NO_SHEET : sheet;
}

/* Carries out what concerns only the view, and passes on the rest. */
static viz_request act(viz_view *view, viz_request request)
{
    viz_camera *camera = &view->map.camera;
    switch (request.verb) {
    case VIZ_DO_SELECT:
        view->selected = (tctl_train_id)request.value;
        view->show_selected = true;
        break;
    case VIZ_DO_LAYER: view->map.hidden[request.value] = !view->map.hidden[request.value]; break;
    case VIZ_DO_FIT: viz_camera_fit(camera); break;
    case VIZ_DO_ZOOM:
        viz_camera_zoom(camera, viz_centre(camera->area), powf(ZOOM_NOTCH, (float)request.value));
        break;
    case VIZ_DO_PANELS: view->panels_toggled = !view->panels_toggled; break;
    case VIZ_DO_PLOT: view->plot = (viz_plot)request.value; break;
    case VIZ_DO_HELP: toggle_sheet(view, VIZ_HELP_SHEET); break;
    case VIZ_DO_CHOOSE: toggle_sheet(view, VIZ_CHOOSER_SHEET); break;
    case VIZ_DO_TYPE: view->prompt.focused = true; break;
    case VIZ_DO_RECALL: viz_prompt_recall(&view->prompt, 1); break;
    case VIZ_DO_ESCAPE: escape(view); break;
    case VIZ_DO_SCRUB: view->drag = VIZ_SCRUBBING; return scrub(view);
    default: return request;
    }
    return nothing;
}

static viz_request press(viz_view *view, const viz_scene *scene, int button)
{
    const viz_control *control = viz_hovered(view);
    view->acted_at = view->pressed_at = view->mouse;
    view->reply.text[0] = '\0';
    view->prompt.focused = false;
    view->menu_open = false;
    if (control != NULL) {
        return button == SDL_BUTTON_LEFT ? act(view, control->request) : nothing;
    }
    if (scene->frame == NULL || !viz_contains(view->map.camera.area, view->mouse)) {
        return nothing;
    }
    if (button == SDL_BUTTON_RIGHT) {
        view->menu_open = true;
        view->menu_at = view->mouse;
        view->menu_thing = viz_map_pick(&view->map, scene->frame, view->mouse, false);
    } else {
        view->drag = button == SDL_BUTTON_LEFT ? VIZ_PRESSED : VIZ_PANNING;
    }
    return nothing;
}

static viz_request release(viz_view *view, const viz_scene *scene)
{
    bool clicked = view->drag == VIZ_PRESSED;
    view->drag = VIZ_NO_DRAG;
    return clicked ? act(view, viz_click(view, scene)) : nothing;
}

static viz_request move(viz_view *view, viz_point to)
{
    viz_point from = view->drag == VIZ_PRESSED ? view->pressed_at : view->mouse;
    view->mouse = to;
    if (view->drag == VIZ_PRESSED && viz_distance(from, to) > DRAG_SLACK) {
        view->drag = VIZ_PANNING;
    }
    if (view->drag == VIZ_PANNING) {
        viz_camera_pan(&view->map.camera, viz_from_to(from, to));
    }
    return view->drag == VIZ_SCRUBBING ? scrub(view) : nothing;
}

static void turn_wheel(viz_view *view, float notches)
{
    if (view->sheet != VIZ_NO_SHEET) {
        view->sheet_list.offset -= notches * 3 * VIZ_ROW;
    } else if (viz_contains(view->train_list.box, view->mouse)) {
        view->train_list.offset -= notches * 3 * VIZ_ROW;
    } else if (viz_contains(view->log.box, view->mouse)) {
        view->log.offset += notches * 3 * VIZ_ROW;
    } else if (viz_contains(view->map.camera.area, view->mouse)) {
        viz_camera_zoom(&view->map.camera, view->mouse, powf(ZOOM_NOTCH, notches));
    }
}

static const viz_key *find_key(int32_t key, bool control)
{
    for (size_t i = 0; i < viz_key_count; i++) {
        if (viz_keys[i].key == key && viz_keys[i].control == control) {
            return &viz_keys[i];
        }
    }
    return NULL;
}

static viz_request shortcut(viz_view *view, const viz_key *key)
{
    return key == NULL ? nothing : act(view, (viz_request){key->verb, key->value, ""});
}

static viz_request chooser_key(viz_view *view, const viz_scene *scene, int32_t key)
{
    viz_request request = nothing;
    view->show_selected = true;
    if (key == SDLK_UP && view->choice > 0) {
        view->choice--;
    } else if (key == SDLK_DOWN && view->choice + 1 < scene->choice_count) {
        view->choice++;
    } else if ((key == SDLK_RETURN || key == SDLK_KP_ENTER) && view->choice < scene->choice_count) {
        request.verb = VIZ_DO_OPEN;
        snprintf(request.text, sizeof request.text, "%s", scene->choices[view->choice].name);
    } else if (key == SDLK_ESCAPE) {
        escape(view);
    }
    return request;
}

static viz_request key_down(viz_view *view, const viz_scene *scene, SDL_Keysym pressed)
{
    bool control = (pressed.mod & (KMOD_CTRL | KMOD_GUI)) != 0;
    const viz_key *key = find_key(pressed.sym, control);
    view->acted_at = (viz_point){view->prompt_box.x, view->prompt_box.y + 10};
    if (pressed.sym < SDLK_LCTRL || pressed.sym > SDLK_RGUI) {
        view->reply.text[0] = '\0';
    }
    if (control && key != NULL) {
        return shortcut(view, key);
    }
    if (view->sheet == VIZ_CHOOSER_SHEET) {
        return chooser_key(view, scene, pressed.sym);
    }
    if (view->prompt.focused || control) {
        return viz_prompt_key(view, scene, pressed.sym, control);
    }
    /* What a printable key means depends on the keyboard, so it is taken as text instead. */
    bool printable = pressed.sym >= ' ' && pressed.sym < SDLK_DELETE;
    return printable ? nothing : shortcut(view, key);
}

static viz_request typed(viz_view *view, const char *text)
{
    if (view->sheet == VIZ_CHOOSER_SHEET) {
        return nothing;
    }
    if (view->prompt.focused || isalpha((unsigned char)text[0])) {
        view->sheet = VIZ_NO_SHEET;
        viz_prompt_insert(&view->prompt, text);
        return nothing;
    }
    return shortcut(view, find_key(text[0], false));
}

viz_request viz_view_handle(viz_view *view, const viz_scene *scene, const SDL_Event *event)
{
    switch (event->type) {
    case SDL_QUIT: return (viz_request){.verb = VIZ_DO_QUIT};
    case SDL_MOUSEMOTION:
        return move(view, (viz_point){(float)event->motion.x, (float)event->motion.y});
    case SDL_MOUSEBUTTONDOWN:
        view->mouse = (viz_point){(float)event->button.x, (float)event->button.y};
        return press(view, scene, event->button.button);
    case SDL_MOUSEBUTTONUP: return release(view, scene);
    case SDL_MOUSEWHEEL: turn_wheel(view, event->wheel.preciseY); return nothing;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        view->shift = (event->key.keysym.mod & KMOD_SHIFT) != 0;
        return event->type == SDL_KEYDOWN ? key_down(view, scene, event->key.keysym) : nothing;
    case SDL_TEXTINPUT: return typed(view, event->text.text);
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_LEAVE && view->drag == VIZ_NO_DRAG) {
            view->mouse = (viz_point){-1, -1};
        }
        return nothing;
    default: return nothing;
    }
}
