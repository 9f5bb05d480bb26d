/* Reads a place, and keeps how it was named. */
#include "console/print.h"
#include "console/reader.h"

/* Splits `E12+120` into its node and offset. A place on a named edge has no node. */
static tctl_node_id split_name(const tctl_layout *layout, const char *word, tctl_um *offset_um)
{
    char name[TCTL_PLACE_TEXT_SIZE];
    tctl_text copy = tctl_text_in(name, sizeof name);
    tctl_print(&copy, "%s", word);
    *offset_um = 0;
    tctl_node_id node = tctl_node_find(layout, name);
    for (size_t cut = copy.length; node == TCTL_NONE && cut-- > 0;) {
        if ((word[cut] == '+' || word[cut] == '-') &&
            tctl_length_parse(word + cut, offset_um) == TCTL_OK) {
            name[cut] = '\0';
            node = tctl_node_find(layout, name);
        }
    }
    return node;
}

/* Whether the way from a node to the dead end that its offset overruns has a choice on it. */
static bool turnout_could_help(const tctl_layout *layout, tctl_node_id node, tctl_um offset_um)
{
    tctl_node_id at = offset_um < 0 ? layout->nodes[node].reverse : node;
    for (size_t i = 0; i < layout->node_count && layout->nodes[at].out[0] != TCTL_NONE; i++) {
        if (layout->nodes[at].kind == TCTL_NODE_BRANCH) {
            return true;
        }
        at = layout->edges[layout->nodes[at].out[0]].to;
    }
    return false;
}

static bool looks_like_offset(const char *word)
{
    return tctl_is_digit(word[0]) || word[0] == '+' || word[0] == '-' || word[0] == '.';
}

static bool reject_place(tctl_reader *reader, tctl_status status, tctl_um extra_um)
{
    const tctl_layout *layout = reader->vocabulary->layout;
    const char *word = reader->word;
    if (status == TCTL_OFF_TRACK) {
        char extra[TCTL_PLACE_TEXT_SIZE];
        return tctl_reject(
            reader, status, "'%s%s%s' is past the end of the track; use a smaller offset", word,
            extra_um > 0 ? "+" : "", extra_um != 0 ? tctl_length_format(extra_um, extra) : "");
    }
    if (status != TCTL_UNKNOWN_PLACE) {
        return tctl_reject(reader, status,
                           "'%s' has a bad offset; write it as in E12+120 or E12-4cm", word);
    }
    if (looks_like_offset(word)) {
        return tctl_reject(
            reader, status,
            "'%s' is not a place; write a name, with any offset joined to it as in E12+120", word);
    }
    const char *meant = tctl_place_suggest(layout, word);
    if (meant != NULL) {
        return tctl_reject(reader, status, "unknown place '%s'; did you mean '%s'?", word, meant);
    }
    for (const char *c = word; *c != '\0'; c++) {
        if (*c == '>') {
            return tctl_reject(
                reader, status,
                "unknown place '%s'; in FROM>TO, name a node and the one right after it", word);
        }
    }
    return tctl_reject(reader, status, "unknown place '%s'; use a name from layout %s", word,
                       layout->name);
}

/* Resolves the current word, `extra_um` further on. */
static bool resolve(tctl_reader *reader, tctl_um extra_um, tctl_goal *goal)
{
    const tctl_vocabulary *vocabulary = reader->vocabulary;
    const tctl_layout *layout = vocabulary->layout;
    const uint8_t *settings = vocabulary->controller != NULL
                                  ? tctl_turnout_settings(vocabulary->controller)
                                  : vocabulary->settings;
    tctl_um offset_um = 0;
    tctl_node_id node = split_name(layout, reader->word, &offset_um);
    offset_um += extra_um;
    tctl_status status =
        tctl_place_parse_offset(layout, reader->word, extra_um, settings, &goal->place);
    if (status == TCTL_OFF_TRACK && vocabulary->settings_may_differ &&
        (node == TCTL_NONE || turnout_could_help(layout, node, offset_um))) {
        goal->place = tctl_node_place(layout, node == TCTL_NONE ? 0 : node);
    } else if (status != TCTL_OK) {
        return reject_place(reader, status, extra_um);
    }
    bool named = node != TCTL_NONE && offset_um >= INT32_MIN && offset_um <= INT32_MAX;
    goal->named_node = named ? node : TCTL_NONE;
    goal->named_offset_um = named ? (int32_t)offset_um : 0;
    /* With an offset, a block's name stands for the point in its middle. */
    tctl_block_id block = tctl_block_find(layout, reader->word);
    goal->area = block != TCTL_NONE ? block : tctl_station_find(layout, reader->word);
    goal->kind = goal->area == TCTL_NONE || extra_um != 0 ? TCTL_GOAL_PLACE
                 : block != TCTL_NONE                     ? TCTL_GOAL_BLOCK
                                                          : TCTL_GOAL_STATION;
    return true;
}

bool tctl_read_place(tctl_reader *reader, tctl_offset_rule rule, tctl_goal *goal)
{
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, "a place");
    }
    size_t place_start = reader->start;
    tctl_um extra_um = 0;
    tctl_reader_next(reader);
    if ((rule == TCTL_HAS_OFFSET || (rule != TCTL_NO_OFFSET && looks_like_offset(reader->word))) &&
        !tctl_read_length(reader, "an offset", &extra_um)) {
        return false;
    }
    /* Back to the place, now that the whole offset is known. */
    size_t next_start = reader->start;
    reader->end = place_start;
    tctl_reader_next(reader);
    if (!resolve(reader, extra_um, goal)) {
        return false;
    }
    reader->end = next_start;
    tctl_reader_next(reader);
    return true;
}
