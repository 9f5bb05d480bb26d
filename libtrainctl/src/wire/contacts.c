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
    if (contacts->opening.links[sensor].queued && !contact->confirmed) {
        /* What came before was too brief to count on, and may have been a ghost. */
        tctl_wire_contact_settle(wire, sensor);
    }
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

void tctl_wire_contact_confirm(tctl_wire *wire, tctl_sensor_id sensor)
{
    if (!wire->contacts.all[sensor].confirmed) {
        wire->contacts.all[sensor].confirmed = true;
        report(wire, TCTL_WIRE_CONFIRMED, sensor);
    }
    tctl_queue_remove(&wire->contacts.fresh, sensor);
}

void tctl_wire_contact_settle(tctl_wire *wire, tctl_sensor_id sensor)
{
    tctl_queue_remove(&wire->contacts.opening, sensor);
    report(wire, TCTL_WIRE_OPENED, sensor);
}

tctl_us tctl_wire_contacts_first_edge_us(const tctl_wire_contacts *contacts,
                                         const tctl_queue *queue)
{
    return tctl_queue_is_empty(queue) ? TCTL_NEVER : contacts->all[queue->first].edge.latest_us;
}

void tctl_wire_contacts_confirm(tctl_wire *wire, tctl_us closed_by_us)
{
    const tctl_wire_contacts *contacts = &wire->contacts;
    while (tctl_wire_contacts_first_edge_us(contacts, &contacts->fresh) <= closed_by_us) {
        tctl_wire_contact_confirm(wire, contacts->fresh.first);
    }
}

void tctl_wire_contacts_settle(tctl_wire *wire, tctl_us seen_us)
{
    const tctl_wire_contacts *contacts = &wire->contacts;
    while (tctl_wire_contacts_first_edge_us(contacts, &contacts->opening) + TCTL_WIRE_FLICKER_US <=
           seen_us) {
        tctl_wire_contact_settle(wire, contacts->opening.first);
    }
}
