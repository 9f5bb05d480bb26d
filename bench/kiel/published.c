/* A controller that follows Kiel's published rules to the letter. Of the library it uses only the
 * wire.
 *
 * A train asks for its next block, with the junctions before it, at the first hit of its entry
 * contact, and slows down until that is granted. The second hit frees the blocks behind. It brakes
 * at the exit contact if it still waits. The rules have no answer to a contact that misses a
 * magnet, so they need the `ideal` world. */
#include "bench/kiel/kiel.h"

#include "cli/run/open.h"
#include "files/text.h"
#include "numbers.h"
#include "trainctl/place.h"

#include <stdlib.h>

enum { NORMAL = 300000, CAUTION = 150000, SLOW = 100000 };

/* Ways that differ by less than this, as through two platforms of a station, are equally good. */
#define AS_GOOD_UM TCTL_MM(1000)

typedef struct train {
    const tctl_train_spec *spec;
    const char *const *stops;
    size_t stop;
    tctl_um *to_go_um; /* By berth. */
    kiel_berth berth;  /* Of the last entry contact that its front has hit. */
    const kiel_leg *granted;
    const kiel_leg *came_by; /* Until the blocks behind are freed. */
    tctl_block_id behind;
    bool signal_asked;
    bool signal_shows;
    bool at_exit;
    bool arrives; /* It is to stop in this block. */
    tctl_us ordered_us;
    tctl_us leaves_us;
} train;

typedef struct railway {
    const tctl_layout *layout;
    sim_railway *sim;
    tctl_wire *wire;
    kiel_legs *legs;
    const train **holders; /* By block. */
    train trains[KIEL_MOST_TRAINS];
    size_t train_count;
    kiel_result result;
} railway;

static const tctl_block *block_of(const railway *self, kiel_berth berth)
{
    return &self->layout->blocks[berth / 2];
}

static void aim_for_stop(const railway *self, train *one)
{
    const char *stop = one->stops[one->stop % KIEL_STOPS];
    kiel_find_distances(self->layout, self->legs, stop, one->to_go_um);
    one->ordered_us = sim_now_us(self->sim);
}

/* A train counts in a half of the pass from its grant until its last block there is freed. */
static bool is_admitted(const railway *self, const train *one, kiel_berth to)
{
    uint16_t group = block_of(self, to)->group;
    if (group == TCTL_NONE || group == block_of(self, one->berth)->group) {
        return true;
    }
    size_t inside = 0;
    for (const train *other = self->trains; other < self->trains + self->train_count; other++) {
        bool counts = false;
        for (size_t block = 0; block < self->layout->block_count; block++) {
            counts |= self->holders[block] == other && self->layout->blocks[block].group == group;
        }
        if (counts && (other->granted == NULL ? other->berth : other->granted->to) % 2 != to % 2) {
            return false;
        }
        inside += counts;
    }
    return inside < self->layout->groups[group].capacity;
}

static bool is_free(const railway *self, const train *one, const kiel_leg *leg)
{
    for (size_t i = 0; i < leg->lock_count; i++) {
        if (self->holders[leg->locks[i]] != NULL) {
            return false;
        }
    }
    return is_admitted(self, one, leg->to);
}

static size_t preference(const railway *self, const kiel_leg *leg)
{
    tctl_station_id station = block_of(self, leg->to)->station;
    size_t rank = 0;
    while (station != TCTL_NONE && self->layout->stations[station].platforms[rank] != leg->to / 2) {
        rank++;
    }
    return rank;
}

static void ask_for_next_block(railway *self, train *one)
{
    const kiel_legs *ways = &self->legs[one->berth];
    tctl_um least_um = TCTL_LONGEST_UM;
    for (const kiel_leg *leg = ways->legs; leg < ways->legs + ways->count; leg++) {
        least_um = tctl_min(least_um, leg->length_um + one->to_go_um[leg->to]);
    }
    for (const kiel_leg *leg = ways->legs; leg < ways->legs + ways->count; leg++) {
        if (leg->length_um + one->to_go_um[leg->to] < least_um + AS_GOOD_UM &&
            is_free(self, one, leg) &&
            (one->granted == NULL || preference(self, leg) < preference(self, one->granted))) {
            one->granted = leg;
        }
    }
    for (size_t i = 0; one->granted != NULL && i < one->granted->lock_count; i++) {
        self->holders[one->granted->locks[i]] = one;
    }
    for (size_t i = 0; one->granted != NULL && i < one->granted->setting_count; i++) {
        tctl_turnout_setting wanted = one->granted->settings[i];
        tctl_wire_throw(self->wire, wanted.turnout, wanted.setting);
    }
}

static void on_first_hit_of_entry(railway *self, train *one)
{
    tctl_wire_set_signal(self->wire, one->granted->signal, TCTL_RED);
    one->behind = one->berth / 2;
    one->came_by = one->granted;
    one->berth = one->granted->to;
    one->granted = NULL;
    one->signal_asked = one->signal_shows = one->at_exit = false;
    one->arrives = one->to_go_um[one->berth] == 0;
}

static void on_second_hit_of_entry(railway *self, train *one)
{
    self->holders[one->behind] = NULL;
    for (size_t i = 0; i + 1 < one->came_by->lock_count; i++) {
        self->holders[one->came_by->locks[i]] = NULL;
    }
    one->came_by = NULL;
}

