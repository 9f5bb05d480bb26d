/* What a fit believes before it sees data: that a loco is much like others of its decoder family.
 *
 * The fit's parameters say how a loco departs from the usual one, so all zeros is the usual loco.
 * Departures are cheap when neighbouring steps share them. That carries what was measured at some
 * steps over to the others. */
#ifndef CALIBRATE_FAMILY_H
#define CALIBRATE_FAMILY_H

#include "calibrate/motion.h"

#define CALIBRATE_PARAMETER_COUNT (4 * TCTL_TOP_STEP)
#define CALIBRATE_BELIEF_COUNT (2 * CALIBRATE_PARAMETER_COUNT)

/** Any parameters give a valid model. */
calibrate_model calibrate_family_model(tctl_decoder decoder, const double *parameters);

/** Writes how far the parameters stray from each belief, in standard deviations. */
void calibrate_family_residuals(const calibrate_model *model, const double *parameters,
                                double *residuals);

#endif
