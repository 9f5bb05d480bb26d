#include "tests/controller/puzzle.h"

#include "cli/run/run.h"
#include "trainctl/place.h"

#include <stdlib.h>

#define LAYOUT_PATH SOURCE_DIR "/tests/controller/layouts/puzzle.yaml"

enum { SPOTS = 2 * PUZZLE_BERTHS, STATES = PUZZLE_BERTHS * PUZZLE_BERTHS * PUZZLE_BERTHS };

/* The sensor by which a train enters each spot. It stands 300 mm further on. */
static const char *const entrances[SPOTS] = {"A1",  "A4", "A9", "A12", "A13",
                                             "A16", "A5", "A8", "B1",  "B4"};
static const int train_ids[PUZZLE_MOST_TRAINS] = {24, 58, 78};

/* Reads `number` as digits: a start and then a goal for each train. False if that is no puzzle, or
 * is another one with the trains renamed. */
static bool decode(size_t number, puzzle *task)
{
    bool has_goal = false;
    for (size_t i = 0; i < task->train_count; i++) {
        int start = task->start[i] = (int)(number % SPOTS);
        int goal = task->goal[i] = (int)(number / SPOTS % (SPOTS + 1)) - 1;
        number /= (size_t)SPOTS * (SPOTS + 1);
        if ((i > 0 && start / 2 <= task->start[i - 1] / 2) || start / 2 == task->closed_berth ||
            (goal != PUZZLE_NOWHERE && goal / 2 == task->closed_berth)) {
            return false;
        }
        has_goal = has_goal || goal != PUZZLE_NOWHERE;
    }
    return has_goal;
}

puzzle *puzzle_list(size_t train_count, bool with_closure, size_t *count)
{
    size_t numbers = 1;
    for (size_t i = 0; i < train_count; i++) {
        numbers *= (size_t)SPOTS * (SPOTS + 1);
    }
    puzzle *list = NULL;
    *count = 0;
    for (int berth = 0; berth < (with_closure ? PUZZLE_BERTHS : 1); berth++) {
        puzzle task = {.train_count = train_count,
                       .closed_berth = with_closure ? berth : PUZZLE_NOWHERE};
        for (size_t number = 0; number < numbers; number++) {
            if (decode(number, &task)) {
                list = files_grow(list, *count, sizeof *list);
                list[(*count)++] = task;
            }
        }
    }
    return list;
}

static int spot_entered_at(const tctl_node *node)
{
    for (int spot = 0; spot < SPOTS; spot++) {
        if (tctl_name_equal(node->name, entrances[spot])) {
            return spot;
        }
    }
    return PUZZLE_NOWHERE;
}

/* Follows every leg onwards from a spot, as far as the next berth. */
static void join_from(const tctl_layout *track, int spot, puzzle_board *board)
{
    tctl_edge_id pending[16] = {track->nodes[tctl_node_find(track, entrances[spot])].out[0]};
    for (size_t count = 1; count > 0;) {
        const tctl_node *node = &track->nodes[track->edges[pending[--count]].to];
        int reached = spot_entered_at(node);
        if (reached != PUZZLE_NOWHERE) {
            board->joined[spot / 2][reached / 2] = true;
            continue;
        }
        for (size_t leg = 0; leg < 2 && node->out[leg] != TCTL_NONE; leg++) {
            pending[count++] = node->out[leg];
        }
    }
}

puzzle_board puzzle_open_board(void)
{
    files_error error;
    files_layout *layout = files_layout_open(LAYOUT_PATH, files_in(NULL), &error);
    if (layout == NULL) {
        fprintf(stderr, "%s\n", error.message);
        abort();
    }
    puzzle_board board = {0};
    for (int spot = 0; spot < SPOTS; spot++) {
        join_from(&layout->track, spot, &board);
    }
    files_layout_free(layout);
    return board;
}

/* A state has one digit for each train's berth. A train can always reverse where it stands. */
static int weight_of(size_t train)
{
    return train == 0 ? 1 : train == 1 ? PUZZLE_BERTHS : PUZZLE_BERTHS * PUZZLE_BERTHS;
}

static int berth_in(int state, size_t train)
{
    return state / weight_of(train) % PUZZLE_BERTHS;
}

