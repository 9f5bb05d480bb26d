/* Getting a report from a train that has gone silent, or that may face either way.
 *
 * It creeps in rounds, outside any plan. Short rounds use up track, so it makes only a few, and
 * then open ones. */
#include "control/rounds.h"

#include "locate/unseen.h"

/* A sensor's report is complete this long after the train has stopped. */
#define LATE_REPORT_US TCTL_MS(330)
#define LOOK_US TCTL_MS(500)

/* Most stalls are brief, so short rounds are spread over this time. Open ones begin later. */
#define SECOND_ROUND_US (8 * TCTL_SECOND)
#define THIRD_ROUND_US (20 * TCTL_SECOND)
#define LONG_SILENCE_US (30 * TCTL_SECOND)
#define MOST_SHORT_ROUNDS 4

/* One of this many passes in a row is taken to be reported: at any time, and after a long silence.
 */
#define PASSES_AT_ONCE 7
#define PASSES_AFTER_SILENCE 5

/* A train that is refused track for this long tries the other way, and a shorter round. */
#define PATIENCE_US (5 * TCTL_SECOND)

/* The planner can move other trains in ways that a probe cannot, so it has the first try. */
#define ATTEMPTS_BEFORE_PROBING 32
#define MOST_HANDBACKS 3
#define HANDBACK_US (2 * TCTL_SECOND)

#define JUST_PAST_UM TCTL_MM(120)
#define SHORTEST_BACKING_UM TCTL_MM(60)

#define VAGUE_UM TCTL_MM(700)

/* An idle train is probed when another has failed this often to plan a way past it. */
#define ATTEMPTS_TO_PASS 20

/* Silent trains can bar each other's way for good. Each time that a train has been refused for this
 * long, it makes do with one pass fewer. It counts on a pass that it may already have made only if
 * it is far likelier to have stalled than to have been missed. */
#define CONCESSION_US (6 * TCTL_SECOND)
#define PASSES_THAT_SHOW_A_STALL 3

bool tctl_needs_probe(const tctl_train *train)
{
    return train->doubts.silent_stops >= 2 || train->doubts.direction_unsure;
}

static bool is_long_silence(const tctl_controller *controller, const tctl_train *train)
{
    return controller->now_us >= train->doubts.probe.since_us + LONG_SILENCE_US;
}

static bool may_be_at_buffer(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    return tctl_may_be_at_buffer(follower, &controller->health.conditions,
                                 tctl_ceiling_of(controller, train) +
                                     tctl_follower_ahead(follower));
}

static size_t unseen_passes(const tctl_controller *controller, const tctl_train *train)
{
    return tctl_follower_unseen(&train->follower, &controller->health.conditions,
                                tctl_ceiling_of(controller, train));
}

/* The train has run far enough for a buffer to be the best reason for its silence. */
static bool is_cornered(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    return (probe->has_run_clear ||
            (!probe->had_company && unseen_passes(controller, train) >= 2)) &&
           may_be_at_buffer(controller, train);
}

static bool may_go_short(const tctl_probe *probe)
{
    return !probe->power_in_doubt && probe->short_rounds < MOST_SHORT_ROUNDS;
}

static tctl_round best_round(tctl_controller *controller, const tctl_train *train, bool reverses)
{
    const tctl_probe *probe = &train->doubts.probe;
    if (train->doubts.direction_unsure) {
        return (tctl_round){reverses,
                            .length_um = TCTL_SHORTEST_ROUND_UM * tctl_min(probe->rounds + 1, 4)};
    }
    if (may_go_short(probe) &&
        (reverses || probe->rounds == 0 || !is_long_silence(controller, train))) {
        return tctl_short_round(controller, train, reverses);
    }
    return (tctl_round){reverses, .passes = PASSES_AFTER_SILENCE};
}

