/* What the wire writes to a 6051. The expected bytes are from Märklin's command table. */
#include "tests/wire/box6051.h"

#include <string.h>

static void expect_commands(const char *bytes)
{
    bench_run(TCTL_SECOND);
    ck_assert_str_eq(box6051_commands(), bytes);
    bench_clear();
}

START_TEST(start_up_stops_the_locos_before_power_and_straightens_every_turnout)
{
    box6051_open(&bench_layout);
    const bench_event *ready = bench_await(TCTL_WIRE_READY);
    ck_assert_str_eq(box6051_commands(),
                     "192 0 24 0 58 32 96 33 1 0 24 0 58 33 18 33 153 33 154 32 32");
    ck_assert_int_lt(ready->at_us, TCTL_MS(650));
    ck_assert_uint_eq(bench_count(TCTL_WIRE_TURNOUT_SET), 0);
    ck_assert(tctl_wire_is_flushed(rig.wire));
}
END_TEST

START_TEST(start_up_never_makes_a_forbidden_pair)
{
    /* From curved/curved, straightening 1 before 154 would make the pair. */
    static const tctl_forbidden_pair pair = {{0, TCTL_STRAIGHT}, {3, TCTL_CURVED}};
    tctl_layout layout = bench_layout;
    layout.forbidden = &pair;
    layout.forbidden_count = 1;
    box6051_open(&layout);
    bench_await(TCTL_WIRE_READY);
    const char *partner = strstr(box6051_commands(), "33 154 ");
    ck_assert_ptr_nonnull(partner);
    ck_assert_ptr_nonnull(strstr(partner, "33 1 32"));
}
END_TEST

START_TEST(the_light_is_kept_through_steps_and_reversals)
{
    box6051_start();
    tctl_wire_set_function(rig.wire, 24, 0, true);
    expect_commands("16 24");
    tctl_wire_set_step(rig.wire, 24, 14);
    expect_commands("30 24");
    tctl_wire_set_step(rig.wire, 24, 0);
    tctl_wire_reverse(rig.wire, 24);
    tctl_wire_set_step(rig.wire, 24, 7);
    expect_commands("16 24 31 24 23 24");
}
END_TEST

START_TEST(functions_go_out_four_at_once)
{
    box6051_start();
    tctl_wire_set_function(rig.wire, 58, 1, true);
    expect_commands("65 58");
    tctl_wire_set_function(rig.wire, 58, 4, true);
    expect_commands("73 58");
    ck_assert_int_eq(tctl_wire_set_function(rig.wire, 58, 5, true), TCTL_INVALID);
    ck_assert_int_eq(tctl_wire_set_function(rig.wire, 7, 1, true), TCTL_UNKNOWN_TRAIN);
    ck_assert_int_eq(tctl_wire_add_loco(rig.wire, 81), TCTL_INVALID);
}
END_TEST

START_TEST(power_off_and_then_lower_steps_overtake_everything)
{
    box6051_start();
    tctl_wire_set_step(rig.wire, 58, 10);
    expect_commands("10 58");
    tctl_wire_throw(rig.wire, 2, TCTL_CURVED);
    tctl_wire_set_step(rig.wire, 24, 3);
    tctl_wire_set_step(rig.wire, 24, 9);
    tctl_wire_set_step(rig.wire, 58, 4);
    tctl_wire_set_power(rig.wire, false);
    expect_commands("97 4 58 9 24 97 4 58");
    tctl_wire_set_power(rig.wire, true);
    expect_commands("96 34 153 32 32");
}
END_TEST

START_TEST(a_throw_that_loses_its_power_is_done_again)
{
    box6051_start();
    tctl_wire_throw(rig.wire, 0, TCTL_CURVED);
    while (box.turnout[1] != 34) {
        bench_run(TCTL_MS(1));
    }
    tctl_wire_set_power(rig.wire, false);
    bench_run(TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_TURNOUT_SET), 0);
    ck_assert(tctl_wire_is_flushed(rig.wire));
    tctl_wire_set_power(rig.wire, true);
    bench_await(TCTL_WIRE_TURNOUT_SET);
    expect_commands("34 1 97 97 32 32 96 34 1 32 32");
}
END_TEST

START_TEST(a_stop_is_repeated_once_with_no_event)
{
    box6051_start();
    tctl_wire_set_step(rig.wire, 24, 5);
    expect_commands("5 24");
    tctl_wire_set_step(rig.wire, 24, 0);
    bench_run(TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_STEP_SENT), 1);
    expect_commands("0 24 0 24");
}
END_TEST

