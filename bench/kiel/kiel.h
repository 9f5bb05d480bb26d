/* Trips per hour on a signalled layout, under the controller and under Kiel's published rules. */
#ifndef BENCH_KIEL_KIEL_H
#define BENCH_KIEL_KIEL_H

#include "files/scenario.h"
#include "trainctl/orders.h"

enum { KIEL_MOST_TRAINS = 11, KIEL_STOPS = 32, KIEL_MOST_LEGS = 8 };

#define KIEL_DWELL_US (5 * TCTL_SECOND)

/** The scenario gives the layout, the world and the trains. Its script is not used. */
typedef struct kiel_service {
    const files_scenario *scenario;
    uint64_t seed;
    tctl_us duration_us;
    const char *stops[KIEL_MOST_TRAINS][KIEL_STOPS]; /**< Names of stations and blocks. */
} kiel_service;

/** A run ends early at an incident, and a deadlock is one. */
typedef struct kiel_result {
    uint64_t trips;
    tctl_us ran_us;
    tctl_us longest_us;
    int jams;
    int accidents;
} kiel_result;

kiel_result kiel_run_published(const kiel_service *service);

/** A block and a direction: twice the block's id, plus one for `rev`. */
typedef uint16_t kiel_berth;

/** The way from one block in which a train may stop to the next. */
typedef struct kiel_leg {
    kiel_berth to;
    tctl_um length_um;
    tctl_signal_id signal;
    tctl_node_id entry; /**< The first contact of `to`. */
    tctl_block_id locks[4];
    tctl_turnout_setting settings[8];
    size_t lock_count;
    size_t setting_count;
} kiel_leg;

typedef struct kiel_legs {
    kiel_leg legs[KIEL_MOST_LEGS];
    size_t count;
    tctl_node_id exit; /**< The last contact of the block that they leave. */
} kiel_legs;

/** The legs out of each berth. The caller frees them. */
kiel_legs *kiel_find_legs(const tctl_layout *layout);

bool kiel_is_stop(const tctl_layout *layout, kiel_berth berth, const char *stop);

/** Fills in, for each berth, the least distance to a stop. */
void kiel_find_distances(const tctl_layout *layout, const kiel_legs *legs, const char *stop,
                         tctl_um *to_go_um);

#endif
