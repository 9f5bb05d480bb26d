/* Finding a train that has gone silent, or that turns up where it should not be. */
#include "control/lapses.h"

#include "trainctl/place.h"

/* A train of unknown place creeps at this speed, which a buffer can take, and turns back when it
 * has met no sensor in this distance. */
#define CREEPING_SPEED 78000
#define SEARCH_UM TCTL_MM(1100)

/* A stray report is taken for a train only if the sensor opens again within this time. */
#define LONGEST_PASS_US (4 * TCTL_SECOND)

/* Two stray passes are one train's if the second sensor lies this near beyond the first. */
#define NEXT_SENSOR_UM TCTL_MM(2000)
#define NEXT_PASS_US (120 * TCTL_SECOND)

tctl_health tctl_train_health(const tctl_train *train)
{
    if (!train->doubts.located || train->doubts.direction_unsure ||
        train->doubts.probe.rounds > 4) {
        return TCTL_HEALTH_LOST;
    }
    return train->doubts.overdue || train->doubts.silent_stops > 1 ? TCTL_HEALTH_OVERDUE
                                                                   : TCTL_HEALTHY;
}

void tctl_on_evidence(tctl_controller *controller, tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    if (probe->has_suspect &&
        controller->layout->nodes[controller->sensor_nodes[probe->suspect]].reverse ==
            train->follower.last_sensor) {
        tctl_act_on_findings(controller,
                             &(tctl_findings){.missed = {probe->suspect}, .missed_count = 1});
    }
    if (probe->rocking.stroke_um > 0) {
        tctl_follower *follower = &train->follower;
        follower->seen_um = follower->anchor_um;
        follower->started_um = follower->anchor_um + 2 * controller->layout->sensor_reach_um;
    }
    tctl_doubts *doubts = &train->doubts;
    tctl_end_lapse(controller, train);
    if (tctl_needs_probe(train)) {
        train->needs_restart = true;
        train->prospects.needs_parking = train->orders.duty != TCTL_DUTY_HAND;
        train->prospects.attempts = 0;
        train->prospects.retry_us = controller->now_us;
    }
    train->reported_us = controller->now_us;
    *doubts =
        (tctl_doubts){.located = true, .short_stops = doubts->short_stops, .told = doubts->told};
}

void tctl_lose(tctl_controller *controller, tctl_train *train)
{
    tctl_cal_forget(controller, train);
    tctl_abandon_job(controller);
    tctl_doubts *doubts = &train->doubts;
    controller->unlocated_count = (uint16_t)(controller->unlocated_count + doubts->located);
    *doubts = (tctl_doubts){.told = doubts->told};
    train->is_protected = false;
    tctl_release_all(controller, train);
    tctl_course_begin(&train->follower.course, (tctl_place){0, 0});
    tctl_traffic_restart(&controller->traffic, train->index, &train->follower.course,
                         (tctl_stand){0}, NULL, 0);
    /* It could be anywhere, so every train stops where it can. */
    TCTL_EACH_TRAIN (other, controller) {
        other->needs_restart =
            other->doubts.located && tctl_plan_of(controller, other)->hop_count > 1;
    }
    tctl_wake_all(controller);
}

void tctl_found(tctl_controller *controller, tctl_train *train)
{
    tctl_follower *follower = &train->follower;
    controller->unlocated_count = (uint16_t)(controller->unlocated_count - !train->doubts.located);
    train->doubts = (tctl_doubts){.located = true, .told = train->doubts.told};
    tctl_set_step(controller, train, 0);
    train->front_um = follower->guard_um = tctl_stopping_nose(controller, train);
    train->announced_um = tctl_tracker_position(&follower->tracker, controller->now_us);
    tctl_course_follow(&follower->course, train->front_um, tctl_turnout_settings(controller));
    train->is_protected = tctl_acquire(controller, train, &follower->course,
                                       tctl_follower_rear(follower), train->front_um);
    train->holds_version = ++controller->holds_version;
    tctl_stay(controller, train);
    tctl_wake_all(controller);
}

