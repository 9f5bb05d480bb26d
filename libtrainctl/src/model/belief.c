#include "model/belief.h"

/* Extra resolution for the update; its square is TCTL_ONE. */
#define FINE 256

void tctl_belief_reset(tctl_belief *belief, int unknown, int64_t mean, int64_t spread)
{
    for (int other = 0; other < TCTL_UNKNOWNS; other++) {
        belief->covariance[tctl_pair(unknown, other)] = 0;
    }
    belief->mean[unknown] = (int32_t)mean;
    tctl_belief_widen(belief, unknown, tctl_square(spread));
}

void tctl_belief_widen(tctl_belief *belief, int unknown, int64_t variance)
{
    belief->covariance[tctl_pair(unknown, unknown)] += variance;
}

void tctl_belief_negate(tctl_belief *belief, int unknown)
{
    for (int other = 0; other < TCTL_UNKNOWNS; other++) {
        belief->covariance[tctl_pair(unknown, other)] *= other == unknown ? 1 : -1;
    }
    belief->mean[unknown] = -belief->mean[unknown];
}

void tctl_belief_twin(tctl_belief *belief, int to, int from)
{
    for (int other = 0; other < TCTL_UNKNOWNS; other++) {
        belief->covariance[tctl_pair(to, other)] =
            belief->covariance[tctl_pair(from, other == to ? from : other)];
    }
    belief->mean[to] = 0;
}

/* What an unknown adds to the variance of a sum. `across` is its covariance with those before. */
static inline int64_t contribution(int64_t across, int64_t variance, int64_t gain)
{
    return tctl_scaled(tctl_unscaled(across) * 2 + tctl_scaled(variance, gain), gain);
}

/* The covariance of one of the later unknowns with the sum of those up to TCTL_SCALE. */
static inline int64_t across_head(const int64_t *row, const int64_t *gain)
{
    return row[TCTL_POSITION] * gain[TCTL_POSITION] + row[TCTL_LAG] * gain[TCTL_LAG] +
           row[TCTL_CONTACT] * gain[TCTL_CONTACT] + row[TCTL_RISE] * gain[TCTL_RISE] +
           row[TCTL_FALL] * gain[TCTL_FALL] + row[TCTL_SCALE] * gain[TCTL_SCALE];
}

static bool counts(const tctl_belief *belief, const int64_t *gain, int unknown)
{
    return gain[unknown] != 0 && tctl_belief_variance(belief, unknown) != 0;
}

/* No position depends on TCTL_ORIGIN. Most depend on a few steps, which are next to each other. */
int64_t tctl_belief_project(const tctl_belief *belief, const int64_t gain[TCTL_UNKNOWNS])
{
    const int64_t *row = belief->covariance;
    int64_t variance = 0;
    for (int i = 0; i <= TCTL_SCALE; row += ++i) {
        int64_t across = 0;
        for (int k = 0; k < i; k++) {
            across += k == TCTL_ORIGIN ? 0 : row[k] * gain[k];
        }
        variance += i == TCTL_ORIGIN ? 0 : contribution(across, row[i], gain[i]);
    }
    bool hindered = counts(belief, gain, TCTL_COLD) || counts(belief, gain, TCTL_DRAG);
    int first = hindered ? TCTL_COLD : TCTL_STEP_ERROR;
    int end = TCTL_UNKNOWNS;
    while (end > first && gain[end - 1] == 0) {
        end--;
    }
    while (first < end && gain[first] == 0) {
        first++;
    }
    row = &belief->covariance[tctl_pair(first, 0)];
    for (int i = first; i < end; row += ++i) {
        int64_t across = across_head(row, gain);
        for (int k = first; k < i; k++) {
            across += row[k] * gain[k];
        }
        variance += contribution(across, row[i], gain[i]);
    }
    return tctl_max(variance, 0);
}

int64_t tctl_belief_project_lag(const tctl_belief *belief, const int64_t gain[TCTL_LAG_CAUSES])
{
    const int64_t *rise = &belief->covariance[tctl_pair(TCTL_RISE, 0)];
    const int64_t *fall = &belief->covariance[tctl_pair(TCTL_FALL, 0)];
    int64_t variance =
        contribution(0, tctl_belief_variance(belief, TCTL_LAG), gain[TCTL_LAG]) +
        contribution(rise[TCTL_LAG] * gain[TCTL_LAG], rise[TCTL_RISE], gain[TCTL_RISE]) +
        contribution(fall[TCTL_LAG] * gain[TCTL_LAG] + fall[TCTL_RISE] * gain[TCTL_RISE],
                     fall[TCTL_FALL], gain[TCTL_FALL]);
    return tctl_max(variance, 0);
}

