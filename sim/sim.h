/* The railway as it really is: locos, turnouts, sensors, the box on the wire, faults and a referee.
 *
 * The simulator jumps from event to event. A run depends only on its configuration and on what was
 * put in at which time: never on how it was advanced, or on what was looked at. Every input takes
 * effect at sim_now_us(), which starts at 0. Places are in the layout's own lengths, even where the
 * true track is a little longer or shorter.
 *
 *     while (running) {
 *         tctl_us now_us = sim_advance(sim, controller's deadline);
 *         give sim_read() to the controller, and its answer to sim_write();
 *         while (sim_next_incident(sim, &incident)) ...
 *     }
 */
#ifndef TRAINCTL_SIM_H
#define TRAINCTL_SIM_H

#include "trainctl/roster.h"
#include "trainctl/track.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sim_railway sim_railway;

/** How the truth differs from the layout and the roster. */
typedef enum sim_world { SIM_IDEAL, SIM_LAB, SIM_HARSH } sim_world;

typedef struct sim_config {
    const tctl_layout *layout; /**< The caller keeps it alive. */
    sim_world world;
    tctl_protocol protocol;
    uint64_t seed;
    uint16_t max_trains;
} sim_config;

/** The `lab` world, the layout's protocol, seed 1 and room for 16 trains. */
sim_config sim_default_config(const tctl_layout *layout);

/** An empty railway with the power on and every turnout straight. NULL if memory runs out. */
sim_railway *sim_create(const sim_config *config);

/** Accepts NULL. */
void sim_destroy(sim_railway *sim);

/* ---- Trains ---- */

typedef struct sim_train_spec {
    tctl_train_id id;      /**< Its address on the wire. */
    const tctl_loco *loco; /**< Copied. */
    tctl_place place;      /**< The centre of the pickup, facing as the loco's nose does. */
    tctl_um length_um;     /**< The whole train, cars behind the loco. 0 means the loco alone. */
} sim_train_spec;

/** The train that is in the way. */
typedef struct sim_overlap {
    tctl_train_id train;
    tctl_um by_um; /**< 0 if the two stand side by side in a fouling zone. */
} sim_overlap;

/** Puts a standing train on the track; its body follows the turnouts as they lie.
 *  TCTL_HELD, with `*overlap` (which may be NULL), if it would touch another train or itself;
 *  TCTL_OFF_TRACK if it would stick out past a buffer; TCTL_INVALID if the id is taken;
 *  TCTL_NO_MEMORY past `max_trains`. */
tctl_status sim_add_train(sim_railway *sim, const sim_train_spec *spec, sim_overlap *overlap);

/* ---- Time and the wire ---- */

tctl_us sim_now_us(const sim_railway *sim);

/** Runs until `until_us`, but stops early once a whole reply (a dump, a CAN frame) has arrived or
 *  an incident has been called. Returns the time reached. */
tctl_us sim_advance(sim_railway *sim, tctl_us until_us);

/** No reply is complete and no incident is called before this time. TCTL_NEVER if all is still. */
tctl_us sim_next_event_us(const sim_railway *sim);

/** Puts bytes on the line. They reach the box at the line's own pace, behind any that are still on
 *  their way. Returns how many fitted into the queue; the others are lost. */
size_t sim_write(sim_railway *sim, const uint8_t *bytes, size_t count);

/** True if the last byte of a reply has arrived and is unread. */
bool sim_has_reply(const sim_railway *sim);

/** Takes up to `capacity` reply bytes that have arrived, and their times unless `times_us` is NULL.
 *  Early bytes of a dump are there at their own times, though only its last stops sim_advance(). */
size_t sim_read(sim_railway *sim, uint8_t *bytes, tctl_us *times_us, size_t capacity);

/** When the next unread reply byte arrives, as far as is known now; or TCTL_NEVER. */
tctl_us sim_next_byte_us(const sim_railway *sim);

/* ---- The referee ---- */

typedef enum sim_incident_kind {
    SIM_COLLISION,
    SIM_BUFFER,
    SIM_DERAILMENT,
    SIM_FORBIDDEN_SETTING,
    SIM_COIL_BURNOUT,
    SIM_HARD_REVERSE,
    SIM_SIGNAL_PASSED,
    SIM_DEADLOCK,
    SIM_TRESPASS,
    SIM_INCIDENT_KIND_COUNT
} sim_incident_kind;

