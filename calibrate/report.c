#include "calibrate/report.h"

#include "files/roster.h"

enum { MOST_OUTLIERS_NAMED = 50 };

const char *const calibrate_kind_names[] = {"speed", "stop", "short move", "speed change",
                                            "passage"};
const char *const calibrate_kind_units[] = {"mm/s", "mm", "mm", "s", "mm"};

static void write_summary(FILE *stream, const calibrate_fit *fit)
{
    size_t counts[CALIBRATE_KIND_COUNT] = {0};
    for (size_t i = 0; i < fit->point_count; i++) {
        counts[fit->points[i].measurement->kind]++;
    }
    fprintf(stream, "Loco %u: %s decoder%s", fit->loco, files_decoder_names[fit->model.decoder],
            fit->family_is_clear ? "" : " (a guess: the other family fits nearly as well)");
    const char *joint = "; from";
    for (int kind = 0; kind < CALIBRATE_KIND_COUNT; kind++) {
        if (counts[kind] > 0) {
            fprintf(stream, "%s %zu %s%s", joint, counts[kind], calibrate_kind_names[kind],
                    counts[kind] == 1 ? "" : "s");
            joint = ",";
        }
    }
    fputs("\n", stream);
    if (counts[CALIBRATE_STOP] == 0) {
        fputs("  No stop was measured: check the stopping distances before you rely on them.\n",
              stream);
    }
}

static void write_figure(FILE *stream, calibrate_figure figure, int decimals)
{
    fprintf(stream, " %7.*f ± %-5.*f", decimals, figure.value, decimals, figure.deviation);
}

static const char *origin(bool measured)
{
    return measured ? "measured" : "inferred";
}

static void write_steps(FILE *stream, const calibrate_fit *fit)
{
    fputs("  step    speed, mm/s              from above      stop, mm                  start, s\n",
          stream);
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        fprintf(stream, "  %4d ", step);
        write_figure(stream, fit->figures[CALIBRATE_MM_S][step], 1);
        fprintf(stream, " %s", origin(fit->speed_measured[step]));
        write_figure(stream, fit->figures[CALIBRATE_FROM_ABOVE_MM_S][step], 1);
        write_figure(stream, fit->figures[CALIBRATE_STOP_MM][step], 0);
        fprintf(stream, " %s", origin(fit->stop_measured[step]));
        calibrate_figure start = fit->figures[CALIBRATE_START_S][step];
        fprintf(stream, " %7.2f ± %.2f\n", start.value, start.deviation);
    }
}

static void write_outliers(FILE *stream, const calibrate_fit *fit)
{
    size_t dropped = 0;
    for (size_t i = 0; i < fit->point_count; i++) {
        const calibrate_point *point = &fit->points[i];
        const calibrate_measurement *measurement = point->measurement;
        if (!point->dropped || ++dropped > MOST_OUTLIERS_NAMED) {
            continue;
        }
        fprintf(stream, "  outlier dropped: %s", measurement->at.path);
        if (measurement->at.line > 0) {
            fprintf(stream, ":%d", measurement->at.line);
        }
        fprintf(stream, ": %s at step %d", calibrate_kind_names[measurement->kind],
                measurement->step);
        if (measurement->from[0] != '\0') {
            fprintf(stream, ", %s to %s in %.2f s,", measurement->from, measurement->to,
                    measurement->until_s - measurement->since_s);
        }
        fprintf(stream, " is %.4g %s; the fit gives %.4g\n", measurement->value,
                calibrate_kind_units[measurement->kind], point->predicted);
    }
    if (dropped == 0) {
        fputs("  No outliers.\n", stream);
    } else if (dropped > MOST_OUTLIERS_NAMED) {
        fprintf(stream, "  and %zu more outliers\n", dropped - MOST_OUTLIERS_NAMED);
    }
}

void calibrate_write_report(FILE *stream, const calibrate_fit *fit)
{
    write_summary(stream, fit);
    write_steps(stream, fit);
    write_outliers(stream, fit);
}
