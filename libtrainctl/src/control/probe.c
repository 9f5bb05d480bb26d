/* Getting a report from a train that has gone silent, or that may face either way.
 *
 * It creeps outside any plan. Where it may reverse it rocks, which uses up no track. Elsewhere it
 * goes on in rounds: a few short ones, which do, and then open ones. */
#include "control/rocking.h"
#include "control/silence.h"

#include "locate/unseen.h"

/* A sensor's report is complete this long after the train has stopped. */
#define LATE_REPORT_US TCTL_MS(330)

/* Most stalls are brief, so short rounds are spread over this time. Open ones begin later. */
#define SECOND_ROUND_US (8 * TCTL_SECOND)
#define THIRD_ROUND_US (20 * TCTL_SECOND)
#define LONG_SILENCE_US (30 * TCTL_SECOND)
#define MOST_SHORT_ROUNDS 4
#define SHORT_ROUNDS_BEFORE_ROCKING 1
#define RUNS_EACH_WAY 3

/* One of this many passes in a row is taken to be reported: at any time, after a long silence,
 * and once rocking has not helped. Two will not do: two misses are a likely cause of the silence.
 */
#define PASSES_AT_ONCE 7
#define PASSES_AFTER_SILENCE 5
#define PASSES_TO_RUN_OUT 3

/* After this long, a train runs out even though the power may be off. */
#define ENDLESS_SILENCE_US (50 * TCTL_SECOND)

/* A train that is refused track for this long tries a shorter round. */
#define PATIENCE_US (5 * TCTL_SECOND)

#define LONGEST_BACKING_UM TCTL_MM(150)
#define SHORTEST_BACKING_UM TCTL_MM(60)

/* Silent trains can bar each other's way for good. Each time that a train has been refused for this
 * long, it makes do with one pass fewer. It counts on a pass that it may already have made only if
 * it is far likelier to have stalled than to have been missed. */
#define CONCESSION_US (6 * TCTL_SECOND)
#define PASSES_THAT_SHOW_A_STALL 3

static bool is_long_silence(const tctl_controller *controller, const tctl_train *train)
{
    return controller->now_us >= train->doubts.probe.since_us + LONG_SILENCE_US;
}

static bool may_go_short(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    return !probe->power_in_doubt &&
           probe->short_rounds < (tctl_must_go_on(controller, train) ? MOST_SHORT_ROUNDS
                                                                     : SHORT_ROUNDS_BEFORE_ROCKING);
}

static tctl_round best_round(tctl_controller *controller, const tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    if (train->doubts.direction_unsure) {
        /* Each round is longer than the last, unless it is refused for long. */
        int64_t halvings =
            probe->refused_us == 0 ? 0 : (controller->now_us - probe->refused_us) / CONCESSION_US;
        tctl_um length_um = TCTL_SHORTEST_ROUND_UM * tctl_min(probe->rounds + 1, 4);
        return (tctl_round){probe->looks_behind,
                            .length_um =
                                tctl_max(length_um >> tctl_min(halvings, 4), LONGEST_BACKING_UM)};
    }
    if (may_go_short(controller, train) &&
        (probe->rounds == 0 || !is_long_silence(controller, train))) {
        return tctl_short_round(controller, train);
    }
    return (tctl_round){.passes = PASSES_AFTER_SILENCE};
}

static bool try_fewer_passes(tctl_controller *controller, tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    int64_t fewest =
        PASSES_AFTER_SILENCE - (controller->now_us - probe->refused_us) / CONCESSION_US;
    bool stalled =
        tctl_unseen_passes(controller, train) + probe->had_company >= PASSES_THAT_SHOW_A_STALL;
    for (uint8_t passes = PASSES_AFTER_SILENCE; passes >= tctl_max(fewest, 1); passes--) {
        tctl_round round = {.passes = passes,
                            .slow = true,
                            .looks_ahead = !stalled && passes <= PASSES_THAT_SHOW_A_STALL};
        if ((passes > 2 || stalled) && tctl_try_round(controller, train, round)) {
            return true;
        }
    }
    return false;
}

/* What is left to try when the best round has been refused for a while. */
static bool try_lesser_rounds(tctl_controller *controller, tctl_train *train)
{
    for (int halvings = 1; halvings < 3 && may_go_short(controller, train); halvings++) {
        tctl_round round = tctl_short_round(controller, train);
        round.length_um >>= halvings;
        if (tctl_try_round(controller, train, round)) {
            return true;
        }
    }
    return !tctl_can_rock(train) &&
           (is_long_silence(controller, train) || train->doubts.probe.power_in_doubt) &&
           try_fewer_passes(controller, train);
}

