/* The state of a calibration. One train at a time can be calibrated. */
#ifndef TRAINCTL_CONTROL_CAL_H
#define TRAINCTL_CONTROL_CAL_H

#include "cal/drill.h"
#include "trainctl/events.h"

struct tctl_train;

typedef enum tctl_cal_stage { TCTL_CAL_WAITING, TCTL_CAL_DRILLING, TCTL_CAL_ENDING } tctl_cal_stage;

typedef struct tctl_cal {
    struct tctl_train *train; /**< NULL if there is none. */
    tctl_cal_stage stage;
    tctl_drill *drill;
    tctl_um origin_um;       /**< Where the drill's position 0 lies on the train's course. */
    tctl_wire_event closing; /**< Waits to be confirmed; its id is TCTL_NONE otherwise. */
    uint8_t told_percent;
    tctl_cal_news outcome;
    tctl_us stands_us;
} tctl_cal;

/** Takes the place of all other care for the train. */
void tctl_tend_cal(tctl_controller *controller, struct tctl_train *train);

/** Takes a sensor's event if it belongs to the circuit. */
bool tctl_cal_hears(tctl_controller *controller, const tctl_wire_event *event);

/** If `train` is being calibrated, stops it. It keeps the circuit until it stands. */
void tctl_cal_end(tctl_controller *controller, const struct tctl_train *train,
                  tctl_cal_news outcome);

/** If `train` is being calibrated, that ends at once: it is not on the circuit. */
void tctl_cal_forget(tctl_controller *controller, const struct tctl_train *train);

#endif
