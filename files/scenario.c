#include "files/scenario.h"

#include "files/data.h"
#include "files/recording.h"
#include "trainctl/console.h"
#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>

#define FORMAT 1
#define DEFAULT_LIMIT_US (3600 * TCTL_SECOND)
#define LONGEST_TRAIN_UM TCTL_MM(100000)

const char *const files_world_names[] = {"ideal", "lab", "harsh", NULL};
const char *const files_protocol_names[] = {"6051", "can", NULL};
const char *const files_turnouts_names[] = {"trusted", "guarded", NULL};

/* Finds the file that `key` names, or `fallback` if the key is absent. */
static char *find_named(const files_node *root, const char *key, files_data_kind kind,
                        const char *fallback, files_error *error)
{
    const files_node *node = fallback ? files_get(root, key) : files_require(root, key, error);
    const char *name = fallback;
    if (!files_as_text(node, &name, error) || name == NULL) {
        return NULL;
    }
    return files_find(kind, name, node != NULL ? node->at : files_in(NULL), error);
}

static bool read_parts(files_scenario *scenario, const files_node *root, const char *track,
                       files_error *error)
{
    scenario->layout_path = track != NULL ? files_find(FILES_TRACKS, track, files_in(NULL), error)
                                          : find_named(root, "track", FILES_TRACKS, NULL, error);
    if (scenario->layout_path != NULL) {
        scenario->layout = files_layout_open(scenario->layout_path, files_in(NULL), error);
    }
    if (scenario->layout != NULL) {
        scenario->roster_path =
            find_named(root, "roster", FILES_ROSTERS, FILES_DEFAULT_ROSTER, error);
    }
    if (scenario->roster_path != NULL) {
        scenario->roster = files_roster_open(scenario->roster_path, files_in(NULL), error);
    }
    return scenario->roster != NULL;
}

static bool read_limit(const files_node *node, tctl_us *limit_us, files_error *error)
{
    const char *text = NULL;
    if (!files_as_text(node, &text, error)) {
        return false;
    }
    if (text != NULL && (tctl_time_parse(text, limit_us) != TCTL_OK || *limit_us == 0)) {
        return FILES_FAIL(
            error, node->at,
            "'%s' is not a time limit; write it with its unit, as in 90s, 10min or 2h", text);
    }
    return true;
}

static bool read_settings(files_scenario *scenario, const files_node *root, files_error *error)
{
    tctl_config defaults = tctl_default_config(&scenario->layout->track);
    int world = FILES_LAB;
    int protocol = (int)defaults.protocol;
    int guarded = defaults.guarded_turnouts;
    int64_t seed = 1;
    scenario->limit_us = DEFAULT_LIMIT_US;
    bool good =
        files_as_choice(files_get(root, "world"), files_world_names, &world, error) &&
        files_as_choice(files_get(root, "protocol"), files_protocol_names, &protocol, error) &&
        files_as_choice(files_get(root, "turnouts"), files_turnouts_names, &guarded, error) &&
        files_as_integer(files_get(root, "seed"), 0, FILES_MAX_SEED, &seed, error) &&
        read_limit(files_get(root, "limit"), &scenario->limit_us, error);
    scenario->world = (files_world)world;
    scenario->protocol = (tctl_protocol)protocol;
    scenario->guarded = guarded != 0;
    scenario->seed = (uint64_t)seed;
    return good;
}

