#include "tests/viz/desk.h"
#include "viz/paint/theme.h"

#include <stdlib.h>
#include <string.h>

static const char *const layouts[] = {"waterloo-a", "waterloo-b", "waterloo-d", "kiel", "village"};

static view_player *empty_layout(const char *layout)
{
    char text[128];
    snprintf(text, sizeof text, "format: 1\ntrack: %s\ntrains: []\n", layout);
    return desk_scenario(text);
}

static const viz_canvas *draw(view_player *player)
{
    return viz_view_draw(player->view, view_player_scene(player));
}

/* The tests move the camera and switch layers directly; test_controls.c does it by hand. */
static viz_map *map_of(view_player *player)
{
    return (viz_map *)viz_view_map(player->view);
}

static void expect_tidy_names(const viz_map *map)
{
    for (size_t i = 0; i < map->names.count; i++) {
        const viz_label *label = &map->names.items[i];
        if (!viz_encloses(map->camera.area, label->box)) {
            ck_abort_msg("%s is cut off", label->text);
        }
        for (size_t k = 0; k < i; k++) {
            if (viz_overlap(label->box, map->names.items[k].box)) {
                ck_abort_msg("%s overlaps %s", label->text, map->names.items[k].text);
            }
        }
    }
}

START_TEST(no_name_overlaps_another_or_is_cut_off)
{
    static const int sizes[][3] = {{640, 420, 1}, {1280, 800, 1}, {1800, 1200, 2}};
    view_player *player = empty_layout(layouts[_i]);
    viz_map *map = map_of(player);
    files_error error;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        ck_assert(
            viz_view_resize(player->view, sizes[i][0], sizes[i][1], (float)sizes[i][2], &error));
        viz_camera_fit(&map->camera);
        for (int zoom = 0; zoom < 3; zoom++) {
            draw(player);
            ck_assert(zoom > 0 || map->names.count > 5);
            expect_tidy_names(map);
            viz_camera_zoom(&map->camera, viz_map_pose(map, (tctl_place){4, 0}).at, 2.2F);
        }
    }
}
END_TEST

START_TEST(every_sensor_and_turnout_of_the_lab_is_named_at_the_usual_size)
{
    const viz_map *map = map_of(empty_layout(layouts[_i]));
    size_t counts[VIZ_TRACK] = {0};
    for (size_t i = 0; i < map->names.count; i++) {
        counts[map->names.items[i].thing.kind]++;
    }
    ck_assert_uint_eq(counts[VIZ_SENSOR], 40);
    ck_assert_uint_eq(counts[VIZ_TURNOUT], 22);
}
END_TEST

START_TEST(every_block_and_station_of_kiel_is_named_at_the_usual_size)
{
    const viz_map *map = map_of(empty_layout("kiel"));
    ck_assert_uint_eq(map->names_left_out, 0);
    ck_assert_uint_eq(map->names.count, 48 + 30 + 3);
}
END_TEST

START_TEST(a_dragged_map_looks_as_if_it_were_painted_afresh)
{
    view_player *player = empty_layout("kiel");
    viz_map *map = map_of(player);
    viz_camera_zoom(&map->camera, viz_centre(map->camera.area), 2);
    static const viz_point drags[] = {{37, 0}, {-90, 21}, {4, -66}, {0, 0}};
    for (size_t i = 0; i < sizeof drags / sizeof *drags; i++) {
        draw(player);
        viz_camera_pan(&map->camera, drags[i]);
    }
    size_t count = (size_t)map->scenery.width * (size_t)map->scenery.height;
    uint32_t *dragged = files_allocate(count, sizeof *dragged);
    memcpy(dragged, map->scenery.pixels, count * sizeof *dragged);
    map->scenery_camera.zoom = 0;
    draw(player);
    size_t differ = 0;
    for (size_t i = 0; i < count; i++) {
        differ += abs((int)(dragged[i] & 0xFFU) - (int)(map->scenery.pixels[i] & 0xFFU)) > 4;
    }
    free(dragged);
    ck_assert_uint_lt(differ, 50);
}
END_TEST

START_TEST(zooming_keeps_the_point_under_the_mouse)
{
    view_player *player = empty_layout("waterloo-a");
    viz_point before = desk_place_point(player, "E1");
    float span = viz_distance(before, desk_place_point(player, "C1"));
    viz_camera_zoom(&map_of(player)->camera, before, 3);
    ck_assert_float_lt(viz_distance(before, desk_place_point(player, "E1")), 0.1F);
    ck_assert_float_eq_tol(viz_distance(before, desk_place_point(player, "C1")), 3 * span, 0.1F);
}
END_TEST

/* How many pixels of the row through a point have exactly this colour, first to last. */
static int run_of(const viz_canvas *canvas, viz_point through, viz_colour colour)
{
    int first = -1;
    int last = -1;
    for (int x = 0; x < 980; x++) {
        if (canvas->pixels[(int)through.y * canvas->width + x] == colour) {
            first = first < 0 ? x : first;
            last = x;
        }
    }
    return last - first;
}

START_TEST(a_train_is_drawn_to_scale_and_its_layers_can_be_hidden)
{
    view_player *player = desk_scenario(DESK_IDLE);
    viz_point start = desk_place_point(player, "C13");
    float per_mm = viz_distance(start, desk_place_point(player, "E7")) / 875;
    float length_mm = (float)player->subject->scenario->trains[0].spec.loco->length_um / 1000;
    ck_assert_float_eq_tol((float)run_of(draw(player), start, viz_train_colour(0)),
                           length_mm * per_mm, 5);
    map_of(player)->hidden[VIZ_LAYER_TRUTH] = true;
    ck_assert_float_eq_tol((float)run_of(draw(player), start, viz_train_colour(0)),
                           length_mm * per_mm, 5);
    map_of(player)->hidden[VIZ_LAYER_ESTIMATE] = true;
    ck_assert_int_eq(run_of(draw(player), start, viz_train_colour(0)), 0);
}
END_TEST

START_TEST(truth_and_belief_part_when_a_train_is_lifted_away)
{
    view_player *player = desk_scenario(DESK_IDLE);
    desk_command(player, "fault train 24 move C3");
    draw(player);
    ck_assert_float_lt(viz_distance(desk_label_point(player, "24"), desk_place_point(player, "C3")),
                       45);
    map_of(player)->hidden[VIZ_LAYER_TRUTH] = true;
    draw(player);
    ck_assert_float_lt(
        viz_distance(desk_label_point(player, "24"), desk_place_point(player, "C13+300")), 45);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, desk_set_up, desk_tear_down);
    tcase_add_loop_test(tests, no_name_overlaps_another_or_is_cut_off, 0,
                        sizeof layouts / sizeof *layouts);
    tcase_add_loop_test(tests, every_sensor_and_turnout_of_the_lab_is_named_at_the_usual_size, 0,
                        2);
    tcase_add_test(tests, every_block_and_station_of_kiel_is_named_at_the_usual_size);
    tcase_add_test(tests, a_dragged_map_looks_as_if_it_were_painted_afresh);
    tcase_add_test(tests, zooming_keeps_the_point_under_the_mouse);
    tcase_add_test(tests, a_train_is_drawn_to_scale_and_its_layers_can_be_hidden);
    tcase_add_test(tests, truth_and_belief_part_when_a_train_is_lifted_away);
}
