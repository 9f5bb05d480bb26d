/* The tracker's state. Only src/model and src/drive look inside it.
 *
 * The *belief* is a Kalman filter, and changes only at a fix. A *forecast* runs on from there, and
 * carries how its position depends on each unknown of the belief, which gives its spread. */
#ifndef TRAINCTL_MODEL_BELIEF_H
#define TRAINCTL_MODEL_BELIEF_H

#include "model/fixed.h"
#include "trainctl/model.h"

/** A decoder acts on a command up to this long after the box has it. */
#define TCTL_DECODER_DELAY_US TCTL_MS(60)

/** The unknowns. From TCTL_RISE on they are ratios, and 0 means "as in the roster". */
enum {
    TCTL_POSITION,
    TCTL_LAG,        /**< How late the present change of speed is, in microseconds. */
    TCTL_ORIGIN,     /**< The error in where a short move was thought to begin. */
    TCTL_CONTACT,    /**< How much sooner its pickup closes a sensor, and later opens it, in
                        micrometres. */
    TCTL_RISE,       /**< Extra time to speed up. */
    TCTL_FALL,       /**< Extra time to slow down. */
    TCTL_SCALE,      /**< Extra speed. */
    TCTL_COLD,       /**< Speed lacking at first, which running restores. */
    TCTL_DRAG,       /**< Speed lacking through a fault, which may be mended at any moment. */
    TCTL_STEP_ERROR, /**< Extra speed at step 1; the other steps follow. */
    TCTL_UNKNOWNS = TCTL_STEP_ERROR + TCTL_TOP_STEP,
    TCTL_LAG_CAUSES = TCTL_FALL + 1, /**< The lag depends on the unknowns before this one. */
};

typedef struct tctl_belief {
    int32_t mean[TCTL_UNKNOWNS]; /**< The position and the lag are corrections, used at once. */
    int64_t covariance[TCTL_UNKNOWNS * (TCTL_UNKNOWNS + 1) / 2];
} tctl_belief;

typedef struct tctl_forecast {
    tctl_us time_us;
    tctl_us changed_us; /**< Until when its speed has changed. */
    tctl_um position_um;
    tctl_motion motion;
    int32_t chill; /**< The share of TCTL_COLD that is left. */
    uint8_t band;  /**< Where to start looking for the band of its speed. */
    bool powered;
    bool rough;   /**< Only its position and speed are wanted, not their spread. */
    bool fastest; /**< Assumes a warm, sound loco that has missed every doubtful slowing. */
    /* The change in position, and in lag, for a change of TCTL_ONE in each unknown. */
    int64_t gain[TCTL_UNKNOWNS];
    int64_t lag_gain[TCTL_LAG_CAUSES];
    /* What chance has added since the last fix. */
    int64_t position_variance;
    int64_t lag_variance;
    int64_t covariance;
} tctl_forecast;

/** The hard bound on the decoder's speed: early to speed up, and late to slow down. */
typedef struct tctl_envelope {
    tctl_us time_us;
    tctl_us rest_us; /**< When it last came to rest. */
    tctl_motion motion;
    tctl_speed earlier_target; /**< Higher, and may be in force until `earlier_until_us`. */
    tctl_us earlier_until_us;
    bool powered;
} tctl_envelope;

/** What the hard bounds assume. Derived from the belief. */
typedef struct tctl_extremes {
    int32_t shortest_rise; /**< Ratios to the roster. */
    int32_t longest_fall;
    int32_t top_scale;
    /** A stall while braking looks like good brakes, so the bounds follow TCTL_FALL down only
     * slowly. This is how far they are still above it. */
    int32_t fall_reserve;
    /** The loco may have been held back all along, so what it has shown is no upper bound. */
    bool unproven;
    int32_t unproven_scale; /**< Stands in for TCTL_SCALE then. */
} tctl_extremes;

enum { TCTL_POWER_OFF = TCTL_STEP_COUNT, TCTL_POWER_ON };

