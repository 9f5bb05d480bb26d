/* Märklin CS2/CS3 messages, and their 13-byte network form. */
#ifndef TRAINCTL_WIRE_CAN_FRAME_H
#define TRAINCTL_WIRE_CAN_FRAME_H

#include "trainctl/track.h"

enum { TCTL_CAN_FRAME_SIZE = 13, TCTL_CAN_DATA_SIZE = 8, TCTL_CAN_TOP_ACCESSORY = 1024 };

typedef enum tctl_can_command {
    TCTL_CAN_SYSTEM = 0x00,
    TCTL_CAN_SPEED = 0x04,
    TCTL_CAN_DIRECTION = 0x05,
    TCTL_CAN_FUNCTION = 0x06,
    TCTL_CAN_ACCESSORY = 0x0B,
    TCTL_CAN_SENSOR = 0x11,
    TCTL_CAN_PING = 0x18,
} tctl_can_command;

typedef enum tctl_can_system_order { TCTL_CAN_STOP = 0, TCTL_CAN_GO = 1 } tctl_can_system_order;
typedef enum tctl_can_heading { TCTL_CAN_FORWARD = 1, TCTL_CAN_BACKWARD = 2 } tctl_can_heading;

typedef struct tctl_can_frame {
    uint8_t command;
    bool response;
    uint16_t hash;
    uint8_t length;
    uint8_t data[TCTL_CAN_DATA_SIZE];
} tctl_can_frame;

typedef struct tctl_can_edge {
    uint16_t device;
    uint16_t contact; /* Counts from 1. */
    bool was_closed;
    bool closed;
    tctl_us since_us; /* Since the contact's previous edge; TCTL_NEVER if too long to say. */
} tctl_can_edge;

void tctl_can_pack(const tctl_can_frame *frame, uint8_t bytes[TCTL_CAN_FRAME_SIZE]);

/** False if the bytes are no frame. */
bool tctl_can_unpack(const uint8_t bytes[TCTL_CAN_FRAME_SIZE], tctl_can_frame *frame);

/** `target` is a loc-id, or 0 for all. */
tctl_can_frame tctl_can_system(uint16_t target, uint8_t order);
tctl_can_frame tctl_can_speed(tctl_train_id loco, uint16_t speed);
tctl_can_frame tctl_can_direction(tctl_train_id loco, uint8_t heading);
tctl_can_frame tctl_can_function(tctl_train_id loco, uint8_t function, bool on);
tctl_can_frame tctl_can_accessory(uint16_t address, tctl_setting setting, bool coil_on);
tctl_can_frame tctl_can_sensor_query(uint16_t device, uint16_t contact);
tctl_can_frame tctl_can_ping(void);

uint16_t tctl_can_speed_of_step(uint8_t step);

/** Whether `reply` acknowledges `request`. The hash is the responder's own, so it is no guide. */
bool tctl_can_answers(const tctl_can_frame *reply, const tctl_can_frame *request);

/** False unless the frame says that the track power has been switched, by anyone. */
bool tctl_can_read_power(const tctl_can_frame *frame, bool *on);

/** False unless the frame is a sensor event. */
bool tctl_can_read_edge(const tctl_can_frame *frame, tctl_can_edge *edge);

#endif