/* A train that reverses astride a toe is split if the blades lie against it. */
static bool may_turn_back(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    const tctl_probe *probe = &train->doubts.probe;
    tctl_extent extent = {tctl_follower_rear(follower),
                          tctl_ceiling_of(controller, train) + tctl_follower_ahead(follower),
                          follower->floor_um};
    bool cornered = is_cornered(controller, train);
    bool must = cornered || is_long_silence(controller, train);
    unsigned doubts = TCTL_TRAILING_AGAINST | (must ? 0U : TCTL_TRAILING_UNPROVEN);

    return tctl_course_may_reverse(&follower->course) &&
           !tctl_course_straddles(&follower->course, doubts, extent.rear_um, extent.front_um) &&
           (cornered || (must && probe->had_company) ||
            !tctl_may_have_trailed_astray(&follower->course, extent,
                                          controller->health.conditions.proven, must));
}

static bool try_fewer_passes(tctl_controller *controller, tctl_train *train, bool forwards,
                             bool backwards)
{
    const tctl_probe *probe = &train->doubts.probe;
    int64_t fewest =
        PASSES_AFTER_SILENCE - (controller->now_us - probe->refused_us) / CONCESSION_US;
    bool stalled =
        unseen_passes(controller, train) + probe->had_company >= PASSES_THAT_SHOW_A_STALL;
    for (uint8_t passes = PASSES_AFTER_SILENCE; passes >= tctl_max(fewest, 1); passes--) {
        if ((forwards && (passes > 2 || stalled) &&
             tctl_try_round(
                 controller, train,
                 (tctl_round){false, passes, .slow = true, .takes_nothing = probe->reverses,
                              .looks_ahead = !stalled && passes <= PASSES_THAT_SHOW_A_STALL})) ||
            (backwards &&
             tctl_try_round(controller, train, (tctl_round){true, passes, .slow = true}))) {
            return true;
        }
    }
    /* At a buffer there is no other way out. */
    return fewest < 1 && backwards && may_be_at_buffer(controller, train) &&
           tctl_try_round(controller, train, (tctl_round){true, 1, .slow = true, .squeezes = true});
}

/* What is left to try when the best round has been refused for a while. */
static bool try_lesser_rounds(tctl_controller *controller, tctl_train *train, bool may_reverse)
{
    const tctl_probe *probe = &train->doubts.probe;
    for (int halvings = 0; halvings < 3 && may_go_short(probe); halvings++) {
        for (int way = probe->reverses; way <= may_reverse; way++) {
            tctl_round round = tctl_short_round(controller, train, way == 1);
            round.length_um >>= halvings;
            if (tctl_try_round(controller, train, round)) {
                return true;
            }
        }
    }
    return (is_long_silence(controller, train) || probe->power_in_doubt) &&
           (try_fewer_passes(controller, train, !probe->reverses, may_reverse) ||
            (probe->reverses && controller->now_us >= train->doubts.give_up_us + CONCESSION_US &&
             try_fewer_passes(controller, train, true, false)));
}

