/* Random wishes, replies and pauses, on both of the wire's links. */
#include "tests/wire/bench.h"

#include <stdlib.h>
#include <string.h>

#define REQUIRE(promise) require(promise, #promise)

enum { SENSORS = 20, LOCOS = 3 };

typedef struct session {
    const uint8_t *data;
    size_t left;
    tctl_wire *wire;
    tctl_us now_us;
    bool can;
    bool lost;
    bool passing[SENSORS];
    uint8_t sent[TCTL_WIRE_BURST];
} session;

static void require(bool kept, const char *promise)
{
    if (!kept) {
        ck_abort_msg("broken promise: %s", promise);
    }
}

static uint8_t next(session *run)
{
    if (run->left == 0) {
        return 0;
    }
    run->left--;
    return *run->data++;
}

static void check(session *run, const tctl_wire_event *event)
{
    REQUIRE(event->earliest_us <= event->latest_us);
    if (event->kind == TCTL_WIRE_CLOSED || event->kind == TCTL_WIRE_OPENED) {
        REQUIRE(event->id < SENSORS);
        REQUIRE(event->kind == TCTL_WIRE_OPENED || !run->passing[event->id]);
        run->passing[event->id] = event->kind == TCTL_WIRE_CLOSED;
    } else if (event->kind == TCTL_WIRE_LINK_LOST || event->kind == TCTL_WIRE_LINK_BACK) {
        REQUIRE(run->lost == (event->kind == TCTL_WIRE_LINK_BACK));
        run->lost = !run->lost;
    }
}

/* One call; then time passes until the deadline, or for `most_us`. */
static void step(session *run, tctl_us most_us)
{
    tctl_wire_advance(run->wire, run->now_us);
    REQUIRE(tctl_wire_transmit(run->wire, run->now_us, run->sent) <= TCTL_WIRE_BURST);
    for (tctl_wire_event event; tctl_wire_next_event(run->wire, &event);) {
        check(run, &event);
    }
    tctl_us wait_us = tctl_wire_deadline_us(run->wire) - run->now_us;
    REQUIRE(wait_us > 0);
    run->now_us += wait_us < most_us ? wait_us : most_us;
}

/* What a sound box would say, with `contacts` for the sensors. */
static void answer(session *run, uint8_t contacts)
{
    uint8_t bytes[TCTL_WIRE_BURST] = {contacts, 0, contacts, 0};
    if (run->can) {
        memcpy(bytes, run->sent, sizeof bytes);
        bytes[1] |= 1;
    }
    step(run, run->can ? TCTL_MS(2) : TCTL_MS(33));
    tctl_wire_receive(run->wire, run->now_us, bytes, run->can ? sizeof bytes : 4);
}

static void receive_anything(session *run, uint8_t choice)
{
    uint8_t bytes[TCTL_WIRE_BURST] = {0, 0x23, 0x93, 0x70, 8, 0, 1, 0};
    size_t count = choice % 2 == 0 ? sizeof bytes : 1 + choice / 2U % sizeof bytes;
    for (size_t i = choice % 2 == 0 ? 8 : 0; i < count; i++) {
        bytes[i] = choice % 4 == 0 ? next(run) % 4 : next(run);
    }
    tctl_wire_receive(run->wire, run->now_us, bytes, count);
}

static void act(session *run)
{
    uint8_t kind = next(run);
    uint8_t value = next(run);
    tctl_train_id loco = value % (LOCOS + 1);
    switch (kind % 20) {
    case 0: tctl_wire_set_step(run->wire, loco, value / 16); break;
    case 1: tctl_wire_reverse(run->wire, loco); break;
    case 2: tctl_wire_set_function(run->wire, loco, value / 8 % 6, value >= 128); break;
    case 3: tctl_wire_throw(run->wire, value % 3, (tctl_setting)(value / 128)); break;
    case 4: tctl_wire_set_signal(run->wire, 0, (tctl_aspect)(value % 3)); break;
    case 5: tctl_wire_set_power(run->wire, value % 4 != 0); break;
    case 6: tctl_wire_keep_free(run->wire, run->now_us + TCTL_MS(value)); break;
    case 7: tctl_wire_add_loco(run->wire, loco); break;
    case 8: receive_anything(run, value); break;
    case 9: run->now_us += TCTL_MS(value); break;
    case 10:
    case 11: step(run, TCTL_MS(value)); break;
    default: answer(run, value >= 192 ? value : 0); break;
    }
}

static void play(const uint8_t *data, size_t size)
{
    static const tctl_turnout turnouts[] = {{.address = 1}, {.address = 192}};
    static const tctl_signal signal = {.address = 5, .yellow_address = 6};
    static const tctl_layout layout = {.turnouts = turnouts,
                                       .turnout_count = 2,
                                       .signals = &signal,
                                       .signal_count = 1,
                                       .sensor_count = SENSORS};
    session run = {.data = data, .left = size};
    uint8_t mode = next(&run);
    run.can = mode % 2 == 1;
    size_t needed = tctl_wire_memory_needed(&layout, LOCOS);
    void *memory = malloc(needed);
    run.wire = tctl_wire_create(&layout, run.can ? TCTL_PROTOCOL_CAN : TCTL_PROTOCOL_6051, LOCOS,
                                memory, needed, 0);
    tctl_wire_set_slack(run.wire, mode >= 192 ? TCTL_MS(30) : 0);
    while (run.left > 0) {
        act(&run);
    }
    /* Whatever has happened, and though nothing answers any more, the wire must come to an end. */
    tctl_wire_close(run.wire);
    for (int calls = 0; !tctl_wire_is_flushed(run.wire); calls++) {
        REQUIRE(calls < 10000);
        step(&run, TCTL_SECOND);
    }
    free(memory);
}

START_TEST(no_mix_of_wishes_and_replies_breaks_or_hangs_the_wire)
{
    bench_seed(1);
    for (int round = 0; round < 5000; round++) {
        uint8_t input[1500];
        size_t size = (size_t)bench_random(sizeof input);
        for (size_t i = 0; i < size; i++) {
            input[i] = (uint8_t)bench_random(256);
        }
        play(input, size);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, no_mix_of_wishes_and_replies_breaks_or_hangs_the_wire);
}
