/* The CAN station, against frames from Märklin's protocol text, bus captures and lab programs. */
#include "tests/sim/rig.h"

#include <stdlib.h>
#include <string.h>

#define FRAME 13

/* Missing bytes are zeros. */
static void parse(const char *hex, uint8_t frame[FRAME])
{
    for (int i = 0; i < FRAME; i++) {
        char *rest = NULL;
        frame[i] = (uint8_t)strtoul(hex, &rest, 16);
        hex = rest;
    }
}

static void put(const char *hex)
{
    uint8_t frame[FRAME];
    parse(hex, frame);
    sim_write(sim, frame, FRAME);
}

static tctl_us take(uint8_t frame[FRAME])
{
    tctl_us times_us[FRAME];
    ck_assert_uint_eq(sim_read(sim, frame, times_us, FRAME), FRAME);
    ck_assert_uint_eq(((unsigned)frame[2] << 8 | frame[3]) & 0x0380, 0x0300);
    return times_us[0];
}

/* The hash is the station's own, and so is not compared. */
static double expect_bytes(const uint8_t expected[FRAME])
{
    uint8_t frame[FRAME];
    tctl_us time_us = take(frame);
    ck_assert_mem_eq(frame, expected, 2);
    ck_assert_mem_eq(&frame[4], &expected[4], FRAME - 4);
    return (double)time_us / 1e6;
}

static double expect_frame(const char *hex)
{
    uint8_t expected[FRAME];
    parse(hex, expected);
    return expect_bytes(expected);
}

static void expect_silence(void)
{
    ck_assert_int_eq(sim_next_byte_us(sim), TCTL_NEVER);
}

/* Sends a command, and checks that it comes back as a response within 7 ms. */
static void command(const char *hex)
{
    uint8_t frame[FRAME];
    parse(hex, frame);
    put(hex);
    run_for(0.007);
    frame[1] |= 1;
    expect_bytes(frame);
    expect_silence();
}

static void open_can(const char *text)
{
    rig_open_with(text, SIM_IDEAL, TCTL_PROTOCOL_CAN, 1);
}

START_TEST(stop_go_halt_and_emergency_stop)
{
    open_can(LINE);
    add_train(72, "A1+100");
    command("00 08 47 11 06 00 00 00 48 00 E8");
    command("00 00 47 11 05 00 00 00 00 00 00 00 00");
    ck_assert(!sim_has_power(sim) && !sim_train_is_moving(sim, 72));
    command("00 00 BF 46 05 00 00 00 00 01 00 00 00");
    run_for(0.5);
    assert_near(speed_mm_s(72), 200, 0.01);
    command("00 00 47 11 05 00 00 00 00 02 00 00 00");
    ck_assert(view(72).step == 0 && speed_mm_s(72) > 190 && sim_has_power(sim));
    command("00 00 47 11 05 00 00 00 48 03 00 00 00");
    ck_assert(!sim_train_is_moving(sim, 72));
}
END_TEST

START_TEST(speed_values_become_steps)
{
    open_can(RING);
    add_train(1, "A1+100");
    add_train(5, "A3+100");
    add_train(15, "A5+100");
    command("00 08 47 11 06 00 00 40 01 03 20 00 00");
    ck_assert_uint_eq(view(1).step, 11);
    put("00 08 03 00 06 00 00 40 05 00 70 00 00");
    run_for(0.007);
    expect_frame("00 09 53 3C 06 00 00 40 05 00 70 00 00");
    ck_assert_uint_eq(view(5).step, 2);
    command("00 08 C3 00 06 00 00 00 0F 03 EA 00 00");
    ck_assert_uint_eq(view(15).step, 14);
    command("00 08 C3 00 06 00 00 00 05 03 E8");
    ck_assert_uint_eq(view(5).step, 14);
    put("00 08 C3 00 04 00 00 00 0F");
    run_for(0.007);
    expect_frame("00 09 03 00 06 00 00 00 0F 03 EA");
}
END_TEST

START_TEST(a_direction_is_absolute_unless_it_is_a_toggle)
{
    open_can(RING);
    add_train(9, "A1+100");
    add_train(5, "A3+100");
    for (int again = 0; again < 2; again++) {
        command("00 0A BF 46 05 00 00 40 09 02 00 00 00");
        command("00 0A 47 11 05 00 00 C0 05 03 00 00 00");
        ck_assert(view(9).backwards && view(5).backwards == !again);
    }
    put("00 0A 03 00 04 00 00 00 09");
    run_for(0.007);
    expect_frame("00 0B 03 00 05 00 00 00 09 02");
    expect_no_incident();
}
END_TEST

START_TEST(a_change_of_direction_at_speed_brakes_first_and_is_an_incident)
{
    open_can(LINE);
    add_train(1, "A1+100");
    command("00 08 03 00 06 00 00 00 01 00 E8");
    run_until(1);
    command("00 0A 03 00 05 00 00 00 01 01");
    expect_no_incident();
    run_until(2);
    command("00 0A 03 00 05 00 00 00 01 02");
    expect_incident(SIM_HARD_REVERSE, 2.0005);
    run_until(2.7);
    ck_assert(sim_train_is_moving(sim, 1) && !view(1).backwards);
    run_until(2.9);
    ck_assert(!sim_train_is_moving(sim, 1) && view(1).backwards);
}
END_TEST

START_TEST(function_zero_is_the_light)
{
    open_can(LINE);
    add_train(10, "A1+100");
    command("00 0C 47 11 06 00 00 C0 0A 00 01 00 00");
    command("00 0C 47 11 06 00 00 C0 0A 1F 05");
    ck_assert(view(10).lights && view(10).functions == 1U << 31);
}
END_TEST

