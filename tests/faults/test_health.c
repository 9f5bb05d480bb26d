/* What `status` says about a fault, and that it stops saying so once the fault is mended. */
#include "tests/faults/play.h"
#include "tests/support/suite.h"

#include <string.h>

#define SECONDS(count) ((count)*TCTL_SECOND)

static play game;

static void set_up(void)
{
    play_begin(&game,
               "format: 1\ntrack: waterloo-a\nworld: ideal\ntrains: [{id: 24, at: C13+400}]\n",
               (run_options){.interactive = true});
    play_for(&game, SECONDS(4));
}

static void tear_down(void)
{
    ck_assert_uint_eq(run_results_so_far(game.run)->incident_count, 0);
    play_end(&game);
}

static bool status_says(const char *words)
{
    return strstr(play_say(&game, "status"), words) != NULL;
}

static bool is_truly_at(const char *expectation)
{
    tctl_text reply = tctl_text_in(game.reply, sizeof game.reply);
    return run_command(game.run, expectation, &reply);
}

/* Waits up to `most_s` for `status` to say something, or to stop saying it. */
static void await(const char *words, bool said, int most_s)
{
    for (int waited = 0; waited < 4 * most_s && status_says(words) != said; waited++) {
        play_for(&game, TCTL_MS(250));
    }
    ck_assert_msg(status_says(words) == said, "'%s' in: %s", words, game.reply);
}

START_TEST(a_dead_sensor_is_named_and_trusted_again_after_one_report)
{
    play_say(&game, "fault sensor E7 dead");
    play_say(&game, "schedule 24 D11 C13 repeat");
    await("sensor E7 is dead", true, 90);
    play_say(&game, "fault sensor E7 ok");
    await("sensor E7 is dead", false, 60);
    await("sensor E7", false, 400);
}
END_TEST

START_TEST(a_stuck_sensor_is_named_until_it_opens)
{
    play_say(&game, "fault sensor B1 stuck");
    await("sensor B1 is stuck", true, 5);
    play_say(&game, "fault sensor B1 ok");
    await("sensor B1 is stuck", false, 2);
}
END_TEST

START_TEST(a_train_that_stands_on_a_sensor_does_not_make_it_stuck)
{
    play_say(&game, "route 24 D7");
    play_for(&game, SECONDS(60));
    ck_assert(status_says("idle"));
    ck_assert(!status_says("sensor D7"));
}
END_TEST

START_TEST(one_ghost_is_forgiven_and_several_make_a_sensor_flaky)
{
    for (int ghosts = 0; ghosts < 3; ghosts++) {
        ck_assert(!status_says("sensor B1"));
        play_say(&game, "fault sensor B1 ghost");
        play_for(&game, SECONDS(2));
    }
    ck_assert(status_says("sensor B1 is flaky"));
}
END_TEST

START_TEST(a_stuck_turnout_is_named_and_tried_again)
{
    play_say(&game, "fault turnout 12 stuck");
    play_say(&game, "route 24 A14 +100");
    await("turnout 12 is flaky", true, 60);
    await("turnout 12 is stuck straight", true, 60);
    play_say(&game, "fault turnout 12 ok");
    await("idle", true, 90);
    ck_assert(!status_says("turnout 12"));
}
END_TEST

START_TEST(a_turnout_that_is_stuck_towards_a_stub_with_no_sensor_is_found_out)
{
    play_say(&game, "fault turnout 153 stuck");
    play_say(&game, "route 24 E1");
    await("idle", true, 90);
    play_say(&game, "route 24 C1");
    await("turnout 153 is", true, 120);
    await("idle", true, 240);
    ck_assert(is_truly_at("expect 24 at C1"));
}
END_TEST

START_TEST(a_stalled_train_is_overdue_then_lost_and_resumes_by_itself)
{
    play_say(&game, "route 24 D11");
    play_for(&game, SECONDS(1));
    play_say(&game, "fault train 24 stall 3min");
    await("overdue", true, 20);
    await("no report explains where it is", true, 150);
    await("idle", true, 240);
    ck_assert(is_truly_at("expect 24 at D11"));
}
END_TEST

START_TEST(a_dead_link_is_named_while_it_lasts)
{
    play_say(&game, "fault link down 10s");
    await("link healthy", false, 1);
    await("link healthy", true, 11);
}
END_TEST

START_TEST(a_turnout_that_a_journey_holds_is_refused_with_the_reason)
{
    play_say(&game, "route 24 D9");
    while (!status_says("last D7") && !status_says("idle")) {
        play_for(&game, TCTL_MS(100));
    }
    ck_assert_ptr_nonnull(strstr(play_say(&game, "sw 8 c"), "train 24 holds it"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_dead_sensor_is_named_and_trusted_again_after_one_report);
    tcase_add_test(tests, a_stuck_sensor_is_named_until_it_opens);
    tcase_add_test(tests, a_train_that_stands_on_a_sensor_does_not_make_it_stuck);
    tcase_add_test(tests, one_ghost_is_forgiven_and_several_make_a_sensor_flaky);
    tcase_add_test(tests, a_stuck_turnout_is_named_and_tried_again);
    tcase_add_test(tests, a_turnout_that_is_stuck_towards_a_stub_with_no_sensor_is_found_out);
    tcase_add_test(tests, a_stalled_train_is_overdue_then_lost_and_resumes_by_itself);
    tcase_add_test(tests, a_dead_link_is_named_while_it_lasts);
    tcase_add_test(tests, a_turnout_that_a_journey_holds_is_refused_with_the_reason);
}
