/* How close `cal` comes to a simulated loco's true figures, and how long it takes.
 *
 *     bench_cal [RUNS [WORLD]]    RUNS (default 3) is for each loco and layout
 */
#include "calibrate/statistics.h"
#include "cli/run/open.h"
#include "cli/run/run.h"
#include "sim/railway.h"
#include "trainctl/model.h"
#include "trainctl/snapshot.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_RUNS = 2000, SPEED = 0, STOP = 1 };

static double percents[2][TCTL_STEP_COUNT][MOST_RUNS];
static double times_s[MOST_RUNS];
static size_t done;

/* The truth comes from inside the simulator. */
static void compare(const tctl_loco *found, const sim_train *truth)
{
    const double *pace = truth->decoder.pace_from_below;
    double stop_um = 0;
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        stop_um += (pace[step - 1] + pace[step]) / 2 * truth->decoder.fall_us[step];
        double found_um = (double)tctl_model_stop(found, found->speed[step]).distance_um;
        percents[SPEED][step][done] =
            100 * fabs(found->speed[step] / (pace[step] * 1e6 * truth->loco_factor) - 1);
        percents[STOP][step][done] = 100 * fabs(found_um / (stop_um * truth->loco_factor) - 1);
    }
}

static bool calibrate(const char *world, char layout, unsigned loco, uint64_t seed,
                      files_error *error)
{
    char *text =
        files_format("format: 1\ntrack: waterloo-%c\nworld: %s\n"
                     "trains: [{id: 5, loco: %u, at: C13+300}]\nscript: |\n cal 5\n wait\n",
                     layout, world, loco);
    files_scenario *scenario = files_scenario_parse("cal.yaml", text, NULL, error);
    free(text);
    run *trial = scenario != NULL && run_check(scenario, false, error)
                     ? run_create(scenario, &(run_options){.seed = seed}, error)
                     : NULL;
    while (trial != NULL && !run_has_ended(trial)) {
        run_advance(trial, TCTL_NEVER);
    }
    tctl_train_view view = {0};
    if (trial != NULL &&
        tctl_view_train(run_controller(trial), 5, run_now_us(trial), &view) == TCTL_OK &&
        view.calibrated && run_results_so_far(trial)->passed) {
        compare(view.loco, &run_world(trial)->trains[0]);
        times_s[done++] = (double)run_now_us(trial) / 1e6;
    }
    run_destroy(trial);
    files_scenario_free(scenario);
    return view.loco != NULL;
}

static void print_row(const char *name, int kind, double share)
{
    printf("%-22s", name);
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        printf("%5.1f", calibrate_quantile(percents[kind][step], done, share));
    }
    putchar('\n');
}

int main(int count, char **words)
{
    files_error error;
    files_roster *roster = files_roster_open(FILES_DEFAULT_ROSTER, files_in(NULL), &error);
    bool good = roster != NULL;
    long runs = good ? (count > 1 ? strtol(words[1], NULL, 10) : 3) * 2 * roster->roster.count : 0;
    runs = runs < MOST_RUNS ? runs : MOST_RUNS;
    for (long i = 0; good && i < runs; i++) {
        good = calibrate(count > 2 ? words[2] : "lab", i % 2 == 0 ? 'a' : 'b',
                         roster->roster.locos[i / 2 % roster->roster.count].id, (uint64_t)i + 1,
                         &error);
    }
    files_roster_free(roster);
    if (!good) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    printf("%zu of %ld calibrated, in %.0f s (median) and %.0f s at most\n%-22s", done, runs,
           calibrate_quantile(times_s, done, 0.5), calibrate_quantile(times_s, done, 1),
           "Error in %, at step");
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        printf("%5d", step);
    }
    putchar('\n');
    print_row("speed, median", SPEED, 0.5);
    print_row("speed, 95%", SPEED, 0.95);
    print_row("speed, worst", SPEED, 1);
    print_row("stop, median", STOP, 0.5);
    print_row("stop, 95%", STOP, 0.95);
    print_row("stop, worst", STOP, 1);
    return 0;
}
