/* Follows s88 events. Each says how long ago the edge before it was, which makes up for a lost
 * one; and sensors that stay closed are asked about, in case their opening was lost. */
#include "numbers.h"
#include "wire/state.h"

/* The longest from an edge until its frame is in: the module's scan, and a busy bus. */
#define EDGE_DELAY_US TCTL_MS(12)
#define EDGE_TIME_ERROR_US TCTL_MS(10)
#define GHOST_US TCTL_MS(30)
#define QUERY_EVERY_US TCTL_MS(500)

void tctl_can_lay_out(tctl_can *can, tctl_arena *arena, size_t sensor_count)
{
    can->devices = tctl_arena_take(arena, sensor_count, sizeof *can->devices);
    can->closed = tctl_queue_take(arena, sensor_count);
}

tctl_us tctl_can_report_delay_us(const tctl_wire *wire)
{
    return EDGE_DELAY_US + wire->slack_us;
}

tctl_us tctl_can_seen_until_us(const tctl_wire *wire)
{
    /* Silence means that no sensor has closed only for as long as the link is known to work. */
    return wire->sound_us - tctl_can_report_delay_us(wire);
}

static void set_contact(tctl_wire *wire, tctl_sensor_id sensor, bool closed, tctl_us earliest_us)
{
    tctl_wire_window when = {earliest_us, wire->now_us};
    if (closed) {
        tctl_wire_contact_closes(wire, sensor, when);
    } else {
        tctl_wire_contact_opens(wire, sensor, when);
    }
}

/* The edge before this one never came. */
static void make_up_lost_edge(tctl_wire *wire, tctl_sensor_id sensor, const tctl_can_edge *edge)
{
    tctl_us margin_us = tctl_can_report_delay_us(wire) + EDGE_TIME_ERROR_US;
    tctl_us earliest_us = wire->now_us - edge->since_us - margin_us;
    if (edge->closed) {
        tctl_us closed_us = wire->contacts.all[sensor].edge.earliest_us;
        set_contact(wire, sensor, false, tctl_max(earliest_us, closed_us));
        if (edge->since_us >= TCTL_WIRE_FLICKER_US) {
            tctl_wire_contact_settle(wire, sensor);
        }
    } else if (earliest_us < wire->can.ready_us) {
        tctl_wire_contact_found(wire, sensor, true);
    } else {
        set_contact(wire, sensor, true, earliest_us);
        if (edge->since_us >= GHOST_US + EDGE_TIME_ERROR_US) {
            tctl_wire_contact_confirm(wire, sensor);
        }
    }
}

void tctl_can_sensor_edge(tctl_wire *wire, const tctl_can_edge *edge)
{
    tctl_can *can = &wire->can;
    if (edge->contact == 0 || edge->contact > wire->layout->sensor_count) {
        return;
    }
    tctl_sensor_id sensor = (tctl_sensor_id)(edge->contact - 1);
    tctl_wire_contact *contact = &wire->contacts.all[sensor];
    bool is_answer = edge->closed == edge->was_closed ||
                     (sensor == can->asked && wire->now_us <= can->answer_by_us);
    can->devices[sensor] = edge->device;
    if (tctl_queue_is_empty(&can->closed)) {
        can->asked_us = wire->now_us;
    }
    tctl_queue_keep_if(&can->closed, sensor, edge->closed);
    if (!wire->ready) {
        tctl_wire_contact_found(wire, sensor, edge->closed);
    } else if (is_answer) {
        if (edge->closed != contact->closed) {
            set_contact(wire, sensor, edge->closed, contact->edge.earliest_us);
        } else if (contact->closed && contact->confirmed) {
            /* An opening that goes unheard can have come no sooner. */
            contact->edge.earliest_us =
                tctl_max(contact->edge.earliest_us, wire->now_us - tctl_can_report_delay_us(wire));
        }
    } else {
        if (edge->closed == contact->closed) {
            make_up_lost_edge(wire, sensor, edge);
        }
        set_contact(wire, sensor, edge->closed, wire->now_us - tctl_can_report_delay_us(wire));
    }
}

void tctl_can_sensors_advance(tctl_wire *wire)
{
    if (wire->health != TCTL_WIRE_LOST) {
        tctl_wire_contacts_confirm(wire, wire->now_us - GHOST_US);
        tctl_wire_contacts_settle(wire, wire->now_us);
    }
}

tctl_us tctl_can_sensors_deadline_us(const tctl_wire *wire)
{
    const tctl_wire_contacts *contacts = &wire->contacts;
    if (wire->health == TCTL_WIRE_LOST) {
        return TCTL_NEVER;
    }
    return tctl_min(tctl_wire_contacts_first_edge_us(contacts, &contacts->fresh) + GHOST_US,
                    tctl_wire_contacts_first_edge_us(contacts, &contacts->opening) +
                        TCTL_WIRE_FLICKER_US);
}

tctl_us tctl_can_query_due_us(const tctl_wire *wire)
{
    const tctl_can *can = &wire->can;
    /* A passing train opens it sooner, and an answer could be mistaken for that edge. */
    return tctl_max(can->asked_us,
                    tctl_wire_contacts_first_edge_us(&wire->contacts, &can->closed)) +
           QUERY_EVERY_US;
}

tctl_can_frame tctl_can_next_query(tctl_wire *wire)
{
    tctl_can *can = &wire->can;
    can->asked = can->closed.first;
    can->asked_us = wire->now_us;
    can->answer_by_us = wire->now_us + tctl_can_report_delay_us(wire);
    tctl_queue_send_back(&can->closed, can->asked);
    return tctl_can_sensor_query(can->devices[can->asked], (uint16_t)(can->asked + 1));
}
