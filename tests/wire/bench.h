/* A wire on a test bench: a clock, a pretend box at the far end, and a log of all that happens. */
#ifndef TESTS_WIRE_BENCH_H
#define TESTS_WIRE_BENCH_H

#include "tests/support/suite.h"
#include "trainctl/wire.h"

enum { BENCH_LOG = 1 << 16, BENCH_SENSORS = 80, BENCH_TURNOUTS = 4 };

/** Turnouts 0 to 3 have the addresses 1, 18, 153 and 154. */
extern const tctl_layout bench_layout;

typedef struct bench_burst {
    tctl_us at_us;
    uint8_t bytes[TCTL_WIRE_BURST];
    size_t count;
} bench_burst;

typedef struct bench_event {
    tctl_us at_us;
    tctl_wire_event event;
} bench_event;

typedef struct bench {
    tctl_wire *wire;
    tctl_us now_us;
    /** The far end: it hears each burst, and may answer with bench_reply(). */
    void (*box)(const bench_burst *burst);
    tctl_us down_from_us; /**< No reply gets through between these two. */
    tctl_us down_until_us;
    size_t calls;
    size_t sent_count;
    size_t event_count;
    size_t reply_count;
    bench_burst sent[BENCH_LOG];
    bench_event events[BENCH_LOG];
    bench_burst replies[BENCH_LOG];
} bench;

extern bench rig;

/** Starts afresh at time 0, with locos 24 and 58. */
void bench_open(const tctl_layout *layout, tctl_protocol protocol,
                void (*box)(const bench_burst *burst));

/** Runs through start-up and a quiet second, and clears the logs. */
void bench_settle(void);
void bench_clear(void);
void bench_run(tctl_us duration_us);

/** Runs until an event of that kind is in the log, and returns the first. Fails after a minute. */
const bench_event *bench_await(tctl_wire_event_kind kind);

void bench_reply(tctl_us at_us, const uint8_t *bytes, size_t count);
void bench_cut(tctl_us duration_us);
bool bench_is_down(tctl_us at_us);

size_t bench_count(tctl_wire_event_kind kind);

/** The `nth` event of that kind, from 0. Fails if there is none. */
const bench_event *bench_event_at(tctl_wire_event_kind kind, size_t nth);

/** A seeded number from 0 to `limit` - 1. */
int64_t bench_random(int64_t limit);
void bench_seed(int seed);

#endif
