/* The command, through real ports on loopback. Times are only ever checked from below. */
#include "tests/serve/server.h"

#include "cli/clock.h"
#include "cli/serve/address.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define ANY_TCP "tcp:127.0.0.1:0"
#define ANY_CS3 "cs3:127.0.0.1:0"
#define PING 0, 0x30, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0

/* Step 14 takes train 24 the 575 mm to E7, which is bit 1 of byte 8. */
static void drive_to_e7(int fd)
{
    uint8_t dump[10] = {0};
    PUT(fd, 96, 192, 14, 24);
    while (dump[8] == 0) {
        tctl_us asked_us = cli_clock_us();
        PUT(fd, 133);
        take(fd, dump, sizeof dump);
        ck_assert_int_ge(cli_clock_us() - asked_us, 15100 + 9 * 4870);
    }
    ck_assert_uint_eq(dump[8], 0x02);
}

START_TEST(a_controller_drives_a_train_over_tcp_and_passes_when_interrupted)
{
    server self = server_start("", ANY_TCP, NULL);
    int fd = dial(SOCK_STREAM, server_port(&self));
    drive_to_e7(fd);
    json_t *result = server_finish(&self, SIGINT, 0);
    ck_assert(json_is_true(json_object_get(result, "passed")));
    ck_assert_uint_eq(json_array_size(json_object_get(result, "misuse")), 0);
    json_decref(result);
    close(fd);
}
END_TEST

#if TRAINCTL_WINDOW
START_TEST(it_serves_beside_a_window)
{
    setenv("SDL_VIDEODRIVER", "dummy", 1);
    server self = server_start("", ANY_TCP, "--view");
    int fd = dial(SOCK_STREAM, server_port(&self));
    uint8_t dump[2];
    PUT(fd, 5, 77, 193);
    take(fd, dump, sizeof dump);
    json_t *result = server_finish(&self, SIGINT, 0);
    ck_assert_str_eq(listed(result, "misuse", 0, "kind"), "unknown-loco");
    json_decref(result);
    close(fd);
}
END_TEST
#endif

START_TEST(misuse_is_explained_and_an_incident_fails_without_ending_the_service)
{
    server self = server_start("", ANY_TCP, NULL);
    int fd = dial(SOCK_STREAM, server_port(&self));
    uint8_t dump[10];
    PUT(fd, 14, 24, 5, 77, 5, 77, 133, 15, 24);
    take(fd, dump, sizeof dump);
    server_await(&self, "train 24 was told to reverse while it moved");
    PUT(fd, 133);
    take(fd, dump, sizeof dump);
    json_t *result = server_finish(&self, SIGTERM, 1);
    ck_assert_str_eq(listed(result, "incidents", 0, "kind"), "hard-reverse");
    ck_assert_str_eq(listed(result, "misuse", 0, "kind"), "unknown-loco");
    ck_assert_str_eq(listed(result, "misuse", 1, "kind"), "byte-during-dump");
    ck_assert_str_eq(listed(result, "misuse", 2, "kind"), "reverse-at-speed");
    json_decref(result);
    close(fd);
}
END_TEST

START_TEST(a_second_controller_is_turned_away_and_the_first_may_come_back)
{
    server self = server_start("fault sensor A1 stuck;sleep 1h", ANY_TCP, NULL);
    int first = dial(SOCK_STREAM, server_port(&self));
    int second = dial(SOCK_STREAM, server_port(&self));
    uint8_t dump[2];
    ck_assert_int_eq(read(second, dump, 1), 0);
    close(second);
    close(first);
    int again = dial(SOCK_STREAM, server_port(&self));
    PUT(again, 193);
    take(again, dump, sizeof dump);
    ck_assert_uint_eq(dump[0], 0x80);
    close(again);
    json_decref(server_finish(&self, SIGINT, 0));
}
END_TEST

START_TEST(it_ends_with_its_script_which_can_wait_for_the_controller)
{
    server self = server_start("route 24 E12;sleep 50ms;expect 24 at C13+300", ANY_TCP, NULL);
    json_decref(server_finish(&self, 0, 0));

    self = server_start("sleep 50ms;expect 24 at E7", ANY_TCP, "--wait");
    nanosleep(&(struct timespec){0, 200000000}, NULL);
    close(dial(SOCK_STREAM, server_port(&self)));
    json_t *result = server_finish(&self, 0, 1);
    ck_assert_ptr_nonnull(strstr(listed(result, "failures", 0, "message"), "575 mm short"));
    json_decref(result);
}
END_TEST

START_TEST(a_pty_passes_every_byte_and_its_link_is_removed)
{
    char folder[] = "/tmp/trainctl-pty-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(folder));
    char url[64];
    snprintf(url, sizeof url, "pty:%s/box", folder);
    const char *link = url + strlen("pty:");
    ck_assert_int_eq(symlink("/dev/pts/999999", link), 0); /* As a killed server leaves it. */
    /* Byte 13, which a terminal in its usual mode would turn into 10. */
    server self = server_start(
        "fault sensor A5 stuck;fault sensor A6 stuck;fault sensor A8 stuck;sleep 1h", url, NULL);
    for (int user = 0; user < 2; user++) {
        int fd = open(link, O_RDWR | O_NOCTTY);
        uint8_t dump[2];
        PUT(fd, 10, 24, 193);
        take(fd, dump, sizeof dump);
        ck_assert_uint_eq(dump[0], 13);
        close(fd);
    }
    json_t *result = server_finish(&self, SIGINT, 0);
    ck_assert_uint_eq(json_array_size(json_object_get(result, "misuse")), 0);
    json_decref(result);

    close(creat(link, S_IRUSR));
    self = server_start("", url, NULL);
    ck_assert_ptr_nonnull(strstr(self.first_line, "give a new name"));
    server_finish(&self, 0, 2);
    ck_assert_int_eq(unlink(link), 0);
    ck_assert_int_eq(rmdir(folder), 0);
}
END_TEST

