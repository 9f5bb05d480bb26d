#include "tests/support/suite.h"

#include "rig.h"

#include <math.h>

static rig test;

static void wander(int journeys)
{
    for (int i = 0; i < journeys; i++) {
        double from_mm = (double)tctl_tracker_position(&test.tracker, test.now_us) / 1000;
        rig_stop_at(&test, TCTL_STOP_EXACT, from_mm + line_draw(&test.world, 50, 4000));
        if (line_draw(&test.world, 0, 1) < 0.25) {
            rig_reverse(&test);
        }
    }
}

static void cruise(uint8_t step, tctl_us time_us)
{
    test.wish = tctl_default_wish();
    test.wish.top_step = step;
    rig_run(&test, time_us);
}

static double speed_error(void)
{
    return fabs(tctl_tracker_speed(&test.tracker, test.now_us) / 1000.0 / test.world.true_speed -
                1);
}

static tctl_um width_um(void)
{
    return tctl_tracker_front(&test.tracker, test.now_us) -
           tctl_tracker_rear(&test.tracker, test.now_us);
}

START_TEST(the_truth_stays_between_the_bounds)
{
    for (int seed = _i; seed < 36; seed += RIG_LOCOS) {
        rig_init_shipped(&test, seed);
        wander(15);
        ck_assert_int_gt(test.fixes, 50);
        ck_assert_int_eq(rig_hard_breaches(&test), 0);
        ck_assert_int_eq(test.breaches.rear, 0);
    }
}
END_TEST

START_TEST(the_hard_bounds_hold_through_stalls_and_missed_sensors)
{
    rig_init_shipped(&test, _i);
    test.miss_chance = 0.1;
    test.stalls_per_s = 1.0 / 30;
    wander(30);
    ck_assert_int_gt(test.breaches.rear, 0);
    ck_assert_int_eq(rig_hard_breaches(&test), 0);
}
END_TEST

START_TEST(the_speed_is_learnt_and_the_bounds_close_in)
{
    rig_init_shipped(&test, _i);
    test.miss_chance = 0;
    cruise(10, 90 * TCTL_SECOND);
    ck_assert_double_lt(speed_error(), 0.012);
    ck_assert_int_lt(width_um(), TCTL_MM(130));
}
END_TEST

START_TEST(a_slow_piece_of_track_is_learnt)
{
    rig_init_shipped(&test, _i);
    int slow = 0;
    for (int piece = 0; piece < LINE_PIECES; piece++) {
        const line_piece *at = &test.world.pieces[piece];
        test.world.pieces[piece].pace = 1;
        slow = at->has_sensor && at[1].has_sensor ? piece : slow;
    }
    test.world.pieces[slow].pace = 0.96;
    cruise(8, 900 * TCTL_SECOND);
    ck_assert_double_eq_tol((double)test.pieces[slow].pace / TCTL_ONE, -0.04, 0.015);
    ck_assert_double_eq_tol((double)test.pieces[(slow + 9) % LINE_PIECES].pace / TCTL_ONE, 0, 0.01);
}
END_TEST

START_TEST(a_stall_does_not_spoil_what_was_learnt)
{
    rig_init_shipped(&test, _i);
    test.miss_chance = 0;
    cruise(10, 60 * TCTL_SECOND);
    test.world.stalled_until_us = test.now_us + 8 * TCTL_SECOND;
    cruise(10, 25 * TCTL_SECOND);
    ck_assert_double_lt(speed_error(), 0.02);
    ck_assert_int_eq(rig_hard_breaches(&test), 0);
}
END_TEST

START_TEST(a_slowed_loco_is_followed_and_may_be_mended_at_any_moment)
{
    rig_init_shipped(&test, _i);
    cruise(11, 60 * TCTL_SECOND);
    test.world.health = 0.8;
    cruise(11, 30 * TCTL_SECOND);
    ck_assert_double_lt(speed_error(), 0.04);
    test.world.health = 1;
    cruise(11, 15 * TCTL_SECOND);
    ck_assert_double_lt(speed_error(), 0.025);
    ck_assert_int_eq(rig_hard_breaches(&test), 0);
}
END_TEST

