/* Bytes on their way between a device and the main loop. */
#ifndef SHIM_PI_RING_H
#define SHIM_PI_RING_H

#include "trainctl/types.h"

enum { PI_RING_SIZE = 16384 };

/** All zero is empty. */
typedef struct pi_ring {
    size_t first;
    size_t count;
    uint8_t bytes[PI_RING_SIZE];
} pi_ring;

/** Adds all the bytes, or none if they do not fit. */
static inline bool pi_ring_put(pi_ring *ring, const uint8_t *bytes, size_t count)
{
    if (ring->count + count > PI_RING_SIZE) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        ring->bytes[(ring->first + ring->count++) % PI_RING_SIZE] = bytes[i];
    }
    return true;
}

static inline size_t pi_ring_take(pi_ring *ring, uint8_t *bytes, size_t capacity)
{
    size_t count = 0;
    for (; count < capacity && ring->count > 0; ring->count--) {
        bytes[count++] = ring->bytes[ring->first];
        ring->first = (ring->first + 1) % PI_RING_SIZE;
    }
    return count;
}

#endif
