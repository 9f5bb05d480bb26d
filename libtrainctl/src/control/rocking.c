#include "control/rocking.h"

#include "locate/unseen.h"

/* Most stalls are over by then. One that ends during a short stroke shifts the train back. */
#define STALL_OVER_S 22
/* By then the planner has had time to make room for anything safer. */
#define NO_ROOM_S 36
#define ANY_WAY_S 52

/* A train that may be just past the sensor first makes sure that it is not, by strokes on the spot.
 */
#define OPENERS 5
#define OPENER_EXTRA_UM TCTL_MM(25)

/* How near two positions must be to count as one sensor's. */
#define SAME_SENSOR_UM TCTL_MM(60)

#define NEAR_SENSOR_UM TCTL_MM(320)

/* Its first strokes are shorter, or it would pass a sensor that is close by only once. */
#define RAMP_STROKES 4

#define ROUND_UM TCTL_MM(300)

/* One way to rock. */
typedef struct manner {
    int16_t stroke_mm;
    uint8_t after_s; /* Of silence. */
    uint8_t needs;
} manner;

/* The sensor that bounds the drift is the first that the train cannot have got near, unless: */
enum {
    LAST_SENSOR = 1,    /* It is the one that last reported, and so works. */
    NEAR_SENSOR = 2,    /* It is one that the train may have passed by a little. */
    ROOM_TO_RETURN = 4, /* It needs room for a stall that ends just before a short stroke. */
    NO_WRONG_LEGS = 8,  /* It does without those that are not free. */
};

/* The safest first. */
static const manner manners[] = {
    {300, 0, ROOM_TO_RETURN},
    {150, 0, ROOM_TO_RETURN},
    {240, STALL_OVER_S, LAST_SENSOR | ROOM_TO_RETURN},
    {120, STALL_OVER_S + 3, LAST_SENSOR | ROOM_TO_RETURN},
    {120, STALL_OVER_S + 6, LAST_SENSOR},
    {150, STALL_OVER_S + 6, 0},
    {60, STALL_OVER_S + 10, LAST_SENSOR},
    {120, NO_ROOM_S, LAST_SENSOR | NO_WRONG_LEGS},
    {45, NO_ROOM_S + 3, LAST_SENSOR | NO_WRONG_LEGS},
    {60, NO_ROOM_S + 6, NO_WRONG_LEGS},
    {120, NO_ROOM_S + 9, NEAR_SENSOR | NO_WRONG_LEGS},
    {45, NO_ROOM_S + 12, NEAR_SENSOR | NO_WRONG_LEGS},
};

/* Those for which other trains are asked to make room. */
static const uint8_t manners_asked[] = {1, 2, 3, 2, 4, 5, 6};

static bool has_been_silent(const tctl_controller *controller, const tctl_train *train, int seconds)
{
    return controller->now_us >= train->doubts.silent_us + seconds * TCTL_SECOND;
}

static tctl_extent extent_of(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    return (tctl_extent){tctl_follower_rear(follower),
                         tctl_ceiling_of(controller, train) + tctl_follower_ahead(follower),
                         follower->floor_um};
}

bool tctl_may_have_met_a_buffer(const tctl_controller *controller, const tctl_train *train)
{
    return tctl_may_be_at_buffer(&train->follower, &controller->health.conditions,
                                 extent_of(controller, train).front_um);
}

bool tctl_can_rock(const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    return tctl_course_may_reverse(&follower->course) && !follower->course.layout->end_magnets &&
           !tctl_course_straddles(&follower->course, TCTL_TRAILING_AGAINST,
                                  tctl_follower_rear(follower), train->front_um);
}

/* On a wrong leg, the train may stand astride blades that lie against it. It is kept from reversing
 * there for as long as it can go on instead. */
static bool may_be_split(const tctl_controller *controller, const tctl_train *train,
                         const tctl_course *course, tctl_extent extent)
{
    return !train->doubts.probe.had_company &&
           controller->now_us < train->doubts.probe.crept_us + NO_ROOM_S * TCTL_SECOND &&
           tctl_may_have_trailed_astray(course, extent, controller->health.conditions.commanded,
                                        true);
}

bool tctl_must_go_on(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    size_t unseen = tctl_follower_unseen(follower, &controller->health.conditions,
                                         tctl_ceiling_of(controller, train));
    bool cornered = (train->doubts.probe.has_run_clear || unseen >= 2) &&
                    tctl_may_have_met_a_buffer(controller, train);
    /* Only a second sensor can show where such a train is. */
    bool seeks_a_sensor =
        train->doubts.may_be_elsewhere && !has_been_silent(controller, train, ANY_WAY_S);
    return !tctl_can_rock(train) || seeks_a_sensor ||
           (!cornered &&
            may_be_split(controller, train, &follower->course, extent_of(controller, train)));
}

