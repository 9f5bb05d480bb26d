/* How the wire reads a 6051's dumps. */
#include "tests/wire/box6051.h"

static void expect_within(const bench_event *logged, tctl_sensor_id sensor, tctl_us true_us)
{
    ck_assert_int_eq(logged->event.id, sensor);
    ck_assert_int_le(logged->event.earliest_us, true_us);
    ck_assert_int_ge(logged->event.latest_us, true_us);
}

static void answer_with_the_example(const bench_burst *burst)
{
    static const uint8_t dump[] = {0x80, 0, 0, 0, 0, 0x08, 0, 0, 0, 0x01};
    bench_reply(burst->at_us + TCTL_MS(61), dump, sizeof dump);
}

START_TEST(the_lowest_contact_is_in_the_highest_bit)
{
    box6051_start();
    rig.box = answer_with_the_example;
    bench_run(TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CLOSED), 3);
    ck_assert_int_eq(bench_event_at(TCTL_WIRE_CLOSED, 0)->event.id, 0);  /* A1 */
    ck_assert_int_eq(bench_event_at(TCTL_WIRE_CLOSED, 1)->event.id, 44); /* C13 */
    ck_assert_int_eq(bench_event_at(TCTL_WIRE_CLOSED, 2)->event.id, 79); /* E16 */
}
END_TEST

START_TEST(only_the_modules_that_the_layout_has_are_polled)
{
    tctl_layout layout = bench_layout;
    layout.sensor_count = 17;
    box6051_open(&layout);
    bench_settle();
    bench_run(TCTL_MS(100));
    ck_assert_int_eq(rig.sent[0].bytes[0], 130);
    layout.sensor_count = 31 * 16 + 1;
    ck_assert(!tctl_wire_can_carry(&layout, TCTL_PROTOCOL_6051));
}
END_TEST

START_TEST(what_was_latched_before_start_up_is_not_reported)
{
    box6051_open(&bench_layout);
    box6051_close_contact(3, 0, TCTL_MS(1));
    box6051_close_contact(9, 0, 3 * TCTL_SECOND);
    bench_run(2 * TCTL_SECOND);
    ck_assert(tctl_wire_is_closed(rig.wire, 9));
    expect_within(bench_await(TCTL_WIRE_OPENED), 9, 3 * TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CLOSED), 0);
}
END_TEST

START_TEST(a_pass_is_one_report_with_hard_and_tight_bounds)
{
    box6051_start();
    bench_seed(_i);
    box.jittery = true;
    box.bunched = _i == 1;
    for (int pass = 0; pass < 500; pass++) {
        tctl_sensor_id sensor = (tctl_sensor_id)bench_random(BENCH_SENSORS);
        tctl_us from_us = rig.now_us + bench_random(TCTL_MS(100));
        tctl_us for_us = TCTL_MS(90) + bench_random(TCTL_MS(400));
        box6051_close_contact(sensor, from_us, for_us);
        bench_run(TCTL_MS(1100));
        ck_assert_uint_eq(rig.event_count, 3);
        const bench_event *closed = bench_event_at(TCTL_WIRE_CLOSED, 0);
        expect_within(closed, sensor, from_us);
        /* A poll of 66.4 ms, and 18 ms in which the box may read its latches. */
        ck_assert_int_le(closed->event.latest_us - closed->event.earliest_us, TCTL_MS(85));
        ck_assert_int_eq(bench_event_at(TCTL_WIRE_CONFIRMED, 0)->event.id, sensor);
        expect_within(bench_event_at(TCTL_WIRE_OPENED, 0), sensor, from_us + for_us);
        bench_clear();
    }
}
END_TEST

START_TEST(the_bounds_are_hard_also_when_the_box_has_no_latches)
{
    tctl_layout layout = bench_layout;
    layout.no_latching = true;
    box6051_open(&layout);
    box.no_latches = true;
    bench_settle();
    for (int ms = 0; ms < 70; ms++) {
        box6051_close_contact(5, rig.now_us + TCTL_MS(10 + ms), TCTL_MS(100));
        expect_within(bench_await(TCTL_WIRE_CLOSED), 5, box.closed_us[5]);
        expect_within(bench_await(TCTL_WIRE_OPENED), 5, box.opened_us[5]);
        bench_clear();
    }
}
END_TEST

START_TEST(a_momentary_closing_is_not_confirmed)
{
    box6051_start();
    box6051_close_contact(5, rig.now_us + TCTL_MS(10), 1);
    bench_await(TCTL_WIRE_OPENED);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CLOSED), 1);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CONFIRMED), 0);
}
END_TEST

START_TEST(a_flicker_under_a_train_does_not_end_the_pass)
{
    box6051_start();
    box6051_close_contact(5, rig.now_us, TCTL_MS(300));
    bench_run(TCTL_MS(400));
    box6051_close_contact(5, rig.now_us + TCTL_MS(40), TCTL_MS(300));
    expect_within(bench_await(TCTL_WIRE_OPENED), 5, box.opened_us[5]);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CLOSED), 1);
}
END_TEST

START_TEST(a_lost_or_extra_byte_never_shifts_a_dump)
{
    box6051_start();
    bench_seed(_i);
    box.bunched = _i % 2 == 0;
    *(_i < 20 ? &box.lose_byte : &box.extra_byte) = _i % 20 / 2 + 1;
    tctl_sensor_id sensor = _i % 3 == 0 ? 79 : 44;
    box6051_close_contact(sensor, rig.now_us + bench_random(TCTL_MS(60)), TCTL_MS(500));
    bench_run(TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CLOSED), 1);
    expect_within(bench_event_at(TCTL_WIRE_CLOSED, 0), sensor, box.closed_us[sensor]);
    ck_assert_uint_ge(bench_count(TCTL_WIRE_REPORTS_LOST), 1);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_LINK_LOST), 0);
}
END_TEST

START_TEST(junk_at_any_moment_is_never_a_report)
{
    static const uint8_t junk[] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};
    box6051_start();
    bench_seed(_i);
    box.bunched = _i == 0;
    for (int round = 0; round < 500; round++) {
        bench_reply(rig.now_us + bench_random(TCTL_MS(100)), junk, 1 + (size_t)bench_random(3));
        bench_run(TCTL_MS(500));
    }
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CLOSED), 0);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_LINK_LOST), 0);
}
END_TEST

START_TEST(a_poll_with_nothing_new_takes_one_call)
{
    box6051_start();
    box.bunched = true;
    bench_run(TCTL_MS(100));
    bench_clear();
    bench_run((tctl_us)61430 * 100);
    ck_assert_uint_eq(rig.sent_count, 100);
    ck_assert_uint_le(rig.calls, 101);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_lowest_contact_is_in_the_highest_bit);
    tcase_add_test(tests, only_the_modules_that_the_layout_has_are_polled);
    tcase_add_test(tests, what_was_latched_before_start_up_is_not_reported);
    tcase_add_loop_test(tests, a_pass_is_one_report_with_hard_and_tight_bounds, 0, 2);
    tcase_add_test(tests, the_bounds_are_hard_also_when_the_box_has_no_latches);
    tcase_add_test(tests, a_momentary_closing_is_not_confirmed);
    tcase_add_test(tests, a_flicker_under_a_train_does_not_end_the_pass);
    tcase_add_loop_test(tests, a_lost_or_extra_byte_never_shifts_a_dump, 0, 40);
    tcase_add_loop_test(tests, junk_at_any_moment_is_never_a_report, 0, 2);
    tcase_add_test(tests, a_poll_with_nothing_new_takes_one_call);
}
