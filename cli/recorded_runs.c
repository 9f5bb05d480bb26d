#include "cli/recorded_runs.h"

#include "cli/run/run.h"

#include <stdlib.h>

/** A report whose time is vaguer than this says too little about speed. */
#define WIDEST_WINDOW_US TCTL_MS(150)

typedef struct train_notes {
    bool running;
    size_t run; /**< Its index, while `running`. */
} train_notes;

typedef struct listener {
    const char *path;
    calibrate_runs *runs;
    train_notes *trains; /**< By train id. */
} listener;

static calibrate_run *run_of(const listener *notes, tctl_train_id train)
{
    return notes->trains[train].running ? &notes->runs->runs[notes->trains[train].run] : NULL;
}

/** A report comes a little after its pass, so commands may have to move behind it. */
static void add_pass(calibrate_run *passes, const tctl_event *report)
{
    calibrate_event pass = {.at_s = (double)(report->earliest_us + report->latest_us) / 2e6,
                            .node = report->node};
    size_t index = passes->count;
    while (index > 0 && passes->events[index - 1].at_s > pass.at_s) {
        index--;
    }
    if (index == 0) {
        return;
    }
    calibrate_add_event(passes, pass);
    for (size_t i = passes->count - 1; i > index; i--) {
        passes->events[i] = passes->events[i - 1];
    }
    pass.step = passes->events[index - 1].step;
    passes->events[index] = pass;
}

static void note_event(void *context, const tctl_event *event)
{
    listener *notes = context;
    calibrate_run *passes = event->train == TCTL_NONE ? NULL : run_of(notes, event->train);
    if (passes != NULL && event->kind == TCTL_EVENT_REVERSED) {
        notes->trains[event->train].running = false;
    } else if (passes != NULL && event->kind == TCTL_EVENT_REPORT &&
               event->latest_us - event->earliest_us <= WIDEST_WINDOW_US) {
        add_pass(passes, event);
    }
}

static void note_step(listener *notes, tctl_train_id train, int step, tctl_us now_us)
{
    calibrate_run *passes = run_of(notes, train);
    if (passes == NULL && step > 0) {
        notes->trains[train] = (train_notes){true, notes->runs->count};
        passes = calibrate_begin_run(notes->runs, train, notes->path);
    } else if (passes == NULL || passes->events[passes->count - 1].step == step) {
        return;
    }
    calibrate_add_event(
        passes, (calibrate_event){.at_s = (double)now_us / 1e6, .node = TCTL_NONE, .step = step});
}

static void note_steps(listener *notes, const tctl_controller *controller, tctl_us now_us)
{
    for (size_t i = 0; i < tctl_train_count(controller); i++) {
        tctl_train_view train;
        tctl_view_train(controller, tctl_train_at(controller, i), now_us, &train);
        if (tctl_has_power(controller)) {
            note_step(notes, train.id, train.step, now_us);
        } else {
            /* It stops dead, and starts a new run from rest when the power is back. */
            notes->trains[train.id].running = false;
        }
    }
}

bool cli_read_recorded_runs(const char *path, const files_recording *recording,
                            calibrate_runs *runs, files_error *error)
{
    listener notes = {path, runs, files_allocate(TCTL_NONE, sizeof *notes.trains)};
    run_options options = {.playback = recording, .on_event = note_event, .context = &notes};
    run *played = run_create(recording->scenario, &options, error);
    bool good = played != NULL;
    for (size_t i = 0; good && i < recording->count && !run_has_ended(played); i++) {
        const files_record *record = &recording->records[i];
        if (record->kind == TCTL_RECORD_STEPPED && record->size > 0) {
            run_advance(played, record->time_us);
            note_steps(&notes, run_controller(played), run_now_us(played));
        }
    }
    if (good && run_results_so_far(played)->failure_count > 0) {
        good = FILES_FAIL(error, files_in(path),
                          "it does not replay (%s); record it again with this trainctl",
                          run_results_so_far(played)->failures[0].message);
    }
    run_destroy(played);
    free(notes.trains);
    return good;
}
