#include "files/data.h"
#include "files/text.h"
#include "files/tree.h"
#include "tests/track/layouts.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTES(text)                                                                                \
    {                                                                                              \
        text, sizeof(text) - 1                                                                     \
    }

static const struct {
    const char *bytes;
    size_t size;
} savings[] = {
    BYTES("a\xC3\xA9\xE2\x82\xAC\nz"),
    BYTES("\xEF\xBB\xBF"
          "a\xC3\xA9\xE2\x82\xAC\r\nz"),
    BYTES("a\xE9\x80\rz"),
    BYTES("\xFF\xFE"
          "a\0\xE9\0\xAC\x20\r\0\n\0z\0"),
    BYTES("\xFE\xFF\0a\0\xE9\x20\xAC\0\n\0z"),
    BYTES("a\0\xE9\0\xAC\x20\n\0z\0"),
};

START_TEST(text_reads_the_same_however_it_was_saved)
{
    files_error error;
    char *text = files_decode_text("t", savings[_i].bytes, savings[_i].size, &error);
    ck_assert_str_eq(text, "a\xC3\xA9\xE2\x82\xAC\nz");
    free(text);
}
END_TEST

START_TEST(a_byte_of_no_known_encoding_spoils_only_itself)
{
    files_error error;
    char *text = files_decode_text("t", "\xEF\xBB\xBFx\x81\x80", 6, &error);
    ck_assert_str_eq(text, "x?\xE2\x82\xAC");
    free(text);
}
END_TEST

START_TEST(what_is_not_a_text_file_is_refused)
{
    files_error error;
    ck_assert_ptr_null(files_decode_text("t", "ab\ncd\0ef", 8, &error));
    assert_contains(error.message, "t:2: this is not text");
    ck_assert_ptr_null(files_read_text("/dev/zero", FILES_MIB(1), &error));
    assert_contains(error.message, "limit of 1 MiB");
    ck_assert_ptr_null(files_read_text(SOURCE_DIR, FILES_MIB(1), &error));
    assert_contains(error.message, "cannot read it");
}
END_TEST

static void assert_holds(const char *path, const char *expected)
{
    files_error error;
    char *text = files_read_text(path, FILES_MIB(1), &error);
    ck_assert_str_eq(text, expected);
    free(text);
}

START_TEST(a_file_changes_only_when_it_is_committed)
{
    char folder[] = "/tmp/trainctl-XXXXXX";
    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
    files_error error;
    files_output output;
    ck_assert(files_write_text("real", "old", &error));
    ck_assert(chmod("real", 0600) == 0 && symlink("real", "link") == 0);
    ck_assert(files_output_open(&output, "link", &error));
    fputs("half", output.stream);
    fflush(output.stream);
    assert_holds("real", "old");
    files_output_discard(&output);
    assert_holds("real", "old");

    ck_assert(files_write_text("link", "new", &error));
    assert_holds("real", "new");
    struct stat status;
    ck_assert(stat("real", &status) == 0 && (status.st_mode & 0777U) == 0600);
    ck_assert(!files_write_text("missing/file", "x", &error));
    assert_contains(error.message, "missing/file: cannot write it");
    ck_assert(!files_write_text("/dev/full", "x", &error));
    /* Removing the folder fails if a temporary file is left in it. */
    ck_assert(unlink("link") == 0 && unlink("real") == 0 && rmdir(folder) == 0);
}
END_TEST

START_TEST(a_name_is_a_path_beside_its_file_or_else_shipped)
{
    files_error error;
    files_position from = {SOURCE_DIR "/tracks/scenario.yaml", 3, 8};
    char *path = files_find(FILES_TRACKS, "kiel.yaml", from, &error);
    ck_assert_str_eq(path, SOURCE_DIR "/tracks/kiel.yaml");
    free(path);
    path = files_find(FILES_TRACKS, "Waterloo-A", from, &error);
    assert_contains(path, "/share/trainctl/tracks/waterloo-a.yaml");
    free(path);
    ck_assert_ptr_null(files_find(FILES_TRACKS, "keil", from, &error));
    assert_contains(error.message, "scenario.yaml:3:8: 'keil' is neither");
    assert_contains(error.message, "did you mean 'kiel'?");
}
END_TEST

