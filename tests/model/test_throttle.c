#include "tests/support/suite.h"

#include "rig.h"

#include <math.h>

static rig test;

static double ahead_mm(double distance_mm)
{
    return test.world.position_mm + distance_mm;
}

/* A loco that has run for about a minute, past sensors that all work. */
static void run_in(int seed)
{
    rig_init_shipped(&test, seed);
    test.miss_chance = 0;
    for (int i = 0; i < 6; i++) {
        rig_stop_at(&test, TCTL_STOP_EXACT, ahead_mm(line_draw(&test.world, 1000, 4000)));
    }
    test.wish = tctl_default_wish();
}

START_TEST(exact_stops_are_close_and_cost_little_time_and_few_commands)
{
    int stops = 0;
    int within_5_mm = 0;
    int within_15_mm = 0;
    int commands = 0;
    double taken_s = 0;
    double fastest_s = 0;
    for (int seed = 0; seed < 4 * RIG_LOCOS; seed++) {
        rig_init_shipped(&test, seed);
        for (int i = 0; i < 12; i++, stops++) {
            double distance_mm = line_draw(&test.world, 1000, 5000);
            double target_mm = ahead_mm(distance_mm);
            fastest_s += line_fastest_s(&test.world, distance_mm);
            rig_stop_at(&test, TCTL_STOP_EXACT, target_mm);
            ck_assert_int_eq(test.choice.state, TCTL_THROTTLE_ARRIVED);
            within_5_mm += fabs(test.world.position_mm - target_mm) <= 5;
            within_15_mm += fabs(test.world.position_mm - target_mm) <= 15;
        }
        taken_s += (double)test.now_us / 1e6;
        commands += test.commands;
    }
    ck_assert_int_ge(within_5_mm, stops / 2);
    ck_assert_int_ge(within_15_mm, stops * 92 / 100);
    ck_assert_double_lt(taken_s, 1.2 * fastest_s);
    ck_assert_int_lt(commands, 8 * (intmax_t)stops);
}
END_TEST

START_TEST(short_moves_land_within_15_mm_or_5_percent)
{
    run_in(_i);
    for (int distance_mm = 20; distance_mm < 1000; distance_mm *= 2) {
        double target_mm = ahead_mm(distance_mm);
        rig_short_move(&test, distance_mm);
        ck_assert_double_eq_tol(test.world.position_mm, target_mm, fmax(15, distance_mm / 20.0));
    }
}
END_TEST

START_TEST(a_long_pickup_is_learnt_and_still_stops_on_the_sensor)
{
    rig_init_shipped(&test, _i);
    test.miss_chance = 0;
    test.reach_mm = LINE_SENSOR_REACH_MM + 8;
    double error_mm = 0;
    for (int i = 0; i < 30; i++) {
        double target_mm = line_next_sensor_mm(&test.world, ahead_mm(1500));
        rig_stop_at(&test, TCTL_STOP_EXACT, target_mm);
        error_mm += i < 20 ? 0 : test.world.position_mm - target_mm;
    }
    ck_assert_double_eq_tol(error_mm / 10, 0, 4);
    ck_assert_int_eq(test.breaches.front, 0);
}
END_TEST

START_TEST(a_journey_to_a_silent_sensor_still_ends_there)
{
    run_in(_i);
    double target_mm = line_next_sensor_mm(&test.world, ahead_mm(1500));
    test.dead_sensor_mm = target_mm;
    rig_stop_at(&test, TCTL_STOP_EXACT, target_mm);
    ck_assert_int_eq(test.choice.state, TCTL_THROTTLE_ARRIVED);
    ck_assert_double_eq_tol(test.world.position_mm, target_mm, 60);
}
END_TEST

