#include "tests/cli/shell.h"

#include <math.h>
#include <stdlib.h>

/* Train 24 backs out of its yard, unchecked, into the buffer behind it. */
#define CRASH "sleep 6s\nprotect off\nrv 24\nsleep 2s\ntr 24 14\nsleep 20s\n"

static const char *text_at(const char *path)
{
    return json_string_value(shell_field(path));
}

static double number_at(const char *path)
{
    ck_assert_msg(json_is_number(shell_field(path)), "%s", path);
    return json_number_value(shell_field(path));
}

START_TEST(json_lists_each_journey_with_its_outcome)
{
    shell_write_script("route 24 E12\nroute 24 E7 +120 med\nstatus\nwait\ntry route 24 EX1\n"
                       "route 58 E12\nsleep 1s");
    assert_exits("trainctl run s.yaml --json --seed 7", 0);
    ck_assert_str_eq(text_at("scenario"), "s");
    ck_assert(number_at("seed") == 7 && json_is_true(shell_field("passed")));
    ck_assert_str_eq(text_at("journeys.0.outcome"), "cancelled");
    ck_assert_str_eq(text_at("journeys.1.to"), "E7+120");
    ck_assert_str_eq(text_at("journeys.1.outcome"), "arrived");
    ck_assert(fabs(number_at("journeys.1.error_mm")) < 60 && number_at("journeys.1.ended_s") > 3);
    ck_assert_str_eq(text_at("journeys.2.outcome"), "failed");
    assert_has(text_at("journeys.2.reason"), "does not fit");
    ck_assert_str_eq(text_at("journeys.3.outcome"), "open");
    ck_assert(number_at("sensors.reports") >= 2 && number_at("sensors.misattributed") == 0);
    ck_assert(number_at("power_cuts") == 0 && json_array_size(shell_field("failures")) == 0);
}
END_TEST

START_TEST(the_stop_error_is_the_true_one_that_the_trace_shows)
{
    shell_write_script("route 24 C13+400\nwait\nsleep 100ms");
    assert_exits(
        "trainctl run s.yaml --world ideal --json --trace t.csv && grep ,24, t.csv | tail -1 >last",
        0);
    double error_mm = number_at("journeys.0.error_mm");
    const char *pickup = strstr(shell_read("last"), ",24,0,0.0,C13>E7+");
    ck_assert_ptr_nonnull(pickup);
    ck_assert_double_eq_tol(strtod(strchr(pickup, '+'), NULL) - 400, error_mm, 0.15);
}
END_TEST

START_TEST(the_trace_has_a_row_per_train_every_50_ms)
{
    shell_write_script("sleep 100ms");
    assert_exits("trainctl run s.yaml --world ideal --trace - | grep -v ,24,", 0);
    /* The loco is 215 mm long, with its pickup 49 mm behind its nose. */
    ck_assert_str_eq(shell_read("out"), "t_s,train,step,speed_mm_s,pickup,front,rear\n"
                                        "0.000,58,0,0.0,B5>D3+200.0,B5>D3+249.0,B5>D3+34.0\n"
                                        "0.050,58,0,0.0,B5>D3+200.0,B5>D3+249.0,B5>D3+34.0\n"
                                        "0.100,58,0,0.0,B5>D3+200.0,B5>D3+249.0,B5>D3+34.0\n");
}
END_TEST

START_TEST(watching_keeps_the_result_and_another_seed_changes_it)
{
    shell_write_script("roam all\nsleep 1min\nst all\nwait");
    assert_exits("trainctl run s.yaml --json >a && trainctl run s.yaml --json --trace t --log "
                 "--record r >b && cmp a b && cat a",
                 0);
    char *hash = files_format("%s", text_at("hash"));
    assert_exits("trainctl run s.yaml --json --seed 2", 0);
    ck_assert_str_ne(text_at("hash"), hash);
    free(hash);
}
END_TEST

static const struct {
    const char *script;
    int status;
    const char *output;
} verdicts[] = {
    {"n C13 1000", 0, "E7+125"},
    {"expect 58 at B5+230", 0, "Passed"},
    {"expect 58 at B6-200 within 1", 0, "Passed"},
    {"sleep 2s\nexpect 58 at B5+230 within 20", 1,
     "Failure at 2.0 s, line 8: expected train 58 within 20 mm of B5+230, but it is at B5+200, 30 "
     "mm short"},
    {"reserve B5+200", 1, "line 7: reserve B5+200: refused"},
    {"try reserve B5+200", 0, "refused, train 58 holds"},
    {"route 24 EX1", 1, "line 7: route 24 EX1: refused"},
    {"fault train 24 move B5+250", 1, "overlaps train 58"},
    {"roam 24\nwait 58", 0, "Passed after 0.0"},
    {"sleep 1h", 0, "Passed after 3600.0"},
    {"sleep 61min", 1, "the time limit of 1h ran out"},
    {"hlt\nroute 24 E7\nwait", 1,
     "line 9: the time limit of 1h ran out before the trains were done"},
    {"reserve MR12+50\nroute 24 E7\nsleep 3min", 0, "Incidents  none"},
    {"schedule 24 C13 E7 dwell 2min\nwait", 0, "2 arrived"},
    {CRASH "n C13 1000", 1, "Replay: trainctl run s.yaml --seed 1"},
    {CRASH "expect incident buffer", 0, "Expected incident"},
    {"expect incident buffer\n" CRASH, 0, "Expected incident"},
    {CRASH "expect incident collision", 1, "Incident at"},
    {"expect incident buffer", 1, "line 7: expected incident buffer, but it did not happen"},
};

