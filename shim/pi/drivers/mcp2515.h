/* An MCP2515 CAN controller with a 16 MHz crystal, on SPI0 with its interrupt on GPIO 17.
 * Frames come and go in their 13-byte network form. */
#ifndef SHIM_PI_MCP2515_H
#define SHIM_PI_MCP2515_H

#include "shim/pi/drivers/ring.h"

typedef struct pi_mcp2515 {
    tctl_us loaded_us;
    bool second_is_older; /* Of the two receive buffers. */
} pi_mcp2515;

/** Joins the bus at 250 kbit/s. False if no chip answers. */
bool pi_mcp2515_start(pi_mcp2515 *chip);

/** Moves what frames it can without waiting, and returns when to be called again. */
tctl_us pi_mcp2515_serve(pi_mcp2515 *chip, pi_ring *in, pi_ring *out, tctl_us now_us);

#endif
