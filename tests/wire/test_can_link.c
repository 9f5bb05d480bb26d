/* The wire against a pretend Central Station. */
#include "tests/wire/bench.h"

#include <stdio.h>
#include <string.h>

static struct {
    int loss_percent; /* Of requests, and again of replies. */
    int speed[256];
    int direction[256];
    int turns[256];
    int position[256];
    int coils_on;
    bool coil[256][2];
    bool power;
    bool contact_closed;
    bool caps_speed;
} station;

static void obey(const uint8_t *frame)
{
    uint8_t id = frame[8];
    if (frame[1] == 0x00) {
        station.power = frame[9] == 1;
    } else if (frame[1] == 0x08) {
        station.speed[id] = frame[9] * 256 + frame[10];
    } else if (frame[1] == 0x0A && frame[9] != station.direction[id]) {
        station.direction[id] = frame[9];
        station.turns[id]++;
        station.speed[id] = 0;
    } else if (frame[1] == 0x16) {
        station.position[id] = frame[10] == 1 ? frame[9] : station.position[id];
        station.coils_on += frame[10] - station.coil[id][frame[9]];
        station.coil[id][frame[9]] = frame[10] == 1;
    }
}

static void hear(const bench_burst *burst)
{
    if (bench_is_down(burst->at_us) || bench_random(100) < station.loss_percent) {
        return;
    }
    obey(burst->bytes);
    uint8_t reply[13];
    memcpy(reply, burst->bytes, sizeof reply);
    reply[1] |= 1;
    reply[2] = 0x53;
    if (station.caps_speed && reply[1] == 0x09 && reply[9] * 256 + reply[10] > 1000) {
        reply[10] = 1000 % 256;
    }
    if (reply[1] == 0x31 || reply[1] == 0x23) {
        reply[4] = 8;
        reply[9] = reply[10] = station.contact_closed;
    }
    if (bench_random(100) >= station.loss_percent) {
        bench_reply(burst->at_us + 1900 + bench_random(3700), reply, sizeof reply);
    }
}

static void open_station(const tctl_layout *layout)
{
    memset(&station, 0, sizeof station);
    bench_open(layout, TCTL_PROTOCOL_CAN, hear);
}

static void start(void)
{
    open_station(&bench_layout);
    bench_settle();
}

/* Each frame but pings, as its second byte and its data from the third byte on. */
static void expect_frames(const char *expected)
{
    bench_run(TCTL_SECOND);
    char text[2048] = "  ";
    size_t length = 0;
    for (size_t i = 0; i < rig.sent_count; i++) {
        const uint8_t *frame = rig.sent[i].bytes;
        for (int k = 6; frame[1] != 0x30 && k < 5 + frame[4]; k++) {
            length += (size_t)snprintf(text + length, 8, k == 6 ? " %02X:" : "%02X",
                                       frame[k == 6 ? 1 : k]);
        }
    }
    ck_assert_str_eq(text + 1, expected);
    bench_clear();
}

static void edge(tctl_us in_us, uint8_t contact, bool closed, uint8_t ticks)
{
    uint8_t frame[] = {0, 0x23, 0x93, 0x70, 8, 0, 1, 0, contact, !closed, closed ? 0xFF : 0,
                       0, ticks};
    bench_reply(rig.now_us + in_us, frame, sizeof frame);
}

START_TEST(start_up_stops_the_locos_and_sets_them_forward)
{
    tctl_layout layout = bench_layout;
    layout.turnout_count = 1;
    open_station(&layout);
    tctl_wire_set_step(rig.wire, 58, 2);
    expect_frames("08:00180000 08:003A0000 00:000001 16:30000101 16:30000100 0A:001801 0A:003A01 "
                  "08:003A004E");
}
END_TEST

