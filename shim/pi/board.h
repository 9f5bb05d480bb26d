/* What differs between a Raspberry Pi 4 (board_pi4.c) and QEMU's raspi3b (board_qemu.c). */
#ifndef SHIM_PI_BOARD_H
#define SHIM_PI_BOARD_H

#include "shim/pi/drivers/ring.h"
#include "trainctl/track.h"

extern const char pi_board_name[];
extern const uintptr_t pi_board_base;
extern const tctl_us pi_board_slack_us;

/** Routes the interrupts of the timer and the console to this core. */
void pi_board_start(void);

/** False if the hardware for the protocol does not answer. */
bool pi_board_open_link(tctl_protocol protocol);

/** Moves what bytes it can without waiting, and returns when to be called again. */
tctl_us pi_board_serve_link(pi_ring *in, pi_ring *out, tctl_us now_us);

/** These two go round the handling of an interrupt. */
uint32_t pi_board_claim_interrupt(void);
void pi_board_end_interrupt(uint32_t claim);

#endif
