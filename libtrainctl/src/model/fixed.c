#include "model/fixed.h"

#define MOST_ROUNDS 24
#define FINEST_US 200

int64_t tctl_root(int64_t value)
{
    if (value <= 0) {
        return 0;
    }
    unsigned half = value >> 32 != 0 ? 16 : 0;
    half += value >> (2 * half + 16) != 0 ? 8 : 0;
    half += value >> (2 * half + 8) != 0 ? 4 : 0;
    half += value >> (2 * half + 4) != 0 ? 2 : 0;
    half += value >> (2 * half + 1) != 0 ? 1 : 0;
    half += value >> (2 * half + 1) != 0 ? 1 : 0;
    /* Newton's steps come down on the root from above, and the first needs no division. */
    uint64_t square = (uint64_t)value;
    uint64_t root = ((UINT64_C(1) << half) + (square >> half)) / 2;
    root = (root + square / root) / 2;
    root = (root + square / root) / 2;
    while (root * root > square) {
        root = (root + square / root) / 2;
    }
    return (int64_t)(root * root < square ? root + 1 : root);
}

bool tctl_search_next(const tctl_search *search, tctl_us *at_us)
{
    tctl_us width_us = search->late_us - search->early_us;
    if (-search->early <= search->tolerance || width_us <= FINEST_US ||
        search->rounds >= MOST_ROUNDS) {
        return false;
    }
    int64_t below = -search->early - search->tolerance / 2;
    int64_t above = search->late + search->tolerance / 2;
    /* On a curve, interpolation keeps landing on one side; lean towards the end that is stuck. */
    for (int i = 1; i < search->streak; i++) {
        below /= 2;
    }
    for (int i = -1; i > search->streak; i--) {
        above /= 2;
    }
    tctl_us step_us = tctl_scaled(width_us, below * TCTL_ONE / (below + above + 1));
    *at_us = search->early_us + tctl_clamp(step_us, FINEST_US / 2, width_us - FINEST_US / 2);
    return true;
}

void tctl_search_tell(tctl_search *search, tctl_us at_us, int64_t value)
{
    search->rounds++;
    if (value <= 0) {
        search->early_us = at_us;
        search->early = value;
        search->streak = search->streak < 0 ? search->streak - 1 : -1;
    } else {
        search->late_us = at_us;
        search->late = value;
        search->streak = search->streak > 0 ? search->streak + 1 : 1;
    }
}
