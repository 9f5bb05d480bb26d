#include "interlock/footprint.h"

#include "numbers.h"

#define MOST_HELD_SECTIONS 512
#define OFF_COURSE TCTL_FAR

/* From a sensor closing until a creeping train stands: two looks, a command, and braking. */
#define NOTICING_UM TCTL_MM(130)

size_t tctl_footprint_capacity(const tctl_layout *layout)
{
    return (size_t)tctl_min((int64_t)tctl_sections_most(layout), MOST_HELD_SECTIONS);
}

tctl_footprint tctl_footprint_carve(tctl_arena *arena, const tctl_layout *layout,
                                    const tctl_sections *sections)
{
    tctl_footprint footprint = {.sections = sections,
                                .capacity = (uint16_t)tctl_footprint_capacity(layout)};
    footprint.ids = tctl_arena_take(arena, footprint.capacity, sizeof *footprint.ids);
    footprint.slot = tctl_arena_take(arena, tctl_sections_most(layout), sizeof *footprint.slot);
    footprint.ends_um = tctl_arena_take(arena, footprint.capacity, sizeof *footprint.ends_um);
    return footprint;
}

static inline void add_new(tctl_footprint *footprint, tctl_section_id section, tctl_um end_um)
{
    if (footprint->count == footprint->capacity) {
        footprint->overflowed = true;
        return;
    }
    footprint->slot[section] = footprint->count;
    footprint->ends_um[footprint->count] = end_um;
    footprint->ids[footprint->count++] = section;
}

/* A group's sections form a square. A train takes the row of its slot; or, where trains must all
 * run one way, the column if it runs the other. Every row meets every column. */
static void add_group(tctl_footprint *footprint, tctl_cell cell)
{
    const tctl_layout *layout = footprint->sections->layout;
    uint16_t id = tctl_group_of(layout, cell.edge);
    if (id == TCTL_NONE) {
        return;
    }
    const tctl_group *group = &layout->groups[id];
    int slots = (int)tctl_clamp(group->capacity, 1, TCTL_GROUP_SLOTS);
    int slot = cell.slot % slots;
    bool by_column = group->one_direction && cell.edge % 2 == 1;
    for (int i = 0; i < (group->one_direction ? slots : 1); i++) {
        int row = id * TCTL_GROUP_SLOTS + (by_column ? i : slot);
        tctl_section_id section =
            (tctl_section_id)(footprint->sections->first_group + row * TCTL_GROUP_SLOTS +
                              (by_column ? slot : i));
        if (!tctl_footprint_has(footprint, section)) {
            add_new(footprint, section, OFF_COURSE);
        }
    }
}

static bool is_block(const tctl_sections *sections, tctl_section_id section)
{
    return section < sections->first_crossing && section >= sections->layout->turnout_count;
}

/* Adds the sections of an edge from `from_um` to `to_um` along it. The edge starts at `start_um`
 * on the course, or is OFF_COURSE. */
static inline void add_edge(tctl_footprint *footprint, tctl_edge_id edge, tctl_um from_um,
                            tctl_um to_um, tctl_um start_um)
{
    const tctl_sections *sections = footprint->sections;
    tctl_um length_um = sections->layout->edges[edge].length_um;
    /* Spans are measured along the even edge. */
    bool even = edge % 2 == 0;
    tctl_um low_um = even ? from_um : length_um - to_um;
    tctl_um high_um = even ? to_um : length_um - from_um;
    const tctl_span *end = sections->spans + sections->first_span[edge / 2 + 1];
    for (const tctl_span *span = sections->spans + sections->first_span[edge / 2]; span < end;
         span++) {
        /* A wrong leg needs the track itself, but not the block that it strays into. */
        if (span->from_um >= high_um || span->to_um <= low_um ||
            (start_um == OFF_COURSE && is_block(sections, span->section))) {
            continue;
        }
        tctl_um leaves_um = start_um + (even ? span->to_um : length_um - span->from_um);
        if (tctl_footprint_has(footprint, span->section)) {
            tctl_um *left_um = &footprint->ends_um[footprint->slot[span->section]];
            footprint->meets_itself |=
                start_um != OFF_COURSE && leaves_um - (span->to_um - span->from_um) > *left_um;
            *left_um = leaves_um;
        } else {
            add_new(footprint, span->section, leaves_um);
        }
    }
}

void tctl_footprint_add(tctl_footprint *footprint, const tctl_course *course, tctl_um from_um,
                        tctl_um to_um)
{
    /* The compiler can keep a copy in registers, where no store to a table could change it. */
    tctl_footprint own = *footprint;
    TCTL_EACH_CELL (at, course) {
        if (at.start_um >= to_um) {
            break;
        }
        if (at.end_um > from_um) {
            add_edge(&own, at.edge, from_um - at.start_um, to_um - at.start_um, at.start_um);
            add_group(&own, course->cells[at.index]);
        }
    }
    *footprint = own;
}

