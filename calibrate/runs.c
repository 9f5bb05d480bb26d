#include "calibrate/runs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/** A loco's speed no longer depends on what it was told this long ago, or this many commands. */
#define MEMORY_S 10.0
#define MEMORY_COMMANDS 64

calibrate_run *calibrate_begin_run(calibrate_runs *runs, uint16_t loco, const char *path)
{
    runs->runs = files_grow(runs->runs, runs->count, sizeof *runs->runs);
    runs->runs[runs->count] = (calibrate_run){.loco = loco, .path = path};
    return &runs->runs[runs->count++];
}

void calibrate_add_event(calibrate_run *run, calibrate_event event)
{
    run->events = files_grow(run->events, run->count, sizeof event);
    run->events[run->count++] = event;
}

/** Moves the commands that no longer matter at `since_s` into the measurement's first state. */
static void forget(const calibrate_data *data, calibrate_measurement *state, double since_s)
{
    while (state->command_count > 0) {
        const calibrate_command *oldest = &data->commands[state->first_command];
        if (oldest->at_s > since_s - MEMORY_S) {
            break;
        }
        if (oldest->step != state->first_step) {
            state->from_above = oldest->step < state->first_step;
            state->first_step = oldest->step;
        }
        state->first_command++;
        state->command_count--;
    }
}

static void add_passage(calibrate_data *data, const tctl_layout *track,
                        calibrate_measurement passage, const calibrate_event *from,
                        const calibrate_event *to)
{
    passage.kind = CALIBRATE_PASSAGE;
    passage.step = to->step;
    passage.since_s = from->at_s;
    passage.until_s = to->at_s;
    passage.value = to->distance_mm;
    passage.at.line = to->line;
    memcpy(passage.from, track->nodes[from->node].name, TCTL_NAME_SIZE);
    memcpy(passage.to, track->nodes[to->node].name, TCTL_NAME_SIZE);
    if (to->distance_mm > 0 && to->at_s > from->at_s && passage.command_count <= MEMORY_COMMANDS) {
        calibrate_add(data, passage);
    }
}

static void add_run(calibrate_data *data, const tctl_layout *track, const calibrate_run *run)
{
    calibrate_measurement state = {.loco = run->loco,
                                   .first_command = data->command_count,
                                   .weight = 1,
                                   .at = files_in(run->path)};
    const calibrate_event *last_pass = NULL;
    const calibrate_event *before_stop = NULL;
    calibrate_measurement stop = state;
    for (size_t i = 0; i < run->count; i++) {
        const calibrate_event *event = &run->events[i];
        if (event->node == TCTL_NONE) {
            calibrate_add_command(data, event->at_s, event->step);
            state.command_count++;
            before_stop = event->step == 0 ? last_pass : NULL;
            stop = state;
            continue;
        }
        if (last_pass != NULL) {
            add_passage(data, track, state, last_pass, event);
        }
        last_pass = event;
        forget(data, &state, event->at_s);
    }
    if (run->stop_line > 0 && before_stop != NULL && before_stop->step > 0) {
        stop.kind = CALIBRATE_STOP;
        stop.step = before_stop->step;
        stop.since_s = before_stop->at_s;
        stop.until_s = INFINITY;
        stop.value = run->stop_mm;
        stop.at.line = run->stop_line;
        /* The poll's phase alone moves such a stop by up to 65 ms of travel. */
        stop.weight = 0.4;
        calibrate_add(data, stop);
    }
}

void calibrate_add_runs(calibrate_data *data, const tctl_layout *track, const calibrate_runs *runs)
{
    for (size_t i = 0; i < runs->count; i++) {
        add_run(data, track, &runs->runs[i]);
    }
}

void calibrate_runs_free(calibrate_runs *runs)
{
    for (size_t i = 0; i < runs->count; i++) {
        free(runs->runs[i].events);
    }
    free(runs->runs);
    *runs = (calibrate_runs){0};
}
