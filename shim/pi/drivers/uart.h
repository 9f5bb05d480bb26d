/* The PL011 UARTs: the console on UART0, and the 6051 on UART3. */
#ifndef SHIM_PI_UART_H
#define SHIM_PI_UART_H

#include "shim/pacer.h"
#include "shim/pi/drivers/ring.h"

/** 115200 8N1 on GPIO 14 and 15. Like the next, it raises an interrupt for bytes received. */
void pi_console_start(void);

/** 2400 8N2 on GPIO 4 to 7. */
void pi_6051_start(void);

/* These move what bytes they can without waiting, and return when to be called again. */
tctl_us pi_console_serve(pi_ring *in, pi_ring *out, tctl_us now_us);
tctl_us pi_6051_serve(shim_pacer *pacer, pi_ring *in, pi_ring *out, tctl_us now_us);

#endif
