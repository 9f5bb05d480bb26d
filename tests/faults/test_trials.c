/* A sample of bench/faults.c. */
#include "tests/faults/reach.h"
#include "tests/faults/trial.h"
#include "tests/support/suite.h"
#include "trainctl/place.h"

/* An odd stride takes the samples through both layouts and both protocols. */
#define SAMPLES 4
#define STRIDE 25

START_TEST(three_busy_trains_survive_a_single_fault)
{
    trial_kind kind = (trial_kind)(_i / SAMPLES);
    uint32_t number = (uint32_t)(_i % SAMPLES) * STRIDE;
    trial_verdict verdict = trial_run(kind, number, NULL);
    ck_assert_msg(verdict.passed, "%s; replay with: bench_faults %s %u", verdict.reason,
                  trial_kind_name(kind), number);
}
END_TEST

START_TEST(a_stuck_turnout_cuts_off_only_what_has_no_other_way_in)
{
    files_error error;
    files_layout *file = files_layout_open("waterloo-a", files_in(NULL), &error);
    const tctl_layout *layout = &file->track;
    tctl_node_id home = tctl_node_find(layout, "C13");
    reach_set yard = reach_round_trips(
        layout, home, (tctl_turnout_setting){tctl_turnout_find(layout, 12), TCTL_STRAIGHT});
    ck_assert(yard.has[tctl_node_find(layout, "A2")]);
    ck_assert(!yard.has[tctl_node_find(layout, "A14")]);
    reach_set loop = reach_round_trips(
        layout, home, (tctl_turnout_setting){tctl_turnout_find(layout, 8), TCTL_STRAIGHT});
    ck_assert(loop.has[tctl_node_find(layout, "E10")]);
    files_layout_free(file);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, three_busy_trains_survive_a_single_fault, 0,
                        SAMPLES * TRIAL_NO_FAULT);
    tcase_add_test(tests, a_stuck_turnout_cuts_off_only_what_has_no_other_way_in);
}
