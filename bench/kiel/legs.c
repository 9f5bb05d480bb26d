/* The layout as the published rules see it: blocks to stop in, and the legs between them. */
#include "bench/kiel/kiel.h"

#include "files/text.h"
#include "trainctl/place.h"

/* No leg meets more facing turnouts than this. */
#define MOST_FORKS 5U

static tctl_turnout_setting leg_taken(const tctl_layout *layout, tctl_edge_id edge)
{
    const tctl_node *node = &layout->nodes[layout->edges[edge].from];
    return (tctl_turnout_setting){node->kind == TCTL_NODE_BRANCH ? node->turnout : TCTL_NONE,
                                  node->out[0] == edge ? TCTL_STRAIGHT : TCTL_CURVED};
}

static void note_edge(const tctl_layout *layout, tctl_edge_id edge, kiel_leg *leg)
{
    tctl_edge_rules rules = layout->rules[edge];
    leg->length_um += layout->edges[edge].length_um;
    leg->signal = leg->signal == TCTL_NONE ? rules.signal : leg->signal;
    if (rules.block != leg->to / 2) {
        leg->locks[leg->lock_count++] = rules.block;
    }
    leg->to = (kiel_berth)(2 * rules.block + edge % 2);
    for (unsigned end = 0; end < 2; end++) {
        tctl_turnout_setting setting = leg_taken(layout, (tctl_edge_id)(edge ^ end));
        if (setting.turnout != TCTL_NONE) {
            leg->settings[leg->setting_count++] = setting;
        }
    }
}

/* Runs from one exit contact to the next entry contact. The bits of `choices` pick the way. */
static void try_leg(const tctl_layout *layout, kiel_berth from, unsigned choices, kiel_legs *found)
{
    kiel_leg leg = {.to = from, .signal = TCTL_NONE, .entry = found->exit};
    do {
        const tctl_node *node = &layout->nodes[leg.entry];
        bool forks = node->kind == TCTL_NODE_BRANCH;
        tctl_edge_id edge = node->out[forks ? choices & 1U : 0];
        choices >>= forks;
        if (layout->rules[edge].no_entry) {
            return;
        }
        note_edge(layout, edge, &leg);
        leg.entry = layout->edges[edge].to;
    } while (layout->nodes[leg.entry].kind != TCTL_NODE_SENSOR);
    if (choices == 0) {
        leg.length_um += layout->edges[layout->nodes[leg.entry].out[0]].length_um;
        found->legs[found->count++] = leg;
    }
}

kiel_legs *kiel_find_legs(const tctl_layout *layout)
{
    kiel_legs *all = files_allocate((size_t)2 * layout->block_count, sizeof *all);
    for (tctl_edge_id edge = 0; edge < layout->edge_count; edge++) {
        const tctl_edge *piece = &layout->edges[edge];
        if (layout->nodes[piece->from].kind != TCTL_NODE_SENSOR ||
            layout->nodes[piece->to].kind != TCTL_NODE_SENSOR) {
            continue;
        }
        kiel_berth berth = (kiel_berth)(2 * layout->rules[edge].block + edge % 2);
        all[berth].exit = piece->to;
        for (unsigned choices = 0; choices < 1U << MOST_FORKS; choices++) {
            try_leg(layout, berth, choices, &all[berth]);
        }
    }
    return all;
}

bool kiel_is_stop(const tctl_layout *layout, kiel_berth berth, const char *stop)
{
    const tctl_block *block = &layout->blocks[berth / 2];
    return tctl_name_equal(block->name, stop) ||
           (block->station != TCTL_NONE &&
            tctl_name_equal(layout->stations[block->station].name, stop));
}

void kiel_find_distances(const tctl_layout *layout, const kiel_legs *legs, const char *stop,
                         tctl_um *to_go_um)
{
    kiel_berth count = (kiel_berth)(2 * layout->block_count);
    for (kiel_berth berth = 0; berth < count; berth++) {
        to_go_um[berth] = kiel_is_stop(layout, berth, stop) ? 0 : TCTL_LONGEST_UM;
    }
    for (bool shrank = true; shrank;) {
        shrank = false;
        for (kiel_berth berth = 0; berth < count; berth++) {
            for (size_t i = 0; i < legs[berth].count; i++) {
                const kiel_leg *leg = &legs[berth].legs[i];
                if (leg->length_um + to_go_um[leg->to] < to_go_um[berth]) {
                    to_go_um[berth] = leg->length_um + to_go_um[leg->to];
                    shrank = true;
                }
            }
        }
    }
}
