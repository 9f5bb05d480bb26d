/* Giving each sensor report to its train, or rejecting it. */
#include "control/state.h"

static void tell_of_sensor(tctl_controller *controller, tctl_sensor_id sensor, bool changed)
{
    if (changed) {
        controller->health.conditions.unusable[sensor] =
            !tctl_sensor_works(&controller->health.conditions, sensor);
        tctl_raise(controller, TCTL_EVENT_HEALTH, NULL)->node = controller->sensor_nodes[sensor];
    }
}

static void tell_of_turnout(tctl_controller *controller, tctl_turnout_id turnout, bool changed)
{
    if (changed) {
        tctl_raise(controller, TCTL_EVENT_HEALTH, NULL)->node =
            controller->layout->turnouts[turnout].branch;
    }
}

void tctl_act_on_findings(tctl_controller *controller, const tctl_findings *findings)
{
    tctl_health_book *book = &controller->health;
    for (size_t i = 0; i < findings->missed_count; i++) {
        tell_of_sensor(controller, findings->missed[i],
                       tctl_health_sensor_missed(book, findings->missed[i], controller->now_us));
    }
    for (size_t i = 0; i < findings->proof_count; i++) {
        tell_of_turnout(controller, findings->proofs[i].turnout,
                        tctl_health_turnout_shown(book, findings->proofs[i], controller->now_us));
        if (findings->unproven) {
            book->conditions.proven[findings->proofs[i].turnout] = TCTL_EITHER_WAY;
        }
    }
}

static void attribute(tctl_controller *controller, const tctl_train *train, const tctl_pass *pass)
{
    tctl_event *event = tctl_raise(controller, TCTL_EVENT_REPORT, train);
    event->node = pass->node;
    event->earliest_us = pass->earliest_us;
    event->latest_us = pass->latest_us;
    event->predicted = pass->predicted;
    event->error_us = pass->error_us;
    event->error_um = pass->error_um;
    tctl_sensor_id sensor = controller->layout->nodes[pass->node].sensor;
    tell_of_sensor(controller, sensor, tctl_health_sensor_reported(&controller->health, sensor));
}

static void reject(tctl_controller *controller, tctl_sensor_id sensor, tctl_us earliest_us,
                   tctl_us latest_us)
{
    tctl_event *event = tctl_raise(controller, TCTL_EVENT_REPORT_REJECTED, NULL);
    event->node = controller->sensor_nodes[sensor];
    event->earliest_us = earliest_us;
    event->latest_us = latest_us;
}

static tctl_stray *stray_of(tctl_controller *controller, tctl_sensor_id sensor)
{
    for (size_t i = 0; i < TCTL_MOST_STRAYS; i++) {
        if (controller->strays[i].sensor == sensor) {
            return &controller->strays[i];
        }
    }
    return NULL;
}

/* Two trains can explain a report only if one of them does so by track that it does not hold. */
static void on_closed(tctl_controller *controller, const tctl_wire_event *event)
{
    tctl_train *best = NULL;
    tctl_pass best_pass;
    int best_rank = -1;
    TCTL_EACH_TRAIN (train, controller) {
        tctl_pass pass;
        if (!train->doubts.located ||
            !tctl_follower_explains(&train->follower, &controller->health.conditions, event->id,
                                    event->earliest_us, event->latest_us, &pass)) {
            continue;
        }
        int rank =
            4 * tctl_holds_track_at(controller, train, pass.node) + 2 * !pass.astray + pass.on_time;
        if (rank > best_rank) {
            best_rank = rank;
            best = train;
            best_pass = pass;
        }
    }
    if (best != NULL) {
        /* A ghost would be on time almost anywhere for a train that has long been silent. */
        best_pass.on_time = best_pass.on_time && !tctl_needs_probe(best);
        best_pass.predicted = best_pass.predicted && !tctl_needs_probe(best);
        tctl_follower_closed(&best->follower, &best_pass);
        tctl_wake(controller, best);
        return;
    }
    tctl_stray *stray = stray_of(controller, TCTL_NONE);
    if (stray == NULL) {
        stray = &controller->strays[controller->next_stray++ % TCTL_MOST_STRAYS];
        reject(controller, stray->sensor, stray->earliest_us, stray->latest_us);
    }
    *stray = (tctl_stray){event->id, false, event->earliest_us, event->latest_us};
}

static void on_confirmed(tctl_controller *controller, tctl_train *train, tctl_pass *pass)
{
    tctl_findings findings =
        tctl_follower_confirmed(&train->follower, &controller->health.conditions, pass);
    attribute(controller, train, pass);
    tctl_act_on_findings(controller, &findings);
    if (findings.went_astray) {
        train->front_um = train->follower.guard_um =
            tctl_min(train->follower.guard_um, tctl_stopping_nose(controller, train));
        train->needs_restart = true;
        train->prospects.needs_parking = true;
    }
    if (!pass->repeats) {
        tctl_on_evidence(controller, train);
    }
}

/* A sensor that has just stuck looks like a train until it fails to open. So a report that needs
 * other faults to explain it waits for that, if the train holds enough track to run on. */
static bool is_far_fetched(const tctl_controller *controller, const tctl_train *train,
                           const tctl_pass *pass)
{
    const tctl_follower *follower = &train->follower;
    if (tctl_needs_probe(train) || pass->repeats) {
        return false;
    }
    TCTL_EACH_CELL (at, &follower->course) {
        if (pass->astray && at.start_um == pass->fork_um) {
            return (at.flags & TCTL_WATCHED) == 0;
        }
    }
    return tctl_follower_unseen(follower, &controller->health.conditions, pass->mark.closes_um) >=
           2;
}