/** A command, as the tracker keeps it. */
typedef struct tctl_cue {
    tctl_us at_us;
    uint8_t what; /**< A step, TCTL_POWER_OFF or TCTL_POWER_ON. */
    bool doubtful;
} tctl_cue;

#define TCTL_RECENT_COMMANDS 8

/** What all trains have learnt about one piece of track. All zeros to begin with. */
typedef struct tctl_piece {
    int32_t pace;      /**< Extra speed on it, as a ratio. */
    int32_t explained; /**< How much of the track's noise that accounts for, times TCTL_ONE. */
} tctl_piece;

/** Where a whole piece lies on a tracker's line. */
typedef struct tctl_ground {
    tctl_um from_um;
    tctl_um to_um;
    tctl_piece *piece;
} tctl_ground;

#define TCTL_GROUND_PIECES 16

typedef struct tctl_tracker {
    const tctl_loco *loco;
    tctl_belief belief;
    tctl_extremes extremes;
    /* These three stay a little in the past, because a fix tells of the past. */
    tctl_forecast likely;
    tctl_forecast fastest;
    tctl_envelope envelope;
    tctl_cue recent[TCTL_RECENT_COMMANDS]; /**< Not yet part of the three. */
    tctl_ground ground[TCTL_GROUND_PIECES];
    uint8_t recent_count;
    uint8_t ground_count;
    uint8_t step;
    tctl_us older_us;       /**< The time of the last command that has left `recent`. */
    tctl_motion older_peak; /**< The fastest target since the last fix, up to that command. */
    tctl_us standing_us;    /**< From when it certainly stands. */
    tctl_um floor_um;
    tctl_um dead_end_um;
    bool in_doubt;        /**< The decoder may not be doing what `likely` says. */
    tctl_um restart_um;   /**< After a stall: what it may yet lose in getting back to speed, */
    tctl_us restarted_us; /**< and when that is over. */
    tctl_um sound_um;     /**< How far it has run since it last seemed held back. */
    int32_t earliness;   /**< A running mean of how early fixes come, as a ratio to their spread. */
    uint8_t early_fixes; /**< In a row, beyond what the belief explains. */
    bool warmth_known;
} tctl_tracker;

static inline int tctl_pair(int row, int column)
{
    return row > column ? row * (row + 1) / 2 + column : column * (column + 1) / 2 + row;
}

static inline int64_t tctl_belief_variance(const tctl_belief *belief, int unknown)
{
    return belief->covariance[tctl_pair(unknown, unknown)];
}

static inline int64_t tctl_belief_spread(const tctl_belief *belief, int unknown)
{
    return tctl_root(tctl_belief_variance(belief, unknown));
}

/** Forgets all about one unknown. */
void tctl_belief_reset(tctl_belief *belief, int unknown, int64_t mean, int64_t spread);

void tctl_belief_widen(tctl_belief *belief, int unknown, int64_t variance);

void tctl_belief_negate(tctl_belief *belief, int unknown);

/** Makes unknown `to` a twin of `from`, with a mean of 0. */
void tctl_belief_twin(tctl_belief *belief, int to, int from);

/** The variance of a sum of the unknowns, each times its gain. */
int64_t tctl_belief_project(const tctl_belief *belief, const int64_t gain[TCTL_UNKNOWNS]);

/** The same for a forecast's lag. */
int64_t tctl_belief_project_lag(const tctl_belief *belief, const int64_t gain[TCTL_LAG_CAUSES]);

/** Makes the position and the lag those of `forecast`, which then starts afresh from them. */
void tctl_belief_catch_up(tctl_belief *belief, tctl_forecast *forecast);

/** Whether a fault is suspected. The loco's own figures are not learnt meanwhile. */
static inline bool tctl_belief_has_drag(const tctl_belief *belief)
{
    return tctl_belief_variance(belief, TCTL_DRAG) > 0;
}

/** Takes in a measurement of one unknown, whose error has `variance`. */
void tctl_belief_observe(tctl_belief *belief, int unknown, int64_t value, int64_t variance);

#endif
