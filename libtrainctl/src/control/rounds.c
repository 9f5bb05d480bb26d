#include "control/rounds.h"

#include "locate/unseen.h"

#define PROBING_SPEED 220000
#define ROUND_US (15 * TCTL_SECOND)

#define BEYOND_SENSOR_UM TCTL_MM(200)
#define LONGEST_ROUND_UM TCTL_MM(1500)

/* A round of this length takes a train off any turnout that it stood astride. */
#define CLEARING_UM TCTL_MM(500)

tctl_round tctl_short_round(tctl_controller *controller, const tctl_train *train)
{
    tctl_silence silence = tctl_silence_of(&train->follower, &controller->health.conditions,
                                           &controller->course, false);
    /* The round ends when the hard bound has gone that far, which is sooner than the train has. */
    tctl_um gap_um =
        tctl_min(tctl_furthest_unseen(&silence, 1) - silence.floor_um, LONGEST_ROUND_UM);
    tctl_um length_um = gap_um + gap_um / 4 + BEYOND_SENSOR_UM;
    return (tctl_round){.length_um =
                            tctl_clamp(length_um, TCTL_SHORTEST_ROUND_UM, LONGEST_ROUND_UM)};
}

static tctl_um seen_and_stopped_um(const tctl_controller *controller, const tctl_train *train,
                                   bool slow)
{
    tctl_speed speed = slow ? TCTL_BUFFER_SPEED : PROBING_SPEED;
    tctl_us delay_us = 2 * tctl_wire_report_delay_us(controller->wire) +
                       tctl_wire_worst_delay_us(controller->wire) + TCTL_MS(100);
    return speed * delay_us / TCTL_SECOND + tctl_model_stop(train->loco, speed).distance_um * 3 / 2;
}

static tctl_um end_of(const tctl_controller *controller, const tctl_train *train, tctl_round *round,
                      tctl_silence silence, tctl_um ceiling_um)
{
    if (round->rocks) {
        silence.heard_from_um = ceiling_um + round->lead_um;
        tctl_um furthest_um = tctl_furthest_unseen(&silence, 1);
        round->sensor_um = tctl_min(tctl_first_unseen(&silence), furthest_um);
        return tctl_max(furthest_um + round->length_um, ceiling_um);
    }
    return round->passes == 0 ? ceiling_um + round->length_um
                              : tctl_furthest_unseen(&silence, round->passes) +
                                    seen_and_stopped_um(controller, train, round->slow);
}

bool tctl_lay_round(tctl_controller *controller, const tctl_train *train, tctl_round *round)
{
    const tctl_follower *follower = &train->follower;
    tctl_conditions conditions = controller->health.conditions;
    conditions.guarded = conditions.guarded && !round->trusts;
    tctl_silence silence =
        tctl_silence_of(follower, &conditions, &controller->course, round->reverses);
    tctl_um ceiling_um = round->reverses ? -follower->floor_um : tctl_ceiling_of(controller, train);
    round->end_um = end_of(controller, train, round, silence, ceiling_um);
    round->front_um = round->end_um + tctl_room_ahead(silence.body, silence.backwards);
    bool is_behind =
        round->looks_ahead &&
        round->end_um - seen_and_stopped_um(controller, train, round->slow) < ceiling_um;
    if (is_behind || round->end_um >= TCTL_FAR || !tctl_silence_cover(&silence, round->front_um)) {
        return false;
    }
    /* Only what its leading end will sweep. Track behind that may be in dispute after an overrun.
     */
    tctl_extent extent = {TCTL_FAR, round->front_um, tctl_silence_proven(&silence)};
    tctl_footprint *needed = &controller->footprint;
    tctl_footprint_clear(needed);
    tctl_footprint_add(needed, silence.course,
                       silence.floor_um + tctl_body_ahead(silence.body, silence.backwards),
                       extent.front_um);
    tctl_guarding guarding = tctl_guarding_of(controller, train);
    guarding.backwards = silence.backwards;
    if (!round->unguarded) {
        tctl_footprint_add_wrong_legs(needed, silence.course, extent, &guarding);
    }
    return !needed->overflowed;
}

void tctl_note_room(const tctl_controller *controller, uint8_t *room)
{
    for (size_t i = 0; i < controller->footprint.count; i++) {
        tctl_set_bit(room, controller->footprint.ids[i]);
    }
}

