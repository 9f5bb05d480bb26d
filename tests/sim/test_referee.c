/* Each kind of incident, provoked and narrowly missed. */
#include "tests/sim/rig.h"

#include <math.h>

/* When a loco that was sent step 4 at time 0 has run this far, which is 40 mm or more. */
static double time_at_step_4_s(double distance_mm)
{
    return COMMAND_S + 0.4 + (distance_mm - 40) / 200;
}

/* Runs a train for 120 mm or more at step 4, until it stands. */
static void move_mm(uint8_t train, double distance_mm)
{
    SEND(4, train);
    run_for(0.4 + (distance_mm - 120) / 200);
    SEND(0, train);
    run_for(1);
}

static void hold(const char *from, int length_mm)
{
    tctl_place start = place(from);
    tctl_stretch stretch = {start.edge, start.offset_um, start.offset_um + TCTL_MM(length_mm)};
    ck_assert_int_eq(sim_set_holds(sim, 1, true, &stretch, 1), TCTL_OK);
}

START_TEST(running_into_a_standing_train_wrecks_both_where_they_touch)
{
    rig_open(LINE);
    add_train(1, "A1-300");
    add_train(2, "A1+400");
    SEND(4, 1);
    assert_near((double)sim_advance(sim, TCTL_MS(9000)) / 1e6, time_at_step_4_s(500), 1e-5);
    sim_incident incident = expect_incident(SIM_COLLISION, time_at_step_4_s(500));
    ck_assert(incident.trains[0] == 1 && incident.trains[1] == 2);
    ck_assert_int_eq(incident.place.offset_um, TCTL_MM(250));
    SEND(8, 2, 15, 1, 8, 1);
    run_for(5);
    assert_near(past_mm(1, "A1"), 200, 0.01);
    assert_near(past_mm(2, "A1"), 400, 0.01);
    expect_no_incident();
}
END_TEST

START_TEST(stopping_a_hair_short_of_a_train_is_no_collision)
{
    rig_open(LINE);
    add_train(1, "A1-300");
    add_train(2, "A1+400");
    move_mm(1, 499.9);
    expect_no_incident();
}
END_TEST

START_TEST(trains_that_meet_head_on_collide_once)
{
    rig_open(LINE);
    add_train(1, "A1-200");
    add_train(2, "A4-200");
    SEND(4, 1, 4, 2);
    run_for(10);
    expect_incident(SIM_COLLISION, time_at_step_4_s(650) + COMMAND_S / 2);
    expect_no_incident();
}
END_TEST

/* The follower gains 5 mm while the leader starts 50 ms late, and then drops back. */
static void graze(const char *leader_at)
{
    rig_open(RING);
    add_train(1, "A1+200");
    add_train(2, leader_at);
    SEND(2, 1);
    run_until(0.05);
    SEND(14, 2);
    run_for(3);
}

START_TEST(a_touch_that_would_last_an_instant_is_not_missed)
{
    graze("A1+404.99");
    /* Both speeds are 100 mm/s at 0.25 s, and the gap closes as 250 mm/s^2 t^2 before that. */
    expect_incident(SIM_COLLISION, COMMAND_S + 0.25 - sqrt(0.01 / 250));
    graze("A1+405.01");
    expect_no_incident();
}
END_TEST

START_TEST(trains_on_different_legs_collide_inside_the_fouling_zone)
{
    rig_open(FORK FOULING_200);
    add_train(1, "A4");
    add_train(2, "BR1>A5+349");
    move_mm(1, 749.9);
    expect_no_incident();
    double start_s = now_s();
    SEND(4, 1);
    run_for(1);
    sim_incident incident = expect_incident(SIM_COLLISION, start_s + COMMAND_S + 0.02);
    ck_assert_uint_eq(incident.turnout, 0);
    ck_assert(view(1).wrecked && view(2).wrecked);
}
END_TEST

START_TEST(a_train_that_ends_on_the_border_of_a_zone_is_still_hit)
{
    for (uint64_t seed = 1; seed <= 30; seed++) {
        rig_open_with(FORK FOULING_200, SIM_LAB, TCTL_PROTOCOL_6051, seed);
        add_train(1, "A4");
        add_train(2, "BR1>A5+300");
        move_mm(1, 1200);
        ck_assert(view(1).wrecked);
        ck_assert_int_eq(sim_fault_move(sim, 2, place("A1"), NULL), TCTL_OK);
        move_mm(2, 2500);
        ck_assert(view(2).wrecked);
        assert_near(past_mm(2, "BR1"), 150, 1.1);
    }
}
END_TEST

