/* The layout cut into sections, the units in which trains hold track.
 *
 * A turnout with its fouling zone is one section, whose id is the turnout's own. The plain track
 * between zones is cut into short ones. Sections may overlap, as the zones of two turnouts do.
 * Two trains that share no section cannot touch. */
#ifndef TRAINCTL_SECTIONS_H
#define TRAINCTL_SECTIONS_H

#include "trainctl/track.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The part of one piece of track that belongs to a section, measured along its even edge. */
typedef struct tctl_span {
    int32_t from_um;
    int32_t to_um;
    tctl_section_id section;
    uint16_t piece;
} tctl_span;

typedef struct tctl_sections {
    const tctl_layout *layout;
    tctl_span *spans;
    uint32_t *first_span; /**< Piece n has the spans from first_span[n] up to first_span[n + 1]. */
    uint32_t *parts;      /**< Indices of spans, sorted by section. */
    uint32_t
        *first_part; /**< Section n has the parts from first_part[n] up to first_part[n + 1]. */
    uint16_t count;
    /** After the turnouts' sections come one for each block, which covers all of it, one for each
     *  crossing, some for each group of blocks, which cover no track, and then the plain ones. */
    tctl_section_id first_crossing;
    tctl_section_id first_group;
    tctl_section_id first_plain;
} tctl_sections;

/** A group admits at most this many trains, whatever its stated capacity. */
#define TCTL_GROUP_SLOTS 4

/** No fewer than the sections that the layout has. O(edges). */
size_t tctl_sections_most(const tctl_layout *layout);

size_t tctl_sections_memory_needed(const tctl_layout *layout);

/** Cuts the layout, in `memory` that is aligned as for int64_t. The result points into `memory` and
 *  at `layout`. NULL if the memory is too small, or the layout has over 65,000 sections. O(spans).
 */
tctl_sections *tctl_sections_create(const tctl_layout *layout, void *memory, size_t size);

/** Makes the plain section at `place` begin there, by lengthening the plain section behind it on
 *  the same piece. Does nothing if there is none. Whoever holds either must then look again. */
void tctl_sections_shift_border(tctl_sections *sections, tctl_place place);

/** Writes up to `capacity` of the sections that a stretch touches, and returns how many there are.
 *  A stretch of no length counts as one micrometre. O(spans of that piece). */
size_t tctl_sections_on(const tctl_sections *sections, tctl_stretch stretch, tctl_section_id *found,
                        size_t capacity);

#ifdef __cplusplus
}
#endif
#endif
