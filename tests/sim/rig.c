#include "tests/sim/rig.h"

#include "files/layout.h"
#include "trainctl/place.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

sim_railway *sim;
const tctl_layout *layout;

static files_layout *loaded;
static sim_config config;

static void rig_close(void)
{
    sim_destroy(sim);
    files_layout_free(loaded);
    sim = NULL;
    loaded = NULL;
}

void rig_attach(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, rig_close);
}

void rig_reseed(uint64_t seed)
{
    sim_destroy(sim);
    config.seed = seed;
    sim = sim_create(&config);
    if (sim == NULL) {
        ck_abort_msg("no memory");
    }
}

void rig_open_with(const char *text, sim_world world, tctl_protocol protocol, uint64_t seed)
{
    rig_close();
    files_error error;
    bool is_name = strchr(text, ':') == NULL;
    char *source = is_name ? files_format(SOURCE_DIR "/tracks/%s.yaml", text)
                           : files_format("format: 1\n%s\n", text);
    loaded = is_name ? files_layout_open(source, files_in(NULL), &error)
                     : files_layout_parse("test", source, &error);
    free(source);
    ck_assert_msg(loaded != NULL, "%s", error.message);
    layout = &loaded->track;
    config = sim_default_config(layout);
    config.world = world;
    config.protocol = protocol;
    rig_reseed(seed);
}

void rig_open(const char *text)
{
    rig_open_with(text, SIM_IDEAL, TCTL_PROTOCOL_6051, 1);
}

tctl_loco rig_loco(void)
{
    tctl_loco loco = {.length_um = TCTL_MM(200), .pickup_um = TCTL_MM(50)};
    for (int step = 1; step < TCTL_STEP_COUNT; step++) {
        loco.speed[step] = 50000 * step;
        loco.speed_from_above[step] = 50000 * step + (step < TCTL_TOP_STEP ? 25000 : 0);
        loco.rise_us[step] = 100000;
        loco.fall_us[step] = 200000;
    }
    return loco;
}

tctl_place place(const char *text)
{
    tctl_place parsed = {0};
    if (tctl_place_parse(layout, text, NULL, &parsed) != TCTL_OK) {
        ck_abort_msg("no place %s", text);
    }
    return parsed;
}

tctl_sensor_id sensor(const char *name)
{
    return layout->nodes[tctl_node_find(layout, name)].sensor;
}

tctl_status try_train(tctl_train_id id, const char *at, int length_mm, sim_overlap *overlap)
{
    tctl_loco loco = rig_loco();
    sim_train_spec spec = {id, &loco, place(at), TCTL_MM(length_mm)};
    return sim_add_train(sim, &spec, overlap);
}

void add_train(tctl_train_id id, const char *at)
{
    if (try_train(id, at, 0, NULL) != TCTL_OK) {
        ck_abort_msg("no room at %s", at);
    }
}

void run_until(double seconds)
{
    tctl_us until_us = llround(seconds * 1e6);
    while (sim_now_us(sim) < until_us) {
        sim_advance(sim, until_us);
    }
}

double now_s(void)
{
    return (double)sim_now_us(sim) / 1e6;
}

void run_for(double seconds)
{
    run_until(now_s() + seconds);
}

void throw_turnout(uint8_t address, tctl_setting setting)
{
    SEND(setting == TCTL_CURVED ? 34 : 33, address);
    run_for(0.15);
    SEND(32);
    run_for(0.05);
}

unsigned poll_module_a(void)
{
    uint8_t bytes[3] = {0};
    SEND(193);
    run_for(0.05);
    if (sim_read(sim, bytes, NULL, sizeof bytes) != 2) {
        ck_abort_msg("a module is two bytes");
    }
    return (unsigned)bytes[0] << 8 | bytes[1];
}

sim_train_view view(tctl_train_id id)
{
    sim_train_view seen = {0};
    if (sim_view_train(sim, id, &seen) != TCTL_OK) {
        ck_abort_msg("no train %d", id);
    }
    return seen;
}

double speed_mm_s(tctl_train_id id)
{
    return view(id).speed / 1e3;
}

double past_mm(tctl_train_id id, const char *at)
{
    sim_distance distance = {0};
    if (sim_distance_to(sim, id, place(at), &distance) != TCTL_OK) {
        ck_abort_msg("no way from %s to train %d", at, id);
    }
    return (double)distance.past_um / 1e3;
}

sim_incident expect_incident(sim_incident_kind kind, double time_s)
{
    sim_incident incident = {0};
    ck_assert_msg(sim_next_incident(sim, &incident), "no %s", sim_incident_name(kind));
    ck_assert_str_eq(sim_incident_name(incident.kind), sim_incident_name(kind));
    assert_near((double)incident.time_us / 1e6, time_s, 1e-4);
    return incident;
}

void expect_no_incident(void)
{
    sim_incident incident = {0};
    if (sim_next_incident(sim, &incident)) {
        ck_abort_msg("%s at %f s", sim_incident_name(incident.kind),
                     (double)incident.time_us / 1e6);
    }
}

void expect_misuse(sim_misuse_kind kind, uint32_t number)
{
    sim_misuse misuse = {0};
    ck_assert(sim_next_misuse(sim, &misuse));
    ck_assert_str_eq(sim_misuse_name(misuse.kind), sim_misuse_name(kind));
    ck_assert_uint_eq(misuse.number, number);
}
