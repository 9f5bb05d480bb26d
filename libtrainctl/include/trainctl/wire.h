/* The link to the railway: wishes in, paced bytes out; bytes in, events out.
 *
 * The wire keeps the latest wish for each loco and turnout, and sends the most urgent first: power
 * off, then slowing down, then the rest. It polls the sensors whenever the line is free, never
 * starves polling, and switches every coil off. It decides nothing about where trains go. */
#ifndef TRAINCTL_WIRE_H
#define TRAINCTL_WIRE_H

#include "trainctl/track.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tctl_wire tctl_wire;

typedef enum tctl_aspect { TCTL_RED, TCTL_GREEN, TCTL_YELLOW } tctl_aspect;

typedef enum tctl_wire_event_kind {
    /** Start-up is over: power is on, all locos have been told to stop, every turnout is straight
     *  and the stale first dump has been dropped. */
    TCTL_WIRE_READY,
    /** A step for loco `id` is leaving. Its last byte reaches the box at `latest_us`, which is a
     *  little in the future. Raised by the same tctl_wire_transmit() that hands out its first byte.
     */
    TCTL_WIRE_STEP_SENT,
    TCTL_WIRE_REVERSE_SENT, /**< Likewise. The loco is at step 0 afterwards. */
    TCTL_WIRE_POWER_SENT,   /**< Likewise; `value` is 1 for on. */
    /** The blades of turnout `id` have had time to move to `value`, and the link was sound. */
    TCTL_WIRE_TURNOUT_SET,
    /** Sensor `id` closed between `earliest_us` and `latest_us`. One per pass. */
    TCTL_WIRE_CLOSED,
    /** It was still closed at the next look (on CAN, after 30 ms), which a momentary ghost never
       is. At most one per pass. */
    TCTL_WIRE_CONFIRMED,
    /** It opened between the two times, and has stayed open long enough to rule out a flicker.
     *  This is the only event for a sensor that was already closed at start-up. */
    TCTL_WIRE_OPENED,
    /** The link failed. Commands and reports since `earliest_us` may be lost. Until it answers
     *  again, only power off and step 0 are tried, with no event, in case the box still listens. */
    TCTL_WIRE_LINK_LOST,
    /** The link works again, and every step and unproven turnout has been sent afresh. */
    TCTL_WIRE_LINK_BACK,
    /** A 6051 link failed just after a reversal of loco `id` left, so it may face either way. It is
     *  kept at step 0 until it is given a new step. Follows TCTL_WIRE_LINK_LOST. */
    TCTL_WIRE_REVERSE_UNSURE,
    /** A 6051 dump was spoilt, so passes between the two times may go unreported. */
    TCTL_WIRE_REPORTS_LOST,
    /** Signal `id` is known to show `value`, the tctl_aspect that was last wished for it. */
    TCTL_WIRE_SIGNAL_SET,
} tctl_wire_event_kind;

typedef struct tctl_wire_event {
    tctl_wire_event_kind kind;
    uint16_t id; /**< A tctl_train_id, tctl_turnout_id or tctl_sensor_id. */
    uint8_t value;
    tctl_us earliest_us;
    tctl_us latest_us;
} tctl_wire_event;

/** What the wire has thrown away or done again since it was created. */
typedef struct tctl_wire_counts {
    uint32_t spoilt_dumps;
    uint32_t stray_bytes;
    uint32_t retries;
    uint32_t outages;
    uint32_t unread_events; /**< Dropped because the caller did not read them. */
} tctl_wire_counts;

/** Whether the protocol has addresses for all the layout's sensors and accessories: 496 sensors
 *  and addresses to 256 on the 6051, and addresses to 1024 on CAN. O(accessories). */
bool tctl_wire_can_carry(const tctl_layout *layout, tctl_protocol protocol);

size_t tctl_wire_memory_needed(const tctl_layout *layout, size_t max_locos);

/** Builds a wire in `memory`, aligned as for int64_t, and begins start-up. NULL if it is too small,
 *  or the protocol cannot carry the layout. The layout must outlive the wire.
 */
tctl_wire *tctl_wire_create(const tctl_layout *layout, tctl_protocol protocol, size_t max_locos,
                            void *memory, size_t size, tctl_us now_us);

/** Allows for a link that holds bytes back for up to `slack_us`, as USB adapters, networks and
 *  busy computers do. Timeouts and the worst delays grow by it. It is 0 at first. */
void tctl_wire_set_slack(tctl_wire *wire, tctl_us slack_us);

