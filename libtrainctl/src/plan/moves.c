#include "plan/moves.h"

#include "locate/marks.h"
#include "plan/halts.h"
#include "plan/ways.h"

/* A stop that must show a sensor opening aims this far past that point, and ends within the second.
 */
#define PAST_MARK_UM TCTL_MM(3)
#define OVERRUN_UM TCTL_MM(55)

/* An exact stop counts on a report only from this far before it. */
#define SURELY_PASSED_UM TCTL_MM(15)

#define WELL_WITHIN_UM TCTL_MM(12)

/* A train stops this little short of where its slack says that a buffer may be. */
#define BUFFER_SLACK_UM TCTL_MM(12)

/* A goal this little behind a train counts as reached. */
#define CLOSE_ENOUGH_UM TCTL_MM(8)

/* A block has room for a train if it is this much longer. */
#define ROOM_IN_BLOCK_UM TCTL_MM(600)

/* How far a parked train's ends stay from any turnout's zone. */
#define PARKING_GAP_UM TCTL_MM(25)

#define EFFORT_PER_LIST 8
#define EFFORT_PER_WAY 14
#define EFFORT_PER_SWEEP 8

static tctl_stand reversed_stand(tctl_body body, tctl_stand stand)
{
    return (tctl_stand){-stand.aim_um, -stand.ceiling_um, -stand.floor_um,
                        -tctl_stand_rear(body, stand), !stand.backwards};
}

tctl_sweep tctl_hop_sweep(tctl_moves *moves, const tctl_hop *before, const tctl_hop *hop,
                          const tctl_course *course)
{
    tctl_footprint *footprint = &moves->footprint;
    tctl_body body = moves->plan->body;
    tctl_guarding guarding = {NULL, moves->conditions->unusable,
                              hop->watches ? TCTL_FACING_UNPROVEN | TCTL_TRAILING_FORK
                                           : TCTL_WATCHED,
                              body, hop->stand.backwards};
    bool guards = moves->conditions->guarded && !hop->trusts_facing && !moves->ignores_faults;
    tctl_stand from = hop->reverses ? reversed_stand(body, before->stand) : before->stand;
    tctl_extent rest = {tctl_stand_rear(body, hop->stand), hop->stand.front_um,
                        hop->stand.floor_um};
    tctl_extent whole = {tctl_stand_rear(body, from), hop->guard_um, from.floor_um};
    if (before->kind == TCTL_HOP_START) {
        whole.proven_um = tctl_proven_um(course->layout, body, from.backwards, from.floor_um);
    }
    tctl_sweep sweep;
    tctl_footprint_clear(footprint);
    tctl_footprint_add(footprint, course, tctl_min(whole.rear_um, rest.rear_um), rest.front_um);
    if (guards) {
        tctl_footprint_add_wrong_legs(footprint, course, rest, &guarding);
    }
    sweep.rest_count = tctl_footprint_bring_forward(footprint, rest.rear_um);
    sweep.course_count = footprint->count;
    if (guards) {
        tctl_footprint_add_wrong_legs(footprint, course, whole, &guarding);
    }
    moves->effort += EFFORT_PER_SWEEP + footprint->count;
    return sweep;
}

static bool reports(const tctl_moves *moves, tctl_edge_id edge)
{
    const tctl_node *node = tctl_edge_end(moves->course.layout, edge);
    return node->kind == TCTL_NODE_SENSOR &&
           (moves->ignores_faults || tctl_sensor_works(moves->conditions, node->sensor));
}

static tctl_mark mark_of(const tctl_moves *moves, tctl_um sensor_um, size_t index)
{
    return tctl_mark_of(moves->course.layout, moves->plan->body, moves->from.backwards, sensor_um,
                        index);
}

#define LEAST_MARGIN_CAP_UM TCTL_MM(60)
#define MARGIN_CAP_PERCENT 30

static const tctl_um margin_points_um[TCTL_MARGIN_POINTS] = {0, TCTL_MM(400), TCTL_MM(900),
                                                             TCTL_MM(3000)};

