/* The four rules that keep trains apart. A test build can switch one off, to show that the referee
 * then calls an incident; in any other build they are always on. */
#ifndef TRAINCTL_CONTROL_RULES_H
#define TRAINCTL_CONTROL_RULES_H

#include <stdbool.h>

typedef enum tctl_rule {
    TCTL_RULE_AUTHORITY = 1, /**< A train can always stop within what it holds. */
    TCTL_RULE_EVIDENCE,      /**< Track is given back on reports only. */
    TCTL_RULE_BLADES,        /**< No train runs on to a turnout until its blades have moved. */
    TCTL_RULE_WRONG_LEG,     /**< The wrong leg of an unproven turnout is held too. */
} tctl_rule;

#ifdef TRAINCTL_RULES_MAY_BE_OFF
bool tctl_rule_is_on(tctl_rule rule); /* The test supplies it. */
#else
static inline bool tctl_rule_is_on(tctl_rule rule)
{
    (void)rule;
    return true;
}
#endif

#endif
