#include "cli/commands.h"

const cli_command *const cli_commands[] = {
    &cli_path,
    &cli_track_export,
    &cli_calibrate,
    NULL,
};
