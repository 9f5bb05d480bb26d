/* What the controller tells its caller. Each test runs on both protocols. */
#include "tests/controller/loop.h"
#include "trainctl/place.h"

#include <stdio.h>
#include <stdlib.h>

static void start_for_e12(int protocol)
{
    loop_open((tctl_protocol)protocol, SIM_IDEAL);
    loop_add_train(24, "A1-150");
    loop_route(24, "E12+150");
}

static void wake_at(const char *place, tctl_us by_us, uint32_t token)
{
    ck_assert_int_eq(tctl_wake_at(loop.controller, 24, loop_place(place), by_us, token), TCTL_OK);
    loop_step();
}

static const char *nodes_of(tctl_event_kind kind)
{
    static char names[512];
    int length = 0;
    names[0] = '\0';
    for (size_t i = 0; i < loop.history.event_count && length < 400; i++) {
        const tctl_event *event = &loop.history.events[i];
        if (event->kind == kind) {
            length += snprintf(names + length, 64, " %s", loop.layout->nodes[event->node].name);
        }
    }
    return names;
}

/* Why the one wake-up that there has been came. */
static tctl_wake_reason reason_of_the_only_wake(void)
{
    ck_assert_uint_eq(loop_count(TCTL_EVENT_WAKE), 1);
    const tctl_event *event = loop.history.events;
    while (event->kind != TCTL_EVENT_WAKE) {
        event++;
    }
    return event->wake;
}

START_TEST(each_sensor_and_each_node_on_the_way_is_told_once_and_in_order)
{
    start_for_e12(_i);
    loop_run_until(60 * TCTL_SECOND);
    ck_assert_str_eq(nodes_of(TCTL_EVENT_REPORT), " A1 C13 E7 D7 D9 E12");
    ck_assert_str_eq(nodes_of(TCTL_EVENT_NODE_PASSED),
                     " A1 MR12 MR11 C13 E7 D7 MR9 BR8 D9 E12 BR7");
    ck_assert_str_eq(nodes_of(TCTL_EVENT_REPORT_REJECTED), "");
}
END_TEST

START_TEST(a_report_brackets_the_true_moment)
{
    start_for_e12(_i);
    for (int i = 0; i < 6; i++) {
        const tctl_event *report = loop_await(TCTL_EVENT_REPORT);
        tctl_sensor_id sensor = loop.layout->nodes[report->node].sensor;
        ck_assert_uint_eq(report->train, 24);
        ck_assert_uint_eq(
            sim_who_closed(loop.sim, sensor, report->earliest_us, report->latest_us, TCTL_NONE),
            24);
        ck_assert_int_le(report->latest_us, report->time_us);
        ck_assert_int_lt(report->latest_us - report->earliest_us, TCTL_MS(150));
    }
}
END_TEST

START_TEST(a_node_is_told_as_passed_while_the_train_is_near_it)
{
    start_for_e12(_i);
    for (int i = 0; i < 8; i++) {
        const tctl_event *passed = loop_await(TCTL_EVENT_NODE_PASSED);
        tctl_um past_um = loop_past_um(24, tctl_node_place(loop.layout, passed->node));
        ck_assert_int_gt(past_um, -TCTL_MM(60));
        ck_assert_int_lt(past_um, TCTL_MM(200));
    }
}
END_TEST

START_TEST(a_report_that_no_train_explains_is_rejected)
{
    start_for_e12(_i);
    loop_await(TCTL_EVENT_REPORT);
    tctl_node_id far_away = tctl_node_find(loop.layout, "B9");
    sim_fault_sensor(loop.sim, loop.layout->nodes[far_away].sensor, SIM_SENSOR_GHOST);
    ck_assert_uint_eq(loop_await(TCTL_EVENT_REPORT_REJECTED)->node, far_away);
}
END_TEST

START_TEST(a_train_that_has_arrived_stands_at_its_goal)
{
    start_for_e12(_i);
    const tctl_event *arrived = loop_await(TCTL_EVENT_ARRIVED);
    ck_assert(!sim_train_is_moving(loop.sim, 24));
    ck_assert_int_lt(llabs(loop_past_um(24, loop_place("E12+150"))), TCTL_MM(20));
    ck_assert_int_eq(loop.history.events[0].kind, TCTL_EVENT_JOURNEY_ORDERED);
    ck_assert_uint_eq(arrived->journey, loop.history.events[0].journey);
    ck_assert_uint_eq(arrived->goal.place.edge, loop_place("E12+150").edge);
    ck_assert(tctl_train_is_done(loop.controller, 24));
}
END_TEST

START_TEST(each_journey_that_is_ordered_ends_exactly_once)
{
    start_for_e12(_i);
    loop_await(TCTL_EVENT_REPORT);
    loop_route(24, "D7");
    ck_assert_int_eq(tctl_stop(loop.controller, 24), TCTL_OK);
    ck_assert_int_eq(tctl_stop(loop.controller, 24), TCTL_OK);
    loop_route(24, "C14");
    loop_run_until(60 * TCTL_SECOND);
    ck_assert_uint_eq(loop_count(TCTL_EVENT_JOURNEY_ORDERED), 3);
    ck_assert_uint_eq(loop_count(TCTL_EVENT_JOURNEY_CANCELLED), 2);
    ck_assert_uint_eq(loop_count(TCTL_EVENT_ARRIVED), 1);
    ck_assert_uint_eq(loop_count(TCTL_EVENT_JOURNEY_FAILED), 0);
    ck_assert_uint_eq(loop_count(TCTL_EVENT_REVERSED), 1);
}
END_TEST

