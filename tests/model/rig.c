#include "rig.h"

#include "files/roster.h"

#include <math.h>
#include <stdlib.h>

#define COMMAND_US 9200
#define DUMP_US 66000
#define CHECK_US 20000

const tctl_roster *rig_roster(void)
{
    static files_roster *shipped;
    files_error error;
    if (shipped == NULL) {
        shipped = files_roster_open(SOURCE_DIR "/rosters/waterloo.yaml", files_in(NULL), &error);
    }
    if (shipped == NULL) {
        abort();
    }
    return &shipped->roster;
}

static void await_sensor(rig *test, double after_mm)
{
    test->sensor_mm = line_next_sensor_mm(&test->world, after_mm);
    test->sensor_works = line_draw(&test->world, 0, 1) >= test->miss_chance &&
                         fabs(test->sensor_mm - test->dead_sensor_mm) > 1;
}

void rig_init(rig *test, const tctl_loco *believed, const tctl_loco *truth, uint64_t seed)
{
    *test = (rig){.wish = tctl_default_wish(),
                  .reach_mm = LINE_SENSOR_REACH_MM,
                  .miss_chance = 0.01,
                  .least_front_room_mm = 1e9};
    line_init(&test->world, truth, seed);
    tctl_tracker_init(&test->tracker, believed, 0, rig_um(test->world.position_mm), TCTL_MM(2));
    await_sensor(test, test->world.position_mm + LINE_SENSOR_REACH_MM);
}

void rig_init_shipped(rig *test, int seed)
{
    const tctl_loco *loco = &rig_roster()->locos[seed % RIG_LOCOS];
    rig_init(test, loco, loco, (uint64_t)seed);
}

static void lay_ground(rig *test)
{
    tctl_ground ground[TCTL_GROUND_PIECES];
    double to_mm = (double)tctl_tracker_floor(&test->tracker) / 1000;
    for (int i = 0; i < TCTL_GROUND_PIECES; i++) {
        double from_mm = 0;
        int piece = line_piece_at(&test->world, to_mm + 1, &from_mm, &to_mm);
        ground[i] = (tctl_ground){rig_um(from_mm), rig_um(to_mm), &test->pieces[piece]};
    }
    tctl_tracker_ground(&test->tracker, ground, TCTL_GROUND_PIECES);
}

static void choose(rig *test)
{
    lay_ground(test);
    tctl_wish *wish = &test->wish;
    wish->best_delay_us = COMMAND_US + LINE_TICK_US / 2;
    wish->worst_delay_us = DUMP_US + 3 * COMMAND_US;
    wish->report_delay_us = 2 * DUMP_US + COMMAND_US;
    if (test->move_end_um != 0) {
        wish->target_um = test->move_end_um + tctl_tracker_origin_error(&test->tracker);
    }
    wish->mark_count = 0;
    double mark_mm = (double)wish->target_um / 1000 - 920;
    while (wish->stop == TCTL_STOP_EXACT && wish->mark_count < TCTL_WISH_MARKS) {
        mark_mm = line_next_sensor_mm(&test->world, mark_mm);
        wish->marks_um[wish->mark_count++] = rig_um(mark_mm - LINE_SENSOR_REACH_MM);
    }
    wish->touched = tctl_tracker_floor(&test->tracker) >= wish->target_um - TCTL_MM(2);
    tctl_tracker_advance(&test->tracker, test->now_us);
    test->choice = tctl_throttle_choose(&test->tracker, &test->throttle, wish, test->now_us);
    test->choices++;
}

static void read_dump(rig *test)
{
    if (test->in_dump != test->was_closed) {
        double reach_mm = test->in_dump ? -LINE_SENSOR_REACH_MM : LINE_SENSOR_REACH_MM;
        /* A contact that opened after one dump was latched still shows in the next. */
        const tctl_us *window_us = &test->sampled_us[test->in_dump ? 1 : 0];
        tctl_tracker_fix_edge(&test->tracker, !test->in_dump, rig_um(test->closed_mm + reach_mm),
                              TCTL_MM(1), window_us[0], window_us[1] + LINE_TICK_US);
        test->was_closed = test->in_dump;
        test->fixes++;
        choose(test);
    }
    test->dumping = false;
}

static void send_step(rig *test)
{
    test->sent_step = test->choice.step;
    test->free_us = test->now_us + COMMAND_US;
    tctl_tracker_command(&test->tracker, test->sent_step, test->free_us);
    test->must_resend = test->now_us < test->link_down_until_us;
    if (test->must_resend) {
        tctl_tracker_doubt(&test->tracker, test->now_us);
    } else if (test->queued < RIG_QUEUE) {
        test->queue[test->queued].step = test->sent_step;
        test->queue[test->queued++].at_us =
            test->free_us + (tctl_us)line_draw(&test->world, 0, 60000 - LINE_TICK_US);
    }
    test->commands++;
    choose(test);
}

