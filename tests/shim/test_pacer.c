/* The CTS handshake. A byte takes 4583 us at 2400 baud with two stop bits. */
#include "shim/pacer.h"
#include "tests/support/suite.h"

static shim_pacer pacer;
static tctl_us now_us;

static void start(void)
{
    static const uint8_t bytes[] = {1, 2, 3, 4, 5, 6, 7, 8};
    pacer = (shim_pacer){0};
    now_us = TCTL_SECOND;
    shim_pacer_add(&pacer, now_us, bytes, sizeof bytes);
}

/* How long it takes until the next byte is written, if the box asks for it after `invited_us`. */
static tctl_us time_to(uint8_t expected, tctl_us invited_us)
{
    tctl_us from_us = now_us;
    uint8_t byte = 0;
    while (!shim_pacer_take(&pacer, now_us, now_us - from_us >= invited_us, &byte)) {
        now_us = shim_pacer_deadline_us(&pacer, now_us);
    }
    ck_assert_int_eq(byte, expected);
    return now_us - from_us;
}

START_TEST(each_byte_waits_for_the_line_and_for_the_box)
{
    start();
    ck_assert_int_eq(time_to(1, 0), 0);
    ck_assert_int_eq(time_to(2, 0) / 10, 458);
    ck_assert_int_eq(time_to(3, TCTL_MS(22)) / 1000, 22);
}
END_TEST

START_TEST(without_cts_the_bytes_are_2_ms_apart)
{
    start();
    ck_assert_int_eq(time_to(1, TCTL_NEVER), 0);
    ck_assert_int_eq(time_to(2, TCTL_NEVER) / 100, 65);
}
END_TEST

START_TEST(a_cts_that_fails_is_given_up_and_taken_back)
{
    start();
    time_to(1, 0);
    for (uint8_t byte = 2; byte <= 4; byte++) {
        ck_assert_int_eq(time_to(byte, TCTL_NEVER) / 1000, 54);
    }
    ck_assert_int_eq(time_to(5, TCTL_NEVER) / 1000, 6);
    time_to(6, 0);
    ck_assert_int_eq(time_to(7, TCTL_MS(22)) / 1000, 22);
}
END_TEST

START_TEST(a_cts_that_has_not_changed_is_no_quicker_than_none)
{
    start();
    time_to(1, 0);
    ck_assert(shim_pacer_is_invited(&pacer, now_us + 4600, true, true));
    ck_assert(!shim_pacer_is_invited(&pacer, now_us + 6500, true, false));
    ck_assert(shim_pacer_is_invited(&pacer, now_us + 6600, true, false));
    ck_assert(!shim_pacer_is_invited(&pacer, now_us + 6600, false, true));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_cts_that_has_not_changed_is_no_quicker_than_none);
    tcase_add_test(tests, each_byte_waits_for_the_line_and_for_the_box);
    tcase_add_test(tests, without_cts_the_bytes_are_2_ms_apart);
    tcase_add_test(tests, a_cts_that_fails_is_given_up_and_taken_back);
}