void tctl_moves_measure(tctl_moves *moves)
{
    for (size_t i = 0; i < TCTL_MARGIN_POINTS; i++) {
        /* The throttle's figure is for the worst case. A train that turns out to need more room
         * stops short and plans again, which costs less than always asking for it. */
        tctl_um worst_um = tctl_throttle_margin(moves->plan->tracker, margin_points_um[i]);
        moves->margins_um[i] =
            tctl_min(worst_um,
                     LEAST_MARGIN_CAP_UM + margin_points_um[i] * MARGIN_CAP_PERCENT / 100) +
            moves->plan->extra_room_um;
    }
}

static tctl_um margin_for(const tctl_moves *moves, tctl_um distance_um)
{
    size_t i = 1;
    while (i + 1 < TCTL_MARGIN_POINTS && distance_um > margin_points_um[i]) {
        i++;
    }
    const tctl_um *margins_um = moves->margins_um;
    return margins_um[i - 1] + (margins_um[i] - margins_um[i - 1]) *
                                   tctl_max(distance_um - margin_points_um[i - 1], 0) /
                                   (margin_points_um[i] - margin_points_um[i - 1]);
}

/* Whether the pickup stands so far within a sensor that it is sure to be seen leaving. */
static bool stands_on(const tctl_moves *moves, tctl_mark mark)
{
    tctl_um aim_um = moves->from.aim_um;
    return !moves->course.layout->end_magnets && (moves->reverses || !moves->must_touch) &&
           mark.closes_um < aim_um && aim_um <= mark.opens_um - WELL_WITHIN_UM;
}

/* What the reports on the way to a stop will show. */
typedef struct evidence {
    tctl_um floor_um;
    tctl_um needed_um;  /* How far the pickup's hard bound may get on the way. */
    tctl_um ceiling_um; /* And how far at the end. */
} evidence;

static evidence evidence_for(const tctl_moves *moves, tctl_um aim_um, tctl_um sure_um)
{
    evidence seen = {moves->from.floor_um, aim_um, aim_um};
    tctl_um fix_um = moves->from.aim_um;
    tctl_um lead_um = moves->lead_um;
    size_t marks = tctl_marks_per_sensor(moves->course.layout);
    TCTL_EACH_CELL (at, &moves->course) {
        for (size_t i = 0; i < marks && reports(moves, at.edge); i++) {
            tctl_mark mark = mark_of(moves, at.end_um, i);
            if (stands_on(moves, mark) && mark.opens_um <= sure_um) {
                mark.closes_um = fix_um;
            }
            if (mark.closes_um < fix_um || mark.closes_um > sure_um) {
                continue;
            }
            /* The train must be able to get to each report before that report narrows its bounds.
             */
            seen.needed_um =
                tctl_max(seen.needed_um,
                         mark.closes_um + lead_um + margin_for(moves, mark.closes_um - fix_um));
            seen.floor_um =
                (mark.opens_um <= sure_um ? mark.opens_um : mark.closes_um) - mark.slack_um;
            fix_um = mark.closes_um;
            lead_um = 0;
        }
    }
    seen.ceiling_um += lead_um + margin_for(moves, aim_um - fix_um);
    seen.needed_um = tctl_max(seen.needed_um, seen.ceiling_um);
    return seen;
}

/* No train stands in a block that forbids it, and none waits in two blocks if it fits in one. */
static bool may_wait(const tctl_moves *moves, tctl_um aim_um, bool is_goal)
{
    const tctl_layout *layout = moves->course.layout;
    if (layout->rules == NULL) {
        return true;
    }
    tctl_body body = moves->plan->body;
    tctl_um rear_um = aim_um - tctl_body_behind(body, moves->from.backwards);
    tctl_um front_um = aim_um + tctl_body_ahead(body, moves->from.backwards);
    tctl_block_id behind = TCTL_NONE;
    TCTL_EACH_CELL (at, &moves->course) {
        if (at.end_um <= rear_um || at.start_um >= front_um) {
            continue;
        }
        tctl_block_id block = layout->rules[at.edge].block;
        if (layout->rules[at.edge].no_stop ||
            (!is_goal && behind != TCTL_NONE && block != TCTL_NONE && block != behind &&
             layout->blocks[block].length_um > front_um - rear_um + ROOM_IN_BLOCK_UM)) {
            return false;
        }
        behind = block;
    }
    return true;
}

