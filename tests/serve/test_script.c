/* What a script means when someone else's controller drives. These run in simulated time. */
#include "tests/serve/server.h"

#include "cli/run/served.h"

#include <stdlib.h>

static files_scenario *scenario;
static run *served;

static void open_run(const char *script)
{
    files_error error;
    char *text = scenario_text(script);
    scenario = files_scenario_parse("test.yaml", text, NULL, &error);
    free(text);
    ck_assert_msg(scenario != NULL, "%s", error.message);
    served = run_create(scenario, &(run_options){.served = true}, &error);
    ck_assert_msg(served != NULL, "%s", error.message);
}

/* Returns whether it has passed. */
static bool close_run(void)
{
    run_served_stop(served);
    bool passed = run_results_so_far(served)->passed;
    run_destroy(served);
    files_scenario_free(scenario);
    return passed;
}

static void send_at(int time_ms, uint8_t first, uint8_t second)
{
    run_advance(served, TCTL_MS(time_ms));
    run_served_write(served, (const uint8_t[]){first, second}, 2);
}

START_TEST(wait_lasts_until_the_trains_have_moved_and_then_stood_for_five_seconds)
{
    open_run("route 24 E12;wait");
    for (int second = 0; second < 60; second++) {
        send_at(1000 * second, 0, 24);
    }
    send_at(60000, 8, 24);
    send_at(62000, 97, 32);
    send_at(66000, 96, 32);
    send_at(68000, 97, 32);
    run_advance(served, TCTL_NEVER);
    ck_assert_double_eq_tol((double)run_now_us(served) / 1e6, 73.05, 0.06);
    ck_assert(close_run());
}
END_TEST

START_TEST(wait_also_ends_when_the_controller_has_fallen_silent)
{
    open_run("wait 24");
    send_at(100000, 0, 24);
    ck_assert(!run_has_ended(served));
    run_advance(served, TCTL_NEVER);
    ck_assert_double_eq_tol((double)run_now_us(served) / 1e6, 105, 0.06);
    ck_assert(close_run());
}
END_TEST

START_TEST(only_a_scenario_with_a_script_has_a_time_limit)
{
    open_run("");
    run_advance(served, 7200 * TCTL_SECOND);
    ck_assert(!run_has_ended(served) && close_run());
    open_run("wait");
    run_advance(served, 7200 * TCTL_SECOND);
    ck_assert(run_has_ended(served) && !close_run());
}
END_TEST

START_TEST(stopping_early_fails_only_if_something_is_still_expected)
{
    const char *const scripts[] = {"expect 24 at C13+300;sleep 1min;try expect 24 at E7",
                                   "sleep 1min;expect 24 at C13+300",
                                   "expect incident buffer;sleep 1min"};
    for (int i = 0; i < 3; i++) {
        open_run(scripts[i]);
        run_advance(served, TCTL_SECOND);
        ck_assert_int_eq(close_run(), i == 0);
    }
}
END_TEST

START_TEST(an_offset_follows_the_turnouts_as_they_really_lie)
{
    open_run("fault turnout 14 flip;fault train 24 move A3+376;expect 24 at C11 within 1");
    run_advance(served, TCTL_NEVER);
    ck_assert(close_run());
}
END_TEST

START_TEST(by_hand_it_takes_faults_but_no_orders)
{
    open_run("");
    char chars[256];
    tctl_text reply = tctl_text_in(chars, sizeof chars);
    ck_assert(run_command(served, "fault power off 1s", &reply));
    ck_assert(!sim_has_power(run_world(served)));
    ck_assert(!run_command(served, "status", &reply));
    ck_assert(!run_command(served, "q", &reply));
    ck_assert(close_run());
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, wait_lasts_until_the_trains_have_moved_and_then_stood_for_five_seconds);
    tcase_add_test(tests, wait_also_ends_when_the_controller_has_fallen_silent);
    tcase_add_test(tests, only_a_scenario_with_a_script_has_a_time_limit);
    tcase_add_test(tests, stopping_early_fails_only_if_something_is_still_expected);
    tcase_add_test(tests, an_offset_follows_the_turnouts_as_they_really_lie);
    tcase_add_test(tests, by_hand_it_takes_faults_but_no_orders);
}
