/* A layout's track, in blocks or outside them, and the rules that go with each run. */
#include "files/layout_source.h"

#define RULE_KEYS "one_way", "stopping", "speed_limit", "level"
#define TOP_SPEED_LIMIT_MM_S 100000

typedef enum one_way { BOTH_WAYS, ONLY_FWD, ONLY_REV } one_way;

/** A run's rules come from the layout, then from its block, then from the run itself. */
typedef struct run_rules {
    tctl_block_id block;
    int way;
    bool stopping;
    double speed_limit_mm_s;
    int64_t level;
} run_rules;

static bool read_rules(layout_source *source, const files_node *map, run_rules *rules)
{
    static const char *const ways[] = {"false", "fwd", "rev", "no", "true", NULL};
    files_error *error = source->error;
    const files_node *limit = files_get(map, "speed_limit");
    bool sound = files_as_choice(files_get(map, "one_way"), ways, &rules->way, error) &&
                 files_as_bool(files_get(map, "stopping"), &rules->stopping, error) &&
                 files_as_number(limit, 1, TOP_SPEED_LIMIT_MM_S, &rules->speed_limit_mm_s, error) &&
                 files_as_integer(files_get(map, "level"), -9, 9, &rules->level, error);
    rules->way %= 3;
    return sound;
}

static bool read_ruled_run(layout_source *source, const files_node *item, run_rules rules)
{
    static const char *const keys[] = {"run", RULE_KEYS, NULL};
    const files_node *run = item;
    if (item->kind == FILES_MAP) {
        if (!files_as_map(item, keys, source->error) || !read_rules(source, item, &rules)) {
            return false;
        }
        run = files_require(item, "run", source->error);
    }
    size_t first = source->track->edge_count;
    if (run == NULL || !layout_read_run(source, run)) {
        return false;
    }
    for (size_t edge = first; edge < source->track->edge_count; edge++) {
        source->pieces[edge / 2].level = (int)rules.level;
        source->rules[edge] = (tctl_edge_rules){
            .block = rules.block,
            .signal = TCTL_NONE,
            .crossing = TCTL_NONE,
            .no_entry = rules.way == (edge % 2 == 0 ? ONLY_REV : ONLY_FWD),
            .no_stop = !rules.stopping,
            .speed_limit = (tctl_speed)(rules.speed_limit_mm_s * TCTL_MM(1)),
        };
    }
    return true;
}

/** Reads one run or a list of them. */
static bool read_runs(layout_source *source, const files_node *runs, run_rules rules)
{
    if (runs == NULL || runs->kind != FILES_LIST) {
        return runs == NULL || read_ruled_run(source, runs, rules);
    }
    bool sound = true;
    for (size_t i = 0; sound && i < runs->count; i++) {
        sound = read_ruled_run(source, runs->items[i], rules);
    }
    return sound;
}

/** The main line is the first run, and any that carry straight on from it. */
static void measure_main_line(const layout_source *source, tctl_block *block)
{
    const tctl_edge *edges = &source->edges[block->first_edge];
    for (size_t i = 0; i < block->edge_count && (i == 0 || edges[i].from == edges[i - 2].to);
         i += 2) {
        block->length_um += edges[i].length_um;
    }
    block->middle = (tctl_place){block->first_edge, block->length_um / 2};
    while (block->middle.offset_um > source->edges[block->middle.edge].length_um) {
        block->middle.offset_um -= source->edges[block->middle.edge].length_um;
        block->middle.edge += 2;
    }
}

static bool read_block(layout_source *source, const files_node *name, const files_node *map,
                       run_rules rules)
{
    static const char *const keys[] = {"track", "lamp", RULE_KEYS, NULL};
    tctl_layout *track = source->track;
    rules.block = track->block_count;
    track->blocks = source->blocks = files_grow(source->blocks, rules.block, sizeof(tctl_block));
    tctl_block *block = &source->blocks[track->block_count++];
    *block =
        (tctl_block){.first_edge = track->edge_count, .station = TCTL_NONE, .group = TCTL_NONE};
    if (!layout_copy_name(source, name, block->name) || !files_as_map(map, keys, source->error) ||
        !read_rules(source, map, &rules)) {
        return false;
    }
    if (!read_runs(source, files_get(map, "track"), rules)) {
        return false;
    }
    if (track->edge_count == block->first_edge) {
        return FILES_FAIL(source->error, name->at, "block %s has no track; add 'track' and a run",
                          block->name);
    }
    block->edge_count = (uint16_t)(track->edge_count - block->first_edge);
    measure_main_line(source, block);
    return true;
}

bool layout_read_track(layout_source *source, const files_node *root)
{
    const files_node *runs = files_get(root, "track");
    const files_node *blocks = files_get(root, "blocks");
    run_rules rules = {.block = TCTL_NONE, .way = BOTH_WAYS, .stopping = true};
    bool sound = read_rules(source, root, &rules) && files_as_map(blocks, NULL, source->error) &&
                 read_runs(source, runs, rules);
    for (size_t i = 0; sound && i < files_count(blocks); i++) {
        sound = read_block(source, blocks->keys[i], blocks->items[i], rules);
    }
    for (uint16_t i = 0; sound && i < files_count(blocks); i++) {
        sound = layout_claim_name(source, LAYOUT_NAME_BLOCK, i, blocks->keys[i]->at);
    }
    return sound && (source->track->edge_count > 0 ||
                     FILES_FAIL(source->error, root->at,
                                "the layout has no track; add 'track' and a list of runs"));
}
