#include "tests/track/layouts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const names[] = {"waterloo-a", "waterloo-b"};
static const char *const edge_files[] = {"waterloo/track-a-edges.csv",
                                         "waterloo/track-b-edges.csv"};

START_TEST(every_edge_is_the_published_one)
{
    FILE *published = open_published(edge_files[_i]);
    if (published == NULL) {
        return;
    }
    files_layout *layout = shipped(names[_i]);
    const tctl_layout *track = &layout->track;
    char from[16];
    char leg[16];
    char to[16];
    char mm[16];
    int rows = -1;
    while (fscanf(published, " %15[^,],%15[^,],%15[^,],%15s", from, leg, to, mm) == 4) {
        if (rows++ < 0) {
            continue;
        }
        tctl_edge_id edge = edge_between(track, from, to);
        ck_assert_msg(edge != TCTL_NONE, "no edge %s>%s", from, to);
        ck_assert_int_eq(track->edges[edge].length_um, TCTL_MM(strtol(mm, NULL, 10)));
        ck_assert_int_eq(track->nodes[track->edges[edge].from].out[strcmp(leg, "curved") == 0],
                         edge);
    }
    ck_assert_int_eq(rows, track->edge_count);
    (void)fclose(published);
    files_layout_free(layout);
}
END_TEST

static tctl_um fouling_um(const tctl_layout *track, uint32_t number)
{
    return track->turnouts[tctl_turnout_find(track, number)].fouling_um;
}

START_TEST(the_lab_has_its_equipment)
{
    files_layout *layout = shipped(names[_i]);
    const tctl_layout *track = &layout->track;
    ck_assert_int_eq(track->sensor_count, 80);
    ck_assert_int_eq(track->nodes[tctl_node_find(track, "C13")].sensor, 44);
    ck_assert_int_eq(track->turnout_count, 22);
    ck_assert_int_eq(track->turnouts[21].address, 156);
    ck_assert_int_eq(fouling_um(track, 2), TCTL_MM(190));
    ck_assert_int_eq(fouling_um(track, 9), TCTL_MM(230));
    ck_assert_int_eq(fouling_um(track, 14), TCTL_MM(300));
    ck_assert_int_eq(track->forbidden_count, 2);
    ck_assert_int_eq(track->turnouts[track->forbidden[1].second.turnout].number, 156);
    ck_assert_int_eq(track->forbidden[1].second.setting, TCTL_CURVED);
    ck_assert_int_eq(track->sensor_reach_um, TCTL_MM(20));
    ck_assert_ptr_null(track->rules);
    files_layout_free(layout);
}
END_TEST

START_TEST(the_loop_leads_back_to_its_start_in_both_directions)
{
    files_layout *layout = shipped(names[_i]);
    const tctl_layout *track = &layout->track;
    uint8_t settings[22];
    memset(settings, TCTL_CURVED, sizeof settings);
    for (size_t i = 0; i < track->loop_count; i++) {
        settings[track->loop[i].turnout] = (uint8_t)track->loop[i].setting;
    }
    tctl_edge_id starts[] = {place_at(track, "E12").edge, place_at(track, "E11").edge};
    for (size_t way = 0; way < 2; way++) {
        tctl_edge_id edge = starts[way];
        for (int pieces = 0; pieces < 17; pieces++) {
            edge = tctl_edge_next(track, edge, settings);
            ck_assert_int_ne(edge, TCTL_NONE);
        }
        ck_assert_int_eq(edge, starts[way]);
    }
    files_layout_free(layout);
}
END_TEST

START_TEST(a_place_is_drawn_along_its_piece_and_faces_its_way)
{
    files_layout *layout = shipped("waterloo-a");
    /* C13 is drawn at (953, 0) and E7 at (1825, 0). */
    files_pose pose = files_layout_pose(layout, place_at(&layout->track, "C13+437.5"));
    ck_assert_double_eq_tol(pose.x_mm, 1389, 0.01);
    ck_assert_double_eq_tol(pose.y_mm, 0, 0.01);
    ck_assert_double_eq_tol(remainder(pose.heading_deg, 360), 0, 0.01);
    pose = files_layout_pose(layout, place_at(&layout->track, "A4"));
    ck_assert_double_eq_tol(pose.x_mm, 509, 0.01);
    ck_assert_double_eq_tol(pose.heading_deg, 291 - 180, 0.01);
    files_layout_free(layout);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_edge_is_the_published_one, 0, 2);
    tcase_add_loop_test(tests, the_lab_has_its_equipment, 0, 2);
    tcase_add_loop_test(tests, the_loop_leads_back_to_its_start_in_both_directions, 0, 2);
    tcase_add_test(tests, a_place_is_drawn_along_its_piece_and_faces_its_way);
}
