/* The script's dealings with the simulator: faults, and expectations of where trains truly are. */
#ifndef CLI_RUN_TRUTH_H
#define CLI_RUN_TRUTH_H

#include "cli/run/script.h"

/** Carries out a `fault`. If it cannot be done, appends the reason and returns false. */
bool truth_apply_fault(sim_railway *world, const tctl_layout *layout, const script_line *line,
                       tctl_text *reason);

/** Judges `expect TRAIN at PLACE`. If it does not hold, appends the reason and returns false. */
bool truth_train_is_at(const sim_railway *world, const tctl_layout *layout, const script_line *line,
                       tctl_text *reason);

/** The same where there is no truth to be had, by the controller's own estimate. */
bool truth_train_is_believed_at(const tctl_console *console, const script_line *line,
                                tctl_us now_us, tctl_text *reason);

/** Appends "collision of trains 24 and 58 at C13+120". */
void truth_describe_incident(const tctl_layout *layout, const sim_incident *incident,
                             tctl_text *text);

/** Appends why a train cannot stand somewhere: "overlaps train 24 by 45 mm; move one of them". */
void truth_describe_misfit(tctl_train_id train, tctl_status status, sim_overlap overlap,
                           tctl_text *text);

#endif