START_TEST(a_train_just_clear_of_the_fouling_zone_can_be_passed)
{
    rig_open(FORK FOULING_200);
    add_train(1, "A4");
    add_train(2, "BR1>A5+350.1");
    move_mm(1, 2000);
    expect_no_incident();
}
END_TEST

START_TEST(a_fouling_zone_carries_on_through_the_centre_and_through_sensors)
{
    rig_open("waterloo-a");
    add_train(1, "C2");  /* 246 mm from the toe of 153, and so of 154. */
    add_train(2, "B13"); /* 239 mm from it: its nose is 1 mm inside the zone. */
    SEND(1, 1);
    run_for(1);
    expect_incident(SIM_COLLISION, COMMAND_S + 0.1 + 3.5 / 50);

    rig_open("track: [EN1 1000 BR1/s 50 A1 1000 EX2, BR1/c 50 A3 1000 EX3]\n" FOULING_200);
    add_train(1, "A2-700");
    add_train(2, "A3+299");
    move_mm(1, 700);
    expect_incident(SIM_COLLISION, time_at_step_4_s(500));
}
END_TEST

START_TEST(a_long_train_meets_its_own_tail_on_a_turning_loop)
{
    for (int length_mm = 1790; length_mm <= 1810; length_mm += 20) {
        rig_open("track: [EN1 3000 BR1/s 1000 A1 1200 MR1/c]\n" FOULING_200);
        ck_assert_int_eq(try_train(1, "BR1-50", length_mm, NULL), TCTL_OK);
        move_mm(1, 4500);
        if (length_mm > 2200 - 2 * 200) {
            expect_incident(SIM_COLLISION, time_at_step_4_s(2000));
        }
        expect_no_incident();
    }
}
END_TEST

START_TEST(two_trains_on_a_crossing_collide)
{
    rig_open("track: [EN1 1000 A1 100 A3 1000 EX2, EN3 1000 A5 100 A7 1000 EX4]\n"
             "crossings: [[A1>A3, A5>A7]]");
    add_train(1, "A1-500");
    add_train(2, "A5-500");
    move_mm(1, 750.1);
    move_mm(2, 500);
    expect_no_incident();
    double start_s = now_s();
    SEND(15, 1, 4, 1);
    run_for(1);
    expect_incident(SIM_COLLISION, start_s + 2 * COMMAND_S + 0.02);
}
END_TEST

START_TEST(a_buffer_is_an_incident_only_above_100_mm_per_second)
{
    rig_open(LINE);
    add_train(1, "A3+450");
    add_train(2, "A2+450");
    SEND(4, 1, 2, 2);
    run_for(10);
    expect_incident(SIM_BUFFER, time_at_step_4_s(500));
    expect_no_incident();
    assert_near(past_mm(2, "A2"), 950, 0.01);
    SEND(15, 2);
    move_mm(2, 300);
    assert_near(past_mm(2, "A2"), 650 + COMMAND_S * 200, 0.01);
    expect_no_incident();
}
END_TEST

START_TEST(blades_that_move_under_a_train_derail_it)
{
    rig_open(FORK FOULING_200);
    add_train(1, "BR1+349.9");
    throw_turnout(1, TCTL_STRAIGHT);
    expect_no_incident();
    throw_turnout(1, TCTL_CURVED);
    sim_incident incident;
    ck_assert(sim_next_incident(sim, &incident) && incident.kind == SIM_DERAILMENT);
    ck_assert(view(1).wrecked);
}
END_TEST

START_TEST(blades_may_move_between_two_trains_that_are_just_clear)
{
    rig_open(FORK FOULING_200);
    add_train(1, "BR1+350.1");
    add_train(2, "BR1-50.1");
    throw_turnout(1, TCTL_CURVED);
    ck_assert_uint_eq(sim_turnout_settings(sim)[0], TCTL_CURVED);
    expect_no_incident();
}
END_TEST

START_TEST(backing_while_astride_a_trailed_turnout_splits_the_train)
{
    rig_open(FORK FOULING_200);
    add_train(1, "A6");
    move_mm(1, 1149.9);
    SEND(15, 1);
    run_until(10);
    expect_no_incident();
    SEND(4, 1);
    run_for(1);
    expect_incident(SIM_DERAILMENT, 10 + COMMAND_S);
}
END_TEST

