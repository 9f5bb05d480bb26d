/* A tracker and a throttle that drive the loco of a line, over a wire with a 6051's timing.
 * Every bound that they state is checked against the truth as they go. */
#ifndef TESTS_MODEL_RIG_H
#define TESTS_MODEL_RIG_H

#include "line.h"

#include "drive/throttle.h"

#define RIG_QUEUE 8
#define RIG_LOCOS 9

typedef struct rig_breaches {
    int front;
    int floor;
    int rear;
    int top_speed;
    int standing;
    int limit;
    int speed_limit; /**< The wish's top speed, speed limits and buffer. */
} rig_breaches;

typedef struct rig {
    line world;
    tctl_tracker tracker;
    tctl_piece pieces[LINE_PIECES];
    tctl_throttle throttle;
    tctl_wish wish; /**< The rig fills in the delays, the marks and `touched`. */
    tctl_choice choice;
    tctl_us now_us;

    double reach_mm; /**< Of the sensors, in truth. */
    double miss_chance;
    double dead_sensor_mm;
    double stalls_per_s;
    tctl_us link_down_until_us;

    rig_breaches breaches;
    int commands;
    int choices;
    int fixes;
    double least_front_room_mm; /**< While it moves. */

    tctl_um move_end_um; /**< Of a short move, as first reckoned; 0 at other times. */

    /* The wire and the sensor ahead. */
    struct {
        tctl_us at_us;
        uint8_t step;
    } queue[RIG_QUEUE];
    int queued;
    uint8_t sent_step;
    tctl_us free_us;
    tctl_us sampled_us[3];
    bool dumping;
    bool must_resend;
    double sensor_mm;
    bool sensor_works;
    bool latched;
    bool in_dump;
    bool was_closed;
    double latched_mm;
    double closed_mm;
} rig;

/** The shipped roster, which stays loaded. */
const tctl_roster *rig_roster(void);

/** The tracker is told of `believed`, and the line runs `truth`. */
void rig_init(rig *test, const tctl_loco *believed, const tctl_loco *truth, uint64_t seed);

/** The same for a shipped loco, which the seed picks. */
void rig_init_shipped(rig *test, int seed);

/** Follows the wish until the throttle has nothing more to do, or for `most_us`. */
void rig_run(rig *test, tctl_us most_us);

/** Sets a wish with no limits, and follows it to the end. */
void rig_stop_at(rig *test, tctl_stop_kind kind, double target_mm);

void rig_short_move(rig *test, double distance_mm);

void rig_reverse(rig *test);

int rig_hard_breaches(const rig *test);

static inline tctl_um rig_um(double mm)
{
    return (tctl_um)(mm * 1000);
}

#endif
