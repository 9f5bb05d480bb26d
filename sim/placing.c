/* Setting a train down on the track, at the start or by hand. */
#include "sim/railway.h"

#include <string.h>

/* Walks away from a point that is `into_um` into its cell, until `distance_um` is covered. */
static tctl_status lay_cells(sim_railway *sim, sim_train *train, sim_point_id end, double into_um,
                             double distance_um)
{
    const sim_point *pickup = &train->points[SIM_PICKUP];
    const sim_cell *cells = sim->track.cells;
    uint32_t flip = end == SIM_REAR;
    uint32_t index = pickup->index;
    sim_cell_id cell = pickup->cell ^ flip;
    double covered_um = cells[cell].length_um - into_um;
    while (covered_um < distance_um) {
        cell = sim_cell_next(&cells[cell], sim->settings);
        if (cell == SIM_NO_CELL) {
            return TCTL_OFF_TRACK;
        }
        index = flip ? index - 1 : index + 1;
        uint32_t extent = flip ? train->points[SIM_FRONT].index - index : index - pickup->index;
        if (extent > sim->path_mask) {
            return TCTL_DOES_NOT_FIT;
        }
        *sim_path_slot(sim, train, index) = cell ^ flip;
        covered_um += cells[cell].length_um;
    }
    double spare_um = covered_um - distance_um;
    sim_point *point = &train->points[end];
    point->index = index;
    point->cell = cell ^ flip;
    point->leaves_um = flip ? cells[cell].length_um - spare_um : spare_um;
    return TCTL_OK;
}

static tctl_status lay_train(sim_railway *sim, sim_train *train, tctl_place place)
{
    const sim_cell *cells = sim->track.cells;
    double offset_um = sim_track_true_um(&sim->track, place.edge, place.offset_um);
    sim_cell_id cell = sim_track_cell_at(&sim->track, place.edge, offset_um);
    double into_um = offset_um - cells[cell].from_um;
    double room_um = cells[cell].length_um - into_um;
    sim_point *pickup = &train->points[SIM_PICKUP];
    pickup->cell = cell;
    pickup->leaves_um = room_um;
    *sim_path_slot(sim, train, pickup->index) = cell;
    train->motion.start_um = 0;

    tctl_um ahead_um = train->backwards ? train->length_um - train->pickup_um : train->pickup_um;
    tctl_status status = lay_cells(sim, train, SIM_FRONT, into_um, (double)ahead_um);
    if (status == TCTL_OK) {
        status = lay_cells(sim, train, SIM_REAR, room_um, (double)(train->length_um - ahead_um));
    }
    return status;
}

static double shared_um(const sim_railway *sim, sim_span a, sim_span b)
{
    if (a.edge / 2 != b.edge / 2) {
        return 0;
    }
    if (a.edge != b.edge) {
        double piece_um = sim->track.piece_um[b.edge / 2];
        b = (sim_span){a.edge, piece_um - b.to_um, piece_um - b.from_um};
    }
    return sim_max(sim_min(a.to_um, b.to_um) - sim_max(a.from_um, b.from_um), 0);
}

static double overlap_um(const sim_railway *sim, const sim_train *train, const sim_train *other)
{
    double total_um = 0;
    for (uint32_t i = 0; i < sim_path_count(train);) {
        sim_span span = sim_path_next_span(sim, train, &i);
        for (uint32_t k = other == train ? i : 0; k < sim_path_count(other);) {
            total_um += shared_um(sim, span, sim_path_next_span(sim, other, &k));
        }
    }
    return total_um;
}

static bool find_overlap(const sim_railway *sim, const sim_train *train, sim_overlap *overlap)
{
    for (uint32_t i = 0; i < sim->state->train_count; i++) {
        *overlap =
            (sim_overlap){sim->trains[i].id, sim_round(overlap_um(sim, train, &sim->trains[i]))};
        if (overlap->by_um > 0) {
            return true;
        }
    }
    for (uint32_t i = 0; i < sim_path_count(train); i++) {
        const sim_cell *cell = sim_path_cell(sim, train, i);
        for (uint32_t k = 0; k < cell->zone_count; k++) {
            const sim_train *rival =
                sim_rival_in_zone(sim, train, sim_cell_zones(&sim->track, cell)[k]);
            if (rival != NULL) {
                *overlap = (sim_overlap){rival->id, 0};
                return true;
            }
        }
    }
    return false;
}

/* Puts a counted train that is off the track onto it, or leaves it off. */
static tctl_status set_down(sim_railway *sim, sim_train *train, tctl_place place,
                            sim_overlap *overlap)
{
    tctl_status status = lay_train(sim, train, place);
    if (status != TCTL_OK) {
        return status;
    }
    sim_path_occupy(sim, train);
    sim_overlap found;
    if (find_overlap(sim, train, &found)) {
        sim_path_vacate(sim, train);
        if (overlap != NULL) {
            *overlap = found;
        }
        return TCTL_HELD;
    }
    return TCTL_OK;
}

