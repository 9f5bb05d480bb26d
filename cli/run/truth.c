#include "cli/run/truth.h"

#include "libtrainctl/src/console/print.h"
#include "trainctl/place.h"

#include <stdlib.h>

void truth_describe_misfit(tctl_train_id train, tctl_status status, sim_overlap overlap,
                           tctl_text *text)
{
    if (status == TCTL_OFF_TRACK) {
        tctl_print(text, "overhangs a buffer; move it away from the end, or shorten it");
    } else if (status != TCTL_HELD) {
        tctl_print(text, "cannot stand there: %s", tctl_status_text(status));
    } else if (overlap.train == train) {
        tctl_print(text, "would touch its own tail; shorten it");
    } else if (overlap.by_um > 0) {
        tctl_print(text, "overlaps train %d by %lld mm; move one of them", overlap.train,
                   (long long)(overlap.by_um + 999) / 1000);
    } else {
        tctl_print(text, "touches train %d; move one of them", overlap.train);
    }
}

static bool move_train(sim_railway *world, const tctl_layout *layout, const tctl_command *command,
                       tctl_text *reason)
{
    sim_overlap overlap = {TCTL_NONE, 0};
    tctl_train_id train = command->trains[0];
    tctl_status status = sim_fault_move(world, train, command->places[0].place, &overlap);
    if (status != TCTL_OK) {
        tctl_print(reason, "fault: refused, train %d at ", train);
        tctl_describe_goal(layout, &command->places[0], reason);
        tctl_print(reason, " ");
        truth_describe_misfit(train, status, overlap, reason);
    }
    return status == TCTL_OK;
}

bool truth_apply_fault(sim_railway *world, const tctl_layout *layout, const script_line *line,
                       tctl_text *reason)
{
    const tctl_command *command = &line->command;
    tctl_status status = TCTL_OK;
    switch (line->action) {
    case SCRIPT_FAULT_SENSOR:
        status = sim_fault_sensor(world, line->sensor, (sim_sensor_fault)line->value);
        break;
    case SCRIPT_FAULT_TURNOUT:
        status = sim_fault_turnout(world, command->turnout.turnout, (sim_turnout_fault)line->value);
        break;
    case SCRIPT_FAULT_STALL:
        status = sim_fault_stall(world, command->trains[0], line->time_us);
        break;
    case SCRIPT_FAULT_SLOW: status = sim_fault_slow(world, command->trains[0], line->value); break;
    case SCRIPT_FAULT_MOVE: return move_train(world, layout, command, reason);
    case SCRIPT_FAULT_LINK_DOWN: sim_fault_link_down(world, line->time_us); break;
    case SCRIPT_FAULT_LINK_DROP: sim_fault_link_drop(world, (uint32_t)line->value); break;
    case SCRIPT_FAULT_LINK_JUNK: sim_fault_link_junk(world, (uint32_t)line->value); break;
    case SCRIPT_FAULT_POWER: sim_fault_power_off(world, line->time_us); break;
    default: status = TCTL_INVALID; break;
    }
    if (status != TCTL_OK) {
        tctl_print(reason, "fault: refused, %s", tctl_status_text(status));
    }
    return status == TCTL_OK;
}

static bool names_area(const script_line *line)
{
    return line->command.places[0].kind != TCTL_GOAL_PLACE;
}

/* Whether both ends of a train are in the block, or in one platform of the station. */
static bool is_inside(const tctl_layout *layout, const script_line *line, tctl_place front,
                      tctl_place rear)
{
    const tctl_goal *goal = &line->command.places[0];
    tctl_block_id block = tctl_rules_of(layout, front.edge).block;
    return block != TCTL_NONE && block == tctl_rules_of(layout, rear.edge).block &&
           goal->area == (goal->kind == TCTL_GOAL_BLOCK ? block : layout->blocks[block].station);
}

