/* Stations and the pass. */
#include "tests/kiel/kiel.h"

#include <stdlib.h>

static const char *const modes[] = {TRUSTED, GUARDED};
enum { MODES = sizeof modes / sizeof *modes };

static void must_pass_on_kiel(const char *settings, const char *trains, const char *script)
{
    play game;
    begin_on_kiel(&game, settings, trains, script, 0);
    must_pass(&game);
    play_end(&game);
}

START_TEST(a_train_takes_the_preferred_platform)
{
    must_pass_on_kiel(modes[_i], "IC_LN_4", "route 1 IC; wait; expect 1 at IC_ST_2");
}
END_TEST

START_TEST(a_train_takes_a_free_platform_and_leaves_the_others_be)
{
    must_pass_on_kiel(modes[_i], "IC_LN_4 IC_ST_2 IC_ST_3",
                      "route 1 IC; wait; expect 1 at IC_ST_1; expect 2 at IC_ST_2; "
                      "expect 3 at IC_ST_3");
}
END_TEST

START_TEST(a_train_slows_at_its_platform_and_waits_out_its_dwell)
{
    play game;
    begin_on_kiel(&game, TRUSTED, "IC_LN_4", "schedule 1 IC_ST_3 KH dwell 5s; wait", 0);
    tctl_speed on_the_line = 0;
    tctl_speed at_the_platform = 0;
    tctl_us stood_us = 0;
    while (goes_on(&game)) {
        sim_train_view train = truth_of(&game, 1);
        bool is_in = lies_in(&game, train.front, "IC_ST_3");
        tctl_speed *top = is_in ? &at_the_platform : &on_the_line;
        *top = train.speed > *top ? train.speed : *top;
        stood_us += is_in && train.speed == 0 ? TCTL_MS(100) : 0;
    }
    must_pass(&game);
    /* The limits are 300 and 150 mm/s, and a loco may be a tenth faster than its roster says. */
    ck_assert(on_the_line > 200000 && on_the_line < 330000);
    ck_assert_int_lt(at_the_platform, 165000);
    ck_assert(stood_us >= 5 * TCTL_SECOND && stood_us < 8 * TCTL_SECOND);
    play_end(&game);
}
END_TEST

static const struct {
    const char *from;
    const char *script;
    const char *loop;
} turns[] = {
    {"KH_ST_2", "route 1 IC; wait; expect 1 at IC", "OI_LN_1"},
    {"KH_ST_2<", "route 1 OC; wait; expect 1 at OC", "IO_LN_1"},
};

START_TEST(a_train_that_faces_the_wrong_way_goes_by_the_other_circle_and_a_loop)
{
    play game;
    begin_on_kiel(&game, GUARDED, turns[_i].from, turns[_i].script, 0);
    bool looped = false;
    bool backed = false;
    while (goes_on(&game)) {
        looped |= lies_in(&game, truth_of(&game, 1).front, turns[_i].loop);
        backed |= truth_of(&game, 1).backwards;
    }
    must_pass(&game);
    ck_assert(looped && !backed);
    play_end(&game);
}
END_TEST

static void check_half_of_pass(const play *game, uint16_t half, size_t *most)
{
    const tctl_layout *track = track_of(game);
    size_t ways[2] = {0, 0};
    for (tctl_train_id id = 1; id <= (tctl_train_id)game->scenario->train_count; id++) {
        sim_train_view train = truth_of(game, id);
        bool front = track->blocks[track->rules[train.front.edge].block].group == half;
        bool rear = track->blocks[track->rules[train.rear.edge].block].group == half;
        ways[(front ? train.front : train.rear).edge % 2] += front || rear;
    }
    if (ways[0] + ways[1] > 2 || (ways[0] > 0 && ways[1] > 0)) {
        ck_abort_msg("%s has %zu and %zu trains", track->groups[half].name, ways[0], ways[1]);
    }
    *most = ways[0] + ways[1] > *most ? ways[0] + ways[1] : *most;
}

/* Each must go over the top and down the other side, which no way round can stand in for. */
START_TEST(three_trains_from_each_end_get_through_the_pass)
{
    play game;
    begin_on_kiel(&game, modes[_i % MODES], "KH_ST_1 KH_ST_2 KIO_LN_0 KH_ST_3< KH_ST_4< KH_ST_5<",
                  "schedule 1 KH_LN_6 OC; schedule 2 KH_LN_6 OC; schedule 3 KH_LN_6 OC; "
                  "schedule 4 KH_LN_3 IC; schedule 5 KH_LN_3 IC; schedule 6 KH_LN_3 IC; wait",
                  (uint64_t)_i);
    size_t most = 0;
    while (goes_on(&game)) {
        check_half_of_pass(&game, 0, &most);
        check_half_of_pass(&game, 1, &most);
    }
    ck_assert_uint_eq(must_pass(&game)->totals.journeys[RUN_ARRIVED], 12);
    ck_assert_uint_gt(most, 0);
    play_end(&game);
}
END_TEST

START_TEST(all_eleven_sent_to_one_station_get_there)
{
    static const char *const stations[] = {"IC", "OC", "KH"};
    char script[256] = "";
    int used = 0;
    for (int id = 1; id <= 11; id++) {
        used += snprintf(script + used, sizeof script - (size_t)used, "route %d %s; %s", id,
                         stations[_i / MODES], id == 11 ? "wait" : "");
    }
    play game;
    begin_on_kiel(&game, modes[_i % MODES], ALL_ELEVEN, script, 0);
    const tctl_layout *track = track_of(&game);
    tctl_station_id station = tctl_station_find(track, stations[_i / MODES]);
    unsigned stood = 0;
    for (bool more = true; more;) {
        more = goes_on(&game);
        for (tctl_train_id id = 1; id <= 11; id++) {
            sim_train_view train = truth_of(&game, id);
            tctl_block_id block = track->rules[train.front.edge].block;
            bool stands = train.speed == 0 && block == track->rules[train.rear.edge].block;
            stood |= stands && track->blocks[block].station == station ? 1U << (id - 1U) : 0;
        }
    }
    ck_assert_uint_eq(must_pass(&game)->totals.journeys[RUN_ARRIVED], 11);
    ck_assert_uint_eq(stood, 0x7FF);
    play_end(&game);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_train_takes_the_preferred_platform, 0, MODES);
    tcase_add_loop_test(tests, a_train_takes_a_free_platform_and_leaves_the_others_be, 0, MODES);
    tcase_add_test(tests, a_train_slows_at_its_platform_and_waits_out_its_dwell);
    tcase_add_loop_test(tests, a_train_that_faces_the_wrong_way_goes_by_the_other_circle_and_a_loop,
                        0, 2);
    tcase_add_loop_test(tests, three_trains_from_each_end_get_through_the_pass, 0, 2 * MODES);
    tcase_add_loop_test(tests, all_eleven_sent_to_one_station_get_there, 0, 3 * MODES);
}