START_TEST(backing_from_just_past_a_trailed_turnout_follows_the_blades)
{
    rig_open(FORK FOULING_200);
    add_train(1, "A6");
    move_mm(1, 1150.1);
    SEND(15, 1);
    run_for(1);
    move_mm(1, 1150.1);
    assert_near(past_mm(1, "A3"), 0, 0.01);
    expect_no_incident();
}
END_TEST

START_TEST(a_turnout_that_may_not_be_trailed_derails_a_train_from_the_wrong_leg)
{
    rig_open(FORK "turnouts: {all: {fouling: 200, trailing: false}}");
    add_train(1, "A4");
    add_train(2, "A6");
    move_mm(1, 2000);
    expect_no_incident();
    double start_s = now_s();
    move_mm(2, 1500);
    expect_incident(SIM_DERAILMENT, start_s + time_at_step_4_s(950));
}
END_TEST

START_TEST(a_forbidden_setting_is_called_once_when_a_train_enters_it)
{
    for (int curved = 0; curved < 2; curved++) {
        rig_open("waterloo-a");
        add_train(1, "C2-50"); /* Its nose is 56 mm short of the zones of 153 and 154. */
        throw_turnout(153, TCTL_CURVED);
        throw_turnout(154, TCTL_CURVED);
        throw_turnout(154, (tctl_setting)curved);
        run_until(1);
        expect_no_incident();
        move_mm(1, 450);
        if (curved) {
            expect_incident(SIM_FORBIDDEN_SETTING, 1 + time_at_step_4_s(56));
        }
        expect_no_incident();
    }
}
END_TEST

START_TEST(a_coil_burns_out_after_two_seconds)
{
    rig_open(FORK FOULING_200);
    SEND(34, 1);
    run_until(1.99);
    SEND(32);
    run_until(10);
    expect_no_incident();
    SEND(33, 1);
    run_for(1);
    SEND(33, 1);
    run_for(10);
    expect_incident(SIM_COIL_BURNOUT, 12 + COMMAND_S);
    expect_no_incident();
    expect_misuse(SIM_MISUSE_COIL_LEFT_ON, 1);
    ck_assert_int_eq(sim_turnout_fault_of(sim, 0), SIM_TURNOUT_STUCK);
}
END_TEST

START_TEST(reversing_is_hard_until_the_loco_stands)
{
    for (int early = 0; early < 2; early++) {
        rig_open(LINE);
        add_train(1, "A1");
        SEND(4, 1);
        run_until(1);
        SEND(0, 1);
        run_until(early ? 1.799 : 1.801);
        SEND(15, 1);
        run_for(1);
        if (early) {
            expect_incident(SIM_HARD_REVERSE, 1.799 + COMMAND_S);
            expect_misuse(SIM_MISUSE_REVERSE_AT_SPEED, 1);
        }
        expect_no_incident();
        ck_assert(view(1).backwards && view(1).speed == 0);
    }
}
END_TEST

START_TEST(a_front_may_not_pass_a_red_signal)
{
    rig_open(LINE "\nsignals: {S: {at: A1+500, address: 11, yellow: 12}}");
    add_train(1, "A1");
    add_train(2, "A1-500");
    move_mm(1, 449.9);
    throw_turnout(11, TCTL_STRAIGHT);
    ck_assert_int_eq(sim_signal_aspect(sim, 0), SIM_GREEN);
    throw_turnout(12, TCTL_STRAIGHT);
    ck_assert_int_eq(sim_signal_aspect(sim, 0), SIM_YELLOW);
    move_mm(1, 130);
    throw_turnout(11, TCTL_CURVED);
    move_mm(1, 1000);
    expect_no_incident();
    double start_s = now_s();
    move_mm(2, 1200);
    expect_incident(SIM_SIGNAL_PASSED, start_s + time_at_step_4_s(950));
    SEND(15, 2);
    move_mm(2, 1000);
    expect_no_incident();
}
END_TEST

