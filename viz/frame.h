/* One moment of a railway as plain data: what is true, and what the controller believes. */
#ifndef VIZ_FRAME_H
#define VIZ_FRAME_H

#include "sim/sim.h"
#include "trainctl/route.h"
#include "trainctl/snapshot.h"

#define VIZ_MAX_RIVALS 8

/** A list of stretches that grows as needed. Starts zeroed. */
typedef struct viz_track {
    tctl_stretch *stretches;
    size_t count;
    size_t capacity;
} viz_track;

void viz_track_reserve(viz_track *track, size_t count);
void viz_track_add(viz_track *track, tctl_stretch stretch);
tctl_um viz_track_length_um(const viz_track *track);

/** The place `distance_um` from the start of a track that is in order and not empty. */
tctl_place viz_track_place(const viz_track *track, tctl_um distance_um);

typedef struct viz_train {
    tctl_train_id id;
    bool has_belief;
    tctl_train_view belief;
    viz_track estimate; /**< From rear to front, like `bounds` and `body`. */
    viz_track bounds;
    viz_track held;
    viz_track planned;
    tctl_place rivals[VIZ_MAX_RIVALS];
    size_t rival_count;
    bool has_truth;
    sim_train_view truth;
    viz_track body;
} viz_train;

typedef struct viz_sensor {
    bool closed;
    sim_sensor_fault fault;
    tctl_health health;
} viz_sensor;

typedef struct viz_turnout {
    tctl_setting lies; /**< As commanded, where the truth is not known. */
    sim_turnout_fault fault;
    tctl_health health;
    tctl_train_id holder;
} viz_turnout;

typedef struct viz_frame {
    const tctl_layout *layout;
    tctl_router *router; /**< Its own, so that looking never disturbs a run. */
    void *router_memory;
    tctl_us now_us;
    bool has_belief;
    bool has_truth;
    viz_train *trains;
    size_t train_count;
    size_t trains_made;
    viz_sensor *sensors;
    viz_turnout *turnouts;
    uint8_t *settings; /**< As commanded; as they lie, where there is no controller. */
    tctl_aspect *aspects;
    bool *lamps;
    viz_track closed;
    tctl_health link;
    bool has_power;
    bool has_protection;
} viz_frame;

/** An empty railway. The layout must outlive it. */
viz_frame *viz_frame_create(const tctl_layout *layout);

/** Takes NULL. */
void viz_frame_free(viz_frame *frame);

/** The train with this id, which is added if it is new. Valid until the next one is. */
viz_train *viz_frame_train(viz_frame *frame, tctl_train_id id);

/** NULL if there is none. */
const viz_train *viz_frame_find(const viz_frame *frame, tctl_train_id id);

/** Fills the frame from a controller and a world, either of which may be NULL. */
void viz_frame_capture(viz_frame *frame, const tctl_controller *controller,
                       const sim_railway *world, tctl_us now_us);

/** The same, but only each train's `belief` and `truth`, which is all that a history needs. */
void viz_frame_glance(viz_frame *frame, const tctl_controller *controller, const sim_railway *world,
                      tctl_us now_us);

/** What best describes a train: the controller's belief, or the truth where there is none. */
typedef struct viz_motion {
    bool located;
    tctl_place place;
    uint8_t step;
    tctl_speed speed;
} viz_motion;

viz_motion viz_motion_of(const viz_train *train);

#endif