static bool read_loco(const files_scenario *scenario, const files_node *entry, files_train *train,
                      files_error *error)
{
    const files_node *id_node = files_require(entry, "id", error);
    int64_t id = 0;
    if (id_node == NULL || !files_as_integer(id_node, 1, FILES_LOCO_MAX_ID, &id, error)) {
        return false;
    }
    for (const files_train *other = scenario->trains; other != train; other++) {
        if (other->spec.id == id) {
            return FILES_FAIL(error, id_node->at,
                              "train %s is already on line %d; give each train its own id",
                              id_node->text, other->at.line);
        }
    }
    const files_node *loco_node = files_get(entry, "loco");
    int64_t loco = id;
    if (!files_as_integer(loco_node, 1, FILES_LOCO_MAX_ID, &loco, error)) {
        return false;
    }
    const tctl_roster *roster = &scenario->roster->roster;
    train->spec.id = (tctl_train_id)id;
    train->spec.loco = tctl_roster_find(roster, (uint16_t)loco);
    if (train->spec.loco != NULL) {
        return true;
    }
    char known[128] = "";
    for (size_t i = 0, used = 0; i < roster->count && used < sizeof known - 16; i++) {
        used += (size_t)snprintf(known + used, 16, "%s%d", i ? ", " : "", roster->locos[i].id);
    }
    return FILES_FAIL(error, (loco_node != NULL ? loco_node : id_node)->at,
                      "the roster has no loco '%d'; give 'loco:' one of %s", (int)loco, known);
}

static bool read_length(const files_node *node, files_train *train, files_error *error)
{
    tctl_train_spec *spec = &train->spec;
    if (!files_as_length(node, 0, LONGEST_TRAIN_UM, &spec->length_um, error)) {
        return false;
    }
    if (node != NULL && spec->length_um < spec->loco->length_um) {
        char loco[TCTL_PLACE_TEXT_SIZE];
        return FILES_FAIL(error, node->at,
                          "length '%s' is less than the loco's own %s mm; give the whole train's "
                          "length in mm, or leave it out",
                          node->text, tctl_length_format(spec->loco->length_um, loco));
    }
    return true;
}

/* A train that is placed in a block stands in the middle of it. */
static bool read_facing(const tctl_layout *track, const files_node *node, files_train *train,
                        files_error *error)
{
    static const char *const facings[] = {"fwd", "rev", NULL};
    tctl_train_spec *spec = &train->spec;
    if (tctl_block_find(track, train->place) == TCTL_NONE &&
        tctl_station_find(track, train->place) == TCTL_NONE) {
        return node == NULL ||
               FILES_FAIL(error, node->at,
                          "'facing' is for a train in a block, and '%s' is none; remove it, and "
                          "name the node that faces the right way",
                          train->place);
    }
    int usual = spec->at.edge % 2;
    int facing = usual;
    if (!files_as_choice(node, facings, &facing, error)) {
        return false;
    }
    train->facing = facings[facing];
    spec->at = facing == usual ? spec->at : tctl_place_reverse(track, spec->at);
    if (node != NULL && track->no_reversing && tctl_rules_of(track, spec->at.edge).no_entry) {
        return FILES_FAIL(error, node->at,
                          "'%s' is against the one way of block %s, so the train could never move; "
                          "write 'facing: %s'",
                          node->text, train->place, facings[1 - facing]);
    }
    tctl_um length_um = spec->length_um > 0 ? spec->length_um : spec->loco->length_um;
    tctl_place_move(track, &spec->at, length_um / 2 - spec->loco->pickup_um, NULL);
    return true;
}

static bool read_place(const tctl_layout *track, const files_node *entry, files_train *train,
                       files_error *error)
{
    const files_node *node = files_require(entry, "at", error);
    if (node == NULL || !files_as_text(node, &train->place, error)) {
        return false;
    }
    train->at = node->at;
    return files_parse_place(track, train->place, NULL, node->at, &train->spec.at, error) &&
           read_facing(track, files_get(entry, "facing"), train, error);
}

static bool read_trains(files_scenario *scenario, const files_node *list, files_error *error)
{
    static const char *const keys[] = {"id", "at", "loco", "length", "known", "facing", NULL};
    if (!files_as_list(list, error)) {
        return false;
    }
    if (files_count(list) > FILES_SCENARIO_MAX_TRAINS) {
        return FILES_FAIL(error, list->at, "%zu trains are too many; list at most %d", list->count,
                          FILES_SCENARIO_MAX_TRAINS);
    }
    scenario->trains = files_allocate(files_count(list) + 1, sizeof *scenario->trains);
    for (size_t i = 0; i < files_count(list); i++) {
        const files_node *entry = list->items[i];
        files_train *train = &scenario->trains[scenario->train_count++];
        train->spec.known = true;
        if (!files_as_map(entry, keys, error) || !read_loco(scenario, entry, train, error) ||
            !read_length(files_get(entry, "length"), train, error) ||
            !read_place(&scenario->layout->track, entry, train, error) ||
            !files_as_bool(files_get(entry, "known"), &train->spec.known, error)) {
            return false;
        }
    }
    return true;
}

