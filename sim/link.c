/* The bytes on their way in each direction, and the faults of the line. */
#include "sim/railway.h"

static sim_byte *reply_at(const sim_railway *sim, uint32_t index)
{
    return &sim->replies[index & sim->queue_mask];
}

static void plan_glitch(sim_railway *sim)
{
    sim_link *link = &sim->state->link;
    link->glitch_us =
        sim->state->now_us + sim_random_wait_us(&link->glitch_random, sim->rules.glitch_period_us);
}

void sim_link_init(sim_railway *sim)
{
    uint64_t seed = sim->config.seed;
    sim->state->link = (sim_link){
        .wake_us = TCTL_NEVER,
        .box_us = TCTL_NEVER,
        .reply_random = sim_random_stream(seed, SIM_FOR_REPLY, 0),
        .glitch_random = sim_random_stream(seed, SIM_FOR_GLITCH, 0),
        .junk_random = sim_random_stream(seed, SIM_FOR_JUNK, 0),
    };
    plan_glitch(sim);
    sim->state->box_6051.coil = TCTL_NONE;
    sim_can_init(sim);
}

bool sim_link_glitches(sim_railway *sim)
{
    if (sim->state->now_us < sim->state->link.glitch_us) {
        return false;
    }
    plan_glitch(sim);
    return true;
}

size_t sim_write(sim_railway *sim, const uint8_t *bytes, size_t count)
{
    sim_queue *queue = &sim->state->link.requests;
    tctl_us now_us = sim_now_us(sim);
    size_t taken = 0;
    for (; taken < count && queue->tail - queue->head <= sim->queue_mask; taken++) {
        sim->requests[queue->tail++ & sim->queue_mask] = (sim_byte){now_us, bytes[taken], false};
    }
    if (sim->config.protocol == TCTL_PROTOCOL_CAN) {
        sim_can_written(sim);
    } else {
        sim_6051_written(sim);
    }
    return taken;
}

void sim_link_reply(sim_railway *sim, const uint8_t *bytes, uint32_t count, tctl_us first_us,
                    tctl_us spacing_us)
{
    sim_link *link = &sim->state->link;
    uint32_t tail = link->replies.tail;
    if (count == 0 || tail - link->replies.head + count > sim->queue_mask) {
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        *reply_at(sim, tail + i) = (sim_byte){first_us + i * spacing_us, bytes[i], i + 1 == count};
    }
    link->replies.tail = tail + count;
    if (link->wake_us == TCTL_NEVER) {
        link->wake_us = first_us + (count - 1) * spacing_us;
        link->wake_end = link->replies.tail;
    }
}

void sim_link_find_wake(sim_railway *sim)
{
    sim_link *link = &sim->state->link;
    tctl_us now_us = sim_now_us(sim);
    while (link->wake_us <= now_us) {
        link->reply_end = link->wake_end;
        link->wake_us = TCTL_NEVER;
        while (link->wake_us == TCTL_NEVER && link->wake_end != link->replies.tail) {
            const sim_byte *byte = reply_at(sim, link->wake_end++);
            link->wake_us = byte->ends_reply ? byte->time_us : TCTL_NEVER;
        }
    }
}

bool sim_has_reply(const sim_railway *sim)
{
    const sim_link *link = &sim->state->link;
    return link->reply_end - link->replies.head - 1 <= sim->queue_mask;
}

size_t sim_read(sim_railway *sim, uint8_t *bytes, tctl_us *times_us, size_t capacity)
{
    sim_queue *queue = &sim->state->link.replies;
    const sim_byte *replies = sim->replies;
    const uint32_t mask = sim->queue_mask;
    const uint32_t tail = queue->tail;
    const tctl_us now_us = sim_now_us(sim);
    uint32_t head = queue->head;
    size_t count = 0;
    for (; count < capacity && head != tail && replies[head & mask].time_us <= now_us; count++) {
        const sim_byte *byte = &replies[head++ & mask];
        if (times_us != NULL) {
            times_us[count] = byte->time_us;
        }
        bytes[count] = byte->value;
    }
    queue->head = head;
    return count;
}

tctl_us sim_next_byte_us(const sim_railway *sim)
{
    const sim_queue *queue = &sim->state->link.replies;
    return queue->head == queue->tail ? TCTL_NEVER : reply_at(sim, queue->head)->time_us;
}

bool sim_link_loses_reply(sim_railway *sim, tctl_us time_us)
{
    sim_link *link = &sim->state->link;
    if (time_us <= link->down_until_us) {
        return true;
    }
    if (link->drops > 0) {
        link->drops--;
        return true;
    }
    return false;
}

/* A new fault also strikes the replies that are on their way. Those that it takes are always the
 * earliest of them. */
static void strike_replies_under_way(sim_railway *sim)
{
    sim_link *link = &sim->state->link;
    uint32_t unit = sim->config.protocol == TCTL_PROTOCOL_CAN ? SIM_CAN_FRAME_SIZE : 1;
    uint32_t first = link->replies.head;
    while (first != link->replies.tail && reply_at(sim, first)->time_us <= sim_now_us(sim)) {
        first++;
    }
    uint32_t kept = first;
    while (kept != link->replies.tail && sim_link_loses_reply(sim, reply_at(sim, kept)->time_us)) {
        kept += unit;
    }
    if (kept == first) {
        return;
    }
    /* What has arrived of a dump that is cut short is all there will be for now. */
    uint32_t tail = first;
    while (kept != link->replies.tail) {
        *reply_at(sim, tail++) = *reply_at(sim, kept++);
    }
    link->replies.tail = tail;
    link->wake_end = first;
    link->wake_us = sim_now_us(sim);
    sim_link_find_wake(sim);
}

void sim_fault_link_down(sim_railway *sim, tctl_us duration_us)
{
    sim_link *link = &sim->state->link;
    link->down_until_us = sim_later_us(link->down_until_us, sim_now_us(sim) + duration_us);
    sim_excuse_until(sim, (double)link->down_until_us);
    strike_replies_under_way(sim);
}

void sim_fault_link_drop(sim_railway *sim, uint32_t count)
{
    sim->state->link.drops += count;
    strike_replies_under_way(sim);
}

void sim_fault_link_junk(sim_railway *sim, uint32_t count)
{
    sim->state->link.junk += count;
    if (sim->config.protocol == TCTL_PROTOCOL_CAN) {
        sim_can_send_junk(sim);
    }
}
