#include "tests/support/suite.h"
#include "viz/paint/text.h"
#include "viz/paint/theme.h"

#include <string.h>

#define WHITE 0xFFFFFFFFU
#define PI 3.14159265F

static viz_canvas canvas;

/* The loop's index is the pixel density. */
static void blank(int scale)
{
    viz_canvas_resize(&canvas, 200 * scale, 200 * scale, (float)scale);
}

static void tear_down(void)
{
    viz_canvas_free(&canvas);
}

/* The area that is painted white inside a box, in square points. */
static float ink_in(viz_box box)
{
    viz_pixels area = viz_pixels_of(&canvas, box);
    float sum = 0;
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            sum += (float)(canvas.pixels[y * canvas.width + x] & 0xFFU) / 255;
        }
    }
    return sum / (canvas.scale * canvas.scale);
}

static void expect_ink(float area)
{
    ck_assert_float_eq_tol(ink_in(viz_canvas_box(&canvas)), area, area / 100);
    blank((int)canvas.scale);
}

START_TEST(shapes_cover_their_area_at_any_density)
{
    blank(_i);
    viz_disc(&canvas, (viz_point){80.3F, 90.7F}, 20, WHITE);
    expect_ink(PI * 400);
    viz_ring(&canvas, (viz_point){100, 100}, 30, 4, WHITE);
    expect_ink(2 * PI * 30 * 4);
    viz_plate(&canvas, (viz_box){10, 10, 60, 30}, 8, WHITE);
    expect_ink(60 * 30 - (4 - PI) * 64);
    viz_bar(&canvas, (viz_point){20, 20}, (viz_point){80, 100}, 10, 0, WHITE);
    expect_ink(100 * 10);
    viz_arrow(&canvas, (viz_point){100, 100}, (viz_point){0.6F, 0.8F}, 20, WHITE);
    expect_ink(40 * 40 / 2.0F);
    viz_line(&canvas, (viz_point){20, 150}, (viz_point){140, 100}, 6, WHITE);
    expect_ink(130 * 6 + PI * 9);
}
END_TEST

START_TEST(a_translucent_stroke_is_even_at_its_joints_and_stops_at_square_ends)
{
    blank(_i);
    viz_point points[51];
    for (int i = 0; i <= 50; i++) {
        points[i] = (viz_point){40 + 1.2F * (float)i, 40 + 1.6F * (float)i};
    }
    viz_stroke(&canvas, points, 51,
               (viz_pen){.colour = 0x80FFFFFFU, .width = 20, .square_ends = true});
    expect_ink(100 * 20 / 2.0F);
}
END_TEST

START_TEST(shapes_far_outside_are_clipped)
{
    blank(1);
    viz_clip(&canvas, (viz_box){50, 50, 100, 100});
    viz_line(&canvas, (viz_point){-1e5F, 100}, (viz_point){1e5F, 100}, 10, WHITE);
    viz_disc(&canvas, (viz_point){-1e9F, 1e12F}, 50, WHITE);
    viz_plate(&canvas, (viz_box){500, -500, 10, 10}, 3, WHITE);
    viz_clip(&canvas, viz_canvas_box(&canvas));
    expect_ink(100 * 10);
}
END_TEST

START_TEST(paint_is_faint_under_a_higher_deck)
{
    blank(1);
    viz_stroke(&canvas, (viz_point[]){{100, 0}, {100, 200}}, 2,
               (viz_pen){.width = 20, .claims = 2});
    canvas.deck = 1;
    viz_line(&canvas, (viz_point){0, 100}, (viz_point){200, 100}, 10, WHITE);
    ck_assert_float_eq_tol(ink_in((viz_box){20, 95, 10, 10}), 100, 1);
    ck_assert_float_lt(ink_in((viz_box){95, 95, 10, 10}), 30);
}
END_TEST

