/* Turnout drives: coils and blades. They draw their current from the track. */
#include "sim/railway.h"

#define QUICKEST_TRAVEL_US 30e3
#define SLOWEST_TRAVEL_US 80e3

/* Twice the longest on-time that anyone recommends, which is for slow old drives. */
#define BURNOUT_US 2e6

void sim_turnouts_init(sim_railway *sim)
{
    for (uint32_t i = 0; i < sim->config.layout->turnout_count; i++) {
        sim_turnout *turnout = &sim->turnouts[i];
        turnout->moves_us = SIM_NEVER;
        turnout->burns_us = SIM_NEVER;
        turnout->releases_us = SIM_NEVER;
        turnout->random = sim_random_stream(sim->config.seed, SIM_FOR_TURNOUT, i);
        turnout->travel_us =
            sim_random_between(&turnout->random, QUICKEST_TRAVEL_US, SLOWEST_TRAVEL_US);
    }
    sim_count_forbidden_pairs(sim);
}

static void schedule(sim_railway *sim, tctl_turnout_id id)
{
    const sim_turnout *turnout = &sim->turnouts[id];
    double due_us = sim_min(turnout->moves_us, sim_min(turnout->burns_us, turnout->releases_us));
    sim_agenda_set(&sim->agenda, SIM_TURNOUT_TIMERS + (uint32_t)id, due_us);
}

/* Once pulled, the blades go over even if the coil is released early. */
void sim_turnout_follow_power(sim_railway *sim, tctl_turnout_id id)
{
    sim_turnout *turnout = &sim->turnouts[id];
    double now_us = sim->state->now_us;
    if (!turnout->coil_on || !sim->state->has_power) {
        turnout->burns_us = SIM_NEVER;
    } else {
        turnout->burns_us = sim_min(turnout->burns_us, now_us + BURNOUT_US);
        bool under_way = turnout->moves_us < SIM_NEVER && turnout->pulled == turnout->commanded;
        if (!turnout->ignoring && !under_way) {
            turnout->pulled = turnout->commanded;
            turnout->moves_us = now_us + turnout->travel_us;
        }
    }
    schedule(sim, id);
}

void sim_turnout_energise(sim_railway *sim, tctl_turnout_id id, tctl_setting setting, double on_us)
{
    sim_turnout *turnout = &sim->turnouts[id];
    if (setting != turnout->commanded) {
        turnout->commanded = setting;
        turnout->burns_us = SIM_NEVER; /* Each setting has a coil of its own. */
        sim_count_forbidden_pairs(sim);
    }
    turnout->coil_on = true;
    turnout->ignoring = sim_random_chance(&turnout->random, sim->rules.ignore_chance);
    turnout->releases_us = sim->state->now_us + on_us;
    sim_turnout_follow_power(sim, id);
}

void sim_turnout_release(sim_railway *sim, tctl_turnout_id id)
{
    sim->turnouts[id].coil_on = false;
    sim->turnouts[id].releases_us = SIM_NEVER;
    sim_turnout_follow_power(sim, id);
}

static void move_blades(sim_railway *sim, tctl_turnout_id id, tctl_setting setting)
{
    if (sim->settings[id] != setting) {
        sim->settings[id] = (uint8_t)setting;
        sim_judge_blades(sim, id);
    }
}

void sim_turnout_run_event(sim_railway *sim, tctl_turnout_id id)
{
    sim_turnout *turnout = &sim->turnouts[id];
    double now_us = sim->state->now_us;
    if (turnout->moves_us <= now_us) {
        turnout->moves_us = SIM_NEVER;
        if (!turnout->stuck) {
            move_blades(sim, id, turnout->pulled);
        }
        schedule(sim, id);
    } else if (turnout->releases_us <= now_us) {
        sim_turnout_release(sim, id);
        sim_can_coil_timed_out(sim, id);
    } else {
        sim_call_at_turnout(sim, SIM_COIL_BURNOUT, NULL, id);
        sim_note_misuse(sim, SIM_MISUSE_COIL_LEFT_ON, sim->config.layout->turnouts[id].number);
        turnout->stuck = true;
        turnout->coil_on = false;
        sim_turnout_follow_power(sim, id);
    }
}

tctl_status sim_fault_turnout(sim_railway *sim, tctl_turnout_id id, sim_turnout_fault fault)
{
    if (id >= sim->config.layout->turnout_count) {
        return TCTL_UNKNOWN_TURNOUT;
    }
    if (fault == SIM_TURNOUT_FLIP) {
        move_blades(sim, id, sim->settings[id] == TCTL_STRAIGHT ? TCTL_CURVED : TCTL_STRAIGHT);
    } else {
        sim->turnouts[id].stuck = fault == SIM_TURNOUT_STUCK;
    }
    sim_excuse_until(sim, sim->state->now_us);
    return TCTL_OK;
}

sim_turnout_fault sim_turnout_fault_of(const sim_railway *sim, tctl_turnout_id id)
{
    bool stuck = id < sim->config.layout->turnout_count && sim->turnouts[id].stuck;
    return stuck ? SIM_TURNOUT_STUCK : SIM_TURNOUT_OK;
}

const uint8_t *sim_turnout_settings(const sim_railway *sim)
{
    return sim->settings;
}
