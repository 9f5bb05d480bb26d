#include "tests/viz/desk.h"

#include <string.h>

#define SECONDS(count) ((count)*TCTL_SECOND)

static void ask(view_player *player, viz_verb verb, int64_t value)
{
    view_player_request(player, &(viz_request){.verb = verb, .value = value});
}

/* Orders and a fault by hand, at moments that are no multiples of anything. */
static view_player *played_by_hand(void)
{
    view_player *player = desk_scenario(DESK_IDLE);
    desk_command(player, "route 24 D9");
    view_player_seek(player, 7123457);
    desk_command(player, "fault sensor E7 ghost");
    desk_command(player, "route 58 E9");
    view_player_seek(player, SECONDS(70));
    desk_command(player, "route 24 C15");
    view_player_seek(player, SECONDS(150));
    return player;
}

START_TEST(watching_gives_the_hash_of_a_headless_run)
{
    view_player *player = desk_player("three-trains");
    const view_tape *tape = player->subject->tape;
    player->paused = false;
    for (int frame = 0; !tape->script_end.known; frame++) {
        view_player_run(player, 16667 + 100003 * (frame % 7));
        if (frame % 16 == 0) {
            desk_command(player, "status");
            viz_view_draw(player->view, view_player_scene(player));
        }
    }
    ck_assert_uint_eq(tape->script_end.hash, desk_headless_hash("three-trains", NULL));
    ck_assert_uint_eq(player->printed.hash, tape->script_end.hash);
}
END_TEST

START_TEST(rewinding_and_replaying_gives_the_same_hash)
{
    static const tctl_us stops[] = {0, 7123457, 7123456, SECONDS(70), 149999999, SECONDS(5)};
    view_player *player = played_by_hand();
    uint64_t hash = desk_hash(player);
    size_t marks = player->subject->tape->mark_count;
    for (size_t i = 0; i < sizeof stops / sizeof *stops; i++) {
        ask(player, VIZ_DO_SEEK, stops[i]);
        ck_assert_int_eq(run_now_us(desk_run(player)), stops[i]);
        desk_command(player, "status");
        view_tape_play(player->subject->tape, SECONDS(150));
        ck_assert_uint_eq(desk_hash(player), hash);
    }
    ck_assert_uint_ge(marks, 4);
    ck_assert_uint_eq(player->subject->tape->mark_count, marks);
}
END_TEST

START_TEST(acting_in_the_past_replaces_the_future)
{
    view_player *player = played_by_hand();
    ck_assert_int_le(desk_miss_mm(player, 24, "C15"), 60);
    ask(player, VIZ_DO_SEEK, SECONDS(60));
    desk_command(player, "route 24 E7");
    ck_assert_int_eq(player->subject->tape->end_us, SECONDS(60));
    view_player_seek(player, SECONDS(200));
    uint64_t hash = desk_hash(player);
    ck_assert_int_le(desk_miss_mm(player, 24, "E7"), 60);
    ask(player, VIZ_DO_SEEK, 0);
    ask(player, VIZ_DO_SEEK, TCTL_NEVER);
    ck_assert_uint_eq(desk_hash(player), hash);
}
END_TEST

START_TEST(a_saved_run_gives_the_same_hash_headless_and_replaces_no_file)
{
    view_player *player = played_by_hand();
    ask(player, VIZ_DO_SAVE, 0);
    uint64_t first = desk_hash(player);
    ask(player, VIZ_DO_SEEK, 30000001);
    desk_command(player, "st all");
    view_player_seek(player, SECONDS(40));
    ask(player, VIZ_DO_SAVE, 0);
    ck_assert_uint_eq(desk_headless_hash("desk-1.yaml", NULL), first);
    ck_assert_uint_eq(desk_headless_hash("desk-2.yaml", NULL), desk_hash(player));
}
END_TEST

START_TEST(rewind_keeps_a_bounded_number_of_copies_and_still_reaches_every_moment)
{
    view_player *player = desk_scenario(DESK_IDLE "script: roam all\n");
    const view_tape *tape = player->subject->tape;
    view_player_seek(player, SECONDS(333));
    uint64_t hash = desk_hash(player);
    view_player_seek(player, SECONDS(700));
    ck_assert_uint_lt(tape->copy_count, VIEW_MOST_COPIES);
    ck_assert_uint_gt(tape->copy_count, VIEW_MOST_COPIES / 4);
    ask(player, VIZ_DO_SEEK, SECONDS(333));
    ck_assert_uint_eq(desk_hash(player), hash);
    ck_assert_ptr_nonnull(viz_history_at(&tape->history, 0, SECONDS(333), VIZ_SAMPLES - 1));
}
END_TEST

