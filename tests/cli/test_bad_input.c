#include "cli/commands.h"
#include "tests/cli/shell.h"

#include <stdlib.h>

#define HEAD "format: 1\ntrack: waterloo-a\n"
#define ONE_TRAIN HEAD "trains:\n  - {id: 24, at: C13+300}\n"

static const char *const scenarios[][2] = {
    {HEAD "wrold: lab\n", "s.yaml:3:1: unknown key 'wrold'; did you mean 'world'?"},
    {HEAD "limit: 90\n", "s.yaml:3:8: '90' is not a time limit"},
    {"format: 1\ntrack: waterloo-z\n", "s.yaml:2:8: "},
    {"format: 2\ntrack: waterloo-a\n", "s.yaml:1:9: "},
    {HEAD "trains:\n  - {id: 24, at: C133}\n", "s.yaml:4:18: there is no place 'C133'"},
    {HEAD "trains:\n  - {id: 5, at: C13}\n", "s.yaml:4:10: the roster has no loco '5'"},
    {HEAD "trains:\n  - {id: 99, loco: 24, at: C13}\n", "the 6051 cannot address train '99'"},
    {HEAD "trains:\n  - {id: 24, at: C13, length: 60}\n", "s.yaml:4:31: length '60' is less than"},
    {HEAD "trains:\n  - {id: 24, at: C13, facing: rev}\n",
     "s.yaml:4:31: 'facing' is for a train in a block"},
    {ONE_TRAIN "  - {id: 24, at: B5}\n", "s.yaml:5:10: train 24 is already on line 4"},
    /* Both locos are 215 mm long. */
    {ONE_TRAIN "  - {id: 58, at: C13+470}\nworld: ideal\n",
     "s.yaml:5:18: train 58 at C13+470 overlaps train 24 by 45 mm; move one"},
    {HEAD "trains:\n  - {id: 24, at: C3+500}\n",
     "s.yaml:4:18: train 24 at C3+500 overhangs a buffer"},
    {ONE_TRAIN "script: |\n  status\n\n  # Next.\n  try route 24 Z9\n",
     "s.yaml:9:16: unknown place 'Z9'"},
    {ONE_TRAIN "script: |\n  wiat\n", "s.yaml:6:3: unknown command 'wiat'; did you mean 'wait'?"},
    {ONE_TRAIN "script:\n  - wait 24\n  - wait 58\n", "s.yaml:7:10: unknown train '58'"},
    {ONE_TRAIN "script:\n  route 24 E7\n  wait\n", "give each a line of its own under 'script: |'"},
    {ONE_TRAIN "script: schedule 24 E7 +120\n", "'+120' is not a place"},
    {ONE_TRAIN "script: route 24 BR14>C13\n", "name a node and the one right after it"},
    {ONE_TRAIN "script: wait 5s\n", "write 'sleep 5s'"},
    {ONE_TRAIN "script: expect incident colision\n", "did you mean 'collision'?"},
    {ONE_TRAIN "script: fault sensor BR14 dead\n", "s.yaml:5:22: unknown sensor 'BR14'"},
    {ONE_TRAIN "script: fault train 24 slow 120\n", "'120' is not a percentage"},
    {ONE_TRAIN "script: addtr 58\n", "unknown train '58'"},
};

START_TEST(a_bad_scenario_is_refused_before_anything_runs)
{
    shell_write("s.yaml", scenarios[_i][0]);
    assert_exits("trainctl run s.yaml --trace t.csv", 2);
    assert_has(shell_read("err"), scenarios[_i][1]);
    ck_assert_str_eq(shell_read("out"), "");
    assert_exits("ls t.csv*", 2);
}
END_TEST

