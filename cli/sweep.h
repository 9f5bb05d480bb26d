/* Runs a scenario over many seeds, on many cores. */
#ifndef CLI_SWEEP_H
#define CLI_SWEEP_H

#include "cli/commands.h"
#include "cli/run/run.h"

#include <jansson.h>

#define SWEEP_MOST_JOBS 1024

/** The seeds of a sweep, and the share of them that runs here. */
typedef struct sweep_seeds {
    uint64_t first;
    uint64_t last;
    uint64_t shard;       /**< From 1. */
    uint64_t shard_count; /**< 0 if the sweep is not divided. */
} sweep_seeds;

/** The shard, from 1, that runs a seed: they take turns. */
static inline uint64_t sweep_shard_of(const sweep_seeds *seeds, uint64_t seed)
{
    return (seed - seeds->first) % seeds->shard_count + 1;
}

/** Does `trainctl run` for --seeds and --shard. Returns the exit status. */
int sweep_run(const cli_arguments *arguments, const files_scenario *scenario);

/** A run's results from report_json(); if it failed, with the command that replays it. */
json_t *sweep_result_of(const cli_arguments *arguments, run *finished);

#endif
