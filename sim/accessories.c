/* What sits at each accessory address, and the signals and lamps among them. */
#include "sim/railway.h"

#include <stdlib.h>

/* While there is no table yet, this only finds the size that it needs. */
static void enter(sim_railway *sim, uint16_t address, sim_accessory accessory)
{
    if (address >= sim->address_count) {
        sim->address_count = address + 1U;
    }
    if (sim->accessories != NULL && address != 0) {
        sim->accessories[address] = accessory;
    }
}

static void enter_all(sim_railway *sim)
{
    const tctl_layout *layout = sim->config.layout;
    const sim_accessory light = {.is_light = true};
    for (tctl_turnout_id i = 0; i < layout->turnout_count; i++) {
        enter(sim, layout->turnouts[i].address, (sim_accessory){.is_turnout = true, .turnout = i});
    }
    for (uint32_t i = 0; i < layout->signal_count; i++) {
        enter(sim, layout->signals[i].address, light);
        enter(sim, layout->signals[i].yellow_address, light);
    }
    for (uint32_t i = 0; i < layout->lamp_count; i++) {
        enter(sim, layout->lamps[i].address, light);
    }
}

bool sim_accessories_list(sim_railway *sim)
{
    sim->address_count = 1;
    enter_all(sim);
    sim->accessories = calloc(sim->address_count, sizeof *sim->accessories);
    enter_all(sim);
    return sim->accessories != NULL;
}

/* No accessory has address 0. */
static sim_accessory accessory_at(const sim_railway *sim, uint32_t address)
{
    return sim->accessories[address < sim->address_count ? address : 0];
}

tctl_turnout_id sim_turnout_addressed(sim_railway *sim, uint32_t address)
{
    sim_accessory accessory = accessory_at(sim, address);
    if (!accessory.is_turnout && !accessory.is_light) {
        sim_note_misuse(sim, SIM_MISUSE_UNKNOWN_ACCESSORY, address);
    }
    return accessory.is_turnout ? accessory.turnout : TCTL_NONE;
}

void sim_light_set(sim_railway *sim, uint32_t address, tctl_setting setting)
{
    if (accessory_at(sim, address).is_light) {
        sim->lit[address] = setting == TCTL_STRAIGHT;
    }
    /* A signal shows the aspect that was last commanded, at either of its addresses. */
    const tctl_layout *layout = sim->config.layout;
    for (size_t i = 0; i < layout->signal_count; i++) {
        const tctl_signal *signal = &layout->signals[i];
        if (address == signal->address) {
            sim->lit[signal->yellow_address] = false;
        } else if (address != 0 && address == signal->yellow_address && setting == TCTL_STRAIGHT) {
            sim->lit[signal->address] = true;
        }
    }
}

sim_aspect sim_signal_aspect(const sim_railway *sim, tctl_signal_id id)
{
    const tctl_layout *layout = sim->config.layout;
    if (id >= layout->signal_count || !sim->lit[layout->signals[id].address]) {
        return SIM_RED;
    }
    return sim->lit[layout->signals[id].yellow_address] ? SIM_YELLOW : SIM_GREEN;
}

bool sim_lamp_is_lit(const sim_railway *sim, size_t lamp)
{
    const tctl_layout *layout = sim->config.layout;
    return lamp < layout->lamp_count && sim->lit[layout->lamps[lamp].address];
}
