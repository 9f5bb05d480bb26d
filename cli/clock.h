/* The wall clock, for pacing and for progress. No result depends on it. */
#ifndef CLI_CLOCK_H
#define CLI_CLOCK_H

#include "trainctl/types.h"

#include <time.h>

static inline int64_t cli_clock_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static inline tctl_us cli_clock_us(void)
{
    return cli_clock_ns() / 1000;
}

#endif
