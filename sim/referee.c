/* Incidents, and the judging of fouling zones and turnouts. */
#include "sim/railway.h"

const char *sim_incident_name(sim_incident_kind kind)
{
    static const char *const names[SIM_INCIDENT_KIND_COUNT] = {
        [SIM_COLLISION] = "collision",         [SIM_BUFFER] = "buffer",
        [SIM_DERAILMENT] = "derailment",       [SIM_FORBIDDEN_SETTING] = "forbidden-setting",
        [SIM_COIL_BURNOUT] = "coil-burnout",   [SIM_HARD_REVERSE] = "hard-reverse",
        [SIM_SIGNAL_PASSED] = "signal-passed", [SIM_DEADLOCK] = "deadlock",
        [SIM_TRESPASS] = "trespass",
    };
    return (unsigned)kind < SIM_INCIDENT_KIND_COUNT ? names[kind] : "unknown";
}

void sim_call_incident(sim_railway *sim, sim_incident incident)
{
    sim_referee *referee = &sim->state->referee;
    sim_queue *queue = &referee->incident_queue;
    incident.time_us = sim_ceil_us(sim->state->now_us);
    if (queue->tail - queue->head < SIM_NOTES) {
        referee->incidents[queue->tail++ % SIM_NOTES] = incident;
    }
    referee->has_called = true;
}

bool sim_next_incident(sim_railway *sim, sim_incident *incident)
{
    sim_referee *referee = &sim->state->referee;
    if (referee->incident_queue.head == referee->incident_queue.tail) {
        return false;
    }
    *incident = referee->incidents[referee->incident_queue.head++ % SIM_NOTES];
    return true;
}

static tctl_train_id id_of(const sim_train *train)
{
    return train == NULL ? TCTL_NONE : train->id;
}

void sim_call(sim_railway *sim, sim_incident_kind kind, const sim_train *train,
              const sim_train *other)
{
    sim_incident incident = {kind, 0, {train->id, id_of(other)}, TCTL_NONE, {0}};
    incident.place = sim_train_place(sim, train, SIM_FRONT);
    sim_call_incident(sim, incident);
}

void sim_call_at_turnout(sim_railway *sim, sim_incident_kind kind, const sim_train *train,
                         tctl_turnout_id turnout)
{
    const tctl_layout *layout = sim->config.layout;
    tctl_place toe = {layout->nodes[layout->turnouts[turnout].branch].out[TCTL_STRAIGHT], 0};
    sim_call_incident(sim, (sim_incident){kind, 0, {id_of(train), TCTL_NONE}, turnout, toe});
}

static bool cell_in_zone(const sim_railway *sim, const sim_cell *cell, sim_zone_id zone)
{
    const sim_zone_id *zones = sim_cell_zones(&sim->track, cell);
    for (uint32_t i = 0; i < cell->zone_count; i++) {
        if (zones[i] == zone) {
            return true;
        }
    }
    return false;
}

static bool cell_on_turnout(const sim_railway *sim, const sim_cell *cell, uint32_t turnout)
{
    return cell_in_zone(sim, cell, 2 * turnout) || cell_in_zone(sim, cell, 2 * turnout + 1);
}

/* Looks at the rearmost `count` cells. */
static bool train_in_zone(const sim_railway *sim, const sim_train *train, uint32_t count,
                          sim_zone_id zone)
{
    for (uint32_t i = 0; i < count; i++) {
        if (cell_in_zone(sim, sim_path_cell(sim, train, i), zone)) {
            return true;
        }
    }
    return false;
}

static bool train_on_turnout(const sim_railway *sim, const sim_train *train, uint32_t count,
                             uint32_t turnout)
{
    return train_in_zone(sim, train, count, 2 * turnout) ||
           train_in_zone(sim, train, count, 2 * turnout + 1);
}

/* Where two legs join again inside their zones, one pass is in both. So a train meets itself only
 * if it has left the zones in between. */
static bool meets_itself(const sim_railway *sim, const sim_train *train, sim_zone_id zone)
{
    bool seen[2] = {false, false};
    bool left[2] = {false, false};
    for (uint32_t i = 0; i < sim_path_count(train); i++) {
        const sim_cell *cell = sim_path_cell(sim, train, i);
        bool outside = !cell_on_turnout(sim, cell, zone / 2);
        for (uint32_t side = 0; side < 2; side++) {
            if (cell_in_zone(sim, cell, zone ^ side)) {
                if (left[1 - side]) {
                    return true;
                }
                seen[side] = true;
            }
            left[side] = left[side] || (seen[side] && outside);
        }
    }
    return false;
}

static uint32_t cells_in_zone(const sim_railway *sim, const sim_train *train, sim_zone_id zone)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < sim_path_count(train); i++) {
        count += cell_in_zone(sim, sim_path_cell(sim, train, i), zone);
    }
    return count;
}