size_t tctl_footprint_bring_forward(tctl_footprint *footprint, tctl_um position_um)
{
    uint16_t count = 0;
    for (uint16_t i = 0; i < footprint->count; i++) {
        if (footprint->ends_um[i] <= position_um) {
            continue;
        }
        tctl_section_id section = footprint->ids[i];
        tctl_um end_um = footprint->ends_um[i];
        footprint->ids[i] = footprint->ids[count];
        footprint->ends_um[i] = footprint->ends_um[count];
        footprint->slot[footprint->ids[i]] = i;
        footprint->ids[count] = section;
        footprint->ends_um[count] = end_um;
        footprint->slot[section] = count++;
    }
    return count;
}

bool tctl_wrong_leg(tctl_fan *fan, const tctl_layout *layout, tctl_cursor at, tctl_extent extent)
{
    if ((at.flags & TCTL_FACING_UNPROVEN) == 0 || at.start_um < extent.proven_um ||
        at.start_um >= extent.front_um) {
        return false;
    }
    tctl_fan_begin(fan, layout, tctl_other_leg(layout, at.edge), at.start_um, extent.front_um);
    return true;
}

size_t tctl_flanks_of(const tctl_layout *layout, tctl_cursor at, tctl_extent extent,
                      const uint8_t *known, tctl_flank flanks[TCTL_MOST_FLANKS])
{
    size_t count = 0;
    tctl_fan fan;
    tctl_fan_edge leg;
    if (!tctl_wrong_leg(&fan, layout, at, extent)) {
        return 0;
    }
    while (count < TCTL_MOST_FLANKS && tctl_fan_next(&fan, known, &leg)) {
        if (tctl_edge_end(layout, leg.edge)->kind == TCTL_NODE_SENSOR) {
            tctl_fan_prune(&fan);
        }
        tctl_flank flank = {tctl_trailing_turnout(layout, leg.edge), leg.start_um};
        if (flank.wanted.turnout != TCTL_NONE) {
            flank.zone_um += layout->edges[leg.edge].length_um -
                             layout->turnouts[flank.wanted.turnout].fouling_um;
            flanks[count] = flank;
            count += flank.zone_um < extent.front_um;
        }
    }
    return count;
}

bool tctl_may_have_trailed_astray(const tctl_course *course, tctl_extent extent,
                                  const uint8_t *known, bool trusts_sensors)
{
    const tctl_layout *layout = course->layout;
    TCTL_EACH_CELL (at, course) {
        tctl_fan fan;
        tctl_fan_edge leg;
        bool forks = tctl_wrong_leg(&fan, layout, at, extent);
        while (forks && tctl_fan_next(&fan, known, &leg)) {
            if (trusts_sensors && tctl_edge_end(layout, leg.edge)->kind == TCTL_NODE_SENSOR) {
                tctl_fan_prune(&fan);
            }
            tctl_turnout_setting trailed = tctl_trailing_turnout(layout, leg.edge);
            tctl_um toe_um = leg.start_um + layout->edges[leg.edge].length_um;
            if (trailed.turnout != TCTL_NONE && toe_um > extent.rear_um &&
                toe_um < extent.front_um &&
                (known == NULL || known[trailed.turnout] != trailed.setting)) {
                return true;
            }
        }
    }
    return false;
}

tctl_um tctl_watch_um(const tctl_layout *layout, tctl_body body, bool backwards)
{
    return NOTICING_UM - layout->sensor_reach_um +
           (layout->end_magnets ? 0 : tctl_room_ahead(body, backwards));
}

static void add_fan(tctl_footprint *footprint, tctl_fan *fan, const tctl_guarding *guarding,
                    tctl_cursor fork, bool backwards)
{
    if ((fork.flags & guarding->watched) != 0) {
        fan->unusable = guarding->unusable;
        fan->watch_um = tctl_watch_um(fan->layout, guarding->body, backwards);
    }
    tctl_fan_edge at;
    while (tctl_fan_next(fan, guarding->known, &at)) {
        add_edge(footprint, at.edge, 0, at.end_um - at.start_um, OFF_COURSE);
    }
    footprint->overflowed |= fan->too_deep;
}

void tctl_footprint_add_wrong_legs(tctl_footprint *footprint, const tctl_course *course,
                                   tctl_extent extent, const tctl_guarding *guarding)
{
    const tctl_layout *layout = course->layout;
    tctl_fan fan;
    TCTL_EACH_CELL (at, course) {
        if ((at.flags & TCTL_FACING_UNPROVEN) != 0 && tctl_wrong_leg(&fan, layout, at, extent)) {
            add_fan(footprint, &fan, guarding, at, guarding->backwards);
        }
        if ((at.flags & TCTL_TRAILING_FORK) != 0 && at.end_um > extent.rear_um) {
            tctl_fan_begin(&fan, layout, tctl_other_leg(layout, tctl_edge_reverse(at.edge)), 0,
                           at.end_um - extent.rear_um);
            add_fan(footprint, &fan, guarding, at, !guarding->backwards);
        }
    }
}