static void on_event(railway *self, train *one, const tctl_wire_event *event)
{
    const tctl_node *nodes = self->layout->nodes;
    if (event->kind == TCTL_WIRE_SIGNAL_SET) {
        one->signal_shows |=
            one->signal_asked && one->granted->signal == event->id && event->value != TCTL_RED;
    } else if (event->kind != TCTL_WIRE_CLOSED) {
        return;
    } else if (one->came_by != NULL && nodes[one->came_by->entry].sensor == event->id) {
        on_second_hit_of_entry(self, one);
    } else if (one->granted != NULL && nodes[one->granted->entry].sensor == event->id) {
        on_first_hit_of_entry(self, one);
    } else if (!one->at_exit && nodes[self->legs[one->berth].exit].sensor == event->id) {
        one->at_exit = true;
        one->leaves_us = one->arrives ? sim_now_us(self->sim) + KIEL_DWELL_US : 0;
    }
}

static tctl_speed speed_for(const railway *self, const train *one)
{
    bool at_platform = block_of(self, one->berth)->station != TCTL_NONE;
    if (one->signal_shows) {
        return at_platform ? CAUTION : NORMAL;
    }
    if (one->at_exit) {
        return 0;
    }
    return at_platform && one->arrives ? SLOW : CAUTION;
}

static void tend(railway *self, train *one)
{
    tctl_us now_us = sim_now_us(self->sim);
    if (one->arrives && one->at_exit && now_us >= one->leaves_us) {
        self->result.trips++;
        self->result.longest_us =
            tctl_max(self->result.longest_us, now_us - KIEL_DWELL_US - one->ordered_us);
        one->arrives = false;
        one->stop++;
        aim_for_stop(self, one);
    }
    if (one->granted == NULL && !one->arrives) {
        ask_for_next_block(self, one);
    }
    /* The wire sends signals after turnouts, so a signal that shows proves that they are set. */
    if (one->granted != NULL && !one->signal_asked) {
        one->signal_asked = true;
        tctl_wire_set_signal(self->wire, one->granted->signal, TCTL_GREEN);
    }
    uint8_t step = TCTL_TOP_STEP;
    tctl_speed speed = speed_for(self, one);
    while (step > 0 && (speed == 0 || one->spec->loco->speed[step] > speed)) {
        step--;
    }
    tctl_wire_set_step(self->wire, one->spec->id, step);
}

/* Trains are tended in the order of their numbers, so the lower number wins a contest. */
static void take_a_step(railway *self, bool *ready)
{
    uint8_t bytes[256];
    tctl_us now_us = sim_now_us(self->sim);
    tctl_wire_receive(self->wire, now_us, bytes, sim_read(self->sim, bytes, NULL, sizeof bytes));
    tctl_wire_advance(self->wire, now_us);
    for (tctl_wire_event event; tctl_wire_next_event(self->wire, &event);) {
        *ready |= event.kind == TCTL_WIRE_READY;
        for (size_t i = 0; i < self->train_count; i++) {
            on_event(self, &self->trains[i], &event);
        }
    }
    for (size_t i = 0; *ready && i < self->train_count; i++) {
        tend(self, &self->trains[i]);
    }
    sim_write(self->sim, bytes, tctl_wire_transmit(self->wire, now_us, bytes));
    sim_advance(self->sim, tctl_min(tctl_wire_deadline_us(self->wire), now_us + TCTL_MS(100)));
}

static void add_train(railway *self, const kiel_service *service, size_t index)
{
    const tctl_train_spec *spec = &service->scenario->trains[index].spec;
    tctl_block_id block = self->layout->rules[spec->at.edge].block;
    train *one = &self->trains[self->train_count++];
    *one =
        (train){.spec = spec,
                .stops = service->stops[index],
                .to_go_um = files_allocate((size_t)2 * self->layout->block_count, sizeof(tctl_um)),
                .berth = (kiel_berth)(2 * block + spec->at.edge % 2)};
    self->holders[block] = one;
    tctl_wire_add_loco(self->wire, spec->id);
    aim_for_stop(self, one);
}

kiel_result kiel_run_published(const kiel_service *service)
{
    const tctl_layout *layout = &service->scenario->layout->track;
    size_t size = tctl_wire_memory_needed(layout, KIEL_MOST_TRAINS);
    void *memory = files_allocate(size, 1);
    files_error error;
    railway self = {
        .layout = layout,
        .sim = run_build_world(service->scenario, service->seed, &error),
        .wire = tctl_wire_create(layout, layout->protocol, KIEL_MOST_TRAINS, memory, size, 0),
        .legs = kiel_find_legs(layout),
        .holders = files_allocate(layout->block_count, sizeof(const train *))};
    while (self.train_count < service->scenario->train_count) {
        add_train(&self, service, self.train_count);
    }
    sim_expect_movement(self.sim, true);
    sim_incident incident = {.kind = SIM_INCIDENT_KIND_COUNT};
    for (bool ready = false;
         sim_now_us(self.sim) < service->duration_us && !sim_next_incident(self.sim, &incident);) {
        take_a_step(&self, &ready);
    }
    self.result.ran_us = sim_now_us(self.sim);
    self.result.jams = incident.kind == SIM_DEADLOCK;
    self.result.accidents = incident.kind != SIM_INCIDENT_KIND_COUNT && !self.result.jams;
    for (size_t i = 0; i < self.train_count; i++) {
        self.result.longest_us =
            tctl_max(self.result.longest_us, self.result.ran_us - self.trains[i].ordered_us);
        free(self.trains[i].to_go_um);
    }
    free((void *)self.holders);
    free(self.legs);
    free(memory);
    sim_destroy(self.sim);
    return self.result;
}