static bool fits(tctl_moves *moves, tctl_um aim_um)
{
    tctl_um ahead_um = tctl_body_ahead(moves->plan->body, moves->from.backwards);
    tctl_um nose_um = aim_um + tctl_max(ahead_um, tctl_with_slack(ahead_um) - BUFFER_SLACK_UM);
    return tctl_ways_cover(moves, nose_um) && nose_um <= moves->course.end_um;
}

/* Wrong legs are needed only until the first report beyond the last unproven turnout. That comes
 * before the hop's end where a train's front closes sensors long before its rear does. */
static tctl_um first_report_due(const tctl_moves *moves, tctl_um front_um)
{
    if (!moves->course.layout->end_magnets) {
        return front_um;
    }
    tctl_um due_um = front_um;
    tctl_um last_sensor_um = moves->from.aim_um;
    TCTL_EACH_CELL (at, &moves->course) {
        if ((at.flags & TCTL_FACING_UNPROVEN) != 0 && at.start_um < front_um) {
            due_um = front_um;
        }
        if (reports(moves, at.edge) && at.end_um > last_sensor_um) {
            due_um = tctl_min(due_um, at.end_um + moves->lead_um + OVERRUN_UM +
                                          margin_for(moves, at.end_um - last_sensor_um));
            last_sensor_um = at.end_um;
        }
    }
    return due_um;
}

tctl_stand tctl_stand_at(const tctl_moves *moves, tctl_hop_kind kind, tctl_um aim_um)
{
    tctl_um sure_um = kind == TCTL_HOP_TOUCH ? aim_um : aim_um - SURELY_PASSED_UM;
    evidence seen = evidence_for(moves, aim_um, sure_um);
    if (kind == TCTL_HOP_TOUCH) {
        seen.ceiling_um = aim_um + OVERRUN_UM;
    }
    tctl_um front_um = tctl_max(seen.needed_um, seen.ceiling_um) +
                       tctl_room_ahead(moves->plan->body, moves->from.backwards);
    return (tctl_stand){aim_um, seen.floor_um, seen.ceiling_um, front_um, moves->from.backwards};
}

/* Completes a move that stops at `aim_um`, and hands it over if the train can make it. It asks
 * for no track past `limit_um`. */
static void offer(tctl_moves *moves, tctl_move move, tctl_um aim_um, tctl_um limit_um)
{
    tctl_hop *hop = &move.hop;
    hop->stand = tctl_stand_at(moves, hop->kind, aim_um);
    tctl_um front_um = tctl_max(tctl_min(hop->stand.front_um, limit_um), moves->from.front_um);
    if (moves->course.layout->signal_count > 0) {
        front_um = tctl_route_front(moves, front_um);
    }
    if (front_um == TCTL_FAR || !tctl_ways_cover(moves, front_um)) {
        return;
    }
    move.course = moves->course;
    tctl_course_drop_after(&move.course, front_um);
    while (move.course.count < moves->base_count) {
        tctl_course_append(&move.course, moves->cells[move.course.count]);
    }
    if (!tctl_ways_is_new(moves, move.course.count)) {
        return;
    }
    hop->stand.front_um = front_um;
    hop->guard_um = first_report_due(moves, front_um);
    hop->reverses = moves->reverses;
    hop->trusts_trailed = moves->reverses && moves->straddles;
    hop->passes_via =
        moves->wants_via && tctl_course_find(&move.course, moves->destination->via,
                                             moves->from.aim_um - CLOSE_ENOUGH_UM) <= aim_um;
    moves->take(moves, &move);
}

tctl_um tctl_next_touch(tctl_moves *moves, tctl_um from_um, tctl_um to_um)
{
    const tctl_layout *layout = moves->course.layout;
    tctl_cursor at = tctl_course_first(&moves->course);
    for (;;) {
        for (size_t i = 0; i < tctl_marks_per_sensor(layout) && reports(moves, at.edge); i++) {
            tctl_mark mark = mark_of(moves, at.end_um, i);
            tctl_um aim_um = mark.opens_um + mark.slack_um + PAST_MARK_UM;
            if ((mark.closes_um < from_um && !(from_um < aim_um && stands_on(moves, mark))) ||
                aim_um >= to_um) {
                continue;
            }
            /* Just before a buffer, there may be room only to close the sensor. */
            bool fit = fits(moves, aim_um + SURELY_PASSED_UM);
            if (!fit && mark.closes_um >= from_um &&
                tctl_course_last_node(&moves->course)->kind == TCTL_NODE_EXIT) {
                aim_um = mark.closes_um + mark.slack_um + PAST_MARK_UM;
                fit = fits(moves, aim_um + PAST_MARK_UM);
            }
            if (fit && aim_um >= moves->min_stop_um && may_wait(moves, aim_um, false)) {
                return aim_um;
            }
        }
        if (at.end_um >= to_um ||
            (at.index + 1 == moves->course.count && !tctl_ways_extend(moves))) {
            return TCTL_FAR;
        }
        tctl_course_next(&moves->course, &at);
    }
}

