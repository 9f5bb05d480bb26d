#include "tests/cli/shell.h"
#include "trainctl/record.h"

#include <stdlib.h>

#define RECORD "trainctl run s.yaml --json --record r.rec "

static void write_scenario(void)
{
    shell_write_script(
        "roam 58\nroute 24 E12\ntry route 24 EX1\nfault sensor C13 dead\nsleep 40s\nq");
}

START_TEST(a_replay_needs_no_other_file_and_gives_the_hash_and_sensors_of_the_run)
{
    write_scenario();
    assert_exits("cp " SOURCE_DIR "/tracks/waterloo-a.yaml own.yaml", 0);
    assert_exits(_i == 0 ? RECORD "--track own.yaml" : RECORD "--track own.yaml --protocol can", 0);
    json_t *original = json_incref(shell_json());
    assert_exits("rm s.yaml own.yaml; trainctl replay r.rec --json", 0);
    ck_assert(json_equal(shell_field("hash"), json_object_get(original, "hash")));
    json_t *sensors = json_object_get(original, "sensors");
    ck_assert(json_equal(shell_field("sensors.reports"), json_object_get(sensors, "reports")));
    ck_assert(json_equal(shell_field("sensors.error_ms"), json_object_get(sensors, "error_ms")));
    ck_assert(json_is_false(shell_field("cut_off")));
    json_decref(original);
}
END_TEST

START_TEST(the_first_difference_is_reported_with_its_line)
{
    write_scenario();
    assert_exits(RECORD "&& sed -i '900s/ .*/ s 7f7f/' r.rec && trainctl replay r.rec >said", 1);
    assert_has(shell_read("said"), "line 900: first difference: the controller sends");
    assert_has(shell_read("said"), "the recording has 7f 7f");
}
END_TEST

START_TEST(a_recording_opens_up_to_a_cut)
{
    write_scenario();
    assert_exits(RECORD
                 ">/dev/null && head -c -5003 r.rec >cut.rec && head -c 99 /dev/zero >>cut.rec && "
                 "trainctl replay cut.rec --json",
                 0);
    ck_assert(json_is_true(shell_field("cut_off")));
    ck_assert(json_number_value(shell_field("simulated_s")) > 20);
}
END_TEST

START_TEST(a_recording_opens_however_it_was_saved)
{
    static const char *const ways[] = {"printf '\\357\\273\\277'; cat",
                                       "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
                                       "printf '\\376\\377'; iconv -f UTF-8 -t UTF-16BE",
                                       "iconv -f UTF-8 -t WINDOWS-1252",
                                       "tr '\\n' '\\r'",
                                       "sed 's/$/  /'",
                                       "head -c -1"};
    shell_write_script("route 24 E12\nsleep 3s");
    assert_exits("mv s.yaml Märklin.yaml && trainctl run Märklin.yaml --record r.rec && "
                 "trainctl replay r.rec --json >expected && grep -q Märklin expected",
                 0);
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        char *command = files_format(
            "(%s) <r.rec >saved.rec && trainctl replay saved.rec --json | cmp - expected", ways[i]);
        assert_exits(command, 0);
        free(command);
    }
}
END_TEST

START_TEST(damage_and_a_newer_format_are_named)
{
    static const char *const cases[][2] = {
        {"sed -i '1s/1/2/' r.rec", "r.rec:1: this trainctl reads recordings of format 1, not '2'"},
        {"sed -i '2s/\"max_trains\": 2/\"max_trains\": -2/' r.rec",
         "r.rec:2: the recording's head is damaged"},
        {"sed -i '2s/\"edge\": /&999/' r.rec", "r.rec:2: train 24 does not suit"},
        {"sed -i '50s/.*/12 x/' r.rec", "r.rec:50: '12 x' is not a record"},
        {"sed -i '50s/.*/1 s/' r.rec", "r.rec:50: the time is out of order"},
        {"truncate -s 100 r.rec", "cut off before its first record"}};
    write_scenario();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_exits(RECORD, 0);
        assert_exits(cases[i][0], 0);
        assert_exits("trainctl replay r.rec", 2);
        assert_has(shell_read("err"), cases[i][1]);
    }
}
END_TEST

/* As a board does it: the library alone, with the lines printed among other text on a terminal. */
START_TEST(a_recording_that_the_library_printed_replays)
{
    files_error error;
    files_scenario *parts = files_scenario_parse("s.yaml", TWO_TRAINS, NULL, &error);
    tctl_config config = tctl_default_config(&parts->layout->track);
    size_t size = tctl_memory_needed(&config);
    void *memory = files_allocate(size, 1);
    tctl_console console = {.roster = &parts->roster->roster};
    ck_assert_int_eq(tctl_create(&config, memory, size, 0, &console.controller), TCTL_OK);
    static char buffer[65536];
    tctl_text text = tctl_text_in(buffer, sizeof buffer);
    tctl_record_head(&config, "waterloo", &text);
    const char *line = "addtr 77 C13+100";
    char reply[256];
    tctl_text reply_text = tctl_text_in(reply, sizeof reply);
    ck_assert_int_eq(tctl_console_line(&console, line, 0, &reply_text), TCTL_OK);
    tctl_record(0, TCTL_RECORD_COMMAND, line, strlen(line), &text);
    for (tctl_us now_us = 0; now_us < TCTL_SECOND;) {
        tctl_output output = tctl_step(console.controller, now_us);
        tctl_record(now_us, TCTL_RECORD_STEPPED, output.bytes, output.count, &text);
        now_us = output.deadline_us;
    }
    tctl_record(TCTL_SECOND, TCTL_RECORD_END, NULL, 0, &text);
    shell_write("printed", buffer);
    assert_exits("(echo Booting; cat printed; echo '> q') | sed 's/$/\\r/' >capture; trainctl "
                 "replay capture --log",
                 0);
    assert_has(shell_read("err"), "> addtr 77 C13+100");
    free(memory);
    files_scenario_free(parts);
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_loop_test(
        tests, a_replay_needs_no_other_file_and_gives_the_hash_and_sensors_of_the_run, 0, 2);
    tcase_add_test(tests, the_first_difference_is_reported_with_its_line);
    tcase_add_test(tests, a_recording_opens_up_to_a_cut);
    tcase_add_test(tests, a_recording_opens_however_it_was_saved);
    tcase_add_test(tests, damage_and_a_newer_format_are_named);
    tcase_add_test(tests, a_recording_that_the_library_printed_replays);
}
