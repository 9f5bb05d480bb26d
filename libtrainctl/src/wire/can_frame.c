#include "wire/can_frame.h"

/* Any hash with bits 9 to 7 at 110 serves. */
enum { OWN_HASH = 0xC300 };
enum { FIRST_ACCESSORY = 0x3000, SPEED_PER_STEP = 77, TOP_SPEED = 1000 };
enum { ID_SIZE = 4, HEADER_SIZE = 5 };
enum { BYTE_BITS = 8, UNUSED_ID_BITS = 0xE0 };
enum { EDGE_OLD = 4, EDGE_NEW = 5, EDGE_TIME = 6 };

#define EDGE_TIME_UNIT_US TCTL_MS(10)

static uint16_t word_at(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << BYTE_BITS | bytes[1]);
}

static void put_word(uint8_t *bytes, uint16_t word)
{
    bytes[0] = (uint8_t)(word >> BYTE_BITS);
    bytes[1] = (uint8_t)word;
}

void tctl_can_pack(const tctl_can_frame *frame, uint8_t bytes[TCTL_CAN_FRAME_SIZE])
{
    put_word(bytes, (uint16_t)(2 * frame->command + frame->response));
    put_word(bytes + 2, frame->hash);
    bytes[ID_SIZE] = frame->length;
    for (int i = 0; i < TCTL_CAN_DATA_SIZE; i++) {
        bytes[HEADER_SIZE + i] = i < frame->length ? frame->data[i] : 0;
    }
}

bool tctl_can_unpack(const uint8_t bytes[TCTL_CAN_FRAME_SIZE], tctl_can_frame *frame)
{
    frame->command = (uint8_t)(word_at(bytes) >> 1);
    frame->response = (bytes[1] & 1) != 0;
    frame->hash = word_at(bytes + 2);
    frame->length = bytes[ID_SIZE];
    for (int i = 0; i < TCTL_CAN_DATA_SIZE; i++) {
        frame->data[i] = bytes[HEADER_SIZE + i];
    }
    return (bytes[0] & UNUSED_ID_BITS) == 0 && frame->length <= TCTL_CAN_DATA_SIZE;
}

/* A request with a four-byte id and `count` of the two bytes that follow it. */
static tctl_can_frame request(tctl_can_command command, uint16_t id, int count, uint8_t first,
                              uint8_t second)
{
    tctl_can_frame frame = {(uint8_t)command,
                            false,
                            OWN_HASH,
                            (uint8_t)(ID_SIZE + count),
                            {0, 0, 0, 0, first, second, 0, 0}};
    put_word(frame.data + 2, id);
    return frame;
}

tctl_can_frame tctl_can_system(uint16_t target, uint8_t order)
{
    return request(TCTL_CAN_SYSTEM, target, 1, order, 0);
}

tctl_can_frame tctl_can_speed(tctl_train_id loco, uint16_t speed)
{
    return request(TCTL_CAN_SPEED, loco, 2, (uint8_t)(speed >> BYTE_BITS), (uint8_t)speed);
}

tctl_can_frame tctl_can_direction(tctl_train_id loco, uint8_t heading)
{
    return request(TCTL_CAN_DIRECTION, loco, 1, heading, 0);
}

tctl_can_frame tctl_can_function(tctl_train_id loco, uint8_t function, bool on)
{
    return request(TCTL_CAN_FUNCTION, loco, 2, function, on);
}

tctl_can_frame tctl_can_accessory(uint16_t address, tctl_setting setting, bool coil_on)
{
    return request(TCTL_CAN_ACCESSORY, (uint16_t)(FIRST_ACCESSORY + address - 1), 2,
                   setting == TCTL_STRAIGHT, coil_on);
}

tctl_can_frame tctl_can_sensor_query(uint16_t device, uint16_t contact)
{
    tctl_can_frame frame = request(TCTL_CAN_SENSOR, contact, 0, 0, 0);
    put_word(frame.data, device);
    return frame;
}

tctl_can_frame tctl_can_ping(void)
{
    return request(TCTL_CAN_PING, 0, -ID_SIZE, 0, 0);
}

uint16_t tctl_can_speed_of_step(uint8_t step)
{
    return step == 0 ? 0 : (uint16_t)(1 + SPEED_PER_STEP * (step - 1));
}

bool tctl_can_answers(const tctl_can_frame *reply, const tctl_can_frame *request)
{
    if (!reply->response || reply->command != request->command) {
        return false;
    }
    if (request->command == TCTL_CAN_PING) {
        return true;
    }
    bool same = reply->length == request->length;
    /* Some stations answer any speed above the top with the top. */
    bool flat_out = request->command == TCTL_CAN_SPEED &&
                    word_at(request->data + ID_SIZE) >= TOP_SPEED &&
                    word_at(reply->data + ID_SIZE) >= TOP_SPEED;
    for (int i = 0; same && i < (flat_out ? ID_SIZE : request->length); i++) {
        same = reply->data[i] == request->data[i];
    }
    return same;
}

bool tctl_can_read_power(const tctl_can_frame *frame, bool *on)
{
    *on = frame->data[ID_SIZE] == TCTL_CAN_GO;
    return frame->command == TCTL_CAN_SYSTEM && frame->response && frame->length > ID_SIZE &&
           frame->data[ID_SIZE] <= TCTL_CAN_GO;
}

bool tctl_can_read_edge(const tctl_can_frame *frame, tctl_can_edge *edge)
{
    uint16_t ticks = word_at(frame->data + EDGE_TIME);
    *edge = (tctl_can_edge){word_at(frame->data), word_at(frame->data + 2),
                            frame->data[EDGE_OLD] != 0, frame->data[EDGE_NEW] != 0,
                            ticks == UINT16_MAX ? TCTL_NEVER : ticks * EDGE_TIME_UNIT_US};
    return frame->command == TCTL_CAN_SENSOR && frame->response &&
           frame->length == TCTL_CAN_DATA_SIZE;
}
