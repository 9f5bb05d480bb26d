#include "calibrate/motion.h"

#include <math.h>

/** Longer than any loco takes to stop, or any measurement lasts. */
#define LONGEST_S 1e5

typedef struct motion {
    const calibrate_model *model;
    const calibrate_command *next;
    size_t commands_left;
    int step;
    double target_mm_s;
    double mm_s;
    double now_s;
    double mm;
} motion;

/** Runs until `until_s`, or until the speed reaches its target or the edge of its band. */
static void run_in_band(motion *loco, double until_s)
{
    const double *edges = loco->model->mm_s;
    double end_mm_s = loco->mm_s;
    double end_s = until_s;
    if (loco->mm_s != loco->target_mm_s) {
        bool rising = loco->mm_s < loco->target_mm_s;
        int band = 1;
        while (band < TCTL_TOP_STEP &&
               (rising ? edges[band] <= loco->mm_s : edges[band] < loco->mm_s)) {
            band++;
        }
        double mm_s2 = (edges[band] - edges[band - 1]) /
                       (rising ? loco->model->rise_s[band] : -loco->model->fall_s[band]);
        end_mm_s = rising ? fmin(edges[band], loco->target_mm_s)
                          : fmax(edges[band - 1], loco->target_mm_s);
        end_s = loco->now_s + (end_mm_s - loco->mm_s) / mm_s2;
        if (end_s > until_s) {
            end_s = until_s;
            end_mm_s = loco->mm_s + mm_s2 * (until_s - loco->now_s);
        }
    }
    loco->mm += (loco->mm_s + end_mm_s) / 2 * (end_s - loco->now_s);
    loco->mm_s = end_mm_s;
    loco->now_s = end_s;
}

static void take_step(motion *loco, int step, bool from_above)
{
    loco->step = step;
    loco->target_mm_s = from_above ? loco->model->from_above_mm_s[step] : loco->model->mm_s[step];
}

static void run_until(motion *loco, double until_s)
{
    while (loco->now_s < until_s) {
        double due_s =
            loco->commands_left > 0 ? loco->next->at_s + CALIBRATE_COMMAND_DELAY_S : until_s;
        if (loco->commands_left == 0 || due_s > loco->now_s) {
            run_in_band(loco, fmin(due_s, until_s));
            continue;
        }
        if (loco->next->step != loco->step) {
            take_step(loco, loco->next->step, loco->next->step < loco->step);
        }
        loco->next++;
        loco->commands_left--;
    }
}

/** The loco at the moment that the measurement begins, with no distance run. */
static motion begin(const calibrate_model *model, const calibrate_measurement *measurement,
                    const calibrate_command *commands)
{
    motion loco = {.model = model, .now_s = measurement->since_s};
    if (measurement->command_count > 0) {
        loco.next = &commands[measurement->first_command];
        loco.commands_left = measurement->command_count;
        loco.now_s = fmin(loco.now_s, loco.next->at_s);
    }
    take_step(&loco, measurement->first_step, measurement->from_above);
    loco.mm_s = loco.target_mm_s;
    run_until(&loco, measurement->since_s);
    loco.mm = 0;
    return loco;
}

static double time_to_cover_s(motion loco, double distance_mm)
{
    double span_s = LONGEST_S;
    for (int halving = 0; halving < 60; halving++) {
        motion ahead = loco;
        span_s /= 2;
        run_until(&ahead, loco.now_s + span_s);
        if (ahead.mm < distance_mm) {
            loco = ahead;
        }
    }
    return loco.now_s;
}

double calibrate_predict(const calibrate_model *model, const calibrate_measurement *measurement,
                         const calibrate_command *commands)
{
    motion loco = begin(model, measurement, commands);
    if (measurement->kind == CALIBRATE_SPEED) {
        return loco.mm_s;
    }
    if (measurement->kind == CALIBRATE_CHANGE) {
        return time_to_cover_s(loco, measurement->distance_mm);
    }
    run_until(&loco, fmin(measurement->until_s, measurement->since_s + LONGEST_S));
    return loco.mm;
}

bool calibrate_shows_speed(const calibrate_model *model, const calibrate_measurement *measurement,
                           const calibrate_command *commands)
{
    if (measurement->kind != CALIBRATE_CHANGE && measurement->kind != CALIBRATE_PASSAGE) {
        return measurement->kind == CALIBRATE_SPEED;
    }
    double until_s =
        measurement->kind == CALIBRATE_CHANGE ? measurement->value : measurement->until_s;
    motion loco = begin(model, measurement, commands);
    run_until(&loco, measurement->since_s + (until_s - measurement->since_s) / 3);
    return loco.commands_left == 0 && loco.step > 0 && loco.mm_s == loco.target_mm_s;
}

double calibrate_stop_mm(const calibrate_model *model, int step)
{
    calibrate_command stop = {0, 0};
    calibrate_measurement measurement = {
        .kind = CALIBRATE_STOP, .first_step = step, .command_count = 1, .until_s = INFINITY};
    return calibrate_predict(model, &measurement, &stop);
}

void calibrate_store(const calibrate_model *model, tctl_loco *loco)
{
    loco->decoder = model->decoder;
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        loco->speed[step] = (tctl_speed)lround(model->mm_s[step] * 10) * 100;
        loco->speed_from_above[step] = (tctl_speed)lround(model->from_above_mm_s[step] * 10) * 100;
        loco->rise_us[step] = (int32_t)lround(fmax(model->rise_s[step] * 1000, 1)) * 1000;
        loco->fall_us[step] = (int32_t)lround(fmax(model->fall_s[step] * 1000, 1)) * 1000;
    }
}
