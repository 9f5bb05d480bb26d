/* Hands bytes to a 6051 one at a time, as its CTS line allows. Freestanding.
 *
 * The box drops CTS when it takes a byte, and raises it when it wants the next. Until it has been
 * seen to do so, and whenever it stops, the bytes are spaced by time alone. */
#ifndef SHIM_PACER_H
#define SHIM_PACER_H

#include "trainctl/types.h"

enum { SHIM_PACER_CAPACITY = 256 };

/** All zero is an empty pacer. */
typedef struct shim_pacer {
    uint8_t bytes[SHIM_PACER_CAPACITY];
    size_t first;
    size_t count;
    tctl_us free_us;    /**< When the last byte will have left. */
    tctl_us waiting_us; /**< Since when the first byte could have gone, but for CTS. */
    int credit;         /**< How many more handshakes may fail before CTS is ignored. */
} shim_pacer;

/** Queues all the bytes, or none if they do not fit. */
void shim_pacer_add(shim_pacer *pacer, tctl_us now_us, const uint8_t *bytes, size_t count);

/** Takes the byte that is to be written now, if any. `invited` says that CTS is asserted, and has
 *  dropped since the last byte as far as the port can tell. */
bool shim_pacer_take(shim_pacer *pacer, tctl_us now_us, bool invited, uint8_t *byte);

/** `invited` for a port that may report CTS late, or miss a short pulse, as USB adapters do. Until
 *  it has seen a change, an asserted CTS may date from before the last byte, or be unconnected. */
bool shim_pacer_is_invited(const shim_pacer *pacer, tctl_us now_us, bool asserted, bool changed);

/** When to call shim_pacer_take() next; TCTL_NEVER if nothing is queued. */
tctl_us shim_pacer_deadline_us(const shim_pacer *pacer, tctl_us now_us);

#endif