typedef struct sim_incident {
    sim_incident_kind kind;
    tctl_us time_us;
    tctl_train_id trains[2]; /**< TCTL_NONE where there are fewer. */
    tctl_turnout_id turnout; /**< TCTL_NONE unless a turnout is involved. */
    tctl_place place;        /**< Its edge is TCTL_NONE for a deadlock. */
} sim_incident;

/** The name that scripts and results use, such as "hard-reverse". */
const char *sim_incident_name(sim_incident_kind kind);

/** Takes the oldest incident. False if there is none. Inputs can raise incidents too. */
bool sim_next_incident(sim_railway *sim, sim_incident *incident);

/** States the track that the controller claims for a train, in any order and either direction.
 *  The stretches are copied. Until the first call a train is unprotected and cannot trespass.
 *  TCTL_NO_MEMORY, and unprotected, if too many are left after joining those that touch: there is
 *  room for two per piece of the layout, up to 1,024. */
tctl_status sim_set_holds(sim_railway *sim, tctl_train_id id, bool is_protected,
                          const tctl_stretch *stretches, size_t count);

/** States whether journeys are open that no dwell or closed track explains. If so, 60 s in which
 *  nothing moves and no fault is in force is a deadlock. O(1); repeating a value changes nothing.
 */
void sim_expect_movement(sim_railway *sim, bool expected);

/* ---- Misuse of the box: no incident in itself, but often the reason for one ---- */

typedef enum sim_misuse_kind {
    SIM_MISUSE_BYTE_DURING_DUMP, /**< `number` is the byte. It waits until the dump is over. */
    SIM_MISUSE_COIL_LEFT_ON,     /**< `number` is the turnout's, as users name it. */
    SIM_MISUSE_REVERSE_AT_SPEED, /**< `number` is the train's. */
    SIM_MISUSE_UNKNOWN_LOCO,     /**< `number` is the address, as for the next. */
    SIM_MISUSE_UNKNOWN_ACCESSORY,
    SIM_MISUSE_UNKNOWN_COMMAND, /**< `number` is the byte, or the CAN command. */
    SIM_MISUSE_KIND_COUNT
} sim_misuse_kind;

typedef struct sim_misuse {
    sim_misuse_kind kind;
    tctl_us time_us;
    uint32_t number;
} sim_misuse;

/** The name that results use, such as "unknown-loco". */
const char *sim_misuse_name(sim_misuse_kind kind);

/** Takes the oldest note of misuse. Up to 64 wait to be read; later ones are only counted. */
bool sim_next_misuse(sim_railway *sim, sim_misuse *misuse);

uint64_t sim_misuse_count(const sim_railway *sim, sim_misuse_kind kind);

/** Writes what happened and what to do instead, cut to `size` with its terminating zero. */
void sim_explain_misuse(const sim_misuse *misuse, char *text, size_t size);

/* ---- Faults. Each returns TCTL_OK or says which argument is unknown. ---- */

typedef enum sim_sensor_fault {
    SIM_SENSOR_OK,
    SIM_SENSOR_DEAD,
    SIM_SENSOR_STUCK,
    SIM_SENSOR_GHOST, /**< One false report, now. */
} sim_sensor_fault;

typedef enum sim_turnout_fault {
    SIM_TURNOUT_OK,
    SIM_TURNOUT_STUCK,
    SIM_TURNOUT_FLIP, /**< Moved by hand, now. */
} sim_turnout_fault;

tctl_status sim_fault_sensor(sim_railway *sim, tctl_sensor_id id, sim_sensor_fault fault);
tctl_status sim_fault_turnout(sim_railway *sim, tctl_turnout_id id, sim_turnout_fault fault);

/** The loco stops dead, still takes commands, and afterwards starts from rest. */
tctl_status sim_fault_stall(sim_railway *sim, tctl_train_id id, tctl_us duration_us);

/** The loco runs `percent` (0 to 100) slower from now on; 0 mends it. */
tctl_status sim_fault_slow(sim_railway *sim, tctl_train_id id, int percent);

