/* Fills a frame from the controller's snapshots and the simulator's truth. */
#include "viz/frame.h"

#include <string.h>

void viz_frame_glance(viz_frame *frame, const tctl_controller *controller, const sim_railway *world,
                      tctl_us now_us)
{
    frame->now_us = now_us;
    frame->has_belief = controller != NULL;
    frame->has_truth = world != NULL;
    frame->train_count = 0;
    for (size_t i = 0; world != NULL && i < sim_train_count(world); i++) {
        viz_train *train = viz_frame_train(frame, sim_train_at(world, i));
        train->has_truth = sim_view_train(world, train->id, &train->truth) == TCTL_OK;
    }
    for (size_t i = 0; controller != NULL && i < tctl_train_count(controller); i++) {
        viz_train *train = viz_frame_train(frame, tctl_train_at(controller, i));
        train->has_belief =
            tctl_view_train(controller, train->id, now_us, &train->belief) == TCTL_OK;
    }
}

static bool holds(const viz_train *train, tctl_edge_id edge)
{
    for (size_t i = 0; i < train->held.count; i++) {
        if (train->held.stretches[i].edge / 2 == edge / 2) {
            return true;
        }
    }
    return false;
}

/* A train may have trailed a turnout against its setting, so what it holds is the better guide. */
static tctl_edge_id likely_next(const viz_frame *frame, const viz_train *train, tctl_edge_id edge)
{
    const tctl_node *node = &frame->layout->nodes[frame->layout->edges[edge].to];
    tctl_edge_id set = tctl_edge_next(frame->layout, edge, frame->settings);
    if (node->kind != TCTL_NODE_BRANCH || holds(train, set)) {
        return set;
    }
    tctl_edge_id other = node->out[node->out[0] == set];
    return holds(train, other) ? other : set;
}

static void run_on(const viz_frame *frame, const viz_train *train, tctl_place from,
                   tctl_um distance_um, viz_track *track)
{
    for (size_t i = 0; from.edge != TCTL_NONE && i < frame->layout->edge_count; i++) {
        tctl_um left_um = frame->layout->edges[from.edge].length_um - from.offset_um;
        tctl_um run_um = distance_um < left_um ? distance_um : left_um;
        viz_track_add(track, (tctl_stretch){from.edge, from.offset_um, from.offset_um + run_um});
        distance_um -= run_um;
        if (distance_um <= 0) {
            return;
        }
        from = (tctl_place){likely_next(frame, train, from.edge), 0};
    }
}

static void turn_round(const tctl_layout *layout, viz_track *track)
{
    for (size_t i = 0; i < track->count / 2; i++) {
        tctl_stretch first = track->stretches[i];
        track->stretches[i] = track->stretches[track->count - 1 - i];
        track->stretches[track->count - 1 - i] = first;
    }
    for (size_t i = 0; i < track->count; i++) {
        tctl_stretch part = track->stretches[i];
        tctl_um length_um = layout->edges[part.edge].length_um;
        track->stretches[i] = (tctl_stretch){tctl_edge_reverse(part.edge), length_um - part.to_um,
                                             length_um - part.from_um};
    }
}

/* The track that a train covers while its pickup is anywhere from `rear` to `front`. */
static void cover(viz_frame *frame, const viz_train *train, tctl_place rear, tctl_place front,
                  viz_track *track)
{
    run_on(frame, train, tctl_place_reverse(frame->layout, rear), train->belief.behind_um, track);
    turn_round(frame->layout, track);
    if (rear.edge == front.edge && rear.offset_um <= front.offset_um) {
        viz_track_add(track, (tctl_stretch){rear.edge, rear.offset_um, front.offset_um});
    } else {
        tctl_route_request request = tctl_route_default_request(rear, front);
        request.may_reverse = false;
        tctl_route route;
        if (tctl_route_find(frame->router, &request, &route) != TCTL_OK) {
            track->count = 0;
            return;
        }
        for (size_t i = 0; i < route.step_count; i++) {
            viz_track_add(track, route.steps[i].stretch);
        }
    }
    run_on(frame, train, front, train->belief.ahead_um, track);
}

/* Notes that a source has `count` stretches. If they did not fit, makes room and returns true. */
static bool overflowed(viz_track *track, size_t count)
{
    bool more = count > track->capacity;
    viz_track_reserve(track, count);
    track->count = count;
    return more;
}

