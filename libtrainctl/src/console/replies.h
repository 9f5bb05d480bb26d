/* The text of the commands that only look, and of refusals. */
#ifndef TRAINCTL_CONSOLE_REPLIES_H
#define TRAINCTL_CONSOLE_REPLIES_H

#include "trainctl/console.h"

void tctl_reply_status(const tctl_controller *controller, tctl_us now_us, tctl_text *reply);
void tctl_reply_help(tctl_verb topic, tctl_text *reply);
tctl_status tctl_reply_path(const tctl_console *console, const tctl_command *command,
                            tctl_text *reply);

/** Says, on a line of its own, why a command was refused for `train` (or TCTL_NONE). */
void tctl_reply_refusal(const tctl_controller *controller, const tctl_command *command,
                        tctl_train_id train, tctl_status status, tctl_us now_us, tctl_text *reply);

/** Appends a place, named from the last node before it. */
void tctl_print_place(const tctl_controller *controller, tctl_place place, tctl_text *text);

/** Appends the health of a sensor's or a turnout's node, such as "sensor C13 is dead". */
void tctl_print_health(const tctl_controller *controller, tctl_node_id node, tctl_text *text);

#endif
