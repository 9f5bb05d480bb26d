/* The worlds, measured from outside against their table. Counts are allowed four standard
 * deviations, and the seeds are fixed. */
#include "tests/sim/rig.h"

#include <math.h>

#define CIRCLE "track: [A1 100000 A3 100000 A1]"

typedef struct range {
    double least;
    double most;
} range;

static const range empty = {INFINITY, -INFINITY};

static void widen(range *seen, double value)
{
    seen->least = fmin(seen->least, value);
    seen->most = fmax(seen->most, value);
}

/* It stays inside the limits, and comes within a fifth of their distance of each. */
static void assert_fills(range seen, double least, double most)
{
    double margin = (most - least) / 10;
    assert_near(seen.least, least + margin, margin * 1.01);
    assert_near(seen.most, most - margin, margin * 1.01);
}

static void assert_count(double count, double expected)
{
    assert_near(count, expected, 4 * sqrt(expected) + 1e-9);
}

static void start(uint64_t seed, const char *at, uint8_t step)
{
    rig_reseed(seed);
    add_train(1, at);
    SEND(step, 1);
}

static double run_while_moving_is(bool moving)
{
    while (sim_train_is_moving(sim, 1) == moving) {
        sim_advance(sim, sim_next_event_us(sim));
    }
    return now_s();
}

START_TEST(lab_speeds_vary_by_loco_step_and_piece)
{
    rig_open_with(CIRCLE, SIM_LAB, TCTL_PROTOCOL_6051, 1);
    range all = empty;
    range steps = empty;
    range pieces = empty;
    for (uint64_t seed = 1; seed <= 1000; seed++) {
        start(seed, "A1", 4);
        run_until(300);
        double at_4 = speed_mm_s(1) / 200;
        SEND(5, 1);
        run_for(2);
        double at_5 = speed_mm_s(1) / 250;
        run_until(600);
        widen(&all, at_4);
        widen(&steps, at_5 / at_4);
        widen(&pieces, speed_mm_s(1) / 250 / at_5);
    }
    assert_fills(all, 0.95 * 0.98 * 0.98, 1.05 * 1.02 * 1.02);
    assert_fills(steps, 0.98 / 1.02, 1.02 / 0.98);
    assert_fills(pieces, 0.98 / 1.02, 1.02 / 0.98);
}
END_TEST

START_TEST(lab_commands_are_late_and_ramps_vary)
{
    rig_open_with(CIRCLE, SIM_LAB, TCTL_PROTOCOL_6051, 1);
    range delays = empty;
    range starts = empty;
    range stops = empty;
    for (uint64_t seed = 1; seed <= 200; seed++) {
        start(seed, "A1+1000", 1);
        double started_s = run_while_moving_is(false);
        widen(&delays, started_s - COMMAND_S);
        widen(&starts, (double)sim_next_event_us(sim) / 1e6 - started_s);
        run_for(1);
        SEND(0, 1);
        while (view(1).step != 0) {
            sim_advance(sim, sim_next_event_us(sim));
        }
        double braked_s = now_s();
        widen(&stops, run_while_moving_is(true) - braked_s);
    }
    assert_fills(delays, 0, 0.06);
    assert_fills(starts, 0.09, 0.11);
    assert_fills(stops, 0.18, 0.22);
}
END_TEST

START_TEST(late_commands_keep_their_order)
{
    rig_open_with(CIRCLE, SIM_LAB, TCTL_PROTOCOL_6051, 1);
    for (uint64_t seed = 1; seed <= 50; seed++) {
        start(seed, "A1", 1);
        SEND(2, 1, 3, 1, 4, 1);
        run_until(4 * COMMAND_S + 0.06);
        ck_assert_uint_eq(view(1).step, 4);
    }
}
END_TEST

START_TEST(one_loco_in_three_starts_cold_and_warms_only_while_it_runs)
{
    rig_open_with(CIRCLE, SIM_LAB, TCTL_PROTOCOL_6051, 1);
    int cold = 0;
    for (uint64_t seed = 1; seed <= 300; seed++) {
        start(seed, "A1", 0);
        run_until(100);
        SEND(4, 1);
        double started_s = run_while_moving_is(false);
        run_until(started_s + 20);
        double early = speed_mm_s(1);
        double early_mm = (double)view(1).travelled_um / 1e3;
        run_until(started_s + 40);
        double covered_mm = (double)view(1).travelled_um / 1e3 - early_mm;
        run_until(started_s + 300);
        double warm = speed_mm_s(1);
        double slowness = early < 0.99 * warm ? 0.15 : 0;
        cold += slowness > 0;
        assert_near(early / warm, 1 - slowness * exp(-1), 1e-4);
        assert_near(covered_mm / warm, 20 - slowness * 20 * (exp(-1) - exp(-2)), 1e-3);
    }
    assert_count(cold, 100);
}
END_TEST

START_TEST(lab_pieces_are_up_to_5_mm_off_and_places_are_scaled_to_them)
{
    rig_open_with("waterloo-a", SIM_LAB, TCTL_PROTOCOL_6051, 1);
    range errors = empty;
    for (uint64_t seed = 1; seed <= 100; seed++) {
        start(seed, "C13+437.5", 0);
        widen(&errors, past_mm(1, "C13") - past_mm(1, "E7") - 875);
        assert_near(past_mm(1, "C13"), -past_mm(1, "E7"), 0.002);
        assert_near(past_mm(1, "C13"), -past_mm(1, "C14"), 0.002);
        assert_near((double)view(1).pickup.offset_um, 437500, 2);
        add_train(2, "D2");
        assert_near(past_mm(2, "BR156"), past_mm(2, "BR155"), 0.002);
    }
    assert_fills(errors, -5, 5);
}
END_TEST

