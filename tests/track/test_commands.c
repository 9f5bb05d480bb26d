#include "cli/commands.h"
#include "files/text.h"
#include "files/tree.h"
#include "tests/track/fuzz_layout.h"
#include "tests/track/layouts.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[] = "/tmp/trainctl-XXXXXX";
static char *printed;

static void enter_folder(void)
{
    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
    ck_assert(symlink(SOURCE_DIR "/tests/track/samples", "samples") == 0);
}

static void leave_folder(void)
{
    static const char *const made[] = {"samples", "printed", "t.yaml", "s.yaml"};
    for (size_t i = 0; i < sizeof made / sizeof made[0]; i++) {
        (void)unlink(made[i]);
    }
    free(printed);
    ck_assert(rmdir(folder) == 0);
}

/** Runs the command, and leaves all that it printed in `printed`. */
static int trainctl(const char *line)
{
    char *copy = files_format("trainctl %s", line);
    char *words[16];
    int count = 0;
    for (char *word = strtok(copy, " "); word != NULL; word = strtok(NULL, " ")) {
        words[count++] = word;
    }
    words[count] = NULL;
    ck_assert(freopen("printed", "w", stdout) != NULL && dup2(STDOUT_FILENO, STDERR_FILENO) >= 0);
    int status = cli_main(count, words);
    fflush(stdout);
    files_error error;
    free(printed);
    printed = files_read_text("printed", FILES_MIB(1), &error);
    free(copy);
    return status;
}

/* Lengths are sums of the published ones. */
static const struct {
    const char *line;
    int status;
    const char *says;
} commands[] = {
    {"path waterloo-a C13 D7 --json", 0, "{\"mm\": 1259, \"nodes\": [\"C13\", \"E7\", \"D7\"], "},
    {"path waterloo-a c13+0.5 D7-9 --json", 0, "{\"mm\": 1249.5, \"nodes\": [\"E7\"], "},
    {"path waterloo-a A1 A14", 0, "652 mm, 1 reversal: A1 MR12 (reverse) BR12 BR4 A14\n"},
    {"path waterloo-a A1 A14 --length 20cm", 0, "852 mm, 1 reversal"},
    {"path waterloo-a E1 C1", 0,
     "485 mm: E1 MR156 BR154 BR153 C1\nturnouts: 156 curved, 154 straight, 153 curved\n"},
    {"path waterloo-a A2 C13 --no-reverse --json", 1, "\"mm\": null"},
    {"path waterloo-a A1 MR122", 2, "no place 'MR122' on waterloo-a; did you mean 'MR12'?"},
    {"path village WEST VILLAGE", 0, "1850 mm: "},
    {"path kiel IC_LN_1 IC_LN_0", 0, "21800 mm: "}, /* a lap, less one block */
    {"path samples/yard.txt A1 A2", 2, "convert it with 'trainctl track import'"},
    {"track check waterloo-b", 0, "40 sensors, 22 turnouts, 8 dead ends\nno problems found"},
    {"track check samples/yard.txt", 0, "2.0 m of track, 1 sensor, 1 turnout"},
    {"track import samples/ring.c.txt -o -", 0, "A1 1800 A1"},
    {"track import samples/yard.txt", 2, "Add -o"},
    {"track import samples/yard.txt -o samples/yard.txt --layout b", 2, "would overwrite"},
    {"track export kiel", 2, "which format?"},
    {"track export kiel --c --prefix a;b", 2, "cannot start a C name"},
    {"track generate --trains 361", 2, "360"},
};

START_TEST(a_command_prints_its_result_and_sets_its_status)
{
    int status = trainctl(commands[_i].line);
    assert_contains(printed, commands[_i].says);
    ck_assert_int_eq(status, commands[_i].status);
}
END_TEST

START_TEST(an_imported_layout_is_ready_to_use_and_a_failed_import_leaves_it)
{
    ck_assert_int_eq(trainctl("track import samples/yard.txt -o t.yaml"), CLI_PASSED);
    ck_assert_int_eq(trainctl("track import samples/yard.txt --layout b -o t.yaml"), CLI_BAD_INPUT);
    ck_assert_int_eq(trainctl("path t.yaml A1 A2 --no-reverse"), CLI_PASSED);
    assert_contains(printed, "1700 mm");
}
END_TEST

START_TEST(unreachable_track_fails_the_check)
{
    files_error error;
    ck_assert(files_write_text("t.yaml", "format: 1\ntrack: [A1 900 A1, A3 800 A3]", &error));
    ck_assert_int_eq(trainctl("track check t.yaml"), CLI_FAILED);
    assert_contains(printed, "t.yaml:2:23: problem: 800 mm of track");
}
END_TEST

START_TEST(a_generated_scenario_gives_each_train_a_piece_of_its_own)
{
    ck_assert_int_eq(trainctl("track generate --trains 60 --seed 5 -o t.yaml --scenario s.yaml"),
                     CLI_PASSED);
    files_error error;
    files_tree *scenario = files_tree_load("s.yaml", &error);
    files_layout *layout = shipped(files_get(files_tree_root(scenario), "track")->text);
    const files_node *trains = files_get(files_tree_root(scenario), "trains");
    ck_assert_uint_eq(trains->count, 60);
    bool taken[TCTL_NONE / 2] = {false};
    for (size_t i = 0; i < trains->count; i++) {
        tctl_place place = place_at(&layout->track, files_get(trains->items[i], "at")->text);
        ck_assert(!taken[place.edge / 2]);
        taken[place.edge / 2] = true;
    }
    files_layout_free(layout);
    files_tree_free(scenario);
}
END_TEST

START_TEST(no_damage_to_a_file_breaks_a_reader)
{
    static const char *const samples[] = {"samples/yard.txt", "samples/ring.c.txt",
                                          SOURCE_DIR "/tracks/village.yaml"};
    files_error error;
    char *text = files_read_text(samples[_i], FILES_MIB(1), &error);
    size_t size = strlen(text);
    for (size_t at = 0; at < size; at += 5) {
        char kept = text[at];
        text[at] = text[at * 31 % size];
        LLVMFuzzerTestOneInput((const uint8_t *)text, at % 3 == 0 ? at : size);
        text[at] = kept;
    }
    free(text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
    tcase_add_loop_test(tests, a_command_prints_its_result_and_sets_its_status, 0,
                        sizeof commands / sizeof commands[0]);
    tcase_add_test(tests, an_imported_layout_is_ready_to_use_and_a_failed_import_leaves_it);
    tcase_add_test(tests, unreachable_track_fails_the_check);
    tcase_add_test(tests, a_generated_scenario_gives_each_train_a_piece_of_its_own);
    tcase_add_loop_test(tests, no_damage_to_a_file_breaks_a_reader, 0, 3);
}
