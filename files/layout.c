#include "files/layout.h"

#include "files/data.h"
#include "files/drawing.h"
#include "files/layout_import.h"
#include "files/layout_source.h"
#include "files/text.h"
#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_REACH_UM TCTL_MM(20)

/** Without a `name`, a layout is called after its file. A long name is cut between characters. */
static bool read_name(layout_source *source, const files_node *root)
{
    const char *slash = strrchr(root->at.path, '/');
    const char *name = slash == NULL ? root->at.path : slash + 1;
    size_t length = strcspn(name, ".");
    const files_node *given = files_get(root, "name");
    if (!files_as_text(given, &name, source->error)) {
        return false;
    }
    length = given == NULL ? length : strlen(name);
    while (length >= TCTL_NAME_SIZE || (length > 0 && ((uint8_t)name[length] & 0xC0U) == 0x80U)) {
        length--;
    }
    memcpy(source->track->name, name, length);
    return true;
}

static bool read_equipment(layout_source *source, const files_node *root)
{
    static const char *const protocols[] = {"6051", "can", NULL};
    static const char *const sensor_keys[] = {"reach", "closed_by", "latching", NULL};
    static const char *const closers[] = {"pickup", "magnets", NULL};
    tctl_layout *track = source->track;
    files_error *error = source->error;
    const files_node *sensors = files_get(root, "sensors");
    int protocol = TCTL_PROTOCOL_6051;
    int closer = 0;
    bool reversing = true;
    bool latching = true;
    track->sensor_reach_um = DEFAULT_REACH_UM;
    bool sound = files_as_choice(files_get(root, "protocol"), protocols, &protocol, error) &&
                 files_as_bool(files_get(root, "reversing"), &reversing, error) &&
                 files_as_map(sensors, sensor_keys, error) &&
                 files_as_choice(files_get(sensors, "closed_by"), closers, &closer, error) &&
                 files_as_bool(files_get(sensors, "latching"), &latching, error) &&
                 files_as_length(files_get(sensors, "reach"), TCTL_MM(1), TCTL_MM(200),
                                 &track->sensor_reach_um, error);
    track->protocol = (tctl_protocol)protocol;
    track->no_reversing = !reversing;
    track->end_magnets = closer == 1;
    track->no_latching = !latching;
    return sound;
}

/** Only a shipped layout can be a base, so that a layout's text is all that a recording needs. */
static files_tree *load_base(const files_node *name, files_error *error)
{
    char *path = files_find_shipped(FILES_TRACKS, name->text, name->at, error);
    files_tree *base = path == NULL ? NULL : files_tree_load(path, error);
    free(path);
    return base;
}

/** files_get() finds the first of two equal keys, so the file's own win. */
static bool gather_keys(layout_source *source)
{
    files_node *root = &source->root;
    const files_node *map = files_tree_root(source->tree);
    *root = (files_node){.kind = FILES_MAP, .at = map->at, .text = ""};
    for (size_t depth = 0;; depth++) {
        for (size_t i = 0; map->kind == FILES_MAP && i < map->count; i++) {
            root->keys =
                (const files_node **)files_grow((void *)root->keys, root->count, sizeof(void *));
            root->items =
                (const files_node **)files_grow((void *)root->items, root->count, sizeof(void *));
            root->keys[root->count] = map->keys[i];
            root->items[root->count++] = map->items[i];
        }
        const files_node *base = files_get(map, "based_on");
        if (base == NULL) {
            return true;
        }
        if (depth == LAYOUT_MAX_BASES) {
            return FILES_FAIL(
                source->error, base->at,
                "more than the limit of %d layouts are based on each other; remove this",
                LAYOUT_MAX_BASES);
        }
        source->bases[depth] = load_base(base, source->error);
        if (source->bases[depth] == NULL) {
            return false;
        }
        map = files_tree_root(source->bases[depth]);
    }
}

