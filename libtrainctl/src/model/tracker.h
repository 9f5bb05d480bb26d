/* Where one loco is on a line, and what has been learnt about it.
 *
 * Positions are of the pickup's centre, along the direction in which the loco is set to run, and
 * in the layout's own lengths: the tracker allows for pieces that are a little longer or shorter.
 * A tracker is plain data and may be copied. Queries take any time from the last advance on. */
#ifndef TRAINCTL_MODEL_TRACKER_H
#define TRAINCTL_MODEL_TRACKER_H

#include "model/belief.h"

/** A standing loco, within `slack_um` of `position_um`. `loco` must outlive the tracker. */
void tctl_tracker_init(tctl_tracker *tracker, const tctl_loco *loco, tctl_us now_us,
                       tctl_um position_um, tctl_um slack_um);

/** Keeps queries cheap. It is cheap itself, and need not be called at any particular rate. */
void tctl_tracker_advance(tctl_tracker *tracker, tctl_us now_us);

/** The box has `step` at `at_us`, which may be a little in the future. */
void tctl_tracker_command(tctl_tracker *tracker, uint8_t step, tctl_us at_us);

/** At a standstill. Every position becomes its negative, and the step is 0. */
void tctl_tracker_reverse(tctl_tracker *tracker, tctl_us now_us);

/** Without power the loco stops dead; with it, it starts from rest towards its step. */
void tctl_tracker_power(tctl_tracker *tracker, bool on, tctl_us at_us);

/** The commands given since `since_us` may not have been heard. The next one counts as heard. */
void tctl_tracker_doubt(tctl_tracker *tracker, tctl_us since_us);

/** The pickup was within `slack_um` of `position_um` at some moment between the two times, and
 *  the loco has not been reversed since. The slack covers only the sensor's own reach. */
void tctl_tracker_fix(tctl_tracker *tracker, tctl_um position_um, tctl_um slack_um,
                      tctl_us earliest_us, tctl_us latest_us);

/** The same for a sensor closing or opening where the layout says. Pickups differ in length, and
 *  the tracker learns by how much this one does. */
void tctl_tracker_fix_edge(tctl_tracker *tracker, bool opens, tctl_um position_um, tctl_um slack_um,
                           tctl_us earliest_us, tctl_us latest_us);

/** The loco is here now. Its motion and what has been learnt are kept. */
void tctl_tracker_place(tctl_tracker *tracker, tctl_us now_us, tctl_um position_um,
                        tctl_um slack_um);

/** A short move begins here, at a standstill. Fixes then also tell how far
 *  past its estimate the loco really was, which tctl_tracker_origin_error() gives. */
void tctl_tracker_set_origin(tctl_tracker *tracker, tctl_us now_us);
tctl_um tctl_tracker_origin_error(const tctl_tracker *tracker);

/** Replaces the floor with one that rests on surer reports than the fixes do. */
void tctl_tracker_set_floor(tctl_tracker *tracker, tctl_um floor_um);

/** Moves the hard upper bound on. */
void tctl_tracker_widen(tctl_tracker *tracker, tctl_um extra_um);

/** A buffer keeps the pickup from passing `position_um`, so no query answers more. TCTL_FAR
 *  withdraws it, and so do reversing and placing. */
void tctl_tracker_dead_end(tctl_tracker *tracker, tctl_um position_um);

/** Optional: the pieces of the line in order, from the floor on. The first TCTL_GROUND_PIECES are
 *  copied; their tctl_pieces must stay, and fixes change them. Reversing, placing and shifting
 *  withdraw them. */
void tctl_tracker_ground(tctl_tracker *tracker, const tctl_ground *ground, size_t count);

/** The step of the latest command. */
uint8_t tctl_tracker_step(const tctl_tracker *tracker);

tctl_um tctl_tracker_position(const tctl_tracker *tracker, tctl_us at_us);
tctl_speed tctl_tracker_speed(const tctl_tracker *tracker, tctl_us at_us);

/** The hard upper bounds. */
tctl_um tctl_tracker_front(const tctl_tracker *tracker, tctl_us at_us);
tctl_speed tctl_tracker_top_speed(const tctl_tracker *tracker, tctl_us at_us);

/** The lower bound unless the loco has stalled or been slowed: never a reason to give up track. */
tctl_um tctl_tracker_rear(const tctl_tracker *tracker, tctl_us at_us);

/** The hard lower bound: the loco may have stalled at any moment since its last fix. O(1). */
tctl_um tctl_tracker_floor(const tctl_tracker *tracker);

/** The hard bound on where the loco ends if the box has a stop by `at_us + delay_us`.
 *  A fix can move it a little either way; an earlier answer still holds for its own stop. */
tctl_um tctl_tracker_reach(const tctl_tracker *tracker, tctl_us at_us, tctl_us delay_us);

/** From when the loco certainly stands, which may be in the past; TCTL_NEVER if it runs on. */
static inline tctl_us tctl_tracker_standing_us(const tctl_tracker *tracker)
{
    return tracker->standing_us;
}

static inline bool tctl_tracker_is_standing(const tctl_tracker *tracker, tctl_us at_us)
{
    return tctl_tracker_standing_us(tracker) <= at_us;
}

/* When the estimate, the front and the rear get to `position_um` if no further command is given;
 * TCTL_NEVER if they stop short. For a position already passed, some time that is not in the
 * future. Each costs about six position queries. */
tctl_us tctl_tracker_time_at(const tctl_tracker *tracker, tctl_um position_um);
tctl_us tctl_tracker_earliest_at(const tctl_tracker *tracker, tctl_um position_um);
tctl_us tctl_tracker_latest_at(const tctl_tracker *tracker, tctl_um position_um);

#endif
