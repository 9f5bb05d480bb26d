/* The processor time of a wire that has nothing new to say or hear, by the number of locos. */
#include "trainctl/wire.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { ROUNDS = 3000000, DUMP_BYTES = 10, POLL = 133 };

/* Plays a box that answers everything in its usual time. Returns the time of the next call. */
static tctl_us exchange(tctl_wire *wire, tctl_protocol protocol, tctl_us now_us)
{
    uint8_t bytes[TCTL_WIRE_BURST];
    tctl_wire_advance(wire, now_us);
    size_t count = tctl_wire_transmit(wire, now_us, bytes);
    for (tctl_wire_event event; tctl_wire_next_event(wire, &event);) {
    }
    if (count > 0 && protocol == TCTL_PROTOCOL_CAN) {
        bytes[1] |= 1;
        now_us += TCTL_MS(4);
    } else if (count == 1 && bytes[0] == POLL) {
        count = DUMP_BYTES;
        memset(bytes, 0, count);
        now_us += TCTL_MS(61);
    } else {
        return tctl_wire_deadline_us(wire);
    }
    tctl_wire_receive(wire, now_us, bytes, count);
    return now_us;
}

static void measure(const char *name, tctl_protocol protocol, tctl_train_id locos)
{
    static const tctl_layout layout = {.sensor_count = 80};
    static int64_t memory[1 << 14];
    tctl_wire *wire = tctl_wire_create(&layout, protocol, locos, memory, sizeof memory, 0);
    for (tctl_train_id loco = 1; loco <= locos; loco++) {
        tctl_wire_add_loco(wire, loco);
    }
    tctl_us now_us = 0;
    clock_t started = clock();
    for (int round = 0; round < ROUNDS; round++) {
        now_us = exchange(wire, protocol, now_us);
    }
    double took_ns = (double)(clock() - started) * 1e9 / CLOCKS_PER_SEC;
    printf("%-4s %3d locos: %4.0f ns per call, %4.0f ns per simulated second\n", name, locos,
           took_ns / ROUNDS, took_ns * 1e6 / (double)now_us);
}

int main(void)
{
    measure("6051", TCTL_PROTOCOL_6051, 6);
    measure("6051", TCTL_PROTOCOL_6051, 80);
    measure("CAN", TCTL_PROTOCOL_CAN, 6);
    measure("CAN", TCTL_PROTOCOL_CAN, 250);
    return 0;
}
