/* What a run found, and the sums of many runs. */
#ifndef CLI_RUN_RESULTS_H
#define CLI_RUN_RESULTS_H

#include "sim/sim.h"
#include "trainctl/orders.h"

/** Counts of whole numbers: exact below 128, and within 1% above. */
#define RUN_HISTOGRAM_BUCKETS 1024
typedef struct run_histogram {
    uint64_t count;
    uint64_t largest;
    uint64_t buckets[RUN_HISTOGRAM_BUCKETS];
} run_histogram;

void run_histogram_add(run_histogram *histogram, uint64_t value);

/** The least value that `percent` of all are at or below; 0 if there are none. */
uint64_t run_histogram_percentile(const run_histogram *histogram, unsigned percent);

typedef enum run_outcome {
    RUN_OPEN,
    RUN_ARRIVED,
    RUN_CANCELLED,
    RUN_FAILED,
    RUN_OUTCOME_COUNT
} run_outcome;

const char *run_outcome_name(run_outcome outcome);

typedef struct run_journey {
    tctl_train_id train;
    tctl_goal goal;
    tctl_us ordered_us;
    tctl_us ended_us; /**< If it is open, the present time. */
    run_outcome outcome;
    tctl_status reason; /**< Why it failed. */
    bool measured;      /**< It arrived in the simulator, which knows the error. */
    tctl_um error_um;   /**< Positive past the target. */
} run_journey;

typedef struct run_incident {
    sim_incident what;
    bool expected;
} run_incident;

typedef enum run_failure_kind {
    RUN_REFUSED,
    RUN_EXPECT_FAILED,
    RUN_JOURNEY_FAILED,
    RUN_TIME_LIMIT,
    RUN_INTERRUPTED,
    RUN_LINK_FAILED,
    RUN_REPLAY_DIFFERS,
} run_failure_kind;

typedef struct run_failure {
    run_failure_kind kind;
    tctl_us time_us;
    int line; /**< In the scenario's file; 0 if there is none. */
    char message[320];
} run_failure;

/** Its size does not depend on how long, or how many, the runs are. */
typedef struct run_totals {
    uint64_t simulated_ms;
    uint64_t journeys[RUN_OUTCOME_COUNT];
    uint64_t longest_journey_ms; /**< Also of those cancelled or still open, so that none starves
                                    unseen. */
    uint64_t incidents[SIM_INCIDENT_KIND_COUNT];
    uint64_t reports;
    uint64_t misattributed;
    uint64_t rejected;
    uint64_t power_cuts;
    run_histogram stop_error;   /**< Sizes, in tenths of a millimetre. */
    run_histogram report_error; /**< Sizes, in milliseconds. */
} run_totals;

/** Counts a journey under its outcome. */
void run_totals_count(run_totals *totals, const run_journey *journey);

void run_totals_add(run_totals *sum, const run_totals *part);

typedef struct run_results {
    uint64_t seed;
    bool passed;
    uint64_t hash; /**< Of every wire byte and its time. */
    run_totals totals;
    const run_incident *incidents;
    size_t incident_count;
    const run_failure *failures;
    size_t failure_count;
    const run_journey *journeys; /**< In the order ordered; only with run_options.list_journeys. */
    size_t journey_count;
} run_results;

#define RUN_FIRST_HASH UINT64_C(0xCBF29CE484222325)

/** Takes bytes that were sent or received at one moment into a run's hash. */
static inline uint64_t run_hash_bytes(uint64_t hash, tctl_us time_us, bool received,
                                      const uint8_t *bytes, size_t count)
{
    uint64_t stamp = (uint64_t)time_us << 9U | (received ? 0x100U : 0U);
    for (size_t i = 0; i < count; i++) {
        hash = (hash ^ stamp ^ bytes[i]) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32U;
    }
    return hash;
}

/** Rounds to the nearest multiple of `unit`, and gives it in that unit. */
static inline int64_t run_round(int64_t value, int64_t unit)
{
    return (value + (value < 0 ? -unit : unit) / 2) / unit;
}

#endif
