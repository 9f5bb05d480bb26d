/* The CS2/CS3 link: can_send.c keeps one command outstanding until it is acknowledged, and
 * can_sensors.c follows the sensor events that come unasked.
 *
 * Every command is absolute, so sending one again does no harm. */
#ifndef TRAINCTL_WIRE_CAN_H
#define TRAINCTL_WIRE_CAN_H

#include "trainctl/wire.h"
#include "wire/can_frame.h"
#include "wire/queue.h"

/** A full frame at 250 kbit/s. */
#define TCTL_CAN_FRAME_US ((tctl_us)640)

typedef enum tctl_can_errand {
    TCTL_CAN_NO_ERRAND,
    TCTL_CAN_PROBE, /* Its answer shows only that the link works. */
    TCTL_CAN_POWER,
    TCTL_CAN_DRIVE, /* A step or a direction. */
    TCTL_CAN_EXTRA, /* A function. */
    TCTL_CAN_COIL_ON,
    TCTL_CAN_COIL_OFF,
} tctl_can_errand;

typedef struct tctl_can {
    tctl_can_frame awaited;
    tctl_can_errand errand;
    uint16_t slot; /* The loco that the errand is about. */
    uint8_t tries;
    bool power_off_rushed;
    bool stopped_by_others;
    uint8_t partial[TCTL_CAN_FRAME_SIZE];
    uint8_t partial_count;
    tctl_us partial_us;
    tctl_us sent_us;
    tctl_us free_us;
    tctl_us ready_us;
    uint16_t *devices; /* Which device last reported each sensor. */
    tctl_queue closed; /* The closed sensors, which are asked about in turn. */
    tctl_sensor_id asked;
    tctl_us asked_us;
    tctl_us answer_by_us;
} tctl_can;

void tctl_can_lay_out(tctl_can *can, tctl_arena *arena, size_t sensor_count);
void tctl_can_start(tctl_wire *wire);
void tctl_can_receive(tctl_wire *wire, const uint8_t *bytes, size_t count);
void tctl_can_advance(tctl_wire *wire);
size_t tctl_can_transmit(tctl_wire *wire, uint8_t *bytes);
tctl_us tctl_can_deadline_us(const tctl_wire *wire);
bool tctl_can_is_flushed(const tctl_wire *wire);
tctl_us tctl_can_worst_delay_us(const tctl_wire *wire);
tctl_us tctl_can_report_delay_us(const tctl_wire *wire);
tctl_us tctl_can_seen_until_us(const tctl_wire *wire);

void tctl_can_sensor_edge(tctl_wire *wire, const tctl_can_edge *edge);
void tctl_can_sensors_advance(tctl_wire *wire);
tctl_us tctl_can_sensors_deadline_us(const tctl_wire *wire);

/** When a closed sensor is next to be asked whether it still is; TCTL_NEVER if none is closed. */
tctl_us tctl_can_query_due_us(const tctl_wire *wire);
tctl_can_frame tctl_can_next_query(tctl_wire *wire);

#endif
