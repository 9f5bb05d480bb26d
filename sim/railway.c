/* Making, running and copying a railway. */
#include "sim/railway.h"

#include <stdlib.h>
#include <string.h>

#define MOST_HOLDS 1024U
#define SERIAL_QUEUE 512U
#define CAN_QUEUE 4096U

/* A 6051 can be asked for 31 modules, whether or not they are there. */
#define LEAST_SENSOR_BYTES 62U

sim_config sim_default_config(const tctl_layout *layout)
{
    return (sim_config){layout, SIM_LAB, layout->protocol, 1, 16};
}

static uint32_t power_of_two_from(uint32_t count)
{
    uint32_t power = 1;
    while (power < count) {
        power *= 2;
    }
    return power;
}

static uint32_t at_most(uint32_t count, uint32_t limit)
{
    return count < limit ? count : limit;
}

static void choose_sizes(sim_railway *sim)
{
    const tctl_layout *layout = sim->config.layout;
    uint32_t sensor_bytes = (layout->sensor_count + 7U) / 8;
    sim->sensor_bytes = sensor_bytes > LEAST_SENSOR_BYTES ? sensor_bytes : LEAST_SENSOR_BYTES;
    sim->path_mask =
        at_most(power_of_two_from(sim->track.cell_count / 2 + 16), SIM_LONGEST_PATH) - 1;
    sim->queue_mask = (sim->config.protocol == TCTL_PROTOCOL_CAN ? CAN_QUEUE : SERIAL_QUEUE) - 1;
    sim->id_mask = power_of_two_from(2U * sim->config.max_trains + 1) - 1;
    sim->hold_capacity = at_most(layout->edge_count + 32U, MOST_HOLDS);
}

/* The next part of the block; NULL while the block is only being measured. */
static void *carve(sim_railway *sim, size_t count, size_t size)
{
    void *part = sim->state == NULL ? NULL : (char *)sim->state + sim->state_size;
    sim->state_size += (count * size + sizeof(double) - 1) / sizeof(double) * sizeof(double);
    return part;
}

static void lay_out_block(sim_railway *sim)
{
    const tctl_layout *layout = sim->config.layout;
    size_t trains = sim->config.max_trains;
    size_t timers = SIM_TURNOUT_TIMERS + (size_t)layout->turnout_count + trains;
    sim->state_size = 0;
    carve(sim, 1, sizeof *sim->state);
    sim->agenda.heap = carve(sim, timers + 1, sizeof *sim->agenda.heap);
    sim->agenda.slots = carve(sim, timers, sizeof *sim->agenda.slots);
    sim->trains = carve(sim, trains, sizeof *sim->trains);
    sim->train_by_id = carve(sim, (size_t)sim->id_mask + 1, sizeof *sim->train_by_id);
    sim->paths = carve(sim, trains * (sim->path_mask + 1), sizeof *sim->paths);
    sim->holds = carve(sim, trains * sim->hold_capacity, sizeof *sim->holds);
    sim->first_end = carve(sim, sim->track.cell_count / 2, sizeof *sim->first_end);
    sim->zone_loads = carve(sim, sim->track.zone_count, sizeof *sim->zone_loads);
    sim->turnouts = carve(sim, layout->turnout_count, sizeof *sim->turnouts);
    sim->settings = carve(sim, layout->turnout_count, 1);
    sim->lit = carve(sim, sim->address_count, sizeof *sim->lit);
    sim->sensors = carve(sim, layout->sensor_count, sizeof *sim->sensors);
    sim->closed = carve(sim, sim->sensor_bytes, 1);
    sim->latched = carve(sim, sim->sensor_bytes, 1);
    sim->requests = carve(sim, (size_t)sim->queue_mask + 1, sizeof *sim->requests);
    sim->replies = carve(sim, (size_t)sim->queue_mask + 1, sizeof *sim->replies);
}

static bool make_block(sim_railway *sim)
{
    choose_sizes(sim);
    lay_out_block(sim);
    sim->state = calloc(1, sim->state_size);
    if (sim->state == NULL) {
        return false;
    }
    lay_out_block(sim);
    sim->agenda.count = &sim->state->agenda_count;
    return true;
}

