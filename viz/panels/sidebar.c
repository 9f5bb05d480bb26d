/* A card for each train, with a throttle on the chosen one; and the railway's health. */
#include "viz/panels/panels.h"

#define CARD 54.0F
#define ROOMY_CARD 68.0F
#define THROTTLE 62.0F
enum { MOST_CONCERNS = 6 };

static void describe(const viz_frame *frame, const viz_train *train, tctl_text *text)
{
    const char *truth = train->truth.speed > 0 ? "running" : "standing";
    if (train->has_truth && train->truth.wrecked) {
        snprintf(text->chars, text->size, "wrecked");
    } else if (train->has_belief) {
        tctl_train_view aimless = train->belief;
        aimless.has_goal = false;
        tctl_describe_activity(frame->layout, &aimless, text);
        if (train->belief.has_goal) {
            char buffer[TCTL_PLACE_TEXT_SIZE];
            tctl_text goal = tctl_text_in(buffer, sizeof buffer);
            tctl_describe_goal(frame->layout, &train->belief.goal, &goal);
            snprintf(text->chars + text->length, text->size - text->length, " → %s", buffer);
        }
    } else {
        snprintf(text->chars, text->size, "%s", train->truth.stalled ? "stalled" : truth);
    }
}

static const char *whereabouts(const viz_frame *frame, viz_motion motion, char *text)
{
    if (!motion.located) {
        return "place unknown";
    }
    tctl_block_id block = tctl_rules_of(frame->layout, motion.place.edge).block;
    return block != TCTL_NONE ? frame->layout->blocks[block].name
                              : viz_place_text(frame, motion.place, text);
}

static void draw_sensor_row(viz_view *view, const viz_frame *frame, const tctl_train_view *belief,
                            viz_box row)
{
    viz_style left = {VIZ_SMALL, VIZ_DIM, VIZ_LEFT};
    const tctl_node *nodes = frame->layout->nodes;
    if (belief->last_sensor != TCTL_NONE) {
        float used = viz_print(view, row, (viz_style){VIZ_SMALL, VIZ_DIM, VIZ_RIGHT},
                               "%+d ms, %+d mm", (int)(belief->last_error_us / TCTL_MS(1)),
                               (int)(belief->last_error_um / TCTL_MM(1)));
        viz_cut_right(&row, used + 6);
    }
    if (belief->next_sensor != TCTL_NONE && belief->next_sensor_us < TCTL_NEVER) {
        double due_s = (double)(belief->next_sensor_us - frame->now_us) / TCTL_SECOND;
        viz_print(view, row, left, "next %s%s %.1f s%s", nodes[belief->next_sensor].name,
                  due_s < 0 ? "," : " in", fabs(due_s), due_s < 0 ? " late" : "");
    } else if (belief->next_sensor != TCTL_NONE) {
        viz_print(view, row, left, "next %s", nodes[belief->next_sensor].name);
    }
}

static void draw_throttle(viz_view *view, const viz_train *train, viz_colour colour, viz_box box)
{
    static const char *const orders[][3] = {
        {"Stop", "st", "Cancel its orders and stop"},
        {"Reverse", "rv", "Stop, reverse and resume"},
        {"Roam", "roam", "Endless journeys to random places"},
        {"Home", "home", "Back to where it started"},
    };
    viz_box notches = viz_cut_top(&box, 28);
    float width = notches.w / TCTL_STEP_COUNT;
    for (int step = 0; step < TCTL_STEP_COUNT; step++) {
        viz_box notch = viz_cut_left(&notches, width);
        char name[16];
        snprintf(name, sizeof name, "Step %d", step);
        int lights = train->belief.lights ? 16 : 0;
        bool hovered = viz_add_control(view, notch, name, "Drive by hand at this step",
                                       viz_command("tr %u %d", train->id, step + lights));
        bool reached = step <= train->belief.step;
        viz_plate(&view->canvas, viz_inset(notch, 1, 3), 3,
                  hovered ? VIZ_WHITE : (reached ? colour : VIZ_RIM));
        viz_print(view, notch,
                  (viz_style){VIZ_SMALL, hovered || reached ? VIZ_BLACK : VIZ_DIM, VIZ_CENTRE},
                  "%d", step);
    }
    viz_box row = {box.x, box.y + 3, box.w + 4, 23};
    width = row.w / 4;
    for (size_t i = 0; i < 4; i++) {
        viz_box button = viz_cut_left(&row, width);
        button.w -= 4;
        viz_button(view, button, orders[i][0], orders[i][2], true,
                   viz_command("%s %u", orders[i][1], train->id));
    }
}

