/* The controller's side of both protocols. The first byte picks the protocol and the layout. Each
 * later one is an action, some of which take the bytes that follow as what the box sent. */
#include "fuzz/support.h"

#include "trainctl/wire.h"

#include <string.h>

enum { LOCO = 24, DUMP = 128, MOST_MODULES = 31 };

typedef struct session {
    const tctl_layout *layout;
    bool can;
    tctl_wire *wire;
    tctl_us now_us;
    uint8_t sent[TCTL_WIRE_BURST];
    size_t sent_count; /* Of the latest burst, until it is answered. */
} session;

static void service(session *run)
{
    tctl_wire_event event;
    tctl_wire_advance(run->wire, run->now_us);
    size_t count = tctl_wire_transmit(run->wire, run->now_us, run->sent);
    FUZZ_REQUIRE(count <= sizeof run->sent);
    run->sent_count = count > 0 ? count : run->sent_count;
    while (tctl_wire_next_event(run->wire, &event)) {
        FUZZ_REQUIRE(event.earliest_us <= event.latest_us);
        if (event.kind == TCTL_WIRE_CLOSED || event.kind == TCTL_WIRE_OPENED) {
            FUZZ_REQUIRE(event.id < run->layout->sensor_count && event.latest_us <= run->now_us);
        }
        FUZZ_REQUIRE(event.kind != TCTL_WIRE_TURNOUT_SET || event.id < run->layout->turnout_count);
    }
}

/* Says what a sound box would, if anything. Mutation alone seldom gets through the start-up. */
static bool answer(session *run)
{
    uint8_t reply[2 * MOST_MODULES] = {0};
    size_t count = run->sent_count;
    if (run->can) {
        memcpy(reply, run->sent, count);
        reply[1] |= 1;
        run->now_us += count > 0 ? TCTL_MS(2) : 0;
    } else {
        int modules = count > 0 ? run->sent[count - 1] - DUMP : 0;
        count = modules > 0 && modules <= MOST_MODULES ? 2 * (size_t)modules : 0;
        run->now_us += TCTL_MS(6) * (tctl_us)count;
    }
    run->sent_count = 0;
    tctl_wire_receive(run->wire, run->now_us, reply, count);
    return count > 0;
}

static void await_deadline(session *run)
{
    tctl_us deadline_us = tctl_wire_deadline_us(run->wire);
    if (deadline_us > run->now_us && deadline_us < TCTL_NEVER) {
        run->now_us = deadline_us;
    }
}

static void wish(tctl_wire *wire, const tctl_layout *layout, uint8_t value)
{
    switch (value % 5) {
    case 0: tctl_wire_set_step(wire, LOCO, value % TCTL_STEP_COUNT); break;
    case 1: tctl_wire_reverse(wire, LOCO); break;
    case 2: tctl_wire_throw(wire, (uint16_t)(value % layout->turnout_count), value % 2); break;
    case 3: tctl_wire_set_function(wire, LOCO, value / 5, value % 2); break;
    default: tctl_wire_set_power(wire, value % 2); break;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size == 0) {
        return 0;
    }
    const tctl_layout *layout = fuzz_layout(bytes[0] / 2U);
    tctl_protocol protocol = bytes[0] % 2 == 0 ? TCTL_PROTOCOL_6051 : TCTL_PROTOCOL_CAN;
    size_t needed = tctl_wire_memory_needed(layout, 1);
    void *memory = files_allocate(needed, 1);
    tctl_wire *wire = tctl_wire_create(layout, protocol, 1, memory, needed, 0);
    FUZZ_REQUIRE(wire != NULL && tctl_wire_add_loco(wire, LOCO) == TCTL_OK);
    session run = {.layout = layout, .can = protocol == TCTL_PROTOCOL_CAN, .wire = wire};
    for (size_t i = 1; i < size;) {
        uint8_t action = bytes[i] / 64;
        uint8_t value = bytes[i++] % 64;
        if (action == 0) {
            size_t count = value < size - i ? value : size - i;
            run.now_us += TCTL_MS(4) * (tctl_us)count;
            tctl_wire_receive(wire, run.now_us, bytes + i, count);
            i += count;
        } else if (action == 1) {
            run.now_us += TCTL_MS(1) * value * value;
        } else if (action == 2) {
            wish(wire, layout, value);
        } else if (value % 2 == 0) {
            await_deadline(&run);
        } else {
            for (int round = 0; round < value / 2; round++) {
                if (!answer(&run)) {
                    await_deadline(&run);
                }
                service(&run);
            }
        }
        service(&run);
    }
    free(memory);
    return 0;
}
