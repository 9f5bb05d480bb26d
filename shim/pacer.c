#include "shim/pacer.h"

#define BYTE_US ((tctl_us)4584)
#define GAP_WITHOUT_CTS_US TCTL_MS(2)
/* Some boxes hold CTS low between the two bytes of a command. */
#define CTS_TIMEOUT_US TCTL_MS(50)
#define CTS_POLL_US ((tctl_us)500)

enum { FULL_CREDIT = 3 };

void shim_pacer_add(shim_pacer *pacer, tctl_us now_us, const uint8_t *bytes, size_t count)
{
    if (pacer->count == 0) {
        pacer->waiting_us = now_us > pacer->free_us ? now_us : pacer->free_us;
    }
    if (pacer->count + count > SHIM_PACER_CAPACITY) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        pacer->bytes[(pacer->first + pacer->count++) % SHIM_PACER_CAPACITY] = bytes[i];
    }
}

static tctl_us uninvited_us(const shim_pacer *pacer)
{
    return pacer->credit > 0 ? pacer->waiting_us + CTS_TIMEOUT_US
                             : pacer->free_us + GAP_WITHOUT_CTS_US;
}

bool shim_pacer_is_invited(const shim_pacer *pacer, tctl_us now_us, bool asserted, bool changed)
{
    return asserted && (changed || now_us >= pacer->free_us + GAP_WITHOUT_CTS_US);
}

bool shim_pacer_take(shim_pacer *pacer, tctl_us now_us, bool invited, uint8_t *byte)
{
    if (pacer->count == 0 || now_us < (invited ? pacer->free_us : uninvited_us(pacer))) {
        return false;
    }
    pacer->credit = invited ? FULL_CREDIT : pacer->credit - (pacer->credit > 0);
    *byte = pacer->bytes[pacer->first];
    pacer->first = (pacer->first + 1) % SHIM_PACER_CAPACITY;
    pacer->count--;
    pacer->free_us = now_us + BYTE_US;
    pacer->waiting_us = pacer->free_us;
    return true;
}

tctl_us shim_pacer_deadline_us(const shim_pacer *pacer, tctl_us now_us)
{
    if (pacer->count == 0) {
        return TCTL_NEVER;
    }
    return now_us < pacer->free_us ? pacer->free_us : now_us + CTS_POLL_US;
}
