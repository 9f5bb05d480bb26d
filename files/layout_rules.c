/* What a layout says about its blocks and pieces: signals, stations, groups, crossings, lamps. */
#include "files/layout_source.h"

#include "trainctl/place.h"

/** Reads one entry of a section. `name` is NULL in a section that is a list. */
typedef bool entry_reader(layout_source *source, const files_node *name, const files_node *entry);

static bool read_section(layout_source *source, const files_node *section, files_node_kind kind,
                         entry_reader *read)
{
    bool sound = kind == FILES_MAP ? files_as_map(section, NULL, source->error)
                                   : files_as_list(section, source->error);
    for (size_t i = 0; sound && i < files_count(section); i++) {
        sound = read(source, kind == FILES_MAP ? section->keys[i] : NULL, section->items[i]);
    }
    return sound;
}

/** A signal at a node stands on the edge that leads up to it. */
static bool place_signal(layout_source *source, const files_node *at, tctl_place *place)
{
    const tctl_layout *track = source->track;
    tctl_node_id node = layout_lookup(source, LAYOUT_NAME_NODE, at->text);
    if (node != TCTL_NONE) {
        *place = tctl_node_place(track, node);
    } else if (!files_parse_place(track, at->text, NULL, at->at, place, source->error)) {
        return false;
    }
    while (place->offset_um == 0) {
        const tctl_node *behind = &track->nodes[track->edges[place->edge].from ^ 1U];
        if (behind->kind == TCTL_NODE_BRANCH || behind->kind == TCTL_NODE_EXIT) {
            return FILES_FAIL(source->error, at->at,
                              "no single piece of track leads up to %s; put the signal on one, as "
                              "in A1+100",
                              at->text);
        }
        *place = tctl_place_reverse(track, (tctl_place){behind->out[0], 0});
    }
    return true;
}

static bool read_signal(layout_source *source, const files_node *name, const files_node *map)
{
    static const char *const keys[] = {"at", "address", "yellow", NULL};
    tctl_layout *track = source->track;
    tctl_signal signal = {0};
    if (!layout_copy_name(source, name, signal.name) || !files_as_map(map, keys, source->error) ||
        files_require(map, "at", source->error) == NULL ||
        files_require(map, "address", source->error) == NULL ||
        !place_signal(source, files_get(map, "at"), &signal.place) ||
        !layout_read_address(source, files_get(map, "address"), &signal.address) ||
        !layout_read_address(source, files_get(map, "yellow"), &signal.yellow_address)) {
        return false;
    }
    tctl_signal_id *on_edge = &source->rules[signal.place.edge].signal;
    if (*on_edge != TCTL_NONE) {
        return FILES_FAIL(source->error, name->at,
                          "signals %s and %s face the same way on one piece of track; put a joint "
                          "between them",
                          source->signals[*on_edge].name, signal.name);
    }
    *on_edge = track->signal_count++;
    track->signals = source->signals = files_grow(source->signals, *on_edge, sizeof signal);
    source->signals[*on_edge] = signal;
    return true;
}

static tctl_block *find_block(layout_source *source, const files_node *name)
{
    tctl_block_id id = layout_lookup(source, LAYOUT_NAME_BLOCK, name->text);
    if (id != TCTL_NONE) {
        return &source->blocks[id];
    }
    files_guess guess = {.word = name->text};
    for (size_t i = 0; i < source->track->block_count; i++) {
        files_guess_offer(&guess, source->blocks[i].name);
    }
    files_report(source->error, name->at, "there is no block '%.80s'; %s", name->text,
                 files_guess_advice(&guess, "add it under 'blocks'"));
    return NULL;
}

static bool check_list(layout_source *source, const files_node *list, size_t least,
                       const char *what)
{
    return (list->kind == FILES_LIST && list->count >= least) ||
           FILES_FAIL(source->error, list->at, "write a list of %s here, in [brackets]", what);
}

/** Sets a block's or an edge's station, group or crossing, of which it may have only one. */
static bool join(layout_source *source, const files_node *member, uint16_t *field, uint16_t id,
                 const char *what)
{
    if (*field != TCTL_NONE) {
        return FILES_FAIL(source->error, member->at, "%s is already in a %s; list it only once",
                          member->text, what);
    }
    *field = id;
    return true;
}

