/* The commands that send trains somewhere. */
#include "tests/controller/invariants.h"
#include "tests/controller/rig.h"
#include "trainctl/place.h"

#define IN_THE_YARD "{id: 24, at: A1-150}"

static bool has_passed(tctl_train_id train, const char *name)
{
    for (size_t i = 0; i < event_count(TCTL_EVENT_REPORT, train); i++) {
        if (tctl_name_equal(node_name(event_at(TCTL_EVENT_REPORT, train, i)->node), name)) {
            return true;
        }
    }
    return false;
}

static const char *arrival(tctl_train_id train, size_t index)
{
    const tctl_event *event = event_at(TCTL_EVENT_ARRIVED, train, index);
    return event == NULL ? "none" : node_name(event->goal.named_node);
}

START_TEST(lo_med_hi_and_dr_set_the_top_step)
{
    static const struct {
        const char *line;
        uint8_t step;
    } cases[] = {{"route 24 B15 lo", 7},    {"route 24 B15 med", 9}, {"route 24 B15 +50 hi", 11},
                 {"tc E7 B15 0 24 med", 9}, {"dr 24 8 B15", 8},      {"dr 24 12 B15", 12}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
        give("%s", cases[i].line);
        finish();
        ck_assert_str_eq(arrival(24, 0), "B15");
        ck_assert_uint_eq(take_top_step(24), cases[i].step);
    }
}
END_TEST

START_TEST(a_top_step_ends_with_its_orders)
{
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    give("route 24 E7 lo");
    finish();
    give("route 24 A3");
    finish();
    ck_assert_uint_gt(take_top_step(24), 7);
}
END_TEST

START_TEST(tc_goes_by_way_of_its_start_without_stopping_for_it)
{
    /* The shorter way to B15 is by D13. */
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    give("tc D11 B15 120 24 hi");
    finish();
    ck_assert(has_passed(24, "D11") && !has_passed(24, "D13"));
    give("expect 24 at B15+120");
    give("tc E1 C13 -40 24 hi");
    finish();
    ck_assert(has_passed(24, "E1"));
    give("expect 24 at C13-40");
    ck_assert_uint_eq(event_count(TCTL_EVENT_ARRIVED, 24), 2);
}
END_TEST

START_TEST(tc_runs_past_its_end_if_the_start_lies_beyond)
{
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    give("tc D9 E7 0 24 hi");
    finish();
    ck_assert(has_passed(24, "D9"));
    give("expect 24 at E7");
}
END_TEST

START_TEST(a_journey_that_can_never_be_made_fails_at_once_and_the_old_orders_stand)
{
    rig_open(_i, 1, LAYOUTS "balloon.yaml", "{id: 24, at: A3, length: 700}");
    give("route 24 A9");
    refuse("route 24 C1", "no way exists");
    refuse("route 24 EX1 -20", "does not fit");
    ck_assert_int_eq(event_at(TCTL_EVENT_JOURNEY_FAILED, 24, 0)->status, TCTL_NO_ROUTE);
    ck_assert_int_eq(event_at(TCTL_EVENT_JOURNEY_FAILED, 24, 1)->status, TCTL_DOES_NOT_FIT);
    finish();
    give("expect 24 at A9");
}
END_TEST

START_TEST(a_schedule_with_a_later_stop_that_can_never_be_reached_is_refused)
{
    rig_open(_i, 1, LAYOUTS "balloon.yaml", "{id: 24, at: A3}");
    refuse("schedule 24 A7 EX1-10", "does not fit");
    refuse("schedule 24 A7 C1", "no way exists");
}
END_TEST

START_TEST(a_driven_train_stops_short_of_its_own_tail)
{
    rig_open(_i, 1, LAYOUTS "balloon.yaml", "{id: 24, at: A9, length: 3000}");
    give("tr 24 14");
    pass_ms(60000);
    ck_assert_int_eq(truth(24).speed, 0);
    /* 1,100 mm to the toe and 2,400 mm round, less its nose and the fouling zone. */
    ck_assert_int_lt(truth(24).travelled_um, TCTL_MM(3500 - 49 - 190));
    ck_assert_int_gt(truth(24).travelled_um, TCTL_MM(2000));
}
END_TEST

START_TEST(closed_track_holds_a_journey_up_until_it_is_released)
{
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    give("reserve C3+100");
    give("route 24 C3 +350");
    pass_ms(120000);
    ck_assert_int_eq(truth(24).speed, 0);
    ck_assert_uint_eq(event_count(TCTL_EVENT_ARRIVED, 24), 0);
    status_says("waiting for closed track");
    status_says("closed track at");
    give("release C3+100");
    finish();
    give("expect 24 at C3+350");
}
END_TEST

START_TEST(a_train_that_waits_for_closed_track_holds_up_no_other)
{
    rig_open(_i, 1, "waterloo-a", "{id: 24, at: C13+400}, {id: 58, at: A1-150}");
    give("reserve C3+100");
    give("route 24 C3 +350");
    give("route 58 E7");
    await_events(TCTL_EVENT_ARRIVED, 58, 1);
    give("release C3+100");
    finish();
    give("expect 24 at C3+350");
}
END_TEST

START_TEST(track_that_a_train_holds_cannot_be_closed)
{
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    refuse("reserve A1-200", "train 24 holds");
    ck_assert_uint_eq(tctl_closed_track(run_controller(railway), NULL, 0), 0);
}
END_TEST

START_TEST(status_names_the_train_that_is_waited_for)
{
    rig_open(_i, 1, LAYOUTS "branch-line.yaml", "{id: 24, at: A1}, {id: 58, at: A5}");
    give("schedule 58 A5+100 C5 dwell 40s");
    await_events(TCTL_EVENT_ARRIVED, 58, 1);
    give("route 24 C1");
    await_events(TCTL_EVENT_WAITING, 24, 1);
    ck_assert_uint_eq(event_at(TCTL_EVENT_WAITING, 24, 0)->other, 58);
    status_says("train 58: dwelling");
    status_says("train 24: waiting for train 58");
    finish();
    give("expect 24 at C1");
}
END_TEST

