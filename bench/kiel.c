/* Trips per hour on `kiel`, beside a baseline that follows the railway's published rules.
 *
 *     bench_kiel [RUNS [MINUTES]]
 *
 * Each row comes from RUNS runs (10) of MINUTES simulated minutes (30), each with its own random
 * schedules. Both controllers get the same schedules, in the `ideal` world with trusted turnouts. A
 * run ends at a jam, and its rate counts only the time until then. */
#include "bench/kiel/kiel.h"

#include "cli/run/run.h"
#include "numbers.h"

#include <stdlib.h>

/* The last two lie in the passing loop, one each way: no shortest way between stations does. */
static const char *const places[] = {"IC", "OC", "KH", "KH_LN_6", "KH_LN_3"};
enum { STATIONS = 3, PLACES = sizeof places / sizeof *places };

/* No stop is the same as the one before it, or as the station where the train starts. */
static void draw_stops(kiel_service *service, uint32_t choices)
{
    const tctl_layout *layout = &service->scenario->layout->track;
    uint64_t random = service->seed;
    for (size_t i = 0; i < service->scenario->train_count; i++) {
        const char **stops = service->stops[i];
        tctl_block_id home = layout->rules[service->scenario->trains[i].spec.at.edge].block;
        for (size_t count = 0; count < KIEL_STOPS;) {
            random = (random ^ random >> 31U) * UINT64_C(0x9E3779B97F4A7C15) + 1;
            const char *stop = places[(random >> 33U) % choices];
            bool repeats = count == 0 ? kiel_is_stop(layout, (kiel_berth)(2 * home), stop)
                                      : stop == stops[count - 1];
            if (!repeats && (count + 1 < KIEL_STOPS || stop != stops[0])) {
                stops[count++] = stop;
            }
        }
    }
}

static void order_schedule(run *played, const kiel_service *service, size_t index)
{
    files_draft draft;
    FILE *text = files_draft_open(&draft);
    fprintf(text, "schedule %d", service->scenario->trains[index].spec.id);
    for (size_t i = 0; i < KIEL_STOPS; i++) {
        fprintf(text, " %s", service->stops[index][i]);
    }
    fprintf(text, " dwell %ds repeat", (int)(KIEL_DWELL_US / TCTL_SECOND));
    char *line = files_draft_close(&draft);
    char reply[256];
    tctl_text reply_text = tctl_text_in(reply, sizeof reply);
    if (!run_command(played, line, &reply_text)) {
        fprintf(stderr, "%s\n", reply);
        exit(2);
    }
    free(line);
}

static kiel_result run_controller_on(const kiel_service *service)
{
    files_error error;
    run_options options = {.seed = service->seed, .interactive = true};
    run *played = run_create(service->scenario, &options, &error);
    if (played == NULL) {
        fprintf(stderr, "%s\n", error.message);
        exit(2);
    }
    for (size_t i = 0; i < service->scenario->train_count; i++) {
        order_schedule(played, service, i);
    }
    while (run_now_us(played) < service->duration_us &&
           run_results_so_far(played)->incident_count == 0) {
        run_advance(played, service->duration_us);
    }
    const run_results *results = run_results_so_far(played);
    int jams = (int)results->totals.incidents[SIM_DEADLOCK];
    kiel_result result = {results->totals.journeys[RUN_ARRIVED], run_now_us(played),
                          TCTL_MS((tctl_us)results->totals.longest_journey_ms), jams,
                          (int)results->incident_count - jams};
    run_destroy(played);
    return result;
}

static void print_cells(kiel_service service, uint32_t choices, long runs,
                        kiel_result (*play)(const kiel_service *))
{
    kiel_result sum = {0};
    for (service.seed = 1; service.seed <= (uint64_t)runs; service.seed++) {
        draw_stops(&service, choices);
        kiel_result one = play(&service);
        sum = (kiel_result){sum.trips + one.trips, sum.ran_us + one.ran_us,
                            tctl_max(sum.longest_us, one.longest_us), sum.jams + one.jams,
                            sum.accidents + one.accidents};
    }
    printf("%11.0f%11.0f%6d%11d", (double)sum.trips * 3600 * TCTL_SECOND / (double)sum.ran_us,
           (double)sum.longest_us / TCTL_SECOND, sum.jams, sum.accidents);
}

static long number_or(int argc, char **argv, int index, long otherwise)
{
    char *rest = "";
    long number = argc > index ? strtol(argv[index], &rest, 10) : otherwise;
    return *rest == '\0' && number <= 100000 ? number : 0;
}

int main(int argc, char **argv)
{
    long runs = number_or(argc, argv, 1, 10);
    long minutes = number_or(argc, argv, 2, 30);
    if (argc > 3 || runs < 1 || minutes < 1) {
        fprintf(stderr, "usage: %s [RUNS [MINUTES]]\n", argv[0]);
        return 2;
    }
    files_error error;
    files_scenario *shipped = files_scenario_open("kiel", NULL, &error);
    if (shipped == NULL) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    files_scenario scenario = *shipped;
    scenario.world = FILES_IDEAL;
    scenario.guarded = false;
    scenario.line_count = 0;
    kiel_service service = {.scenario = &scenario, .duration_us = minutes * 60 * TCTL_SECOND};
    for (uint32_t choices = STATIONS; choices <= PLACES; choices += PLACES - STATIONS) {
        printf("\n%s\n%9s%-39s%s\n", choices == STATIONS ? "Stations" : "Stations and the pass", "",
               "trainctl", "published rules");
        puts(
            "trains   per hour  longest s  jams  accidents   per hour  longest s  jams  accidents");
        for (size_t count = 2; count <= KIEL_MOST_TRAINS; count += 3) {
            scenario.train_count = count;
            printf("%6zu", count);
            print_cells(service, choices, runs, run_controller_on);
            print_cells(service, choices, runs, kiel_run_published);
            putchar('\n');
            fflush(stdout);
        }
    }
    files_scenario_free(shipped);
    return 0;
}
