/* How far a train reaches from its pickup, either way. */
#ifndef TRAINCTL_TRACK_BODY_H
#define TRAINCTL_TRACK_BODY_H

#include "trainctl/types.h"

typedef struct tctl_body {
    tctl_um nose_um; /**< To the loco's nose. */
    tctl_um tail_um; /**< To the end of the last car. */
} tctl_body;

static inline tctl_um tctl_body_ahead(tctl_body body, bool backwards)
{
    return backwards ? body.tail_um : body.nose_um;
}

static inline tctl_um tctl_body_behind(tctl_body body, bool backwards)
{
    return tctl_body_ahead(body, !backwards);
}

/** The most that a real length can take up on the layout's own scale, where each piece under it
 *  may be 5 mm shorter than stated. */
static inline tctl_um tctl_with_slack(tctl_um length_um)
{
    return length_um + length_um / 40 + TCTL_MM(6);
}

static inline tctl_um tctl_room_ahead(tctl_body body, bool backwards)
{
    return tctl_with_slack(tctl_body_ahead(body, backwards));
}

static inline tctl_um tctl_room_behind(tctl_body body, bool backwards)
{
    return tctl_with_slack(tctl_body_behind(body, backwards));
}

#endif
