/* A first-come queue of small numbers, each at most once. Everything is O(1). */
#ifndef TRAINCTL_WIRE_QUEUE_H
#define TRAINCTL_WIRE_QUEUE_H

#include "arena.h"

typedef struct tctl_queue_link {
    uint16_t before;
    uint16_t after;
    bool queued;
} tctl_queue_link;

typedef struct tctl_queue {
    tctl_queue_link *links;
    uint16_t first; /* TCTL_NONE when empty. */
    uint16_t last;
} tctl_queue;

/** An empty queue for the numbers below `count`. */
static inline tctl_queue tctl_queue_take(tctl_arena *arena, size_t count)
{
    tctl_queue queue = {tctl_arena_take(arena, count, sizeof(tctl_queue_link)), TCTL_NONE,
                        TCTL_NONE};
    return queue;
}

static inline bool tctl_queue_is_empty(const tctl_queue *queue)
{
    return queue->first == TCTL_NONE;
}

/** An item that is already queued keeps its place. */
static inline void tctl_queue_add(tctl_queue *queue, uint16_t item)
{
    if (queue->links[item].queued) {
        return;
    }
    queue->links[item] = (tctl_queue_link){queue->last, TCTL_NONE, true};
    *(queue->last == TCTL_NONE ? &queue->first : &queue->links[queue->last].after) = item;
    queue->last = item;
}

static inline void tctl_queue_remove(tctl_queue *queue, uint16_t item)
{
    tctl_queue_link *link = &queue->links[item];
    if (!link->queued) {
        return;
    }
    *(link->before == TCTL_NONE ? &queue->first : &queue->links[link->before].after) = link->after;
    *(link->after == TCTL_NONE ? &queue->last : &queue->links[link->after].before) = link->before;
    link->queued = false;
}

static inline void tctl_queue_keep_if(tctl_queue *queue, uint16_t item, bool wanted)
{
    if (wanted) {
        tctl_queue_add(queue, item);
    } else {
        tctl_queue_remove(queue, item);
    }
}

/** Puts the item last, wherever it was. */
static inline void tctl_queue_send_back(tctl_queue *queue, uint16_t item)
{
    tctl_queue_remove(queue, item);
    tctl_queue_add(queue, item);
}

#endif