static void on_opened(tctl_controller *controller, tctl_train *train, tctl_pass *pass,
                      const tctl_wire_event *event)
{
    tctl_pass ended = *pass;
    tctl_us look_us =
        controller->config.protocol == TCTL_PROTOCOL_CAN
            ? TCTL_MS(30)
            : tctl_max(ended.latest_us - ended.earliest_us, event->latest_us - event->earliest_us);
    tctl_um floor_um = train->follower.floor_um;
    bool real =
        tctl_follower_opened(&train->follower, pass, event->earliest_us, event->latest_us, look_us);
    /* A train that fell silent on a sensor has moved off it. */
    if (train->follower.floor_um > floor_um && train->doubts.silent_stops > 0 &&
        !train->doubts.direction_unsure) {
        tctl_on_evidence(controller, train);
    }
    if (real && !ended.confirmed) {
        attribute(controller, train, &ended);
    } else if (!real) {
        reject(controller, event->id, ended.earliest_us, ended.latest_us);
    }
}

static void on_stray(tctl_controller *controller, tctl_stray *stray, const tctl_wire_event *event)
{
    if (event->kind == TCTL_WIRE_CONFIRMED) {
        stray->confirmed = true;
        return;
    }
    tctl_train *train = stray->confirmed ? tctl_claim_stray(controller, stray, event) : NULL;
    if (train != NULL) {
        attribute(controller, train,
                  &(tctl_pass){.node = controller->sensor_nodes[stray->sensor],
                               .earliest_us = stray->earliest_us,
                               .latest_us = stray->latest_us});
    } else {
        reject(controller, stray->sensor, stray->earliest_us, stray->latest_us);
        tell_of_sensor(controller, stray->sensor,
                       tctl_health_sensor_invented(&controller->health, stray->sensor));
    }
    stray->sensor = TCTL_NONE;
}

void tctl_on_sensor(tctl_controller *controller, const tctl_wire_event *event)
{
    if (event->id >= controller->layout->sensor_count ||
        controller->sensor_nodes[event->id] == TCTL_NONE || tctl_cal_hears(controller, event)) {
        return;
    }
    if (event->kind == TCTL_WIRE_CLOSED) {
        on_closed(controller, event);
        return;
    }
    if (event->kind == TCTL_WIRE_OPENED) {
        tell_of_sensor(controller, event->id,
                       tctl_health_sensor_stuck(&controller->health, event->id, false));
    }
    tctl_stray *stray = stray_of(controller, event->id);
    if (stray != NULL) {
        on_stray(controller, stray, event);
        return;
    }
    TCTL_EACH_TRAIN (train, controller) {
        tctl_pass *pass = tctl_follower_pass(&train->follower, event->id);
        if (pass == NULL) {
            continue;
        }
        tctl_note_progress(controller, train);
        bool opened = event->kind == TCTL_WIRE_OPENED;
        pass->held_back = pass->held_back || (!opened && is_far_fetched(controller, train, pass));
        if (opened == pass->held_back) {
            on_confirmed(controller, train, pass);
        }
        if (opened) {
            on_opened(controller, train, pass, event);
        }
        train->holds_stale = true;
        tctl_wake(controller, train);
    }
}

/* Only a train that holds the track at a sensor can be keeping it closed. */
static bool may_be_under_a_train(const tctl_controller *controller, tctl_sensor_id sensor)
{
    const tctl_layout *layout = controller->layout;
    TCTL_EACH_TRAIN (train, controller) {
        const tctl_follower *follower = &train->follower;
        if (!train->doubts.located) {
            return true;
        }
        TCTL_EACH_CELL (at, &follower->course) {
            const tctl_node *node = tctl_edge_end(layout, at.edge);
            if ((node->sensor == sensor || layout->nodes[node->reverse].sensor == sensor) &&
                at.end_um >= tctl_follower_rear(follower) - layout->sensor_reach_um &&
                at.end_um <= tctl_tracker_front(&follower->tracker, controller->now_us) +
                                 tctl_follower_ahead(follower)) {
                return true;
            }
        }
    }
    return false;
}

static void review_sensor(tctl_controller *controller, tctl_sensor_id sensor)
{
    /* No train takes this long to cross a sensor, unless it stops there. */
    const tctl_us longest_pass_us = 3 * TCTL_SECOND;
    tctl_health_book *book = &controller->health;
    if (!tctl_wire_is_closed(controller->wire, sensor) ||
        controller->sensor_nodes[sensor] == TCTL_NONE) {
        return;
    }
    tctl_stray *stray = stray_of(controller, sensor);
    if (stray != NULL && controller->unlocated_count == 0
            ? controller->now_us < stray->latest_us + longest_pass_us
            : may_be_under_a_train(controller, sensor)) {
        return;
    }
    if (stray != NULL) {
        reject(controller, sensor, stray->earliest_us, stray->latest_us);
        stray->sensor = TCTL_NONE;
    }
    tell_of_sensor(controller, sensor, tctl_health_sensor_stuck(book, sensor, true));
}

void tctl_review_health(tctl_controller *controller)
{
    if (!controller->ready || controller->link_down) {
        return;
    }
    for (tctl_sensor_id sensor = 0; sensor < controller->layout->sensor_count; sensor++) {
        review_sensor(controller, sensor);
    }
    bool urgent = false;
    TCTL_EACH_TRAIN (train, controller) {
        urgent = urgent || (train->journey.open && train->prospects.obstacle == TCTL_WAIT_TURNOUT);
    }
    for (tctl_turnout_id turnout = 0; turnout < controller->layout->turnout_count; turnout++) {
        tell_of_turnout(
            controller, turnout,
            tctl_health_turnout_review(&controller->health, turnout, urgent, controller->now_us));
    }
}
