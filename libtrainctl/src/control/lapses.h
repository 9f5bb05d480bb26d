/* A train that has gone silent on a layout that is worked by blocks.
 *
 * It cannot back up, and may pass a signal only with a route. So it does not probe, but goes on by
 * legs from the furthest place where it can be, and others make way for it as for any train. */
#ifndef TRAINCTL_CONTROL_LAPSES_H
#define TRAINCTL_CONTROL_LAPSES_H

#include "control/state.h"

/** The train, if any, that is running into a station from the other end, and that this train's next
 *  hop must wait for. If both fell silent there, each would hold the other's way out. */
const tctl_train *tctl_oncoming_entrant(const tctl_controller *controller, const tctl_train *train);

/** Halts a train that runs into a two-way platform, or any block of a crowded layout, as soon as a
 *  report is overdue. If it used up the block in silence, it would need a way out that others bar.
 */
void tctl_mind_entry(const tctl_controller *controller, tctl_train *train);

/** The train has stopped without the report that its hop counted on. */
void tctl_note_lapse(tctl_controller *controller, tctl_train *train);

/** Sees to a train with no plan, and leaves it to a probe if plans will not find it. */
void tctl_await_leg(tctl_controller *controller, tctl_train *train);

/** A report has come. A train that was sent past its goal or off its way to get one stops, and
 * plans afresh. */
void tctl_end_lapse(tctl_controller *controller, tctl_train *train);

#endif
