/* The locator alone, fed from the simulator's 6051 box by a plain polling loop. */
#include "tests/support/suite.h"

#include "files/layout.h"
#include "files/roster.h"
#include "sim/sim.h"
#include "trainctl/locate.h"
#include "trainctl/place.h"

#include <stdlib.h>

typedef struct tally {
    int passes;
    int rejected;
    int misattributed;
    int astray;
    int missed;
    tctl_us worst_error_us;
} tally;

static files_layout *layout;
static files_roster *roster;
static sim_railway *sim;
static void *memory;
static tctl_locator *locator;
static tctl_us last_poll_us;

static void set_up(void)
{
    files_error error;
    layout = files_layout_open("waterloo-a", files_in(NULL), &error);
    roster = files_roster_open("waterloo", files_in(NULL), &error);
    ck_assert_msg(layout != NULL && roster != NULL, "%s", error.message);
    size_t size = tctl_locator_memory_needed(&layout->track, 2);
    memory = malloc(size);
    ck_assert_ptr_null(tctl_locator_create(&layout->track, 2, memory, size - 1));
    locator = tctl_locator_create(&layout->track, 2, memory, size);
}

static void tear_down(void)
{
    sim_destroy(sim);
    sim = NULL;
    free(memory);
    files_roster_free(roster);
    files_layout_free(layout);
}

static void wait_ms(int ms)
{
    tctl_us until_us = sim_now_us(sim) + TCTL_MS(ms);
    while (sim_advance(sim, until_us) < until_us) {
    }
}

static void send_pair(int first, int second)
{
    sim_write(sim, (uint8_t[]){(uint8_t)first, (uint8_t)second}, 2);
    wait_ms(10);
}

/** Throws the turnouts of the layout's loop, and tells the locator if `told`. */
static void start(sim_world world, int seed, bool told)
{
    const tctl_layout *track = &layout->track;
    sim_config config = sim_default_config(track);
    config.world = world;
    config.seed = (uint64_t)seed;
    sim = sim_create(&config);
    send_pair(96, 192);
    for (size_t i = 0; i < track->loop_count; i++) {
        tctl_turnout_setting loop = track->loop[i];
        send_pair(33 + (int)loop.setting, track->turnouts[loop.turnout].address);
        wait_ms(200);
        send_pair(32, 32);
        if (told) {
            tctl_locator_set_turnout(locator, loop.turnout, loop.setting, sim_now_us(sim));
        }
    }
    last_poll_us = sim_now_us(sim);
}

static void drive(tctl_train_id train, uint8_t step)
{
    send_pair(step, train);
    ck_assert_int_eq(tctl_locator_set_step(locator, train, step, sim_now_us(sim)), TCTL_OK);
}

static void add(tctl_train_id id, uint16_t loco, const char *at, uint8_t step)
{
    sim_train_spec spec = {.id = id, .loco = tctl_roster_find(&roster->roster, loco)};
    ck_assert_int_eq(tctl_place_parse(&layout->track, at, NULL, &spec.place), TCTL_OK);
    ck_assert_int_eq(sim_add_train(sim, &spec, NULL), TCTL_OK);
    ck_assert_int_eq(tctl_locator_add_train(locator, id, spec.loco, 0, sim_now_us(sim)), TCTL_OK);
    tctl_locator_place(locator, id, spec.place, TCTL_MM(5), sim_now_us(sim));
    drive(id, step);
}

static void report(tctl_sensor_id sensor, tctl_us latest_us, tally *seen)
{
    tctl_attribution said = tctl_locator_report(locator, sensor, last_poll_us, latest_us);
    seen->rejected += said.train == TCTL_NONE;
    seen->passes += said.train != TCTL_NONE && !said.repeats;
    seen->misattributed += said.train != sim_who_closed(sim, sensor, last_poll_us - TCTL_MS(70),
                                                        sim_now_us(sim), said.train);
    seen->astray += said.astray;
    seen->missed += said.missed;
    if (llabs(said.error_us) > seen->worst_error_us) {
        seen->worst_error_us = llabs(said.error_us);
    }
}

static tally poll_for(int seconds)
{
    tally seen = {0};
    for (tctl_us end_us = sim_now_us(sim) + seconds * TCTL_SECOND; sim_now_us(sim) < end_us;) {
        uint8_t dump[10];
        tctl_us asked_us = sim_now_us(sim);
        sim_write(sim, (uint8_t[]){133}, 1);
        wait_ms(70);
        ck_assert_uint_eq(sim_read(sim, dump, NULL, sizeof dump), sizeof dump);
        for (tctl_sensor_id sensor = 0; sensor < 80; sensor++) {
            if ((dump[sensor / 8] & 0x80U >> sensor % 8U) != 0) {
                report(sensor, sim_now_us(sim), &seen);
            }
        }
        last_poll_us = asked_us;
    }
    return seen;
}