START_TEST(a_loco_well_outside_its_roster_entry_is_learnt)
{
    const tctl_loco *believed = &rig_roster()->locos[_i];
    tctl_loco truth = *believed;
    for (int step = 0; step <= TCTL_TOP_STEP; step++) {
        truth.speed[step] += truth.speed[step] / 5;
        truth.speed_from_above[step] += truth.speed_from_above[step] / 5;
        truth.fall_us[step] += truth.fall_us[step] / 5;
    }
    rig_init(&test, believed, &truth, (uint64_t)_i);
    wander(15);
    test.breaches = (rig_breaches){0};
    wander(15);
    ck_assert_int_eq(rig_hard_breaches(&test), 0);
}
END_TEST

START_TEST(the_front_allows_for_a_stop_that_was_never_heard)
{
    rig_init_shipped(&test, _i);
    cruise(12, 20 * TCTL_SECOND);
    test.link_down_until_us = test.now_us + 2 * TCTL_SECOND;
    cruise(0, 15 * TCTL_SECOND);
    ck_assert_int_eq(test.choice.state, TCTL_THROTTLE_BLOCKED);
    wander(3);
    ck_assert_int_eq(rig_hard_breaches(&test), 0);
}
END_TEST

/* A tracker with no world behind it. */
static tctl_tracker *started(uint8_t step)
{
    tctl_tracker_init(&test.tracker, tctl_roster_find(rig_roster(), 24), 0, 0, TCTL_MM(2));
    tctl_tracker_command(&test.tracker, step, 0);
    return &test.tracker;
}

START_TEST(a_doubt_reaches_commands_that_were_given_long_before)
{
    tctl_tracker *tracker = started(10);
    tctl_um unchecked_um = tctl_tracker_position(tracker, 20 * TCTL_SECOND);
    tctl_tracker_command(tracker, 0, 10 * TCTL_SECOND);
    tctl_tracker_advance(tracker, 19 * TCTL_SECOND);
    tctl_tracker_doubt(tracker, 9 * TCTL_SECOND);
    ck_assert_int_gt(tctl_tracker_front(tracker, 20 * TCTL_SECOND), unchecked_um);
    ck_assert_int_eq(tctl_tracker_standing_us(tracker), TCTL_NEVER);
}
END_TEST

START_TEST(a_stop_that_is_taken_back_at_once_does_not_hold_up_the_top_speed)
{
    tctl_tracker *tracker = started(14);
    tctl_speed undisturbed = tctl_tracker_top_speed(tracker, 2 * TCTL_SECOND);
    tctl_tracker_command(tracker, 0, TCTL_MS(1000));
    tctl_tracker_command(tracker, 14, TCTL_MS(1010));
    ck_assert_int_ge(tctl_tracker_top_speed(tracker, 2 * TCTL_SECOND), undisturbed - 10);
}
END_TEST

START_TEST(on_reversal_the_front_and_the_floor_swap)
{
    tctl_tracker *tracker = started(8);
    tctl_tracker_command(tracker, 0, 4 * TCTL_SECOND);
    tctl_us now_us = tctl_tracker_standing_us(tracker);
    tctl_um front_um = tctl_tracker_front(tracker, now_us);
    tctl_tracker_reverse(tracker, now_us);
    ck_assert_int_eq(tctl_tracker_front(tracker, now_us), TCTL_MM(2));
    ck_assert_int_le(tctl_abs(tctl_tracker_floor(tracker) + front_um), 100);
}
END_TEST

START_TEST(without_power_a_loco_stops_dead_and_then_starts_from_rest)
{
    tctl_tracker *tracker = started(10);
    tctl_speed after_a_second = tctl_tracker_speed(tracker, TCTL_MS(1030));
    tctl_tracker_power(tracker, false, 6 * TCTL_SECOND);
    ck_assert(tctl_tracker_is_standing(tracker, TCTL_MS(6100)));
    ck_assert_int_eq(tctl_tracker_position(tracker, 9 * TCTL_SECOND),
                     tctl_tracker_position(tracker, 6 * TCTL_SECOND));
    tctl_tracker_power(tracker, true, 9 * TCTL_SECOND);
    ck_assert_double_eq_tol(tctl_tracker_speed(tracker, 10 * TCTL_SECOND), after_a_second, 2000);
}
END_TEST

