/* Contacts, their latches and faults, and who really closed them. */
#include "sim/railway.h"

static uint8_t mask_of(tctl_sensor_id id)
{
    return (uint8_t)(0x80U >> (id % 8));
}

bool sim_sensor_is_closed(const sim_railway *sim, tctl_sensor_id id)
{
    return id < sim->config.layout->sensor_count && (sim->closed[id / 8] & mask_of(id)) != 0;
}

static void set_closed(sim_railway *sim, tctl_sensor_id id, bool closed)
{
    if (closed == sim_sensor_is_closed(sim, id)) {
        return;
    }
    sim->closed[id / 8] ^= mask_of(id);
    if (closed) {
        sim->latched[id / 8] |= mask_of(id);
    }
    if (sim->config.protocol == TCTL_PROTOCOL_CAN) {
        sim_can_sensor_changed(sim, id, closed);
    }
}

static void update_contact(sim_railway *sim, tctl_sensor_id id)
{
    const sim_sensor *sensor = &sim->sensors[id];
    set_closed(sim, id,
               sensor->fault == SIM_SENSOR_STUCK ||
                   (sensor->fault == SIM_SENSOR_OK && sensor->touches > 0));
}

static void begin_pass(sim_railway *sim, sim_train *train, sim_point *point, tctl_sensor_id id)
{
    sim_sensor *sensor = &sim->sensors[id];
    bool missed = train->moving && sim_random_chance(&train->miss_random, sim->rules.miss_chance);
    point->touches[point->touch_count++] = (sim_touch){id, missed};
    sensor->passes[sensor->pass_count++ % SIM_PASSES] =
        (sim_pass){sim_now_us(sim), TCTL_NEVER, train->id};
    sensor->touches += !missed;
    update_contact(sim, id);
}

static void end_pass(sim_railway *sim, const sim_train *train, sim_point *point, uint32_t index)
{
    sim_touch touch = point->touches[index];
    sim_sensor *sensor = &sim->sensors[touch.sensor];
    point->touches[index] = point->touches[--point->touch_count];
    for (uint32_t age = 1; age <= SIM_PASSES; age++) {
        sim_pass *pass = &sensor->passes[(sensor->pass_count - age) % SIM_PASSES];
        if (pass->train == train->id && pass->to_us == TCTL_NEVER) {
            pass->to_us = sim_ceil_us(sim->state->now_us);
            break;
        }
    }
    sensor->touches -= !touch.missed;
    update_contact(sim, touch.sensor);
}

void sim_sensors_touch(sim_railway *sim, sim_train *train, sim_point *point)
{
    if (!point->closes_sensors) {
        return;
    }
    const sim_cell *cell = &sim->track.cells[point->cell];
    const uint32_t *sensors = sim_cell_sensors(&sim->track, cell);
    for (uint32_t i = point->touch_count; i-- > 0;) {
        uint32_t k = 0;
        while (k < cell->sensor_count && sensors[k] != point->touches[i].sensor) {
            k++;
        }
        if (k == cell->sensor_count) {
            end_pass(sim, train, point, i);
        }
    }
    for (uint32_t k = 0; k < cell->sensor_count && point->touch_count < SIM_TOUCHES; k++) {
        uint32_t i = 0;
        while (i < point->touch_count && point->touches[i].sensor != sensors[k]) {
            i++;
        }
        if (i == point->touch_count) {
            begin_pass(sim, train, point, (tctl_sensor_id)sensors[k]);
        }
    }
}

void sim_sensors_release(sim_railway *sim, const sim_train *train, sim_point *point)
{
    while (point->touch_count > 0) {
        end_pass(sim, train, point, 0);
    }
}

static void flicker(sim_railway *sim, tctl_sensor_id id)
{
    set_closed(sim, id, true);
    update_contact(sim, id);
}

void sim_sensors_plan_ghost(sim_railway *sim)
{
    double wait_us = sim_random_wait_us(&sim->state->ghost_random, sim->rules.ghost_period_us);
    sim_agenda_set(&sim->agenda, SIM_GHOST_TIMER,
                   sim->fitted_count > 0 ? sim->state->now_us + wait_us : SIM_NEVER);
}

void sim_sensors_run_ghost(sim_railway *sim)
{
    tctl_sensor_id id =
        sim->fitted_sensors[sim_random_below(&sim->state->ghost_random, sim->fitted_count)];
    if (sim->sensors[id].fault == SIM_SENSOR_OK) {
        flicker(sim, id);
    }
    sim_sensors_plan_ghost(sim);
}

tctl_status sim_fault_sensor(sim_railway *sim, tctl_sensor_id id, sim_sensor_fault fault)
{
    if (id >= sim->config.layout->sensor_count) {
        return TCTL_UNKNOWN_PLACE;
    }
    if (fault == SIM_SENSOR_GHOST) {
        flicker(sim, id);
        return TCTL_OK;
    }
    sim->sensors[id].fault = fault;
    update_contact(sim, id);
    sim_excuse_until(sim, sim->state->now_us);
    return TCTL_OK;
}

sim_sensor_fault sim_sensor_fault_of(const sim_railway *sim, tctl_sensor_id id)
{
    return id < sim->config.layout->sensor_count ? sim->sensors[id].fault : SIM_SENSOR_OK;
}

tctl_train_id sim_who_closed(const sim_railway *sim, tctl_sensor_id id, tctl_us earliest_us,
                             tctl_us latest_us, tctl_train_id likely)
{
    tctl_train_id found = TCTL_NONE;
    if (id >= sim->config.layout->sensor_count) {
        return found;
    }
    const sim_sensor *sensor = &sim->sensors[id];
    for (uint32_t age = 1; age <= SIM_PASSES && age <= sensor->pass_count; age++) {
        const sim_pass *pass = &sensor->passes[(sensor->pass_count - age) % SIM_PASSES];
        if (pass->from_us <= latest_us && pass->to_us >= earliest_us &&
            (found == TCTL_NONE || pass->train == likely)) {
            found = pass->train;
        }
    }
    return found;
}
