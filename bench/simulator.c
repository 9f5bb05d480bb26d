/* What the simulator costs alone: an empty poll, and a second of running per train. */
#include "files/error.h"
#include "files/roster.h"
#include "sim/sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* Each train has a ring to itself, with a sensor about as often as in the Waterloo lab. */
#define RING_PIECES 12U
#define PIECE_MM 400
#define TRAIN_SECONDS 1000000U
#define POLLS 5000000

static double cpu_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

/* Node 2n is a sensor, and edge 2n leads from it to the next one of its ring. */
static tctl_layout make_rings(uint32_t rings, tctl_node *nodes, tctl_edge *edges)
{
    uint16_t count = (uint16_t)(2 * RING_PIECES * rings);
    for (uint16_t here = 0; here < count; here += 2) {
        bool is_last = (here / 2U + 1) % RING_PIECES == 0;
        uint16_t next = (uint16_t)(here + 2U - (is_last ? 2 * RING_PIECES : 0));
        uint16_t back = next + 1;
        nodes[here] =
            (tctl_node){"", TCTL_NODE_SENSOR, here + 1, {here, TCTL_NONE}, here, TCTL_NONE};
        nodes[back] =
            (tctl_node){"", TCTL_NODE_SENSOR, next, {here + 1, TCTL_NONE}, back, TCTL_NONE};
        edges[here] = (tctl_edge){here, next, TCTL_MM(PIECE_MM)};
        edges[here + 1] = (tctl_edge){back, here + 1, TCTL_MM(PIECE_MM)};
    }
    return (tctl_layout){.nodes = nodes,
                         .edges = edges,
                         .node_count = count,
                         .edge_count = count,
                         .sensor_count = count,
                         .protocol = TCTL_PROTOCOL_CAN,
                         .sensor_reach_um = TCTL_MM(20)};
}

static double poll_ns(const tctl_layout *layout)
{
    sim_config config = sim_default_config(layout);
    config.protocol = TCTL_PROTOCOL_6051;
    sim_railway *sim = sim_create(&config);
    const uint8_t request = 133;
    uint8_t bytes[16];
    tctl_us times_us[16];
    double start_ns = cpu_ns();
    for (int i = 0; i < POLLS; i++) {
        sim_write(sim, &request, 1);
        sim_advance(sim, TCTL_NEVER);
        sim_read(sim, bytes, times_us, sizeof bytes);
    }
    double spent_ns = cpu_ns() - start_ns;
    sim_destroy(sim);
    return spent_ns / POLLS;
}

static void give_orders(sim_railway *sim, uint8_t train, uint32_t round)
{
    uint32_t value = 1 + 77 * (5 + (round * 5 + train) % 8);
    const uint8_t frame[13] = {
        0, 8, 3, 0, 6, 0, 0, 0, train, (uint8_t)(value >> 8), (uint8_t)value};
    sim_write(sim, frame, sizeof frame);
    tctl_stretch ring[RING_PIECES];
    for (uint32_t i = 0; i < RING_PIECES; i++) {
        tctl_edge_id edge = (tctl_edge_id)(2 * (RING_PIECES * (train - 1U) + i));
        ring[i] = (tctl_stretch){edge, 0, TCTL_MM(PIECE_MM)};
    }
    sim_set_holds(sim, train, true, ring, RING_PIECES);
}

/* Once a second, each train gets a new step and its held track. */
static double train_second_ns(const tctl_layout *layout, const tctl_roster *roster, uint16_t trains)
{
    sim_config config = sim_default_config(layout);
    config.max_trains = trains;
    sim_railway *sim = sim_create(&config);
    for (uint16_t i = 0; i < trains; i++) {
        tctl_place place = {(tctl_edge_id)(2 * RING_PIECES * i), 0};
        sim_add_train(sim, &(sim_train_spec){i + 1, &roster->locos[i % roster->count], place, 0},
                      NULL);
    }
    double start_ns = cpu_ns();
    for (uint32_t turn = 0; turn < TRAIN_SECONDS; turn++) {
        give_orders(sim, (uint8_t)(1 + turn % trains), turn / trains);
        tctl_us until_us = sim_now_us(sim) + TCTL_SECOND / trains;
        while (sim_now_us(sim) < until_us) {
            uint8_t bytes[64];
            sim_advance(sim, until_us);
            sim_read(sim, bytes, NULL, sizeof bytes);
        }
    }
    double spent_ns = cpu_ns() - start_ns;
    sim_destroy(sim);
    return spent_ns / TRAIN_SECONDS;
}

int main(void)
{
    files_error error;
    files_roster *roster = files_roster_open(FILES_DEFAULT_ROSTER, files_in(NULL), &error);
    if (roster == NULL) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    const uint16_t sizes[] = {6, 60, 250};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        size_t count = (size_t)2 * RING_PIECES * sizes[i];
        tctl_node *nodes = files_allocate(count, sizeof *nodes);
        tctl_edge *edges = files_allocate(count, sizeof *edges);
        tctl_layout layout = make_rings(sizes[i], nodes, edges);
        if (i == 0) {
            printf("an empty 6051 poll of five modules: %.0f ns\n", poll_ns(&layout));
        }
        printf("%3d trains on CAN: %.0f ns per train and simulated second\n", sizes[i],
               train_second_ns(&layout, &roster->roster, sizes[i]));
        free(nodes);
        free(edges);
    }
    files_roster_free(roster);
    return EXIT_SUCCESS;
}
