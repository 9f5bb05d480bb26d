/* The model alone: when to send the stop, at speed and for a short move. */
#include <trainctl/model.h>

#include <stdio.h>

/* A loco whose figures are easy to check: step n is 50n mm/s, and it gains 250 mm/s and loses 125
 * mm/s in a second. `trainctl track export --c --roster R` gives measured ones. */
static tctl_loco plain_loco(void)
{
    tctl_loco loco = {.decoder = TCTL_DECODER_LINEAR, .length_um = TCTL_MM(215)};
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        loco.speed[step] = loco.speed_from_above[step] = 50000 * step;
        loco.rise_us[step] = 200000;
        loco.fall_us[step] = 400000;
    }
    return loco;
}

static double mm(tctl_um length_um)
{
    return (double)length_um / 1e3;
}

static double seconds(tctl_us time_us)
{
    return (double)time_us / 1e6;
}

int main(void)
{
    tctl_loco loco = plain_loco();

    /* It passes a sensor at step 8, and is to stop 1,500 mm further on. */
    tctl_motion motion = tctl_model_steady(&loco, 8);
    tctl_travel braking = tctl_model_stop(&loco, motion.speed);
    tctl_us wait_us = tctl_model_time_to_cover(&loco, motion, TCTL_MM(1500) - braking.distance_um);
    printf("from %.0f mm/s it stops in %.0f mm and %.2f s\n", mm(motion.speed),
           mm(braking.distance_um), seconds(braking.time_us));
    printf("send the stop %.2f s after the sensor\n", seconds(wait_us));

    tctl_um run_um = tctl_model_run(&loco, &motion, wait_us);
    motion = tctl_model_command(&loco, motion, 0);
    run_um += tctl_model_run(&loco, &motion, 10 * TCTL_SECOND);
    printf("it comes to rest after %.0f mm\n", mm(run_um));

    /* Over so short a way it never gets up to speed. */
    printf("to move 375 mm, give step 8 for %.2f s\n",
           seconds(tctl_model_short_move_us(&loco, 8, TCTL_MM(375))));
    return 0;
}
