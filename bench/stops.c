/* How well one train stops, beside the usual method, and how long its journeys take.
 *
 *     bench_stops [PLOT.svg [RUNS]]
 *
 * Each run is a new controller with one loco, and ten journeys to random places; RUNS (default 6)
 * is for each loco, layout and case. In `lab` ten short moves follow. */
#include "bench/stops/stops.h"

#include "calibrate/statistics.h"
#include "cli/run/open.h"
#include "cli/run/run.h"
#include "files/text.h"
#include "trainctl/model.h"
#include "trainctl/place.h"

#include <math.h>
#include <stdlib.h>

enum { JOURNEYS = 10, MOVES = 10, CASES = 3, METHODS = 2 };
#define PATIENCE_US (300 * TCTL_SECOND)

typedef struct tally {
    const char *turnouts;
    stops_curve curves[METHODS];
    stops_series first_mm; /**< The errors of each run's first journey. */
    stops_series moves;    /**< Errors of short moves, as a share of 15 mm or 5%. */
    double taken_s;
    double fastest_s;
    int unfinished;
    int shunts; /**< Short moves that went to and fro on their way. */
} tally;

typedef struct trial {
    files_scenario *scenario;
    const tctl_layout *layout;
    tctl_train_spec train;
    run *ours;
    stops_usual *usual;
    tctl_router *router;
    uint64_t random;
} trial;

static files_error error;

static void require(bool good)
{
    if (!good) {
        fprintf(stderr, "%s\n", error.message);
        exit(2);
    }
}

static void add(stops_series *series, double value)
{
    series->values = files_grow(series->values, series->count, sizeof *series->values);
    series->values[series->count++] = value;
}

static int draw(trial *test, int count)
{
    test->random = test->random * 6364136223846793005ULL + 1442695040888963407ULL;
    return (int)((test->random >> 33U) % (uint64_t)count);
}

static sim_train_view truth(const trial *test)
{
    sim_train_view view;
    sim_view_train(run_world(test->ours), test->train.id, &view);
    return view;
}

/* False if the command, which this frees, is refused. Gives the time until the train is done. */
static bool carry_out(trial *test, char *line, double *time_s)
{
    char buffer[400];
    tctl_text reply = tctl_text_in(buffer, sizeof buffer);
    tctl_us start_us = run_now_us(test->ours);
    bool accepted = run_command(test->ours, line, &reply);
    free(line);
    while (accepted && run_now_us(test->ours) < start_us + PATIENCE_US) {
        run_advance(test->ours, run_now_us(test->ours) + TCTL_MS(20));
        if (run_trains_are_done(test->ours, NULL, 0)) {
            break;
        }
    }
    *time_s = (double)(run_now_us(test->ours) - start_us) / 1e6;
    /* A last reversal may still be on its way to the loco. */
    run_advance(test->ours, run_now_us(test->ours) + TCTL_MS(300));
    return accepted;
}

static double fastest_leg_s(const tctl_loco *loco, tctl_um length_um)
{
    tctl_us on_us = tctl_model_short_move_us(loco, TCTL_TOP_STEP, length_um);
    tctl_motion motion = tctl_model_command(loco, (tctl_motion){0}, TCTL_TOP_STEP);
    tctl_model_run(loco, &motion, on_us);
    return (double)(on_us + tctl_model_stop(loco, motion.speed).time_us) / 1e6;
}

