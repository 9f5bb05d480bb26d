/* A Märklin CS2 or CS3 station's side of the CAN bus: frames, their timing, and unasked events. */
#include "sim/railway.h"

#include <string.h>

/* Bits 9 to 7 are 110, as in every hash. The rest stands for the station's id. */
#define STATION_HASH 0x4B02U
#define SENSOR_DEVICE 1U

#define QUICKEST_ANSWER_US 1900
#define SLOWEST_ANSWER_US 5600

/* 67 bits and the data at 250 kbit/s, with a fifth more for stuffing. */
static tctl_us bus_time_us(uint8_t length)
{
    return (67 + 8 * (length < 8 ? length : 8)) * 4 * 6 / 5;
}

/* Returns when the frame is through. */
static tctl_us take_bus(sim_railway *sim, uint8_t length)
{
    sim_link *link = &sim->state->link;
    link->free_us =
        sim_later_us(link->free_us, sim_ceil_us(sim->state->now_us)) + bus_time_us(length);
    return link->free_us;
}

static void send_frame(sim_railway *sim, const sim_can_frame *frame)
{
    uint8_t bytes[SIM_CAN_FRAME_SIZE] = {(uint8_t)(frame->command >> 7),
                                         (uint8_t)(frame->command << 1 | 1), STATION_HASH >> 8,
                                         STATION_HASH & 0xFF, frame->length};
    memcpy(&bytes[5], frame->data, frame->length);
    tctl_us time_us = take_bus(sim, frame->length);
    if (!sim_link_glitches(sim) && !sim_link_loses_reply(sim, time_us)) {
        sim_link_reply(sim, bytes, sizeof bytes, time_us, 0);
    }
}

static uint8_t request_byte(const sim_railway *sim, uint32_t index)
{
    return sim->requests[(sim->state->link.requests.head + index) & sim->queue_mask].value;
}

void sim_can_init(sim_railway *sim)
{
    sim->state->box_can.request_us = TCTL_NEVER;
    sim->state->box_can.coil_time_us = SIM_CAN_COIL_TIME_US;
}

void sim_can_written(sim_railway *sim)
{
    sim_link *link = &sim->state->link;
    sim_can *box = &sim->state->box_can;
    if (box->request_us == TCTL_NEVER &&
        link->requests.tail - link->requests.head >= SIM_CAN_FRAME_SIZE &&
        box->waiting.tail - box->waiting.head < SIM_CAN_ANSWERS) {
        box->request_us = take_bus(sim, request_byte(sim, 4));
    }
    link->box_us = box->request_us;
    if (box->waiting.head != box->waiting.tail) {
        tctl_us due_us = box->answers[box->waiting.head % SIM_CAN_ANSWERS].due_us;
        link->box_us =
            sim_earlier_us(link->box_us, sim_later_us(due_us, sim_ceil_us(sim->state->now_us)));
    }
}

static void take_request(sim_railway *sim)
{
    sim_link *link = &sim->state->link;
    sim_can *box = &sim->state->box_can;
    bool is_response = (request_byte(sim, 1) & 1) != 0;
    sim_can_frame frame = {(uint8_t)(request_byte(sim, 0) << 7 | request_byte(sim, 1) >> 1),
                           request_byte(sim, 4),
                           {0}};
    for (uint32_t i = 0; i < frame.length && i < sizeof frame.data; i++) {
        frame.data[i] = request_byte(sim, 5 + i);
    }
    link->requests.head += SIM_CAN_FRAME_SIZE;
    box->request_us = TCTL_NEVER;
    if (sim_now_us(sim) <= link->down_until_us || sim_link_glitches(sim) || is_response ||
        !sim_can_execute(sim, &frame)) {
        return;
    }
    tctl_us wait_us = QUICKEST_ANSWER_US - bus_time_us(frame.length) +
                      sim_random_below(&link->reply_random, SLOWEST_ANSWER_US - QUICKEST_ANSWER_US);
    box->answers[box->waiting.tail++ % SIM_CAN_ANSWERS] =
        (sim_can_answer){sim_now_us(sim) + wait_us, frame};
}

/* Answers leave in the order of their requests. */
void sim_can_act(sim_railway *sim)
{
    sim_can *box = &sim->state->box_can;
    if (box->request_us <= sim_now_us(sim)) {
        take_request(sim);
    } else {
        send_frame(sim, &box->answers[box->waiting.head++ % SIM_CAN_ANSWERS].frame);
    }
    sim_can_written(sim);
}

void sim_can_sensor_changed(sim_railway *sim, tctl_sensor_id sensor, bool closed)
{
    sim_can_frame frame = {.command = SIM_CAN_SENSOR};
    sim_can_put(&frame, 0, 2, SENSOR_DEVICE);
    sim_can_put(&frame, 2, 2, sensor + 1U);
    sim_can_describe_sensor(sim, sensor, !closed, &frame);
    sim->sensors[sensor].changed_us = sim_now_us(sim);
    sim->sensors[sensor].has_changed = true;
    send_frame(sim, &frame);
}

void sim_can_coil_timed_out(sim_railway *sim, tctl_turnout_id turnout)
{
    sim_can_frame frame = {.command = SIM_CAN_ACCESSORY, .length = 6};
    sim_can_put(&frame, 0, 4,
                SIM_CAN_FIRST_ACCESSORY + sim->config.layout->turnouts[turnout].address - 1);
    frame.data[4] = sim->turnouts[turnout].commanded == TCTL_STRAIGHT;
    send_frame(sim, &frame);
}

/* The bus checks each frame, so junk is a sound frame that means nothing here. More than the queue
 * holds would be lost anyway. */
void sim_can_send_junk(sim_railway *sim)
{
    sim_link *link = &sim->state->link;
    for (uint32_t sent = 0; sent < link->junk && sent < sim->queue_mask / SIM_CAN_FRAME_SIZE;
         sent++) {
        sim_can_frame frame;
        frame.command = (uint8_t)sim_random_below(&link->junk_random, 256);
        frame.length = (uint8_t)sim_random_below(&link->junk_random, sizeof frame.data + 1);
        for (size_t i = 0; i < sizeof frame.data; i++) {
            frame.data[i] = (uint8_t)sim_random_below(&link->junk_random, 256);
        }
        send_frame(sim, &frame);
    }
    link->junk = 0;
}
