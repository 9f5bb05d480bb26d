/* The promises of controller.h, orders.h and snapshot.h about memory, time and bad arguments. */
#include "files/error.h"
#include "tests/controller/loop.h"
#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>

#define END_US (120 * TCTL_SECOND)

static const tctl_train_id ids[] = {24, 58, 78};

static void start_roaming(int protocol)
{
    loop_open((tctl_protocol)protocol, SIM_LAB);
    loop_add_train(24, "A1-150");
    loop_add_train(58, "C13+400");
    loop_add_train(78, "B1+200");
    for (size_t i = 0; i < 3; i++) {
        ck_assert_int_eq(tctl_roam(loop.controller, ids[i]), TCTL_OK);
    }
    loop_step();
}

static uint64_t hash_at_the_end(void)
{
    loop_run_until(END_US);
    ck_assert_uint_ge(loop_count(TCTL_EVENT_ARRIVED), 5);
    return loop.history.hash;
}

/* The hash of start_roaming() left to itself. The loop is then started afresh. */
static uint64_t undisturbed_hash(int protocol)
{
    start_roaming(protocol);
    uint64_t hash = hash_at_the_end();
    start_roaming(protocol);
    return hash;
}

START_TEST(what_the_memory_held_before_makes_no_difference)
{
    uint64_t expected = undisturbed_hash(_i);
    ck_assert_uint_eq(hash_at_the_end(), expected);
}
END_TEST

START_TEST(a_step_at_any_other_time_changes_nothing)
{
    uint64_t expected = undisturbed_hash(_i);
    for (tctl_us time_us = 0; time_us < END_US; time_us += 1 + time_us * 7919 % 9973) {
        loop_run_until(time_us);
        if (time_us == loop.history.stepped_us) {
            continue;
        }
        tctl_us deadline_us = loop.history.deadline_us;
        tctl_output output = loop_step();
        if (output.count != 0 || output.deadline_us != deadline_us) {
            ck_abort_msg("a step at %lld us sent %zu bytes, and moved the deadline by %lld us",
                         (long long)time_us, output.count,
                         (long long)(output.deadline_us - deadline_us));
        }
    }
    ck_assert_uint_eq(hash_at_the_end(), expected);
}
END_TEST

START_TEST(looking_changes_nothing)
{
    start_roaming(_i);
    void *before = files_allocate(loop.memory_size, 1);
    for (tctl_us time_us = 0; time_us < END_US; time_us += TCTL_MS(1370)) {
        loop_run_until(time_us);
        memcpy(before, loop.memory, loop.memory_size);
        for (size_t i = 0; i < 3; i++) {
            tctl_train_view view;
            tctl_stretch stretches[8];
            tctl_place rivals[2];
            tctl_view_train(loop.controller, ids[i], time_us + TCTL_MS(5), &view);
            tctl_held_track(loop.controller, ids[i], stretches, 8);
            tctl_planned_track(loop.controller, ids[i], stretches, 8);
            tctl_closed_track(loop.controller, stretches, 8);
            tctl_rival_places(loop.controller, ids[i], time_us, rivals, 2);
        }
        ck_assert_int_eq(memcmp(before, loop.memory, loop.memory_size), 0);
    }
    free(before);
}
END_TEST

START_TEST(a_copy_of_the_block_restores_the_controller)
{
    uint64_t expected = undisturbed_hash(_i);
    void *controller = files_allocate(loop.memory_size, 1);
    void *world = files_allocate(sim_state_size(loop.sim), 1);
    static loop_history history;
    for (tctl_us time_us = TCTL_MS(300); time_us < END_US; time_us += TCTL_MS(7310)) {
        loop_run_until(time_us);
        memcpy(controller, loop.memory, loop.memory_size);
        sim_save(loop.sim, world);
        history = loop.history;

        loop_route(24, "C3");
        loop_run_until(time_us + 5 * TCTL_SECOND);

        memcpy(loop.memory, controller, loop.memory_size);
        sim_restore(loop.sim, world);
        loop.history = history;
    }
    ck_assert_uint_eq(hash_at_the_end(), expected);
    free(world);
    free(controller);
}
END_TEST

START_TEST(too_little_memory_is_refused_and_left_alone)
{
    loop_open((tctl_protocol)_i, SIM_IDEAL);
    const size_t sizes[] = {0, 1, 64, loop.memory_size / 2, loop.memory_size - 1};
    uint8_t *memory = memset(loop.memory, 0xEE, loop.memory_size);
    tctl_controller *controller = NULL;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        ck_assert_int_eq(tctl_create(&loop.config, memory, sizes[i], 0, &controller),
                         TCTL_NO_MEMORY);
    }
    ck_assert(memory[0] == 0xEE && memcmp(memory, memory + 1, loop.memory_size - 1) == 0);
    ck_assert_int_ne(tctl_create(&loop.config, NULL, loop.memory_size, 0, &controller), TCTL_OK);
}
END_TEST

