/* Seeded runs. The rig holds each of them to the invariants; the tests add what is theirs.
 *
 * TRAINCTL_TEST_SEEDS in the environment runs that many seeds of each in place of the usual few. */
#include "tests/controller/invariants.h"
#include "tests/controller/rig.h"

#include <stdlib.h>

#define USUAL_SEEDS 8

static void open_case(int number, size_t train_count)
{
    rig_open_crowd(number % VARIANTS, (uint64_t)number + 1,
                   number / VARIANTS % 2 == 0 ? "waterloo-a" : "waterloo-b", train_count);
}

static size_t train_count(void)
{
    return tctl_train_count(run_controller(railway));
}

static tctl_train_id train_at(size_t index)
{
    return tctl_train_at(run_controller(railway), index);
}

static tctl_train_id any_train(void)
{
    return train_at(draw((uint32_t)train_count()));
}

static const char *any_node(tctl_node_kind kind)
{
    for (;;) {
        const tctl_node *node = &layout_in_use()->nodes[draw(layout_in_use()->node_count)];
        if (node->kind == kind) {
            return node->name;
        }
    }
}

static void demand_progress(tctl_train_id train)
{
    await_events(TCTL_EVENT_ARRIVED, train, event_count(TCTL_EVENT_ARRIVED, train) + 1);
}

static void demand_progress_of_all(void)
{
    for (size_t i = 0; i < train_count(); i++) {
        demand_progress(train_at(i));
    }
}

START_TEST(six_roaming_trains_are_all_served)
{
    open_case(_i, 6);
    give("roam all");
    pass_ms(240000);
    demand_progress_of_all();
    ck_assert_uint_eq(event_count(TCTL_EVENT_JOURNEY_FAILED, TCTL_NONE), 0);
    ck_assert_uint_eq(event_count(TCTL_EVENT_JOURNEY_CANCELLED, TCTL_NONE), 0);
}
END_TEST

START_TEST(roaming_trains_with_cars_are_all_served)
{
    char *trains = files_format("{id: 24, at: D7, length: %u}, {id: 58, at: B9+620, length: 600},"
                                "{id: 78, at: B2, length: %u}",
                                600 + 100 * ((unsigned)_i % 7), 300 + 50 * ((unsigned)_i % 5));
    rig_open(_i % VARIANTS, (uint64_t)_i + 1, "waterloo-a", trains);
    free(trains);
    give("roam all");
    pass_ms(240000);
    demand_progress_of_all();
    ck_assert_uint_eq(event_count(TCTL_EVENT_JOURNEY_FAILED, TCTL_NONE), 0);
}
END_TEST

START_TEST(arbitrary_delays_never_stop_progress)
{
    open_case(_i, 4);
    give("roam all");
    for (int i = 0; i < 8; i++) {
        pass_ms(draw(20000));
        tctl_train_id train = any_train();
        switch (draw(3)) {
        case 0: give("fault train %d stall %ums", train, 500 + draw(30000)); break;
        case 1:
            give("hlt");
            pass_ms(draw(10000));
            give("go");
            break;
        default: {
            /* Compilers evaluate arguments in different orders. */
            unsigned dwell_s = draw(40);
            attempt("schedule %d %s E7 B5 dwell %us", train, any_node(TCTL_NODE_SENSOR), dwell_s);
            pass_ms(draw(30000));
            give("roam %d", train);
        }
        }
    }
    demand_progress_of_all();
}
END_TEST

START_TEST(st_at_any_moment_leaves_the_other_plans_sound)
{
    open_case(_i, 4);
    give("roam all");
    for (int i = 0; i < 4; i++) {
        pass_ms(draw(15000));
        size_t stopped = draw(4);
        give("st %d", train_at(stopped));
        demand_progress(train_at((stopped + 1 + draw(3)) % 4));
        give("roam %d", train_at(stopped));
    }
    demand_progress_of_all();
}
END_TEST

START_TEST(after_st_all_no_track_ahead_stays_held)
{
    open_case(_i, 4);
    for (int round = 0; round < 8; round++) {
        give("roam all");
        pass_ms(draw(20000));
        give("st all");
        finish();
        pass_ms(1000);
        for (size_t i = 0; i < train_count(); i++) {
            check_nothing_is_held_ahead(train_at(i));
        }
    }
}
END_TEST

START_TEST(after_an_arrival_no_track_ahead_is_held_and_moved_trains_foul_nothing)
{
    open_case(_i, 5);
    for (int round = 0; round < 8; round++) {
        tctl_um travelled_um[5];
        for (size_t i = 0; i < 5; i++) {
            travelled_um[i] = truth(train_at(i)).travelled_um;
        }
        tctl_train_id sent = any_train();
        const char *goal = any_node(TCTL_NODE_SENSOR);
        if (!attempt("route %d %s", sent, goal)) {
            continue;
        }
        finish();
        pass_ms(1000);
        give("expect %d at %s within 60", sent, goal);
        for (size_t i = 0; i < 5; i++) {
            check_nothing_is_held_ahead(train_at(i));
            if (train_at(i) != sent && truth(train_at(i)).travelled_um > travelled_um[i]) {
                check_train_fouls_no_turnout(train_at(i));
            }
        }
    }
}
END_TEST

static void give_any_command(const char **closed)
{
    tctl_train_id train = any_train();
    const char *sensor = any_node(TCTL_NODE_SENSOR);
    switch (draw(12)) {
    case 0: give("tr %d %u", train, draw(15)); break;
    case 1: give("rv %d", train); break;
    case 2: give("st %d", train); break;
    case 3: attempt("sw %s %c", any_node(TCTL_NODE_BRANCH) + 2, "sc"[draw(2)]); break;
    case 4: attempt("mkloop"); break;
    case 5: attempt("ms %d %d", train, (int)draw(800) - 400); break;
    case 6: attempt("home %d", train); break;
    case 7: attempt("tc %s D9 0 %d med", sensor, train); break;
    case 8:
        attempt("release %s", *closed);
        *closed = sensor;
        attempt("reserve %s", *closed);
        break;
    default: attempt("route %d %s %d", train, sensor, (int)draw(600) - 300);
    }
}

START_TEST(no_sequence_of_commands_causes_an_incident_or_a_jam)
{
    open_case(_i, 3);
    const char *closed = "E7";
    for (int i = 0; i < 60; i++) {
        give_any_command(&closed);
        pass_ms(draw(3) == 0 ? draw(100) : draw(5000));
    }
    attempt("release %s", closed);
    give("roam all");
    demand_progress_of_all();
}
END_TEST

void add_tests(TCase *tests)
{
    const char *asked = getenv("TRAINCTL_TEST_SEEDS");
    int seeds = asked == NULL ? USUAL_SEEDS : (int)strtol(asked, NULL, 10);
    rig_attach(tests);
    tcase_add_loop_test(tests, six_roaming_trains_are_all_served, 0, seeds);
    tcase_add_loop_test(tests, roaming_trains_with_cars_are_all_served, 0, seeds);
    tcase_add_loop_test(tests, arbitrary_delays_never_stop_progress, 0, seeds);
    tcase_add_loop_test(tests, st_at_any_moment_leaves_the_other_plans_sound, 0, seeds);
    tcase_add_loop_test(tests, after_st_all_no_track_ahead_stays_held, 0, seeds);
    tcase_add_loop_test(
        tests, after_an_arrival_no_track_ahead_is_held_and_moved_trains_foul_nothing, 0, seeds);
    tcase_add_loop_test(tests, no_sequence_of_commands_causes_an_incident_or_a_jam, 0, seeds);
}