START_TEST(stops_go_first_and_a_reversal_names_its_direction)
{
    start();
    tctl_wire_set_step(rig.wire, 58, 14);
    expect_frames("08:003A03EA");
    tctl_wire_set_function(rig.wire, 24, 31, true);
    tctl_wire_reverse(rig.wire, 24);
    tctl_wire_throw(rig.wire, 2, TCTL_CURVED);
    tctl_wire_set_step(rig.wire, 58, 0);
    expect_frames("08:003A0000 0A:001802 16:30980001 0C:00181F01 16:30980000");
}
END_TEST

START_TEST(power_off_does_not_wait_for_an_answer)
{
    start();
    bench_cut(TCTL_MS(5));
    tctl_wire_set_step(rig.wire, 24, 5);
    bench_run(TCTL_MS(6));
    tctl_wire_set_power(rig.wire, false);
    bench_run(1);
    ck_assert(!station.power);
}
END_TEST

START_TEST(a_station_may_answer_the_top_step_with_its_own_top_speed)
{
    start();
    station.caps_speed = true;
    tctl_wire_set_step(rig.wire, 58, 14);
    expect_frames("08:003A03EA");
}
END_TEST

static void press_station_button(bool go)
{
    uint8_t frame[13] = {0, 0x01, 0x53, 0x3C, 5, 0, 0, 0, 0, go};
    bench_reply(rig.now_us + 1, frame, sizeof frame);
}

START_TEST(a_throw_waits_while_the_station_itself_has_cut_the_power)
{
    start();
    tctl_wire_throw(rig.wire, 0, TCTL_CURVED);
    bench_run(TCTL_MS(1 + 40 * _i));
    press_station_button(false);
    bench_run(5 * TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_TURNOUT_SET), 0);
    bench_clear();
    press_station_button(true);
    expect_frames("16:30000001 16:30000000");
}
END_TEST

START_TEST(an_outage_too_short_to_be_noticed_keeps_a_stop_within_the_stated_delay)
{
    start();
    tctl_wire_set_step(rig.wire, 24, 9);
    bench_run(TCTL_MS(20));
    bench_cut(TCTL_MS(47));
    tctl_wire_set_step(rig.wire, 58, 9);
    bench_run(1);
    tctl_wire_set_step(rig.wire, 24, 0);
    bench_run(tctl_wire_worst_delay_us(rig.wire));
    ck_assert_uint_eq(bench_count(TCTL_WIRE_LINK_LOST), 0);
    ck_assert_int_eq(station.speed[24], 0);
}
END_TEST

START_TEST(lost_frames_and_outages_never_reverse_a_loco_twice)
{
    start();
    bench_seed(_i);
    station.turns[24] = 0;
    for (int round = 1; round <= 300; round++) {
        station.loss_percent = 30;
        tctl_wire_reverse(rig.wire, 24);
        tctl_wire_set_step(rig.wire, 24, 2);
        tctl_wire_throw(rig.wire, 0, TCTL_STRAIGHT);
        tctl_wire_throw(rig.wire, 0, (tctl_setting)(round % 2));
        bench_run(bench_random(TCTL_MS(30)));
        bench_cut(bench_random(TCTL_MS(300)));
        bench_run(TCTL_MS(600));
        station.loss_percent = 0;
        bench_run(TCTL_MS(600));
        ck_assert_int_eq(station.turns[24], round);
        ck_assert_int_eq(station.speed[24], 78);
        ck_assert_int_eq(station.position[0], 1 - round % 2);
        ck_assert_uint_eq(bench_count(TCTL_WIRE_REVERSE_SENT), 1);
        ck_assert_uint_eq(bench_count(TCTL_WIRE_TURNOUT_SET), 2);
        ck_assert_uint_eq(bench_count(TCTL_WIRE_LINK_LOST), bench_count(TCTL_WIRE_LINK_BACK));
        ck_assert_int_eq(station.coils_on, 0);
        bench_clear();
    }
}
END_TEST

