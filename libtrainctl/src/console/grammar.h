/* The one table of commands, which parsing, completion and `help` all read. */
#ifndef TRAINCTL_CONSOLE_GRAMMAR_H
#define TRAINCTL_CONSOLE_GRAMMAR_H

#include "trainctl/console.h"

typedef enum tctl_operand {
    TCTL_ARG_END,
    TCTL_ARG_TRAIN,
    TCTL_ARG_TRAINS, /**< One or more, or `all`. */
    TCTL_ARG_NEW_TRAIN,
    TCTL_ARG_PLACE,
    TCTL_ARG_PLACE_MAYBE_OFFSET,
    TCTL_ARG_PLACE_AND_OFFSET,
    TCTL_ARG_MAYBE_PLACE,
    TCTL_ARG_PLACES,
    TCTL_ARG_VIA,
    TCTL_ARG_PACE,
    TCTL_ARG_MAYBE_PACE,
    TCTL_ARG_TOP_STEP,
    TCTL_ARG_HAND_STEP,
    TCTL_ARG_DWELL_AND_REPEAT,
    TCTL_ARG_FUNCTION,
    TCTL_ARG_ON_OFF,
    TCTL_ARG_DISTANCE,
    TCTL_ARG_TURNOUT,
    TCTL_ARG_SETTING,
    TCTL_ARG_MAYBE_VERB,
} tctl_operand;

#define TCTL_MAX_OPERANDS 4

typedef struct tctl_syntax {
    const char *name;
    const char *usage;
    const char *meaning;
    tctl_operand operands[TCTL_MAX_OPERANDS];
} tctl_syntax;

/** NULL past the last verb. */
const tctl_syntax *tctl_syntax_of(tctl_verb verb);

/** TCTL_VERB_NOTHING if `word` is no verb. */
tctl_verb tctl_verb_find(const char *word);

/** The fixed words that an operand takes. The list ends with NULL, and may be empty. */
const char *const *tctl_operand_words(tctl_operand operand);

#endif
