/* Locos recorded in the simulator, and fitted from nothing but the recording. */
#include "tests/calibrate/desk.h"
#include "tests/support/suite.h"

#include "trainctl/model.h"

#include <sys/stat.h>
#include <unistd.h>

#define LAP(step) "  tr 5 " #step "\n  sleep 20s\n  tr 5 0\n  sleep 7s\n"

static void record(const char *loco)
{
    char scenario[512];
    snprintf(scenario, sizeof scenario,
             "format: 1\ntrack: waterloo-a\nworld: ideal\nturnouts: trusted\n"
             "trains: [{id: 5, loco: %s, at: C13+300}]\n"
             "script: |\n  mkloop\n  sleep 5s\n" LAP(14) LAP(11) LAP(8) LAP(14) "  rv 5\n" LAP(11),
             loco);
    desk_write("s.yaml", scenario);
    ck_assert_msg(desk_run("run", "s.yaml", "--record", "s.rec", NULL) == 0, "%s",
                  desk_read("out"));
}

START_TEST(a_recording_gives_back_the_simulated_loco)
{
    record(_i == 0 ? "78" : "74");
    ck_assert_msg(desk_run("calibrate", "s.rec", "-o", "r.yaml", NULL) == 0, "%s",
                  desk_read("err"));
    tctl_loco truth = desk_loco("waterloo", _i == 0 ? 78 : 74);
    tctl_loco fitted = desk_loco("r.yaml", 5);
    ck_assert_int_eq(fitted.decoder, truth.decoder);
    for (int step = 8; step <= TCTL_TOP_STEP; step += 3) {
        ck_assert_double_eq_tol(fitted.speed[step], truth.speed[step], 0.02 * truth.speed[step]);
        double stop_um = (double)tctl_model_stop(&truth, truth.speed[step]).distance_um;
        ck_assert_double_eq_tol((double)tctl_model_stop(&fitted, fitted.speed[step]).distance_um,
                                stop_um, 0.1 * stop_um + 20000);
    }
}
END_TEST

START_TEST(a_recording_that_is_cut_off_is_refused)
{
    struct stat status;
    record("78");
    ck_assert(stat("s.rec", &status) == 0 && truncate("s.rec", status.st_size - 1000) == 0);
    ck_assert_int_eq(desk_run("calibrate", "s.rec", "-o", "r.yaml", NULL), 2);
    assert_contains(desk_read("err"), "cut off");
}
END_TEST

void add_tests(TCase *tests)
{
    desk_use(tests);
    tcase_add_loop_test(tests, a_recording_gives_back_the_simulated_loco, 0, 2);
    tcase_add_test(tests, a_recording_that_is_cut_off_is_refused);
}
