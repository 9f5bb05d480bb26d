#include "bench/traffic/traffic.h"

#include "cli/run/run.h"
#include "trainctl/place.h"
#include "trainctl/route.h"

#include <stdlib.h>

static const int locos[] = {24, 58, 74, 78, 79, 1, 77, 2, 47};
enum { RUNS = sizeof locos / sizeof *locos };

static const char *const starts[TRAFFIC_MOST_TRAINS] = {"A1-150",  "C13+400", "B1+200",  "A5-200",
                                                        "C4-200",  "D4+200",  "D11+200", "B15+250",
                                                        "B11+250", "E7+250"};

typedef struct main_line {
    tctl_node_id sensors[256];
    size_t count;
} main_line;

static void *or_exit(void *made, const files_error *error)
{
    if (made == NULL) {
        fprintf(stderr, "%s\n", error->message);
        exit(2);
    }
    return made;
}

/* A sensor is on the main line if a train can come round to it again without reversing. */
static main_line find_main_line(const tctl_layout *layout)
{
    main_line line = {.count = 0};
    void *memory = files_allocate(tctl_router_size(layout), 1);
    tctl_router *router = tctl_router_init(layout, memory, tctl_router_size(layout));
    for (tctl_node_id node = 0; node < layout->node_count && line.count < 256; node++) {
        tctl_place place = tctl_node_place(layout, node);
        tctl_route_request request = tctl_route_default_request(place, place);
        request.may_reverse = false;
        request.least_um = TCTL_MM(1);
        tctl_route route;
        if (layout->nodes[node].kind == TCTL_NODE_SENSOR &&
            tctl_route_find(router, &request, &route) == TCTL_OK) {
            line.sensors[line.count++] = node;
        }
    }
    free(memory);
    return line;
}

/* No stop is at the same spot as the one before, which would be a journey for nothing. */
static void print_schedule(FILE *text, const tctl_layout *layout, int train, uint64_t random)
{
    main_line line = find_main_line(layout);
    tctl_node_id last = TCTL_NONE;
    fprintf(text, "  schedule %d", train);
    for (size_t stops = 0; stops < TCTL_MAX_STOPS && line.count > 2;) {
        random = (random ^ random >> 31U) * UINT64_C(0x9E3779B97F4A7C15) + 1;
        tctl_node_id node = line.sensors[(random >> 33U) % line.count];
        if (node != last && layout->nodes[node].reverse != last) {
            fprintf(text, " %s", layout->nodes[node].name);
            last = node;
            stops++;
        }
    }
    fputs(" repeat\n", text);
}

static char *scenario_text(const traffic_chart *chart, const tctl_layout *layout, int train_count,
                           int number, int minutes)
{
    files_draft draft;
    FILE *text = files_draft_open(&draft);
    fprintf(text, "format: 1\ntrack: %s\nturnouts: trusted\nlimit: %dmin\ntrains:\n", chart->track,
            minutes + 1);
    for (int i = 0; i < train_count; i++) {
        fprintf(text, "  - {id: %d, loco: %d, at: %s}\n", i + 1, locos[(i + number) % RUNS],
                starts[i]);
    }
    fputs(chart->scheduled ? "script: |\n" : "script: |\n  roam all\n", text);
    for (int i = 0; chart->scheduled && i < train_count; i++) {
        print_schedule(text, layout, i + 1, (uint64_t)number * 1000 + (uint64_t)i + 1);
    }
    fprintf(text, "  sleep %dmin\n", minutes);
    return files_draft_close(&draft);
}

traffic_point traffic_measure(const traffic_chart *chart, int train_count, bool whole_routes,
                              int minutes)
{
    files_error error;
    files_layout *layout = or_exit(files_layout_open(chart->track, files_in(NULL), &error), &error);
    run_totals sum = {0};
    int failed_runs = 0;
    for (int number = 0; number < RUNS; number++) {
        char *text = scenario_text(chart, &layout->track, train_count, number, minutes);
        files_scenario *scenario =
            or_exit(files_scenario_parse("traffic", text, NULL, &error), &error);
        run_options options = {.seed = (uint64_t)number + 1, .whole_routes = whole_routes};
        run *played = or_exit(run_create(scenario, &options, &error), &error);
        while (!run_has_ended(played)) {
            run_advance(played, TCTL_NEVER);
        }
        const run_results *results = run_results_so_far(played);
        run_totals_add(&sum, &results->totals);
        failed_runs += !results->passed;
        run_destroy(played);
        files_scenario_free(scenario);
        free(text);
    }
    files_layout_free(layout);
    return (traffic_point){(double)sum.journeys[RUN_ARRIVED] * 60 / (RUNS * minutes),
                           (double)sum.longest_journey_ms / 1000, failed_runs};
}