START_TEST(turnouts_go_in_order_and_each_coil_gets_its_time)
{
    box6051_start();
    tctl_us asked_us = rig.now_us;
    tctl_wire_throw(rig.wire, 3, TCTL_STRAIGHT);
    tctl_wire_throw(rig.wire, 2, TCTL_CURVED);
    tctl_wire_throw(rig.wire, 0, TCTL_CURVED);
    bench_run(TCTL_SECOND);
    const bench_event *last = bench_event_at(TCTL_WIRE_TURNOUT_SET, 2);
    ck_assert_int_eq(last->event.id, 0);
    ck_assert_int_eq(last->event.value, TCTL_CURVED);
    ck_assert_int_lt(last->at_us - asked_us, TCTL_MS(500));
    expect_commands("33 154 34 153 34 1 32 32");
    ck_assert_int_ge(box.shortest_coil_us, TCTL_MS(100));
}
END_TEST

START_TEST(a_repeated_throw_is_one_burst_with_one_event)
{
    box6051_start();
    tctl_wire_throw_repeatedly(rig.wire, 0, TCTL_CURVED, 2);
    bench_run(TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_TURNOUT_SET), 1);
    expect_commands("34 1 34 1 34 1 32 32");
    ck_assert_int_ge(box.longest_coil_us, TCTL_MS(100));
}
END_TEST

START_TEST(the_same_throw_again_and_again_does_not_keep_its_coil_on)
{
    box6051_start();
    for (int i = 0; i < 25; i++) {
        tctl_wire_throw_repeatedly(rig.wire, 0, TCTL_CURVED, 3);
    }
    bench_run(10 * TCTL_SECOND);
    ck_assert(tctl_wire_is_flushed(rig.wire));
    ck_assert_int_le(box.longest_coil_us, TCTL_MS(500));
}
END_TEST

START_TEST(signals_and_lamps_start_dark_and_go_after_turnouts)
{
    static const tctl_signal signal = {.address = 101, .yellow_address = 102};
    static const tctl_lamp lamp = {.address = 256};
    tctl_layout layout = bench_layout;
    layout.signals = &signal;
    layout.lamps = &lamp;
    layout.signal_count = layout.lamp_count = 1;
    box6051_open(&layout);
    bench_settle();
    ck_assert(box.turnout[101] == 34 && box.turnout[0] == 34);
    tctl_wire_set_lamp(rig.wire, 0, true);
    tctl_wire_set_signal(rig.wire, 0, TCTL_YELLOW);
    tctl_wire_throw(rig.wire, 0, TCTL_CURVED);
    bench_await(TCTL_WIRE_SIGNAL_SET);
    expect_commands("34 1 33 102 33 0 32 32");
}
END_TEST

START_TEST(a_flood_of_throws_still_ends_with_the_latest_wishes)
{
    box6051_start();
    tctl_wire_throw(rig.wire, 1, TCTL_CURVED);
    for (int i = 0; i < 500; i++) {
        tctl_wire_throw(rig.wire, 0, i % 2 == 0 ? TCTL_STRAIGHT : TCTL_CURVED);
    }
    bench_run(10 * TCTL_SECOND);
    ck_assert(tctl_wire_is_flushed(rig.wire));
    ck_assert_int_eq(box.turnout[1], 34);
    ck_assert_int_eq(box.turnout[18], 34);
}
END_TEST

START_TEST(a_line_that_is_always_wanted_free_still_carries_a_reversal)
{
    box6051_start();
    tctl_wire_reverse(rig.wire, 24);
    for (int i = 0; i < 1000; i++) {
        tctl_wire_keep_free(rig.wire, rig.now_us + TCTL_MS(40));
        bench_run(TCTL_MS(10));
    }
    ck_assert_int_eq(box.reversals[24], 1);
}
END_TEST

START_TEST(the_line_is_free_at_the_time_asked_for)
{
    box6051_start();
    tctl_us wait_us = TCTL_MS(100) + TCTL_MS(7) * _i;
    tctl_wire_keep_free(rig.wire, rig.now_us + wait_us);
    bench_run(wait_us);
    tctl_us wished_us = rig.now_us;
    tctl_wire_set_step(rig.wire, 24, 2);
    ck_assert_int_eq(bench_await(TCTL_WIRE_STEP_SENT)->event.latest_us - wished_us,
                     tctl_wire_best_delay_us(rig.wire));
}
END_TEST

