#include "control/silence.h"

#include "control/rocking.h"
#include "locate/unseen.h"

/* How long a train stands before it is taken to have no other way out. */
#define PATIENCE_US (5 * TCTL_SECOND)

/* The planner can move other trains in ways that a probe cannot, so it has the first try. */
#define ATTEMPTS_BEFORE_PROBING 28

/* An idle train is probed when another has failed this often to plan a way past it. */
#define ATTEMPTS_TO_PASS 20

bool tctl_needs_probe(const tctl_train *train)
{
    return train->doubts.silent_stops >= 2 || train->doubts.direction_unsure;
}

void tctl_note_silence(const tctl_controller *controller, tctl_train *train)
{
    tctl_doubts *doubts = &train->doubts;
    if (doubts->silent_us == 0) {
        doubts->silent_us = controller->now_us;
        /* It may not yet have got back to the sensor beyond which it reversed. */
        const tctl_follower *follower = &train->follower;
        doubts->away_is_backwards =
            follower->backwards != (follower->floor_um < follower->anchor_um - TCTL_JUST_PAST_UM);
    }
    doubts->cornered = doubts->cornered || (tctl_home_is_behind(train) &&
                                            tctl_may_have_met_a_buffer(controller, train));
}

void tctl_blame_sensors(tctl_controller *controller, tctl_train *train)
{
    tctl_follower *follower = &train->follower;
    tctl_um position_um = tctl_tracker_position(&follower->tracker, controller->now_us);
    tctl_um seen_um = follower->seen_um;
    tctl_findings findings = {.missed_count = 0};
    tctl_follower_note_missed(follower, &controller->health.conditions, position_um, &findings);
    if (!tctl_may_be_astray(follower, position_um)) {
        tctl_act_on_findings(controller, &findings);
    } else if (findings.missed_count > 0) {
        /* Beyond an unproven turnout, a sensor is to blame only if the train is found there. */
        follower->seen_um = seen_um;
        train->doubts.probe.has_suspect = true;
        train->doubts.probe.suspect = findings.missed[findings.missed_count - 1];
    }
}

size_t tctl_unseen_passes(const tctl_controller *controller, const tctl_train *train)
{
    return tctl_follower_unseen(&train->follower, &controller->health.conditions,
                                tctl_ceiling_of(controller, train));
}

static bool is_needed(const tctl_controller *controller, const tctl_train *train)
{
    TCTL_EACH_TRAIN (other, controller) {
        bool is_barred =
            other->prospects.blocker == train->id && other->prospects.attempts > ATTEMPTS_TO_PASS;
        if (other->journey.open && !other->journey.unchecked && (other == train || is_barred)) {
            return true;
        }
    }
    return false;
}

/* After an outage, trains can hold so much that even their plans wait for each other. */
void tctl_await_turn(tctl_controller *controller, tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    bool vague = tctl_is_standing(controller, train) && is_needed(controller, train) &&
                 tctl_ceiling_of(controller, train) - follower->floor_um > TCTL_VAGUE_UM &&
                 (follower->deaf_ahead_um > 0 || tctl_unseen_passes(controller, train) >= 2);
    if (vague && tctl_has_settled(controller, train, 2 * PATIENCE_US)) {
        train->doubts.silent_stops = 2;
        train->prospects.needs_parking = true;
        tctl_restart(controller, train);
    }
}

void tctl_await_plan(tctl_controller *controller, tctl_train *train)
{
    bool is_bound = tctl_is_standing(controller, train) && is_needed(controller, train);
    bool silent =
        train->doubts.silent_stops == 1 ||
        (is_bound && (tctl_unseen_passes(controller, train) > 0 ||
                      tctl_may_be_astray(&train->follower, tctl_ceiling_of(controller, train))));
    bool queues = train->doubts.silent_stops == 0 && train->prospects.obstacle == TCTL_WAIT_TRAIN &&
                  tctl_unseen_passes(controller, train) == 0;
    bool is_being_planned = train->journey.open && train->prospects.obstacle != TCTL_WAIT_TURNOUT &&
                            train->prospects.obstacle != TCTL_WAIT_CLOSED_TRACK &&
                            train->prospects.attempts < ATTEMPTS_BEFORE_PROBING;
    if (silent && !queues && is_being_planned) {
        train->look_us = tctl_min(train->look_us, controller->now_us + TCTL_SILENT_LOOK_US);
    } else if (silent && !queues && tctl_has_settled(controller, train, PATIENCE_US)) {
        train->doubts.silent_stops = 2;
        train->prospects.needs_parking = true;
    }
}

/* When trains fall silent together and none reports, the track has probably lost its power. Short
 * rounds would then only use up the room that they need once it is back. */
void tctl_doubt_the_power(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    tctl_us reported_us = 0;
    size_t silent = 0;
    TCTL_EACH_TRAIN (other, controller) {
        reported_us = tctl_max(reported_us, other->reported_us);
        silent += other->doubts.overdue || other->doubts.silent_stops > 0;
    }
    bool was_in_doubt = probe->power_in_doubt;
    probe->power_in_doubt = silent > 1 && reported_us < probe->since_us - TCTL_SECOND &&
                            (was_in_doubt || !probe->had_company);
    probe->had_company |= probe->power_in_doubt;
    if (was_in_doubt && !probe->power_in_doubt) {
        probe->since_us = controller->now_us;
        probe->rounds = (uint32_t)tctl_min(probe->rounds, 1);
        probe->short_rounds = 0;
    }
}
