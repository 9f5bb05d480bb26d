/* Cuts the caller's block into tables.
 *
 * The same code measures and builds: with a NULL base, it only counts. */
#ifndef TRAINCTL_ARENA_H
#define TRAINCTL_ARENA_H

#include "trainctl/types.h"

typedef struct tctl_arena {
    uint8_t *base;
    size_t used;
} tctl_arena;

/** Zeroed room for `count` items, or NULL while measuring. */
static inline void *tctl_arena_take(tctl_arena *arena, size_t count, size_t item_size)
{
    size_t start = arena->used;
    arena->used += (count * item_size + sizeof(int64_t) - 1) / sizeof(int64_t) * sizeof(int64_t);
    if (arena->base == NULL) {
        return NULL;
    }
    uint8_t *room = arena->base + start;
    for (size_t i = 0, size = arena->used - start; i < size; i++) {
        room[i] = 0;
    }
    return room;
}

#endif