static void wish_at_random(tctl_train_id locos)
{
    tctl_wire_set_step(rig.wire, (tctl_train_id)(1 + bench_random(locos)),
                       (uint8_t)bench_random(15));
    if (bench_random(8) == 0) {
        tctl_wire_throw(rig.wire, (tctl_turnout_id)bench_random(BENCH_TURNOUTS), TCTL_CURVED);
    }
    tctl_wire_keep_free(rig.wire, rig.now_us + TCTL_MS(bench_random(80)));
    bench_run(TCTL_MS(1 + bench_random(20)));
}

START_TEST(the_stated_delays_hold_on_a_flooded_line)
{
    tctl_train_id locos = _i % 2 == 0 ? 5 : 20;
    box6051_start();
    bench_seed(_i);
    box.jittery = true;
    for (tctl_train_id loco = 1; loco <= locos; loco++) {
        tctl_wire_add_loco(rig.wire, loco);
    }
    for (int round = 0; round < 20; round++) {
        tctl_wire_set_step(rig.wire, 24, 9);
        while (box.speed[24] != 9) {
            bench_run(TCTL_MS(10));
        }
        for (int64_t left = bench_random(100); left > 0; left--) {
            wish_at_random(locos);
        }
        bench_clear();
        tctl_wire_set_step(rig.wire, 24, 0);
        tctl_us wished_us = rig.now_us;
        while (box.speed[24] != 0) {
            wish_at_random(locos);
            ck_assert_int_le(rig.now_us - tctl_wire_seen_until_us(rig.wire),
                             tctl_wire_report_delay_us(rig.wire));
        }
        size_t nth = 0;
        while (bench_event_at(TCTL_WIRE_STEP_SENT, nth)->event.id != 24) {
            nth++;
        }
        ck_assert_int_le(bench_event_at(TCTL_WIRE_STEP_SENT, nth)->event.latest_us - wished_us,
                         tctl_wire_worst_delay_us(rig.wire));
    }
    ck_assert_uint_eq(box.sent_in_dump, 0);
    ck_assert_int_ge(box.shortest_coil_us, TCTL_MS(100));
    ck_assert_int_le(box.longest_coil_us, TCTL_MS(500));
}
END_TEST

START_TEST(a_closed_wire_sends_what_is_left_and_falls_silent)
{
    box6051_start();
    tctl_wire_set_step(rig.wire, 24, 9);
    expect_commands("9 24");
    tctl_wire_throw(rig.wire, 0, TCTL_CURVED);
    tctl_wire_set_step(rig.wire, 24, 0);
    tctl_wire_close(rig.wire);
    ck_assert(!tctl_wire_is_flushed(rig.wire));
    expect_commands("0 24 34 1 0 24 32 32");
    ck_assert(tctl_wire_is_flushed(rig.wire));
    ck_assert_int_eq(tctl_wire_deadline_us(rig.wire), TCTL_NEVER);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, start_up_stops_the_locos_before_power_and_straightens_every_turnout);
    tcase_add_test(tests, start_up_never_makes_a_forbidden_pair);
    tcase_add_test(tests, the_light_is_kept_through_steps_and_reversals);
    tcase_add_test(tests, functions_go_out_four_at_once);
    tcase_add_test(tests, power_off_and_then_lower_steps_overtake_everything);
    tcase_add_test(tests, a_throw_that_loses_its_power_is_done_again);
    tcase_add_test(tests, a_stop_is_repeated_once_with_no_event);
    tcase_add_test(tests, turnouts_go_in_order_and_each_coil_gets_its_time);
    tcase_add_test(tests, a_repeated_throw_is_one_burst_with_one_event);
    tcase_add_test(tests, the_same_throw_again_and_again_does_not_keep_its_coil_on);
    tcase_add_test(tests, a_line_that_is_always_wanted_free_still_carries_a_reversal);
    tcase_add_test(tests, signals_and_lamps_start_dark_and_go_after_turnouts);
    tcase_add_test(tests, a_flood_of_throws_still_ends_with_the_latest_wishes);
    tcase_add_loop_test(tests, the_line_is_free_at_the_time_asked_for, 0, 10);
    tcase_add_loop_test(tests, the_stated_delays_hold_on_a_flooded_line, 0, 8);
    tcase_add_test(tests, a_closed_wire_sends_what_is_left_and_falls_silent);
}
