/* Runs, such as `A1 231 MR12/s 188 MR11/s`: each length makes a piece of track, which is two edges.
 */
#include "files/layout_source.h"

#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SPACES " \t\n"
#define NO_LEG (-1)

typedef struct word {
    char text[3 * TCTL_NAME_SIZE];
    files_position at;
} word;

/** A node as a run names it. */
typedef struct mention {
    tctl_node_id node;
    int leg;
    files_position at;
} mention;

static const char *const leg_names[] = {"straight", "curved"};

static bool next_word(const files_node *run, size_t *offset, word *found)
{
    *offset += strspn(run->text + *offset, SPACES);
    size_t length = strcspn(run->text + *offset, SPACES);
    size_t kept = length < sizeof found->text ? length : sizeof found->text - 1;
    memcpy(found->text, run->text + *offset, kept);
    found->text[kept] = '\0';
    found->at = files_text_position(run, *offset);
    *offset += length;
    return length > 0;
}

/** Reads a length, with its unit if that stands apart, as in `231 mm`. */
static bool next_length(const layout_source *source, const files_node *run, size_t *offset,
                        word *length)
{
    if (!next_word(run, offset, length)) {
        return false;
    }
    size_t after = *offset;
    word unit;
    word joined = *length;
    tctl_um length_um = 0;
    next_word(run, &after, &unit);
    (void)snprintf(joined.text, sizeof joined.text, "%.64s %.8s", length->text, unit.text);
    if (unit.text[0] != '\0' && tctl_length_parse(joined.text, &length_um) == TCTL_OK &&
        layout_lookup(source, LAYOUT_NAME_NODE, unit.text) == TCTL_NONE) {
        *length = joined;
        *offset = after;
    }
    return true;
}

static bool read_mention(layout_source *source, word *written, mention *found)
{
    *found = (mention){.leg = NO_LEG, .at = written->at};
    char *slash = strchr(written->text, '/');
    if (slash != NULL) {
        *slash++ = '\0';
    }
    if (!layout_use_node(source, written->text, written->at, &found->node)) {
        return false;
    }
    if (slash == NULL) {
        return true;
    }
    const tctl_node *node = &source->nodes[found->node];
    if (node->turnout == TCTL_NONE) {
        return FILES_FAIL(source->error, written->at,
                          "%s is not a turnout, so it has no legs; remove '/%s'", node->name,
                          slash);
    }
    for (int leg = 0; leg < 2; leg++) {
        if (strcasecmp(slash, leg_names[leg]) == 0 ||
            (strlen(slash) == 1 && strncasecmp(slash, leg_names[leg], 1) == 0)) {
            found->leg = leg;
            return true;
        }
    }
    return FILES_FAIL(source->error, written->at, "'%s' is not a leg; write %s/s or %s/c", slash,
                      node->name, node->name);
}

/** Makes `edge` the way out of `id`, which is the mentioned node or its reverse. */
static bool connect(layout_source *source, mention written, tctl_node_id id, tctl_edge_id edge)
{
    tctl_node *node = &source->nodes[id];
    const char *name = source->nodes[written.node].name;
    bool leaving = id == written.node;
    bool has_legs = node->kind == TCTL_NODE_BRANCH;
    if (node->kind == TCTL_NODE_EXIT) {
        return FILES_FAIL(source->error, written.at,
                          "no track can lead %s %s, because its buffer is there; write %s",
                          leaving ? "on from" : "to", name, source->nodes[written.node ^ 1U].name);
    }
    if (has_legs && written.leg == NO_LEG) {
        return FILES_FAIL(source->error, written.at,
                          "which leg of %s does the run take? Write %s/s or %s/c", name, name,
                          name);
    }
    tctl_edge_id *out = &node->out[has_legs ? written.leg : 0];
    if (*out != TCTL_NONE) {
        const char *side = leaving ? "track after" : "track before";
        return FILES_FAIL(source->error, written.at,
                          "the %s%s %s is already given on line %d; state each piece once, in "
                          "either direction, and use each name once",
                          has_legs ? leg_names[written.leg] : side, has_legs ? " leg of" : "", name,
                          source->pieces[*out / 2].at.line);
    }
    *out = edge;
    return true;
}

static bool add_piece(layout_source *source, mention from, const word *length, mention to)
{
    tctl_um length_um = 0;
    if (tctl_length_parse(length->text, &length_um) != TCTL_OK || length_um > LAYOUT_MAX_PIECE_UM ||
        (length_um != 0 && length_um < TCTL_MM(1))) {
        return FILES_FAIL(source->error, length->at,
                          "'%s' is not the length of a piece; after %s write 0, or from 1mm to "
                          "1000m, as in 231 or 23.1cm",
                          length->text, source->nodes[from.node].name);
    }
    tctl_edge_id first = source->track->edge_count;
    if (first >= LAYOUT_MAX_COUNT) {
        return FILES_FAIL(source->error, length->at,
                          "more than the limit of %d pieces; split the layout",
                          LAYOUT_MAX_COUNT / 2);
    }
    source->pieces = files_grow(source->pieces, first / 2U, sizeof *source->pieces);
    source->pieces[first / 2].at = length->at;
    source->track->edges = source->edges =
        files_grow(source->edges, first / 2U, 2 * sizeof(tctl_edge));
    source->rules = files_grow(source->rules, first / 2U, 2 * sizeof *source->rules);
    source->edges[first] = (tctl_edge){from.node, to.node, length_um};
    source->edges[first + 1] = (tctl_edge){to.node ^ 1U, from.node ^ 1U, length_um};
    source->track->edge_count += 2;
    return connect(source, from, from.node, first) &&
           connect(source, to, to.node ^ 1U, tctl_edge_reverse(first));
}

