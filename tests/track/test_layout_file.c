#include "files/layout_check.h"
#include "files/layout_generate.h"
#include "tests/track/layouts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RING "track: [A1 500 A3 500 A1]\n"
#define FORK "track: [EN1 90 BR1/s 300 BR2/s 300 EX2, BR1/c 300 EX3, BR2/c 300 EX4]\n"
#define BLOCKS "blocks: {UP: {track: A1 500 A3}, DOWN: {track: A3 500 A1}}\n"

/* Line 1 of each file is `format: 1`. */
static const char *const mistakes[][2] = {
    {"trak: []", "t.yaml:2:1: unknown key 'trak'; did you mean 'track'?"},
    {"name: empty", "the layout has no track"},
    {"track:\n  - EN1 500 A1\n    300 A3", "t.yaml:4:9: loose end: no track follows A3"},
    {"track: [EN1 90 BR1/s 300 EX2]", "loose end: BR1 has no curved leg"},
    {"track: [EN1 90 BR1 300 EX2]", "t.yaml:2:16: which leg of BR1"},
    {"track: [EN1 90 BR1/x 300 EX2]", "'x' is not a leg"},
    {"track: [EN1 90 A1/c 300 EX2]", "A1 is not a turnout"},
    {"track: [EN1 90 EN2]", "write EX2"},
    {"track: [EN1 A1 EX2]", "t.yaml:2:13: 'A1' is not the length of a piece"},
    {"track: [EN1 -5 EX2]", "'-5' is not the length"},
    {"track: [EN1 90 A1 90]", "ends with a length"},
    {"track: [EN1 90 A17 90 EX2]", "'A17' is not a sensor"},
    {"track:\n- EN1 90 A1 90 EX2\n- EN3 90 A1 90 EX4",
     "t.yaml:4:10: the track before A1 is already given on line 3"},
    {"track:\n- EN1 90 A1 90 EX2\n- A2 95 EX1", "already given on line 3"},
    {"track: [A1 0 A3 0 A1]", "circle of length 0"},
    {"track: [EN1 9 BR1/s 9 MR2/s 9 EX2, BR1/c 9 MR2/c]", "both legs of BR1 lead to MR2"},
    {"track: [SN497 500 SN497]", "write 'protocol: can'"},
    {"track: [EN1 9 BR0/s 9 EX2, BR0/c 9 EX3]", "turnout 0 needs one"},
    {FORK "turnouts: {3: {fouling: 1}}", "there is no turnout 3"},
    {FORK "turnouts: {1: {address: 2}}", "address 2 is also used on line 3"},
    {FORK "turnouts: {1: {address: 257}}", "beyond the 6051's 256"},
    {FORK "forbidden: [{1: s, 2: s}]", "every turnout starts straight"},
    {FORK "forbidden: [{1: c}]", "not a pair of turnouts"},
    {FORK "forbidden: [{1: c, 2: c}]\nloop: {1: c, 2: c}", "in a forbidden way"},
    {FORK "loop: {1: curvd}", "did you mean 'curved'?"},
    {FORK "signals: {S: {at: MR1, address: 9}}", "no single piece of track leads up to MR1"},
    {RING "nodes: [{sensor: [IN, OUT], contacts: [A1, A2]}]", "loose end: no track follows IN"},
    {"nodes: [{sensor: [IN, OUT], contacts: [A1, A2]}]\ntrack: [IN 9 A1 9 IN]", "same contact"},
    {"nodes: [{joint: [X, x]}]", "the name 'x' is used twice"},
    {RING "drawing: {A1: [0, 0], A2: [1, 1]}", "A2 is already drawn"},
    {RING "drawing: {A1: [0, nan]}", "write a number"},
    {RING "crossings: [[A1>A3, A1>A4]]", "no piece of track leads from A1 straight to A4"},
    {RING "signals: {S: {at: A3, address: 1}, T: {at: A1+9, address: 2}}", "face the same way"},
    {"blocks: {A1: {track: A1 500 A1}}", "the name 'A1' is used twice"},
    {"blocks: {\"my yard\": {track: A1 500 A1}}", "'my yard' cannot be a name"},
    {"blocks: {UP: {one_way: fwd}}", "block UP has no track"},
    {BLOCKS "stations: {TOWN: [DWON]}", "did you mean 'DOWN'?"},
    {BLOCKS "stations: {TOWN: [UP], CITY: [UP]}", "UP is already in a station"},
    {BLOCKS "groups: {ALL: {blocks: [UP], capacity: 0}}", "a whole number from 1"},
    {"based_on: waterloo", "'waterloo' is not a shipped layout"},
};

START_TEST(a_mistake_is_named_with_its_position)
{
    files_error error;
    char *text = files_format("format: 1\n%s", mistakes[_i][0]);
    ck_assert_ptr_null(files_layout_parse("t.yaml", text, &error));
    assert_contains(error.message, mistakes[_i][1]);
    free(text);
}
END_TEST

