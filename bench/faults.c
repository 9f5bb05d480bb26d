/* Single faults, put to three busy trains: every sensor, every turnout, stalls, the link, the
 * power.
 *
 *     bench_faults                  every kind
 *     bench_faults KIND [FROM TO]   one kind; further numbers are further seeds and moments
 *     bench_faults KIND NUMBER      one trial, printed as a scenario with its log
 */
#include "tests/faults/trial.h"

#include <stdlib.h>
#include <string.h>

static bool sweep(trial_kind kind, uint32_t from, uint32_t to, FILE *story)
{
    run_totals sum = {0};
    unsigned failed = 0;
    unsigned beyond_help = 0;
    for (uint32_t number = from; number <= to; number++) {
        trial_verdict verdict = trial_run(kind, number, story);
        run_totals_add(&sum, &verdict.totals);
        beyond_help += verdict.beyond_help;
        if (!verdict.passed) {
            failed++;
            printf("# %s; replay with: bench_faults %s %u\n", verdict.reason, trial_kind_name(kind),
                   number);
        }
    }
    printf("# %-16s %4u trials, %u failed, %u beyond help; %.1f h, %llu journeys, stops within "
           "%.0f mm, %llu of %llu reports misattributed, %llu power cuts\n",
           trial_kind_name(kind), to - from + 1, failed, beyond_help,
           (double)sum.simulated_ms / 3.6e6, (unsigned long long)sum.journeys[RUN_ARRIVED],
           (double)sum.stop_error.largest / 10, (unsigned long long)sum.misattributed,
           (unsigned long long)sum.reports, (unsigned long long)sum.power_cuts);
    fflush(stdout);
    return failed == 0;
}

static bool read_number(const char *text, uint32_t *number)
{
    char *end = NULL;
    unsigned long value = strtoul(text, &end, 10);
    *number = (uint32_t)value;
    return end != text && *end == '\0' && value < UINT32_MAX;
}

int main(int argc, char **argv)
{
    uint32_t from = 0;
    uint32_t to = 0;
    bool valid = argc <= 2 || (argc <= 4 && read_number(argv[2], &from) &&
                               read_number(argv[argc - 1], &to) && from <= to);
    bool ran = false;
    bool passed = true;
    for (trial_kind kind = 0; valid && kind < TRIAL_KIND_COUNT; kind++) {
        if (argc == 1 || strcmp(argv[1], trial_kind_name(kind)) == 0) {
            passed &=
                sweep(kind, from, argc > 2 ? to : trial_count(kind) - 1, argc == 3 ? stdout : NULL);
            ran = true;
        }
    }
    if (ran) {
        return passed ? 0 : 1;
    }
    fputs("usage: bench_faults [KIND [NUMBER | FROM TO]]\nkinds:", stderr);
    for (trial_kind kind = 0; kind < TRIAL_KIND_COUNT; kind++) {
        fprintf(stderr, " %s", trial_kind_name(kind));
    }
    fputs("\n", stderr);
    return 2;
}
