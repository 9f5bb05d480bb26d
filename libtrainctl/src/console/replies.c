/* The replies of `status`, `help` and `path`. */
#include "console/replies.h"

#include "console/grammar.h"
#include "console/print.h"

#define CLOSED_STRETCHES_LISTED 8

static void print_whereabouts(const tctl_controller *controller, const tctl_train_view *train,
                              tctl_us now_us, tctl_text *reply)
{
    const tctl_layout *layout = tctl_controller_layout(controller);
    tctl_place place = {train->place.edge, train->place.offset_um / 1000 * 1000};
    tctl_print(reply, "; at ");
    tctl_print_place(controller, place, reply);
    tctl_block_id block = tctl_rules_of(layout, place.edge).block;
    if (block != TCTL_NONE) {
        tctl_print(reply, " in %s", layout->blocks[block].name);
    }
    if (train->step > 0 || train->speed > 0) {
        tctl_print(reply, ", step %d, %lld mm/s", train->step, tctl_thousands(train->speed));
    }
    if (train->next_sensor != TCTL_NONE && train->next_sensor_us < TCTL_NEVER) {
        tctl_print(reply, "; %s in ", layout->nodes[train->next_sensor].name);
        tctl_print_seconds(reply, train->next_sensor_us - now_us);
    }
    if (train->last_sensor != TCTL_NONE) {
        tctl_print(reply, "; last %s (%+lld ms, %+lld mm)", layout->nodes[train->last_sensor].name,
                   tctl_thousands(train->last_error_us), tctl_thousands(train->last_error_um));
    }
}

static void print_train(const tctl_controller *controller, tctl_train_id id, tctl_us now_us,
                        tctl_text *reply)
{
    tctl_train_view train;
    if (tctl_view_train(controller, id, now_us, &train) != TCTL_OK) {
        return;
    }
    tctl_print_break(reply);
    tctl_print(reply, "train %d: ", id);
    tctl_describe_activity(tctl_controller_layout(controller), &train, reply);
    if (train.health == TCTL_HEALTH_OVERDUE) {
        tctl_print(reply, "; overdue: its next report has not come");
    } else if (train.health == TCTL_HEALTH_LOST) {
        tctl_print(reply, "; no report explains where it is");
    }
    if (!train.located) {
        tctl_print(reply, "; place unknown");
        return;
    }
    print_whereabouts(controller, &train, now_us, reply);
    if (!train.is_protected) {
        tctl_print(reply, "; unprotected");
    }
}

static bool is_suspect(const tctl_controller *controller, const tctl_layout *layout,
                       tctl_node_id id)
{
    const tctl_node *node = &layout->nodes[id];
    if (node->kind == TCTL_NODE_BRANCH) {
        return tctl_turnout_health(controller, node->turnout) != TCTL_HEALTHY;
    }
    /* A contact that serves both directions is listed once. */
    bool listed = node->reverse < id && layout->nodes[node->reverse].sensor == node->sensor;
    return node->sensor != TCTL_NONE && !listed &&
           tctl_sensor_health(controller, node->sensor) != TCTL_HEALTHY;
}

static void print_closed_track(const tctl_controller *controller, tctl_text *reply)
{
    tctl_stretch closed[CLOSED_STRETCHES_LISTED];
    size_t count = tctl_closed_track(controller, closed, CLOSED_STRETCHES_LISTED);
    for (size_t i = 0; i < count && i < CLOSED_STRETCHES_LISTED; i++) {
        tctl_print(reply, i == 0 ? "\nclosed track at " : ", ");
        tctl_um middle_um = (closed[i].from_um + closed[i].to_um) / 2000 * 1000;
        tctl_print_place(controller, (tctl_place){closed[i].edge, middle_um}, reply);
    }
    tctl_print(reply, "%s", count > CLOSED_STRETCHES_LISTED ? ", ..." : "");
}

void tctl_reply_status(const tctl_controller *controller, tctl_us now_us, tctl_text *reply)
{
    const tctl_layout *layout = tctl_controller_layout(controller);
    for (size_t i = 0; i < tctl_train_count(controller); i++) {
        print_train(controller, tctl_train_at(controller, i), now_us, reply);
    }
    tctl_health link = tctl_link_health(controller);
    tctl_print_break(reply);
    tctl_print(reply, "power %s, protection %s, link %s", tctl_has_power(controller) ? "on" : "off",
               tctl_has_protection(controller) ? "on" : "off",
               link == TCTL_HEALTHY && !tctl_is_ready(controller) ? "starting"
                                                                  : tctl_health_text(link));
    print_closed_track(controller, reply);
    for (tctl_node_id node = 0; node < layout->node_count; node++) {
        if (is_suspect(controller, layout, node)) {
            tctl_print_break(reply);
            tctl_print_health(controller, node, reply);
        }
    }
}

void tctl_reply_help(tctl_verb topic, tctl_text *reply)
{
    for (tctl_verb verb = TCTL_VERB_ROUTE; tctl_syntax_of(verb) != NULL; verb++) {
        if (topic == TCTL_VERB_NOTHING || topic == verb) {
            tctl_print_break(reply);
            tctl_print(reply, "%-46s %s", tctl_syntax_of(verb)->usage,
                       tctl_syntax_of(verb)->meaning);
        }
    }
    if (topic == TCTL_VERB_NOTHING) {
        tctl_print(reply, "\nA PLACE is like E12, E12+120 or BR14>C11+100, in mm. A TIME is like "
                          "250ms or 5s.");
    }
}

static void print_nodes(const tctl_layout *layout, const tctl_route *route, tctl_text *reply)
{
    tctl_node_id last = TCTL_NONE;
    for (size_t i = 0; i < route->step_count; i++) {
        const tctl_stretch *stretch = &route->steps[i].stretch;
        const tctl_edge *edge = &layout->edges[stretch->edge];
        if (route->steps[i].reverses) {
            tctl_print(reply, " (reverse)");
        }
        if (stretch->from_um == 0 && edge->from != last) {
            last = edge->from;
            tctl_print(reply, " %s", layout->nodes[last].name);
        }
        if (stretch->to_um == edge->length_um && (!route->steps[i].stands || stretch->to_um > 0)) {
            last = edge->to;
            tctl_print(reply, " %s", layout->nodes[last].name);
        }
    }
}

tctl_status tctl_reply_path(const tctl_console *console, const tctl_command *command,
                            tctl_text *reply)
{
    const tctl_layout *layout = tctl_controller_layout(console->controller);
    if (console->router == NULL) {
        tctl_print(reply, "path: refused, this console has no router");
        return TCTL_NO_MEMORY;
    }
    tctl_route_request request =
        tctl_route_default_request(command->places[0].place, command->places[1].place);
    /* Of two equal ways, the one with fewer reversals wins. */
    request.reverse_penalty_um = 1;
    tctl_route route;
    tctl_status status = tctl_route_find(console->router, &request, &route);
    tctl_describe_goal(layout, &command->places[0], reply);
    tctl_print(reply, " to ");
    tctl_describe_goal(layout, &command->places[1], reply);
    if (status != TCTL_OK) {
        tctl_print(reply, ": %s", tctl_status_text(status));
        return status;
    }
    tctl_print(reply, ", %lld mm:", tctl_thousands(route.length_um));
    print_nodes(layout, &route, reply);
    return TCTL_OK;
}