static void assert_at(files_position at, int line, int column)
{
    ck_assert_msg(at.line == line && at.column == column, "at %d:%d", at.line, at.column);
}

START_TEST(each_line_and_word_of_a_scalar_knows_its_position)
{
    files_error error;
    files_tree *tree = files_tree_parse("t",
                                        "\xC3\xA9: 1\n"
                                        "script: | # sleep\n"
                                        "\n"
                                        "  sleep 1s\n"
                                        "\n"
                                        "    wait\n"
                                        "run: A1 20\n"
                                        "   A3 30\n",
                                        &error);
    const files_node *script = files_get(files_tree_root(tree), "SCRIPT");
    assert_at(files_line_position(script, 1), 4, 3);
    assert_at(files_line_position(script, 3), 6, 3);
    ck_assert_int_eq(files_line_position(script, 2).line, 5);
    const files_node *run = files_get(files_tree_root(tree), "run");
    assert_at(files_text_position(run, 3), 7, 9);
    assert_at(files_text_position(run, 9), 8, 7);
    files_tree_free(tree);
}
END_TEST

static const char *const bad_yaml[][2] = {
    {"a: 1\nb: 2\nA: 3", "t:3:1: 'A' is given twice, first on line 1"},
    {"a:\n\tb: 1", "t:2:1: YAML does not allow a tab"},
    {"a: [1, 2\nb: 3", "from line 1"},
    {"a: 1\n---\nb: 2", "t:3:1: a second document"},
    {"a: &x [*x]", "t:1:8: the alias '*x'"},
    {"[a]: 1", "a key must be a word"},
    {"a: \"\\0\"", "zero character"},
    {"a: 1\nb: \x01", "t:2: control characters"},
    {"[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "limit of 32 levels"},
    {"a: &a [1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1]\n"
     "b: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a]\n"
     "c: &c [*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b]\n"
     "d: &d [*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c]\n"
     "e: &e [*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d,*d]\n",
     "all that each alias stands for"},
};

START_TEST(bad_yaml_is_refused_with_its_position_and_cause)
{
    files_error error;
    ck_assert_ptr_null(files_tree_parse("t", bad_yaml[_i][0], &error));
    assert_contains(error.message, bad_yaml[_i][1]);
}
END_TEST

START_TEST(any_text_reads_back_as_it_was_written)
{
    static const char *const texts[] = {"plain", "", "a: #b", "- x", "\"q\\\n\t\xC3\xA9\xC2\x85 ",
                                        "*a"};
    files_draft draft;
    fputs("key: ", files_draft_open(&draft));
    files_write_scalar(draft.stream, texts[_i]);
    files_error error;
    files_tree *tree = files_tree_parse("t", files_draft_text(&draft), &error);
    ck_assert_str_eq(files_get(files_tree_root(tree), "key")->text, texts[_i]);
    files_tree_free(tree);
    free(files_draft_close(&draft));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, text_reads_the_same_however_it_was_saved, 0, 6);
    tcase_add_test(tests, a_byte_of_no_known_encoding_spoils_only_itself);
    tcase_add_test(tests, what_is_not_a_text_file_is_refused);
    tcase_add_test(tests, a_file_changes_only_when_it_is_committed);
    tcase_add_test(tests, a_name_is_a_path_beside_its_file_or_else_shipped);
    tcase_add_test(tests, each_line_and_word_of_a_scalar_knows_its_position);
    tcase_add_loop_test(tests, bad_yaml_is_refused_with_its_position_and_cause, 0,
                        sizeof bad_yaml / sizeof bad_yaml[0]);
    tcase_add_loop_test(tests, any_text_reads_back_as_it_was_written, 0, 6);
}
