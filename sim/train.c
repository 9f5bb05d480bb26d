/* A train's motion, and the events that break it into spans. */
#include "sim/railway.h"

/* A train may run into a buffer this fast: 100 mm/s. */
#define GENTLE_SPEED 0.1

/* Rounding may put a gap that is about to close this far below zero. */
#define GAP_SLACK_UM 10.0

/* Trains touch this much early. An end may stand on the very border of its cell, and a front must
 * hit it before leaving that cell, however the two times are rounded. */
#define TOUCH_EARLY_UM 0.05

void sim_train_settle(sim_railway *sim, sim_train *train)
{
    sim_motion *motion = &train->motion;
    sim_decoder *decoder = &train->decoder;
    double now_us = sim->state->now_us;
    double elapsed_us = now_us - motion->start_us;
    if (train->moving) {
        double position_um = sim_motion_position_um(motion, now_us);
        train->travelled_um += position_um - motion->start_um;
        train->run_until_stall_us -= elapsed_us;
        motion->speed += motion->acceleration * elapsed_us;
        motion->cold = sim_motion_cold(motion, now_us);
        motion->start_um = position_um;
    }
    double pace = decoder->pace + decoder->rate * elapsed_us;
    if (now_us >= motion->end_us || (pace - decoder->ramp_end_pace) * decoder->rate > 0) {
        pace = decoder->ramp_end_pace;
    }
    decoder->pace = pace;
    motion->start_us = now_us;
}

typedef struct next_event {
    double time_us;
    sim_train_event kind;
} next_event;

static void consider(next_event *next, double time_us, sim_train_event kind)
{
    if (time_us < next->time_us) {
        *next = (next_event){time_us, kind};
    }
}

/* On a tie the front goes first, since it lays the path that the other points follow. */
static void consider_track(const sim_railway *sim, const sim_train *train, next_event *next)
{
    double position_um = train->points[SIM_FRONT].leaves_um;
    sim_train_event kind = SIM_FRONT_CROSSES;
    for (int point = SIM_PICKUP; point <= SIM_REAR; point++) {
        if (train->points[point].leaves_um < position_um) {
            position_um = train->points[point].leaves_um;
            kind = (sim_train_event)point;
        }
    }
    if (train->held_until_um < position_um) {
        position_um = train->held_until_um;
        kind = SIM_LEAVES_HELD_TRACK;
    }
    consider(next, sim_motion_reaches_us(&train->motion, position_um, sim->state->now_us), kind);
}

/* A front can only run into an end that is in its own cell: a rear that goes its way, or a front
 * that comes towards it. */
static void consider_end(const sim_railway *sim, sim_train *train, uint32_t end, next_event *next)
{
    const sim_point *front = &train->points[SIM_FRONT];
    const sim_train *other = sim_end_train(sim, end);
    const sim_point *point = sim_end_point(sim, end);
    bool head_on = point->cell != front->cell;
    if (head_on != (point == &other->points[SIM_FRONT])) {
        return;
    }
    double now_us = sim->state->now_us;
    double room_um = front->leaves_um - sim_motion_position_um(&train->motion, now_us);
    double other_room_um = point->leaves_um - sim_motion_position_um(&other->motion, now_us);
    double gap_um = head_on ? room_um + other_room_um - sim->track.cells[front->cell].length_um
                            : room_um - other_room_um;
    if (gap_um < -GAP_SLACK_UM) {
        return;
    }
    const sim_approach approach = {&train->motion, &other->motion, head_on,
                                   gap_um - TOUCH_EARLY_UM};
    double time_us = sim_motion_meets_us(&approach, now_us, next->time_us);
    if (time_us < SIM_NEVER) {
        *next = (next_event){time_us, SIM_HITS_TRAIN};
        train->hit_index = other->index;
    }
}

void sim_train_schedule(sim_railway *sim, sim_train *train)
{
    const sim_decoder *decoder = &train->decoder;
    next_event next = {train->motion.end_us, SIM_RAMP_ENDS};
    consider(&next, train->stalled_until_us, SIM_STALL_ENDS);
    if (decoder->command_count > 0) {
        consider(&next, decoder->commands[decoder->first_command].due_us, SIM_COMMAND_ARRIVES);
    }
    if (train->moving) {
        consider(&next, train->motion.start_us + train->run_until_stall_us, SIM_STALL_BEGINS);
        consider_track(sim, train, &next);
        for (uint32_t end = sim->first_end[train->points[SIM_FRONT].cell / 2]; end != 0;
             end = sim_end_point(sim, end)->next_end) {
            if (sim_end_train(sim, end) != train) {
                consider_end(sim, train, end, &next);
            }
        }
    }
    train->next_event = next.kind;
    sim_agenda_set(&sim->agenda, sim_train_timer(sim, train),
                   sim_max(next.time_us, sim->state->now_us));
}

/* Those whose front shares a cell with this end have counted on its motion. */
static void schedule_neighbours(sim_railway *sim, const sim_train *train, sim_point_id point)
{
    for (uint32_t end = sim->first_end[train->points[point].cell / 2]; end != 0;
         end = sim_end_point(sim, end)->next_end) {
        sim_train *other = sim_end_train(sim, end);
        if (other != train && other->moving && end == sim_end_id(other, SIM_FRONT)) {
            sim_train_schedule(sim, other);
        }
    }
}

