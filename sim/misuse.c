/* Notes on what a controller got wrong on the wire, for the person who wrote it. */
#include "sim/railway.h"

#include <stdio.h>

void sim_note_misuse(sim_railway *sim, sim_misuse_kind kind, uint32_t number)
{
    sim_referee *referee = &sim->state->referee;
    sim_queue *queue = &referee->misuse_queue;
    referee->misuse_counts[kind]++;
    if (queue->tail - queue->head < SIM_NOTES) {
        referee->misuses[queue->tail++ % SIM_NOTES] =
            (sim_misuse){kind, sim_ceil_us(sim->state->now_us), number};
    }
}

sim_train *sim_train_addressed(sim_railway *sim, uint32_t address)
{
    sim_train *train = sim_find_train(sim, address);
    if (train == NULL) {
        sim_note_misuse(sim, SIM_MISUSE_UNKNOWN_LOCO, address);
    }
    return train;
}

bool sim_next_misuse(sim_railway *sim, sim_misuse *misuse)
{
    sim_referee *referee = &sim->state->referee;
    if (referee->misuse_queue.head == referee->misuse_queue.tail) {
        return false;
    }
    *misuse = referee->misuses[referee->misuse_queue.head++ % SIM_NOTES];
    return true;
}

uint64_t sim_misuse_count(const sim_railway *sim, sim_misuse_kind kind)
{
    return (unsigned)kind < SIM_MISUSE_KIND_COUNT ? sim->state->referee.misuse_counts[kind] : 0;
}

typedef struct wording {
    const char *name;
    const char *before_number;
    const char *after_number;
} wording;

static const wording *wording_of(sim_misuse_kind kind)
{
    static const wording wordings[SIM_MISUSE_KIND_COUNT + 1] = {
        {"byte-during-dump", "byte",
         "was sent during a sensor dump, where a real box may lose it; send nothing from the "
         "request until the last reply byte is in"},
        {"coil-left-on", "the coil of turnout",
         "was left on for 2 s and burnt out; switch it off 100 to 500 ms after the command (on a "
         "6051, with byte 32)"},
        {"reverse-at-speed", "train",
         "was told to reverse while it moved; send step 0, and wait until it stands"},
        {"unknown-loco", "loco",
         "is not on the track; check the address, and on a 6051 that the speed byte comes first"},
        {"unknown-accessory", "accessory", "is not on the layout; check the turnout's address"},
        {"unknown-command", "command",
         "means nothing to the box; look for a lost or extra byte before it, or a wrong length"},
        {"unknown", "misuse", "is of no known kind"},
    };
    return &wordings[(unsigned)kind < SIM_MISUSE_KIND_COUNT ? kind : SIM_MISUSE_KIND_COUNT];
}

const char *sim_misuse_name(sim_misuse_kind kind)
{
    return wording_of(kind)->name;
}

void sim_explain_misuse(const sim_misuse *misuse, char *text, size_t size)
{
    const wording *words = wording_of(misuse->kind);
    snprintf(text, size, "%s %u %s", words->before_number, (unsigned)misuse->number,
             words->after_number);
}
