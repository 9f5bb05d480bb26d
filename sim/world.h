/* How far each world's truth strays from the layout and the roster. */
#ifndef SIM_WORLD_H
#define SIM_WORLD_H

#include "sim/sim.h"

/** A spread is a fraction either way. A period of 0 means never. */
typedef struct sim_world_rules {
    double loco_speed_spread;
    double step_speed_spread;
    double piece_speed_spread;
    double ramp_time_spread;
    double cold_chance;
    double cold_slowness;
    double length_spread_um;
    double longest_delay_us;
    double miss_chance;
    double ghost_period_us;
    double ignore_chance;
    double stall_period_us; /**< Of running, per loco. */
    double shortest_stall_us;
    double longest_stall_us;
    double glitch_period_us;
} sim_world_rules;

sim_world_rules sim_rules_of(sim_world world);

#endif