static void add_lines(files_scenario *scenario, const files_node *scalar)
{
    const char *line = scalar->text;
    for (size_t index = 0; *line != '\0'; index++) {
        size_t length = strcspn(line, "\n");
        size_t blank = strspn(line, " \t\r");
        if (blank < length && line[blank] != '#') {
            scenario->script =
                files_grow(scenario->script, scenario->line_count, sizeof *scenario->script);
            scenario->script[scenario->line_count++] = (files_script_line){
                files_format("%.*s", (int)length, line), files_line_position(scalar, index)};
        }
        line += length + (line[length] == '\n');
    }
}

/* A script is a block of text, or a list of lines. */
static bool read_script(files_scenario *scenario, const files_node *script, files_error *error)
{
    bool is_list = script != NULL && script->kind == FILES_LIST;
    size_t count = is_list ? script->count : script != NULL;
    for (size_t i = 0; i < count; i++) {
        const files_node *part = is_list ? script->items[i] : script;
        if (part->kind != FILES_SCALAR) {
            return FILES_FAIL(error, part->at,
                              "the script is not text; write 'script: |', then a command per line");
        }
        add_lines(scenario, part);
    }
    return true;
}

static char *name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    size_t length = dot != NULL && dot != name ? (size_t)(dot - name) : strlen(name);
    return files_format("%.*s", (int)length, name);
}

/* Takes over `tree`, which may be NULL. */
static files_scenario *from_tree(const char *path, files_tree *tree, const char *track,
                                 files_error *error)
{
    static const char *const keys[] = {"format",   "track",    "roster", "world",
                                       "protocol", "turnouts", "seed",   "limit",
                                       "trains",   "script",   NULL};
    if (tree == NULL) {
        return NULL;
    }
    files_scenario *scenario = files_allocate(1, sizeof *scenario);
    scenario->tree = tree;
    scenario->path = files_format("%s", path);
    scenario->name = name_of(path);
    const files_node *root = files_tree_root(tree);
    if (files_check_format(root, "scenario", FORMAT, error) && files_as_map(root, keys, error) &&
        read_parts(scenario, root, track, error) && read_settings(scenario, root, error) &&
        read_trains(scenario, files_get(root, "trains"), error) &&
        read_script(scenario, files_get(root, "script"), error)) {
        return scenario;
    }
    files_scenario_free(scenario);
    return NULL;
}

files_scenario *files_scenario_open(const char *name, const char *track, files_error *error)
{
    char *path = files_find(FILES_SCENARIOS, name, files_in(NULL), error);
    files_scenario *scenario =
        path != NULL ? from_tree(path, files_tree_load(path, error), track, error) : NULL;
    if (scenario == NULL && path != NULL && files_is_recording(path)) {
        files_report(error, files_in(path),
                     "this is a recording, not a scenario; give it to 'trainctl replay'");
    }
    free(path);
    return scenario;
}

files_scenario *files_scenario_parse(const char *path, const char *text, const char *track,
                                     files_error *error)
{
    return from_tree(path, files_tree_parse(path, text, error), track, error);
}

void files_scenario_free(files_scenario *scenario)
{
    if (scenario == NULL) {
        return;
    }
    for (size_t i = 0; i < scenario->line_count; i++) {
        free(scenario->script[i].text);
    }
    free(scenario->script);
    free(scenario->trains);
    files_roster_free(scenario->roster);
    files_layout_free(scenario->layout);
    files_tree_free(scenario->tree);
    free(scenario->roster_path);
    free(scenario->layout_path);
    free(scenario->path);
    free(scenario->name);
    free(scenario);
}