static void describe_miss(const tctl_layout *layout, const script_line *line, const char *verb,
                          const tctl_place *place, tctl_text *reason)
{
    char text[TCTL_PLACE_TEXT_SIZE];
    tctl_print(reason, "expected train %d ", line->command.trains[0]);
    if (names_area(line)) {
        tctl_print(reason, "wholly inside ");
    } else {
        tctl_print(reason, "within %s mm of ", tctl_length_format(line->within_um, text));
    }
    tctl_describe_goal(layout, &line->command.places[0], reason);
    tctl_print(reason, ", but it %s at %s", verb,
               place != NULL ? tctl_place_format(layout, *place, NULL, text) : "no known place");
    if (place != NULL && names_area(line) &&
        tctl_rules_of(layout, place->edge).block != TCTL_NONE) {
        tctl_print(reason, ", its pickup in %s",
                   layout->blocks[tctl_rules_of(layout, place->edge).block].name);
    }
}

static bool leads_within(tctl_router *router, tctl_place from, tctl_place to, tctl_um within_um)
{
    tctl_route_request request = tctl_route_default_request(from, to);
    request.may_reverse = false;
    request.either_facing = true;
    tctl_route route;
    return tctl_route_find(router, &request, &route) == TCTL_OK && route.length_um <= within_um;
}

static bool view_is_at(const tctl_console *console, const script_line *line,
                       const tctl_train_view *view)
{
    const tctl_layout *layout = tctl_controller_layout(console->controller);
    if (names_area(line)) {
        tctl_place front = view->place;
        tctl_place rear = view->place;
        tctl_place_move(layout, &front, view->ahead_um, tctl_turnout_settings(console->controller));
        tctl_place_move(layout, &rear, -view->behind_um,
                        tctl_turnout_settings(console->controller));
        return is_inside(layout, line, front, rear);
    }
    /* On one-way track only one of the two can be reached from the other. */
    const tctl_place ends[] = {view->place, line->command.places[0].place};
    for (size_t i = 0; i < 2; i++) {
        if (leads_within(console->router, ends[i], ends[1 - i], line->within_um) ||
            leads_within(console->router, tctl_place_reverse(layout, ends[i]), ends[1 - i],
                         line->within_um)) {
            return true;
        }
    }
    return false;
}

bool truth_train_is_believed_at(const tctl_console *console, const script_line *line,
                                tctl_us now_us, tctl_text *reason)
{
    tctl_train_view view = {0};
    tctl_view_train(console->controller, line->command.trains[0], now_us, &view);
    if (view.located && view_is_at(console, line, &view)) {
        return true;
    }
    describe_miss(tctl_controller_layout(console->controller), line, "seems to be",
                  view.located ? &view.place : NULL, reason);
    return false;
}

bool truth_train_is_at(const sim_railway *world, const tctl_layout *layout, const script_line *line,
                       tctl_text *reason)
{
    tctl_train_id train = line->command.trains[0];
    const tctl_goal *goal = &line->command.places[0];
    sim_distance distance;
    sim_train_view view;
    sim_view_train(world, train, &view);
    bool in_line =
        !names_area(line) && sim_distance_to(world, train, goal->place, &distance) == TCTL_OK;
    if (in_line ? llabs(distance.past_um) <= line->within_um
                : names_area(line) && is_inside(layout, line, view.front, view.rear)) {
        return true;
    }
    describe_miss(layout, line, "is", &view.pickup, reason);
    char text[TCTL_PLACE_TEXT_SIZE];
    if (in_line) {
        tctl_print(reason, ", %s mm %s",
                   tctl_length_format((llabs(distance.past_um) + 50) / 100 * 100, text),
                   distance.past_um > 0 ? "past" : "short");
    }
    return false;
}

void truth_describe_incident(const tctl_layout *layout, const sim_incident *incident,
                             tctl_text *text)
{
    tctl_print(text, "%s", sim_incident_name(incident->kind));
    if (incident->trains[1] != TCTL_NONE) {
        tctl_print(text, " of trains %d and %d", incident->trains[0], incident->trains[1]);
    } else if (incident->trains[0] != TCTL_NONE) {
        tctl_print(text, " by train %d", incident->trains[0]);
    }
    if (incident->place.edge != TCTL_NONE) {
        char place[TCTL_PLACE_TEXT_SIZE];
        tctl_print(text, " at %s", tctl_place_format(layout, incident->place, NULL, place));
    }
}
