/* What a CS2 or CS3 station does with each request. */
#include "sim/railway.h"

#define STATION_ID 0x43530851U
#define STATION_VERSION 0x0100U
#define TRACK_PROCESSOR 0x0000U

#define FIRST_DCC_ACCESSORY 0x3800U
#define FIRST_MFX_LOCO 0x4000U
#define LAST_LOCO 0xFFFFU
#define ADDRESS_MASK 0x3FFFU

#define TOP_SPEED_VALUE 1000U
#define VALUE_PER_STEP 77U

enum { STOP, GO, HALT, EMERGENCY_STOP, END_REFRESH, COIL_TIME = 6 };
enum { KEEP, FORWARD, BACKWARD, TOGGLE };

static uint32_t field(const sim_can_frame *frame, uint32_t offset, uint32_t size)
{
    uint32_t value = 0;
    for (uint32_t i = 0; i < size; i++) {
        value = value << 8 | frame->data[offset + i];
    }
    return value;
}

void sim_can_put(sim_can_frame *frame, uint32_t offset, uint32_t size, uint32_t value)
{
    for (uint32_t i = size; i-- > 0; value >>= 8) {
        frame->data[offset + i] = (uint8_t)value;
    }
}

static bool not_understood(sim_railway *sim, const sim_can_frame *frame)
{
    sim_note_misuse(sim, SIM_MISUSE_UNKNOWN_COMMAND, frame->command);
    return false;
}

/* A train answers to its number as an MM2, mfx or DCC address. */
static sim_train *loco_of(sim_railway *sim, const sim_can_frame *frame)
{
    uint32_t id = field(frame, 0, 4);
    return sim_train_addressed(sim,
                               id >= FIRST_MFX_LOCO && id <= LAST_LOCO ? id & ADDRESS_MASK : id);
}

static void stop_loco(sim_railway *sim, sim_train *train, sim_command_kind kind)
{
    if (train != NULL) {
        train->told.speed_value = 0;
        sim_decoder_send(sim, train, kind, 0);
    }
}

static bool do_system(sim_railway *sim, const sim_can_frame *frame)
{
    uint8_t action = frame->data[4];
    if (frame->length == 7 && action == COIL_TIME) {
        tctl_us time_us = (tctl_us)field(frame, 5, 2) * SIM_CAN_TICK_US;
        sim->state->box_can.coil_time_us = time_us > 0 ? time_us : SIM_CAN_COIL_TIME_US;
        return true;
    }
    if (frame->length != 5 || action > END_REFRESH) {
        return not_understood(sim, frame);
    }
    if (action == STOP || action == GO) {
        sim->state->power_wanted = action == GO;
        sim_power_update(sim);
    }
    for (uint32_t i = 0; action == HALT && i < sim->state->train_count; i++) {
        stop_loco(sim, &sim->trains[i], SIM_COMMAND_STEP);
    }
    if (action == EMERGENCY_STOP) {
        stop_loco(sim, loco_of(sim, frame), SIM_COMMAND_STOP_DEAD);
    }
    return true;
}

static uint8_t step_of(uint32_t value)
{
    if (value >= TOP_SPEED_VALUE) {
        return TCTL_TOP_STEP;
    }
    return value == 0 ? 0 : (uint8_t)((value - 1) / VALUE_PER_STEP + 1);
}

/* The next three take NULL for a loco that is not there: the station cannot tell, and answers. */

static void do_speed(sim_railway *sim, sim_train *train, sim_can_frame *frame, bool is_query)
{
    if (is_query) {
        sim_can_put(frame, 4, 2, train == NULL ? 0 : train->told.speed_value);
    } else if (train != NULL) {
        train->told.speed_value = (uint16_t)field(frame, 4, 2);
        sim_decoder_send(sim, train, SIM_COMMAND_STEP, step_of(train->told.speed_value));
    }
}

static void do_direction(sim_railway *sim, sim_train *train, sim_can_frame *frame, bool is_query)
{
    uint8_t present = train != NULL && train->told.backwards ? BACKWARD : FORWARD;
    uint8_t wanted = frame->data[4];
    if (is_query) {
        frame->data[4] = present;
    } else if (train != NULL && wanted != KEEP && wanted <= TOGGLE && wanted != present) {
        train->told.backwards = !train->told.backwards;
        stop_loco(sim, train, SIM_COMMAND_BRAKE_REVERSE);
    }
}

