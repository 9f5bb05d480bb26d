/* The controller as one task of your own kernel or RTOS. */
#ifndef EXAMPLES_KERNEL_TRAIN_TASK_H
#define EXAMPLES_KERNEL_TRAIN_TASK_H

#include <trainctl/types.h>

/* Your kernel provides these, and memcpy, memmove, memset and memcmp. */

/** Microseconds on a clock that never goes back. */
tctl_us kernel_now_us(void);

/** Blocks until bytes have come from the railway, or until the deadline. Returns how many. */
size_t kernel_receive(uint8_t *bytes, size_t capacity, tctl_us deadline_us);

/** Queues bytes for the railway, and returns at once. */
void kernel_send(const uint8_t *bytes, size_t count);

void kernel_print_line(const char *text);

/** Drives train 24 from A1 to C13, and returns whether it arrived. */
bool train_task(void);

#endif
