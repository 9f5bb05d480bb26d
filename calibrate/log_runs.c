/* Cuts a raw log into runs, and clears away what its way of polling and stamping adds. */
#include "calibrate/runs.h"

#include "files/log.h"
#include "trainctl/place.h"

#include <math.h>
#include <stdlib.h>

/** No loco reaches a sensor this soon after a start. It closed earlier, or is being stood on. */
#define STALE_S 0.5

/** A sensor that reports again this soon is still under the same pickup. */
#define REPEAT_S 1.0

/** A stop that is stamped this soon after a report was sent at that report. */
#define LATEST_STAMP_S 0.4

/** A command this soon after a report changes the speed of a running loco. Loggers do not record
 *  the stop between two runs, so any later command starts from rest. */
#define PAUSE_S 2.0

typedef struct cutter {
    const tctl_layout *track;
    const char *path;
    calibrate_runs *runs;
    calibrate_run *run;
    double late_s;         /**< How long after a command it is stamped. */
    double now_s;          /**< Counts on through the whole file. */
    double last_report_s;  /**< Of any sensor. */
    double *last_closed_s; /**< For each node. */
} cutter;

static double seconds_between(const files_log_event *earlier, const files_log_event *later)
{
    const int64_t wrap = INT64_C(1) << 32U;
    int64_t ticks = later->ticks - earlier->ticks;
    if (ticks < -wrap / 2 && ticks > -wrap) {
        ticks += wrap;
    }
    return (double)ticks / FILES_LOG_TICKS_PER_S;
}

/** A logger that stamps its stops late stamps its other commands as late. */
static double stamp_lateness_s(const files_log *log)
{
    double least_s = INFINITY;
    for (size_t i = 1; i < log->count; i++) {
        const files_log_event *event = &log->events[i];
        if (event->kind == FILES_LOG_STOP && event[-1].kind == FILES_LOG_SENSOR) {
            least_s = fmin(least_s, fmax(seconds_between(event - 1, event), 0));
        }
    }
    return least_s <= LATEST_STAMP_S ? least_s : 0;
}

static void add_command(cutter *cut, const files_log_event *event)
{
    int step = event->kind == FILES_LOG_SPEED ? event->step : 0;
    double at_s = cut->now_s - cut->late_s;
    const calibrate_event *last = cut->run == NULL ? NULL : &cut->run->events[cut->run->count - 1];
    if (step > 0 && (last == NULL || last->step == 0 || at_s > cut->last_report_s + PAUSE_S)) {
        cut->run = calibrate_begin_run(cut->runs, event->loco, cut->path);
    } else if (last == NULL || last->step == step) {
        return;
    } else {
        at_s = fmax(at_s, last->at_s);
    }
    calibrate_add_event(
        cut->run,
        (calibrate_event){.at_s = at_s, .node = TCTL_NONE, .step = step, .line = event->line});
}

static bool add_report(cutter *cut, const files_log_event *event, files_error *error)
{
    tctl_node_id node = tctl_node_find(cut->track, event->sensor);
    if (node == TCTL_NONE || cut->track->nodes[node].kind != TCTL_NODE_SENSOR) {
        return FILES_FAIL(error, (files_position){cut->path, event->line, 0},
                          "layout %s has no sensor '%s'; give --track the layout of this log",
                          cut->track->name, event->sensor);
    }
    bool repeat = cut->last_closed_s[node] > 0 && cut->now_s < cut->last_closed_s[node] + REPEAT_S;
    cut->last_closed_s[node] = cut->last_report_s = cut->now_s;
    if (repeat) {
        cut->runs->repeats++;
    } else if (cut->run == NULL || cut->now_s < cut->run->events[0].at_s + STALE_S) {
        cut->runs->stale++;
    } else {
        const calibrate_event *last = &cut->run->events[cut->run->count - 1];
        double at_s = fmax(cut->now_s - CALIBRATE_LOG_POLL_S / 2, last->at_s);
        calibrate_add_event(
            cut->run,
            (calibrate_event){.at_s = at_s, .node = node, .step = last->step, .line = event->line});
    }
    return true;
}

static bool add_event(cutter *cut, const files_log_event *event, files_error *error)
{
    if (event->kind == FILES_LOG_SENSOR) {
        return add_report(cut, event, error);
    }
    if (event->kind != FILES_LOG_STOPPED) {
        add_command(cut, event);
    } else if (cut->run != NULL) {
        cut->run->stop_line = event->line;
        cut->run->stop_mm = event->distance_mm;
        cut->run = NULL;
    }
    return true;
}

bool calibrate_read_log(const tctl_layout *track, const char *path, const char *text,
                        calibrate_runs *runs, files_error *error)
{
    files_log log;
    bool good = files_log_parse(path, text, &log, error);
    cutter cut = {.track = track, .path = path, .runs = runs, .now_s = PAUSE_S};
    cut.late_s = stamp_lateness_s(&log);
    cut.last_closed_s = files_allocate(track->node_count, sizeof *cut.last_closed_s);
    for (size_t i = 0; good && i < log.count; i++) {
        const files_log_event *event = &log.events[i];
        double gap_s = i == 0 ? 0 : seconds_between(event - 1, event);
        if (gap_s < 0 || gap_s > 3600 || (i > 0 && event->loco != event[-1].loco)) {
            /* Another session, with a clock of its own. */
            cut.run = NULL;
            gap_s = 60;
        }
        cut.now_s += gap_s;
        good = add_event(&cut, event, error);
    }
    free(cut.last_closed_s);
    free(log.events);
    return good;
}