/** Makes a loco known, and tells it to stop. TCTL_INVALID if the protocol has no such address (the
 *  6051 has 1 to 80; on CAN the id is the loc-id, and the loco is set to run forward),
 * TCTL_NO_MEMORY past `max_locos`. Wishes for unknown locos are ignored. */
tctl_status tctl_wire_add_loco(tctl_wire *wire, tctl_train_id loco);

/** Replaces any step for this loco that has not left yet. The step that it already has is not sent
 *  again, and raises no event. O(1), like every wish. */
void tctl_wire_set_step(tctl_wire *wire, tctl_train_id loco, uint8_t step);

/** Function 0 is the light, which every step and reversal keeps. TCTL_INVALID if there is no such
 * function. */
tctl_status tctl_wire_set_function(tctl_wire *wire, tctl_train_id loco, uint8_t function, bool on);

/** Reverses the loco once. Steps that are set later leave once it is known to have arrived. */
void tctl_wire_reverse(tctl_wire *wire, tctl_train_id loco);

/** Turnouts are thrown in the order asked, also when they already lie that way. Their drives
 *  run on track power, so they wait while it is off. */
void tctl_wire_throw(tctl_wire *wire, tctl_turnout_id turnout, tctl_setting setting);

/** The same, for a decoder that may miss a command: it is sent `repeats` more times in one burst,
 *  and the coil's time counts from the last. There is one event. */
void tctl_wire_throw_repeatedly(tctl_wire *wire, tctl_turnout_id turnout, tctl_setting setting,
                                uint8_t repeats);

/** Replaces the signal's wish; the same wish again does nothing. Signals go after turnouts. One
 * with no yellow shows green for it. All are set to red once start-up is over, with no event. */
void tctl_wire_set_signal(tctl_wire *wire, tctl_signal_id signal, tctl_aspect aspect);

/** `lamp` indexes the layout's lamps, which start off. Lamps go last, and raise no event. */
void tctl_wire_set_lamp(tctl_wire *wire, uint16_t lamp, bool on);

/** Whether a command for this turnout has still to leave, or to take effect. O(commands waiting).
 */
bool tctl_wire_is_throwing(const tctl_wire *wire, tctl_turnout_id turnout);

void tctl_wire_set_power(tctl_wire *wire, bool on);

/** Keeps the line free at `at_us` for a command whose timing matters. TCTL_NEVER withdraws it. */
void tctl_wire_keep_free(tctl_wire *wire, tctl_us at_us);

/** The longest time from a wish to slow down until the box has it, on a sound link, even if every
 *  known loco is slowed at once. */
tctl_us tctl_wire_worst_delay_us(const tctl_wire *wire);

/** The time from a wish until the box has it, when the line is free. */
tctl_us tctl_wire_best_delay_us(const tctl_wire *wire);

/** The longest time from a sensor closing until its event, on a sound link. */
tctl_us tctl_wire_report_delay_us(const tctl_wire *wire);

/** The sensors have been read up to this time: no later event tells of a closing that is known to
 *  be earlier. */
tctl_us tctl_wire_seen_until_us(const tctl_wire *wire);

/** Whether the sensor was closed at the latest look. */
bool tctl_wire_is_closed(const tctl_wire *wire, tctl_sensor_id sensor);

tctl_wire_counts tctl_wire_count(const tctl_wire *wire);

void tctl_wire_receive(tctl_wire *wire, tctl_us now_us, const uint8_t *bytes, size_t count);

/** Runs the wire's timers. Call it, and read the events, before changing wishes and transmitting.
 */
void tctl_wire_advance(tctl_wire *wire, tctl_us now_us);

/** Bytes to write at once; at most TCTL_WIRE_BURST of them. */
#define TCTL_WIRE_BURST 13
size_t tctl_wire_transmit(tctl_wire *wire, tctl_us now_us, uint8_t bytes[TCTL_WIRE_BURST]);

bool tctl_wire_next_event(tctl_wire *wire, tctl_wire_event *event);

/** When to call tctl_wire_advance() and tctl_wire_transmit() next, unless bytes come first. */
tctl_us tctl_wire_deadline_us(const tctl_wire *wire);

/** Stops polling, so that the wire falls silent once every wish has left. */
void tctl_wire_close(tctl_wire *wire);

/** True when every wish has left and no coil is on. */
bool tctl_wire_is_flushed(const tctl_wire *wire);

#ifdef __cplusplus
}
#endif
#endif
