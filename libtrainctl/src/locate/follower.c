#include "locate/follower.h"

#include "interlock/footprint.h"
#include "locate/unseen.h"

#define LATE_PASS_US TCTL_MS(600)
#define LATE_UM TCTL_MM(25)

static void forget_passes(tctl_follower *follower)
{
    for (size_t i = 0; i < TCTL_OPEN_PASSES; i++) {
        follower->passes[i].node = TCTL_NONE;
    }
}

tctl_status tctl_lay_course(tctl_course *course, tctl_place place, tctl_um behind_um,
                            tctl_um ahead_um, const uint8_t *settings)
{
    tctl_course_begin(course, tctl_place_reverse(course->layout, place));
    bool laid = tctl_course_follow(course, tctl_with_slack(behind_um), settings);
    tctl_course_reverse(course, TCTL_FAR);
    laid = laid && tctl_course_follow(course, tctl_with_slack(ahead_um), settings);
    return laid && course->start_um <= -behind_um && course->end_um >= ahead_um ? TCTL_OK
                                                                                : TCTL_DOES_NOT_FIT;
}

void tctl_follower_init(tctl_follower *follower, const tctl_layout *layout, const tctl_loco *loco,
                        tctl_body body, tctl_us now_us)
{
    tctl_tracker_init(&follower->tracker, loco, now_us, 0, 0);
    follower->course = (tctl_course){layout, follower->cells, 0, TCTL_COURSE_CELLS, 0, 0};
    follower->body = body;
    follower->backwards = false;
    follower->next_pass = 0;
    follower->late_us = 0;
    follower->last_sensor = TCTL_NONE;
    forget_passes(follower);
}

void tctl_follower_place(tctl_follower *follower, const tctl_course *course, tctl_um slack_um,
                         tctl_us now_us)
{
    tctl_course_copy(&follower->course, course);
    tctl_tracker_place(&follower->tracker, now_us, 0, slack_um);
    follower->floor_um = -slack_um;
    follower->anchor_um = follower->deaf_ahead_um = follower->deaf_behind_um = 0;
    follower->seen_um = follower->started_um = slack_um;
    follower->guard_um = slack_um + tctl_follower_ahead(follower);
    forget_passes(follower);
}

void tctl_follower_reverse(tctl_follower *follower, tctl_us now_us)
{
    tctl_um rear_um = tctl_follower_rear(follower);
    tctl_course_reverse(&follower->course, tctl_follower_proven(follower));
    tctl_tracker_set_floor(&follower->tracker, follower->floor_um);
    tctl_tracker_reverse(&follower->tracker, now_us);
    follower->backwards = !follower->backwards;
    follower->started_um = -follower->floor_um;
    follower->floor_um = tctl_tracker_floor(&follower->tracker);
    follower->anchor_um = -follower->anchor_um;
    tctl_um deaf_um = follower->deaf_ahead_um;
    follower->deaf_ahead_um = follower->deaf_behind_um;
    follower->deaf_behind_um = deaf_um;
    follower->seen_um = tctl_tracker_position(&follower->tracker, now_us);
    follower->guard_um = -rear_um;
    follower->turned_us = now_us;
    for (tctl_pass *pass = follower->passes; pass < follower->passes + TCTL_OPEN_PASSES; pass++) {
        bool stays = pass->confirmed && !follower->course.layout->end_magnets;
        pass->node = stays ? pass->node : TCTL_NONE;
        pass->dormant = !pass->dormant;
    }
}

void tctl_follower_excuse(tctl_follower *follower, tctl_us now_us)
{
    tctl_um front_um = tctl_tracker_front(&follower->tracker, now_us);
    follower->deaf_ahead_um = tctl_max(follower->deaf_ahead_um, front_um - follower->anchor_um);
    follower->seen_um =
        tctl_max(follower->seen_um, tctl_tracker_position(&follower->tracker, now_us));
}

