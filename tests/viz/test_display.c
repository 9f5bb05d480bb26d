/* The real window on an X server of its own, worked by xdotool. */
#include "tests/viz/desk.h"

#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { MOST_WORDS = 24 };
static pid_t server;
static view_player *player;
static viz_screen *screen;

static pid_t start(char *line)
{
    char *words[MOST_WORDS] = {0};
    char *rest = NULL;
    for (size_t i = 0; i + 1 < MOST_WORDS; i++) {
        words[i] = strtok_r(i == 0 ? line : NULL, " ", &rest);
    }
    pid_t child = 0;
    ck_assert_msg(words[0] != NULL &&
                      posix_spawnp(&child, words[0], NULL, NULL, words, environ) == 0,
                  "cannot run %s; run scripts/install-packages", line);
    return child;
}

/* The screen is as large as the window, so that the two have the same coordinates. */
static void start_server(void)
{
    int ends[2];
    char text[128];
    ck_assert_int_eq(pipe(ends), 0);
    snprintf(text, sizeof text,
             "Xvfb -displayfd %d -screen 0 %dx%dx24 -nolisten tcp -noreset -extension GLX", ends[1],
             VIZ_USUAL_WIDTH, VIZ_USUAL_HEIGHT);
    server = start(text);
    close(ends[1]);
    FILE *answer = fdopen(ends[0], "r");
    text[0] = ':';
    ck_assert_ptr_nonnull(fgets(text + 1, 16, answer));
    fclose(answer);
    text[strcspn(text, "\n")] = '\0';
    setenv("DISPLAY", text, 1);
    /* SDL would otherwise talk to the desktop's input method and screen saver. */
    setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
    setenv("SDL_VIDEODRIVER", "x11", 1);
    setenv("SDL_RENDER_DRIVER", "software", 1);
    setenv("SDL_FRAMEBUFFER_ACCELERATION", "0", 1);
}

static void stop_server(void)
{
    kill(server, SIGTERM);
    waitpid(server, NULL, 0);
}

static void turn(void)
{
    files_error error = {""};
    ck_assert_msg(view_player_turn(player, screen, &error), "%s", error.message);
}

/* Runs xdotool, and lets the window work until it has seen all of that: the layer key at the end
 * comes last. */
__attribute__((format(printf, 1, 2))) static void xdotool(const char *format, ...)
{
    char actions[200];
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(actions, sizeof actions, format, arguments);
    va_end(arguments);
    snprintf(line, sizeof line, "xdotool %s key 4", actions);
    const bool *layer = &viz_view_map(player->view)->hidden[VIZ_LAYER_RIVALS];
    bool before = *layer;
    int status = 0;
    waitpid(start(line), &status, 0);
    ck_assert_int_eq(status, 0);
    for (int turns = 0; *layer == before; turns++) {
        ck_assert_msg(turns < 100, "the window never saw: %s", actions);
        turn();
    }
}

static void click(viz_point at, int button)
{
    xdotool("mousemove %d %d click %d", (int)at.x, (int)at.y, button);
}

static void open_window(void)
{
    desk_set_up();
    player = desk_scenario(DESK_IDLE);
    files_error error = {""};
    screen = viz_screen_open(VIZ_USUAL_WIDTH, VIZ_USUAL_HEIGHT, 1, &error);
    ck_assert_msg(screen != NULL, "%s", error.message);
    turn();
    xdotool("mousemove 700 20");
}

static void close_window(void)
{
    viz_screen_close(screen);
    desk_tear_down();
}

static void run_a_minute(void)
{
    xdotool("key --delay 1 --repeat 12 Right");
}

static void send_by_clicks(const char *train, const char *place)
{
    click(desk_label_point(player, train), 1);
    click(desk_place_point(player, place), 1);
    click(desk_label_point(player, train), 1);
}

static void choose_from_menu(viz_point at, const char *item)
{
    xdotool("mousemove %d %d click 3", (int)at.x, (int)at.y);
    click(desk_control_point(player, item), 1);
}