/* Flat out and then full braking on each leg of the quickest route, with no delay at all. */
static double fastest_s(const trial *test, tctl_place from, bool backwards, tctl_place to)
{
    const tctl_loco *loco = test->train.loco;
    tctl_route_request request = tctl_route_default_request(from, to);
    request.ahead_um = backwards ? loco->length_um - loco->pickup_um : loco->pickup_um;
    request.behind_um = loco->length_um - request.ahead_um;
    double best_s = INFINITY;
    for (tctl_um penalty_um = TCTL_MM(100); penalty_um < TCTL_MM(10000); penalty_um *= 2) {
        request.reverse_penalty_um = penalty_um;
        tctl_route route;
        if (tctl_route_find(test->router, &request, &route) != TCTL_OK) {
            continue;
        }
        double time_s = 0;
        tctl_um leg_um = 0;
        for (size_t i = 0; i < route.step_count; i++) {
            if (route.steps[i].reverses) {
                time_s += fastest_leg_s(loco, leg_um);
                leg_um = 0;
            }
            leg_um += route.steps[i].stretch.to_um - route.steps[i].stretch.from_um;
        }
        best_s = fmin(best_s, time_s + fastest_leg_s(loco, leg_um));
    }
    return best_s;
}

/* False if the place that was drawn is no place to stop. */
static bool journey(trial *test, tally *sums, bool first)
{
    const tctl_node *node = &test->layout->nodes[draw(test, test->layout->node_count)];
    int offset_mm = draw(test, 501);
    sim_train_view start = truth(test);
    double time_s = 0;
    if (node->kind != TCTL_NODE_SENSOR ||
        !carry_out(test, files_format("route %u %s %d", test->train.id, node->name, offset_mm),
                   &time_s)) {
        return false;
    }
    const run_results *results = run_results_so_far(test->ours);
    run_journey made = results->journeys[results->journey_count - 1];
    if (!made.measured || llabs(made.error_um) > TCTL_MM(60)) {
        printf("missed: loco %u on %s, %s, seed %llu, to %s+%d at %.0f s\n", test->train.id,
               test->layout->name, sums->curves[0].world, (unsigned long long)results->seed,
               node->name, offset_mm, (double)made.ordered_us / 1e6);
    }
    if (!made.measured) {
        sums->unfinished++;
        return true;
    }
    double error_mm = fabs((double)made.error_um) / 1e3;
    add(&sums->curves[0].errors_mm, error_mm);
    if (first) {
        add(&sums->first_mm, error_mm);
    }
    double least_s = fastest_s(test, start.pickup, start.backwards, made.goal.place);
    if (isfinite(least_s)) {
        sums->taken_s += time_s;
        sums->fastest_s += least_s;
    }
    stops_outcome usual;
    if (stops_usual_drive(test->usual, test->router, start.pickup, made.goal.place, &usual)) {
        add(&sums->curves[1].errors_mm, usual.error_mm);
        add(&sums->curves[1].times_s, usual.time_s);
        add(&sums->curves[0].times_s, time_s);
    }
    return true;
}

static void short_moves(trial *test, tally *sums)
{
    double time_s = 0;
    carry_out(test, files_format("route %u C13", test->train.id), &time_s);
    carry_out(test, files_format("mkloop"), &time_s);
    for (int i = 0; i < MOVES; i++) {
        double wanted_mm = round(20 * pow(50, draw(test, 1001) / 1000.0));
        sim_train_view start = truth(test);
        if (!carry_out(test, files_format("ms %u %.0f", test->train.id, wanted_mm), &time_s)) {
            continue;
        }
        sim_distance moved = {0};
        sim_distance_to(run_world(test->ours), test->train.id, start.pickup, &moved);
        add(&sums->moves, fabs((double)moved.past_um / 1e3 - wanted_mm) / fmax(15, wanted_mm / 20));
        sums->shunts += truth(test).travelled_um - start.travelled_um > moved.past_um + TCTL_MM(50);
    }
}

