#include "tests/sim/rig.h"

static void assert_at(tctl_place seen, const char *expected)
{
    ck_assert_uint_eq(seen.edge, place(expected).edge);
    assert_near((double)seen.offset_um, (double)place(expected).offset_um, 2);
}

START_TEST(a_loco_starts_runs_and_brakes_as_its_bands_say)
{
    rig_open(LINE);
    add_train(1, "A1");
    SEND(4, 1);
    run_until(COMMAND_S + 0.2);
    assert_near(speed_mm_s(1), 100, 0.01);
    assert_near(past_mm(1, "A1"), 10, 0.01);
    run_until(2);
    SEND(0, 1);
    run_until(2 + COMMAND_S + 0.799);
    ck_assert(sim_train_is_moving(sim, 1));
    run_for(0.002);
    ck_assert(!sim_train_is_moving(sim, 1));
    assert_near(past_mm(1, "A1"), 40 + 1.6 * 200 + 80, 0.01);
    ck_assert_int_eq(view(1).travelled_um, TCTL_MM(440));
}
END_TEST

START_TEST(a_step_from_above_is_faster_and_repeating_it_changes_nothing)
{
    rig_open(RING);
    add_train(1, "A1");
    SEND(6, 1);
    run_for(1);
    SEND(4, 1, 4, 1);
    run_for(1);
    assert_near(speed_mm_s(1), 225, 0.01);
    SEND(5, 1, 5, 1);
    run_for(1);
    assert_near(speed_mm_s(1), 250, 0.01);
}
END_TEST

START_TEST(a_band_of_no_width_takes_no_time)
{
    rig_open(RING);
    tctl_loco loco = rig_loco();
    loco.speed[1] = loco.speed[2] = loco.speed_from_above[1] = 0;
    sim_train_spec spec = {1, &loco, place("A1"), 0};
    ck_assert_int_eq(sim_add_train(sim, &spec, NULL), TCTL_OK);
    SEND(2, 1);
    run_until(1);
    ck_assert(!sim_train_is_moving(sim, 1));
    SEND(3, 1);
    run_for(COMMAND_S + 0.05);
    assert_near(speed_mm_s(1), 75, 0.01);
}
END_TEST

START_TEST(cars_trail_the_loco_and_lead_it_backwards)
{
    rig_open(LINE);
    ck_assert_int_eq(try_train(1, "A1+100", 600, NULL), TCTL_OK);
    assert_at(view(1).front, "A1+150");
    assert_at(view(1).rear, "A1-450");
    SEND(31, 1);
    run_for(0.1);
    ck_assert(view(1).backwards && view(1).lights);
    assert_at(view(1).pickup, "A2-100");
    assert_at(view(1).front, "A2+450");
    assert_at(view(1).rear, "A2-150");
    expect_no_incident();
}
END_TEST

START_TEST(the_body_lies_on_the_legs_that_the_train_took)
{
    rig_open(FORK FOULING_200);
    ck_assert_int_eq(try_train(1, "BR1-300", 600, NULL), TCTL_OK);
    throw_turnout(1, TCTL_CURVED);
    SEND(4, 1);
    run_for(COMMAND_S + 0.4 + 1.8);
    tctl_stretch body[4];
    ck_assert_uint_eq(sim_train_body(sim, 1, body, 4), 2);
    assert_at((tctl_place){body[0].edge, body[0].from_um}, "BR1-450");
    assert_at((tctl_place){body[1].edge, body[1].to_um}, "BR1>A5+150");
}
END_TEST

START_TEST(a_train_is_refused_where_it_would_touch_another)
{
    rig_open(FORK FOULING_200);
    add_train(1, "A1");
    sim_overlap overlap;
    ck_assert_int_eq(try_train(2, "A1+155", 0, &overlap), TCTL_HELD);
    ck_assert_uint_eq(overlap.train, 1);
    ck_assert_int_eq(overlap.by_um, TCTL_MM(45));
    ck_assert_int_eq(try_train(2, "A2-90", 0, &overlap), TCTL_HELD);
    ck_assert_int_eq(overlap.by_um, TCTL_MM(10));
    add_train(2, "A1+200");
    add_train(3, "BR1+349");
    ck_assert_int_eq(try_train(4, "BR1>A5+349", 0, &overlap), TCTL_HELD);
    ck_assert_uint_eq(overlap.train, 3);
    add_train(4, "BR1>A5+351");
    ck_assert_int_eq(try_train(4, "A3", 0, NULL), TCTL_INVALID);
    ck_assert_int_eq(try_train(5, "EN1+149", 0, NULL), TCTL_OFF_TRACK);
    ck_assert_uint_eq(sim_train_count(sim), 4);
}
END_TEST

