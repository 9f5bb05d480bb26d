#include "tests/interlock/yard.h"

static tctl_train_id blocker;
static tctl_throws throws;

static tctl_status take(tctl_train_id train, tctl_section_id section)
{
    return tctl_interlock_acquire(interlock, train, &section, 1, &blocker);
}

/* `under` is the number of a turnout that the train may be on, or 0. */
static tctl_status throw_for(tctl_train_id train, uint32_t number, tctl_setting setting,
                             uint32_t under)
{
    tctl_section_id section = under == 0 ? 0 : turnout_numbered(under);
    tctl_turnout_setting wanted = {turnout_numbered(number), setting};
    return tctl_interlock_throw(interlock, train, wanted, &section, under != 0, &throws, &blocker);
}

static tctl_setting setting_of(uint32_t number)
{
    return tctl_interlock_settings(interlock)[turnout_numbered(number)];
}

static uint32_t draw(uint32_t count)
{
    static uint64_t state = 1;
    state = state * UINT64_C(2862933555777941757) + 3037000493U;
    return (uint32_t)(state >> 33U) % count;
}

START_TEST(all_track_starts_free_and_all_turnouts_straight)
{
    yard_open("waterloo-a");
    for (tctl_section_id section = 0; section < sections->count; section++) {
        ck_assert_uint_eq(tctl_interlock_holder(interlock, section), TCTL_NONE);
    }
    for (size_t turnout = 0; turnout < layout->turnout_count; turnout++) {
        ck_assert_uint_eq(tctl_interlock_settings(interlock)[turnout], TCTL_STRAIGHT);
    }
}
END_TEST

START_TEST(a_request_is_granted_whole_or_not_at_all)
{
    yard_open("waterloo-a");
    const tctl_section_id wanted[] = {30, 31, 32};
    ck_assert_int_eq(take(58, 32), TCTL_OK);
    ck_assert_int_eq(take(24, 30), TCTL_OK);
    ck_assert_int_eq(tctl_interlock_acquire(interlock, 24, wanted, 3, &blocker), TCTL_HELD);
    ck_assert_uint_eq(blocker, 58);
    ck_assert_uint_eq(tctl_interlock_holder(interlock, 30), 24);
    ck_assert_uint_eq(tctl_interlock_holder(interlock, 31), TCTL_NONE);

    tctl_interlock_release(interlock, 24, 32);
    ck_assert_uint_eq(tctl_interlock_holder(interlock, 32), 58);
    tctl_interlock_release(interlock, 58, 32);
    ck_assert_int_eq(tctl_interlock_acquire(interlock, 24, wanted, 3, &blocker), TCTL_OK);
    ck_assert_uint_eq(tctl_interlock_holder(interlock, 32), 24);
}
END_TEST

START_TEST(closed_track_is_refused_to_trains_but_its_turnout_may_be_thrown_by_hand)
{
    yard_open("waterloo-a");
    ck_assert_int_eq(take(TCTL_CLOSED, turnout_numbered(8)), TCTL_OK);
    ck_assert_int_eq(take(24, turnout_numbered(8)), TCTL_HELD);
    ck_assert_uint_eq(blocker, TCTL_CLOSED);
    ck_assert_int_eq(throw_for(TCTL_NONE, 8, TCTL_CURVED, 0), TCTL_OK);
}
END_TEST

START_TEST(a_turnout_is_thrown_only_for_its_holder_and_never_under_it)
{
    yard_open("waterloo-a");
    ck_assert_int_eq(throw_for(24, 8, TCTL_CURVED, 0), TCTL_HELD);
    ck_assert_int_eq(take(24, turnout_numbered(8)), TCTL_OK);
    ck_assert_int_eq(throw_for(58, 8, TCTL_CURVED, 0), TCTL_HELD);
    ck_assert_int_eq(throw_for(TCTL_NONE, 8, TCTL_CURVED, 0), TCTL_HELD);
    ck_assert_uint_eq(blocker, 24);
    ck_assert_int_eq(throw_for(24, 8, TCTL_CURVED, 8), TCTL_BUSY);
    ck_assert_int_eq(setting_of(8), TCTL_STRAIGHT);

    ck_assert_int_eq(throw_for(24, 8, TCTL_CURVED, 9), TCTL_OK);
    ck_assert_uint_eq(throws.count, 1);
    ck_assert_uint_eq(throws.moves[0].turnout, turnout_numbered(8));
    ck_assert_int_eq(setting_of(8), TCTL_CURVED);
}
END_TEST