START_TEST(an_idle_link_that_dies_is_noticed)
{
    start();
    bench_run(TCTL_MS(11) * _i);
    bench_cut(TCTL_SECOND);
    const bench_event *lost = bench_await(TCTL_WIRE_LINK_LOST);
    ck_assert_int_le(lost->at_us - rig.down_from_us, TCTL_MS(160));
    ck_assert_int_le(lost->event.earliest_us, rig.down_from_us);
    ck_assert_int_le(bench_await(TCTL_WIRE_LINK_BACK)->at_us - rig.down_until_us, TCTL_MS(40));
}
END_TEST

START_TEST(a_pass_is_confirmed_and_a_ghost_is_not)
{
    start();
    edge(0, 45, true, 200);
    edge(TCTL_MS(80), 45, false, 8);
    edge(TCTL_MS(300), 80, true, 200);
    edge(TCTL_MS(310), 80, false, 1);
    edge(TCTL_MS(320), 81, true, 1); /* Not on the layout. */
    bench_run(TCTL_SECOND);
    ck_assert_uint_eq(rig.event_count, 5);
    ck_assert_int_eq(bench_event_at(TCTL_WIRE_CLOSED, 0)->event.id, 44);
    ck_assert_int_eq(bench_event_at(TCTL_WIRE_CONFIRMED, 0)->event.id, 44);
    ck_assert_int_eq(bench_event_at(TCTL_WIRE_OPENED, 1)->event.id, 79);
}
END_TEST

START_TEST(a_lost_closing_is_made_up_from_the_opening)
{
    start();
    tctl_us closed_us = rig.now_us;
    edge(TCTL_MS(209), 1, false, 20);
    bench_await(TCTL_WIRE_OPENED);
    const tctl_wire_event *closed = &bench_event_at(TCTL_WIRE_CLOSED, 0)->event;
    ck_assert(closed->earliest_us <= closed_us && closed_us <= closed->latest_us);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CONFIRMED), 1);
}
END_TEST

START_TEST(a_sensor_that_was_closed_before_start_up_only_opens)
{
    start();
    edge(0, 1, false, 250);
    bench_await(TCTL_WIRE_OPENED);
    ck_assert_uint_eq(rig.event_count, 1);
}
END_TEST

START_TEST(a_lost_opening_is_found_by_asking_or_at_the_next_pass)
{
    start();
    edge(0, 1, true, 200);
    edge(TCTL_MS(400), 1, true, 30);
    station.contact_closed = true;
    bench_run(3 * TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_CLOSED), 2);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_OPENED), 1);
    station.contact_closed = false;
    bench_run(TCTL_SECOND);
    ck_assert_uint_eq(bench_count(TCTL_WIRE_OPENED), 2);
    const tctl_wire_event *opened = &bench_event_at(TCTL_WIRE_OPENED, 1)->event;
    ck_assert_int_lt(opened->latest_us - opened->earliest_us, TCTL_MS(600));
}
END_TEST

START_TEST(a_frame_may_be_split_anywhere_and_half_a_frame_is_forgotten)
{
    static const uint8_t frame[] = {0, 0x23, 0x93, 0x70, 8, 0, 1, 0, 14, 0, 1, 0xFF, 0xFF};
    start();
    size_t cut = (size_t)_i;
    bench_reply(rig.now_us, frame, cut);
    bench_run(TCTL_SECOND);
    tctl_wire_receive(rig.wire, rig.now_us, frame, cut);
    tctl_wire_receive(rig.wire, rig.now_us, frame + cut, sizeof frame - cut);
    ck_assert_int_eq(bench_await(TCTL_WIRE_CLOSED)->event.id, 13);
}
END_TEST