/* If the train set off with the sensor already under it, the sensor closed wherever it stood. */
static void fix_at_closing(tctl_follower *follower, tctl_pass *pass)
{
    tctl_mark mark = pass->fix_mark;
    tctl_um last_um = pass->revived
                          ? mark.opens_um
                          : tctl_clamp(follower->started_um, mark.closes_um, mark.opens_um);
    tctl_tracker_fix_edge(&follower->tracker, false, (mark.closes_um + last_um) / 2,
                          (last_um - mark.closes_um) / 2 + mark.slack_um, pass->earliest_us,
                          pass->latest_us);
    pass->fixed = true;
}

/* The passes that were made during an outage come in one dump, too late to be confirmed. Of two on
 * the course, the first is surely real. */
static void note_late_pass(tctl_follower *follower, const tctl_pass *pass)
{
    tctl_um closes_um = pass->mark.closes_um;
    follower->deaf_ahead_um = tctl_max(follower->deaf_ahead_um, closes_um - follower->anchor_um);
    follower->seen_um = tctl_max(follower->seen_um, closes_um);
    if (pass->astray || pass->rivalled) {
        return;
    }
    if (follower->late_us == pass->latest_us) {
        tctl_um sure_um = tctl_min(follower->late_um, closes_um) - pass->mark.slack_um;
        follower->floor_um = tctl_max(follower->floor_um, sure_um);
        follower->deaf_behind_um =
            tctl_min(follower->deaf_behind_um, follower->anchor_um - follower->floor_um);
        closes_um = tctl_max(closes_um, follower->late_um);
    }
    follower->late_us = pass->latest_us;
    follower->late_um = closes_um;
}

void tctl_follower_closed(tctl_follower *follower, const tctl_pass *pass)
{
    if (pass->latest_us - pass->earliest_us > LATE_PASS_US && !pass->repeats) {
        note_late_pass(follower, pass);
    }
    size_t slot = follower->next_pass;
    for (size_t i = 0; i < TCTL_OPEN_PASSES; i++) {
        slot = follower->passes[i].node == TCTL_NONE ? i : slot;
    }
    follower->next_pass = (uint8_t)((slot + 1) % TCTL_OPEN_PASSES);
    tctl_pass *kept = &follower->passes[slot];
    *kept = *pass;
    /* A ghost just after a missed pass would pull the bound back, and a train's second magnet would
     * then be taken for its first. So a late report counts only once it is confirmed. */
    bool is_late = follower->course.layout->end_magnets
                       ? pass->error_um > LATE_UM
                       : tctl_tracker_position(&follower->tracker, pass->earliest_us) >
                             pass->fix_mark.opens_um;
    if (pass->on_time && !is_late && !pass->astray && !pass->repeats && !pass->rivalled) {
        tctl_um front_um = tctl_tracker_front(&follower->tracker, pass->latest_us);
        fix_at_closing(follower, kept);
        kept->narrowed_um = front_um - tctl_tracker_front(&follower->tracker, pass->latest_us);
    }
}

tctl_pass *tctl_follower_pass(tctl_follower *follower, tctl_sensor_id sensor)
{
    for (size_t i = 0; i < TCTL_OPEN_PASSES; i++) {
        tctl_pass *pass = &follower->passes[i];
        if (pass->node != TCTL_NONE &&
            follower->course.layout->nodes[pass->node].sensor == sensor) {
            return pass;
        }
    }
    return NULL;
}

/* The next edge of a wrong leg: as the pass says up to its sensor, and then as the turnouts lie. */
static tctl_cell wrong_cell(const tctl_course *course, const tctl_conditions *conditions,
                            const tctl_pass *pass, unsigned *turns)
{
    const tctl_node *node = tctl_course_last_node(course);
    const uint8_t *settings = conditions->commanded;
    tctl_cell cell = {.edge = node->out[0]};
    if (node->kind == TCTL_NODE_BRANCH && course->end_um < pass->sensor_um) {
        cell = (tctl_cell){.edge = node->out[pass->legs >> (*turns)++ & 1U],
                           .flags = TCTL_FACING_UNPROVEN | TCTL_FACING_ASKED};
    } else if (node->kind == TCTL_NODE_BRANCH) {
        uint8_t proven = conditions->proven[node->turnout];
        cell.edge = node->out[proven == TCTL_EITHER_WAY ? settings[node->turnout] : proven];
        cell.flags = TCTL_FACING_ASKED | (proven == TCTL_EITHER_WAY ? TCTL_FACING_UNPROVEN : 0);
    }
    return cell;
}

