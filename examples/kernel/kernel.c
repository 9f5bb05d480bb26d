/* A stand-in for your kernel, for QEMU's raspi3b: it polls two UARTs and runs one task. */
#include "train_task.h"

enum { TIMER_LOW = 0x3004, RESET_CONTROL = 0x10001C, WATCHDOG = 0x100024, CONSOLE_DATA = 0x201000 };
enum { TRACK_DATA = 0x215040, TRACK_STATUS = 0x215054, TRACK_HAS_BYTE = 1 };

void kernel_main(void);

static volatile uint32_t *device(uintptr_t offset)
{
    return (volatile uint32_t *)(0x3F000000 + offset); /* NOLINT(performance-no-int-to-ptr) */
}

tctl_us kernel_now_us(void)
{
    static tctl_us now_us;
    now_us += (uint32_t)(*device(TIMER_LOW) - (uint32_t)now_us);
    return now_us;
}

size_t kernel_receive(uint8_t *bytes, size_t capacity, tctl_us deadline_us)
{
    size_t count = 0;
    do {
        while (count < capacity && (*device(TRACK_STATUS) & TRACK_HAS_BYTE) != 0) {
            bytes[count++] = (uint8_t)*device(TRACK_DATA);
        }
    } while (count == 0 && kernel_now_us() < deadline_us);
    return count;
}

/* QEMU's UARTs take a byte at any time. A real 6051 needs the CTS handshake of shim/pacer.h. */
void kernel_send(const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        *device(TRACK_DATA) = bytes[i];
    }
}

void kernel_print_line(const char *text)
{
    for (; *text != '\0'; text++) {
        *device(CONSOLE_DATA) = (uint8_t)*text;
    }
    *device(CONSOLE_DATA) = '\n';
}

void kernel_main(void)
{
    train_task();
    /* A reboot, which ends QEMU if it was started with -no-reboot. */
    *device(WATCHDOG) = 0x5A000001;
    *device(RESET_CONTROL) = 0x5A000020;
}
