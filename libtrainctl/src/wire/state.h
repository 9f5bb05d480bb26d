/* The wire's state, and what its two links share. */
#ifndef TRAINCTL_WIRE_STATE_H
#define TRAINCTL_WIRE_STATE_H

#include "wire/can.h"
#include "wire/contacts.h"
#include "wire/locos.h"
#include "wire/serial.h"
#include "wire/throws.h"

typedef enum tctl_wire_health {
    TCTL_WIRE_SOUND,
    TCTL_WIRE_LOST,
    TCTL_WIRE_RETURNING, /* It answers again, and what may have been lost is being sent afresh. */
} tctl_wire_health;

struct tctl_wire {
    const tctl_layout *layout;
    tctl_protocol protocol;
    tctl_wire_health health;
    bool ready;
    bool closing;
    bool power_on; /* The wish. */
    bool power_due;
    bool power_unproven;
    tctl_us now_us;
    tctl_us slack_us;
    tctl_us keep_free_us;
    tctl_us sound_us; /* Everything sent before this has arrived. */
    tctl_us seen_us;
    tctl_wire_event *events; /* A ring. */
    uint32_t event_capacity;
    uint32_t first_event;
    uint32_t event_count;
    tctl_wire_counts counts;
    tctl_wire_locos locos;
    tctl_wire_throws throws;
    tctl_wire_contacts contacts;
    tctl_serial serial;
    tctl_can can;
};

void tctl_wire_raise(tctl_wire *wire, tctl_wire_event_kind kind, uint16_t id, uint8_t value,
                     tctl_us earliest_us, tctl_us latest_us);

/** How long a coil is left on. */
tctl_us tctl_wire_coil_us(const tctl_wire *wire);

void tctl_wire_power_leaves(tctl_wire *wire, tctl_us arrival_us);

/** Says that the link is lost, and arranges for all that is in doubt to be sent again. */
void tctl_wire_lose_link(tctl_wire *wire);

/** Each raises its event if nothing remains to be sent for it. */
void tctl_wire_finish_start_up(tctl_wire *wire);
void tctl_wire_finish_return(tctl_wire *wire);

#endif
