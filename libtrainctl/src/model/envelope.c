/* The hard bound on a loco's speed. */
#include "model/cue.h"
#include "model/forecast.h"
#include "model/leg.h"

static void chase(const tctl_tracker *tracker, tctl_envelope *envelope, tctl_speed target,
                  tctl_us until_us)
{
    const tctl_loco *loco = tracker->loco;
    tctl_speed *speed = &envelope->motion.speed;
    target = envelope->powered ? target : 0;
    tctl_us time_us = until_us - envelope->time_us;
    if (target > *speed) {
        tctl_ramp(loco, loco->rise_us, tracker->extremes.shortest_rise, speed, target, time_us);
    } else if (target < *speed) {
        tctl_travel fall =
            tctl_ramp(loco, loco->fall_us, tracker->extremes.longest_fall, speed, target, time_us);
        envelope->rest_us = envelope->time_us + fall.time_us;
    }
    envelope->time_us = tctl_max(envelope->time_us, until_us);
}

void tctl_envelope_run(const tctl_tracker *tracker, tctl_envelope *envelope, tctl_us until_us)
{
    if (envelope->time_us < envelope->earlier_until_us) {
        chase(tracker, envelope,
              (tctl_speed)tctl_max(envelope->earlier_target, envelope->motion.target),
              tctl_min(until_us, envelope->earlier_until_us));
    }
    chase(tracker, envelope, envelope->motion.target, until_us);
}

void tctl_envelope_obey(const tctl_tracker *tracker, tctl_envelope *envelope, tctl_cue command)
{
    if (command.doubtful && tctl_cue_slows(envelope->motion, command)) {
        return;
    }
    tctl_us heard_us = command.at_us + TCTL_DECODER_DELAY_US;
    tctl_envelope_run(tracker, envelope, command.what == TCTL_POWER_OFF ? heard_us : command.at_us);
    if (envelope->motion.speed > 0) {
        envelope->rest_us = envelope->time_us;
    }
    bool lowers = command.what < envelope->motion.step;
    if (lowers) {
        bool lingers = envelope->time_us < envelope->earlier_until_us;
        envelope->earlier_target =
            (tctl_speed)tctl_max(envelope->motion.target, lingers ? envelope->earlier_target : 0);
        envelope->earlier_until_us = heard_us;
    }
    tctl_cue_apply(tracker->loco, &envelope->motion, &envelope->powered, command.what);
    envelope->motion.target += lowers ? tctl_half_step_slack(tracker->loco, envelope->motion) : 0;
}

tctl_envelope tctl_envelope_replay(const tctl_tracker *tracker, tctl_us until_us)
{
    tctl_envelope envelope = tracker->envelope;
    for (int i = 0; i < tracker->recent_count && tracker->recent[i].at_us <= until_us; i++) {
        tctl_envelope_obey(tracker, &envelope, tracker->recent[i]);
    }
    return envelope;
}
