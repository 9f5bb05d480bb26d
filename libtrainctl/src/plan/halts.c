#include "plan/halts.h"

#include "plan/ways.h"

/* A train draws up to the end of a block only if that gains so much. */
#define WORTH_DRAWING_UP_UM TCTL_MM(300)

/* No train's bounds are so narrow that it could stop nearer than this to the end of its track. */
#define WORTH_A_TRY_UM TCTL_MM(100)

tctl_block_id tctl_block_at(const tctl_course *course, tctl_um position_um)
{
    return tctl_rules_of(course->layout, tctl_course_place(course, position_um).edge).block;
}

bool tctl_is_in_block_of(const tctl_moves *moves, tctl_place place)
{
    const tctl_course *course = &moves->course;
    tctl_block_id block = course->layout->rules[place.edge].block;
    tctl_um soonest_um = tctl_max(moves->from.aim_um, moves->min_stop_um);
    return tctl_block_at(course, tctl_stand_rear(moves->plan->body, moves->from)) == block &&
           tctl_block_at(course, soonest_um + tctl_room_ahead(moves->plan->body,
                                                              moves->from.backwards)) == block &&
           tctl_course_place(course, soonest_um).edge % 2 == place.edge % 2;
}

static tctl_um signal_um(const tctl_layout *layout, tctl_cursor at)
{
    tctl_signal_id signal = layout->rules[at.edge].signal;
    return signal == TCTL_NONE ? TCTL_FAR : at.start_um + layout->signals[signal].place.offset_um;
}

static bool go_on(tctl_moves *moves, tctl_cursor *at)
{
    if (at->index + 1 == moves->course.count && !tctl_ways_extend(moves)) {
        return false;
    }
    tctl_course_next(&moves->course, at);
    return true;
}

/* Follows the present way from a position to the end of its block, or to a signal before that.
 * TCTL_FAR if the position is in no block, or the way ends first. */
static tctl_um block_limit(tctl_moves *moves, tctl_um position_um)
{
    const tctl_layout *layout = moves->course.layout;
    tctl_block_id block = tctl_block_at(&moves->course, position_um);
    tctl_cursor at = tctl_course_first(&moves->course);
    do {
        if (at.end_um <= position_um) {
            continue;
        }
        if (layout->rules[at.edge].block != block) {
            return at.start_um;
        }
        if (signal_um(layout, at) > position_um && signal_um(layout, at) != TCTL_FAR) {
            return signal_um(layout, at);
        }
    } while (block != TCTL_NONE && go_on(moves, &at));
    return TCTL_FAR;
}

static bool keeps_within(const tctl_moves *moves, tctl_halt at)
{
    return tctl_stand_at(moves, at.kind, at.aim_um).front_um <= at.limit_um;
}

/* Goes on through a block, sensor by sensor and then by reckoning, while its end is not at risk. */
static tctl_halt draw_up(tctl_moves *moves, tctl_halt at)
{
    for (tctl_halt next = at; next.aim_um != TCTL_FAR && keeps_within(moves, next);
         next.aim_um = tctl_next_touch(moves, at.aim_um, at.limit_um)) {
        at = next;
    }
    tctl_halt near = at;
    for (tctl_um stride_um = (at.limit_um - at.aim_um) / 2; stride_um > WORTH_DRAWING_UP_UM / 6;
         stride_um /= 2) {
        tctl_halt nearer = {TCTL_HOP_HALT, near.aim_um + stride_um, at.limit_um, false};
        near = keeps_within(moves, nearer) ? nearer : near;
    }
    /* A silent train may be far behind, and every bit of its block may bring a report. */
    return moves->must_touch || near.aim_um >= at.aim_um + WORTH_DRAWING_UP_UM ? near : at;
}

tctl_halt tctl_next_halt(tctl_moves *moves)
{
    tctl_um aim_um = moves->from.aim_um;
    for (;;) {
        aim_um = tctl_next_touch(moves, aim_um, TCTL_FAR);
        bool by_blocks = aim_um != TCTL_FAR && tctl_works_by_blocks(moves->course.layout);
        tctl_halt at = {TCTL_HOP_TOUCH, aim_um, by_blocks ? block_limit(moves, aim_um) : TCTL_FAR,
                        false};
        if (at.limit_um == TCTL_FAR) {
            return (tctl_halt){TCTL_HOP_TOUCH, aim_um, aim_um, false};
        }
        if (keeps_within(moves, at)) {
            return draw_up(moves, at);
        }
        /* Margins are generous, and a silent train frees much by a report, so it has one try. */
        if (moves->must_touch && moves->plan->extra_room_um == 0) {
            at.is_a_try = true;
            return at;
        }
    }
}

