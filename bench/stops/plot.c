#include "bench/stops/stops.h"

#include "calibrate/statistics.h"

#include <math.h>

enum { LEFT = 60, TOP = 30, WIDTH = 540, HEIGHT = 260, DECADES = 3, LINE = 18 };

static double x_of(double error_mm)
{
    return LEFT + WIDTH * fmin(log10(fmax(error_mm, 1)) / DECADES, 1);
}

static double y_of(int percent)
{
    return TOP + HEIGHT * (1 - percent / 100.0);
}

static void draw_grid(FILE *stream)
{
    static const int errors_mm[] = {1, 2, 5, 15, 40, 100, 300, 1000};
    static const int percents[] = {0, 25, 50, 75, 95, 100};
    for (size_t i = 0; i < sizeof errors_mm / sizeof *errors_mm; i++) {
        double x = x_of(errors_mm[i]);
        fprintf(stream, "<path d='M%.1f %dv%d' stroke='#ddd'/>\n", x, TOP, HEIGHT);
        fprintf(stream, "<text x='%.1f' y='%d' text-anchor='middle'>%d mm</text>\n", x,
                TOP + HEIGHT + LINE, errors_mm[i]);
    }
    for (size_t i = 0; i < sizeof percents / sizeof *percents; i++) {
        double y = y_of(percents[i]);
        fprintf(stream, "<path d='M%d %.1fh%d' stroke='#ddd'/>\n", LEFT, y, WIDTH);
        fprintf(stream, "<text x='%d' y='%.1f' text-anchor='end'>%d%%</text>\n", LEFT - 6, y + 4,
                percents[i]);
    }
}

void stops_plot(FILE *stream, stops_curve *curves, size_t count)
{
    fprintf(stream,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%zu' "
            "font-family='sans-serif' font-size='12'>\n"
            "<rect width='100%%' height='100%%' fill='white'/>\n"
            "<text x='%d' y='%d'>Share of simulated stops within each error</text>\n",
            WIDTH + 2 * LEFT, TOP + HEIGHT + LINE * (count + 3), LEFT, LINE);
    draw_grid(stream);
    for (size_t i = 0; i < count; i++) {
        stops_series *errors = &curves[i].errors_mm;
        size_t key_y = TOP + HEIGHT + LINE * (i + 3);
        fprintf(stream, "<path fill='none' stroke-width='2' stroke='%s' stroke-dasharray='%s' d='M",
                i % 2 == 0 ? "#0072b2" : "#d55e00", i < 2 ? "none" : "5 3");
        for (int percent = 1; percent <= 100; percent++) {
            double error_mm = calibrate_quantile(errors->values, errors->count, percent / 100.0);
            fprintf(stream, " %.1f,%.1f", x_of(error_mm), y_of(percent));
        }
        fprintf(stream, " M%d %zuh30'/>\n<text x='%d' y='%zu'>%s, %s: %.1f s a journey</text>\n",
                LEFT, key_y - 8, LEFT + 38, key_y - 4, curves[i].world, curves[i].method,
                stops_mean(&curves[i].times_s));
    }
    fputs("</svg>\n", stream);
}