static void draw_card(viz_view *view, const viz_frame *frame, const viz_train *train, viz_box card,
                      bool open)
{
    viz_colour colour = viz_colour_of(frame, train->id);
    char text[256] = "";
    snprintf(text, sizeof text, "Train %u", train->id);
    bool chosen = train->id == view->selected;
    bool hovered = viz_add_control(
        view, card, text, NULL,
        (viz_request){.verb = VIZ_DO_SELECT, .value = chosen ? TCTL_NONE : train->id});
    viz_card(&view->canvas, card, 7, VIZ_RAISED,
             chosen ? colour : (hovered ? VIZ_FAINT : VIZ_RAISED));
    viz_box box = viz_inset(card, 8, 0);
    if (open) {
        draw_throttle(view, train, colour, viz_cut_bottom(&box, THROTTLE));
    }
    box = viz_inset(box, 0, box.h > CARD ? 7 : 2);
    viz_box badge = viz_box_around(viz_centre(viz_cut_left(&box, 30)), 30, 30);
    viz_plate(&view->canvas, badge, 8, colour);
    viz_print(view, badge,
              (viz_style){train->id < 1000 ? VIZ_BOLD : VIZ_SMALL, VIZ_BLACK, VIZ_CENTRE}, "%u",
              train->id);
    viz_cut_left(&box, 9);

    float row = box.h / (train->has_belief ? 3.0F : 2.0F);
    tctl_text activity = tctl_text_in(text, sizeof text);
    describe(frame, train, &activity);
    bool trouble = (train->has_truth && train->truth.wrecked) ||
                   (train->has_belief && train->belief.health != TCTL_HEALTHY);
    viz_font font = viz_text_width(view->fonts, VIZ_BODY, text) > box.w ? VIZ_SMALL : VIZ_BODY;
    viz_print(view, viz_cut_top(&box, row),
              (viz_style){font, trouble ? VIZ_WARNING : VIZ_WHITE, VIZ_LEFT}, "%s", text);
    viz_motion motion = viz_motion_of(train);
    viz_box line = viz_cut_top(&box, row);
    viz_cut_left(&line, 6 + viz_print(view, line, (viz_style){VIZ_SMALL, VIZ_INK, VIZ_LEFT},
                                      "step %u · %d mm/s", motion.step, motion.speed / 1000));
    viz_print(view, line, (viz_style){VIZ_SMALL, VIZ_INK, VIZ_RIGHT}, "%s",
              whereabouts(frame, motion, text));
    if (train->has_belief) {
        draw_sensor_row(view, frame, &train->belief, box);
    }
}

static void draw_cards(viz_view *view, const viz_frame *frame, viz_box box)
{
    const viz_train *chosen = viz_frame_find(frame, view->selected);
    float extra = chosen != NULL && chosen->has_belief ? THROTTLE : 0;
    float count = (float)frame->train_count;
    float pitch = count * ROOMY_CARD + THROTTLE < box.h ? ROOMY_CARD : CARD;
    if (chosen != NULL && view->show_selected) {
        float top = (float)(chosen - frame->trains) * pitch;
        view->train_list.offset =
            viz_clamp(view->train_list.offset, top + pitch + extra - box.h, top);
    }
    view->show_selected = false;
    viz_scroll(view, &view->train_list, box, count * pitch + extra, false);
    viz_box list = viz_inset(box, 9, 0);
    list.y -= view->train_list.offset;
    for (size_t i = 0; i < frame->train_count; i++) {
        bool open = &frame->trains[i] == chosen && extra > 0;
        viz_box card = viz_inset(viz_cut_top(&list, pitch + (open ? extra : 0)), 0, 2);
        if (viz_overlap(card, box)) {
            draw_card(view, frame, &frame->trains[i], card, open);
        }
    }
}

typedef struct concerns {
    char lines[MOST_CONCERNS][96];
    size_t count;
    bool has_belief;
} concerns;

static void note(concerns *list, const char *kind, const char *name, const char *truth,
                 tctl_health belief)
{
    if (truth == NULL && belief == TCTL_HEALTHY) {
        return;
    }
    if (list->count < MOST_CONCERNS) {
        char *line = list->lines[list->count];
        const char *believed = belief == TCTL_HEALTHY ? "unnoticed" : tctl_health_text(belief);
        if (truth == NULL) {
            snprintf(line, sizeof *list->lines, "%s%s: %s", kind, name, believed);
        } else if (!list->has_belief) {
            snprintf(line, sizeof *list->lines, "%s%s is %s", kind, name, truth);
        } else {
            snprintf(line, sizeof *list->lines, "%s%s is %s; controller: %s", kind, name, truth,
                     believed);
        }
    }
    list->count++;
}

