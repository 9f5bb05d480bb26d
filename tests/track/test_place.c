#include "tests/track/layouts.h"

#include <string.h>

static files_layout *lab;
static uint8_t settings[22];

static void open_lab(void)
{
    lab = shipped("waterloo-a");
    memset(settings, TCTL_STRAIGHT, sizeof settings);
}

static void close_lab(void)
{
    files_layout_free(lab);
}

static void curve(uint32_t number)
{
    settings[tctl_turnout_find(&lab->track, number)] = TCTL_CURVED;
}

static const char *normalised(const char *text)
{
    static char out[TCTL_PLACE_TEXT_SIZE];
    tctl_place place;
    tctl_status status = tctl_place_parse(&lab->track, text, settings, &place);
    return status == TCTL_OK ? tctl_place_format(&lab->track, place, settings, out)
                             : tctl_status_text(status);
}

/* C13 to E7 is 875 mm, and E7 to D7 384. A3 is 43 mm before turnout 14, whose curved leg runs 333
 * to C11. Turnout 11 is 43 before C13, and its straight leg 188 from turnout 12. */
static const char *const places[][2] = {
    {"C13+1000", "E7+125"},
    {"c013+1m", "E7+125"},
    {"C13 + 87.5 cm", "E7"},
    {"C13+0.25", "C13+0.3"},
    {"D7-400", "C13+859"},
    {"C13-100", "MR12+131"},
    {"A3+143", "BR14+100"},
    {"BR14>C11+100", "BR14>C11+100"},
    {"BR14>C11+400", "C11+67"},
    {"BR14>C11-10", "A3+33"},
    {"E1+239", "MR156"},
    {"E1+240", "BR153+1"},
    {"BR153-1", "EN2+281"},
    {"BR154", "BR154"},
    {"A2+504", "EX5"},
    {"EX5-4", "A2+500"},
    {"A2+504.001", "past the end of the track"},
    {"EN5-1", "past the end of the track"},
    {"A17", "no such place"},
    {"A10x", "no such place"},
    {"", "no such place"},
    {"C13>D7", "no such place"},
    {"C13+", "not a valid value"},
    {"C13 5", "not a valid value"},
    {"C13+5ft", "not a valid value"},
    {"C13+99999999999999999999999", "not a valid value"},
};

START_TEST(a_place_is_measured_from_the_last_node_before_it)
{
    ck_assert_str_eq(normalised(places[_i][0]), places[_i][1]);
}
END_TEST

START_TEST(an_offset_follows_the_turnouts_as_they_are_set_either_way)
{
    curve(14);
    curve(11);
    ck_assert_str_eq(normalised("A3+400"), "C11+24");
    ck_assert_str_eq(normalised("BR14+400"), "C11+67");
    ck_assert_str_eq(normalised("C13-100"), "BR14>MR11+438");
}
END_TEST

START_TEST(every_place_reads_back_from_both_of_its_forms)
{
    const tctl_layout *track = &lab->track;
    for (tctl_edge_id edge = 0; edge < track->edge_count; edge++) {
        tctl_place place = {edge, track->edges[edge].length_um / 300 * 100};
        char text[TCTL_PLACE_TEXT_SIZE];
        tctl_place read = place_at(track, tctl_place_format_edge(track, place, text));
        ck_assert(read.edge == edge && read.offset_um == place.offset_um);
        read = place_at(track, tctl_place_format(track, place, NULL, text));
        ck_assert(read.edge == edge && read.offset_um == place.offset_um);
    }
    char text[TCTL_PLACE_TEXT_SIZE];
    ck_assert_str_eq(tctl_place_format_edge(track, place_at(track, "C13"), text), "C13>E7+0.0");
}
END_TEST

START_TEST(a_move_stops_at_a_dead_end)
{
    char text[TCTL_PLACE_TEXT_SIZE];
    tctl_place place = place_at(&lab->track, "A1");
    ck_assert_int_eq(tctl_place_move(&lab->track, &place, -TCTL_MM(600), NULL), TCTL_OFF_TRACK);
    ck_assert_str_eq(tctl_place_format(&lab->track, place, NULL, text), "EN5");
}
END_TEST

START_TEST(a_block_or_a_station_is_the_middle_of_the_block)
{
    files_layout *village = shipped("village");
    char text[TCTL_PLACE_TEXT_SIZE];
    const tctl_layout *track = &village->track;
    ck_assert_str_eq(tctl_place_format(track, place_at(track, "north"), NULL, text), "A13+800");
    ck_assert_str_eq(tctl_place_format(track, place_at(track, "VILLAGE+50"), NULL, text), "A5+500");
    ck_assert_str_eq(tctl_place_suggest(track, "PLATFROM_1+5"), "PLATFORM_1");
    ck_assert_ptr_null(tctl_place_suggest(track, "HARBOUR"));
    files_layout_free(village);
}
END_TEST

START_TEST(lengths_are_exact_in_every_unit)
{
    static const struct {
        const char *text;
        tctl_um um;
        const char *mm;
    } lengths[] = {{"100", 100000, "100"},         {"10CM", 100000, "100"},
                   {"-.25mm", -250, "-0.25"},      {"2in", 50800, "50.8"},
                   {"7 um", 7, "0.007"},           {"0", 0, "0"},
                   {"1.0000004m", 1000000, "1000"}};
    tctl_um um = 0;
    char text[TCTL_PLACE_TEXT_SIZE];
    ck_assert_int_eq(tctl_length_parse(lengths[_i].text, &um), TCTL_OK);
    ck_assert_int_eq(um, lengths[_i].um);
    ck_assert_str_eq(tctl_length_format(um, text), lengths[_i].mm);
}
END_TEST

START_TEST(only_zeros_that_lead_a_number_are_ignored)
{
    ck_assert(tctl_name_equal("kh_st_00", "KH_ST_0"));
    ck_assert(!tctl_name_equal("A10", "A1"));
    ck_assert(!tctl_name_equal("A101", "A11"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, open_lab, close_lab);
    tcase_add_loop_test(tests, a_place_is_measured_from_the_last_node_before_it, 0,
                        sizeof places / sizeof places[0]);
    tcase_add_test(tests, an_offset_follows_the_turnouts_as_they_are_set_either_way);
    tcase_add_test(tests, every_place_reads_back_from_both_of_its_forms);
    tcase_add_test(tests, a_move_stops_at_a_dead_end);
    tcase_add_test(tests, a_block_or_a_station_is_the_middle_of_the_block);
    tcase_add_loop_test(tests, lengths_are_exact_in_every_unit, 0, 7);
    tcase_add_test(tests, only_zeros_that_lead_a_number_are_ignored);
}
