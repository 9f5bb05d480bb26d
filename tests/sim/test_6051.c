/* The serial box, against the published timings and byte values. */
#include "tests/sim/rig.h"

#include <string.h>

START_TEST(a_dump_has_the_lowest_contact_in_the_top_bit)
{
    rig_open("waterloo-a");
    sim_fault_sensor(sim, sensor("A1"), SIM_SENSOR_GHOST);
    sim_fault_sensor(sim, sensor("C13"), SIM_SENSOR_GHOST);
    sim_fault_sensor(sim, sensor("E16"), SIM_SENSOR_GHOST);
    SEND(128, 195, 192, 133, 133);
    run_for(1);
    const uint8_t expected[22] = {0, 8, 0x80, 0, 0, 0, 0, 8, 0, 0, 0, 1};
    uint8_t bytes[32];
    ck_assert_uint_eq(sim_read(sim, bytes, NULL, sizeof bytes), sizeof expected);
    ck_assert_mem_eq(bytes, expected, sizeof expected);
}
END_TEST

START_TEST(a_dump_comes_with_the_real_timing_and_stops_the_run_once)
{
    rig_open(LINE);
    tctl_us least_us = TCTL_NEVER;
    tctl_us most_us = 0;
    for (int poll = 0; poll < 200; poll++) {
        tctl_us asked_us = sim_now_us(sim);
        SEND(133);
        tctl_us end_us = sim_advance(sim, TCTL_NEVER);
        ck_assert(sim_has_reply(sim));
        uint8_t bytes[16];
        tctl_us times_us[16];
        ck_assert_uint_eq(sim_read(sim, bytes, times_us, 16), 10);
        ck_assert(!sim_has_reply(sim) && times_us[9] == end_us);
        ck_assert_int_eq(times_us[9] - times_us[0], 43830);
        tctl_us wait_us = times_us[0] - asked_us;
        least_us = wait_us < least_us ? wait_us : least_us;
        most_us = wait_us > most_us ? wait_us : most_us;
    }
    assert_near((double)least_us, 15200, 101);
    assert_near((double)most_us, 20000, 101);
}
END_TEST

START_TEST(early_bytes_of_a_dump_are_no_whole_reply)
{
    rig_open(LINE);
    SEND(133);
    run_for(0.005);
    sim_advance(sim, sim_next_byte_us(sim));
    uint8_t bytes[16];
    ck_assert(!sim_has_reply(sim));
    ck_assert_uint_eq(sim_read(sim, bytes, NULL, 16), 1);
    ck_assert_int_eq(sim_next_event_us(sim), sim_now_us(sim) + 43830);
}
END_TEST

START_TEST(latches_are_sampled_when_the_request_has_arrived)
{
    rig_open(LINE);
    SEND(193);
    run_until(0.00458);
    sim_fault_sensor(sim, sensor("A1"), SIM_SENSOR_GHOST);
    run_until(0.00459);
    sim_fault_sensor(sim, sensor("A2"), SIM_SENSOR_GHOST);
    run_for(0.1);
    uint8_t bytes[2];
    sim_read(sim, bytes, NULL, 2);
    ck_assert_uint_eq(bytes[0], 0x80);
    ck_assert_uint_eq(poll_module_a(), 0x4000);
    ck_assert_uint_eq(poll_module_a(), 0);
}
END_TEST

START_TEST(blades_move_some_tens_of_milliseconds_after_the_command)
{
    rig_open(FORK);
    for (uint64_t seed = 1; seed <= 50; seed++) {
        rig_reseed(seed);
        SEND(34, 1, 32);
        run_until(COMMAND_S + 0.02);
        ck_assert_uint_eq(sim_turnout_settings(sim)[0], TCTL_STRAIGHT);
        run_until(COMMAND_S + 0.1);
        ck_assert_uint_eq(sim_turnout_settings(sim)[0], TCTL_CURVED);
    }
}
END_TEST

START_TEST(the_next_accessory_command_releases_a_coil)
{
    rig_open("village");
    SEND(34, 1, 34, 2, 33, 21);
    run_for(10);
    expect_no_incident();
    ck_assert(sim_lamp_is_lit(sim, 0) && !sim_lamp_is_lit(sim, 1));
    ck_assert_uint_eq(sim_misuse_count(sim, SIM_MISUSE_UNKNOWN_ACCESSORY), 0);
}
END_TEST

START_TEST(power_off_stops_locos_dead_and_they_start_again_from_rest)
{
    rig_open(FORK);
    add_train(1, "A1");
    SEND(4, 1);
    run_until(1);
    SEND(97);
    run_for(0.005);
    ck_assert(!sim_has_power(sim) && view(1).speed == 0);
    throw_turnout(1, TCTL_CURVED);
    SEND(96);
    run_for(COMMAND_S / 2 + 0.2);
    assert_near(speed_mm_s(1), 100, 0.01);
    ck_assert_uint_eq(sim_turnout_settings(sim)[0], TCTL_STRAIGHT);
}
END_TEST

START_TEST(every_speed_byte_sets_the_light_and_keeps_the_functions)
{
    rig_open(LINE);
    add_train(24, "A1");
    SEND(64 + 1 + 8, 24, 16 + 3, 24);
    run_for(0.1);
    ck_assert(view(24).lights && view(24).step == 3);
    SEND(3, 24);
    run_for(0.1);
    ck_assert(!view(24).lights);
    ck_assert_uint_eq(view(24).functions, 1U << 1 | 1U << 4);
}
END_TEST

START_TEST(a_byte_during_a_dump_waits_and_is_explained)
{
    rig_open(LINE);
    add_train(1, "A1");
    SEND(133, 4, 1);
    sim_advance(sim, TCTL_NEVER);
    run_for(COMMAND_S - 1e-5);
    ck_assert_uint_eq(view(1).step, 0);
    run_for(2e-5);
    ck_assert_uint_eq(view(1).step, 4);
    expect_misuse(SIM_MISUSE_BYTE_DURING_DUMP, 4);
}
END_TEST

START_TEST(unknown_addresses_and_bytes_are_explained)
{
    rig_open(FORK);
    SEND(10, 77, 33, 0, 50);
    run_for(1);
    expect_misuse(SIM_MISUSE_UNKNOWN_LOCO, 77);
    expect_misuse(SIM_MISUSE_UNKNOWN_ACCESSORY, 256);
    expect_misuse(SIM_MISUSE_UNKNOWN_COMMAND, 50);
    char text[200];
    sim_explain_misuse(&(sim_misuse){SIM_MISUSE_UNKNOWN_LOCO, 0, 77}, text, sizeof text);
    ck_assert_ptr_eq(strstr(text, "loco 77 is not on the track"), text);
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    tcase_add_test(tests, a_dump_has_the_lowest_contact_in_the_top_bit);
    tcase_add_test(tests, a_dump_comes_with_the_real_timing_and_stops_the_run_once);
    tcase_add_test(tests, early_bytes_of_a_dump_are_no_whole_reply);
    tcase_add_test(tests, latches_are_sampled_when_the_request_has_arrived);
    tcase_add_test(tests, blades_move_some_tens_of_milliseconds_after_the_command);
    tcase_add_test(tests, the_next_accessory_command_releases_a_coil);
    tcase_add_test(tests, power_off_stops_locos_dead_and_they_start_again_from_rest);
    tcase_add_test(tests, every_speed_byte_sets_the_light_and_keeps_the_functions);
    tcase_add_test(tests, a_byte_during_a_dump_waits_and_is_explained);
    tcase_add_test(tests, unknown_addresses_and_bytes_are_explained);
}
