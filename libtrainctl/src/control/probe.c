/* Getting a report from a train that has gone silent, or that may face either way.
 *
 * It creeps in rounds, outside any plan. A *short* round goes a fixed distance, and assumes
 * nothing. Each uses up track, so after a long silence the rounds are *open*: the train holds all
 * that it can get to unseen, and may then creep for as long as it stays stalled. */
#include "control/state.h"

#include "locate/unseen.h"

#define PROBING_SPEED 220000
#define ROUND_US (15 * TCTL_SECOND)

/* A sensor's report is complete this long after the train has stopped. */
#define LATE_REPORT_US TCTL_MS(330)
#define LOOK_US TCTL_MS(500)

/* Short rounds go the distance to the next sensor and a little more, within these limits. */
#define BEYOND_SENSOR_UM TCTL_MM(200)
#define SHORTEST_ROUND_UM TCTL_MM(350)
#define LONGEST_ROUND_UM TCTL_MM(1100)

/* Most stalls are over by this time, and short rounds wait for that. Open ones begin later. */
#define SECOND_ROUND_US (8 * TCTL_SECOND)
#define THIRD_ROUND_US (20 * TCTL_SECOND)
#define LONG_SILENCE_US (30 * TCTL_SECOND)

#define MOST_SHORT_ROUNDS 4

/* One of this many passes in a row is taken to be reported: at any time, and after a long silence.
 */
#define PASSES_AT_ONCE 7
#define PASSES_AFTER_SILENCE 5

/* Silent trains can bar each other's way for good. A train that has been refused for this long
 * makes do with one pass fewer, and so on, if it is far likelier to have stalled than to have been
 * missed. */
#define CONCESSION_US (9 * TCTL_SECOND)
#define PASSES_THAT_SHOW_A_STALL 3

/* A train that is refused track for this long tries the other way, and a shorter round. */
#define PATIENCE_US (5 * TCTL_SECOND)

typedef struct round {
    bool reverses;
    uint8_t passes;    /* For an open round; 0 for a short one. */
    tctl_um length_um; /* For a short round. */
    bool slow;
    tctl_um end_um; /* Once it is laid: the furthest that the pickup gets. */
    tctl_um front_um;
} round;

bool tctl_needs_probe(const tctl_train *train)
{
    return train->doubts.silent_stops >= 2 || train->doubts.direction_unsure;
}

static tctl_um ceiling_of(const tctl_controller *controller, const tctl_train *train)
{
    return tctl_tracker_front(&train->follower.tracker, controller->now_us);
}

static tctl_um seen_and_stopped_um(const tctl_controller *controller, const tctl_train *train,
                                   bool slow)
{
    tctl_speed speed = slow ? TCTL_BUFFER_SPEED : PROBING_SPEED;
    tctl_us delay_us = 2 * tctl_wire_report_delay_us(controller->wire) +
                       tctl_wire_worst_delay_us(controller->wire) + TCTL_MS(100);
    return speed * delay_us / TCTL_SECOND + tctl_model_stop(train->loco, speed).distance_um * 3 / 2;
}

/* Fills the working course and footprint with what a round needs. False if it cannot be made. */
static bool lay(tctl_controller *controller, const tctl_train *train, round *it)
{
    const tctl_follower *follower = &train->follower;
    const tctl_conditions *conditions = &controller->health.conditions;
    tctl_silence silence = tctl_silence_of(follower, conditions, &controller->course, it->reverses);
    tctl_um ceiling_um = it->reverses ? -follower->floor_um : ceiling_of(controller, train);
    it->end_um = it->passes == 0 ? ceiling_um + it->length_um
                                 : tctl_furthest_unseen(&silence, it->passes) +
                                       seen_and_stopped_um(controller, train, it->slow);
    it->front_um = it->end_um + tctl_room_ahead(silence.body, silence.backwards);
    if (it->end_um >= TCTL_FAR || !tctl_silence_cover(&silence, it->front_um)) {
        return false;
    }
    tctl_extent extent = {silence.floor_um - tctl_room_behind(silence.body, silence.backwards),
                          it->front_um, silence.floor_um};
    tctl_footprint *needed = &controller->footprint;
    tctl_footprint_clear(needed);
    tctl_footprint_add(needed, silence.course, extent.rear_um, extent.front_um);
    tctl_guarding guarding = tctl_guarding_of(controller, train);
 guarding.backwards = silence.backwards;
 tctl_footprint_add_wrong_legs(needed, silence.course, extent, &guarding);
    return !needed->overflowed;
}

