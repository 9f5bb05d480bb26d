/* Arithmetic and chance that give the same bits on every machine.
 *
 * IEEE 754 fixes the results of + - * / and sqrt, but not those of exp() and log(), so the
 * simulator has its own. Lengths are micrometres and times microseconds, both as doubles. */
#ifndef SIM_NUMBERS_H
#define SIM_NUMBERS_H

#include "trainctl/types.h"

/** Later than any event, and further than any place. */
#define SIM_NEVER 1e300

static inline double sim_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double sim_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double sim_clamp(double value, double low, double high)
{
    return sim_min(sim_max(value, low), high);
}

static inline int64_t sim_round(double value)
{
    return (int64_t)(value < 0 ? value - 0.5 : value + 0.5);
}

/** The first whole microsecond that is not before `time_us`. */
static inline tctl_us sim_ceil_us(double time_us)
{
    if (time_us >= (double)TCTL_NEVER) {
        return TCTL_NEVER;
    }
    tctl_us whole_us = (tctl_us)time_us;
    return (double)whole_us < time_us ? whole_us + 1 : whole_us;
}

static inline tctl_us sim_later_us(tctl_us a, tctl_us b)
{
    return a > b ? a : b;
}

static inline tctl_us sim_earlier_us(tctl_us a, tctl_us b)
{
    return a < b ? a : b;
}

/** e to the power of -x, for x >= 0. */
double sim_decay(double x);

/** Each purpose draws from its own stream, so that one draw more never shifts another's. */
typedef enum sim_purpose {
    SIM_FOR_PIECE,
    SIM_FOR_LOCO,
    SIM_FOR_DELAY,
    SIM_FOR_MISS,
    SIM_FOR_STALL,
    SIM_FOR_GHOST,
    SIM_FOR_TURNOUT,
    SIM_FOR_REPLY,
    SIM_FOR_GLITCH,
    SIM_FOR_JUNK,
} sim_purpose;

typedef struct sim_random {
    uint64_t state;
} sim_random;

/** `key` tells apart the streams of one purpose: a train's number, say. */
sim_random sim_random_stream(uint64_t seed, sim_purpose purpose, uint32_t key);

double sim_random_between(sim_random *random, double low, double high);
uint32_t sim_random_below(sim_random *random, uint32_t count);
bool sim_random_chance(sim_random *random, double probability);

/** 1, give or take `spread`. */
double sim_random_factor(sim_random *random, double spread);

/** The wait for something that happens once per `mean_us`, with no memory. SIM_NEVER for 0. */
double sim_random_wait_us(sim_random *random, double mean_us);

#endif
