#include "tests/track/layouts.h"

#include <stdlib.h>
#include <string.h>

enum { MOVE_SIZE = 128, MOST_MOVES = 200, MOST_FIELDS = 14 };

typedef struct move_list {
    char moves[MOST_MOVES][MOVE_SIZE];
    size_t count;
} move_list;

/** Splits the next row of a CSV file without quotes. */
static bool next_row(FILE *stream, char line[256], char *fields[MOST_FIELDS])
{
    if (fgets(line, 256, stream) == NULL) {
        return false;
    }
    for (size_t i = 0; i < MOST_FIELDS; i++) {
        fields[i] = line;
        line += strcspn(line, ",\r\n");
        if (*line != '\0') {
            *line++ = '\0';
        }
    }
    return true;
}

static const tctl_block *block_named(const tctl_layout *track, const char *name)
{
    tctl_block_id id = tctl_block_find(track, name);
    ck_assert_msg(id != TCTL_NONE, "no block %s", name);
    return &track->blocks[id];
}

/** The edge at the heart of a block: between its contacts, or between a throat's turnouts. */
static tctl_edge_id heart_of(const tctl_layout *track, const tctl_block *block)
{
    for (tctl_edge_id edge = block->first_edge;; edge += 2) {
        const tctl_node *from = &track->nodes[track->edges[edge].from];
        const tctl_node *to = &track->nodes[track->edges[edge].to];
        if ((from->kind == TCTL_NODE_SENSOR && to->kind == TCTL_NODE_SENSOR) ||
            (from->turnout != TCTL_NONE && to->turnout != TCTL_NONE &&
             track->edges[edge].length_um > 0)) {
            return edge;
        }
    }
}

static void note_leg(const tctl_layout *track, tctl_edge_id edge, char *turnouts)
{
    const tctl_node *node = &track->nodes[track->edges[edge].from];
    if (node->kind == TCTL_NODE_BRANCH) {
        size_t used = strlen(turnouts);
        (void)snprintf(turnouts + used, MOVE_SIZE - used, "%s%d:%s", used == 0 ? "" : " ",
                       track->turnouts[node->turnout].number,
                       node->out[0] == edge ? "straight" : "branch");
    }
}

/** Runs from a block's heart to the next, taking the legs that the bits of `choices` say, and
 *  lists the move as the published table does, unless it breaks a one-way rule. */
static void try_move(const tctl_layout *track, tctl_edge_id start, unsigned choices,
                     move_list *list)
{
    char turnouts[MOVE_SIZE] = "";
    tctl_edge_id edge = start;
    const tctl_block *block = NULL;
    do {
        if (track->rules[edge].no_entry) {
            return;
        }
        note_leg(track, tctl_edge_reverse(edge), turnouts);
        const tctl_node *node = &track->nodes[track->edges[edge].to];
        bool facing = node->kind == TCTL_NODE_BRANCH;
        edge = node->out[facing ? choices & 1U : 0];
        choices >>= facing;
        note_leg(track, edge, turnouts);
        block = &track->blocks[track->rules[edge].block];
    } while (heart_of(track, block) / 2 != edge / 2);
    if (choices == 0 && !track->rules[edge].no_entry) {
        (void)snprintf(list->moves[list->count++], MOVE_SIZE, "%.12s,%s,%.12s,%s,%.80s",
                       track->blocks[track->rules[start].block].name, start % 2 ? "rev" : "fwd",
                       block->name, edge % 2 ? "rev" : "fwd", turnouts);
    }
}

START_TEST(the_moves_are_exactly_the_80_standard_ones)
{
    files_layout *layout = shipped("kiel");
    const tctl_layout *track = &layout->track;
    move_list *list = calloc(1, sizeof *list);
    for (size_t i = 0; i < (size_t)track->block_count * 2 * 32; i++) {
        tctl_edge_id heart = heart_of(track, &track->blocks[i / 64]);
        try_move(track, (tctl_edge_id)(heart + i % 2), (unsigned)(i / 2 % 32), list);
    }
    ck_assert_uint_eq(list->count, 80);

    FILE *published = open_published("kiel/connections.csv");
    char line[256];
    char *row[MOST_FIELDS];
    while (published != NULL && next_row(published, line, row)) {
        char *move = files_format("%s,%s,%s,%s,%s", row[0], row[1], row[2], row[3], row[4]);
        bool found = false;
        for (size_t i = 0; i < list->count; i++) {
            found = found || strcmp(list->moves[i], move) == 0;
        }
        ck_assert_msg(found == (strcmp(row[7], "standard") == 0), "%s", move);
        free(move);
    }
    ck_assert(published == NULL || fclose(published) == 0);
    free(list);
    files_layout_free(layout);
}
END_TEST

static const char *lamps_of_exit_signal(const tctl_layout *track, const tctl_block *block, int way)
{
    for (int edge = block->first_edge + way; edge < block->first_edge + block->edge_count;
         edge += 2) {
        if (track->rules[edge].signal != TCTL_NONE) {
            return track->signals[track->rules[edge].signal].yellow_address == 0 ? "RG" : "RGY";
        }
    }
    return "none";
}

START_TEST(each_block_has_its_published_length_signals_and_station)
{
    FILE *published = open_published("kiel/blocks.csv");
    if (published == NULL) {
        return;
    }
    files_layout *layout = shipped("kiel");
    const tctl_layout *track = &layout->track;
    char line[256];
    char *row[MOST_FIELDS];
    for (next_row(published, line, row); next_row(published, line, row);) {
        const tctl_block *block = block_named(track, row[1]);
        ck_assert_int_eq(block->length_um, TCTL_MM(strtol(row[2], NULL, 10)));
        ck_assert_str_eq(lamps_of_exit_signal(track, block, 1), row[9]);
        ck_assert_str_eq(lamps_of_exit_signal(track, block, 0), row[10]);
        ck_assert_int_eq(track->rules[block->first_edge].no_stop, strcmp(row[11], "no") == 0);
        ck_assert_int_eq(block->station, strcmp(row[5], "station") == 0
                                             ? tctl_station_find(track, row[6])
                                             : TCTL_NONE);
    }
    (void)fclose(published);
    files_layout_free(layout);
}
END_TEST

START_TEST(the_railway_has_its_equipment)
{
    files_layout *layout = shipped("kiel");
    const tctl_layout *track = &layout->track;
    ck_assert_int_eq(track->block_count, 48);
    ck_assert_int_eq(track->turnout_count, 30);
    ck_assert_int_eq(track->sensor_count, 160); /* 80 contacts that tell the direction */
    ck_assert_int_eq(track->signal_count, 56);
    ck_assert_int_eq(track->lamp_count, 11);
    ck_assert(track->no_reversing && track->end_magnets && track->turnouts[7].no_trailing);
    ck_assert_int_eq(track->stations[tctl_station_find(track, "kh")].platform_count, 5);
    const tctl_group *half = &track->groups[block_named(track, "KH_LN_8")->group];
    ck_assert(half->capacity == 2 && half->one_direction);
    ck_assert_int_ne(block_named(track, "KH_LN_2")->group, block_named(track, "KH_LN_7")->group);
    files_layout_free(layout);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_moves_are_exactly_the_80_standard_ones);
    tcase_add_test(tests, each_block_has_its_published_length_signals_and_station);
    tcase_add_test(tests, the_railway_has_its_equipment);
}