START_TEST(the_times_at_a_place_are_when_each_bound_gets_there)
{
    tctl_tracker *tracker = started(9);
    tctl_tracker_command(tracker, 0, 8 * TCTL_SECOND);
    tctl_um place_um = TCTL_MM(900);
    tctl_us earliest_us = tctl_tracker_earliest_at(tracker, place_um);
    tctl_us likely_us = tctl_tracker_time_at(tracker, place_um);
    ck_assert_int_le(tctl_tracker_front(tracker, earliest_us), place_um);
    ck_assert_int_gt(tctl_tracker_front(tracker, earliest_us + TCTL_MS(2)), place_um);
    ck_assert_int_le(tctl_abs(tctl_tracker_position(tracker, likely_us) - place_um), 200);
    ck_assert_int_ge(tctl_tracker_rear(tracker, tctl_tracker_latest_at(tracker, place_um)),
                     place_um);
    ck_assert_int_eq(tctl_tracker_earliest_at(tracker, TCTL_MM(5000)), TCTL_NEVER);
}
END_TEST

START_TEST(a_dead_end_clamps_the_bounds)
{
    tctl_tracker *tracker = started(4);
    tctl_tracker_dead_end(tracker, TCTL_MM(100));
    ck_assert_int_eq(tctl_tracker_reach(tracker, 20 * TCTL_SECOND, 0), TCTL_MM(100));
}
END_TEST

START_TEST(a_day_without_a_fix_overflows_nothing)
{
    tctl_tracker *tracker = started(14);
    tctl_us now_us = 0;
    for (; now_us < TCTL_SECOND * 24 * 3600; now_us += 4 * TCTL_SECOND) {
        tctl_tracker_advance(tracker, now_us);
    }
    tctl_um position_um = tctl_tracker_position(tracker, now_us);
    ck_assert_double_eq_tol((double)position_um / (double)now_us, 0.61, 0.02);
    ck_assert_int_gt(tctl_tracker_front(tracker, now_us), position_um);
    tctl_tracker_fix(tracker, position_um / 10 * 9, TCTL_MM(1), now_us - TCTL_MS(70), now_us);
    ck_assert_int_lt(tctl_tracker_front(tracker, now_us), position_um / 10 * 9 + TCTL_MM(100));
}
END_TEST

START_TEST(a_vague_fix_does_not_fling_a_loco_that_has_only_just_set_off)
{
    rig_init_shipped(&test, 0);
    tctl_tracker tracker;
    tctl_tracker_init(&tracker, test.tracker.loco, 0, 0, TCTL_MM(5));
    tctl_tracker_command(&tracker, 14, 100 * TCTL_SECOND);
    tctl_tracker_advance(&tracker, 103 * TCTL_SECOND);
    tctl_tracker_fix(&tracker, TCTL_MM(20), TCTL_MM(5), 0, 103 * TCTL_SECOND);
    /* No loco covers 2 m in its first three seconds. */
    ck_assert_int_lt(tctl_tracker_front(&tracker, 103 * TCTL_SECOND), TCTL_MM(2000));
    ck_assert_int_ge(tctl_tracker_position(&tracker, 103 * TCTL_SECOND), TCTL_MM(20));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_truth_stays_between_the_bounds, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, the_hard_bounds_hold_through_stalls_and_missed_sensors, 0,
                        RIG_LOCOS);
    tcase_add_loop_test(tests, the_speed_is_learnt_and_the_bounds_close_in, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, a_slow_piece_of_track_is_learnt, 0, 2);
    tcase_add_loop_test(tests, a_stall_does_not_spoil_what_was_learnt, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, a_slowed_loco_is_followed_and_may_be_mended_at_any_moment, 0,
                        RIG_LOCOS);
    tcase_add_loop_test(tests, a_loco_well_outside_its_roster_entry_is_learnt, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, the_front_allows_for_a_stop_that_was_never_heard, 0, RIG_LOCOS);
    tcase_add_test(tests, a_doubt_reaches_commands_that_were_given_long_before);
    tcase_add_test(tests, a_stop_that_is_taken_back_at_once_does_not_hold_up_the_top_speed);
    tcase_add_test(tests, on_reversal_the_front_and_the_floor_swap);
    tcase_add_test(tests, without_power_a_loco_stops_dead_and_then_starts_from_rest);
    tcase_add_test(tests, the_times_at_a_place_are_when_each_bound_gets_there);
    tcase_add_test(tests, a_dead_end_clamps_the_bounds);
    tcase_add_test(tests, a_vague_fix_does_not_fling_a_loco_that_has_only_just_set_off);
    tcase_add_test(tests, a_day_without_a_fix_overflows_nothing);
}
