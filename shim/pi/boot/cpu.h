/* Between start.S and C. */
#ifndef SHIM_PI_CPU_H
#define SHIM_PI_CPU_H

#include "trainctl/types.h"

void pi_mask_interrupts(void);
void pi_unmask_interrupts(void);

/** Sleeps until an interrupt is pending, even a masked one. */
void pi_wait_for_interrupt(void);

/* Called by start.S, with interrupts masked. */
_Noreturn void pi_main(void);
_Noreturn void pi_fault(uint64_t syndrome, uint64_t address);
void pi_interrupt(void);

#endif
