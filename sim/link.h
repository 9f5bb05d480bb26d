/* The line between the controller and the box, and the two kinds of box at its end. */
#ifndef SIM_LINK_H
#define SIM_LINK_H

#include "sim/numbers.h"
#include "sim/sim.h"

#define SIM_CAN_FRAME_SIZE 13U

typedef struct sim_byte {
    tctl_us time_us;
    uint8_t value;
    bool ends_reply;
} sim_byte;

/** A ring in the railway's state. The counters wrap, and are masked on use. */
typedef struct sim_queue {
    uint32_t head;
    uint32_t tail;
} sim_queue;

typedef struct sim_link {
    sim_queue requests; /**< With the times at which they were written. */
    sim_queue replies;  /**< With the times at which they arrive. */
    uint32_t reply_end; /**< Just past the last whole reply that has arrived. */
    uint32_t wake_end;  /**< Just past the reply that arrives at `wake_us`. */
    tctl_us wake_us;    /**< When the next reply is whole, or TCTL_NEVER. */
    tctl_us box_us;     /**< When the box acts next, or TCTL_NEVER. */
    tctl_us free_us;    /**< The line is in use until then. */
    tctl_us down_until_us;
    uint32_t drops;
    uint32_t junk;
    double glitch_us; /**< The first reply or frame after this time is spoilt. */
    sim_random reply_random;
    sim_random glitch_random;
    sim_random junk_random;
} sim_link;

typedef struct sim_6051 {
    tctl_us dump_end_us;
    tctl_turnout_id coil; /**< The one that is on, or TCTL_NONE. */
    bool keeps_latches;
    bool has_first_byte;
    uint8_t first_byte;
} sim_6051;

typedef struct sim_can_frame {
    uint8_t command;
    uint8_t length;
    uint8_t data[8];
} sim_can_frame;

typedef struct sim_can_answer {
    tctl_us due_us;
    sim_can_frame frame;
} sim_can_answer;

#define SIM_CAN_ANSWERS 64U

enum {
    SIM_CAN_SYSTEM = 0x00,
    SIM_CAN_SPEED = 0x04,
    SIM_CAN_DIRECTION = 0x05,
    SIM_CAN_FUNCTION = 0x06,
    SIM_CAN_ACCESSORY = 0x0B,
    SIM_CAN_SENSOR = 0x11,
    SIM_CAN_PING = 0x18,
};

#define SIM_CAN_FIRST_ACCESSORY 0x3000U
#define SIM_CAN_TICK_US 10000
#define SIM_CAN_COIL_TIME_US TCTL_SECOND

typedef struct sim_can {
    tctl_us request_us; /**< When the frame that is on the bus arrives, or TCTL_NEVER. */
    tctl_us coil_time_us;
    sim_queue waiting;
    sim_can_answer answers[SIM_CAN_ANSWERS];
} sim_can;

/* link.c */

void sim_link_init(sim_railway *sim);

/** Queues a whole reply, unless the queue is too full of unread bytes. Times never decrease. */
void sim_link_reply(sim_railway *sim, const uint8_t *bytes, uint32_t count, tctl_us first_us,
                    tctl_us spacing_us);

/** Notes the replies that are whole by now, and finds when the next will be. */
void sim_link_find_wake(sim_railway *sim);

/** Whether a fault swallows the byte or frame that would arrive at `time_us`. Uses up a drop. */
bool sim_link_loses_reply(sim_railway *sim, tctl_us time_us);

/** Whether the world spoils this reply or frame. */
bool sim_link_glitches(sim_railway *sim);

/* box_6051.c and box_can.c. `_written` follows new requests, and `_act` is due at `box_us`. */

void sim_6051_written(sim_railway *sim);
void sim_6051_act(sim_railway *sim);

void sim_can_init(sim_railway *sim);
void sim_can_written(sim_railway *sim);
void sim_can_act(sim_railway *sim);
void sim_can_sensor_changed(sim_railway *sim, tctl_sensor_id sensor, bool closed);
void sim_can_coil_timed_out(sim_railway *sim, tctl_turnout_id turnout);
void sim_can_send_junk(sim_railway *sim);

/* can_commands.c */

/** Carries out a request, and turns it into its answer. False if it gets none. */
bool sim_can_execute(sim_railway *sim, sim_can_frame *frame);

/** Writes a big-endian field of `size` bytes. */
void sim_can_put(sim_can_frame *frame, uint32_t offset, uint32_t size, uint32_t value);

/** Fills in the states and the time of a sensor's frame. */
void sim_can_describe_sensor(const sim_railway *sim, tctl_sensor_id sensor, bool was_closed,
                             sim_can_frame *frame);

#endif
