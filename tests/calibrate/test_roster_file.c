#include "tests/calibrate/desk.h"
#include "tests/support/suite.h"

#define HEAD "format: 1\nlocos:\n"

static tctl_loco loco_of(const char *text)
{
    desk_write("r.yaml", text);
    return desk_loco("r.yaml", 5);
}

START_TEST(steps_that_are_left_out_lie_on_a_straight_line)
{
    tctl_loco loco = loco_of(HEAD "- {id: 5, speed: {4: 100, 14: 600}}");
    ck_assert_int_eq(loco.speed[1], 25000);
    ck_assert_int_eq(loco.speed[9], 350000);
    ck_assert_int_eq(loco.speed_from_above[9], 375000);
    ck_assert_int_eq(loco.speed_from_above[14], 600000);
    ck_assert_int_eq(loco.length_um, 215000);
    ck_assert_int_eq(loco.pickup_um, 49000);
}
END_TEST

START_TEST(one_time_serves_every_step_and_a_map_only_those_it_names)
{
    tctl_loco loco = loco_of(HEAD "- {ID: 5, decoder: Linear, length: 18cm, speed: {14: 700},\n"
                                  "   fall_ms: 410, rise_ms: {3: 900}}");
    ck_assert_int_eq(loco.length_um, 180000);
    ck_assert_int_eq(loco.speed_from_above[7], 350000);
    ck_assert_int_eq(loco.fall_us[1], 410000);
    ck_assert_int_eq(loco.fall_us[14], 410000);
    ck_assert_int_eq(loco.rise_us[3], 900000);
    ck_assert(loco.rise_us[4] > 100000 && loco.rise_us[4] < 900000);
}
END_TEST

static const char *const mistakes[][2] = {
    {"locos: []", "format"},
    {HEAD "- {id: 5, sped: {14: 600}}", "r.yaml:3:11"},
    {HEAD "- {id: 5, sped: {14: 600}}", "did you mean 'speed'?"},
    {HEAD "- {id: 5}", "speed"},
    {HEAD "- {id: 5, speed: 600}", "one speed is not enough"},
    {HEAD "- {id: 5, speed: [1, 2, 3]}", "has 3 numbers"},
    {HEAD "- {id: 5, speed: {7: 200}}", "for step 14"},
    {HEAD "- {id: 5, speed: {14: 0.6}}", "mm/s"},
    {HEAD "- {id: 5, speed: {13: 601, 14: 600}}", "slower at step 14"},
    {HEAD "- {id: 5, speed: {14: 700}, speed_from_above: {7: 401}}", "give 350 to 400"},
    {HEAD "- {id: 5, speed: {14: 700}, fall_ms: 0.41}", "in milliseconds"},
    {HEAD "- {id: 5, speed: {14: 700}, length: 40}", "add 'pickup'"},
    {HEAD "- {id: 5, speed: {14: 700}}\n- {id: 5, speed: {14: 700}}", "already on line 3"},
};

START_TEST(a_mistake_is_named)
{
    files_error error;
    ck_assert_ptr_null(files_roster_parse("r.yaml", mistakes[_i][0], &error));
    assert_contains(error.message, mistakes[_i][1]);
}
END_TEST

static void update_5_and_add_9(const char *text)
{
    files_error error;
    tctl_loco locos[] = {desk_loco("waterloo", 24), desk_loco("waterloo", 74)};
    locos[0].id = 5;
    locos[1].id = 9;
    desk_write("r.yaml", text);
    ck_assert(files_roster_update("r.yaml", &(tctl_roster){locos, 2}, &error));
    for (size_t i = 0; i < 2; i++) {
        tctl_loco saved = desk_loco("r.yaml", locos[i].id);
        ck_assert_int_eq(saved.decoder, locos[i].decoder);
        ck_assert_mem_eq(saved.speed, locos[i].speed, sizeof saved.speed);
        ck_assert_mem_eq(saved.fall_us, locos[i].fall_us, sizeof saved.fall_us);
    }
}

START_TEST(an_update_keeps_the_text_of_other_locos)
{
    update_5_and_add_9("# Club stock\nlocos:\n"
                       "- id: 5\n  speed:\n    14: 100\n\n"
                       "# Needs oil\n- {id: 6, speed: {14: 700}} # the red one\n"
                       "format: 1\n");
    assert_contains(desk_read("r.yaml"), "# Club stock\n");
    assert_contains(desk_read("r.yaml"),
                    "# Needs oil\n- {id: 6, speed: {14: 700}} # the red one\n");
}
END_TEST

static const char *const awkward[] = {
    "{format: 1, locos: [{id: 5, speed: {14: 1e2}}, {id: 6, speed: {14: 700}}]}",
    "format: 1\nlocos: [\n  {id: 5, speed: {14: 100}}, {id: 6, speed: {14: 700}}\n  ]",
    HEAD "- {id: 5, speed: &same {14: 700}}\n- {id: 6, speed: *same}",
    HEAD "  -\n    id: 6\n    speed: {14: 700}\n  -\n    id: 5\n    speed: {14: 100}",
};

START_TEST(an_update_keeps_other_locos_however_the_yaml_is_laid_out)
{
    update_5_and_add_9(awkward[_i]);
    ck_assert_int_eq(desk_loco("r.yaml", 6).speed[7], 350000);
}
END_TEST

START_TEST(a_file_that_is_no_roster_is_not_overwritten)
{
    files_error error;
    tctl_loco loco = desk_loco("waterloo", 24);
    desk_write("notes.yaml", "milk: 2\n");
    ck_assert(!files_roster_update("notes.yaml", &(tctl_roster){&loco, 1}, &error));
    ck_assert_str_eq(desk_read("notes.yaml"), "milk: 2\n");
}
END_TEST

void add_tests(TCase *tests)
{
    desk_use(tests);
    tcase_add_test(tests, steps_that_are_left_out_lie_on_a_straight_line);
    tcase_add_test(tests, one_time_serves_every_step_and_a_map_only_those_it_names);
    tcase_add_loop_test(tests, a_mistake_is_named, 0, sizeof mistakes / sizeof *mistakes);
    tcase_add_test(tests, an_update_keeps_the_text_of_other_locos);
    tcase_add_loop_test(tests, an_update_keeps_other_locos_however_the_yaml_is_laid_out, 0,
                        sizeof awkward / sizeof *awkward);
    tcase_add_test(tests, a_file_that_is_no_roster_is_not_overwritten);
}
