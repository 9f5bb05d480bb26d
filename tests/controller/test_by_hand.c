/* Driving by hand, and the commands that act on the railway itself. */
#include "tests/controller/rig.h"
#include "trainctl/place.h"

#define ON_THE_LOOP "{id: 24, at: C13+300}"

static tctl_setting blades_of(uint32_t number)
{
    return sim_turnout_settings(run_world(railway))[tctl_turnout_find(layout_in_use(), number)];
}

static tctl_um past_mm(tctl_train_id train, const char *text)
{
    tctl_place place;
    sim_distance distance;
    ck_assert_int_eq(tctl_place_parse(layout_in_use(), text, NULL, &place), TCTL_OK);
    ck_assert_int_eq(sim_distance_to(run_world(railway), train, place, &distance), TCTL_OK);
    return distance.past_um / 1000;
}

START_TEST(after_mkloop_a_train_laps_the_outer_loop_at_the_step_given)
{
    static const char *const lap[] = {"E7",  "D7", "D9",  "E12", "D11",
                                      "C16", "C6", "B15", "A3",  "C13"};
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP);
    give("sw 8 c");
    give("sw 14 c");
    give("mkloop");
    give("tr 24 10");
    await_events(TCTL_EVENT_REPORT, 24, 20);
    /* The lab world misses one pass in a hundred. */
    size_t sensor = 0;
    for (size_t i = 0; i < 20; i++, sensor++) {
        const char *name = node_name(event_at(TCTL_EVENT_REPORT, 24, i)->node);
        sensor += !tctl_name_equal(name, lap[sensor % 10]);
        ck_assert_str_eq(name, lap[sensor % 10]);
    }
    ck_assert_uint_le(sensor, 22);
    ck_assert_uint_eq(take_top_step(24), 10);
    for (int i = 0; i < 100; i++) {
        pass_ms(200);
        REQUIRE(truth(24).step == 10, "it ran at step %d on a clear loop", truth(24).step);
    }
    give("tr 24 0");
    finish();
    ck_assert_int_eq(truth(24).speed, 0);
}
END_TEST

START_TEST(a_train_driven_at_a_buffer_stops_close_to_it)
{
    rig_open(_i, 1, "waterloo-a", "{id: 24, at: B9+300}");
    give("tr 24 14");
    finish();
    /* The nose is 49 mm from the pickup and the tail 166 mm. Beyond that, it leaves room for what
     * it cannot know: the last sensor is 514 mm from one buffer, and 692 mm from the other. */
    ck_assert_int_ge(past_mm(24, "EX3"), -49 - 250);
    ck_assert_uint_ge(take_top_step(24), 10);
    status_says("a buffer");
    give("rv 24");
    pass_ms(1000);
    finish();
    ck_assert_int_ge(past_mm(24, "EX9"), -166 - 250);
}
END_TEST

START_TEST(a_driven_train_waits_behind_another_and_follows_when_it_leaves)
{
    rig_open(_i, 1, "waterloo-a", "{id: 24, at: A1-150}, {id: 58, at: D11+300}");
    give("tr 24 14");
    pass_ms(40000);
    ck_assert_int_eq(truth(24).speed, 0);
    ck_assert_int_gt(past_mm(24, "D9"), 0);
    ck_assert_int_eq(truth(58).travelled_um, 0);
    status_says("held up by train 58");
    give("route 58 B15 +300");
    pass_ms(40000);
    ck_assert_int_gt(past_mm(24, "D11"), 300);
}
END_TEST

START_TEST(a_fast_driven_train_slows_behind_a_slow_one)
{
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP ", {id: 58, at: D11+200}");
    give("mkloop");
    give("tr 24 14");
    give("tr 58 9");
    pass_ms(30000);
    int standing = 0;
    tctl_um before_um = truth(58).travelled_um;
    for (int i = 0; i < 300; i++) {
        pass_ms(200);
        standing += truth(24).speed == 0;
    }
    ck_assert_int_gt(truth(58).travelled_um - before_um, TCTL_MM(10000));
    REQUIRE(standing <= 15, "it stood for %d looks of 300", standing);
}
END_TEST

START_TEST(trains_driven_at_each_other_stop_apart)
{
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP ", {id: 78, at: C15+200}");
    give("tr 24 14");
    give("tr 78 14");
    pass_ms(40000);
    ck_assert_int_gt(truth(24).travelled_um + truth(78).travelled_um, TCTL_MM(1000));
    ck_assert_int_eq(truth(24).speed + truth(78).speed, 0);
    ck_assert_uint_eq(belief(24).blocker, 78);
    ck_assert_uint_eq(belief(78).blocker, 24);
}
END_TEST

START_TEST(rv_stops_reverses_and_resumes_with_the_lights_on)
{
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP);
    give("mkloop");
    give("tr 24 25");
    await_events(TCTL_EVENT_REPORT, 24, 4);
    ck_assert(truth(24).lights && !truth(24).backwards);
    give("rv 24");
    await_events(TCTL_EVENT_REVERSED, 24, 1);
    pass_ms(12000);
    ck_assert(truth(24).lights && truth(24).backwards);
    ck_assert_uint_eq(truth(24).step, 9);
    give("tr 24 9");
    pass_ms(500);
    ck_assert(!truth(24).lights);
}
END_TEST