START_TEST(wake_at_fires_as_the_train_reaches_each_place)
{
    static const char *const places[] = {"C13+400", "MR9", "D9+17", "E12+150"};
    start_for_e12(_i);
    for (uint32_t i = TCTL_MAX_WATCHES; i-- > 0;) {
        wake_at(places[i], TCTL_NEVER, i);
    }
    ck_assert_int_eq(tctl_wake_at(loop.controller, 24, loop_place("E7"), TCTL_NEVER, 9),
                     TCTL_NO_MEMORY);
    for (uint32_t i = 0; i < TCTL_MAX_WATCHES; i++) {
        const tctl_event *wake = loop_await(TCTL_EVENT_WAKE);
        ck_assert_uint_eq(wake->token, i);
        ck_assert_int_eq(wake->wake, TCTL_WAKE_REACHED);
        ck_assert_int_lt(llabs(loop_past_um(24, loop_place(places[i]))), TCTL_MM(50));
    }
    loop_run_until(60 * TCTL_SECOND);
    ck_assert_uint_eq(loop_count(TCTL_EVENT_WAKE), TCTL_MAX_WATCHES);
}
END_TEST

START_TEST(wake_at_says_unreachable_once_the_train_is_stopped_short)
{
    start_for_e12(_i);
    wake_at("D9", TCTL_NEVER, 1);
    loop_await(TCTL_EVENT_REPORT);
    tctl_stop(loop.controller, 24);
    loop_step();
    loop_run_until(30 * TCTL_SECOND);
    ck_assert_int_eq(reason_of_the_only_wake(), TCTL_WAKE_UNREACHABLE);
}
END_TEST

START_TEST(wake_at_says_unreachable_as_soon_as_new_orders_lead_elsewhere)
{
    start_for_e12(_i);
    wake_at("D9", TCTL_NEVER, 1);
    loop_await(TCTL_EVENT_REPORT);
    loop_route(24, "E13");
    loop_run_until(sim_now_us(loop.sim) + TCTL_SECOND);
    ck_assert_int_eq(reason_of_the_only_wake(), TCTL_WAKE_UNREACHABLE);
}
END_TEST

START_TEST(wake_at_outlasts_new_orders_that_still_lead_there)
{
    start_for_e12(_i);
    wake_at("D7", TCTL_NEVER, 1);
    loop_await(TCTL_EVENT_REPORT);
    loop_route(24, "E13");
    loop_run_until(60 * TCTL_SECOND);
    ck_assert_int_eq(reason_of_the_only_wake(), TCTL_WAKE_REACHED);
}
END_TEST

START_TEST(wake_at_says_unreachable_for_a_place_off_the_way)
{
    start_for_e12(_i);
    wake_at("B9", TCTL_NEVER, 1);
    loop_run_until(60 * TCTL_SECOND);
    ck_assert_int_eq(reason_of_the_only_wake(), TCTL_WAKE_UNREACHABLE);
}
END_TEST

START_TEST(wake_at_says_overdue_on_time_and_a_stalled_train_reaches_nothing)
{
    start_for_e12(_i);
    wake_at("D9", 20 * TCTL_SECOND, 7);
    loop_await(TCTL_EVENT_REPORT);
    loop_await(TCTL_EVENT_REPORT);
    sim_fault_stall(loop.sim, 24, 60 * TCTL_SECOND);
    const tctl_event *wake = loop_await(TCTL_EVENT_WAKE);
    ck_assert_int_eq(wake->wake, TCTL_WAKE_OVERDUE);
    ck_assert_uint_eq(wake->token, 7);
    ck_assert_int_eq(wake->time_us, 20 * TCTL_SECOND);
}
END_TEST

START_TEST(events_that_are_not_read_in_time_are_counted)
{
    start_for_e12(_i);
    tctl_roam(loop.controller, 24);
    loop_step();
    loop_run_until(600 * TCTL_SECOND);
    size_t all = loop.history.event_count;
    ck_assert_uint_eq(tctl_events_dropped(loop.controller), 0);

    start_for_e12(_i);
    loop.ignores_events = true;
    tctl_roam(loop.controller, 24);
    loop_step();
    loop_run_until(600 * TCTL_SECOND);
    loop.ignores_events = false;
    loop_step();
    ck_assert_uint_gt(tctl_events_dropped(loop.controller), 0);
    ck_assert_uint_eq(tctl_events_dropped(loop.controller) + loop.history.event_count, all);
}
END_TEST

void add_tests(TCase *tests)
{
    loop_attach(tests);
    const TTest *const all[] = {
        each_sensor_and_each_node_on_the_way_is_told_once_and_in_order,
        a_report_brackets_the_true_moment,
        a_node_is_told_as_passed_while_the_train_is_near_it,
        a_report_that_no_train_explains_is_rejected,
        a_train_that_has_arrived_stands_at_its_goal,
        each_journey_that_is_ordered_ends_exactly_once,
        wake_at_fires_as_the_train_reaches_each_place,
        wake_at_says_unreachable_once_the_train_is_stopped_short,
        wake_at_says_unreachable_as_soon_as_new_orders_lead_elsewhere,
        wake_at_outlasts_new_orders_that_still_lead_there,
        wake_at_says_unreachable_for_a_place_off_the_way,
        wake_at_says_overdue_on_time_and_a_stalled_train_reaches_nothing,
        events_that_are_not_read_in_time_are_counted,
    };
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++) {
        tcase_add_loop_test(tests, all[i], TCTL_PROTOCOL_6051, TCTL_PROTOCOL_CAN + 1);
    }
}