/* Returns whether the train can stop at the target on this hop. */
static bool offer_target(tctl_moves *moves, const tctl_target *target, bool mirrored,
                         tctl_halt next)
{
    const tctl_layout *layout = moves->course.layout;
    tctl_body body = moves->plan->body;
    bool backwards = moves->from.backwards;
    bool turns = mirrored && target->anchor == TCTL_BY_PICKUP;
    if ((turns && layout->no_reversing) || (mirrored && target->anchor == TCTL_BY_FRONT) ||
        (moves->destination->nose_first && backwards != turns)) {
        return false;
    }
    tctl_um shift_um = target->anchor == TCTL_BY_FRONT ? -tctl_body_ahead(body, backwards) : 0;
    if (target->anchor == TCTL_BY_MIDDLE) {
        shift_um = (tctl_body_behind(body, backwards) - tctl_body_ahead(body, backwards)) / 2;
    }
    tctl_um from_um = tctl_max(moves->from.aim_um - CLOSE_ENOUGH_UM, moves->min_stop_um) - shift_um;
    tctl_place place = mirrored ? tctl_place_reverse(layout, target->place) : target->place;
    bool in_block = target->anchor != TCTL_BY_PICKUP && tctl_works_by_blocks(layout);
    tctl_um found_um = tctl_course_find(&moves->course, place, from_um);
    if (found_um == TCTL_FAR && in_block && tctl_is_in_block_of(moves, place)) {
        found_um = from_um;
    }
    if (found_um == TCTL_FAR || found_um + shift_um > (in_block ? next.limit_um : next.aim_um)) {
        return false;
    }
    tctl_um aim_um = found_um + shift_um;
    aim_um = in_block ? tctl_aim_in_block(moves, aim_um, next) : aim_um;
    if (!fits(moves, aim_um)) {
        moves->overhung |= tctl_course_last_node(&moves->course)->kind == TCTL_NODE_EXIT;
    } else if (may_wait(moves, aim_um, true)) {
        tctl_move move = {.hop = {.kind = TCTL_HOP_EXACT, .is_goal = !turns},
                          .penalty_us = target->penalty_us,
                          .mirrored = turns};
        offer(moves, move, aim_um, tctl_limit_for_a_try(moves, aim_um));
        return true;
    }
    return false;
}

/* The first spot before `before_um` where the train is clear of every turnout. */
static void offer_parking(tctl_moves *moves, tctl_um before_um)
{
    tctl_um behind_um = tctl_body_behind(moves->plan->body, moves->from.backwards) + PARKING_GAP_UM;
    tctl_um ahead_um = tctl_body_ahead(moves->plan->body, moves->from.backwards) + PARKING_GAP_UM;
    tctl_footprint *footprint = &moves->footprint;
    tctl_um aim_um = tctl_max(moves->from.aim_um, moves->min_stop_um);
    while (aim_um < before_um && fits(moves, aim_um + PARKING_GAP_UM)) {
        tctl_um clear_um = aim_um;
        tctl_footprint_clear(footprint);
        tctl_footprint_add(footprint, &moves->course, aim_um - behind_um, aim_um + ahead_um);
        for (size_t i = 0; i < footprint->count; i++) {
            if (footprint->ids[i] < moves->course.layout->turnout_count) {
                clear_um = tctl_max(clear_um, footprint->ends_um[i] + behind_um);
            }
        }
        if (clear_um == aim_um) {
            if (may_wait(moves, aim_um, false)) {
                offer(moves, (tctl_move){.hop.kind = TCTL_HOP_PARK}, aim_um, TCTL_FAR);
            }
            return;
        }
        aim_um = clear_um;
    }
}

