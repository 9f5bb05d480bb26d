#include "sim/numbers.h"

#define LN_2 0.6931471805599453

double sim_decay(double x)
{
    int halvings = 0;
    while (x > 0.125) {
        x *= 0.5;
        halvings++;
    }
    double sum = 1;
    for (int term = 11; term > 0; term--) {
        sum = 1 - x / term * sum;
    }
    for (; halvings > 0; halvings--) {
        sum *= sum;
    }
    return sum;
}

/* For 0 < x <= 1, by the series of 2 artanh((x - 1) / (x + 1)). */
static double logarithm(double x)
{
    int doublings = 0;
    while (x < 0.7) {
        x *= 2;
        doublings++;
    }
    double ratio = (x - 1) / (x + 1);
    double sum = 0;
    for (int term = 21; term > 0; term -= 2) {
        sum = 1.0 / term + ratio * ratio * sum;
    }
    return 2 * ratio * sum - doublings * LN_2;
}

/* SplitMix64, by Steele, Lea and Flood. */
static uint64_t next_bits(sim_random *random)
{
    random->state += 0x9E3779B97F4A7C15U;
    uint64_t bits = random->state;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

/* At least 0 and less than 1. */
static double next_fraction(sim_random *random)
{
    return (double)(int64_t)(next_bits(random) >> 11) * 0x1p-53;
}

sim_random sim_random_stream(uint64_t seed, sim_purpose purpose, uint32_t key)
{
    sim_random from_seed = {seed};
    sim_random from_key = {next_bits(&from_seed) ^ ((uint64_t)purpose << 32 | key)};
    return (sim_random){next_bits(&from_key)};
}

double sim_random_between(sim_random *random, double low, double high)
{
    return low + (high - low) * next_fraction(random);
}

uint32_t sim_random_below(sim_random *random, uint32_t count)
{
    return (uint32_t)(((next_bits(random) >> 32) * count) >> 32);
}

bool sim_random_chance(sim_random *random, double probability)
{
    return next_fraction(random) < probability;
}

double sim_random_factor(sim_random *random, double spread)
{
    return 1 + sim_random_between(random, -spread, spread);
}

double sim_random_wait_us(sim_random *random, double mean_us)
{
    return mean_us > 0 ? -mean_us * logarithm(1 - next_fraction(random)) : SIM_NEVER;
}
