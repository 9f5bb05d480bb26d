/* Fixed-point arithmetic, and the search for the moment at which something happens. */
#ifndef TRAINCTL_MODEL_FIXED_H
#define TRAINCTL_MODEL_FIXED_H

#include "numbers.h"

/** A ratio is a count of 1/TCTL_ONE. */
#define TCTL_ONE ((int64_t)65536)
#define TCTL_PERMILLE(count) (TCTL_ONE * (count) / 1000)

/** `product` / TCTL_ONE, rounded down, which is much cheaper than rounding towards zero. */
static inline int64_t tctl_unscaled(int64_t product)
{
    _Static_assert((-1 >> 1) == -1, "a right shift keeps the sign");
    return product >> 16;
}

/** `value` times `ratio`, where the plain product would overflow. */
static inline int64_t tctl_scaled(int64_t value, int64_t ratio)
{
    return tctl_unscaled(value) * ratio +
           tctl_unscaled((value & (TCTL_ONE - 1)) * ratio + TCTL_ONE / 2);
}

static inline int64_t tctl_square(int64_t value)
{
    return value * value;
}

static inline tctl_um tctl_distance_um(int64_t speed, tctl_us time_us)
{
    return time_us / TCTL_SECOND * speed + time_us % TCTL_SECOND * speed / TCTL_SECOND;
}

/** The square root, rounded up; 0 for a negative value. */
int64_t tctl_root(int64_t value);

/** Closes in on the last moment at which a growing quantity is not yet above zero:
 *
 *      while (tctl_search_next(&search, &at_us)) { tctl_search_tell(&search, at_us, f(at_us)); }
 *
 *  `early_us` is then the answer. Set the first five fields, with early <= 0 < late. */
typedef struct tctl_search {
    tctl_us early_us;
    int64_t early;
    tctl_us late_us;
    int64_t late;
    int64_t tolerance; /**< How far below zero is near enough. */
    int rounds;
    int streak; /**< How often in a row the late end (above 0) or the early end has moved. */
} tctl_search;

bool tctl_search_next(const tctl_search *search, tctl_us *at_us);
void tctl_search_tell(tctl_search *search, tctl_us at_us, int64_t value);

#endif
