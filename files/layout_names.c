/* The names in a layout file, and the nodes that they stand for. */
#include "files/layout_source.h"

#include "trainctl/place.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define FIRST_NAME_SLOTS 127
#define LETTERED_CONTACTS (26 * LAYOUT_CONTACTS_PER_MODULE)

static const struct {
    tctl_node_kind kind;
    const char *prefixes[2];
} standard[] = {
    {TCTL_NODE_BRANCH, {"BR", "MR"}},
    {TCTL_NODE_ENTER, {"EN", "EX"}},
    {TCTL_NODE_JOINT, {"JF", "JR"}},
};

void layout_contact_name(tctl_sensor_id sensor, char name[TCTL_NAME_SIZE])
{
    if (sensor < LETTERED_CONTACTS) {
        (void)snprintf(name, TCTL_NAME_SIZE, "%c%d", 'A' + sensor / LAYOUT_CONTACTS_PER_MODULE,
                       sensor % LAYOUT_CONTACTS_PER_MODULE + 1);
    } else {
        (void)snprintf(name, TCTL_NAME_SIZE, "SN%d", sensor + 1);
    }
}

/** The number that is all of `text`, or -1. */
static long whole_number(const char *text)
{
    char *end = NULL;
    long number = isdigit((unsigned char)text[0]) ? strtol(text, &end, 10) : -1;
    return number >= 0 && *end == '\0' && number < TCTL_NONE ? number : -1;
}

/** The contact that a name such as C13 or SN420 stands for, or -1. */
static long contact_of(const char *name)
{
    if (strncasecmp(name, "SN", 2) == 0) {
        long number = whole_number(name + 2);
        return number > (long)LETTERED_CONTACTS ? number - 1 : -1;
    }
    long number = isalpha((unsigned char)name[0]) ? whole_number(name + 1) : -1;
    if (number < 1 || number > LAYOUT_CONTACTS_PER_MODULE) {
        return -1;
    }
    return (long)(toupper((unsigned char)name[0]) - 'A') * LAYOUT_CONTACTS_PER_MODULE + number - 1;
}

bool layout_standard_point(const char *name, layout_point *point)
{
    long contact = contact_of(name);
    if (contact >= 0) {
        point->kind = TCTL_NODE_SENSOR;
        for (int side = 0; side < 2; side++) {
            point->numbers[side] = (uint16_t)(contact / 2 * 2 + side);
            layout_contact_name(point->numbers[side], point->names[side]);
        }
        return true;
    }
    for (size_t i = 0; i < 2 * sizeof standard / sizeof standard[0]; i++) {
        if (strncasecmp(name, standard[i / 2].prefixes[i % 2], 2) == 0 &&
            whole_number(name + 2) >= 0) {
            point->kind = standard[i / 2].kind;
            for (int side = 0; side < 2; side++) {
                point->numbers[side] = (uint16_t)whole_number(name + 2);
                (void)snprintf(point->names[side], TCTL_NAME_SIZE, "%s%d",
                               standard[i / 2].prefixes[side], point->numbers[side]);
            }
            return true;
        }
    }
    return false;
}

bool layout_is_name(const char *name)
{
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) || name[length] == '_') {
        length++;
    }
    return isalpha((unsigned char)name[0]) && name[length] == '\0' && length < TCTL_NAME_SIZE;
}

bool layout_copy_name(layout_source *source, const files_node *node, char name[TCTL_NAME_SIZE])
{
    if (!layout_is_name(node->text)) {
        return FILES_FAIL(source->error, node->at,
                          "'%.80s' cannot be a name; start with a letter from A to Z, and use at "
                          "most %d such letters, digits and '_'",
                          node->text, TCTL_NAME_SIZE - 1);
    }
    (void)snprintf(name, TCTL_NAME_SIZE, "%s", node->text);
    return true;
}

static const char *name_of(const layout_source *source, layout_name entry)
{
    if (entry.kind == LAYOUT_NAME_NODE) {
        return source->nodes[entry.id].name;
    }
    return entry.kind == LAYOUT_NAME_BLOCK ? source->blocks[entry.id].name
                                           : source->stations[entry.id].name;
}

/** The slot that holds `name`, or the free one where it belongs. */
static layout_name *slot_of(const layout_source *source, const char *name)
{
    uint32_t hash = 0;
    for (const char *c = name; *c != '\0'; c++) {
        /* Names that differ only in leading zeros are equal, so zeros must not count. */
        hash = *c == '0' ? hash : (hash ^ (uint32_t)toupper((unsigned char)*c)) * 16777619U;
    }
    for (size_t i = hash % source->name_slots;; i = (i + 1) % source->name_slots) {
        layout_name *slot = &source->names[i];
        if (slot->kind == LAYOUT_NAME_FREE || tctl_name_equal(name_of(source, *slot), name)) {
            return slot;
        }
    }
}

