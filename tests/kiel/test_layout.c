/* The shipped layout against what is published of the railway. */
#include "tests/kiel/kiel.h"

#include <stdlib.h>
#include <string.h>

static const tctl_block *block_named(const tctl_layout *track, const char *name)
{
    tctl_block_id id = tctl_block_find(track, name);
    ck_assert_msg(id != TCTL_NONE, "no block %s", name);
    return &track->blocks[id];
}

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
    tcase_add_test(tests, each_block_has_its_published_length_signals_and_station);
    tcase_add_test(tests, the_railway_has_its_equipment);
}