START_TEST(an_incident_pauses_the_run_and_is_marked)
{
    view_player *player = desk_scenario(
        DESK_IDLE "script: |\n  protect off\n  tr 24 14\n  sleep 5s\n  rv 24\n  sleep 1h\n");
    desk_command(player, "fault train 58 move C13+750");
    player->paused = false;
    for (int frame = 0; frame < 300 && !player->paused; frame++) {
        view_player_run(player, TCTL_MS(100));
    }
    const run_results *results = run_results_so_far(desk_run(player));
    const view_tape *tape = player->subject->tape;
    ck_assert(player->paused);
    ck_assert_int_eq(results->incidents[0].what.kind, SIM_COLLISION);
    ck_assert_int_eq(run_now_us(desk_run(player)), results->incidents[0].what.time_us);
    ck_assert_int_eq(tape->marks[tape->mark_count - 1].tone, VIZ_ALARM);
    ck_assert_int_eq(view_player_finish(player), CLI_FAILED);
}
END_TEST

START_TEST(a_changed_file_is_reloaded_and_a_broken_one_keeps_the_old_run)
{
    view_player *player = played_by_hand();
    uint64_t hash = desk_hash(player);
    desk_write(DESK_FILE, DESK_IDLE "script: route 24 Q99\n");
    view_player_watch(player);
    ck_assert_ptr_nonnull(strstr(view_player_scene(player)->error, DESK_FILE ":5:"));
    ck_assert_uint_eq(desk_hash(player), hash);

    desk_write(DESK_FILE, DESK_IDLE "seed: 77\n");
    view_player_watch(player);
    ck_assert_ptr_null(view_player_scene(player)->error);
    ck_assert_uint_eq(player->subject->scenario->seed, 77);
    ck_assert_int_eq(run_now_us(desk_run(player)), SECONDS(150));
    ck_assert_int_le(desk_miss_mm(player, 24, "C15"), 60);
}
END_TEST

START_TEST(a_changed_layout_is_reloaded)
{
    desk_write("line.yaml", "format: 1\ntrack: [EN1 500 A1 500 EX2]\n");
    view_player *player = desk_scenario("format: 1\ntrack: line.yaml\ntrains: []\n");
    desk_write("line.yaml", "format: 1\ntrack: [EN1 500 A1 500 A3 500 EX2]\n");
    view_player_watch(player);
    viz_view_draw(player->view, view_player_scene(player));
    ck_assert(
        viz_contains(viz_view_map(player->view)->camera.area, desk_label_point(player, "A3/4")));
}
END_TEST

START_TEST(a_recording_shows_belief_alone_and_can_be_wound)
{
    uint64_t hash = desk_headless_hash("three-trains", "run.rec");
    view_player *player = desk_player("run.rec");
    ck_assert(player->scene.frame->has_belief && !player->scene.frame->has_truth);
    for (int round = 0; round < 2; round++) {
        view_player_seek(player, SECONDS(3600));
        ck_assert_uint_eq(player->printed.hash, hash);
        ck_assert_uint_eq(desk_hash(player), hash);
        ask(player, VIZ_DO_SEEK, SECONDS(8));
        ck_assert_uint_ne(desk_hash(player), hash);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, desk_set_up, desk_tear_down);
    tcase_add_test(tests, watching_gives_the_hash_of_a_headless_run);
    tcase_add_test(tests, rewinding_and_replaying_gives_the_same_hash);
    tcase_add_test(tests, acting_in_the_past_replaces_the_future);
    tcase_add_test(tests, a_saved_run_gives_the_same_hash_headless_and_replaces_no_file);
    tcase_add_test(tests, rewind_keeps_a_bounded_number_of_copies_and_still_reaches_every_moment);
    tcase_add_test(tests, an_incident_pauses_the_run_and_is_marked);
    tcase_add_test(tests, a_changed_file_is_reloaded_and_a_broken_one_keeps_the_old_run);
    tcase_add_test(tests, a_changed_layout_is_reloaded);
    tcase_add_test(tests, a_recording_shows_belief_alone_and_can_be_wound);
}