START_TEST(a_configuration_that_makes_no_sense_is_refused)
{
    loop_open((tctl_protocol)_i, SIM_IDEAL);
    tctl_config configs[] = {loop.config, loop.config, loop.config};
    configs[0].layout = NULL;
    configs[1].protocol = (tctl_protocol)7;
    configs[2].link_slack_us = -1;
    for (size_t i = 0; i < sizeof configs / sizeof *configs; i++) {
        tctl_controller *controller = NULL;
        tctl_status status =
            tctl_create(&configs[i], loop.memory, loop.memory_size, 0, &controller);
        ck_assert_msg(status == TCTL_INVALID, "configuration %zu: %s", i, tctl_status_text(status));
    }
}
END_TEST

static tctl_status try_to_add(tctl_train_spec spec)
{
    return tctl_add_train(loop.controller, &spec);
}

START_TEST(a_train_that_cannot_be_added_is_refused_with_the_reason)
{
    loop_open((tctl_protocol)_i, SIM_IDEAL);
    loop_add_train(24, "C13+400");
    ck_assert_int_eq(try_to_add(loop_spec(58, "C13+500")), TCTL_HELD);
    ck_assert_uint_eq(tctl_last_refusal(loop.controller).train, 24);
    ck_assert_int_eq(try_to_add(loop_spec(58, "EN5+100")), TCTL_DOES_NOT_FIT);
    tctl_train_spec bad[6];
    for (size_t i = 0; i < 6; i++) {
        bad[i] = loop_spec(58, "B1");
    }
    bad[0].id = TCTL_NONE;
    bad[1].loco = NULL;
    bad[2].length_um = -1;
    bad[3].at.edge = loop.layout->edge_count;
    bad[4].at.offset_um = TCTL_MM(5000);
    bad[5].id = 0;
    for (size_t i = 0; i < 6; i++) {
        ck_assert_msg(try_to_add(bad[i]) != TCTL_OK, "train %zu was added", i);
    }
    ck_assert_uint_eq(tctl_train_count(loop.controller), 1);
    loop_add_train(58, "B1");
    loop_add_train(74, "D11");
    loop_add_train(78, "A5");
    ck_assert_int_eq(try_to_add(loop_spec(79, "C3")), TCTL_NO_MEMORY);
    ck_assert_uint_eq(tctl_train_at(loop.controller, 3), 78);
    ck_assert_uint_eq(tctl_train_at(loop.controller, 4), TCTL_NONE);
}
END_TEST

static void name_an_unknown_train(tctl_controller *controller, tctl_train_id id)
{
    tctl_goal goal = {.place = loop_place("E7"), .named_node = TCTL_NONE};
    tctl_orders orders = tctl_default_orders();
    orders.stops = &goal;
    orders.stop_count = 1;
    tctl_train_view view;
    const tctl_status statuses[] = {
        tctl_order(controller, id, &orders),
        tctl_roam(controller, id),
        tctl_home(controller, id),
        tctl_stop(controller, id),
        tctl_drive(controller, id, 5),
        tctl_reverse(controller, id),
        tctl_short_move(controller, id, 1000),
        tctl_set_function(controller, id, 0, true),
        tctl_wake_at(controller, id, goal.place, TCTL_NEVER, 0),
        tctl_view_train(controller, id, 0, &view),
    };
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) {
        ck_assert_int_eq(statuses[i], TCTL_UNKNOWN_TRAIN);
    }
    ck_assert_uint_eq(tctl_held_track(controller, id, NULL, 0), 0);
    ck_assert_uint_eq(tctl_planned_track(controller, id, NULL, 0), 0);
    ck_assert_uint_eq(tctl_rival_places(controller, id, 0, NULL, 0), 0);
}

static void give_bad_orders(tctl_controller *controller)
{
    tctl_place nowhere = {loop.layout->edge_count, 0};
    tctl_goal goals[] = {{.place = loop_place("E7"), .named_node = TCTL_NONE},
                         {.place = nowhere, .named_node = TCTL_NONE},
                         {.place = {0, -1}, .named_node = TCTL_NONE},
                         {.place = loop_place("E7"), .kind = TCTL_GOAL_BLOCK, .area = 3}};
    tctl_orders bad[9];
    for (size_t i = 0; i < 9; i++) {
        bad[i] = tctl_default_orders();
        bad[i].stops = &goals[i < 3 ? i + 1 : 0];
        bad[i].stop_count = 1;
    }
    bad[3].via = nowhere;
    bad[4].stop_count = 0;
    bad[5].stop_count = TCTL_MAX_STOPS + 1;
    bad[6].top_step = 0;
    bad[7].top_step = TCTL_TOP_STEP + 1;
    bad[8].dwell_us = -1;
    for (size_t i = 0; i < 9; i++) {
        ck_assert_int_eq(tctl_order(controller, 24, &bad[i]),
                         i < 4 ? TCTL_UNKNOWN_PLACE : TCTL_INVALID);
    }
    ck_assert_int_eq(tctl_drive(controller, 24, TCTL_TOP_STEP + 1), TCTL_INVALID);
    ck_assert_int_ne(tctl_set_function(controller, 24, 200, true), TCTL_OK);
    ck_assert_int_eq(tctl_throw(controller, loop.layout->turnout_count, TCTL_CURVED),
                     TCTL_UNKNOWN_TURNOUT);
    ck_assert_int_eq(tctl_set_closed(controller, nowhere, true), TCTL_UNKNOWN_PLACE);
    ck_assert_int_eq(tctl_wake_at(controller, 24, nowhere, TCTL_NEVER, 0), TCTL_UNKNOWN_PLACE);
}

