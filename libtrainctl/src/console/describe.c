/* Words for goals, trains, health and events. */
#include "console/print.h"
#include "console/replies.h"
#include "trainctl/model.h"
#include "trainctl/place.h"

void tctl_describe_goal(const tctl_layout *layout, const tctl_goal *goal, tctl_text *text)
{
    char buffer[TCTL_PLACE_TEXT_SIZE];
    if (goal->kind != TCTL_GOAL_PLACE) {
        tctl_print(text, "%s",
                   goal->kind == TCTL_GOAL_BLOCK ? layout->blocks[goal->area].name
                                                 : layout->stations[goal->area].name);
        return;
    }
    tctl_um offset_um = goal->named_offset_um;
    if (goal->named_node != TCTL_NONE) {
        tctl_print(text, "%s", layout->nodes[goal->named_node].name);
    } else {
        const tctl_edge *edge = &layout->edges[goal->place.edge];
        tctl_print(text, "%s>%s", layout->nodes[edge->from].name, layout->nodes[edge->to].name);
        offset_um = goal->place.offset_um;
    }
    if (offset_um != 0) {
        tctl_print(text, "%s%s", offset_um > 0 ? "+" : "", tctl_length_format(offset_um, buffer));
    }
}

void tctl_print_place(const tctl_controller *controller, tctl_place place, tctl_text *text)
{
    char buffer[TCTL_PLACE_TEXT_SIZE];
    tctl_print(text, "%s",
               tctl_place_format(tctl_controller_layout(controller), place,
                                 tctl_turnout_settings(controller), buffer));
}

const char *tctl_health_text(tctl_health health)
{
    switch (health) {
    case TCTL_HEALTHY: return "healthy";
    case TCTL_HEALTH_FLAKY: return "flaky";
    case TCTL_HEALTH_DEAD: return "dead";
    case TCTL_HEALTH_STUCK_ON: return "stuck on";
    case TCTL_HEALTH_STUCK_STRAIGHT: return "stuck straight";
    case TCTL_HEALTH_STUCK_CURVED: return "stuck curved";
    case TCTL_HEALTH_OVERDUE: return "overdue";
    case TCTL_HEALTH_LOST: return "lost";
    }
    return "unknown";
}

static const char *evidence_for(tctl_health health, bool is_sensor)
{
    switch (health) {
    case TCTL_HEALTH_FLAKY:
        return is_sensor ? ": it misses passes or reports without a train"
                         : ": a train took the wrong leg";
    case TCTL_HEALTH_DEAD: return ": trains pass it with no report";
    case TCTL_HEALTH_STUCK_ON: return ": it stays closed with no train on it";
    case TCTL_HEALTH_STUCK_STRAIGHT:
    case TCTL_HEALTH_STUCK_CURVED: return ": trains keep taking that leg";
    default: return "";
    }
}

void tctl_print_health(const tctl_controller *controller, tctl_node_id node, tctl_text *text)
{
    const tctl_layout *layout = tctl_controller_layout(controller);
    const tctl_node *part = &layout->nodes[node];
    bool is_sensor = part->turnout == TCTL_NONE;
    tctl_health health = is_sensor ? tctl_sensor_health(controller, part->sensor)
                                   : tctl_turnout_health(controller, part->turnout);
    if (is_sensor) {
        tctl_print(text, "sensor %s", part->name);
    } else {
        tctl_print(text, "turnout %d", layout->turnouts[part->turnout].number);
    }
    tctl_print(text, " is %s%s", tctl_health_text(health), evidence_for(health, is_sensor));
}

static const char *activity_text(tctl_activity activity)
{
    switch (activity) {
    case TCTL_IDLE: return "idle";
    case TCTL_BY_HAND: return "driven by hand";
    case TCTL_RUNNING: return "running";
    case TCTL_WAITING: return "waiting";
    case TCTL_DWELLING: return "dwelling";
    case TCTL_MOVING_ASIDE: return "moving aside";
    case TCTL_LOCATING: return "creeping to find its place";
    case TCTL_LOST: return "lost";
    case TCTL_CALIBRATING: return "being calibrated";
    }
    return "busy";
}

static const char *wait_text(tctl_wait wait)
{
    switch (wait) {
    case TCTL_WAIT_NOTHING: return "";
    case TCTL_WAIT_TRAIN: return "train";
    case TCTL_WAIT_CLOSED_TRACK: return "closed track";
    case TCTL_WAIT_TURNOUT: return "a turnout";
    case TCTL_WAIT_PLAN: return "a free way";
    case TCTL_WAIT_POWER: return "power";
    case TCTL_WAIT_LINK: return "the link";
    case TCTL_WAIT_BUFFER: return "a buffer";
    }
    return "";
}

static void print_wait(const tctl_train_view *train, const char *lead_in, tctl_text *text)
{
    if (train->waits_for != TCTL_WAIT_NOTHING) {
        tctl_print(text, "%s %s", lead_in, wait_text(train->waits_for));
    }
    if (train->waits_for == TCTL_WAIT_TRAIN) {
        tctl_print(text, " %d", train->blocker);
    }
}

