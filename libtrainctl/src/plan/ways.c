#include "plan/ways.h"

/* A way is a string of yes-or-no choices, and the ways are counted through like an odometer. */
#define MOST_CHOICES 12

/* Turnouts that forbid each other's settings lie this few cells apart on any way through both. */
#define PAIR_REACH 3

void tctl_ways_begin(tctl_moves *moves)
{
    moves->base_count = moves->course.count;
    moves->choices = 0;
    moves->choices_made = 0;
    moves->choices_before[moves->base_count] = 0;
}

static unsigned choose(tctl_moves *moves)
{
    return moves->choices_made == MOST_CHOICES ? 0 : moves->choices >> moves->choices_made++ & 1U;
}

bool tctl_ways_is_new(const tctl_moves *moves, size_t count)
{
    size_t known = count < moves->base_count ? moves->base_count : count;
    return moves->choices >> moves->choices_before[known] == 0;
}

bool tctl_ways_next(tctl_moves *moves)
{
    tctl_course *course = &moves->course;
    while (course->count > moves->base_count) {
        course->end_um -= course->layout->edges[course->cells[--course->count].edge].length_um;
    }
    for (unsigned choice = moves->choices_made; choice-- > 0;) {
        if ((moves->choices >> choice & 1U) == 0) {
            moves->choices = (moves->choices & ((1U << choice) - 1)) | 1U << choice;
            moves->choices_made = 0;
            return true;
        }
    }
    return false;
}

static bool same_setting(tctl_turnout_setting a, tctl_turnout_setting b)
{
    return a.turnout == b.turnout && a.setting == b.setting;
}

static bool course_has_setting(const tctl_course *course, tctl_turnout_setting setting)
{
    for (size_t back = 1; back <= PAIR_REACH && back <= course->count; back++) {
        tctl_edge_id edge = course->cells[course->count - back].edge;
        if (same_setting(tctl_facing_turnout(course->layout, edge), setting) ||
            same_setting(tctl_trailing_turnout(course->layout, edge), setting)) {
            return true;
        }
    }
    return false;
}

static bool is_forbidden(const tctl_course *course, tctl_turnout_setting wanted)
{
    for (size_t i = 0; i < course->layout->forbidden_count; i++) {
        const tctl_forbidden_pair *pair = &course->layout->forbidden[i];
        if ((same_setting(pair->first, wanted) && course_has_setting(course, pair->second)) ||
            (same_setting(pair->second, wanted) && course_has_setting(course, pair->first))) {
            return true;
        }
    }
    return false;
}

static bool is_stuck_against(const tctl_moves *moves, tctl_turnout_setting wanted)
{
    uint8_t stuck = tctl_stuck_setting(moves->conditions, wanted.turnout);
    return !moves->ignores_faults && stuck != TCTL_EITHER_WAY && stuck != wanted.setting;
}

/* A turnout will still be proven when the train gets there if no plan wants it the other way. */
static bool will_be_unproven(const tctl_moves *moves, tctl_turnout_setting wanted)
{
    if (!moves->conditions->guarded) {
        return false;
    }
    if (moves->conditions->proven[wanted.turnout] != wanted.setting) {
        return true;
    }
    unsigned other = wanted.setting == TCTL_CURVED ? TCTL_VISIT_STRAIGHT : TCTL_VISIT_CURVED;
    TCTL_EACH_VISIT (visit, moves->traffic, wanted.turnout) {
        if ((visit->flags & other) != 0) {
            return true;
        }
    }
    return false;
}

bool tctl_ways_extend(tctl_moves *moves)
{
    tctl_course *course = &moves->course;
    const tctl_layout *layout = course->layout;
    const tctl_node *node = tctl_course_last_node(course);
    if (node->kind == TCTL_NODE_EXIT) {
        return false;
    }
    moves->choices_made = moves->choices_before[course->count];
    tctl_cell cell = {.edge = node->out[node->kind == TCTL_NODE_BRANCH ? choose(moves) : 0]};
    tctl_turnout_setting facing = tctl_facing_turnout(layout, cell.edge);
    if (facing.turnout != TCTL_NONE) {
        if (is_stuck_against(moves, facing) || is_forbidden(course, facing)) {
            return false;
        }
        cell.flags |= will_be_unproven(moves, facing) ? TCTL_FACING_UNPROVEN : 0;
    }
    tctl_turnout_setting trailing = tctl_trailing_turnout(layout, cell.edge);
    if (trailing.turnout != TCTL_NONE) {
        bool against = is_stuck_against(moves, trailing);
        if ((against && layout->turnouts[trailing.turnout].no_trailing) ||
            is_forbidden(course, trailing)) {
            return false;
        }
        cell.flags |= against ? TCTL_TRAILING_AGAINST : 0;
        cell.flags |= will_be_unproven(moves, trailing) ? TCTL_TRAILING_UNPROVEN : 0;
    }
    if (tctl_course_enters_group(course, course->count, cell.edge)) {
        int64_t slots =
            tctl_min(layout->groups[tctl_group_of(layout, cell.edge)].capacity, TCTL_GROUP_SLOTS);
        while (cell.slot + 1 < slots && choose(moves) == 1) {
            cell.slot++;
        }
    }
    if (tctl_rules_of(layout, cell.edge).no_entry || !tctl_course_append(course, cell)) {
        return false;
    }
    moves->choices_before[course->count] = moves->choices_made;
    return true;
}

bool tctl_ways_cover(tctl_moves *moves, tctl_um position_um)
{
    while (tctl_course_falls_short(&moves->course, position_um)) {
        if (!tctl_ways_extend(moves)) {
            return false;
        }
    }
    return true;
}
