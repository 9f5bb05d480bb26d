/* Signals, locks and contacts, as they truly are. */
#include "tests/kiel/kiel.h"

#include <string.h>

#define IDEAL "world: ideal\n" TRUSTED

static tctl_signal_id signal_named(const tctl_layout *track, const char *name)
{
    tctl_signal_id id = 0;
    while (strcmp(track->signals[id].name, name) != 0) {
        ck_assert_uint_lt(++id, track->signal_count);
    }
    return id;
}

static const struct {
    const char *from;
    const char *script;
    const char *signal;
    sim_aspect aspect;
} routes[] = {
    {"IC_LN_0", "route 1 IC_LN_1; wait; sleep 1s", "IC_LN_0_S1", SIM_GREEN},
    {"IC_LN_5", "route 1 IC_ST_1; wait; sleep 1s", "IC_LN_5_S1", SIM_GREEN},
    {"IC_LN_5", "route 1 IC_ST_3; wait; sleep 1s", "IC_LN_5_S1", SIM_YELLOW},
    {"IC_ST_1", "route 1 IC_LN_0; wait; sleep 1s", "IC_ST_1_S1", SIM_GREEN},
    {"IC_ST_1", "route 1 KIO_LN_1; wait; sleep 1s", "IC_ST_1_S1", SIM_YELLOW},
    {"KH_LN_2", "route 1 KH_LN_4; wait; sleep 1s", "KH_LN_2_S1", SIM_YELLOW},
    {"KH_LN_0<", "route 1 KH_ST_1; wait; sleep 1s", "KH_LN_0_S0", SIM_GREEN},
};

START_TEST(a_signal_clears_for_its_route_and_is_red_again_behind_the_train)
{
    play game;
    begin_on_kiel(&game, IDEAL, routes[_i].from, routes[_i].script, 0);
    const tctl_layout *track = track_of(&game);
    tctl_signal_id passed = signal_named(track, routes[_i].signal);
    sim_aspect shown = SIM_RED;
    int changes = 0;
    while (goes_on(&game)) {
        for (tctl_signal_id id = 0; id < track->signal_count; id++) {
            sim_aspect aspect = sim_signal_aspect(run_world(game.run), id);
            if (aspect != SIM_RED) {
                ck_assert_str_eq(track->signals[id].name, routes[_i].signal);
                ck_assert_int_eq(aspect, routes[_i].aspect);
            }
        }
        changes += sim_signal_aspect(run_world(game.run), passed) != shown;
        shown = sim_signal_aspect(run_world(game.run), passed);
    }
    must_pass(&game);
    ck_assert_int_eq(changes, 2);
    play_end(&game);
}
END_TEST

/* Whether one train holds the signal's block, and the next in which it may stop as the blades lie.
 */
static bool is_locked_beyond(const play *game, const tctl_signal *signal)
{
    const tctl_layout *track = track_of(game);
    tctl_block_id before = track->rules[signal->place.edge].block;
    tctl_edge_id edge = signal->place.edge;
    while (track->rules[edge].block == before || track->rules[edge].no_stop) {
        edge = tctl_edge_next(track, edge, sim_turnout_settings(run_world(game->run)));
    }
    for (tctl_train_id train = 1; train <= (tctl_train_id)game->scenario->train_count; train++) {
        if (holds_some_of(game, train, track->rules[edge].block) &&
            holds_some_of(game, train, before)) {
            return true;
        }
    }
    return false;
}

START_TEST(a_signal_is_clear_only_for_a_route_that_is_locked_to_the_next_stopping_block)
{
    play game;
    begin_on_kiel(&game, _i == 0 ? TRUSTED : GUARDED, ALL_ELEVEN,
                  "schedule 1 OC IC repeat; schedule 2 KH_LN_6 OC repeat; schedule 3 IC KH repeat; "
                  "schedule 4 KH_LN_3 IC repeat; schedule 5 KH OC repeat; schedule 6 OC KH repeat; "
                  "schedule 7 KH OC repeat; schedule 8 IC KH repeat; sleep 6min",
                  0);
    const tctl_layout *track = track_of(&game);
    int unlocked[56] = {0};
    size_t clear = 0;
    while (goes_on(&game)) {
        for (tctl_signal_id id = 0; id < track->signal_count; id++) {
            bool is_clear = sim_signal_aspect(run_world(game.run), id) != SIM_RED;
            clear += is_clear;
            /* Red takes a moment to get through the wire. */
            unlocked[id] =
                is_clear && !is_locked_beyond(&game, &track->signals[id]) ? unlocked[id] + 1 : 0;
            if (unlocked[id] > 10) {
                ck_abort_msg("%s at %d s", track->signals[id].name,
                             (int)(run_now_us(game.run) / TCTL_SECOND));
            }
        }
    }
    must_pass(&game);
    ck_assert_uint_gt(clear, 1000);
    play_end(&game);
}
END_TEST

