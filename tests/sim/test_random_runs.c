/* Trains driven blindly round a real layout. */
#include "tests/sim/rig.h"

#include <stdlib.h>

#define TRAINS 5
#define MOST_STRETCHES 32

typedef struct driver {
    uint32_t random;
    uint64_t hash;
} driver;

static uint32_t below(uint32_t *random, uint32_t count)
{
    *random = *random * 1664525U + 1013904223U;
    return (*random >> 8) % count;
}

static void mix(driver *blind, int64_t value)
{
    blind->hash = (blind->hash ^ (uint64_t)value) * 0x100000001B3U;
}

static void set_out(sim_world world, uint64_t seed)
{
    static const char *const places[TRAINS] = {"C13+500", "B5+100", "D11+300", "D13+200", "B16"};
    rig_open_with("waterloo-a", world, TCTL_PROTOCOL_6051, seed);
    for (tctl_train_id i = 0; i < TRAINS; i++) {
        ck_assert_int_eq(try_train(i + 1, places[i], 200 + 70 * i, NULL), TCTL_OK);
    }
}

static void give_an_order(driver *blind)
{
    uint8_t train = (uint8_t)(1 + below(&blind->random, TRAINS));
    uint32_t choice = below(&blind->random, 20);
    uint8_t value = (uint8_t)below(&blind->random, 15);
    if (choice == 0) {
        SEND(15, train);
    } else if (choice == 1) {
        SEND((uint8_t)(33 + value % 2), (uint8_t)(4 + value), 32);
    } else if (choice < 10) {
        SEND(value, train);
    } else if (view(train).wrecked) {
        tctl_place spot = {(tctl_edge_id)below(&blind->random, layout->edge_count), 0};
        mix(blind, sim_fault_move(sim, train, spot, NULL));
    }
    SEND(133);
}

static void take_in(driver *blind)
{
    uint8_t bytes[32];
    tctl_us times_us[32];
    size_t count = sim_read(sim, bytes, times_us, 32);
    for (size_t i = 0; i < count; i++) {
        mix(blind, times_us[i] * 256 + bytes[i]);
    }
    for (sim_incident incident; sim_next_incident(sim, &incident);) {
        mix(blind, incident.time_us * 16 + incident.kind);
    }
    for (tctl_train_id train = 1; train <= TRAINS; train++) {
        mix(blind, view(train).pickup.offset_um);
    }
}

/* With `peeks`, it advances in uneven little strides and looks at a train after each. */
static uint64_t drive(driver blind, int orders, bool peeks)
{
    uint32_t strides = 1;
    for (int i = 0; i < orders; i++) {
        give_an_order(&blind);
        tctl_us until_us = sim_now_us(sim) + TCTL_MS(200);
        while (peeks && sim_now_us(sim) < until_us - 20000) {
            sim_advance(sim, sim_now_us(sim) + below(&strides, 20000));
            view((tctl_train_id)(1 + below(&strides, TRAINS)));
        }
        run_until((double)until_us / 1e6);
        take_in(&blind);
    }
    return blind.hash;
}

START_TEST(a_run_is_the_same_on_every_machine_however_it_is_advanced)
{
    /* Recorded, not derived: it guards against differences between compilers and processors. */
    const uint64_t golden = 13502950695316289454U;
    for (int peeks = 0; peeks < 2; peeks++) {
        set_out(SIM_HARSH, 1);
        ck_assert_uint_eq(drive((driver){1, 1}, 20000, peeks), golden);
    }
    set_out(SIM_HARSH, 2);
    ck_assert_uint_ne(drive((driver){1, 1}, 20000, false), golden);
}
END_TEST

START_TEST(a_saved_state_resumes_the_same_in_another_railway)
{
    set_out(SIM_HARSH, 9);
    drive((driver){1, 1}, 100, false);
    SEND(9, 1, 133);
    run_for(0.03);
    void *state = malloc(sim_state_size(sim));
    sim_save(sim, state);
    uint64_t first = drive((driver){2, 1}, 1000, false);
    rig_reseed(9);
    sim_restore(sim, state);
    free(state);
    ck_assert_uint_eq(drive((driver){2, 1}, 1000, false), first);
}
END_TEST

/* The greatest length that two trains share on one piece; negative for a gap. */
static tctl_um shared_um(tctl_train_id first, tctl_train_id second)
{
    tctl_stretch a[MOST_STRETCHES];
    tctl_stretch b[MOST_STRETCHES];
    size_t a_count = sim_train_body(sim, first, a, MOST_STRETCHES);
    size_t b_count = sim_train_body(sim, second, b, MOST_STRETCHES);
    tctl_um most_um = -TCTL_FAR;
    for (size_t i = 0; i < a_count * b_count; i++) {
        tctl_stretch one = a[i / b_count];
        tctl_stretch other = b[i % b_count];
        tctl_um length_um = layout->edges[other.edge].length_um;
        if (other.edge == tctl_edge_reverse(one.edge)) {
            other = (tctl_stretch){one.edge, length_um - other.to_um, length_um - other.from_um};
        }
        tctl_um both_um = (one.to_um < other.to_um ? one.to_um : other.to_um) -
                          (one.from_um > other.from_um ? one.from_um : other.from_um);
        most_um = other.edge == one.edge && both_um > most_um ? both_um : most_um;
    }
    return most_um;
}

