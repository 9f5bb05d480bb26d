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

int64_t tctl_belief_project(const tctl_belief *belief, const int64_t gain[TCTL_UNKNOWNS])
{
    int used[TCTL_UNKNOWNS];
    int count = 0;
    int64_t variance = 0;
    for (int i = 0; i < TCTL_UNKNOWNS; i++) {
        if (gain[i] == 0) {
            continue;
        }
        const int64_t *row = &belief->covariance[tctl_pair(i, 0)];
        int64_t across = 0;
        for (int k = 0; k < count; k++) {
            across += row[used[k]] * gain[used[k]];
        }
        variance += tctl_scaled(across / (TCTL_ONE / 2) + tctl_scaled(row[i], gain[i]), gain[i]);
        used[count++] = i;
    }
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
        for (int i = 0; gain[k] != 0 && i < TCTL_UNKNOWNS; i++) {
            with[i] += tctl_scaled(belief->covariance[tctl_pair(i, k)], gain[k]);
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