START_TEST(a_train_longer_than_its_loop_is_refused)
{
    rig_open(RING);
    ck_assert_int_eq(try_train(1, "A1", 4100, NULL), TCTL_HELD);
    ck_assert_int_eq(try_train(1, "A1", 400000, NULL), TCTL_DOES_NOT_FIT);
    ck_assert_int_eq(try_train(1, "A1", 3990, NULL), TCTL_OK);
    SEND(14, 1);
    run_for(30);
    expect_no_incident();
}
END_TEST

START_TEST(distance_is_signed_by_the_place_whichever_way_the_train_faces)
{
    rig_open(FORK FOULING_200);
    add_train(1, "A5+30");
    sim_distance distance;
    ck_assert_int_eq(sim_distance_to(sim, 1, place("A1"), &distance), TCTL_OK);
    ck_assert(distance.past_um == TCTL_MM(2030) && distance.same_way);
    ck_assert_int_eq(sim_distance_to(sim, 1, place("A2"), &distance), TCTL_OK);
    ck_assert(distance.past_um == TCTL_MM(-2030) && !distance.same_way);
    assert_near(past_mm(1, "A5+100"), -70, 0.001);
    assert_near(past_mm(1, "A6-100"), 70, 0.001);
    ck_assert_int_eq(sim_distance_to(sim, 1, place("A3"), &distance), TCTL_NO_ROUTE);
}
END_TEST

START_TEST(a_sensor_is_closed_within_its_reach_and_for_the_direction_of_movement)
{
    rig_open(LINE "\nsensors: {reach: 20}");
    add_train(1, "A1-260");
    SEND(4, 1);
    run_until(COMMAND_S + 1.4 - 1e-5);
    ck_assert(!sim_sensor_is_closed(sim, sensor("A1")));
    run_for(2e-5);
    ck_assert(sim_sensor_is_closed(sim, sensor("A1")));
    ck_assert(!sim_sensor_is_closed(sim, sensor("A2")));
    run_until(COMMAND_S + 1.6 - 1e-5);
    ck_assert(sim_sensor_is_closed(sim, sensor("A1")));
    run_for(2e-5);
    ck_assert(!sim_sensor_is_closed(sim, sensor("A1")));
    ck_assert_uint_eq(sim_who_closed(sim, sensor("A1"), TCTL_MS(1350), TCTL_MS(1420), 9), 1);
    ck_assert_uint_eq(sim_who_closed(sim, sensor("A1"), TCTL_MS(1300), TCTL_MS(1400), 1),
                      TCTL_NONE);
}
END_TEST

START_TEST(a_standing_pickup_keeps_its_contact_until_it_moves_the_other_way)
{
    rig_open(LINE);
    add_train(1, "A1");
    SEND(15, 1);
    run_for(1);
    ck_assert_uint_eq(poll_module_a(), 0x8000);
    ck_assert_uint_eq(poll_module_a(), 0x8000);
    SEND(1, 1);
    run_for(0.05);
    ck_assert_uint_eq(poll_module_a(), 0xC000);
    ck_assert_uint_eq(poll_module_a(), 0x4000);
}
END_TEST

START_TEST(magnets_close_a_sensor_at_each_end_of_the_train)
{
    rig_open(LINE "\nsensors: {reach: 15, closed_by: magnets}");
    ck_assert_int_eq(try_train(1, "A1-290", 600, NULL), TCTL_OK);
    SEND(4, 1);
    const double times_s[] = {1.3, 1.4, 1.5, 1.65, 4.3, 4.4, 4.5};
    for (int i = 0; i < 7; i++) {
        run_until(COMMAND_S + times_s[i]);
        ck_assert_int_eq(sim_sensor_is_closed(sim, sensor("A1")), i == 1 || i == 5);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    tcase_add_test(tests, a_loco_starts_runs_and_brakes_as_its_bands_say);
    tcase_add_test(tests, a_step_from_above_is_faster_and_repeating_it_changes_nothing);
    tcase_add_test(tests, a_band_of_no_width_takes_no_time);
    tcase_add_test(tests, cars_trail_the_loco_and_lead_it_backwards);
    tcase_add_test(tests, the_body_lies_on_the_legs_that_the_train_took);
    tcase_add_test(tests, a_train_is_refused_where_it_would_touch_another);
    tcase_add_test(tests, a_train_longer_than_its_loop_is_refused);
    tcase_add_test(tests, distance_is_signed_by_the_place_whichever_way_the_train_faces);
    tcase_add_test(tests, a_sensor_is_closed_within_its_reach_and_for_the_direction_of_movement);
    tcase_add_test(tests, a_standing_pickup_keeps_its_contact_until_it_moves_the_other_way);
    tcase_add_test(tests, magnets_close_a_sensor_at_each_end_of_the_train);
}
