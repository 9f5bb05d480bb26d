/* With many trains the planner works from a timetable that is not quite fresh. */
#include "cli/run/open.h"
#include "cli/run/run.h"
#include "control/state.h"
#include "tests/cli/shell.h"

START_TEST(a_large_fleet_keeps_moving_and_its_passing_order_has_no_cycle)
{
    assert_exits("trainctl track generate --trains 42 -o big.yaml --scenario roam.yaml", 0);
    files_error error;
    files_scenario *scenario = files_scenario_open("roam.yaml", NULL, &error);
    ck_assert(scenario != NULL && run_check(scenario, false, &error));
    scenario->guarded = false;
    run *played = run_create(scenario, &(run_options){.seed = 1}, &error);
    run_advance(played, 120 * TCTL_SECOND);

    ck_assert(!run_has_ended(played));
    ck_assert_uint_eq(run_controller(played)->order_cycles, 0);
    ck_assert_uint_ge(run_results_so_far(played)->totals.journeys[RUN_ARRIVED], 15);
    run_destroy(played);
    files_scenario_free(scenario);
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_test(tests, a_large_fleet_keeps_moving_and_its_passing_order_has_no_cycle);
}
