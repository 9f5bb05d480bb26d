/* Trains that fall silent where none can back up. The world is ideal but for the faults named. */
#include "tests/kiel/kiel.h"

#include "cli/run/open.h"

#include <stdlib.h>
#include <string.h>

#define IDEAL "world: ideal\nlimit: 30min"

static void must_pass_forwards(play *game)
{
    while (goes_on(game)) {
        for (size_t id = 1; id <= game->scenario->train_count; id++) {
            if (truth_of(game, (tctl_train_id)id).backwards) {
                ck_abort_msg("train %zu has reversed", id);
            }
        }
    }
    must_pass(game);
    play_end(game);
}

/* `script` has a %d for the time of the fault. */
static void play_with_fault_at(const char *trains, const char *script, int time_s)
{
    const char *rest = strstr(script, "%d");
    char *timed = files_format("%.*s%d%s", (int)(rest - script), script, time_s, rest + 2);
    play game;
    begin_on_kiel(&game, IDEAL, trains, timed, 0);
    free(timed);
    must_pass_forwards(&game);
}

/* The wrong leg of the slip ends among the trains at IC, which have nowhere to go. */
START_TEST(a_train_that_stalls_on_its_way_into_a_station_gets_there)
{
    play_with_fault_at("KIO_LN_1 OC_ST_2 OC_ST_3 IC_ST_1 IC_ST_2 IC_ST_3",
                       "route 1 OC; sleep %ds; fault train 1 stall 20s; wait; expect 1 at OC",
                       2 + 3 * _i);
}
END_TEST

/* Each would hold the throat by which the other must leave, if it ran on in silence. */
START_TEST(two_trains_that_stall_as_they_enter_a_station_from_both_ends_get_in)
{
    char *script =
        files_format("route 1 KH_ST_2; route 2 KH_ST_3; sleep %ds; fault train 1 stall 18s; "
                     "fault train 2 stall 18s; wait; expect 1 at KH_ST_2; expect 2 at KH_ST_3",
                     6 + 2 * _i);
    play game;
    begin_on_kiel(&game, IDEAL "\n" TRUSTED, "KH_LN_8 KH_LN_0<", script, 0);
    free(script);
    must_pass_forwards(&game);
}
END_TEST

START_TEST(a_train_that_stalls_short_of_a_single_line_keeps_its_turn)
{
    play_with_fault_at(
        "OC_ST_1 KH_ST_3<",
        "route 1 KH; sleep 1s; route 2 IC; sleep %ds; fault train 1 stall 60s; wait; "
        "expect 1 at KH; expect 2 at IC",
        3 + 3 * _i);
}
END_TEST

START_TEST(a_train_that_stays_stalled_for_minutes_holds_up_only_its_own_line)
{
    play_with_fault_at("OC_LN_0 IC_LN_0",
                       "route 1 OC; sleep %ds; fault train 1 stall 10min; sleep 3min; "
                       "route 2 IC_LN_4; wait 2; expect 2 at IC_LN_4; wait; expect 1 at OC",
                       5 + 6 * _i);
}
END_TEST

START_TEST(eleven_trains_go_on_after_the_power_has_been_off)
{
    play_with_fault_at(ALL_ELEVEN,
                       "route 1 OC; route 3 IC; route 5 IC_LN_3; route 6 KH; route 7 OC_LN_4; "
                       "route 8 KH; route 10 IC_LN_2; route 11 OC_LN_3; sleep %ds; "
                       "fault power off 60s; wait",
                       10 + 25 * _i);
}
END_TEST

START_TEST(a_train_gets_to_a_platform_that_has_a_dead_contact)
{
    play_with_fault_at("OC_LN_5",
                       _i == 0 ? "fault sensor D13 dead; sleep %ds; route 1 OC_ST_1; wait; "
                                 "expect 1 at OC_ST_1"
                               : "fault sensor D15 dead; sleep %ds; route 1 OC_ST_1; wait; "
                                 "expect 1 at OC_ST_1",
                       1);
}
END_TEST

/* The rear magnet passes the last contact when the front is already beyond the turnout. */
START_TEST(a_report_from_behind_a_turnout_does_not_prove_it)
{
    play_with_fault_at("IC_LN_4",
                       "fault turnout 11 stuck; sleep %ds; route 1 IO_LN_0; sleep 30s; route 1 IC; "
                       "wait; expect 1 at IC",
                       1);
}
END_TEST

static void say_at(play *game, tctl_um travelled_um, const char *line)
{
    while (truth_of(game, 1).travelled_um < travelled_um && goes_on(game)) {
    }
    play_say(game, line);
}

/* After a stall the bounds are so wide that the ghost seems to be the front magnet, on time. */
START_TEST(a_ghost_after_a_missed_magnet_does_not_put_the_train_a_length_back)
{
    play game;
    begin_on_kiel(&game, IDEAL, "OC_ST_3", "route 1 KH; wait; expect 1 at KH", 0);
    say_at(&game, TCTL_MM(600), "fault train 1 stall 15s");
    say_at(&game, TCTL_MM(1700), "fault sensor G1 dead");
    say_at(&game, TCTL_MM(1950), "fault sensor G1 ok");
    say_at(&game, TCTL_MM(1950 + 60 * _i), "fault sensor G1 ghost");
    ck_assert_uint_eq(must_pass(&game)->totals.rejected, 1);
    play_end(&game);
}
END_TEST

START_TEST(the_shipped_scenario_passes_in_harsh)
{
    files_error error;
    play game = {.scenario = files_scenario_open("kiel", NULL, &error)};
    ck_assert(game.scenario != NULL && run_check(game.scenario, false, &error));
    game.scenario->world = FILES_HARSH;
    game.run = run_create(game.scenario, &(run_options){.seed = (uint64_t)_i + 1}, &error);
    must_pass(&game);
    play_end(&game);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_train_that_stalls_on_its_way_into_a_station_gets_there, 0, 10);
    tcase_add_loop_test(tests, two_trains_that_stall_as_they_enter_a_station_from_both_ends_get_in,
                        0, 8);
    tcase_add_loop_test(tests, a_train_that_stalls_short_of_a_single_line_keeps_its_turn, 0, 4);
    tcase_add_loop_test(tests, a_train_that_stays_stalled_for_minutes_holds_up_only_its_own_line, 0,
                        3);
    tcase_add_loop_test(tests, eleven_trains_go_on_after_the_power_has_been_off, 0, 4);
    tcase_add_loop_test(tests, a_train_gets_to_a_platform_that_has_a_dead_contact, 0, 2);
    tcase_add_loop_test(tests, a_ghost_after_a_missed_magnet_does_not_put_the_train_a_length_back,
                        0, 6);
    tcase_add_test(tests, a_report_from_behind_a_turnout_does_not_prove_it);
    tcase_add_loop_test(tests, the_shipped_scenario_passes_in_harsh, 0, 2);
}