START_TEST(every_loco_of_many_is_stopped_within_the_stated_delay)
{
    start();
    for (tctl_train_id loco = 1; loco <= 250; loco++) {
        ck_assert_int_eq(tctl_wire_add_loco(rig.wire, loco), TCTL_OK);
        tctl_wire_set_step(rig.wire, loco, 9);
    }
    ck_assert_int_eq(tctl_wire_add_loco(rig.wire, 251), TCTL_NO_MEMORY);
    ck_assert_int_eq(tctl_wire_add_loco(rig.wire, 0x3000), TCTL_INVALID);
    bench_run(5 * TCTL_SECOND);
    for (tctl_train_id loco = 1; loco <= 250; loco++) {
        ck_assert_int_eq(station.speed[loco], 617);
        tctl_wire_set_step(rig.wire, loco, 0);
    }
    bench_run(tctl_wire_worst_delay_us(rig.wire));
    for (int loco = 1; loco <= 250; loco++) {
        ck_assert_int_eq(station.speed[loco], 0);
    }
}
END_TEST

START_TEST(closing_ends_even_on_a_dead_link)
{
    start();
    bench_cut(10 * TCTL_SECOND * _i);
    tctl_wire_throw(rig.wire, 0, TCTL_CURVED);
    tctl_wire_reverse(rig.wire, 24);
    tctl_wire_close(rig.wire);
    bench_run(TCTL_SECOND);
    ck_assert(tctl_wire_is_flushed(rig.wire));
    ck_assert_int_eq(tctl_wire_deadline_us(rig.wire), TCTL_NEVER);
    ck_assert_int_eq(station.coils_on, 0);
}
END_TEST

START_TEST(signals_and_lamps_are_accessories)
{
    static const tctl_signal signal = {.address = 101, .yellow_address = 102};
    static const tctl_lamp lamp = {.address = 200};
    tctl_layout layout = {.signals = &signal, .signal_count = 1, .lamps = &lamp, .lamp_count = 1};
    open_station(&layout);
    bench_settle();
    tctl_wire_set_lamp(rig.wire, 0, true);
    tctl_wire_set_signal(rig.wire, 0, TCTL_YELLOW);
    ck_assert_int_eq(bench_await(TCTL_WIRE_SIGNAL_SET)->event.value, TCTL_YELLOW);
    expect_frames("16:30650101 16:30C70101 16:30650100 16:30C70100");
    /* The first green is not announced, since a red follows it. */
    tctl_wire_set_signal(rig.wire, 0, TCTL_GREEN);
    bench_run(TCTL_MS(20));
    tctl_wire_set_signal(rig.wire, 0, TCTL_RED);
    ck_assert_int_eq(bench_await(TCTL_WIRE_SIGNAL_SET)->event.value, TCTL_RED);
    expect_frames("16:30640101 16:30640100 16:30640001 16:30640000");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, start_up_stops_the_locos_and_sets_them_forward);
    tcase_add_test(tests, stops_go_first_and_a_reversal_names_its_direction);
    tcase_add_test(tests, power_off_does_not_wait_for_an_answer);
    tcase_add_test(tests, a_station_may_answer_the_top_step_with_its_own_top_speed);
    tcase_add_loop_test(tests, a_throw_waits_while_the_station_itself_has_cut_the_power, 0, 2);
    tcase_add_test(tests, an_outage_too_short_to_be_noticed_keeps_a_stop_within_the_stated_delay);
    tcase_add_loop_test(tests, lost_frames_and_outages_never_reverse_a_loco_twice, 0, 4);
    tcase_add_loop_test(tests, an_idle_link_that_dies_is_noticed, 0, 10);
    tcase_add_test(tests, a_pass_is_confirmed_and_a_ghost_is_not);
    tcase_add_test(tests, a_lost_closing_is_made_up_from_the_opening);
    tcase_add_test(tests, a_sensor_that_was_closed_before_start_up_only_opens);
    tcase_add_test(tests, a_lost_opening_is_found_by_asking_or_at_the_next_pass);
    tcase_add_loop_test(tests, a_frame_may_be_split_anywhere_and_half_a_frame_is_forgotten, 1, 13);
    tcase_add_test(tests, every_loco_of_many_is_stopped_within_the_stated_delay);
    tcase_add_loop_test(tests, closing_ends_even_on_a_dead_link, 0, 2);
    tcase_add_test(tests, signals_and_lamps_are_accessories);
}
