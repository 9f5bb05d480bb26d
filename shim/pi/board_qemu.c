/* QEMU's raspi3b. It has no UART3, CTS or SPI, so the bytes of either protocol go through the mini
 * UART, which is QEMU's second -serial. */
#include "shim/pi/board.h"
#include "shim/pi/drivers/registers.h"

enum {
    ENABLE_1 = 0xB210,
    ENABLE_2 = 0xB214,
    TIMER_1 = 1 << 1,
    MINI_UART = 1 << 29,
    UART0 = 1 << 25
};
enum { DATA = 0x215040, INTERRUPTS = 0x215044, STATUS = 0x215054, RX_READY = 1, TX_FREE = 1 << 5 };

const char pi_board_name[] = "QEMU raspi3b";
const uintptr_t pi_board_base = 0x3F000000;
/* The emulator shares a computer with the far end, and MarklinSim answers after 100 ms. */
const tctl_us pi_board_slack_us = TCTL_MS(150);

void pi_board_start(void)
{
    pi_write(INTERRUPTS, RX_READY);
    pi_write(ENABLE_1, TIMER_1 | MINI_UART);
    pi_write(ENABLE_2, UART0);
}

bool pi_board_open_link(tctl_protocol protocol)
{
    (void)protocol;
    return true;
}

tctl_us pi_board_serve_link(pi_ring *in, pi_ring *out, tctl_us now_us)
{
    uint8_t byte = 0;
    while ((pi_read(STATUS) & RX_READY) != 0) {
        byte = (uint8_t)pi_read(DATA);
        pi_ring_put(in, &byte, 1);
    }
    while ((pi_read(STATUS) & TX_FREE) != 0 && pi_ring_take(out, &byte, 1) == 1) {
        pi_write(DATA, byte);
    }
    return out->count > 0 ? now_us + TCTL_MS(1) : TCTL_NEVER;
}

/* This interrupt controller only follows its devices, and needs no acknowledgement. */
uint32_t pi_board_claim_interrupt(void)
{
    return 0;
}

void pi_board_end_interrupt(uint32_t claim)
{
    (void)claim;
}