static void start_standing(sim_railway *sim, sim_train *train)
{
    train->split_by = TCTL_NONE;
    train->forbidden_pair = TCTL_NONE;
    train->held_until_um = SIM_NEVER;
    train->at_buffer = false;
    train->wrecked = false;
    train->decoder.pace = 0;
    for (int point = 0; point < SIM_POINT_COUNT; point++) {
        sim_sensors_touch(sim, train, &train->points[point]);
    }
    sim_train_replan(sim, train);
}

static void init_train(const sim_railway *sim, sim_train *train, const sim_train_spec *spec)
{
    uint64_t seed = sim->config.seed;
    const tctl_loco *loco = spec->loco;
    *train = (sim_train){
        .motion = {.start_us = sim->state->now_us, .end_us = SIM_NEVER},
        .stalled_until_us = SIM_NEVER,
        .slow_factor = 1,
        .index = sim->state->train_count,
        .id = spec->id,
        .length_um = spec->length_um > loco->length_um ? spec->length_um : loco->length_um,
        .loco_length_um = loco->length_um,
        .pickup_um = loco->pickup_um,
        .delay_random = sim_random_stream(seed, SIM_FOR_DELAY, spec->id),
        .miss_random = sim_random_stream(seed, SIM_FOR_MISS, spec->id),
        .stall_random = sim_random_stream(seed, SIM_FOR_STALL, spec->id),
    };
    for (int point = 0; point < SIM_POINT_COUNT; point++) {
        train->points[point].closes_sensors =
            (point != SIM_PICKUP) == sim->config.layout->end_magnets;
    }
    train->run_until_stall_us =
        sim_random_wait_us(&train->stall_random, sim->rules.stall_period_us);
    sim_decoder_init(train, loco, seed, &sim->rules);
}

tctl_status sim_add_train(sim_railway *sim, const sim_train_spec *spec, sim_overlap *overlap)
{
    if (spec->loco == NULL || spec->id == TCTL_NONE || *sim_id_slot(sim, spec->id) != 0) {
        return TCTL_INVALID;
    }
    if (!sim_track_has_place(&sim->track, spec->place)) {
        return TCTL_UNKNOWN_PLACE;
    }
    if (sim->state->train_count == sim->config.max_trains) {
        return TCTL_NO_MEMORY;
    }
    sim_train *train = &sim->trains[sim->state->train_count];
    init_train(sim, train, spec);
    sim->state->train_count++;
    tctl_status status = set_down(sim, train, spec->place, overlap);
    if (status != TCTL_OK) {
        sim->state->train_count--;
        return status;
    }
    *sim_id_slot(sim, spec->id) = (uint16_t)sim->state->train_count;
    start_standing(sim, train);
    return TCTL_OK;
}

/* Tries a place with a standing copy of the train, and then puts everything back. */
static tctl_status try_place(sim_railway *sim, sim_train *train, tctl_place place,
                             sim_overlap *overlap)
{
    sim_cell_id path[SIM_LONGEST_PATH];
    size_t path_size = ((size_t)sim->path_mask + 1) * sizeof *path;
    sim_path_vacate(sim, train);
    const sim_train original = *train;
    memcpy(path, sim_path_slot(sim, train, 0), path_size);
    train->motion = (sim_motion){0};
    tctl_status status = set_down(sim, train, place, overlap);
    if (status == TCTL_OK) {
        sim_path_vacate(sim, train);
    }
    *train = original;
    memcpy(sim_path_slot(sim, train, 0), path, path_size);
    sim_path_occupy(sim, train);
    return status;
}

tctl_status sim_fault_move(sim_railway *sim, tctl_train_id id, tctl_place place,
                           sim_overlap *overlap)
{
    sim_train *train = sim_find_train(sim, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (!sim_track_has_place(&sim->track, place)) {
        return TCTL_UNKNOWN_PLACE;
    }
    tctl_status status = try_place(sim, train, place, overlap);
    if (status != TCTL_OK) {
        return status;
    }
    sim_train_wreck(sim, train); /* Stops it dead; start_standing() mends it. */
    for (int point = 0; point < SIM_POINT_COUNT; point++) {
        sim_sensors_release(sim, train, &train->points[point]);
    }
    sim_path_vacate(sim, train);
    lay_train(sim, train, place);
    sim_path_occupy(sim, train);
    /* Those that were about to hit it no longer are. */
    for (uint32_t i = 0; i < sim->state->train_count; i++) {
        sim_train_schedule(sim, &sim->trains[i]);
    }
    start_standing(sim, train);
    train->trespassing = true;
    sim_judge_holds(sim, train);
    sim_train_schedule(sim, train);
    sim_excuse_until(sim, sim->state->now_us);
    return TCTL_OK;
}