static void plan_motion(const sim_railway *sim, sim_train *train)
{
    sim_decoder *decoder = &train->decoder;
    sim_motion *motion = &train->motion;
    bool halted = train->wrecked || train->at_buffer || train->stalled_until_us < SIM_NEVER ||
                  !sim->state->has_power || train->slow_factor == 0;
    if (halted) {
        decoder->pace = 0;
    }
    double goal_pace = halted || decoder->turns_at_rest ? 0 : decoder->wanted_pace;
    double ramp_us = sim_decoder_ramp_us(decoder, goal_pace);
    double scale = train->loco_factor * train->slow_factor *
                   sim->track.cells[train->points[SIM_PICKUP].cell].speed_factor;
    motion->end_us = motion->start_us + ramp_us;
    motion->speed = scale * decoder->pace;
    motion->acceleration = scale * decoder->rate;
}

static bool would_move(const sim_train *train)
{
    return train->motion.speed > 0 || train->motion.acceleration > 0;
}

static void set_moving(sim_railway *sim, sim_train *train, bool moving)
{
    train->moving = moving;
    if (!moving) {
        sim->state->referee.moving_count--;
        sim_excuse_until(sim, sim->state->now_us);
        return;
    }
    sim->state->referee.moving_count++;
    /* After a reversal on a sensor, the other contact of its pair closes only now. */
    for (int point = 0; point < SIM_POINT_COUNT; point++) {
        sim_sensors_touch(sim, train, &train->points[point]);
    }
}

void sim_train_replan(sim_railway *sim, sim_train *train)
{
    plan_motion(sim, train);
    if (train->decoder.turns_at_rest && !would_move(train)) {
        train->decoder.turns_at_rest = false;
        sim_path_reverse(sim, train);
        if (train->moving) {
            set_moving(sim, train, false);
        }
        plan_motion(sim, train);
    }
    if (train->split_by != TCTL_NONE && would_move(train)) {
        sim_call_at_turnout(sim, SIM_DERAILMENT, train, train->split_by);
        train->wrecked = true;
        plan_motion(sim, train);
    }
    if (would_move(train) != train->moving) {
        set_moving(sim, train, !train->moving);
    }
    sim_train_schedule(sim, train);
    schedule_neighbours(sim, train, SIM_FRONT);
    schedule_neighbours(sim, train, SIM_REAR);
}

void sim_train_wreck(sim_railway *sim, sim_train *train)
{
    sim_train_settle(sim, train);
    train->wrecked = true;
    sim_train_replan(sim, train);
}

void sim_train_stall(sim_railway *sim, sim_train *train, double duration_us)
{
    double until_us = sim->state->now_us + duration_us;
    sim_train_settle(sim, train);
    if (train->stalled_until_us >= SIM_NEVER || train->stalled_until_us < until_us) {
        train->stalled_until_us = until_us;
    }
    sim_excuse_until(sim, until_us);
    sim_train_replan(sim, train);
}

static void stall_by_chance(sim_railway *sim, sim_train *train)
{
    const sim_world_rules *rules = &sim->rules;
    sim_train_settle(sim, train);
    train->run_until_stall_us = sim_random_wait_us(&train->stall_random, rules->stall_period_us);
    double duration_us =
        sim_random_between(&train->stall_random, rules->shortest_stall_us, rules->longest_stall_us);
    sim_train_stall(sim, train, duration_us);
}

static void meet_buffer(sim_railway *sim, sim_train *train)
{
    if (sim_motion_speed(&train->motion, sim->state->now_us) > GENTLE_SPEED) {
        sim_call(sim, SIM_BUFFER, train, NULL);
    }
    sim_train_settle(sim, train);
    train->motion.start_um = train->points[SIM_FRONT].leaves_um;
    train->at_buffer = true;
    sim_train_replan(sim, train);
}

static void cross(sim_railway *sim, sim_train *train, sim_point_id id)
{
    sim_point *point = &train->points[id];
    const sim_cell *from = &sim->track.cells[point->cell];
    if (!sim_path_cross(sim, train, id)) {
        meet_buffer(sim, train);
        return;
    }
    const sim_cell *cell = &sim->track.cells[point->cell];
    if (point->touch_count > 0 || cell->sensor_count > 0) {
        sim_sensors_touch(sim, train, point);
    }
    if (train->trespassing) {
        sim_judge_holds(sim, train);
    }
    if (id == SIM_FRONT) {
        sim_find_hold_limit(sim, train);
        sim_judge_entry(sim, train, from);
    }
    if (id == SIM_PICKUP && cell->speed_factor != from->speed_factor) {
        sim_train_settle(sim, train);
        sim_train_replan(sim, train);
    } else {
        sim_train_schedule(sim, train);
    }
}

static void hit(sim_railway *sim, sim_train *train, sim_train *other)
{
    sim_call(sim, SIM_COLLISION, train, other);
    sim_train_wreck(sim, train);
    sim_train_wreck(sim, other);
}

static void trespass(sim_railway *sim, sim_train *train)
{
    sim_call(sim, SIM_TRESPASS, train, NULL);
    train->trespassing = true;
    train->held_until_um = SIM_NEVER;
    sim_train_schedule(sim, train);
}

void sim_train_run_event(sim_railway *sim, sim_train *train)
{
    switch (train->next_event) {
    case SIM_FRONT_CROSSES:
    case SIM_PICKUP_CROSSES:
    case SIM_REAR_CROSSES: cross(sim, train, (sim_point_id)train->next_event); return;
    case SIM_LEAVES_HELD_TRACK: trespass(sim, train); return;
    case SIM_HITS_TRAIN: hit(sim, train, &sim->trains[train->hit_index]); return;
    case SIM_COMMAND_ARRIVES: sim_decoder_receive(sim, train); return;
    case SIM_STALL_BEGINS: stall_by_chance(sim, train); return;
    case SIM_STALL_ENDS: train->stalled_until_us = SIM_NEVER; break;
    case SIM_RAMP_ENDS: break;
    }
    sim_train_settle(sim, train);
    sim_train_replan(sim, train);
}
