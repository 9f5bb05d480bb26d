/* The bar at the top, with the layers; and the one at the bottom, with time. */
#include "viz/panels/panels.h"

static void take_button(viz_view *view, viz_box *row, const char *label, const char *tip, bool on,
                        viz_request request)
{
    viz_button(view, viz_cut_right(row, viz_button_width(view, label)), label, tip, on, request);
    viz_cut_right(row, 4);
}

static void draw_layers(viz_view *view, const viz_frame *frame, viz_box *row)
{
    static const char *const layers[VIZ_LAYER_COUNT][2] = {
        {"Truth", "The trains as they really are (1)"},
        {"Estimate", "A white frame where the controller believes each train is (2)"},
        {"Bounds", "Whiskers to the furthest that each train could be (3)"},
        {"Rivals", "Other places where the controller thinks a train may be (4)"},
        {"Held", "The track that each train holds, in its colour (5)"},
        {"Routes", "The way that each train is planned to go, and its goal (6)"},
        {"Names", "The names of sensors, turnouts and blocks (7)"},
    };
    for (int i = VIZ_LAYER_COUNT - 1; i >= 0; i--) {
        bool known = i == VIZ_LAYER_TRUTH ? frame->has_truth : frame->has_belief;
        if (known || i == VIZ_LAYER_NAMES) {
            take_button(view, row, layers[i][0], layers[i][1], !view->map.hidden[i],
                        (viz_request){.verb = VIZ_DO_LAYER, .value = i});
        }
    }
}

void viz_draw_toolbar(viz_view *view, const viz_scene *scene, viz_box box)
{
    viz_fill(&view->canvas, viz_cut_bottom(&box, 1), VIZ_RIM);
    viz_fill(&view->canvas, box, VIZ_PANEL);
    viz_box row = viz_inset(box, VIZ_PAD, 9);
    take_button(view, &row, "?", "The keys and the mouse", false,
                (viz_request){.verb = VIZ_DO_HELP});
    if (!scene->live && box.w > 800) {
        take_button(view, &row, "Save", "Save this run as a scenario (Ctrl+S)", false,
                    (viz_request){.verb = VIZ_DO_SAVE});
        take_button(view, &row, "Open", "Choose a shipped scenario (Ctrl+O)", false,
                    (viz_request){.verb = VIZ_DO_CHOOSE});
    }
    viz_cut_right(&row, 12);
    draw_layers(view, scene->frame, &row);
    viz_style title = {VIZ_TITLE, VIZ_WHITE, VIZ_LEFT};
    viz_cut_left(&row, viz_print(view, row, title, "%s", scene->title ? scene->title : "") + 12);
    if (scene->subtitle != NULL && viz_text_width(view->fonts, VIZ_BODY, scene->subtitle) < row.w) {
        row.y += 1;
        viz_print(view, row, (viz_style){VIZ_BODY, VIZ_DIM, VIZ_LEFT}, "%s", scene->subtitle);
    }
}

static viz_point icon_button(viz_view *view, viz_box *row, const char *name, const char *tip,
                             viz_request request)
{
    viz_box box = viz_cut_left(row, 28);
    if (viz_add_control(view, box, name, tip, request)) {
        viz_plate(&view->canvas, box, 5, VIZ_RIM);
    }
    return viz_centre(box);
}

static void draw_stop_bar(viz_view *view, viz_point at, float x, viz_colour colour)
{
    viz_fill(&view->canvas, viz_box_around((viz_point){at.x + x, at.y}, 3, 11), colour);
}

static void draw_transport(viz_view *view, const viz_scene *scene, viz_box *row)
{
    viz_canvas *canvas = &view->canvas;
    viz_point at = icon_button(view, row, "Start", "Back to the start (Home)",
                               (viz_request){.verb = VIZ_DO_SEEK});
    viz_arrow(canvas, (viz_point){at.x + 2, at.y}, (viz_point){-1, 0}, 5, VIZ_DIM);
    draw_stop_bar(view, at, -5, VIZ_DIM);
    at = icon_button(view, row, "Pause", "Pause or go on (Space)",
                     (viz_request){.verb = VIZ_DO_PAUSE});
    viz_disc(canvas, at, 12, VIZ_INK);
    if (scene->paused) {
        viz_arrow(canvas, (viz_point){at.x + 1.5F, at.y}, (viz_point){1, 0}, 5.5F, VIZ_PANEL);
    } else {
        draw_stop_bar(view, at, -3, VIZ_PANEL);
        draw_stop_bar(view, at, 3, VIZ_PANEL);
    }
    at = icon_button(view, row, "Next", "On to the next event (>)",
                     (viz_request){.verb = VIZ_DO_NEXT});
    viz_arrow(canvas, (viz_point){at.x - 2, at.y}, (viz_point){1, 0}, 5, VIZ_DIM);
    draw_stop_bar(view, at, 5, VIZ_DIM);

    viz_cut_left(row, 6);
    viz_style sign = {VIZ_BOLD, VIZ_DIM, VIZ_CENTRE};
    at = icon_button(view, row, "Slower", "Slower ([)",
                     (viz_request){.verb = VIZ_DO_SPEED, .value = -1});
    viz_print(view, viz_box_around(at, 20, 20), sign, "−");
    viz_style speed = {VIZ_BODY, VIZ_INK, VIZ_CENTRE};
    if (isinf(scene->speed)) {
        viz_print(view, viz_cut_left(row, 42), speed, "max");
    } else {
        viz_print(view, viz_cut_left(row, 42), speed, "%g×", (double)scene->speed);
    }
    at = icon_button(view, row, "Faster", "Faster (])",
                     (viz_request){.verb = VIZ_DO_SPEED, .value = 1});
    viz_print(view, viz_box_around(at, 20, 20), sign, "+");
}

