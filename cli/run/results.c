#include "cli/run/results.h"

#include <stdlib.h>

/* Above EXACT, each doubling of the value is cut into PER_OCTAVE buckets. */
#define PER_OCTAVE UINT64_C(64)
#define EXACT (2 * PER_OCTAVE)

static uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

void run_histogram_add(run_histogram *histogram, uint64_t value)
{
    histogram->count++;
    histogram->largest = larger(histogram->largest, value);
    size_t bucket = 0;
    for (; value >= EXACT; value /= 2) {
        bucket += PER_OCTAVE;
    }
    bucket += value;
    histogram->buckets[bucket < RUN_HISTOGRAM_BUCKETS ? bucket : RUN_HISTOGRAM_BUCKETS - 1]++;
}

static uint64_t middle_of(size_t bucket)
{
    if (bucket < EXACT) {
        return bucket;
    }
    uint64_t width = UINT64_C(1) << (bucket / PER_OCTAVE - 1);
    return (PER_OCTAVE + bucket % PER_OCTAVE) * width + width / 2;
}

uint64_t run_histogram_percentile(const run_histogram *histogram, unsigned percent)
{
    uint64_t rank = (histogram->count * percent + 99) / 100;
    uint64_t seen = 0;
    for (size_t bucket = 0; bucket < RUN_HISTOGRAM_BUCKETS; bucket++) {
        seen += histogram->buckets[bucket];
        if (seen >= rank && rank < histogram->count && middle_of(bucket) < histogram->largest) {
            return middle_of(bucket);
        }
    }
    return histogram->largest;
}

static void add_histogram(run_histogram *sum, const run_histogram *part)
{
    sum->count += part->count;
    sum->largest = larger(sum->largest, part->largest);
    for (size_t bucket = 0; bucket < RUN_HISTOGRAM_BUCKETS; bucket++) {
        sum->buckets[bucket] += part->buckets[bucket];
    }
}

const char *run_outcome_name(run_outcome outcome)
{
    static const char *const names[] = {[RUN_OPEN] = "open",
                                        [RUN_ARRIVED] = "arrived",
                                        [RUN_CANCELLED] = "cancelled",
                                        [RUN_FAILED] = "failed"};
    return names[outcome];
}

/* Times and errors are rounded as the JSON has them, so that merged shards sum to the same. */
void run_totals_count(run_totals *totals, const run_journey *journey)
{
    totals->journeys[journey->outcome]++;
    if (journey->outcome != RUN_FAILED) {
        int64_t took_ms = run_round(journey->ended_us, 1000) - run_round(journey->ordered_us, 1000);
        totals->longest_journey_ms = larger(totals->longest_journey_ms, (uint64_t)took_ms);
    }
    if (journey->measured) {
        run_histogram_add(&totals->stop_error, (uint64_t)llabs(run_round(journey->error_um, 100)));
    }
}

void run_totals_add(run_totals *sum, const run_totals *part)
{
    sum->simulated_ms += part->simulated_ms;
    for (size_t i = 0; i < RUN_OUTCOME_COUNT; i++) {
        sum->journeys[i] += part->journeys[i];
    }
    sum->longest_journey_ms = larger(sum->longest_journey_ms, part->longest_journey_ms);
    for (size_t i = 0; i < SIM_INCIDENT_KIND_COUNT; i++) {
        sum->incidents[i] += part->incidents[i];
    }
    sum->reports += part->reports;
    sum->misattributed += part->misattributed;
    sum->rejected += part->rejected;
    sum->power_cuts += part->power_cuts;
    add_histogram(&sum->stop_error, &part->stop_error);
    add_histogram(&sum->report_error, &part->report_error);
}
