/* Copies of a run's whole state, and the lists that are part of it. */
#include "cli/run/state.h"

#include <stdlib.h>
#include <string.h>

struct run_saved {
    size_t size;
    run_state state;
    size_t counts[RUN_LIST_COUNT];
    /** The world, then the controller, then each list. */
    _Alignas(max_align_t) unsigned char blocks[];
};

void run_list_reserve(run_list *list, size_t count)
{
    if (count <= list->capacity && list->items != NULL) {
        return;
    }
    list->capacity = count + count / 2 + 8;
    void *items = files_allocate(list->capacity, list->item_size);
    if (list->items != NULL) {
        memcpy(items, list->items, list->count * list->item_size);
    }
    free(list->items);
    list->items = items;
}

void *run_list_add(run_list *list)
{
    run_list_reserve(list, list->count + 1);
    return memset((char *)list->items + list->count++ * list->item_size, 0, list->item_size);
}

static size_t world_size(const run *self)
{
    return self->world != NULL ? sim_state_size(self->world) : 0;
}

run_saved *run_save(const run *self)
{
    size_t size = sizeof(run_saved) + world_size(self) + self->memory_size;
    for (size_t i = 0; i < RUN_LIST_COUNT; i++) {
        size += self->lists[i].count * self->lists[i].item_size;
    }
    run_saved *saved = files_allocate(size, 1);
    saved->size = size;
    saved->state = self->state;
    if (self->world != NULL) {
        sim_save(self->world, saved->blocks);
    }
    unsigned char *next = saved->blocks + world_size(self);
    memcpy(next, self->memory, self->memory_size);
    next += self->memory_size;
    for (size_t i = 0; i < RUN_LIST_COUNT; i++) {
        const run_list *list = &self->lists[i];
        saved->counts[i] = list->count;
        if (list->count > 0) {
            memcpy(next, list->items, list->count * list->item_size);
            next += list->count * list->item_size;
        }
    }
    return saved;
}

void run_restore(run *self, const run_saved *saved)
{
    self->state = saved->state;
    if (self->world != NULL) {
        sim_restore(self->world, saved->blocks);
    }
    const unsigned char *next = saved->blocks + world_size(self);
    memcpy(self->memory, next, self->memory_size);
    next += self->memory_size;
    for (size_t i = 0; i < RUN_LIST_COUNT; i++) {
        run_list *list = &self->lists[i];
        run_list_reserve(list, saved->counts[i]);
        list->count = saved->counts[i];
        memcpy(list->items, next, list->count * list->item_size);
        next += list->count * list->item_size;
    }
}

size_t run_saved_size(const run_saved *saved)
{
    return saved->size;
}

void run_saved_free(run_saved *saved)
{
    free(saved);
}
