#include "locate/unseen.h"

#include "interlock/footprint.h"

/* No way is followed further than this beyond the last report. */
#define HORIZON_UM TCTL_MM(12000)

/* A time at which the train stands. */
static tctl_us at_rest_us(const tctl_follower *follower)
{
    return tctl_max(tctl_tracker_standing_us(&follower->tracker), follower->tracker.likely.time_us);
}

static void doubt_facing(const tctl_silence *silence, size_t index)
{
    tctl_cell *cell = &silence->course->cells[index];
    tctl_turnout_setting facing = tctl_facing_turnout(silence->course->layout, cell->edge);
    if (facing.turnout != TCTL_NONE && silence->conditions->guarded &&
        silence->conditions->proven[facing.turnout] != facing.setting) {
        cell->flags |= TCTL_FACING_UNPROVEN;
    }
}

tctl_silence tctl_silence_of(const tctl_follower *follower, const tctl_conditions *conditions,
                             tctl_course *course, bool reverses)
{
    tctl_silence silence = {course,
                            conditions,
                            follower->body,
                            follower->backwards != reverses,
                            follower->floor_um,
                            follower->anchor_um + follower->deaf_ahead_um};
    tctl_course_copy(course, &follower->course);
    if (reverses) {
        tctl_course_reverse(course, tctl_follower_proven(follower));
        silence.floor_um = -tctl_tracker_front(&follower->tracker, at_rest_us(follower));
        silence.heard_from_um = follower->deaf_behind_um - follower->anchor_um;
        TCTL_EACH_CELL (at, course) {
            if (at.start_um >= silence.floor_um) {
                doubt_facing(&silence, at.index);
            }
        }
    }
    return silence;
}

static bool extend(const tctl_silence *silence)
{
    tctl_course *course = silence->course;
    const tctl_node *node = tctl_course_last_node(course);
    unsigned leg = 0;
    if (node->kind == TCTL_NODE_BRANCH) {
        leg = silence->conditions->proven[node->turnout];
        leg = leg == TCTL_EITHER_WAY ? silence->conditions->commanded[node->turnout] : leg;
        leg ^= tctl_rules_of(course->layout, node->out[leg]).no_entry;
    }
    if (node->kind == TCTL_NODE_EXIT || tctl_rules_of(course->layout, node->out[leg]).no_entry ||
        !tctl_course_append(course, (tctl_cell){.edge = node->out[leg]})) {
        return false;
    }
    doubt_facing(silence, course->count - 1U);
    return true;
}

bool tctl_silence_cover(const tctl_silence *silence, tctl_um position_um)
{
    while (tctl_course_falls_short(silence->course, position_um)) {
        if (!extend(silence)) {
            return false;
        }
    }
    return true;
}

/* Counts the passes at the end of an edge off `*left`. Returns where the way ends, if it does so
 * here, and otherwise TCTL_FAR. */
static tctl_um count_off(const tctl_silence *silence, tctl_edge_id edge, tctl_um end_um,
                         uint8_t *left)
{
    const tctl_layout *layout = silence->course->layout;
    const tctl_node *node = tctl_edge_end(layout, edge);
    if (node->kind == TCTL_NODE_EXIT) {
        return end_um - tctl_body_ahead(silence->body, silence->backwards);
    }
    bool healthy = node->kind == TCTL_NODE_SENSOR &&
                   silence->conditions->sensor_health[node->sensor] == TCTL_HEALTHY;
    for (size_t i = 0; healthy && i < tctl_marks_per_sensor(layout); i++) {
        tctl_mark mark = tctl_mark_of(layout, silence->body, silence->backwards, end_um, i);
        if (mark.closes_um > silence->heard_from_um && --*left == 0) {
            return mark.closes_um + mark.slack_um;
        }
    }
    return TCTL_FAR;
}

static tctl_um furthest_down(const tctl_silence *silence, tctl_fan *fan, uint8_t passes)
{
    const tctl_layout *layout = silence->course->layout;
    uint8_t left[TCTL_FAN_DEPTH + 1] = {passes}; /* By the turnouts taken so far. */
    tctl_um furthest_um = -TCTL_FAR;
    tctl_fan_edge leg;
    while (tctl_fan_next(fan, silence->conditions->proven, &leg)) {
        if (leg.turns > 0 && tctl_edge_start(layout, leg.edge)->kind == TCTL_NODE_BRANCH) {
            left[leg.turns] = left[leg.turns - 1];
        }
        tctl_um end_um = count_off(
            silence, leg.edge, leg.start_um + layout->edges[leg.edge].length_um, &left[leg.turns]);
        if (end_um != TCTL_FAR || fan->count == fan->others) {
            furthest_um = tctl_max(furthest_um, end_um);
            tctl_fan_prune(fan);
        }
    }
    return furthest_um;
}

