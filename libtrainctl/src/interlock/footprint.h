/* The sections that a train needs for part of its course, wrong legs included. */
#ifndef TRAINCTL_INTERLOCK_FOOTPRINT_H
#define TRAINCTL_INTERLOCK_FOOTPRINT_H

#include "arena.h"
#include "track/body.h"
#include "track/course.h"
#include "track/fan.h"
#include "trainctl/sections.h"

/** A set of sections, listed in the order in which they were added. */
typedef struct tctl_footprint {
    const tctl_sections *sections;
    tctl_section_id *ids;
    uint16_t *slot;   /**< By section: its index in `ids`, if it is there. */
    tctl_um *ends_um; /**< By slot: where the course last left it. */
    uint16_t count;
    uint16_t capacity;
    bool overflowed;
    bool meets_itself; /**< A stretch of course came back to a section that it had left. */
} tctl_footprint;

/** The most sections that one train may hold on a layout. */
size_t tctl_footprint_capacity(const tctl_layout *layout);

tctl_footprint tctl_footprint_carve(tctl_arena *arena, const tctl_layout *layout,
                                    const tctl_sections *sections);

static inline void tctl_footprint_clear(tctl_footprint *footprint)
{
    footprint->count = 0;
    footprint->overflowed = false;
    footprint->meets_itself = false;
}

static inline bool tctl_footprint_has(const tctl_footprint *footprint, tctl_section_id section)
{
    uint16_t slot = footprint->slot[section];
    return slot < footprint->count && footprint->ids[slot] == section;
}

static inline bool tctl_footprint_is_usable(const tctl_footprint *footprint)
{
    return !footprint->overflowed && !footprint->meets_itself;
}

/** Adds the course between two positions. */
void tctl_footprint_add(tctl_footprint *footprint, const tctl_course *course, tctl_um from_um,
                        tctl_um to_um);

/** Moves the sections that reach past a position, or are off the course, to the start of the list.
 * Returns how many they are. */
size_t tctl_footprint_bring_forward(tctl_footprint *footprint, tctl_um position_um);

/** The part of a course that a train may be on, and what is certain there. */
typedef struct tctl_extent {
    tctl_um rear_um;
    tctl_um front_um;
    tctl_um proven_um; /**< The pickup has been reported here, so facing turnouts before it are
                          proven. */
} tctl_extent;

/** Starts a fan down the wrong leg of a cell's facing turnout, as far as the extent runs down the
 *  right one. False if the train cannot be there. */
bool tctl_wrong_leg(tctl_fan *fan, const tctl_layout *layout, tctl_cursor at, tctl_extent extent);

/** Whether a train may stand astride a turnout that it has trailed on a wrong leg. It must not then
 * reverse, unless that lies its way. `known` is as for tctl_fan_next(). With
 * `trusts_sensors`, no wrong leg counts beyond its first sensor. */
bool tctl_may_have_trailed_astray(const tctl_course *course, tctl_extent extent,
                                  const uint8_t *known, bool trusts_sensors);

#define TCTL_MOST_FLANKS 4

/** A turnout that a train would trail on a wrong leg, and where its zone would begin. */
typedef struct tctl_flank {
    tctl_turnout_setting wanted;
    tctl_um zone_um;
} tctl_flank;

/** Lists those on the wrong leg of a cell, before its first sensor. `known` is as for
 *  tctl_fan_next(). */
size_t tctl_flanks_of(const tctl_layout *layout, tctl_cursor at, tctl_extent extent,
                      const uint8_t *known, tctl_flank flanks[TCTL_MOST_FLANKS]);

/** How much of a wrong leg is needed. */
typedef struct tctl_guarding {
    const uint8_t *known; /**< As for tctl_fan_next(). */
    const bool *unusable; /**< By sensor. */
    unsigned watched; /**< The flags of cells whose wrong legs end just past their first sensors. */
    tctl_body body;
    bool backwards;
} tctl_guarding;

/** How far past a sensor the leading end of a creeping train gets, if the report stops it. */
tctl_um tctl_watch_um(const tctl_layout *layout, tctl_body body, bool backwards);

/** Adds the wrong leg of every unproven turnout. */
void tctl_footprint_add_wrong_legs(tctl_footprint *footprint, const tctl_course *course,
                                   tctl_extent extent, const tctl_guarding *guarding);

#endif
