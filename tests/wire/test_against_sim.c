/* The wire and the simulator's boxes are written apart. Here each checks the other. */
#include "files/layout.h"
#include "files/roster.h"
#include "sim/sim.h"
#include "tests/support/suite.h"
#include "trainctl/place.h"
#include "trainctl/wire.h"

static const tctl_layout *track;
static sim_railway *sim;
static tctl_wire *wire;
static size_t counts[TCTL_WIRE_SIGNAL_SET + 1];
static size_t passes;
static size_t late_windows;
static size_t confirmed_ghosts;
static bool was_a_pass[80];

static void check_closing(const tctl_wire_event *event)
{
    was_a_pass[event->id] =
        sim_who_closed(sim, event->id, event->earliest_us, event->latest_us, 24) == 24;
    passes += was_a_pass[event->id];
    late_windows += sim_who_closed(sim, event->id, event->earliest_us - TCTL_MS(300),
                                   event->earliest_us - 1, 24) == 24;
}

static void run_for(tctl_us duration_us)
{
    for (tctl_us now_us = sim_now_us(sim), until_us = now_us + duration_us; now_us < until_us;) {
        uint8_t bytes[256];
        tctl_wire_receive(wire, now_us, bytes, sim_read(sim, bytes, NULL, sizeof bytes));
        tctl_wire_advance(wire, now_us);
        sim_write(sim, bytes, tctl_wire_transmit(wire, now_us, bytes));
        for (tctl_wire_event event; tctl_wire_next_event(wire, &event); counts[event.kind]++) {
            if (event.kind == TCTL_WIRE_CLOSED) {
                check_closing(&event);
            }
            confirmed_ghosts += event.kind == TCTL_WIRE_CONFIRMED && !was_a_pass[event.id];
        }
        tctl_us deadline_us = tctl_wire_deadline_us(wire);
        now_us = sim_advance(sim, deadline_us < until_us ? deadline_us : until_us);
    }
}

static void circle_the_loop(int minutes)
{
    run_for(5 * TCTL_SECOND);
    for (uint16_t i = 0; i < track->loop_count; i++) {
        tctl_wire_throw(wire, track->loop[i].turnout, track->loop[i].setting);
    }
    run_for(5 * TCTL_SECOND);
    for (int round = 0; round < 6 * minutes; round++) {
        tctl_wire_set_step(wire, 24, (uint8_t)(7 + round % 8));
        tctl_wire_throw(wire, tctl_turnout_find(track, 1), (tctl_setting)(round % 2));
        run_for(10 * TCTL_SECOND);
    }
}

START_TEST(a_train_circles_for_two_hours_and_every_window_is_hard)
{
    static int64_t memory[1 << 12];
    files_error error;
    files_layout *layout =
        files_layout_open(SOURCE_DIR "/tracks/waterloo-a.yaml", files_in(NULL), &error);
    files_roster *roster =
        files_roster_open(SOURCE_DIR "/rosters/waterloo.yaml", files_in(NULL), &error);
    track = &layout->track;
    sim_config config = sim_default_config(track);
    config.protocol = _i % 2 == 0 ? TCTL_PROTOCOL_6051 : TCTL_PROTOCOL_CAN;
    config.world = _i < 2 ? SIM_IDEAL : SIM_LAB;
    sim = sim_create(&config);
    sim_train_spec train = {24, tctl_roster_find(&roster->roster, 24), {0, 0}, 0};
    tctl_place_parse(track, "C13+400", NULL, &train.place);
    ck_assert_int_eq(sim_add_train(sim, &train, NULL), TCTL_OK);
    wire = tctl_wire_create(track, config.protocol, 1, memory, sizeof memory, 0);
    tctl_wire_add_loco(wire, 24);

    circle_the_loop(120);

    ck_assert_uint_gt(passes, 4000);
    ck_assert_uint_eq(late_windows, 0);
    ck_assert_uint_le(counts[TCTL_WIRE_CLOSED] - passes, config.world == SIM_IDEAL ? 0 : 30);
    ck_assert_uint_le(confirmed_ghosts, config.world == SIM_IDEAL ? 0 : 3);
    ck_assert_uint_eq(counts[TCTL_WIRE_LINK_LOST] + tctl_wire_count(wire).retries, 0);
    ck_assert_uint_eq(counts[TCTL_WIRE_TURNOUT_SET], track->loop_count + 720U);
    sim_incident incident;
    sim_misuse misuse;
    ck_assert(!sim_next_incident(sim, &incident) && !sim_next_misuse(sim, &misuse));
    sim_destroy(sim);
    files_roster_free(roster);
    files_layout_free(layout);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_train_circles_for_two_hours_and_every_window_is_hard, 0, 4);
}
