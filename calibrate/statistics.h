/* Order statistics. */
#ifndef CALIBRATE_STATISTICS_H
#define CALIBRATE_STATISTICS_H

#include <stddef.h>

/** The least value that `share` of the values do not exceed; 0 if there are none. Sorts them. */
double calibrate_quantile(double *values, size_t count, double share);

#endif
