#include "tests/console/stage.h"

static run *staged;

static void set_up(void)
{
    staged = stage_open(TWO_TRAINS "world: ideal\n", (run_options){.interactive = true});
    stage_advance(staged, 8 * TCTL_SECOND);
}

static void tear_down(void)
{
    stage_close(staged);
}

/* Gives an order that must be accepted, and lets time pass. */
static void order(const char *line, int seconds)
{
    ck_assert_str_eq(stage_say(staged, line), "");
    stage_advance(staged, run_now_us(staged) + seconds * TCTL_SECOND);
}

static sim_train_view truth(tctl_train_id train)
{
    sim_train_view view;
    ck_assert_int_eq(sim_view_train(run_world(staged), train, &view), TCTL_OK);
    return view;
}

START_TEST(n_follows_the_turnouts_as_they_are_set)
{
    ck_assert_str_eq(stage_say(staged, "n C13 1000"), "E7+125"); /* C13 to E7 is 875 mm. */
    ck_assert_str_eq(stage_say(staged, "n BR8 400"), "D9+84");   /* The legs are 316 and 239 mm. */
    order("sw 8 c", 1);
    ck_assert_str_eq(stage_say(staged, "n BR8 400"), "E10+161");
}
END_TEST

START_TEST(path_lists_the_nodes_and_the_length)
{
    ck_assert_str_eq(stage_say(staged, "path C13 D7"), "C13 to D7, 1259 mm: C13 E7 D7");
}
END_TEST

START_TEST(help_lists_every_command_within_80_columns)
{
    const char *help = stage_say(staged, "help");
    for (tctl_verb verb = TCTL_VERB_ROUTE; tctl_verb_name(verb) != NULL; verb++) {
        ck_assert_int_eq(strncmp(help, tctl_verb_name(verb), strlen(tctl_verb_name(verb))), 0);
        ck_assert_uint_le(strcspn(help, "\n"), 80);
        help = strchr(help, '\n') + 1;
    }
    assert_lacks(stage_say(staged, "help sw"), "route");
}
END_TEST

START_TEST(tr_sets_the_step_and_the_lights_and_rv_keeps_them)
{
    order("mkloop", 2);
    order("tr 24 21", 4);
    ck_assert(truth(24).step == 5 && truth(24).lights && !truth(24).backwards);
    order("rv 24", 5);
    ck_assert(truth(24).lights && truth(24).backwards);
    order("tr 24 0", 2);
    ck_assert(truth(24).step == 0 && !truth(24).lights);
}
END_TEST

START_TEST(hlt_and_go_switch_the_power)
{
    order("hlt", 1);
    ck_assert(!sim_has_power(run_world(staged)));
    assert_has(stage_say(staged, "status"), "power off");
    order("go", 1);
    ck_assert(sim_has_power(run_world(staged)));
}
END_TEST

START_TEST(a_refusal_names_the_train_in_the_way)
{
    order("route 24 MR12+20", 30);
    assert_has(stage_say(staged, "sw 12 c"), "sw 12: refused, train 24 holds it");
    assert_has(stage_say(staged, "reserve B5+200"), "refused, train 58 holds that track");
    assert_has(stage_say(staged, "route 58 EX1"), "route 58 EX1: refused, the train does not fit");
}
END_TEST

START_TEST(status_says_where_a_train_is_and_what_it_waits_for)
{
    assert_has(stage_say(staged, "status"), "train 58: idle; at B5+200");
    order("reserve MR12+50", 0);
    order("route 24 E7", 15);
    assert_has(stage_say(staged, "status"), "train 24: waiting for closed track, bound for E7");
    order("release MR12+50", 30);
    ck_assert_str_eq(stage_say(staged, "expect 24 at E7"), "");
}
END_TEST

static const char *completions(const char *line)
{
    static char buffer[1024];
    tctl_text text = tctl_text_in(buffer, sizeof buffer);
    for (size_t cursor = 0; run_complete(staged, line, &cursor, &text);) {
        text.chars[text.length++] = ' ';
        text.chars[text.length] = '\0';
    }
    return buffer;
}

START_TEST(completion_offers_what_belongs_at_that_word)
{
    static const char *const cases[][2] = {{"ro", "route roam "},
                                           {"f", "fn fault "},
                                           {"route ", "24 58 "},
                                           {"home 24 ", "all 24 58 "},
                                           {"route 24 e12", "E12 "},
                                           {"route 24 E12 -40 ", "lo med hi "},
                                           {"sw 15", "15 153 154 155 156 "},
                                           {"fault t", "turnout train "},
                                           {"fault train 2", "24 "},
                                           {"fault train 24 ", "stall slow move "},
                                           {"expect 24 at c13", "C13 "},
                                           {"hlt ", ""},
                                           {"route # ", ""}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        ck_assert_str_eq(completions(cases[i][0]), cases[i][1]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, n_follows_the_turnouts_as_they_are_set);
    tcase_add_test(tests, path_lists_the_nodes_and_the_length);
    tcase_add_test(tests, help_lists_every_command_within_80_columns);
    tcase_add_test(tests, tr_sets_the_step_and_the_lights_and_rv_keeps_them);
    tcase_add_test(tests, hlt_and_go_switch_the_power);
    tcase_add_test(tests, a_refusal_names_the_train_in_the_way);
    tcase_add_test(tests, status_says_where_a_train_is_and_what_it_waits_for);
    tcase_add_test(tests, completion_offers_what_belongs_at_that_word);
}