START_TEST(a_file_of_another_format_is_refused)
{
    files_error error;
    ck_assert_ptr_null(files_layout_parse("t.yaml", "format: 2\n" RING, &error));
    assert_contains(error.message, "use a newer trainctl");
    ck_assert_ptr_null(files_layout_parse("t.yaml", "", &error));
    assert_contains(error.message, "this is empty, not a layout");
}
END_TEST

START_TEST(nodes_may_have_names_of_their_own)
{
    files_layout *layout =
        written("nodes:\n"
                "  - {sensor: [In, Out], contacts: [B3, C1]}\n"
                "  - {turnout: [Fork, Join], number: 7}\n"
                "  - {end: [FromQuay, Quay]}\n"
                "TRACK: [en01 10cm in 1 m fork/Straight 200 quay, FORK/c 90 EX2]");
    const tctl_layout *track = &layout->track;
    ck_assert_int_eq(track->nodes[tctl_node_find(track, "out")].sensor, 32);
    ck_assert_int_eq(track->edges[edge_between(track, "Join", "Out")].length_um, TCTL_MM(1000));
    ck_assert_int_eq(track->turnouts[0].address, 7);
    ck_assert_int_eq(track->nodes[tctl_node_find(track, "Quay")].kind, TCTL_NODE_EXIT);
    files_layout_free(layout);
}
END_TEST

START_TEST(rules_come_from_the_layout_then_the_block_then_the_run)
{
    files_layout *layout =
        written("speed_limit: 300\ntrack: [A5 100 A1]\n"
                "blocks:\n  UP: {one_way: rev, stopping: no, level: 1,\n"
                "       track: [A1 500 A3, {run: A3 300 A5, one_way: false, speed_limit: 80}]}\n"
                "crossings: [[A1>A3, A2>A6]]\nsignals: {S: {at: A3, address: 4, yellow: 5}}");
    const tctl_layout *track = &layout->track;
    tctl_edge_rules first = tctl_rules_of(track, edge_between(track, "A1", "A3"));
    tctl_edge_rules second = tctl_rules_of(track, edge_between(track, "A3", "A5"));
    tctl_edge_rules outside = tctl_rules_of(track, edge_between(track, "A5", "A1"));
    ck_assert(first.no_entry && first.no_stop && first.speed_limit == 300000 && first.block == 0);
    ck_assert(!tctl_rules_of(track, edge_between(track, "A4", "A2")).no_entry);
    ck_assert(!second.no_entry && second.no_stop && second.speed_limit == 80000);
    ck_assert(outside.block == TCTL_NONE && !outside.no_stop);
    ck_assert(first.crossing == 0 && outside.crossing == 0 && second.crossing == TCTL_NONE);
    ck_assert(first.signal == 0 && track->signals[0].place.offset_um == TCTL_MM(500));
    ck_assert_int_eq(track->blocks[0].length_um, TCTL_MM(800));
    ck_assert_int_eq(files_layout_level(layout, edge_between(track, "A6", "A4")), 1);
    files_layout_free(layout);
}
END_TEST

START_TEST(a_layout_based_on_another_replaces_only_its_own_keys)
{
    files_layout *layout = written("based_on: waterloo-b\nsensors: {reach: 3cm}\nforbidden: []");
    ck_assert_str_eq(layout->track.name, "t");
    ck_assert_int_eq(layout->track.sensor_reach_um, TCTL_MM(30));
    ck_assert_int_eq(layout->track.turnout_count, 22);
    ck_assert_int_eq(layout->track.forbidden_count, 0);
    files_layout_free(layout);
}
END_TEST

static double drawn_apart_mm(const files_layout *layout, const char *from, const char *to)
{
    files_pose a = files_layout_pose(layout, place_at(&layout->track, from));
    files_pose b = files_layout_pose(layout, place_at(&layout->track, to));
    return hypot(a.x_mm - b.x_mm, a.y_mm - b.y_mm);
}

START_TEST(a_layout_without_geometry_is_drawn_about_to_scale)
{
    files_layout *layout = written(FORK);
    ck_assert_double_eq_tol(drawn_apart_mm(layout, "EN1", "EX2"), 690, 70);
    ck_assert_double_gt(drawn_apart_mm(layout, "EX2", "EX4"), 60);
    files_layout_free(layout);

    /* A circle 2 m round is 637 mm across. */
    layout = written(_i == 0   ? "track: [A1 500 A3 500 A5 500 A7 500 A1]"
                     : _i == 1 ? "track: [A1 1000 A3 1000 A1]"
                               : "track: [A1 2000 A1]");
    ck_assert_double_eq_tol(drawn_apart_mm(layout, "A1+500", "A1+1500"), 637, 200);
    files_layout_free(layout);
}
END_TEST