static bool is_free(const puzzle *task, int state, int berth)
{
    for (size_t train = 0; train < task->train_count; train++) {
        if (berth_in(state, train) == berth) {
            return false;
        }
    }
    return berth != task->closed_berth;
}

/* Every move can be undone, and a train that has arrived may leave again. So it is enough that each
 * goal is met in some state that can be reached. */
bool puzzle_can_be_solved(const puzzle_board *board, const puzzle *task)
{
    int queue[STATES] = {0};
    bool seen[STATES] = {false};
    unsigned unmet = 0;
    for (size_t train = 0; train < task->train_count; train++) {
        queue[0] += task->start[train] / 2 * weight_of(train);
        unmet |= task->goal[train] == PUZZLE_NOWHERE ? 0 : 1U << train;
    }
    seen[queue[0]] = true;
    for (size_t head = 0, tail = 1; head < tail; head++) {
        for (size_t train = 0; train < task->train_count; train++) {
            int from = berth_in(queue[head], train);
            unmet &= from == task->goal[train] / 2 ? ~(1U << train) : ~0U;
            for (int to = 0; to < PUZZLE_BERTHS; to++) {
                int next = queue[head] + (to - from) * weight_of(train);
                if (board->joined[from][to] && is_free(task, queue[head], to) && !seen[next]) {
                    seen[next] = true;
                    queue[tail++] = next;
                }
            }
        }
    }
    return unmet == 0;
}

char *puzzle_scenario(const puzzle *task, uint64_t seed)
{
    files_draft draft;
    FILE *text = files_draft_open(&draft);
    fprintf(text,
            "format: 1\ntrack: \"%s\"\nturnouts: trusted\nseed: %llu\nlimit: 10min\ntrains:\n",
            LAYOUT_PATH, (unsigned long long)seed);
    for (size_t i = 0; i < task->train_count && i < PUZZLE_MOST_TRAINS; i++) {
        fprintf(text, "  - {id: %d, at: %s+300}\n", train_ids[i], entrances[task->start[i]]);
    }
    fputs("script: |\n", text);
    if (task->closed_berth != PUZZLE_NOWHERE) {
        fprintf(text, "  reserve %s+300\n", entrances[2 * (size_t)task->closed_berth]);
    }
    for (size_t i = 0; i < task->train_count && i < PUZZLE_MOST_TRAINS; i++) {
        if (task->goal[i] != PUZZLE_NOWHERE) {
            fprintf(text, "  route %d %s+300\n", train_ids[i], entrances[task->goal[i]]);
        }
    }
    fputs("  wait\n", text);
    return files_draft_close(&draft);
}

static bool judge(const run_results *results, files_error *why_not)
{
    files_position nowhere = files_in(NULL);
    if (results->incident_count > 0) {
        return FILES_FAIL(why_not, nowhere, "%s",
                          sim_incident_name(results->incidents[0].what.kind));
    }
    if (results->failure_count > 0) {
        return FILES_FAIL(why_not, nowhere, "%s", results->failures[0].message);
    }
    for (size_t i = 0; i < results->journey_count; i++) {
        const run_journey *journey = &results->journeys[i];
        if (journey->outcome != RUN_ARRIVED || llabs(journey->error_um) > TCTL_MM(60)) {
            return FILES_FAIL(why_not, nowhere, "train %d: %s, %lld mm out", journey->train,
                              run_outcome_name(journey->outcome),
                              (long long)journey->error_um / 1000);
        }
    }
    return results->journey_count > 0 || FILES_FAIL(why_not, nowhere, "no journey was ordered");
}

bool puzzle_is_served(const char *scenario_text, files_error *why_not)
{
    files_scenario *scenario = files_scenario_parse("puzzle", scenario_text, NULL, why_not);
    if (scenario == NULL) {
        return false;
    }
    run_options options = {.seed = scenario->seed, .list_journeys = true};
    run *played = run_create(scenario, &options, why_not);
    while (played != NULL && !run_has_ended(played)) {
        run_advance(played, TCTL_NEVER);
    }
    bool served = played != NULL && judge(run_results_so_far(played), why_not);
    run_destroy(played);
    files_scenario_free(scenario);
    return served;
}
