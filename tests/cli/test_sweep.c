#include "tests/cli/shell.h"

/* Whether the train stops within half a millimetre depends on the seed. */
#define CHANCY "route 24 C13+400\nroam 58\nwait 24\nexpect 24 at C13+400 within 0.5"
#define SWEEP "trainctl run s.yaml --seeds 3..13 "
#define SHARDS(numbers)                                                                            \
    "for i in " numbers "; do " SWEEP "--shard $i/3 --json >shard$i 2>/dev/null; done; "

START_TEST(output_is_in_seed_order_and_the_same_for_any_number_of_jobs)
{
    shell_write_script(CHANCY);
    assert_exits("for j in 1 5; do " SWEEP "-j $j --json --junit x$j >json$j; " SWEEP
                 "-j $j >text$j; done; "
                 "cmp json1 json5 && cmp text1 text5 && cmp x1 x5 && grep -o '\"seed\": [0-9]*' "
                 "json5 | cut -c9- | xargs",
                 0);
    ck_assert_str_eq(shell_read("out"), "3 4 5 6 7 8 9 10 11 12 13\n");
    assert_has(shell_read("text1"), "Runs       11 seeds");
}
END_TEST

START_TEST(a_failing_seed_prints_the_command_that_replays_it)
{
    shell_write_script(CHANCY);
    assert_exits(SWEEP "--track waterloo-b --json >all 2>said", 1);
    assert_exits("$(grep -m1 -o 'trainctl run.*' said) --json >one; grep -m1 '\"passed\": false' "
                 "all | cmp - one",
                 0);
}
END_TEST

START_TEST(merged_shards_equal_the_sweep_in_one_piece)
{
    shell_write_script(CHANCY);
    assert_exits(SHARDS("0 1 2") SWEEP "--json --junit x >json; " SWEEP
                                       ">text; trainctl merge shard* >merged",
                 1);
    assert_exits(
        "cmp text merged && trainctl merge shard* --json --junit y | cmp json - && cmp x y", 0);
}
END_TEST

START_TEST(shards_merge_however_a_shell_saved_them)
{
    shell_write_script("status");
    assert_exits(SHARDS("1 2 3") "trainctl merge shard? --json >plain", 0);
    assert_exits("sed 's/$/\\r/' shard1 | iconv -t UTF-16 >saved1; "
                 "printf '\\357\\273\\277' | cat - shard2 | sed 's/$/\\r\\n\\r/' >saved2; "
                 "head -c -1 shard3 >saved3; trainctl merge saved? --json | cmp plain -",
                 0);
}
END_TEST

START_TEST(merge_names_shards_that_are_missing_doubled_cut_off_or_foreign)
{
    shell_write_script("status");
    assert_exits(SHARDS("1 2 3") "cp shard1 copy; trainctl merge shard1 copy shard3", 2);
    assert_has(shell_read("err"), "shard 1/3 is doubled: seed 3 is in copy and in shard1");
    assert_has(shell_read("err"), "shard 2/3 is missing");
    assert_exits("head -c -20 shard3 >cut; trainctl merge shard1 shard2 cut", 2);
    assert_has(shell_read("err"), "shard 3/3 is unfinished: it has 2 of its 3 seeds");
    assert_exits(
        SWEEP "--shard 3/3 --world ideal --json >other; trainctl merge shard1 shard2 other", 2);
    assert_has(shell_read("err"), "other:1: this run is from another sweep");
}
END_TEST

START_TEST(an_interrupt_keeps_the_runs_that_are_finished)
{
    shell_write_script("roam all\nsleep 1min");
    assert_exits("trainctl run s.yaml --seeds 1..1000000 -j 2 --json --junit x >json & "
                 "until [ -s json ]; do sleep 0.02; done; kill -INT $!; wait $!",
                 130);
    assert_has(shell_read("err"), "of 1000000 seeds are finished");
    assert_exits("[ $(xmllint --xpath 'count(//testcase)' x) = $(grep -c '}$' json) ]", 0);
}
END_TEST

START_TEST(shrink_keeps_only_what_the_incident_needs)
{
    shell_write("s.yaml", TWO_TRAINS
                "  - {id: 77, at: B9+300}\n  - {id: 78, at: B11+300}\nscript: |\n"
                "  schedule 58 D3 E5 dwell 1s\n  fn 77 1 on\n  sleep 3s\n  sleep 4s\n  status\n  "
                "protect off\n"
                "  st 78 77\n  rv 24\n  sleep 2s\n  tr 24 14\n  sleep 10min\n  home all\n  wait\n");
    assert_exits("mkdir to; trainctl shrink s.yaml --seed 5 -o to/small.yaml", 0);
    assert_has(shell_read("err"), "After:  1 train, ");
    assert_lacks(shell_read("to/small.yaml"), "status");
    assert_exits("[ $(sed '1,/^script/d' to/small.yaml | wc -l) -le 6 ] && trainctl run "
                 "to/small.yaml --json",
                 1);
    ck_assert_str_eq(json_string_value(shell_field("incidents.0.kind")), "buffer");
}
END_TEST

START_TEST(shrink_does_not_fail_an_expect_by_dropping_its_order)
{
    shell_write_script("route 58 D3\nroute 24 C13+400\nwait\nexpect 24 at C13+600");
    assert_exits("trainctl shrink s.yaml -o small.yaml", 0);
    assert_has(shell_read("small.yaml"),
               "script: |\n  route 24 C13+400\n  wait\n  expect 24 at C13+600\n");
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_test(tests, output_is_in_seed_order_and_the_same_for_any_number_of_jobs);
    tcase_add_test(tests, a_failing_seed_prints_the_command_that_replays_it);
    tcase_add_test(tests, merged_shards_equal_the_sweep_in_one_piece);
    tcase_add_test(tests, shards_merge_however_a_shell_saved_them);
    tcase_add_test(tests, merge_names_shards_that_are_missing_doubled_cut_off_or_foreign);
    tcase_add_test(tests, an_interrupt_keeps_the_runs_that_are_finished);
    tcase_add_test(tests, shrink_keeps_only_what_the_incident_needs);
    tcase_add_test(tests, shrink_does_not_fail_an_expect_by_dropping_its_order);
}
