#include "shim/pi/drivers/timer.h"

#include "shim/pi/drivers/registers.h"

enum { STATUS = 0x3000, LOW = 0x3004, HIGH = 0x3008, COMPARE_1 = 0x3010, MATCH_1 = 1 << 1 };
enum { RESET_CONTROL = 0x10001C, WATCHDOG = 0x100024, PASSWORD = 0x5A000000, FULL_RESET = 0x20 };

#define LEAST_WAIT_US ((tctl_us)20)

tctl_us pi_now_us(void)
{
    for (;;) {
        uint32_t high = pi_read(HIGH);
        uint32_t low = pi_read(LOW);
        if (pi_read(HIGH) == high) {
            return (tctl_us)((uint64_t)high << 32 | low);
        }
    }
}

void pi_timer_wake_at(tctl_us at_us)
{
    /* A compare value that has already passed would match only after 71 minutes. */
    tctl_us margin_us = LEAST_WAIT_US;
    do {
        tctl_us now_us = pi_now_us();
        at_us = at_us < now_us + margin_us ? now_us + margin_us : at_us;
        at_us = at_us > now_us + TCTL_SECOND ? now_us + TCTL_SECOND : at_us;
        pi_write(STATUS, MATCH_1);
        pi_write(COMPARE_1, (uint32_t)at_us);
        margin_us *= 2;
    } while (pi_now_us() >= at_us);
}

void pi_start_reboot(void)
{
    pi_write(WATCHDOG, PASSWORD | 1);
    pi_write(RESET_CONTROL, PASSWORD | FULL_RESET);
}
