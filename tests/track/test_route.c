#include "files/layout_generate.h"
#include "tests/track/brute_force.h"
#include "tests/track/layouts.h"
#include "trainctl/route.h"

#include <stdlib.h>

typedef struct routed {
    files_layout *layout;
    const tctl_layout *track;
    tctl_router *router;
    void *memory;
} routed;

static routed with_router(files_layout *layout, size_t spare_bytes)
{
    size_t size = tctl_router_size(&layout->track) + spare_bytes;
    void *memory = malloc(size);
    return (routed){layout, &layout->track, tctl_router_init(&layout->track, memory, size), memory};
}

static void release(routed map)
{
    free(map.memory);
    files_layout_free(map.layout);
}

static tctl_route_request between(routed map, const char *from, const char *to)
{
    return tctl_route_default_request(place_at(map.track, from), place_at(map.track, to));
}

/** The nodes that a place is at, as the first and last edge ends at the same spot. */
static bool same_spot(const tctl_layout *track, tctl_place a, tctl_place b)
{
    if (a.edge == b.edge && a.offset_um == b.offset_um) {
        return true;
    }
    const tctl_edge *first = &track->edges[a.edge];
    const tctl_edge *second = &track->edges[b.edge];
    for (int ends = 0; ends < 4; ends++) {
        if (a.offset_um == (ends & 1 ? first->length_um : 0) &&
            b.offset_um == (ends & 2 ? second->length_um : 0) &&
            (ends & 1 ? first->to : first->from) == (ends & 2 ? second->to : second->from)) {
            return true;
        }
    }
    return false;
}

/** Whether the steps join up from the start to the goal, and add up to the length. */
static bool is_drivable(const tctl_layout *track, const tctl_route_request *request,
                        const tctl_route *route)
{
    tctl_place at = request->from;
    tctl_um length_um = 0;
    for (size_t i = 0; i < route->step_count; i++) {
        tctl_stretch stretch = route->steps[i].stretch;
        at = route->steps[i].reverses ? tctl_place_reverse(track, at) : at;
        if (!same_spot(track, at, (tctl_place){stretch.edge, stretch.from_um}) ||
            (request->closed != NULL && request->closed[stretch.edge / 2] && stretch.to_um > 0 &&
             stretch.from_um == 0)) {
            return false;
        }
        at = (tctl_place){stretch.edge, stretch.to_um};
        length_um += stretch.to_um - stretch.from_um;
    }
    return length_um == route->length_um &&
           (same_spot(track, at, request->to) ||
            (request->either_facing &&
             same_spot(track, tctl_place_reverse(track, at), request->to)));
}

/** The length plus penalties of the route, or NO_WAY. */
static tctl_um cost_um(routed map, const tctl_route_request *request)
{
    tctl_route route;
    tctl_status status = tctl_route_find(map.router, request, &route);
    if (status == TCTL_NO_ROUTE) {
        return NO_WAY;
    }
    if (status != TCTL_OK || !is_drivable(map.track, request, &route) ||
        route.length_um < request->least_um || route.length_um > request->most_um) {
        ck_abort_msg("status %d, or a broken route", status);
    }
    return route.length_um + (tctl_um)route.reversals * request->reverse_penalty_um;
}

static const tctl_route_request trains[] = {
    {.may_reverse = false},
    {.may_reverse = true},
    {.may_reverse = true,
     .reverse_penalty_um = 700000,
     .ahead_um = 49000,
     .behind_um = 166000,
     .clearance_um = 30000},
    {.may_reverse = true, .reverse_penalty_um = 100000, .ahead_um = 49000, .behind_um = 851000},
    {.may_reverse = true, .reverse_penalty_um = 300000, .ahead_um = 100000, .behind_um = 100000},
};

/** Compares the routes from every `stride`th node to every node. The last train meets closed track.
 */