static bool is_anyone_kept_waiting(const tctl_controller *controller)
{
    TCTL_EACH_TRAIN (train, controller) {
        if (train->journey.open || (train->orders.hand_step > 0 && controller->protection)) {
            return true;
        }
    }
    return false;
}

static bool may_search_now(const tctl_controller *controller, const tctl_train *train)
{
    TCTL_EACH_TRAIN (other, controller) {
        bool goes_first = other < train && other->doubts.searching;
        if (other != train && (goes_first || !tctl_is_standing(controller, other))) {
            return false;
        }
    }
    return tctl_can_run(controller) && !controller->quitting;
}

static uint8_t creeping_step(const tctl_loco *loco)
{
    uint8_t step = 1;
    while (step < TCTL_TOP_STEP && loco->speed[step + 1] <= CREEPING_SPEED) {
        step++;
    }
    return step;
}

void tctl_search_for(tctl_controller *controller, tctl_train *train)
{
    tctl_doubts *doubts = &train->doubts;
    doubts->searching = doubts->searching || is_anyone_kept_waiting(controller);
    train->decide_us = TCTL_NEVER;
    train->critical = false;
    train->look_us = controller->now_us + TCTL_MS(250);
    bool unchecked = !controller->protection && train->orders.duty == TCTL_DUTY_HAND;
    if (unchecked || !doubts->searching || !may_search_now(controller, train)) {
        tctl_set_step(controller, train, unchecked ? train->orders.hand_step : 0);
        doubts->give_up_us = 0;
        return;
    }
    uint8_t step = creeping_step(train->loco);
    if (doubts->give_up_us == 0) {
        /* Each try goes further, since it must first undo the last. */
        doubts->silent_stops = (uint8_t)tctl_min(doubts->silent_stops + 1, 8);
        doubts->give_up_us = controller->now_us + SEARCH_UM * doubts->silent_stops * TCTL_SECOND /
                                                      tctl_max(train->loco->speed[step], 1000);
    }
    tctl_set_step(controller, train, controller->now_us < doubts->give_up_us ? step : 0);
    if (controller->now_us >= doubts->give_up_us && tctl_is_standing(controller, train)) {
        tctl_follower_reverse(&train->follower, controller->now_us);
        tctl_wire_reverse(controller->wire, train->id);
        doubts->give_up_us = 0;
    }
}

bool tctl_holds_track_at(const tctl_controller *controller, const tctl_train *train,
                         tctl_node_id node)
{
    tctl_place place = tctl_node_place(controller->layout, node);
    tctl_section_id section = TCTL_NONE;
    tctl_sections_on(controller->sections, (tctl_stretch){place.edge, 0, 0}, &section, 1);
    return section != TCTL_NONE &&
           tctl_interlock_holder(controller->interlock, section) == train->id;
}

/* How well a train would explain a pass that no course does. 0 if it cannot. */
static int suspicion_of(const tctl_controller *controller, const tctl_train *train,
                        const tctl_stray *stray)
{
    const tctl_follower *follower = &train->follower;
    if (tctl_tracker_standing_us(&follower->tracker) < stray->earliest_us) {
        return 0;
    }
    if (!train->doubts.located) {
        return 16;
    }
    /* A closing that is learnt of late may date from before the train reversed. */
    if (train->reported_us > stray->earliest_us ||
        (stray->earliest_us < follower->turned_us && follower->turned_us <= stray->latest_us)) {
        return 0;
    }
    int score = (int)tctl_min((int64_t)tctl_follower_reports_overdue(
                                  follower, &controller->health.conditions, controller->now_us),
                              2);
    score += train->doubts.silent_stops > 0 || train->doubts.direction_unsure;
    score += train->reported_us == 0;
    return score > 0 &&
                   tctl_holds_track_at(controller, train, controller->sensor_nodes[stray->sensor])
               ? score + 4
               : score;
}

