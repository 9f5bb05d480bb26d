/* What to tell a box when the controller has died. Freestanding. */
#ifndef SHIM_LAST_WORDS_H
#define SHIM_LAST_WORDS_H

#include "trainctl/track.h"

typedef struct shim_words {
    const uint8_t *bytes;
    size_t count;
} shim_words;

/** Cuts the track power. On a 6051 it first ends any half-sent command, and also switches the coil
 *  off; a Central Station does that by itself, and is told to forget every speed. */
static inline shim_words shim_last_words(tctl_protocol protocol)
{
    static const uint8_t serial[] = {192, 97, 32};
    static const uint8_t can[] = {0, 0, 0xC3, 0, 5, 0, 0, 0, 0, 2, 0, 0, 0,  /* Halt. */
                                  0, 0, 0xC3, 0, 5, 0, 0, 0, 0, 0, 0, 0, 0}; /* Stop. */
    return protocol == TCTL_PROTOCOL_CAN ? (shim_words){can, sizeof can}
                                         : (shim_words){serial, sizeof serial};
}

#endif
