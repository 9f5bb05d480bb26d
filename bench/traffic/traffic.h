/* The parts of bench_traffic. */
#ifndef BENCH_TRAFFIC_TRAFFIC_H
#define BENCH_TRAFFIC_TRAFFIC_H

#include <stdbool.h>
#include <stdio.h>

enum { TRAFFIC_MOST_TRAINS = 10, TRAFFIC_CHARTS = 4, TRAFFIC_PLANNERS = 2 };

typedef struct traffic_point {
    double journeys_per_hour;
    double longest_s;
    int failed_runs;
} traffic_point;

/** One layout under one kind of load. Planner 1 is the baseline that reserves whole routes. */
typedef struct traffic_chart {
    const char *track;
    bool scheduled; /**< Schedules of random main-line sensors, in place of `roam`. */
    traffic_point points[TRAFFIC_PLANNERS][TRAFFIC_MOST_TRAINS];
} traffic_chart;

static inline const char *traffic_load_name(const traffic_chart *chart)
{
    return chart->scheduled ? "main-line schedules" : "roam";
}

/** Makes one run for each loco of the roster, so that each takes every starting place once. A run
 *  that fails still counts for its whole time. Ends the program if the layout cannot be loaded. */
traffic_point traffic_measure(const traffic_chart *chart, int train_count, bool whole_routes,
                              int minutes);

void traffic_plot(FILE *stream, const traffic_chart charts[TRAFFIC_CHARTS]);

#endif
