#include "wire/state.h"

void tctl_wire_contacts_lay_out(tctl_wire_contacts *contacts, tctl_arena *arena, size_t count)
{
    contacts->all = tctl_arena_take(arena, count, sizeof *contacts->all);
    contacts->fresh = tctl_queue_take(arena, count);
    contacts->opening = tctl_queue_take(arena, count);
}

bool tctl_wire_is_closed(const tctl_wire *wire, tctl_sensor_id sensor)
{
    return sensor < wire->layout->sensor_count && wire->contacts.all[sensor].closed;
}

static void report(tctl_wire *wire, tctl_wire_event_kind kind, tctl_sensor_id sensor)
{
    tctl_wire_window edge = wire->contacts.all[sensor].edge;
    tctl_wire_raise(wire, kind, sensor, 0, edge.earliest_us, edge.latest_us);
}

void tctl_wire_contact_found(tctl_wire *wire, tctl_sensor_id sensor, bool closed)
{
    wire->contacts.all[sensor].closed = closed;
    wire->contacts.all[sensor].confirmed = true;
}

void tctl_wire_contact_closes(tctl_wire *wire, tctl_sensor_id sensor, tctl_wire_window when)
{
    tctl_wire_contacts *contacts = &wire->contacts;
    tctl_wire_contact *contact = &contacts->all[sensor];
    contact->closed = true;
    contact->edge = when;
    if (contacts->opening.links[sensor].queued) {
        tctl_queue_remove(&contacts->opening, sensor);
    } else {
        contact->confirmed = false;
        report(wire, TCTL_WIRE_CLOSED, sensor);
    }
    if (!contact->confirmed) {
        tctl_queue_send_back(&contacts->fresh, sensor);
    }
}

void tctl_wire_contact_opens(tctl_wire *wire, tctl_sensor_id sensor, tctl_wire_window when)
{
    tctl_wire_contacts *contacts = &wire->contacts;
    contacts->all[sensor].closed = false;
    contacts->all[sensor].edge = when;
    tctl_queue_remove(&contacts->fresh, sensor);
    tctl_queue_send_back(&contacts->opening, sensor);
}

/* Takes the first sensor off the queue if its edge had come by `by_us`; otherwise TCTL_NONE. */
static tctl_sensor_id take_due(const tctl_wire_contacts *contacts, tctl_queue *queue, tctl_us by_us)
{
    tctl_sensor_id sensor = queue->first;
    if (sensor == TCTL_NONE || contacts->all[sensor].edge.latest_us > by_us) {
        return TCTL_NONE;
    }
    tctl_queue_remove(queue, sensor);
    return sensor;
}

void tctl_wire_contacts_confirm(tctl_wire *wire, tctl_us closed_by_us)
{
    tctl_wire_contacts *contacts = &wire->contacts;
    tctl_sensor_id sensor = 0;
    while ((sensor = take_due(contacts, &contacts->fresh, closed_by_us)) != TCTL_NONE) {
        contacts->all[sensor].confirmed = true;
        report(wire, TCTL_WIRE_CONFIRMED, sensor);
    }
}

void tctl_wire_contacts_settle(tctl_wire *wire, tctl_us seen_us)
{
    tctl_wire_contacts *contacts = &wire->contacts;
    tctl_us opened_by_us = seen_us - TCTL_WIRE_FLICKER_US;
    tctl_sensor_id sensor = 0;
    while ((sensor = take_due(contacts, &contacts->opening, opened_by_us)) != TCTL_NONE) {
        report(wire, TCTL_WIRE_OPENED, sensor);
    }
}