/* Whether the round's track is free. If not, notes who is in the way. */
static bool is_free(tctl_controller *controller, tctl_train *train, round *it)
{
    if (!lay(controller, train, it)) {
        return false;
    }
    for (size_t i = 0; i < controller->footprint.count; i++) {
        tctl_train_id holder =
            tctl_interlock_holder(controller->interlock, controller->footprint.ids[i]);
        if (holder != TCTL_NONE && holder != train->id) {
            train->waits_for = holder == TCTL_CLOSED ? TCTL_WAIT_CLOSED_TRACK : TCTL_WAIT_TRAIN;
            train->blocker = holder == TCTL_CLOSED ? TCTL_NONE : holder;
            return false;
        }
    }
    return true;
}

/* The estimate goes to the middle of the bounds, which are all that is still known. */
static void take_stock(tctl_controller *controller, tctl_train *train, tctl_um ceiling_um)
{
    tctl_follower *follower = &train->follower;
    tctl_um half_um = (ceiling_um - follower->floor_um + 1) / 2;
    tctl_tracker_place(&follower->tracker, controller->now_us, ceiling_um - half_um, half_um);
    train->doubts.probe.unseen_um = TCTL_FAR;
}

/* Takes the track for the round that was last laid. */
static void take(tctl_controller *controller, tctl_train *train, const round *it)
{
    tctl_follower *follower = &train->follower;
    if (it->reverses && train->doubts.probe.rounds == 0 && !train->doubts.direction_unsure &&
        !train->doubts.probe.had_company) {
        tctl_findings findings = tctl_blame_last_fork(follower);
        tctl_act_on_findings(controller, &findings);
    }
    if (it->reverses) {
        bool really = !train->doubts.direction_unsure;
        tctl_turn_round(controller, train, really);
        follower->seen_um = follower->started_um;
        train->orders.hand_reverses ^= really && train->orders.hand_step > 0;
    }
    tctl_course_copy(&follower->course, &controller->course);
    tctl_course_drop_after(&follower->course, it->front_um);
    take_stock(controller, train, tctl_min(ceiling_of(controller, train), it->end_um));
    train->front_um = follower->guard_um = it->front_um;
    /* The first update takes the turnouts, and the second sets them. */
    tctl_update_holds(controller, train);
    tctl_stay(controller, train);
}

static bool try_round(tctl_controller *controller, tctl_train *train, round it)
{
    if (!is_free(controller, train, &it)) {
        return false;
    }
    take(controller, train, &it);
    tctl_probe *probe = &train->doubts.probe;
    probe->unseen_um = it.passes == 0 ? TCTL_FAR : it.end_um;
    probe->rounds++;
    probe->creeps = true;
    probe->slow = it.slow;
    probe->refused_us = 0;
    train->doubts.give_up_us = controller->now_us + ROUND_US;
    train->waits_for = TCTL_WAIT_NOTHING;
    return true;
}

/* The train first takes the track that it will run on if it faces the other way. */
static bool try_either_way(tctl_controller *controller, tctl_train *train, tctl_um length_um)
{
    round ahead = {.length_um = length_um, .slow = true};
    round behind = {.reverses = true, .length_um = length_um};
    if (!is_free(controller, train, &ahead) || !is_free(controller, train, &behind)) {
        return false;
    }
    take(controller, train, &behind);
    take_stock(controller, train, behind.end_um);
    train->follower.seen_um = behind.end_um;
    /* One of the two ways may end at a buffer. */
    if (train->doubts.probe.rounds % 2 == 0 && train->doubts.probe.rounds > 0) {
        tctl_wire_reverse(controller->wire, train->id);
    }
    ahead.reverses = true;
    return try_round(controller, train, ahead);
}

static tctl_um short_round_um(tctl_controller *controller, const tctl_train *train, bool reverses)
{
    tctl_silence silence = tctl_silence_of(&train->follower, &controller->health.conditions,
                                           &controller->course, reverses);
    return tctl_clamp(tctl_furthest_unseen(&silence, 1) - silence.floor_um + BEYOND_SENSOR_UM,
                      SHORTEST_ROUND_UM, LONGEST_ROUND_UM);
}

