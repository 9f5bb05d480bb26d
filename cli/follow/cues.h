/* What a recording's bytes say, apart from the controller that sent them. */
#ifndef CLI_FOLLOW_CUES_H
#define CLI_FOLLOW_CUES_H

#include "files/recording.h"

typedef enum follow_cue_kind {
    FOLLOW_STEP,      /**< Loco `id` is given step `value`. */
    FOLLOW_TOGGLE,    /**< Loco `id` is reversed. */
    FOLLOW_HEADING,   /**< Loco `id` is set to run backwards if `value` is 1, or else forwards. */
    FOLLOW_ACCESSORY, /**< Address `id` is given the tctl_setting `value`. */
    FOLLOW_POWER,     /**< On if `value` is 1. */
    FOLLOW_SENSOR,    /**< Sensor `id` closes if `value` is 1, or else opens. */
    FOLLOW_TYPED,     /**< The console line in `record`. */
} follow_cue_kind;

typedef struct follow_cue {
    tctl_us time_us;
    size_t order;
    const files_record *record; /**< The one that it comes from. */
    follow_cue_kind kind;
    uint16_t id;
    uint8_t value;
} follow_cue;

/** How long before its cue a sensor that a 6051 reported may have closed. */
#define FOLLOW_POLL_WINDOW_US TCTL_MS(100)

/** The cues in the order of their times. The caller frees them. */
follow_cue *follow_read_cues(const files_recording *recording, size_t *count);

#endif
