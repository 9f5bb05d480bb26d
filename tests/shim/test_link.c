/* Links through a pseudo-terminal and through sockets on this machine. */
#include "shim/linux/port.h"
#include "tests/shim/loopback.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

static char url[100];
static shim_message message;

static int listen_as(const char *scheme)
{
    int port = 0;
    int listener = loopback_listen(&port);
    (void)snprintf(url, sizeof url, "%s:127.0.0.1:%d", scheme, port);
    return listener;
}

static int open_pty(void)
{
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    (void)snprintf(url, sizeof url, "serial:%s", ptsname(master));
    return master;
}

static shim_link *open_link(void)
{
    shim_link *link = shim_link_open(url, &message);
    ck_assert_msg(link != NULL, "%s", message.text);
    return link;
}

static void expect_bytes(int fd, const void *expected, size_t count)
{
    uint8_t bytes[64];
    for (size_t i = 0; i < count; i++) {
        ck_assert_int_eq(read(fd, bytes + i, 1), 1);
    }
    ck_assert_mem_eq(bytes, expected, count);
}

static void expect_mention(const char *words)
{
    ck_assert_msg(strstr(message.text, words) != NULL, "no '%s' in: %s", words, message.text);
}

static void run_until_notice(shim_link *link, const char *words)
{
    uint8_t bytes[13];
    while (!shim_link_next_notice(link, &message)) {
        ck_assert_int_lt(shim_link_now_us(link), 60 * TCTL_SECOND);
        shim_link_wait(link, shim_link_now_us(link) + TCTL_MS(20), -1);
        shim_link_read(link, bytes, sizeof bytes);
    }
    expect_mention(words);
}

START_TEST(a_url_names_the_port_and_the_protocol)
{
    shim_port port;
    ck_assert(shim_port_parse("tcp:lab", &port, &message));
    ck_assert_str_eq(port.service, "3018");
    ck_assert_int_eq(shim_port_protocol(&port), TCTL_PROTOCOL_6051);
    ck_assert(shim_port_parse("cs3:[::1]?slack=250ms", &port, &message));
    ck_assert_str_eq(port.name, "::1");
    ck_assert_str_eq(port.service, "15731");
    ck_assert_int_eq(port.slack_us, 250000);
    ck_assert_int_eq(shim_port_protocol(&port), TCTL_PROTOCOL_CAN);
    ck_assert(shim_port_parse("serial:/dev/serial/by-path/pci-0:1.0", &port, &message));
    ck_assert_str_eq(port.name, "/dev/serial/by-path/pci-0:1.0");
}
END_TEST

static const char *const bad_links[][2] = {
    {"usb:0", "use serial:"},
    {"serial:", "like serial:/dev/ttyUSB0"},
    {"tcp:127.0.0.1:70000", "'70000' is not a port"},
    {"tcp:127.0.0.1?fast", "?slack=250ms"},
    {"serial:" SOURCE_DIR "/no-such-device", "plugged in"},
    {"serial:/dev/null", "not a serial port"},
    {"socketcan:nosuchcan", "ip link"},
};

START_TEST(a_bad_link_says_what_to_check)
{
    ck_assert_ptr_null(shim_link_open(bad_links[_i][0], &message));
    expect_mention(bad_links[_i][1]);
}
END_TEST

START_TEST(a_server_that_is_not_running_says_so)
{
    close(listen_as("tcp"));
    ck_assert_ptr_null(shim_link_open(url, &message));
    expect_mention("start the server first");
}
END_TEST

START_TEST(a_serial_port_is_2400_8n2_raw_and_not_shared)
{
    int master = open_pty();
    shim_link *link = open_link();
    struct termios line;
    ck_assert_int_eq(tcgetattr(master, &line), 0);
    ck_assert_uint_eq(cfgetospeed(&line), B2400);
    ck_assert_uint_eq(line.c_cflag & (CSIZE | CSTOPB | PARENB), CS8 | CSTOPB);
    ck_assert_ptr_null(shim_link_open(url, &message));
    expect_mention("another program");

    uint8_t bytes[] = {10, 13, 17, 19, 3, 0, 255, 0, 0, 0, 0, 0, 0};
    ck_assert_int_eq(write(master, bytes + 1, 1), 1);
    shim_link_wait(link, 60 * TCTL_SECOND, -1);
    ck_assert_uint_eq(shim_link_read(link, bytes + 7, 6), 1);
    shim_link_write(link, bytes, 8);
    shim_link_close(link, true);
    expect_bytes(master, "\n\r\x11\x13\x03\x00\xFF\r", 8);
}
END_TEST