static tctl_location assert_found(tctl_train_id train, int within_mm)
{
    tctl_location location;
    sim_distance off;
    ck_assert_int_eq(tctl_locator_find(locator, train, sim_now_us(sim), &location), TCTL_OK);
    ck_assert_int_eq(sim_distance_to(sim, train, location.place, &off), TCTL_OK);
    ck_assert(off.same_way);
    ck_assert_int_le(llabs(off.past_um), TCTL_MM(within_mm));
    return location;
}

START_TEST(two_trains_each_get_their_own_reports)
{
    start(SIM_LAB, _i, true);
    add(24, 24, "C13+300", 10);
    add(1, 1, "D11+200", 10);
    tally seen = poll_for(25);
    ck_assert_int_ge(seen.passes, 24);
    ck_assert_int_eq(seen.misattributed, 0);
    ck_assert_int_eq(seen.astray, 0);
    assert_found(24, 60);
    assert_found(1, 60);
}
END_TEST

START_TEST(a_train_is_followed_down_a_leg_that_nobody_told_of)
{
    start(SIM_IDEAL, 1, false);
    add(24, 24, "E8+300", 11);
    tally first_laps = poll_for(30);
    tally later = poll_for(30);
    ck_assert(first_laps.astray > 0 && first_laps.rejected == 0);
    ck_assert(later.astray == 0 && later.rejected == 0 && later.passes >= 20);
    ck_assert_int_le(later.worst_error_us, TCTL_MS(90));
}
END_TEST

START_TEST(a_ghost_is_rejected_and_a_dead_sensor_counted)
{
    const tctl_layout *track = &layout->track;
    start(SIM_IDEAL, 1, true);
    add(24, 24, "C13+300", 11);
    sim_fault_sensor(sim, track->nodes[tctl_node_find(track, "D7")].sensor, SIM_SENSOR_DEAD);
    sim_fault_sensor(sim, track->nodes[tctl_node_find(track, "E12")].sensor, SIM_SENSOR_GHOST);
    tally seen = poll_for(8);
    ck_assert(seen.rejected == 1 && seen.missed == 1 && seen.misattributed == 0);
}
END_TEST

START_TEST(a_train_is_followed_through_a_stop_and_a_reversal)
{
    start(SIM_IDEAL, 1, true);
    add(24, 24, "C13+300", 9);
    ck_assert_str_eq(layout->track.nodes[assert_found(24, 5).next_sensor].name, "E7");
    poll_for(5);
    drive(24, 0);
    poll_for(5);
    ck_assert_int_eq(assert_found(24, 30).next_sensor_us, TCTL_NEVER);
    send_pair(15, 24);
    tctl_locator_reverse(locator, 24, sim_now_us(sim));
    drive(24, 9);
    tally seen = poll_for(7);
    ck_assert(seen.passes >= 2 && seen.rejected == 0);
    assert_found(24, 30);
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    const tctl_loco *loco = roster->roster.locos;
    tctl_location location;
    ck_assert_int_eq(tctl_locator_add_train(locator, 1, loco, 0, 0), TCTL_OK);
    ck_assert_int_eq(tctl_locator_add_train(locator, 1, loco, 0, 0), TCTL_INVALID);
    ck_assert_int_eq(tctl_locator_add_train(locator, 2, loco, 0, 0), TCTL_OK);
    ck_assert_int_eq(tctl_locator_add_train(locator, 3, loco, 0, 0), TCTL_NO_MEMORY);
    ck_assert_int_eq(tctl_locator_reverse(locator, 3, 0), TCTL_UNKNOWN_TRAIN);
    ck_assert_int_eq(tctl_locator_reverse(locator, 1, 0), TCTL_OK);
    ck_assert_int_eq(tctl_locator_find(locator, 1, 0, &location), TCTL_UNKNOWN_PLACE);
    ck_assert_int_eq(tctl_locator_place(locator, 1, (tctl_place){9999, 0}, 0, 0),
                     TCTL_UNKNOWN_PLACE);
    ck_assert_int_eq(tctl_locator_set_step(locator, 1, 15, 0), TCTL_INVALID);
    ck_assert_int_eq(tctl_locator_set_turnout(locator, 22, TCTL_CURVED, 0), TCTL_UNKNOWN_TURNOUT);
    ck_assert_int_eq(tctl_locator_report(locator, TCTL_NONE, 0, 0).train, TCTL_NONE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, two_trains_each_get_their_own_reports, 1, 11);
    tcase_add_test(tests, a_train_is_followed_down_a_leg_that_nobody_told_of);
    tcase_add_test(tests, a_ghost_is_rejected_and_a_dead_sensor_counted);
    tcase_add_test(tests, a_train_is_followed_through_a_stop_and_a_reversal);
    tcase_add_test(tests, bad_arguments_are_refused);
}
