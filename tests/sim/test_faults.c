#include "tests/sim/rig.h"

static size_t reply_size(void)
{
    uint8_t bytes[256];
    run_for(0.5);
    return sim_read(sim, bytes, NULL, sizeof bytes);
}

START_TEST(a_dead_sensor_never_reports_and_a_stuck_one_always_does)
{
    rig_open(RING);
    add_train(1, "A1-100");
    sim_fault_sensor(sim, sensor("A1"), SIM_SENSOR_DEAD);
    sim_fault_sensor(sim, sensor("A8"), SIM_SENSOR_STUCK);
    SEND(4, 1);
    run_for(2);
    ck_assert_uint_eq(poll_module_a(), 0x0100);
    ck_assert_uint_eq(poll_module_a(), 0x0100);
    sim_fault_sensor(sim, sensor("A1"), SIM_SENSOR_OK);
    sim_fault_sensor(sim, sensor("A8"), SIM_SENSOR_OK);
    poll_module_a();
    run_for(20);
    ck_assert_uint_eq(poll_module_a(), 0xAA00);
}
END_TEST

START_TEST(a_stuck_turnout_moves_only_by_hand)
{
    rig_open(FORK);
    const uint8_t *settings = sim_turnout_settings(sim);
    sim_fault_turnout(sim, 0, SIM_TURNOUT_STUCK);
    throw_turnout(1, TCTL_CURVED);
    ck_assert_uint_eq(settings[0], TCTL_STRAIGHT);
    sim_fault_turnout(sim, 0, SIM_TURNOUT_FLIP);
    throw_turnout(1, TCTL_STRAIGHT);
    ck_assert_uint_eq(settings[0], TCTL_CURVED);
    sim_fault_turnout(sim, 0, SIM_TURNOUT_OK);
    throw_turnout(1, TCTL_STRAIGHT);
    ck_assert_uint_eq(settings[0], TCTL_STRAIGHT);
    add_train(1, "BR1");
    sim_fault_turnout(sim, 0, SIM_TURNOUT_FLIP);
    expect_incident(SIM_DERAILMENT, now_s());
    ck_assert_int_eq(sim_fault_turnout(sim, 1, SIM_TURNOUT_OK), TCTL_UNKNOWN_TURNOUT);
}
END_TEST

START_TEST(a_stalled_loco_takes_commands_and_then_starts_from_rest)
{
    rig_open(LINE);
    add_train(1, "A1");
    SEND(4, 1);
    run_until(1);
    sim_fault_stall(sim, 1, 3 * TCTL_SECOND);
    ck_assert(view(1).stalled && view(1).speed == 0);
    SEND(8, 1);
    run_until(4.6);
    assert_near(speed_mm_s(1), 300, 0.01);
    assert_near(past_mm(1, "A1"), 40 + (0.6 - COMMAND_S) * 200 + 90, 0.01);
}
END_TEST

START_TEST(a_power_fault_outlasts_a_command_to_go)
{
    rig_open(LINE);
    add_train(1, "A1");
    sim_fault_power_off(sim, TCTL_SECOND);
    SEND(96, 4, 1);
    run_until(0.999);
    ck_assert(!sim_has_power(sim) && !sim_train_is_moving(sim, 1));
    run_until(1.2);
    assert_near(speed_mm_s(1), 100, 0.01);
}
END_TEST

START_TEST(a_slow_loco_runs_that_much_slower)
{
    rig_open(RING);
    add_train(1, "A1");
    SEND(4, 1);
    run_for(1);
    sim_fault_slow(sim, 1, 20);
    assert_near(speed_mm_s(1), 160, 0.01);
    sim_fault_slow(sim, 1, 100);
    ck_assert(!sim_train_is_moving(sim, 1));
    sim_fault_slow(sim, 1, 0);
    run_for(1);
    assert_near(speed_mm_s(1), 200, 0.01);
    ck_assert_int_eq(sim_fault_slow(sim, 1, 101), TCTL_INVALID);
}
END_TEST