static bool read_layout(files_layout *layout)
{
    static const char *const keys[] = {
        "format", "name",      "protocol", "sensors",   "reversing", "speed_limit", "nodes",
        "track",  "blocks",    "turnouts", "forbidden", "loop",      "signals",     "stations",
        "groups", "crossings", "drawing",  "based_on",  NULL};
    layout_source *source = layout->source;
    const files_node *own = files_tree_root(source->tree);
    const files_node *root = &source->root;
    return files_check_format(own, "layout", 1, source->error) &&
           files_as_map(own, keys, source->error) && read_name(source, own) &&
           gather_keys(source) && read_equipment(source, root) &&
           layout_read_nodes(source, files_get(root, "nodes")) && layout_read_track(source, root) &&
           layout_check_graph(source) && layout_read_turnouts(source, root) &&
           layout_read_rules(source, root) && drawing_read(layout, files_get(root, "drawing"));
}

files_layout *files_layout_parse(const char *path, const char *text, files_error *error)
{
    files_tree *tree = files_tree_parse(path, text, error);
    if (tree == NULL) {
        return NULL;
    }
    files_layout *layout = files_allocate(1, sizeof *layout);
    layout_source *source = layout->source = files_allocate(1, sizeof *source);

    *source = (layout_source){
        .text = files_format("%s", text),
        .tree = tree,
        .track = &layout->track,
        .error = error,

        .address_at = files_allocate(LAYOUT_CAN_ADDRESSES + 1, sizeof(files_position)),
    };
    layout_start_names(source);
    bool sound = read_layout(layout);
    free(source->address_at);
    source->address_at = NULL;
    source->error = NULL;
    if (!sound) {
        files_layout_free(layout);
        return NULL;
    }
    return layout;
}

files_layout *files_layout_open(const char *name, files_position from, files_error *error)
{
    char *path = files_find(FILES_TRACKS, name, from, error);
    char *text = path == NULL ? NULL : files_read_text(path, FILES_MIB(FILES_YAML_MAX_MIB), error);
    files_layout *layout = text == NULL ? NULL : files_layout_parse(path, text, error);
    if (text != NULL && layout == NULL && files_is_course_layout(text)) {
        files_report(error, files_in(path),
                     "this is in a format of the course; convert it with 'trainctl track import'");
    }
    free(text);
    free(path);
    return layout;
}

void files_layout_free(files_layout *layout)
{
    if (layout == NULL) {
        return;
    }
    layout_source *source = layout->source;
    void *tables[] = {source->text,      source->nodes,    source->edges,     source->turnouts,
                      source->forbidden, source->loop,     source->rules,     source->blocks,
                      source->signals,   source->stations, source->platforms, source->groups,
                      source->lamps,     source->point_at, source->pieces,    source->names};
    for (size_t i = 0; i < sizeof tables / sizeof tables[0]; i++) {
        free(tables[i]);
    }
    for (size_t i = 0; i < LAYOUT_MAX_BASES; i++) {
        files_tree_free(source->bases[i]);
    }
    free((void *)source->root.keys);
    free((void *)source->root.items);
    files_tree_free(source->tree);
    drawing_free(layout->drawing);
    free(source);
    free(layout);
}

const char *files_layout_text(const files_layout *layout)
{
    return layout->source->text;
}

int files_layout_level(const files_layout *layout, tctl_edge_id edge)
{
    return layout->source->pieces[edge / 2].level;
}

bool files_parse_place(const tctl_layout *track, const char *text, const uint8_t *settings,
                       files_position at, tctl_place *place, files_error *error)
{
    tctl_status status = tctl_place_parse(track, text, settings, place);
    if (status == TCTL_UNKNOWN_PLACE) {
        files_guess guess = {.best = tctl_place_suggest(track, text)};
        const char *advice = strchr(text, '>') != NULL
                                 ? "in FROM>TO, name a node and the one right after it"
                                 : "name a node of the layout, with an offset if you like";
        return FILES_FAIL(error, at, "there is no place '%.80s' on %s; %s", text, track->name,
                          files_guess_advice(&guess, advice));
    }
    if (status == TCTL_OFF_TRACK) {
        return FILES_FAIL(error, at, "'%.80s' is past a dead end; use a smaller offset", text);
    }
    return status == TCTL_OK ||
           FILES_FAIL(error, at, "'%.80s' has a bad offset; write it as in E12+120 or E12-4cm",
                      text);
}
