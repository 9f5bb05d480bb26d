/* Acting on what the wire says about itself and about the commands that it has sent. */
#include "control/state.h"

/* The link is tried this often while it is down, so a stop may take this much longer. */
#define RETURN_US TCTL_MS(150)
#define LOST_DUMPS_US TCTL_MS(700)

void tctl_cut_power(tctl_controller *controller)
{
    if (controller->power_cut || !controller->power_wanted) {
        return;
    }
    controller->power_cut = true;
    tctl_wire_set_power(controller->wire, false);
    tctl_raise(controller, TCTL_EVENT_POWER_CUT, NULL);
    tctl_wake_all(controller);
}

static bool could_overrun(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_tracker *tracker = &train->follower.tracker;
    tctl_us delay_us = tctl_wire_worst_delay_us(controller->wire) + RETURN_US;
    return train->doubts.located && train->is_protected &&
           !tctl_tracker_is_standing(tracker, controller->now_us) &&
           (train->doubts.probe.creeps ||
            tctl_tracker_reach(tracker, controller->now_us, delay_us) >= train->limit_um);
}

/* A 6051 keeps each pass until it is asked, so a long outage loses only the first few dumps. */
static void excuse_silence(const tctl_controller *controller, tctl_train *train)
{
    if (controller->config.protocol != TCTL_PROTOCOL_6051 || controller->layout->no_latching ||
        controller->now_us < controller->link_lost_us + LOST_DUMPS_US) {
        tctl_follower_excuse(&train->follower, controller->now_us);
    }
}

void tctl_watch_link(tctl_controller *controller)
{
    bool all_told_to_stop = !controller->link_down;
    bool all_stand = true;
    TCTL_EACH_TRAIN (train, controller) {
        if (controller->link_down) {
            excuse_silence(controller, train);
        }
        if (controller->link_down && could_overrun(controller, train)) {
            tctl_cut_power(controller);
        }
        all_told_to_stop = all_told_to_stop && train->throttle.step == 0 &&
                           tctl_tracker_step(&train->follower.tracker) == 0;
        all_stand = all_stand && tctl_is_standing(controller, train);
    }
    if (controller->power_cut && all_told_to_stop && all_stand) {
        TCTL_EACH_TRAIN (train, controller) {
            tctl_tend(controller, train);
        }
        controller->power_cut = false;
        tctl_wire_set_power(controller->wire, controller->power_wanted);
        tctl_wake_all(controller);
    }
    if (controller->quitting && all_told_to_stop) {
        tctl_wire_close(controller->wire);
    }
}

static void on_link_lost(tctl_controller *controller, tctl_us since_us)
{
    controller->link_down = true;
    controller->link_lost_us = since_us;
    TCTL_EACH_TRAIN (train, controller) {
        tctl_tracker_doubt(&train->follower.tracker, since_us);
    }
    tctl_raise(controller, TCTL_EVENT_HEALTH, NULL);
    tctl_wake_all(controller);
}

static void on_link_back(tctl_controller *controller)
{
    TCTL_EACH_TRAIN (train, controller) {
        tctl_tend(controller, train);
        excuse_silence(controller, train);
    }
    controller->link_down = false;
    tctl_raise(controller, TCTL_EVENT_HEALTH, NULL);
    tctl_wake_all(controller);
}

static void on_turnout_set(tctl_controller *controller, tctl_turnout_id turnout)
{
    if (!tctl_wire_is_throwing(controller->wire, turnout)) {
        controller->blades_moving[turnout] = 0;
    }
    tctl_train *holder =
        tctl_find_train(controller, tctl_interlock_holder(controller->interlock, turnout));
    if (holder != NULL && !controller->blades_moving[turnout]) {
        holder->holds_stale = true;
        holder->look_us = controller->trains_due_us = controller->now_us;
    }
}

static void on_loco_event(tctl_controller *controller, const tctl_wire_event *event)
{
    tctl_train *train = tctl_find_train(controller, event->id);
    if (train == NULL) {
        return;
    }
    if (event->kind == TCTL_WIRE_STEP_SENT) {
        tctl_tracker_command(&train->follower.tracker, event->value, event->latest_us);
        if (tctl_is_calibrating(controller, train) && controller->cal.stage == TCTL_CAL_DRILLING) {
            tctl_drill_sent(controller->cal.drill, event->value, event->latest_us);
        }
    } else if (train->doubts.located) {
        train->doubts.direction_unsure = true;
        train->doubts.probe.creeps = false;
        train->doubts.probe.rocking.stroke_um = 0;
        train->needs_restart = true;
        train->prospects.needs_parking = true;
    }
    tctl_wake(controller, train);
}

void tctl_on_wire_event(tctl_controller *controller, const tctl_wire_event *event)
{
    switch (event->kind) {
    case TCTL_WIRE_READY:
        controller->ready = true;
        tctl_wake_all(controller);
        break;
    case TCTL_WIRE_STEP_SENT:
    case TCTL_WIRE_REVERSE_UNSURE: on_loco_event(controller, event); break;
    case TCTL_WIRE_POWER_SENT:
        TCTL_EACH_TRAIN (train, controller) {
            tctl_tracker_power(&train->follower.tracker, event->value != 0, event->latest_us);
        }
        tctl_wake_all(controller);
        break;
    case TCTL_WIRE_TURNOUT_SET: on_turnout_set(controller, event->id); break;
    case TCTL_WIRE_SIGNAL_SET:
        tctl_on_signal_set(controller, event->id, (tctl_aspect)event->value);
        break;
    case TCTL_WIRE_CLOSED:
    case TCTL_WIRE_CONFIRMED:
    case TCTL_WIRE_OPENED: tctl_on_sensor(controller, event); break;
    case TCTL_WIRE_LINK_LOST: on_link_lost(controller, event->earliest_us); break;
    case TCTL_WIRE_LINK_BACK: on_link_back(controller); break;
    case TCTL_WIRE_REVERSE_SENT:
    case TCTL_WIRE_REPORTS_LOST: break;
    }
}
