/* The simulator's insides.
 *
 * All that can change lies in one block, which holds no pointers and so can be copied. The handle
 * points into that block, and holds what stays fixed during a run. */
#ifndef SIM_RAILWAY_H
#define SIM_RAILWAY_H

#include "sim/agenda.h"
#include "sim/link.h"
#include "sim/train.h"

#define SIM_NOTES 64U
#define SIM_PASSES 8U

/** The most cells that a train can cover. One that would cover more stops as at a buffer. */
#define SIM_LONGEST_PATH 1024U

/** Timers of the agenda. One per turnout follows these, and then one per train. */
enum { SIM_GHOST_TIMER, SIM_POWER_TIMER, SIM_DEADLOCK_TIMER, SIM_TURNOUT_TIMERS };

typedef struct sim_pass {
    tctl_us from_us;
    tctl_us to_us; /**< TCTL_NEVER while it lasts. */
    tctl_train_id train;
} sim_pass;

typedef struct sim_sensor {
    tctl_us changed_us;
    bool has_changed;
    uint16_t touches;
    sim_sensor_fault fault;
    uint32_t pass_count;
    sim_pass passes[SIM_PASSES]; /**< The latest, as a ring. */
} sim_sensor;

/** The times are SIM_NEVER while nothing of the kind is coming. */
typedef struct sim_turnout {
    double moves_us;
    double burns_us;
    double releases_us;
    double travel_us;
    sim_random random;
    tctl_setting commanded;
    tctl_setting pulled; /**< Where the blades go at `moves_us`. */
    bool coil_on;
    bool ignoring; /**< The command that switched the coil on has no effect. */
    bool stuck;
} sim_turnout;

typedef struct sim_accessory {
    bool is_light; /**< A signal or a lamp. */
    bool is_turnout;
    tctl_turnout_id turnout;
} sim_accessory;

typedef struct sim_referee {
    sim_queue incident_queue;
    sim_queue misuse_queue;
    bool has_called; /**< Since sim_advance() began. */
    bool expects_movement;
    uint32_t moving_count;
    uint32_t forbidden_count; /**< The pairs that hold, as commanded. */
    double excused_until_us;  /**< Standing still is explained up to this time. */
    double deadlock_us;       /**< When it last called one. */
    uint64_t misuse_counts[SIM_MISUSE_KIND_COUNT];
    sim_incident incidents[SIM_NOTES];
    sim_misuse misuses[SIM_NOTES];
} sim_referee;

typedef struct sim_state {
    double now_us; /**< A whole number, except while an event runs. */
    uint32_t agenda_count;
    uint32_t train_count;
    bool power_wanted;
    bool has_power;
    double power_fault_until_us;
    sim_random ghost_random;
    sim_link link;
    sim_6051 box_6051;
    sim_can box_can;
    sim_referee referee;
} sim_state;

struct sim_railway {
    sim_config config;
    sim_world_rules rules;
    sim_track track;
    tctl_sensor_id *fitted_sensors; /**< The ids that the layout uses. */
    uint32_t fitted_count;
    sim_accessory *accessories; /**< By address. */
    uint32_t address_count;
    uint32_t sensor_bytes;
    uint32_t path_mask;
    uint32_t queue_mask;
    uint32_t id_mask;
    uint32_t hold_capacity;

    size_t state_size;
    sim_state *state; /**< The start of the block; all below points into it. */
    sim_agenda agenda;
    sim_train *trains;
    uint16_t *train_by_id; /**< Open addressing; holds a train's index plus 1. */
    sim_cell_id *paths;    /**< A ring per train. */
    tctl_stretch *holds;
    uint32_t *first_end;  /**< For each pair of cells, the list of train ends in it. */
    uint32_t *zone_loads; /**< For each zone, how many of its cells are in trains' paths. */
    sim_turnout *turnouts;
    uint8_t *settings;
    bool *lit; /**< By address: the signal or lamp there was last told "straight". */
    sim_sensor *sensors;
    uint8_t *closed; /**< A bit per sensor, in the order of a dump, like `latched`. */
    uint8_t *latched;
    sim_byte *requests;
    sim_byte *replies;
};

static inline sim_cell_id *sim_path_slot(const sim_railway *sim, const sim_train *train,
                                         uint32_t index)
{
    return &sim->paths[(size_t)train->index * (sim->path_mask + 1) + (index & sim->path_mask)];
}

/** A train's front or rear, as an element of the lists of ends. 0 ends a list. */
static inline uint32_t sim_end_id(const sim_train *train, sim_point_id point)
{
    return 2 * (train->index + 1) + (point == SIM_REAR);
}

