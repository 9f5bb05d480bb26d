#include "drive/outlook.h"

#include "model/leg.h"

/* A link outage of 500 ms, and the time to notice it and cut the power. */
#define OUTAGE_US TCTL_MS(700)

void tctl_outlook_init(tctl_outlook *outlook, const tctl_tracker *tracker, const tctl_wish *wish,
                       tctl_us now_us)
{
    outlook->tracker = tracker;
    outlook->wish = wish;
    outlook->now_us = now_us;
    outlook->likely = tracker->likely;
    outlook->fastest = tracker->fastest;
    outlook->envelope = tctl_envelope_replay(tracker, TCTL_NEVER);
    tctl_forecast_replay(tracker, &outlook->likely, TCTL_NEVER);
    tctl_forecast_replay(tracker, &outlook->fastest, TCTL_NEVER);
    tctl_forecast_run(tracker, &outlook->likely, now_us);
    tctl_forecast_run(tracker, &outlook->fastest, now_us);
    tctl_envelope_run(tracker, &outlook->envelope, now_us);
}

static void give(const tctl_tracker *tracker, tctl_forecast *forecast, uint8_t step, tctl_us at_us)
{
    if (step != forecast->motion.step) {
        tctl_forecast_obey(tracker, forecast, (tctl_cue){.at_us = at_us, .what = step});
    }
}

/* The worst case at the moment when the stop is chosen. */
typedef struct worst_case {
    tctl_forecast fastest;
    tctl_envelope envelope;
    tctl_us stop_heard_us;
    tctl_um outage_um; /* What it could cover before a power cut. */
} worst_case;

static tctl_um front_once_slowed(const tctl_tracker *tracker, const worst_case *worst,
                                 tctl_speed speed)
{
    tctl_envelope envelope = worst->envelope;
    tctl_envelope_obey(tracker, &envelope, (tctl_cue){.at_us = worst->stop_heard_us});
    tctl_envelope_run(tracker, &envelope, envelope.earlier_until_us);
    tctl_speed cap = (tctl_speed)(speed * TCTL_ONE / tracker->extremes.top_scale);
    if (envelope.motion.speed > cap) {
        envelope.time_us +=
            tctl_ramp(tracker->loco, tracker->loco->fall_us, tracker->extremes.longest_fall,
                      &envelope.motion.speed, cap, TCTL_NEVER)
                .time_us;
    }
    tctl_forecast fastest = worst->fastest;
    give(tracker, &fastest, 0, worst->stop_heard_us);
    tctl_forecast_run(tracker, &fastest, envelope.time_us);
    return tctl_forecast_front(tracker, &fastest);
}

static tctl_um front_at_power_cut(const tctl_tracker *tracker, const worst_case *worst)
{
    return tctl_forecast_front(tracker, &worst->fastest) + worst->outage_um;
}

static tctl_um furthest_end(const tctl_tracker *tracker, const worst_case *worst)
{
    tctl_forecast stopped = worst->fastest;
    give(tracker, &stopped, 0, worst->stop_heard_us);
    tctl_forecast_settle(tracker, &stopped);
    tctl_um reach_um = tctl_forecast_front(tracker, &stopped);
    if (worst->fastest.position_um + worst->outage_um < stopped.position_um) {
        return reach_um;
    }
    return tctl_max(reach_um, front_at_power_cut(tracker, worst));
}

tctl_um tctl_outlook_trespass_um(const tctl_outlook *outlook, uint8_t step, tctl_us stop_us)
{
    const tctl_tracker *tracker = outlook->tracker;
    const tctl_wish *wish = outlook->wish;
    worst_case worst = {outlook->fastest, outlook->envelope, stop_us + wish->worst_delay_us, 0};
    if (step != worst.fastest.motion.step) {
        bool raises = step > worst.fastest.motion.step;
        tctl_us heard_us = outlook->now_us + (raises ? wish->best_delay_us : wish->worst_delay_us);
        give(tracker, &worst.fastest, step, heard_us);
        tctl_envelope_obey(tracker, &worst.envelope, (tctl_cue){.at_us = heard_us, .what = step});
    }
    tctl_forecast_run(tracker, &worst.fastest, stop_us);
    tctl_envelope_run(tracker, &worst.envelope, stop_us);
    tctl_envelope unheard = worst.envelope;
    if (unheard.motion.target > unheard.motion.speed) {
        tctl_envelope_run(tracker, &unheard, stop_us + OUTAGE_US);
    }
    worst.outage_um = tctl_distance_um(tctl_top_speed(tracker, unheard.motion.speed), OUTAGE_US);

    /* A step that settles below a speed limit brakes for it as hard as a stop would. */
    tctl_speed settled = tctl_top_speed(tracker, worst.envelope.motion.target);
    tctl_um excess_um = -TCTL_FAR;
    if (wish->limit_um < wish->buffer_um) {
        excess_um = furthest_end(tracker, &worst) - wish->limit_um;
    }
    if (wish->buffer_um < TCTL_FAR && settled >= TCTL_BUFFER_SPEED) {
        tctl_um fast_um = tctl_max(front_once_slowed(tracker, &worst, TCTL_BUFFER_SPEED),
                                   front_at_power_cut(tracker, &worst));
        excess_um = tctl_max(excess_um, fast_um - wish->buffer_um);
    }
    for (int i = 0; i < wish->speed_limit_count; i++) {
        tctl_speed_limit limit = wish->speed_limits[i];
        if (settled > limit.speed) {
            excess_um = tctl_max(excess_um,
                                 front_once_slowed(tracker, &worst, limit.speed) - limit.from_um);
        }
    }
    return excess_um;
}

tctl_um tctl_outlook_overshoot_um(const tctl_outlook *outlook, const tctl_aim *aim, uint8_t step,
                                  tctl_us stop_us)
{
    if (aim->target_um >= TCTL_FAR) {
        return -TCTL_FAR;
    }
    const tctl_tracker *tracker = outlook->tracker;
    tctl_forecast likely = outlook->likely;
    likely.rough = aim->tenths == 0;
    give(tracker, &likely, step, outlook->now_us + outlook->wish->best_delay_us);
    give(tracker, &likely, 0, stop_us + outlook->wish->best_delay_us);
    tctl_forecast_settle(tracker, &likely);
    tctl_um beyond_um = 0;
    /* Far from the target, the costly spread could not change the verdict. */
    if (aim->tenths != 0 && tctl_abs(likely.position_um - aim->target_um) < 2 * aim->most_um) {
        beyond_um = tctl_root(tctl_forecast_variance(tracker, &likely)) * aim->tenths / 10;
    }
    return likely.position_um - aim->target_um - tctl_clamp(beyond_um, -aim->most_um, aim->most_um);
}
