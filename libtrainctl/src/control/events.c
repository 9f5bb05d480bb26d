#include "control/state.h"

tctl_event *tctl_raise(tctl_controller *controller, tctl_event_kind kind, const tctl_train *train)
{
    tctl_event_queue *queue = &controller->events;
    if (queue->count == queue->capacity) {
        queue->oldest = (queue->oldest + 1) % queue->capacity;
        queue->count--;
        queue->dropped++;
    }
    tctl_event *event = &queue->ring[(queue->oldest + queue->count++) % queue->capacity];
    *event = (tctl_event){.kind = kind,
                          .time_us = controller->now_us,
                          .train = train == NULL ? TCTL_NONE : train->id,
                          .other = TCTL_NONE,
                          .node = TCTL_NONE};
    return event;
}

bool tctl_next_event(tctl_controller *controller, tctl_event *event)
{
    tctl_event_queue *queue = &controller->events;
    if (queue->count == 0) {
        return false;
    }
    *event = queue->ring[queue->oldest];
    queue->oldest = (queue->oldest + 1) % queue->capacity;
    queue->count--;
    return true;
}

uint32_t tctl_events_dropped(const tctl_controller *controller)
{
    return controller->events.dropped;
}
