/* What both course formats share: the table of nodes, and the checks on it. */
#include "files/course.h"

#include "trainctl/place.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct course_name {
    char key[COURSE_WORD_SIZE];
    size_t index;
} course_name;

static const char *const kind_names[] = {"sensor", "branch", "merge", "enter", "exit"};

void course_start_part(course_file *file, const char *function)
{
    course_part part = {.ordinal = file->current.ordinal + 1};
    (void)snprintf(part.function, sizeof part.function, "%s", function);
    file->current = part;
}

void course_note_layout(course_file *file)
{
    size_t count = file->part_count;
    bool is_new = count == 0 || file->parts[count - 1].ordinal != file->current.ordinal;
    if (file->wanted == NULL && is_new && count < COURSE_MAX_PARTS) {
        file->parts[file->part_count++] = file->current;
    }
}

bool course_is_wanted(const course_file *file)
{
    return file->wanted != NULL && file->wanted->ordinal == file->current.ordinal;
}

course_node *course_node_at(course_file *file, size_t index, files_position at)
{
    if (index >= LAYOUT_MAX_COUNT) {
        files_report(file->error, at, "more than the limit of %d nodes; split the layout",
                     LAYOUT_MAX_COUNT);
        return NULL;
    }
    while (file->node_count <= index) {
        file->nodes = files_grow(file->nodes, file->node_count++, sizeof *file->nodes);
    }
    course_node *node = &file->nodes[index];
    node->at = node->at.line == 0 ? at : node->at;
    return node;
}

bool course_read_kind(const char *word, tctl_node_kind *kind)
{
    for (size_t i = 0; i < sizeof kind_names / sizeof kind_names[0]; i++) {
        size_t length = strlen(kind_names[i]);
        if (strlen(word) >= length &&
            strcasecmp(word + strlen(word) - length, kind_names[i]) == 0) {
            *kind = (tctl_node_kind)i;
            return true;
        }
    }
    return false;
}

/** Names that tctl_name_equal() takes for one have the same key. */
static course_name key_of(const char *name, size_t index)
{
    course_name entry = {.index = index};
    for (size_t length = 0; *name != '\0'; name++) {
        bool in_number = length > 0 && isdigit((unsigned char)entry.key[length - 1]);
        if (in_number || name[0] != '0' || !isdigit((unsigned char)name[1])) {
            entry.key[length++] = (char)toupper((unsigned char)*name);
        }
    }
    return entry;
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(((const course_name *)a)->key, ((const course_name *)b)->key);
}

/** A table may be longer than its layout, with blank entries to fill it. */
static bool is_spare(const course_node *node)
{
    return !node->has_kind && node->reverse == 0 && node->ways[0].to == 0;
}

bool course_sort_names(course_file *file)
{
    file->names = files_allocate(file->node_count, sizeof *file->names);
    for (size_t i = 0; i < file->node_count; i++) {
        const course_node *node = &file->nodes[i];
        if (!layout_is_name(node->name) && !(node->name[0] == '\0' && is_spare(node))) {
            return FILES_FAIL(file->error, node->at,
                              "'%s' cannot be a node's name; start with a letter, and use at most "
                              "%d letters, digits and '_'",
                              node->name, TCTL_NAME_SIZE - 1);
        }
        file->names[i] = key_of(node->name, i);
    }
    qsort(file->names, file->node_count, sizeof *file->names, compare_keys);
    for (size_t i = 1; i < file->node_count; i++) {
        const course_name *pair = &file->names[i - 1];
        if (pair->key[0] != '\0' && compare_keys(pair, pair + 1) == 0) {
            bool in_order = pair[0].index < pair[1].index;
            const course_node *later = &file->nodes[pair[in_order].index];
            return FILES_FAIL(file->error, later->at,
                              "the name '%s' is used twice, first on line %d; rename one",
                              later->name, file->nodes[pair[!in_order].index].at.line);
        }
    }
    return true;
}

size_t course_find(const course_file *file, const char *name)
{
    course_name wanted = key_of(name, 0);
    const course_name *found =
        bsearch(&wanted, file->names, file->node_count, sizeof wanted, compare_keys);
    return found == NULL || name[0] == '\0' ? 0 : found->index + 1;
}

static course_node *referred(const course_file *file, size_t reference)
{
    bool exists = reference > 0 && reference <= file->node_count &&
                  file->nodes[reference - 1].name[0] != '\0';
    return exists ? &file->nodes[reference - 1] : NULL;
}

static bool check_identity(course_file *file, course_node *node)
{
    if (!node->has_kind) {
        return FILES_FAIL(file->error, node->at,
                          "%s has no type; make it a sensor, branch, merge, enter or exit",
                          node->name);
    }
    layout_point point;
    if (!node->has_number && layout_standard_point(node->name, &point)) {
        node->number = point.numbers[tctl_name_equal(point.names[1], node->name)];
        node->has_number = true;
    }
    return node->kind >= TCTL_NODE_ENTER ||
           (node->has_number && node->number >= 0 && node->number < TCTL_NONE - 1) ||
           FILES_FAIL(file->error, node->at, "%s needs a number from 0 to %d; give it one",
                      node->name, TCTL_NONE - 2);
}

