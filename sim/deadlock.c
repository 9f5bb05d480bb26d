/* The referee's watch on a railway that should move and does not. */
#include "sim/railway.h"

#define PATIENCE_US 60e6

void sim_excuse_until(sim_railway *sim, double time_us)
{
    sim_referee *referee = &sim->state->referee;
    referee->excused_until_us = sim_max(referee->excused_until_us, time_us);
}

void sim_expect_movement(sim_railway *sim, bool expected)
{
    sim_referee *referee = &sim->state->referee;
    if (expected != referee->expects_movement) {
        referee->expects_movement = expected;
        sim_excuse_until(sim, sim->state->now_us);
        sim_agenda_set(&sim->agenda, SIM_DEADLOCK_TIMER,
                       expected ? sim->state->now_us + PATIENCE_US : SIM_NEVER);
    }
}

/* A fault that ends by itself has left its excuse already. These last until they are mended. */
static bool has_lasting_fault(const sim_railway *sim)
{
    const tctl_layout *layout = sim->config.layout;
    bool found = false;
    for (uint32_t i = 0; i < sim->state->train_count; i++) {
        found = found || sim->trains[i].wrecked || sim->trains[i].slow_factor == 0;
    }
    for (uint32_t i = 0; i < layout->turnout_count; i++) {
        found = found || sim->turnouts[i].stuck;
    }
    for (uint32_t i = 0; i < layout->sensor_count; i++) {
        found = found || sim->sensors[i].fault != SIM_SENSOR_OK;
    }
    return found;
}

/* The timer is not moved each time a train stops: it looks when it is due, and sets itself anew. */
void sim_judge_deadlock(sim_railway *sim)
{
    sim_referee *referee = &sim->state->referee;
    double now_us = sim->state->now_us;
    if (referee->moving_count > 0 || has_lasting_fault(sim)) {
        sim_excuse_until(sim, now_us);
    }
    double due_us = referee->excused_until_us + PATIENCE_US;
    if (due_us <= now_us && referee->deadlock_us < due_us) {
        referee->deadlock_us = now_us;
        sim_call_incident(
            sim,
            (sim_incident){SIM_DEADLOCK, 0, {TCTL_NONE, TCTL_NONE}, TCTL_NONE, {TCTL_NONE, 0}});
    }
    sim_agenda_set(&sim->agenda, SIM_DEADLOCK_TIMER,
                   due_us > now_us ? due_us : now_us + PATIENCE_US);
}
