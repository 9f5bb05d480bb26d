/* A user's program: the controller routes a train on the simulator, which says where it stopped. */
#include <trainctl/events.h>
#include <trainctl/place.h>
#include <trainctl/sim.h>

#include <stdio.h>
#include <stdlib.h>

extern const tctl_layout trainctl_layout;
extern const tctl_roster trainctl_roster;

enum { TRAIN = 24 };

static void run_for(tctl_controller *controller, sim_railway *railway, tctl_us duration_us)
{
    for (tctl_us now_us = 0; now_us < duration_us;) {
        uint8_t reply[64];
        tctl_receive(controller, now_us, reply, sim_read(railway, reply, NULL, sizeof reply));
        tctl_output output = tctl_step(controller, now_us);
        sim_write(railway, output.bytes, output.count);
        for (tctl_event event; tctl_next_event(controller, &event);) {
        }
        now_us = sim_advance(railway, output.deadline_us);
    }
}

int main(void)
{
    const tctl_layout *layout = &trainctl_layout;
    const tctl_loco *loco = tctl_roster_find(&trainctl_roster, TRAIN);
    tctl_place start = tctl_node_place(layout, tctl_node_find(layout, "C13"));
    tctl_goal goal = {tctl_node_place(layout, tctl_node_find(layout, "D9")), TCTL_NONE, 0};
    tctl_orders orders = tctl_default_orders();
    orders.stops = &goal;
    orders.stop_count = 1;

    tctl_config config = tctl_default_config(layout);
    size_t size = tctl_memory_needed(&config);
    void *memory = malloc(size);
    sim_config world = sim_default_config(layout);
    sim_railway *railway = sim_create(&world);
    tctl_controller *controller = NULL;
    sim_distance miss = {.past_um = TCTL_FAR};
    if (memory != NULL && railway != NULL &&
        sim_add_train(railway, &(sim_train_spec){.id = TRAIN, .loco = loco, .place = start},
                      NULL) == TCTL_OK &&
        tctl_create(&config, memory, size, 0, &controller) == TCTL_OK &&
        tctl_add_train(controller,
                       &(tctl_train_spec){.id = TRAIN, .loco = loco, .at = start, .known = true}) ==
            TCTL_OK &&
        tctl_order(controller, TRAIN, &orders) == TCTL_OK) {
        run_for(controller, railway, 60 * TCTL_SECOND);
        sim_distance_to(railway, TRAIN, goal.place, &miss);
    }
    sim_destroy(railway);
    free(memory);
    printf("train %d stands %lld mm from D9\n", TRAIN, llabs(miss.past_um) / 1000);
    return llabs(miss.past_um) <= TCTL_MM(60) ? EXIT_SUCCESS : EXIT_FAILURE;
}