bool layout_read_run(layout_source *source, const files_node *run)
{
    size_t offset = 0;
    word name;
    word length;
    mention from;
    if (!next_word(run, &offset, &name) || !next_length(source, run, &offset, &length)) {
        return FILES_FAIL(source->error, run->at,
                          "this is not a run; write nodes with the lengths between them, as in "
                          "'A1 231 BR2/s 400 A3'");
    }
    if (!read_mention(source, &name, &from)) {
        return false;
    }
    do {
        tctl_um length_um = 0;
        bool is_length = tctl_length_parse(length.text, &length_um) == TCTL_OK;
        mention to = from;
        if (is_length && !next_word(run, &offset, &name)) {
            return FILES_FAIL(source->error, length.at,
                              "the run ends with a length; add the node that it leads to");
        }
        if ((is_length && !read_mention(source, &name, &to)) ||
            !add_piece(source, from, &length, to)) {
            return false;
        }
        from = to;
    } while (next_length(source, run, &offset, &length));
    return true;
}

static bool check_node(layout_source *source, tctl_node_id id)
{
    const tctl_node *node = &source->nodes[id];
    files_position at = source->point_at[id / 2];
    if (node->kind == TCTL_NODE_BRANCH) {
        if (node->out[0] == TCTL_NONE || node->out[1] == TCTL_NONE) {
            const char *leg = leg_names[node->out[0] == TCTL_NONE ? 0 : 1];
            return FILES_FAIL(source->error, at,
                              "loose end: %s has no %s leg; add a run from %s/%c", node->name, leg,
                              node->name, leg[0]);
        }
        tctl_node_id to = source->edges[node->out[0]].to;
        return to != source->edges[node->out[1]].to ||
               FILES_FAIL(source->error, source->pieces[node->out[1] / 2].at,
                          "both legs of %s lead to %s, so places on them would share a name; put a "
                          "sensor or a joint (JF1) on the way",
                          node->name, source->nodes[to].name);
    }
    if (node->kind == TCTL_NODE_EXIT || node->out[0] != TCTL_NONE) {
        return true;
    }
    return FILES_FAIL(source->error, at,
                      "loose end: no track follows %s (or leads to %s); carry the run on, or end "
                      "it at a buffer such as EX1",
                      node->name, source->nodes[node->reverse].name);
}

static size_t representative(size_t *joined, size_t point)
{
    while (joined[point] != point) {
        point = joined[point] = joined[joined[point]];
    }
    return point;
}

/** Anything that follows the track would go round such a circle for ever. */
static bool check_no_empty_circle(layout_source *source)
{
    size_t points = source->track->node_count / 2U;
    size_t *joined = files_allocate(points, sizeof *joined);
    for (size_t i = 0; i < points; i++) {
        joined[i] = i;
    }
    bool sound = true;
    for (size_t edge = 0; sound && edge < source->track->edge_count; edge += 2) {
        if (source->edges[edge].length_um == 0) {
            size_t from = representative(joined, source->edges[edge].from / 2U);
            size_t to = representative(joined, source->edges[edge].to / 2U);
            joined[from] = to;
            sound = from != to || FILES_FAIL(source->error, source->pieces[edge / 2].at,
                                             "this closes a circle of length 0; give its length");
        }
    }
    free(joined);
    return sound;
}

static bool check_contacts(layout_source *source)
{
    tctl_layout *track = source->track;
    const char **users = (const char **)files_allocate(TCTL_NONE, sizeof(char *));
    bool sound = true;
    for (size_t id = 0; sound && id < track->node_count; id++) {
        const tctl_node *node = &track->nodes[id];
        if (node->kind != TCTL_NODE_SENSOR) {
            continue;
        }
        if (users[node->sensor] != NULL) {
            sound = FILES_FAIL(source->error, source->point_at[id / 2],
                               "%s and %s are on the same contact; give each its own", node->name,
                               users[node->sensor]);
        } else if (track->protocol == TCTL_PROTOCOL_6051 && node->sensor >= LAYOUT_6051_CONTACTS) {
            sound = FILES_FAIL(source->error, source->point_at[id / 2],
                               "%s is beyond the 6051's %d contacts; write 'protocol: can'",
                               node->name, LAYOUT_6051_CONTACTS);
        }
        users[node->sensor] = node->name;
        if (node->sensor >= track->sensor_count) {
            track->sensor_count = (uint16_t)(node->sensor + 1);
        }
    }
    free((void *)users);
    return sound;
}

bool layout_check_graph(layout_source *source)
{
    for (tctl_node_id node = 0; node < source->track->node_count; node++) {
        if (!check_node(source, node)) {
            return false;
        }
    }
    return check_no_empty_circle(source) && check_contacts(source);
}