tctl_um tctl_furthest_unseen(const tctl_silence *silence, unsigned passes)
{
    const tctl_course *course = silence->course;
    tctl_extent extent = {0, silence->heard_from_um + HORIZON_UM, tctl_silence_proven(silence)};
    tctl_um furthest_um = -TCTL_FAR;
    uint8_t left = (uint8_t)passes;
    for (tctl_cursor at = tctl_course_first(course);; tctl_course_next(course, &at)) {
        tctl_fan fan;
        if (tctl_wrong_leg(&fan, course->layout, at, extent)) {
            furthest_um =
                tctl_max(furthest_um, furthest_down(silence, &fan, (uint8_t)tctl_max(left - 1, 1)));
        }
        tctl_um end_um = count_off(silence, at.edge, at.end_um, &left);
        if (end_um != TCTL_FAR || at.end_um > extent.front_um ||
            (at.index + 1 == course->count && !extend(silence))) {
            return tctl_max(furthest_um, end_um);
        }
    }
}

tctl_um tctl_first_unseen(const tctl_silence *silence)
{
    tctl_um end_um = TCTL_FAR;
    uint8_t left = 1;
    TCTL_EACH_CELL (at, silence->course) {
        end_um = end_um == TCTL_FAR ? count_off(silence, at.edge, at.end_um, &left) : end_um;
    }
    return end_um;
}

bool tctl_may_be_at_buffer(const tctl_follower *follower, const tctl_conditions *conditions,
                           tctl_um front_um)
{
    const tctl_layout *layout = follower->course.layout;
    TCTL_EACH_CELL (at, &follower->course) {
        tctl_fan fan;
        tctl_fan_edge leg;
        bool forks = tctl_wrong_leg(&fan, layout, at,
                                    (tctl_extent){0, front_um, tctl_follower_proven(follower)});
        while (forks && tctl_fan_next(&fan, conditions->proven, &leg)) {
            if (tctl_edge_end(layout, leg.edge)->kind == TCTL_NODE_EXIT &&
                leg.start_um + layout->edges[leg.edge].length_um <= front_um) {
                return true;
            }
        }
    }
    return tctl_course_last_node(&follower->course)->kind == TCTL_NODE_EXIT &&
           follower->course.end_um <= front_um;
}

/* The last leg before `position_um` that the train may have failed to take, or TCTL_NONE. */
static tctl_edge_id last_fork(const tctl_follower *follower, tctl_um position_um)
{
    tctl_edge_id leg = TCTL_NONE;
    TCTL_EACH_CELL (at, &follower->course) {
        if ((at.flags & TCTL_FACING_UNPROVEN) != 0 &&
            at.start_um >= tctl_follower_proven(follower) && at.start_um < position_um) {
            leg = at.edge;
        }
    }
    return leg;
}

bool tctl_may_be_astray(const tctl_follower *follower, tctl_um position_um)
{
    return last_fork(follower, position_um) != TCTL_NONE;
}

tctl_findings tctl_blame_last_fork(const tctl_follower *follower, tctl_um position_um)
{
    const tctl_layout *layout = follower->course.layout;
    tctl_edge_id leg = last_fork(follower, position_um);
    tctl_findings findings = {.unproven = true};
    if (leg != TCTL_NONE) {
        findings.proofs[findings.proof_count++] =
            tctl_facing_turnout(layout, tctl_other_leg(layout, leg));
    }
    return findings;
}

/* Whether some way through a fan ends at a buffer before the pickup gets to a sensor. */
static bool ends_unseen(tctl_fan *fan, const tctl_conditions *conditions, tctl_um ahead_um)
{
    const tctl_layout *layout = fan->layout;
    tctl_fan_edge leg;
    while (tctl_fan_next(fan, conditions->proven, &leg)) {
        const tctl_node *node = tctl_edge_end(layout, leg.edge);
        if (node->kind == TCTL_NODE_EXIT) {
            return true;
        }
        if (node->kind == TCTL_NODE_SENSOR && tctl_sensor_works(conditions, node->sensor) &&
            (tctl_edge_end(layout, node->out[0])->kind != TCTL_NODE_EXIT ||
             layout->edges[node->out[0]].length_um + layout->sensor_reach_um > ahead_um)) {
            tctl_fan_prune(fan);
        }
    }
    return false;
}

tctl_findings tctl_blame_dead_ends(const tctl_follower *follower, const tctl_conditions *conditions,
                                   tctl_um ceiling_um)
{
    const tctl_layout *layout = follower->course.layout;
    tctl_um ahead_um = tctl_follower_ahead(follower);
    tctl_extent extent = {0, ceiling_um + ahead_um, tctl_follower_proven(follower)};
    bool at_buffer = tctl_course_last_node(&follower->course)->kind == TCTL_NODE_EXIT &&
                     follower->course.end_um <= extent.front_um;
    tctl_findings findings = {.unproven = true};
    TCTL_EACH_CELL (at, &follower->course) {
        tctl_fan fan;
        if (findings.proof_count == 0 && tctl_wrong_leg(&fan, layout, at, extent) &&
            ends_unseen(&fan, conditions, ahead_um)) {
            findings.proofs[findings.proof_count++] =
                tctl_facing_turnout(layout, tctl_other_leg(layout, at.edge));
        }
        const tctl_node *node = tctl_edge_end(layout, at.edge);
        if (at_buffer && findings.missed_count == 0 && node->kind == TCTL_NODE_SENSOR &&
            at.end_um - layout->sensor_reach_um > follower->seen_um &&
            at.end_um + ahead_um < follower->course.end_um) {
            findings.missed[findings.missed_count++] = node->sensor;
        }
    }
    return findings;
}
