#include "cli/commands.h"

const cli_command *const cli_commands[] = {
    &cli_run,          &cli_view,         &cli_console,        &cli_serve, &cli_replay,
    &cli_shrink,       &cli_merge,        &cli_calibrate,      &cli_path,  &cli_track_check,
    &cli_track_import, &cli_track_export, &cli_track_generate, NULL,
};