static bool read_station(layout_source *source, const files_node *name, const files_node *list)
{
    tctl_layout *track = source->track;
    tctl_station_id id = track->station_count++;
    track->stations = source->stations = files_grow(source->stations, id, sizeof(tctl_station));
    tctl_station *station = &source->stations[id];
    size_t first = 0;
    if (id > 0) {
        first = (size_t)(station[-1].platforms - source->platforms) + station[-1].platform_count;
    }
    station->platforms = &source->platforms[first];
    if (!layout_copy_name(source, name, station->name) ||
        !layout_claim_name(source, LAYOUT_NAME_STATION, id, name->at) ||
        !check_list(source, list, 1, "the station's platform blocks")) {
        return false;
    }
    for (size_t i = 0; i < list->count; i++) {
        tctl_block *block = find_block(source, list->items[i]);
        if (block == NULL || !join(source, list->items[i], &block->station, id, "station")) {
            return false;
        }
        if (source->rules[block->middle.edge].no_stop) {
            return FILES_FAIL(source->error, list->items[i]->at,
                              "no train may stop in %s, so it cannot be a platform; remove it "
                              "here, or its 'stopping: false'",
                              block->name);
        }
        source->platforms[first + station->platform_count++] =
            (tctl_block_id)(block - source->blocks);
    }
    return true;
}

static bool read_group(layout_source *source, const files_node *name, const files_node *map)
{
    static const char *const keys[] = {"blocks", "capacity", "one_direction", NULL};
    tctl_layout *track = source->track;
    uint16_t id = track->group_count++;
    track->groups = source->groups = files_grow(source->groups, id, sizeof(tctl_group));
    tctl_group *group = &source->groups[id];
    if (!layout_copy_name(source, name, group->name) || !files_as_map(map, keys, source->error)) {
        return false;
    }
    const files_node *blocks = files_require(map, "blocks", source->error);
    int64_t capacity = (int64_t)files_count(blocks);
    if (blocks == NULL || !check_list(source, blocks, 1, "the group's blocks") ||
        !files_as_integer(files_get(map, "capacity"), 1, LAYOUT_MAX_COUNT, &capacity,
                          source->error)) {
        return false;
    }
    group->capacity = (uint16_t)capacity;
    for (size_t i = 0; i < blocks->count; i++) {
        tctl_block *block = find_block(source, blocks->items[i]);
        if (block == NULL || !join(source, blocks->items[i], &block->group, id, "group")) {
            return false;
        }
    }
    return files_as_bool(files_get(map, "one_direction"), &group->one_direction, source->error);
}

static bool read_crossing(layout_source *source, const files_node *name, const files_node *list)
{
    (void)name;
    uint16_t id = source->track->crossing_count++;
    if (!check_list(source, list, 2, "two or more pieces, such as A1>A3,")) {
        return false;
    }
    for (size_t i = 0; i < list->count; i++) {
        tctl_edge_id edge = 0;
        if (!layout_find_edge(source, list->items[i], &edge) ||
            !join(source, list->items[i], &source->rules[edge].crossing, id, "crossing")) {
            return false;
        }
        source->rules[tctl_edge_reverse(edge)].crossing = id;
    }
    return true;
}

static bool read_lamp(layout_source *source, const files_node *name, const files_node *block)
{
    const files_node *address = files_get(block, "lamp");
    if (address == NULL) {
        return true;
    }
    tctl_layout *track = source->track;
    track->lamps = source->lamps = files_grow(source->lamps, track->lamp_count, sizeof(tctl_lamp));
    tctl_lamp *lamp = &source->lamps[track->lamp_count++];
    lamp->block = layout_lookup(source, LAYOUT_NAME_BLOCK, name->text);
    return layout_read_address(source, address, &lamp->address);
}

static bool has_any_rule(const layout_source *source)
{
    for (size_t edge = 0; edge < source->track->edge_count; edge++) {
        tctl_edge_rules rules = source->rules[edge];
        if (rules.no_entry || rules.no_stop || rules.speed_limit != 0) {
            return true;
        }
    }
    const tctl_layout *track = source->track;
    return track->block_count + track->signal_count + track->crossing_count > 0;
}

bool layout_read_rules(layout_source *source, const files_node *root)
{
    source->platforms = files_allocate(source->track->block_count + 1U, sizeof(tctl_block_id));
    bool sound = read_section(source, files_get(root, "stations"), FILES_MAP, read_station) &&
                 read_section(source, files_get(root, "signals"), FILES_MAP, read_signal) &&
                 read_section(source, files_get(root, "groups"), FILES_MAP, read_group) &&
                 read_section(source, files_get(root, "crossings"), FILES_LIST, read_crossing) &&
                 read_section(source, files_get(root, "blocks"), FILES_MAP, read_lamp);
    source->track->rules = has_any_rule(source) ? source->rules : NULL;
    return sound;
}
