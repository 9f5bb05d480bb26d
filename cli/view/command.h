#ifndef CLI_VIEW_COMMAND_H
#define CLI_VIEW_COMMAND_H

#include "cli/commands.h"

/** `trainctl view`. Returns the exit status. */
int view_main(const cli_arguments *arguments);

#endif