START_TEST(calls_with_bad_arguments_are_refused_and_change_nothing)
{
    uint64_t expected = undisturbed_hash(_i);
    for (tctl_us time_us = 1234; time_us < END_US; time_us += 11 * TCTL_SECOND) {
        loop_run_until(time_us);
        name_an_unknown_train(loop.controller, 25);
        name_an_unknown_train(loop.controller, TCTL_NONE);
        give_bad_orders(loop.controller);
        loop_step();
    }
    ck_assert_uint_eq(hash_at_the_end(), expected);
}
END_TEST

START_TEST(a_setting_that_is_neither_straight_nor_curved_is_refused)
{
    loop_open((tctl_protocol)_i, SIM_IDEAL);
    ck_assert_int_eq(tctl_throw(loop.controller, 0, (tctl_setting)2), TCTL_INVALID);
    ck_assert_uint_eq(tctl_turnout_settings(loop.controller)[0], TCTL_STRAIGHT);
}
END_TEST

START_TEST(a_snapshot_shows_the_plan_the_next_sensor_and_the_holder)
{
    loop_open((tctl_protocol)_i, SIM_IDEAL);
    loop_add_train(24, "A1-150");
    loop_route(24, "C16");
    for (int i = 0; i < 3; i++) {
        loop_await(TCTL_EVENT_REPORT);
    }
    tctl_train_view view;
    ck_assert_int_eq(tctl_view_train(loop.controller, 24, sim_now_us(loop.sim), &view), TCTL_OK);
    ck_assert(view.activity == TCTL_RUNNING && view.has_goal && !view.done);
    ck_assert_str_eq(loop.layout->nodes[view.last_sensor].name, "E7");
    ck_assert_str_eq(loop.layout->nodes[view.next_sensor].name, "D7");
    ck_assert_int_lt(llabs(loop_past_um(24, view.place)), TCTL_MM(30));
    ck_assert_uint_eq(tctl_turnout_holder(loop.controller, tctl_turnout_find(loop.layout, 9)), 24);
    ck_assert_uint_eq(tctl_turnout_holder(loop.controller, tctl_turnout_find(loop.layout, 12)),
                      TCTL_NONE);

    tctl_stretch way[64];
    size_t count = tctl_planned_track(loop.controller, 24, way, 64);
    tctl_um length_um = 0;
    for (size_t i = 0; i < count; i++) {
        length_um += way[i].to_um - way[i].from_um;
    }
    /* By the published lengths, E7 to C16 is 2,218 mm. */
    tctl_um left_um = TCTL_MM(2218) - loop_past_um(24, loop_place("E7"));
    ck_assert_int_lt(llabs(length_um - left_um), TCTL_MM(30));

    const tctl_event *report = loop_await(TCTL_EVENT_REPORT);
    ck_assert_int_lt(llabs(report->latest_us - view.next_sensor_us), TCTL_MS(150));
}
END_TEST

START_TEST(a_list_is_cut_to_its_capacity)
{
    start_roaming(_i);
    loop_await(TCTL_EVENT_REPORT);
    tctl_stretch stretches[2] = {{0}, {.edge = 4321}};
    size_t count = tctl_held_track(loop.controller, 24, NULL, 0);
    ck_assert_uint_gt(count, 1);
    ck_assert_uint_eq(tctl_held_track(loop.controller, 24, stretches, 1), count);
    tctl_planned_track(loop.controller, 24, stretches, 1);
    ck_assert_uint_eq(stretches[1].edge, 4321);
}
END_TEST

void add_tests(TCase *tests)
{
    loop_attach(tests);
    const TTest *const all[] = {
        what_the_memory_held_before_makes_no_difference,
        a_step_at_any_other_time_changes_nothing,
        looking_changes_nothing,
        a_copy_of_the_block_restores_the_controller,
        too_little_memory_is_refused_and_left_alone,
        a_configuration_that_makes_no_sense_is_refused,
        a_train_that_cannot_be_added_is_refused_with_the_reason,
        calls_with_bad_arguments_are_refused_and_change_nothing,
        a_setting_that_is_neither_straight_nor_curved_is_refused,
        a_snapshot_shows_the_plan_the_next_sensor_and_the_holder,
        a_list_is_cut_to_its_capacity,
    };
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++) {
        tcase_add_loop_test(tests, all[i], TCTL_PROTOCOL_6051, TCTL_PROTOCOL_CAN + 1);
    }
}
