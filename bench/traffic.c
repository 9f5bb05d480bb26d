/* Journeys per hour for 1 to 10 trains on both lab layouts, beside a baseline that reserves each
 * whole route before it starts. The world is `lab`, and turnouts are trusted.
 *
 *     bench_traffic [PLOT.svg [MINUTES]]
 *     bench_traffic --six [MINUTES]        only one train against six
 *
 * Each figure comes from nine runs of MINUTES simulated minutes (default 20). */
#include "bench/traffic/traffic.h"

#include "files/text.h"

#include <stdlib.h>
#include <string.h>

static void measure_chart(traffic_chart *chart, int minutes)
{
    printf("\n%s, %s\n%6s%-38s%s\n", chart->track, traffic_load_name(chart), "", "   passing order",
           "   whole routes");
    puts("trains   per hour  ratio  longest s  failed   per hour  ratio  longest s  failed");
    for (int i = 0; i < TRAFFIC_MOST_TRAINS; i++) {
        printf("%6d", i + 1);
        for (int planner = 0; planner < TRAFFIC_PLANNERS; planner++) {
            traffic_point *points = chart->points[planner];
            points[i] = traffic_measure(chart, i + 1, planner == 1, minutes);
            printf("%11.0f%7.2f%11.1f%8d", points[i].journeys_per_hour,
                   points[i].journeys_per_hour / points[0].journeys_per_hour, points[i].longest_s,
                   points[i].failed_runs);
        }
        putchar('\n');
        fflush(stdout);
    }
}

static void compare_six_with_one(traffic_chart *chart, int minutes)
{
    traffic_point one = traffic_measure(chart, 1, false, minutes);
    traffic_point six = traffic_measure(chart, 6, false, minutes);
    printf("%s, %s: %.0f per hour against %.0f, ratio %.2f; longest %.1f s; %d runs failed\n",
           chart->track, traffic_load_name(chart), six.journeys_per_hour, one.journeys_per_hour,
           six.journeys_per_hour / one.journeys_per_hour, six.longest_s,
           one.failed_runs + six.failed_runs);
}

int main(int argc, char **argv)
{
    char *rest = "";
    long minutes = argc > 2 ? strtol(argv[2], &rest, 10) : 20;
    bool only_six = argc > 1 && strcmp(argv[1], "--six") == 0;
    if (argc > 3 || *rest != '\0' || minutes < 1 || minutes > 100000 ||
        (argc > 1 && argv[1][0] == '-' && !only_six)) {
        fprintf(stderr, "usage: %s [PLOT.svg|--six [MINUTES]]\n", argv[0]);
        return 2;
    }
    static traffic_chart charts[TRAFFIC_CHARTS];
    for (int i = 0; i < TRAFFIC_CHARTS; i++) {
        charts[i].track = i % 2 == 0 ? "waterloo-a" : "waterloo-b";
        charts[i].scheduled = i >= 2;
        (only_six ? compare_six_with_one : measure_chart)(&charts[i], (int)minutes);
    }
    if (argc < 2 || only_six) {
        return 0;
    }
    files_draft draft;
    traffic_plot(files_draft_open(&draft), charts);
    char *text = files_draft_close(&draft);
    files_error error;
    bool written = files_write_text(argv[1], text, &error);
    free(text);
    if (!written) {
        fprintf(stderr, "%s\n", error.message);
    }
    return written ? 0 : 2;
}
