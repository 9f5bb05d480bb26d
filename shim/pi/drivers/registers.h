/* The one way to the Raspberry Pi's devices, so that tests can put models in their place. */
#ifndef SHIM_PI_REGISTERS_H
#define SHIM_PI_REGISTERS_H

#include "trainctl/types.h"

/** `offset` is from the peripheral base. */
uint32_t pi_read(uint32_t offset);
void pi_write(uint32_t offset, uint32_t value);

#endif