static round round_for(tctl_controller *controller, const tctl_train *train, bool reverses)
{
    const tctl_probe *probe = &train->doubts.probe;
    if (train->doubts.direction_unsure) {
        return (round){reverses, .length_um = SHORTEST_ROUND_UM * tctl_min(probe->rounds + 1, 4)};
    }
    if (probe->power_in_doubt ||
        (controller->now_us >= probe->since_us + LONG_SILENCE_US && probe->rounds > 0)) {
        return (round){reverses, .passes = PASSES_AFTER_SILENCE};
    }
    return (round){reverses, .length_um = short_round_um(controller, train, reverses)};
}

/* A train that reverses astride a toe is split if the blades lie against it. */
static bool may_turn_back(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    const tctl_probe *probe = &train->doubts.probe;
    tctl_extent extent = {tctl_follower_rear(follower),
                          ceiling_of(controller, train) + tctl_follower_ahead(follower),
                          follower->floor_um};
    bool must = controller->now_us >= probe->since_us + LONG_SILENCE_US;
    unsigned doubts = TCTL_TRAILING_AGAINST | (must ? 0U : TCTL_TRAILING_UNPROVEN);
    /* After a round, a train on such a wrong leg would have been reported there. */
    return tctl_course_may_reverse(&follower->course) &&
           !tctl_course_straddles(&follower->course, doubts, extent.rear_um, extent.front_um) &&
           (probe->rounds > 0 || (must && probe->had_company) ||
            !tctl_may_have_trailed_astray(&follower->course, extent,
                                          controller->health.conditions.proven));
}

/* A train that has been lifted may be at any buffer, so in the end every train turns back. */
static bool had_better_turn_back(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    uint32_t rounds = train->doubts.probe.rounds;
    return rounds % 6 == 5 ||
           (rounds > 0 &&
            tctl_may_be_at_buffer(follower, &controller->health.conditions,
                                  ceiling_of(controller, train) + tctl_follower_ahead(follower)));
}

static bool is_another_listening(const tctl_controller *controller, const tctl_train *train)
{
    TCTL_EACH_TRAIN (other, controller) {
        const tctl_probe *probe = &other->doubts.probe;
        if (other != train && probe->power_in_doubt && probe->rounds > 0 &&
            probe->refused_us == 0 && probe->unseen_um != TCTL_FAR) {
            return true;
        }
    }
    return false;
}

static int64_t fewest_passes(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_probe *probe = &train->doubts.probe;
    size_t unseen = tctl_follower_unseen(&train->follower, &controller->health.conditions,
                                         ceiling_of(controller, train));
    bool stalled = probe->had_company || unseen >= PASSES_THAT_SHOW_A_STALL;
    int64_t passes =
        PASSES_AFTER_SILENCE - (controller->now_us - probe->refused_us) / CONCESSION_US;
    return tctl_max(passes, stalled ? 1 : PASSES_THAT_SHOW_A_STALL);
}

/* What is left to try when the best round has been refused for a while. */
static bool try_lesser_rounds(tctl_controller *controller, tctl_train *train, bool may_reverse)
{
    tctl_probe *probe = &train->doubts.probe;
    bool long_silence = controller->now_us >= probe->since_us + LONG_SILENCE_US;
    for (int way = 0;
         way <= may_reverse && probe->rounds < MOST_SHORT_ROUNDS && !probe->power_in_doubt; way++) {
        if (try_round(controller, train, round_for(controller, train, way == 1)) ||
            try_round(controller, train, (round){way == 1, .length_um = SHORTEST_ROUND_UM})) {
            return true;
        }
    }
    for (int64_t passes = PASSES_AFTER_SILENCE;
         (long_silence || probe->power_in_doubt) && passes >= fewest_passes(controller, train);
         passes--) {
        for (int way = 0; way <= may_reverse; way++) {
            /* It keeps its concession for the rounds that follow. */
            tctl_us refused_us = probe->refused_us;
            round it = {(way == 1) != probe->reverses, (uint8_t)passes, .slow = true};
            if (try_round(controller, train, it)) {
                probe->conceded_us = controller->now_us - refused_us;
                return true;
            }
        }
    }
    return false;
}

