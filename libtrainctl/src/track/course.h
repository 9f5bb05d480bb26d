/* A course: consecutive edges laid out along a line, so that a place is a single number.
 *
 * Reversing a course turns every position into its negative. */
#ifndef TRAINCTL_TRACK_COURSE_H
#define TRAINCTL_TRACK_COURSE_H

#include "trainctl/track.h"

/* What is known about the turnouts of which an edge is a leg: the *facing* one at its start, and
 * the *trailing* one at its end. */
enum {
    TCTL_FACING_UNPROVEN = 1,   /**< The train may take the other leg. */
    TCTL_TRAILING_UNPROVEN = 2, /**< The blades may lie against the train. */
    TCTL_TRAILING_FORK = 4,     /**< The train is backing out, and may be on the other leg. */
    TCTL_FACING_ASKED = 8,      /**< The turnout has been seen to for this passage. */
    TCTL_TRAILING_ASKED = 16,
    TCTL_TRAILING_AGAINST = 32, /**< The blades are known to lie against the train. */

    /** Its wrong leg is held only to the first sensor there, which the train passes creeping. */
    TCTL_WATCHED = 64,
};

/** The most cells in a course. */
#define TCTL_COURSE_CELLS 96

typedef struct tctl_cell {
    tctl_edge_id edge;
    uint8_t flags;
    uint8_t slot; /**< In a group of blocks: which of its places the train takes. */
} tctl_cell;

typedef struct tctl_course {
    const tctl_layout *layout;
    tctl_cell *cells; /**< Not owned. */
    uint16_t count;
    uint16_t capacity;
    tctl_um start_um;
    tctl_um end_um;
} tctl_course;

/** One cell with its extent: for (c = first(course); c.index < course->count; next(course, &c)). */
typedef struct tctl_cursor {
    uint16_t index;
    tctl_edge_id edge;
    uint8_t flags;
    tctl_um start_um;
    tctl_um end_um;
} tctl_cursor;

static inline void tctl_course_next(const tctl_course *course, tctl_cursor *at)
{
    at->index++;
    at->start_um = at->end_um;
    if (at->index < course->count) {
        at->edge = course->cells[at->index].edge;
        at->flags = course->cells[at->index].flags;
        at->end_um += course->layout->edges[at->edge].length_um;
    }
}

static inline tctl_cursor tctl_course_first(const tctl_course *course)
{
    tctl_cursor at = {TCTL_NONE, 0, 0, 0, course->start_um};
    tctl_course_next(course, &at);
    return at;
}

#define TCTL_EACH_CELL(at, course)                                                                 \
    for (tctl_cursor at = tctl_course_first(course); (at).index < (course)->count;                 \
         tctl_course_next((course), &(at)))

static inline const tctl_node *tctl_edge_start(const tctl_layout *layout, tctl_edge_id edge)
{
    return &layout->nodes[layout->edges[edge].from];
}

static inline const tctl_node *tctl_edge_end(const tctl_layout *layout, tctl_edge_id edge)
{
    return &layout->nodes[layout->edges[edge].to];
}

static inline const tctl_node *tctl_course_last_node(const tctl_course *course)
{
    return tctl_edge_end(course->layout, course->cells[course->count - 1].edge);
}

/** The turnout that `edge` leaves, and how it must lie. The turnout is TCTL_NONE if there is none.
 */
static inline tctl_turnout_setting tctl_facing_turnout(const tctl_layout *layout, tctl_edge_id edge)
{
    const tctl_node *node = tctl_edge_start(layout, edge);
    return (tctl_turnout_setting){node->kind == TCTL_NODE_BRANCH ? node->turnout : TCTL_NONE,
                                  node->out[TCTL_CURVED] == edge ? TCTL_CURVED : TCTL_STRAIGHT};
}

/** The same for the turnout that `edge` leads into from a leg. */
static inline tctl_turnout_setting tctl_trailing_turnout(const tctl_layout *layout,
                                                         tctl_edge_id edge)
{
    return tctl_facing_turnout(layout, tctl_edge_reverse(edge));
}

static inline tctl_edge_id tctl_other_leg(const tctl_layout *layout, tctl_edge_id leg)
{
    const tctl_node *toe = tctl_edge_start(layout, leg);
    return toe->out[toe->out[0] == leg ? 1 : 0];
}

/** The group of blocks that an edge is in, or TCTL_NONE. */
static inline uint16_t tctl_group_of(const tctl_layout *layout, tctl_edge_id edge)
{
    tctl_block_id block = layout->group_count == 0 ? TCTL_NONE : layout->rules[edge].block;
    return block == TCTL_NONE ? TCTL_NONE : layout->blocks[block].group;
}

/** Whether the cell at `index`, which need not exist yet, would take the course into a group. */
static inline bool tctl_course_enters_group(const tctl_course *course, size_t index,
                                            tctl_edge_id edge)
{
    uint16_t group = tctl_group_of(course->layout, edge);
    return group != TCTL_NONE &&
           (index == 0 || tctl_group_of(course->layout, course->cells[index - 1].edge) != group);
}

/** Takes `slot` in every group that the course enters from cell `first` on. */
void tctl_course_take_slot(tctl_course *course, size_t first, uint8_t slot);

/** Makes the course one edge long, with `place` at position 0. */
void tctl_course_begin(tctl_course *course, tctl_place place);

/** Returns false, and changes nothing, if the course is full. */
bool tctl_course_append(tctl_course *course, tctl_cell cell);

/** Copies cells and extent. Returns false if they do not fit. */
bool tctl_course_copy(tctl_course *to, const tctl_course *from);

/** Whether the course must go on to cover `position_um`: false at a dead end. A course also takes
 *  in turnouts that share a toe with its last one, since their zones cover the same track. */
bool tctl_course_falls_short(const tctl_course *course, tctl_um position_um);

/** Extends the course along the turnouts as they are set. False if it gets full. */
bool tctl_course_follow(tctl_course *course, tctl_um position_um, const uint8_t *settings);

/** Drops the cells that lie wholly before `position_um`. One always stays. */
void tctl_course_drop_before(tctl_course *course, tctl_um position_um);

/** Drops the cells that lie wholly after `position_um`. One always stays. */
void tctl_course_drop_after(tctl_course *course, tctl_um position_um);

/** Whether the layout's rules let a train on this course reverse. */
bool tctl_course_may_reverse(const tctl_course *course);

/** Whether the toe of a trailed turnout with any of the flags `doubts` lies between two positions.
 *  A train that reverses astride such a toe may be split across its legs. */
bool tctl_course_straddles(const tctl_course *course, unsigned doubts, tctl_um rear_um,
                           tctl_um front_um);

/** Turns the course round. Facing turnouts before `proven_um` count as proven. */
void tctl_course_reverse(tctl_course *course, tctl_um proven_um);

/** The place at a position, or the nearer end of the course. */
tctl_place tctl_course_place(const tctl_course *course, tctl_um position_um);

/** The first position of `place` at or after `from_um`, or TCTL_FAR. */
tctl_um tctl_course_find(const tctl_course *course, tctl_place place, tctl_um from_um);

#endif