/* Whether one train can have made both passes, going on or turning back between them. */
static bool follows(const tctl_controller *controller, const tctl_stray *first,
                    const tctl_stray *second)
{
    if (first->sensor == TCTL_NONE || second->earliest_us > first->latest_us + NEXT_PASS_US) {
        return false;
    }
    const tctl_layout *layout = controller->layout;
    const tctl_node *from = &layout->nodes[controller->sensor_nodes[first->sensor]];
    bool found = layout->nodes[from->reverse].sensor == second->sensor;
    tctl_fan fan;
    tctl_fan_edge at;
    tctl_fan_begin(&fan, layout, from->out[0], 0, NEXT_SENSOR_UM);
    while (!found && tctl_fan_next(&fan, NULL, &at)) {
        const tctl_node *node = tctl_edge_end(layout, at.edge);
        found =
            node->sensor == second->sensor || layout->nodes[node->reverse].sensor == second->sensor;
    }
    return found;
}

/* Puts a train just past a sensor that it has opened. */
static void move_to(tctl_controller *controller, tctl_train *train, const tctl_stray *stray,
                    const tctl_wire_event *opened)
{
    tctl_follower *follower = &train->follower;
    const tctl_layout *layout = controller->layout;
    tctl_place place = tctl_node_place(layout, controller->sensor_nodes[stray->sensor]);
    bool was_located = train->doubts.located;
    /* Found facing the other way, it is the controller's idea of its direction that was wrong. */
    follower->backwards = follower->backwards != train->doubts.direction_unsure;
    tctl_lose(controller, train);
    tctl_um since_um = tctl_tracker_top_speed(&follower->tracker, opened->latest_us) *
                       (controller->now_us - opened->earliest_us) / TCTL_SECOND;
    tctl_mark mark = tctl_mark_of(layout, follower->body, follower->backwards, 0, 0);
    tctl_place_move(layout, &place, mark.opens_um + since_um / 2,
                    tctl_turnout_settings(controller));
    /* With a magnet at each end, a train that was being followed may have closed it with either. */
    tctl_um slack_um = since_um / 2 + mark.slack_um;
    tctl_lay_course(&controller->course, place,
                    tctl_body_behind(follower->body, follower->backwards) + slack_um, 0,
                    tctl_turnout_settings(controller));
    tctl_follower_place(follower, &controller->course, slack_um, controller->now_us);
    follower->last_sensor = controller->sensor_nodes[stray->sensor];
    train->reported_us = controller->now_us;
    tctl_found(controller, train);
    if (train->home.edge == TCTL_NONE) {
        train->home = follower->backwards ? tctl_place_reverse(layout, place) : place;
    }
    if (was_located && !train->is_protected) {
        tctl_cut_power(controller);
    }
}

tctl_train *tctl_claim_stray(tctl_controller *controller, const tctl_stray *stray,
                             const tctl_wire_event *opened)
{
    tctl_train *best = NULL;
    int best_score = 0;
    TCTL_EACH_TRAIN (train, controller) {
        int score = suspicion_of(controller, train, stray);
        best = score > best_score ? train : best;
        best_score = score > best_score ? score : best_score;
    }
    if (opened->earliest_us - stray->latest_us > LONGEST_PASS_US) {
        return NULL;
    }
    /* Far from a train's own track, one pass may be a finger or a sensor that stuck for a moment.
     * It stops the train, but it takes a second to move it. */
    bool is_second = follows(controller, &controller->last_stray, stray);
    controller->last_stray = *stray;
    if (best != NULL &&
        (is_second || !best->doubts.located ||
         tctl_holds_track_at(controller, best, controller->sensor_nodes[stray->sensor]))) {
        controller->last_stray.sensor = TCTL_NONE;
        move_to(controller, best, stray, opened);
        return best;
    }
    if (best != NULL && best->is_protected && !tctl_needs_probe(best)) {
        best->doubts.silent_stops = 2;
        best->doubts.may_be_elsewhere = true;
        best->needs_restart = best->prospects.needs_parking = true;
        tctl_wake(controller, best);
    }
    return NULL;
}
