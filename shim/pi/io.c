#include "shim/pi/io.h"

#include "shim/last_words.h"
#include "shim/pi/board.h"
#include "shim/pi/boot/cpu.h"
#include "shim/pi/drivers/timer.h"
#include "shim/pi/drivers/uart.h"

/* Longer than a dump that is under way, and than the last bytes take to leave a UART. */
#define LINGER_US TCTL_MS(100)
#define FLUSH_TIMEOUT_US (3 * TCTL_SECOND)

/* The main loop touches these only with interrupts masked. */
static struct {
    pi_ring keys;
    pi_ring screen;
    pi_ring from_track;
    pi_ring to_track;
    tctl_us wake_us;
    tctl_protocol protocol;
    bool link_open;
} io;

static tctl_us earlier(tctl_us a, tctl_us b)
{
    return a < b ? a : b;
}

/* Returns whether a device still has bytes to send. */
static bool serve_devices(void)
{
    tctl_us now_us = pi_now_us();
    tctl_us next_us = pi_board_serve_link(&io.from_track, &io.to_track, now_us);
    next_us = earlier(next_us, pi_console_serve(&io.keys, &io.screen, now_us));
    pi_timer_wake_at(io.wake_us > now_us ? earlier(next_us, io.wake_us) : next_us);
    return next_us != TCTL_NEVER;
}

void pi_interrupt(void)
{
    uint32_t claim = pi_board_claim_interrupt();
    serve_devices();
    pi_board_end_interrupt(claim);
}

void pi_io_start(void)
{
    pi_console_start();
    pi_board_start();
    serve_devices();
    pi_unmask_interrupts();
}

bool pi_link_open(tctl_protocol protocol)
{
    pi_mask_interrupts();
    io.protocol = protocol;
    io.link_open = pi_board_open_link(protocol);
    io.from_track.count = 0;
    pi_unmask_interrupts();
    return io.link_open;
}

static size_t take(pi_ring *ring, uint8_t *bytes, size_t capacity)
{
    pi_mask_interrupts();
    size_t count = pi_ring_take(ring, bytes, capacity);
    pi_unmask_interrupts();
    return count;
}

size_t pi_link_read(uint8_t *bytes, size_t capacity)
{
    return take(&io.from_track, bytes, capacity);
}

bool pi_next_key(char *key)
{
    return take(&io.keys, (uint8_t *)key, 1) == 1;
}

void pi_link_write(const uint8_t *bytes, size_t count)
{
    pi_mask_interrupts();
    pi_ring_put(&io.to_track, bytes, count);
    serve_devices();
    pi_unmask_interrupts();
}

size_t pi_print_backlog(void)
{
    pi_mask_interrupts();
    size_t count = io.screen.count;
    pi_unmask_interrupts();
    return count;
}

void pi_print(const char *text)
{
    for (bool ended = *text == '\0'; !ended;) {
        pi_mask_interrupts();
        bool taken = *text == '\n' ? pi_ring_put(&io.screen, (const uint8_t *)"\r\n", 2)
                                   : pi_ring_put(&io.screen, (const uint8_t *)text, 1);
        text += taken;
        ended = *text == '\0';
        if (ended || !taken) {
            serve_devices();
        }
        pi_unmask_interrupts();
    }
}

tctl_us pi_sleep(tctl_us until_us)
{
    tctl_us slept_us = 0;
    pi_mask_interrupts();
    io.wake_us = until_us;
    serve_devices();
    for (tctl_us now_us = pi_now_us();
         now_us < until_us && io.keys.count == 0 && io.from_track.count == 0;
         now_us = pi_now_us()) {
        pi_wait_for_interrupt();
        slept_us += pi_now_us() - now_us;
        pi_unmask_interrupts();
        pi_mask_interrupts();
    }
    pi_unmask_interrupts();
    return slept_us;
}

/* Polls, so that it also works inside an exception. */
static void flush(void)
{
    tctl_us give_up_us = pi_now_us() + FLUSH_TIMEOUT_US;
    for (tctl_us until_us = pi_now_us() + LINGER_US; pi_now_us() < earlier(until_us, give_up_us);) {
        until_us = serve_devices() ? pi_now_us() + LINGER_US : until_us;
    }
}

void pi_reboot(void)
{
    pi_mask_interrupts();
    flush();
    pi_start_reboot();
    for (;;) {
        pi_wait_for_interrupt();
    }
}

static void put_fault_line(const char *label, uint64_t value)
{
    for (; *label != '\0'; label++) {
        pi_ring_put(&io.screen, (const uint8_t *)label, 1);
    }
    for (int shift = 60; shift >= 0; shift -= 4) {
        pi_ring_put(&io.screen, (const uint8_t *)&"0123456789abcdef"[value >> shift & 0xF], 1);
    }
}

void pi_fault(uint64_t syndrome, uint64_t address)
{
    io.screen.count = 0;
    put_fault_line("\x1b[r\r\nprocessor exception; cutting the track power. ESR 0x", syndrome);
    put_fault_line(" at 0x", address);
    flush();
    if (io.link_open) {
        shim_words words = shim_last_words(io.protocol);
        pi_ring_put(&io.to_track, words.bytes, words.count);
    }
    pi_reboot();
}
