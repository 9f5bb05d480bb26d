/* A train: its loco's decoder, its motion, and the cells that it covers. */
#ifndef SIM_TRAIN_H
#define SIM_TRAIN_H

#include "sim/cells.h"
#include "sim/motion.h"

typedef enum sim_command_kind {
    SIM_COMMAND_STEP,
    SIM_COMMAND_REVERSE,       /**< Stops dead and turns. */
    SIM_COMMAND_BRAKE_REVERSE, /**< Brakes, and turns at rest. */
    SIM_COMMAND_STOP_DEAD,
    SIM_COMMAND_FUNCTIONS,
} sim_command_kind;

/** Each command also carries all the functions as the box has them. Bit 0 is the light. */
typedef struct sim_command {
    double due_us;
    uint32_t functions;
    uint8_t kind;
    uint8_t step;
} sim_command;

#define SIM_PENDING_COMMANDS 32U

/** The decoder works in *pace*: the speed that the loco would have with every factor at 1. */
typedef struct sim_decoder {
    double pace_from_below[TCTL_STEP_COUNT];
    double pace_from_above[TCTL_STEP_COUNT];
    double rise_us[TCTL_STEP_COUNT];
    double fall_us[TCTL_STEP_COUNT];
    double pace; /**< At the start of the train's motion. */
    double rate; /**< How fast the pace changes. */
    double ramp_end_pace;
    double wanted_pace;
    uint8_t step;
    bool turns_at_rest;
    uint32_t functions;
    uint32_t first_command;
    uint32_t command_count;
    sim_command commands[SIM_PENDING_COMMANDS];
} sim_decoder;

/** What the box remembers of a loco. The loco itself hears of it a little later. */
typedef struct sim_told {
    uint32_t functions;
    uint16_t speed_value;
    bool backwards;
} sim_told;

typedef enum sim_point_id { SIM_FRONT, SIM_PICKUP, SIM_REAR, SIM_POINT_COUNT } sim_point_id;

#define SIM_TOUCHES 4

typedef struct sim_touch {
    tctl_sensor_id sensor;
    bool missed;
} sim_touch;

/** One point of a train, on its way through the train's path. */
typedef struct sim_point {
    double leaves_um; /**< The train's position at which the point leaves its cell. */
    uint32_t index;   /**< Into the path, before wrapping. */
    sim_cell_id cell;
    uint32_t next_end; /**< The next in the list of train ends that are in this cell, or 0. */
    bool closes_sensors;
    uint8_t touch_count;
    sim_touch touches[SIM_TOUCHES];
} sim_point;

typedef enum sim_train_event {
    SIM_FRONT_CROSSES = SIM_FRONT,
    SIM_PICKUP_CROSSES = SIM_PICKUP,
    SIM_REAR_CROSSES = SIM_REAR,
    SIM_LEAVES_HELD_TRACK,
    SIM_HITS_TRAIN,
    SIM_RAMP_ENDS,
    SIM_COMMAND_ARRIVES,
    SIM_STALL_BEGINS,
    SIM_STALL_ENDS,
} sim_train_event;

typedef struct sim_train {
    /** The position is that of the pickup, and grows in the direction the train is set to run. */
    sim_motion motion;
    sim_point points[SIM_POINT_COUNT];
    double held_until_um;    /**< The position at which its front leaves held track in this cell. */
    double stalled_until_us; /**< SIM_NEVER unless it is stalled. */
    double run_until_stall_us;
    double loco_factor;
    double slow_factor;
    double travelled_um; /**< Up to the start of its motion. */
    sim_train_event next_event;
    uint32_t index;
    uint32_t hit_index; /**< The other train of SIM_HITS_TRAIN. */
    uint32_t hold_count;
    uint32_t forbidden_entry; /**< Where in its path it was called for `forbidden_pair`. */
    tctl_train_id id;
    tctl_turnout_id split_by; /**< It derails here as soon as it moves; or TCTL_NONE. */
    uint16_t forbidden_pair;  /**< The last that it was called for, or TCTL_NONE. */
    bool moving;
    bool backwards;
    bool at_buffer;
    bool wrecked;
    bool is_protected;
    bool trespassing;
    tctl_um length_um;
    tctl_um loco_length_um;
    tctl_um pickup_um;
    sim_random delay_random;
    sim_random miss_random;
    sim_random stall_random;
    sim_told told;
    sim_decoder decoder;
} sim_train;

/* decoder.c */

/** Draws how this loco differs from its roster entry. */
void sim_decoder_init(sim_train *train, const tctl_loco *loco, uint64_t seed,
                      const sim_world_rules *rules);

/** Begins the ramp towards `goal_pace` that lies in one band. Returns how long it takes. */
double sim_decoder_ramp_us(sim_decoder *decoder, double goal_pace);

/** Sends a command from the box to the loco. `step` matters only to SIM_COMMAND_STEP. */
void sim_decoder_send(sim_railway *sim, sim_train *train, sim_command_kind kind, uint8_t step);

/** Carries out the oldest command that is on its way. */
void sim_decoder_receive(sim_railway *sim, sim_train *train);

/* train.c. Whatever changes a train's speed goes between sim_train_settle() and _replan(). */

/** Makes now the start of the train's motion. */
void sim_train_settle(sim_railway *sim, sim_train *train);

/** Works out its motion from now on, and what it and its neighbours meet next. */
void sim_train_replan(sim_railway *sim, sim_train *train);

/** Finds its next event, with its motion as it is. */
void sim_train_schedule(sim_railway *sim, sim_train *train);

void sim_train_run_event(sim_railway *sim, sim_train *train);
void sim_train_wreck(sim_railway *sim, sim_train *train);
void sim_train_stall(sim_railway *sim, sim_train *train, double duration_us);

/* path.c */

/** Moves a point into its next cell. False, with nothing changed, if the front has none. */
bool sim_path_cross(sim_railway *sim, sim_train *train, sim_point_id id);

/** Turns a settled, standing train's direction of travel. */
void sim_path_reverse(sim_railway *sim, sim_train *train);

/** Adds the train's cells to the referee's tables, or takes them out. */
void sim_path_occupy(sim_railway *sim, sim_train *train);
void sim_path_vacate(sim_railway *sim, sim_train *train);

/** How far a point is into its cell. */
double sim_point_offset_um(const sim_railway *sim, const sim_point *point, double position_um);

/** Where a point is now. */
tctl_place sim_train_place(const sim_railway *sim, const sim_train *train, sim_point_id id);

/** The part of one edge that a train covers, measured along the true edge. */
typedef struct sim_span {
    tctl_edge_id edge;
    double from_um;
    double to_um;
} sim_span;

/** The number of cells under the train. The next two take an index below it, 0 being the rear. */
uint32_t sim_path_count(const sim_train *train);
const sim_cell *sim_path_cell(const sim_railway *sim, const sim_train *train, uint32_t index);

/** Joins the cells from `*index` to the end of their edge, and moves `*index` past them. */
sim_span sim_path_next_span(const sim_railway *sim, const sim_train *train, uint32_t *index);

#endif
