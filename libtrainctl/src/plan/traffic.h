/* Every train's plan, and the order in which trains pass through each section.
 *
 * A plan is a list of *hops*. A hop ends where the train may stand for as long as need be, usually
 * just past a sensor whose report gives back the track behind. Each section has a queue of
 * *visits*. A hop is granted when its visits head their queues. Times serve only to fit a new plan
 * in between the others: every visit is queued after those that end before it starts, so the queues
 * together can never form a cycle, however late any train runs. */
#ifndef TRAINCTL_PLAN_TRAFFIC_H
#define TRAINCTL_PLAN_TRAFFIC_H

#include "drive/throttle.h"
#include "interlock/footprint.h"
#include "track/body.h"

/** Trains are known here by their index. */
typedef uint16_t tctl_mover;

/** As the last hop of a visit: the train stays. */
#define TCTL_FOREVER ((uint16_t)0xFFFF)

/** Where a hop leaves a train, in positions along its course. */
typedef struct tctl_stand {
    tctl_um aim_um;     /**< Where the pickup should stop. */
    tctl_um floor_um;   /**< Reports will have shown that it got this far. */
    tctl_um ceiling_um; /**< At rest, it will be known to be no further than this. */
    tctl_um front_um;   /**< The train holds track up to here. */
    bool backwards;
} tctl_stand;

typedef enum tctl_hop_kind {
    TCTL_HOP_START, /**< Where the train was when its plan began. */
    TCTL_HOP_TOUCH, /**< To just past a sensor. */
    TCTL_HOP_PARK,  /**< To a spot that is clear of turnouts. */
    TCTL_HOP_EXACT, /**< To a goal, or to its mirror image. */
    TCTL_HOP_TURN,  /**< A reversal on the spot. */
    TCTL_HOP_HALT,  /**< As near to the end of a block as the train can be sure to stop. */

} tctl_hop_kind;

typedef struct tctl_hop {
    tctl_stand stand;
    tctl_um guard_um; /**< Wrong legs are held as far as this: by then a report is due. */
    tctl_um start_um; /**< Of its first cell. The cells cover all that the hop holds. */
    tctl_us grant_us;
    tctl_us done_us;
    uint16_t first_cell;
    uint8_t cell_count;
    uint8_t kind;
    bool reverses : 1; /**< The train reverses first. */
    bool is_goal : 1;
    bool passes_via : 1;
    bool trusts_trailed : 1; /**< Its reversal may be across an unproven turnout. */
    bool watches : 1;       /**< It has a claim to wrong legs only as far as their first sensors. */
    bool trusts_facing : 1; /**< It claims no wrong legs, and creeps over unproven turnouts. */
} tctl_hop;

enum {
    TCTL_VISIT_TENTATIVE = 1, /**< Made by the open transaction. */
    TCTL_VISIT_DROPPED = 2,   /**< Withdrawn by the open transaction. */
    TCTL_VISIT_WRONG_LEG = 4, /**< Not needed if the hop's turnouts prove to be set already. */
    TCTL_VISIT_STRAIGHT = 8,  /**< The section is a turnout, and the train wants it this way. */
    TCTL_VISIT_CURVED = 16,
};

typedef struct tctl_visit {
    tctl_section_id section;
    tctl_mover mover;
    uint16_t from_hop;
    uint16_t to_hop;
    uint16_t committed_to_hop;
    uint16_t next;     /**< In the section's queue. */
    uint16_t next_own; /**< Of the same train, the latest first. */
    uint8_t flags;
} tctl_visit;

#define TCTL_MOST_CLAIMS 8

typedef struct tctl_plan {
    /** Hop 0 has been completed, and hops up to `granted` may be driven. */
    tctl_hop *hops;
    tctl_cell *cells;
    uint16_t hop_count;
    uint16_t granted;
    uint16_t committed_hop_count;
    uint16_t first_visit;
    uint16_t pending; /**< Working space: the next hop to time, or the last hop to keep. */
    uint16_t changes; /**< Counts the times that it may have left a queue, or been changed. */
    uint16_t untimed; /**< Working space: the visits that are still to be timed. */
    bool touched;     /**< By the open transaction. */

    /* What the planner is told about the train. */
    const tctl_tracker *tracker;
    tctl_body body;
    tctl_pace pace;
    tctl_us ready_us;      /**< It cannot leave hop 0 before this. */
    tctl_us dwell_us;      /**< It waits this long at a goal. */
    tctl_um min_stop_um;   /**< It is moving and cannot stop before here; -TCTL_FAR if it stands. */
    tctl_um extra_room_um; /**< Asked for beyond each stop, on top of what the throttle needs. */
    bool must_touch;       /**< It must pass a sensor before it can be said to be anywhere. */
    bool movable;          /**< It may be sent aside. */
    uint8_t movers_for_it; /**< How often the open transaction is moving others for it. */
    bool cornered;         /**< The open transaction has found nowhere to move it. */
    tctl_us reluctance_us; /**< What sending it aside costs. */
    tctl_place hint;       /**< Where it will want to go next; edge TCTL_NONE if unknown. */
    /* Its plan by legs has been cut short of a refuge, so it keeps a claim to the blocks on the
     * way. */
    bool is_stranded;
    uint8_t claim_count;
    tctl_block_id claims[TCTL_MOST_CLAIMS];

    /* Kept from one search to the next. */
    int32_t *to_go_mm;  /**< By node: no more than the distance to the places last searched for. */
    uint32_t to_go_key; /**< A hash of those places, or 0. */
} tctl_plan;

