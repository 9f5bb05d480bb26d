/* What a single report does to the bounds of one train. */
#include "tests/support/suite.h"

#include "files/layout.h"
#include "files/roster.h"
#include "locate/follower.h"
#include "trainctl/place.h"

static files_layout *layout;
static files_roster *roster;

static void set_up(void)
{
    files_error error;
    layout = files_layout_open("waterloo-a", files_in(NULL), &error);
    roster = files_roster_open("waterloo", files_in(NULL), &error);
    ck_assert_msg(layout != NULL && roster != NULL, "%s", error.message);
}

static void tear_down(void)
{
    files_roster_free(roster);
    files_layout_free(layout);
}

static uint8_t zeros[256]; /* Straight, and healthy. */
static const tctl_conditions conditions = {
    .commanded = zeros, .proven = zeros, .turnout_health = zeros, .sensor_health = zeros};
static tctl_follower follower;
static tctl_us now_us;

static tctl_um front_um(void)
{
    return tctl_tracker_front(&follower.tracker, now_us);
}

/* Creeps from 700 mm before E7 until the estimate is so far past it. */
static void run_past_the_sensor(tctl_um past_um)
{
    const tctl_layout *track = &layout->track;
    tctl_cell cells[8];
    tctl_course course = {.layout = track, .cells = cells, .capacity = 8};
    tctl_place place;
    ck_assert_int_eq(tctl_place_parse(track, "E7-700", NULL, &place), TCTL_OK);
    ck_assert_int_eq(tctl_lay_course(&course, place, 0, TCTL_MM(1200), zeros), TCTL_OK);
    tctl_follower_init(&follower, track, tctl_roster_find(&roster->roster, 24),
                       (tctl_body){TCTL_MM(50), TCTL_MM(170)}, 0);
    tctl_follower_place(&follower, &course, TCTL_MM(2), 0);
    follower.guard_um = TCTL_MM(1200);
    tctl_tracker_command(&follower.tracker, 5, 0);
    now_us = 0;
    while (tctl_tracker_position(&follower.tracker, now_us) < TCTL_MM(700) + past_um) {
        now_us += TCTL_MS(10);
    }
}

static tctl_pass *close_the_sensor(void)
{
    tctl_sensor_id sensor = layout->track.nodes[tctl_node_find(&layout->track, "E7")].sensor;
    tctl_pass pass;
    ck_assert(tctl_follower_explains(&follower, &conditions, sensor, now_us - TCTL_MS(60), now_us,
                                     &pass));
    ck_assert(pass.on_time);
    tctl_follower_closed(&follower, &pass);
    return tctl_follower_pass(&follower, sensor);
}

START_TEST(a_late_report_pulls_the_bound_back_only_once_it_has_lasted)
{
    run_past_the_sensor(TCTL_MM(50));
    tctl_um before_um = front_um();
    tctl_pass *pass = close_the_sensor();
    ck_assert_int_eq(front_um(), before_um);
    tctl_follower_confirmed(&follower, &conditions, pass);
    ck_assert_int_lt(front_um(), TCTL_MM(720));
}
END_TEST

START_TEST(a_ghost_that_comes_on_time_gives_the_bound_back)
{
    run_past_the_sensor(0);
    tctl_um before_um = front_um();
    tctl_pass *pass = close_the_sensor();
    ck_assert_int_lt(front_um(), before_um - TCTL_MM(20));
    ck_assert(!tctl_follower_opened(&follower, pass, now_us, now_us, TCTL_MS(60)));
    ck_assert_int_ge(front_um(), before_um);
}
END_TEST

START_TEST(an_opening_from_before_a_reversal_gives_no_track_back)
{
    run_past_the_sensor(0);
    tctl_pass *pass = close_the_sensor();
    tctl_follower_confirmed(&follower, &conditions, pass);
    tctl_tracker_command(&follower.tracker, 0, now_us);
    tctl_us turned_us = now_us + 5 * TCTL_SECOND;
    tctl_follower_reverse(&follower, turned_us);
    tctl_follower_reverse(&follower, turned_us + TCTL_SECOND);
    tctl_tracker_command(&follower.tracker, 5, turned_us + TCTL_SECOND);
    tctl_um floor_um = follower.floor_um;
    tctl_follower_opened(&follower, pass, turned_us, turned_us + 3 * TCTL_SECOND, TCTL_MS(30));
    ck_assert_int_eq(follower.floor_um, floor_um);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_late_report_pulls_the_bound_back_only_once_it_has_lasted);
    tcase_add_test(tests, a_ghost_that_comes_on_time_gives_the_bound_back);
    tcase_add_test(tests, an_opening_from_before_a_reversal_gives_no_track_back);
}
