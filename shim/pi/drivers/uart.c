#include "shim/pi/drivers/uart.h"

#include "shim/pi/drivers/gpio.h"
#include "shim/pi/drivers/registers.h"

enum { UART0 = 0x201000, UART3 = 0x201600 };
enum { DR = 0x00, FR = 0x18, IBRD = 0x24, FBRD = 0x28, LCRH = 0x2C, CR = 0x30 };
enum { IMSC = 0x38, RIS = 0x3C, ICR = 0x44 };
enum { FR_CTS = 0x01, FR_RX_EMPTY = 0x10, FR_TX_FULL = 0x20 };
enum { CTS_CHANGED = 0x02, RECEIVED = 0x10, RECEIVE_TIMEOUT = 0x40, ALL_INTERRUPTS = 0x7FF };
enum { EIGHT_BITS = 0x60, FIFOS = 0x10, TWO_STOP_BITS = 0x08, ENABLED = 0x301 };
enum { CLOCK_HZ = 48000000, CONSOLE_BAUD = 115200, MARKLIN_BAUD = 2400 };
enum { CONSOLE_TX = 14, CONSOLE_RX = 15, MARKLIN_TX = 4, MARKLIN_RX, MARKLIN_CTS, MARKLIN_RTS };
enum { BLUETOOTH_TX = 32, BLUETOOTH_RX = 33 };
enum { GARBLED = 0x700 }; /* In DR: a framing error, a parity error or a break. */

/* Less than the console's FIFO takes to run empty. */
#define REFILL_US TCTL_MS(1)

static void start(uint32_t uart, uint32_t baud, uint32_t format)
{
    uint32_t divisor_64ths = (4 * CLOCK_HZ + baud / 2) / baud;
    pi_write(uart + CR, 0);
    pi_write(uart + IBRD, divisor_64ths / 64);
    pi_write(uart + FBRD, divisor_64ths % 64);
    pi_write(uart + LCRH, format); /* The divisor takes effect only now. */
    pi_write(uart + ICR, ALL_INTERRUPTS);
    pi_write(uart + IMSC, RECEIVED | RECEIVE_TIMEOUT);
    pi_write(uart + CR, ENABLED);
}

void pi_console_start(void)
{
    /* The firmware leaves UART0 wired to the Bluetooth chip, whose line would mix with ours. */
    pi_gpio_set_up(BLUETOOTH_TX, PI_PIN_INPUT, PI_PULL_UP);
    pi_gpio_set_up(BLUETOOTH_RX, PI_PIN_INPUT, PI_PULL_UP);
    pi_gpio_set_up(CONSOLE_TX, PI_PIN_ALT0, PI_PULL_NONE);
    pi_gpio_set_up(CONSOLE_RX, PI_PIN_ALT0, PI_PULL_UP);
    start(UART0, CONSOLE_BAUD, EIGHT_BITS | FIFOS);
}

void pi_6051_start(void)
{
    pi_gpio_set_up(MARKLIN_TX, PI_PIN_ALT4, PI_PULL_NONE);
    pi_gpio_set_up(MARKLIN_RX, PI_PIN_ALT4, PI_PULL_UP);
    pi_gpio_set_up(MARKLIN_CTS, PI_PIN_ALT4, PI_PULL_UP);
    pi_gpio_set_up(MARKLIN_RTS, PI_PIN_ALT4, PI_PULL_NONE);
    start(UART3, MARKLIN_BAUD, EIGHT_BITS | TWO_STOP_BITS);
}

/* Emptying the receiver also clears its interrupts. */
static void receive(uint32_t uart, pi_ring *in)
{
    while ((pi_read(uart + FR) & FR_RX_EMPTY) == 0) {
        uint32_t data = pi_read(uart + DR);
        uint8_t byte = (uint8_t)data;
        /* Dropping it spoils its dump, where it would have made false reports. */
        if ((data & GARBLED) == 0) {
            pi_ring_put(in, &byte, 1);
        }
    }
}

tctl_us pi_console_serve(pi_ring *in, pi_ring *out, tctl_us now_us)
{
    receive(UART0, in);
    uint8_t byte = 0;
    /* An emulated UART is never full, and must not hold up the railway's bytes. */
    for (int room = 256;
         room > 0 && (pi_read(UART0 + FR) & FR_TX_FULL) == 0 && pi_ring_take(out, &byte, 1) == 1;
         room--) {
        pi_write(UART0 + DR, byte);
    }
    return out->count > 0 ? now_us + REFILL_US : TCTL_NEVER;
}

tctl_us pi_6051_serve(shim_pacer *pacer, pi_ring *in, pi_ring *out, tctl_us now_us)
{
    receive(UART3, in);
    uint8_t byte = 0;
    while (pi_ring_take(out, &byte, 1) == 1) {
        shim_pacer_add(pacer, now_us, &byte, 1);
    }
    /* The pulse on CTS may be too short to see, but the UART remembers that it changed. */
    bool changed = (pi_read(UART3 + RIS) & CTS_CHANGED) != 0;
    uint32_t flags = pi_read(UART3 + FR);
    if ((flags & FR_TX_FULL) == 0 &&
        shim_pacer_take(pacer, now_us, changed && (flags & FR_CTS) != 0, &byte)) {
        pi_write(UART3 + ICR, CTS_CHANGED);
        pi_write(UART3 + DR, byte);
    }
    return shim_pacer_deadline_us(pacer, now_us);
}
