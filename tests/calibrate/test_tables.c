#include "tests/calibrate/desk.h"
#include "tests/support/suite.h"

#include "calibrate/fit.h"
#include "trainctl/model.h"

#include <math.h>

#define SPEEDS "loco,step,mm_per_s\n5,6,108\n5,8,214\n5,9,276\n5,10,337\n5,12,473\n5,14,607\n"

/** Each says that loco 24 stops in 1278.5 mm from step 13, reached from above. */
static const char *const spellings[] = {
    "source,year,loco,step,approach,distance_mm\nX,2022,24,13,above,1278.5\n",
    "stop_mm;approach;step;loco\n1278,5;above;13;24",
    "Stops, \"loco\" 24\n\nLoco\tStep\tApproach\tDistance (mm)\n\t\t\t\n24\t13\tABOVE\t127.85cm\n",
    "sep=;\n\"loco\";\"step\";\"approach\";\"stop_mm\"\n\"24\";\"13\";\"above\";\"1.278,50\"\n",
    "note,loco,step,approach,stop_mm\n\"a, \"\"b\"\"\nc\",24,13.0,above,\"1,278.5\"\n",
    "loco , step , approach , stop mm,,\n# it's \"odd\n 024 , 13 , above , \"1278,5\" ,,\n",
    "loco|step|approach|stop_mm\nloco|step|approach|stop_mm\n24|13|above|1 278.5 mm\n",
};

START_TEST(a_table_reads_the_same_however_it_is_written)
{
    calibrate_data data = {0};
    files_error error;
    bool read = calibrate_add_table(&data, "t.csv", spellings[_i], &error);
    ck_assert_msg(read, "%s", error.message);
    ck_assert_uint_eq(data.count, 1);
    const calibrate_measurement *stop = data.measurements;
    ck_assert(stop->kind == CALIBRATE_STOP && stop->loco == 24 && stop->step == 13);
    ck_assert(stop->from_above);
    ck_assert_double_eq_tol(stop->value, 1278.5, 1e-9);
    calibrate_data_free(&data);
}
END_TEST

static const char *const mistakes[][2] = {
    {"24,7,170\n", "t.csv: no header row"},
    {"# format: 2\n" SPEEDS, "newer trainctl"},
    {"loco,step,aproach,mm_per_s\n", "did you mean 'approach'?"},
    {"loco,step,step,mm_per_s\n", "two columns 'step'"},
    {"loco;step;stop_mm\n24;14;1.278\n", "t.csv:2: in stop_mm '1.278', the '.' may mark"},
    {"loco,step,approach,stop_mm\n24,7,abov,180\n", "did you mean 'above'?"},
    {"loco,step,mm_per_s\n", "too little data"},
    {"loco,step,mm_per_s\n5,7,170\n", "too little data"},
    {"loco,step,stop_mm\n5,7,170\n5,9,300\n", "too little data"},
    {"loco,step,mm_per_s\n5,7,0.17\n5,9,0.29\n5,14,0.6\n", "check the"},
    {SPEEDS "5,7,170,5\n", "t.csv:8: this row has 4 cells"},
    {SPEEDS "#DIV/0!,7,170\n", "t.csv:8: loco '#DIV/0!' is not a number"},
    {SPEEDS "#N/A,7,170\n", "t.csv:8: loco '#N/A' is not a number"},
    {SPEEDS "5,7,fast\n", "t.csv:8: mm_per_s 'fast' is not a number"},
    {SPEEDS "5,7,nan\n", "not a number"},
    {SPEEDS "5,15,700\n", "give 0 to 14"},
    {SPEEDS "5,7.5,190\n", "whole number"},
    {SPEEDS "5,7,\"170\n", "never closed"},
    {SPEEDS "5,7", "cut off"},
};

START_TEST(a_bad_table_is_refused_and_the_roster_stays)
{
    static const char roster[] = "format: 1\nlocos: [{id: 5, speed: {14: 700}}]\n";
    desk_write("r.yaml", roster);
    desk_write("t.csv", mistakes[_i][0]);
    ck_assert_int_eq(desk_run("calibrate", "t.csv", "-o", "r.yaml", NULL), 2);
    assert_contains(desk_read("err"), mistakes[_i][1]);
    ck_assert_str_eq(desk_read("r.yaml"), roster);
}
END_TEST

