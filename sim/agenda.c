#include "sim/agenda.h"

static void put(const sim_agenda *agenda, uint32_t slot, sim_appointment appointment)
{
    agenda->heap[slot] = appointment;
    agenda->slots[appointment.timer] = slot;
}

/* Fills the hole at `slot`, moving it up or down to where `appointment` belongs. */
static void sift(const sim_agenda *agenda, uint32_t slot, sim_appointment appointment)
{
    const sim_appointment *heap = agenda->heap;
    uint32_t count = *agenda->count;
    while (slot > 1 && appointment.time_us < heap[slot / 2].time_us) {
        put(agenda, slot, heap[slot / 2]);
        slot /= 2;
    }
    for (uint32_t child = 2 * slot; child <= count; child = 2 * slot) {
        if (child < count) {
            child += heap[child + 1].time_us < heap[child].time_us;
        }
        if (heap[child].time_us >= appointment.time_us) {
            break;
        }
        put(agenda, slot, heap[child]);
        slot = child;
    }
    put(agenda, slot, appointment);
}

void sim_agenda_set(const sim_agenda *agenda, uint32_t timer, double time_us)
{
    uint32_t slot = agenda->slots[timer];
    if (time_us < SIM_NEVER) {
        if (slot == 0) {
            slot = ++*agenda->count;
        }
        sift(agenda, slot, (sim_appointment){time_us, timer});
    } else if (slot != 0) {
        sim_appointment last = agenda->heap[(*agenda->count)--];
        agenda->slots[timer] = 0;
        if (last.timer != timer) {
            sift(agenda, slot, last);
        }
    }
}
