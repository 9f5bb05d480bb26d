/* Each of the four rules is needed, and the referee notices when it is not kept. */
#include "control/rules.h"
#include "tests/faults/play.h"
#include "tests/support/suite.h"

#define HEAD "format: 1\ntrack: waterloo-a\nlimit: 5min\n"

static const struct {
    tctl_rule rule;
    sim_incident_kind incident;
    const char *scenario;
} cases[] = {
    /* One train is driven by hand towards another. */
    {TCTL_RULE_AUTHORITY, SIM_TRESPASS,
     HEAD "trains: [{id: 24, at: C13+100}, {id: 58, at: D7+100}]\n"
          "script: |\n  tr 24 14\n  sleep 20s\n"},
    /* A train stalls while the estimate of its place runs on. */
    {TCTL_RULE_EVIDENCE, SIM_TRESPASS,
     HEAD "trains: [{id: 24, at: C13+100}]\n"
          "script: |\n  route 24 D11\n  sleep 5s\n  fault train 24 stall 20s\n  wait\n"},
    /* A train stands just before a turnout, whose command has to wait for many others. */
    {TCTL_RULE_BLADES, SIM_DERAILMENT,
     HEAD "trains: [{id: 74, at: BR8-70}]\n"
          "script: |\n  sleep 4s\n  sw 1 c\n  sw 2 c\n  sw 3 c\n  sw 4 c\n  sw 5 c\n  sw 6 c\n"
          "  sw 7 c\n  sw 11 c\n  sw 12 c\n  sw 14 c\n  route 74 E10 +200\n  wait\n"},
    /* A turnout does not move. */
    {TCTL_RULE_WRONG_LEG, SIM_TRESPASS,
     HEAD "trains: [{id: 24, at: C13+100}]\n"
          "script: |\n  sleep 4s\n  fault turnout 8 stuck\n  route 24 E10 +200\n  wait\n"},
};

static tctl_rule rule_that_is_off;

bool tctl_rule_is_on(tctl_rule rule)
{
    return rule != rule_that_is_off;
}

START_TEST(a_case_passes_with_every_rule_on)
{
    rule_that_is_off = 0;
    play game;
    play_begin(&game, cases[_i].scenario, (run_options){0});
    play_for(&game, game.scenario->limit_us + 1);
    ck_assert(run_has_ended(game.run));
    ck_assert(run_results_so_far(game.run)->passed);
    play_end(&game);
}
END_TEST

START_TEST(the_referee_calls_an_incident_with_its_rule_off)
{
    rule_that_is_off = cases[_i].rule;
    play game;
    play_begin(&game, cases[_i].scenario, (run_options){0});
    play_for(&game, game.scenario->limit_us + 1);
    const run_results *results = run_results_so_far(game.run);
    ck_assert(!results->passed);
    ck_assert_uint_gt(results->incident_count, 0);
    ck_assert_str_eq(sim_incident_name(results->incidents[0].what.kind),
                     sim_incident_name(cases[_i].incident));
    play_end(&game);
}
END_TEST

void add_tests(TCase *tests)
{
    int count = sizeof cases / sizeof *cases;
    tcase_add_loop_test(tests, a_case_passes_with_every_rule_on, 0, count);
    tcase_add_loop_test(tests, the_referee_calls_an_incident_with_its_rule_off, 0, count);
}
