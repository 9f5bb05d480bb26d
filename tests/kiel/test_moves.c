/* The railway's 80 standard moves. A move runs from the heart of one block to that of the next, and
 * is written as the published table writes it. */
#include "tests/kiel/kiel.h"

#include <stdlib.h>
#include <string.h>

enum { MOVE_SIZE = 128, MOST_MOVES = 200 };

typedef struct move_list {
    char moves[MOST_MOVES][MOVE_SIZE];
    size_t count;
} move_list;

typedef struct walk {
    const tctl_layout *track;
    tctl_edge_id start;
    tctl_edge_id edge;
    char turnouts[MOVE_SIZE];
} walk;

/** The edge between a block's contacts, or between a throat's turnouts. */
static tctl_edge_id heart_of(const tctl_layout *track, tctl_block_id block)
{
    for (tctl_edge_id edge = track->blocks[block].first_edge;; edge += 2) {
        const tctl_node *from = &track->nodes[track->edges[edge].from];
        const tctl_node *to = &track->nodes[track->edges[edge].to];
        if ((from->kind == TCTL_NODE_SENSOR && to->kind == TCTL_NODE_SENSOR) ||
            (from->turnout != TCTL_NONE && to->turnout != TCTL_NONE &&
             track->edges[edge].length_um > 0)) {
            return edge;
        }
    }
}

static bool is_listed(const move_list *list, const char *move)
{
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->moves[i], move) == 0) {
            return true;
        }
    }
    return false;
}

/** Steps on to `next` over a turnout, if there is one, that lies as `setting` says. Returns whether
 *  that completes a move, which is then listed. */
static bool step(walk *way, tctl_edge_id next, unsigned setting, move_list *list)
{
    const tctl_layout *track = way->track;
    tctl_turnout_id turnout = track->nodes[track->edges[next].from].turnout;
    size_t used = strlen(way->turnouts);
    if (turnout != TCTL_NONE) {
        (void)snprintf(way->turnouts + used, MOVE_SIZE - used, "%s%d:%s", used == 0 ? "" : " ",
                       track->turnouts[turnout].number,
                       setting == TCTL_STRAIGHT ? "straight" : "branch");
    }
    way->edge = next;
    if (heart_of(track, track->rules[next].block) / 2 != next / 2) {
        return false;
    }
    char *move = list->moves[list->count];
    (void)snprintf(move, MOVE_SIZE, "%.12s,%s,%.12s,%s,%.80s",
                   track->blocks[track->rules[way->start].block].name,
                   way->start % 2 ? "rev" : "fwd", track->blocks[track->rules[next].block].name,
                   next % 2 ? "rev" : "fwd", way->turnouts);
    list->count += !is_listed(list, move);
    *way = (walk){track, next, next, ""};
    return true;
}

/** Lists the move that takes the legs that the bits of `choices` say, if the rules allow it. */
static void try_move(const tctl_layout *track, tctl_edge_id start, unsigned choices,
                     move_list *list)
{
    walk way = {track, start, start, ""};
    while (!track->rules[way.edge].no_entry) {
        const tctl_node *node = &track->nodes[track->edges[way.edge].to];
        bool facing = node->kind == TCTL_NODE_BRANCH;
        unsigned setting =
            facing ? choices & 1U : track->nodes[node->reverse].out[0] != (way.edge ^ 1U);
        tctl_edge_id next = node->out[facing ? setting : 0];
        choices >>= facing;
        if (track->rules[next].no_entry || step(&way, next, setting, list)) {
            return;
        }
    }
}

static void compare_with_published(const move_list *list)
{
    FILE *published = open_published("kiel/connections.csv");
    char line[256];
    char *row[MOST_FIELDS];
    while (published != NULL && next_row(published, line, row)) {
        char *move = files_format("%s,%s,%s,%s,%s", row[0], row[1], row[2], row[3], row[4]);
        ck_assert_msg(is_listed(list, move) == (strcmp(row[7], "standard") == 0), "%s", move);
        free(move);
    }
    ck_assert(published == NULL || fclose(published) == 0);
}

START_TEST(the_layout_allows_exactly_the_80_standard_moves)
{
    files_layout *layout = shipped("kiel");
    const tctl_layout *track = &layout->track;
    move_list *list = calloc(1, sizeof *list);
    for (size_t i = 0; i < (size_t)track->block_count * 2 * 32; i++) {
        tctl_edge_id heart = heart_of(track, (tctl_block_id)(i / 64));
        try_move(track, (tctl_edge_id)(heart + i % 2), (unsigned)(i / 2 % 32), list);
    }
    ck_assert_uint_eq(list->count, 80);
    compare_with_published(list);
    free(list);
    files_layout_free(layout);
}
END_TEST

/* The settings are those of the true blades, while the train's front is on them. */
START_TEST(one_train_drives_each_of_the_80_moves)
{
    play game;
    begin_on_kiel(&game, _i == 0 ? TRUSTED : GUARDED, "OC_ST_1",
                  "schedule 1 KH_ST_1 OC_ST_2 KH_ST_2 OC_ST_3 KH_ST_3 OC_ST_1 KH_ST_4 KH_LN_6 "
                  "KH_ST_5 OC_LN_1 OI_LN_1 IC_ST_1 KH_ST_1 IC_ST_2 KH_ST_2 IC_ST_3 KH_ST_3 IC "
                  "KH_ST_4 KH_LN_3 KH_ST_5 IC_LN_1 IC_LN_5 IO_LN_1 OC; wait",
                  0);
    const tctl_layout *track = track_of(&game);
    move_list *list = calloc(1, sizeof *list);
    tctl_edge_id start = truth_of(&game, 1).front.edge;
    walk way = {track, start, start, ""};
    while (goes_on(&game)) {
        const uint8_t *blades = sim_turnout_settings(run_world(game.run));
        while (way.edge != truth_of(&game, 1).front.edge) {
            tctl_turnout_id turnout = track->nodes[track->edges[way.edge].to].turnout;
            step(&way, tctl_edge_next(track, way.edge, blades),
                 turnout == TCTL_NONE ? 0 : blades[turnout], list);
        }
    }
    must_pass(&game);
    ck_assert_uint_eq(list->count, 80);
    compare_with_published(list);
    free(list);
    play_end(&game);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_layout_allows_exactly_the_80_standard_moves);
    tcase_add_loop_test(tests, one_train_drives_each_of_the_80_moves, 0, 2);
}
