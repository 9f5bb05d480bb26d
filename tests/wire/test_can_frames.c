/* The CAN codec against frames from Märklin's protocol text, bus captures and lab programs. */
#include "tests/support/suite.h"
#include "wire/can_frame.h"

#include <stdlib.h>

static const char *const vectors[] = {
    "00 00 47 11 05 00 00 00 00 00 00 00 00", "00 00 BF 46 05 00 00 00 00 01 00 00 00",
    "00 00 47 11 05 00 00 00 00 02 00 00 00", "00 00 47 11 05 00 00 00 48 03 00 00 00",
    "00 08 47 11 06 00 00 40 01 03 20 00 00", "00 08 03 00 06 00 00 40 05 00 70 00 00",
    "00 09 53 3C 06 00 00 40 05 00 70 00 00", "00 0A BF 46 05 00 00 40 09 02 00 00 00",
    "00 0A 47 11 05 00 00 C0 05 03 00 00 00", "00 0C 47 11 06 00 00 C0 0A 00 01 00 00",
    "00 16 47 11 06 00 00 30 00 01 01 00 00", "00 30 03 00 00 00 00 00 00 00 00 00 00",
    "00 31 9B 01 08 53 38 40 39 01 00 00 40", "00 08 C3 00 06 00 00 00 0F 03 EA 00 00",
    "00 16 C3 00 06 00 00 30 98 00 01 00 00", "00 23 93 70 08 00 01 00 0E 00 01 FF FF",
    "00 23 93 70 08 00 01 00 10 01 00 0B 5E",
};

/* Vectors count from 1. */
static const uint8_t *bytes_of(int vector)
{
    static uint8_t bytes[TCTL_CAN_FRAME_SIZE];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)strtoul(vectors[vector - 1] + 3 * i, NULL, 16);
    }
    return bytes;
}

static tctl_can_frame frame_of(int vector)
{
    tctl_can_frame frame;
    ck_assert(tctl_can_unpack(bytes_of(vector), &frame));
    return frame;
}

static void expect_bytes(int vector, uint16_t hash, tctl_can_frame frame)
{
    uint8_t bytes[TCTL_CAN_FRAME_SIZE];
    frame.hash = hash;
    tctl_can_pack(&frame, bytes);
    ck_assert_mem_eq(bytes, bytes_of(vector), sizeof bytes);
}

START_TEST(requests_have_the_published_bytes)
{
    expect_bytes(1, 0x4711, tctl_can_system(0, TCTL_CAN_STOP));
    expect_bytes(2, 0xBF46, tctl_can_system(0, TCTL_CAN_GO));
    expect_bytes(3, 0x4711, tctl_can_system(0, 2));
    expect_bytes(4, 0x4711, tctl_can_system(72, 3));
    expect_bytes(5, 0x4711, tctl_can_speed(0x4001, 800));
    expect_bytes(6, 0x0300, tctl_can_speed(0x4005, 112));
    expect_bytes(8, 0xBF46, tctl_can_direction(0x4009, TCTL_CAN_BACKWARD));
    expect_bytes(9, 0x4711, tctl_can_direction(0xC005, 3));
    expect_bytes(10, 0x4711, tctl_can_function(0xC00A, 0, true));
    expect_bytes(11, 0x4711, tctl_can_accessory(1, TCTL_STRAIGHT, true));
    expect_bytes(12, 0x0300, tctl_can_ping());
    expect_bytes(14, tctl_can_ping().hash, tctl_can_speed(15, tctl_can_speed_of_step(14)));
    expect_bytes(15, tctl_can_ping().hash, tctl_can_accessory(153, TCTL_CURVED, true));
}
END_TEST

START_TEST(a_reply_answers_its_own_request_and_no_other)
{
    for (int reply = 1; reply <= 17; reply++) {
        for (int request = 1; request <= 15; request++) {
            tctl_can_frame frames[] = {frame_of(reply), frame_of(request)};
            bool belongs = (reply == 7 && request == 6) || (reply == 13 && request == 12);
            ck_assert(frames[1].response || tctl_can_answers(&frames[0], &frames[1]) == belongs);
        }
    }
}
END_TEST

START_TEST(sensor_events_give_the_contact_and_the_time_since_its_last_edge)
{
    tctl_can_edge edge;
    tctl_can_frame frame = frame_of(16);
    ck_assert(tctl_can_read_edge(&frame, &edge));
    ck_assert(edge.device == 1 && edge.contact == 14 && edge.closed && !edge.was_closed);
    ck_assert_int_eq(edge.since_us, TCTL_NEVER);
    frame = frame_of(17);
    ck_assert(tctl_can_read_edge(&frame, &edge));
    ck_assert(edge.contact == 16 && !edge.closed && edge.was_closed);
    ck_assert_int_eq(edge.since_us, TCTL_MS(29100));
    frame = frame_of(13);
    ck_assert(!tctl_can_read_edge(&frame, &edge));
}
END_TEST

START_TEST(steps_have_the_published_speeds)
{
    static const int speeds[] = {0,   1,   78,  155, 232, 309, 386, 463,
                                 540, 617, 694, 771, 848, 925, 1002};
    ck_assert_int_eq(tctl_can_speed_of_step((uint8_t)_i), speeds[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, requests_have_the_published_bytes);
    tcase_add_test(tests, a_reply_answers_its_own_request_and_no_other);
    tcase_add_test(tests, sensor_events_give_the_contact_and_the_time_since_its_last_edge);
    tcase_add_loop_test(tests, steps_have_the_published_speeds, 0, TCTL_STEP_COUNT);
}
