/* Speed, prediction error and the time-distance diagram, over the last minute. */
#include "viz/panels/panels.h"

#include <stdlib.h>

/* Lays pieces end to end from `edge`, for as long as unlaid track carries on. */
static void lay_run(viz_view *view, const tctl_layout *track, tctl_edge_id edge,
                    const uint8_t *settings)
{
    while (edge != TCTL_NONE && view->axis[edge / 2].edge == TCTL_NONE) {
        view->axis[edge / 2] = (viz_axis_piece){view->axis_um, edge};
        view->axis_um += track->edges[edge].length_um;
        const tctl_node *node = &track->nodes[track->edges[edge].to];
        edge = tctl_edge_next(track, edge, settings);
        if (node->kind == TCTL_NODE_BRANCH && view->axis[edge / 2].edge != TCTL_NONE) {
            edge = node->out[node->out[0] == edge];
        }
    }
}

void viz_lay_axis(viz_view *view, const tctl_layout *track)
{
    free(view->axis);
    view->axis = files_allocate(track->edge_count / 2U, sizeof *view->axis);
    view->axis_um = 0;
    for (size_t i = 0; i < track->edge_count / 2U; i++) {
        view->axis[i].edge = TCTL_NONE;
    }
    uint8_t *settings = files_allocate(track->turnout_count, 1);
    for (size_t i = 0; i < track->loop_count; i++) {
        settings[track->loop[i].turnout] = (uint8_t)track->loop[i].setting;
    }
    /* The loop comes first, so that a lap is one unbroken line. */
    for (size_t i = 0; i < track->loop_count; i++) {
        const tctl_node *branch = &track->nodes[track->turnouts[track->loop[i].turnout].branch];
        lay_run(view, track, branch->out[track->loop[i].setting], settings);
    }
    for (tctl_edge_id edge = 0; edge < track->edge_count; edge += 2) {
        lay_run(view, track, edge, settings);
    }
    free(settings);
}

static float axis_mm(const viz_view *view, const tctl_layout *track, tctl_place place)
{
    viz_axis_piece piece = view->axis[place.edge / 2];
    place = piece.edge == place.edge ? place : tctl_place_reverse(track, place);
    return (float)(piece.start_um + place.offset_um) / 1000;
}

typedef struct chart {
    viz_view *view;
    const viz_scene *scene;
    viz_plot kind;
    viz_box box;
    float least;
    float most;
} chart;

/* NAN where the plot has no point. */
static float value_of(const chart *plot, size_t train, int age)
{
    const viz_frame *frame = plot->scene->frame;
    const viz_sample *sample = viz_history_at(plot->scene->history, train, frame->now_us, age);
    if (sample == NULL) {
        return NAN;
    }
    switch (plot->kind) {
    case VIZ_PLOT_SPEED: return (float)sample->motion.speed / 1000;
    case VIZ_PLOT_ERROR: return sample->reported ? (float)sample->error_us / 1000 : NAN;
    default:
        return sample->motion.located ? axis_mm(plot->view, frame->layout, sample->motion.place)
                                      : NAN;
    }
}

static viz_point point_of(const chart *plot, int age, float value)
{
    float part = (value - plot->least) / (plot->most - plot->least);
    return (viz_point){plot->box.x + plot->box.w * (1 - (float)age / VIZ_SAMPLES),
                       plot->box.y + plot->box.h * (1 - part)};
}

static void choose_range(chart *plot)
{
    if (plot->kind == VIZ_PLOT_DISTANCE) {
        plot->most = viz_max((float)plot->view->axis_um / 1000, 1);
        return;
    }
    float notch = plot->kind == VIZ_PLOT_SPEED ? 200 : 100;
    plot->most = notch;
    for (size_t i = 0; i < plot->scene->frame->train_count; i++) {
        for (int age = 0; age < VIZ_SAMPLES; age++) {
            float size = fabsf(value_of(plot, i, age));
            plot->most = size > plot->most ? ceilf(size / notch) * notch : plot->most;
        }
    }
    plot->least = plot->kind == VIZ_PLOT_ERROR ? -plot->most : 0;
}

static void draw_level(const chart *plot, float value, const char *name)
{
    float y = point_of(plot, 0, value).y;
    viz_fill(&plot->view->canvas, (viz_box){plot->box.x, y, plot->box.w, 1}, VIZ_RAISED);
    viz_print(plot->view, (viz_box){plot->box.x - 68, y - 6, 62, 12},
              (viz_style){VIZ_SMALL, VIZ_DIM, VIZ_RIGHT}, "%s", name);
}

/* Names, in each of a few bands of the distance axis, the sensor or block nearest its middle. */
static void draw_landmarks(const chart *plot)
{
    const tctl_layout *track = plot->scene->frame->layout;
    int bands = (int)(plot->box.h / 17);
    for (int band = 0; band < bands; band++) {
        float middle = plot->most * ((float)band + 0.5F) / (float)bands;
        float nearest = plot->most / (float)bands / 6;
        const char *name = NULL;
        float value = 0;
        for (size_t i = 0; i < track->edge_count / 2U; i++) {
            tctl_edge_id edge = plot->view->axis[i].edge;
            const tctl_node *node = &track->nodes[track->edges[edge].from];
            tctl_block_id block = tctl_rules_of(track, edge).block;
            float start = axis_mm(plot->view, track, (tctl_place){edge, 0});
            if (node->kind == TCTL_NODE_SENSOR && fabsf(start - middle) < nearest) {
                nearest = fabsf(start - middle);
                name = block == TCTL_NONE ? node->name : track->blocks[block].name;
                value = start;
            }
        }
        if (name != NULL) {
            draw_level(plot, value, name);
        }
    }
}

