/* A player on a scenario in a scratch folder, as the window's tests use it. */
#ifndef TESTS_VIZ_DESK_H
#define TESTS_VIZ_DESK_H

#include "cli/view/player.h"
#include "tests/support/suite.h"

#define DESK_FILE "desk.yaml"

/** Two trains on waterloo-a, and no script. */
#define DESK_IDLE                                                                                  \
    "format: 1\ntrack: waterloo-a\nturnouts: trusted\n"                                            \
    "trains: [{id: 24, at: C13+300}, {id: 58, at: B1+150}]\n"

/** Makes a scratch folder the current one; the second removes it. A checked fixture. */
void desk_set_up(void);
void desk_tear_down(void);

void desk_write(const char *path, const char *text);

/** A paused player of the usual size on `name`, or on nothing for NULL. The fixture frees it. */
view_player *desk_player(const char *name);

/** The same, on a scenario with this text. */
view_player *desk_scenario(const char *text);

run *desk_run(const view_player *player);
uint64_t desk_hash(const view_player *player);

/** Gives a command, which must be accepted. */
void desk_command(view_player *player, const char *line);

/** The hash of a scenario, run to its end with no window. */
uint64_t desk_headless_hash(const char *name, const char *record_path);

tctl_place desk_place(const view_player *player, const char *text);

/** Where things are in the window, as last drawn. */
viz_point desk_place_point(const view_player *player, const char *place);
viz_point desk_label_point(const view_player *player, const char *text);
viz_point desk_control_point(const view_player *player, const char *name);

/** How far the true train is from a place, in millimetres. */
int desk_miss_mm(const view_player *player, tctl_train_id train, const char *place);

#endif
