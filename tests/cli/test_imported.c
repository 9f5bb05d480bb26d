/* Trains on layouts imported from the course's own files. */
#include "tests/cli/shell.h"

#include <stdlib.h>
#include <unistd.h>

static const char *const course_files[] = {"tracka_new", "trackb_new"};
static const int trains[] = {24, 58, 74, 78, 79, 1};

static const char six_roam[] = "format: 1\n"
                               "track: ours.yaml\n"
                               "trains:\n"
                               "  - {id: 24, at: A1-150}\n"
                               "  - {id: 58, at: C13+400}\n"
                               "  - {id: 74, at: B1+200}\n"
                               "  - {id: 78, at: A5-200}\n"
                               "  - {id: 79, at: C4-200}\n"
                               "  - {id: 1, at: D4+200}\n"
                               "script: |\n"
                               "  roam all\n"
                               "  sleep 10min\n";

static bool arrives_after(json_t *journeys, int train, double time_s)
{
    for (size_t i = 0; i < json_array_size(journeys); i++) {
        json_t *journey = json_array_get(journeys, i);
        if (json_integer_value(json_object_get(journey, "train")) == train &&
            strcmp(json_string_value(json_object_get(journey, "outcome")), "arrived") == 0 &&
            json_number_value(json_object_get(journey, "ended_s")) > time_s) {
            return true;
        }
    }
    return false;
}

static bool import(const char *name)
{
    char *path = files_format(SOURCE_DIR "/../shared/data/waterloo/course-files/%s", name);
    bool is_there = access(path, R_OK) == 0;
    setenv("COURSE_FILE", path, 1);
    free(path);
    if (is_there) {
        assert_exits("trainctl track import \"$COURSE_FILE\" -o ours.yaml", 0);
    } else {
        printf("skipped: no %s\n", name);
    }
    return is_there;
}

START_TEST(six_trains_roam_for_ten_minutes)
{
    if (!import(course_files[_i])) {
        return;
    }
    shell_write("s.yaml", six_roam);
    assert_exits("trainctl run s.yaml --json", 0);
    ck_assert_str_eq(json_string_value(shell_field("track")), "ours");
    ck_assert_uint_eq(json_array_size(shell_field("incidents")), 0);
    ck_assert_int_eq(json_integer_value(shell_field("sensors.misattributed")), 0);
    json_t *journeys = shell_field("journeys");
    for (size_t i = 0; i < sizeof trains / sizeof *trains; i++) {
        ck_assert_msg(arrives_after(journeys, trains[i], 300),
                      "train %d arrives nowhere in the second half", trains[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_loop_test(tests, six_trains_roam_for_ten_minutes, 0,
                        sizeof course_files / sizeof *course_files);
}
