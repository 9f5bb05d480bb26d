/* Whether the tracker's hard bounds hold, on the one-dimensional line of the model's tests.
 *
 *     bench_bounds [LOCOS [SECONDS_BETWEEN_STALLS]]    each loco makes 40 journeys
 */
#include "tests/model/rig.h"

#include <stdio.h>
#include <stdlib.h>

static rig test;

static void journey(void)
{
    line *world = &test.world;
    double from_mm = (double)tctl_tracker_position(&test.tracker, test.now_us) / 1000;
    double to_mm = from_mm + line_draw(world, 20, 5000);
    if (line_draw(world, 0, 1) < 0.5) {
        rig_stop_at(&test, TCTL_STOP_EXACT, to_mm);
        return;
    }
    rig_stop_at(&test, TCTL_STOP_TOUCH, line_next_sensor_mm(world, to_mm) - LINE_SENSOR_REACH_MM);
    if (line_draw(world, 0, 1) < 0.5) {
        rig_reverse(&test);
    }
}

int main(int count, char **words)
{
    long locos = count > 1 ? strtol(words[1], NULL, 10) : 500;
    long fixes = 0;
    int breached = 0;
    for (int seed = 0; seed < locos; seed++) {
        rig_init_shipped(&test, seed);
        if (count > 2) {
            test.stalls_per_s = 1 / strtod(words[2], NULL);
            test.miss_chance = 0.05;
        }
        for (int i = 0; i < 40; i++) {
            journey();
        }
        fixes += test.fixes;
        if (rig_hard_breaches(&test) > 0) {
            printf("seed %d: front %d, floor %d, speed %d, standing %d\n", seed,
                   test.breaches.front, test.breaches.floor, test.breaches.top_speed,
                   test.breaches.standing);
            breached++;
        }
    }
    printf("%d of %ld locos broke a hard bound, in %ld sensor passes\n", breached, locos,
           fixes / 2);
    return breached > 0;
}
