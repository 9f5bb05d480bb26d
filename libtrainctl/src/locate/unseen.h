/* How far a train can get from its last report without another.
 *
 * A stalled loco may start again at any moment, so by the clock alone it would in time have to hold
 * the whole layout. But working sensors do not miss many passes in a row. */
#ifndef TRAINCTL_LOCATE_UNSEEN_H
#define TRAINCTL_LOCATE_UNSEEN_H

#include "locate/follower.h"

/** A course to search along, and the train on it. It may be the follower's own turned round. */
typedef struct tctl_silence {
    tctl_course *course;
    const tctl_conditions *conditions;
    tctl_body body;
    bool backwards;
    tctl_um floor_um;
    tctl_um heard_from_um; /**< Every pass beyond here was listened for. */
} tctl_silence;

static inline tctl_um tctl_silence_proven(const tctl_silence *silence)
{
    return tctl_proven_um(silence->course->layout, silence->body, silence->backwards,
                          silence->floor_um);
}

/** Makes `course` a copy of the follower's, turned round if it `reverses`. */
tctl_silence tctl_silence_of(const tctl_follower *follower, const tctl_conditions *conditions,
                             tctl_course *course, bool reverses);

/** Extends the course along the turnouts as they lie. False if the layout's rules end it sooner. */
bool tctl_silence_cover(const tctl_silence *silence, tctl_um position_um);

/** By where the pickup has made `passes` passes over healthy sensors, or has met a buffer,
 * whichever legs it takes. A wrong leg counts as one pass, being as rare as a miss. Extends the
 * course. TCTL_FAR if there is no such place nearby. */
tctl_um tctl_furthest_unseen(const tctl_silence *silence, unsigned passes);

/** Where it first closes a healthy sensor, or meets a buffer, on the course as far as that is laid.
 */
tctl_um tctl_first_unseen(const tctl_silence *silence);

/** Whether a buffer may have stopped the train before its leading end got to `front_um`. */
bool tctl_may_be_at_buffer(const tctl_follower *follower, const tctl_conditions *conditions,
                           tctl_um front_um);

/** Whether the pickup may be on a wrong leg, if it has got to `position_um`. */
bool tctl_may_be_astray(const tctl_follower *follower, tctl_um position_um);

/** The train has crept as far as `ceiling_um` with no report, so it may stand at a buffer. Doubts
 *  each turnout whose wrong leg leads to one unseen; and if the course does, its next sensor. */
tctl_findings tctl_blame_dead_ends(const tctl_follower *follower, const tctl_conditions *conditions,
                                   tctl_um ceiling_um);

/** Doubts the last turnout before `position_um` that may have sent the train astray. */
tctl_findings tctl_blame_last_fork(const tctl_follower *follower, tctl_um position_um);

#endif
