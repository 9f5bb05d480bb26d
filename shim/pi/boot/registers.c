#include "shim/pi/drivers/registers.h"

#include "shim/pi/board.h"

static volatile uint32_t *address_of(uint32_t offset)
{
    return (volatile uint32_t *)(pi_board_base + offset); /* NOLINT(performance-no-int-to-ptr) */
}

uint32_t pi_read(uint32_t offset)
{
    return *address_of(offset);
}

void pi_write(uint32_t offset, uint32_t value)
{
    *address_of(offset) = value;
}
