/* The whole controller: orders and bytes in; bytes, events and a deadline out.
 *
 *     for (;;) {
 *         tctl_receive(controller, now, in, in_count);
 *         tctl_output output = tctl_step(controller, now);
 *         write(output.bytes, output.count);
 *         while (tctl_next_event(controller, &event)) { ... }
 *         sleep until output.deadline_us, or a byte, or a command;
 *     }
 *
 * All state lives in the caller's block. A copy of the block, put back at the same address,
 * restores the controller to that moment. Nothing here is thread-safe. */
#ifndef TRAINCTL_CONTROLLER_H
#define TRAINCTL_CONTROLLER_H

#include "trainctl/roster.h"
#include "trainctl/track.h"
#include "trainctl/wire.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tctl_controller tctl_controller;

typedef struct tctl_config {
    const tctl_layout *layout; /**< Must outlive the controller. */
    tctl_protocol protocol;
    uint16_t max_trains;
    /** Whether a thrown turnout counts as unproven until a report beyond it confirms it. */
    bool guarded_turnouts;
    /** Picks the places that roaming trains go to, and nothing else. */
    uint64_t roam_key;
    /** Plans only through track that no other train has in its plan: a baseline for benchmarks. */
    bool whole_routes;
    /** How much later than on a bare wire bytes may come and go, as over USB or a network. */
    tctl_us link_slack_us;
} tctl_config;

tctl_config tctl_default_config(const tctl_layout *layout);

size_t tctl_memory_needed(const tctl_config *config);

/** Builds a controller in `memory`, aligned as for int64_t. TCTL_NO_MEMORY if that is too small. */
tctl_status tctl_create(const tctl_config *config, void *memory, size_t size, tctl_us now_us,
                        tctl_controller **created);

typedef struct tctl_train_spec {
    tctl_train_id id;
    const tctl_loco *loco; /**< Must outlive the controller. */
    tctl_um length_um;     /**< With cars, which are coupled behind the loco. 0 for a bare loco. */
    tctl_place at;         /**< The centre of the pickup, facing as the loco does. */
    bool known;            /**< False if `at` is not known. */
} tctl_train_spec;

/** Why a call was refused, where the status alone does not say. */
typedef struct tctl_refusal {
    tctl_train_id train; /**< The train in the way, or TCTL_NONE. */
    tctl_um distance_um; /**< How far that train is from the spot. */
} tctl_refusal;

/** Adds a standing train, which lies along the turnouts as they are set.
 *  TCTL_HELD if it touches another, TCTL_DOES_NOT_FIT if it overhangs a dead end. */
tctl_status tctl_add_train(tctl_controller *controller, const tctl_train_spec *spec);

/** The details of the latest refusal. */
tctl_refusal tctl_last_refusal(const tctl_controller *controller);

/** Hands over bytes from the railway. Cheap: the work is left to tctl_step(). */
void tctl_receive(tctl_controller *controller, tctl_us now_us, const uint8_t *bytes, size_t count);

typedef struct tctl_output {
    uint8_t bytes[TCTL_WIRE_BURST]; /**< To be written at once. */
    size_t count;
    tctl_us deadline_us; /**< Always later than the time given. */
} tctl_output;

/** Does a bounded amount of work. Call it at the deadline, after bytes and after any order; a call
 *  at any other time changes nothing. Orders count as given at the time of the latest call. */
tctl_output tctl_step(tctl_controller *controller, tctl_us now_us);

const tctl_layout *tctl_controller_layout(const tctl_controller *controller);

/** The commanded tctl_setting of each turnout. */
const uint8_t *tctl_turnout_settings(const tctl_controller *controller);

#ifdef __cplusplus
}
#endif
#endif