START_TEST(the_partner_of_a_three_way_turnout_goes_straight_first)
{
    yard_open("waterloo-a");
    tctl_interlock_assume(interlock, (tctl_turnout_setting){turnout_numbered(153), TCTL_CURVED});
    ck_assert_int_eq(take(24, turnout_numbered(154)), TCTL_OK);
    ck_assert_int_eq(take(58, turnout_numbered(153)), TCTL_OK);
    ck_assert_int_eq(throw_for(24, 154, TCTL_CURVED, 0), TCTL_HELD);
    ck_assert_uint_eq(blocker, 58);
    tctl_interlock_release(interlock, 58, turnout_numbered(153));
    ck_assert_int_eq(throw_for(24, 154, TCTL_CURVED, 153), TCTL_BUSY);
    ck_assert(setting_of(153) == TCTL_CURVED && setting_of(154) == TCTL_STRAIGHT);

    ck_assert_int_eq(throw_for(24, 154, TCTL_CURVED, 0), TCTL_OK);
    ck_assert_uint_eq(throws.count, 2);
    ck_assert_uint_eq(throws.moves[0].turnout, turnout_numbered(153));
    ck_assert_int_eq(throws.moves[0].setting, TCTL_STRAIGHT);
    ck_assert_uint_eq(throws.moves[1].turnout, turnout_numbered(154));
}
END_TEST

START_TEST(a_setting_that_would_force_another_forbidden_pair_is_refused)
{
    yard_open("track: [EN1 500 BR1/s 500 BR2/s 500 BR3/s 500 EX2, BR1/c 500 EX3, BR2/c 500 EX4,"
              " BR3/c 500 EX5]\nforbidden: [{1: curved, 2: straight}, {2: curved, 3: curved}]");
    ck_assert_int_eq(throw_for(TCTL_NONE, 3, TCTL_CURVED, 0), TCTL_OK);
    ck_assert_int_eq(throw_for(TCTL_NONE, 1, TCTL_CURVED, 0), TCTL_FORBIDDEN);
    ck_assert(setting_of(1) == TCTL_STRAIGHT && setting_of(2) == TCTL_STRAIGHT);
}
END_TEST

START_TEST(no_order_of_throws_passes_through_curved_and_curved)
{
    yard_open("waterloo-a");
    tctl_setting blades[4] = {TCTL_STRAIGHT};
    for (int i = 0; i < 500; i++) {
        uint32_t which = draw(4);
        tctl_setting setting = draw(3) == 0 ? TCTL_STRAIGHT : TCTL_CURVED;
        ck_assert_int_eq(throw_for(TCTL_NONE, 153 + which, setting, 0), TCTL_OK);
        for (size_t k = 0; k < throws.count; k++) {
            blades[layout->turnouts[throws.moves[k].turnout].number - 153] =
                throws.moves[k].setting;
            ck_assert(blades[0] == TCTL_STRAIGHT || blades[1] == TCTL_STRAIGHT);
            ck_assert(blades[2] == TCTL_STRAIGHT || blades[3] == TCTL_STRAIGHT);
        }
        ck_assert_int_eq(blades[which], setting);
    }
}
END_TEST

START_TEST(random_requests_agree_with_a_set_kept_for_each_train)
{
    yard_open("waterloo-a");
    uint64_t held[4] = {0};
    for (int i = 0; i < 3000; i++) {
        tctl_train_id train = (tctl_train_id)draw(4);
        tctl_section_id wanted[3];
        uint64_t set = 0;
        for (size_t k = 0; k < 3; k++) {
            wanted[k] = (tctl_section_id)draw(64);
            set |= UINT64_C(1) << wanted[k];
        }
        if (draw(3) == 0) {
            uint64_t others = (held[0] | held[1] | held[2] | held[3]) & ~held[train];
            tctl_status status = tctl_interlock_acquire(interlock, train, wanted, 3, &blocker);
            ck_assert_int_eq(status, (set & others) == 0 ? TCTL_OK : TCTL_HELD);
            ck_assert(status == TCTL_OK || (held[blocker] & set) != 0);
            held[train] |= status == TCTL_OK ? set : 0;
            continue;
        }
        for (size_t k = 0; k < 3; k++) {
            tctl_interlock_release(interlock, train, wanted[k]);
        }
        held[train] &= ~set;
    }
}
END_TEST

void add_tests(TCase *tests)
{
    yard_attach(tests);
    tcase_add_test(tests, all_track_starts_free_and_all_turnouts_straight);
    tcase_add_test(tests, a_request_is_granted_whole_or_not_at_all);
    tcase_add_test(tests, closed_track_is_refused_to_trains_but_its_turnout_may_be_thrown_by_hand);
    tcase_add_test(tests, a_turnout_is_thrown_only_for_its_holder_and_never_under_it);
    tcase_add_test(tests, the_partner_of_a_three_way_turnout_goes_straight_first);
    tcase_add_test(tests, a_setting_that_would_force_another_forbidden_pair_is_refused);
    tcase_add_test(tests, no_order_of_throws_passes_through_curved_and_curved);
    tcase_add_test(tests, random_requests_agree_with_a_set_kept_for_each_train);
}
