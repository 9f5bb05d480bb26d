/* The window's frame rate at 1280x800 with SDL's software renderer, and its load while paused.
 * Needs a display: xvfb-run -s '-screen 0 1280x800x24' bench_window SCENARIO */
#include "cli/view/player.h"

#include <stdlib.h>
#include <time.h>

enum { FRAMES = 600, FRAME_US = 16667, PAUSED_US = 3000000 };

static double cpu_ms(void)
{
    return 1000.0 * (double)clock() / CLOCKS_PER_SEC;
}

static int by_size(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Runs and draws as fast as it can. While the view is dragged, all of the track is painted anew. */
static bool measure(view_player *player, viz_screen *screen, bool dragged, files_error *error)
{
    viz_camera *camera = (viz_camera *)&viz_view_map(player->view)->camera;
    uint64_t times_us[FRAMES];
    uint64_t began_us = view_wall_us();
    double began_ms = cpu_ms();
    for (int i = 0; i < FRAMES; i++) {
        uint64_t before_us = view_wall_us();
        if (dragged) {
            viz_camera_pan(camera, (viz_point){i % 40 < 20 ? 1 : -1, 0});
        }
        view_player_run(player, FRAME_US);
        if (!viz_screen_show(screen, player->view, view_player_scene(player), error)) {
            return false;
        }
        times_us[i] = view_wall_us() - before_us;
    }
    double seconds = (double)(view_wall_us() - began_us) / 1e6;
    qsort(times_us, FRAMES, sizeof *times_us, by_size);
    size_t slow = FRAMES * 99 / 100;
    printf("%-8s %4.0f frames/s; per frame: %.1f ms of CPU, median %.1f ms, p99 %.1f ms\n",
           dragged ? "dragged" : "running", FRAMES / seconds, (cpu_ms() - began_ms) / FRAMES,
           (double)times_us[FRAMES >> 1] / 1000, (double)times_us[slow] / 1000);
    return true;
}

static bool measure_pause(view_player *player, viz_screen *screen, files_error *error)
{
    player->paused = true;
    bool working = view_player_turn(player, screen, error);
    uint64_t began_us = view_wall_us();
    double began_ms = cpu_ms();
    while (working && view_wall_us() - began_us < PAUSED_US) {
        working = view_player_turn(player, screen, error);
    }
    printf("paused   %.2f%% of a core\n",
           (cpu_ms() - began_ms) * 1e5 / (double)(view_wall_us() - began_us));
    return working;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: bench_window SCENARIO\n", stderr);
        return CLI_BAD_INPUT;
    }
    setenv("SDL_RENDER_DRIVER", "software", 1);
    setenv("SDL_FRAMEBUFFER_ACCELERATION", "0", 1);
    files_error error = {""};
    cli_arguments arguments = {.command = &cli_view};
    view_player *player =
        view_player_create(&arguments, VIZ_USUAL_WIDTH, VIZ_USUAL_HEIGHT, 1, &error);
    viz_screen *screen = viz_screen_open(VIZ_USUAL_WIDTH, VIZ_USUAL_HEIGHT, 1, &error);
    bool working = player != NULL && screen != NULL;
    if (working && view_player_open(player, argv[1])) {
        /* By then the trains are under way, and the plots are full. */
        view_player_seek(player, 2 * VIZ_HISTORY_US);
        printf("%s, %zu trains\n", argv[1], player->subject->scenario->train_count);
        working = measure(player, screen, false, &error) && measure(player, screen, true, &error) &&
                  measure_pause(player, screen, &error);
    } else if (working) {
        error = player->error;
        working = false;
    }
    if (!working) {
        fprintf(stderr, "%s\n", error.message);
    }
    viz_screen_close(screen);
    view_player_free(player);
    return working ? CLI_PASSED : CLI_BAD_INPUT;
}
