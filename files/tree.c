/* Builds the tree from libyaml's events, within the stated limits. */
#include "files/tree.h"

#include "files/landmarks.h"
#include "files/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <yaml.h>

#define MAX_ANCHORS 1000

struct files_tree {
    char *path;
    files_node **nodes;
    size_t node_count;
};

/** What a node would amount to with its aliases written out. */
typedef struct bulk {
    size_t nodes;
    size_t bytes;
} bulk;

typedef struct anchor {
    char *name;
    const files_node *node;
    bulk size; /**< No nodes until the anchored node has ended. */
} anchor;

typedef struct open_node {
    files_node *node;
    const files_node *key; /**< Waiting for its value. */
    anchor *named;
    bulk before;
} open_node;

typedef struct builder {
    files_tree *tree;
    files_error *error;
    open_node open[FILES_YAML_MAX_DEPTH];
    size_t depth;
    anchor anchors[MAX_ANCHORS];
    size_t anchor_count;
    bulk total;
    const char *source; /**< At character number `source_index`. */
    size_t source_index;
} builder;

static files_position position_of(const builder *build, yaml_mark_t mark)
{
    return (files_position){build->tree->path, (int)mark.line + 1, (int)mark.column + 1};
}

/** libyaml counts characters, not bytes. Its marks only move forwards. */
static const char *source_at(builder *build, yaml_mark_t mark)
{
    for (; build->source_index < mark.index && *build->source != '\0'; build->source_index++) {
        do {
            build->source++;
        } while (((unsigned char)*build->source & 0xC0U) == 0x80U);
    }
    return build->source;
}

static files_node *new_node(files_tree *tree, files_node_kind kind, files_position at,
                            const char *text)
{
    size_t size = strlen(text) + 1;
    files_node *node = files_allocate(1, sizeof *node + size);
    *node = (files_node){.kind = kind, .at = at, .text = memcpy(node + 1, text, size)};
    tree->nodes = (files_node **)files_grow((void *)tree->nodes, tree->node_count, sizeof(void *));
    tree->nodes[tree->node_count++] = node;
    return node;
}

static const files_node **append(const files_node **nodes, size_t count, const files_node *node)
{
    nodes = (const files_node **)files_grow((void *)nodes, count, sizeof(void *));
    nodes[count] = node;
    return nodes;
}

static bool attach(builder *build, const files_node *node, bulk size, files_position at)
{
    build->total.nodes += size.nodes;
    build->total.bytes += size.bytes;
    if (build->total.nodes > FILES_YAML_MAX_NODES ||
        build->total.bytes > 3 * FILES_MIB(FILES_YAML_MAX_MIB)) {
        return FILES_FAIL(build->error, at,
                          "too large: the limit is %d values, counting all that each alias stands "
                          "for; use fewer values or aliases",
                          FILES_YAML_MAX_NODES);
    }
    if (build->depth == 0) {
        return true;
    }
    open_node *parent = &build->open[build->depth - 1];
    files_node *into = parent->node;
    if (into->kind == FILES_MAP && parent->key == NULL) {
        parent->key = node;
        return node->kind == FILES_SCALAR ||
               FILES_FAIL(build->error, at, "a key must be a word, not a list or a map");
    }
    if (into->kind == FILES_MAP) {
        into->keys = append(into->keys, into->count, parent->key);
        parent->key = NULL;
    }
    into->items = append(into->items, into->count++, node);
    return true;
}

static bool open_new(builder *build, files_node *node, const yaml_char_t *anchor_name)
{
    open_node opened = {.node = node, .before = build->total};
    if (build->depth == FILES_YAML_MAX_DEPTH) {
        return FILES_FAIL(build->error, node->at,
                          "nested deeper than the limit of %d levels; check the brackets",
                          FILES_YAML_MAX_DEPTH);
    }
    if (anchor_name != NULL) {
        if (build->anchor_count == MAX_ANCHORS) {
            return FILES_FAIL(build->error, node->at,
                              "more anchors than the limit of %d; use fewer", MAX_ANCHORS);
        }
        opened.named = &build->anchors[build->anchor_count++];
        *opened.named = (anchor){files_format("%s", (const char *)anchor_name), node, {0, 0}};
    }
    if (!attach(build, node, (bulk){1, strlen(node->text)}, node->at)) {
        return false;
    }
    build->open[build->depth++] = opened;
    return true;
}

static int compare_keys(const void *a, const void *b)
{
    const files_node *first = *(const files_node *const *)a;
    const files_node *second = *(const files_node *const *)b;
    int order = strcasecmp(first->text, second->text);
    order = order != 0 ? order : first->at.line - second->at.line;
    return order != 0 ? order : first->at.column - second->at.column;
}

static bool check_keys_differ(const files_node *map, files_error *error)
{
    if (map->kind != FILES_MAP || map->count < 2) {
        return true;
    }
    const files_node **keys = (const files_node **)files_allocate(map->count, sizeof(void *));
    memcpy((void *)keys, (const void *)map->keys, map->count * sizeof(void *));
    qsort((void *)keys, map->count, sizeof(void *), compare_keys);
    bool differ = true;
    for (size_t i = 1; differ && i < map->count; i++) {
        differ = strcasecmp(keys[i - 1]->text, keys[i]->text) != 0 ||
                 FILES_FAIL(error, keys[i]->at,
                            "'%.80s' is given twice, first on line %d; remove or rename one",
                            keys[i]->text, keys[i - 1]->at.line);
    }
    free((void *)keys);
    return differ;
}

static bool close_last(builder *build)
{
    const open_node *closed = &build->open[--build->depth];
    if (closed->named != NULL) {
        closed->named->size = (bulk){build->total.nodes - closed->before.nodes,
                                     build->total.bytes - closed->before.bytes};
    }
    return check_keys_differ(closed->node, build->error);
}

