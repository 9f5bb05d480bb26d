/* The mouse and the keys, with made-up events and no display. */
#include "tests/viz/desk.h"

#include <SDL_events.h>
#include <string.h>

static view_player *player;
static viz_request latest;

static void send(SDL_Event event)
{
    viz_request request = viz_view_handle(player->view, &player->scene, &event);
    latest = request.verb != VIZ_DO_NOTHING ? request : latest;
    view_player_request(player, &request);
    if (event.type != SDL_TEXTINPUT) {
        viz_view_draw(player->view, view_player_scene(player));
    }
}

static void click(viz_point at, uint8_t button)
{
    SDL_MouseButtonEvent event = {
        .type = SDL_MOUSEBUTTONDOWN, .button = button, .x = (int)at.x, .y = (int)at.y};
    send((SDL_Event){.button = event});
    event.type = SDL_MOUSEBUTTONUP;
    send((SDL_Event){.button = event});
}

static void press(SDL_Keycode key, uint16_t modifiers)
{
    send((SDL_Event){.key = {.type = SDL_KEYDOWN, .keysym = {.sym = key, .mod = modifiers}}});
}

static void type(const char *text)
{
    for (; *text != '\0'; text++) {
        if (*text == '\t' || *text == '\r' || *text == '\b') {
            press(*text, 0);
        } else {
            send((SDL_Event){.text = {.type = SDL_TEXTINPUT, .text = {*text}}});
        }
    }
}

START_TEST(a_click_routes_the_nearer_way_and_with_shift_the_other)
{
    player = desk_scenario(DESK_IDLE);
    click(desk_label_point(player, "24"), SDL_BUTTON_LEFT);
    click(desk_place_point(player, "D7"), SDL_BUTTON_LEFT);
    ck_assert_str_eq(latest.text, "route 24 D7");
    press(SDLK_LSHIFT, KMOD_LSHIFT);
    click(desk_place_point(player, "D7"), SDL_BUTTON_LEFT);
    ck_assert_str_eq(latest.text, "route 24 D8");
}
END_TEST

START_TEST(where_there_are_blocks_a_click_means_the_block_or_the_station)
{
    player = desk_scenario("format: 1\ntrack: kiel\ntrains: [{id: 5, loco: 24, at: IC_ST_2}]\n");
    click(desk_control_point(player, "Train 5"), SDL_BUTTON_LEFT);
    click(desk_place_point(player, "KH_ST_3+200"), SDL_BUTTON_LEFT);
    ck_assert_str_eq(latest.text, "route 5 KH_ST_3");
    click(desk_label_point(player, "OC"), SDL_BUTTON_LEFT);
    ck_assert_str_eq(latest.text, "route 5 OC");
}
END_TEST

START_TEST(the_throttle_drives_the_chosen_train)
{
    player = desk_scenario(DESK_IDLE);
    click(desk_control_point(player, "Train 58"), SDL_BUTTON_LEFT);
    click(desk_control_point(player, "Step 7"), SDL_BUTTON_LEFT);
    view_player_seek(player, 9 * TCTL_SECOND);
    ck_assert(sim_train_is_moving(run_world(desk_run(player)), 58));
    ck_assert(!sim_train_is_moving(run_world(desk_run(player)), 24));
}
END_TEST

START_TEST(a_refusal_says_why)
{
    player = desk_scenario("format: 1\ntrack: waterloo-a\ntrains: [{id: 24, at: BR8+20}]\n");
    click(desk_label_point(player, "8"), SDL_BUTTON_LEFT);
    ck_assert_str_eq(latest.text, "sw 8 c");
    ck_assert_ptr_nonnull(strstr(viz_view_reply(player->view), "train 24 holds it"));
}
END_TEST

START_TEST(the_command_line_completes_edits_and_remembers)
{
    player = desk_scenario(DESK_IDLE);
    type("rou\t5\tE12x\b\r");
    ck_assert_str_eq(latest.text, "route 58 E12");
    type("st all\r");
    press(SDLK_UP, 0);
    press(SDLK_UP, 0);
    press(SDLK_w, KMOD_LCTRL);
    type("D4\r");
    ck_assert_str_eq(latest.text, "route 58 D4");
    type("fau\tsen\tE7 de\t\r");
    ck_assert_str_eq(latest.text, "fault sensor E7 dead ");
}
END_TEST

START_TEST(keys_step_and_change_speed_within_limits)
{
    player = desk_scenario(DESK_IDLE);
    type("...,");
    ck_assert_int_eq(run_now_us(desk_run(player)), TCTL_MS(100));
    type("[[[[[[[ ");
    view_player_run(player, TCTL_SECOND);
    ck_assert_int_eq(run_now_us(desk_run(player)), TCTL_MS(200));
    type("]]]]]]]]]]]]]]");
    ck_assert(isinf(view_player_scene(player)->speed));
}
END_TEST

START_TEST(with_nothing_open_the_shipped_scenarios_are_offered)
{
    player = desk_player(NULL);
    type("x .");
    click(desk_control_point(player, "demo"), SDL_BUTTON_LEFT);
    ck_assert_str_eq(player->subject->scenario->name, "demo");
}
END_TEST

START_TEST(q_stops_the_trains_and_closes_the_window)
{
    player = desk_scenario(DESK_IDLE);
    type("q\r");
    for (int frame = 0; frame < 300 && !player->closed; frame++) {
        view_player_run(player, TCTL_MS(100));
    }
    ck_assert(player->closed && tctl_has_quit(run_controller(desk_run(player))));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, desk_set_up, desk_tear_down);
    tcase_add_test(tests, a_click_routes_the_nearer_way_and_with_shift_the_other);
    tcase_add_test(tests, where_there_are_blocks_a_click_means_the_block_or_the_station);
    tcase_add_test(tests, the_throttle_drives_the_chosen_train);
    tcase_add_test(tests, a_refusal_says_why);
    tcase_add_test(tests, the_command_line_completes_edits_and_remembers);
    tcase_add_test(tests, keys_step_and_change_speed_within_limits);
    tcase_add_test(tests, with_nothing_open_the_shipped_scenarios_are_offered);
    tcase_add_test(tests, q_stops_the_trains_and_closes_the_window);
}
