/* trainctl calibrate: from logs and tables of measurements to a roster. */
#include "cli/commands.h"

#include "calibrate/report.h"
#include "calibrate/runs.h"
#include "cli/follow/follow.h"
#include "cli/recorded_runs.h"
#include "files/layout.h"
#include "files/log.h"
#include "files/roster.h"
#include "files/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct calibration {
    const cli_arguments *arguments;
    FILE *report;
    files_layout *layout;
    calibrate_data data;
    calibrate_fit *fits;
    uint16_t fit_count;
    files_error error;
} calibration;

static void describe_runs(FILE *stream, const char *path, const calibrate_runs *runs)
{
    size_t passes = 0;
    int missed = 0;
    for (size_t i = 0; i < runs->count; i++) {
        for (size_t k = 0; k < runs->runs[i].count; k++) {
            passes += runs->runs[i].events[k].node != TCTL_NONE;
            missed += runs->runs[i].events[k].missed;
        }
    }
    fprintf(stream,
            "%s: runs %zu, passes %zu, missed %d; left out %zu repeated and %zu stale reports\n",
            path, runs->count, passes, missed, runs->repeats, runs->stale);
}

/** Takes in the runs if they were `read`, and frees them. */
static bool take_runs(calibration *job, const tctl_layout *track, calibrate_runs *runs, bool read)
{
    bool good = read && calibrate_trace_runs(track, runs, &job->error);
    if (good && runs->count > 0) {
        calibrate_add_runs(&job->data, track, runs);
        describe_runs(job->report, runs->runs[0].path, runs);
    }
    calibrate_runs_free(runs);
    return good;
}

static bool has_cal(const files_recording *recording)
{
    for (size_t i = 0; i < recording->count; i++) {
        const files_record *record = &recording->records[i];
        if (record->kind == TCTL_RECORD_COMMAND &&
            strncasecmp((const char *)recording->data + record->start, "cal ", 4) == 0) {
            return true;
        }
    }
    return false;
}

static bool read_recording(calibration *job, const char *path)
{
    files_recording *recording = files_recording_open(path, NULL, NULL, &job->error);
    if (recording == NULL) {
        return false;
    }
    /* `cal` keeps its reports to itself, so in a plain replay they belong to no train. */
    if (has_cal(recording)) {
        follow_recording(recording);
    } else {
        follow_if_needed(recording, NULL);
    }
    calibrate_runs runs = {0};
    bool read = recording->cut_off
                    ? FILES_FAIL(&job->error, files_in(path),
                                 "the recording is cut off; copy all of it, or record it again")
                    : cli_read_recorded_runs(path, recording, &runs, &job->error);
    bool good = take_runs(job, &recording->scenario->layout->track, &runs, read);
    files_recording_free(recording);
    return good;
}

static bool read_log(calibration *job, const char *path, const char *text)
{
    if (job->layout == NULL) {
        return FILES_FAIL(&job->error, files_in(path),
                          "a log needs its layout; add --track, as in --track waterloo-a");
    }
    const tctl_layout *track = &job->layout->track;
    calibrate_runs runs = {0};
    return take_runs(job, track, &runs, calibrate_read_log(track, path, text, &runs, &job->error));
}

static bool read_text(calibration *job, const char *path)
{
    char *text = files_read_text(path, FILES_MIB(FILES_LOG_MAX_MIB), &job->error);
    bool good = text != NULL &&
                (files_is_log(text) ? read_log(job, path, text)
                                    : calibrate_add_table(&job->data, path, text, &job->error));
    free(text);
    return good;
}

static bool read_file(calibration *job, const char *path)
{
    size_t before = job->data.count;
    return (files_is_recording(path) ? read_recording(job, path) : read_text(job, path)) &&
           (job->data.count > before ||
            FILES_FAIL(&job->error, files_in(path),
                       "too little data: this file holds no measurement; a table needs rows, and "
                       "a log or a recording a run that passes two sensors"));
}

static bool read_files(calibration *job)
{
    const char *track = cli_value(job->arguments, "track");
    bool good = true;
    if (track != NULL) {
        job->layout = files_layout_open(track, files_in(NULL), &job->error);
        good = job->layout != NULL;
    }
    for (size_t i = 0; good && i < job->arguments->operand_count; i++) {
        good = read_file(job, job->arguments->operands[i]);
    }
    return good;
}

