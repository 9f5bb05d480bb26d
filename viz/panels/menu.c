/* The menu of the right mouse button. Each item is a console line, and shows it. */
#include "viz/panels/panels.h"

enum { MOST_ITEMS = 12 };
#define ITEM 24.0F

typedef struct menu {
    const viz_frame *frame;
    struct {
        char label[64];
        viz_request request;
    } items[MOST_ITEMS];
    size_t count;
} menu;

static void add(menu *list, bool offered, const char *label, viz_request request)
{
    if (offered && list->count < MOST_ITEMS) {
        snprintf(list->items[list->count].label, sizeof list->items->label, "%s", label);
        list->items[list->count++].request = request;
    }
}

static void add_sensor(menu *list, const tctl_node *node)
{
    static const char *const faults[][2] = {
        {"Break", "dead"}, {"Jam", "stuck"}, {"Trigger", "ghost"}, {"Mend", "ok"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        char label[64];
        snprintf(label, sizeof label, "%s %s", faults[i][0], node->name);
        add(list, list->frame->has_truth, label,
            viz_command("fault sensor %s %s", node->name, faults[i][1]));
    }
}

static void add_train(menu *list, const viz_train *train)
{
    bool orders = train->has_belief;
    bool faults = train->has_truth;
    unsigned id = train->id;
    add(list, orders, "Stop", viz_command("st %u", id));
    add(list, orders, "Reverse", viz_command("rv %u", id));
    add(list, orders, "Roam", viz_command("roam %u", id));
    add(list, orders, "Go home", viz_command("home %u", id));
    add(list, orders, train->belief.lights ? "Lights off" : "Lights on",
        viz_command("fn %u 0 %s", id, train->belief.lights ? "off" : "on"));
    add(list, faults, "Stall for 10 s", viz_command("fault train %u stall 10s", id));
    add(list, faults, "Slow by 20%", viz_command("fault train %u slow 20", id));
    add(list, faults, "Mend", viz_command("fault train %u slow 0", id));
}

static void add_turnout(menu *list, unsigned number)
{
    const viz_frame *frame = list->frame;
    add(list, frame->has_belief, "Set straight", viz_command("sw %u s", number));
    add(list, frame->has_belief, "Set curved", viz_command("sw %u c", number));
    add(list, frame->has_truth, "Jam", viz_command("fault turnout %u stuck", number));
    add(list, frame->has_truth, "Move by hand", viz_command("fault turnout %u flip", number));
    add(list, frame->has_truth, "Mend", viz_command("fault turnout %u ok", number));
}

static void add_railway(menu *list)
{
    const viz_frame *frame = list->frame;
    add(list, frame->has_belief, "Stop all trains", viz_command("st all"));
    add(list, frame->has_belief, "Let all roam", viz_command("roam all"));
    add(list, frame->has_belief, "Send all home", viz_command("home all"));
    add(list, frame->has_belief, frame->has_power ? "Power off" : "Power on",
        viz_command("%s", frame->has_power ? "hlt" : "go"));
    add(list, frame->has_truth, "Cut the link", viz_command("fault link down 500ms"));
    add(list, frame->has_truth, "Cut the power", viz_command("fault power off 3s"));
}

static void fill(menu *list, viz_thing thing, tctl_train_id selected)
{
    const viz_frame *frame = list->frame;
    const tctl_layout *track = frame->layout;
    char place[TCTL_PLACE_TEXT_SIZE];
    if (thing.kind == VIZ_NOTHING) {
        add_railway(list);
    } else if (thing.kind == VIZ_TRAIN && viz_frame_find(frame, thing.id) != NULL) {
        add_train(list, viz_frame_find(frame, thing.id));
    } else if (thing.kind == VIZ_TURNOUT) {
        add_turnout(list, track->turnouts[thing.id].number);
    } else {
        if (thing.kind == VIZ_SENSOR) {
            const tctl_node *node = &track->nodes[thing.id];
            const tctl_node *other = &track->nodes[node->reverse];
            add_sensor(list, node);
            if (other->sensor != TCTL_NONE && other->sensor != node->sensor) {
                add_sensor(list, other);
            }
        }
        viz_place_text(frame, thing.place, place);
        add(list, frame->has_belief, "Close the track", viz_command("reserve %s", place));
        add(list, frame->has_belief, "Open the track", viz_command("release %s", place));
        add(list, frame->has_truth && selected != TCTL_NONE, "Lift the train to here",
            viz_command("fault train %u move %s", selected, place));
    }
}

void viz_draw_menu(viz_view *view, const viz_scene *scene)
{
    menu list = {.frame = scene->frame};
    fill(&list, view->menu_thing, view->selected);
    float width = 140;
    for (size_t i = 0; i < list.count; i++) {
        width =
            viz_max(width, 48 + viz_text_width(view->fonts, VIZ_BODY, list.items[i].label) +
                               viz_text_width(view->fonts, VIZ_SMALL, list.items[i].request.text));
    }
    viz_box window = viz_canvas_box(&view->canvas);
    viz_add_control(view, window, "Outside", NULL, (viz_request){0});
    viz_box box = {view->menu_at.x + 2, view->menu_at.y + 2, width,
                   ITEM * (float)(list.count + 1) + 10};
    box = viz_keep_inside(box, viz_inset(window, 4, 4));
    viz_card(&view->canvas, box, 7, VIZ_RAISED, VIZ_FAINT);
    box = viz_inset(box, 5, 5);
    char title[TCTL_PLACE_TEXT_SIZE];
    viz_name_thing(scene->frame, view->menu_thing, title);
    viz_print(view, viz_inset(viz_cut_top(&box, ITEM), 8, 0),
              (viz_style){VIZ_BOLD, VIZ_WHITE, VIZ_LEFT}, "%s", title);
    for (size_t i = 0; i < list.count; i++) {
        viz_box row = viz_cut_top(&box, ITEM);
        if (viz_add_control(view, row, list.items[i].label, NULL, list.items[i].request)) {
            viz_plate(&view->canvas, row, 4, VIZ_RIM);
        }
        row = viz_inset(row, 8, 0);
        viz_print(view, row, (viz_style){VIZ_BODY, VIZ_INK, VIZ_LEFT}, "%s", list.items[i].label);
        viz_print(view, row, (viz_style){VIZ_SMALL, VIZ_DIM, VIZ_RIGHT}, "%s",
                  list.items[i].request.text);
    }
}
