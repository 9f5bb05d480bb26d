/* The two sheets that cover the window: the list of keys, and the shipped scenarios. */
#include "viz/panels/panels.h"

#define HELP_ROW 20.0F
#define CHOICE_ROW 44.0F

/* Dims the window, and returns the inside of a card in its middle. */
static viz_box open_sheet(viz_view *view, float w, float h, const char *title)
{
    viz_box window = viz_canvas_box(&view->canvas);
    viz_fill(&view->canvas, window, viz_fade(VIZ_BLACK, 0.7F));
    viz_add_control(view, window, "Outside", NULL, (viz_request){.verb = VIZ_DO_ESCAPE});
    viz_box card = viz_box_around(viz_centre(window), viz_min(w, window.w - 16),
                                  viz_min(h + 68, window.h - 16));
    viz_card(&view->canvas, card, 12, VIZ_PANEL, VIZ_RIM);
    card = viz_inset(card, 22, 14);
    viz_print(view, viz_cut_top(&card, 40), (viz_style){VIZ_TITLE, VIZ_WHITE, VIZ_LEFT}, "%s",
              title);
    return card;
}

static void help_row(viz_view *view, viz_box *column, float indent, const char *what,
                     const char *help)
{
    viz_box row = viz_cut_top(column, HELP_ROW);
    viz_print(view, viz_cut_left(&row, indent), (viz_style){VIZ_BODY, VIZ_ACCENT, VIZ_LEFT}, "%s",
              what);
    viz_print(view, row, (viz_style){VIZ_BODY, VIZ_INK, VIZ_LEFT}, "%s", help);
}

void viz_draw_help(viz_view *view)
{
    static const char *const mouse[][2] = {
        {"Click a train", "Choose it; show its throttle"},
        {"Then a place", "Send it there"},
        {"With Shift", "Arrive facing the other way"},
        {"Click a turnout", "Throw it"},
        {"Right click", "Orders, faults and repairs"},
        {"Hover", "Details"},
        {"Drag, wheel", "Pan, zoom"},
        {"Drag the timeline", "Wind time back"},
        {"Click an event", "Go to its moment"},
    };
    float rows = 0;
    for (size_t i = 0; i < viz_key_count; i++) {
        rows += viz_keys[i].help != NULL ? 1.0F : 0.0F;
    }
    viz_box right = open_sheet(view, 624, rows * HELP_ROW, "Keys and mouse");
    viz_box left = viz_cut_left(&right, 270);
    for (size_t i = 0; i < viz_key_count; i++) {
        if (viz_keys[i].help != NULL) {
            help_row(view, &left, 84, viz_keys[i].keys, viz_keys[i].help);
        }
    }
    for (size_t i = 0; i < sizeof mouse / sizeof *mouse; i++) {
        help_row(view, &right, 124, mouse[i][0], mouse[i][1]);
    }
    viz_cut_top(&right, HELP_ROW);
    help_row(view, &right, 124, "help", "List the commands");
}

void viz_draw_chooser(viz_view *view, const viz_scene *scene)
{
    float content = CHOICE_ROW * (float)scene->choice_count;
    viz_box box = open_sheet(view, 720, viz_min(content, 13.5F * CHOICE_ROW), "Choose a scenario");
    if (view->show_selected) {
        float top = CHOICE_ROW * (float)view->choice;
        view->sheet_list.offset = viz_clamp(view->sheet_list.offset, top + CHOICE_ROW - box.h, top);
    }
    view->show_selected = false;
    viz_scroll(view, &view->sheet_list, viz_inset(box, -10, 0), content, false);
    box.y -= view->sheet_list.offset;
    for (size_t i = 0; i < scene->choice_count; i++) {
        const viz_choice *choice = &scene->choices[i];
        viz_box row = viz_inset(viz_cut_top(&box, CHOICE_ROW), -2, 1);
        viz_request open = {.verb = VIZ_DO_OPEN};
        snprintf(open.text, sizeof open.text, "%s", choice->name);
        if (viz_add_control(view, row, choice->name, NULL, open) || i == view->choice) {
            viz_card(&view->canvas, row, 7, VIZ_RAISED, i == view->choice ? VIZ_ACCENT : VIZ_RIM);
        }
        row = viz_inset(row, 10, 4);
        viz_print(view, viz_cut_top(&row, 17), (viz_style){VIZ_BOLD, VIZ_WHITE, VIZ_LEFT}, "%s",
                  choice->name);
        viz_print(view, row, (viz_style){VIZ_BODY, VIZ_DIM, VIZ_LEFT}, "%s", choice->summary);
    }
}
