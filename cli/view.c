#include "cli/run/open.h"
#include "cli/view/command.h"

static const cli_option options[] = {
    RUN_SCENARIO_OPTIONS,
    RUN_LINK_OPTIONS,
    {"at", "TIME", "Start paused at this time, or at the script's `end`", 0},
    {"screenshot", "FILE.png", "Write a picture instead of opening a window", 0},
    {"size", "WxH", "The size of the window or the picture (1280x800)", 0},
    {"scale", "N", "Pixels per point, from 1 to 4 (the display's)", 0},
    {0},
};

const cli_command cli_view = {
    .name = "view",
    .operands = "[SCENARIO|RECORDING]",
    .summary = "Watch and drive a run in a window",
    .example = "trainctl view demo --at 12s --screenshot demo.png",
    .options = options,
    .max_operands = 1,
    .run = view_main,
};
