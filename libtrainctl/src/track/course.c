#include "track/course.h"

#include "numbers.h"

static tctl_um length_of(const tctl_course *course, size_t index)
{
    return course->layout->edges[course->cells[index].edge].length_um;
}

void tctl_course_begin(tctl_course *course, tctl_place place)
{
    course->count = 0;
    course->start_um = -place.offset_um;
    course->end_um = course->start_um;
    tctl_course_append(course, (tctl_cell){.edge = place.edge});
}

bool tctl_course_append(tctl_course *course, tctl_cell cell)
{
    if (course->count == course->capacity) {
        return false;
    }
    if (course->count > 0 && !tctl_course_enters_group(course, course->count, cell.edge)) {
        cell.slot = course->cells[course->count - 1].slot;
    }
    course->cells[course->count++] = cell;
    course->end_um += course->layout->edges[cell.edge].length_um;
    return true;
}

void tctl_course_take_slot(tctl_course *course, size_t first, uint8_t slot)
{
    for (size_t i = first; i < course->count; i++) {
        bool enters = i == 0 || tctl_course_enters_group(course, i, course->cells[i].edge);
        course->cells[i].slot = enters ? slot : course->cells[i - 1].slot;
    }
}

bool tctl_course_copy(tctl_course *to, const tctl_course *from)
{
    if (from->count > to->capacity) {
        return false;
    }
    for (size_t i = 0; i < from->count; i++) {
        to->cells[i] = from->cells[i];
    }
    to->count = from->count;
    to->start_um = from->start_um;
    to->end_um = from->end_um;
    return true;
}

bool tctl_course_falls_short(const tctl_course *course, tctl_um position_um)
{
    const tctl_layout *layout = course->layout;
    const tctl_node *node = tctl_course_last_node(course);
    if (course->end_um < position_um) {
        return node->kind != TCTL_NODE_EXIT;
    }
    return node->kind == TCTL_NODE_MERGE && layout->edges[node->out[0]].length_um == 0 &&
           tctl_edge_end(layout, node->out[0])->kind == TCTL_NODE_MERGE;
}

bool tctl_course_follow(tctl_course *course, tctl_um position_um, const uint8_t *settings)
{
    while (tctl_course_falls_short(course, position_um)) {
        tctl_edge_id last = course->cells[course->count - 1].edge;
        tctl_cell next = {.edge = tctl_edge_next(course->layout, last, settings)};
        if (!tctl_course_append(course, next)) {
            return false;
        }
    }
    return true;
}

void tctl_course_drop_before(tctl_course *course, tctl_um position_um)
{
    size_t dropped = 0;
    while (dropped + 1 < course->count &&
           course->start_um + length_of(course, dropped) <= position_um) {
        course->start_um += length_of(course, dropped++);
    }
    /* Turnouts that share a toe stay together, so that none loses its doubt. */
    while (dropped > 0 && length_of(course, dropped - 1) == 0 &&
           tctl_edge_start(course->layout, course->cells[dropped - 1].edge)->kind ==
               TCTL_NODE_BRANCH) {
        dropped--;
    }
    for (size_t i = dropped; dropped > 0 && i < course->count; i++) {
        course->cells[i - dropped] = course->cells[i];
    }
    course->count = (uint16_t)(course->count - dropped);
}

void tctl_course_drop_after(tctl_course *course, tctl_um position_um)
{
    while (course->count > 1) {
        tctl_um length_um = length_of(course, course->count - 1U);
        bool shares_a_toe =
            length_um == 0 && tctl_course_last_node(course)->kind == TCTL_NODE_MERGE;
        tctl_um needed_from_um = course->end_um - length_um;
        if (shares_a_toe) {
            needed_from_um -= length_of(course, course->count - 2U);
        }
        if (needed_from_um < position_um) {
            return;
        }
        course->end_um -= length_um;
        course->count--;
    }
}

bool tctl_course_may_reverse(const tctl_course *course)
{
    for (size_t i = 0; course->layout->rules != NULL && i < course->count; i++) {
        if (course->layout->rules[tctl_edge_reverse(course->cells[i].edge)].no_entry) {
            return false;
        }
    }
    return !course->layout->no_reversing;
}

bool tctl_course_straddles(const tctl_course *course, unsigned doubts, tctl_um rear_um,
                           tctl_um front_um)
{
    TCTL_EACH_CELL (at, course) {
        if ((at.flags & doubts) != 0 && at.end_um > rear_um && at.end_um < front_um) {
            return true;
        }
    }
    return false;
}

static uint8_t reversed_flags(tctl_cursor at, tctl_um proven_um)
{
    unsigned flags = 0;
    if ((at.flags & TCTL_FACING_UNPROVEN) != 0 && at.start_um >= proven_um) {
        flags |= TCTL_TRAILING_FORK;
    }
    flags |= (at.flags & TCTL_TRAILING_FORK) != 0 ? TCTL_FACING_UNPROVEN : 0U;
    return (uint8_t)(flags == 0 ? 0 : flags | (at.flags & TCTL_WATCHED));
}

void tctl_course_reverse(tctl_course *course, tctl_um proven_um)
{
    TCTL_EACH_CELL (at, course) {
        course->cells[at.index] = (tctl_cell){.edge = tctl_edge_reverse(at.edge),
                                              .flags = reversed_flags(at, proven_um),
                                              .slot = course->cells[at.index].slot};
    }
    for (size_t i = 0; i < course->count / 2U; i++) {
        tctl_cell swapped = course->cells[i];
        course->cells[i] = course->cells[course->count - 1 - i];
        course->cells[course->count - 1 - i] = swapped;
    }
    tctl_um start_um = course->start_um;
    course->start_um = -course->end_um;
    course->end_um = -start_um;
}

tctl_place tctl_course_place(const tctl_course *course, tctl_um position_um)
{
    tctl_place place = {course->cells[0].edge, 0};
    TCTL_EACH_CELL (at, course) {
        if (at.start_um > position_um) {
            break;
        }
        place = (tctl_place){at.edge, tctl_min(position_um, at.end_um) - at.start_um};
    }
    return place;
}

/* A place at the very start of an edge is its node, whichever leg the course takes from there. */
static bool is_at_end_of(const tctl_layout *layout, tctl_place place, tctl_edge_id edge)
{
    return place.offset_um == 0 && layout->edges[place.edge].from == layout->edges[edge].to;
}

tctl_um tctl_course_find(const tctl_course *course, tctl_place place, tctl_um from_um)
{
    TCTL_EACH_CELL (at, course) {
        if (at.edge == place.edge && at.start_um + place.offset_um >= from_um) {
            return at.start_um + place.offset_um;
        }
        if (at.end_um >= from_um && is_at_end_of(course->layout, place, at.edge)) {
            return at.end_um;
        }
    }
    return TCTL_FAR;
}
