#include "tests/viz/desk.h"

#include "cli/run/open.h"
#include "trainctl/place.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const cli_arguments no_options = {.command = &cli_view};
static char folder[32];
static view_player *current;

void desk_set_up(void)
{
    snprintf(folder, sizeof folder, "/tmp/trainctl-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert_int_eq(chdir(folder), 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

void desk_tear_down(void)
{
    view_player_free(current);
    current = NULL;
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

void desk_write(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs(text, file);
    ck_assert_int_eq(fclose(file), 0);
}

view_player *desk_player(const char *name)
{
    files_error error = {""};
    view_player_free(current);
    current = view_player_create(&no_options, VIZ_USUAL_WIDTH, VIZ_USUAL_HEIGHT, 1, &error);
    ck_assert_msg(current != NULL, "%s", error.message);
    ck_assert_msg(name == NULL || view_player_open(current, name), "%s", current->error.message);
    current->paused = true;
    viz_view_draw(current->view, view_player_scene(current));
    return current;
}

view_player *desk_scenario(const char *text)
{
    desk_write(DESK_FILE, text);
    return desk_player(DESK_FILE);
}

run *desk_run(const view_player *player)
{
    return player->subject->tape->run;
}

uint64_t desk_hash(const view_player *player)
{
    return run_results_so_far(desk_run(player))->hash;
}

void desk_command(view_player *player, const char *line)
{
    char buffer[TCTL_REPLY_SIZE];
    tctl_text reply = tctl_text_in(buffer, sizeof buffer);
    ck_assert_msg(view_tape_command(player->subject->tape, line, &reply), "%s: %s", line, buffer);
}

uint64_t desk_headless_hash(const char *name, const char *record_path)
{
    files_error error = {""};
    files_scenario *scenario = run_open(&no_options, name, &error);
    ck_assert_msg(scenario != NULL, "%s", error.message);
    run_options options = {.seed = scenario->seed, .record_path = record_path};
    run *headless = run_create(scenario, &options, &error);
    ck_assert_msg(headless != NULL, "%s", error.message);
    while (!run_has_ended(headless)) {
        run_advance(headless, TCTL_NEVER);
    }
    uint64_t hash = run_results_so_far(headless)->hash;
    run_destroy(headless);
    files_scenario_free(scenario);
    return hash;
}

tctl_place desk_place(const view_player *player, const char *text)
{
    tctl_place place;
    ck_assert_int_eq(tctl_place_parse(player->scene.frame->layout, text, NULL, &place), TCTL_OK);
    return place;
}

viz_point desk_place_point(const view_player *player, const char *place)
{
    return viz_map_pose(viz_view_map(player->view), desk_place(player, place)).at;
}

viz_point desk_label_point(const view_player *player, const char *text)
{
    const viz_map *map = viz_view_map(player->view);
    const viz_labels *lists[] = {&map->badges, &map->names};
    for (size_t i = 0; i < 2; i++) {
        for (size_t k = 0; k < lists[i]->count; k++) {
            if (strcmp(lists[i]->items[k].text, text) == 0) {
                return viz_centre(lists[i]->items[k].box);
            }
        }
    }
    ck_abort_msg("no label reads %s", text);
}

viz_point desk_control_point(const view_player *player, const char *name)
{
    viz_box box = {0};
    ck_assert_msg(viz_view_find(player->view, name, &box), "there is no control %s", name);
    return viz_centre(box);
}

int desk_miss_mm(const view_player *player, tctl_train_id train, const char *place)
{
    sim_distance distance = {.past_um = TCTL_MM(1000000)};
    sim_distance_to(run_world(desk_run(player)), train, desk_place(player, place), &distance);
    return abs((int)(distance.past_um / 1000));
}
