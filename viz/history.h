/* The last minute of each train, for the plots. Its size does not grow with time. */
#ifndef VIZ_HISTORY_H
#define VIZ_HISTORY_H

#include "viz/frame.h"

#define VIZ_SAMPLE_US TCTL_MS(100)
#define VIZ_SAMPLES 600
#define VIZ_HISTORY_US (VIZ_SAMPLES * VIZ_SAMPLE_US)

typedef struct viz_sample {
    tctl_us time_us; /**< Tells a fresh sample from what its slot held before. */
    bool taken;
    viz_motion motion;   /**< The truth, where it is known. */
    tctl_node_id sensor; /**< The latest that reported the train. */
    bool reported;       /**< That was since the sample before. */
    tctl_us error_us;
} viz_sample;

/** Starts zeroed. */
typedef struct viz_history {
    viz_sample (*trains)[VIZ_SAMPLES]; /**< In the order of a frame's trains. */
    size_t train_count;
} viz_history;

/** Forgets everything, and frees its memory. */
void viz_history_clear(viz_history *history);

/** Takes a sample. It replaces any from the same period of VIZ_SAMPLE_US. */
void viz_history_add(viz_history *history, const viz_frame *frame);

/** The sample `age` samples before `now_us`, or NULL if there is none. */
const viz_sample *viz_history_at(const viz_history *history, size_t train, tctl_us now_us, int age);

#endif
