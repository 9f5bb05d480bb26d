/* The library and the simulator with nothing between them, as a user's own program has them. */
#ifndef TESTS_CONTROLLER_LOOP_H
#define TESTS_CONTROLLER_LOOP_H

#include "sim/sim.h"
#include "tests/support/suite.h"
#include "trainctl/events.h"
#include "trainctl/snapshot.h"

#define LOOP_MOST_EVENTS 4096

/** What has happened so far. With the two blocks of memory, it is the whole state of the loop. */
typedef struct loop_history {
    tctl_us stepped_us;
    tctl_us deadline_us;
    uint64_t hash; /**< Of every byte that the controller has sent, and its time. */
    size_t event_count;
    tctl_event events[LOOP_MOST_EVENTS];
} loop_history;

typedef struct loop_state {
    const tctl_layout *layout; /**< waterloo-a. */
    const tctl_roster *roster;
    tctl_config config;
    void *memory;
    size_t memory_size;
    tctl_controller *controller;
    sim_railway *sim;
    bool ignores_events; /**< Leaves them unread in the controller. */
    loop_history history;
} loop_state;

extern loop_state loop;

/** Loads the layout and the roster before each test, and frees everything after it. */
void loop_attach(TCase *tests);

/** An empty railway with trusted turnouts, in memory that is full of rubbish. */
void loop_open(tctl_protocol protocol, sim_world world);

tctl_place loop_place(const char *text);
tctl_train_spec loop_spec(tctl_train_id id, const char *place);
void loop_add_train(tctl_train_id id, const char *place);
void loop_route(tctl_train_id id, const char *place);

/** One tctl_step(), now. Call it after an order. */
tctl_output loop_step(void);

void loop_run_until(tctl_us until_us);

/** Runs up to the next event of this kind, which must come within five minutes. */
const tctl_event *loop_await(tctl_event_kind kind);

size_t loop_count(tctl_event_kind kind);

/** How far the true pickup is past a place. */
tctl_um loop_past_um(tctl_train_id id, tctl_place place);

#endif
