/* Levenberg-Marquardt on a robust loss, once for each decoder family. Outliers are then dropped,
 * and the better family is fitted again without them. */
#include "calibrate/fit.h"

#include "calibrate/family.h"
#include "calibrate/statistics.h"
#include "files/roster.h"

#include <cminpack.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N = CALIBRATE_PARAMETER_COUNT, MAX_ITERATIONS = 60 };

/** A fit needs the steady speed at two steps; or at one, among this many measurements. A roaming
 *  loco may hold no step but its top one. */
enum { PLENTY = 50 };

/** In standard deviations: where a residual pulls hardest, and where it is an outlier. */
#define ROBUST_LIMIT 2.5
#define OUTLIER_LIMIT 5.0

/** The scatter of the time between two reports, each late by up to one poll of 65 ms. */
#define POLL_SCATTER_S 0.027

/** MINPACK sizes its differences and its first step in proportion to the parameters, which fails
 *  near 0. It therefore gets them with this added. */
#define ORIGIN 10.0

/** Under the Cauchy loss, the further off a point is, the less it is heeded. A loco far from the
 *  usual would have all its points ignored, so the pseudo-Huber loss first brings the fit near. */
typedef enum loss_kind { HUBER, CAUCHY } loss_kind;

typedef struct problem {
    loss_kind loss;
    const calibrate_command *commands;
    calibrate_point *points;
    size_t point_count;
    tctl_decoder decoder;
    double parameters[N];
    double cost;
    double covariance[N][N];
} problem;

/** How far a careful measurement of this kind and size lies from a good model. */
static double deviation(const calibrate_measurement *measurement)
{
    double value = measurement->value;
    double usual = 0;
    switch (measurement->kind) {
    case CALIBRATE_SPEED: usual = 1 + 0.01 * value; break;
    case CALIBRATE_STOP: usual = 3 + 0.01 * value; break;
    case CALIBRATE_SHORT_MOVE: usual = 6 + 0.035 * value; break;
    case CALIBRATE_CHANGE: usual = 0.03 + 0.03 * value; break;
    case CALIBRATE_PASSAGE:
        usual = hypot(5 + 0.015 * value,
                      POLL_SCATTER_S * value / (measurement->until_s - measurement->since_s));
        break;
    }
    return usual / sqrt(measurement->weight);
}

static void compare(problem *task, const calibrate_model *model)
{
    for (size_t i = 0; i < task->point_count; i++) {
        calibrate_point *point = &task->points[i];
        point->predicted = calibrate_predict(model, point->measurement, task->commands);
        point->residual =
            (point->measurement->value - point->predicted) / deviation(point->measurement);
    }
}

/** The residual whose square is the loss. */
static double softened(double residual, loss_kind loss)
{
    double square = pow(residual / ROBUST_LIMIT, 2);
    double cost = loss == CAUCHY ? log1p(square) : 2 * square / (sqrt(1 + square) + 1);
    return copysign(ROBUST_LIMIT * sqrt(cost), residual);
}

static int evaluate(void *context, int count, int unknowns, const double *shifted,
                    double *residuals, int flag)
{
    (void)count, (void)unknowns, (void)flag;
    problem *task = context;
    double parameters[N];
    for (int i = 0; i < N; i++) {
        parameters[i] = shifted[i] - ORIGIN;
    }
    calibrate_model model = calibrate_family_model(task->decoder, parameters);
    compare(task, &model);
    for (size_t i = 0; i < task->point_count; i++) {
        residuals[i] = task->points[i].dropped ? 0 : softened(task->points[i].residual, task->loss);
    }
    calibrate_family_residuals(&model, parameters, residuals + task->point_count);
    return 0;
}

static void solve(problem *task, loss_kind loss)
{
    task->loss = loss;
    double tolerance = loss == CAUCHY ? 1e-7 : 1e-3;
    size_t rows = task->point_count + (size_t)CALIBRATE_BELIEF_COUNT;
    int m = (int)rows;
    double *residuals = files_allocate(rows * (N + 2), sizeof *residuals);
    double *jacobian = residuals + 2 * rows;
    double scale[N];
    double work[4][N];
    int pivots[N];
    int evaluations = 0;
    for (int i = 0; i < N; i++) {
        scale[i] = 1;
        task->parameters[i] += ORIGIN;
    }
    lmdif(evaluate, task, m, N, task->parameters, residuals, tolerance, 1e-7, 0, MAX_ITERATIONS * N,
          1e-14, scale, 2, 0.01, 0, &evaluations, jacobian, m, pivots, work[0], work[1], work[2],
          work[3], residuals + rows);
    task->cost = pow(enorm(m, residuals), 2);
    covar(N, jacobian, m, pivots, 1e-12, work[0]);
    for (size_t i = 0; i < N; i++) {
        task->parameters[i] -= ORIGIN;
        memcpy(task->covariance[i], jacobian + i * rows, sizeof task->covariance[i]);
    }
    free(residuals);
    calibrate_model model = calibrate_family_model(task->decoder, task->parameters);
    compare(task, &model);
}

/** How much more the points scatter than careful measurements would: at least 1. */
static double scatter(const problem *task)
{
    double *sizes = files_allocate(task->point_count, sizeof *sizes);
    for (size_t i = 0; i < task->point_count; i++) {
        sizes[i] = fabs(task->points[i].residual);
    }
    double spread = 1.4826 * calibrate_quantile(sizes, task->point_count, 0.5);
    free(sizes);
    return fmax(spread, 1);
}

