#include "trainctl/sections.h"

#include "arena.h"
#include "numbers.h"
#include "track/fan.h"

/* Shorter sections let trains stand closer together, and cost time in every search. */
#define PLAIN_SECTION_UM TCTL_MM(100)
#define IN_BLOCK_SECTION_UM TCTL_MM(400)
#define MOST_SECTIONS 65000U

static size_t piece_count(const tctl_layout *layout)
{
    return layout->edge_count / 2U;
}

static size_t cuts_for(const tctl_layout *layout, size_t piece, tctl_um length_um)
{
    bool in_block = tctl_rules_of(layout, (tctl_edge_id)(2 * piece)).block != TCTL_NONE;
    tctl_um longest_um = in_block ? IN_BLOCK_SECTION_UM : PLAIN_SECTION_UM;
    return length_um <= 0 ? 0 : (size_t)((length_um + longest_um - 1) / longest_um);
}

static size_t before_plain(const tctl_layout *layout)
{
    return (size_t)layout->turnout_count + layout->block_count + layout->crossing_count +
           (size_t)layout->group_count * TCTL_GROUP_SLOTS * TCTL_GROUP_SLOTS;
}

static tctl_span span_of(const tctl_layout *layout, tctl_stretch stretch, tctl_section_id section)
{
    if (stretch.edge % 2 == 0) {
        return (tctl_span){(int32_t)stretch.from_um, (int32_t)stretch.to_um, section,
                           stretch.edge / 2};
    }
    tctl_um length_um = layout->edges[stretch.edge].length_um;
    return (tctl_span){(int32_t)(length_um - stretch.to_um), (int32_t)(length_um - stretch.from_um),
                       section, stretch.edge / 2};
}

static void begin_zone(tctl_fan *fan, const tctl_layout *layout, tctl_turnout_id id)
{
    const tctl_turnout *turnout = &layout->turnouts[id];
    const tctl_node *toe = &layout->nodes[turnout->branch];
    tctl_fan_begin(fan, layout, toe->out[TCTL_STRAIGHT], 0, tctl_max(turnout->fouling_um, 1));
    tctl_fan_add(fan, (tctl_fan_edge){.edge = toe->out[TCTL_CURVED], .end_um = fan->end_um});
}

/* Returns how many spans the zones have. With `sections`, also counts them into first_span, or
 * with `fill` stores each just below its piece's first_span. */
static size_t visit_zones(const tctl_layout *layout, tctl_sections *sections, bool fill)
{
    size_t count = 0;
    for (tctl_turnout_id turnout = 0; turnout < layout->turnout_count; turnout++) {
        tctl_fan fan;
        tctl_fan_edge at;
        begin_zone(&fan, layout, turnout);
        while (tctl_fan_next(&fan, NULL, &at)) {
            tctl_stretch stretch = tctl_fan_stretch(&fan, at);
            if (stretch.to_um == 0) {
                continue;
            }
            count++;
            if (sections != NULL && fill) {
                sections->spans[--sections->first_span[at.edge / 2]] =
                    span_of(layout, stretch, turnout);
            } else if (sections != NULL) {
                sections->first_span[at.edge / 2]++;
            }
        }
    }
    return count;
}

static size_t most_plain(const tctl_layout *layout)
{
    size_t count = 0;
    for (size_t piece = 0; piece < piece_count(layout); piece++) {
        count += cuts_for(layout, piece, layout->edges[2 * piece].length_um);
    }
    return count;
}

size_t tctl_sections_most(const tctl_layout *layout)
{
    return before_plain(layout) + most_plain(layout);
}

/* All spans but those of zones: a piece may also have one for its block and one for its crossing.
 */
static size_t most_other_spans(const tctl_layout *layout)
{
    return most_plain(layout) + (layout->rules == NULL ? 0 : layout->edge_count);
}

static tctl_sections *carve(const tctl_layout *layout, tctl_arena *arena)
{
    tctl_sections *sections = tctl_arena_take(arena, 1, sizeof *sections);
    size_t span_count = visit_zones(layout, NULL, false) + most_other_spans(layout);
    tctl_span *spans = tctl_arena_take(arena, span_count, sizeof *spans);
    uint32_t *first = tctl_arena_take(arena, piece_count(layout) + 1, sizeof *first);
    uint32_t *parts = tctl_arena_take(arena, span_count, sizeof *parts);
    uint32_t *first_part =
        tctl_arena_take(arena, tctl_sections_most(layout) + 1, sizeof *first_part);
    if (sections != NULL) {
        *sections = (tctl_sections){layout, spans,      first,
                                    parts,  first_part, .count = (uint16_t)before_plain(layout)};
        sections->first_crossing = (tctl_section_id)(layout->turnout_count + layout->block_count);
        sections->first_group =
            (tctl_section_id)(sections->first_crossing + layout->crossing_count);
        sections->first_plain = sections->count;
    }
    return sections;
}

size_t tctl_sections_memory_needed(const tctl_layout *layout)
{
    tctl_arena arena = {NULL, 0};
    carve(layout, &arena);
    return arena.used;
}

/* Moves a piece's zone spans, which lie from `read` to `end`, down to `write`, and cuts what they
 * leave bare. Zones reach in from the piece's ends, so that is one stretch. Returns the new
 * `write`. */