static bool take_wrong_leg(tctl_follower *follower, const tctl_conditions *conditions,
                           const tctl_pass *pass)
{
    tctl_course *course = &follower->course;
    TCTL_EACH_CELL (at, course) {
        if (at.start_um != pass->fork_um || at.edge != pass->fork_edge) {
            continue;
        }
        course->count = at.index;
        course->end_um = at.start_um;
        tctl_cell cell = {.edge = tctl_other_leg(course->layout, at.edge),
                          .flags = TCTL_FACING_UNPROVEN | TCTL_FACING_ASKED};
        unsigned turns = 0;
        while (tctl_course_append(course, cell) &&
               tctl_course_falls_short(course, tctl_max(follower->guard_um, pass->sensor_um))) {
            cell = wrong_cell(course, conditions, pass, &turns);
        }
        return true;
    }
    return false;
}

static void prove_turnouts(tctl_follower *follower, const tctl_pass *pass, tctl_findings *findings)
{
    tctl_course *course = &follower->course;
    TCTL_EACH_CELL (at, course) {
        if ((at.flags & TCTL_FACING_UNPROVEN) == 0 || at.start_um >= pass->sensor_um) {
            continue;
        }
        course->cells[at.index].flags &= (uint8_t)~TCTL_FACING_UNPROVEN;
        if (!pass->rivalled &&
            findings->proof_count < sizeof findings->proofs / sizeof *findings->proofs) {
            findings->proofs[findings->proof_count++] =
                tctl_facing_turnout(course->layout, at.edge);
        }
    }
    /* If a wrong leg leads here too, the train may have come in by the other leg of a turnout. */
    TCTL_EACH_CELL (at, course) {
        if (pass->rivalled && at.end_um <= pass->sensor_um &&
            tctl_edge_end(course->layout, at.edge)->kind == TCTL_NODE_MERGE) {
            course->cells[at.index].flags |= TCTL_TRAILING_AGAINST | TCTL_TRAILING_ASKED;
        }
    }
    /* A report on the leg out of which the train is backing shows that it is on that leg. */
    TCTL_EACH_CELL (at, course) {
        if (at.end_um > pass->sensor_um && !pass->rivalled) {
            course->cells[at.index].flags &= (uint8_t)~TCTL_TRAILING_FORK;
        }
    }
}

static bool has_open_pass(const tctl_follower *follower, tctl_node_id node)
{
    for (size_t i = 0; i < TCTL_OPEN_PASSES; i++) {
        if (follower->passes[i].node == node) {
            return true;
        }
    }
    return false;
}

/* Counts the working sensors that close after the last one seen and before `until_um`. */
static size_t unseen_before(const tctl_follower *follower, const tctl_conditions *conditions,
                            tctl_um until_um, tctl_findings *findings)
{
    const tctl_layout *layout = follower->course.layout;
    size_t count = 0;
    TCTL_EACH_CELL (at, &follower->course) {
        const tctl_node *node = tctl_edge_end(layout, at.edge);
        if (node->kind != TCTL_NODE_SENSOR || !tctl_sensor_works(conditions, node->sensor) ||
            has_open_pass(follower, layout->edges[at.edge].to)) {
            continue;
        }
        for (size_t i = 0; i < tctl_marks_per_sensor(layout); i++) {
            tctl_um closes_um =
                tctl_mark_of(layout, follower->body, follower->backwards, at.end_um, i).closes_um;
            if (closes_um <= follower->seen_um || closes_um >= until_um) {
                continue;
            }
            count++;
            if (findings != NULL &&
                findings->missed_count < sizeof findings->missed / sizeof *findings->missed) {
                findings->missed[findings->missed_count++] = node->sensor;
            }
        }
    }
    return count;
}

void tctl_follower_note_missed(tctl_follower *follower, const tctl_conditions *conditions,
                               tctl_um until_um, tctl_findings *findings)
{
    unseen_before(follower, conditions, until_um, findings);
    follower->seen_um = tctl_max(follower->seen_um, until_um);
}

