/* The window's loop. While nothing runs, it sleeps until an event, and looks at the files. */
#include "cli/view/player.h"

#include "libtrainctl/src/numbers.h"

#include <SDL_events.h>

#define FRAME_US 16000
#define WATCH_US 400000
/* After a longer gap, such as a drag of the window, the run does not rush to catch up. */
#define LONGEST_FRAME_US 250000

static int wait_ms(const view_player *player)
{
    bool running = player->subject != NULL && !player->paused;
    if (!running && !player->stale) {
        return WATCH_US / 1000;
    }
    /* Real track is attended to while the run advances, so that is where the time must go. */
    if (running && (player->subject->tape->live || isinf(player->scene.speed))) {
        return 0;
    }
    return (int)tctl_max(0, FRAME_US - (int64_t)(view_wall_us() - player->frame_us)) / 1000;
}

static void take_events(view_player *player, viz_screen *screen)
{
    /* A drag of the timeline brings many seeks, of which only the last matters. */
    viz_request seek = {0};
    SDL_Event event;
    while (!player->closed && viz_screen_next_event(screen, wait_ms(player), &event)) {
        viz_request request = viz_view_handle(player->view, &player->scene, &event);
        player->stale = true;
        if (request.verb == VIZ_DO_SEEK) {
            seek = request;
        } else if (request.verb != VIZ_DO_NOTHING) {
            view_player_request(player, &seek);
            view_player_request(player, &request);
            return;
        }
        /* A click can change the controls, so the next event waits until they are drawn. */
        if (event.type == SDL_MOUSEBUTTONDOWN || event.type == SDL_MOUSEBUTTONUP) {
            break;
        }
    }
    view_player_request(player, &seek);
}

bool view_player_turn(view_player *player, viz_screen *screen, files_error *error)
{
    bool was_running = !player->paused && player->frame_us > 0;
    take_events(player, screen);
    uint64_t now_us = view_wall_us();
    tctl_us passed_us = tctl_min((tctl_us)(now_us - player->frame_us), LONGEST_FRAME_US);
    player->frame_us = now_us;
    if (now_us - player->watched_us >= WATCH_US) {
        player->watched_us = now_us;
        view_player_watch(player);
    }
    bool live = player->subject != NULL && player->subject->tape->live;
    view_player_run(player, live ? FRAME_US : (was_running ? passed_us : 0));
    if (!viz_view_expire(player->view) && !player->stale) {
        return true;
    }
    player->stale = false;
    return viz_screen_show(screen, player->view, view_player_scene(player), error);
}
