/* Calibration on the simulated railway, by a controller that has been told of quite another loco.
 */
#include "tests/support/suite.h"

#include "rig.h"

#include "files/layout.h"
#include "sim/sim.h"
#include "trainctl/events.h"
#include "trainctl/place.h"
#include "trainctl/snapshot.h"

#include <math.h>
#include <stdlib.h>

enum { TRAIN = 5, OTHER = 6, MOST_STRETCHES = 400 };

static files_layout *layout;
static sim_railway *sim;
static tctl_controller *controller;
static void *memory;
static tctl_cal_news news;
static int progress_reports;

static tctl_place place(const char *text)
{
    tctl_place found;
    ck_assert_int_eq(tctl_place_parse(&layout->track, text, NULL, &found), TCTL_OK);
    return found;
}

static void add_train(tctl_train_id id, const tctl_loco *truth, const tctl_loco *told,
                      const char *at)
{
    ck_assert_int_eq(sim_add_train(sim, &(sim_train_spec){id, truth, place(at), 0}, NULL), TCTL_OK);
    ck_assert_int_eq(tctl_add_train(controller, &(tctl_train_spec){id, told, 0, place(at), true}),
                     TCTL_OK);
}

static const tctl_loco *set_up(size_t loco, sim_world world, const char *at)
{
    files_error error;
    layout = files_layout_open(SOURCE_DIR "/tracks/waterloo-a.yaml", files_in(NULL), &error);
    ck_assert_ptr_nonnull(layout);
    sim_config railway = sim_default_config(&layout->track);
    railway.world = world;
    sim = sim_create(&railway);
    tctl_config config = tctl_default_config(&layout->track);
    memory = files_allocate(tctl_memory_needed(&config), 1);
    ck_assert_int_eq(tctl_create(&config, memory, tctl_memory_needed(&config), 0, &controller),
                     TCTL_OK);
    const tctl_loco *truth = &rig_roster()->locos[loco];
    uint16_t other_family = truth->decoder == TCTL_DECODER_LINEAR ? 24 : 2;
    add_train(TRAIN, truth, tctl_roster_find(rig_roster(), other_family), at);
    news = TCTL_CAL_PROGRESS;
    progress_reports = 0;
    return truth;
}

static void tear_down(void)
{
    sim_destroy(sim);
    free(memory);
    files_layout_free(layout);
}

static tctl_train_view view(void)
{
    tctl_train_view train;
    tctl_view_train(controller, TRAIN, sim_now_us(sim), &train);
    return train;
}

/* Runs for a time, or until the train is done. The referee must find nothing wrong. */
static void run_for(tctl_us time_us)
{
    static tctl_stretch held[MOST_STRETCHES];
    tctl_us end_us = sim_now_us(sim) + time_us;
    do {
        uint8_t bytes[64];
        size_t count = sim_read(sim, bytes, NULL, sizeof bytes);
        if (count > 0) {
            tctl_receive(controller, sim_now_us(sim), bytes, count);
        }
        tctl_output output = tctl_step(controller, sim_now_us(sim));
        sim_write(sim, output.bytes, output.count);
        if (output.count > 1) {
            sim_set_holds(sim, TRAIN, view().is_protected, held,
                          tctl_held_track(controller, TRAIN, held, MOST_STRETCHES));
        }
        for (tctl_event event; tctl_next_event(controller, &event);) {
            progress_reports += event.kind == TCTL_EVENT_CAL && event.cal == TCTL_CAL_PROGRESS;
            news = event.kind == TCTL_EVENT_CAL ? event.cal : news;
        }
        sim_advance(sim, output.deadline_us);
    } while (sim_now_us(sim) < end_us && news == TCTL_CAL_PROGRESS);
    sim_incident incident;
    ck_assert(!sim_next_incident(sim, &incident));
}

static void assert_stands_within_its_bounds(void)
{
    sim_distance past_rear;
    sim_distance past_front;
    ck_assert(!sim_train_is_moving(sim, TRAIN) && view().is_protected);
    ck_assert_int_eq(sim_distance_to(sim, TRAIN, view().rearmost, &past_rear), TCTL_OK);
    ck_assert_int_eq(sim_distance_to(sim, TRAIN, view().foremost, &past_front), TCTL_OK);
    ck_assert(past_rear.past_um >= 0 && past_front.past_um <= 0);
}

