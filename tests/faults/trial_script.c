/* Drawing a trial's trains, stops and fault, and writing them as a scenario. */
#include "tests/faults/reach.h"
#include "tests/faults/trial.h"
#include "trainctl/place.h"

#include <stdlib.h>

#define SENSORS 80U
#define TURNOUTS 22U
#define STOPS 5

/* Faults strike between these times, while all three trains are under way. */
#define FIRST_MOMENT_MS 3000U
#define LAST_MOMENT_MS 40000U

/* A stop has at least this much track on both sides, so that any loco fits either way round. */
#define ROOM_UM TCTL_MM(250)

typedef struct author {
    trial *trial;
    FILE *out;
    unsigned short random[3];
    tctl_turnout_setting stuck;
    reach_set stops;
    tctl_train_id ids[TRIAL_TRAINS];
} author;

const char *trial_kind_name(trial_kind kind)
{
    static const char *const names[TRIAL_KIND_COUNT] = {
        "sensor-dead",      "sensor-stuck",  "turnout-stuck", "stall",
        "stall-on-sensor",  "stall-in-stub", "slow",          "link-blink",
        "link-at-reversal", "link-outage",   "link-drop",     "link-junk",
        "power-off",        "no-fault"};
    return names[kind];
}

uint32_t trial_count(trial_kind kind)
{
    if (kind == TRIAL_SENSOR_DEAD || kind == TRIAL_SENSOR_STUCK) {
        return 4 * SENSORS;
    }
    return kind == TRIAL_TURNOUT_STUCK ? 4 * 2 * TURNOUTS : 100;
}

const char *trial_layout_name(uint32_t number)
{
    return number % 2 == 0 ? "waterloo-a" : "waterloo-b";
}

static uint32_t draw(author *self, uint32_t least, uint32_t most)
{
    return least + (uint32_t)(nrand48(self->random) >> 4) % (most - least + 1);
}

static const char *name_of(const author *self, tctl_node_id node)
{
    return self->trial->layout->nodes[node].name;
}

static bool is_cramped(const tctl_layout *layout, tctl_node_id node)
{
    const tctl_node *here = &layout->nodes[node];
    return reach_ends_within(layout, here->out[0], ROOM_UM) ||
           reach_ends_within(layout, layout->nodes[here->reverse].out[0], ROOM_UM);
}

static void write_stop(author *self, tctl_node_id node)
{
    const tctl_layout *layout = self->trial->layout;
    fprintf(self->out, " %s", name_of(self, node));
    if (is_cramped(layout, node)) {
        bool faces_buffer = reach_ends_within(layout, layout->nodes[node].out[0], ROOM_UM);
        fputs(faces_buffer ? "-150" : "+150", self->out);
    }
    self->trial->possible++;
}

static tctl_node_id draw_stop(author *self, bool in_stub)
{
    const tctl_layout *layout = self->trial->layout;
    for (;;) {
        tctl_node_id node = (tctl_node_id)draw(self, 0, layout->node_count - 1U);
        if (self->stops.has[node] &&
            (!in_stub || reach_ends_within(layout, layout->nodes[node].out[0], TCTL_MM(1000)))) {
            return node;
        }
    }
}

/* Every other stop is `often`, unless that is TCTL_NONE. */
static void write_schedule(author *self, tctl_train_id id, tctl_node_id often)
{
    fprintf(self->out, "  schedule %d", id);
    for (int i = 0; i < STOPS; i++) {
        bool in_stub = self->trial->kind == TRIAL_STALL_IN_STUB && i % 2 == 0;
        write_stop(self, often != TCTL_NONE && i % 2 == 1 ? often : draw_stop(self, in_stub));
    }
    fputs("\n", self->out);
}

static void write_trains(author *self)
{
    static const tctl_train_id locos[] = {1, 2, 24, 47, 58, 74, 77, 78, 79};
    static const char *const starts[TRIAL_TRAINS][2] = {
        {"C13+400", "E8+400"}, {"B1+200", "D13+200"}, {"B5+200", "D4+200"}};
    uint32_t loco = draw(self, 0, 8);
    fputs("trains:\n", self->out);
    for (size_t i = 0; i < TRIAL_TRAINS; i++) {
        loco += draw(self, 1, 4);
        self->ids[i] = locos[loco % 9];
        fprintf(self->out, "  - {id: %d, at: %s}\n", self->ids[i], starts[i][draw(self, 0, 1)]);
    }
    self->trial->victim = self->ids[0];
}

static tctl_node_id sensor_on_trial(const trial *self)
{
    tctl_node_id node = 0;
    while (self->layout->nodes[node].sensor != self->number / 4 % SENSORS) {
        node++;
    }
    return node;
}

/* The victim is sent down the leg that the turnout cannot take. Where there is no way round, it is
 * left to try for a minute and then given other work. */