static void assert_agreement(files_layout *layout, int train, tctl_node_id stride)
{
    routed map = with_router(layout, 0);
    ck_assert_int_le(map.track->node_count, MOST_NODES);
    brute_force force = {.track = map.track, .request = trains[train]};
    bool closed[MOST_NODES] = {false};
    force.request.most_um = TCTL_FAR;
    if (train == 4) {
        for (size_t piece = 3; piece < map.track->edge_count / 2U; piece += 11) {
            closed[piece] = true;
        }
        force.request.closed = closed;
    }
    brute_measure_room(&force);
    for (tctl_node_id from = 0; from < map.track->node_count; from += stride) {
        brute_search_from(&force, from);
        for (tctl_node_id to = 0; to < map.track->node_count; to++) {
            force.request.from = tctl_node_place(map.track, from);
            force.request.to = tctl_node_place(map.track, to);
            tctl_um found_um = cost_um(map, &force.request);
            if (found_um != brute_cost_um(&force, to)) {
                ck_abort_msg("%s to %s: %ld, not %ld", map.track->nodes[from].name,
                             map.track->nodes[to].name, (long)found_um,
                             (long)brute_cost_um(&force, to));
            }
        }
    }
    release(map);
}

START_TEST(every_pair_of_nodes_agrees_with_brute_force)
{
    assert_agreement(shipped(_i % 2 ? "waterloo-b" : "waterloo-a"), _i / 2, 1);
}
END_TEST

START_TEST(a_layout_too_large_for_the_table_of_bounds_agrees_too)
{
    files_draft draft;
    files_error error;
    files_generate_layout(files_draft_open(&draft), 48, (uint64_t)_i);
    assert_agreement(files_layout_parse("t", files_draft_text(&draft), &error), _i, 97);
    free(files_draft_close(&draft));
}
END_TEST

#define WYE "track: [EN1 500 A1 300 MR1/s 400 A3 100 EX2, EN3 600 A5 300 MR1/c]"

START_TEST(a_reversal_needs_room_for_the_whole_train)
{
    routed map = with_router(written(WYE), 0);
    tctl_route_request request = between(map, "A1", "A6");
    request.ahead_um = TCTL_MM(50);
    request.behind_um = TCTL_MM(430);
    request.clearance_um = TCTL_MM(20);
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(300 + 2 * 450 + 300));
    request.clearance_um++;
    ck_assert_int_eq(cost_um(map, &request), NO_WAY);
    release(map);
}
END_TEST

START_TEST(a_train_that_starts_over_a_turnout_clears_it_before_it_backs_in)
{
    routed map = with_router(written(WYE), 0);
    tctl_route_request request = between(map, "MR1+50", "A6");
    request.behind_um = TCTL_MM(200);
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(150 + 200 + 300));
    release(map);
}
END_TEST

START_TEST(offsets_count_at_both_ends)
{
    routed map = with_router(shipped("waterloo-a"), 0);
    tctl_route_request request = between(map, "C13+100", "D7-84");
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(875 + 384 - 100 - 84));
    request = between(map, "C13+300", "C13+100");
    request.reverse_penalty_um = TCTL_MM(1000);
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(200 + 2 * 1000));
    request.either_facing = true;
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(200 + 1000));
    release(map);
}
END_TEST

START_TEST(a_least_length_sends_a_train_round_a_plain_ring_again)
{
    routed map = with_router(written("track: [A1 400 A3 600 A1]"), 0);
    tctl_route_request request = between(map, "A1+100", "A3");
    request.may_reverse = false;
    request.least_um = TCTL_MM(2301);
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(3300));
    request.most_um = TCTL_MM(3299);
    ck_assert_int_eq(cost_um(map, &request), NO_WAY);
    release(map);
}
END_TEST

START_TEST(a_greatest_length_takes_a_dearer_but_shorter_way)
{
    routed map = with_router(written("track: [A1 400 A3 600 A1]"), 0);
    tctl_route_request request = between(map, "A3", "A3-100");
    request.reverse_penalty_um = TCTL_MM(5000);
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(900));
    request.most_um = TCTL_MM(899);
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(100 + 2 * 5000));
    release(map);
}
END_TEST

/** Every length in mm, up to `limit`, at which a forward run from `from` can be at each node. */
static bool *lengths_reached(const tctl_layout *track, tctl_node_id from, size_t limit)
{
    bool *reached = calloc((limit + 1) * MOST_NODES, sizeof *reached);
    reached[from] = true;
    for (size_t mm = 0; mm <= limit; mm++) {
        /* Three pieces of no length follow each other at the centre. */
        for (size_t i = 0; i < (size_t)4 * track->edge_count; i++) {
            const tctl_edge *edge = &track->edges[i % track->edge_count];
            size_t then = mm + (size_t)(edge->length_um / 1000);
            if (reached[mm * MOST_NODES + edge->from] && then <= limit) {
                reached[then * MOST_NODES + edge->to] = true;
            }
        }
    }
    return reached;
}

