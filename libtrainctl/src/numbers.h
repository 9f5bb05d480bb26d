/* Integer helpers for lengths and times. */
#ifndef TRAINCTL_NUMBERS_H
#define TRAINCTL_NUMBERS_H

#include "trainctl/types.h"

static inline int64_t tctl_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t tctl_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t tctl_abs(int64_t value)
{
    return value < 0 ? -value : value;
}

static inline int64_t tctl_clamp(int64_t value, int64_t low, int64_t high)
{
    return tctl_max(low, tctl_min(value, high));
}

#endif
