#include "tests/interlock/yard.h"
#include "trainctl/place.h"

#include <stdlib.h>

static const char *const shipped[] = {"waterloo-a", "waterloo-b", "village", "kiel"};
enum { SHIPPED_COUNT = sizeof shipped / sizeof *shipped };

static bool zone_covers(uint32_t number, const char *text)
{
    tctl_place place;
    ck_assert_int_eq(tctl_place_parse(layout, text, NULL, &place), TCTL_OK);
    return covers(turnout_numbered(number), place);
}

START_TEST(every_point_is_in_a_section_and_in_the_same_ones_both_ways)
{
    yard_open(shipped[_i]);
    ck_assert_uint_le(sections->count, tctl_sections_most(layout));
    for (tctl_edge_id edge = 0; edge < layout->edge_count; edge++) {
        tctl_um length_um = layout->edges[edge].length_um;
        for (tctl_um at_um = 0; at_um < length_um; at_um += 7001) {
            tctl_section_id found[2][16];
            tctl_stretch there = {edge, at_um, at_um + 1};
            tctl_stretch back = {tctl_edge_reverse(edge), length_um - at_um - 1, length_um - at_um};
            size_t count = tctl_sections_on(sections, there, found[0], 16);
            bool same = count > 0 && count == tctl_sections_on(sections, back, found[1], 16);
            for (size_t i = 0; same && i < count; i++) {
                same = found[0][i] == found[1][i] && found[0][i] < sections->count;
            }
            if (!same) {
                ck_abort_msg("edge %d at %lld um", edge, (long long)at_um);
            }
        }
    }
}
END_TEST

START_TEST(the_parts_of_each_section_are_its_spans)
{
    yard_open(shipped[_i]);
    ck_assert_uint_eq(sections->first_part[sections->count],
                      sections->first_span[layout->edge_count / 2]);
    for (tctl_section_id section = 0; section < sections->count; section++) {
        bool is_group = section >= sections->first_group && section < sections->first_plain;
        ck_assert(is_group == (sections->first_part[section] == sections->first_part[section + 1]));
        for (uint32_t i = sections->first_part[section]; i < sections->first_part[section + 1];
             i++) {
            ck_assert_uint_eq(sections->spans[sections->parts[i]].section, section);
        }
    }
}
END_TEST

START_TEST(a_turnout_is_its_fouling_zone_on_both_legs_and_through_nodes)
{
    yard_open("track: [EN1 500 BR1/s 100 A1 500 EX2, BR1/c 150 BR2/s 500 EX3, BR2/c 500 EX4]\n"
              "turnouts: {1: {fouling: 250}, 2: {fouling: 190}}");
    ck_assert(!zone_covers(1, "EN1+499"));
    ck_assert(zone_covers(1, "BR1>A1+1") && zone_covers(1, "BR1>BR2+1"));
    ck_assert(zone_covers(1, "A1+149") && !zone_covers(1, "A1+151"));
    ck_assert(zone_covers(1, "BR2>EX3+99") && !zone_covers(1, "BR2>EX3+101"));
    ck_assert(zone_covers(1, "BR2>EX4+99") && !zone_covers(1, "BR2>EX4+101"));
    ck_assert(zone_covers(2, "BR2>EX4+1") && zone_covers(2, "BR2>EX4+189"));
    ck_assert(!zone_covers(2, "BR2>EX4+191") && !zone_covers(2, "BR1>BR2+149"));
}
END_TEST

START_TEST(plain_track_is_cut_so_that_trains_can_stand_close)
{
    yard_open("track: [EN1 3000 A1 3000 EX2]");
    for (tctl_um at_um = 0; at_um < TCTL_MM(2800); at_um += TCTL_MM(13)) {
        tctl_section_id here = TCTL_NONE;
        ck_assert_uint_eq(tctl_sections_on(sections, (tctl_stretch){0, at_um, at_um}, &here, 1), 1);
        ck_assert(!covers(here, (tctl_place){0, at_um + TCTL_MM(200)}));
    }
}
END_TEST

START_TEST(both_ends_of_an_edge_are_in_a_section)
{
    yard_open("track: [EN1 3000 A1 3000 EX2]");
    tctl_um end_um = layout->edges[0].length_um;
    ck_assert_uint_eq(tctl_sections_on(sections, (tctl_stretch){0, 0, 0}, NULL, 0), 1);
    ck_assert_uint_eq(tctl_sections_on(sections, (tctl_stretch){0, end_um, end_um}, NULL, 0), 1);
}
END_TEST

START_TEST(a_list_is_cut_to_its_capacity)
{
    yard_open("track: [EN1 3000 A1 3000 EX2]");
    tctl_section_id found[3] = {TCTL_NONE, TCTL_NONE, TCTL_NONE};
    tctl_stretch whole = {0, 0, layout->edges[0].length_um};
    ck_assert_uint_eq(tctl_sections_on(sections, whole, found, 2), sections->count / 2U);
    ck_assert(found[1] != TCTL_NONE && found[2] == TCTL_NONE);
}
END_TEST

START_TEST(too_little_memory_is_refused)
{
    yard_open("waterloo-a");
    size_t size = tctl_sections_memory_needed(layout);
    void *memory = malloc(size);
    ck_assert_ptr_null(tctl_sections_create(layout, memory, size - 1));
    ck_assert_ptr_null(tctl_sections_create(layout, NULL, size));
    size = tctl_interlock_memory_needed(layout);
    ck_assert_ptr_null(tctl_interlock_create(sections, memory, size - 1));
    ck_assert_ptr_null(tctl_interlock_create(sections, NULL, size));
    free(memory);
}
END_TEST

void add_tests(TCase *tests)
{
    yard_attach(tests);
    tcase_add_loop_test(tests, every_point_is_in_a_section_and_in_the_same_ones_both_ways, 0,
                        SHIPPED_COUNT);
    tcase_add_loop_test(tests, the_parts_of_each_section_are_its_spans, 0, SHIPPED_COUNT);
    tcase_add_test(tests, a_turnout_is_its_fouling_zone_on_both_legs_and_through_nodes);
    tcase_add_test(tests, plain_track_is_cut_so_that_trains_can_stand_close);
    tcase_add_test(tests, both_ends_of_an_edge_are_in_a_section);
    tcase_add_test(tests, a_list_is_cut_to_its_capacity);
    tcase_add_test(tests, too_little_memory_is_refused);
}
