/* The version of the library and of the command. */
#ifndef TRAINCTL_VERSION_H
#define TRAINCTL_VERSION_H

/** Two builds of one version make the same decisions, so each replays the other's recordings. */
#define TCTL_VERSION "0.2.0"

#endif
