#include "tests/calibrate/desk.h"
#include "tests/calibrate/logger.h"
#include "tests/support/suite.h"

#include <jansson.h>

typedef struct sensors {
    int reports;
    int rejected;
    int missed;
    int median_ms;
    int p95_ms;
} sensors;

/** Fits the even steps, and replays three runs of 14 passes at odd ones. */
static sensors replay(logger_options options)
{
    logger_write("seen.json", (int[]){14, 12, 10, 8, 6, 0}, (logger_options){0});
    logger_write("new.json", (int[]){13, 11, 9, 0}, options);
    ck_assert_int_eq(
        desk_run("calibrate", "seen.json", "--track", "waterloo-a", "-o", "r.yaml", NULL), 0);
    ck_assert_int_eq(desk_run("replay", "new.json", "--track", "waterloo-a", "--roster", "r.yaml",
                              "--json", NULL),
                     0);
    sensors seen;
    json_t *result = json_load_file("out", 0, NULL);
    ck_assert_int_eq(json_unpack(result, "{s:{s:i, s:i, s:i, s:{s:i, s:i}}}", "sensors", "reports",
                                 &seen.reports, "rejected", &seen.rejected, "missed", &seen.missed,
                                 "error_ms", "median", &seen.median_ms, "p95", &seen.p95_ms),
                     0);
    json_decref(result);
    return seen;
}

START_TEST(reports_are_predicted_about_as_well_as_polling_allows)
{
    sensors seen = replay((logger_options){0});
    ck_assert(seen.reports == 42 && seen.rejected == 0 && seen.missed == 0);
    /* Polling alone gives 16 and 31 ms. */
    ck_assert(seen.median_ms >= 10 && seen.median_ms <= 30);
    ck_assert_int_le(seen.p95_ms, 90);
}
END_TEST

START_TEST(a_dead_sensor_is_passed_over)
{
    sensors seen = replay((logger_options){.dead = "D11"});
    ck_assert(seen.reports == 39 && seen.rejected == 0 && seen.missed == 3);
}
END_TEST

START_TEST(a_ghost_is_rejected)
{
    sensors seen = replay((logger_options){.ghost = _i == 0 ? "A1" : "C13"});
    ck_assert_int_eq(seen.reports, 45);
    ck_assert_int_eq(seen.rejected, 3);
    ck_assert_int_le(seen.p95_ms, 90);
}
END_TEST

START_TEST(what_is_lacking_is_named)
{
    logger_write("log.json", (int[]){13, 0}, (logger_options){0});
    ck_assert_int_eq(desk_run("replay", "log.json", NULL), 2);
    assert_contains(desk_read("err"), "add --track");
    ck_assert_int_eq(desk_run("replay", "log.json", "--track", "waterloo-a", NULL), 2);
    assert_contains(desk_read("err"), "loco 33 is not in the roster");
}
END_TEST

void add_tests(TCase *tests)
{
    desk_use(tests);
    tcase_add_test(tests, reports_are_predicted_about_as_well_as_polling_allows);
    tcase_add_test(tests, a_dead_sensor_is_passed_over);
    tcase_add_loop_test(tests, a_ghost_is_rejected, 0, 2);
    tcase_add_test(tests, what_is_lacking_is_named);
}