START_TEST(corners_are_followed_in_the_direction_that_they_are_given)
{
    files_layout *layout =
        written("track: [EN1 300 EX2]\n"
                "drawing: {EN1: [0, 0], EX2: [0, 10], EN2>EX1: [[10, 10], [10, 0]]}");
    files_pose pose = files_layout_pose(layout, place_at(&layout->track, "EN1+120"));
    ck_assert_double_eq_tol(pose.x_mm, 10, 1e-6);
    ck_assert_double_eq_tol(pose.y_mm, 2, 1e-6);
    ck_assert_double_eq_tol(pose.heading_deg, 90, 1e-6);
    files_layout_free(layout);
}
END_TEST

static char *findings_of(files_layout *layout)
{
    files_draft draft;
    files_layout_check(layout, files_draft_open(&draft));
    files_layout_free(layout);
    return files_draft_close(&draft);
}

static const char *const unwise[][2] = {
    {"track:\n- EN1 90 B1 90 EX2\n- A1 500 A3 500 A1",
     "t.yaml:3:7: problem: 180 mm of track around EN1>B1 cannot be reached"},
    {"track:\n- A1 900 MR1/s 900 A3 900 A1\n- {run: EN1 400 MR1/c, one_way: fwd}",
     "t.yaml:4:13: problem: 400 mm of track around EN1>MR1 cannot be reached"},
    {"reversing: no\ntrack: [A1 900 BR1/s 900 A3 900 A1, BR1/c 400 EX1]",
     "warning: 400 mm of track around BR1>EX1 can be entered but not left"},
    {"track: [A1 1500 BR1/s 100 A3 90 A1, BR1/c 600 A5 90 EX1]",
     "t.yaml:2:12: warning: 2100 mm with no sensor from A1 to A5"},
    {"track: [JF1 500 JF2 500 JF1]", "1000 mm of track around JF1>JF2 is a circle with no sensor"},
};

START_TEST(the_check_reports_each_unwise_thing_once)
{
    char *findings = findings_of(written(unwise[_i][0]));
    assert_contains(findings, unwise[_i][1]);
    ck_assert_str_eq(strchr(findings, '\n'), "\n");
    free(findings);
}
END_TEST

START_TEST(the_shipped_layouts_pass_the_check)
{
    static const char *const names[] = {"waterloo-a", "waterloo-b", "waterloo-d", "kiel",
                                        "village"};
    char *findings = findings_of(shipped(names[_i]));
    ck_assert_str_eq(findings, "");
    free(findings);
}
END_TEST

static char *generated(size_t trains, uint64_t seed)
{
    files_draft draft;
    files_generate_layout(files_draft_open(&draft), trains, seed);
    return files_draft_close(&draft);
}

START_TEST(generated_layouts_pass_the_check_and_are_as_dense_as_the_lab)
{
    size_t trains = _i == 0 ? FILES_GENERATE_MAX_TRAINS : 6 * (size_t)_i;
    char *texts[] = {generated(trains, (uint64_t)_i), generated(trains, (uint64_t)_i),
                     generated(trains, 1000)};
    ck_assert(strcmp(texts[0], texts[1]) == 0);
    ck_assert(strcmp(strchr(texts[0], '\n'), strchr(texts[2], '\n')) != 0);
    files_error error;
    files_layout *layout = files_layout_parse("t.yaml", texts[0], &error);
    ck_assert_msg(layout != NULL, "%s", error.message);
    double length_m = 0;
    for (tctl_edge_id edge = 0; edge < layout->track.edge_count; edge += 2) {
        length_m += (double)layout->track.edges[edge].length_um / 1e6;
    }
    ck_assert_double_eq_tol(length_m / (double)trains, 19.5 / 6, 0.7);
    char *findings = findings_of(layout);
    ck_assert_str_eq(findings, "");
    free(findings);
    for (size_t i = 0; i < 3; i++) {
        free(texts[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_mistake_is_named_with_its_position, 0,
                        sizeof mistakes / sizeof mistakes[0]);
    tcase_add_test(tests, a_file_of_another_format_is_refused);
    tcase_add_test(tests, nodes_may_have_names_of_their_own);
    tcase_add_test(tests, rules_come_from_the_layout_then_the_block_then_the_run);
    tcase_add_test(tests, a_layout_based_on_another_replaces_only_its_own_keys);
    tcase_add_loop_test(tests, a_layout_without_geometry_is_drawn_about_to_scale, 0, 3);
    tcase_add_test(tests, corners_are_followed_in_the_direction_that_they_are_given);
    tcase_add_loop_test(tests, the_check_reports_each_unwise_thing_once, 0,
                        sizeof unwise / sizeof unwise[0]);
    tcase_add_loop_test(tests, the_shipped_layouts_pass_the_check, 0, 5);
    tcase_add_loop_test(tests, generated_layouts_pass_the_check_and_are_as_dense_as_the_lab, 0, 12);
}