/** Lifts a train or a wreck and sets it down at rest, set to run the way `place` faces. Fails like
 *  sim_add_train(), and then leaves it where it was. It cannot trespass until its track is held. */
tctl_status sim_fault_move(sim_railway *sim, tctl_train_id id, tctl_place place,
                           sim_overlap *overlap);

/** Loses the bytes of both directions. */
void sim_fault_link_down(sim_railway *sim, tctl_us duration_us);

/** Loses the next `count` reply bytes, or CAN frames. */
void sim_fault_link_drop(sim_railway *sim, uint32_t count);

/** Adds `count` random bytes, or CAN frames, to the replies. */
void sim_fault_link_junk(sim_railway *sim, uint32_t count);

/** The track is dead for a while, whatever the box is told. */
void sim_fault_power_off(sim_railway *sim, tctl_us duration_us);

/* ---- Looking at the truth, as of sim_now_us() ---- */

typedef struct sim_train_view {
    tctl_train_id id;
    uint8_t step; /**< The last that the loco received. */
    bool lights;
    bool backwards; /**< It is set to run tail first. */
    bool stalled;
    bool wrecked;
    uint32_t functions; /**< Bit n is function n, from 1. */
    tctl_speed speed;
    /* All three face the way the train is set to run. */
    tctl_place pickup;
    tctl_place front;
    tctl_place rear;
    tctl_um length_um;
    tctl_um loco_length_um;
    tctl_um travelled_um; /**< In both directions together. */
} sim_train_view;

size_t sim_train_count(const sim_railway *sim);

/** Trains are indexed in the order in which they were added. */
tctl_train_id sim_train_at(const sim_railway *sim, size_t index);

tctl_status sim_view_train(const sim_railway *sim, tctl_train_id id, sim_train_view *view);

/** False for an unknown train. O(1). */
bool sim_train_is_moving(const sim_railway *sim, tctl_train_id id);

/** The track under a train, from rear to front. Writes up to `capacity` stretches, and returns how
 *  many there are. */
size_t sim_train_body(const sim_railway *sim, tctl_train_id id, tctl_stretch *stretches,
                      size_t capacity);

typedef struct sim_distance {
    /** The shortest way along the track, without reversing, between the place and the pickup.
     *  Positive if the pickup is past the place, in the direction that the place faces. */
    tctl_um past_um;
    bool same_way; /**< The train is set to run the way the place faces. */
} sim_distance;

/** TCTL_NO_ROUTE if no such way exists. Searches the graph outwards from the place. */
tctl_status sim_distance_to(const sim_railway *sim, tctl_train_id id, tctl_place place,
                            sim_distance *distance);

/** One tctl_setting per turnout: how the blades really lie. Valid until sim_destroy(). */
const uint8_t *sim_turnout_settings(const sim_railway *sim);

typedef enum sim_aspect { SIM_RED, SIM_GREEN, SIM_YELLOW } sim_aspect;

sim_aspect sim_signal_aspect(const sim_railway *sim, tctl_signal_id id);

/** `lamp` is an index into the layout's lamps. */
bool sim_lamp_is_lit(const sim_railway *sim, size_t lamp);

bool sim_sensor_is_closed(const sim_railway *sim, tctl_sensor_id id);
bool sim_has_power(const sim_railway *sim);

/** The fault in force: never a ghost or a flip, which are over at once. */
sim_sensor_fault sim_sensor_fault_of(const sim_railway *sim, tctl_sensor_id id);
sim_turnout_fault sim_turnout_fault_of(const sim_railway *sim, tctl_turnout_id id);

/** The train whose pickup was on a sensor at some moment of a recent window; `likely` if several
 *  were and it is one of them. TCTL_NONE means that a report in that window was a ghost. */
tctl_train_id sim_who_closed(const sim_railway *sim, tctl_sensor_id id, tctl_us earliest_us,
                             tctl_us latest_us, tctl_train_id likely);

/* ---- Rewind ---- */

/** The size of the one block that holds all that can change. */
size_t sim_state_size(const sim_railway *sim);

void sim_save(const sim_railway *sim, void *state);

/** `state` comes from sim_save() of a railway with the same configuration. */
void sim_restore(sim_railway *sim, const void *state);

#ifdef __cplusplus
}
#endif
#endif