static void run_trial(const char *world, char layout, unsigned loco, uint64_t seed, tally *sums)
{
    char *text = files_format("format: 1\ntrack: waterloo-%c\nworld: %s\nturnouts: %s\nlimit: 10h\n"
                              "trains: [{id: %u, at: C13+400}]\nscript: sleep 8s\n",
                              layout, world, sums->turnouts, loco);
    trial test = {.scenario = files_scenario_parse("stops.yaml", text, NULL, &error),
                  .random = seed * 0x9E3779B97F4A7C15ULL};
    free(text);
    require(test.scenario != NULL && run_check(test.scenario, false, &error));
    test.layout = &test.scenario->layout->track;
    test.train = test.scenario->trains[0].spec;
    run_options options = {.seed = seed, .interactive = true, .list_journeys = true};
    test.ours = run_create(test.scenario, &options, &error);
    require(test.ours != NULL);
    test.usual = stops_usual_create(test.scenario, seed);
    void *memory = files_allocate(tctl_router_size(test.layout), 1);
    test.router = tctl_router_init(test.layout, memory, tctl_router_size(test.layout));

    run_advance(test.ours, TCTL_NEVER);
    for (int made = 0; made < JOURNEYS;) {
        made += journey(&test, sums, made == 0);
    }
    if (test.scenario->world == FILES_LAB) {
        short_moves(&test, sums);
    }
    free(memory);
    stops_usual_destroy(test.usual);
    run_destroy(test.ours);
    files_scenario_free(test.scenario);
}

static void print_errors(const char *name, stops_series *errors, const char *unit)
{
    printf("  %-28s %5zu: median %6.2f, 95%% %7.2f, worst %8.2f %s\n", name, errors->count,
           calibrate_quantile(errors->values, errors->count, 0.5),
           calibrate_quantile(errors->values, errors->count, 0.95),
           calibrate_quantile(errors->values, errors->count, 1), unit);
}

static void print_tally(tally *sums)
{
    printf("%s, %s turnouts\n", sums->curves[0].world, sums->turnouts);
    print_errors("trainctl", &sums->curves[0].errors_mm, "mm");
    print_errors("trainctl, first journeys", &sums->first_mm, "mm");
    print_errors("stopping table", &sums->curves[1].errors_mm, "mm");
    if (sums->moves.count > 0) {
        print_errors("short moves", &sums->moves, "of 15 mm or 5%");
        printf("  %d of them went to and fro\n", sums->shunts);
    }
    printf("  on the journeys that both make: trainctl %.1f s, stopping table %.1f s\n",
           stops_mean(&sums->curves[0].times_s), stops_mean(&sums->curves[1].times_s));
    printf("  trainctl takes %.2f times the fastest time; %d journeys did not arrive\n",
           sums->taken_s / sums->fastest_s, sums->unfinished);
    fflush(stdout);
}

int main(int count, char **words)
{
    long runs = count > 2 ? strtol(words[2], NULL, 10) : 6;
    files_roster *roster = files_roster_open(FILES_DEFAULT_ROSTER, files_in(NULL), &error);
    require(roster != NULL);
    /* The plot leaves out the first. */
    static const char *const cases[CASES][2] = {
        {"lab", "trusted"}, {"lab", "guarded"}, {"harsh", "guarded"}};
    stops_curve curves[CASES * METHODS];
    for (size_t k = 0; k < CASES; k++) {
        const char *name = cases[k][0];
        tally sums = {.turnouts = cases[k][1],
                      .curves = {{.world = name, .method = "trainctl"},
                                 {.world = name, .method = "stopping table at step 11"}}};
        for (long i = 0; i < runs * 2 * roster->roster.count; i++) {
            run_trial(name, i % 2 == 0 ? 'a' : 'b',
                      roster->roster.locos[i / 2 % roster->roster.count].id, (uint64_t)i + 1,
                      &sums);
        }
        print_tally(&sums);
        curves[METHODS * k] = sums.curves[0];
        curves[METHODS * k + 1] = sums.curves[1];
    }
    if (count > 1) {
        files_output output;
        require(files_output_open(&output, words[1], &error));
        stops_plot(output.stream, &curves[METHODS], sizeof curves / sizeof *curves - METHODS);
        require(files_output_commit(&output, &error));
    }
    files_roster_free(roster);
    return 0;
}
