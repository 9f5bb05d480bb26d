/* Every placement and goal of up to three trains on layouts/puzzle.yaml, and a brute-force search
 * that says which of them can be solved. The search shares no code with the planner. */
#ifndef TESTS_CONTROLLER_PUZZLE_H
#define TESTS_CONTROLLER_PUZZLE_H

#include "files/layout.h"

enum { PUZZLE_BERTHS = 5, PUZZLE_MOST_TRAINS = 3, PUZZLE_NOWHERE = -1 };

/** A spot is a berth and a way to face: twice the berth, plus 1 if it faces backwards. */
typedef struct puzzle {
    size_t train_count;
    int closed_berth; /**< Closed by `reserve`, or PUZZLE_NOWHERE. */
    int start[PUZZLE_MOST_TRAINS];
    int goal[PUZZLE_MOST_TRAINS]; /**< PUZZLE_NOWHERE for a train that has no orders. */
} puzzle;

/** Lists the puzzles; free() them. Each has at least one goal. With `with_closure` they are those
 *  in which one berth is closed, and otherwise those on the whole layout. */
puzzle *puzzle_list(size_t train_count, bool with_closure, size_t *count);

/** Which berths a train can run between without reversing or passing a third. */
typedef struct puzzle_board {
    bool joined[PUZZLE_BERTHS][PUZZLE_BERTHS];
} puzzle_board;

puzzle_board puzzle_open_board(void);

/** Whether moving one train at a time to a free neighbouring berth can bring each to its goal. */
bool puzzle_can_be_solved(const puzzle_board *board, const puzzle *task);

/** The puzzle as a scenario; free() it. */
char *puzzle_scenario(const puzzle *task, uint64_t seed);

/** Plays such a scenario. True if every train arrives within 60 mm, and nothing goes wrong. */
bool puzzle_is_served(const char *scenario_text, files_error *why_not);

#endif