typedef struct tally {
    double passes;
    double seen;
    double stalls;
    double running_s;
    range stall_s;
} tally;

/* Watches every event of one train on a ring of 8 contacts, 4 of which it passes. */
static tally watch(sim_world world, double hours)
{
    rig_open_with(RING, world, TCTL_PROTOCOL_6051, 7);
    start(7, "A1+100", 10);
    tally counts = {.stall_s = empty, .running_s = hours * 3600};
    bool was_closed = false;
    tctl_edge_id edge = view(1).pickup.edge;
    while (now_s() < hours * 3600) {
        sim_advance(sim, sim_next_event_us(sim));
        bool closed = false;
        for (tctl_sensor_id id = 0; id < 8; id++) {
            closed = closed || sim_sensor_is_closed(sim, id);
        }
        counts.seen += closed && !was_closed;
        was_closed = closed;
        counts.passes += view(1).pickup.edge != edge;
        edge = view(1).pickup.edge;
        if (view(1).stalled) {
            double from_s = now_s();
            double stall_s = run_while_moving_is(false) - from_s;
            counts.stalls++;
            counts.running_s -= stall_s;
            widen(&counts.stall_s, stall_s);
        }
    }
    return counts;
}

START_TEST(each_world_misses_passes_and_stalls_at_its_rate)
{
    tally ideal = watch(SIM_IDEAL, 1);
    assert_near(ideal.seen, ideal.passes, 1);
    tally lab = watch(SIM_LAB, 10);
    assert_count(lab.passes - lab.seen, 0.01 * lab.passes);
    assert_count(ideal.stalls + lab.stalls, 0);
    tally harsh = watch(SIM_HARSH, 20);
    assert_count(harsh.passes - harsh.seen, 0.05 * harsh.passes);
    assert_count(harsh.stalls, harsh.running_s / 600);
    assert_fills(harsh.stall_s, 2, 20);
}
END_TEST

START_TEST(each_world_has_ghosts_and_spoilt_replies_at_its_rate)
{
    const double ghosts_per_hour[] = {0, 6, 120};
    for (int world = SIM_IDEAL; world <= SIM_HARSH; world++) {
        rig_open_with("waterloo-a", (sim_world)world, TCTL_PROTOCOL_6051, 3);
        double sizes[12] = {0};
        double ghosts = 0;
        while (now_s() < 30 * 3600) {
            uint8_t bytes[11];
            SEND(133);
            run_for(1);
            size_t size = sim_read(sim, bytes, NULL, sizeof bytes);
            sizes[size]++;
            for (size_t bit = 0; size == 10 && bit < 80; bit++) {
                ghosts += bytes[bit / 8] >> bit % 8 & 1;
            }
        }
        assert_count(ghosts, 30 * ghosts_per_hour[world]);
        assert_count(sizes[9], world == SIM_HARSH ? 30 * 6 : 0);
        assert_count(sizes[11], world == SIM_HARSH ? 30 * 6 : 0);
    }
}
END_TEST

START_TEST(harsh_loses_a_can_frame_every_five_minutes)
{
    rig_open_with(LINE, SIM_HARSH, TCTL_PROTOCOL_CAN, 3);
    double lost = 0;
    while (now_s() < 20 * 3600) {
        SEND(0, 0x30, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
        run_for(1);
        lost++;
        for (uint8_t frame[13]; sim_read(sim, frame, NULL, sizeof frame) > 0;) {
            lost -= frame[1] == 0x31;
        }
    }
    assert_count(lost, 20 * 12);
}
END_TEST

START_TEST(only_harsh_ignores_turnout_commands)
{
    for (int world = SIM_LAB; world <= SIM_HARSH; world++) {
        rig_open_with(FORK, (sim_world)world, TCTL_PROTOCOL_6051, 5);
        double ignored = 0;
        for (int i = 0; i < 10000; i++) {
            uint8_t before = sim_turnout_settings(sim)[0];
            throw_turnout(1, before == TCTL_CURVED ? TCTL_STRAIGHT : TCTL_CURVED);
            ignored += sim_turnout_settings(sim)[0] == before;
        }
        assert_count(ignored, world == SIM_HARSH ? 300 : 0);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    tcase_add_test(tests, lab_speeds_vary_by_loco_step_and_piece);
    tcase_add_test(tests, lab_commands_are_late_and_ramps_vary);
    tcase_add_test(tests, late_commands_keep_their_order);
    tcase_add_test(tests, one_loco_in_three_starts_cold_and_warms_only_while_it_runs);
    tcase_add_test(tests, lab_pieces_are_up_to_5_mm_off_and_places_are_scaled_to_them);
    tcase_add_test(tests, each_world_misses_passes_and_stalls_at_its_rate);
    tcase_add_test(tests, each_world_has_ghosts_and_spoilt_replies_at_its_rate);
    tcase_add_test(tests, harsh_loses_a_can_frame_every_five_minutes);
    tcase_add_test(tests, only_harsh_ignores_turnout_commands);
}
