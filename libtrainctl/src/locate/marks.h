/* Where a train's pickup is when a sensor closes and opens for it. */
#ifndef TRAINCTL_LOCATE_MARKS_H
#define TRAINCTL_LOCATE_MARKS_H

#include "track/body.h"
#include "trainctl/track.h"

typedef struct tctl_mark {
    tctl_um closes_um;
    tctl_um opens_um;
    tctl_um slack_um;
} tctl_mark;

/** A pickup closes a sensor once as it passes, and magnets at a train's ends close it twice. */
static inline size_t tctl_marks_per_sensor(const tctl_layout *layout)
{
    return layout->end_magnets ? 2 : 1;
}

/** Mark `index`, in the order met, of a sensor that lies at `sensor_um`. */
static inline tctl_mark tctl_mark_of(const tctl_layout *layout, tctl_body body, bool backwards,
                                     tctl_um sensor_um, size_t index)
{
    tctl_um middle_um = sensor_um;
    /* On a short piece that is not quite its stated length, the reach is stretched too. */
    tctl_um slack_um = tctl_max(layout->sensor_reach_um / 7, TCTL_MM(1));
    if (layout->end_magnets) {
        tctl_um arm_um =
            index == 0 ? tctl_body_ahead(body, backwards) : tctl_body_behind(body, backwards);
        middle_um += index == 0 ? -arm_um : arm_um;
        slack_um = tctl_with_slack(arm_um) - arm_um;
    }
    return (tctl_mark){middle_um - layout->sensor_reach_um, middle_um + layout->sensor_reach_um,
                       slack_um};
}

/** Facing turnouts before this are proven once the pickup is known to have got to `floor_um`. A
 * rear magnet's report says nothing about those under the train. */
static inline tctl_um tctl_proven_um(const tctl_layout *layout, tctl_body body, bool backwards,
                                     tctl_um floor_um)
{
    return floor_um - (layout->end_magnets ? tctl_room_behind(body, backwards) : 0);
}

#endif