static void write_stuck_turnout(author *self)
{
    const tctl_layout *layout = self->trial->layout;
    const tctl_turnout *turnout = &layout->turnouts[self->stuck.turnout];
    tctl_edge_id leg = layout->nodes[turnout->branch].out[self->stuck.setting == TCTL_STRAIGHT];
    tctl_node_id beyond = reach_next_sensor(layout, leg);
    bool possible = beyond != TCTL_NONE && self->stops.has[beyond];
    fprintf(self->out, "  sw %d %c\n  sleep 4s\n  fault turnout %d stuck\n", turnout->number,
            self->stuck.setting == TCTL_CURVED ? 'c' : 's', turnout->number);
    write_schedule(self, self->ids[1], TCTL_NONE);
    write_schedule(self, self->ids[2], TCTL_NONE);
    if (!possible && beyond != TCTL_NONE) {
        fprintf(self->out, "  route %d", self->ids[0]);
        write_stop(self, beyond);
        self->trial->possible--;
        fputs("\n  sleep 1min\n", self->out);
    }
    write_schedule(self, self->ids[0], possible ? beyond : TCTL_NONE);
}

static uint32_t draw_duration_ms(author *self)
{
    static const uint32_t longest_ms[] = {5000, 20000, 60000, 300000};
    switch (self->trial->kind) {
    case TRIAL_LINK_BLINK:
    case TRIAL_LINK_AT_REVERSAL: return draw(self, 0, 1) == 0 ? 500 : draw(self, 20, 500);
    case TRIAL_LINK_OUTAGE: return draw(self, 501, longest_ms[draw(self, 0, 1)] / 2);
    case TRIAL_POWER_OFF: return draw(self, 100, longest_ms[draw(self, 0, 3)]);
    case TRIAL_STALL:
    case TRIAL_STALL_ON_SENSOR:
    case TRIAL_STALL_IN_STUB: return draw(self, 2000, longest_ms[draw(self, 0, 3)]);
    default: return 0;
    }
}

static void write_fault(author *self)
{
    trial *it = self->trial;
    unsigned ms = draw_duration_ms(self);
    it->lasts_us = TCTL_MS(ms);
    fprintf(self->out, "  sleep %lldms\n", (long long)it->moment_us / 1000);
    switch (it->kind) {
    case TRIAL_SENSOR_DEAD:
    case TRIAL_SENSOR_STUCK:
        fprintf(self->out, "  fault sensor %s %s\n", name_of(self, sensor_on_trial(it)),
                it->kind == TRIAL_SENSOR_DEAD ? "dead" : "stuck");
        break;
    case TRIAL_STALL:
    case TRIAL_STALL_ON_SENSOR:
    case TRIAL_STALL_IN_STUB:
        fprintf(self->out, "  fault train %d stall %ums\n", it->victim, ms);
        break;
    case TRIAL_SLOW:
        fprintf(self->out, "  fault train %d slow 20\n  sleep %us\n  fault train %d slow 0\n",
                it->victim, draw(self, 5, 60), it->victim);
        break;
    case TRIAL_LINK_DROP: fprintf(self->out, "  fault link drop %u\n", draw(self, 1, 12)); break;
    case TRIAL_LINK_JUNK: fprintf(self->out, "  fault link junk %u\n", draw(self, 1, 12)); break;
    case TRIAL_POWER_OFF: fprintf(self->out, "  fault power off %ums\n", ms); break;
    case TRIAL_NO_FAULT: break;
    default: fprintf(self->out, "  fault link down %ums\n", ms); break;
    }
}

static void write_script(author *self)
{
    trial *it = self->trial;
    if (it->kind == TRIAL_TURNOUT_STUCK) {
        write_stuck_turnout(self);
        return;
    }
    bool of_sensor = it->kind == TRIAL_SENSOR_DEAD || it->kind == TRIAL_SENSOR_STUCK;
    for (size_t i = 0; i < TRIAL_TRAINS; i++) {
        write_schedule(self, self->ids[i], of_sensor && i == 0 ? sensor_on_trial(it) : TCTL_NONE);
    }
    if (it->moment_us != TCTL_NEVER) {
        write_fault(self);
    }
}

char *trial_write(trial *self)
{
    uint32_t mixed = (self->number + 1) * 2654435761U;
    files_draft draft;
    author writer = {.trial = self,
                     .out = files_draft_open(&draft),
                     .random = {(unsigned short)mixed, (unsigned short)(mixed >> 16),
                                (unsigned short)self->kind},
                     .stuck = {TCTL_NONE, TCTL_STRAIGHT}};
    if (self->kind == TRIAL_TURNOUT_STUCK) {
        writer.stuck = (tctl_turnout_setting){(tctl_turnout_id)(self->number / 8 % TURNOUTS),
                                              (tctl_setting)(self->number / 4 % 2)};
    }
    writer.stops =
        reach_round_trips(self->layout, tctl_node_find(self->layout, "C13"), writer.stuck);
    tctl_us drawn_us = TCTL_MS(draw(&writer, FIRST_MOMENT_MS, LAST_MOMENT_MS));
    self->moment_us = self->moment_us == 0 ? drawn_us : self->moment_us;
    self->possible = 0;
    fprintf(writer.out, "format: 1\ntrack: %s\nprotocol: %s\nseed: %u\nlimit: 20min\n",
            trial_layout_name(self->number), self->number / 2 % 2 == 0 ? "6051" : "can",
            self->number + 1000U * self->kind);
    write_trains(&writer);
    fputs("script: |\n", writer.out);
    write_script(&writer);
    fputs("  wait\n", writer.out);
    return files_draft_close(&draft);
}