START_TEST(a_script_passes_or_fails_as_its_lines_say)
{
    shell_write_script(verdicts[_i].script);
    assert_exits("trainctl run s.yaml --world ideal", verdicts[_i].status);
    assert_has(shell_read("out"), verdicts[_i].output);
}
END_TEST

START_TEST(an_unexpected_incident_ends_the_run_there)
{
    shell_write_script(CRASH);
    assert_exits("trainctl run s.yaml --json", 1);
    ck_assert_str_eq(text_at("incidents.0.kind"), "buffer");
    ck_assert(number_at("incidents.0.trains.0") == 24);
    ck_assert(number_at("incidents.0.t_s") == number_at("simulated_s"));
}
END_TEST

START_TEST(q_stops_the_trains_and_skips_the_rest)
{
    shell_write_script("roam all\nsleep 12s\nq\nsleep 10min");
    assert_exits("trainctl run s.yaml --json --trace t.csv", 0);
    ck_assert(number_at("simulated_s") < 25);
    assert_exits("tail -2 t.csv | cut -d, -f3", 0);
    ck_assert_str_eq(shell_read("out"), "0\n0\n");
}
END_TEST

START_TEST(odd_names_stay_text_in_json_xml_and_the_replay_command)
{
    shell_write_script("expect 58 at BR14>C11+100");
    assert_exits(
        "mv s.yaml \"a<b>&'\\\"$(printf '\\001').yaml\"; trainctl run a*.yaml --json --junit j.xml",
        1);
    ck_assert_str_eq(text_at("scenario"), "a<b>&'\"\001");
    char *replay = files_format("%s", text_at("replay"));
    assert_exits(replay, 1);
    free(replay);
    assert_exits(
        "xmllint --xpath 'concat(//testsuite/@failures, //testcase/@classname, //failure)' j.xml",
        0);
    assert_has(
        shell_read("out"),
        "1a<b>&'\"?Failure at 0.0 s, line 7: expected train 58 within 40 mm of BR14>C11+100");
}
END_TEST

START_TEST(a_train_in_a_block_stands_wholly_inside_it)
{
    shell_write("s.yaml", "format: 1\ntrack: village\nworld: ideal\ntrains:\n"
                          "  - {id: 1, at: PLATFORM_1, facing: fwd, length: 1000}\n"
                          "  - {id: 2, at: A9, length: 400}\nscript: |\n"
                          "  expect 1 at PLATFORM_1\n  expect 1 at village\n"
                          "  expect 1 at A1+901 within 1\n" /* 450 to the middle, and 500 - 49. */
                          "  expect 1 at PLATFORM_2\n  expect 2 at EAST\n  status\n");
    assert_exits("trainctl run s.yaml", 1);
    assert_has(shell_read("out"), "at A3+301 in PLATFORM_1");
    assert_exits("trainctl run s.yaml --json", 1);
    ck_assert_uint_eq(json_array_size(shell_field("failures")), 2);
    ck_assert(number_at("failures.0.line") == 11 && number_at("failures.1.line") == 12);
}
END_TEST

START_TEST(a_reply_shows_once_wherever_the_log_goes)
{
    shell_write_script("n C13 1000");
    assert_exits("trainctl run s.yaml --log 2>&1 | grep -c E7+125", 0);
    ck_assert_str_eq(shell_read("out"), "1\n");
    assert_exits("trainctl run s.yaml --log", 0);
    assert_has(shell_read("out"), "E7+125");
    assert_has(shell_read("err"), "E7+125");
}
END_TEST

START_TEST(a_script_that_ends_with_an_order_is_told_to_wait)
{
    shell_write_script("route 24 E7");
    assert_exits("trainctl run s.yaml", 0);
    assert_has(shell_read("out"), "before train 24 set off; put 'wait'");
    shell_write_script("route 24 E7\nsleep 1s");
    assert_exits("trainctl run s.yaml", 0);
    assert_lacks(shell_read("out"), "set off");
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_test(tests, a_script_that_ends_with_an_order_is_told_to_wait);
    tcase_add_test(tests, a_reply_shows_once_wherever_the_log_goes);
    tcase_add_test(tests, json_lists_each_journey_with_its_outcome);
    tcase_add_test(tests, the_stop_error_is_the_true_one_that_the_trace_shows);
    tcase_add_test(tests, the_trace_has_a_row_per_train_every_50_ms);
    tcase_add_test(tests, watching_keeps_the_result_and_another_seed_changes_it);
    tcase_add_loop_test(tests, a_script_passes_or_fails_as_its_lines_say, 0,
                        sizeof verdicts / sizeof *verdicts);
    tcase_add_test(tests, an_unexpected_incident_ends_the_run_there);
    tcase_add_test(tests, q_stops_the_trains_and_skips_the_rest);
    tcase_add_test(tests, odd_names_stay_text_in_json_xml_and_the_replay_command);
    tcase_add_test(tests, a_train_in_a_block_stands_wholly_inside_it);
}
