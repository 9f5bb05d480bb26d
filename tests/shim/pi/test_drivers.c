/* The Pi 4's drivers against models. Expected values are from the data sheets and lab code. */
#include "shim/pi/board.h"
#include "shim/pi/drivers/timer.h"
#include "shim/pi/drivers/uart.h"
#include "tests/shim/pi/model.h"

static pi_ring in;
static pi_ring out;

/* A14 closing, on the network and in the chip. */
static const uint8_t event[] = {0, 0x23, 0x93, 0x70, 8, 0, 1, 0, 0x0E, 0, 1, 0xFF, 0xFF};
static const uint8_t event_in_chip[] = {1, 0x0B, 0x93, 0x70, 8, 0, 1, 0, 0x0E, 0, 1, 0xFF, 0xFF};
/* Loco 15 to step 14, and turnout 153 curved. */
static const uint8_t commands[] = {0, 0x08, 0xC3, 0, 6, 0, 0, 0,    0x0F, 3, 0xEA, 0, 0,
                                   0, 0x16, 0xC3, 0, 6, 0, 0, 0x30, 0x98, 0, 1,    0, 0};

static void start(tctl_protocol protocol)
{
    model_reset();
    in.count = out.count = 0;
    pi_board_start();
    ck_assert(pi_board_open_link(protocol));
}

static void serve_until_done(void)
{
    for (tctl_us next_us = model.now_us; next_us != TCTL_NEVER;) {
        model.now_us = next_us > model.now_us ? next_us : model.now_us;
        ck_assert_int_lt(model.now_us, 3 * TCTL_SECOND);
        next_us = pi_board_serve_link(&in, &out, model.now_us);
    }
}

START_TEST(the_uarts_get_their_pins_rates_and_formats)
{
    start(TCTL_PROTOCOL_6051);
    *model_register(0xFE20000C) = 0117700; /* Pins 32 and 33: ALT3, which is UART0 too. */
    pi_console_start();
    ck_assert_uint_eq(*model_register(0xFE20000C), 0110000);
    ck_assert_uint_eq(*model_register(0xFE200000), 033330000); /* Pins 4 to 7: ALT4. */
    ck_assert_uint_eq(*model_register(0xFE200004), 0440000);   /* Pins 14 and 15: ALT0. */
    ck_assert_uint_eq(*model_register(0xFE2000E4) & 0xFF00, 0x1400);
    ck_assert_uint_eq(model.uart0.divisor_64ths, 26 * 64 + 3);
    ck_assert_uint_eq(model.uart3.divisor_64ths, 80000); /* 1250 and no fraction. */
    ck_assert_uint_eq(*model_register(0xFE20102C), 0x70);
    ck_assert_uint_eq(*model_register(0xFE20162C), 0x68);
    ck_assert_uint_eq(*model_register(0xFE201638), 0x50);
}
END_TEST

START_TEST(the_console_never_overfills_its_fifo)
{
    static const uint8_t text[100] =
        "more than sixteen characters, so that they must wait their turn";
    start(TCTL_PROTOCOL_6051);
    pi_console_start();
    pi_ring_put(&out, text, sizeof text);
    while (out.count > 0) {
        model.now_us = pi_console_serve(&in, &out, model.now_us);
    }
    ck_assert_mem_eq(model.uart0.sent, text, sizeof text);
}
END_TEST

/* How long CTS is low, and the least and the most time from one byte to the next. */
static const tctl_us handshakes[][3] = {{21800, 22000, 22600}, {5, 4570, 4700}, {0, 6570, 7200}};

START_TEST(each_6051_byte_waits_for_cts_to_drop_and_return)
{
    static const uint8_t bytes[] = {192, 10, 24, 133};
    start(TCTL_PROTOCOL_6051);
    model.uart3.cts_low_us = handshakes[_i][0];
    model.uart3.cts_cleared_us = 0; /* It changed when the box was switched on. */
    model.uart3.received[model.uart3.received_count++] = 0x80;
    pi_ring_put(&out, bytes, sizeof bytes);
    serve_until_done();
    ck_assert_mem_eq(model.uart3.sent, bytes, sizeof bytes);
    for (size_t i = 1; i < sizeof bytes; i++) {
        tctl_us gap_us = model.uart3.sent_us[i] - model.uart3.sent_us[i - 1];
        ck_assert_int_ge(gap_us, handshakes[_i][1]);
        ck_assert_int_le(gap_us, handshakes[_i][2]);
    }
    ck_assert(in.count == 1 && in.bytes[in.first] == 0x80);
}
END_TEST

START_TEST(a_byte_with_a_framing_error_or_a_break_is_dropped)
{
    start(TCTL_PROTOCOL_6051);
    model.uart3.received[model.uart3.received_count++] = 0x1F0;
    model.uart3.received[model.uart3.received_count++] = 0x500;
    model.uart3.received[model.uart3.received_count++] = 0x840; /* Sound, after an overrun. */
    serve_until_done();
    ck_assert(in.count == 1 && in.bytes[in.first] == 0x40);
}
END_TEST

