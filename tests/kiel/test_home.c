/* Going home, and the lamps that show it. */
#include "tests/kiel/kiel.h"

static bool is_lit(const play *game, const char *block)
{
    const tctl_layout *track = track_of(game);
    size_t lamp = 0;
    while (lamp < track->lamp_count && track->lamps[lamp].block != tctl_block_find(track, block)) {
        lamp++;
    }
    return sim_lamp_is_lit(run_world(game->run), lamp);
}

static void run_until(play *game, tctl_us time_us)
{
    play_for(game, time_us - run_now_us(game->run));
}

START_TEST(a_lamp_is_lit_while_its_train_is_at_home_and_all_flash_when_the_last_is)
{
    play game;
    begin_on_kiel(&game, TRUSTED, "IC_ST_2 OC_ST_1",
                  "sleep 20s; route 1 IC_LN_3; wait; home all; wait; sleep 10s", 0);
    run_until(&game, 19 * TCTL_SECOND);
    ck_assert(is_lit(&game, "IC_ST_2") && is_lit(&game, "OC_ST_1") && !is_lit(&game, "IC_ST_3"));
    run_until(&game, 40 * TCTL_SECOND);
    while (!lies_in(&game, truth_of(&game, 1).rear, "IC_ST_2")) {
        ck_assert(!is_lit(&game, "IC_ST_2"));
        play_for(&game, TCTL_SECOND);
    }
    int changes[2] = {0, 0};
    bool was_lit[2] = {false, true};
    ck_assert(is_lit(&game, "OC_ST_1"));
    while (goes_on(&game)) {
        for (size_t i = 0; i < 2; i++) {
            bool lit = is_lit(&game, i == 0 ? "IC_ST_2" : "OC_ST_1");
            changes[i] += lit != was_lit[i];
            was_lit[i] = lit;
        }
    }
    must_pass(&game);
    ck_assert_int_ge(changes[0], 8);
    ck_assert_int_ge(changes[1], 8);
    play_end(&game);
}
END_TEST

START_TEST(a_train_on_its_own_platform_is_not_at_home_if_it_faces_the_other_way)
{
    play game;
    begin_on_kiel(&game, TRUSTED, "KH_ST_2", "schedule 1 IC KH_ST_2; wait; sleep 3s", 0);
    must_pass(&game);
    ck_assert_uint_eq(truth_of(&game, 1).front.edge % 2, 1);
    ck_assert(!is_lit(&game, "KH_ST_2"));
    play_end(&game);
}
END_TEST

START_TEST(a_train_finishes_its_trip_before_it_goes_home)
{
    play game;
    begin_on_kiel(&game, TRUSTED, "OC_ST_1",
                  "schedule 1 IC KH dwell 5s repeat; sleep 10s; home 1; wait; expect 1 at OC_ST_1",
                  0);
    const run_results *results = must_pass(&game);
    ck_assert_uint_eq(results->journey_count, 2);
    ck_assert_uint_eq(results->totals.journeys[RUN_ARRIVED], 2);
    ck_assert_int_eq(results->journeys[0].goal.area, tctl_station_find(track_of(&game), "IC"));
    play_end(&game);
}
END_TEST

/* A train that came back to that very spot would keep the throat from all others. */
START_TEST(a_train_that_stood_close_to_its_signal_comes_home_clear_of_it)
{
    play game;
    play_begin(&game,
               "format: 1\ntrack: kiel\ntrains: [{id: 1, loco: 24, length: 1000, at: D15+180}]\n"
               "script: |\n  route 1 OC_LN_4\n  wait\n  home 1\n  wait\n  expect 1 at OC_ST_1\n",
               (run_options){.seed = 0});
    must_pass(&game);
    ck_assert(!holds_some_of(&game, 1, tctl_block_find(track_of(&game), "OC_ST_4")));
    play_end(&game);
}
END_TEST

START_TEST(all_get_home_facing_as_they_did_and_the_through_tracks_are_taken_last)
{
    static const char *const modes[] = {TRUSTED, GUARDED};
    play game;
    begin_on_kiel(&game, modes[_i % 2], ALL_ELEVEN,
                  "route 1 IC; route 2 OC; route 3 OC; route 4 IC; route 5 KH; route 6 OC; "
                  "route 7 IC; route 8 KH; route 9 OC; route 10 KH; route 11 KH; sleep 1min; "
                  "home all; wait",
                  (uint64_t)_i);
    const run_results *results = must_pass(&game);
    ck_assert_uint_eq(results->totals.journeys[RUN_ARRIVED], 22);
    tctl_us parked_us[12] = {0};
    for (size_t i = 0; i < results->journey_count; i++) {
        parked_us[results->journeys[i].train] = results->journeys[i].ended_us;
    }
    const tctl_edge_rules *rules = track_of(&game)->rules;
    for (tctl_train_id id = 1; id <= 11; id++) {
        tctl_edge_id home = game.scenario->trains[id - 1].spec.at.edge;
        sim_train_view train = truth_of(&game, id);
        ck_assert_int_eq(rules[train.front.edge].block, rules[home].block);
        ck_assert_int_eq(rules[train.rear.edge].block, rules[home].block);
        ck_assert_int_eq(train.front.edge % 2, home % 2);
        for (tctl_train_id through = 9; id < 9 && through <= 11; through++) {
            ck_assert_int_lt(parked_us[id], parked_us[through]);
        }
    }
    play_end(&game);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_lamp_is_lit_while_its_train_is_at_home_and_all_flash_when_the_last_is);
    tcase_add_test(tests, a_train_on_its_own_platform_is_not_at_home_if_it_faces_the_other_way);
    tcase_add_test(tests, a_train_finishes_its_trip_before_it_goes_home);
    tcase_add_test(tests, a_train_that_stood_close_to_its_signal_comes_home_clear_of_it);
    tcase_add_loop_test(
        tests, all_get_home_facing_as_they_did_and_the_through_tracks_are_taken_last, 0, 6);
}
