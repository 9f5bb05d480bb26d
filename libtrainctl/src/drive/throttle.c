/* A decoder slows at its own rate whatever lower step it is given, so a step is kept until the last
 * moment and then dropped. A new step is only taken if it can be kept for a while. */
#include "drive/throttle.h"

#include "drive/approach.h"
#include "model/leg.h"

#define HORIZON_US (4 * TCTL_SECOND)
/* A moment that is further off than this is only found roughly, and looked at again before it. */
#define SOON_US TCTL_MS(600)
/* How long a new step must be able to last: speeding up or levelling off inside the limit, and on
 * the way to a target. */
#define RAISE_HOLD_US TCTL_MS(800)
#define LEVEL_HOLD_US TCTL_MS(400)
#define TARGET_HOLD_US TCTL_MS(150)
/* A step that cannot last this much longer is dropped now. */
#define LIMIT_GRAIN_US TCTL_MS(30)
#define TARGET_GRAIN_US TCTL_MS(3)
#define LEVEL_NOTICE_US TCTL_MS(300)
#define LEAST_LEAP_US 100
#define MOST_LEAPS 4
#define AWAIT_US TCTL_MS(200)
/* Less progress than this is not worth a command: towards a target, and towards the limit. */
#define NEAR_ENOUGH_UM TCTL_MM(3)
#define WORTHWHILE_UM TCTL_MM(60)
/* Where the search for a step begins, from rest and on braking. */
#define USUAL_FIRST_STEP 8
#define LIKELY_LEVEL_STEP 6
#define CRAWL_SPEED 30000
#define LONGEST_CRAWL_UM TCTL_MM(8)

typedef enum concern { LIMIT, TARGET, CONCERNS } concern;

/* What would come of stopping from a step at one moment. */
typedef struct probe {
    tctl_us at_us;
    tctl_um excess_um;
} probe;

typedef struct situation {
    tctl_outlook outlook;
    tctl_approach approach;
    tctl_throttle *throttle;
    uint8_t tried_step; /* The last that was found worth taking, and what showed that. */
    probe tried[CONCERNS];
} situation;

tctl_wish tctl_default_wish(void)
{
    return (tctl_wish){.limit_um = TCTL_FAR,
                       .buffer_um = TCTL_FAR,
                       .top_step = TCTL_TOP_STEP,
                       .top_speed = INT32_MAX};
}

static tctl_um excess_um(const situation *at, concern which, uint8_t step, tctl_us stop_us)
{
    if (which == LIMIT) {
        return tctl_outlook_trespass_um(&at->outlook, step, stop_us);
    }
    const tctl_aim *aim = step > at->approach.creep_step ? &at->approach.brake : &at->approach.end;
    return tctl_outlook_overshoot_um(&at->outlook, aim, step, stop_us);
}

static tctl_speed settled_speed(const situation *at, uint8_t step)
{
    tctl_motion motion = at->outlook.fastest.motion;
    tctl_take_step(at->outlook.tracker->loco, &motion, step);
    return motion.target;
}

static bool is_allowed(const situation *at, uint8_t step)
{
    const tctl_outlook *outlook = &at->outlook;
    return outlook->likely.powered && step <= tctl_min(outlook->wish->top_step, TCTL_TOP_STEP) &&
           tctl_top_speed(outlook->tracker, settled_speed(at, step)) <= outlook->wish->top_speed;
}

static probe try_stop(const situation *at, concern which, uint8_t step, tctl_us stop_us)
{
    return (probe){stop_us, excess_um(at, which, step, stop_us)};
}