static size_t drop_outliers(problem *task)
{
    double limit = OUTLIER_LIMIT * fmin(scatter(task), 2);
    size_t dropped = 0;
    for (size_t i = 0; i < task->point_count; i++) {
        task->points[i].dropped = fabs(task->points[i].residual) > limit;
        dropped += task->points[i].dropped;
    }
    return dropped;
}

static double quantity_of(const calibrate_model *model, calibrate_quantity quantity, int step)
{
    if (quantity == CALIBRATE_START_S) {
        double sum_s = 0;
        for (int band = 1; band <= step; band++) {
            sum_s += model->rise_s[band];
        }
        return sum_s;
    }
    if (quantity == CALIBRATE_STOP_MM) {
        return calibrate_stop_mm(model, step);
    }
    return quantity == CALIBRATE_MM_S ? model->mm_s[step] : model->from_above_mm_s[step];
}

/** Carries the parameters' covariance over to every figure, by its gradient. */
static void derive_figures(const problem *task, calibrate_fit *fit)
{
    const double nudge = 1e-6;
    calibrate_model nudged[N];
    for (int i = 0; i < N; i++) {
        double parameters[N];
        memcpy(parameters, task->parameters, sizeof parameters);
        parameters[i] += nudge;
        nudged[i] = calibrate_family_model(task->decoder, parameters);
    }
    double spread = scatter(task);
    for (calibrate_quantity quantity = 0; quantity < CALIBRATE_QUANTITY_COUNT; quantity++) {
        for (int step = 1; step <= TCTL_TOP_STEP; step++) {
            double value = quantity_of(&fit->model, quantity, step);
            double gradient[N];
            double variance = 0;
            for (int i = 0; i < N; i++) {
                gradient[i] = (quantity_of(&nudged[i], quantity, step) - value) / nudge;
            }
            for (int i = 0; i < N * N; i++) {
                variance += gradient[i / N] * task->covariance[i / N][i % N] * gradient[i % N];
            }
            fit->figures[quantity][step] = (calibrate_figure){value, spread * sqrt(variance)};
        }
    }
}

/** Marks what was measured, and returns the number of steps whose speed was. */
static int mark_measured(calibrate_fit *fit, const calibrate_command *commands)
{
    int steps = 0;
    for (size_t i = 0; i < fit->point_count; i++) {
        calibrate_point *point = &fit->points[i];
        int step = point->measurement->step;
        point->shows_speed = calibrate_shows_speed(&fit->model, point->measurement, commands);
        if (point->shows_speed && !point->dropped && !fit->speed_measured[step]) {
            fit->speed_measured[step] = true;
            steps++;
        }
        if (point->measurement->kind == CALIBRATE_STOP && !point->dropped) {
            fit->stop_measured[step] = true;
        }
    }
    return steps;
}

static void gather(const calibrate_data *data, calibrate_fit *fit)
{
    for (size_t i = 0; i < data->count; i++) {
        if (data->measurements[i].loco == fit->loco) {
            fit->points = files_grow(fit->points, fit->point_count, sizeof *fit->points);
            fit->points[fit->point_count++].measurement = &data->measurements[i];
        }
    }
}

static bool judge(const calibrate_fit *fit, int measured_steps, size_t dropped, files_error *error)
{
    files_position at = files_in(fit->points[0].measurement->at.path);
    if (dropped > 2 && dropped * 3 > fit->point_count) {
        return FILES_FAIL(error, at,
                          "%zu of the %zu measurements of loco %u contradict the others; check "
                          "their units, and that all are of one loco on this layout",
                          dropped, fit->point_count, fit->loco);
    }
    if (measured_steps < (fit->point_count >= PLENTY ? 1 : 2)) {
        return FILES_FAIL(error, at,
                          "too little data: it shows the steady speed of loco %u at %s step, and "
                          "a fit needs two; add speeds or longer runs, such as at steps 7 and 14",
                          fit->loco, measured_steps == 0 ? "no" : "only one");
    }
    double top_mm_s = fit->model.mm_s[TCTL_TOP_STEP];
    return (top_mm_s >= 50 && top_mm_s <= FILES_LOCO_MAX_MM_S) ||
           FILES_FAIL(error, at, "loco %u would run at %.0f mm/s at step 14; check the units",
                      fit->loco, top_mm_s);
}

bool calibrate_fit_loco(const calibrate_data *data, uint16_t loco, calibrate_fit *fit,
                        files_error *error)
{
    *fit = (calibrate_fit){.loco = loco};
    gather(data, fit);
    if (fit->point_count == 0) {
        return FILES_FAIL(error, files_in(NULL),
                          "too little data: nothing was measured of loco %u; check its number",
                          loco);
    }
    problem *tasks = files_allocate(2, sizeof *tasks);
    for (int i = 0; i < 2; i++) {
        tasks[i] = (problem){.commands = data->commands,
                             .points = fit->points,
                             .point_count = fit->point_count,
                             .decoder = (tctl_decoder)i};
        solve(&tasks[i], HUBER);
        solve(&tasks[i], CAUCHY);
    }
    problem *best = &tasks[tasks[1].cost < tasks[0].cost];
    fit->family_is_clear = fabs(tasks[1].cost - tasks[0].cost) > 6;
    fit->model = calibrate_family_model(best->decoder, best->parameters);
    compare(best, &fit->model);
    size_t dropped = drop_outliers(best);
    if (dropped > 0) {
        solve(best, CAUCHY);
        fit->model = calibrate_family_model(best->decoder, best->parameters);
    }
    derive_figures(best, fit);
    free(tasks);
    return judge(fit, mark_measured(fit, data->commands), dropped, error);
}

void calibrate_fit_free(calibrate_fit *fit)
{
    free(fit->points);
    fit->points = NULL;
    fit->point_count = 0;
}
