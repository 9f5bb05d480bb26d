/* A decoder slows at its own rate whatever lower step it is given, so a step is kept until the last
 * moment and then dropped. A new step is only taken if it can be kept for a while. */
#include "drive/throttle.h"

#include "drive/approach.h"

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
#define AWAIT_US TCTL_MS(200)
/* Less progress than this is not worth a command: towards a target, and towards the limit. */
#define NEAR_ENOUGH_UM TCTL_MM(3)
#define WORTHWHILE_UM TCTL_MM(60)
#define CRAWL_SPEED 30000
#define LONGEST_CRAWL_UM TCTL_MM(8)

typedef struct situation {
    tctl_outlook outlook;
    tctl_approach approach;
} situation;

typedef enum concern { LIMIT, TARGET } concern;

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
    return tctl_model_command(at->outlook.tracker->loco, at->outlook.fastest.motion, step).target;
}

static bool is_allowed(const situation *at, uint8_t step)
{
    const tctl_outlook *outlook = &at->outlook;
    return outlook->likely.powered && step <= outlook->wish->top_step &&
           tctl_top_speed(outlook->tracker, settled_speed(at, step)) <= outlook->wish->top_speed;
}

/* The last moment, up to `latest_us`, at which the stop from `step` can be chosen; or an earlier
 * one, if that is not soon. */
static tctl_us last_moment(const situation *at, concern which, uint8_t step, tctl_us latest_us)
{
    tctl_search search = {.early_us = at->outlook.now_us, .late_us = latest_us};
    search.late = excess_um(at, which, step, latest_us);
    if (search.late <= 0) {
        return latest_us;
    }
    search.early = excess_um(at, which, step, search.early_us);
    if (search.early > 0) {
        return search.early_us;
    }
    search.tolerance = tctl_distance_um(settled_speed(at, step),
                                        (which == LIMIT ? LIMIT_GRAIN_US : TARGET_GRAIN_US) / 3);
    tctl_us stop_us = 0;
    while (search.early_us < at->outlook.now_us + SOON_US && tctl_search_next(&search, &stop_us)) {
        tctl_search_tell(&search, stop_us, excess_um(at, which, step, stop_us));
    }
    return search.early_us;
}

/* Keeps `step` for as long as it can be kept; `next_us` is now if it cannot. */
static tctl_choice keep(const situation *at, uint8_t step)
{
    tctl_us now_us = at->outlook.now_us;
    tctl_us target_us = last_moment(at, TARGET, step, now_us + HORIZON_US);
    tctl_choice choice = {.step = step, .next_us = now_us};
    if (target_us < now_us + TARGET_GRAIN_US) {
        return choice;
    }
    tctl_us limit_us = last_moment(at, LIMIT, step, target_us);
    if (limit_us < target_us) {
        choice.next_us = limit_us < now_us + LIMIT_GRAIN_US ? now_us : limit_us;
        return choice;
    }
    choice.next_us = target_us < now_us + SOON_US ? target_us : target_us - SOON_US / 4;
    tctl_um at_stake_um =
        tctl_distance_um(settled_speed(at, step), at->outlook.wish->worst_delay_us);
    choice.critical = target_us < now_us + SOON_US && at_stake_um > NEAR_ENOUGH_UM;
    return choice;
}

static bool is_worth_taking(const situation *at, uint8_t step)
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
    if (excess_um(at, TARGET, step, (cut_short ? now_us : there_us) + TARGET_HOLD_US) > 0) {
        return false;
    }
    tctl_us until_us = settled > speed ? now_us + RAISE_HOLD_US : there_us + LEVEL_HOLD_US;
    return excess_um(at, LIMIT, step, until_us) <= 0;
}

/* The highest step up to `high` that is worth taking, or else `low`. */
static uint8_t best_step(const situation *at, uint8_t low, uint8_t high)
{
    if (low >= high || !is_worth_taking(at, (uint8_t)(low + 1))) {
        return low;
    }
    low++;
    for (uint8_t step = high; low < high; step = (uint8_t)((low + high + 1) / 2)) {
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

static tctl_throttle_state state_at_rest(const situation *at)
{
    const tctl_outlook *outlook = &at->outlook;
    const tctl_wish *wish = outlook->wish;
    bool arrived = false;
    if (wish->stop == TCTL_STOP_TOUCH) {
        arrived = wish->touched ||
                  tctl_tracker_rear(outlook->tracker, outlook->now_us) >= wish->target_um;
    } else if (wish->stop == TCTL_STOP_EXACT) {
        arrived = tctl_tracker_position(outlook->tracker, outlook->now_us) >=
                  wish->target_um - 2 * NEAR_ENOUGH_UM;
    }
    return arrived ? TCTL_THROTTLE_ARRIVED : TCTL_THROTTLE_BLOCKED;
}

static tctl_choice stop(const situation *at)
{
    tctl_us now_us = at->outlook.now_us;
    tctl_us standing_us = tctl_tracker_standing_us(at->outlook.tracker);
    if (standing_us <= now_us) {
        return (tctl_choice){.state = state_at_rest(at), .next_us = TCTL_NEVER};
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
static tctl_choice keep_or_drop(const situation *at, uint8_t step)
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
        step = has_reason_to_move(at) ? best_step(at, 0, (uint8_t)(step - 1)) : 0;
    }
    return stop(at);
}

static tctl_choice choose(const situation *at, uint8_t present)
{
    const tctl_outlook *outlook = &at->outlook;
    uint8_t step = present;
    if (present > 0 || has_reason_to_move(at)) {
        step = best_step(at, present,
                         (uint8_t)tctl_min(outlook->wish->top_step, at->approach.top_step));
    }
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
    situation at;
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