static void do_function(sim_railway *sim, sim_train *train, sim_can_frame *frame, bool is_query)
{
    uint32_t bit = frame->data[4] < 32 ? 1U << frame->data[4] : 0;
    if (is_query) {
        frame->data[5] = train != NULL && (train->told.functions & bit) != 0;
    } else if (train != NULL) {
        train->told.functions = (train->told.functions & ~bit) | (frame->data[5] != 0 ? bit : 0);
        sim_decoder_send(sim, train, SIM_COMMAND_FUNCTIONS, 0);
    }
}

/* A query is a command without its value, and is answered with the whole command. */
static bool do_loco(sim_railway *sim, sim_can_frame *frame)
{
    uint8_t full_length = frame->command == SIM_CAN_DIRECTION ? 5 : 6;
    bool is_query = frame->length == (frame->command == SIM_CAN_FUNCTION ? 5 : 4);
    if (!is_query && frame->length != full_length) {
        return not_understood(sim, frame);
    }
    sim_train *train = loco_of(sim, frame);
    frame->length = full_length;
    if (frame->command == SIM_CAN_SPEED) {
        do_speed(sim, train, frame, is_query);
    } else if (frame->command == SIM_CAN_DIRECTION) {
        do_direction(sim, train, frame, is_query);
    } else {
        do_function(sim, train, frame, is_query);
    }
    return true;
}

static bool do_accessory(sim_railway *sim, const sim_can_frame *frame)
{
    uint32_t id = field(frame, 0, 4);
    if ((frame->length != 6 && frame->length != 8) || id < SIM_CAN_FIRST_ACCESSORY ||
        id >= FIRST_MFX_LOCO) {
        return not_understood(sim, frame);
    }
    uint32_t address =
        id + 1 - (id >= FIRST_DCC_ACCESSORY ? FIRST_DCC_ACCESSORY : SIM_CAN_FIRST_ACCESSORY);
    tctl_turnout_id turnout = sim_turnout_addressed(sim, address);
    tctl_setting setting = frame->data[4] == 0 ? TCTL_CURVED : TCTL_STRAIGHT;
    bool powered = frame->data[5] != 0;
    tctl_us on_us = (tctl_us)field(frame, 6, 2) * SIM_CAN_TICK_US;
    if (powered) {
        sim_light_set(sim, address, setting);
    }
    if (turnout != TCTL_NONE && powered) {
        sim_turnout_energise(sim, turnout, setting,
                             (double)(on_us > 0 ? on_us : sim->state->box_can.coil_time_us));
    } else if (turnout != TCTL_NONE) {
        sim_turnout_release(sim, turnout);
    }
    return true;
}

void sim_can_describe_sensor(const sim_railway *sim, tctl_sensor_id sensor, bool was_closed,
                             sim_can_frame *frame)
{
    const tctl_us most_ticks = 0xFFFF;
    bool has_changed =
        sensor < sim->config.layout->sensor_count && sim->sensors[sensor].has_changed;
    tctl_us ticks = has_changed
                        ? (sim_now_us(sim) - sim->sensors[sensor].changed_us) / SIM_CAN_TICK_US
                        : most_ticks;
    frame->length = 8;
    frame->data[4] = was_closed;
    frame->data[5] = sim_sensor_is_closed(sim, sensor);
    sim_can_put(frame, 6, 2, (uint32_t)sim_earlier_us(ticks, most_ticks));
}

static bool do_sensor_query(sim_railway *sim, sim_can_frame *frame)
{
    if (frame->length != 4) {
        return not_understood(sim, frame);
    }
    tctl_sensor_id sensor = (tctl_sensor_id)(field(frame, 2, 2) - 1);
    sim_can_describe_sensor(sim, sensor, sim_sensor_is_closed(sim, sensor), frame);
    return true;
}

static bool do_ping(sim_can_frame *frame)
{
    frame->length = 8;
    sim_can_put(frame, 0, 4, STATION_ID);
    sim_can_put(frame, 4, 2, STATION_VERSION);
    sim_can_put(frame, 6, 2, TRACK_PROCESSOR);
    return true;
}

bool sim_can_execute(sim_railway *sim, sim_can_frame *frame)
{
    switch (frame->command) {
    case SIM_CAN_SYSTEM: return do_system(sim, frame);
    case SIM_CAN_SPEED:
    case SIM_CAN_DIRECTION:
    case SIM_CAN_FUNCTION: return do_loco(sim, frame);
    case SIM_CAN_ACCESSORY: return do_accessory(sim, frame);
    case SIM_CAN_SENSOR: return do_sensor_query(sim, frame);
    case SIM_CAN_PING: return do_ping(frame);
    default: return not_understood(sim, frame);
    }
}