START_TEST(a_station_reassembles_frames_and_forgets_half_a_one)
{
    server self = server_start("", ANY_CS3, NULL);
    int quitter = dial(SOCK_STREAM, server_port(&self));
    PUT(quitter, 0, 8, 3);
    close(quitter);
    int listener = dial(SOCK_STREAM, server_port(&self));
    int driver = dial(SOCK_STREAM, server_port(&self));
    PUT(driver, 0, 8, 0xC3, 0, 6, 0);
    server_await(&self, "disconnected");
    PUT(driver, 0, 0, 24, 3, 0xEA, 0, 0);
    uint8_t frames[2][13];
    take(driver, frames[0], 13);
    take(listener, frames[1], 13);
    ck_assert(frames[0][1] == 9 && frames[0][8] == 24 && frames[0][10] == 0xEA);
    ck_assert_mem_eq(frames[0], frames[1], 13);
    take(driver, frames[0], 13);
    ck_assert(frames[0][1] == 0x23 && frames[0][8] == 71 && frames[0][10] == 1); /* E7 closes. */
    json_decref(server_finish(&self, SIGINT, 0));
    close(listener);
    close(driver);
}
END_TEST

START_TEST(a_station_answers_datagrams_on_the_port_below_its_own)
{
    int ear = -1;
    server self;
    for (bool bound = false; !bound;) {
        self = server_start("", ANY_CS3, NULL);
        struct sockaddr_in below = {
            AF_INET, htons((uint16_t)(server_port(&self) - 1)), {htonl(INADDR_LOOPBACK)}, {0}};
        ear = socket(AF_INET, SOCK_DGRAM, 0);
        bound = bind(ear, (struct sockaddr *)&below, sizeof below) == 0;
        if (!bound) {
            close(ear);
            json_decref(server_finish(&self, SIGINT, 0));
        }
    }
    int mouth = dial(SOCK_DGRAM, server_port(&self));
    PUT(mouth, 0, 8, 3);
    PUT(mouth, PING);
    uint8_t frame[20];
    ck_assert_int_eq(read(ear, frame, sizeof frame), 13);
    ck_assert_uint_eq(frame[1], 0x31);
    json_decref(server_finish(&self, SIGINT, 0));
    close(ear);
    close(mouth);
}
END_TEST

START_TEST(a_flood_is_held_back_and_nothing_is_lost)
{
    server self = server_start("", ANY_CS3, NULL);
    int fd = dial(SOCK_STREAM, server_port(&self));
    for (int i = 0; i < 800; i++) {
        PUT(fd, PING);
    }
    for (int i = 0; i < 800; i++) {
        uint8_t frame[13];
        take(fd, frame, sizeof frame);
        ck_assert_uint_eq(frame[1], 0x31);
    }
    json_decref(server_finish(&self, SIGINT, 0));
    close(fd);
}
END_TEST

START_TEST(a_port_that_is_taken_is_bad_input)
{
    server first = server_start("", ANY_TCP, NULL);
    server second = server_start("", first.first_line + strlen("listening on "), NULL);
    ck_assert_ptr_nonnull(strstr(second.first_line, "give another port"));
    ck_assert_ptr_null(server_finish(&second, 0, 2));
    json_decref(server_finish(&first, SIGINT, 0));
}
END_TEST

START_TEST(an_address_is_on_loopback_and_the_usual_port_unless_it_says_otherwise)
{
    const struct {
        const char *url;
        const char *name;
        uint16_t port;
    } cases[] = {{"tcp:", "127.0.0.1", 3018},       {"tcp", "127.0.0.1", 3018},
                 {"tcp:4000", "127.0.0.1", 4000},   {"tcp::4000", "127.0.0.1", 4000},
                 {"cs3:", "127.0.0.1", 15731},      {"tcp:0.0.0.0", "0.0.0.0", 3018},
                 {"cs3://[::1]:9000", "::1", 9000}, {"pty:", "", 0}};
    serve_address address;
    files_error error;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        ck_assert(serve_address_parse(cases[i].url, &address, &error));
        ck_assert_str_eq(address.name, cases[i].name);
        ck_assert_uint_eq(address.port, cases[i].port);
    }
    ck_assert(!serve_address_parse("tcp:localhost:70000", &address, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "'70000' is not a port"));
    ck_assert(!serve_address_parse("serial:box", &address, &error));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_controller_drives_a_train_over_tcp_and_passes_when_interrupted);
#if TRAINCTL_WINDOW
    tcase_add_test(tests, it_serves_beside_a_window);
#endif
    tcase_add_test(tests, misuse_is_explained_and_an_incident_fails_without_ending_the_service);
    tcase_add_test(tests, a_second_controller_is_turned_away_and_the_first_may_come_back);
    tcase_add_test(tests, it_ends_with_its_script_which_can_wait_for_the_controller);
    tcase_add_test(tests, a_pty_passes_every_byte_and_its_link_is_removed);
    tcase_add_test(tests, a_station_reassembles_frames_and_forgets_half_a_one);
    tcase_add_test(tests, a_station_answers_datagrams_on_the_port_below_its_own);
    tcase_add_test(tests, a_flood_is_held_back_and_nothing_is_lost);
    tcase_add_test(tests, a_port_that_is_taken_is_bad_input);
    tcase_add_test(tests, an_address_is_on_loopback_and_the_usual_port_unless_it_says_otherwise);
}