START_TEST(a_schedule_dwells_at_each_stop_and_repeats)
{
    static const char *const stops[] = {"D7", "C16", "B5"};
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    give("schedule 24 D7 C16 B5 dwell 5s repeat");
    for (size_t i = 0; i < 7; i++) {
        await_events(TCTL_EVENT_ARRIVED, 24, i + 1);
        ck_assert_str_eq(arrival(24, i), stops[i % 3]);
        pass_ms(200);
        give("expect 24 at %s", stops[i % 3]);
        tctl_um travelled_um = truth(24).travelled_um;
        pass_ms(4700);
        ck_assert_int_eq(truth(24).travelled_um, travelled_um);
        pass_ms(2500);
        ck_assert_int_gt(truth(24).travelled_um, travelled_um);
    }
}
END_TEST

START_TEST(a_schedule_of_64_stops_is_served_in_order)
{
    static const char *const stops[] = {"E7", "D9", "D11", "C6", "A3", "B5", "E6", "C14"};
    char line[512];
    int length = 0;
    for (size_t i = 0; i < 64; i++) {
        length += snprintf(line + length, sizeof line - (size_t)length, " %s", stops[i % 8]);
    }
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    ck_assert(!attempt("schedule 24%s E7", line));
    give("schedule 24%s", line);
    for (size_t i = 0; i < 64; i++) {
        await_events(TCTL_EVENT_ARRIVED, 24, i + 1);
        ck_assert_str_eq(arrival(24, i), stops[i % 8]);
    }
    finish();
    ck_assert_uint_eq(event_count(TCTL_EVENT_JOURNEY_ORDERED, 24), 64);
}
END_TEST

START_TEST(shuttles_share_a_line)
{
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD ", {id: 78, at: B9+300}");
    give("shuttle 24 C3+200 A2+200");
    give("shuttle 78 A14+100 A6+200");
    await_events(TCTL_EVENT_ARRIVED, 24, 4);
    await_events(TCTL_EVENT_ARRIVED, 78, 4);
    for (size_t i = 0; i < 4; i++) {
        ck_assert_str_eq(arrival(24, i), i % 2 == 0 ? "C3" : "A2");
        ck_assert_str_eq(arrival(78, i), i % 2 == 0 ? "A14" : "A6");
    }
}
END_TEST

START_TEST(home_turns_a_loco_to_face_as_it_did)
{
    /* Across the centre and back along the loop, the loco comes to point the other way. */
    rig_open(_i, 1, "waterloo-a", "{id: 24, at: C13+400}");
    give("tc B14 C14 -400 24 hi");
    finish();
    give("home 24");
    finish();
    give("expect 24 at C13+400");
    pass_ms(500); /* For the last reversal to reach the loco. */
    REQUIRE(!truth(24).backwards, "it came home tail first");
}
END_TEST

START_TEST(a_new_order_further_on_does_not_stop_the_train)
{
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    give("route 24 D7");
    await_events(TCTL_EVENT_REPORT, 24, 2);
    give("route 24 C16");
    while (!has_passed(24, "E12") && !has_passed(24, "D11")) {
        REQUIRE(truth(24).speed > 100000, "it slowed to %d um/s", truth(24).speed);
        pass_ms(100);
    }
    finish();
    give("expect 24 at C16");
    ck_assert_uint_eq(event_count(TCTL_EVENT_JOURNEY_CANCELLED, 24), 1);
}
END_TEST

START_TEST(a_move_aside_is_no_journey_and_ends_clear_of_turnouts)
{
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD ", {id: 58, at: C13+400}");
    give("route 24 C13 +400");
    finish();
    give("expect 24 at C13+400");
    ck_assert_int_gt(truth(58).travelled_um, TCTL_MM(215));
    ck_assert_uint_eq(event_count(TCTL_EVENT_JOURNEY_ORDERED, 58), 0);
    check_train_fouls_no_turnout(58);
}
END_TEST

START_TEST(a_train_stops_on_a_turnout_when_told_to)
{
    rig_open(_i, 1, "waterloo-a", IN_THE_YARD);
    give("route 24 BR8 +50");
    finish();
    pass_ms(30000);
    give("expect 24 at BR8+50");
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    const TTest *const all[] = {
        lo_med_hi_and_dr_set_the_top_step,
        a_top_step_ends_with_its_orders,
        tc_goes_by_way_of_its_start_without_stopping_for_it,
        tc_runs_past_its_end_if_the_start_lies_beyond,
        a_journey_that_can_never_be_made_fails_at_once_and_the_old_orders_stand,
        a_schedule_with_a_later_stop_that_can_never_be_reached_is_refused,
        a_driven_train_stops_short_of_its_own_tail,
        closed_track_holds_a_journey_up_until_it_is_released,
        a_train_that_waits_for_closed_track_holds_up_no_other,
        track_that_a_train_holds_cannot_be_closed,
        status_names_the_train_that_is_waited_for,
        a_schedule_dwells_at_each_stop_and_repeats,
        a_schedule_of_64_stops_is_served_in_order,
        shuttles_share_a_line,
        home_turns_a_loco_to_face_as_it_did,
        a_new_order_further_on_does_not_stop_the_train,
        a_move_aside_is_no_journey_and_ends_clear_of_turnouts,
        a_train_stops_on_a_turnout_when_told_to,
    };
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++) {
        tcase_add_loop_test(tests, all[i], 0, VARIANTS);
    }
}
