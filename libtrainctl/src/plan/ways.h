/* Trying each way onward in turn: the part of listing moves that chooses legs and obeys rules. */
#ifndef TRAINCTL_PLAN_WAYS_H
#define TRAINCTL_PLAN_WAYS_H

#include "plan/moves.h"

/** Starts on the first way onward from the cells now in `moves->course`. */
void tctl_ways_begin(tctl_moves *moves);

/** Adds a cell to the present way. False at a dead end, or where the train may not go. */
bool tctl_ways_extend(tctl_moves *moves);

/** Extends the present way until it covers a position or meets a dead end. False if it may not. */
bool tctl_ways_cover(tctl_moves *moves, tctl_um position_um);

/** Whether no earlier way had the same first `count` cells. */
bool tctl_ways_is_new(const tctl_moves *moves, size_t count);

/** Goes back to the starting cells, to try the next way. False if that was the last. */
bool tctl_ways_next(tctl_moves *moves);

#endif