void tctl_describe_activity(const tctl_layout *layout, const tctl_train_view *train,
                            tctl_text *text)
{
    tctl_print(text, "%s", activity_text(train->activity));
    if (train->activity == TCTL_CALIBRATING) {
        tctl_print(text, ", %d%% done", train->cal_percent);
    }
    if (train->activity == TCTL_WAITING) {
        print_wait(train, train->waits_for == TCTL_WAIT_BUFFER ? " at" : " for", text);
    }
    if (train->has_goal && train->activity != TCTL_DWELLING) {
        tctl_print(text, train->activity == TCTL_RUNNING ? " to " : ", bound for ");
        tctl_describe_goal(layout, &train->goal, text);
    }
    if (train->activity != TCTL_WAITING) {
        print_wait(train, ", held up by", text);
    }
}

static void describe_health(const tctl_controller *controller, const tctl_event *event,
                            tctl_text *text)
{
    tctl_train_view view;
    if (event->node != TCTL_NONE) {
        tctl_print_health(controller, event->node, text);
    } else if (tctl_view_train(controller, event->train, event->time_us, &view) == TCTL_OK) {
        tctl_print(text, "train %d is %s", event->train, tctl_health_text(view.health));
    } else {
        tctl_print(text, "the link is %s", tctl_health_text(tctl_link_health(controller)));
    }
}

static void describe_journey(const tctl_layout *layout, const tctl_event *event, const char *verb,
                             tctl_text *text)
{
    tctl_print(text, "train %d %s ", event->train, verb);
    tctl_describe_goal(layout, &event->goal, text);
    if (event->kind == TCTL_EVENT_JOURNEY_FAILED) {
        tctl_print(text, ": %s", tctl_status_text(event->status));
    }
}

static void describe_cal(const tctl_controller *controller, const tctl_event *event,
                         tctl_text *text)
{
    static const char *const endings[] = {
        [TCTL_CAL_CANCELLED] = "it was stopped",
        [TCTL_CAL_NO_FIT] = "it ran too unevenly; clean the wheels and the track, and try again",
        [TCTL_CAL_LOST] = "its reports stopped; check the train, the turnouts and the link",
    };
    tctl_train_view view;
    tctl_print(text, "train %d is ", event->train);
    if (event->cal == TCTL_CAL_PROGRESS) {
        tctl_print(text, "being calibrated, %d%% done", event->percent);
    } else if (event->cal != TCTL_CAL_DONE) {
        tctl_print(text, "not calibrated: %s", endings[event->cal]);
    } else if (tctl_view_train(controller, event->train, event->time_us, &view) == TCTL_OK) {
        tctl_speed top = view.loco->speed[TCTL_TOP_STEP];
        tctl_print(
            text,
            "calibrated: a %s decoder that runs at up to %lld mm/s, and then stops in %lld mm",
            view.loco->decoder == TCTL_DECODER_LINEAR ? "linear" : "stepped", tctl_thousands(top),
            tctl_thousands(tctl_model_stop(view.loco, top).distance_um));
    }
}

void tctl_describe_event(const tctl_controller *controller, const tctl_event *event,
                         tctl_text *text)
{
    static const char *const wake_words[] = {"has reached the", "cannot reach the",
                                             "is overdue at the"};
    const tctl_layout *layout = tctl_controller_layout(controller);
    const char *node = event->node < layout->node_count ? layout->nodes[event->node].name : "?";
    int train = event->train;
    switch (event->kind) {
    case TCTL_EVENT_REPORT:
        tctl_print(text, "%s reports train %d", node, train);
        if (event->predicted) {
            tctl_print(text, " (%+lld ms, %+lld mm)", tctl_thousands(event->error_us),
                       tctl_thousands(event->error_um));
        }
        break;
    case TCTL_EVENT_REPORT_REJECTED:
        tctl_print(text, "%s reports, but no train explains it", node);
        break;
    case TCTL_EVENT_NODE_PASSED: tctl_print(text, "train %d passes %s", train, node); break;
    case TCTL_EVENT_JOURNEY_ORDERED: describe_journey(layout, event, "is bound for", text); break;
    case TCTL_EVENT_ARRIVED: describe_journey(layout, event, "has arrived at", text); break;
    case TCTL_EVENT_JOURNEY_CANCELLED:
        describe_journey(layout, event, "is no longer bound for", text);
        break;
    case TCTL_EVENT_JOURNEY_FAILED: describe_journey(layout, event, "cannot get to", text); break;
    case TCTL_EVENT_WAKE:
        tctl_print(text, "train %d %s place of watch %lld", train, wake_words[event->wake],
                   (long long)event->token);
        break;
    case TCTL_EVENT_REVERSED: tctl_print(text, "train %d reverses", train); break;
    case TCTL_EVENT_WAITING:
        tctl_print(text, "train %d waits", train);
        if (event->other != TCTL_NONE) {
            tctl_print(text, " for train %d", event->other);
        }
        break;
    case TCTL_EVENT_POWER_CUT: tctl_print(text, "the power is cut, as a last resort"); break;
    case TCTL_EVENT_CAL: describe_cal(controller, event, text); break;
    case TCTL_EVENT_UNGUARDED:
        tctl_print(text, "train %d relies on an unproven turnout, to get out of a gridlock",
                   event->train);
        break;
    case TCTL_EVENT_HEALTH: describe_health(controller, event, text); break;
    }
}
