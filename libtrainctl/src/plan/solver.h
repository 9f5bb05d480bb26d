/* Plans one train's way, moving aside the trains that are in it, and those in theirs.
 *
 * All of that is one transaction on the traffic, worked on a slice at a time. */
#ifndef TRAINCTL_PLAN_SOLVER_H
#define TRAINCTL_PLAN_SOLVER_H

#include "plan/finder.h"

/** The longest chain of trains that move aside for each other. */
#define TCTL_SOLVER_DEPTH 10

typedef struct tctl_task {
    tctl_request request; /**< For the train that is being served. Its destination must stay put. */
    const uint8_t *room;  /**< Unless NULL, the train stays, and the others clear these sections. */
    bool replaces;        /**< Its ungranted hops are withdrawn first. */
    bool tidies;          /**< No train may be left where it fouls a turnout. */
    /** How often this has failed before. Later attempts cast about more widely. */
    uint32_t attempt;
    /** The other trains may be given no more running time than this, in all. */
    tctl_us allowance_us;
    uint32_t variant; /**< Unless 0, varies the choices a little. */
} tctl_task;

typedef struct tctl_mover_frame {
    tctl_mover mover;
    bool heeds_only_parent; /**< It found nowhere that is out of the way of the whole chain. */
    bool may_undo;          /**< It may move aside a train that it is making way for. */
    bool wanders;           /**< It moves only to shake up a tight spot. */
    tctl_blockers blockers; /**< Those still to be moved for it. */
    uint8_t *used;          /**< A bit for each section on its way. */
} tctl_mover_frame;

typedef struct tctl_solver {
    tctl_finder finder;
    tctl_traffic *traffic;
    const tctl_conditions *conditions;
    tctl_task task;
    tctl_destination anywhere;
    tctl_mover_frame frames[TCTL_SOLVER_DEPTH];
    uint8_t *keep_clear;
    size_t set_size;
    uint8_t depth;
    uint8_t searches_left;
    uint8_t wanderers_left;
    uint32_t shuffle;
    tctl_us aside_us; /**< The running time given to other trains so far. */
    bool searching;
    tctl_mover blocker; /**< A train that was in the way, or TCTL_NONE. */
} tctl_solver;

void tctl_solver_carve(tctl_solver *solver, tctl_arena *arena, const tctl_layout *layout,
                       const tctl_sections *sections);

/** Opens a transaction. The timetable must be up to date, and each plan's reluctance freshly set.
 */
void tctl_solver_begin(tctl_solver *solver, tctl_traffic *traffic,
                       const tctl_conditions *conditions, const tctl_task *task);

/** Works on within `*budget`. Once it is no longer searching, the caller commits or rolls back. */
tctl_finding tctl_solver_run(tctl_solver *solver, int32_t *budget);

/** Whether it gave up only because the other trains would have had too far to go. */
static inline bool tctl_solver_overspent(const tctl_solver *solver)
{
    return solver->aside_us > solver->task.allowance_us;
}

#endif
