/* Plays a scenario, and after each simulated hour prints the hour, the heap in use and the peak
 * resident size, in KiB. Usage: bench_memory SCENARIO */
#include "cli/run/open.h"
#include "cli/run/run.h"

#include <malloc.h>
#include <sys/resource.h>

#define HOUR_US (3600 * TCTL_SECOND)

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: %s SCENARIO\n", argv[0]);
        return 2;
    }
    files_error error;
    files_scenario *scenario = files_scenario_open(argv[1], NULL, &error);
    run *played = scenario != NULL && run_check(scenario, false, &error)
                      ? run_create(scenario, &(run_options){.seed = scenario->seed}, &error)
                      : NULL;
    if (played == NULL) {
        return cli_file_error(&error);
    }
    /* Or else the first line would add a buffer to the heap. */
    setvbuf(stdout, NULL, _IONBF, 0);
    for (int hour = 1; !run_has_ended(played); hour += run_now_us(played) == hour * HOUR_US) {
        run_advance(played, hour * HOUR_US);
        struct mallinfo2 heap = mallinfo2();
        struct rusage usage;
        if (run_now_us(played) == hour * HOUR_US && getrusage(RUSAGE_SELF, &usage) == 0) {
            printf("%d %zu %ld\n", hour, (heap.uordblks + heap.hblkhd) / 1024, usage.ru_maxrss);
        }
    }
    run_destroy(played);
    files_scenario_free(scenario);
    return 0;
}
