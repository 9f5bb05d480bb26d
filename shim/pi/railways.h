/* The layouts and rosters that are compiled into the image. */
#ifndef SHIM_PI_RAILWAYS_H
#define SHIM_PI_RAILWAYS_H

#include "trainctl/roster.h"
#include "trainctl/track.h"

typedef struct pi_railway {
    const char *roster_name; /**< As `trainctl` takes it. */
    const tctl_layout *layout;
    const tctl_roster *roster;
} pi_railway;

extern const pi_railway pi_railways[];
extern const size_t pi_railway_count;

#endif
