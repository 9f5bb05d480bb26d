/* Register-level models of the Raspberry Pi 4's devices that QEMU lacks. They fail the test when a
 * driver breaks a rule of the data sheets. Addresses here are absolute. */
#ifndef TESTS_SHIM_PI_MODEL_H
#define TESTS_SHIM_PI_MODEL_H

#include "tests/support/suite.h"
#include "trainctl/types.h"

typedef struct model_uart {
    uint32_t divisor_64ths; /**< As latched by the write of LCRH. */
    uint16_t received[16];  /**< As DR gives them, with their error bits. */
    size_t received_count;
    uint8_t sent[512];
    tctl_us sent_us[512];
    size_t sent_count;
    tctl_us cts_low_us; /**< How long the far end drops CTS for after a byte; 0 if it has none. */
    tctl_us cts_cleared_us;
} model_uart;

typedef struct model_mcp2515 {
    bool absent;
    bool bus_is_dead;
    uint8_t registers[128];
    uint8_t sent[8][13];
    size_t sent_count;
    const uint8_t *arrives_after_read; /**< A frame that comes just as a buffer has been read. */
} model_mcp2515;

typedef struct model_pi {
    tctl_us now_us;
    tctl_us access_us; /**< How long each register access takes. */
    model_uart uart0;
    model_uart uart3;
    model_mcp2515 can;
} model_pi;

extern model_pi model;

void model_reset(void);

/** What was last written to an address. */
uint32_t *model_register(uint32_t address);

/** The chip's end of SPI0. */
void model_mcp2515_select(bool selected);
uint8_t model_mcp2515_exchange(uint8_t byte);

/** A frame from the bus, in the chip's own layout. */
void model_mcp2515_receive(const uint8_t *buffer);

#endif
