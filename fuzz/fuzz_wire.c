/* The controller's side of both protocols. The first byte picks the protocol and the layout. Each
 * later one is an action, some of which take the bytes that follow as what the box sent. */
#include "fuzz/support.h"

#include "trainctl/wire.h"

enum { LOCO = 24 };

static void service(tctl_wire *wire, const tctl_layout *layout, tctl_us now_us)
{
    uint8_t sent[TCTL_WIRE_BURST];
    tctl_wire_event event;
    tctl_wire_advance(wire, now_us);
    FUZZ_REQUIRE(tctl_wire_transmit(wire, now_us, sent) <= sizeof sent);
    while (tctl_wire_next_event(wire, &event)) {
        if (event.kind == TCTL_WIRE_CLOSED || event.kind == TCTL_WIRE_OPENED) {
            FUZZ_REQUIRE(event.id < layout->sensor_count);
            FUZZ_REQUIRE(event.earliest_us <= event.latest_us && event.latest_us <= now_us);
        }
        FUZZ_REQUIRE(event.kind != TCTL_WIRE_TURNOUT_SET || event.id < layout->turnout_count);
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
    size_t needed = tctl_wire_memory_needed(layout, 1);
    void *memory = files_allocate(needed, 1);
    tctl_wire *wire = tctl_wire_create(layout, bytes[0] % 2, 1, memory, needed, 0);
    FUZZ_REQUIRE(wire != NULL && tctl_wire_add_loco(wire, LOCO) == TCTL_OK);
    tctl_us now_us = 0;
    for (size_t i = 1; i < size;) {
        uint8_t action = bytes[i] / 64;
        uint8_t value = bytes[i++] % 64;
        tctl_us deadline_us = tctl_wire_deadline_us(wire);
        if (action == 0) {
            size_t count = value < size - i ? value : size - i;
            now_us += TCTL_MS(4) * (tctl_us)count;
            tctl_wire_receive(wire, now_us, bytes + i, count);
            i += count;
        } else if (action == 1) {
            now_us += TCTL_MS(1) * value * value;
        } else if (action == 2) {
            wish(wire, layout, value);
        } else if (deadline_us > now_us && deadline_us < TCTL_NEVER) {
            now_us = deadline_us;
        }
        service(wire, layout, now_us);
    }
    free(memory);
    return 0;
}