bool tctl_round_is_free(tctl_controller *controller, tctl_train *train, tctl_round *round)
{
    if (!tctl_lay_round(controller, train, round) ||
        (round->takes_nothing && round->front_um > train->front_um)) {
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
void tctl_take_stock(tctl_controller *controller, tctl_train *train, tctl_um ceiling_um)
{
    tctl_follower *follower = &train->follower;
    tctl_um half_um = (ceiling_um - follower->floor_um + 1) / 2;
    tctl_tracker_place(&follower->tracker, controller->now_us, ceiling_um - half_um, half_um);
    train->doubts.probe.unseen_um = TCTL_FAR;
}

void tctl_take_round(tctl_controller *controller, tctl_train *train, const tctl_round *round)
{
    tctl_follower *follower = &train->follower;
    if (round->reverses) {
        tctl_turn_round(controller, train, false);
        follower->seen_um = follower->started_um;
    }
    tctl_course_copy(&follower->course, &controller->course);
    tctl_course_drop_after(&follower->course, round->front_um);
    if (round->backs_up) {
        train->doubts.probe.unseen_um = TCTL_FAR;
    } else {
        tctl_take_stock(controller, train,
                        tctl_min(tctl_ceiling_of(controller, train), round->end_um));
    }
    train->front_um = follower->guard_um = round->front_um;
    /* The first update takes the turnouts, and the second sets them. */
    tctl_update_holds(controller, train);
    tctl_stay(controller, train);
}

void tctl_send_reversal(tctl_controller *controller, tctl_train *train)
{
    tctl_wire_reverse(controller->wire, train->id);
    train->orders.hand_reverses ^= train->orders.hand_step > 0;
}

void tctl_begin_creeping(tctl_controller *controller, tctl_train *train)
{
    train->doubts.probe.creeps = train->wish_stale = true;
    train->doubts.give_up_us = controller->now_us + ROUND_US;
    train->waits_for = TCTL_WAIT_NOTHING;
}

bool tctl_try_round(tctl_controller *controller, tctl_train *train, tctl_round round)
{
    if (!tctl_round_is_free(controller, train, &round)) {
        return false;
    }
    tctl_take_round(controller, train, &round);
    if (round.reverses && !train->doubts.direction_unsure) {
        tctl_send_reversal(controller, train);
        tctl_raise(controller, TCTL_EVENT_REVERSED, train);
    }
    tctl_probe *probe = &train->doubts.probe;
    probe->unseen_um = round.passes == 0 ? TCTL_FAR : round.end_um;
    probe->has_run_clear |=
        (round.passes == 0 ? round.length_um : round.end_um - train->follower.floor_um) >=
        CLEARING_UM;
    probe->rounds++;
    probe->crept_us = controller->now_us;
    probe->short_rounds += round.passes == 0;
    probe->slow = round.slow;
    tctl_begin_creeping(controller, train);
    return true;
}

/* The train first takes the track that it will run on if it faces the other way. */
bool tctl_try_round_either_way(tctl_controller *controller, tctl_train *train, tctl_um length_um)
{
    tctl_round ahead = {.length_um = length_um, .slow = true};
    tctl_round behind = {.reverses = true, .length_um = length_um};
    if (!tctl_round_is_free(controller, train, &ahead) ||
        !tctl_round_is_free(controller, train, &behind)) {
        return false;
    }
    const tctl_conditions *conditions = &controller->health.conditions;
    const tctl_follower *follower = &train->follower;
    bool cornered = tctl_may_be_at_buffer(follower, conditions, train->front_um);
    tctl_take_round(controller, train, &behind);
    tctl_take_stock(controller, train, behind.end_um);
    cornered = cornered || tctl_may_be_at_buffer(follower, conditions, behind.front_um - length_um);
    train->follower.seen_um = behind.end_um;
    /* One of the two ways may end at a buffer. */
    if (cornered && train->doubts.probe.rounds % 2 == 0 && train->doubts.probe.rounds > 0) {
        tctl_wire_reverse(controller->wire, train->id);
    }
    ahead.reverses = true;
    return tctl_try_round(controller, train, ahead);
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
    if (doubts->probe.rocking.stroke_um > 0) {
        wish->stop = TCTL_STOP_EXACT;
        wish->target_um = doubts->probe.rocking.target_um;
    }
    /* The limit must bind even where the course ends at a buffer, since a wrong leg may not. */
    if (wish->buffer_um < TCTL_FAR) {
        wish->speed_limits[wish->speed_limit_count++] =
            (tctl_speed_limit){wish->buffer_um, TCTL_BUFFER_SPEED};
        wish->buffer_um = TCTL_FAR;
    }
    wish->limit_um = doubts->probe.unseen_um <= wish->limit_um ? TCTL_FAR : wish->limit_um;
}