/* The entry contact lies 250 mm into the block, and closes from 15 mm before that. */
START_TEST(the_second_hit_of_the_entry_contact_frees_the_block_behind)
{
    play game;
    begin_on_kiel(&game, IDEAL, "IC_LN_0", "route 1 IC_LN_2; wait", 0);
    const tctl_layout *track = track_of(&game);
    while (holds_some_of(&game, 1, tctl_block_find(track, "IC_LN_0"))) {
        ck_assert(goes_on(&game));
    }
    tctl_place rear = truth_of(&game, 1).rear;
    bool before = rear.edge == edge_between(track, "JF2", "A5");
    ck_assert(before || rear.edge == edge_between(track, "A5", "A7"));
    tctl_um past_um = before ? rear.offset_um - TCTL_MM(250) : rear.offset_um;
    ck_assert_int_ge(past_um, -TCTL_MM(15));
    ck_assert_int_le(past_um, TCTL_MM(60));
    must_pass(&game);
    play_end(&game);
}
END_TEST

/* Whichever platform it stands at, and whichever was ordered first. */
START_TEST(the_lower_number_wins_a_contest)
{
    play game;
    begin_on_kiel(&game, IDEAL, _i % 2 == 0 ? "IC_ST_2 IC_ST_3" : "IC_ST_3 IC_ST_2",
                  _i < 2 ? "route 2 OC; route 1 OC; wait" : "route 1 OC; route 2 OC; wait", 0);
    while (lies_in(&game, truth_of(&game, 1).front, _i % 2 == 0 ? "IC_ST_2" : "IC_ST_3")) {
        ck_assert(goes_on(&game));
    }
    ck_assert(lies_in(&game, truth_of(&game, 2).front, _i % 2 == 0 ? "IC_ST_3" : "IC_ST_2"));
    must_pass(&game);
    play_end(&game);
}
END_TEST

START_TEST(a_train_that_cannot_have_the_block_beyond_a_junction_leaves_the_junction_free)
{
    play game;
    begin_on_kiel(&game, IDEAL, "IC_ST_1 IC_LN_0",
                  "fault train 2 stall 30s; route 2 IC_LN_2; route 1 IC_LN_1; wait", 0);
    tctl_block_id throat = tctl_block_find(track_of(&game), "IC_ST_4");
    while (run_now_us(game.run) < 30 * TCTL_SECOND && goes_on(&game)) {
        ck_assert(!holds_some_of(&game, 1, throat));
    }
    must_pass(&game);
    play_end(&game);
}
END_TEST

START_TEST(a_train_that_is_driven_by_hand_waits_at_the_red_signal_before_a_junction)
{
    play game;
    begin_on_kiel(&game, IDEAL, "IC_ST_1 IC_LN_0", "tr 1 7; sleep 30s; expect 1 at IC_ST_1", 0);
    tctl_signal_id signal = signal_named(track_of(&game), "IC_ST_1_S1");
    while (goes_on(&game)) {
        ck_assert_int_eq(sim_signal_aspect(run_world(game.run), signal), SIM_RED);
    }
    must_pass(&game);
    play_end(&game);
}
END_TEST

START_TEST(a_train_can_stop_on_an_exit_contact_while_the_next_block_is_taken)
{
    play game;
    begin_on_kiel(&game, IDEAL, "IC_ST_1 IC_LN_1",
                  "schedule 1 A3-100; wait; expect 1 at A3-100; expect 2 at IC_LN_1", 0);
    must_pass(&game);
    play_end(&game);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_signal_clears_for_its_route_and_is_red_again_behind_the_train, 0,
                        sizeof routes / sizeof *routes);
    tcase_add_loop_test(
        tests, a_signal_is_clear_only_for_a_route_that_is_locked_to_the_next_stopping_block, 0, 2);
    tcase_add_test(tests, the_second_hit_of_the_entry_contact_frees_the_block_behind);
    tcase_add_test(tests, a_train_that_is_driven_by_hand_waits_at_the_red_signal_before_a_junction);
    tcase_add_test(tests, a_train_can_stop_on_an_exit_contact_while_the_next_block_is_taken);
    tcase_add_loop_test(tests, the_lower_number_wins_a_contest, 0, 4);
    tcase_add_test(tests,
                   a_train_that_cannot_have_the_block_beyond_a_junction_leaves_the_junction_free);
}
