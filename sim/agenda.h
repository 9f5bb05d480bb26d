/* What happens next: a fixed set of timers in a binary heap. */
#ifndef SIM_AGENDA_H
#define SIM_AGENDA_H

#include "sim/numbers.h"

typedef struct sim_appointment {
    double time_us;
    uint32_t timer;
} sim_appointment;

/** Points into the railway's state. All zeros is an agenda with no timer set. */
typedef struct sim_agenda {
    uint32_t *count;
    sim_appointment *heap; /**< Counts from 1, so it needs one more than there are timers. */
    uint32_t *slots;       /**< Each timer's place in the heap, or 0. */
} sim_agenda;

/** Sets or moves a timer; SIM_NEVER clears it. O(log timers). */
void sim_agenda_set(const sim_agenda *agenda, uint32_t timer, double time_us);

static inline double sim_agenda_next_us(const sim_agenda *agenda)
{
    return *agenda->count > 0 ? agenda->heap[1].time_us : SIM_NEVER;
}

/** The timer that is due first. It stays set until it is moved or cleared. */
static inline uint32_t sim_agenda_next_timer(const sim_agenda *agenda)
{
    return agenda->heap[1].timer;
}

#endif
