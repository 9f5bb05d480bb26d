/* Plays a subject for a view: keeps the time, carries out the user's requests, and sets the scene.
 * It needs no display. */
#ifndef CLI_VIEW_PLAYER_H
#define CLI_VIEW_PLAYER_H

#include "cli/view/subject.h"
#include "viz/screen.h"

typedef struct view_player {
    const cli_arguments *arguments;
    viz_view *view;
    view_subject *subject; /**< NULL until one is chosen. */
    bool paused;
    size_t speed; /**< A notch. */
    bool quitting;
    bool closed;
    bool stale;        /**< The picture is out of date. */
    files_error error; /**< Of the latest load; empty if that worked. */
    view_outcome printed;
    viz_choice *choices;
    size_t choice_count;
    viz_scene scene;
    viz_note log[VIEW_LOG_LINES];
    char verdict[160];
    uint64_t frame_us;   /**< By the wall clock: when the latest frame began. */
    uint64_t watched_us; /**< Likewise, when the files were last looked at. */
} view_player;

/** A player with nothing open. It keeps `arguments`. NULL if the fonts are missing. */
view_player *view_player_create(const cli_arguments *arguments, int width, int height, float scale,
                                files_error *error);

/** Takes NULL. */
void view_player_free(view_player *player);

/** On failure the old subject stays, and `player->error` says why. */
bool view_player_open(view_player *player, const char *name);

void view_player_request(view_player *player, const viz_request *request);

/** Goes to a time, even one that the run has not reached yet. */
void view_player_seek(view_player *player, tctl_us time_us);

/** Lets `wall_us` of real time pass, unless it is paused. */
void view_player_run(view_player *player, tctl_us wall_us);

/** Reloads the subject if its files have changed. */
void view_player_watch(view_player *player);

/** The scene as it is now. Valid until the player next changes. */
const viz_scene *view_player_scene(view_player *player);

/** One turn of the window's loop: waits for events or the next frame, runs, and draws. */
bool view_player_turn(view_player *player, viz_screen *screen, files_error *error);

/** Ends the run, prints how it stands, with its hash, and returns the exit status. */
int view_player_finish(view_player *player);

/** A clock that never runs backwards. */
uint64_t view_wall_us(void);

#endif
