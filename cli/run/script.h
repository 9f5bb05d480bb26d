/* The words that scripts add to the console's: wait, sleep, try, expect, save and fault. */
#ifndef CLI_RUN_SCRIPT_H
#define CLI_RUN_SCRIPT_H

#include "sim/sim.h"
#include "trainctl/console.h"

typedef enum script_action {
    SCRIPT_CONSOLE,
    SCRIPT_WAIT,
    SCRIPT_SLEEP,
    SCRIPT_EXPECT_AT,
    SCRIPT_SAVE,
    /* The rest need the simulator. */
    SCRIPT_EXPECT_INCIDENT,
    SCRIPT_FAULT_SENSOR,
    SCRIPT_FAULT_TURNOUT,
    SCRIPT_FAULT_STALL,
    SCRIPT_FAULT_SLOW,
    SCRIPT_FAULT_MOVE,
    SCRIPT_FAULT_LINK_DOWN,
    SCRIPT_FAULT_LINK_DROP,
    SCRIPT_FAULT_LINK_JUNK,
    SCRIPT_FAULT_POWER,
} script_action;

typedef struct script_line {
    script_action action;
    bool tried;
    size_t start; /**< Where the command starts in the text, after any `try`. */
    size_t
        path_start; /**< Where the file of `save` starts. It goes on to the end of the command. */
    /** A console command, or else the trains, the place and the turnout that the action names. */
    tctl_command command;
    tctl_us time_us;
    tctl_um within_um;
    tctl_sensor_id sensor;
    /** A sim_incident_kind, sim_sensor_fault or sim_turnout_fault, a percentage or a count. */
    int value;
} script_line;

static inline bool script_is_fault(const script_line *line)
{
    return line->action >= SCRIPT_FAULT_SENSOR;
}

/** Whether a line changes nothing. */
bool script_only_looks(const script_line *line);

bool script_is_command_word(const char *word);

/** Parses a line. On real track, `fault` and `expect incident` are errors. */
bool script_parse(const tctl_vocabulary *vocabulary, bool real_track, const char *text,
                  script_line *line, tctl_parse_error *error);

#endif