START_TEST(bounds_give_the_shortest_of_all_lengths_that_fit)
{
    routed map = with_router(shipped("waterloo-b"), 100000);
    tctl_node_id from = tctl_node_find(map.track, "C13");
    bool *reached = lengths_reached(map.track, from, 7000);
    for (tctl_node_id to = 0; to < map.track->node_count; to++) {
        tctl_route_request request = tctl_route_default_request(tctl_node_place(map.track, from),
                                                                tctl_node_place(map.track, to));
        size_t mm = 1000 + 40U * to;
        request.may_reverse = false;
        request.least_um = TCTL_MM((tctl_um)mm);
        request.most_um = TCTL_MM(7000);
        while (mm <= 7000 && !reached[mm * MOST_NODES + to]) {
            mm++;
        }
        ck_assert_int_eq(cost_um(map, &request), mm <= 7000 ? TCTL_MM((tctl_um)mm) : NO_WAY);
    }
    free(reached);
    release(map);
}
END_TEST

START_TEST(a_long_least_length_is_met_in_little_memory)
{
    routed map = with_router(shipped("waterloo-a"), 0);
    tctl_route_request request = between(map, "A1", "E12");
    request.may_reverse = _i % 2;
    for (tctl_um metres = 1; metres <= 15; metres++) {
        request.least_um = TCTL_MM(1000 * metres);
        ck_assert_int_ge(cost_um(map, &request), request.least_um);
    }
    release(map);
}
END_TEST

START_TEST(one_way_track_and_a_ban_on_reversing_are_obeyed)
{
    static const char *const layouts[] = {"track: [{run: A1 400 A3, one_way: fwd}, A3 600 A1]",
                                          "reversing: false\ntrack: [A1 400 A3 600 A1]"};
    routed map = with_router(written(layouts[_i]), 0);
    tctl_route_request request = between(map, "A3", "A1");
    ck_assert_int_eq(cost_um(map, &request), TCTL_MM(600));
    release(map);
}
END_TEST

START_TEST(a_slip_is_never_taken_in_its_forbidden_way)
{
    routed map = with_router(written("track: [EN1 90 A1 200 MR1/s 0 BR2/s 200 A3 90 EX2,\n"
                                     "  EN3 90 A5 200 MR1/c, BR2/c 200 A7 90 EX4]\n"
                                     "forbidden: [{1: c, 2: s}]\nreversing: false"),
                             0);
    static const char *const ways[][2] = {{"A5", "A3"}, {"A4", "A6"}, {"A5", "EX2"},
                                          {"A5", "A7"}, {"A1", "A3"}, {"A8", "A6"}};
    tctl_route_request request = between(map, ways[_i][0], ways[_i][1]);
    ck_assert_int_eq(cost_um(map, &request), _i < 3 ? NO_WAY : TCTL_MM(400));
    release(map);
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    routed map = with_router(written(WYE), 0);
    tctl_route route;
    tctl_route_request request = between(map, "A1", "A3");
    request.from.offset_um = TCTL_MM(301);
    ck_assert_int_eq(tctl_route_find(map.router, &request, &route), TCTL_INVALID);
    ck_assert_ptr_null(tctl_router_init(map.track, map.memory, tctl_router_size(map.track) - 1));
    release(map);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_pair_of_nodes_agrees_with_brute_force, 0, 10);
    tcase_add_loop_test(tests, a_layout_too_large_for_the_table_of_bounds_agrees_too, 0, 5);
    tcase_add_test(tests, a_reversal_needs_room_for_the_whole_train);
    tcase_add_test(tests, a_train_that_starts_over_a_turnout_clears_it_before_it_backs_in);
    tcase_add_test(tests, offsets_count_at_both_ends);
    tcase_add_test(tests, a_least_length_sends_a_train_round_a_plain_ring_again);
    tcase_add_test(tests, a_greatest_length_takes_a_dearer_but_shorter_way);
    tcase_add_test(tests, bounds_give_the_shortest_of_all_lengths_that_fit);
    tcase_add_loop_test(tests, a_long_least_length_is_met_in_little_memory, 0, 2);
    tcase_add_loop_test(tests, one_way_track_and_a_ban_on_reversing_are_obeyed, 0, 2);
    tcase_add_loop_test(tests, a_slip_is_never_taken_in_its_forbidden_way, 0, 6);
    tcase_add_test(tests, bad_arguments_are_refused);
}
