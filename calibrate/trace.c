/* Finds the way that each run took, and checks the runs against the layout. */
#include "calibrate/runs.h"

#include "calibrate/statistics.h"
#include "trainctl/place.h"
#include "trainctl/route.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_MISSED = 2 };

/** By this time after a command, any loco is near its steady speed. */
#define SETTLED_S 4.5

/** Slow track and polling make a piece seem a few percent longer or shorter; no more than this. */
#define LENGTH_SHARE 0.09
#define LENGTH_SLACK_MM 25.0

/** The length that the time between two neighbouring sensors suggests. */
typedef struct sighting {
    tctl_node_id from;
    tctl_node_id to;
    double length_mm;
    double seeming_mm;
} sighting;

typedef struct tracer {
    const tctl_layout *track;
    tctl_router *router;
    size_t links;
    size_t breaks;
    const calibrate_event *first_break[2];
    sighting *sightings;
    size_t sighting_count;
} tracer;

/** Takes the shortest way from one pass to another, if it passes few enough silent sensors. */
static bool link_passes(const tracer *trace, const calibrate_event *from, calibrate_event *to)
{
    const tctl_layout *track = trace->track;
    tctl_route_request request = tctl_route_default_request(tctl_node_place(track, from->node),
                                                            tctl_node_place(track, to->node));
    request.may_reverse = false;
    tctl_route route;
    if (from->node == to->node || tctl_route_find(trace->router, &request, &route) != TCTL_OK) {
        return false;
    }
    int missed = 0;
    for (size_t i = 1; i < route.step_count; i++) {
        tctl_node_id node = track->edges[route.steps[i].stretch.edge].from;
        missed += track->nodes[node].kind == TCTL_NODE_SENSOR && node != to->node;
    }
    if (missed <= MOST_MISSED) {
        to->distance_mm = (double)route.length_um / 1e3;
        to->missed = missed;
    }
    return missed <= MOST_MISSED;
}

static calibrate_event *next_pass(const calibrate_run *run, calibrate_event *event)
{
    do {
        event++;
    } while (event < run->events + run->count && event->node == TCTL_NONE);
    return event < run->events + run->count ? event : NULL;
}

static void link_run(tracer *trace, const calibrate_run *run)
{
    calibrate_event *from = next_pass(run, run->events);
    for (calibrate_event *to; from != NULL && (to = next_pass(run, from)) != NULL; from = to) {
        if (link_passes(trace, from, to)) {
            trace->links++;
        } else if (trace->breaks++ == 0) {
            trace->first_break[0] = from;
            trace->first_break[1] = to;
        }
    }
}

/** Whether event `i` ends a passage between neighbouring sensors, long after the last command. */
static bool is_steady(const calibrate_run *run, size_t i, double *command_s)
{
    const calibrate_event *to = &run->events[i];
    if (to->node == TCTL_NONE) {
        *command_s = to->at_s;
        return false;
    }
    return to->distance_mm > 0 && to->missed == 0 && to[-1].at_s > *command_s + SETTLED_S &&
           to->at_s > to[-1].at_s;
}

/** Judges each of the last `count` sightings, which hold seconds so far, by their median speed. */
static void scale_sightings(tracer *trace, size_t count)
{
    if (count < 3) {
        trace->sighting_count -= count;
        return;
    }
    sighting *group = trace->sightings + trace->sighting_count - count;
    double *speeds = files_allocate(count, sizeof *speeds);
    for (size_t i = 0; i < count; i++) {
        speeds[i] = group[i].length_mm / group[i].seeming_mm;
    }
    double mm_s =
        (calibrate_quantile(speeds, count, 0.49) + calibrate_quantile(speeds, count, 0.51)) / 2;
    for (size_t i = 0; i < count; i++) {
        group[i].seeming_mm *= mm_s;
    }
    free(speeds);
}

static void sight_run(tracer *trace, const calibrate_run *run)
{
    double command_s = 0;
    size_t count = 0;
    for (size_t i = 0; i < run->count; i++) {
        const calibrate_event *to = &run->events[i];
        if (is_steady(run, i, &command_s)) {
            trace->sightings =
                files_grow(trace->sightings, trace->sighting_count, sizeof(sighting));
            trace->sightings[trace->sighting_count++] =
                (sighting){to[-1].node, to->node, to->distance_mm, to->at_s - to[-1].at_s};
            count++;
        }
        if (to->node == TCTL_NONE || i + 1 == run->count) {
            scale_sightings(trace, count);
            count = 0;
        }
    }
}

static int by_piece_and_length(const void *a, const void *b)
{
    const sighting *left = a;
    const sighting *right = b;
    if (left->from != right->from || left->to != right->to) {
        return left->from != right->from ? left->from - right->from : left->to - right->to;
    }
    return (left->seeming_mm > right->seeming_mm) - (left->seeming_mm < right->seeming_mm);
}

/** The median sighting of the piece that disagrees most with the layout; NULL if all agree. */
static const sighting *worst_piece(tracer *trace)
{
    const sighting *worst = NULL;
    double worst_excess = 1;
    if (trace->sighting_count > 0) {
        qsort(trace->sightings, trace->sighting_count, sizeof(sighting), by_piece_and_length);
    }
    for (size_t first = 0, count = 0; first < trace->sighting_count; first += count) {
        const sighting *group = &trace->sightings[first];
        for (count = 1; first + count < trace->sighting_count && group[count].from == group->from &&
                        group[count].to == group->to;) {
            count++;
        }
        /* Of two in the middle, the kinder one. */
        const sighting *median = &group[count / 2];
        if (median->seeming_mm > median->length_mm) {
            median = &group[(count - 1) / 2];
        }
        double excess = fabs(median->seeming_mm - median->length_mm) /
                        (LENGTH_SHARE * median->length_mm + LENGTH_SLACK_MM);
        if (count >= 2 && excess > worst_excess) {
            worst = median;
            worst_excess = excess;
        }
    }
    return worst;
}

static bool judge(tracer *trace, const char *path, files_error *error)
{
    const tctl_node *nodes = trace->track->nodes;
    if (trace->breaks >= 3 && trace->breaks * 2 > trace->links) {
        return FILES_FAIL(error, (files_position){path, trace->first_break[1]->line, 0},
                          "this log seems to be from another layout: on %s, sensor %s does not "
                          "follow %s, and %zu more reports are out of order; give --track the "
                          "layout of this log",
                          trace->track->name, nodes[trace->first_break[1]->node].name,
                          nodes[trace->first_break[0]->node].name, trace->breaks - 1);
    }
    const sighting *worst = worst_piece(trace);
    return worst == NULL ||
           FILES_FAIL(error, files_in(path),
                      "this log seems to be from another layout: by its times, %s to %s is about "
                      "%.0f mm, but on %s it is %.0f mm; give --track the layout of this log, or "
                      "correct that length",
                      nodes[worst->from].name, nodes[worst->to].name, worst->seeming_mm,
                      trace->track->name, worst->length_mm);
}

bool calibrate_trace_runs(const tctl_layout *track, calibrate_runs *runs, files_error *error)
{
    size_t size = tctl_router_size(track);
    void *memory = files_allocate(size, 1);
    tracer trace = {.track = track, .router = tctl_router_init(track, memory, size)};
    for (size_t i = 0; i < runs->count; i++) {
        link_run(&trace, &runs->runs[i]);
        sight_run(&trace, &runs->runs[i]);
    }
    bool good = runs->count == 0 || judge(&trace, runs->runs[0].path, error);
    free(trace.sightings);
    free(memory);
    return good;
}
