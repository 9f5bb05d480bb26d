/* Draws the charts as SVG. All text is the program's own, so none needs escaping. */
#include "bench/traffic/traffic.h"

#include <math.h>

enum { WIDTH = 340, HEIGHT = 200, LEFT = 60, TOP = 90, ACROSS = 420, DOWN = 270, TICK = 200 };

static const char *const names[TRAFFIC_PLANNERS] = {"passing order", "whole routes (baseline)"};
static const char *const styles[TRAFFIC_PLANNERS] = {
    "stroke=\"#0072b2\" fill=\"#0072b2\"",
    "stroke=\"#d55e00\" fill=\"#d55e00\" stroke-dasharray=\"5 3\""};

static double x_of(int index)
{
    return WIDTH * (index + 0.5) / TRAFFIC_MOST_TRAINS;
}

static void draw_line(FILE *stream, const traffic_point *points, int planner, double scale)
{
    fprintf(stream, "<g %s stroke-width=\"2\"><polyline fill=\"none\" points=\"", styles[planner]);
    for (int i = 0; i < TRAFFIC_MOST_TRAINS; i++) {
        fprintf(stream, " %.1f,%.1f", x_of(i), HEIGHT - points[i].journeys_per_hour * scale);
    }
    fputs("\"/>\n", stream);
    for (int i = 0; i < TRAFFIC_MOST_TRAINS; i++) {
        fprintf(stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" stroke-dasharray=\"none\"%s/>\n",
                x_of(i), HEIGHT - points[i].journeys_per_hour * scale,
                points[i].failed_runs > 0 ? " fill=\"white\"" : "");
    }
    fputs("</g>\n", stream);
}

static void draw_chart(FILE *stream, const traffic_chart *chart, int most)
{
    double scale = (double)HEIGHT / most;
    fprintf(stream, "<text y=\"-10\">%s, %s</text>\n", chart->track, traffic_load_name(chart));
    for (int value = 0; value <= most; value += TICK) {
        fprintf(stream,
                "<g transform=\"translate(0 %.1f)\"><path d=\"M0 0h%d\" stroke=\"#ddd\"/>"
                "<text x=\"-6\" y=\"4\" text-anchor=\"end\">%d</text></g>\n",
                HEIGHT - value * scale, WIDTH, value);
    }
    for (int i = 0; i < TRAFFIC_MOST_TRAINS; i++) {
        fprintf(stream, "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%d</text>\n", x_of(i),
                HEIGHT + 16, i + 1);
    }
    fprintf(stream, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">trains</text>\n", WIDTH / 2,
            HEIGHT + 32);
    for (int planner = 0; planner < TRAFFIC_PLANNERS; planner++) {
        draw_line(stream, chart->points[planner], planner, scale);
    }
}

void traffic_plot(FILE *stream, const traffic_chart charts[TRAFFIC_CHARTS])
{
    double highest = 1;
    for (int i = 0; i < TRAFFIC_CHARTS * TRAFFIC_PLANNERS; i++) {
        const traffic_point *points = charts[i / TRAFFIC_PLANNERS].points[i % TRAFFIC_PLANNERS];
        for (int k = 0; k < TRAFFIC_MOST_TRAINS; k++) {
            highest = fmax(highest, points[k].journeys_per_hour);
        }
    }
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "font-family=\"sans-serif\" font-size=\"12\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n"
            "<text x=\"%d\" y=\"26\" font-size=\"15\">Journeys per simulated hour</text>\n"
            "<text x=\"%d\" y=\"50\">hollow: a run failed</text>\n",
            2 * ACROSS + 20, TOP + 2 * DOWN - 20, LEFT, LEFT + ACROSS);
    for (int planner = 0; planner < TRAFFIC_PLANNERS; planner++) {
        fprintf(stream,
                "<path d=\"M%d 46h26\" %s stroke-width=\"2\"/><text x=\"%d\" y=\"50\">%s</text>\n",
                LEFT + 150 * planner, styles[planner], LEFT + 150 * planner + 32, names[planner]);
    }
    for (int i = 0; i < TRAFFIC_CHARTS; i++) {
        fprintf(stream, "<g transform=\"translate(%d %d)\">\n", LEFT + i % 2 * ACROSS,
                TOP + i / 2 * DOWN);
        draw_chart(stream, &charts[i], (int)ceil(highest / TICK) * TICK);
        fputs("</g>\n", stream);
    }
    fputs("</svg>\n", stream);
}
