/* The scenarios of traffic and of commands, under the rig's invariants and in every variant. CTest
 * also runs each of them as it is written. */
#include "tests/controller/rig.h"

#include <glob.h>
#include <stdlib.h>

static void play_all(int variant, const char *pattern)
{
    glob_t found;
    ck_assert_int_eq(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        rig_play(variant, 2, found.gl_pathv[i]);
    }
    globfree(&found);
}

START_TEST(every_traffic_scenario_passes)
{
    play_all(_i, SOURCE_DIR "/tests/scenarios/traffic-*.yaml");
}
END_TEST

START_TEST(every_command_scenario_passes)
{
    play_all(_i, SOURCE_DIR "/tests/scenarios/commands-*.yaml");
}
END_TEST

START_TEST(the_three_train_demo_has_a_reversal_a_wait_and_close_stops)
{
    for (uint64_t seed = 1; seed <= 10; seed++) {
        rig_play(0, seed, _i == 0 ? "three-trains" : "three-trains-b");
        REQUIRE(event_count(TCTL_EVENT_REVERSED, TCTL_NONE) > 0, "no train reversed");
        REQUIRE(event_count(TCTL_EVENT_WAITING, TCTL_NONE) > 0, "no train waited for another");
        const run_results *results = run_results_so_far(railway);
        ck_assert_uint_eq(results->totals.journeys[RUN_ARRIVED], 3);
        for (size_t i = 0; i < results->journey_count; i++) {
            ck_assert_int_le(llabs(results->journeys[i].error_um), TCTL_MM(60));
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    tcase_add_loop_test(tests, every_traffic_scenario_passes, 0, VARIANTS);
    tcase_add_loop_test(tests, every_command_scenario_passes, 0, VARIANTS);
    tcase_add_loop_test(tests, the_three_train_demo_has_a_reversal_a_wait_and_close_stops, 0, 2);
}
