/* Looking at the trains. Nothing here changes the railway. */
#include "sim/railway.h"

size_t sim_train_count(const sim_railway *sim)
{
    return sim->state->train_count;
}

tctl_train_id sim_train_at(const sim_railway *sim, size_t index)
{
    return index < sim->state->train_count ? sim->trains[index].id : TCTL_NONE;
}

bool sim_train_is_moving(const sim_railway *sim, tctl_train_id id)
{
    const sim_train *train = sim_find_train(sim, id);
    return train != NULL && train->moving;
}

tctl_status sim_view_train(const sim_railway *sim, tctl_train_id id, sim_train_view *view)
{
    const sim_train *train = sim_find_train(sim, id);
    if (train == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    const sim_motion *motion = &train->motion;
    double now_us = sim->state->now_us;
    double covered_um = sim_motion_position_um(motion, now_us) - motion->start_um;
    *view = (sim_train_view){
        .id = id,
        .step = train->decoder.step,
        .lights = (train->decoder.functions & 1U) != 0,
        .backwards = train->backwards,
        .stalled = train->stalled_until_us < SIM_NEVER,
        .wrecked = train->wrecked,
        .functions = train->decoder.functions & ~1U,
        .speed = (tctl_speed)sim_round(sim_motion_speed(motion, now_us) * TCTL_SECOND),
        .pickup = sim_train_place(sim, train, SIM_PICKUP),
        .front = sim_train_place(sim, train, SIM_FRONT),
        .rear = sim_train_place(sim, train, SIM_REAR),
        .length_um = train->length_um,
        .loco_length_um = train->loco_length_um,
        .travelled_um = sim_round(train->travelled_um + covered_um),
    };
    return TCTL_OK;
}

size_t sim_train_body(const sim_railway *sim, tctl_train_id id, tctl_stretch *stretches,
                      size_t capacity)
{
    const sim_train *train = sim_find_train(sim, id);
    size_t count = 0;
    for (uint32_t i = 0; train != NULL && i < sim_path_count(train); count++) {
        sim_span span = sim_path_next_span(sim, train, &i);
        if (count < capacity) {
            stretches[count] = (tctl_stretch){
                span.edge,
                sim_track_place(&sim->track, span.edge, span.from_um).offset_um,
                sim_track_place(&sim->track, span.edge, span.to_um).offset_um,
            };
        }
    }
    return count;
}