START_TEST(a_train_goes_where_it_is_clicked_to_and_elsewhere_after_a_rewind)
{
    xdotool("key Right");
    click(desk_label_point(player, "24"), 1);
    click(desk_place_point(player, "D9"), 1);
    run_a_minute();
    ck_assert_int_le(desk_miss_mm(player, 24, "D9"), 60);
    uint64_t hash = desk_hash(player);

    viz_box timeline;
    ck_assert(viz_view_find(player->view, "Timeline", &timeline));
    int y = (int)viz_centre(timeline).y;
    xdotool("mousemove %d %d mousedown 1 mousemove %d %d mouseup 1", (int)viz_centre(timeline).x, y,
            (int)timeline.x + 20, y);
    ck_assert_int_lt(run_now_us(desk_run(player)), 5 * TCTL_SECOND);
    ck_assert_int_le(desk_miss_mm(player, 24, "C13+300"), 1);
    xdotool("key End");
    ck_assert_uint_eq(desk_hash(player), hash);

    xdotool("key Home");
    click(desk_place_point(player, "D7"), 1);
    run_a_minute();
    ck_assert_int_le(desk_miss_mm(player, 24, "D7"), 60);
}
END_TEST

START_TEST(a_click_throws_a_turnout_and_a_typed_line_routes_a_train)
{
    click(desk_label_point(player, "8"), 1);
    xdotool("key r o u Tab 5 8 space E 1 4 Return");
    run_a_minute();
    const tctl_layout *layout = player->scene.frame->layout;
    const uint8_t *settings = sim_turnout_settings(run_world(desk_run(player)));
    for (size_t i = 0; i < layout->turnout_count; i++) {
        ck_assert_int_eq(settings[i],
                         layout->turnouts[i].number == 8 ? TCTL_CURVED : TCTL_STRAIGHT);
    }
    ck_assert_int_le(desk_miss_mm(player, 58, "E14"), 60);
}
END_TEST

static bool has_reported(const char *sensor)
{
    const view_tape *tape = player->subject->tape;
    bool reported = false;
    for (int age = 0; age < VIZ_SAMPLES; age++) {
        const viz_sample *sample = viz_history_at(&tape->history, 0, run_now_us(tape->run), age);
        reported =
            reported || (sample != NULL && sample->reported &&
                         strcmp(tape->frame->layout->nodes[sample->sensor].name, sensor) == 0);
    }
    return reported;
}

START_TEST(a_train_runs_over_a_sensor_that_the_menu_has_broken)
{
    choose_from_menu(desk_place_point(player, "E7"), "Break E7");
    send_by_clicks("24", "D9");
    run_a_minute();
    ck_assert(!has_reported("E7") && has_reported("D7"));
    ck_assert_int_le(desk_miss_mm(player, 24, "D9"), 60);
}
END_TEST

START_TEST(the_map_follows_a_drag_and_the_wheel_and_time_follows_the_space_bar)
{
    viz_point before = desk_place_point(player, "E1");
    xdotool("mousemove 400 300 mousedown 1 mousemove 440 330 mouseup 1");
    ck_assert_float_lt(
        viz_distance(desk_place_point(player, "E1"), (viz_point){before.x + 40, before.y + 30}), 1);
    float zoom = viz_view_map(player->view)->camera.zoom;
    xdotool("click 4");
    ck_assert_float_gt(viz_view_map(player->view)->camera.zoom, zoom * 1.1F);
    ck_assert_int_eq(run_now_us(desk_run(player)), 0);
    xdotool("key space");
    turn();
    ck_assert_int_gt(run_now_us(desk_run(player)), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, start_server, stop_server);
    tcase_add_checked_fixture(tests, open_window, close_window);
    tcase_add_test(tests, a_train_goes_where_it_is_clicked_to_and_elsewhere_after_a_rewind);
    tcase_add_test(tests, a_click_throws_a_turnout_and_a_typed_line_routes_a_train);
    tcase_add_test(tests, a_train_runs_over_a_sensor_that_the_menu_has_broken);
    tcase_add_test(tests, the_map_follows_a_drag_and_the_wheel_and_time_follows_the_space_bar);
}