bool tctl_may_rock(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_follower *follower = &train->follower;
    const tctl_conditions *conditions = &controller->health.conditions;
    const tctl_probe *probe = &train->doubts.probe;
    tctl_extent extent = extent_of(controller, train);
    size_t unseen = tctl_follower_unseen(follower, conditions, tctl_ceiling_of(controller, train));

    /* Blades that lie against the train split it only if it reverses astride them. One missed
     * report is too little to rule out that they are stuck, and that it stands there. */
    bool astride = unseen < 2 && probe->rounds == 0 &&
                   tctl_course_straddles(&follower->course, TCTL_TRAILING_UNPROVEN, extent.rear_um,
                                         extent.front_um);
    return !tctl_must_go_on(controller, train) &&
           has_been_silent(controller, train, astride ? STALL_OVER_S : 0);
}

/* The track for a manner of rocking, in the way of the drift and against it. */
typedef struct room {
    tctl_round ahead;
    tctl_round behind; /* Of no length if none is needed. */
    tctl_um opener_um;
} room;

/* False if the manner does not suit where the train is. */
static bool measure(tctl_controller *controller, const tctl_train *train, manner how, bool reverses,
                    room *needed)
{
    const tctl_follower *follower = &train->follower;
    bool trusts = how.after_s > 0;
    /* A stroke may come out a little long. */
    tctl_um stroke_um = TCTL_MM(how.stroke_mm) * 7 / 6 + TCTL_MM(10);
    tctl_um ceiling_um = reverses ? -follower->floor_um : tctl_ceiling_of(controller, train);
    tctl_um anchor_um = reverses ? -follower->anchor_um : follower->anchor_um;
    tctl_um lead_um = (how.needs & NEAR_SENSOR) != 0 ? -NEAR_SENSOR_UM : TCTL_MM(how.stroke_mm) / 3;
    if ((how.needs & LAST_SENSOR) != 0) {
        lead_um = anchor_um - SAME_SENSOR_UM - ceiling_um;
    }
    needed->ahead = (tctl_round){reverses,
                                 .rocks = true,
                                 .trusts = trusts,
                                 .unguarded = (how.needs & NO_WRONG_LEGS) != 0,
                                 .length_um = stroke_um,
                                 .lead_um = lead_um};
    if (!tctl_lay_round(controller, train, &needed->ahead)) {
        return false;
    }
    tctl_um sensor_um = needed->ahead.sensor_um;
    tctl_um past_um = ceiling_um - sensor_um - 2 * controller->layout->sensor_reach_um;
    needed->opener_um = past_um > -OPENER_EXTRA_UM / 2 ? past_um + OPENER_EXTRA_UM : 0;
    needed->behind =
        (tctl_round){!reverses, .trusts = trusts, .unguarded = needed->ahead.unguarded};
    needed->behind.length_um =
        tctl_max((how.needs & ROOM_TO_RETURN) != 0 ? stroke_um * 2 / 3 : 0, needed->opener_um);
    /* A train that has passed the last sensor of a stub would drift to no purpose. */
    if (tctl_course_last_node(&controller->course)->kind == TCTL_NODE_EXIT &&
        controller->course.end_um <= needed->ahead.front_um &&
        reverses != tctl_home_is_behind(train) && !has_been_silent(controller, train, ANY_WAY_S)) {
        return false;
    }
    /* Openers show nothing while the track has no power. */
    return past_um < (train->doubts.probe.power_in_doubt ? 0 : NEAR_SENSOR_UM) &&
           ((how.needs & LAST_SENSOR) == 0 || tctl_abs(sensor_um - anchor_um) <= SAME_SENSOR_UM);
}

/* A bit for each way in which the drift may begin: 1 is forwards, and 2 backwards. */
static unsigned first_ways(const tctl_controller *controller, const tctl_train *train)
{
    if (!train->doubts.cornered || has_been_silent(controller, train, ANY_WAY_S)) {
        return 3;
    }
    return tctl_home_is_behind(train) ? 2 : 1;
}

void tctl_room_to_rock(tctl_controller *controller, const tctl_train *train, uint32_t attempt,
                       uint8_t *sections)
{
    size_t choices = 2 * sizeof manners_asked;
    for (size_t tried = 0; tried < choices; tried++) {
        size_t choice = (attempt + tried) % choices;
        room needed;
        if ((first_ways(controller, train) >> choice % 2 & 1U) != 0 &&
            measure(controller, train, manners[manners_asked[choice / 2]], choice % 2 == 1,
                    &needed)) {
            tctl_note_room(controller, sections);
            if (needed.behind.length_um > 0 && tctl_lay_round(controller, train, &needed.behind)) {
                tctl_note_room(controller, sections);
            }
            return;
        }
    }
}

