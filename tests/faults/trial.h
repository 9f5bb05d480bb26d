/* One fault, put to three busy trains on a lab layout. The tests and bench/faults.c share this.
 *
 * A kind and a number decide everything: the layout, the protocol, the part that fails, the locos,
 * their stops, the moment and the world's seed. */
#ifndef TESTS_FAULTS_TRIAL_H
#define TESTS_FAULTS_TRIAL_H

#include "cli/run/run.h"

typedef enum trial_kind {
    TRIAL_SENSOR_DEAD,
    TRIAL_SENSOR_STUCK,
    TRIAL_TURNOUT_STUCK,
    TRIAL_STALL,
    TRIAL_STALL_ON_SENSOR,
    TRIAL_STALL_IN_STUB,
    TRIAL_SLOW,
    TRIAL_LINK_BLINK,
    TRIAL_LINK_AT_REVERSAL,
    TRIAL_LINK_OUTAGE,
    TRIAL_LINK_DROP,
    TRIAL_LINK_JUNK,
    TRIAL_POWER_OFF,
    TRIAL_NO_FAULT,
    TRIAL_KIND_COUNT
} trial_kind;

#define TRIAL_TRAINS 3

typedef struct trial {
    trial_kind kind;
    uint32_t number;
    const tctl_layout *layout;
    tctl_train_id victim; /**< The train that meets the fault. */
    tctl_us moment_us;    /**< When the fault strikes, unless it waits for something. */
    tctl_us lasts_us;
    unsigned possible; /**< The journeys that must be served. */
} trial;

typedef struct trial_verdict {
    bool passed;
    /** Trains were wrecked while the link stayed dead, which nothing can prevent. */
    bool beyond_help;
    char reason[400];
    run_totals totals;
} trial_verdict;

const char *trial_kind_name(trial_kind kind);

/** The numbers from 0 up to this try each part once, on both layouts and both protocols. */
uint32_t trial_count(trial_kind kind);

const char *trial_layout_name(uint32_t number);

/** The text of the scenario; free() it. With `moment_us` 0 it draws one, and with TCTL_NEVER it
 *  leaves the fault out. Fills in the rest of `*self` from its kind, number and layout. */
char *trial_write(trial *self);

/** Writes the scenario, the log and the reason for a failure to `story`, unless that is NULL. */
trial_verdict trial_run(trial_kind kind, uint32_t number, FILE *story);

#endif
