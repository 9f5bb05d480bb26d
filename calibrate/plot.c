/* Draws fits as SVG. All text is the program's own or a number, so none needs escaping. */
#include "calibrate/report.h"

#include "files/roster.h"

#include <math.h>

enum { WIDTH = 260, HEIGHT = 180, CELL_WIDTH = 330, CELL_HEIGHT = 280, CHARTS = 4, MARGIN = 60 };

/** Residuals beyond this are drawn at the edge. */
#define RESIDUAL_RANGE 6.0

static const char *const colours[CALIBRATE_KIND_COUNT] = {"#0072b2", "#e69f00", "#009e73",
                                                          "#cc79a7", "#56b4e9"};

typedef struct chart {
    FILE *stream;
    double left;
    double top;
    double least;
    double most;
} chart;

static double x_of(const chart *area, double step)
{
    return area->left + WIDTH * step / TCTL_STEP_COUNT;
}

static double y_of(const chart *area, double value)
{
    double share = (value - area->least) / (area->most - area->least);
    return area->top + HEIGHT * (1 - fmax(0, fmin(share, 1)));
}

static void draw_axes(const chart *area, const char *title)
{
    double span = area->most - area->least;
    double tick = pow(10, floor(log10(span / 3)));
    tick *= span / tick > 15 ? 5 : 1 + (span / tick > 7);
    fprintf(area->stream, "<text x=\"%.0f\" y=\"%.0f\">%s</text>\n", area->left, area->top - 8,
            title);
    for (int i = (int)ceil(area->least / tick); i * tick <= area->most; i++) {
        double y = y_of(area, i * tick);
        fprintf(area->stream,
                "<path d=\"M%.0f %.1fh%d\" stroke=\"%s\"/>"
                "<text x=\"%.0f\" y=\"%.1f\" text-anchor=\"end\">%g</text>\n",
                area->left, y, WIDTH, i == 0 ? "#444" : "#ddd", area->left - 5, y + 4, i * tick);
    }
    for (int step = 0; step <= TCTL_TOP_STEP; step += 2) {
        fprintf(area->stream, "<text x=\"%.1f\" y=\"%.0f\" text-anchor=\"middle\">%s%d</text>\n",
                x_of(area, step), area->top + HEIGHT + 16, step == 0 ? "step " : "", step);
    }
}

/** Continues a path through each step's figure, moved by some standard deviations. */
static void trace_curve(const chart *area, const calibrate_figure *figures, int deviations)
{
    for (int i = 0; i <= TCTL_TOP_STEP; i++) {
        int step = deviations < 0 ? TCTL_TOP_STEP - i : i;
        fprintf(area->stream, " %.1f,%.1f", x_of(area, step),
                y_of(area, figures[step].value + deviations * figures[step].deviation));
    }
}

static void draw_curve(const chart *area, const calibrate_figure *figures, const char *dashes)
{
    fputs("<polygon fill=\"#000\" fill-opacity=\"0.1\" points=\"", area->stream);
    trace_curve(area, figures, 2);
    trace_curve(area, figures, -2);
    fprintf(area->stream,
            "\"/>\n<polyline fill=\"none\" stroke=\"#222\" stroke-dasharray=\"%s\" points=\"",
            dashes);
    trace_curve(area, figures, 0);
    fputs("\"/>\n", area->stream);
}

static void draw_point(const chart *area, const calibrate_point *point, double shift, double value)
{
    const calibrate_measurement *measurement = point->measurement;
    double x = x_of(area, measurement->step + shift);
    double y = y_of(area, value);
    const char *colour = colours[measurement->kind];
    if (point->dropped) {
        fprintf(area->stream, "<path d=\"M%.1f %.1fl8 8m0 -8l-8 8\" stroke=\"#d00\"/>\n", x - 4,
                y - 4);
    } else {
        fprintf(area->stream,
                "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" stroke=\"%s\" fill=\"%s\"/>\n", x, y,
                colour, measurement->from_above ? "none" : colour);
    }
}

static void draw_points(const chart *areas, const calibrate_fit *fit)
{
    for (size_t i = 0; i < fit->point_count; i++) {
        const calibrate_point *point = &fit->points[i];
        const calibrate_measurement *measurement = point->measurement;
        double value = measurement->value;
        if (measurement->kind == CALIBRATE_SPEED) {
            draw_point(&areas[0], point, 0, value);
        } else if (measurement->kind == CALIBRATE_STOP) {
            draw_point(&areas[1], point, 0, value);
        } else if (measurement->kind == CALIBRATE_PASSAGE && point->shows_speed) {
            draw_point(&areas[0], point, 0, value / (measurement->until_s - measurement->since_s));
        }
        draw_point(&areas[3], point, 0.15 * ((int)measurement->kind - 2), point->residual);
    }
}

static void draw_fit(FILE *stream, const calibrate_fit *fit, double top)
{
    static const char *const titles[CHARTS] = {"Speed, mm/s", "Stopping distance, mm",
                                               "Time from rest to speed, s",
                                               "Residuals, standard deviations"};
    static const calibrate_quantity curves[] = {CALIBRATE_MM_S, CALIBRATE_STOP_MM,
                                                CALIBRATE_START_S};
    fprintf(stream, "<text x=\"%d\" y=\"%.0f\" font-weight=\"bold\">Loco %u, %s decoder</text>\n",
            MARGIN, top - 28, fit->loco, files_decoder_names[fit->model.decoder]);
    chart areas[CHARTS];
    for (int i = 0; i < CHARTS; i++) {
        areas[i] = (chart){stream, MARGIN + i * CELL_WIDTH, top, -RESIDUAL_RANGE, RESIDUAL_RANGE};
        const calibrate_figure *figures = i < CHARTS - 1 ? fit->figures[curves[i]] : NULL;
        if (figures != NULL) {
            areas[i].least = 0;
            areas[i].most = 1.15 * figures[TCTL_TOP_STEP].value;
        }
        draw_axes(&areas[i], titles[i]);
        if (figures != NULL) {
            draw_curve(&areas[i], figures, "none");
        }
    }
    if (fit->model.decoder == TCTL_DECODER_STEPPED) {
        draw_curve(&areas[0], fit->figures[CALIBRATE_FROM_ABOVE_MM_S], "4 3");
    }
    draw_points(areas, fit);
}

void calibrate_write_plot(FILE *stream, const calibrate_fit *fits, size_t count)
{
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%zu\" "
            "font-family=\"sans-serif\" font-size=\"12\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            MARGIN / 2 + CHARTS * CELL_WIDTH, MARGIN / 2 + count * CELL_HEIGHT);
    for (int kind = 0; kind < CALIBRATE_KIND_COUNT; kind++) {
        fprintf(stream, "<text x=\"%d\" y=\"24\" fill=\"%s\">&#9679; %s</text>\n",
                MARGIN + 110 * kind, colours[kind], calibrate_kind_names[kind]);
    }
    fprintf(stream,
            "<text x=\"%d\" y=\"24\">Line: the fit. Grey: two standard deviations. Hollow and "
            "dashed: from above. Red cross: an outlier.</text>\n",
            MARGIN + 2 * CELL_WIDTH);
    for (size_t i = 0; i < count; i++) {
        draw_fit(stream, &fits[i], 90 + (double)(i * CELL_HEIGHT));
    }
    fputs("</svg>\n", stream);
}
