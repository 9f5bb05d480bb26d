#include "tests/support/suite.h"

#include "rig.h"

#include "trainctl/model.h"

/* 50 mm/s a step, which speeds up at 250 mm/s^2 and brakes at 125, so school physics applies. */
static tctl_loco even_loco(void)
{
    tctl_loco loco = {0};
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        loco.speed[step] = 50000 * step;
        loco.speed_from_above[step] = loco.speed[step] + (step < TCTL_TOP_STEP ? 25000 : 0);
        loco.rise_us[step] = 200000;
        loco.fall_us[step] = 400000;
    }
    return loco;
}

START_TEST(a_stop_takes_speed_squared_over_twice_the_braking)
{
    tctl_loco loco = even_loco();
    tctl_travel stop = tctl_model_stop(&loco, 525000);
    ck_assert_int_eq(stop.distance_um, 1102500);
    ck_assert_int_eq(stop.time_us, 4200000);
}
END_TEST

START_TEST(a_run_speeds_up_and_then_holds_its_speed)
{
    tctl_loco loco = even_loco();
    tctl_motion motion = tctl_model_command(&loco, (tctl_motion){0}, 10);
    ck_assert_int_eq(tctl_model_time_to_cover(&loco, motion, TCTL_MM(125)), TCTL_SECOND);
    ck_assert_int_eq(tctl_model_run(&loco, &motion, 3 * TCTL_SECOND), TCTL_MM(1000));
    ck_assert_int_eq(motion.speed, 500000);
}
END_TEST

START_TEST(a_step_is_faster_from_above_and_repeating_it_changes_nothing)
{
    tctl_loco loco = even_loco();
    tctl_motion motion = tctl_model_command(&loco, tctl_model_steady(&loco, 10), 4);
    motion = tctl_model_command(&loco, motion, 4);
    tctl_model_run(&loco, &motion, 10 * TCTL_SECOND);
    ck_assert_int_eq(motion.speed, 225000);
}
END_TEST

START_TEST(a_place_beyond_the_stop_is_never_reached)
{
    tctl_loco loco = even_loco();
    tctl_motion motion = tctl_model_command(&loco, tctl_model_steady(&loco, 10), 0);
    ck_assert_int_lt(tctl_model_time_to_cover(&loco, motion, TCTL_MM(999)), 4 * TCTL_SECOND);
    ck_assert_int_eq(tctl_model_time_to_cover(&loco, motion, TCTL_MM(1001)), TCTL_NEVER);
}
END_TEST

START_TEST(a_short_move_may_end_before_the_step_is_reached)
{
    tctl_loco loco = even_loco();
    /* 125 mm to reach 250 mm/s, and 250 mm to stop. */
    ck_assert_int_eq(tctl_model_short_move_um(&loco, 14, TCTL_SECOND), TCTL_MM(375));
    ck_assert_int_eq(tctl_model_short_move_us(&loco, 14, TCTL_MM(375)), TCTL_SECOND);
    ck_assert_int_eq(tctl_model_short_move_us(&loco, 0, TCTL_MM(1)), TCTL_NEVER);
}
END_TEST

START_TEST(bands_of_no_width_take_no_time)
{
    tctl_loco loco = even_loco();
    loco.speed[1] = 0;
    loco.speed[13] = loco.speed[14] = loco.speed[12];
    ck_assert_int_eq(tctl_model_change(&loco, 0, 600000).time_us, 11 * TCTL_MS(200));
    ck_assert_int_eq(tctl_model_stop(&loco, 650000).time_us, 12 * TCTL_MS(400));
}
END_TEST

START_TEST(arguments_out_of_range_count_as_the_nearest_valid_ones)
{
    tctl_loco loco = even_loco();
    tctl_motion motion = tctl_model_steady(&loco, 200);
    ck_assert_int_eq(motion.speed, 700000);
    ck_assert_int_eq(tctl_model_run(&loco, &motion, -5), 0);
    ck_assert_int_eq(tctl_model_time_to_cover(&loco, motion, -5), 0);
    ck_assert_int_eq(tctl_model_time_to_cover(&loco, motion, TCTL_FAR), TCTL_NEVER);
}
END_TEST

START_TEST(every_shipped_loco_can_make_every_short_move)
{
    const tctl_loco *loco = &rig_roster()->locos[_i];
    for (uint8_t step = 1; step <= TCTL_TOP_STEP; step++) {
        for (tctl_um wanted_um = TCTL_MM(5); wanted_um < TCTL_MM(3000); wanted_um *= 3) {
            tctl_us on_us = tctl_model_short_move_us(loco, step, wanted_um);
            ck_assert_int_le(tctl_abs(tctl_model_short_move_um(loco, step, on_us) - wanted_um), 20);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_stop_takes_speed_squared_over_twice_the_braking);
    tcase_add_test(tests, a_run_speeds_up_and_then_holds_its_speed);
    tcase_add_test(tests, a_step_is_faster_from_above_and_repeating_it_changes_nothing);
    tcase_add_test(tests, a_place_beyond_the_stop_is_never_reached);
    tcase_add_test(tests, a_short_move_may_end_before_the_step_is_reached);
    tcase_add_test(tests, bands_of_no_width_take_no_time);
    tcase_add_test(tests, arguments_out_of_range_count_as_the_nearest_valid_ones);
    tcase_add_loop_test(tests, every_shipped_loco_can_make_every_short_move, 0, RIG_LOCOS);
}