static void gather(const viz_frame *frame, concerns *list)
{
    const tctl_layout *track = frame->layout;
    char number[8];
    const char *states[] = {frame->has_power ? NULL : "The power is off",
                            frame->has_protection ? NULL : "Protection is off"};
    for (size_t i = 0; i < 2; i++) {
        if (states[i] != NULL) {
            snprintf(list->lines[list->count++], sizeof *list->lines, "%s", states[i]);
        }
    }
    note(list, "Link", "", NULL, frame->link);
    for (size_t i = 0; i < frame->train_count; i++) {
        const viz_train *train = &frame->trains[i];
        snprintf(number, sizeof number, "%u", train->id);
        note(list, "Train ", number, train->has_truth && train->truth.stalled ? "stalled" : NULL,
             train->has_belief ? train->belief.health : TCTL_HEALTHY);
    }
    for (size_t i = 0; i < track->turnout_count; i++) {
        viz_turnout turnout = frame->turnouts[i];
        snprintf(number, sizeof number, "%u", track->turnouts[i].number);
        note(list, "Turnout ", number, turnout.fault == SIM_TURNOUT_OK ? NULL : "stuck",
             turnout.health);
    }
    for (size_t i = 0; i < track->node_count; i++) {
        const tctl_node *node = &track->nodes[i];
        if (node->kind == TCTL_NODE_SENSOR &&
            (track->nodes[node->reverse].sensor != node->sensor || i < node->reverse)) {
            viz_sensor sensor = frame->sensors[node->sensor];
            note(list, "Sensor ", node->name, viz_fault_text(sensor.fault), sensor.health);
        }
    }
}

static void draw_health(viz_view *view, const viz_frame *frame, viz_box *sidebar)
{
    concerns list = {.has_belief = frame->has_belief};
    gather(frame, &list);
    size_t rows = list.count > MOST_CONCERNS ? MOST_CONCERNS : list.count;
    if (list.count > rows) {
        snprintf(list.lines[rows - 1], sizeof *list.lines, "and %zu more", list.count - rows + 1);
    } else if (rows == 0) {
        snprintf(list.lines[rows++], sizeof *list.lines, "Nothing is broken or suspect");
    }
    viz_box box = viz_cut_bottom(sidebar, 36 + VIZ_ROW * (float)rows);
    viz_fill(&view->canvas, viz_cut_top(&box, 1), VIZ_RIM);
    box = viz_inset(box, VIZ_PAD, 5);
    viz_print(view, viz_cut_top(&box, 20), (viz_style){VIZ_SMALL_BOLD, VIZ_DIM, VIZ_LEFT},
              "HEALTH");
    for (size_t i = 0; i < rows; i++) {
        viz_box row = viz_cut_top(&box, VIZ_ROW);
        viz_disc(&view->canvas, viz_centre(viz_cut_left(&row, 8)), 3,
                 list.count > 0 ? VIZ_WARNING : VIZ_GOOD);
        viz_cut_left(&row, 6);
        viz_print(view, row, (viz_style){VIZ_SMALL, VIZ_INK, VIZ_LEFT}, "%s", list.lines[i]);
    }
}

void viz_draw_sidebar(viz_view *view, const viz_scene *scene, viz_box box)
{
    viz_fill(&view->canvas, viz_cut_left(&box, 1), VIZ_RIM);
    viz_fill(&view->canvas, box, VIZ_PANEL);
    draw_health(view, scene->frame, &box);
    float cards = 30 + ROOMY_CARD * (float)scene->frame->train_count + THROTTLE;
    viz_draw_spare_plots(view, scene, &box, box.h - cards);
    viz_box heading = viz_inset(viz_cut_top(&box, 28), VIZ_PAD, 0);
    viz_print(view, heading, (viz_style){VIZ_SMALL_BOLD, VIZ_DIM, VIZ_LEFT}, "TRAINS");
    if (view->selected != TCTL_NONE && scene->frame->has_belief) {
        viz_print(view, heading, (viz_style){VIZ_SMALL, VIZ_ACCENT, VIZ_RIGHT},
                  "click a place to send %u there", view->selected);
    }
    draw_cards(view, scene->frame, box);
}
