/* How the wire copes with a 6051 link that fails and returns. */
#include "tests/wire/box6051.h"

#include <string.h>

START_TEST(a_dead_link_is_noticed_and_says_since_when)
{
    box6051_start();
    bench_run(TCTL_MS(7) * _i);
    bench_cut(TCTL_SECOND);
    const bench_event *lost = bench_await(TCTL_WIRE_LINK_LOST);
    ck_assert_int_le(lost->at_us - rig.down_from_us, TCTL_MS(175));
    ck_assert_int_le(lost->event.earliest_us, rig.down_from_us);
    ck_assert_int_le(bench_await(TCTL_WIRE_LINK_BACK)->at_us - rig.down_until_us, TCTL_MS(200));
    ck_assert_uint_eq(bench_count(TCTL_WIRE_LINK_LOST), 1);
}
END_TEST

START_TEST(on_return_everything_in_doubt_is_sent_again)
{
    box6051_start();
    tctl_wire_throw(rig.wire, 2, TCTL_CURVED);
    tctl_wire_set_step(rig.wire, 58, 6);
    bench_await(TCTL_WIRE_STEP_SENT);
    bench_cut(TCTL_MS(500));
    bench_run(TCTL_MS(500));
    ck_assert_uint_eq(bench_count(TCTL_WIRE_TURNOUT_SET), 0);
    box.reset_mode = false;
    bench_await(TCTL_WIRE_LINK_BACK);
    const char *sent = box6051_commands();
    ck_assert_msg(strstr(sent, "192 6 58 0 24 32 34 153") != NULL, "%s", sent);
    ck_assert(box.reset_mode);
    ck_assert_int_eq(bench_await(TCTL_WIRE_TURNOUT_SET)->event.id, 2);
}
END_TEST

START_TEST(an_outage_at_any_moment_leaves_the_box_as_wished)
{
    box6051_start();
    bench_seed(_i);
    for (int round = 0; round < 500; round++) {
        uint8_t step = (uint8_t)bench_random(15);
        int setting = (int)bench_random(2);
        tctl_wire_set_step(rig.wire, 24, step);
        tctl_wire_set_step(rig.wire, 58, (uint8_t)(14 - step));
        tctl_wire_throw(rig.wire, 2, (tctl_setting)setting);
        bench_run(bench_random(TCTL_MS(150)));
        bench_cut(TCTL_MS(60) + bench_random(TCTL_MS(240)));
        bench_run(TCTL_MS(1500));
        ck_assert_int_eq(box.speed[24], step);
        ck_assert_int_eq(box.speed[58], 14 - step);
        ck_assert_int_eq(box.turnout[153], 33 + setting);
        ck_assert_int_eq(box.turnout[1] + box.turnout[18] + box.turnout[154], 99);
        ck_assert_int_eq(box.coil_on_us, TCTL_NEVER);
        ck_assert_uint_eq(bench_count(TCTL_WIRE_TURNOUT_SET), 1);
        bench_clear();
    }
    ck_assert_int_eq(box.reversals[24] + box.reversals[58], 0);
}
END_TEST

START_TEST(an_outage_too_short_to_notice_loses_no_slowing_down_and_leaves_no_coil_on)
{
    box6051_start();
    for (int ms = 0; ms < 250; ms++) {
        tctl_wire_set_power(rig.wire, true);
        tctl_wire_set_step(rig.wire, 24, 9);
        bench_run(TCTL_MS(500));
        tctl_wire_throw(rig.wire, 0, TCTL_CURVED);
        tctl_wire_set_step(rig.wire, 24, 3);
        tctl_wire_set_power(rig.wire, _i == 0);
        bench_run(TCTL_MS(ms));
        bench_cut(TCTL_MS(10));
        bench_run(TCTL_SECOND);
        ck_assert_int_eq(box.speed[24], 3);
        ck_assert_int_eq(box.power, _i == 0);
        ck_assert_int_eq(box.coil_on_us, TCTL_NEVER);
        bench_clear();
    }
}
END_TEST

START_TEST(a_reversal_happens_once_or_is_declared_unsure)
{
    box6051_start();
    size_t unsure = 0;
    for (int ms = 0; ms < 200; ms++) {
        box.reversals[24] = 0;
        tctl_wire_reverse(rig.wire, 24);
        tctl_wire_set_step(rig.wire, 24, 5);
        bench_run(TCTL_MS(ms));
        bench_cut(TCTL_MS(300));
        bench_run(TCTL_MS(1500));
        bool sure = bench_count(TCTL_WIRE_REVERSE_UNSURE) == 0;
        unsure += !sure;
        ck_assert_uint_eq(bench_count(TCTL_WIRE_REVERSE_SENT), 1);
        ck_assert(box.reversals[24] == 1 || (!sure && box.reversals[24] == 0));
        ck_assert_int_eq(box.speed[24], sure ? 5 : 0);
        tctl_wire_set_step(rig.wire, 24, 0);
        bench_run(TCTL_SECOND);
        bench_clear();
    }
    ck_assert_uint_gt(unsure, 0);
}
END_TEST

static void (*sound_box)(const bench_burst *burst);