static bool add_scalar(builder *build, const yaml_event_t *event, files_position at)
{
    const char *text = (const char *)event->data.scalar.value;
    if (strlen(text) != event->data.scalar.length) {
        return FILES_FAIL(build->error, at, "this text holds a zero character; remove it");
    }
    files_node *node = new_node(build->tree, FILES_SCALAR, at, text);
    yaml_scalar_style_t style = event->data.scalar.style;
    if (style != YAML_PLAIN_SCALAR_STYLE || event->end_mark.line != event->start_mark.line) {
        const char *start = source_at(build, event->start_mark);
        files_find_landmarks(node, start, source_at(build, event->end_mark),
                             style == YAML_LITERAL_SCALAR_STYLE ||
                                 style == YAML_FOLDED_SCALAR_STYLE);
    }
    return open_new(build, node, event->data.scalar.anchor) && close_last(build);
}

static bool add_alias(builder *build, const char *name, files_position at)
{
    for (size_t i = build->anchor_count; i-- > 0;) {
        const anchor *named = &build->anchors[i];
        if (named->size.nodes > 0 && strcmp(named->name, name) == 0) {
            return attach(build, named->node, named->size, at);
        }
    }
    return FILES_FAIL(build->error, at,
                      "the alias '*%.80s' has no finished anchor before it; if it is text, put it "
                      "in quotes",
                      name);
}

static bool take_event(builder *build, const yaml_event_t *event)
{
    files_position at = position_of(build, event->start_mark);
    bool is_empty = event->type == YAML_SCALAR_EVENT && event->data.scalar.length == 0;
    bool is_value = event->type == YAML_SCALAR_EVENT || event->type == YAML_MAPPING_START_EVENT ||
                    event->type == YAML_SEQUENCE_START_EVENT;
    if (is_value && build->depth == 0 && build->tree->node_count > 0) {
        return is_empty || FILES_FAIL(build->error, at,
                                      "a second document starts here; remove the '---' above it");
    }
    switch (event->type) {
    case YAML_SCALAR_EVENT: return add_scalar(build, event, at);
    case YAML_ALIAS_EVENT: return add_alias(build, (const char *)event->data.alias.anchor, at);
    case YAML_SEQUENCE_START_EVENT:
        return open_new(build, new_node(build->tree, FILES_LIST, at, ""),
                        event->data.sequence_start.anchor);
    case YAML_MAPPING_START_EVENT:
        return open_new(build, new_node(build->tree, FILES_MAP, at, ""),
                        event->data.mapping_start.anchor);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT: return close_last(build);
    default: return true;
    }
}

static bool report_syntax(builder *build, const yaml_parser_t *parser, const char *text)
{
    const char *problem = parser->problem == NULL ? "out of memory" : parser->problem;
    if (parser->error == YAML_READER_ERROR) {
        files_position at = {build->tree->path, 1, 0};
        for (size_t i = 0; i < parser->problem_offset && text[i] != '\0'; i++) {
            at.line += text[i] == '\n';
        }
        return FILES_FAIL(build->error, at, "%s; remove the character", problem);
    }
    files_position at = position_of(build, parser->problem_mark);
    if (*source_at(build, parser->problem_mark) == '\t') {
        return FILES_FAIL(build->error, at, "YAML does not allow a tab here; indent with spaces");
    }
    const char *advice = "check the indentation, brackets and quotes";
    if (parser->context == NULL) {
        return FILES_FAIL(build->error, at, "not valid YAML: %s; %s", problem, advice);
    }
    return FILES_FAIL(build->error, at, "not valid YAML: %s %s from line %d; %s", problem,
                      parser->context, (int)parser->context_mark.line + 1, advice);
}

static bool read_events(builder *build, const char *text)
{
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) {
        return FILES_FAIL(build->error, files_in(build->tree->path), "out of memory");
    }
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    bool sound = true;
    for (bool ended = false; sound && !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event)) {
            sound = report_syntax(build, &parser, text);
            break;
        }
        ended = event.type == YAML_STREAM_END_EVENT;
        sound = take_event(build, &event);
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    return sound;
}

files_tree *files_tree_parse(const char *path, const char *text, files_error *error)
{
    files_tree *tree = files_allocate(1, sizeof *tree);
    tree->path = files_format("%s", path);
    builder *build = files_allocate(1, sizeof *build);
    build->tree = tree;
    build->error = error;
    build->source = text;
    bool sound = read_events(build, text);
    for (size_t i = 0; i < build->anchor_count; i++) {
        free(build->anchors[i].name);
    }
    free(build);
    if (!sound) {
        files_tree_free(tree);
        return NULL;
    }
    if (tree->node_count == 0) {
        new_node(tree, FILES_SCALAR, (files_position){tree->path, 1, 1}, "");
    }
    return tree;
}

files_tree *files_tree_load(const char *path, files_error *error)
{
    char *text = files_read_text(path, FILES_MIB(FILES_YAML_MAX_MIB), error);
    files_tree *tree = text == NULL ? NULL : files_tree_parse(path, text, error);
    free(text);
    return tree;
}

void files_tree_free(files_tree *tree)
{
    if (tree == NULL) {
        return;
    }
    for (size_t i = 0; i < tree->node_count; i++) {
        free((void *)tree->nodes[i]->items);
        free((void *)tree->nodes[i]->keys);
        free((void *)tree->nodes[i]->landmarks);
        free(tree->nodes[i]);
    }
    free((void *)tree->nodes);
    free(tree->path);
    free(tree);
}

const files_node *files_tree_root(const files_tree *tree)
{
    return tree->nodes[0];
}
