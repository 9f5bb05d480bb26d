#include "cli/commands.h"

const cli_command *const cli_commands[] = {
    &cli_path,         &cli_track_export,   &cli_calibrate, &cli_track_check,
    &cli_track_import, &cli_track_generate, NULL,
};
