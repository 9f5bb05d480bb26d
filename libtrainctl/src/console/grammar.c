#include "console/grammar.h"

#include "trainctl/place.h"

static const tctl_syntax syntaxes[] = {
    [TCTL_VERB_NOTHING] = {"", "", "", {TCTL_ARG_END}},
    [TCTL_VERB_ROUTE] = {"route",
                         "route TRAIN PLACE [OFFSET] [lo|med|hi]",
                         "Go there and stop",
                         {TCTL_ARG_TRAIN, TCTL_ARG_PLACE_MAYBE_OFFSET, TCTL_ARG_MAYBE_PACE}},
    [TCTL_VERB_TC] = {"tc",
                      "tc START END OFFSET TRAIN lo|med|hi",
                      "Go to END by way of START",
                      {TCTL_ARG_VIA, TCTL_ARG_PLACE_AND_OFFSET, TCTL_ARG_TRAIN, TCTL_ARG_PACE}},
    [TCTL_VERB_DR] = {"dr",
                      "dr TRAIN STEP PLACE",
                      "Go there, at STEP at most",
                      {TCTL_ARG_TRAIN, TCTL_ARG_TOP_STEP, TCTL_ARG_PLACE_MAYBE_OFFSET}},
    [TCTL_VERB_SCHEDULE] = {"schedule",
                            "schedule TRAIN PLACE... [dwell TIME] [repeat]",
                            "Stop at each in turn",
                            {TCTL_ARG_TRAIN, TCTL_ARG_PLACES, TCTL_ARG_DWELL_AND_REPEAT}},
    [TCTL_VERB_SHUTTLE] = {"shuttle",
                           "shuttle TRAIN A B [dwell TIME]",
                           "Go to and fro for ever",
                           {TCTL_ARG_TRAIN, TCTL_ARG_PLACE, TCTL_ARG_PLACE,
                            TCTL_ARG_DWELL_AND_REPEAT}},
    [TCTL_VERB_ROAM] = {"roam",
                        "roam TRAIN...|all",
                        "Go to random places for ever",
                        {TCTL_ARG_TRAINS}},
    [TCTL_VERB_HOME] = {"home", "home TRAIN...|all", "Go back to the start", {TCTL_ARG_TRAINS}},
    [TCTL_VERB_TR] = {"tr",
                      "tr TRAIN STEP",
                      "Step 0-14, or 16-30 with lights",
                      {TCTL_ARG_TRAIN, TCTL_ARG_HAND_STEP}},
    [TCTL_VERB_RV] = {"rv", "rv TRAIN", "Stop, reverse and resume", {TCTL_ARG_TRAIN}},
    [TCTL_VERB_FN] = {"fn",
                      "fn TRAIN N on|off",
                      "Switch a function; 0 is lights",
                      {TCTL_ARG_TRAIN, TCTL_ARG_FUNCTION, TCTL_ARG_ON_OFF}},
    [TCTL_VERB_MS] = {"ms",
                      "ms TRAIN MM",
                      "Make a short move from rest",
                      {TCTL_ARG_TRAIN, TCTL_ARG_DISTANCE}},
    [TCTL_VERB_ST] = {"st", "st TRAIN...|all", "Cancel orders and stop", {TCTL_ARG_TRAINS}},
    [TCTL_VERB_HLT] = {"hlt", "hlt", "Switch the power off", {TCTL_ARG_END}},
    [TCTL_VERB_GO] = {"go", "go", "Switch the power on", {TCTL_ARG_END}},
    [TCTL_VERB_SW] = {"sw", "sw N s|c", "Throw a turnout", {TCTL_ARG_TURNOUT, TCTL_ARG_SETTING}},
    [TCTL_VERB_MKLOOP] = {"mkloop", "mkloop", "Set the layout's loop", {TCTL_ARG_END}},
    [TCTL_VERB_RESERVE] = {"reserve",
                           "reserve PLACE",
                           "Close track to all trains",
                           {TCTL_ARG_PLACE_MAYBE_OFFSET}},
    [TCTL_VERB_RELEASE] = {"release",
                           "release PLACE",
                           "Open it again",
                           {TCTL_ARG_PLACE_MAYBE_OFFSET}},
    [TCTL_VERB_ADDTR] = {"addtr",
                         "addtr TRAIN [PLACE]",
                         "Find a train, or say where it is",
                         {TCTL_ARG_NEW_TRAIN, TCTL_ARG_MAYBE_PLACE}},
    [TCTL_VERB_CAL] = {"cal", "cal TRAIN", "Calibrate its loco on the loop", {TCTL_ARG_TRAIN}},
    [TCTL_VERB_N] = {"n", "n PLACE [OFFSET]", "Normalise a place", {TCTL_ARG_PLACE_MAYBE_OFFSET}},
    [TCTL_VERB_PATH] = {"path",
                        "path FROM TO",
                        "Show the shortest route",
                        {TCTL_ARG_PLACE, TCTL_ARG_PLACE}},
    [TCTL_VERB_STATUS] = {"status", "status", "Show the trains, and any faults", {TCTL_ARG_END}},
    [TCTL_VERB_PROTECT] = {"protect",
                           "protect off|on",
                           "Off: tr, rv and sw go unchecked",
                           {TCTL_ARG_ON_OFF}},
    [TCTL_VERB_HELP] = {"help", "help [COMMAND]", "List the commands", {TCTL_ARG_MAYBE_VERB}},
    [TCTL_VERB_Q] = {"q", "q", "Stop all trains and quit", {TCTL_ARG_END}},
};

const tctl_syntax *tctl_syntax_of(tctl_verb verb)
{
    return (size_t)verb < sizeof syntaxes / sizeof *syntaxes ? &syntaxes[verb] : NULL;
}

const char *tctl_verb_name(tctl_verb verb)
{
    const tctl_syntax *syntax = tctl_syntax_of(verb);
    return syntax != NULL ? syntax->name : NULL;
}

tctl_verb tctl_verb_find(const char *word)
{
    for (tctl_verb verb = TCTL_VERB_ROUTE; tctl_verb_name(verb) != NULL; verb++) {
        if (tctl_name_equal(word, tctl_verb_name(verb))) {
            return verb;
        }
    }
    return tctl_name_equal(word, "quit") ? TCTL_VERB_Q : TCTL_VERB_NOTHING;
}

const char *const *tctl_operand_words(tctl_operand operand)
{
    static const char *const none[] = {NULL};
    static const char *const all[] = {"all", NULL};
    static const char *const paces[] = {"lo", "med", "hi", NULL};
    static const char *const timetable[] = {"dwell", "repeat", NULL};
    static const char *const switches[] = {"off", "on", NULL};
    static const char *const settings[] = {"s", "c", NULL};
    switch (operand) {
    case TCTL_ARG_TRAINS: return all;
    case TCTL_ARG_PACE:
    case TCTL_ARG_MAYBE_PACE: return paces;
    case TCTL_ARG_PLACES:
    case TCTL_ARG_DWELL_AND_REPEAT: return timetable;
    case TCTL_ARG_ON_OFF: return switches;
    case TCTL_ARG_SETTING: return settings;
    default: return none;
    }
}
