#include "viz/history.h"

#include "files/error.h"

#include <stdlib.h>

void viz_history_clear(viz_history *history)
{
    free(history->trains);
    *history = (viz_history){0};
}

const viz_sample *viz_history_at(const viz_history *history, size_t train, tctl_us now_us, int age)
{
    tctl_us number = now_us / VIZ_SAMPLE_US - age;
    if (train >= history->train_count || number < 0) {
        return NULL;
    }
    const viz_sample *sample = &history->trains[train][number % VIZ_SAMPLES];
    return sample->taken && sample->time_us / VIZ_SAMPLE_US == number ? sample : NULL;
}

void viz_history_add(viz_history *history, const viz_frame *frame)
{
    while (history->train_count < frame->train_count) {
        history->trains =
            files_grow(history->trains, history->train_count++, sizeof *history->trains);
    }
    for (size_t i = 0; i < frame->train_count; i++) {
        const viz_train *train = &frame->trains[i];
        viz_sample sample = {.time_us = frame->now_us,
                             .taken = true,
                             .motion = viz_motion_of(train),
                             .sensor = TCTL_NONE};
        if (train->has_truth) {
            sample.motion =
                (viz_motion){true, train->truth.pickup, train->truth.step, train->truth.speed};
        }
        if (train->has_belief) {
            const viz_sample *before = viz_history_at(history, i, frame->now_us, 1);
            sample.sensor = train->belief.last_sensor;
            sample.error_us = train->belief.last_error_us;
            sample.reported =
                before != NULL && sample.sensor != TCTL_NONE && sample.sensor != before->sensor;
        }
        history->trains[i][frame->now_us / VIZ_SAMPLE_US % VIZ_SAMPLES] = sample;
    }
}
