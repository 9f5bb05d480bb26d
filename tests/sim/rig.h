/* A simulated railway to test on, with a loco whose figures can be worked out by hand.
 *
 * The loco is 200 mm long, with its pickup 50 mm behind the nose. Step n is 50n mm/s, and 25 mm/s
 * more from above. It starts at 500 mm/s^2 and brakes at 250 mm/s^2. So it reaches step 4 (200
 * mm/s) in 0.4 s and 40 mm, and stops from there in 0.8 s and 80 mm. */
#ifndef TESTS_SIM_RIG_H
#define TESTS_SIM_RIG_H

#include "sim/sim.h"
#include "tests/support/suite.h"

/** Two bytes of 11 bits at 2400 baud. */
#define COMMAND_S 0.009166

#define LINE "track: [EN1 1000 A1 1000 A3 1000 EX2]"
#define RING "track: [A1 1000 A3 1000 A5 1000 A7 1000 A1]"
#define FORK "track: [EN1 1000 A1 1000 BR1/s 1000 A3 1000 EX2, BR1/c 1000 A5 1000 EX3]\n"
#define FOULING_200 "turnouts: {all: {fouling: 200}}"

extern sim_railway *sim;
extern const tctl_layout *layout;

/** Closes the rig after each test. */
void rig_attach(TCase *tests);

/** `text` is a layout without its format line, or the name of a shipped one. */
void rig_open_with(const char *text, sim_world world, tctl_protocol protocol, uint64_t seed);

/** The ideal world, on a 6051. */
void rig_open(const char *text);

/** A new railway on the layout that is open. */
void rig_reseed(uint64_t seed);

tctl_loco rig_loco(void);
tctl_place place(const char *text);
tctl_sensor_id sensor(const char *name);

tctl_status try_train(tctl_train_id id, const char *at, int length_mm, sim_overlap *overlap);
void add_train(tctl_train_id id, const char *at);

#define SEND(...)                                                                                  \
    sim_write(sim, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

/** These run through replies and incidents, and leave them unread. */
void run_for(double seconds);
void run_until(double seconds);
double now_s(void);

/** Throws a turnout on a 6051, and switches its coil off. Takes 0.2 s. */
void throw_turnout(uint8_t address, tctl_setting setting);

/** Asks a 6051 for one module and waits for it. Contact 1 is the top bit. */
unsigned poll_module_a(void);

sim_train_view view(tctl_train_id id);
double speed_mm_s(tctl_train_id id);

/** How far the pickup is past a place. */
double past_mm(tctl_train_id id, const char *at);

/** Takes the next incident, which must be of this kind, and checks its time to 0.1 ms. */
sim_incident expect_incident(sim_incident_kind kind, double time_s);
void expect_no_incident(void);

/** Takes the next note of misuse, which must be this one. */
void expect_misuse(sim_misuse_kind kind, uint32_t number);

#define assert_near(value, expected, tolerance) ck_assert_double_eq_tol(value, expected, tolerance)

#endif
