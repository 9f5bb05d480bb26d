/* A sample of the puzzles. bench_traffic_puzzles plays them all. */
#include "tests/controller/puzzle.h"
#include "tests/support/suite.h"

#include <stdlib.h>

enum { MAIN = 0, NEAR = 2, FAR = 4, WEST = 6, EAST = 8, SAMPLE = 30 };

START_TEST(every_placement_and_goal_is_listed)
{
    /* Berths for the trains, times ways to face, times goals: ten spots or none, not all none. */
    const size_t expected[] = {5UL * 2 * (11 - 1), 10UL * 4 * (121 - 1), 10UL * 8 * (1331 - 1)};
    size_t count = 0;
    free(puzzle_list((size_t)_i + 1, false, &count));
    ck_assert_uint_eq(count, expected[_i]);
}
END_TEST

START_TEST(the_search_tells_puzzles_that_can_be_solved_from_those_that_cannot)
{
    puzzle_board board = puzzle_open_board();
    /* With FAR closed the berths lie in a row: WEST, NEAR, MAIN, EAST. No train can pass another.
     */
    puzzle swap = {2, FAR / 2, {WEST, EAST}, {EAST, WEST}};
    ck_assert(!puzzle_can_be_solved(&board, &swap));
    swap.closed_berth = PUZZLE_NOWHERE;
    ck_assert(puzzle_can_be_solved(&board, &swap));
    puzzle push = {3, FAR / 2, {WEST, NEAR, MAIN}, {NEAR, PUZZLE_NOWHERE, PUZZLE_NOWHERE}};
    ck_assert(puzzle_can_be_solved(&board, &push));
    push.goal[0] = MAIN;
    ck_assert(!puzzle_can_be_solved(&board, &push));
}
END_TEST

START_TEST(a_puzzle_that_cannot_be_solved_does_not_count_as_served)
{
    puzzle cut_off = {1, MAIN / 2, {WEST}, {EAST}};
    char *text = puzzle_scenario(&cut_off, 1);
    files_error why_not;
    ck_assert(!puzzle_is_served(text, &why_not));
    free(text);
}
END_TEST

START_TEST(puzzles_that_can_be_solved_are_served)
{
    puzzle_board board = puzzle_open_board();
    size_t count = 0;
    puzzle *list = puzzle_list(2 + (size_t)_i / 2, _i % 2 == 1, &count);
    /* The stride is a prime, so the sample is spread over every digit of the list. */
    for (size_t played = 0, at = 0; played < SAMPLE; at = (at + 7919) % count) {
        if (puzzle_can_be_solved(&board, &list[at])) {
            char *text = puzzle_scenario(&list[at], at + 1);
            files_error why_not;
            ck_assert_msg(puzzle_is_served(text, &why_not), "%s\n%s", why_not.message, text);
            free(text);
            played++;
        }
    }
    free(list);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_placement_and_goal_is_listed, 0, PUZZLE_MOST_TRAINS);
    tcase_add_test(tests, the_search_tells_puzzles_that_can_be_solved_from_those_that_cannot);
    tcase_add_test(tests, a_puzzle_that_cannot_be_solved_does_not_count_as_served);
    tcase_add_loop_test(tests, puzzles_that_can_be_solved_are_served, 0, 4);
}
