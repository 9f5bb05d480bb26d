/* Writes lengths and places. Two names and a number always fit in TCTL_PLACE_TEXT_SIZE. */
#include "trainctl/place.h"

#include "numbers.h"

#define TENTH_MM 100

static char *put_text(char *end, const char *text)
{
    while (*text != '\0') {
        *end++ = *text++;
    }
    *end = '\0';
    return end;
}

static void put_mm(char *end, tctl_um length_um, bool always_decimal)
{
    if (length_um < 0) {
        end = put_text(end, "-");
    }
    uint64_t rest_um = length_um < 0 ? 0 - (uint64_t)length_um : (uint64_t)length_um;
    uint64_t worth_um = TCTL_MM(1);
    while (rest_um / worth_um >= 10) {
        worth_um *= 10;
    }
    uint64_t last_um = always_decimal ? TENTH_MM : TCTL_MM(1);
    for (; worth_um > 0 && (worth_um >= last_um || rest_um > 0); worth_um /= 10) {
        if (worth_um == TENTH_MM) {
            *end++ = '.';
        }
        *end++ = (char)('0' + rest_um / worth_um);
        rest_um %= worth_um;
    }
    *end = '\0';
}

const char *tctl_length_format(tctl_um length_um, char text[TCTL_PLACE_TEXT_SIZE])
{
    put_mm(text, length_um, false);
    return text;
}

/** Never rounds up past the end of the edge, so that the text reads back on the same edge. */
static tctl_um rounded_offset_um(const tctl_layout *layout, tctl_place place)
{
    tctl_um length_um = layout->edges[place.edge].length_um;
    return tctl_min(place.offset_um + TENTH_MM / 2, length_um) / TENTH_MM * TENTH_MM;
}

static char *put_edge(char *end, const tctl_layout *layout, const tctl_edge *edge)
{
    end = put_text(put_text(end, layout->nodes[edge->from].name), ">");
    return put_text(end, layout->nodes[edge->to].name);
}

const char *tctl_place_format(const tctl_layout *layout, tctl_place place, const uint8_t *settings,
                              char text[TCTL_PLACE_TEXT_SIZE])
{
    const tctl_edge *edge = &layout->edges[place.edge];
    const tctl_node *from = &layout->nodes[edge->from];
    tctl_um offset_um = rounded_offset_um(layout, place);
    if (offset_um == 0 || edge->length_um - place.offset_um <= TENTH_MM / 2) {
        put_text(text, offset_um == 0 ? from->name : layout->nodes[edge->to].name);
        return text;
    }
    bool chosen = from->kind == TCTL_NODE_BRANCH && settings != NULL;
    bool as_set = from->out[chosen ? settings[from->turnout] : 0] == place.edge;
    char *end = as_set ? put_text(text, from->name) : put_edge(text, layout, edge);
    put_mm(put_text(end, "+"), offset_um, false);
    return text;
}

const char *tctl_place_format_edge(const tctl_layout *layout, tctl_place place,
                                   char text[TCTL_PLACE_TEXT_SIZE])
{
    char *end = put_edge(text, layout, &layout->edges[place.edge]);
    put_mm(put_text(end, "+"), rounded_offset_um(layout, place), true);
    return text;
}
