#include "shim/pi/editor.h"
#include "tests/support/suite.h"

static pi_editor editor;

static pi_edit type(const char *keys)
{
    pi_edit last = PI_EDIT_TYPING;
    for (; *keys != '\0'; keys++) {
        last = pi_editor_key(&editor, *keys);
    }
    return last;
}

START_TEST(erased_text_and_special_keys_stay_out_of_the_line)
{
    ck_assert_int_eq(type("junk\x15tr\t25\x7f"
                          "4\033[A\033OP\033[1;5C 9\r"),
                     PI_EDIT_LINE);
    ck_assert_str_eq(editor.line, "tr 24 9");
    ck_assert_int_eq(type("\n"), PI_EDIT_TYPING);
    ck_assert_int_eq(type("\n"), PI_EDIT_LINE);
}
END_TEST

START_TEST(ctrl_c_stops_all_trains_even_inside_a_sequence)
{
    ck_assert_int_eq(type("route\033[1\x03"), PI_EDIT_LINE);
    ck_assert_str_eq(editor.line, "st all");
}
END_TEST

START_TEST(the_terminal_reports_its_size_and_turns_pages)
{
    ck_assert_int_eq(type("\033[50;132R"), PI_EDIT_POSITION);
    ck_assert(editor.numbers[0] == 50 && editor.numbers[1] == 132);
    ck_assert_int_eq(type("\033[5~"), PI_EDIT_PAGE_UP);
    ck_assert_int_eq(type("\033[6~"), PI_EDIT_PAGE_DOWN);
}
END_TEST

START_TEST(a_line_that_lost_characters_is_marked)
{
    for (int i = 0; i < 200; i++) {
        type("schedule");
    }
    ck_assert_int_eq(type("\b\r"), PI_EDIT_LINE);
    ck_assert(editor.overlong);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, erased_text_and_special_keys_stay_out_of_the_line);
    tcase_add_test(tests, ctrl_c_stops_all_trains_even_inside_a_sequence);
    tcase_add_test(tests, the_terminal_reports_its_size_and_turns_pages);
    tcase_add_test(tests, a_line_that_lost_characters_is_marked);
}
