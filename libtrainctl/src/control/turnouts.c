/* Setting the turnouts on a train's course, just in time: rule 3. */
#include "control/rules.h"
#include "control/state.h"

/* A guarded turnout gets its command this many more times. One that ignores 3% of commands then
 * fails once in a million throws, so that only a lasting fault leaves it wrong. */
#define REPEATS 3

#define FRESH_REPORT_US TCTL_MS(500)
#define RETHROW_US TCTL_MS(1500)

bool tctl_is_proven(const tctl_controller *controller, tctl_turnout_setting wanted)
{
    return !controller->config.guarded_turnouts ||
           controller->health.conditions.proven[wanted.turnout] == wanted.setting;
}

void tctl_send_throw(tctl_controller *controller, tctl_turnout_setting move)
{
    uint8_t *proven = &controller->health.conditions.proven[move.turnout];
    uint8_t repeats = 0;
    if (!controller->config.guarded_turnouts) {
        *proven = (uint8_t)move.setting;
    } else if (*proven != move.setting) {
        *proven = TCTL_EITHER_WAY;
        /* No report can prove one that may not be trailed before it is too late. */
        repeats = controller->layout->turnouts[move.turnout].no_trailing ? 2 * REPEATS : REPEATS;
    }
    /* A train that keeps taking and giving back track must not fill the line with one throw. */
    uint8_t under_way = (uint8_t)(1U << move.setting);
    if (controller->blades_moving[move.turnout] != under_way) {
        tctl_wire_throw_repeatedly(controller->wire, move.turnout, move.setting, repeats);
    }
    controller->blades_moving[move.turnout] = under_way;
    if (controller->powered[move.turnout] != move.setting) {
        controller->powered[move.turnout] = TCTL_EITHER_WAY;
    }
}

/* Drives run on track power, whose loss only shows as silence. A turnout that may not be trailed is
 * therefore commanded once more after a report, and until then often enough to move before its
 * train, starting from rest, can get there. */
void tctl_rethrow(tctl_controller *controller)
{
    tctl_us reported_us = 0;
    TCTL_EACH_TRAIN (train, controller) {
        reported_us = tctl_max(reported_us, train->reported_us);
    }
    bool has_power = reported_us > controller->now_us - FRESH_REPORT_US;
    if (!controller->config.guarded_turnouts || !tctl_can_run(controller) ||
        (!has_power && controller->now_us < controller->rethrown_us + RETHROW_US)) {
        return;
    }
    controller->rethrown_us = controller->now_us;
    for (tctl_turnout_id turnout = 0; turnout < controller->layout->turnout_count; turnout++) {
        if (controller->powered[turnout] != TCTL_EITHER_WAY ||
            !controller->layout->turnouts[turnout].no_trailing ||
            tctl_wire_is_throwing(controller->wire, turnout)) {
            continue;
        }
        const tctl_train *holder =
            tctl_find_train(controller, tctl_interlock_holder(controller->interlock, turnout));
        uint8_t setting = tctl_turnout_settings(controller)[turnout];
        if (holder != NULL && holder->throttle.step > 0) {
            tctl_wire_throw_repeatedly(controller->wire, turnout, (tctl_setting)setting, REPEATS);
            controller->powered[turnout] = has_power ? setting : TCTL_EITHER_WAY;
        }
    }
}

/* Fills the working footprint with all that the train could be on before it can stop. */
static void find_track_under(tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    tctl_guarding guarding = tctl_guarding_of(controller, train);
    tctl_extent extent = {tctl_follower_rear(follower),
                          tctl_min(tctl_stopping_nose(controller, train), follower->guard_um),
                          follower->floor_um};
    tctl_footprint_clear(&controller->footprint);
    if (tctl_rule_is_on(TCTL_RULE_BLADES)) {
        tctl_footprint_add(&controller->footprint, &follower->course, extent.rear_um,
                           extent.front_um);
        tctl_footprint_add_wrong_legs(&controller->footprint, &follower->course, extent, &guarding);
    }
}

typedef enum outcome { SET, AGAINST, NOT_YET } outcome;

static outcome how_it_lies(const tctl_controller *controller, tctl_turnout_setting wanted)
{
    uint8_t proven = controller->health.conditions.proven[wanted.turnout];
    return (proven == TCTL_EITHER_WAY ? tctl_turnout_settings(controller)[wanted.turnout]
                                      : proven) == wanted.setting
               ? SET
               : AGAINST;
}