START_TEST(rv_leaves_a_standing_train_standing)
{
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP);
    give("rv 24");
    finish();
    pass_ms(1000);
    ck_assert(truth(24).backwards);
    ck_assert_int_eq(truth(24).travelled_um, 0);
    give("expect 24 at E8+575 within 1");
}
END_TEST

START_TEST(functions_reach_the_loco_and_outlast_a_journey)
{
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP);
    give("fn 24 0 on");
    give("fn 24 3 on");
    give("fn 24 1 on");
    give("route 24 D8");
    give("fn 24 1 off");
    finish();
    ck_assert(truth(24).lights);
    ck_assert_uint_eq(truth(24).functions, 1U << 3U);
}
END_TEST

START_TEST(sw_is_refused_while_a_train_holds_the_turnout)
{
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP);
    give("tr 24 11");
    while (past_mm(24, "D7") < 200) {
        pass_ms(50);
    }
    refuse("sw 8 c", "train 24 holds it");
    give("sw 17 c");
    pass_ms(1000);
    ck_assert_int_eq(blades_of(8), TCTL_STRAIGHT);
    ck_assert_int_eq(blades_of(17), TCTL_CURVED);
    while (past_mm(24, "C16") < 100) {
        pass_ms(50);
    }
    give("sw 8 c");
    pass_ms(1000);
    ck_assert_int_eq(blades_of(8), TCTL_CURVED);
}
END_TEST

START_TEST(mkloop_throws_nothing_if_a_train_stands_on_one_of_its_turnouts)
{
    rig_open(_i, 1, "waterloo-a", "{id: 24, at: C13}");
    give("sw 8 c");
    refuse("mkloop", "train 24 holds");
    pass_ms(5000);
    ck_assert_int_eq(blades_of(8), TCTL_CURVED);
    ck_assert_int_eq(blades_of(11), TCTL_STRAIGHT);
}
END_TEST

START_TEST(a_three_way_turnout_is_never_curved_both_ways)
{
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP);
    for (int i = 0; i < 150; i++) {
        uint32_t number = 153 + draw(4);
        give("sw %u %s", number, draw(4) == 0 ? "s" : "c");
        for (uint32_t looks = draw(3) * draw(30); looks > 0; looks--) {
            pass_ms(10);
        }
    }
    give("sw 153 c");
    give("sw 154 c");
    pass_ms(30000);
    ck_assert_int_eq(blades_of(153), TCTL_STRAIGHT);
    ck_assert_int_eq(blades_of(154), TCTL_CURVED);
}
END_TEST

START_TEST(hlt_stops_running_trains_and_go_lets_them_finish)
{
    rig_open(_i, 1, "waterloo-a", "{id: 24, at: A1-150}, {id: 78, at: B1+200}");
    give("route 24 C16");
    give("route 78 B6");
    await_events(TCTL_EVENT_REPORT, 24, 2);
    give("hlt");
    pass_ms(1000);
    tctl_um travelled_um = truth(24).travelled_um + truth(78).travelled_um;
    pass_ms(90000);
    ck_assert(!sim_has_power(run_world(railway)));
    ck_assert_int_eq(truth(24).travelled_um + truth(78).travelled_um, travelled_um);
    status_says("for power");
    give("go");
    finish();
    give("expect 24 at C16");
    give("expect 78 at B6");
}
END_TEST

START_TEST(q_leaves_every_loco_told_to_stop)
{
    rig_open_crowd(_i, 1, "waterloo-a", 4);
    give("roam all");
    await_events(TCTL_EVENT_REPORT, TCTL_NONE, 6);
    give("q");
    pass_ms(15000);
    ck_assert(run_has_ended(railway));
    ck_assert(tctl_has_quit(run_controller(railway)));
    for (size_t i = 0; i < 4; i++) {
        ck_assert_uint_eq(truth(sim_train_at(run_world(railway), i)).step, 0);
    }
}
END_TEST

START_TEST(a_train_driven_unprotected_is_protected_again_afterwards)
{
    rig_open(_i, 1, "waterloo-a", ON_THE_LOOP);
    give("protect off");
    give("tr 24 9");
    await_events(TCTL_EVENT_REPORT, 24, 3);
    status_says("unprotected");
    give("tr 24 0");
    finish();
    give("protect on");
    give("route 24 B6");
    finish();
    ck_assert(belief(24).is_protected);
    give("expect 24 at B6");
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    const TTest *const all[] = {
        after_mkloop_a_train_laps_the_outer_loop_at_the_step_given,
        a_train_driven_at_a_buffer_stops_close_to_it,
        a_driven_train_waits_behind_another_and_follows_when_it_leaves,
        a_fast_driven_train_slows_behind_a_slow_one,
        trains_driven_at_each_other_stop_apart,
        rv_stops_reverses_and_resumes_with_the_lights_on,
        rv_leaves_a_standing_train_standing,
        functions_reach_the_loco_and_outlast_a_journey,
        sw_is_refused_while_a_train_holds_the_turnout,
        mkloop_throws_nothing_if_a_train_stands_on_one_of_its_turnouts,
        a_three_way_turnout_is_never_curved_both_ways,
        hlt_stops_running_trains_and_go_lets_them_finish,
        q_leaves_every_loco_told_to_stop,
        a_train_driven_unprotected_is_protected_again_afterwards,
    };
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++) {
        tcase_add_loop_test(tests, all[i], 0, VARIANTS);
    }
}