static float x_of(const viz_view *view, tctl_us time_us)
{
    return view->timeline_box.x + view->timeline_box.w * (float)time_us / (float)view->timeline_us;
}

static void draw_marks(viz_view *view, const viz_scene *scene, float y)
{
    /* The graver a mark, the later it is painted. */
    for (viz_tone tone = VIZ_QUIET; tone <= VIZ_ALARM; tone++) {
        for (size_t i = 0; i < scene->mark_count; i++) {
            const viz_note *mark = &scene->marks[i];
            if (mark->tone != tone) {
                continue;
            }
            viz_point at = {x_of(view, mark->time_us), y - 9};
            viz_arrow(&view->canvas, at, (viz_point){0, 1}, tone == VIZ_ALARM ? 5 : 3.5F,
                      viz_tone_colour(tone));
            viz_add_control(view, viz_box_around(at, 9, 10), "Mark", mark->text,
                            (viz_request){.verb = VIZ_DO_SEEK, .value = mark->time_us});
        }
    }
}

void viz_draw_timeline(viz_view *view, const viz_scene *scene, viz_box box)
{
    viz_canvas *canvas = &view->canvas;
    viz_fill(canvas, viz_cut_top(&box, 1), VIZ_RIM);
    viz_fill(canvas, box, VIZ_PANEL);
    viz_box row = viz_inset(box, 8, 5);
    char clock[VIZ_CLOCK_SIZE];
    if (scene->live) {
        viz_disc(canvas, viz_centre(viz_cut_left(&row, 20)), 4, VIZ_DANGER);
        viz_print(view, viz_cut_left(&row, 70), (viz_style){VIZ_BODY, VIZ_INK, VIZ_LEFT},
                  "Real time");
    } else {
        draw_transport(view, scene, &row);
    }
    viz_print(view, viz_cut_left(&row, 86), (viz_style){VIZ_MONO, VIZ_WHITE, VIZ_CENTRE}, "%s",
              viz_clock(scene->frame->now_us, clock));
    if (scene->live && scene->frame->has_belief) {
        bool on = scene->frame->has_power;
        take_button(view, &row, on ? "Power off" : "Power on", NULL, true,
                    viz_command("%s", on ? "hlt" : "go"));
        take_button(view, &row, "Stop all trains", NULL, true, viz_command("st all"));
    }
    if (scene->live) {
        return;
    }
    /* The scale doubles now and then, so that the marks do not creep. */
    view->timeline_us = 30 * TCTL_SECOND;
    while (view->timeline_us < scene->end_us) {
        view->timeline_us *= 2;
    }
    viz_print(view, viz_cut_right(&row, 62), (viz_style){VIZ_SMALL, VIZ_DIM, VIZ_CENTRE}, "%s",
              viz_clock(view->timeline_us, clock));
    view->timeline_box = row = viz_inset(row, 8, 0);
    viz_add_control(view, viz_inset(row, -8, -4), "Timeline", NULL,
                    (viz_request){.verb = VIZ_DO_SCRUB});
    float y = viz_centre(row).y + 1;
    viz_point start = {row.x, y};
    viz_point now = {x_of(view, scene->frame->now_us), y};
    viz_line(canvas, start, (viz_point){row.x + row.w, y}, 4, VIZ_RAISED);
    viz_line(canvas, start, (viz_point){x_of(view, scene->end_us), y}, 4, VIZ_FAINT);
    viz_line(canvas, start, now, 4, VIZ_ACCENT);
    draw_marks(view, scene, y);
    viz_disc(canvas, now, 6, VIZ_WHITE);
}