/* A guarded turnout is commanded even if it should lie right, in case a hand has moved it. */
static outcome ask_for(tctl_controller *controller, const tctl_train *train,
                       tctl_turnout_setting wanted)
{
    uint8_t stuck = tctl_stuck_setting(&controller->health.conditions, wanted.turnout);
    bool lies_right = tctl_turnout_settings(controller)[wanted.turnout] == wanted.setting;
    if (lies_right && !controller->config.guarded_turnouts) {
        return SET;
    }
    if (!train->is_protected || controller->unlocated_count > 0) {
        return lies_right ? SET : AGAINST;
    }
    if (stuck != TCTL_EITHER_WAY && stuck != wanted.setting) {
        return AGAINST;
    }
    find_track_under(controller, train);
    const tctl_footprint *under = &controller->footprint;
    if (tctl_footprint_has(under, wanted.turnout)) {
        return how_it_lies(controller, wanted);
    }
    tctl_throws throws;
    tctl_train_id blocker = TCTL_NONE;
    tctl_status status = tctl_interlock_throw(controller->interlock, train->id, wanted, under->ids,
                                              under->count, &throws, &blocker);
    if (status != TCTL_OK) {
        /* Waiting does not help if the train itself may be on a turnout that must move first. */
        return status == TCTL_BUSY ? AGAINST : NOT_YET;
    }
    for (size_t i = 0; i < throws.count; i++) {
        tctl_send_throw(controller, throws.moves[i]);
    }
    return SET;
}

static bool is_held(const tctl_controller *controller, const tctl_train *train,
                    tctl_turnout_setting wanted)
{
    return wanted.turnout != TCTL_NONE &&
           tctl_interlock_holder(controller->interlock, wanted.turnout) == train->id;
}

void tctl_watch_turnouts(tctl_train *train, tctl_um until_um)
{
    TCTL_EACH_CELL (at, &train->follower.course) {
        if ((at.flags & TCTL_FACING_UNPROVEN) != 0 && at.start_um < until_um) {
            train->follower.cells[at.index].flags |= TCTL_WATCHED;
        }
    }
}

/* Returns whether the train may run on to the turnout. */
static bool see_to_facing(tctl_controller *controller, tctl_train *train, tctl_cursor at,
                          tctl_turnout_setting wanted)
{
    uint8_t *flags = &train->follower.cells[at.index].flags;
    if ((*flags & TCTL_FACING_ASKED) == 0 && at.start_um >= train->follower.floor_um) {
        outcome result = ask_for(controller, train, wanted);
        /* A rocking train may be on it already, so it has nothing to wait for. */
        bool takes_either = result == AGAINST && train->doubts.probe.rocking.stroke_um > 0;
        if (result != SET && !takes_either) {
            return false;
        }
        *flags |=
            TCTL_FACING_ASKED | (tctl_is_proven(controller, wanted) ? 0 : TCTL_FACING_UNPROVEN);
    }
    return !controller->blades_moving[wanted.turnout];
}

static bool see_to_trailing(tctl_controller *controller, tctl_train *train, tctl_cursor at,
                            tctl_turnout_setting wanted)
{
    uint8_t *flags = &train->follower.cells[at.index].flags;
    if ((*flags & (TCTL_TRAILING_ASKED | TCTL_TRAILING_FORK)) == 0) {
        outcome result = ask_for(controller, train, wanted);
        /* A long train may still have its tail on a turnout that its front has yet to come back to.
         */
        bool can_wait =
            result == AGAINST &&
            tctl_stuck_setting(&controller->health.conditions, wanted.turnout) == TCTL_EITHER_WAY &&
            train->is_protected && !tctl_needs_probe(train) &&
            tctl_min(tctl_stopping_nose(controller, train), train->follower.guard_um) <=
                at.end_um - controller->layout->turnouts[wanted.turnout].fouling_um;
        if (result == NOT_YET || can_wait ||
            (result == AGAINST && controller->layout->turnouts[wanted.turnout].no_trailing)) {
            return false;
        }
        *flags |= TCTL_TRAILING_ASKED | (result == AGAINST ? TCTL_TRAILING_AGAINST : 0) |
                  (tctl_is_proven(controller, wanted) ? 0 : TCTL_TRAILING_UNPROVEN);
    }
    return !controller->blades_moving[wanted.turnout];
}