START_TEST(a_touch_succeeds_within_its_margin)
{
    run_in(_i);
    for (int i = 0; i < 10; i++) {
        double before_mm = line_next_sensor_mm(&test.world, ahead_mm(i * 200.0 + 30));
        double target_mm = line_next_sensor_mm(&test.world, before_mm) - LINE_SENSOR_REACH_MM;
        tctl_um margin_um = tctl_throttle_margin(&test.tracker, rig_um(target_mm - before_mm));
        ck_assert_int_lt(margin_um, TCTL_MM(200));
        test.wish.stop = TCTL_STOP_TOUCH;
        test.wish.target_um = rig_um(target_mm);
        test.wish.limit_um = rig_um(target_mm) + margin_um;
        rig_run(&test, 60 * TCTL_SECOND);
        ck_assert(test.choice.state == TCTL_THROTTLE_ARRIVED && test.wish.touched);
    }
    ck_assert_int_eq(rig_hard_breaches(&test), 0);
}
END_TEST

START_TEST(a_touch_of_a_silent_sensor_ends_once_it_is_surely_passed)
{
    run_in(_i);
    test.dead_sensor_mm = line_next_sensor_mm(&test.world, ahead_mm(1500));
    rig_stop_at(&test, TCTL_STOP_TOUCH, test.dead_sensor_mm);
    ck_assert(test.choice.state == TCTL_THROTTLE_ARRIVED && !test.wish.touched);
    ck_assert_double_eq_tol(test.world.position_mm, test.dead_sensor_mm + 75, 75);
}
END_TEST

START_TEST(a_limit_that_moves_on_in_jumps_is_kept_and_used)
{
    run_in(_i);
    test.wish.limit_um = tctl_tracker_front(&test.tracker, test.now_us);
    for (int i = 0; i < 40; i++) {
        test.wish.limit_um += rig_um(line_draw(&test.world, 50, 900));
        rig_run(&test, (tctl_us)line_draw(&test.world, 0.2e6, 3e6));
    }
    rig_run(&test, 60 * TCTL_SECOND);
    ck_assert_int_eq(test.choice.state, TCTL_THROTTLE_BLOCKED);
    ck_assert_int_eq(rig_hard_breaches(&test), 0);
    ck_assert_int_lt(test.wish.limit_um - rig_um(test.world.position_mm), TCTL_MM(200));
}
END_TEST

START_TEST(speed_limits_are_kept_and_a_buffer_is_met_slowly)
{
    run_in(_i);
    test.wish.top_speed = 450000;
    test.wish.speed_limits[0] = (tctl_speed_limit){rig_um(ahead_mm(2500)), 200000};
    test.wish.speed_limit_count = 1;
    test.wish.buffer_um = rig_um(ahead_mm(3500));
    rig_run(&test, 30 * TCTL_SECOND);
    ck_assert_int_eq(test.choice.state, TCTL_THROTTLE_BLOCKED);
    ck_assert_int_eq(rig_hard_breaches(&test), 0);
    ck_assert_double_eq_tol(test.world.position_mm, (double)test.wish.buffer_um / 1000, 40);
}
END_TEST

START_TEST(the_pace_predicts_a_long_run)
{
    run_in(_i);
    tctl_pace pace = tctl_throttle_pace(&test.tracker, TCTL_TOP_STEP);
    double expected_s = 6e6 / pace.speed + (double)(pace.start_us + pace.stop_us) / 1e6;
    ck_assert_double_eq_tol(expected_s, line_fastest_s(&test.world, 6000), 0.4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, exact_stops_are_close_and_cost_little_time_and_few_commands);
    tcase_add_loop_test(tests, short_moves_land_within_15_mm_or_5_percent, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, a_long_pickup_is_learnt_and_still_stops_on_the_sensor, 0, 4);
    tcase_add_loop_test(tests, a_journey_to_a_silent_sensor_still_ends_there, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, a_touch_succeeds_within_its_margin, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, a_touch_of_a_silent_sensor_ends_once_it_is_surely_passed, 0,
                        RIG_LOCOS);
    tcase_add_loop_test(tests, a_limit_that_moves_on_in_jumps_is_kept_and_used, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, speed_limits_are_kept_and_a_buffer_is_met_slowly, 0, RIG_LOCOS);
    tcase_add_loop_test(tests, the_pace_predicts_a_long_run, 0, RIG_LOCOS);
}