static bool any_overlap(void)
{
    bool found = false;
    for (tctl_train_id a = 1; a <= TRAINS; a++) {
        for (tctl_train_id b = a + 1; b <= TRAINS; b++) {
            found = found || shared_um(a, b) > 3;
        }
    }
    return found;
}

/* Wrecks stay, so a collision that was missed or late shows as an overlap, and one that was early
 * as a gap. */
START_TEST(trains_never_overlap_and_collide_only_when_they_touch)
{
    int collisions = 0;
    for (uint32_t seed = 1; seed <= 40; seed++) {
        set_out(SIM_HARSH, seed);
        driver blind = {seed, 1};
        for (int i = 0; i < 2000; i++) {
            give_an_order(&blind);
            run_for(0.1);
            if (any_overlap()) {
                ck_abort_msg("seed %u: overlap at %f s", seed, now_s());
            }
            for (sim_incident hit; sim_next_incident(sim, &hit);) {
                if (hit.kind == SIM_COLLISION && hit.turnout == TCTL_NONE) {
                    collisions++;
                    ck_assert_int_ge(shared_um(hit.trains[0], hit.trains[1]), -3);
                }
            }
        }
    }
    ck_assert_int_gt(collisions, 500);
}
END_TEST

static void send_noise(uint32_t *random, bool is_can)
{
    static const uint8_t commands[] = {0x00, 0x08, 0x0A, 0x0C, 0x16, 0x22, 0x30, 0x55};
    uint8_t frame[13];
    for (size_t i = 0; i < sizeof frame; i++) {
        frame[i] = (uint8_t)below(random, below(random, 2) ? 256 : 6);
    }
    /* Nearly sound, or it would never get past the first check. */
    if (is_can) {
        frame[0] = frame[5] = frame[6] = 0;
        frame[1] = commands[below(random, sizeof commands)];
        frame[4] = (uint8_t)(4 + below(random, 6));
        frame[7] = frame[1] == 0x16 ? 0x30 : 0;
    }
    sim_write(sim, frame, is_can ? sizeof frame : 2);
}

static void break_the_link(uint32_t *random)
{
    uint32_t amount = below(random, 200);
    switch (below(random, 100)) {
    case 0: sim_fault_link_down(sim, TCTL_MS(amount)); break;
    case 1: sim_fault_link_drop(sim, amount % 20); break;
    case 2: sim_fault_link_junk(sim, amount); break;
    case 3: sim_fault_power_off(sim, TCTL_MS(amount)); break;
    default: break;
    }
}

START_TEST(noise_and_faults_never_put_replies_out_of_order_or_break_a_frame)
{
    for (int is_can = 0; is_can < 2; is_can++) {
        rig_open_with("kiel", SIM_HARSH, is_can ? TCTL_PROTOCOL_CAN : TCTL_PROTOCOL_6051, 4);
        add_train(1, "IC_LN_0");
        add_train(2, "OC_LN_3");
        uint32_t random = 1;
        size_t total = 0;
        tctl_us latest_us = 0;
        bool sound = true;
        for (int i = 0; i < 100000; i++) {
            send_noise(&random, is_can);
            break_the_link(&random);
            tctl_us before_us = sim_now_us(sim);
            sound = sound && sim_next_event_us(sim) >= before_us;
            sound = sound && sim_advance(sim, before_us + below(&random, 200000)) >= before_us;
            uint8_t bytes[130];
            tctl_us times_us[130];
            size_t count = i % 1000 < 900 ? sim_read(sim, bytes, times_us, sizeof bytes) : 0;
            for (size_t k = 0; k < count; k++) {
                sound = sound && times_us[k] >= latest_us && times_us[k] <= sim_now_us(sim);
                latest_us = times_us[k];
            }
            sound = sound && (!is_can || count % 13 == 0);
            total += count;
        }
        ck_assert(sound);
        ck_assert_uint_gt(total, 50000);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    rig_attach(tests);
    tcase_add_test(tests, a_run_is_the_same_on_every_machine_however_it_is_advanced);
    tcase_add_test(tests, a_saved_state_resumes_the_same_in_another_railway);
    tcase_add_test(tests, trains_never_overlap_and_collide_only_when_they_touch);
    tcase_add_test(tests, noise_and_faults_never_put_replies_out_of_order_or_break_a_frame);
}