static bool begin_round(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    if (train->doubts.direction_unsure) {
        probe->reverses = !probe->reverses;
        return try_either_way(controller, train, round_for(controller, train, false).length_um);
    }
    bool may_reverse = may_turn_back(controller, train);
    probe->reverses = may_reverse && had_better_turn_back(controller, train);
    round open = {.passes = PASSES_AT_ONCE};
    if (!probe->reverses && lay(controller, train, &open) && open.front_um <= train->front_um &&
        try_round(controller, train, open)) {
        return true;
    }
    tctl_us wait_us = probe->rounds == 1 ? SECOND_ROUND_US : THIRD_ROUND_US;
    bool waits = probe->power_in_doubt
                     ? is_another_listening(controller, train)
                     : probe->rounds > (probe->reverses || probe->had_company ? 1U : 0U) &&
                           controller->now_us < probe->since_us + wait_us;
    if (waits) {
        probe->refused_us = 0;
        return true;
    }
    return try_round(controller, train, round_for(controller, train, probe->reverses)) ||
           (probe->refused_us != 0 && controller->now_us >= probe->refused_us + PATIENCE_US &&
            try_lesser_rounds(controller, train, may_reverse));
}

void tctl_await_plan(tctl_controller *controller, tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    bool silent =
        train->doubts.silent_stops == 1 ||
        (train->journey.open && !train->journey.unchecked && tctl_is_standing(controller, train) &&
         (tctl_follower_unseen(follower, &controller->health.conditions,
                               ceiling_of(controller, train)) > 0 ||
          tctl_may_be_astray(follower, ceiling_of(controller, train))));
    if (silent && tctl_has_settled(controller, train, PATIENCE_US)) {
        train->doubts.silent_stops = 2;
    }
}

static bool is_wanted(const tctl_controller *controller, const tctl_train *train)
{
    TCTL_EACH_TRAIN (other, controller) {
        if (other->journey.open && (other == train || other->prospects.blocker == train->id)) {
            return true;
        }
    }
    return train->prospects.needs_parking || train->orders.hand_step > 0;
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
    }
}

void tctl_probe_on(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    bool wanted = is_wanted(controller, train) && !controller->quitting;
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
            tctl_findings findings = tctl_blame_dead_ends(
                &train->follower, &controller->health.conditions, ceiling_of(controller, train));
            tctl_act_on_findings(controller, &findings);
        }
    }
    doubt_the_power(controller, train);
    if (!wanted || !tctl_has_settled(controller, train, LATE_REPORT_US) ||
        begin_round(controller, train)) {
        return;
    }
    probe->refused_us =
        probe->refused_us == 0 ? controller->now_us - probe->conceded_us : probe->refused_us;
    probe->wants_room = train->waits_for == TCTL_WAIT_TRAIN;
    train->prospects.obstacle = train->waits_for;
    train->prospects.blocker = train->blocker;
    tctl_call_planner(controller);
}

void tctl_probe_wish(const tctl_controller *controller, const tctl_train *train, tctl_wish *wish,
                     tctl_um *dead_end_um)
{
    const tctl_doubts *doubts = &train->doubts;
    bool creeps = doubts->probe.creeps && controller->now_us < doubts->give_up_us;
    wish->top_step = creeps ? TCTL_TOP_STEP : 0;
    wish->top_speed = doubts->probe.slow ? TCTL_BUFFER_SPEED : PROBING_SPEED;
    if (doubts->probe.rounds == 0) {
        return;
    }
    *dead_end_um = doubts->probe.unseen_um;
    /* The limit must bind even where the course ends at a buffer, since a wrong leg may not. */
    if (wish->buffer_um < TCTL_FAR) {
        wish->speed_limits[wish->speed_limit_count++] =
            (tctl_speed_limit){wish->buffer_um, TCTL_BUFFER_SPEED};
        wish->buffer_um = TCTL_FAR;
    }
    wish->limit_um = doubts->probe.unseen_um <= wish->limit_um ? TCTL_FAR : wish->limit_um;
}

tctl_mover tctl_probe_obstacle(tctl_controller *controller, tctl_train *train, uint8_t *way)
{
    tctl_mover found = TCTL_NONE;
    train->doubts.probe.wants_room = false;
    round it = round_for(controller, train, train->doubts.probe.reverses);
    bool laid = lay(controller, train, &it);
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