size_t tctl_follower_unseen(const tctl_follower *follower, const tctl_conditions *conditions,
                            tctl_um until_um)
{
    return unseen_before(follower, conditions, until_um, NULL);
}

size_t tctl_follower_reports_overdue(const tctl_follower *follower,
                                     const tctl_conditions *conditions, tctl_us now_us)
{
    return unseen_before(follower, conditions, tctl_tracker_rear(&follower->tracker, now_us), NULL);
}

static void accept(tctl_follower *follower, const tctl_pass *pass)
{
    follower->last_sensor = pass->node;
    if (pass->predicted) {
        follower->last_error_us = pass->error_us;
        follower->last_error_um = pass->error_um;
    }
}

tctl_findings tctl_follower_confirmed(tctl_follower *follower, const tctl_conditions *conditions,
                                      tctl_pass *pass)
{
    tctl_findings findings = {.went_astray =
                                  pass->astray && take_wrong_leg(follower, conditions, pass)};
    pass->confirmed = true;
    accept(follower, pass);
    pass->repeats = pass->repeats || (pass->astray && !findings.went_astray);
    if (pass->repeats) {
        return findings;
    }
    if (!pass->fixed) {
        fix_at_closing(follower, pass);
    }
    tctl_follower_note_missed(follower, conditions, pass->mark.closes_um, &findings);
    /* Where a wrong leg leads here too, it explains the silence as well as dead sensors do. */
    if (pass->rivalled) {
        bool went_astray = findings.went_astray;
        findings =
            tctl_blame_last_fork(follower, findings.missed_count < 2 ? -TCTL_FAR : pass->sensor_um);
        findings.went_astray = went_astray;
    }
    prove_turnouts(follower, pass, &findings);
    follower->floor_um = tctl_max(follower->floor_um, pass->mark.closes_um - pass->mark.slack_um);
    follower->anchor_um = pass->mark.closes_um;
    follower->deaf_ahead_um = 0;
    /* To get back behind this sensor, it must pass it again. */
    follower->deaf_behind_um = pass->mark.closes_um - pass->mark.opens_um - 1;
    return findings;
}

/* Whether an opening shows that the train has left the sensor. One that fails under a train opens
 * too soon, and an opening that is learnt of late may date from a reversal on the sensor. */
static bool has_left(const tctl_follower *follower, const tctl_pass *pass, tctl_us earliest_us,
                     tctl_us latest_us)
{
    return earliest_us >= follower->turned_us &&
           tctl_tracker_front(&follower->tracker, latest_us) + pass->fix_mark.slack_um >=
               pass->fix_mark.opens_um;
}

bool tctl_follower_opened(tctl_follower *follower, tctl_pass *pass, tctl_us earliest_us,
                          tctl_us latest_us, tctl_us look_us)
{
    tctl_tracker *tracker = &follower->tracker;
    tctl_mark mark = pass->fix_mark;
    bool real = pass->confirmed;
    if (!real && !pass->repeats) {
        tctl_um look_um = tctl_tracker_top_speed(tracker, pass->latest_us) * look_us / TCTL_SECOND;
        real = look_um >= mark.opens_um - mark.closes_um;
        if (!real && pass->narrowed_um > 0) {
            tctl_tracker_widen(tracker, pass->narrowed_um);
        }
        if (real && !pass->astray) {
            accept(follower, pass);
            follower->seen_um = tctl_max(follower->seen_um, pass->mark.closes_um);
            follower->deaf_ahead_um =
                tctl_max(follower->deaf_ahead_um, pass->mark.closes_um - follower->anchor_um);
        }
    } else if (real && !pass->dormant && pass->mark.opens_um > follower->floor_um &&
               has_left(follower, pass, earliest_us, latest_us)) {
        /* A sensor that sticks for a while opens too late to say where the train is. */
        if (pass->fixed &&
            tctl_tracker_rear(tracker, earliest_us) <= mark.opens_um + mark.slack_um) {
            tctl_tracker_fix_edge(tracker, true, mark.opens_um, mark.slack_um, earliest_us,
                                  latest_us);
        }
        follower->floor_um =
            tctl_max(follower->floor_um, pass->mark.opens_um - pass->mark.slack_um);
    }
    pass->node = TCTL_NONE;
    return real;
}
