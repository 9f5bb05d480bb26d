#include "tests/calibrate/desk.h"
#include "tests/calibrate/logger.h"
#include "tests/support/suite.h"

#include "trainctl/model.h"

#include <unistd.h>

static const int steps[] = {14, 12, 10, 8, 6, 0};

static int calibrate(const char *log, const char *track)
{
    return desk_run("calibrate", log, "--track", track, "-o", "r.yaml", NULL);
}

static const logger_options flaws[] = {
    {.linear = false}, {.linear = true}, {.dead = "D11"},
    {.ghost = "C9"},   {.ghost = "B15"}, {.first_tick = UINT32_MAX - 3000000},
    {.stops = true},
};

START_TEST(a_new_loco_gets_its_family_and_its_speeds)
{
    logger_write("log.json", steps, flaws[_i]);
    ck_assert_msg(calibrate("log.json", "waterloo-a") == 0, "%s", desk_read("err"));
    tctl_loco loco = desk_loco("r.yaml", LOGGER_LOCO);
    ck_assert_int_eq(loco.decoder, flaws[_i].linear ? TCTL_DECODER_LINEAR : TCTL_DECODER_STEPPED);
    for (int step = 6; step <= TCTL_TOP_STEP; step++) {
        double mm_s = logger_mm_s(flaws[_i].linear, step);
        ck_assert_double_eq_tol(loco.speed[step] / 1e3, mm_s,
                                mm_s * (step % 2 == 0 ? 0.015 : 0.05));
    }
    assert_contains(desk_read("out"), "5 stale reports");
}
END_TEST

START_TEST(stops_are_found_although_they_are_stamped_late)
{
    logger_write("log.json", steps, (logger_options){.stops = true});
    ck_assert_int_eq(calibrate("log.json", "waterloo-a"), 0);
    tctl_loco loco = desk_loco("r.yaml", LOGGER_LOCO);
    for (int step = 8; step <= TCTL_TOP_STEP; step++) {
        double mm_s = logger_mm_s(false, step);
        double stop_mm = mm_s * mm_s / (2 * LOGGER_BRAKING_MM_S2);
        ck_assert_double_eq_tol((double)tctl_model_stop(&loco, loco.speed[step]).distance_um / 1e3,
                                stop_mm, 10 + 0.05 * stop_mm);
    }
}
END_TEST

static void assert_refused(const char *track, const char *cause)
{
    ck_assert_int_eq(calibrate("log.json", track), 2);
    assert_contains(desk_read("err"), cause);
    ck_assert_int_ne(access("r.yaml", F_OK), 0);
}

START_TEST(a_log_of_the_other_layout_is_refused)
{
    logger_write("log.json", steps, (logger_options){0});
    assert_refused("waterloo-b", "from another layout");
}
END_TEST

START_TEST(one_run_is_too_little)
{
    logger_write("log.json", (int[]){14, 0}, (logger_options){0});
    assert_refused("waterloo-a", "too little data");
}
END_TEST

START_TEST(many_runs_at_one_step_are_enough)
{
    logger_write("log.json", (int[]){14, 14, 14, 14, 0}, (logger_options){0});
    ck_assert_int_eq(calibrate("log.json", "waterloo-a"), 0);
    ck_assert_double_eq_tol(desk_loco("r.yaml", LOGGER_LOCO).speed[14] / 1e3,
                            logger_mm_s(false, 14), 8);
}
END_TEST

START_TEST(a_log_that_is_cut_off_is_refused)
{
    logger_write("log.json", steps, (logger_options){0});
    for (int size = 2000; size > 1880; size -= 3) {
        ck_assert_int_eq(truncate("log.json", size), 0);
        assert_refused("waterloo-a", "cut off");
    }
}
END_TEST

#define EVENT(fields) "{\"train\": 1, \"events\": [\n{" fields "}]}"

static const char *const mistakes[][2] = {
    {EVENT("\"event\": \"sensr\", \"time\": 1"), "log.json:2: unknown \"event\" 'sensr'; did you"},
    {EVENT("\"event\": \"speed\", \"val\": 7"), "\"time\" is missing"},
    {EVENT("\"event\": \"speed\", \"val\": 15, \"time\": 1"), "a reversal"},
    {EVENT("\"event\": \"sensor\", \"sensor\": \"Z9\", \"time\": 1"), "no sensor 'Z9'"},
    {EVENT("\"event\": \"stopped\", \"time\": 1"), "distance_cm"},
    {EVENT("\"event\" \"stop\""), "damaged"},
    {"{\"events\": []}", "names no loco"},
    {"{\"train\": 1, \"events\": []}", "too little data"},
};

START_TEST(a_mistake_in_a_log_is_named)
{
    desk_write("log.json", mistakes[_i][0]);
    assert_refused("waterloo-a", mistakes[_i][1]);
}
END_TEST

#define REAL_LOGS SOURCE_DIR "/../shared/data/waterloo/logs/"

START_TEST(real_logs_agree_with_another_team_s_figures)
{
    ck_assert_int_eq(calibrate(REAL_LOGS "79-a.json", "waterloo-b"), 2);
    ck_assert_int_eq(desk_run("calibrate", REAL_LOGS "79-a.json", REAL_LOGS "79-a-stop.json",
                              "--track", "waterloo-a", "-o", "r.yaml", NULL),
                     0);
    tctl_loco loco = desk_loco("r.yaml", 79);
    ck_assert_int_eq(loco.decoder, TCTL_DECODER_STEPPED);
    /* Yuhao-C, two years later. */
    ck_assert_double_eq_tol(loco.speed[11], 461000, 0.08 * 461000);
    ck_assert_double_eq_tol((double)tctl_model_stop(&loco, loco.speed[11]).distance_um, 607000,
                            0.1 * 607000);
}
END_TEST

void add_tests(TCase *tests)
{
    desk_use(tests);
    tcase_add_loop_test(tests, a_new_loco_gets_its_family_and_its_speeds, 0,
                        sizeof flaws / sizeof *flaws);
    tcase_add_test(tests, stops_are_found_although_they_are_stamped_late);
    tcase_add_test(tests, a_log_of_the_other_layout_is_refused);
    tcase_add_test(tests, one_run_is_too_little);
    tcase_add_test(tests, many_runs_at_one_step_are_enough);
    tcase_add_test(tests, a_log_that_is_cut_off_is_refused);
    tcase_add_loop_test(tests, a_mistake_in_a_log_is_named, 0, sizeof mistakes / sizeof *mistakes);
    if (access(REAL_LOGS, R_OK) == 0) {
        tcase_add_test(tests, real_logs_agree_with_another_team_s_figures);
    }
}
