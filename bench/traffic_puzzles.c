/* Plays every placement and goal of up to three trains on a small layout, first with all of it open
 * and then with each berth closed in turn. Each one that a brute-force search solves must be
 * served.
 *
 *     bench_traffic_puzzles [I/N [FOLDER]]
 *
 * I/N plays only one share in N, for several cores or for a sample. The scenario of each puzzle
 * that is not served is written to FOLDER. */
#include "files/text.h"
#include "tests/controller/puzzle.h"

#include <stdlib.h>

typedef struct share {
    unsigned long index;
    unsigned long count;
    const char *folder;
} share;

/* Scattered, so that a share is a fair sample whatever N is. */
static bool is_in(const share *part, size_t number)
{
    return (number * UINT64_C(0x9E3779B97F4A7C15) >> 32U) % part->count + 1 == part->index;
}

static bool play(const share *part, const puzzle *task, size_t number)
{
    char *text = puzzle_scenario(task, number + 1);
    files_error error;
    bool served = puzzle_is_served(text, &error);
    if (!served) {
        char *path = files_format("%s/%s-%zu-%zu.yaml", part->folder ? part->folder : ".",
                                  task->closed_berth == PUZZLE_NOWHERE ? "open" : "closed",
                                  task->train_count, number);
        fprintf(stderr, "%s: %s\n", path, error.message);
        if (part->folder != NULL && !files_write_text(path, text, &error)) {
            fprintf(stderr, "%s\n", error.message);
        }
        free(path);
    }
    free(text);
    return served;
}

static bool play_all(const share *part, size_t train_count, bool with_closure)
{
    puzzle_board board = puzzle_open_board();
    size_t count = 0;
    puzzle *list = puzzle_list(train_count, with_closure, &count);
    size_t tried = 0;
    size_t solvable = 0;
    size_t served = 0;
    for (size_t i = 0; i < count; i++) {
        tried += is_in(part, i);
        if (is_in(part, i) && puzzle_can_be_solved(&board, &list[i])) {
            solvable++;
            served += play(part, &list[i], i);
        }
    }
    printf("%6zu  %-12s %8zu %8zu %8zu %8zu\n", train_count, with_closure ? "one berth" : "nothing",
           count, tried, solvable, served);
    fflush(stdout);
    free(list);
    return served == solvable;
}

int main(int argc, char **argv)
{
    share part = {1, 1, argc > 2 ? argv[2] : NULL};
    char *rest = "";
    if (argc > 1) {
        part.index = strtoul(argv[1], &rest, 10);
        part.count = *rest == '/' ? strtoul(rest + 1, &rest, 10) : 0;
    }
    if (argc > 3 || *rest != '\0' || part.index < 1 || part.index > part.count) {
        fprintf(stderr, "usage: %s [I/N [FOLDER]], such as 1/100 for a sample\n", argv[0]);
        return 2;
    }
    puts("trains  closed        puzzles    tried solvable   served");
    bool all_served = true;
    for (size_t trains = 1; trains <= PUZZLE_MOST_TRAINS; trains++) {
        all_served = play_all(&part, trains, false) && all_served;
        all_served = play_all(&part, trains, true) && all_served;
    }
    return all_served ? 0 : 1;
}
