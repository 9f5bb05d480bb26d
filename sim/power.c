/* Power to the track, and the faults of a loco's motor. */
#include "sim/railway.h"

void sim_power_update(sim_railway *sim)
{
    sim_state *state = sim->state;
    bool failed = state->now_us < state->power_fault_until_us;
    sim_agenda_set(&sim->agenda, SIM_POWER_TIMER, failed ? state->power_fault_until_us : SIM_NEVER);
    bool has_power = state->power_wanted && !failed;
    if (has_power == state->has_power) {
        return;
    }
    state->has_power = has_power;
    for (uint32_t i = 0; i < state->train_count; i++) {
        sim_train_settle(sim, &sim->trains[i]);
        sim_train_replan(sim, &sim->trains[i]);
    }
    for (tctl_turnout_id i = 0; i < sim->config.layout->turnout_count; i++) {
        sim_turnout_follow_power(sim, i);
    }
}

bool sim_has_power(const sim_railway *sim)
{
    return sim->state->has_power;
}

void sim_fault_power_off(sim_railway *sim, tctl_us duration_us)
{
    sim_state *state = sim->state;
    state->power_fault_until_us =
        sim_max(state->power_fault_until_us, state->now_us + (double)duration_us);
    sim_excuse_until(sim, state->power_fault_until_us);
    sim_power_update(sim);
}

tctl_status sim_fault_stall(sim_railway *sim, tctl_train_id id, tctl_us duration_us)
{
    sim_train *train = sim_find_train(sim, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    sim_train_stall(sim, train, (double)duration_us);
    return TCTL_OK;
}

tctl_status sim_fault_slow(sim_railway *sim, tctl_train_id id, int percent)
{
    sim_train *train = sim_find_train(sim, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (percent < 0 || percent > 100) {
        return TCTL_INVALID;
    }
    sim_train_settle(sim, train);
    train->slow_factor = (100 - percent) / 100.0;
    sim_excuse_until(sim, sim->state->now_us);
    sim_train_replan(sim, train);
    return TCTL_OK;
}