/* Where the excess is likely to be `wanted_um`, going by the last one or two probes. */
static tctl_us extrapolate(probe last, probe before, int64_t speed, tctl_um wanted_um)
{
    tctl_um gap_um = tctl_clamp(wanted_um - last.excess_um, -TCTL_MM(100000), TCTL_MM(100000));
    if (before.at_us != last.at_us) {
        tctl_um grown_um =
            tctl_clamp(last.excess_um - before.excess_um, -TCTL_MM(100000), TCTL_MM(100000));
        speed = tctl_max(grown_um * TCTL_SECOND / (last.at_us - before.at_us), speed / 8);
    }
    tctl_us leap_us = gap_um * TCTL_SECOND / (speed + 1);
    return last.at_us + leap_us + (gap_um > 0 ? LEAST_LEAP_US : -LEAST_LEAP_US);
}

/* The last moment, up to `latest_us`, at which the stop from `step` can be chosen; or an earlier
 * one, if that is not soon. The better a guess `last` is, the fewer probes follow it. */
static tctl_us last_moment(const situation *at, concern which, uint8_t step, tctl_us latest_us,
                           probe last)
{
    tctl_us now_us = at->outlook.now_us;
    int64_t speed = settled_speed(at, step);
    tctl_um tolerance_um =
        tctl_distance_um(speed, (which == LIMIT ? LIMIT_GRAIN_US : TARGET_GRAIN_US) / 3);
    /* While the loco speeds up, its braking distance grows too. */
    speed += speed > at->outlook.likely.motion.speed ? speed / 2 : speed / 12;
    probe before = last;
    for (int round = 0; (last.excess_um > 0) == (before.excess_um > 0); round++) {
        bool safe = last.excess_um <= 0;
        tctl_us end_us = safe ? latest_us : now_us;
        tctl_us spare_us = tctl_max(last.at_us - now_us - SOON_US, 0);
        if (last.at_us == end_us ||
            (safe && -last.excess_um <= tolerance_um + tctl_distance_um(speed, spare_us / 2))) {
            return last.at_us;
        }
        tctl_um wanted_um = -tolerance_um / 2 - tctl_distance_um(speed, spare_us / 24);
        tctl_us next_us = round < MOST_LEAPS ? extrapolate(last, before, speed, wanted_um) : end_us;
        before = last;
        last = try_stop(at, which, step, tctl_clamp(next_us, now_us, latest_us));
    }
    probe early = last.excess_um > 0 ? before : last;
    probe late = last.excess_um > 0 ? last : before;
    tctl_search search = {early.at_us, early.excess_um, late.at_us, late.excess_um,
                          .tolerance = tolerance_um};
    tctl_us stop_us = 0;
    while (search.early_us < now_us + SOON_US && tctl_search_next(&search, &stop_us)) {
        tctl_search_tell(&search, stop_us, excess_um(at, which, step, stop_us));
    }
    return search.early_us;
}

static bool has_exact_target(const tctl_wish *wish)
{
    return wish->stop == TCTL_STOP_EXACT && wish->target_um <= wish->limit_um;
}

/* The same for both concerns. It starts with the one that is likely to bind, and from the last
 * answer, which has seldom moved far. */
static tctl_us last_moment_of_all(const situation *at, uint8_t step, concern *binding)
{
    tctl_throttle *throttle = at->throttle;
    tctl_us now_us = at->outlook.now_us;
    tctl_us horizon_us = now_us + HORIZON_US;
    concern first = throttle->target_binds || has_exact_target(at->outlook.wish) ? TARGET : LIMIT;
    concern second = first == TARGET ? LIMIT : TARGET;
    probe guess = at->tried[first];
    if (at->tried_step != step || guess.at_us > horizon_us) {
        guess = try_stop(at, first, step, tctl_clamp(throttle->last_us, now_us, horizon_us));
    }
    tctl_us first_us = last_moment(at, first, step, horizon_us, guess);
    tctl_us last_us = first_us;
    if (first_us >= now_us + TARGET_GRAIN_US) {
        last_us = last_moment(at, second, step, first_us, try_stop(at, second, step, first_us));
    }
    *binding = last_us < first_us ? second : first;
    throttle->last_us = last_us;
    throttle->target_binds = *binding == TARGET;
    return last_us;
}