/* One train is enough to notice that the power is back. */
static bool should_wait(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    if (!probe->power_in_doubt) {
        return probe->rounds > (probe->had_company ? 1U : 0U) &&
               controller->now_us <
                   probe->since_us + (probe->rounds == 1 ? SECOND_ROUND_US : THIRD_ROUND_US);
    }
    TCTL_EACH_TRAIN (other, controller) {
        if (other->doubts.probe.creeps && other->doubts.probe.unseen_um != TCTL_FAR &&
            !tctl_may_have_met_a_buffer(controller, other)) {
            return true;
        }
    }
    return false;
}

/* A missed pass is the likeliest cause of one silence. The train then stands at the sensor, and
 * needs next to no room to back over it, whereas going on may take it far from any other. */
static bool try_backing_over_the_sensor(tctl_controller *controller, tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    const tctl_layout *layout = controller->layout;
    tctl_um position_um = tctl_tracker_position(&follower->tracker, controller->now_us);
    tctl_um past_um = TCTL_FAR;
    TCTL_EACH_CELL (at, &follower->course) {
        if (tctl_edge_end(layout, at.edge)->kind == TCTL_NODE_SENSOR &&
            at.end_um > follower->floor_um + layout->sensor_reach_um &&
            at.end_um - layout->sensor_reach_um < position_um) {
            past_um = position_um - at.end_um;
        }
    }
    tctl_um ahead_um = tctl_follower_ahead(follower);
    tctl_extent extent = {tctl_follower_rear(follower),
                          tctl_ceiling_of(controller, train) + ahead_um,
                          tctl_follower_proven(follower)};
    tctl_um tail_um = position_um - tctl_room_behind(follower->body, follower->backwards);
    /* A second silence beyond an unproven turnout points to the turnout. */
    if (past_um > TCTL_JUST_PAST_UM || train->journey.silent_forks > 1 ||
        tctl_blame_dead_ends(follower, &controller->health.conditions,
                             tctl_ceiling_of(controller, train))
                .proof_count > 0 ||
        layout->end_magnets || train->doubts.probe.power_in_doubt ||
        !tctl_course_may_reverse(&follower->course) ||
        tctl_course_straddles(&follower->course, TCTL_TRAILING_AGAINST, extent.rear_um,
                              extent.front_um) ||
        tctl_course_straddles(&follower->course, TCTL_TRAILING_UNPROVEN, tail_um,
                              extent.front_um) ||
        tctl_may_have_trailed_astray(&follower->course, extent,
                                     controller->health.conditions.commanded, true)) {
        return false;
    }
    if (!train->doubts.probe.had_company) {
        tctl_blame_sensors(controller, train);
    }
    for (tctl_um length_um = LONGEST_BACKING_UM; length_um >= SHORTEST_BACKING_UM;
         length_um -= TCTL_JUST_PAST_UM / 4) {
        if (tctl_try_round(
                controller, train,
                (tctl_round){true, .length_um = length_um, .slow = true, .backs_up = true})) {
            return true;
        }
    }
    return false;
}

static bool rocks_in_vain(const tctl_train *train)
{
    const tctl_rocking *rocking = &train->doubts.probe.rocking;
    return rocking->stroke_um > 0 && rocking->drifted_um >= TCTL_JUST_PAST_UM;
}

/* Back the way that it came, and later on. */
static tctl_round running_out(const tctl_train *train, uint8_t passes)
{
    bool goes_back = train->doubts.probe.runs / RUNS_EACH_WAY % 2 == 0;
    return (tctl_round){tctl_home_is_behind(train) == goes_back, .passes = passes,
                        .trusts = passes < PASSES_AFTER_SILENCE};
}

/* Rocking is slow. Where the train may be anywhere on a long stretch, and is probably not just
 * stalled, it makes open rounds instead if there is room, or can be made. */
static bool try_running_out(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    tctl_us silence_us = controller->now_us - train->doubts.silent_us;
    if (silence_us < (train->doubts.cornered ? SECOND_ROUND_US : LONG_SILENCE_US) ||
        (probe->power_in_doubt && silence_us < ENDLESS_SILENCE_US) ||
        tctl_ceiling_of(controller, train) - train->follower.floor_um < TCTL_VAGUE_UM ||
        !tctl_may_rock(controller, train)) {
        return false;
    }
    bool is_urgent = silence_us >= LONG_SILENCE_US && (rocks_in_vain(train) || probe->runs > 0);
    if (!tctl_try_round(controller, train, running_out(train, PASSES_AFTER_SILENCE)) &&
        !(is_urgent && tctl_try_round(controller, train, running_out(train, PASSES_TO_RUN_OUT)))) {
        probe->wants_room = is_urgent;
        return false;
    }
    probe->rocking = (tctl_rocking){.stroke_um = 0};
    probe->runs++;
    return true;
}

