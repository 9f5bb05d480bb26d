/* The half of `trainctl replay` that takes a raw sensor log. */
#ifndef CLI_REPLAY_LOG_H
#define CLI_REPLAY_LOG_H

#include "cli/commands.h"

/** Returns the exit status. */
int cli_replay_log(const cli_arguments *arguments);

#endif
