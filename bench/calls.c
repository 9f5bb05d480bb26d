/* Finds a run's slowest calls of tctl_step(), and has callgrind count their instructions.
 *
 *     bench_calls find SCENARIO SEED >LIST      times every call, and lists the slowest
 *     bench_calls count SCENARIO SEED <LIST     under callgrind, with --instr-atstart=no
 *
 * Counting slows a run fifty times. So `count` only copies the controller before each listed call,
 * and at the end makes those calls again, with a dump after each. bench/speed-targets runs both. */
#include "cli/run/open.h"
#include "cli/run/run.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#if __has_include(<valgrind/callgrind.h>)
#include <valgrind/callgrind.h>
#else
#define RUNNING_ON_VALGRIND 0
#define CALLGRIND_START_INSTRUMENTATION
#endif

enum { SLOWEST = 100 };

typedef struct call {
    uint64_t number; /**< From 1. */
    int64_t took_ns;
    tctl_us now_us;
    void *before;
} call;

static struct {
    call calls[SLOWEST];
    uint64_t made;
    size_t size;
    bool counts;
} watch;

typedef tctl_output stepper(tctl_controller *controller, tctl_us now_us);
stepper real_step __asm__("__real_tctl_step");
stepper watched_step __asm__("__wrap_tctl_step");

typedef size_t measurer(const tctl_config *config);
measurer real_size __asm__("__real_tctl_memory_needed");
measurer watched_size __asm__("__wrap_tctl_memory_needed");

size_t watched_size(const tctl_config *config)
{
    return watch.size = real_size(config);
}

static int64_t processor_ns(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * INT64_C(1000000000) + time.tv_nsec;
}

static tctl_output timed_step(tctl_controller *controller, tctl_us now_us)
{
    int64_t started_ns = processor_ns();
    tctl_output output = real_step(controller, now_us);
    call made = {.number = watch.made, .took_ns = processor_ns() - started_ns};
    size_t at = 0;
    for (; at < SLOWEST && watch.calls[at].took_ns < made.took_ns; at++) {
        watch.calls[at > 0 ? at - 1 : 0] = watch.calls[at];
    }
    if (at > 0) {
        watch.calls[at - 1] = made;
    }
    return output;
}

tctl_output watched_step(tctl_controller *controller, tctl_us now_us)
{
    watch.made++;
    if (!watch.counts) {
        return timed_step(controller, now_us);
    }
    for (call *listed = watch.calls; listed < watch.calls + SLOWEST; listed++) {
        if (listed->number == watch.made) {
            listed->now_us = now_us;
            listed->before = memcpy(files_allocate(watch.size, 1), controller, watch.size);
        }
    }
    return real_step(controller, now_us);
}

static void repeat_listed_calls(tctl_controller *controller)
{
    CALLGRIND_START_INSTRUMENTATION;
    for (call *listed = watch.calls; listed < watch.calls + SLOWEST; listed++) {
        if (listed->before != NULL) {
            memcpy(controller, listed->before, watch.size);
            real_step(controller, listed->now_us);
            free(listed->before);
        }
    }
}

int main(int argc, char **argv)
{
    run_options options = {0};
    const char *rest = argc == 4 ? run_parse_seed(argv[3], &options.seed) : NULL;
    watch.counts = rest != NULL && strcmp(argv[1], "count") == 0;
    if (rest == NULL || *rest != '\0' || !(watch.counts || strcmp(argv[1], "find") == 0)) {
        fprintf(stderr, "usage: %s find|count SCENARIO SEED\n", argv[0]);
        return 2;
    }
    if (watch.counts && !RUNNING_ON_VALGRIND) {
        fputs("count needs callgrind, and a build that was made with valgrind installed\n", stderr);
        return 2;
    }
    char line[32];
    for (size_t i = 0; watch.counts && i < SLOWEST && fgets(line, sizeof line, stdin); i++) {
        watch.calls[i].number = strtoull(line, NULL, 10);
    }
    files_error error;
    files_scenario *scenario = files_scenario_open(argv[2], NULL, &error);
    run *played = scenario != NULL && run_check(scenario, false, &error)
                      ? run_create(scenario, &options, &error)
                      : NULL;
    if (played == NULL) {
        return cli_file_error(&error);
    }
    while (!run_has_ended(played)) {
        run_advance(played, TCTL_NEVER);
    }
    if (watch.counts) {
        repeat_listed_calls((tctl_controller *)run_controller(played));
        printf("%llu\n", (unsigned long long)watch.made);
    }
    for (size_t i = 0; !watch.counts && i < SLOWEST; i++) {
        printf("%llu\n", (unsigned long long)watch.calls[i].number);
    }
    run_destroy(played);
    files_scenario_free(scenario);
    return 0;
}