/* Returns false if the train was refused track. */
static bool begin_round(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    if (train->doubts.direction_unsure) {
        /* It asks for room on each side in turn. */
        probe->looks_behind = !probe->looks_behind;
        bool creeps =
            tctl_try_round_either_way(controller, train, best_round(controller, train).length_um);
        if (creeps || probe->refused_us == 0) {
            probe->refused_us = creeps ? 0 : controller->now_us;
        }
        return creeps;
    }
    if (probe->passes > 0) {
        return tctl_try_round(controller, train,
                              (tctl_round){.passes = probe->passes, .slow = true});
    }
    if ((probe->rounds > 0 && try_running_out(controller, train)) ||
        (probe->rocking.stroke_um > 0 && tctl_rock_on(controller, train))) {
        return true;
    }
    if (probe->rounds == 0 && try_backing_over_the_sensor(controller, train)) {
        return true;
    }
    if (!tctl_may_have_met_a_buffer(controller, train) &&
        tctl_try_round(controller, train,
                       (tctl_round){.passes = PASSES_AT_ONCE, .takes_nothing = true})) {
        return true;
    }
    if (tctl_may_rock(controller, train)) {
        return tctl_begin_rocking(controller, train);
    }
    if (should_wait(controller, train) ||
        tctl_try_round(controller, train, best_round(controller, train))) {
        probe->refused_us = 0;
        return true;
    }
    probe->refused_us = probe->refused_us == 0 ? controller->now_us : probe->refused_us;
    return controller->now_us >= probe->refused_us + PATIENCE_US &&
           try_lesser_rounds(controller, train);
}

static bool is_anyone_bound(const tctl_controller *controller)
{
    TCTL_EACH_TRAIN (train, controller) {
        if (train->journey.open && !train->journey.unchecked) {
            return true;
        }
    }
    return false;
}

void tctl_probe_on(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    bool wanted = (is_anyone_bound(controller) || train->prospects.needs_parking ||
                   train->orders.hand_step > 0) &&
                  !controller->quitting;
    probe->since_us = probe->since_us == 0 ? controller->now_us : probe->since_us;
    tctl_note_silence(controller, train);
    probe->crept_us = probe->crept_us == 0 ? train->doubts.silent_us : probe->crept_us;
    probe->wants_room = probe->wants_room && probe->creeps;
    train->look_us = tctl_min(train->look_us, controller->now_us + TCTL_SILENT_LOOK_US);
    if (probe->creeps) {
        bool ran_out = train->motion != TCTL_THROTTLE_RUNNING && !train->wish_stale &&
                       train->unset_um >= train->front_um;
        if (wanted && !ran_out && controller->now_us < train->doubts.give_up_us) {
            return;
        }
        probe->creeps = false;
        train->wish_stale = true;
        if (probe->rounds == 1 && probe->rocking.stroke_um == 0 &&
            !train->doubts.direction_unsure && !probe->had_company) {
            tctl_findings findings =
                tctl_blame_dead_ends(&train->follower, &controller->health.conditions,
                                     tctl_ceiling_of(controller, train));
            tctl_act_on_findings(controller, &findings);
        }
    }
    tctl_doubt_the_power(controller, train);
    if (!wanted || !tctl_has_settled(controller, train, LATE_REPORT_US) ||
        begin_round(controller, train)) {
        return;
    }
    probe->wants_room = train->wants_news = train->waits_for == TCTL_WAIT_TRAIN;
    train->prospects.obstacle = train->waits_for;
    train->prospects.blocker = train->blocker;
    tctl_call_planner(controller);
}

void tctl_probe_room(tctl_controller *controller, tctl_train *train, uint8_t *room)
{
    uint32_t attempts = train->prospects.attempts;
    train->doubts.probe.wants_room = false;
    for (size_t i = 0; i < controller->solver.set_size; i++) {
        room[i] = 0;
    }
    if (!train->doubts.direction_unsure && !rocks_in_vain(train) &&
        tctl_may_rock(controller, train)) {
        tctl_room_to_rock(controller, train, attempts, room);
        return;
    }
    tctl_round round = best_round(controller, train);
    /* Where there is no room for the best round, there may be for a lesser one. */
    if (!train->doubts.direction_unsure && attempts >= 6 && attempts % 2 == 1) {
        round = tctl_short_round(controller, train);
        round.length_um /= 2;
        round = may_go_short(controller, train) ? round : (tctl_round){.passes = 2, .slow = true};
    }
    round = rocks_in_vain(train) ? running_out(train, PASSES_TO_RUN_OUT) : round;
    if (tctl_lay_round(controller, train, &round)) {
        tctl_note_room(controller, room);
    }
}