/* Keeps `step` for as long as it can be kept; `next_us` is now if it cannot. */
static tctl_choice keep(const situation *at, uint8_t step)
{
    tctl_us now_us = at->outlook.now_us;
    concern binding = LIMIT;
    tctl_us last_us = last_moment_of_all(at, step, &binding);
    tctl_choice choice = {.step = step, .next_us = last_us};
    if (last_us < now_us + (binding == LIMIT ? LIMIT_GRAIN_US : TARGET_GRAIN_US)) {
        choice.next_us = now_us;
    } else if (binding == TARGET && last_us >= now_us + SOON_US) {
        choice.next_us -= SOON_US / 4;
    } else if (binding == TARGET) {
        choice.critical = tctl_distance_um(settled_speed(at, step),
                                           at->outlook.wish->worst_delay_us) > NEAR_ENOUGH_UM;
    }
    return choice;
}

static bool is_worth_taking(situation *at, uint8_t step)
{
    if (!is_allowed(at, step)) {
        return false;
    }
    const tctl_outlook *outlook = &at->outlook;
    const tctl_loco *loco = outlook->tracker->loco;
    tctl_speed speed = outlook->likely.motion.speed;
    tctl_speed settled = settled_speed(at, step);
    tctl_us now_us = outlook->now_us;
    tctl_us there_us = now_us + tctl_model_change(loco, speed, settled).time_us;
    /* A change that runs its course is the more predictable, but not worth a long crawl. */
    bool cut_short =
        settled > speed && loco->speed[step - 1] < CRAWL_SPEED &&
        (loco->speed[step - 1] == 0 || excess_um(at, TARGET, step, now_us) < -LONGEST_CRAWL_UM);
    probe target = try_stop(at, TARGET, step, (cut_short ? now_us : there_us) + TARGET_HOLD_US);
    if (target.excess_um > 0) {
        return false;
    }
    probe limit = try_stop(at, LIMIT, step,
                           settled > speed ? now_us + RAISE_HOLD_US : there_us + LEVEL_HOLD_US);
    if (limit.excess_um > 0) {
        return false;
    }
    at->tried_step = step;
    at->tried[TARGET] = target;
    at->tried[LIMIT] = limit;
    return true;
}

/* The highest step up to `high` that is worth taking, or else `low`. The search starts at `guess`,
 * and looks next to it before it halves what is left. */
static uint8_t best_step(situation *at, uint8_t low, uint8_t high, int guess)
{
    for (int round = 0; low < high; round++) {
        uint8_t step =
            (uint8_t)(round < 3 ? tctl_clamp(guess, low + 1, high) : (low + high + 1) / 2);
        if (is_worth_taking(at, step)) {
            low = step;
        } else {
            high = (uint8_t)(step - 1);
        }
    }
    return low;
}

static bool has_reason_to_move(const situation *at)
{
    const tctl_wish *wish = at->outlook.wish;
    tctl_us now_us = at->outlook.now_us;
    bool target_in_reach = wish->stop != TCTL_STOP_NONE && wish->target_um <= wish->limit_um;
    return excess_um(at, TARGET, 0, now_us) < -NEAR_ENOUGH_UM &&
           (target_in_reach || excess_um(at, LIMIT, 0, now_us) < -WORTHWHILE_UM);
}

static tctl_throttle_state state_at_rest(const tctl_tracker *tracker, const tctl_wish *wish,
                                         tctl_us now_us)
{
    bool arrived = false;
    if (wish->stop == TCTL_STOP_TOUCH) {
        arrived = wish->touched || tctl_tracker_rear(tracker, now_us) >= wish->target_um;
    } else if (wish->stop == TCTL_STOP_EXACT) {
        arrived = tctl_tracker_position(tracker, now_us) >= wish->target_um - 2 * NEAR_ENOUGH_UM;
    }
    return arrived ? TCTL_THROTTLE_ARRIVED : TCTL_THROTTLE_BLOCKED;
}

