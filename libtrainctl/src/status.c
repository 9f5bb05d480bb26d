#include "trainctl/types.h"

const char *tctl_status_text(tctl_status status)
{
    switch (status) {
    case TCTL_OK: return "done";
    case TCTL_INVALID: return "not a valid value";
    case TCTL_NO_MEMORY: return "no room left";
    case TCTL_UNKNOWN_TRAIN: return "no such train";
    case TCTL_UNKNOWN_PLACE: return "no such place";
    case TCTL_UNKNOWN_TURNOUT: return "no such turnout";
    case TCTL_OFF_TRACK: return "past the end of the track";
    case TCTL_NO_ROUTE: return "no way exists";
    case TCTL_DOES_NOT_FIT: return "the train does not fit there";
    case TCTL_HELD: return "a train holds the track";
    case TCTL_FORBIDDEN: return "the layout's rules forbid it";
    case TCTL_BUSY: return "not possible just now";
    }
    return "unknown status";
}
