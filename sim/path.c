/* The cells under a train, from its rear to its front: the legs that it really took. */
#include "sim/railway.h"

static void list_end(sim_railway *sim, sim_train *train, sim_point_id id)
{
    uint32_t *first = &sim->first_end[train->points[id].cell / 2];
    train->points[id].next_end = *first;
    *first = sim_end_id(train, id);
}

static void unlist_end(sim_railway *sim, const sim_train *train, sim_point_id id)
{
    uint32_t *link = &sim->first_end[train->points[id].cell / 2];
    while (*link != sim_end_id(train, id)) {
        link = &sim_end_point(sim, *link)->next_end;
    }
    *link = train->points[id].next_end;
}

static void load_zones(sim_railway *sim, const sim_cell *cell, int change)
{
    const sim_zone_id *zones = sim_cell_zones(&sim->track, cell);
    for (uint32_t i = 0; i < cell->zone_count; i++) {
        sim->zone_loads[zones[i]] += (uint32_t)change;
    }
}

uint32_t sim_path_count(const sim_train *train)
{
    return train->points[SIM_FRONT].index - train->points[SIM_REAR].index + 1;
}

const sim_cell *sim_path_cell(const sim_railway *sim, const sim_train *train, uint32_t index)
{
    return &sim->track.cells[*sim_path_slot(sim, train, train->points[SIM_REAR].index + index)];
}

bool sim_path_cross(sim_railway *sim, sim_train *train, sim_point_id id)
{
    sim_point *point = &train->points[id];
    const sim_cell *from = &sim->track.cells[point->cell];
    sim_cell_id *next = sim_path_slot(sim, train, point->index + 1);
    if (id == SIM_FRONT) {
        sim_cell_id ahead = sim_cell_next(from, sim->settings);
        if (ahead == SIM_NO_CELL || sim_path_count(train) > sim->path_mask) {
            return false;
        }
        *next = ahead;
        load_zones(sim, &sim->track.cells[ahead], 1);
    } else if (id == SIM_REAR) {
        load_zones(sim, from, -1);
    }
    if (id != SIM_PICKUP) {
        unlist_end(sim, train, id);
    }
    point->index++;
    point->cell = *next;
    point->leaves_um += sim->track.cells[*next].length_um;
    if (id != SIM_PICKUP) {
        list_end(sim, train, id);
    }
    return true;
}

/* The wheels that have yet to cross a toe follow the blades, whichever leg the others are on. */
static tctl_turnout_id splitting_turnout(const sim_railway *sim, const sim_train *train)
{
    for (uint32_t i = 1; i < sim_path_count(train); i++) {
        const sim_cell *cell = sim_path_cell(sim, train, i - 1);
        if (&sim->track.cells[sim_cell_next(cell, sim->settings)] != sim_path_cell(sim, train, i)) {
            return cell->faces;
        }
    }
    return TCTL_NONE;
}

void sim_path_reverse(sim_railway *sim, sim_train *train)
{
    sim_point *points = train->points;
    uint32_t first = points[SIM_REAR].index;
    uint32_t last = points[SIM_FRONT].index;
    unlist_end(sim, train, SIM_FRONT);
    unlist_end(sim, train, SIM_REAR);
    for (uint32_t i = 0; 2 * i <= last - first; i++) {
        sim_cell_id from_rear = *sim_path_slot(sim, train, first + i);
        sim_cell_id from_front = *sim_path_slot(sim, train, last - i);
        *sim_path_slot(sim, train, first + i) = from_front ^ 1U;
        *sim_path_slot(sim, train, last - i) = from_rear ^ 1U;
    }
    for (int i = 0; i < SIM_POINT_COUNT; i++) {
        points[i].leaves_um = sim->track.cells[points[i].cell].length_um - points[i].leaves_um;
        points[i].index = first + last - points[i].index;
        points[i].cell ^= 1U;
    }
    sim_point front = points[SIM_REAR];
    points[SIM_REAR] = points[SIM_FRONT];
    points[SIM_FRONT] = front;
    list_end(sim, train, SIM_FRONT);
    list_end(sim, train, SIM_REAR);
    train->motion.start_um = -train->motion.start_um;
    train->backwards = !train->backwards;
    train->at_buffer = false;
    train->split_by = splitting_turnout(sim, train);
    sim_find_hold_limit(sim, train);
}

static void load_path(sim_railway *sim, const sim_train *train, int change)
{
    for (uint32_t i = 0; i < sim_path_count(train); i++) {
        load_zones(sim, sim_path_cell(sim, train, i), change);
    }
}

void sim_path_occupy(sim_railway *sim, sim_train *train)
{
    load_path(sim, train, 1);
    list_end(sim, train, SIM_FRONT);
    list_end(sim, train, SIM_REAR);
}

void sim_path_vacate(sim_railway *sim, sim_train *train)
{
    load_path(sim, train, -1);
    unlist_end(sim, train, SIM_FRONT);
    unlist_end(sim, train, SIM_REAR);
}

double sim_point_offset_um(const sim_railway *sim, const sim_point *point, double position_um)
{
    double length_um = sim->track.cells[point->cell].length_um;
    return sim_clamp(length_um - (point->leaves_um - position_um), 0, length_um);
}

tctl_place sim_train_place(const sim_railway *sim, const sim_train *train, sim_point_id id)
{
    const sim_point *point = &train->points[id];
    const sim_cell *cell = &sim->track.cells[point->cell];
    double position_um = sim_motion_position_um(&train->motion, sim->state->now_us);
    double offset_um = sim_point_offset_um(sim, point, position_um);
    return sim_track_place(&sim->track, cell->edge, cell->from_um + offset_um);
}

sim_span sim_path_next_span(const sim_railway *sim, const sim_train *train, uint32_t *index)
{
    uint32_t count = sim_path_count(train);
    double position_um = sim_motion_position_um(&train->motion, sim->state->now_us);
    const sim_cell *cell = sim_path_cell(sim, train, *index);
    sim_span span = {cell->edge, cell->from_um, 0};
    if (*index == 0) {
        span.from_um += sim_point_offset_um(sim, &train->points[SIM_REAR], position_um);
    }
    while (++*index < count && cell->end_node == TCTL_NONE) {
        cell = sim_path_cell(sim, train, *index);
    }
    bool is_front = *index == count;
    span.to_um =
        cell->from_um + (is_front ? sim_point_offset_um(sim, &train->points[SIM_FRONT], position_um)
                                  : cell->length_um);
    return span;
}
