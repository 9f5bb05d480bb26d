/* Units, ids and the one error type that every part of the library shares. */
#ifndef TRAINCTL_TYPES_H
#define TRAINCTL_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef int64_t tctl_um;    /**< A length, or a position along a line, in micrometres. */
typedef int64_t tctl_us;    /**< A time or a duration, in microseconds. */
typedef int32_t tctl_speed; /**< Micrometres per second. */

#define TCTL_MM(mm) ((tctl_um)1000 * (mm))
#define TCTL_MS(ms) ((tctl_us)1000 * (ms))
#define TCTL_SECOND TCTL_MS(1000)

/** Later than any time, and further than any length. Two of them add without overflow. */
#define TCTL_NEVER (INT64_MAX / 4)
#define TCTL_FAR (INT64_MAX / 4)

/* Indices into the tables of a tctl_layout. */
typedef uint16_t tctl_node_id;
typedef uint16_t tctl_edge_id;
typedef uint16_t tctl_turnout_id;
typedef uint16_t tctl_section_id;

/** A contact's position on the sensor bus: A1 is 0, A2 is 1, B1 is 16. */
typedef uint16_t tctl_sensor_id;

/** A train's number, which is also its loco's address on the wire. */
typedef uint16_t tctl_train_id;

/** No node, edge, turnout, section, sensor or train. */
#define TCTL_NONE ((uint16_t)0xFFFF)

#define TCTL_TOP_STEP 14
#define TCTL_STEP_COUNT (TCTL_TOP_STEP + 1)

/** Room for a name and its terminating zero. */
#define TCTL_NAME_SIZE 32

typedef enum tctl_status {
    TCTL_OK = 0,
    TCTL_INVALID,   /**< An argument is out of range, or text does not parse. */
    TCTL_NO_MEMORY, /**< The caller's block is too small, or a stated limit is reached. */
    TCTL_UNKNOWN_TRAIN,
    TCTL_UNKNOWN_PLACE,
    TCTL_UNKNOWN_TURNOUT,
    TCTL_OFF_TRACK, /**< An offset runs past a dead end. */
    TCTL_NO_ROUTE,
    TCTL_DOES_NOT_FIT, /**< The train is too long for the place. */
    TCTL_HELD,         /**< A train holds the track. */
    TCTL_FORBIDDEN,    /**< The layout's rules do not allow it. */
    TCTL_BUSY,         /**< Not possible in the present state; it may be later. */
} tctl_status;

/** A few words for a status, such as "no way exists". Never NULL. */
const char *tctl_status_text(tctl_status status);

#ifdef __cplusplus
}
#endif
#endif