static bool fit_locos(calibration *job, uint16_t only)
{
    uint16_t id = only != 0 ? only : calibrate_next_loco(&job->data, 0);
    for (; id != 0; id = only != 0 ? 0 : calibrate_next_loco(&job->data, id)) {
        if (job->fit_count == FILES_ROSTER_MAX_LOCOS) {
            return FILES_FAIL(&job->error, files_in(NULL),
                              "a roster holds at most %d locos; split the data",
                              FILES_ROSTER_MAX_LOCOS);
        }
        job->fits = files_grow(job->fits, job->fit_count, sizeof *job->fits);
        calibrate_fit *fit = &job->fits[job->fit_count++];
        if (!calibrate_fit_loco(&job->data, id, fit, &job->error)) {
            return false;
        }
        fputs("\n", job->report);
        calibrate_write_report(job->report, fit);
    }
    return true;
}

static bool save_plot(calibration *job, const char *path)
{
    files_output output = {0};
    if (!files_output_open(&output, path, &job->error)) {
        return false;
    }
    calibrate_write_plot(output.stream, job->fits, job->fit_count);
    return files_output_commit(&output, &job->error);
}

/** Comes last, so that no failure can follow a change to the roster. */
static bool save_roster(calibration *job, const char *path)
{
    /* No measurement tells a loco's size, so it keeps the one it has. */
    files_roster *old = files_roster_open_or_start(path, &job->error);
    if (old == NULL) {
        return false;
    }
    tctl_loco *locos = files_allocate(job->fit_count, sizeof *locos);
    for (uint16_t i = 0; i < job->fit_count; i++) {
        const tctl_loco *known = tctl_roster_find(&old->roster, job->fits[i].loco);
        locos[i] = known != NULL ? *known : files_blank_loco(job->fits[i].loco);
        calibrate_store(&job->fits[i].model, &locos[i]);
    }
    bool saved = files_roster_update(path, &(tctl_roster){locos, job->fit_count}, &job->error);
    if (saved) {
        fprintf(job->report, "\nEach ± is one standard deviation. Saved %u loco%s in %s.\n",
                job->fit_count, job->fit_count == 1 ? "" : "s", path);
    }
    free(locos);
    files_roster_free(old);
    return saved;
}

static int run(const cli_arguments *arguments)
{
    const char *roster = cli_value(arguments, "output");
    const char *plot = cli_value(arguments, "plot");
    uint64_t only = 0;
    if (roster == NULL) {
        return cli_bad_input(arguments, "no roster to write; add -o ROSTER");
    }
    if (!cli_number(arguments, "loco", 1, FILES_LOCO_MAX_ID, &only)) {
        return CLI_BAD_INPUT;
    }
    bool piped = strcmp(roster, "-") == 0 || (plot != NULL && strcmp(plot, "-") == 0);
    calibration job = {.arguments = arguments, .report = piped ? stderr : stdout};
    bool good = read_files(&job) && fit_locos(&job, (uint16_t)only) &&
                (plot == NULL || save_plot(&job, plot)) && save_roster(&job, roster);
    if (!good) {
        fflush(job.report);
        fprintf(stderr, "%s\nThe roster is unchanged.\n", job.error.message);
    }
    for (uint16_t i = 0; i < job.fit_count; i++) {
        calibrate_fit_free(&job.fits[i]);
    }
    free(job.fits);
    calibrate_data_free(&job.data);
    files_layout_free(job.layout);
    return good ? CLI_PASSED : CLI_BAD_INPUT;
}

static const cli_option options[] = {
    {"track", "TRACK", "The layout that the logs were made on", 0},
    {"output", "ROSTER", "The roster to create, or to update; its other locos stay", 'o'},
    {"plot", "FILE", "Draw the data, the fit and the residuals as SVG", 0},
    {"loco", "N", "Fit only this loco", 0},
    {NULL, NULL, NULL, 0},
};

const cli_command cli_calibrate = {
    .name = "calibrate",
    .operands = "LOG...",
    .summary = "Fit locos to sensor logs, recordings and CSV tables of measurements",
    .example = "trainctl calibrate 24.json 24-stop.json --track waterloo-a -o mine.yaml",
    .options = options,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