static bool list_sensors(sim_railway *sim)
{
    const tctl_layout *layout = sim->config.layout;
    sim->fitted_sensors = calloc(layout->node_count + 1U, sizeof *sim->fitted_sensors);
    for (uint32_t i = 0; sim->fitted_sensors != NULL && i < layout->node_count; i++) {
        if (layout->nodes[i].sensor != TCTL_NONE) {
            sim->fitted_sensors[sim->fitted_count++] = layout->nodes[i].sensor;
        }
    }
    return sim->fitted_sensors != NULL;
}

sim_railway *sim_create(const sim_config *config)
{
    sim_railway *sim = calloc(1, sizeof *sim);
    if (sim == NULL) {
        return NULL;
    }
    sim->config = *config;
    sim->rules = sim_rules_of(config->world);
    if (!sim_track_build(&sim->track, config, &sim->rules) || !list_sensors(sim) ||
        !sim_accessories_list(sim) || !make_block(sim)) {
        sim_destroy(sim);
        return NULL;
    }
    sim->state->power_wanted = true;
    sim->state->has_power = true;
    sim->state->ghost_random = sim_random_stream(config->seed, SIM_FOR_GHOST, 0);
    sim_sensors_plan_ghost(sim);
    sim_turnouts_init(sim);
    sim_link_init(sim);
    return sim;
}

void sim_destroy(sim_railway *sim)
{
    if (sim != NULL) {
        sim_track_free(&sim->track);
        free(sim->fitted_sensors);
        free(sim->accessories);
        free(sim->state);
        free(sim);
    }
}

static void run_timer(sim_railway *sim, uint32_t timer)
{
    uint32_t first_train = SIM_TURNOUT_TIMERS + (uint32_t)sim->config.layout->turnout_count;
    if (timer >= first_train) {
        sim_train_run_event(sim, &sim->trains[timer - first_train]);
    } else if (timer >= SIM_TURNOUT_TIMERS) {
        sim_turnout_run_event(sim, (tctl_turnout_id)(timer - SIM_TURNOUT_TIMERS));
    } else if (timer == SIM_GHOST_TIMER) {
        sim_sensors_run_ghost(sim);
    } else if (timer == SIM_POWER_TIMER) {
        sim_power_update(sim);
    } else {
        sim_judge_deadlock(sim);
    }
}

/* Runs the next event, unless it lies after `limit_us`. */
static bool run_next(sim_railway *sim, tctl_us limit_us)
{
    sim_state *state = sim->state;
    double timer_us = sim_agenda_next_us(&sim->agenda);
    double box_us = (double)state->link.box_us;
    if (sim_min(timer_us, box_us) > (double)limit_us) {
        return false;
    }
    state->now_us = sim_min(timer_us, box_us);
    if (timer_us <= box_us) {
        run_timer(sim, sim_agenda_next_timer(&sim->agenda));
    } else if (sim->config.protocol == TCTL_PROTOCOL_CAN) {
        sim_can_act(sim);
    } else {
        sim_6051_act(sim);
    }
    return true;
}

tctl_us sim_advance(sim_railway *sim, tctl_us until_us)
{
    /* Up to here, a double holds every whole microsecond. It is 285 years. */
    const tctl_us end_of_time_us = (tctl_us)1 << 53;
    sim_state *state = sim->state;
    until_us = sim_later_us(sim_earlier_us(until_us, end_of_time_us), sim_now_us(sim));
    state->referee.has_called = false;
    while (run_next(sim, sim_earlier_us(until_us, state->link.wake_us))) {
        if (state->referee.has_called) {
            until_us = sim_earlier_us(until_us, sim_ceil_us(state->now_us));
        }
    }
    until_us = sim_earlier_us(until_us, state->link.wake_us);
    state->now_us = (double)until_us;
    if (until_us == state->link.wake_us) {
        sim_link_find_wake(sim);
    }
    return until_us;
}

tctl_us sim_now_us(const sim_railway *sim)
{
    return (tctl_us)sim->state->now_us;
}

tctl_us sim_next_event_us(const sim_railway *sim)
{
    const sim_link *link = &sim->state->link;
    tctl_us timer_us = sim_ceil_us(sim_agenda_next_us(&sim->agenda));
    return sim_earlier_us(timer_us, sim_earlier_us(link->box_us, link->wake_us));
}

size_t sim_state_size(const sim_railway *sim)
{
    return sim->state_size;
}

void sim_save(const sim_railway *sim, void *state)
{
    memcpy(state, sim->state, sim->state_size);
}

void sim_restore(sim_railway *sim, const void *state)
{
    memcpy(sim->state, state, sim->state_size);
}
