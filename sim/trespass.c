/* The referee's check of each protected train against the track that it is said to hold. */
#include "sim/railway.h"

/* Held track is stated in whole micrometres of the layout's lengths, so its true ends are rounded.
 */
#define SLACK_UM 2.0

static tctl_stretch *holds_of(const sim_railway *sim, const sim_train *train)
{
    return &sim->holds[(size_t)train->index * sim->hold_capacity];
}

/* How far along a true edge the track is held without a break from `from_um`; any answer past
 * `enough_um` will do. */
static double held_to_um(const sim_railway *sim, const sim_train *train, tctl_edge_id edge,
                         double from_um, double enough_um)
{
    const tctl_stretch *holds = holds_of(sim, train);
    double piece_um = sim->track.piece_um[edge / 2];
    double reach_um = from_um;
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t i = 0; i < train->hold_count; i++) {
            if ((holds[i].edge ^ edge) > 1) {
                continue;
            }
            double low_um = sim_track_true_um(&sim->track, edge, holds[i].from_um);
            double high_um = sim_track_true_um(&sim->track, edge, holds[i].to_um);
            double start_um = holds[i].edge == edge ? low_um : piece_um - high_um;
            double end_um = holds[i].edge == edge ? high_um : piece_um - low_um;
            if (start_um <= reach_um + SLACK_UM && end_um > reach_um) {
                reach_um = end_um;
                grew = true;
                if (reach_um >= enough_um) {
                    return reach_um;
                }
            }
        }
    }
    return reach_um;
}

void sim_find_hold_limit(const sim_railway *sim, sim_train *train)
{
    train->held_until_um = SIM_NEVER;
    if (!train->is_protected || train->trespassing) {
        return;
    }
    const sim_point *front = &train->points[SIM_FRONT];
    const sim_cell *cell = &sim->track.cells[front->cell];
    double end_um = cell->from_um + cell->length_um;
    double position_um = sim_motion_position_um(&train->motion, sim->state->now_us);
    double from_um = cell->from_um + sim_point_offset_um(sim, front, position_um);
    double short_um = end_um - SLACK_UM - held_to_um(sim, train, cell->edge, from_um, end_um);
    if (short_um > 0) {
        train->held_until_um = front->leaves_um - short_um;
    }
}

/* Finds the rearmost place under the train that it does not hold. */
static bool find_unheld(const sim_railway *sim, const sim_train *train, tctl_place *place)
{
    for (uint32_t i = 0; i < sim_path_count(train);) {
        sim_span span = sim_path_next_span(sim, train, &i);
        double held_um = held_to_um(sim, train, span.edge, span.from_um, span.to_um);
        if (held_um + SLACK_UM < span.to_um) {
            *place = sim_track_place(&sim->track, span.edge, held_um);
            return true;
        }
    }
    return false;
}

void sim_judge_holds(sim_railway *sim, sim_train *train)
{
    sim_incident incident = {SIM_TRESPASS, 0, {train->id, TCTL_NONE}, TCTL_NONE, {0}};
    bool trespassing = train->is_protected && find_unheld(sim, train, &incident.place);
    if (trespassing && !train->trespassing) {
        sim_call_incident(sim, incident);
    }
    train->trespassing = trespassing;
    sim_find_hold_limit(sim, train);
}

static bool join(tctl_stretch *kept, const tctl_stretch *more)
{
    if (kept->edge != more->edge || more->from_um > kept->to_um || more->to_um < kept->from_um) {
        return false;
    }
    kept->from_um = more->from_um < kept->from_um ? more->from_um : kept->from_um;
    kept->to_um = more->to_um > kept->to_um ? more->to_um : kept->to_um;
    return true;
}

/* Tries the last stretch only while there is room to spare, and all of them when there is not. */
static tctl_status keep_holds(const sim_railway *sim, sim_train *train,
                              const tctl_stretch *stretches, size_t count)
{
    tctl_stretch *holds = holds_of(sim, train);
    train->hold_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (stretches[i].edge >= sim->config.layout->edge_count) {
            return TCTL_INVALID;
        }
        uint32_t kept = train->hold_count;
        uint32_t k = count <= sim->hold_capacity && kept > 0 ? kept - 1 : 0;
        while (k < kept && !join(&holds[k], &stretches[i])) {
            k++;
        }
        if (k == sim->hold_capacity) {
            return TCTL_NO_MEMORY;
        }
        if (k == kept) {
            holds[train->hold_count++] = stretches[i];
        }
    }
    return TCTL_OK;
}

tctl_status sim_set_holds(sim_railway *sim, tctl_train_id id, bool is_protected,
                          const tctl_stretch *stretches, size_t count)
{
    sim_train *train = sim_find_train(sim, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    tctl_status status = keep_holds(sim, train, stretches, count);
    double held_until_um = train->held_until_um;
    train->is_protected = is_protected && status == TCTL_OK;
    sim_judge_holds(sim, train);
    if (train->held_until_um != held_until_um) {
        sim_train_schedule(sim, train);
    }
    return status;
}
