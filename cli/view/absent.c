/* Takes the place of this folder in a build without SDL2. */
#include "cli/view/command.h"
#include "cli/view/monitor.h"

#define NO_WINDOW                                                                                  \
    "this build has no window; install SDL2, SDL2_ttf, SDL2_image and cglm, and build with "       \
    "-DTRAINCTL_WINDOW=ON"

int view_main(const cli_arguments *arguments)
{
    return cli_bad_input(arguments, NO_WINDOW);
}

view_monitor *view_monitor_open(const files_scenario *scenario, const char *subtitle,
                                view_obey *obey, void *context, files_error *error)
{
    (void)scenario;
    (void)subtitle;
    (void)obey;
    (void)context;
    files_report(error, files_in(NULL), NO_WINDOW);
    return NULL;
}

void view_monitor_close(view_monitor *monitor)
{
    (void)monitor;
}

void view_monitor_log(view_monitor *monitor, const run_log_entry *entry)
{
    (void)monitor;
    (void)entry;
}

bool view_monitor_show(view_monitor *monitor, const sim_railway *world)
{
    (void)monitor;
    (void)world;
    return false;
}
