#include "trainctl/interlock.h"

#include "arena.h"

struct tctl_interlock {
    const tctl_layout *layout;
    tctl_train_id *holders; /* By section. */
    uint8_t *settings;      /* By turnout. */
};

static tctl_interlock *carve(const tctl_layout *layout, tctl_arena *arena)
{
    tctl_interlock *interlock = tctl_arena_take(arena, 1, sizeof *interlock);
    tctl_train_id *holders = tctl_arena_take(arena, tctl_sections_most(layout), sizeof *holders);
    uint8_t *settings = tctl_arena_take(arena, layout->turnout_count, sizeof *settings);
    if (interlock != NULL) {
        *interlock = (tctl_interlock){layout, holders, settings};
    }
    return interlock;
}

size_t tctl_interlock_memory_needed(const tctl_layout *layout)
{
    tctl_arena arena = {NULL, 0};
    carve(layout, &arena);
    return arena.used;
}

tctl_interlock *tctl_interlock_create(const tctl_sections *sections, void *memory, size_t size)
{
    if (memory == NULL || size < tctl_interlock_memory_needed(sections->layout)) {
        return NULL;
    }
    tctl_arena arena = {memory, 0};
    tctl_interlock *interlock = carve(sections->layout, &arena);
    for (size_t section = 0; section < sections->count; section++) {
        interlock->holders[section] = TCTL_NONE;
    }
    return interlock;
}

tctl_status tctl_interlock_acquire(tctl_interlock *interlock, tctl_train_id train,
                                   const tctl_section_id *wanted, size_t count,
                                   tctl_train_id *blocker)
{
    for (size_t i = 0; i < count; i++) {
        tctl_train_id holder = interlock->holders[wanted[i]];
        if (holder != TCTL_NONE && holder != train) {
            *blocker = holder;
            return TCTL_HELD;
        }
    }
    for (size_t i = 0; i < count; i++) {
        interlock->holders[wanted[i]] = train;
    }
    return TCTL_OK;
}

void tctl_interlock_release(tctl_interlock *interlock, tctl_train_id train, tctl_section_id section)
{
    if (interlock->holders[section] == train) {
        interlock->holders[section] = TCTL_NONE;
    }
}

tctl_train_id tctl_interlock_holder(const tctl_interlock *interlock, tctl_section_id section)
{
    return interlock->holders[section];
}

/* Lists the other half of each forbidden pair that `move` would complete, up to `capacity`. */
static size_t clashes_with(const tctl_interlock *interlock, tctl_turnout_setting move,
                           tctl_turnout_setting *clashes, size_t capacity)
{
    size_t count = 0;
    for (size_t i = 0; i < interlock->layout->forbidden_count; i++) {
        const tctl_forbidden_pair *pair = &interlock->layout->forbidden[i];
        bool is_first = pair->first.turnout == move.turnout;
        tctl_turnout_setting own = is_first ? pair->first : pair->second;
        tctl_turnout_setting other = is_first ? pair->second : pair->first;
        if (own.turnout == move.turnout && own.setting == move.setting &&
            interlock->settings[other.turnout] == other.setting) {
            if (count < capacity) {
                clashes[count] = other;
            }
            count++;
        }
    }
    return count;
}

static tctl_status may_move(const tctl_interlock *interlock, tctl_train_id train,
                            tctl_turnout_id turnout, const tctl_section_id *under,
                            size_t under_count, tctl_train_id *blocker)
{
    tctl_train_id holder = interlock->holders[turnout];
    if (holder != train && holder != TCTL_NONE && holder != TCTL_CLOSED) {
        *blocker = holder;
        return TCTL_HELD;
    }
    for (size_t i = 0; i < under_count; i++) {
        if (under[i] == turnout) {
            return TCTL_BUSY;
        }
    }
    return TCTL_OK;
}

tctl_status tctl_interlock_throw(tctl_interlock *interlock, tctl_train_id train,
                                 tctl_turnout_setting wanted, const tctl_section_id *under,
                                 size_t under_count, tctl_throws *throws, tctl_train_id *blocker)
{
    if (train != TCTL_NONE && interlock->holders[wanted.turnout] != train) {
        *blocker = interlock->holders[wanted.turnout];
        return TCTL_HELD;
    }
    size_t partners = clashes_with(interlock, wanted, throws->moves, TCTL_MOST_THROWS - 1);
    if (partners >= TCTL_MOST_THROWS) {
        return TCTL_FORBIDDEN;
    }
    for (size_t i = 0; i < partners; i++) {
        tctl_turnout_setting *move = &throws->moves[i];
        move->setting = move->setting == TCTL_CURVED ? TCTL_STRAIGHT : TCTL_CURVED;
        if (clashes_with(interlock, *move, NULL, 0) > 0) {
            return TCTL_FORBIDDEN;
        }
    }
    throws->moves[partners] = wanted;
    throws->count = partners + 1;
    for (size_t i = 0; i < throws->count; i++) {
        tctl_status status =
            may_move(interlock, train, throws->moves[i].turnout, under, under_count, blocker);
        if (status != TCTL_OK) {
            return status;
        }
    }
    for (size_t i = 0; i < throws->count; i++) {
        tctl_interlock_assume(interlock, throws->moves[i]);
    }
    return TCTL_OK;
}

void tctl_interlock_assume(tctl_interlock *interlock, tctl_turnout_setting setting)
{
    interlock->settings[setting.turnout] = (uint8_t)setting.setting;
}

const uint8_t *tctl_interlock_settings(const tctl_interlock *interlock)
{
    return interlock->settings;
}
