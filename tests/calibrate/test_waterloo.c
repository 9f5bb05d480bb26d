/* The shipped locos, driven over the simulator's wire, against what people measured. */
#include "tests/calibrate/desk.h"
#include "tests/support/suite.h"

#include "files/layout.h"
#include "sim/sim.h"

#include <math.h>

static const uint16_t locos[] = {1, 2, 24, 47, 58, 74, 77, 78, 79};

static files_layout *line;
static calibrate_data data;
static sim_railway *sim;
static tctl_loco loco;

static void set_up(void)
{
    files_error error;
    line = files_layout_parse("line", "format: 1\ntrack: [EN1 50000 A1 500 EX2]", &error);
    ck_assert_msg(line != NULL, "%s", error.message);
    data = desk_waterloo_data();
}

static void tear_down(void)
{
    sim_destroy(sim);
    sim = NULL;
    calibrate_data_free(&data);
    files_layout_free(line);
}

static sim_train_view view(void)
{
    sim_train_view train;
    sim_view_train(sim, loco.id, &train);
    return train;
}

/** Lets time pass, and returns the distance run in mm. */
static double run_for(double seconds)
{
    tctl_um before_um = view().travelled_um;
    tctl_us until_us = sim_now_us(sim) + (tctl_us)(seconds * 1e6);
    while (sim_advance(sim, until_us) < until_us) {
    }
    return (double)(view().travelled_um - before_um) / 1e3;
}

static void command(int step)
{
    sim_write(sim, (uint8_t[]){(uint8_t)step, (uint8_t)loco.id}, 2);
}

static void settle_at(int step, bool from_above)
{
    sim_config config = sim_default_config(&line->track);
    config.world = SIM_IDEAL;
    sim_destroy(sim);
    sim = sim_create(&config);
    sim_train_spec train = {.id = loco.id, .loco = &loco, .place = {0, TCTL_MM(500)}};
    ck_assert_int_eq(sim_add_train(sim, &train, NULL), TCTL_OK);
    command(step + from_above);
    run_for(10);
    command(step);
    run_for(5);
}

static void assert_near(const calibrate_measurement *measured, double value, double share,
                        double least)
{
    ck_assert_msg(fabs(value - measured->value) <= fmax(share * measured->value, least),
                  "%s:%d: measured %g, simulated %g", measured->at.path, measured->at.line,
                  measured->value, value);
}

/** Calls `check` for the loco's measurements of a kind from its preferred sources, which are those
 *  of full weight, and returns how many there are. */
static int check_each(uint16_t id, calibrate_kind kind, int least_step,
                      void (*check)(const calibrate_measurement *))
{
    int count = 0;
    loco = desk_loco("waterloo", id);
    for (size_t i = 0; i < data.count; i++) {
        const calibrate_measurement *measured = &data.measurements[i];
        if (measured->loco == id && measured->kind == kind && measured->step >= least_step &&
            measured->weight >= 1) {
            settle_at(measured->first_step, measured->from_above);
            check(measured);
            count++;
        }
    }
    return count;
}

static void check_speed(const calibrate_measurement *measured)
{
    assert_near(measured, run_for(1), 0.05, 0);
}

START_TEST(speeds_are_within_5_percent)
{
    ck_assert_int_ge(check_each(locos[_i], CALIBRATE_SPEED, 7, check_speed), 5);
}
END_TEST

static void check_stop(const calibrate_measurement *measured)
{
    command(0);
    double stop_mm = run_for(7);
    ck_assert_int_eq(view().speed, 0);
    assert_near(measured, stop_mm, 0.05, 20);
    /* It must hold as well if the stop waits 60 ms for a sensor dump to end. */
    settle_at(measured->first_step, measured->from_above);
    double queued_mm = run_for(0.06);
    command(0);
    assert_near(measured, queued_mm + run_for(7), 0.05, 20);
}

START_TEST(stops_are_within_5_percent_or_20_mm)
{
    ck_assert_int_ge(check_each(locos[_i], CALIBRATE_STOP, 7, check_stop), 3);
}
END_TEST

static void check_short_move(const calibrate_measurement *measured)
{
    command(measured->step);
    double on_mm = run_for(data.commands[measured->first_command + 1].at_s);
    command(0);
    assert_near(measured, on_mm + run_for(7), 0.15, 30);
}

START_TEST(short_moves_are_within_15_percent_or_30_mm)
{
    ck_assert_int_eq(check_each(2, CALIBRATE_SHORT_MOVE, 1, check_short_move), 8);
    ck_assert_int_eq(check_each(47, CALIBRATE_SHORT_MOVE, 1, check_short_move), 8);
    ck_assert_int_eq(check_each(77, CALIBRATE_SHORT_MOVE, 1, check_short_move), 8);
}
END_TEST

static void check_change(const calibrate_measurement *measured)
{
    command(measured->step);
    int hundredths = 0;
    for (double mm = 0; mm < measured->distance_mm && hundredths < 6000; hundredths++) {
        mm += run_for(0.01);
    }
    assert_near(measured, hundredths / 100.0, 0.1, 0);
}

START_TEST(speed_changes_are_within_10_percent)
{
    int count = 0;
    for (size_t i = 0; i < sizeof locos / sizeof *locos; i++) {
        count += check_each(locos[i], CALIBRATE_CHANGE, 5, check_change);
    }
    ck_assert_int_eq(count, 33);
}
END_TEST

START_TEST(the_roster_is_what_calibrate_makes_of_the_measurements)
{
    ck_assert_int_eq(desk_run("calibrate", MEASUREMENTS "steady.csv", MEASUREMENTS "moves.csv",
                              "-o", "new.yaml", NULL),
                     0);
    for (size_t i = 0; i < sizeof locos / sizeof *locos; i++) {
        tctl_loco fitted = desk_loco("new.yaml", locos[i]);
        tctl_loco shipped = desk_loco("waterloo", locos[i]);
        bool linear = locos[i] == 2 || locos[i] == 47 || locos[i] == 74;
        ck_assert_int_eq(shipped.decoder, linear ? TCTL_DECODER_LINEAR : TCTL_DECODER_STEPPED);
        ck_assert_int_eq(fitted.decoder, shipped.decoder);
        /* Another maths library may change the last digit. */
        for (int step = 1; step <= TCTL_TOP_STEP; step++) {
            ck_assert_double_eq_tol(fitted.speed[step], shipped.speed[step], 250);
            ck_assert_double_eq_tol(fitted.speed_from_above[step], shipped.speed_from_above[step],
                                    250);
            ck_assert_double_eq_tol(fitted.rise_us[step], shipped.rise_us[step], 3500);
            ck_assert_double_eq_tol(fitted.fall_us[step], shipped.fall_us[step], 3500);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    desk_use(tests);
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, speeds_are_within_5_percent, 0, sizeof locos / sizeof *locos);
    tcase_add_loop_test(tests, stops_are_within_5_percent_or_20_mm, 0,
                        sizeof locos / sizeof *locos);
    tcase_add_test(tests, short_moves_are_within_15_percent_or_30_mm);
    tcase_add_test(tests, speed_changes_are_within_10_percent);
    tcase_add_test(tests, the_roster_is_what_calibrate_makes_of_the_measurements);
}