static void draw_axes(const chart *plot)
{
    viz_box box = plot->box;
    for (int i = 0; i <= 4; i++) {
        int age = VIZ_SAMPLES * i / 4;
        float x = point_of(plot, age, 0).x;
        viz_fill(&plot->view->canvas, (viz_box){x, box.y, 1, box.h}, VIZ_RAISED);
        viz_box label = {x - 20, box.y + box.h + 4, 40, 12};
        viz_style style = {VIZ_SMALL, VIZ_DIM, VIZ_CENTRE};
        if (i == 0) {
            viz_print(plot->view, label, style, "now");
        } else if (i < 4) {
            viz_print(plot->view, label, style, "−%d s", (int)(age * VIZ_SAMPLE_US / TCTL_SECOND));
        }
    }
    if (plot->kind == VIZ_PLOT_DISTANCE) {
        draw_landmarks(plot);
        return;
    }
    for (int i = 0; i <= 2; i++) {
        float value = plot->least + (plot->most - plot->least) * (float)i / 2;
        const char *unit = plot->kind == VIZ_PLOT_SPEED ? " mm/s" : " ms";
        char name[32];
        snprintf(name, sizeof name, "%s%.0f%s", value < 0 ? "−" : "", fabs((double)value),
                 i == 2 ? unit : "");
        draw_level(plot, value, name);
    }
}

static void draw_series(const chart *plot, size_t train, viz_colour colour)
{
    viz_canvas *canvas = &plot->view->canvas;
    viz_point line[VIZ_SAMPLES];
    size_t count = 0;
    float before = 0;
    for (int age = 0; age <= VIZ_SAMPLES; age++) {
        float value = age < VIZ_SAMPLES ? value_of(plot, train, age) : NAN;
        /* No train covers 200 mm in one sample: it has gone on to track that is laid elsewhere. */
        bool jumps = plot->kind == VIZ_PLOT_DISTANCE && fabsf(value - before) > 200;
        if (isnan(value) || jumps) {
            viz_stroke(canvas, line, count, (viz_pen){.colour = colour, .width = 1.5F});
            count = 0;
        }
        if (isnan(value)) {
            continue;
        }
        viz_point point = point_of(plot, age, value);
        if (plot->kind == VIZ_PLOT_ERROR) {
            viz_disc(canvas, point, 2.2F, colour);
        } else {
            /* A point that is close to the one before it is replaced by the next. */
            count -= count > 1 && viz_distance(line[count - 2], line[count - 1]) < 2.5F;
            line[count++] = point;
        }
        before = value;
    }
}

static const char *const titles[VIZ_PLOTS][3] = {
    [VIZ_PLOT_DISTANCE] = {"Time-distance", "TIME-DISTANCE",
                           "Where each train was, on the layout's track laid end to end"},
    [VIZ_PLOT_SPEED] = {"Speed", "SPEED", "Each train's speed"},
    [VIZ_PLOT_ERROR] = {"Prediction error", "PREDICTION ERROR",
                        "How much later than predicted each report came"},
};

static void draw_chart(viz_view *view, const viz_scene *scene, viz_plot kind, viz_box box)
{
    chart plot = {view, scene, kind, {box.x + 72, box.y + 8, box.w - 72 - 20, box.h - 30}, 0, 0};
    choose_range(&plot);
    draw_axes(&plot);
    const viz_frame *frame = scene->frame;
    for (size_t i = 0; i < frame->train_count; i++) {
        bool dimmed = view->selected != TCTL_NONE && view->selected != frame->trains[i].id;
        draw_series(&plot, i, viz_fade(viz_train_colour(i), dimmed ? 0.3F : 1));
    }
}

void viz_draw_plots(viz_view *view, const viz_scene *scene, viz_box box)
{
    viz_fill(&view->canvas, viz_cut_left(&box, 1), VIZ_RIM);
    viz_box row = viz_inset(viz_cut_top(&box, 34), VIZ_PAD, 6);
    for (int i = 0; i < VIZ_PLOTS; i++) {
        viz_button(view, viz_cut_left(&row, viz_button_width(view, titles[i][0])), titles[i][0],
                   titles[i][2], (int)view->plot == i,
                   (viz_request){.verb = VIZ_DO_PLOT, .value = i});
        viz_cut_left(&row, 4);
    }
    draw_chart(view, scene, view->plot, box);
}

void viz_draw_spare_plots(viz_view *view, const viz_scene *scene, viz_box *box, float room)
{
    int count = (int)viz_clamp(room / 130, 0, VIZ_PLOTS - 1);
    for (int i = count; i > 0; i--) {
        viz_plot kind = (viz_plot)(((int)view->plot + i) % VIZ_PLOTS);
        viz_box part = viz_cut_bottom(box, floorf(viz_min(room / (float)count, 220)));
        viz_fill(&view->canvas, viz_cut_top(&part, 1), VIZ_RIM);
        viz_print(view, viz_inset(viz_cut_top(&part, 28), VIZ_PAD, 0),
                  (viz_style){VIZ_SMALL_BOLD, VIZ_DIM, VIZ_LEFT}, "%s", titles[kind][1]);
        draw_chart(view, scene, kind, part);
    }
}
