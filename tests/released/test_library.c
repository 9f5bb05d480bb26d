/* A program that uses only what trainctl 0.1.0 declared, and the tables that it exported. */
#include "tests/support/suite.h"

#include <trainctl/events.h>
#include <trainctl/interlock.h>
#include <trainctl/locate.h>
#include <trainctl/model.h>
#include <trainctl/place.h>
#include <trainctl/record.h>
#include <trainctl/route.h>
#include <trainctl/screen.h>
#include <trainctl/sections.h>
#include <trainctl/sim.h>

#include <stdlib.h>

#include "0.1.0/railway.inc"

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and lists. */
#define FUNCTION(result, name, parameters)                                                         \
    {#name, _Generic(name, result(*) parameters : true, default : false), (void (*)(void))name},
#define AT(field)                                                                                  \
    {                                                                                              \
#field, offsetof(subject, field), sizeof(__typeof__(((subject *)NULL)->field)),            \
            __alignof__(((subject *)NULL)->field)                                                  \
    }
#define FIELDS(name, ...)                                                                          \
    {                                                                                              \
        typedef struct name subject;                                                               \
        check_fields(#name, (const field[]){__VA_ARGS__, {0}});                                    \
    }
#define VALUES(name, ...) check_values(#name, (const int[]){__VA_ARGS__, -1});
/* NOLINTEND(bugprone-macro-parentheses) */

typedef struct field {
    const char *name;
    size_t offset;
    size_t size;
    size_t alignment;
} field;

/* Their addresses make the linker look for each. */
static const volatile struct {
    const char *name;
    bool same_type;
    void (*address)(void);
} functions[] = {
#include "0.1.0/functions.inc"
};

static void check_fields(const char *name, const field *fields)
{
    for (size_t end = 0; fields->name != NULL; end = fields->offset + fields->size, fields++) {
        ck_assert_msg(fields->offset >= end && fields->offset < end + fields->alignment,
                      "%s.%s has moved; add new fields at the end", name, fields->name);
    }
}

static void check_values(const char *name, const int *values)
{
    for (int i = 0; values[i] >= 0; i++) {
        ck_assert_msg(values[i] == i, "value %d of %s has moved; add new ones at the end", i, name);
    }
}

START_TEST(every_function_is_there_with_its_type)
{
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        ck_assert_msg(functions[i].same_type, "%s has changed its type", functions[i].name);
    }
}
END_TEST

START_TEST(fields_and_values_keep_their_order){
#include "0.1.0/enums.inc"
#include "0.1.0/structs.inc" /* NOLINT(bugprone-sizeof-expression) */
} END_TEST

    static tctl_place place_of(const char *node)
{
    return tctl_node_place(&trainctl_layout, tctl_node_find(&trainctl_layout, node));
}

/* Returns whether a journey has ended within a minute. */
static bool run_until_done(tctl_controller *controller, sim_railway *railway, tctl_train_id train)
{
    for (tctl_us now_us = 0; now_us < 60 * TCTL_SECOND;) {
        uint8_t reply[64];
        tctl_receive(controller, now_us, reply, sim_read(railway, reply, NULL, sizeof reply));
        tctl_output output = tctl_step(controller, now_us);
        sim_write(railway, output.bytes, output.count);
        for (tctl_event event; tctl_next_event(controller, &event);) {
        }
        if (tctl_train_is_done(controller, train)) {
            return true;
        }
        now_us = sim_advance(railway, output.deadline_us);
    }
    return false;
}

START_TEST(it_routes_a_train_on_the_simulator)
{
    const tctl_loco *loco = tctl_roster_find(&trainctl_roster, 12);
    tctl_config config = tctl_default_config(&trainctl_layout);
    sim_config world = sim_default_config(&trainctl_layout);
    config.protocol = world.protocol = _i == 0 ? TCTL_PROTOCOL_6051 : TCTL_PROTOCOL_CAN;
    size_t size = tctl_memory_needed(&config);
    void *memory = malloc(size);
    sim_railway *railway = sim_create(&world);
    tctl_console console = {.roster = &trainctl_roster};
    ck_assert_int_eq(sim_add_train(railway, &(sim_train_spec){12, loco, place_of("A3"), 0}, NULL),
                     TCTL_OK);
    ck_assert_int_eq(tctl_create(&config, memory, size, 0, &console.controller), TCTL_OK);
    char text[TCTL_REPLY_SIZE];
    tctl_text reply = tctl_text_in(text, sizeof text);
    ck_assert_int_eq(tctl_console_line(&console, "addtr 12 A3", 0, &reply), TCTL_OK);
    tctl_orders orders = tctl_default_orders();
    orders.stops = &(tctl_goal){place_of("A15"), TCTL_NONE, 0, TCTL_GOAL_PLACE, 0};
    orders.stop_count = 1;
    ck_assert_int_eq(tctl_order(console.controller, 12, &orders), TCTL_OK);
    ck_assert(run_until_done(console.controller, railway, 12));
    sim_distance miss = {.past_um = TCTL_FAR};
    sim_distance_to(railway, 12, place_of("A15"), &miss);
    ck_assert_int_le(llabs(miss.past_um), TCTL_MM(40));
    sim_destroy(railway);
    free(memory);
}
END_TEST

START_TEST(it_finds_a_route)
{
    size_t size = tctl_router_size(&trainctl_layout);
    void *memory = malloc(size);
    tctl_route_request request = tctl_route_default_request(place_of("A1"), place_of("A15"));
    tctl_route route;
    ck_assert_int_eq(
        tctl_route_find(tctl_router_init(&trainctl_layout, memory, size), &request, &route),
        TCTL_OK);
    ck_assert_int_eq(route.length_um, TCTL_MM(400 + 520 + 900));
    free(memory);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_function_is_there_with_its_type);
    tcase_add_test(tests, fields_and_values_keep_their_order);
    tcase_add_loop_test(tests, it_routes_a_train_on_the_simulator, 0, 2);
    tcase_add_test(tests, it_finds_a_route);
}
