/* A pretend 6051 for the bench. It fails the test if the line's rules are broken. */
#ifndef TESTS_WIRE_BOX6051_H
#define TESTS_WIRE_BOX6051_H

#include "tests/wire/bench.h"

typedef struct box6051 {
    bool bunched; /**< A dump's bytes come together, at the time of the last. */
    bool jittery; /**< The reply starts, and the latches are read, at random legal times. */
    bool mute;    /**< It hears, but its replies are lost. */
    bool no_latches;
    int lose_byte;  /**< Which byte of the next dump is lost, from 1; or 0. */
    int extra_byte; /**< Before which byte of the next dump a 0 is added, from 1; or 0. */
    int awaiting;   /**< The first byte of a command that lacks its address, or -1. */
    bool power;
    bool reset_mode;
    uint8_t speed[256]; /**< The latest speed byte for each address. */
    int reversals[256];
    uint8_t turnout[256]; /**< The latest command, 33 or 34, for each address. */
    tctl_us coil_on_us;   /**< TCTL_NEVER while none is on. */
    uint8_t coil;         /**< Its address. */
    tctl_us shortest_coil_us;
    tctl_us longest_coil_us;
    tctl_us line_free_us;
    tctl_us dump_end_us;
    tctl_us sampled_us;
    size_t sent_in_dump;
    tctl_us closed_us[BENCH_SENSORS];
    tctl_us opened_us[BENCH_SENSORS];
} box6051;

extern box6051 box;

void box6051_open(const tctl_layout *layout);

/** Opens the bench's layout, and lets it settle. */
void box6051_start(void);

void box6051_close_contact(tctl_sensor_id sensor, tctl_us from_us, tctl_us duration_us);

/** The logged bytes in decimal, without the lab's poll (133). Valid until the next call. */
const char *box6051_commands(void);

#endif