static bool check_reverse(course_file *file, course_node *node)
{
    static const tctl_node_kind opposites[] = {TCTL_NODE_SENSOR, TCTL_NODE_MERGE, TCTL_NODE_BRANCH,
                                               TCTL_NODE_EXIT, TCTL_NODE_ENTER};
    const course_node *reverse = referred(file, node->reverse);
    if (reverse == NULL || reverse == node) {
        return FILES_FAIL(file->error, node->at,
                          "%s has no reverse; name the node for the other direction", node->name);
    }
    if (referred(file, reverse->reverse) != node) {
        return FILES_FAIL(file->error, node->at,
                          "the reverse of %s is %s, but not the other way round (line %d); correct "
                          "one",
                          node->name, reverse->name, reverse->at.line);
    }
    if (reverse->kind != opposites[node->kind] ||
        (node->kind == TCTL_NODE_BRANCH && node->number != reverse->number)) {
        return FILES_FAIL(file->error, reverse->at,
                          "%s is the reverse of %s, so its type must be %s%s; correct one",
                          reverse->name, node->name, kind_names[opposites[node->kind]],
                          node->kind == TCTL_NODE_BRANCH ? ", with the same number" : "");
    }
    return true;
}

static size_t way_count(const course_node *node)
{
    return node->kind == TCTL_NODE_BRANCH ? 2 : node->kind != TCTL_NODE_EXIT;
}

static bool check_ways(course_file *file, course_node *node)
{
    for (size_t leg = 0; leg < 2; leg++) {
        const char *way = node->kind != TCTL_NODE_BRANCH ? "ahead"
                          : leg == 0                     ? "straight"
                                                         : "curved";
        if (leg < way_count(node) && referred(file, node->ways[leg].to) == NULL) {
            return FILES_FAIL(file->error, node->ways[leg].to == 0 ? node->at : node->ways[leg].at,
                              "loose end: the way %s from %s leads to no node; name the next one",
                              way, node->name);
        }
        if (leg >= way_count(node) && node->ways[leg].to != 0) {
            return FILES_FAIL(file->error, node->ways[leg].at,
                              "%s has the type %s, so it cannot have this way out; remove it",
                              node->name, kind_names[node->kind]);
        }
    }
    return true;
}

/** Of two legs that both lead back, the one of the same length. */
static course_way *find_way_back(const course_file *file, const course_node *node,
                                 const course_way *way)
{
    course_node *back = referred(file, referred(file, way->to)->reverse);
    course_way *found = NULL;
    for (course_way *other = back->ways; other < back->ways + 2; other++) {
        if (other != way && other->to == node->reverse && other->reverse == NULL &&
            (found == NULL ||
             (found->length_um != way->length_um && other->length_um == way->length_um))) {
            found = other;
        }
    }
    return found;
}

static bool pair_way(course_file *file, const course_node *node, course_way *way)
{
    const course_node *to = referred(file, way->to);
    const course_node *back = referred(file, to->reverse);
    const char *home = referred(file, node->reverse)->name;
    course_way *other = find_way_back(file, node, way);
    if (other == NULL) {
        return FILES_FAIL(file->error, way->at,
                          "loose end: %s leads to %s, but %s (line %d) does not lead back to %s; "
                          "correct one",
                          node->name, to->name, back->name, back->at.line, home);
    }
    way->reverse = other;
    other->reverse = way;
    if (way->length_at.line == 0 && other->length_at.line == 0) {
        return FILES_FAIL(file->error, way->at, "the edge from %s to %s has no length; give one",
                          node->name, to->name);
    }
    if (way->length_at.line != 0 && other->length_at.line != 0 &&
        way->length_um != other->length_um) {
        char lengths[2][TCTL_PLACE_TEXT_SIZE];
        return FILES_FAIL(file->error, way->length_at,
                          "the directions disagree in length: %s to %s is %s, but %s to %s is %s "
                          "(line %d); make them the same",
                          node->name, to->name, tctl_length_format(way->length_um, lengths[0]),
                          back->name, home, tctl_length_format(other->length_um, lengths[1]),
                          other->length_at.line);
    }
    const course_way *given = way->length_at.line != 0 ? way : other;
    way->length_um = other->length_um = given->length_um;
    way->length_at = other->length_at = given->length_at;
    return true;
}

static bool pair_ways(course_file *file, course_node *node)
{
    for (course_way *way = node->ways; way < node->ways + way_count(node); way++) {
        if (way->reverse == NULL && !pair_way(file, node, way)) {
            return false;
        }
    }
    return true;
}

bool course_check(course_file *file)
{
    /* Each check relies on those before it having passed for every node. */
    static bool (*const checks[])(course_file *, course_node *) = {check_identity, check_reverse,
                                                                   check_ways, pair_ways};
    for (size_t check = 0; check < sizeof checks / sizeof checks[0]; check++) {
        for (size_t i = 0; i < file->node_count; i++) {
            if (file->nodes[i].name[0] != '\0' && !checks[check](file, &file->nodes[i])) {
                return false;
            }
        }
    }
    return true;
}
