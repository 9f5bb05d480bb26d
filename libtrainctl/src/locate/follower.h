/* One train on the layout: its course, where on it the train can be, and which reports are its own.
 *
 * A sensor's first report moves the estimate, but only one that lasts to the next look moves the
 * *floor*, behind which track is given back. A ghost report never lasts that long. */
#ifndef TRAINCTL_LOCATE_FOLLOWER_H
#define TRAINCTL_LOCATE_FOLLOWER_H

#include "locate/conditions.h"
#include "locate/marks.h"
#include "model/tracker.h"
#include "track/course.h"

/** A sensor has closed, and this train may be the cause. */
typedef struct tctl_pass {
    tctl_node_id node; /**< TCTL_NONE in a free slot. */
    tctl_um sensor_um;
    tctl_mark mark;     /**< The furthest back that explains it. */
    tctl_mark fix_mark; /**< The one that explains it best. */
    tctl_us earliest_us;
    tctl_us latest_us;
    tctl_um
        narrowed_um; /**< What it took off the upper bound, to be given back if it is a ghost. */
    bool on_time;
    bool repeats; /**< The train was already known to have got here. */
    bool revived; /**< The sensor was dead, and may have come back to life under the train. */
    bool fixed;
    bool confirmed;
    bool held_back; /**< It has lasted, but counts only once the sensor opens. */
    bool dormant;   /**< The train has reversed on the sensor, and may yet reverse again. */
    bool rivalled;  /**< A wrong leg leads to the same sensor. */
    /* If only a wrong leg explains it: where that leaves the course, and the legs taken after. */
    bool astray;
    tctl_edge_id fork_edge;
    tctl_um fork_um;
    uint32_t legs;
    /* How it compares with the prediction. */
    bool predicted;
    tctl_us error_us;
    tctl_um error_um;
} tctl_pass;

#define TCTL_OPEN_PASSES 3

typedef struct tctl_follower {
    tctl_tracker tracker;
    tctl_course course;
    tctl_cell cells[TCTL_COURSE_CELLS];
    tctl_body body;
    bool backwards;
    tctl_um floor_um;  /**< The pickup is certainly at or past here. */
    tctl_um anchor_um; /**< Where it was last known to be. */
    /* How far ahead of the anchor, and behind it, it may have run while no reports could come. */
    tctl_um deaf_ahead_um;
    tctl_um deaf_behind_um;
    tctl_um seen_um;    /**< Sensors up to here have reported, or been counted as missed. */
    tctl_um started_um; /**< The furthest that it can have been when it set off this way. */
    tctl_um guard_um;   /**< Its leading end cannot be past here, on the course or a wrong leg. */
    tctl_us late_us;    /**< When passes last came late, after an outage, */
    tctl_um late_um;    /**< and the furthest of them. */
    tctl_us turned_us;  /**< When it last reversed. */
    tctl_pass passes[TCTL_OPEN_PASSES];
    uint8_t next_pass;
    tctl_node_id last_sensor;
    tctl_us last_error_us;
    tctl_um last_error_um;
} tctl_follower;

/** What a confirmed report has shown about the railway. */
typedef struct tctl_findings {
    tctl_turnout_setting proofs[8];
    tctl_sensor_id missed[8];
    uint8_t proof_count;
    uint8_t missed_count;
    bool unproven;    /**< The proofs are only the likeliest reason for a silence. */
    bool went_astray; /**< The course has changed. */
} tctl_findings;

static inline tctl_um tctl_follower_ahead(const tctl_follower *follower)
{
    return tctl_room_ahead(follower->body, follower->backwards);
}

/** The rearmost position that the train's trailing end can have. */
static inline tctl_um tctl_follower_rear(const tctl_follower *follower)
{
    return follower->floor_um - tctl_room_behind(follower->body, follower->backwards);
}

static inline tctl_um tctl_follower_proven(const tctl_follower *follower)
{
    return tctl_proven_um(follower->course.layout, follower->body, follower->backwards,
                          follower->floor_um);
}

/** Lays a course under a train at position 0, along the turnouts as they are set.
 *  TCTL_DOES_NOT_FIT if the train overhangs a dead end, or the course is too long. */
tctl_status tctl_lay_course(tctl_course *course, tctl_place place, tctl_um behind_um,
                            tctl_um ahead_um, const uint8_t *settings);

void tctl_follower_init(tctl_follower *follower, const tctl_layout *layout, const tctl_loco *loco,
                        tctl_body body, tctl_us now_us);

/** Puts the pickup within `slack_um` of position 0 on `course`. What has been learnt is kept. */
void tctl_follower_place(tctl_follower *follower, const tctl_course *course, tctl_um slack_um,
                         tctl_us now_us);

/** At a standstill. Every position becomes its negative. */
void tctl_follower_reverse(tctl_follower *follower, tctl_us now_us);

/** Any pass up to now may have gone unreported through no fault of its sensor. */
void tctl_follower_excuse(tctl_follower *follower, tctl_us now_us);

/** Whether this train can have closed a sensor between two times. If so, fills `*pass`. */
bool tctl_follower_explains(const tctl_follower *follower, const tctl_conditions *conditions,
                            tctl_sensor_id sensor, tctl_us earliest_us, tctl_us latest_us,
                            tctl_pass *pass);

/** Takes on a pass that it explains. */
void tctl_follower_closed(tctl_follower *follower, const tctl_pass *pass);

/** The open pass over a sensor, or NULL. */
tctl_pass *tctl_follower_pass(tctl_follower *follower, tctl_sensor_id sensor);

tctl_findings tctl_follower_confirmed(tctl_follower *follower, const tctl_conditions *conditions,
                                      tctl_pass *pass);

/** Ends a pass. Returns whether it was really this train's: it was confirmed, or the train was so
 *  fast that it need not have been. `look_us` is the longest time between looks at a sensor. */
bool tctl_follower_opened(tctl_follower *follower, tctl_pass *pass, tctl_us earliest_us,
                          tctl_us latest_us, tctl_us look_us);

/** Lists the working sensors that close between the last one seen and `until_um`, and counts them
 * as seen. */
void tctl_follower_note_missed(tctl_follower *follower, const tctl_conditions *conditions,
                               tctl_um until_um, tctl_findings *findings);

/** How many working sensors close after the last one seen, and before `until_um`. */
size_t tctl_follower_unseen(const tctl_follower *follower, const tctl_conditions *conditions,
                            tctl_um until_um);

/** How many working sensors the train should have passed since its last report. */
size_t tctl_follower_reports_overdue(const tctl_follower *follower,
                                     const tctl_conditions *conditions, tctl_us now_us);

#endif