START_TEST(a_minute_without_movement_is_a_deadlock_unless_something_explains_it)
{
    rig_open(LINE);
    add_train(1, "A1");
    run_until(100);
    sim_expect_movement(sim, true);
    run_until(159.9);
    move_mm(1, 120); /* It stands again 1.2 s after the command arrives. */
    run_until(400);
    expect_incident(SIM_DEADLOCK, 159.9 + COMMAND_S + 1.2 + 60);
    expect_no_incident();
    sim_fault_stall(sim, 1, 100 * TCTL_SECOND);
    run_until(550);
    sim_fault_sensor(sim, 0, SIM_SENSOR_DEAD);
    run_until(1000);
    sim_fault_sensor(sim, 0, SIM_SENSOR_OK);
    run_until(1100);
    expect_incident(SIM_DEADLOCK, 1060);
}
END_TEST

START_TEST(a_front_that_leaves_held_track_trespasses_once)
{
    rig_open(LINE);
    add_train(1, "A1+200");
    hold("A4+300", 700); /* The other direction of A1 to A1+700. */
    move_mm(1, 449.9);
    expect_no_incident();
    double start_s = now_s();
    move_mm(1, 1000);
    sim_incident incident = expect_incident(SIM_TRESPASS, start_s + COMMAND_S + 0.0202);
    assert_near((double)incident.place.offset_um, 700000, 5);
    expect_no_incident();
}
END_TEST

START_TEST(giving_up_track_under_a_protected_train_is_trespass)
{
    rig_open(LINE);
    add_train(1, "A1+200");
    hold("A1+50", 200);
    expect_no_incident();
    hold("A1+50.1", 500);
    expect_incident(SIM_TRESPASS, 0);
    sim_set_holds(sim, 1, false, NULL, 0);
    move_mm(1, 1000);
    expect_no_incident();
}
END_TEST

START_TEST(held_track_may_come_in_any_order_and_any_number_of_parts)
{
    rig_open(LINE);
    add_train(1, "A1+200");
    tctl_stretch parts[500];
    for (int i = 0; i < 500; i++) {
        tctl_um from_um = TCTL_MM(2) * (i < 10 ? 9 - i : i);
        parts[i] = (tctl_stretch){place("A1").edge, from_um, from_um + TCTL_MM(2)};
    }
    ck_assert_int_eq(sim_set_holds(sim, 1, true, parts, 500), TCTL_OK);
    move_mm(1, 1000);
    expect_incident(SIM_TRESPASS, time_at_step_4_s(750));
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    tcase_add_test(tests, running_into_a_standing_train_wrecks_both_where_they_touch);
    tcase_add_test(tests, stopping_a_hair_short_of_a_train_is_no_collision);
    tcase_add_test(tests, trains_that_meet_head_on_collide_once);
    tcase_add_test(tests, a_touch_that_would_last_an_instant_is_not_missed);
    tcase_add_test(tests, trains_on_different_legs_collide_inside_the_fouling_zone);
    tcase_add_test(tests, a_train_that_ends_on_the_border_of_a_zone_is_still_hit);
    tcase_add_test(tests, a_train_just_clear_of_the_fouling_zone_can_be_passed);
    tcase_add_test(tests, a_fouling_zone_carries_on_through_the_centre_and_through_sensors);
    tcase_add_test(tests, a_long_train_meets_its_own_tail_on_a_turning_loop);
    tcase_add_test(tests, two_trains_on_a_crossing_collide);
    tcase_add_test(tests, a_buffer_is_an_incident_only_above_100_mm_per_second);
    tcase_add_test(tests, blades_that_move_under_a_train_derail_it);
    tcase_add_test(tests, blades_may_move_between_two_trains_that_are_just_clear);
    tcase_add_test(tests, backing_while_astride_a_trailed_turnout_splits_the_train);
    tcase_add_test(tests, backing_from_just_past_a_trailed_turnout_follows_the_blades);
    tcase_add_test(tests, a_turnout_that_may_not_be_trailed_derails_a_train_from_the_wrong_leg);
    tcase_add_test(tests, a_forbidden_setting_is_called_once_when_a_train_enters_it);
    tcase_add_test(tests, a_coil_burns_out_after_two_seconds);
    tcase_add_test(tests, reversing_is_hard_until_the_loco_stands);
    tcase_add_test(tests, a_front_may_not_pass_a_red_signal);
    tcase_add_test(tests, a_minute_without_movement_is_a_deadlock_unless_something_explains_it);
    tcase_add_test(tests, a_front_that_leaves_held_track_trespasses_once);
    tcase_add_test(tests, giving_up_track_under_a_protected_train_is_trespass);
    tcase_add_test(tests, held_track_may_come_in_any_order_and_any_number_of_parts);
}