/* One train is enough to notice that the power is back. */
static bool should_wait(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    if (!probe->power_in_doubt) {
        return probe->rounds > (probe->reverses || probe->had_company ? 1U : 0U) &&
               controller->now_us <
                   probe->since_us + (probe->rounds == 1 ? SECOND_ROUND_US : THIRD_ROUND_US);
    }
    TCTL_EACH_TRAIN (other, controller) {
        if (other->doubts.probe.creeps && other->doubts.probe.unseen_um != TCTL_FAR &&
            !may_be_at_buffer(controller, other)) {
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
                          tctl_ceiling_of(controller, train) + ahead_um, follower->floor_um};
    tctl_um tail_um = position_um - tctl_room_behind(follower->body, follower->backwards);
    /* A second silence beyond an unproven turnout points to the turnout. */
    if (past_um > JUST_PAST_UM || train->journey.silent_forks > 1 ||
        tctl_blame_dead_ends(follower, &controller->health.conditions,
                             tctl_ceiling_of(controller, train))
                .proof_count > 0 ||
        layout->end_magnets || train->doubts.probe.had_company ||
        !tctl_course_may_reverse(&follower->course) ||
        tctl_course_straddles(&follower->course, TCTL_TRAILING_AGAINST, extent.rear_um,
                              extent.front_um) ||
        tctl_course_straddles(&follower->course, TCTL_TRAILING_UNPROVEN, tail_um,
                              extent.front_um) ||
        tctl_may_have_trailed_astray(&follower->course, extent,
                                     controller->health.conditions.proven, true)) {
        return false;
    }
    tctl_findings findings = {.missed_count = 0};
    tctl_follower_note_missed(&train->follower, &controller->health.conditions, position_um,
                              &findings);
    if (!tctl_may_be_astray(follower, position_um)) {
        tctl_act_on_findings(controller, &findings);
    } else if (findings.missed_count > 0) {
        /* The sensor is to blame only if the train does turn out to be there. */
        train->doubts.probe.has_suspect = true;
        train->doubts.probe.suspect = findings.missed[findings.missed_count - 1];
    }
    for (tctl_um length_um = 2 * JUST_PAST_UM; length_um >= SHORTEST_BACKING_UM;
         length_um -= JUST_PAST_UM / 4) {
        if (tctl_try_round(
                controller, train,
                (tctl_round){true, .length_um = length_um, .slow = true, .backs_up = true})) {
            return true;
        }
    }
    return false;
}

/* Returns false if the train was refused track. */
static bool begin_round(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    if (train->doubts.direction_unsure) {
        /* It asks for room on each side in turn. */
        probe->reverses = !probe->reverses;
        return tctl_try_round_either_way(controller, train,
                                         best_round(controller, train, false).length_um);
    }
    if (probe->rounds == 0 && try_backing_over_the_sensor(controller, train)) {
        probe->refused_us = 0;
        return true;
    }
    /* A train that has been lifted may be at any buffer, so in the end every train turns back. */
    bool may_reverse = may_turn_back(controller, train);
    probe->reverses = may_reverse && (probe->rounds % 6 == 5 ||
                                      (probe->rounds > 0 ? may_be_at_buffer(controller, train)
                                                         : is_cornered(controller, train)));
    if (!probe->reverses &&
        tctl_try_round(controller, train,
                       (tctl_round){.passes = PASSES_AT_ONCE, .takes_nothing = true})) {
        return true;
    }
    if (should_wait(controller, train) ||
        tctl_try_round(controller, train, best_round(controller, train, probe->reverses))) {
        probe->refused_us = 0;
        return true;
    }
    probe->refused_us = probe->refused_us == 0 ? controller->now_us : probe->refused_us;
    return controller->now_us >= probe->refused_us + PATIENCE_US &&
           try_lesser_rounds(controller, train, may_reverse);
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
                 tctl_ceiling_of(controller, train) - follower->floor_um > VAGUE_UM &&
                 (follower->deaf_ahead_um > 0 || unseen_passes(controller, train) >= 2);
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
        (is_bound && (unseen_passes(controller, train) > 0 ||
                      tctl_may_be_astray(&train->follower, tctl_ceiling_of(controller, train))));
    bool queues = train->doubts.silent_stops == 0 && train->prospects.obstacle == TCTL_WAIT_TRAIN &&
                  unseen_passes(controller, train) == 0;
    bool is_being_planned = train->journey.open && train->prospects.obstacle != TCTL_WAIT_TURNOUT &&
                            train->prospects.obstacle != TCTL_WAIT_CLOSED_TRACK &&
                            train->prospects.attempts < ATTEMPTS_BEFORE_PROBING;
    if (silent && !queues && is_being_planned) {
        train->look_us = tctl_min(train->look_us, controller->now_us + LOOK_US);
    } else if (silent && !queues && tctl_has_settled(controller, train, PATIENCE_US)) {
        train->doubts.silent_stops = 2;
        train->prospects.needs_parking = true;
    }
}

/* When trains fall silent together and none reports, the track has probably lost its power. Short
 * rounds would then only use up the room that they need once it is back. */
static void doubt_the_power(tctl_controller *controller, tctl_train *train)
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

static bool may_hand_back(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    return train->journey.open && !train->doubts.direction_unsure && !probe->had_company &&
           probe->handbacks < MOST_HANDBACKS && (probe->rounds == 0 || !probe->has_run_clear) &&
           (probe->rounds == 0 || probe->unseen_um == TCTL_FAR) && probe->refused_us != 0 &&
           controller->now_us >= probe->refused_us + HANDBACK_US;
}

void tctl_probe_on(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    bool wanted = (is_needed(controller, train) || train->prospects.needs_parking ||
                   train->orders.hand_step > 0) &&
                  !controller->quitting;
    probe->since_us = probe->since_us == 0 ? controller->now_us : probe->since_us;
    probe->wants_room = false;
    train->look_us = tctl_min(train->look_us, controller->now_us + LOOK_US);
    if (probe->creeps) {
        bool ran_out = train->motion != TCTL_THROTTLE_RUNNING && !train->wish_stale &&
                       train->unset_um >= train->front_um;
        if (wanted && !ran_out && controller->now_us < train->doubts.give_up_us) {
            return;
        }
        probe->creeps = false;
        train->wish_stale = true;
        if (probe->rounds == 1 && !train->doubts.direction_unsure && !probe->had_company) {
            tctl_findings findings =
                tctl_blame_dead_ends(&train->follower, &controller->health.conditions,
                                     tctl_ceiling_of(controller, train));
            tctl_act_on_findings(controller, &findings);
        }
    }
    doubt_the_power(controller, train);
    if (!wanted || !tctl_has_settled(controller, train, LATE_REPORT_US) ||
        begin_round(controller, train)) {
        return;
    }
    if (may_hand_back(controller, train)) {
        probe->handbacks++;
        probe->refused_us = 0;
        train->doubts.silent_stops = 1;
        train->doubts.overdue = false;
        train->prospects = (tctl_prospects){
            .blocker = TCTL_NONE, .obstacle = TCTL_WAIT_PLAN, .needs_parking = true};
        tctl_restart(controller, train);
        return;
    }
    probe->wants_room = train->wants_news = train->waits_for == TCTL_WAIT_TRAIN;
    train->prospects.obstacle = train->waits_for;
    train->prospects.blocker = train->blocker;
    tctl_call_planner(controller);
}

tctl_mover tctl_probe_obstacle(tctl_controller *controller, tctl_train *train, uint8_t *way)
{
    tctl_mover found = TCTL_NONE;
    train->doubts.probe.wants_room = false;
    const tctl_probe *probe = &train->doubts.probe;
    tctl_round it = best_round(controller, train, probe->reverses);
    /* Where there is no room for the best round, there may be for a lesser one, either way. */
    uint32_t turn = train->prospects.attempts < 6 || train->doubts.direction_unsure
                        ? 0
                        : train->prospects.attempts % 3;
    if (turn > 0) {
        bool reverses = turn == 2 && may_turn_back(controller, train);
        it = tctl_short_round(controller, train, reverses);
        it.length_um /= 2;
        it = may_go_short(probe) ? it : (tctl_round){reverses, .passes = 2, .slow = true};
    }
    bool laid = tctl_lay_round(controller, train, &it);
    for (size_t i = 0; i < controller->solver.set_size; i++) {
        way[i] = 0;
    }
    for (size_t i = 0; laid && i < controller->footprint.count; i++) {
        tctl_set_bit(way, controller->footprint.ids[i]);
        TCTL_EACH_VISIT (visit, &controller->traffic, controller->footprint.ids[i]) {
            bool stays =
                tctl_visit_is_open(visit) && controller->traffic.plans[visit->mover].movable;
            found = stays ? visit->mover : found;
        }
    }
    return found;
}