static bool is_on_course(const tctl_course *course, tctl_turnout_id turnout)
{
    TCTL_EACH_CELL (at, course) {
        if (tctl_facing_turnout(course->layout, at.edge).turnout == turnout ||
            tctl_trailing_turnout(course->layout, at.edge).turnout == turnout) {
            return true;
        }
    }
    return false;
}

/* Two wrong legs may want one turnout set differently. The first has its way. */
typedef struct flank_list {
    tctl_turnout_id turnouts[2 * TCTL_MOST_FLANKS];
    size_t count;
} flank_list;

static bool is_new_flank(flank_list *list, tctl_turnout_id turnout)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->turnouts[i] == turnout) {
            return false;
        }
    }
    if (list->count == sizeof list->turnouts / sizeof *list->turnouts) {
        return false;
    }
    list->turnouts[list->count++] = turnout;
    return true;
}

/* The turnouts that a wrong leg trails are set for it, so that a train which has taken it can back
 * out. Returns where the first begins that is still moving, or TCTL_FAR. */
static tctl_um see_to_flanks(tctl_controller *controller, const tctl_train *train, tctl_cursor at,
                             flank_list *seen)
{
    const tctl_follower *follower = &train->follower;
    const uint8_t *settings = tctl_turnout_settings(controller);
    tctl_flank flanks[TCTL_MOST_FLANKS];
    tctl_extent extent = {0, follower->guard_um, tctl_follower_proven(follower)};
    size_t count = tctl_flanks_of(controller->layout, at, extent, settings, flanks);
    tctl_um unset_um = TCTL_FAR;
    for (const tctl_flank *flank = flanks; flank < flanks + count; flank++) {
        tctl_turnout_id turnout = flank->wanted.turnout;
        if (!is_held(controller, train, flank->wanted) ||
            is_on_course(&follower->course, turnout)) {
            continue;
        }
        if (is_new_flank(seen, turnout) && settings[turnout] != flank->wanted.setting) {
            ask_for(controller, train, flank->wanted);
        }
        if (controller->blades_moving[turnout]) {
            unset_um = tctl_min(unset_um, flank->zone_um);
        }
    }
    return unset_um;
}

void tctl_set_flanks(tctl_controller *controller, tctl_train *train)
{
    flank_list seen = {.count = 0};
    TCTL_EACH_CELL (at, &train->follower.course) {
        tctl_um unset_um = (at.flags & TCTL_FACING_UNPROVEN) == 0
                               ? TCTL_FAR
                               : see_to_flanks(controller, train, at, &seen);
        if (unset_um < train->unset_um && tctl_rule_is_on(TCTL_RULE_BLADES)) {
            train->unset_um = unset_um;
            train->wish_stale = true;
        }
    }
}

void tctl_set_turnouts(tctl_controller *controller, tctl_train *train)
{
    const tctl_layout *layout = controller->layout;
    tctl_um unset_um = TCTL_FAR;
    TCTL_EACH_CELL (at, &train->follower.course) {
        tctl_turnout_setting facing = tctl_facing_turnout(layout, at.edge);
        if (is_held(controller, train, facing) && !see_to_facing(controller, train, at, facing)) {
            unset_um = tctl_min(unset_um, at.start_um);
        }
        tctl_turnout_setting trailing = tctl_trailing_turnout(layout, at.edge);
        if (trailing.turnout == TCTL_NONE) {
            continue;
        }
        /* The train may hold it for another reason, such as a wrong leg, before it needs it here.
         */
        tctl_um zone_um = at.end_um - layout->turnouts[trailing.turnout].fouling_um;
        if (zone_um >= train->front_um) {
            /* Or it may have given it back, and another train may then throw it. */
            train->follower.cells[at.index].flags &=
                (uint8_t) ~(TCTL_TRAILING_ASKED | TCTL_TRAILING_UNPROVEN | TCTL_TRAILING_AGAINST);
        } else if (is_held(controller, train, trailing) &&
                   !see_to_trailing(controller, train, at, trailing)) {
            unset_um = tctl_min(unset_um, zone_um);
        }
    }
    unset_um = tctl_rule_is_on(TCTL_RULE_BLADES) ? unset_um : TCTL_FAR;
    train->wish_stale |= unset_um != train->unset_um;
    train->unset_um = unset_um;
}