START_TEST(a_train_that_is_lifted_away_is_no_longer_in_the_way)
{
    rig_open(RING);
    add_train(1, "A1+200");
    add_train(2, "A1+900");
    SEND(4, 1);
    run_for(1);
    ck_assert_int_eq(sim_fault_move(sim, 2, place("A1+400"), NULL), TCTL_HELD);
    assert_near(past_mm(2, "A1"), 900, 0.001);
    ck_assert_int_eq(sim_fault_move(sim, 2, place("A6"), NULL), TCTL_OK);
    ck_assert(sim_sensor_is_closed(sim, sensor("A6")));
    run_for(10);
    expect_incident(SIM_COLLISION, COMMAND_S + 0.4 + (1700 - 40) / 200.0);
    ck_assert_int_eq(sim_fault_move(sim, 1, place("A7"), NULL), TCTL_OK);
    run_for(1);
    assert_near(past_mm(1, "A7"), 160, 0.01);
}
END_TEST

START_TEST(a_train_moved_by_hand_cannot_trespass_until_its_track_is_held)
{
    rig_open(RING);
    add_train(1, "A1+500");
    tctl_stretch first = {place("A1").edge, 0, TCTL_MM(1000)};
    tctl_stretch second = {place("A3").edge, 0, TCTL_MM(1000)};
    sim_set_holds(sim, 1, true, &first, 1);
    sim_fault_move(sim, 1, place("A3+500"), NULL);
    sim_set_holds(sim, 1, true, &first, 1);
    sim_set_holds(sim, 1, true, &second, 1);
    expect_no_incident();
    sim_set_holds(sim, 1, true, &first, 1);
    expect_incident(SIM_TRESPASS, 0);
}
END_TEST

START_TEST(a_link_that_is_down_loses_both_directions)
{
    rig_open(LINE);
    add_train(1, "A1");
    SEND(133);
    run_for(0.005);
    sim_advance(sim, sim_next_byte_us(sim));
    sim_fault_link_down(sim, TCTL_MS(200));
    SEND(4, 1, 133);
    ck_assert_uint_eq(reply_size(), 1);
    ck_assert_uint_eq(view(1).step, 0);
    SEND(133);
    ck_assert_uint_eq(reply_size(), 10);
}
END_TEST

START_TEST(drop_and_junk_change_the_number_of_reply_bytes)
{
    rig_open(LINE);
    sim_fault_link_drop(sim, 12);
    const size_t sizes[] = {0, 8, 10};
    for (int i = 0; i < 3; i++) {
        SEND(133);
        ck_assert_uint_eq(reply_size(), sizes[i]);
    }
    sim_fault_link_junk(sim, 3);
    SEND(133);
    sim_advance(sim, TCTL_NEVER);
    uint8_t bytes[16];
    ck_assert_uint_eq(sim_read(sim, bytes, NULL, sizeof bytes), 10);
    ck_assert_uint_eq(reply_size(), 3);
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    tcase_add_test(tests, a_dead_sensor_never_reports_and_a_stuck_one_always_does);
    tcase_add_test(tests, a_stuck_turnout_moves_only_by_hand);
    tcase_add_test(tests, a_stalled_loco_takes_commands_and_then_starts_from_rest);
    tcase_add_test(tests, a_power_fault_outlasts_a_command_to_go);
    tcase_add_test(tests, a_slow_loco_runs_that_much_slower);
    tcase_add_test(tests, a_train_that_is_lifted_away_is_no_longer_in_the_way);
    tcase_add_test(tests, a_train_moved_by_hand_cannot_trespass_until_its_track_is_held);
    tcase_add_test(tests, a_link_that_is_down_loses_both_directions);
    tcase_add_test(tests, drop_and_junk_change_the_number_of_reply_bytes);
}
