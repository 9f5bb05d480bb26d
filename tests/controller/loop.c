#include "tests/controller/loop.h"

#include "files/layout.h"
#include "files/roster.h"
#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>

loop_state loop;
static files_layout *layout_file;
static files_roster *roster_file;

static void load(void)
{
    files_error error;
    layout_file = files_layout_open("waterloo-a", files_in(NULL), &error);
    roster_file = files_roster_open("waterloo", files_in(NULL), &error);
    ck_assert_msg(layout_file != NULL && roster_file != NULL, "%s", error.message);
    loop.layout = &layout_file->track;
    loop.roster = &roster_file->roster;
}

static void close_loop(void)
{
    sim_destroy(loop.sim);
    free(loop.memory);
    memset(&loop, 0, sizeof loop);
}

static void unload(void)
{
    close_loop();
    files_layout_free(layout_file);
    files_roster_free(roster_file);
}

void loop_attach(TCase *tests)
{
    tcase_add_checked_fixture(tests, load, unload);
}

void loop_open(tctl_protocol protocol, sim_world world)
{
    static int rubbish = 0x5A;
    close_loop();
    loop.layout = &layout_file->track;
    loop.roster = &roster_file->roster;
    loop.config = tctl_default_config(loop.layout);
    loop.config.protocol = protocol;
    loop.config.guarded_turnouts = false;
    loop.config.max_trains = 4;
    loop.memory_size = tctl_memory_needed(&loop.config);
    loop.memory = memset(files_allocate(loop.memory_size, 1), rubbish += 0x25, loop.memory_size);
    ck_assert_int_eq(tctl_create(&loop.config, loop.memory, loop.memory_size, 0, &loop.controller),
                     TCTL_OK);
    sim_config config = sim_default_config(loop.layout);
    config.protocol = protocol;
    config.world = world;
    loop.sim = sim_create(&config);
}

tctl_place loop_place(const char *text)
{
    tctl_place place;
    ck_assert_int_eq(tctl_place_parse(loop.layout, text, NULL, &place), TCTL_OK);
    return place;
}

tctl_train_spec loop_spec(tctl_train_id id, const char *place)
{
    return (tctl_train_spec){.id = id,
                             .loco = tctl_roster_find(loop.roster, id),
                             .at = loop_place(place),
                             .known = true};
}

void loop_add_train(tctl_train_id id, const char *place)
{
    tctl_train_spec spec = loop_spec(id, place);
    sim_train_spec real = {.id = id, .loco = spec.loco, .place = spec.at};
    ck_assert_int_eq(tctl_add_train(loop.controller, &spec), TCTL_OK);
    ck_assert_int_eq(sim_add_train(loop.sim, &real, NULL), TCTL_OK);
}

void loop_route(tctl_train_id id, const char *place)
{
    tctl_goal goal = {.place = loop_place(place), .named_node = TCTL_NONE};
    tctl_orders orders = tctl_default_orders();
    orders.stops = &goal;
    orders.stop_count = 1;
    loop_step();
    ck_assert_int_eq(tctl_order(loop.controller, id, &orders), TCTL_OK);
    loop_step();
}

tctl_output loop_step(void)
{
    loop_history *history = &loop.history;
    tctl_us now_us = sim_now_us(loop.sim);
    tctl_output output = tctl_step(loop.controller, now_us);
    if (output.deadline_us <= now_us) {
        ck_abort_msg("the deadline given at %lld us is not later", (long long)now_us);
    }
    history->stepped_us = now_us;
    history->deadline_us = output.deadline_us;
    sim_write(loop.sim, output.bytes, output.count);
    for (size_t i = 0; i < output.count; i++) {
        history->hash = (history->hash + (uint64_t)now_us * 256 + output.bytes[i]) * 1000003U;
    }
    while (!loop.ignores_events && history->event_count < LOOP_MOST_EVENTS &&
           tctl_next_event(loop.controller, &history->events[history->event_count])) {
        history->event_count++;
    }
    return output;
}

static void advance_once(tctl_us until_us)
{
    tctl_us deadline_us = loop.history.deadline_us;
    tctl_us now_us = sim_advance(loop.sim, deadline_us < until_us ? deadline_us : until_us);
    sim_incident incident;
    if (sim_next_incident(loop.sim, &incident)) {
        ck_abort_msg("%s at %lld us", sim_incident_name(incident.kind), (long long)now_us);
    }
    if (sim_has_reply(loop.sim) || now_us >= deadline_us) {
        uint8_t bytes[256];
        tctl_receive(loop.controller, now_us, bytes, sim_read(loop.sim, bytes, NULL, sizeof bytes));
        loop_step();
    }
}

void loop_run_until(tctl_us until_us)
{
    while (sim_now_us(loop.sim) < until_us) {
        advance_once(until_us);
    }
}

const tctl_event *loop_await(tctl_event_kind kind)
{
    tctl_us limit_us = sim_now_us(loop.sim) + 300 * TCTL_SECOND;
    for (size_t next = loop.history.event_count; sim_now_us(loop.sim) < limit_us;) {
        if (next == loop.history.event_count) {
            advance_once(limit_us);
        } else if (loop.history.events[next++].kind == kind) {
            return &loop.history.events[next - 1];
        }
    }
    ck_abort_msg("no event of kind %d came", kind);
    abort();
}

size_t loop_count(tctl_event_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < loop.history.event_count; i++) {
        count += loop.history.events[i].kind == kind;
    }
    return count;
}

tctl_um loop_past_um(tctl_train_id id, tctl_place place)
{
    sim_distance distance;
    ck_assert_int_eq(sim_distance_to(loop.sim, id, place, &distance), TCTL_OK);
    return distance.past_um;
}