static void list_onward(tctl_moves *moves)
{
    const tctl_destination *destination = moves->destination;
    tctl_ways_begin(moves);
    do {
        moves->effort += EFFORT_PER_WAY;
        tctl_halt next = tctl_next_halt(moves);
        bool stops = false;
        for (size_t i = 0; moves->wants_targets && i < (size_t)2 * destination->target_count; i++) {
            stops |= offer_target(moves, &destination->targets[i / 2], i % 2 == 1, next);
        }
        /* Reversing to park with no report on the way would only widen the train's bounds. */
        if (moves->wants_parking && !moves->reverses) {
            offer_parking(moves, next.aim_um);
        }
        if (next.aim_um != TCTL_FAR && !(stops && moves->ends_at_target)) {
            offer(moves, (tctl_move){.hop.kind = (uint8_t)next.kind}, next.aim_um,
                  next.is_a_try ? next.limit_um : TCTL_FAR);
        }
    } while (tctl_ways_next(moves));
}

static bool may_reverse(tctl_moves *moves, tctl_stand stand)
{
    const tctl_course *course = &moves->course;
    if (!tctl_course_may_reverse(course) || moves->min_stop_um != -TCTL_FAR) {
        return false;
    }
    tctl_body body = moves->plan->body;
    tctl_um rear_um = tctl_stand_rear(body, stand);
    tctl_um nose_um = stand.ceiling_um + tctl_room_ahead(body, stand.backwards);
    moves->straddles = tctl_course_straddles(course, TCTL_TRAILING_UNPROVEN, rear_um, nose_um);
    /* The turnouts on wrong legs are set for the train where that can be done, which only shows
     * once it is there, and then holds until its next report. After a missed report it may well be
     * on one, so trust does not stretch to it. */
    const tctl_hop *start = &moves->plan->hops[0];
    bool is_there = start->kind == TCTL_HOP_START && start->stand.floor_um == stand.floor_um &&
                    start->stand.backwards == stand.backwards;
    tctl_extent extent = {rear_um, start->stand.ceiling_um + tctl_room_ahead(body, stand.backwards),
                          stand.floor_um};
    bool astray = is_there &&
                  tctl_may_have_trailed_astray(course, extent, moves->conditions->commanded, false);
    moves->straddles = moves->straddles || astray;
    return (moves->may_trust || !moves->straddles) && !(astray && moves->plan->must_touch) &&
           !tctl_course_straddles(course, TCTL_TRAILING_AGAINST, rear_um, nose_um);
}

static void offer_turn(tctl_moves *moves)
{
    tctl_ways_begin(moves);
    if (tctl_ways_cover(moves, moves->from.front_um)) {
        tctl_move move = {.hop = {.stand = moves->from,
                                  .guard_um = moves->from.front_um,
                                  .kind = TCTL_HOP_TURN,
                                  .reverses = true,
                                  .is_goal = true,
                                  .trusts_trailed = moves->straddles},
                          .course = moves->course};
        moves->take(moves, &move);
    }
}

void tctl_moves_list(tctl_moves *moves, const tctl_hop *hop, const tctl_course *course,
                     bool mirrored)
{
    tctl_body body = moves->plan->body;
    tctl_stand stand = hop->stand;
    moves->effort += EFFORT_PER_LIST;
    moves->course = (tctl_course){course->layout, moves->cells, 0, TCTL_COURSE_CELLS, 0, 0};
    tctl_course_copy(&moves->course, course);
    tctl_course_drop_before(&moves->course, tctl_stand_rear(body, stand));
    if (!mirrored) {
        moves->from = stand;
        moves->lead_um = hop->kind == TCTL_HOP_TOUCH ? 0 : stand.ceiling_um - stand.aim_um;
        moves->reverses = false;
        list_onward(moves);
    }
    if (!may_reverse(moves, stand)) {
        return;
    }
    moves->from = reversed_stand(body, stand);
    moves->lead_um = moves->from.ceiling_um - moves->from.aim_um;
    moves->reverses = true;
    tctl_course_reverse(&moves->course, stand.floor_um);
    tctl_course_drop_before(&moves->course, tctl_stand_rear(body, moves->from));
    if (mirrored) {
        offer_turn(moves);
    } else {
        list_onward(moves);
    }
}
