#include "tests/cli/shell.h"

#include <stdlib.h>

#define BUSY TWO_TRAINS "script: |\n  roam 58\n  route 24 E12\n  wait 24\n  roam 24\n  sleep 40s\n"

static uint64_t hash_of(run *staged)
{
    return run_results_so_far(staged)->hash;
}

START_TEST(the_strides_in_which_a_run_is_advanced_change_nothing)
{
    files_draft draft;
    fputs(BUSY, files_draft_open(&draft));
    /* Some of these strike in the middle of a reply. */
    for (int i = 0; i < 8; i++) {
        fputs("  fault link down 45ms\n  sleep 1013ms\n  fault link drop 9\n  sleep 1007ms\n"
              "  fault link junk 1\n  sleep 503ms\n",
              draft.stream);
    }
    fputs(_i == 0 ? "" : "protocol: can\n", draft.stream);
    char *text = files_draft_close(&draft);
    run *whole = stage_open(text, (run_options){.seed = 3});
    run *stepped = stage_open(text, (run_options){.seed = 3, .log_capacity = 8});
    stage_advance(whole, TCTL_NEVER);
    for (uint32_t random = 1; !run_has_ended(stepped); random = random * 1664525 + 1013904223) {
        run_advance(stepped, run_now_us(stepped) + (random >> 16U) % 9000);
        if (random % 64 == 0) {
            stage_say(stepped, "status");
        }
    }
    ck_assert_int_eq(run_now_us(stepped), run_now_us(whole));
    ck_assert_uint_eq(hash_of(stepped), hash_of(whole));
    stage_close(whole);
    stage_close(stepped);
    free(text);
}
END_TEST

START_TEST(a_restored_run_repeats_itself_whatever_was_done_meanwhile)
{
    run *staged = stage_open(BUSY, (run_options){.list_journeys = true, .log_capacity = 4});
    stage_advance(staged, TCTL_MS(9123));
    run_saved *saved = run_save(staged);
    stage_advance(staged, TCTL_NEVER);
    run_results first = *run_results_so_far(staged);
    uint64_t log_count = run_log_count(staged);

    run_restore(staged, saved);
    stage_say(staged, "route 24 D7");
    stage_advance(staged, 30 * TCTL_SECOND);
    run_restore(staged, saved);
    stage_advance(staged, TCTL_NEVER);
    ck_assert_uint_eq(hash_of(staged), first.hash);
    ck_assert_uint_eq(run_results_so_far(staged)->journey_count, first.journey_count);
    ck_assert_uint_eq(run_log_count(staged), log_count);
    ck_assert(run_log_at(staged, log_count - 4) != NULL &&
              run_log_at(staged, log_count - 5) == NULL);
    run_saved_free(saved);
    stage_close(staged);
}
END_TEST

START_TEST(what_was_done_by_hand_saves_as_a_scenario_with_the_same_hash)
{
    static const char *const lines[] = {"route 58 D7 lo",
                                        "reserve B5+200",
                                        "fault sensor E7 ghost",
                                        "nonsense",
                                        "fault train 24 stall 1.5s # oops",
                                        "q"};
    run *staged = stage_open(BUSY, (run_options){.seed = 9, .interactive = true});
    for (size_t i = 0; i < sizeof lines / sizeof *lines - (size_t)_i; i++) {
        stage_advance(staged, run_now_us(staged) + 4321987);
        stage_say(staged, lines[i]);
    }
    stage_advance(staged, run_now_us(staged) + 20 * TCTL_SECOND);
    files_error error;
    ck_assert(run_write_scenario(staged, "saved.yaml", &error));
    assert_exits("trainctl run saved.yaml --json", 0);
    ck_assert_uint_eq(strtoull(json_string_value(shell_field("hash")), NULL, 16), hash_of(staged));
    stage_close(staged);
}
END_TEST

START_TEST(a_run_that_lists_no_journeys_does_not_grow)
{
    run *staged = stage_open(TWO_TRAINS "script: [roam all, sleep 20min]\n", (run_options){0});
    size_t sizes[2];
    for (int i = 0; i < 2; i++) {
        stage_advance(staged, (1 + 15 * i) * (60 * TCTL_SECOND));
        run_saved *saved = run_save(staged);
        sizes[i] = run_saved_size(saved);
        run_saved_free(saved);
    }
    ck_assert_uint_gt(run_results_so_far(staged)->totals.journeys[RUN_ARRIVED], 30);
    ck_assert_uint_le(sizes[1], sizes[0] + 512);
    stage_close(staged);
}
END_TEST

START_TEST(percentiles_are_exact_for_small_values_and_within_a_percent_for_large)
{
    static run_histogram histogram;
    ck_assert_uint_eq(run_histogram_percentile(&histogram, 50), 0);
    for (uint64_t value = 1; value <= 10000; value++) {
        run_histogram_add(&histogram, value);
    }
    ck_assert_uint_eq(run_histogram_percentile(&histogram, 1), 100);
    ck_assert_double_eq_tol((double)run_histogram_percentile(&histogram, 50), 5000, 50);
    ck_assert_double_eq_tol((double)run_histogram_percentile(&histogram, 95), 9500, 95);
    ck_assert_uint_eq(run_histogram_percentile(&histogram, 100), 10000);
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_loop_test(tests, the_strides_in_which_a_run_is_advanced_change_nothing, 0, 2);
    tcase_add_test(tests, a_restored_run_repeats_itself_whatever_was_done_meanwhile);
    tcase_add_loop_test(tests, what_was_done_by_hand_saves_as_a_scenario_with_the_same_hash, 0, 2);
    tcase_add_test(tests, a_run_that_lists_no_journeys_does_not_grow);
    tcase_add_test(tests, percentiles_are_exact_for_small_values_and_within_a_percent_for_large);
}