/* The outage takes the address and the byte after it, which leaves the box in step. */
static void lose_the_address_of_a_reversal(const bench_burst *burst)
{
    if (burst->bytes[0] == 15) {
        rig.down_from_us = burst->at_us + TCTL_MS(7);
        rig.down_until_us = burst->at_us + TCTL_MS(17);
    }
    sound_box(burst);
}

START_TEST(a_reversal_that_loses_its_address_is_noticed_and_turns_no_other_loco)
{
    box6051_start();
    tctl_wire_reverse(rig.wire, 24);
    tctl_wire_set_step(rig.wire, 58, 5);
    sound_box = rig.box;
    rig.box = lose_the_address_of_a_reversal;
    bench_await(TCTL_WIRE_REVERSE_UNSURE);
    bench_run(TCTL_SECOND);
    ck_assert_int_eq(box.reversals[58] + box.reversals[5], 0);
}
END_TEST

START_TEST(a_reversal_that_is_cut_in_half_turns_no_other_loco_whenever_the_link_returns)
{
    for (tctl_us outage_us = TCTL_MS(150); outage_us < TCTL_MS(400); outage_us += TCTL_MS(1)) {
        box6051_start();
        tctl_wire_set_step(rig.wire, 58, 5);
        bench_run(TCTL_SECOND);
        tctl_wire_reverse(rig.wire, 24);
        bench_await(TCTL_WIRE_REVERSE_SENT);
        box.awaiting = 15;
        bench_cut(outage_us);
        bench_await(TCTL_WIRE_LINK_LOST);
        tctl_wire_set_step(rig.wire, 58, 0);
        bench_run(TCTL_SECOND);
        ck_assert_int_eq(box.reversals[58], 0);
    }
}
END_TEST

START_TEST(a_box_that_hears_but_cannot_answer_still_gets_stops_and_power_off)
{
    box6051_start();
    tctl_wire_set_step(rig.wire, 24, 9);
    tctl_wire_set_step(rig.wire, 58, 9);
    bench_run(TCTL_SECOND);
    box.mute = true;
    bench_await(TCTL_WIRE_LINK_LOST);
    tctl_wire_set_step(rig.wire, 24, 0);
    tctl_wire_set_step(rig.wire, 58, 0);
    tctl_wire_set_power(rig.wire, false);
    bench_run(TCTL_MS(100));
    ck_assert(!box.power);
    bench_run(TCTL_MS(200));
    ck_assert_int_eq(box.speed[24] + box.speed[58], 0);
}
END_TEST

START_TEST(start_up_waits_for_a_box_that_is_switched_on_late)
{
    box6051_open(&bench_layout);
    box.speed[24] = 9;
    bench_cut(3 * TCTL_SECOND);
    ck_assert_int_gt(bench_await(TCTL_WIRE_READY)->at_us, 3 * TCTL_SECOND);
    ck_assert(box.power && box.reset_mode);
    ck_assert_int_eq(box.speed[24], 0);
    ck_assert_int_eq(box.turnout[1], 33);
}
END_TEST

START_TEST(a_turnouts_address_is_never_used_as_filler)
{
    static const tctl_turnout turnout = {.number = 192, .address = 192};
    tctl_layout layout = {.turnouts = &turnout, .turnout_count = 1, .sensor_count = 80};
    box6051_open(&layout);
    bench_settle();
    box.awaiting = 34;
    bench_cut(TCTL_MS(400));
    bench_run(TCTL_MS(400));
    bench_clear();
    bench_await(TCTL_WIRE_LINK_BACK);
    ck_assert_int_eq(box.turnout[192], 33);
    ck_assert(box.reset_mode);
}
END_TEST

static void answer_after_100_ms(const bench_burst *burst)
{
    static const uint8_t dump[10] = {0};
    if (burst->bytes[burst->count - 1] == 133) {
        bench_reply(burst->at_us + TCTL_MS(100) + bench_random(TCTL_MS(40)), dump, sizeof dump);
    }
}

START_TEST(slack_allows_for_a_slow_link)
{
    bench_open(&bench_layout, TCTL_PROTOCOL_6051, answer_after_100_ms);
    tctl_wire_set_slack(rig.wire, TCTL_MS(80));
    bench_run(10 * TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_READY), 1);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_LINK_LOST), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_dead_link_is_noticed_and_says_since_when, 0, 9);
    tcase_add_test(tests, on_return_everything_in_doubt_is_sent_again);
    tcase_add_loop_test(tests, an_outage_at_any_moment_leaves_the_box_as_wished, 0, 4);
    tcase_add_loop_test(
        tests, an_outage_too_short_to_notice_loses_no_slowing_down_and_leaves_no_coil_on, 0, 2);
    tcase_add_test(tests, a_reversal_happens_once_or_is_declared_unsure);
    tcase_add_test(tests, a_reversal_that_loses_its_address_is_noticed_and_turns_no_other_loco);
    tcase_add_test(tests,
                   a_reversal_that_is_cut_in_half_turns_no_other_loco_whenever_the_link_returns);
    tcase_add_test(tests, a_box_that_hears_but_cannot_answer_still_gets_stops_and_power_off);
    tcase_add_test(tests, start_up_waits_for_a_box_that_is_switched_on_late);
    tcase_add_test(tests, a_turnouts_address_is_never_used_as_filler);
    tcase_add_test(tests, slack_allows_for_a_slow_link);
}