START_TEST(an_unknown_loco_is_measured_in_five_minutes)
{
    const tctl_loco *truth = set_up((size_t)_i, SIM_IDEAL, "C13+300");
    ck_assert_int_eq(tctl_calibrate(controller, TRAIN), TCTL_OK);
    run_for(300 * TCTL_SECOND);
    ck_assert_int_eq(news, TCTL_CAL_DONE);
    ck_assert_int_ge(progress_reports, 9);
    assert_stands_within_its_bounds();
    const tctl_loco *found = view().loco;
    ck_assert(view().calibrated && found->id == TRAIN && found->decoder == truth->decoder);
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        ck_assert_double_eq_tol(found->speed[step], truth->speed[step],
                                fmax(truth->speed[step] * 0.02, 1000));
        double stop_um = (double)tctl_model_stop(truth, truth->speed[step]).distance_um;
        ck_assert_double_eq_tol((double)tctl_model_stop(found, found->speed[step]).distance_um,
                                stop_um, fmax(stop_um * 0.05, 20000));
    }
}
END_TEST

START_TEST(a_stall_and_a_dead_sensor_do_no_harm)
{
    const tctl_loco *truth = set_up(2, SIM_IDEAL, "C13+300");
    sim_fault_sensor(sim, layout->track.nodes[tctl_node_find(&layout->track, "E7")].sensor,
                     SIM_SENSOR_DEAD);
    tctl_calibrate(controller, TRAIN);
    run_for(100 * TCTL_SECOND);
    sim_fault_stall(sim, TRAIN, 6 * TCTL_SECOND);
    run_for(300 * TCTL_SECOND);
    ck_assert_int_eq(news, TCTL_CAL_DONE);
    for (int step = 7; step <= TCTL_TOP_STEP; step++) {
        ck_assert_double_eq_tol(view().loco->speed[step], truth->speed[step],
                                truth->speed[step] * 0.03);
    }
}
END_TEST

START_TEST(a_stop_ends_it_and_other_orders_are_refused)
{
    set_up((size_t)_i % 2, SIM_LAB, "C13+300");
    tctl_calibrate(controller, TRAIN);
    run_for(TCTL_MS(1 + 9000 * _i));
    ck_assert_int_eq(tctl_drive(controller, TRAIN, 3), TCTL_BUSY);
    ck_assert_int_eq(tctl_roam(controller, TRAIN), TCTL_BUSY);
    ck_assert_int_eq(tctl_home(controller, TRAIN), TCTL_BUSY);
    ck_assert_int_eq(tctl_stop(controller, TRAIN), TCTL_OK);
    run_for(20 * TCTL_SECOND);
    ck_assert(news == TCTL_CAL_CANCELLED && !view().calibrated);
    assert_stands_within_its_bounds();
}
END_TEST

START_TEST(a_train_that_falls_silent_is_lost)
{
    set_up(0, SIM_LAB, "C13+300");
    tctl_calibrate(controller, TRAIN);
    run_for(30 * TCTL_SECOND);
    sim_fault_stall(sim, TRAIN, 600 * TCTL_SECOND);
    run_for(70 * TCTL_SECOND);
    ck_assert(news == TCTL_CAL_LOST && view().step == 0 && !view().located);
}
END_TEST

START_TEST(a_circuit_with_another_train_on_it_is_refused)
{
    const tctl_loco *loco = set_up(0, SIM_LAB, "C13+300");
    add_train(OTHER, loco, loco, "E7+200");
    ck_assert_int_eq(tctl_calibrate(controller, TRAIN), TCTL_HELD);
    ck_assert_int_eq(tctl_last_refusal(controller).train, OTHER);
}
END_TEST

START_TEST(a_train_that_faces_a_buffer_is_refused)
{
    set_up(0, SIM_LAB, "A2+100");
    ck_assert_int_eq(tctl_calibrate(controller, TRAIN), TCTL_NO_ROUTE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, an_unknown_loco_is_measured_in_five_minutes, 0, 3);
    tcase_add_test(tests, a_stall_and_a_dead_sensor_do_no_harm);
    tcase_add_loop_test(tests, a_stop_ends_it_and_other_orders_are_refused, 0, 6);
    tcase_add_test(tests, a_train_that_falls_silent_is_lost);
    tcase_add_test(tests, a_circuit_with_another_train_on_it_is_refused);
    tcase_add_test(tests, a_train_that_faces_a_buffer_is_refused);
}