static inline sim_train *sim_end_train(const sim_railway *sim, uint32_t end)
{
    return &sim->trains[end / 2 - 1];
}

static inline sim_point *sim_end_point(const sim_railway *sim, uint32_t end)
{
    return &sim_end_train(sim, end)->points[end % 2 == 0 ? SIM_FRONT : SIM_REAR];
}

static inline uint32_t sim_train_timer(const sim_railway *sim, const sim_train *train)
{
    return SIM_TURNOUT_TIMERS + (uint32_t)sim->config.layout->turnout_count + train->index;
}

/** The entry of `train_by_id` that has this train, or the free one where it would go. */
static inline uint16_t *sim_id_slot(const sim_railway *sim, uint32_t id)
{
    uint32_t slot = id & sim->id_mask;
    while (sim->train_by_id[slot] != 0 && sim->trains[sim->train_by_id[slot] - 1].id != id) {
        slot = (slot + 1) & sim->id_mask;
    }
    return &sim->train_by_id[slot];
}

/** NULL if there is no such train. */
static inline sim_train *sim_find_train(const sim_railway *sim, uint32_t id)
{
    uint16_t entry = *sim_id_slot(sim, id);
    return entry == 0 ? NULL : &sim->trains[entry - 1];
}

/* power.c */

/** Follows a change of `power_wanted` or of the fault. */
void sim_power_update(sim_railway *sim);

/* sensors.c */

/** Makes the sensors that a point closes those of its cell. A pass may be missed if it is moving.
 */
void sim_sensors_touch(sim_railway *sim, sim_train *train, sim_point *point);
void sim_sensors_release(sim_railway *sim, const sim_train *train, sim_point *point);
void sim_sensors_plan_ghost(sim_railway *sim);
void sim_sensors_run_ghost(sim_railway *sim);

/* accessories.c */

/** False if memory runs out. */
bool sim_accessories_list(sim_railway *sim);

/** The turnout at a wire address, or TCTL_NONE. An address with nothing at it is misuse. */
tctl_turnout_id sim_turnout_addressed(sim_railway *sim, uint32_t address);

/** Sets the signal or lamp at a wire address, if there is one. These have no coil. */
void sim_light_set(sim_railway *sim, uint32_t address, tctl_setting setting);

/* turnouts.c */

void sim_turnouts_init(sim_railway *sim);

/** Switches a coil on. The box releases it after `on_us`, which may be SIM_NEVER. */
void sim_turnout_energise(sim_railway *sim, tctl_turnout_id id, tctl_setting setting, double on_us);
void sim_turnout_release(sim_railway *sim, tctl_turnout_id id);
void sim_turnout_follow_power(sim_railway *sim, tctl_turnout_id id);
void sim_turnout_run_event(sim_railway *sim, tctl_turnout_id id);

/* referee.c */

/** Stamps an incident with the time, and queues it. */
void sim_call_incident(sim_railway *sim, sim_incident incident);

/** Calls an incident at a train's front. `other` may be NULL. */
void sim_call(sim_railway *sim, sim_incident_kind kind, const sim_train *train,
              const sim_train *other);

/** Calls an incident at a turnout's toe. `train` may be NULL. */
void sim_call_at_turnout(sim_railway *sim, sim_incident_kind kind, const sim_train *train,
                         tctl_turnout_id turnout);

/** Judges a front that has just gone from cell `from` into the next. */
void sim_judge_entry(sim_railway *sim, sim_train *train, const sim_cell *from);
void sim_judge_blades(sim_railway *sim, tctl_turnout_id turnout);
void sim_count_forbidden_pairs(sim_railway *sim);

/** The train that is in the zone which rivals this one, or NULL. */
sim_train *sim_rival_in_zone(const sim_railway *sim, const sim_train *train, sim_zone_id zone);

/* deadlock.c */

/** Explains standing still up to a time, which may lie ahead. */
void sim_excuse_until(sim_railway *sim, double time_us);
void sim_judge_deadlock(sim_railway *sim);

/* trespass.c */

/** Judges the whole of a train against its held track. */
void sim_judge_holds(sim_railway *sim, sim_train *train);

/** Sets `held_until_um`. */
void sim_find_hold_limit(const sim_railway *sim, sim_train *train);

/* misuse.c */

void sim_note_misuse(sim_railway *sim, sim_misuse_kind kind, uint32_t number);

/** The train at a wire address. NULL, with a note of misuse, if there is none. */
sim_train *sim_train_addressed(sim_railway *sim, uint32_t address);

#endif