/* The covariance of each unknown with a sum of the first `count`. */
static void covary(const tctl_belief *belief, const int64_t *gain, int count,
                   int64_t with[TCTL_UNKNOWNS])
{
    for (int i = 0; i < TCTL_UNKNOWNS; i++) {
        with[i] = 0;
    }
    for (int k = 0; k < count; k++) {
        if (!counts(belief, gain, k)) {
            continue;
        }
        const int64_t *entry = &belief->covariance[tctl_pair(k, 0)];
        for (int i = 0; i < TCTL_UNKNOWNS; i++) {
            with[i] += tctl_scaled(*entry, gain[k]);
            entry += i < k || i + 1 == TCTL_UNKNOWNS ? 1 : i + 1;
        }
    }
}

static int64_t weigh(const int64_t *values, const int64_t *gain, int count)
{
    int64_t sum = 0;
    for (int i = 0; i < count; i++) {
        sum += tctl_scaled(values[i], gain[i]);
    }
    return sum;
}

void tctl_belief_catch_up(tctl_belief *belief, tctl_forecast *forecast)
{
    int64_t position[TCTL_UNKNOWNS];
    int64_t lag[TCTL_UNKNOWNS];
    covary(belief, forecast->gain, TCTL_UNKNOWNS, position);
    covary(belief, forecast->lag_gain, TCTL_LAG_CAUSES, lag);

    int64_t *covariance = belief->covariance;
    covariance[tctl_pair(TCTL_POSITION, TCTL_POSITION)] =
        tctl_max(weigh(position, forecast->gain, TCTL_UNKNOWNS), 0) + forecast->position_variance;
    covariance[tctl_pair(TCTL_POSITION, TCTL_LAG)] =
        weigh(position, forecast->lag_gain, TCTL_LAG_CAUSES) + forecast->covariance;
    covariance[tctl_pair(TCTL_LAG, TCTL_LAG)] =
        tctl_max(weigh(lag, forecast->lag_gain, TCTL_LAG_CAUSES), 0) + forecast->lag_variance;
    for (int i = TCTL_LAG + 1; i < TCTL_UNKNOWNS; i++) {
        covariance[tctl_pair(i, TCTL_POSITION)] = position[i];
        covariance[tctl_pair(i, TCTL_LAG)] = lag[i];
    }
    belief->mean[TCTL_POSITION] = 0;
    belief->mean[TCTL_LAG] = 0;

    *forecast = (tctl_forecast){.time_us = forecast->time_us,
                                .changed_us = forecast->changed_us,
                                .position_um = forecast->position_um,
                                .motion = forecast->motion,
                                .chill = forecast->chill,
                                .band = forecast->band,
                                .powered = forecast->powered,
                                .gain[TCTL_POSITION] = TCTL_ONE,
                                .lag_gain[TCTL_LAG] = TCTL_ONE};
}

static bool is_passing(int unknown)
{
    return unknown <= TCTL_ORIGIN || unknown == TCTL_DRAG;
}

void tctl_belief_observe(tctl_belief *belief, int unknown, int64_t value, int64_t variance)
{
    int64_t spread = tctl_root(tctl_belief_variance(belief, unknown) + variance + 1);
    int64_t surprise = (value - belief->mean[unknown]) * FINE / spread;
    int64_t share[TCTL_UNKNOWNS];
    for (int i = 0; i < TCTL_UNKNOWNS; i++) {
        share[i] = belief->covariance[tctl_pair(i, unknown)] * FINE / spread;
    }
    bool has_drag = tctl_belief_has_drag(belief);
    for (int i = 0; i < TCTL_UNKNOWNS; i++) {
        bool learns = !has_drag || is_passing(i);
        int64_t *row = &belief->covariance[tctl_pair(i, 0)];
        belief->mean[i] += learns ? (int32_t)(share[i] * surprise / TCTL_ONE) : 0;
        for (int k = 0; k <= i; k++) {
            row[k] -= learns || is_passing(k) ? share[i] * share[k] / TCTL_ONE : 0;
        }
    }
}