static bool trails_a_stuck_turnout(const tctl_controller *controller, tctl_um front_um)
{
    TCTL_EACH_CELL (at, &controller->course) {
        tctl_turnout_setting wanted = tctl_trailing_turnout(controller->layout, at.edge);
        if (wanted.turnout != TCTL_NONE && at.end_um < front_um &&
            tctl_stuck_setting(&controller->health.conditions, wanted.turnout) == !wanted.setting) {
            return true;
        }
    }
    return false;
}

static bool has_room(tctl_controller *controller, tctl_train *train, tctl_round *round)
{
    /* Only what the round adds to the track that the train may be on. */
    tctl_um floor_um =
        round->reverses ? -tctl_ceiling_of(controller, train) : train->follower.floor_um;
    tctl_um nose_um = round->reverses ? -tctl_follower_rear(&train->follower)
                                      : extent_of(controller, train).front_um;
    return tctl_round_is_free(controller, train, round) &&
           !may_be_split(controller, train, &controller->course,
                         (tctl_extent){nose_um, round->front_um, floor_um}) &&
           tctl_course_may_reverse(&controller->course) &&
           !trails_a_stuck_turnout(controller, round->front_um);
}

/* From now on the train may be anywhere up to the round's end. False, with the track given back, if
 * a turnout there cannot be set because the train may be on it by way of a wrong leg. */
static bool widen(tctl_controller *controller, tctl_train *train, tctl_round round)
{
    if (!has_room(controller, train, &round)) {
        return false;
    }
    tctl_take_round(controller, train, &round);
    if (!tctl_can_rock(train)) {
        tctl_restart(controller, train);
        return false;
    }
    tctl_take_stock(controller, train, round.end_um);
    return true;
}

/* Takes the track to drift that way. The controller then believes that the train faces that way. */
static bool take_room(tctl_controller *controller, tctl_train *train, room needed)
{
    bool behind = needed.behind.length_um > 0;
    bool backwards = train->follower.backwards;
    tctl_um floor_um = train->follower.floor_um;
    tctl_um ceiling_um = tctl_ceiling_of(controller, train);
    if (behind && !has_room(controller, train, &needed.ahead)) {
        return false;
    }
    needed.ahead.reverses |= behind;
    if ((!behind || widen(controller, train, needed.behind)) &&
        widen(controller, train, needed.ahead)) {
        return true;
    }
    bool has_turned = train->follower.backwards != backwards;
    if (has_turned) {
        tctl_turn_round(controller, train, false);
    }
    /* It has not moved, so it need not keep the room behind. */
    if (has_turned || tctl_ceiling_of(controller, train) > ceiling_um) {
        train->follower.floor_um = floor_um;
        tctl_take_stock(controller, train, ceiling_um);
        tctl_restart(controller, train);
    }
    return false;
}

/* `turned` says that the loco is not yet set to run the way that the controller believes. */
static void begin_stroke(tctl_controller *controller, tctl_train *train, bool drifts, bool turned)
{
    tctl_follower *follower = &train->follower;
    tctl_probe *probe = &train->doubts.probe;
    tctl_rocking *rocking = &probe->rocking;
    if (drifts != rocking->drifts) {
        tctl_turn_round(controller, train, false);
        turned = !turned;
    }
    if (turned) {
        tctl_send_reversal(controller, train);
    }
    rocking->drifts = drifts;
    tctl_um length_um = drifts ? rocking->stroke_um : rocking->stroke_um * 2 / 3;
    if (rocking->openers > 0) {
        rocking->openers--;
        length_um = rocking->opener_um;
    } else if (rocking->ramp > 0) {
        length_um = rocking->stroke_um * (rocking->ramp-- > RAMP_STROKES / 2 ? 1 : 2) / 3;
    }
    /* The estimate only measures the stroke. The hard bound stays where it is. */
    tctl_um ceiling_um = tctl_ceiling_of(controller, train);
    tctl_um slack_um = tctl_max((ceiling_um - follower->floor_um) / 2, 2 * length_um);
    tctl_tracker_place(&follower->tracker, controller->now_us, ceiling_um - slack_um, slack_um);
    tctl_tracker_dead_end(&follower->tracker, ceiling_um);
    rocking->target_um = ceiling_um - slack_um + length_um;
    probe->unseen_um = follower->seen_um = follower->started_um = ceiling_um;
    probe->slow = tctl_may_have_met_a_buffer(controller, train);
    tctl_stay(controller, train);
    tctl_begin_creeping(controller, train);
}

