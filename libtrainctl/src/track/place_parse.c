/* Reads lengths and places. */
#include "trainctl/place.h"

#include "track/letters.h"

#define MILLION 1000000

/** Copies the word that `text` starts with, and returns what follows it. A word that is too long
 *  to be a name comes out empty. */
static const char *take_word(const char *text, char word[TCTL_NAME_SIZE])
{
    size_t length = 0;
    for (text = tctl_skip_spaces(text); *text != '\0'; text++, length++) {
        if (*text == '+' || *text == '-' || *text == '>' || *text == ' ' || *text == '\t') {
            break;
        }
        word[length % TCTL_NAME_SIZE] = *text;
    }
    word[length < TCTL_NAME_SIZE ? length : 0] = '\0';
    return tctl_skip_spaces(text);
}

/** The micrometres in the unit that is all of `text`, or 0. */
static tctl_um unit_um(const char *text)
{
    static const struct {
        char name[3];
        int32_t um;
    } units[] = {{"mm", 1000}, {"cm", 10000}, {"m", MILLION}, {"um", 1}, {"in", 25400}};
    if (*tctl_skip_spaces(text) == '\0') {
        return TCTL_MM(1);
    }
    char word[TCTL_NAME_SIZE];
    bool ends = *take_word(text, word) == '\0';
    for (size_t i = 0; ends && i < sizeof units / sizeof units[0]; i++) {
        if (tctl_name_equal(word, units[i].name)) {
            return units[i].um;
        }
    }
    return 0;
}

tctl_status tctl_length_parse(const char *text, tctl_um *length_um)
{
    text = tctl_skip_spaces(text);
    bool negative = *text == '-';
    if (negative || *text == '+') {
        text = tctl_skip_spaces(text + 1);
    }
    if (!tctl_is_digit(text[*text == '.' ? 1 : 0])) {
        return TCTL_INVALID;
    }
    int64_t whole = 0;
    for (; tctl_is_digit(*text); text++) {
        whole = whole * 10 + (*text - '0');
        if (whole > TCTL_LONGEST_UM) {
            return TCTL_INVALID;
        }
    }
    int64_t millionths = 0;
    if (*text == '.') {
        text++;
        for (int64_t worth = MILLION / 10; tctl_is_digit(*text); text++, worth /= 10) {
            millionths += worth * (*text - '0');
        }
    }
    tctl_um unit = unit_um(text);
    tctl_um total_um = whole * unit + (millionths * unit + MILLION / 2) / MILLION;
    if (unit == 0 || total_um > TCTL_LONGEST_UM) {
        return TCTL_INVALID;
    }
    *length_um = negative ? -total_um : total_um;
    return TCTL_OK;
}

static bool find_edge(const tctl_layout *layout, const char *from, const char *to,
                      tctl_place *place)
{
    tctl_node_id node = tctl_node_find(layout, from);
    for (size_t leg = 0; node != TCTL_NONE && leg < 2; leg++) {
        tctl_edge_id edge = layout->nodes[node].out[leg];
        if (edge != TCTL_NONE && tctl_name_equal(layout->nodes[layout->edges[edge].to].name, to)) {
            *place = (tctl_place){edge, 0};
            return true;
        }
    }
    return false;
}

static bool find_name(const tctl_layout *layout, const char *name, const uint8_t *settings,
                      tctl_place *place)
{
    tctl_node_id node = tctl_node_find(layout, name);
    if (node != TCTL_NONE) {
        const tctl_node *at = &layout->nodes[node];
        *place = tctl_node_place(layout, node);
        if (at->kind == TCTL_NODE_BRANCH && settings != NULL) {
            place->edge = at->out[settings[at->turnout]];
        }
        return true;
    }
    tctl_station_id station = tctl_station_find(layout, name);
    tctl_block_id block = station == TCTL_NONE ? tctl_block_find(layout, name)
                                               : layout->stations[station].platforms[0];
    if (block == TCTL_NONE) {
        return false;
    }
    *place = layout->blocks[block].middle;
    if (tctl_rules_of(layout, place->edge).no_entry) {
        *place = tctl_place_reverse(layout, *place);
    }
    return true;
}

tctl_status tctl_place_parse_offset(const tctl_layout *layout, const char *text, tctl_um extra_um,
                                    const uint8_t *settings, tctl_place *place)
{
    char name[TCTL_NAME_SIZE];
    tctl_place found;
    bool known;
    text = take_word(text, name);
    if (*text == '>') {
        char to[TCTL_NAME_SIZE];
        text = take_word(text + 1, to);
        known = find_edge(layout, name, to, &found);
    } else {
        known = find_name(layout, name, settings, &found);
    }
    if (!known) {
        return TCTL_UNKNOWN_PLACE;
    }
    tctl_um offset_um = 0;
    bool has_sign = *text == '+' || *text == '-';
    if (*text != '\0' && (!has_sign || tctl_length_parse(text, &offset_um) != TCTL_OK)) {
        return TCTL_INVALID;
    }
    tctl_status status = tctl_place_move(layout, &found, offset_um + extra_um, settings);
    if (status == TCTL_OK) {
        *place = found;
    }
    return status;
}

tctl_status tctl_place_parse(const tctl_layout *layout, const char *text, const uint8_t *settings,
                             tctl_place *place)
{
    return tctl_place_parse_offset(layout, text, 0, settings, place);
}

typedef struct guess {
    char word[TCTL_NAME_SIZE];
    const char *best;
    unsigned distance;
} guess;

static void offer(guess *guessed, const char *name)
{
    unsigned distance = tctl_name_distance(guessed->word, name);
    /* Among equals, a name that starts as the word does is the likelier. */
    distance = 2 * distance + (tctl_upper(name[0]) == tctl_upper(guessed->word[0]) ? 0 : 1);
    if (distance < guessed->distance) {
        guessed->best = name;
        guessed->distance = distance;
    }
}

const char *tctl_place_suggest(const tctl_layout *layout, const char *text)
{
    guess guessed;
    guessed.best = NULL;
    guessed.distance = TCTL_NONE;
    text = take_word(text, guessed.word);
    if (*text == '>' && tctl_node_find(layout, guessed.word) != TCTL_NONE) {
        take_word(text + 1, guessed.word);
    }
    for (size_t i = 0; i < layout->node_count; i++) {
        offer(&guessed, layout->nodes[i].name);
    }
    for (size_t i = 0; i < layout->block_count; i++) {
        offer(&guessed, layout->blocks[i].name);
    }
    for (size_t i = 0; i < layout->station_count; i++) {
        offer(&guessed, layout->stations[i].name);
    }
    return guessed.distance == 0 ? NULL : guessed.best;
}
