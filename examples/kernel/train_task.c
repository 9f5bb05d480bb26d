#include "train_task.h"

#include <trainctl/events.h>
#include <trainctl/place.h>
#include <trainctl/snapshot.h>

/* From `trainctl track export --c`. */
extern const tctl_layout trainctl_layout;
extern const tctl_roster trainctl_roster;

enum { TRAIN = 24 };

/* All that the controller will ever need; tctl_memory_needed() gives the exact size. */
static int64_t memory[(size_t)256 * 1024 / sizeof(int64_t)];

static tctl_place place_of(const char *sensor)
{
    return tctl_node_place(&trainctl_layout, tctl_node_find(&trainctl_layout, sensor));
}

static tctl_status start(tctl_controller **controller)
{
    tctl_config config = tctl_default_config(&trainctl_layout);
    config.max_trains = 1;
    /* How late your kernel may be in moving a byte. This much is enough for an emulator. */
    config.link_slack_us = TCTL_MS(150);
    tctl_status status = tctl_create(&config, memory, sizeof memory, kernel_now_us(), controller);
    if (status != TCTL_OK) {
        return status;
    }
    tctl_train_spec train = {.id = TRAIN,
                             .loco = tctl_roster_find(&trainctl_roster, TRAIN),
                             .at = place_of("A1"),
                             .known = true};
    status = tctl_add_train(*controller, &train);
    if (status != TCTL_OK) {
        return status;
    }
    tctl_goal goal = {.place = place_of("C13"), .named_node = TCTL_NONE};
    tctl_orders orders = tctl_default_orders();
    orders.stops = &goal;
    orders.stop_count = 1;
    return tctl_order(*controller, TRAIN, &orders);
}

bool train_task(void)
{
    tctl_controller *controller = NULL;
    tctl_status status = start(&controller);
    if (status != TCTL_OK) {
        kernel_print_line(tctl_status_text(status));
        return false;
    }
    bool arrived = false;
    while (!tctl_has_quit(controller)) {
        tctl_output output = tctl_step(controller, kernel_now_us());
        kernel_send(output.bytes, output.count);

        tctl_event event;
        while (tctl_next_event(controller, &event)) {
            if (event.kind == TCTL_EVENT_ARRIVED || event.kind == TCTL_EVENT_JOURNEY_FAILED) {
                arrived = event.kind == TCTL_EVENT_ARRIVED;
                kernel_print_line(arrived ? "arrived" : tctl_status_text(event.status));
                tctl_quit(controller);
                output.deadline_us = kernel_now_us(); /* Step again after any order. */
            }
        }
        if (!tctl_has_quit(controller)) {
            uint8_t bytes[TCTL_WIRE_BURST];
            size_t count = kernel_receive(bytes, sizeof bytes, output.deadline_us);
            tctl_receive(controller, kernel_now_us(), bytes, count);
        }
    }
    return arrived;
}
