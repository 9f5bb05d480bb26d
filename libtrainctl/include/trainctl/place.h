/* Names and places: finding them, moving them along the track, and writing them as text.
 *
 * A place is written `E12`, `E12+120`, `E12-4.5cm` or `BR14>C11+100`. It faces the way its node
 * does. A block's name is its middle, facing `fwd` unless it is one-way `rev`, and a station's is
 * its first platform. Wherever a function takes `settings`, that is one tctl_setting per turnout,
 * or NULL for all straight. Text ends with a zero. Nothing here keeps a pointer that it is given.
 */
#ifndef TRAINCTL_PLACE_H
#define TRAINCTL_PLACE_H

#include "trainctl/track.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Room for any place or length as text, and its terminating zero. */
#define TCTL_PLACE_TEXT_SIZE 96

/** The greatest length or offset that text may give: 10 km. */
#define TCTL_LONGEST_UM TCTL_MM(10000000)

/** Whether two names are the same, ignoring letter case and zeros that lead a number. */
bool tctl_name_equal(const char *a, const char *b);

/** For "did you mean": the slips of typing that turn `name` into `word`, ignoring letter case.
 *  TCTL_NONE if they are too many for one to be a misspelling of the other. */
unsigned tctl_name_distance(const char *word, const char *name);

/** Reads a signed decimal length: in mm, or with the unit `um`, `mm`, `cm`, `m` or `in`.
 *  TCTL_INVALID if it is anything else, or beyond TCTL_LONGEST_UM. */
tctl_status tctl_length_parse(const char *text, tctl_um *length_um);

/** Writes millimetres, exactly and with no needless digit: `125`, `-0.25`. Returns `text`. */
const char *tctl_length_format(tctl_um length_um, char text[TCTL_PLACE_TEXT_SIZE]);

/** The node with this name, or TCTL_NONE. O(nodes). */
tctl_node_id tctl_node_find(const tctl_layout *layout, const char *name);

/** The turnout with this number, or TCTL_NONE. O(turnouts). */
tctl_turnout_id tctl_turnout_find(const tctl_layout *layout, uint32_t number);

/** The block with this name, or TCTL_NONE. O(blocks). */
tctl_block_id tctl_block_find(const tctl_layout *layout, const char *name);

/** The station with this name, or TCTL_NONE. O(stations). */
tctl_station_id tctl_station_find(const tctl_layout *layout, const char *name);

/** Where a node is: the start of its first edge, or for an exit the end of the edge to it. O(1). */
tctl_place tctl_node_place(const tctl_layout *layout, tctl_node_id node);

/** Reads a place. On failure `*place` is unchanged: TCTL_UNKNOWN_PLACE for a name or an edge that
 *  does not exist, TCTL_INVALID for a bad offset, TCTL_OFF_TRACK past a dead end. O(nodes). */
tctl_status tctl_place_parse(const tctl_layout *layout, const char *text, const uint8_t *settings,
                             tctl_place *place);

/** The same, `extra_um` further on: `BR14` and 100 is `BR14+100`, on the leg that is set. */
tctl_status tctl_place_parse_offset(const tctl_layout *layout, const char *text, tctl_um extra_um,
                                    const uint8_t *settings, tctl_place *place);

/** After TCTL_UNKNOWN_PLACE: the layout's name that `text` most likely meant, or NULL. O(nodes). */
const char *tctl_place_suggest(const tctl_layout *layout, const char *text);

/** Moves a place forwards, or backwards if `distance_um` is negative; it faces as before.
 *  It changes edge only when it must, so it may come to rest at either end of one. At a dead end
 *  it stops there and returns TCTL_OFF_TRACK. O(edges passed). */
tctl_status tctl_place_move(const tctl_layout *layout, tctl_place *place, tctl_um distance_um,
                            const uint8_t *settings);

/** Writes a place from the last node at or before it, to 0.1 mm: `E7`, `E7+125`. On the leg of a
 *  turnout that is set the other way it names the edge. Returns `text`. O(1). */
const char *tctl_place_format(const tctl_layout *layout, tctl_place place, const uint8_t *settings,
                              char text[TCTL_PLACE_TEXT_SIZE]);

/** Writes a place with its edge, always with one decimal: `C13>E7+312.4`. Returns `text`. O(1). */
const char *tctl_place_format_edge(const tctl_layout *layout, tctl_place place,
                                   char text[TCTL_PLACE_TEXT_SIZE]);

#ifdef __cplusplus
}
#endif
#endif
