/* Which step one loco should have now, given how far it may go and where it should stop. */
#ifndef TRAINCTL_DRIVE_THROTTLE_H
#define TRAINCTL_DRIVE_THROTTLE_H

#include "model/tracker.h"

#define TCTL_WISH_SPEED_LIMITS 4
#define TCTL_WISH_MARKS 8

/** A buffer may be touched below this speed. */
#define TCTL_BUFFER_SPEED 95000

typedef enum tctl_stop_kind {
    TCTL_STOP_NONE,  /**< No target: just stay inside the limit. */
    TCTL_STOP_TOUCH, /**< Pass the target for certain, and stop soon after it. */
    TCTL_STOP_EXACT, /**< Stop at the target. */
} tctl_stop_kind;

/** From where the front reaches `from_um` on, the hard bound on the speed is at most `speed`. */
typedef struct tctl_speed_limit {
    tctl_um from_um;
    tctl_speed speed;
} tctl_speed_limit;

/** Positions are the tracker's. */
typedef struct tctl_wish {
    /** Until the next decision, the reach stays within this, and so does the front after 0.7 s
     *  more at the top possible speed. It does not bind if the buffer is at or before it. */
    tctl_um limit_um;
    tctl_um buffer_um; /**< May be touched slowly. TCTL_FAR if there is none. */
    uint8_t top_step;
    tctl_speed top_speed; /**< By the hard bound. INT32_MAX for any. */
    tctl_speed_limit speed_limits[TCTL_WISH_SPEED_LIMITS];
    uint8_t speed_limit_count;
    tctl_us worst_delay_us; /**< From a choice until the box has it. */
    tctl_us best_delay_us;
    tctl_us report_delay_us; /**< The longest from a sensor closing until its fix. */
    /** Where fixes are expected: working sensors close and open there. Only an exact stop uses
     *  them, and only the last few before its target. Those already passed do no harm. */
    tctl_um marks_um[TCTL_WISH_MARKS];
    uint8_t mark_count;
    tctl_stop_kind stop;
    tctl_um target_um;
    bool touched; /**< The evidence for a touch is in. */
} tctl_wish;

/** What the throttle remembers between choices. All zeros to begin with. */
typedef struct tctl_throttle {
    uint8_t step;
    /* The last answers, from which the next searches start. */
    uint8_t wanted_step;
    bool target_binds;
    tctl_us last_us;
} tctl_throttle;

typedef enum tctl_throttle_state {
    TCTL_THROTTLE_RUNNING, /**< Also while it brakes. */
    /** It certainly stands: at or past an exact target, as well as can be known; or past a touch,
     *  by the evidence or else by the rear bound. */
    TCTL_THROTTLE_ARRIVED,
    TCTL_THROTTLE_BLOCKED, /**< It certainly stands, and the wish allows no more progress. */
} tctl_throttle_state;

typedef struct tctl_choice {
    uint8_t step;
    tctl_throttle_state state;
    /** Ask again then (always later than now; may be TCTL_NEVER), and also after a fix, a sent
     *  command, or a change of wish or power. */
    tctl_us next_us;
    bool critical; /**< The line should be free at `next_us`. */
} tctl_choice;

/** No limit, buffer, top step, top speed or target, and no delays. */
tctl_wish tctl_default_wish(void);

tctl_choice tctl_throttle_choose(const tctl_tracker *tracker, tctl_throttle *throttle,
                                 const tctl_wish *wish, tctl_us now_us);

/** The room that the limit must leave beyond a target for the stop to succeed, when the last fix
 *  lies `distance_um` before the target. The loco must also be able to get to that fix from the
 *  one before. It shrinks as the loco is learnt. O(1). */
tctl_um tctl_throttle_margin(const tctl_tracker *tracker, tctl_um distance_um);

/** For timetables: a long run from rest to rest takes its length at `speed`, plus both times. */
typedef struct tctl_pace {
    tctl_speed speed;
    tctl_us start_us;
    tctl_us stop_us;
    tctl_um stop_um; /**< The stopping distance from `speed`. */
} tctl_pace;

/** O(steps). */
tctl_pace tctl_throttle_pace(const tctl_tracker *tracker, uint8_t top_step);

#endif