START_TEST(a_silent_box_and_a_dropped_connection_are_reported_and_survived)
{
    int listener = listen_as("tcp");
    shim_link *link = open_link();
    int first = accept(listener, NULL, NULL);
    shim_link_write(link, (const uint8_t *)"\x85", 1);
    expect_bytes(first, "\x85", 1);
    run_until_notice(link, "nothing answers; check");
    close(first);
    run_until_notice(link, "broken");
    while (!shim_link_wait(link, 60 * TCTL_SECOND, listener)) {
    }
    int second = accept(listener, NULL, NULL);
    ck_assert_int_eq(write(second, "", 1), 1);
    run_until_notice(link, "answers again");
    shim_link_close(link, true);
}
END_TEST

START_TEST(a_signal_only_asks_the_program_to_end)
{
    open_pty();
    shim_link *link = open_link();
    ck_assert_int_eq(raise(SIGTSTP), 0);
    ck_assert(!shim_link_interrupted(link));
    ck_assert_int_eq(raise(SIGTERM), 0);
    ck_assert(shim_link_interrupted(link));
    shim_link_close(link, true);
}
END_TEST

START_TEST(the_power_is_cut_when_the_controller_is_killed)
{
    int listener = listen_as(_i == 0 ? "tcp" : "cs3");
    pid_t controller = fork();
    if (controller == 0) {
        _exit(shim_link_open(url, &message) != NULL ? raise(SIGKILL) : 1);
    }
    waitpid(controller, NULL, 0);
    close(accept(listener, NULL, NULL));
    int second = accept(listener, NULL, NULL);
    if (_i == 0) {
        expect_bytes(second, "\xC0\x61\x20", 3);
    } else {
        expect_bytes(second, "\0\0\xC3\0\5\0\0\0\0\2\0\0\0\0\0\xC3\0\5\0\0\0\0\0\0\0\0", 26);
    }
}
END_TEST

/* A datagram socket stands in for the bus, which needs a kernel module and root. */
START_TEST(socketcan_frames_are_extended_and_others_are_skipped)
{
    static const uint8_t speed[] = {0, 0x08, 0xC3, 0, 6, 0, 0, 0, 0x0F, 0x03, 0xEA, 0, 0};
    const shim_port port = {.kind = SHIM_SOCKETCAN};
    int ends[2];
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0, ends), 0);
    ck_assert(shim_port_write(&port, ends[0], speed, sizeof speed));
    struct can_frame frames[2] = {{.can_id = 0x123}};
    ck_assert_int_eq(read(ends[1], &frames[1], sizeof frames[1]), sizeof frames[1]);
    ck_assert_uint_eq(frames[1].can_id, 0x8008C300);
    ck_assert_uint_eq(frames[1].can_dlc, 6);
    ck_assert_mem_eq(frames[1].data, speed + 5, 8);
    for (int i = 0; i < 2; i++) {
        ck_assert_int_eq(write(ends[1], &frames[i], sizeof frames[i]), sizeof frames[i]);
    }
    uint8_t bytes[64];
    ck_assert_int_eq(shim_port_read(&port, ends[0], bytes, sizeof bytes), sizeof speed);
    ck_assert_mem_eq(bytes, speed, sizeof speed);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_url_names_the_port_and_the_protocol);
    tcase_add_loop_test(tests, a_bad_link_says_what_to_check, 0,
                        sizeof bad_links / sizeof bad_links[0]);
    tcase_add_test(tests, a_server_that_is_not_running_says_so);
    tcase_add_test(tests, a_serial_port_is_2400_8n2_raw_and_not_shared);
    tcase_add_test(tests, a_silent_box_and_a_dropped_connection_are_reported_and_survived);
    tcase_add_test(tests, a_signal_only_asks_the_program_to_end);
    tcase_add_loop_test(tests, the_power_is_cut_when_the_controller_is_killed, 0, 2);
    tcase_add_test(tests, socketcan_frames_are_extended_and_others_are_skipped);
}
