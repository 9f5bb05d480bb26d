/* Where the fouling zones, crossings, signals and the reach of the sensors lie on the true track.
 */
#ifndef SIM_MARKS_H
#define SIM_MARKS_H

#include "sim/cells.h"

#define SIM_NO_ZONE UINT32_MAX

/** A part of a piece, measured along its even edge. */
typedef struct sim_mark {
    uint32_t piece;
    uint32_t serial;
    double from_um;
    double to_um;
    sim_zone_id zone;          /**< SIM_NO_ZONE for a sensor's reach, or a signal. */
    tctl_sensor_id sensors[2]; /**< For travel along the even and the odd edge, or TCTL_NONE. */
} sim_mark;

typedef struct sim_marks {
    sim_mark *items; /**< In the order of their pieces. The caller frees them. */
    uint32_t count;
} sim_marks;

/** Needs only the track's layout and true lengths. False if memory runs out. */
bool sim_marks_find(const sim_track *track, sim_marks *marks);

#endif
