#include "cli/view/command.h"

#include "cli/view/player.h"
#include "libtrainctl/src/numbers.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_PIXELS = 8192 };

typedef struct wishes {
    const char *screenshot;
    const char *at;
    tctl_us at_us; /* TCTL_NEVER for the end of the script. */
    int width;
    int height;
    float scale; /* 0 for the display's. */
} wishes;

static bool read_size(const char *text, wishes *wish)
{
    char *end = NULL;
    long width = strtol(text, &end, 10);
    long height = *end == 'x' || *end == 'X' ? strtol(end + 1, &end, 10) : 0;
    double scale = wish->scale > 0 ? wish->scale : 1;
    wish->width = (int)width;
    wish->height = (int)height;
    return *end == '\0' && width >= VIZ_LEAST_WIDTH && height >= VIZ_LEAST_HEIGHT &&
           (double)tctl_max(width, height) * scale <= MOST_PIXELS;
}

/* Returns CLI_PASSED, or complains. */
static int read_wishes(const cli_arguments *arguments, wishes *wish)
{
    *wish = (wishes){.screenshot = cli_value(arguments, "screenshot"),
                     .at = cli_value(arguments, "at"),
                     .width = VIZ_USUAL_WIDTH,
                     .height = VIZ_USUAL_HEIGHT};
    const char *scale = cli_value(arguments, "scale");
    const char *size = cli_value(arguments, "size");
    char *end = NULL;
    wish->scale = scale != NULL ? strtof(scale, &end) : 0;
    if (scale != NULL && (*end != '\0' || !(wish->scale >= 1 && wish->scale <= 4))) {
        return cli_bad_input(arguments, "--scale %s: give a number from 1 to 4", scale);
    }
    if (size != NULL && !read_size(size, wish)) {
        return cli_bad_input(arguments,
                             "--size %s: give WIDTHxHEIGHT, from %dx%d to %d pixels a side", size,
                             VIZ_LEAST_WIDTH, VIZ_LEAST_HEIGHT, MOST_PIXELS);
    }
    if (wish->at != NULL && strcasecmp(wish->at, "end") == 0) {
        wish->at_us = TCTL_NEVER;
    } else if (wish->at != NULL && tctl_time_parse(wish->at, &wish->at_us) != TCTL_OK) {
        return cli_bad_input(arguments, "--at %s: give a time such as 250ms, 5s or 10min, or `end`",
                             wish->at);
    }
    bool live = cli_value(arguments, "link") != NULL;
    if (live && (wish->at != NULL || wish->screenshot != NULL)) {
        return cli_bad_input(arguments,
                             "real track runs in real time; leave out --at and --screenshot");
    }
    if (arguments->operand_count == 0 && (live || wish->at != NULL)) {
        return cli_bad_input(arguments, "name the scenario, as in `trainctl view demo`");
    }
    return CLI_PASSED;
}

/* Like a headless run, this goes no further than the scenario's limit. */
static void go_to(view_player *player, tctl_us time_us)
{
    view_tape *tape = player->subject->tape;
    tctl_us limit_us =
        player->subject->recording != NULL ? TCTL_NEVER : player->subject->scenario->limit_us;
    if (time_us == TCTL_NEVER) {
        while (!tape->script_end.known && tape->end_us < limit_us) {
            view_tape_seek(tape, tctl_min(tape->end_us + TCTL_SECOND, limit_us));
        }
        time_us = tape->script_end.known ? tape->script_end.time_us : limit_us;
    }
    view_player_seek(player, tctl_min(time_us, limit_us));
    player->paused = true;
}

static bool show(view_player *player, viz_screen *screen, files_error *error)
{
    bool working = true;
    while (working && !player->closed) {
        working = view_player_turn(player, screen, error);
    }
    return working;
}

static int watch(view_player *player, const wishes *wish, files_error *error)
{
    const cli_arguments *arguments = player->arguments;
    if (arguments->operand_count > 0 && !view_player_open(player, arguments->operands[0])) {
        *error = player->error;
        return CLI_BAD_INPUT;
    }
    if (wish->at != NULL) {
        go_to(player, wish->at_us);
    }
    bool done = false;
    if (wish->screenshot != NULL) {
        const viz_canvas *canvas = viz_view_draw(player->view, view_player_scene(player));
        done = viz_save_picture(canvas, wish->screenshot, error);
    } else {
        viz_screen *screen = viz_screen_open(wish->width, wish->height, wish->scale, error);
        done = screen != NULL ? show(player, screen, error) : wish->at != NULL;
        if (screen == NULL) {
            files_error cause = *error;
            files_report(error, files_in(NULL), "%s; use --screenshot FILE.png, or `trainctl run`",
                         cause.message);
        }
        if (screen == NULL && done) {
            fprintf(stderr, "%s\n", error->message);
        }
        viz_screen_close(screen);
    }
    return done ? view_player_finish(player) : CLI_BAD_INPUT;
}

int view_main(const cli_arguments *arguments)
{
    wishes wish;
    if (read_wishes(arguments, &wish) != CLI_PASSED) {
        return CLI_BAD_INPUT;
    }
    files_error error;
    float scale = wish.scale > 0 ? wish.scale : 1;
    view_player *player = view_player_create(arguments, (int)((float)wish.width * scale),
                                             (int)((float)wish.height * scale), scale, &error);
    int status = player != NULL ? watch(player, &wish, &error) : CLI_BAD_INPUT;
    if (status == CLI_BAD_INPUT) {
        fprintf(stderr, "%s\n", error.message);
    }
    view_player_free(player);
    return status;
}
