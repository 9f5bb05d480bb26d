#include "viz/frame.h"

#include "files/error.h"

#include <stdlib.h>
#include <string.h>

void viz_track_reserve(viz_track *track, size_t count)
{
    if (count <= track->capacity) {
        return;
    }
    tctl_stretch *larger = files_allocate(2 * count, sizeof *larger);
    if (track->stretches != NULL) {
        memcpy(larger, track->stretches, track->capacity * sizeof *larger);
    }
    free(track->stretches);
    track->stretches = larger;
    track->capacity = 2 * count;
}

void viz_track_add(viz_track *track, tctl_stretch stretch)
{
    viz_track_reserve(track, track->count + 1);
    track->stretches[track->count++] = stretch;
}

tctl_um viz_track_length_um(const viz_track *track)
{
    tctl_um length_um = 0;
    for (size_t i = 0; i < track->count; i++) {
        length_um += track->stretches[i].to_um - track->stretches[i].from_um;
    }
    return length_um;
}

tctl_place viz_track_place(const viz_track *track, tctl_um distance_um)
{
    tctl_place place = {track->stretches[0].edge, track->stretches[0].from_um};
    for (size_t i = 0; i < track->count; i++) {
        tctl_stretch part = track->stretches[i];
        tctl_um length_um = part.to_um - part.from_um;
        if (length_um > 0 && distance_um >= 0) {
            tctl_um in_um = distance_um < length_um ? distance_um : length_um;
            place = (tctl_place){part.edge, part.from_um + in_um};
        }
        distance_um -= length_um;
    }
    return place;
}

viz_frame *viz_frame_create(const tctl_layout *layout)
{
    viz_frame *frame = files_allocate(1, sizeof *frame);
    *frame = (viz_frame){
        .layout = layout,
        .router_memory = files_allocate(1, tctl_router_size(layout)),
        .sensors = files_allocate(layout->sensor_count, sizeof *frame->sensors),
        .turnouts = files_allocate(layout->turnout_count, sizeof *frame->turnouts),
        .settings = files_allocate(layout->turnout_count, 1),
        .aspects = files_allocate(layout->signal_count, sizeof *frame->aspects),
        .lamps = files_allocate(layout->lamp_count, sizeof *frame->lamps),
        .has_power = true,
        .has_protection = true,
    };
    frame->router = tctl_router_init(layout, frame->router_memory, tctl_router_size(layout));
    for (size_t i = 0; i < layout->turnout_count; i++) {
        frame->turnouts[i].holder = TCTL_NONE;
    }
    return frame;
}

void viz_frame_free(viz_frame *frame)
{
    if (frame == NULL) {
        return;
    }
    for (size_t i = 0; i < frame->trains_made; i++) {
        free(frame->trains[i].estimate.stretches);
        free(frame->trains[i].bounds.stretches);
        free(frame->trains[i].held.stretches);
        free(frame->trains[i].planned.stretches);
        free(frame->trains[i].body.stretches);
    }
    free(frame->trains);
    free(frame->router_memory);
    free(frame->sensors);
    free(frame->turnouts);
    free(frame->settings);
    free(frame->aspects);
    free(frame->lamps);
    free(frame->closed.stretches);
    free(frame);
}

const viz_train *viz_frame_find(const viz_frame *frame, tctl_train_id id)
{
    for (size_t i = 0; i < frame->train_count; i++) {
        if (frame->trains[i].id == id) {
            return &frame->trains[i];
        }
    }
    return NULL;
}

viz_train *viz_frame_train(viz_frame *frame, tctl_train_id id)
{
    const viz_train *known = viz_frame_find(frame, id);
    if (known != NULL) {
        return &frame->trains[known - frame->trains];
    }
    if (frame->train_count == frame->trains_made) {
        frame->trains = files_grow(frame->trains, frame->trains_made++, sizeof *frame->trains);
    }
    viz_train *train = &frame->trains[frame->train_count++];
    train->id = id;
    train->has_belief = train->has_truth = false;
    train->estimate.count = train->bounds.count = train->held.count = 0;
    train->planned.count = train->body.count = train->rival_count = 0;
    return train;
}

viz_motion viz_motion_of(const viz_train *train)
{
    if (train->has_belief) {
        const tctl_train_view *belief = &train->belief;
        return (viz_motion){belief->located, belief->place, belief->step, belief->speed};
    }
    return (viz_motion){true, train->truth.pickup, train->truth.step, train->truth.speed};
}
