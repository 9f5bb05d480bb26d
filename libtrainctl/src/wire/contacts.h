/* Turns the edges of sensor contacts into one report per pass. */
#ifndef TRAINCTL_WIRE_CONTACTS_H
#define TRAINCTL_WIRE_CONTACTS_H

#include "trainctl/wire.h"
#include "wire/queue.h"

/** A contact that opens for less than this has only flickered under a train. */
#define TCTL_WIRE_FLICKER_US TCTL_MS(150)

/** Bounds on the time at which something happened. */
typedef struct tctl_wire_window {
    tctl_us earliest_us;
    tctl_us latest_us;
} tctl_wire_window;

typedef struct tctl_wire_contact {
    tctl_wire_window edge; /* Its latest closing or opening. */
    bool closed;
    bool confirmed;
} tctl_wire_contact;

/* Both queues are in order of time. */
typedef struct tctl_wire_contacts {
    tctl_wire_contact *all;
    tctl_queue fresh;   /* Closed, and not yet confirmed. */
    tctl_queue opening; /* Open, but perhaps only flickering. */
} tctl_wire_contacts;

void tctl_wire_contacts_lay_out(tctl_wire_contacts *contacts, tctl_arena *arena, size_t count);

/** Records how the contact was found at start-up, with no event. */
void tctl_wire_contact_found(tctl_wire *wire, tctl_sensor_id sensor, bool closed);

void tctl_wire_contact_closes(tctl_wire *wire, tctl_sensor_id sensor, tctl_wire_window when);
void tctl_wire_contact_opens(tctl_wire *wire, tctl_sensor_id sensor, tctl_wire_window when);

void tctl_wire_contact_confirm(tctl_wire *wire, tctl_sensor_id sensor);

/** Ends the pass of a contact that has opened. */
void tctl_wire_contact_settle(tctl_wire *wire, tctl_sensor_id sensor);

/** The latest time of the edge of the queue's first contact; TCTL_NEVER if it is empty. */
tctl_us tctl_wire_contacts_first_edge_us(const tctl_wire_contacts *contacts,
                                         const tctl_queue *queue);

/** Confirms the contacts that had closed by `closed_by_us` and are still closed. */
void tctl_wire_contacts_confirm(tctl_wire *wire, tctl_us closed_by_us);

/** Ends the pass of each contact that had been open for longer than a flicker at `seen_us`. */
void tctl_wire_contacts_settle(tctl_wire *wire, tctl_us seen_us);

#endif
