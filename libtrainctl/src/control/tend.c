/* Seeing to one train: its track, its step, and what follows when it comes to a stand. */
#include "control/lapses.h"

#include "plan/halts.h"

/* How often a moving train's progress is looked at. */
#define LOOK_US TCTL_MS(300)

/* Track is asked for this long, and this far, before the train would have to brake for it. */
#define ASKING_US TCTL_MS(1300)
#define ASKING_UM TCTL_MM(250)

/* A train may be this far outside what it holds through rounding alone. */
#define ROUNDING_UM TCTL_MM(25)

#define MOST_ROUNDS 4

tctl_um tctl_stopping_nose(const tctl_controller *controller, const tctl_train *train)
{
    return tctl_tracker_reach(&train->follower.tracker, controller->now_us,
                              tctl_wire_worst_delay_us(controller->wire)) +
           tctl_follower_ahead(&train->follower);
}

tctl_um tctl_wanted_reach(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_tracker *tracker = &train->follower.tracker;
    tctl_um reach_um =
        tctl_tracker_reach(tracker, controller->now_us, tctl_wire_worst_delay_us(controller->wire));
    return reach_um + ASKING_UM +
           tctl_tracker_top_speed(tracker, controller->now_us) * ASKING_US / TCTL_SECOND;
}

bool tctl_has_settled(tctl_controller *controller, tctl_train *train, tctl_us extra_us)
{
    if (!tctl_is_standing(controller, train)) {
        return false;
    }
    tctl_us lacking_us = tctl_tracker_standing_us(&train->follower.tracker) + extra_us -
                         tctl_wire_seen_until_us(controller->wire);
    if (lacking_us > 0) {
        train->look_us =
            tctl_min(train->look_us, controller->now_us + tctl_max(lacking_us, TCTL_MS(35)));
    }
    return lacking_us <= 0;
}

void tctl_turn_round(tctl_controller *controller, tctl_train *train, bool really)
{
    tctl_note_progress(controller, train);
    tctl_drop_signals(controller, train);
    tctl_follower_reverse(&train->follower, controller->now_us);
    train->front_um = train->follower.guard_um;
    train->announced_um = tctl_tracker_position(&train->follower.tracker, controller->now_us);
    train->throttle = (tctl_throttle){0};
    train->trusted_um = -TCTL_FAR;
    train->holds_stale = train->wish_stale = true;
    if (really) {
        tctl_wire_reverse(controller->wire, train->id);
        tctl_raise(controller, TCTL_EVENT_REVERSED, train);
    }
}

/* After a long silence on the link, a train may be beyond what it holds. It then takes what it can.
 */
static void cover_overrun(tctl_controller *controller, tctl_train *train)
{
    tctl_follower *follower = &train->follower;
    tctl_um nose_um =
        tctl_tracker_front(&follower->tracker, controller->now_us) + tctl_follower_ahead(follower);
    if (nose_um <= follower->guard_um + ROUNDING_UM ||
        follower->guard_um >= follower->course.end_um + ROUNDING_UM) {
        return;
    }
    if (!tctl_course_follow(&follower->course, nose_um, tctl_turnout_settings(controller))) {
        tctl_lose(controller, train);
        train->doubts.searching = true;
        return;
    }
    train->front_um = tctl_max(train->front_um, nose_um);
    follower->guard_um = nose_um;
    tctl_stay(controller, train);
}

static void get_track(tctl_controller *controller, tctl_train *train)
{
    if (train->needs_restart) {
        tctl_restart(controller, train);
    }
    if (train->holds_stale) {
        tctl_update_holds(controller, train);
    }
    if (tctl_is_planning(controller)) {
        train->wants_news = true;
    } else if (tctl_can_run(controller) && controller->unlocated_count == 0) {
        bool by_blocks = tctl_works_by_blocks(controller->layout);
        if (!by_blocks && tctl_plan_of(controller, train)->granted == 0 &&
            !tctl_needs_probe(train)) {
            tctl_await_turn(controller, train);
        }
        bool unplanned = tctl_plan_of(controller, train)->hop_count == 1;
        if (unplanned && !tctl_needs_probe(train)) {
            (by_blocks ? tctl_await_leg : tctl_await_plan)(controller, train);
        }
        if (unplanned && tctl_needs_probe(train)) {
            tctl_probe_on(controller, train);
        } else if (unplanned && train->orders.duty == TCTL_DUTY_HAND) {
            tctl_lead_by_hand(controller, train);
        } else {
            tctl_take_hops(controller, train);
        }
    }
}

static void tend_protected(tctl_controller *controller, tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    if (!tctl_is_standing(controller, train)) {
        /* The estimate is ahead of the rear, and is at hand. */
        train->doubts.overdue =
            tctl_follower_unseen(follower, &controller->health.conditions, train->announced_um) >=
                2 &&
            tctl_follower_reports_overdue(follower, &controller->health.conditions,
                                          controller->now_us) >= 2;
        tctl_mind_entry(controller, train);
    }
    if (controller->link_down || controller->power_cut) {
        cover_overrun(controller, train);
    }
    for (int round = 0; round < MOST_ROUNDS && train->doubts.located; round++) {
        get_track(controller, train);
        if (train->wish_stale || train->decide_us <= controller->now_us) {
            tctl_decide(controller, train);
        }
        if (train->motion == TCTL_THROTTLE_RUNNING || !tctl_can_run(controller)) {
            return;
        }
        train->wants_news |= tctl_is_planning(controller);
        if (tctl_is_planning(controller) || !tctl_on_stand(controller, train)) {
            return;
        }
    }
    train->look_us = controller->now_us;
}

static void tell_of_waiting(tctl_controller *controller, tctl_train *train)
{
    if (train->journey.open && train->prospects.refused_us != 0 &&
        train->prospects.barred_by != 0 && tctl_plan_of(controller, train)->hop_count == 1) {
        train->waits_for = TCTL_WAIT_TRAIN;
        train->blocker = train->prospects.blocker;
    }
    bool waits = train->waits_for == TCTL_WAIT_TRAIN && train->motion != TCTL_THROTTLE_RUNNING;
    if (waits && train->blocker != train->told_blocker) {
        tctl_raise(controller, TCTL_EVENT_WAITING, train)->other = train->blocker;
    }
    train->told_blocker = waits ? train->blocker : TCTL_NONE;
    tctl_health health = tctl_train_health(train);
    if (health != train->doubts.told) {
        train->doubts.told = health;
        tctl_raise(controller, TCTL_EVENT_HEALTH, train);
    }
}

void tctl_tend(tctl_controller *controller, tctl_train *train)
{
    train->look_us = TCTL_NEVER;
    train->wants_news = false;
    train->waits_for = TCTL_WAIT_NOTHING;
    tctl_tracker_advance(&train->follower.tracker, controller->now_us);
    if (tctl_is_calibrating(controller, train)) {
        tctl_tend_cal(controller, train);
    } else if (!train->doubts.located) {
        tctl_search_for(controller, train);
    } else {
        tctl_note_progress(controller, train);
        if (train->is_protected) {
            tend_protected(controller, train);
        } else {
            tctl_follow_unprotected(controller, train);
        }
    }
    tctl_begin_next_journey(controller, train);
    tctl_check_watches(controller, train);
    tell_of_waiting(controller, train);
    train->look_us = tctl_min(train->look_us, train->decide_us);
    if (!tctl_is_standing(controller, train)) {
        train->look_us = tctl_min(train->look_us, controller->now_us + LOOK_US);
    }
}
