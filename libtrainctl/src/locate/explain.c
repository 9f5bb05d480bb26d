/* Whether a train can have caused a report, on its course or down a wrong leg. */
#include "interlock/footprint.h"
#include "locate/follower.h"

/* Allows for rounding in the bounds. */
#define ROUNDING_UM TCTL_MM(2)

/* A report this far behind the slowest forecast is still on time. */
#define GRACE_UM TCTL_MM(10)

/* Below this speed, an error in distance says little about time. */
#define SLOWEST_PREDICTED 5000

/* Where the pickup can have been while the sensor closed. */
typedef struct window {
    tctl_um floor_um;
    tctl_um rear_um;
    tctl_um front_um;
} window;

/* Adds a sensor at `sensor_um` to the explanation in `*pass`, where it fits. */
static void consider(const tctl_follower *follower, window can_be, tctl_node_id node,
                     tctl_um sensor_um, tctl_pass *pass)
{
    const tctl_layout *layout = follower->course.layout;
    for (size_t i = 0; i < tctl_marks_per_sensor(layout); i++) {
        tctl_mark mark = tctl_mark_of(layout, follower->body, follower->backwards, sensor_um, i);
        if (mark.closes_um - mark.slack_um > can_be.front_um ||
            mark.opens_um + mark.slack_um < can_be.floor_um) {
            continue;
        }
        bool repeats = mark.closes_um - mark.slack_um <= can_be.floor_um &&
                       follower->anchor_um >= mark.closes_um && follower->last_sensor == node;
        if (pass->node == TCTL_NONE || pass->repeats) {
            pass->node = node;
            pass->sensor_um = sensor_um;
            pass->mark = mark;
            pass->repeats = repeats;
        }
        /* Where either end's magnet explains it, the floor takes the first and the front the last.
         */
        pass->fix_mark = mark;
        /* If the train may have set off from beyond the sensor, a ghost must not pull its bound
         * back. */
        pass->on_time = tctl_max(mark.closes_um, follower->started_um) + mark.slack_um + GRACE_UM >=
                            can_be.rear_um &&
                        follower->started_um <= mark.opens_um + mark.slack_um;
    }
}

static bool ends_at(const tctl_layout *layout, tctl_edge_id edge, tctl_sensor_id sensor)
{
    return tctl_edge_end(layout, edge)->sensor == sensor;
}

static window window_for(const tctl_follower *follower, const tctl_pass *pass)
{
    return (window){follower->floor_um, tctl_tracker_rear(&follower->tracker, pass->earliest_us),
                    tctl_tracker_front(&follower->tracker, pass->latest_us) + ROUNDING_UM};
}

static void consider_wrong_legs(const tctl_follower *follower, const tctl_conditions *conditions,
                                tctl_sensor_id sensor, tctl_pass *pass)
{
    const tctl_layout *layout = follower->course.layout;
    tctl_extent extent = {0, follower->guard_um, tctl_follower_proven(follower)};
    TCTL_EACH_CELL (at, &follower->course) {
        tctl_fan fan;
        tctl_fan_edge leg;
        if ((at.flags & TCTL_FACING_UNPROVEN) == 0 || !tctl_wrong_leg(&fan, layout, at, extent)) {
            continue;
        }
        while (tctl_fan_next(&fan, conditions->proven, &leg)) {
            if (!ends_at(layout, leg.edge, sensor)) {
                continue;
            }
            tctl_pass rival = {.node = TCTL_NONE,
                               .earliest_us = pass->earliest_us,
                               .latest_us = pass->latest_us,
                               .astray = true,
                               .fork_edge = at.edge,
                               .fork_um = at.start_um,
                               .legs = leg.legs};
            consider(follower, window_for(follower, pass), layout->edges[leg.edge].to,
                     leg.start_um + layout->edges[leg.edge].length_um, &rival);
            if (rival.node != TCTL_NONE && pass->node == TCTL_NONE) {
                *pass = rival;
            } else if (rival.node != TCTL_NONE) {
                pass->rivalled = true;
            }
        }
    }
}

static void compare_with_prediction(const tctl_follower *follower, tctl_pass *pass)
{
    tctl_us middle_us = (pass->earliest_us + pass->latest_us) / 2;
    tctl_speed speed = tctl_tracker_speed(&follower->tracker, middle_us);
    pass->predicted = speed >= SLOWEST_PREDICTED && !pass->repeats &&
                      pass->fix_mark.closes_um > follower->started_um;
    if (pass->predicted) {
        pass->error_um =
            tctl_tracker_position(&follower->tracker, middle_us) - pass->fix_mark.closes_um;
        pass->error_us = pass->error_um * TCTL_SECOND / speed;
    }
}

bool tctl_follower_explains(const tctl_follower *follower, const tctl_conditions *conditions,
                            tctl_sensor_id sensor, tctl_us earliest_us, tctl_us latest_us,
                            tctl_pass *pass)
{
    const tctl_layout *layout = follower->course.layout;
    *pass = (tctl_pass){.node = TCTL_NONE, .earliest_us = earliest_us, .latest_us = latest_us};
    TCTL_EACH_CELL (at, &follower->course) {
        if (ends_at(layout, at.edge, sensor)) {
            consider(follower, window_for(follower, pass), layout->edges[at.edge].to, at.end_um,
                     pass);
        }
    }
    consider_wrong_legs(follower, conditions, sensor, pass);
    if (pass->node == TCTL_NONE || tctl_tracker_standing_us(&follower->tracker) < earliest_us) {
        return false;
    }
    pass->revived = !tctl_sensor_works(conditions, sensor);
    compare_with_prediction(follower, pass);
    return true;
}