START_TEST(the_station_switches_a_coil_off_after_its_time)
{
    open_can("waterloo-a");
    command("00 16 47 11 06 00 00 30 00 01 01 00 00");
    command("00 16 C3 00 06 00 00 30 98 00 01 00 00");
    run_until(5);
    ck_assert_uint_eq(sim_turnout_settings(sim)[18], TCTL_CURVED);
    assert_near(expect_frame("00 17 03 00 06 00 00 30 00 01 00"), 1.001, 0.001);
    expect_frame("00 17 03 00 06 00 00 30 98 00 00");
    command("00 16 03 00 06 00 00 30 01 00 01");
    command("00 16 03 00 06 00 00 30 01 00 00");
    run_until(10);
    expect_silence();
    expect_no_incident();
    command("00 16 03 00 08 00 00 30 01 01 01 01 2C"); /* 3 s. */
    run_for(5);
    expect_incident(SIM_COIL_BURNOUT, 12.0006);
}
END_TEST

START_TEST(a_ping_is_answered_and_a_response_is_not)
{
    open_can(LINE);
    put("00 31 9B 01 08 53 38 40 39 01 00 00 40");
    put("00 30 03 00 00 00 00 00 00 00 00 00 00");
    run_for(0.01);
    uint8_t frame[FRAME];
    take(frame);
    ck_assert(frame[1] == 0x31 && frame[4] == 8 && frame[11] == 0 && frame[12] == 0);
    expect_silence();
    ck_assert_uint_eq(sim_misuse_count(sim, SIM_MISUSE_UNKNOWN_COMMAND), 0);
}
END_TEST

START_TEST(each_edge_of_a_sensor_is_sent_unasked)
{
    open_can("waterloo-a");
    sim_fault_sensor(sim, sensor("A14"), SIM_SENSOR_STUCK);
    sim_fault_sensor(sim, sensor("A16"), SIM_SENSOR_STUCK);
    run_until(29.105);
    sim_fault_sensor(sim, sensor("A16"), SIM_SENSOR_OK);
    put("00 22 03 00 04 00 01 00 0E");
    run_for(0.01);
    double first_s = expect_frame("00 23 93 70 08 00 01 00 0E 00 01 FF FF");
    assert_near(expect_frame("00 23 03 00 08 00 01 00 10 00 01 FF FF") - first_s, 600e-6, 41e-6);
    expect_frame("00 23 93 70 08 00 01 00 10 01 00 0B 5E");
    expect_frame("00 23 03 00 08 00 01 00 0E 01 01 0B 5E");
}
END_TEST

START_TEST(a_burst_in_any_pieces_is_answered_in_order)
{
    open_can(LINE);
    add_train(1, "A1+100");
    uint8_t frame[FRAME];
    parse("00 0C 03 00 06 00 00 00 01 01", frame);
    for (uint8_t i = 0; i < 200; i++) {
        frame[10] = i;
        sim_write(sim, frame, i % FRAME);
        sim_write(sim, &frame[i % FRAME], FRAME - i % FRAME);
    }
    run_for(1);
    frame[1] |= 1;
    double last_s = 0;
    for (uint8_t i = 0; i < 200; i++) {
        frame[10] = i;
        last_s = expect_bytes(frame);
    }
    ck_assert_double_gt(last_s, 400 * 115 / 250e3); /* 115 bits each at the least. */
}
END_TEST

START_TEST(faults_of_the_link_count_whole_frames)
{
    open_can(LINE);
    add_train(1, "A1+100");
    sim_fault_link_drop(sim, 1);
    put("00 08 03 00 06 00 00 00 01 00 01");
    command("00 0C 03 00 06 00 00 00 01 00 01");
    ck_assert_uint_eq(view(1).step, 1);
    sim_fault_link_down(sim, TCTL_MS(100));
    put("00 08 03 00 06 00 00 00 01 00 00");
    run_for(0.2);
    expect_silence();
    ck_assert_uint_eq(view(1).step, 1);
    sim_fault_link_junk(sim, 3);
    run_for(0.01);
    uint8_t bytes[100];
    ck_assert_uint_eq(sim_read(sim, bytes, NULL, sizeof bytes), 39);
}
END_TEST

START_TEST(a_wrong_length_gets_no_answer_and_is_explained)
{
    open_can(LINE);
    put("00 08 03 00 FF 00 00 00 01 00 01");
    command("00 08 03 00 06 00 00 00 4D 00 01");
    expect_misuse(SIM_MISUSE_UNKNOWN_COMMAND, 4);
    expect_misuse(SIM_MISUSE_UNKNOWN_LOCO, 77);
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    tcase_add_test(tests, stop_go_halt_and_emergency_stop);
    tcase_add_test(tests, speed_values_become_steps);
    tcase_add_test(tests, a_direction_is_absolute_unless_it_is_a_toggle);
    tcase_add_test(tests, a_change_of_direction_at_speed_brakes_first_and_is_an_incident);
    tcase_add_test(tests, function_zero_is_the_light);
    tcase_add_test(tests, the_station_switches_a_coil_off_after_its_time);
    tcase_add_test(tests, a_ping_is_answered_and_a_response_is_not);
    tcase_add_test(tests, each_edge_of_a_sensor_is_sent_unasked);
    tcase_add_test(tests, a_burst_in_any_pieces_is_answered_in_order);
    tcase_add_test(tests, faults_of_the_link_count_whole_frames);
    tcase_add_test(tests, a_wrong_length_gets_no_answer_and_is_explained);
}