/** The table is kept at most half full, so a search always ends. */
static void resize_names(layout_source *source, size_t slots)
{
    layout_name *old = source->names;
    size_t old_slots = source->name_slots;
    source->names = files_allocate(slots, sizeof *source->names);
    source->name_slots = slots;
    for (size_t i = 0; i < old_slots; i++) {
        if (old[i].kind != LAYOUT_NAME_FREE) {
            *slot_of(source, name_of(source, old[i])) = old[i];
        }
    }
    free(old);
}

void layout_start_names(layout_source *source)
{
    resize_names(source, FIRST_NAME_SLOTS);
}

uint16_t layout_lookup(const layout_source *source, layout_name_kind kind, const char *name)
{
    const layout_name *slot = slot_of(source, name);
    return slot->kind == kind ? slot->id : TCTL_NONE;
}

bool layout_claim_name(layout_source *source, layout_name_kind kind, uint16_t id, files_position at)
{
    static const char *const nouns[] = {"", "node", "block", "station"};
    layout_name entry = {kind, id, at.line};
    layout_name *slot = slot_of(source, name_of(source, entry));
    if (slot->kind != LAYOUT_NAME_FREE) {
        return FILES_FAIL(source->error, at,
                          "the name '%s' is used twice: it is also the %s on line %d; rename one",
                          name_of(source, entry), nouns[slot->kind], slot->line);
    }
    *slot = entry;
    if (2 * ++source->name_count > source->name_slots) {
        resize_names(source, 2 * source->name_slots + 1);
    }
    return true;
}

/** Until the turnouts are numbered off, a node's `turnout` is the number that users know. */
static bool add_point(layout_source *source, const layout_point *point, files_position at)
{
    tctl_node_id first = source->track->node_count;
    if (first >= LAYOUT_MAX_COUNT) {
        return FILES_FAIL(source->error, at, "more than the limit of %d nodes; split the layout",
                          LAYOUT_MAX_COUNT);
    }
    source->point_at = files_grow(source->point_at, first / 2U, sizeof *source->point_at);
    source->point_at[first / 2] = at;
    bool sensor = point->kind == TCTL_NODE_SENSOR;
    bool two_kinds = point->kind == TCTL_NODE_BRANCH || point->kind == TCTL_NODE_ENTER;
    for (unsigned side = 0; side < 2; side++) {
        tctl_node_id id = source->track->node_count++;
        source->track->nodes = source->nodes = files_grow(source->nodes, id, sizeof(tctl_node));
        source->nodes[id] = (tctl_node){
            .kind = (tctl_node_kind)(point->kind + (two_kinds ? side : 0)),
            .reverse = id ^ 1U,
            .out = {TCTL_NONE, TCTL_NONE},
            .sensor = sensor ? point->numbers[side] : TCTL_NONE,
            .turnout = point->kind == TCTL_NODE_BRANCH ? point->numbers[0] : TCTL_NONE,
        };
        (void)snprintf(source->nodes[id].name, TCTL_NAME_SIZE, "%s", point->names[side]);
        if (!layout_claim_name(source, LAYOUT_NAME_NODE, id, at)) {
            return false;
        }
    }
    return true;
}

static const char *suggest_node(const layout_source *source, files_guess *guess,
                                const char *otherwise)
{
    for (size_t i = 0; i < source->track->node_count; i++) {
        files_guess_offer(guess, source->nodes[i].name);
    }
    return files_guess_advice(guess, otherwise);
}

bool layout_use_node(layout_source *source, const char *name, files_position at, tctl_node_id *node)
{
    *node = layout_lookup(source, LAYOUT_NAME_NODE, name);
    if (*node != TCTL_NONE) {
        return true;
    }
    layout_point point;
    if (!layout_standard_point(name, &point)) {
        files_guess guess = {.word = name};
        return FILES_FAIL(source->error, at,
                          "'%.80s' is not a sensor (A1 to Z16), turnout (BR1, MR1), dead end (EN1, "
                          "EX1) or joint (JF1, JR1); %s",
                          name, suggest_node(source, &guess, "use one, or list it under 'nodes'"));
    }
    return add_point(source, &point, at) && layout_find_node(source, name, at, node);
}