typedef struct tctl_traffic {
    const tctl_layout *layout;
    tctl_plan *plans;
    tctl_visit *visits;
    uint16_t *queues;   /**< By section: the first visit, or TCTL_NONE. */
    tctl_plan replaced; /**< The hops that the open transaction withdrew. */
    tctl_mover replaced_mover;
    uint16_t plan_count;
    uint16_t hop_capacity;
    uint16_t cell_capacity;
    uint16_t free_visit;
    tctl_us timed_until_us; /**< The timetable is fresh enough until then. */
    uint32_t version; /**< Changes whenever track may have come free, or a plan has changed. */
} tctl_traffic;

#define TCTL_EACH_VISIT(visit, traffic, section)                                                   \
    for (tctl_visit * (visit) = tctl_visit_at(traffic, (traffic)->queues[section]);                \
         (visit) != NULL; (visit) = tctl_visit_at(traffic, (visit)->next))

#define TCTL_EACH_OWN_VISIT(visit, traffic, mover)                                                 \
    for (tctl_visit * (visit) = tctl_visit_at(traffic, (traffic)->plans[mover].first_visit);       \
         (visit) != NULL; (visit) = tctl_visit_at(traffic, (visit)->next_own))

static inline tctl_visit *tctl_visit_at(const tctl_traffic *traffic, uint16_t index)
{
    return index == TCTL_NONE ? NULL : &traffic->visits[index];
}

/** Whether the train's plan, as it now stands, ends in the visit's section. */
static inline bool tctl_visit_is_open(const tctl_visit *visit)
{
    return visit->to_hop == TCTL_FOREVER && (visit->flags & TCTL_VISIT_DROPPED) == 0;
}

static inline tctl_hop *tctl_last_hop(const tctl_plan *plan)
{
    return &plan->hops[plan->hop_count - 1];
}

static inline tctl_um tctl_stand_rear(tctl_body body, tctl_stand stand)
{
    return stand.floor_um - tctl_room_behind(body, stand.backwards);
}

/** A view of a hop's cells, not to be changed. */
tctl_course tctl_hop_course(const tctl_layout *layout, const tctl_cell *cells, const tctl_hop *hop);

/** The first hop that ends at the train's goal, or 0 if none does. */
uint16_t tctl_goal_hop(const tctl_plan *plan);

tctl_traffic tctl_traffic_carve(tctl_arena *arena, const tctl_layout *layout, size_t max_trains);

/** Forgets a train's plan. It stays on `course`, and keeps `held` for ever. Plans that needed any
 *  of that are cut short. O(visits). */
void tctl_traffic_restart(tctl_traffic *traffic, tctl_mover mover, const tctl_course *course,
                          tctl_stand stand, const tctl_section_id *held, size_t held_count);

/** Cuts every plan short of a section, unless the hop that needs it is granted. */
void tctl_traffic_clear_section(tctl_traffic *traffic, tctl_section_id section);

/** Drops the hops after `last_kept`, and cuts the plans that relied on them. */
void tctl_traffic_cut(tctl_traffic *traffic, tctl_mover mover, uint16_t last_kept);

/** Who is ahead of the train's next hop in some queue; TCTL_NONE if it is this train's turn. */
tctl_mover tctl_traffic_blocker(const tctl_traffic *traffic, tctl_mover mover,
                                bool needs_wrong_legs);

/** Counts the next hop as granted. */
void tctl_traffic_grant(tctl_traffic *traffic, tctl_mover mover, bool needs_wrong_legs);

/** Hop 1 has been completed, and becomes hop 0. */
void tctl_traffic_complete(tctl_traffic *traffic, tctl_mover mover);

/** Ends the visits that no hop after `last_hop` needs, except those to sections in `held`. */
void tctl_traffic_leave(tctl_traffic *traffic, tctl_mover mover, uint16_t last_hop,
                        const tctl_footprint *held);

/** Whether the plan expects the train to be in a section now, and to stay past hop 0. */
bool tctl_traffic_expects(const tctl_traffic *traffic, tctl_mover mover, tctl_section_id section);

/* A transaction withdraws at most one train's ungranted hops, and appends hops to any plans. Until
 * it is committed or rolled back, nothing above may change the traffic. */

void tctl_traffic_withdraw(tctl_traffic *traffic, tctl_mover mover);

/** How a footprint lists all that a hop holds. */
typedef struct tctl_sweep {
    size_t rest_count;   /**< The sections before this are still held at the hop's end. */
    size_t course_count; /**< Those from this on are wrong legs. */
} tctl_sweep;

/** Appends a hop over `course`. False if a table is full. */
bool tctl_traffic_append(tctl_traffic *traffic, tctl_mover mover, tctl_hop hop,
                         const tctl_course *course, const tctl_footprint *needed, tctl_sweep sweep);

void tctl_traffic_commit(tctl_traffic *traffic);
void tctl_traffic_roll_back(tctl_traffic *traffic);

#endif