sim_train *sim_rival_in_zone(const sim_railway *sim, const sim_train *train, sim_zone_id zone)
{
    bool is_crossing = sim_zone_is_crossing(&sim->track, zone);
    sim_zone_id rival = is_crossing ? zone : zone ^ 1U;
    if (sim->zone_loads[rival] == (is_crossing ? cells_in_zone(sim, train, zone) : 0)) {
        return NULL;
    }
    for (uint32_t i = 0; i < sim->state->train_count; i++) {
        sim_train *other = &sim->trains[i];
        if (other == train ? !is_crossing && meets_itself(sim, train, zone)
                           : train_in_zone(sim, other, sim_path_count(other), rival)) {
            return other;
        }
    }
    return NULL;
}

static bool pair_holds(const sim_railway *sim, const tctl_forbidden_pair *pair)
{
    return sim->turnouts[pair->first.turnout].commanded == pair->first.setting &&
           sim->turnouts[pair->second.turnout].commanded == pair->second.setting;
}

void sim_count_forbidden_pairs(sim_railway *sim)
{
    const tctl_layout *layout = sim->config.layout;
    sim->state->referee.forbidden_count = 0;
    for (uint32_t i = 0; i < layout->forbidden_count; i++) {
        sim->state->referee.forbidden_count += pair_holds(sim, &layout->forbidden[i]);
    }
}

/* One run through both turnouts of a pair is one incident. */
static void judge_forbidden(sim_railway *sim, sim_train *train, tctl_turnout_id entered)
{
    const tctl_layout *layout = sim->config.layout;
    uint32_t behind = sim_path_count(train) - 1;
    for (uint16_t i = 0; i < layout->forbidden_count; i++) {
        const tctl_forbidden_pair *pair = &layout->forbidden[i];
        if ((pair->first.turnout != entered && pair->second.turnout != entered) ||
            !pair_holds(sim, pair)) {
            continue;
        }
        bool called = train->forbidden_pair == i &&
                      (train->forbidden_entry == train->points[SIM_FRONT].index ||
                       train_on_turnout(sim, train, behind, pair->first.turnout) ||
                       train_on_turnout(sim, train, behind, pair->second.turnout));
        if (!called) {
            train->forbidden_pair = i;
            train->forbidden_entry = train->points[SIM_FRONT].index;
            sim_call_at_turnout(sim, SIM_FORBIDDEN_SETTING, train, entered);
        }
    }
}

static void collide_side_on(sim_railway *sim, sim_train *train, sim_train *rival, sim_zone_id zone)
{
    sim_incident incident = {SIM_COLLISION, 0, {train->id, rival->id}, TCTL_NONE, {0}};
    incident.place = sim_train_place(sim, train, SIM_FRONT);
    if (rival == train) {
        incident.trains[1] = TCTL_NONE;
    }
    if (!sim_zone_is_crossing(&sim->track, zone)) {
        incident.turnout = (tctl_turnout_id)(zone / 2);
    }
    sim_call_incident(sim, incident);
    sim_train_wreck(sim, train);
    sim_train_wreck(sim, rival);
}

static void judge_zones(sim_railway *sim, sim_train *train, const sim_cell *from)
{
    const sim_cell *cell = &sim->track.cells[train->points[SIM_FRONT].cell];
    for (uint32_t i = 0; i < cell->zone_count && !train->wrecked; i++) {
        sim_zone_id zone = sim_cell_zones(&sim->track, cell)[i];
        if (sim->state->referee.forbidden_count > 0 && !sim_zone_is_crossing(&sim->track, zone) &&
            !cell_on_turnout(sim, from, zone / 2)) {
            judge_forbidden(sim, train, (tctl_turnout_id)(zone / 2));
        }
        sim_train *rival = sim_rival_in_zone(sim, train, zone);
        if (rival != NULL) {
            collide_side_on(sim, train, rival, zone);
        }
    }
}

void sim_judge_entry(sim_railway *sim, sim_train *train, const sim_cell *from)
{
    if (from->signal != TCTL_NONE && sim_signal_aspect(sim, from->signal) == SIM_RED) {
        tctl_place place = sim->config.layout->signals[from->signal].place;
        sim_call_incident(
            sim, (sim_incident){SIM_SIGNAL_PASSED, 0, {train->id, TCTL_NONE}, TCTL_NONE, place});
    }
    if (from->trails != TCTL_NONE && sim->config.layout->turnouts[from->trails].no_trailing &&
        sim_cell_trailed_leg(&sim->track, from) != sim->settings[from->trails]) {
        sim_call_at_turnout(sim, SIM_DERAILMENT, train, from->trails);
        sim_train_wreck(sim, train);
    }
    judge_zones(sim, train, from);
}

void sim_judge_blades(sim_railway *sim, tctl_turnout_id turnout)
{
    const uint32_t *loads = &sim->zone_loads[(size_t)2 * turnout];
    for (uint32_t i = 0; loads[0] + loads[1] > 0 && i < sim->state->train_count; i++) {
        sim_train *train = &sim->trains[i];
        if (train_on_turnout(sim, train, sim_path_count(train), turnout)) {
            sim_call_at_turnout(sim, SIM_DERAILMENT, train, turnout);
            sim_train_wreck(sim, train);
        }
    }
}
