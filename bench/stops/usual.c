/* The usual way to stop: run at one step, look up its speed and stopping distance in a table, and
 * send the stop after a delay from the last sensor. The table is the roster, so the only errors are
 * the world's. The turnouts are set, twice over, before the clock starts. */
#include "bench/stops/stops.h"

#include "trainctl/model.h"

#include <math.h>
#include <stdlib.h>

#define STEP 11
/* The table's stopping distances include the mean time from a closing to its report, and from the
 * stop command to the loco, as measured ones do. */
#define MEAN_COMMAND_DELAY_US TCTL_MS(70)
#define SETTING_US (15 * TCTL_SECOND)
#define LOST_MM 10000.0

struct stops_usual {
    const tctl_layout *layout;
    tctl_train_spec train;
    sim_railway *sim;
    void *memory;
    tctl_wire *wire;
    tctl_route route;
    tctl_us start_us;
    tctl_us stop_us;
};

static tctl_um sensor_on_route(const stops_usual *driver, tctl_sensor_id sensor)
{
    const tctl_layout *layout = driver->layout;
    tctl_um along_um = 0;
    for (size_t i = 0; i < driver->route.step_count; i++) {
        tctl_stretch stretch = driver->route.steps[i].stretch;
        if (i > 0 && layout->nodes[layout->edges[stretch.edge].from].sensor == sensor) {
            return along_um - layout->sensor_reach_um;
        }
        along_um += stretch.to_um - stretch.from_um;
    }
    return TCTL_FAR;
}

static void take_report(stops_usual *driver, const tctl_wire_event *report)
{
    const tctl_loco *loco = driver->train.loco;
    tctl_speed speed = loco->speed[STEP];
    tctl_us closed_us = (report->earliest_us + report->latest_us) / 2;
    tctl_um left_um = driver->route.length_um - sensor_on_route(driver, report->id) -
                      tctl_model_stop(loco, speed).distance_um;
    if (left_um >= 0 && closed_us > driver->start_us + tctl_model_change(loco, 0, speed).time_us) {
        driver->stop_us = closed_us + left_um * TCTL_SECOND / speed - MEAN_COMMAND_DELAY_US;
    }
}

/* Runs the wire and the railway until the next thing happens, or `until_us`. */
static tctl_us work(stops_usual *driver, tctl_us until_us)
{
    uint8_t bytes[64];
    sim_write(driver->sim, bytes, tctl_wire_transmit(driver->wire, sim_now_us(driver->sim), bytes));
    tctl_us deadline_us = tctl_wire_deadline_us(driver->wire);
    tctl_us now_us = sim_advance(driver->sim, deadline_us < until_us ? deadline_us : until_us);
    size_t count = sim_read(driver->sim, bytes, NULL, sizeof bytes);
    if (count > 0) {
        tctl_wire_receive(driver->wire, now_us, bytes, count);
    }
    tctl_wire_advance(driver->wire, now_us);
    tctl_wire_event event;
    while (tctl_wire_next_event(driver->wire, &event)) {
        if (event.kind == TCTL_WIRE_CLOSED) {
            take_report(driver, &event);
        }
    }
    return now_us;
}

static void idle(stops_usual *driver, tctl_us time_us)
{
    tctl_us until_us = sim_now_us(driver->sim) + time_us;
    while (work(driver, until_us) < until_us) {
    }
}

stops_usual *stops_usual_create(const files_scenario *scenario, uint64_t seed)
{
    stops_usual *driver = files_allocate(1, sizeof *driver);
    driver->layout = &scenario->layout->track;
    driver->train = scenario->trains[0].spec;
    sim_config config = sim_default_config(driver->layout);
    config.world = scenario->world == FILES_HARSH ? SIM_HARSH : SIM_LAB;
    config.seed = seed;
    driver->sim = sim_create(&config);
    sim_train_spec spec = {driver->train.id, driver->train.loco, driver->train.at, 0};
    if (driver->sim == NULL || sim_add_train(driver->sim, &spec, NULL) != TCTL_OK) {
        abort();
    }
    size_t size = tctl_wire_memory_needed(driver->layout, 1);
    driver->memory = files_allocate(size, 1);
    driver->wire = tctl_wire_create(driver->layout, config.protocol, 1, driver->memory, size, 0);
    tctl_wire_add_loco(driver->wire, driver->train.id);
    idle(driver, SETTING_US);
    return driver;
}

void stops_usual_destroy(stops_usual *driver)
{
    sim_destroy(driver->sim);
    free(driver->memory);
    free(driver);
}

static void throw_twice(stops_usual *driver, tctl_turnout_id turnout, tctl_setting setting)
{
    for (int i = 0; i < 2; i++) {
        tctl_wire_throw(driver->wire, turnout, setting);
        idle(driver, TCTL_MS(500));
    }
}

static bool set_turnouts(stops_usual *driver)
{
    const tctl_layout *layout = driver->layout;
    uint8_t *legs = files_allocate(layout->turnout_count, 1);
    bool possible = true;
    for (size_t i = 0; i < driver->route.step_count; i++) {
        tctl_edge_id edge = driver->route.steps[i].stretch.edge;
        const tctl_node *node = &layout->nodes[layout->edges[edge].from];
        if (node->kind == TCTL_NODE_BRANCH) {
            legs[node->turnout] |= node->out[TCTL_CURVED] == edge ? 2 : 1;
            possible = possible && legs[node->turnout] != 3;
        }
    }
    const uint8_t *lie = sim_turnout_settings(driver->sim);
    for (uint8_t setting = TCTL_STRAIGHT; possible && setting <= TCTL_CURVED; setting++) {
        for (tctl_turnout_id turnout = 0; turnout < layout->turnout_count; turnout++) {
            if ((legs[turnout] == 2) == setting && lie[turnout] != setting) {
                throw_twice(driver, turnout, (tctl_setting)setting);
            }
        }
    }
    free(legs);
    return possible;
}

bool stops_usual_drive(stops_usual *driver, tctl_router *router, tctl_place from, tctl_place to,
                       stops_outcome *outcome)
{
    tctl_train_id train = driver->train.id;
    tctl_route_request request = tctl_route_default_request(from, to);
    request.may_reverse = false;
    /* It waits at its first place while the turnouts move. */
    if (tctl_route_find(router, &request, &driver->route) != TCTL_OK ||
        sim_fault_move(driver->sim, train, driver->train.at, NULL) != TCTL_OK ||
        !set_turnouts(driver) || sim_fault_move(driver->sim, train, from, NULL) != TCTL_OK) {
        return false;
    }
    idle(driver, TCTL_SECOND);
    driver->start_us = sim_now_us(driver->sim);
    driver->stop_us = driver->start_us +
                      tctl_model_short_move_us(driver->train.loco, STEP, driver->route.length_um);
    tctl_wire_set_step(driver->wire, train, STEP);
    while (sim_now_us(driver->sim) < driver->stop_us) {
        work(driver, driver->stop_us);
    }
    tctl_wire_set_step(driver->wire, train, 0);
    do {
        idle(driver, TCTL_MS(50));
    } while (sim_train_is_moving(driver->sim, train));
    outcome->time_s = (double)(sim_now_us(driver->sim) - driver->start_us) / 1e6;
    sim_distance distance;
    bool near = sim_distance_to(driver->sim, train, to, &distance) == TCTL_OK;
    outcome->error_mm = near ? fabs((double)distance.past_um) / 1e3 : LOST_MM;
    idle(driver, TCTL_SECOND);
    return true;
}
