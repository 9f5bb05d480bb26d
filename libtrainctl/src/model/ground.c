/* Slow and fast pieces of track. Each is learnt apart from the belief, from its share of the error
 * at each fix. A piece that is longer than the layout says is simply a slow one. */
#include "model/forecast.h"
#include "model/learn.h"
#include "model/tracker.h"

/* Track changes with dirt and wear, so some doubt always stays. */
#define MOST_EXPLAINED (TCTL_TRACK_NOISE * TCTL_ONE * 2 / 3)
#define MOST_PACE TCTL_PERMILLE(100)

void tctl_tracker_ground(tctl_tracker *tracker, const tctl_ground *ground, size_t count)
{
    tracker->ground_count = (uint8_t)(count < TCTL_GROUND_PIECES ? count : TCTL_GROUND_PIECES);
    for (int i = 0; i < tracker->ground_count; i++) {
        tracker->ground[i] = ground[i];
    }
}

static tctl_um overlap_um(const tctl_ground *ground, tctl_um from_um, tctl_um to_um)
{
    return tctl_min(to_um, ground->to_um) - tctl_max(from_um, ground->from_um);
}

void tctl_ground_apply(const tctl_tracker *tracker, tctl_forecast *forecast, tctl_um from_um)
{
    tctl_um to_um = forecast->position_um;
    int64_t extra = 0;
    int64_t explained = 0;
    for (int i = 0; i < tracker->ground_count && tracker->ground[i].from_um < to_um; i++) {
        const tctl_ground *ground = &tracker->ground[i];
        if (ground->to_um > from_um) {
            tctl_um on_um = overlap_um(ground, from_um, to_um);
            extra += on_um * ground->piece->pace;
            explained += on_um * ground->piece->explained;
        }
    }
    forecast->position_um += extra / TCTL_ONE;
    /* The hard bound must hold on the wrong leg of a turnout too. */
    forecast->position_variance -= forecast->fastest ? 0 : explained / TCTL_ONE;
}

void tctl_ground_learn(const tctl_tracker *tracker, tctl_um to_um, tctl_um error_um,
                       int64_t variance)
{
    for (int i = 0; i < tracker->ground_count; i++) {
        const tctl_ground *ground = &tracker->ground[i];
        tctl_piece *piece = ground->piece;
        tctl_um on_um = overlap_um(ground, tracker->floor_um, to_um);
        if (on_um <= 0) {
            continue;
        }
        tctl_um length_um = ground->to_um - ground->from_um;
        int64_t noise = TCTL_TRACK_NOISE * TCTL_ONE - piece->explained;
        int64_t share = tctl_min(noise * on_um / variance, TCTL_ONE);
        piece->pace =
            (int32_t)tctl_clamp(piece->pace + share * error_um / length_um, -MOST_PACE, MOST_PACE);
        piece->explained = (int32_t)tctl_min(
            piece->explained + tctl_scaled(noise, share * on_um / length_um), MOST_EXPLAINED);
    }
}
