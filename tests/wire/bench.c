#include "tests/wire/bench.h"

#include <string.h>

static const tctl_turnout turnouts[BENCH_TURNOUTS] = {{.number = 1, .address = 1},
                                                      {.number = 18, .address = 18},
                                                      {.number = 153, .address = 153},
                                                      {.number = 154, .address = 154}};

const tctl_layout bench_layout = {
    .turnouts = turnouts, .turnout_count = BENCH_TURNOUTS, .sensor_count = BENCH_SENSORS};

bench rig;
static uint64_t random_state;

void bench_seed(int seed)
{
    random_state = (uint64_t)seed;
}

int64_t bench_random(int64_t limit)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (int64_t)(random_state >> 33) % limit;
}

void bench_open(const tctl_layout *layout, tctl_protocol protocol,
                void (*box)(const bench_burst *burst))
{
    enum { MAX_LOCOS = 250 };
    static int64_t memory[1 << 14];
    memset(memory, 0xA5, sizeof memory);
    bench_clear();
    rig.now_us = 0;
    rig.reply_count = 0;
    rig.down_from_us = rig.down_until_us = 0;
    rig.box = box;
    rig.wire = tctl_wire_create(layout, protocol, MAX_LOCOS, memory, sizeof memory, 0);
    ck_assert_ptr_nonnull(rig.wire);
    ck_assert_int_eq(tctl_wire_add_loco(rig.wire, 24), TCTL_OK);
    ck_assert_int_eq(tctl_wire_add_loco(rig.wire, 58), TCTL_OK);
}

void bench_clear(void)
{
    rig.calls = rig.sent_count = rig.event_count = 0;
}

void bench_cut(tctl_us duration_us)
{
    rig.down_from_us = rig.now_us;
    rig.down_until_us = rig.now_us + duration_us;
}

bool bench_is_down(tctl_us at_us)
{
    return at_us >= rig.down_from_us && at_us < rig.down_until_us;
}

void bench_reply(tctl_us at_us, const uint8_t *bytes, size_t count)
{
    size_t at = rig.reply_count++;
    for (; at > 0 && rig.replies[at - 1].at_us > at_us; at--) {
        rig.replies[at] = rig.replies[at - 1];
    }
    rig.replies[at] = (bench_burst){.at_us = at_us, .count = count};
    memcpy(rig.replies[at].bytes, bytes, count);
}

static void log_events(void)
{
    while (tctl_wire_next_event(rig.wire, &rig.events[rig.event_count].event)) {
        rig.events[rig.event_count++].at_us = rig.now_us;
    }
}

/* One call, as a runner makes it. Returns the time of the next. */
static tctl_us call(void)
{
    while (rig.reply_count > 0 && rig.replies[0].at_us <= rig.now_us) {
        if (!bench_is_down(rig.now_us)) {
            tctl_wire_receive(rig.wire, rig.now_us, rig.replies[0].bytes, rig.replies[0].count);
        }
        memmove(rig.replies, rig.replies + 1, --rig.reply_count * sizeof rig.replies[0]);
    }
    rig.calls++;
    tctl_wire_advance(rig.wire, rig.now_us);
    bench_burst *burst = &rig.sent[rig.sent_count];
    burst->at_us = rig.now_us;
    burst->count = tctl_wire_transmit(rig.wire, rig.now_us, burst->bytes);
    if (burst->count > 0) {
        rig.sent_count++;
        rig.box(burst);
    }
    log_events();
    tctl_us next_us = tctl_wire_deadline_us(rig.wire);
    if (next_us <= rig.now_us || rig.sent_count == BENCH_LOG) {
        ck_abort_msg("the wire makes no progress at %lld us", (long long)rig.now_us);
    }
    return rig.reply_count > 0 && rig.replies[0].at_us < next_us ? rig.replies[0].at_us : next_us;
}

void bench_run(tctl_us duration_us)
{
    tctl_us until_us = rig.now_us + duration_us;
    while (rig.now_us < until_us) {
        tctl_us next_us = call();
        rig.now_us = next_us < until_us ? next_us : until_us;
    }
}

size_t bench_count(tctl_wire_event_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < rig.event_count; i++) {
        count += rig.events[i].event.kind == kind;
    }
    return count;
}

const bench_event *bench_event_at(tctl_wire_event_kind kind, size_t nth)
{
    for (size_t i = 0; i < rig.event_count; i++) {
        if (rig.events[i].event.kind == kind && nth-- == 0) {
            return &rig.events[i];
        }
    }
    ck_abort_msg("too few events of kind %d", (int)kind);
    return &rig.events[0];
}

const bench_event *bench_await(tctl_wire_event_kind kind)
{
    for (int ms = 0; ms < 60000 && bench_count(kind) == 0; ms++) {
        bench_run(TCTL_MS(1));
    }
    return bench_event_at(kind, 0);
}

void bench_settle(void)
{
    bench_await(TCTL_WIRE_READY);
    bench_run(TCTL_SECOND);
    bench_clear();
}
