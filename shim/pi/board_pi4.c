/* A Raspberry Pi 4: the 6051 on UART3, CAN through an MCP2515, and a GIC-400. */
#include "shim/pi/board.h"
#include "shim/pi/drivers/mcp2515.h"
#include "shim/pi/drivers/registers.h"
#include "shim/pi/drivers/uart.h"

enum { GICD_CTLR = 0x1841000, GICD_ENABLE = 0x1841100, GICD_PRIORITY = 0x1841400 };
enum { GICD_TARGET = 0x1841800, GICC_CTLR = 0x1842000, GICC_PMR = 0x1842004 };
enum { GICC_IAR = 0x184200C, GICC_EOIR = 0x1842010 };
enum { TIMER_1 = 97, GPIO_BANK_0 = 145, UARTS = 153, NONE_PENDING = 1023 };
enum { CORE_0 = 1, MIDDLE_PRIORITY = 0xA0, LET_ALL_THROUGH = 0xFF };

const char pi_board_name[] = "Raspberry Pi 4";
const uintptr_t pi_board_base = 0xFE000000;
/* With the data cache off, the controller's longest steps are slow; and CTS may be missing. */
const tctl_us pi_board_slack_us = TCTL_MS(40);

static struct {
    bool open;
    tctl_protocol protocol;
    shim_pacer pacer;
    pi_mcp2515 chip;
} track;

static void set_byte(uint32_t row, uint32_t id, uint32_t value)
{
    uint32_t offset = row + id / 4 * 4;
    uint32_t shift = 8 * (id % 4);
    pi_write(offset, (pi_read(offset) & ~(0xFFU << shift)) | value << shift);
}

static void enable_interrupt(uint32_t id)
{
    set_byte(GICD_PRIORITY, id, MIDDLE_PRIORITY);
    set_byte(GICD_TARGET, id, CORE_0);
    pi_write(GICD_ENABLE + id / 32 * 4, 1U << (id % 32));
}

void pi_board_start(void)
{
    track.open = false;
    enable_interrupt(TIMER_1);
    enable_interrupt(UARTS);
    pi_write(GICC_PMR, LET_ALL_THROUGH);
    pi_write(GICD_CTLR, pi_read(GICD_CTLR) | 1);
    pi_write(GICC_CTLR, pi_read(GICC_CTLR) | 1);
}

bool pi_board_open_link(tctl_protocol protocol)
{
    if (protocol == TCTL_PROTOCOL_6051) {
        track.pacer = (shim_pacer){0};
        pi_6051_start();
    } else if (pi_mcp2515_start(&track.chip)) {
        enable_interrupt(GPIO_BANK_0);
    } else {
        return false;
    }
    track.protocol = protocol;
    track.open = true;
    return true;
}

tctl_us pi_board_serve_link(pi_ring *in, pi_ring *out, tctl_us now_us)
{
    if (!track.open) {
        return TCTL_NEVER;
    }
    return track.protocol == TCTL_PROTOCOL_CAN ? pi_mcp2515_serve(&track.chip, in, out, now_us)
                                               : pi_6051_serve(&track.pacer, in, out, now_us);
}

uint32_t pi_board_claim_interrupt(void)
{
    return pi_read(GICC_IAR);
}

void pi_board_end_interrupt(uint32_t claim)
{
    if (claim != NONE_PENDING) {
        pi_write(GICC_EOIR, claim);
    }
}