bool layout_find_node(layout_source *source, const char *name, files_position at,
                      tctl_node_id *node)
{
    *node = layout_lookup(source, LAYOUT_NAME_NODE, name);
    files_guess guess = {.word = name};
    return *node != TCTL_NONE ||
           FILES_FAIL(source->error, at, "there is no node '%.80s' on the track; %s", name,
                      suggest_node(source, &guess, "add it to the track, or remove it here"));
}

bool layout_find_edge(layout_source *source, const files_node *text, tctl_edge_id *edge)
{
    char names[2][2 * TCTL_NAME_SIZE];
    char extra = 0;
    if (sscanf(text->text, "%63[^> ] > %63s %c", names[0], names[1], &extra) != 2) {
        return FILES_FAIL(source->error, text->at,
                          "'%.80s' is not a piece of track; name its two ends, as in A1>MR12",
                          text->text);
    }
    tctl_node_id from = 0;
    tctl_node_id to = 0;
    if (!layout_find_node(source, names[0], text->at, &from) ||
        !layout_find_node(source, names[1], text->at, &to)) {
        return false;
    }
    for (size_t leg = 0; leg < 2; leg++) {
        *edge = source->nodes[from].out[leg];
        if (*edge != TCTL_NONE && source->edges[*edge].to == to) {
            return true;
        }
    }
    return FILES_FAIL(source->error, text->at,
                      "no piece of track leads from %s straight to %s; name two neighbours as a "
                      "run does",
                      names[0], names[1]);
}

static bool check_pair(layout_source *source, const files_node *list, const char *what)
{
    return (list->kind == FILES_LIST && list->count == 2) ||
           FILES_FAIL(source->error, list->at, "list two %s here, one for each direction", what);
}

static bool read_contacts(layout_source *source, const files_node *entry, layout_point *point)
{
    const files_node *contacts = files_require(entry, "contacts", source->error);
    if (contacts == NULL || !check_pair(source, contacts, "contacts")) {
        return false;
    }
    for (size_t side = 0; side < 2; side++) {
        long contact = contact_of(contacts->items[side]->text);
        if (contact < 0) {
            return FILES_FAIL(source->error, contacts->items[side]->at,
                              "'%.80s' is not a contact; write one from A1 to Z16, or from SN417",
                              contacts->items[side]->text);
        }
        point->numbers[side] = (uint16_t)contact;
    }
    return true;
}

static bool read_declared(layout_source *source, const files_node *entry)
{
    static const char *const all[] = {"sensor",   "turnout", "end", "joint",
                                      "contacts", "number",  NULL};
    static const struct {
        tctl_node_kind kind;
        const char *keys[3];
    } forms[] = {{TCTL_NODE_SENSOR, {"sensor", "contacts"}},
                 {TCTL_NODE_BRANCH, {"turnout", "number"}},
                 {TCTL_NODE_ENTER, {"end"}},
                 {TCTL_NODE_JOINT, {"joint"}}};
    if (!files_as_map(entry, all, source->error)) {
        return false;
    }
    size_t form = 0;
    while (form < 4 && files_get(entry, forms[form].keys[0]) == NULL) {
        form++;
    }
    if (form == 4) {
        return FILES_FAIL(source->error, entry->at,
                          "this has no names; add 'sensor', 'turnout', 'end' or 'joint'");
    }
    const files_node *names = files_get(entry, forms[form].keys[0]);
    layout_point point = {.kind = forms[form].kind};
    if (!files_as_map(entry, forms[form].keys, source->error) ||
        !check_pair(source, names, "names") ||
        !layout_copy_name(source, names->items[0], point.names[0]) ||
        !layout_copy_name(source, names->items[1], point.names[1]) ||
        (point.kind == TCTL_NODE_SENSOR && !read_contacts(source, entry, &point))) {
        return false;
    }
    if (point.kind == TCTL_NODE_BRANCH) {
        const files_node *given = files_require(entry, "number", source->error);
        int64_t number = 0;
        if (given == NULL || !files_as_integer(given, 0, TCTL_NONE - 1, &number, source->error)) {
            return false;
        }
        point.numbers[0] = (uint16_t)number;
    }
    return add_point(source, &point, names->at);
}

bool layout_read_nodes(layout_source *source, const files_node *nodes)
{
    bool sound = files_as_list(nodes, source->error);
    for (size_t i = 0; sound && i < files_count(nodes); i++) {
        sound = read_declared(source, nodes->items[i]);
    }
    return sound;
}