static void work_wire(rig *test)
{
    if (test->now_us < test->free_us) {
        return;
    }
    if (test->dumping) {
        read_dump(test);
    }
    bool link_up = test->now_us >= test->link_down_until_us;
    if (test->choice.step != test->sent_step || (test->must_resend && link_up)) {
        send_step(test);
    } else if (link_up &&
               (!test->choice.critical || test->choice.next_us > test->now_us + DUMP_US)) {
        test->sampled_us[0] = test->sampled_us[1];
        test->sampled_us[1] = test->sampled_us[2];
        test->sampled_us[2] = test->now_us;
        test->in_dump = test->latched;
        if (test->latched && test->closed_mm != test->latched_mm) {
            test->closed_mm = test->latched_mm;
            test->was_closed = false;
        }
        test->latched = false;
        test->dumping = true;
        test->free_us = test->now_us + DUMP_US;
    }
}

static void move_loco(rig *test)
{
    line *world = &test->world;
    while (test->queued > 0 && test->queue[0].at_us <= test->now_us) {
        line_command(world, test->queue[0].step);
        test->queued--;
        for (int i = 0; i < test->queued; i++) {
            test->queue[i] = test->queue[i + 1];
        }
    }
    if (test->stalls_per_s > 0 && world->true_speed > 0 &&
        line_draw(world, 0, 1e6) < test->stalls_per_s * LINE_TICK_US) {
        world->stalled_until_us = test->now_us + (tctl_us)line_draw(world, 2e6, 20e6);
    }
    line_tick(world, test->now_us);
    test->now_us += LINE_TICK_US;
    if (world->position_mm > test->sensor_mm + test->reach_mm) {
        await_sensor(test, test->sensor_mm);
    } else if (world->position_mm >= test->sensor_mm - test->reach_mm && test->sensor_works) {
        test->latched = true;
        test->latched_mm = test->sensor_mm;
    }
}

static void check_bounds(rig *test)
{
    const tctl_tracker *tracker = &test->tracker;
    const tctl_wish *wish = &test->wish;
    rig_breaches *breaches = &test->breaches;
    tctl_um truth_um = rig_um(test->world.position_mm);
    tctl_um speed = rig_um(test->world.true_speed);
    tctl_um room_um = tctl_tracker_front(tracker, test->now_us) - truth_um;
    breaches->front += room_um < 0;
    breaches->floor += truth_um < tctl_tracker_floor(tracker);
    breaches->rear += truth_um < tctl_tracker_rear(tracker, test->now_us);
    breaches->top_speed += speed > tctl_tracker_top_speed(tracker, test->now_us);
    breaches->standing += speed > 0 && tctl_tracker_is_standing(tracker, test->now_us);
    bool braking = test->choice.step == 0 || test->world.decoder_speed > test->world.target;
    breaches->limit += speed > 0 && truth_um + (braking ? 0 : speed * 7 / 10) > wish->limit_um;
    breaches->speed_limit += speed > wish->top_speed;
    breaches->speed_limit += truth_um >= wish->buffer_um && speed >= TCTL_BUFFER_SPEED;
    for (int i = 0; i < wish->speed_limit_count; i++) {
        tctl_speed_limit limit = wish->speed_limits[i];
        breaches->speed_limit += truth_um >= limit.from_um && speed > limit.speed;
    }
    if (test->world.true_speed > 50) {
        test->least_front_room_mm = fmin(test->least_front_room_mm, (double)room_um / 1000);
    }
}

void rig_run(rig *test, tctl_us most_us)
{
    tctl_us end_us = test->now_us + most_us;
    choose(test);
    while (test->now_us < end_us && test->choice.state == TCTL_THROTTLE_RUNNING) {
        if (test->now_us >= test->choice.next_us) {
            choose(test);
        }
        work_wire(test);
        move_loco(test);
        if (test->now_us % CHECK_US == 0) {
            check_bounds(test);
        }
    }
    check_bounds(test);
}

void rig_stop_at(rig *test, tctl_stop_kind kind, double target_mm)
{
    test->wish = tctl_default_wish();
    test->wish.stop = kind;
    test->wish.target_um = rig_um(target_mm);
    rig_run(test, 300 * TCTL_SECOND);
}

void rig_short_move(rig *test, double distance_mm)
{
    tctl_tracker_set_origin(&test->tracker, test->now_us);
    test->move_end_um = tctl_tracker_position(&test->tracker, test->now_us) + rig_um(distance_mm);
    rig_stop_at(test, TCTL_STOP_EXACT, 0);
    test->move_end_um = 0;
}

void rig_reverse(rig *test)
{
    line_reverse(&test->world);
    tctl_tracker_reverse(&test->tracker, test->now_us);
    test->wish = tctl_default_wish();
    test->latched = test->in_dump = test->was_closed = false;
    await_sensor(test, test->world.position_mm + LINE_SENSOR_REACH_MM);
}

int rig_hard_breaches(const rig *test)
{
    const rig_breaches *all = &test->breaches;
    return all->front + all->floor + all->top_speed + all->standing + all->limit + all->speed_limit;
}