static const char *const command_lines[][2] = {
    {"trainctl", "Usage: trainctl"},
    {"trainctl rnu", "unknown command 'rnu'; did you mean 'run'?"},
    {"trainctl check s.yaml", "did you mean 'track check'?"},
    {"trainctl track imprt", "did you mean 'track import'?"},
    {"trainctl frobnicate", "Commands:"},
    {"trainctl run s.yaml --wrold=lab", "did you mean '--world'?"},
    {"trainctl run", "needs SCENARIO"},
    {"trainctl run s.yaml t.yaml", "unexpected 't.yaml'"},
    {"trainctl run missing.yaml", "missing.yaml"},
    {"trainctl run s.yaml --fast", "unknown option '--fast'"},
    {"trainctl run s.yaml --seed", "--seed needs a value"},
    {"trainctl run s.yaml --seed -1", "--seed '-1'"},
    {"trainctl run s.yaml --seeds 9..1", "--seeds '9..1'"},
    {"trainctl run s.yaml --seeds 1..3 --seed 2", "--seed does not go with --seeds"},
    {"trainctl run s.yaml --seeds 1..3 --trace t", "--trace does not go with --seeds"},
    {"trainctl run s.yaml --seeds 1..3 --shard 3/2", "--shard '3/2'"},
    {"trainctl run s.yaml --shard 1/2", "give --seeds too"},
    {"trainctl run s.yaml --jobs 0", "--jobs '0'"},
    {"trainctl run s.yaml --world mars", "use ideal, lab or harsh"},
    {"trainctl run s.yaml --junit no/such.xml", "no/such.xml"},
    {"trainctl run s.yaml --json --trace -", "only one output"},
    {"trainctl run s.yaml >/dev/full", "cannot write standard output"},
    {"trainctl console s.yaml --speed 0", "--speed '0'"},
    {"trainctl shrink s.yaml -o small.yaml", "nothing to shrink"},
    {"trainctl replay missing.rec", "missing.rec"},
    {"trainctl merge s.yaml", "s.yaml:1: this is not a shard's result"},
    {"trainctl merge /dev/zero", "/dev/zero: this is not a plain file"},
    {"trainctl track check s.yaml", "s.yaml:1:1: this looks like a scenario; give a layout here"},
    {"trainctl track generate -o t.yaml; trainctl run t.yaml", "this looks like a layout"},
    {"trainctl run s.yaml --record r; trainctl run r", "r: this is a recording"},
};

START_TEST(a_bad_command_line_says_what_is_wrong)
{
    shell_write_script("status");
    assert_exits(command_lines[_i][0], 2);
    assert_has(shell_read("err"), command_lines[_i][1]);
}
END_TEST

static const char *const layout_readers[] = {"trainctl track check t.yaml",
                                             "trainctl track export t.yaml --svg",
                                             "trainctl path t.yaml A1 A3"};

START_TEST(a_mistake_in_a_layout_starts_with_its_position_as_editors_expect)
{
    shell_write("t.yaml", "format: 1\ntrack:\n  - EN1 400 A1 400 A3\n");
    assert_exits(layout_readers[_i], 2);
    ck_assert_int_eq(strncmp(shell_read("err"), "t.yaml:3:", strlen("t.yaml:3:")), 0);
}
END_TEST

START_TEST(every_subcommand_has_help_with_an_example_of_itself)
{
    assert_exits("trainctl --version", 0);
    assert_has(shell_read("out"), "trainctl 0.");
    for (const cli_command *const *command = cli_commands; *command != NULL; command++) {
        char *line = files_format("trainctl %s --help", (*command)->name);
        char *example = files_format("Example:\n  trainctl %s", (*command)->name);
        assert_exits(line, 0);
        assert_has(shell_read("out"), example);
        free(line);
        line = files_format("trainctl help %s", (*command)->name);
        assert_exits(line, 0);
        assert_has(shell_read("out"), "Options:");
        assert_has(shell_read("out"), example);
        free(example);
        free(line);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_loop_test(tests, a_bad_scenario_is_refused_before_anything_runs, 0,
                        sizeof scenarios / sizeof *scenarios);
    tcase_add_loop_test(tests, a_bad_command_line_says_what_is_wrong, 0,
                        sizeof command_lines / sizeof *command_lines);
    tcase_add_loop_test(tests, a_mistake_in_a_layout_starts_with_its_position_as_editors_expect, 0,
                        sizeof layout_readers / sizeof *layout_readers);
    tcase_add_test(tests, every_subcommand_has_help_with_an_example_of_itself);
}