START_TEST(any_text_stays_inside_its_box)
{
    static const char *const texts[] = {"a line that is much too long for its box",
                                        "Gleisdreieck Süd → Bahnhof Köln",
                                        "broken \xC3 \xFF\x80 \xF0\x9F bytes at the end \xE2"};
    blank(_i);
    files_error error;
    viz_fonts *fonts = viz_fonts_open((float)_i, &error);
    ck_assert_ptr_nonnull(fonts);
    viz_box box = {40, 90, 100, 20};
    for (size_t i = 0; i < 3; i++) {
        viz_text(&canvas, fonts, box, (viz_style){VIZ_BODY, WHITE, (viz_align)i}, texts[i]);
        ck_assert_float_gt(ink_in(box), 50);
        expect_ink(ink_in(box));
    }
    ck_assert_uint_eq(viz_text_line(fonts, VIZ_MONO, "one two three", 70), strlen("one two "));
    viz_fonts_close(fonts);
}
END_TEST

/* CIE L*a*b* of a colour as seen through a matrix on linear RGB. */
static void perceive(viz_colour colour, const float eye[3][3], float lab[3])
{
    static const float to_xyz[3][3] = {
        {0.4339F, 0.3762F, 0.1899F}, {0.2126F, 0.7152F, 0.0722F}, {0.0178F, 0.1095F, 0.8727F}};
    float linear[3];
    float xyz[3] = {0};
    for (unsigned i = 0; i < 3; i++) {
        linear[i] = powf((float)((colour >> (16 - 8 * i)) & 0xFFU) / 255, 2.2F);
    }
    for (int i = 0; i < 3; i++) {
        float seen =
            viz_clamp(eye[i][0] * linear[0] + eye[i][1] * linear[1] + eye[i][2] * linear[2], 0, 1);
        for (int k = 0; k < 3; k++) {
            xyz[k] += to_xyz[k][i] * seen;
        }
    }
    lab[0] = 116 * cbrtf(xyz[1]) - 16;
    lab[1] = 500 * (cbrtf(xyz[0]) - cbrtf(xyz[1]));
    lab[2] = 200 * (cbrtf(xyz[1]) - cbrtf(xyz[2]));
}

START_TEST(train_colours_stay_apart_for_colour_blind_eyes)
{
    /* Normal sight; then protanopia, deuteranopia and tritanopia after Machado et al., 2009. */
    static const float eyes[4][3][3] = {
        {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
        {{0.152F, 1.053F, -0.205F}, {0.115F, 0.786F, 0.099F}, {-0.004F, -0.048F, 1.052F}},
        {{0.367F, 0.861F, -0.228F}, {0.280F, 0.673F, 0.047F}, {-0.012F, 0.043F, 0.969F}},
        {{1.256F, -0.077F, -0.179F}, {-0.078F, 0.931F, 0.148F}, {0.005F, 0.691F, 0.304F}},
    };
    for (size_t i = 0; i < VIZ_TRAIN_COLOURS; i++) {
        for (size_t k = 0; k < i; k++) {
            float a[3];
            float b[3];
            perceive(viz_train_colour(i), eyes[_i], a);
            perceive(viz_train_colour(k), eyes[_i], b);
            float difference = hypotf(a[0] - b[0], hypotf(a[1] - b[1], a[2] - b[2]));
            ck_assert_msg(difference > 15, "colours %zu and %zu differ by %.1f", k, i,
                          (double)difference);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, shapes_cover_their_area_at_any_density, 1, 4);
    tcase_add_loop_test(tests, a_translucent_stroke_is_even_at_its_joints_and_stops_at_square_ends,
                        1, 3);
    tcase_add_test(tests, shapes_far_outside_are_clipped);
    tcase_add_test(tests, paint_is_faint_under_a_higher_deck);
    tcase_add_loop_test(tests, any_text_stays_inside_its_box, 1, 3);
    tcase_add_loop_test(tests, train_colours_stay_apart_for_colour_blind_eyes, 0, 4);
}
