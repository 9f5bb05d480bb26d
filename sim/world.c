#include "sim/world.h"

#define SECOND_US 1e6
#define MINUTE_US 60e6

sim_world_rules sim_rules_of(sim_world world)
{
    if (world == SIM_IDEAL) {
        return (sim_world_rules){0};
    }
    sim_world_rules rules = {
        .loco_speed_spread = 0.05,
        .step_speed_spread = 0.02,
        .piece_speed_spread = 0.02,
        .ramp_time_spread = 0.10,
        .cold_chance = 1.0 / 3,
        .cold_slowness = 0.15,
        .length_spread_um = 5000,
        .longest_delay_us = 60000,
        .miss_chance = 0.01,
        .ghost_period_us = 10 * MINUTE_US,
    };
    if (world == SIM_HARSH) {
        rules.miss_chance = 0.05;
        rules.ghost_period_us = 30 * SECOND_US;
        rules.ignore_chance = 0.03;
        rules.stall_period_us = 10 * MINUTE_US;
        rules.shortest_stall_us = 2 * SECOND_US;
        rules.longest_stall_us = 20 * SECOND_US;
        rules.glitch_period_us = 5 * MINUTE_US;
    }
    return rules;
}