static tctl_choice stop(const tctl_tracker *tracker, const tctl_wish *wish, tctl_us now_us)
{
    tctl_us standing_us = tctl_tracker_standing_us(tracker);
    if (standing_us <= now_us) {
        return (tctl_choice){.state = state_at_rest(tracker, wish, now_us), .next_us = TCTL_NEVER};
    }
    return (tctl_choice){.next_us = tctl_min(standing_us, now_us + HORIZON_US)};
}

static tctl_choice ask_by(tctl_choice choice, tctl_us at_us)
{
    if (at_us < choice.next_us) {
        choice.next_us = at_us;
        choice.critical = false;
    }
    return choice;
}

/* Keeps `step`, or else the best lower one. */
static tctl_choice keep_or_drop(situation *at, uint8_t step)
{
    while (step > 0) {
        /* A step that does not move the loco is fine by hand, but would never get it anywhere. */
        bool useful = settled_speed(at, step) > 0 || at->outlook.wish->stop == TCTL_STOP_NONE;
        if (useful && is_allowed(at, step)) {
            tctl_choice choice = keep(at, step);
            if (choice.next_us > at->outlook.now_us) {
                return choice;
            }
        }
        step = has_reason_to_move(at) ? best_step(at, 0, (uint8_t)(step - 1), 1) : 0;
    }
    return stop(at->outlook.tracker, at->outlook.wish, at->outlook.now_us);
}

static tctl_choice choose(situation *at, uint8_t present)
{
    const tctl_outlook *outlook = &at->outlook;
    uint8_t step = present;
    uint8_t top = (uint8_t)tctl_min(outlook->wish->top_step, at->approach.top_step);
    if (present > 0) {
        step = best_step(at, present, top, present + 1);
    } else if (top > 0 && has_reason_to_move(at)) {
        bool stands = outlook->likely.motion.speed == 0;
        step = best_step(at, 0, top, stands ? USUAL_FIRST_STEP : at->throttle->wanted_step);
    }
    at->throttle->wanted_step = present > 0 ? LIKELY_LEVEL_STEP : step;
    /* While the loco is still well above the better step, it brakes the same without the command.
     */
    tctl_speed speed = outlook->likely.motion.speed;
    tctl_speed settled = settled_speed(at, step);
    tctl_us spare_us = 0;
    if (step > present && settled < speed) {
        spare_us = tctl_model_change(outlook->tracker->loco, speed, settled).time_us;
    }
    if (spare_us < LEVEL_NOTICE_US * 3 / 2) {
        return keep_or_drop(at, step);
    }
    tctl_choice choice = keep_or_drop(at, present);
    return ask_by(choice, outlook->now_us + spare_us - LEVEL_NOTICE_US);
}

tctl_choice tctl_throttle_choose(const tctl_tracker *tracker, tctl_throttle *throttle,
                                 const tctl_wish *wish, tctl_us now_us)
{
    if (wish->top_step == 0 || (wish->stop == TCTL_STOP_TOUCH && wish->touched)) {
        throttle->step = 0;
        return stop(tracker, wish, now_us);
    }
    situation at;
    at.throttle = throttle;
    at.tried_step = 0;
    at.tried[LIMIT] = at.tried[TARGET] = (probe){0, 0};
    tctl_outlook_init(&at.outlook, tracker, wish, now_us);
    at.approach = tctl_approach_plan(&at.outlook);
    tctl_choice choice = choose(&at, throttle->step);
    /* If the awaited report never comes, the aim moves up to the target. */
    if (wish->stop == TCTL_STOP_EXACT && choice.step > 0 && choice.step <= at.approach.creep_step) {
        choice = ask_by(choice, now_us + AWAIT_US);
    }
    throttle->step = choice.step;
    return choice;
}