static void capture_train(viz_frame *frame, const tctl_controller *controller, viz_train *train)
{
    viz_track *held = &train->held;
    while (
        overflowed(held, tctl_held_track(controller, train->id, held->stretches, held->capacity))) {
    }
    viz_track *plan = &train->planned;
    while (overflowed(plan,
                      tctl_planned_track(controller, train->id, plan->stretches, plan->capacity))) {
    }
    const tctl_train_view *belief = &train->belief;
    if (belief->located) {
        size_t rivals =
            tctl_rival_places(controller, train->id, frame->now_us, train->rivals, VIZ_MAX_RIVALS);
        train->rival_count = rivals < VIZ_MAX_RIVALS ? rivals : VIZ_MAX_RIVALS;
        cover(frame, train, belief->place, belief->place, &train->estimate);
        cover(frame, train, belief->rearmost, belief->foremost, &train->bounds);
    }
}

static void capture_belief(viz_frame *frame, const tctl_controller *controller)
{
    const tctl_layout *layout = frame->layout;
    memcpy(frame->settings, tctl_turnout_settings(controller), layout->turnout_count);
    for (uint16_t i = 0; i < layout->turnout_count; i++) {
        frame->turnouts[i].lies = (tctl_setting)frame->settings[i];
        frame->turnouts[i].health = tctl_turnout_health(controller, i);
        frame->turnouts[i].holder = tctl_turnout_holder(controller, i);
    }
    for (uint16_t i = 0; i < layout->sensor_count; i++) {
        frame->sensors[i].health = tctl_sensor_health(controller, i);
    }
    for (uint16_t i = 0; i < layout->signal_count; i++) {
        frame->aspects[i] = tctl_signal_aspect(controller, i);
    }
    for (uint16_t i = 0; i < layout->lamp_count; i++) {
        frame->lamps[i] = tctl_lamp_is_lit(controller, i);
    }
    viz_track *closed = &frame->closed;
    while (overflowed(closed, tctl_closed_track(controller, closed->stretches, closed->capacity))) {
    }
    frame->link = tctl_link_health(controller);
    frame->has_power = tctl_has_power(controller);
    frame->has_protection = tctl_has_protection(controller);
    for (size_t i = 0; i < frame->train_count; i++) {
        if (frame->trains[i].has_belief) {
            capture_train(frame, controller, &frame->trains[i]);
        }
    }
}

static void capture_truth(viz_frame *frame, const sim_railway *world)
{
    const tctl_layout *layout = frame->layout;
    const uint8_t *settings = sim_turnout_settings(world);
    for (uint16_t i = 0; i < layout->turnout_count; i++) {
        frame->turnouts[i].lies = (tctl_setting)settings[i];
        frame->turnouts[i].fault = sim_turnout_fault_of(world, i);
        frame->settings[i] = frame->has_belief ? frame->settings[i] : settings[i];
    }
    for (uint16_t i = 0; i < layout->sensor_count; i++) {
        frame->sensors[i].closed = sim_sensor_is_closed(world, i);
        frame->sensors[i].fault = sim_sensor_fault_of(world, i);
    }
    static const tctl_aspect aspects[] = {
        [SIM_RED] = TCTL_RED, [SIM_GREEN] = TCTL_GREEN, [SIM_YELLOW] = TCTL_YELLOW};
    for (uint16_t i = 0; i < layout->signal_count; i++) {
        frame->aspects[i] = aspects[sim_signal_aspect(world, i)];
    }
    for (size_t i = 0; i < layout->lamp_count; i++) {
        frame->lamps[i] = sim_lamp_is_lit(world, i);
    }
    frame->has_power = sim_has_power(world);
    for (size_t i = 0; i < sim_train_count(world); i++) {
        tctl_train_id id = frame->trains[i].id;
        viz_track *body = &frame->trains[i].body;
        while (overflowed(body, sim_train_body(world, id, body->stretches, body->capacity))) {
        }
    }
}

void viz_frame_capture(viz_frame *frame, const tctl_controller *controller,
                       const sim_railway *world, tctl_us now_us)
{
    viz_frame_glance(frame, controller, world, now_us);
    if (controller != NULL) {
        capture_belief(frame, controller);
    }
    if (world != NULL) {
        capture_truth(frame, world);
    }
}