tctl_um tctl_aim_in_block(tctl_moves *moves, tctl_um aim_um, tctl_halt next)
{
    const tctl_course *course = &moves->course;
    tctl_block_id block = tctl_block_at(course, aim_um);
    tctl_um soonest_um = tctl_max(moves->from.aim_um, moves->min_stop_um);
    tctl_halt at = {TCTL_HOP_EXACT, tctl_max(aim_um, soonest_um), block_limit(moves, aim_um),
                    false};
    if (keeps_within(moves, at)) {
        return at.aim_um;
    }
    if (next.aim_um != TCTL_FAR && tctl_block_at(course, next.aim_um) == block) {
        return next.aim_um;
    }
    return tctl_block_at(course, tctl_stand_rear(moves->plan->body, moves->from)) == block
               ? soonest_um
               : at.aim_um;
}

tctl_um tctl_limit_for_a_try(tctl_moves *moves, tctl_um aim_um)
{
    if (!tctl_works_by_blocks(moves->course.layout) || moves->plan->extra_room_um > 0) {
        return TCTL_FAR;
    }
    tctl_um limit_um = block_limit(moves, aim_um);
    tctl_um nose_um = aim_um + tctl_room_ahead(moves->plan->body, moves->from.backwards);
    return nose_um + WORTH_A_TRY_UM <= limit_um ? limit_um : TCTL_FAR;
}

tctl_um tctl_route_front(tctl_moves *moves, tctl_um front_um)
{
    const tctl_layout *layout = moves->course.layout;
    tctl_block_id signalled = TCTL_NONE;
    tctl_cursor at = tctl_course_first(&moves->course);
    for (;;) {
        tctl_edge_rules rules = layout->rules[at.edge];
        if (signalled != TCTL_NONE && rules.block != signalled && !rules.no_stop) {
            front_um = tctl_max(front_um, at.start_um + 1);
            signalled = TCTL_NONE;
        }
        if (signal_um(layout, at) >= moves->from.front_um && signal_um(layout, at) < front_um) {
            signalled = rules.block;
        }
        if ((signalled == TCTL_NONE && at.end_um >= front_um) ||
            tctl_edge_end(layout, at.edge)->kind == TCTL_NODE_EXIT) {
            return front_um;
        }
        if (!go_on(moves, &at)) {
            return TCTL_FAR;
        }
    }
}

static bool is_one_way(const tctl_layout *layout, tctl_edge_id edge)
{
    return layout->rules[tctl_edge_reverse(edge)].no_entry;
}

static bool is_platform(const tctl_layout *layout, tctl_edge_id edge)
{
    tctl_block_id block = layout->rules[edge].block;
    return block != TCTL_NONE && layout->blocks[block].station != TCTL_NONE;
}

bool tctl_is_refuge(const tctl_course *course, tctl_um position_um)
{
    tctl_edge_id edge = tctl_course_place(course, position_um).edge;
    return !course->layout->rules[edge].no_stop &&
           (is_one_way(course->layout, edge) || is_platform(course->layout, edge));
}

bool tctl_is_two_way_platform(const tctl_course *course, tctl_um position_um)
{
    tctl_edge_id edge = tctl_course_place(course, position_um).edge;
    return !is_one_way(course->layout, edge) && is_platform(course->layout, edge);
}

bool tctl_has_claim(const tctl_plan *plan, tctl_block_id block)
{
    for (size_t i = 0; i < plan->claim_count; i++) {
        if (plan->claims[i] == block) {
            return true;
        }
    }
    return false;
}

static bool claims(const tctl_plan *plan, tctl_block_id block)
{
    return plan->is_stranded && tctl_has_claim(plan, block);
}

static uint32_t users_of(const tctl_moves *moves, tctl_block_id block)
{
    const tctl_traffic *traffic = moves->traffic;
    uint32_t others = 0;
    TCTL_EACH_VISIT (visit, traffic, traffic->layout->turnout_count + block) {
        const tctl_plan *plan = &traffic->plans[visit->mover];
        /* One that stays for good bars the move as it is, or is moved aside for it. */
        bool may_stay = visit->to_hop > plan->granted && visit->to_hop != TCTL_FOREVER;
        others |= may_stay && plan != moves->plan && !plan->touched ? 1U << visit->mover % 32 : 0;
    }
    return others;
}

uint32_t tctl_claimants(const tctl_moves *moves, const tctl_move *move, bool sets_out)
{
    tctl_um aim_um = move->hop.stand.aim_um;
    tctl_block_id block = tctl_block_at(&move->course, aim_um);
    if (block == TCTL_NONE || claims(moves->plan, block) ||
        block == tctl_block_at(&move->course, moves->from.aim_um)) {
        return 0;
    }
    uint32_t others =
        sets_out && tctl_is_two_way_platform(&move->course, aim_um) ? users_of(moves, block) : 0;
    for (size_t i = 0; i < moves->traffic->plan_count; i++) {
        others |= claims(&moves->traffic->plans[i], block) ? 1U << i % 32 : 0;
    }
    return others;
}
