/* Says why a command was refused, and what to do about it. */
#include "console/print.h"
#include "console/replies.h"

static void print_subject(const tctl_layout *layout, const tctl_command *command,
                          tctl_train_id train, tctl_text *reply)
{
    tctl_print(reply, "%s", tctl_verb_name(command->verb));
    if (train != TCTL_NONE) {
        tctl_print(reply, " %d", train);
    }
    if (command->verb == TCTL_VERB_SW) {
        tctl_print(reply, " %d", layout->turnouts[command->turnout.turnout].number);
    }
    if (command->place_count == 1) {
        tctl_print(reply, " ");
        tctl_describe_goal(layout, &command->places[0], reply);
    }
}

static void print_holder(const tctl_controller *controller, tctl_verb verb, tctl_text *reply)
{
    tctl_refusal refusal = tctl_last_refusal(controller);
    if (refusal.train == TCTL_NONE) {
        tctl_print(reply, "the track is held; try again when it is free");
        return;
    }
    tctl_print(reply, "train %d holds %s", refusal.train,
               verb == TCTL_VERB_SW       ? "it"
               : verb == TCTL_VERB_MKLOOP ? "one of its turnouts"
                                          : "that track");
    if (refusal.distance_um >= TCTL_MM(1)) {
        tctl_print(reply, " (it is %lld mm away)", tctl_thousands(refusal.distance_um));
    }
    tctl_print(reply, "; %s",
               verb == TCTL_VERB_ADDTR ? "check the place, or move that train"
               : verb == TCTL_VERB_CAL ? "the whole circuit must be free"
                                       : "try again when it has passed");
}

static void print_busy(const tctl_controller *controller, const tctl_command *command,
                       const tctl_train_view *train, tctl_text *reply)
{
    if (train != NULL && !train->located && command->verb != TCTL_VERB_ADDTR) {
        tctl_print(reply, "its place is not known; find it with 'addtr %d'", train->id);
    } else if (train != NULL && train->activity == TCTL_CALIBRATING) {
        tctl_print(reply, "it is being calibrated; wait, or end that with 'st %d'", train->id);
    } else if (train != NULL && (train->speed > 0 || train->step > 0)) {
        tctl_print(reply, "it is moving; stop it with 'st %d' first", train->id);
    } else if (!tctl_has_power(controller)) {
        tctl_print(reply, "the power is off; switch it on with 'go'");
    } else {
        tctl_print(reply, "%s; see 'status', and try again", tctl_status_text(TCTL_BUSY));
    }
}

static const char *no_route_text(const tctl_command *command)
{
    switch (command->verb) {
    case TCTL_VERB_MKLOOP: return "the layout has no loop; give it one, or use 'sw'";
    case TCTL_VERB_CAL:
        return "no circuit with three sensors lies ahead of it; route it on to the loop first";
    case TCTL_VERB_ROAM: return "no way exists to any sensor; move the train first";
    case TCTL_VERB_HOME: return "no way exists back to its start; use 'route'";
    default:
        return command->place_count > 1 ? "no way exists to one of the stops; choose others"
                                        : "no way exists to there, facing so; choose another place";
    }
}

static const char *fixed_reason(const tctl_command *command, tctl_status status)
{
    bool adding = command->verb == TCTL_VERB_ADDTR;
    if (command->verb == TCTL_VERB_CAL && status != TCTL_NO_ROUTE) {
        return status == TCTL_FORBIDDEN
                   ? "it needs a circuit with no signals, speed limits or end magnets; use "
                     "'trainctl calibrate' on a recording"
                   : "the circuit is too short for the train, or has too many sensors; set another";
    }
    switch (status) {
    case TCTL_NO_ROUTE: return no_route_text(command);
    case TCTL_DOES_NOT_FIT:
        return command->place_count > 1
                   ? "the train does not fit at one of the stops; choose places with more room"
                   : "the train does not fit there; choose a place with more room";
    case TCTL_OFF_TRACK: return "that is past the end of the track; give a shorter distance";
    case TCTL_FORBIDDEN: return "the layout's rules forbid it; see the layout's file";
    case TCTL_NO_MEMORY: return adding ? "there is no room for another train" : NULL;
    case TCTL_INVALID:
        return command->verb == TCTL_VERB_FN
                   ? "this protocol has no such function; use a lower number"
               : adding ? "this protocol has no such address; use a lower number"
                        : NULL;
    default: return NULL;
    }
}

void tctl_reply_refusal(const tctl_controller *controller, const tctl_command *command,
                        tctl_train_id train, tctl_status status, tctl_us now_us, tctl_text *reply)
{
    tctl_print_break(reply);
    print_subject(tctl_controller_layout(controller), command, train, reply);
    tctl_print(reply, ": refused, ");
    if (status == TCTL_HELD) {
        print_holder(controller, command->verb, reply);
    } else if (status == TCTL_BUSY) {
        tctl_train_view view;
        bool exists = tctl_view_train(controller, train, now_us, &view) == TCTL_OK;
        print_busy(controller, command, exists ? &view : NULL, reply);
    } else {
        const char *reason = fixed_reason(command, status);
        tctl_print(reply, "%s", reason != NULL ? reason : tctl_status_text(status));
    }
}
