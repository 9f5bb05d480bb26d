/* Files that trainctl 0.1.0 stored. Expected values are what that version printed for them. */
#include "cli/follow/follow.h"
#include "cli/run/run.h"
#include "files/text.h"
#include "tests/cli/shell.h"
#include "trainctl/place.h"
#include "trainctl/version.h"

#include <stdlib.h>

#define STORED SOURCE_DIR "/tests/released/0.1.0/"
#define COPY "cp " STORED "* . && "

static const struct {
    const char *name;
    const char *hash;
    double seconds;
} recordings[] = {{"two-6051.rec", "8d3db1aa1b393153", 18.7},
                  {"two-can.rec", "6e2a4999ecee21c3", 18.2}};

static void copy_recording(const char *name, bool differing)
{
    /* No version sends a byte of this value, so that none repeats a recording that has it. */
    char *command =
        files_format("sed '%s' " STORED "%s >r.rec", differing ? "3i 0 s 7f" : "", name);
    assert_exits(command, 0);
    free(command);
}

START_TEST(layouts_open_whole)
{
    assert_exits(COPY "trainctl track check imported.yaml", 0);
    assert_has(shell_read("out"), "1.3 m of track, 1 sensor, 1 turnout, 3 dead ends");
    assert_exits("trainctl track check generated.yaml", 0);
    assert_has(shell_read("out"),
               "19.6 m of track, 33 sensors, 5 turnouts, 1 dead end, 2 blocks, 1 station");
}
END_TEST

START_TEST(a_roster_opens_whole)
{
    files_error error;
    files_roster *file = files_roster_open(STORED "locos.yaml", files_in(NULL), &error);
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(file->roster.count, 2);
    const tctl_loco *loco = tctl_roster_find(&file->roster, 12);
    ck_assert_int_eq(loco->length_um, 215000);
    ck_assert_int_eq(loco->pickup_um, 49000);
    ck_assert_int_eq(loco->speed[14], 602400);
    ck_assert_int_eq(loco->speed_from_above[1], 16700);
    ck_assert_int_eq(loco->rise_us[14], 319000);
    ck_assert_int_eq(loco->fall_us[1], 247000);
    files_roster_free(file);
}
END_TEST

START_TEST(scenarios_open_and_run)
{
    assert_exits(COPY "sed -i 's/sleep 1h/sleep 3min/' roam.yaml && trainctl run roam.yaml --json",
                 0);
    ck_assert_str_eq(json_string_value(shell_field("journeys.0.outcome")), "arrived");
    assert_exits("echo '  sleep 5s' >>shrunk.yaml && trainctl run shrunk.yaml --json", 1);
    ck_assert_str_eq(json_string_value(shell_field("incidents.0.kind")), "collision");
}
END_TEST

START_TEST(a_recording_opens_whole_whether_or_not_this_version_repeats_it)
{
    copy_recording(recordings[_i].name, false);
    int status = shell("trainctl replay r.rec --json");
    ck_assert_int_eq(status, json_is_true(shell_field("followed")) ? 1 : 0);
    ck_assert_str_eq(json_string_value(shell_field("recorded_by")), "0.1.0");
    ck_assert_str_eq(json_string_value(shell_field("hash")), recordings[_i].hash);
    ck_assert_double_eq_tol(json_number_value(shell_field("simulated_s")), recordings[_i].seconds,
                            0.06);
    ck_assert_int_eq(json_integer_value(shell_field("sensors.reports")), 8);
    ck_assert_int_eq(json_integer_value(shell_field("sensors.rejected")), 0);
    ck_assert(json_is_false(shell_field("cut_off")));
}
END_TEST

START_TEST(a_difference_is_put_down_to_the_version_only_if_that_differs)
{
    copy_recording("two-6051.rec", true);
    assert_exits("trainctl replay r.rec --log", 1);
    assert_has(shell_read("out"), "line 3: made by another version of the controller (0.1.0;");
    assert_has(shell_read("err"), "> route 13 A4-450");
    assert_exits("sed -i '2s/{/{\"version\": \"" TCTL_VERSION "\", /' r.rec; trainctl replay r.rec",
                 1);
    assert_has(shell_read("out"), "line 3: first difference");
}
END_TEST

/* Each train stopped within 10 mm of its goal; one of them had reversed. */
START_TEST(trains_that_are_followed_end_where_they_stopped)
{
    static const struct {
        tctl_train_id train;
        const char *sensor_before;
    } goals[] = {{12, "A13"}, {13, "A6"}};
    copy_recording(recordings[_i].name, true);
    files_error error;
    files_recording *recording = files_recording_open("r.rec", NULL, NULL, &error);
    ck_assert(recording != NULL && follow_if_needed(recording, NULL));
    run *played = run_create(recording->scenario, &(run_options){.playback = recording}, &error);
    run_advance(played, TCTL_NEVER);
    ck_assert(run_results_so_far(played)->passed);
    const tctl_layout *layout = recording->config.layout;
    for (size_t i = 0; i < sizeof goals / sizeof *goals; i++) {
        tctl_train_view train;
        tctl_view_train(run_controller(played), goals[i].train, run_now_us(played), &train);
        ck_assert_str_eq(layout->nodes[layout->edges[train.place.edge].from].name,
                         goals[i].sensor_before);
        ck_assert_int_le(llabs(train.place.offset_um - TCTL_MM(450)), TCTL_MM(50));
    }
    run_destroy(played);
    files_recording_free(recording);
}
END_TEST

START_TEST(the_window_shows_the_end_of_a_recording)
{
    copy_recording("two-6051.rec", true);
    assert_exits("trainctl view r.rec --at 12s --screenshot a.png && "
                 "trainctl view r.rec --at 18s --screenshot b.png && ! cmp a.png b.png",
                 0);
}
END_TEST

/* The ideal world ran loco 12 of locos.yaml. */
START_TEST(a_recording_still_calibrates_its_loco)
{
    copy_recording("laps.rec", true);
    assert_exits("trainctl calibrate r.rec -o fitted.yaml", 0);
    files_error error;
    files_roster *file = files_roster_open("fitted.yaml", files_in(NULL), &error);
    ck_assert_ptr_nonnull(file);
    const tctl_loco *loco = tctl_roster_find(&file->roster, 12);
    ck_assert_double_eq_tol(loco->speed[8], 249800, 4000);
    ck_assert_double_eq_tol(loco->speed[11], 438500, 6000);
    files_roster_free(file);
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_test(tests, layouts_open_whole);
    tcase_add_test(tests, a_roster_opens_whole);
    tcase_add_test(tests, scenarios_open_and_run);
    tcase_add_loop_test(tests, a_recording_opens_whole_whether_or_not_this_version_repeats_it, 0,
                        2);
    tcase_add_test(tests, a_difference_is_put_down_to_the_version_only_if_that_differs);
    tcase_add_loop_test(tests, trains_that_are_followed_end_where_they_stopped, 0, 2);
    tcase_add_test(tests, a_recording_still_calibrates_its_loco);
    if (HAS_WINDOW) {
        tcase_add_test(tests, the_window_shows_the_end_of_a_recording);
    }
}