static uint32_t finish_piece(tctl_sections *sections, size_t piece, uint32_t read, uint32_t end,
                             uint32_t write)
{
    tctl_um bare_from_um = 0;
    tctl_um bare_to_um = sections->layout->edges[2 * piece].length_um;
    for (; read < end; read++) {
        tctl_span zone = sections->spans[read];
        sections->spans[write++] = zone;
        if (zone.from_um == 0) {
            bare_from_um = tctl_max(bare_from_um, zone.to_um);
        } else {
            bare_to_um = tctl_min(bare_to_um, zone.from_um);
        }
    }
    tctl_um bare_um = bare_to_um - bare_from_um;
    int64_t cuts = (int64_t)cuts_for(sections->layout, piece, bare_um);
    for (int64_t cut = 0; cut < cuts; cut++) {
        sections->spans[write++] = (tctl_span){(int32_t)(bare_from_um + bare_um * cut / cuts),
                                               (int32_t)(bare_from_um + bare_um * (cut + 1) / cuts),
                                               sections->count++, (uint16_t)piece};
    }
    return write;
}

static uint32_t add_shared_spans(tctl_sections *sections, size_t piece, uint32_t write)
{
    const tctl_layout *layout = sections->layout;
    tctl_stretch whole = {(tctl_edge_id)(2 * piece), 0, layout->edges[2 * piece].length_um};
    tctl_edge_rules rules = tctl_rules_of(layout, whole.edge);
    if (whole.to_um > 0 && rules.block != TCTL_NONE) {
        sections->spans[write++] =
            span_of(layout, whole, (tctl_section_id)(layout->turnout_count + rules.block));
    }
    if (whole.to_um > 0 && rules.crossing != TCTL_NONE) {
        sections->spans[write++] =
            span_of(layout, whole, (tctl_section_id)(sections->first_crossing + rules.crossing));
    }
    return write;
}

static void sort_by_section(tctl_sections *sections, uint32_t span_count)
{
    for (uint32_t i = 0; i < span_count; i++) {
        sections->first_part[sections->spans[i].section]++;
    }
    for (size_t section = 1; section <= sections->count; section++) {
        sections->first_part[section] += sections->first_part[section - 1];
    }
    for (uint32_t i = span_count; i-- > 0;) {
        sections->parts[--sections->first_part[sections->spans[i].section]] = i;
    }
}

tctl_sections *tctl_sections_create(const tctl_layout *layout, void *memory, size_t size)
{
    if (memory == NULL || size < tctl_sections_memory_needed(layout) ||
        tctl_sections_most(layout) > MOST_SECTIONS) {
        return NULL;
    }
    tctl_arena arena = {memory, 0};
    tctl_sections *sections = carve(layout, &arena);
    size_t pieces = piece_count(layout);

    /* The zones are sorted by piece into the top of the table, and move down as plain spans join.
     */
    visit_zones(layout, sections, false);
    uint32_t end = (uint32_t)most_other_spans(layout);
    for (size_t piece = 0; piece <= pieces; piece++) {
        end += sections->first_span[piece];
        sections->first_span[piece] = end;
    }
    visit_zones(layout, sections, true);

    uint32_t write = 0;
    for (size_t piece = 0; piece < pieces; piece++) {
        uint32_t read = sections->first_span[piece];
        sections->first_span[piece] = write;
        write = finish_piece(sections, piece, read, sections->first_span[piece + 1], write);
        write = add_shared_spans(sections, piece, write);
    }
    sections->first_span[pieces] = write;
    sort_by_section(sections, write);
    return sections;
}

void tctl_sections_shift_border(tctl_sections *sections, tctl_place place)
{
    int32_t at_um =
        span_of(sections->layout, (tctl_stretch){place.edge, place.offset_um, place.offset_um}, 0)
            .from_um;
    const uint32_t *first = &sections->first_span[place.edge / 2];
    for (uint32_t i = first[0]; i + 1 < first[1]; i++) {
        tctl_span *pair = &sections->spans[i];
        const tctl_span *shrinks = &pair[place.edge % 2 == 0 ? 1 : 0];
        if (pair[0].section >= sections->first_plain && pair[1].section >= sections->first_plain &&
            shrinks->from_um < at_um && at_um < shrinks->to_um) {
            pair[0].to_um = pair[1].from_um = at_um;
        }
    }
}

size_t tctl_sections_on(const tctl_sections *sections, tctl_stretch stretch, tctl_section_id *found,
                        size_t capacity)
{
    if (stretch.from_um == stretch.to_um) {
        bool at_end = stretch.to_um == sections->layout->edges[stretch.edge].length_um;
        stretch.from_um -= at_end ? 1 : 0;
        stretch.to_um = stretch.from_um + 1;
    }
    tctl_span wanted = span_of(sections->layout, stretch, TCTL_NONE);
    size_t count = 0;
    const uint32_t *first = &sections->first_span[stretch.edge / 2];
    for (uint32_t i = first[0]; i < first[1]; i++) {
        const tctl_span *span = &sections->spans[i];
        if (span->from_um < wanted.to_um && span->to_um > wanted.from_um) {
            if (count < capacity) {
                found[count] = span->section;
            }
            count++;
        }
    }
    return count;
}