/* A wrong leg may have no sensor, but every leg leads back to the one before the fork. */
static bool should_drift_back(const tctl_controller *controller, const tctl_train *train,
                              manner how)
{
    const tctl_follower *follower = &train->follower;
    bool forked = tctl_may_be_astray(follower, tctl_ceiling_of(controller, train));
    TCTL_EACH_CELL (at, &follower->course) {
        forked = forked || ((at.flags & TCTL_TRAILING_FORK) != 0 && at.end_um > follower->floor_um);
    }
    return forked || train->doubts.cornered ? tctl_home_is_behind(train) : how.after_s > 0;
}

/* Power may return at any moment, so only a train that must look out for it cuts corners. */
static bool may_use(const tctl_controller *controller, const tctl_train *train, manner how)
{
    TCTL_EACH_TRAIN (other, controller) {
        if (how.after_s > 0 && train->doubts.probe.power_in_doubt && other != train &&
            other->doubts.probe.rocking.stroke_um > 0) {
            return false;
        }
    }
    return has_been_silent(controller, train, how.after_s);
}

static bool begin(tctl_controller *controller, tctl_train *train, unsigned ways, bool turns)
{

    for (size_t i = 0; i < 2 * sizeof manners / sizeof *manners; i++) {
        manner how = manners[i / 2];
        bool reverses = (i % 2 == 1) != should_drift_back(controller, train, how);
        room needed;
        if ((ways >> reverses & 1U) != 0 && may_use(controller, train, how) &&
            measure(controller, train, how, reverses, &needed) &&
            take_room(controller, train, needed)) {
            bool opens = needed.opener_um > 0;
            train->doubts.probe.rocking = (tctl_rocking){.stroke_um = TCTL_MM(how.stroke_mm),
                                                         .opener_um = needed.opener_um,
                                                         .openers = opens ? OPENERS : 0,
                                                         .ramp = how.after_s > 0 ? RAMP_STROKES : 0,
                                                         .drifts = true,
                                                         .either_way = turns};
            train->doubts.probe.rounds++;
            if (needed.ahead.unguarded && controller->config.guarded_turnouts) {
                tctl_raise(controller, TCTL_EVENT_UNGUARDED, train);
            }
            begin_stroke(controller, train, !opens, reverses);
            return true;
        }
    }
    return false;
}

bool tctl_begin_rocking(tctl_controller *controller, tctl_train *train)
{
    tctl_findings findings = tctl_blame_dead_ends(&train->follower, &controller->health.conditions,
                                                  tctl_ceiling_of(controller, train));
    if (findings.proof_count == 0 && train->journey.silent_forks > 1) {
        findings = tctl_blame_last_fork(&train->follower, tctl_ceiling_of(controller, train));
    }
    bool blames = train->doubts.probe.rounds == 0 && !train->doubts.probe.had_company;
    if (!begin(controller, train, first_ways(controller, train), false)) {
        return false;
    }
    if (blames) {
        tctl_act_on_findings(controller, &findings);
    }
    return true;
}

bool tctl_rock_on(tctl_controller *controller, tctl_train *train)
{
    tctl_probe *probe = &train->doubts.probe;
    tctl_rocking *rocking = &probe->rocking;
    if (!tctl_can_rock(train)) {
        rocking->stroke_um = 0;
        return false;
    }
    /* If strokes were cut short one way only, the train would drift where nothing bounds it. */
    if (rocking->target_um - tctl_tracker_position(&train->follower.tracker, controller->now_us) >
        tctl_max(rocking->stroke_um / 4, OPENER_EXTRA_UM)) {
        train->holds_stale = true;
        tctl_begin_creeping(controller, train);
        return true;
    }
    if (rocking->drifts) {
        tctl_um before_um = rocking->drifted_um;
        rocking->drifted_um += rocking->stroke_um / 3;
        probe->rounds += rocking->drifted_um / ROUND_UM != before_um / ROUND_UM;
    }
    /* It has drifted all the way with no report, so it is stalled, or else at a buffer. If
     * that is likely, the first drift is given up sooner. */
    bool is_doubtful = !rocking->either_way && tctl_may_have_met_a_buffer(controller, train);
    if (rocking->drifts &&
        rocking->drifted_um > tctl_min(probe->unseen_um - train->follower.floor_um,
                                       is_doubtful ? ROUND_UM : TCTL_FAR)) {
        if (rocking->either_way) {
            *rocking = (tctl_rocking){.stroke_um = rocking->stroke_um, .either_way = true};
        } else {
            tctl_um stroke_um = rocking->stroke_um;
            if (begin(controller, train, 2, true)) {
                rocking->stroke_um = tctl_min(rocking->stroke_um, stroke_um);
                return true;
            }
            probe->wants_room = true;
        }
    }
    begin_stroke(controller, train, !rocking->drifts, false);
    return true;
}
