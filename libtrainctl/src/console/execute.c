/* Carries out a parsed command. */
#include "console/print.h"
#include "console/replies.h"

static tctl_status order_journeys(tctl_controller *controller, const tctl_command *command,
                                  tctl_train_id train)
{
    tctl_orders orders = tctl_default_orders();
    orders.stops = command->places;
    orders.stop_count = command->place_count;
    orders.via = command->via;
    orders.dwell_us = command->dwell_us;
    orders.repeat = command->repeat;
    if (command->step > 0) {
        orders.top_step = command->step;
    }
    return tctl_order(controller, train, &orders);
}

static tctl_status drive(tctl_controller *controller, const tctl_command *command,
                         tctl_train_id train, tctl_us now_us)
{
    tctl_train_view view;
    tctl_status status = tctl_drive(controller, train, command->step);
    if (status == TCTL_OK && tctl_view_train(controller, train, now_us, &view) == TCTL_OK &&
        view.lights != command->on) {
        status = tctl_set_function(controller, train, 0, command->on);
    }
    return status;
}

static tctl_status add_train(const tctl_console *console, const tctl_command *command,
                             tctl_train_id train, tctl_us now_us)
{
    tctl_train_spec spec = {
        .id = train, .at = command->places[0].place, .known = command->place_count > 0};
    tctl_train_view view;
    if (tctl_view_train(console->controller, train, now_us, &view) == TCTL_OK) {
        spec.loco = view.loco;
        spec.length_um = view.ahead_um + view.behind_um;
    } else if (console->roster != NULL) {
        spec.loco = tctl_roster_find(console->roster, train);
    }
    return spec.loco != NULL ? tctl_add_train(console->controller, &spec) : TCTL_UNKNOWN_TRAIN;
}

/* Gives the order for one train, or for TCTL_NONE the one that names no train. */
static tctl_status give_order(const tctl_console *console, const tctl_command *command,
                              tctl_train_id train, tctl_us now_us)
{
    tctl_controller *controller = console->controller;
    switch (command->verb) {
    case TCTL_VERB_ROUTE:
    case TCTL_VERB_TC:
    case TCTL_VERB_DR:
    case TCTL_VERB_SCHEDULE:
    case TCTL_VERB_SHUTTLE: return order_journeys(controller, command, train);
    case TCTL_VERB_ROAM: return tctl_roam(controller, train);
    case TCTL_VERB_HOME: return tctl_home(controller, train);
    case TCTL_VERB_TR: return drive(controller, command, train, now_us);
    case TCTL_VERB_RV: return tctl_reverse(controller, train);
    case TCTL_VERB_FN: return tctl_set_function(controller, train, command->function, command->on);
    case TCTL_VERB_MS: return tctl_short_move(controller, train, command->distance_um);
    case TCTL_VERB_CAL: return tctl_calibrate(controller, train);
    case TCTL_VERB_ST: return tctl_stop(controller, train);
    case TCTL_VERB_ADDTR: return add_train(console, command, train, now_us);
    case TCTL_VERB_SW:
        return tctl_throw(controller, command->turnout.turnout, command->turnout.setting);
    case TCTL_VERB_MKLOOP: return tctl_make_loop(controller);
    case TCTL_VERB_RESERVE:
    case TCTL_VERB_RELEASE:
        return tctl_set_closed(controller, command->places[0].place,
                               command->verb == TCTL_VERB_RESERVE);
    case TCTL_VERB_HLT:
    case TCTL_VERB_GO: tctl_set_power(controller, command->verb == TCTL_VERB_GO); return TCTL_OK;
    case TCTL_VERB_PROTECT: tctl_set_protection(controller, command->on); return TCTL_OK;
    case TCTL_VERB_Q: tctl_quit(controller); return TCTL_OK;
    default: return TCTL_INVALID;
    }
}

static tctl_status give_orders(const tctl_console *console, const tctl_command *command,
                               tctl_us now_us, tctl_text *reply)
{
    bool names_trains = command->all_trains || command->train_count > 0;
    size_t count = command->all_trains ? tctl_train_count(console->controller)
                   : names_trains      ? command->train_count
                                       : 1;
    tctl_status result = TCTL_OK;
    for (size_t i = 0; i < count; i++) {
        tctl_train_id train = command->all_trains ? tctl_train_at(console->controller, i)
                              : names_trains      ? command->trains[i]
                                                  : TCTL_NONE;
        tctl_status status = give_order(console, command, train, now_us);
        if (status != TCTL_OK) {
            tctl_reply_refusal(console->controller, command, train, status, now_us, reply);
            result = status;
        }
    }
    return result;
}

tctl_status tctl_console_execute(const tctl_console *console, const tctl_command *command,
                                 tctl_us now_us, tctl_text *reply)
{
    switch (command->verb) {
    case TCTL_VERB_NOTHING: break;
    case TCTL_VERB_N: tctl_print_place(console->controller, command->places[0].place, reply); break;
    case TCTL_VERB_STATUS: tctl_reply_status(console->controller, now_us, reply); break;
    case TCTL_VERB_HELP: tctl_reply_help(command->topic, reply); break;
    case TCTL_VERB_PATH: return tctl_reply_path(console, command, reply);
    default: return give_orders(console, command, now_us, reply);
    }
    return TCTL_OK;
}

tctl_vocabulary tctl_console_vocabulary(const tctl_console *console)
{
    return (tctl_vocabulary){.layout = tctl_controller_layout(console->controller),
                             .controller = console->controller,
                             .roster = console->roster};
}

tctl_status tctl_console_line(const tctl_console *console, const char *line, tctl_us now_us,
                              tctl_text *reply)
{
    tctl_vocabulary vocabulary = tctl_console_vocabulary(console);
    tctl_command command;
    tctl_parse_error error;
    tctl_status status = tctl_command_parse(&vocabulary, line, &command, &error);
    if (status != TCTL_OK) {
        tctl_print(reply, "%s", error.message);
        return status;
    }
    return tctl_console_execute(console, &command, now_us, reply);
}