START_TEST(the_mcp2515_joins_the_bus_at_250_kbit)
{
    start(TCTL_PROTOCOL_CAN);
    ck_assert_mem_eq(&model.can.registers[0x28], "\x85\xF1\x41\x03", 4);
    ck_assert_uint_eq(model.can.registers[0x0E], 0);
    ck_assert_uint_eq(*model_register(0xFE204008), 50);
    ck_assert_uint_eq(*model_register(0xFE200000), 04400000000); /* Pins 8 and 9: ALT0. */
    ck_assert_uint_eq(*model_register(0xFE200004), 044);         /* And 10 and 11. */
    ck_assert_uint_eq(*model_register(0xFE200070), 1U << 17);
    model.can = (model_mcp2515){.absent = true};
    ck_assert(!pi_board_open_link(TCTL_PROTOCOL_CAN));
}
END_TEST

START_TEST(frames_are_sent_in_the_chips_layout)
{
    start(TCTL_PROTOCOL_CAN);
    pi_ring_put(&out, commands, sizeof commands);
    serve_until_done();
    ck_assert_uint_eq(model.can.sent_count, 2);
    ck_assert_mem_eq(model.can.sent[0], "\x00\x48\xC3\x00\x06\x00\x00\x00\x0F\x03\xEA", 11);
    ck_assert_mem_eq(model.can.sent[1], "\x00\xAA\xC3\x00\x06\x00\x00\x30\x98\x00\x01", 11);
}
END_TEST

START_TEST(frames_that_nobody_hears_are_not_delivered_later)
{
    start(TCTL_PROTOCOL_CAN);
    model.can.bus_is_dead = true;
    pi_ring_put(&out, commands, sizeof commands);
    serve_until_done();
    model.can.bus_is_dead = false;
    serve_until_done();
    ck_assert_uint_eq(model.can.sent_count + out.count, 0);
}
END_TEST

START_TEST(frames_are_received_in_order_even_when_the_second_buffer_is_older)
{
    static const uint8_t second[13] = {0, 0x49, 0x53, 0x3C, 6};
    static const uint8_t third[13] = {0, 0xAB, 0x53, 0x3C, 6};
    static const uint8_t standard[13] = {0x24, 0x60};
    start(TCTL_PROTOCOL_CAN);
    model_mcp2515_receive(standard);
    serve_until_done();
    model_mcp2515_receive(event_in_chip);
    model_mcp2515_receive(second);
    model.can.arrives_after_read = third;
    serve_until_done();
    uint8_t bytes[64];
    ck_assert_uint_eq(pi_ring_take(&in, bytes, sizeof bytes), 39);
    ck_assert_mem_eq(bytes, event, sizeof event);
    ck_assert_int_eq(bytes[14], 0x09);
    ck_assert_int_eq(bytes[27], 0x17);
    ck_assert_uint_eq(*model_register(0xFE200040), 1U << 17);
}
END_TEST

START_TEST(interrupts_97_145_and_153_go_to_core_0)
{
    start(TCTL_PROTOCOL_CAN);
    ck_assert_uint_eq(*model_register(0xFF84110C), 1U << 1);
    ck_assert_uint_eq(*model_register(0xFF841110), 1U << 17 | 1U << 25);
    ck_assert_uint_eq(*model_register(0xFF841860), 0x100);
    ck_assert_uint_eq(*model_register(0xFF841890), 0x100);
    ck_assert_uint_eq(*model_register(0xFF841898), 0x100);
    *model_register(0xFF84200C) = 153;
    pi_board_end_interrupt(pi_board_claim_interrupt());
    *model_register(0xFF84200C) = 1023;
    pi_board_end_interrupt(pi_board_claim_interrupt());
    ck_assert_uint_eq(*model_register(0xFF842010), 153);
}
END_TEST

START_TEST(the_clock_is_right_while_its_low_word_wraps)
{
    model_reset();
    tctl_us before_us = model.now_us = ((tctl_us)1 << 32) - _i;
    tctl_us read_us = pi_now_us();
    ck_assert(before_us <= read_us && read_us <= model.now_us);
}
END_TEST

START_TEST(the_timer_is_never_set_to_a_time_that_has_passed)
{
    model_reset();
    model.access_us = 30;
    pi_timer_wake_at(0);
    ck_assert_int_gt(*model_register(0xFE003010), model.now_us - model.access_us);
    pi_timer_wake_at(1500000);
    ck_assert_uint_eq(*model_register(0xFE003010), 1500000);
    ck_assert_uint_eq(*model_register(0xFE003000), 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_uarts_get_their_pins_rates_and_formats);
    tcase_add_test(tests, the_console_never_overfills_its_fifo);
    tcase_add_loop_test(tests, each_6051_byte_waits_for_cts_to_drop_and_return, 0, 3);
    tcase_add_test(tests, a_byte_with_a_framing_error_or_a_break_is_dropped);
    tcase_add_test(tests, the_mcp2515_joins_the_bus_at_250_kbit);
    tcase_add_test(tests, frames_are_sent_in_the_chips_layout);
    tcase_add_test(tests, frames_that_nobody_hears_are_not_delivered_later);
    tcase_add_test(tests, frames_are_received_in_order_even_when_the_second_buffer_is_older);
    tcase_add_test(tests, interrupts_97_145_and_153_go_to_core_0);
    tcase_add_loop_test(tests, the_clock_is_right_while_its_low_word_wraps, 0, 5);
    tcase_add_test(tests, the_timer_is_never_set_to_a_time_that_has_passed);
}