START_TEST(a_mistyped_figure_is_named_and_dropped)
{
    desk_write("t.csv", SPEEDS "5,11,204\n");
    ck_assert_int_eq(desk_run("calibrate", "t.csv", "-o", "r.yaml", "--plot", "p.svg", NULL), 0);
    assert_contains(desk_read("out"), "outlier dropped: t.csv:8: speed at step 11 is 204 mm/s");
    ck_assert_double_eq_tol(desk_loco("r.yaml", 5).speed[11], 402000, 8000);
    assert_contains(desk_read("p.svg"), "stroke=\"#d00\"");
}
END_TEST

/** Speed and stopping distance at step 8, and at step 14. */
static const int unusual[][4] = {
    {214, 700, 607, 3900},  {214, 20, 607, 90},     {70, 60, 200, 400},
    {900, 500, 1800, 1900}, {400, 1500, 700, 4600}, {80, 15, 140, 30},
};

START_TEST(an_unusual_loco_is_believed)
{
    const int *figures = unusual[_i];
    char text[128];
    snprintf(text, sizeof text, "loco,step,mm_per_s,stop_mm\n5,8,%d,%d\n5,14,%d,%d\n", figures[0],
             figures[1], figures[2], figures[3]);
    desk_write("t.csv", text);
    ck_assert_int_eq(desk_run("calibrate", "t.csv", "-o", "r.yaml", NULL), 0);
    tctl_loco loco = desk_loco("r.yaml", 5);
    for (int step = 8; step <= 14; step += 6, figures += 2) {
        double mm_s = loco.speed[step] / 1e3;
        double braking_mm = (double)tctl_model_stop(&loco, loco.speed[step]).distance_um / 1e3;
        ck_assert_double_eq_tol(mm_s, figures[0], 0.02 * figures[0]);
        ck_assert_double_eq_tol(braking_mm + 0.04 * mm_s, figures[1], 5 + 0.03 * figures[1]);
    }
}
END_TEST

START_TEST(a_loco_keeps_its_size_and_only_the_chosen_one_is_fitted)
{
    desk_write("r.yaml", "format: 1\nlocos:\n- {id: 5, length: 180, pickup: 90, speed: {14: 99}}\n"
                         "- {id: 6, speed: {14: 700}}\n");
    desk_write("t.csv", SPEEDS "6,14,500\n");
    ck_assert_int_eq(desk_run("calibrate", "t.csv", "-o", "r.yaml", "--loco", "5", NULL), 0);
    tctl_loco loco = desk_loco("r.yaml", 5);
    ck_assert(loco.length_um == 180000 && loco.pickup_um == 90000);
    ck_assert_double_eq_tol(loco.speed[14], 607000, 3000);
    ck_assert_int_eq(desk_loco("r.yaml", 6).speed[14], 700000);
}
END_TEST

START_TEST(a_step_that_is_left_out_is_inferred_within_its_uncertainty)
{
    calibrate_data data = desk_waterloo_data();
    for (size_t i = 0; i < data.count; i++) {
        if (data.measurements[i].step == 10) {
            data.measurements[i].loco = 99;
        }
    }
    calibrate_fit fit;
    files_error error;
    ck_assert(calibrate_fit_loco(&data, 24, &fit, &error));
    ck_assert(fit.speed_measured[9] && !fit.speed_measured[10] && !fit.stop_measured[10]);
    /* Yuhao-C measured 357 mm/s and 452 mm. */
    calibrate_figure speed = fit.figures[CALIBRATE_MM_S][10];
    calibrate_figure stop = fit.figures[CALIBRATE_STOP_MM][10];
    ck_assert(fabs(speed.value - 357) < 2 * speed.deviation && speed.deviation < 12);
    ck_assert(fabs(stop.value - 452) < 2 * stop.deviation && stop.deviation < 22);
    ck_assert(speed.deviation > fit.figures[CALIBRATE_MM_S][11].deviation);
    calibrate_fit_free(&fit);
    calibrate_data_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    desk_use(tests);
    tcase_add_loop_test(tests, a_table_reads_the_same_however_it_is_written, 0,
                        sizeof spellings / sizeof *spellings);
    tcase_add_loop_test(tests, a_bad_table_is_refused_and_the_roster_stays, 0,
                        sizeof mistakes / sizeof *mistakes);
    tcase_add_test(tests, a_mistyped_figure_is_named_and_dropped);
    tcase_add_loop_test(tests, an_unusual_loco_is_believed, 0, sizeof unusual / sizeof *unusual);
    tcase_add_test(tests, a_loco_keeps_its_size_and_only_the_chosen_one_is_fitted);
    tcase_add_test(tests, a_step_that_is_left_out_is_inferred_within_its_uncertainty);
}
