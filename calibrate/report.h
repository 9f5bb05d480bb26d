/* Shows fits to a person. */
#ifndef CALIBRATE_REPORT_H
#define CALIBRATE_REPORT_H

#include "calibrate/fit.h"

#include <stdio.h>

/** The name of each calibrate_kind, and the unit of its value. */
extern const char *const calibrate_kind_names[CALIBRATE_KIND_COUNT];
extern const char *const calibrate_kind_units[CALIBRATE_KIND_COUNT];

/** Writes a table of figures with their uncertainties, and the outliers. */
void calibrate_write_report(FILE *stream, const calibrate_fit *fit);

/** Writes an SVG image with a row of charts for each fit: data, model and residuals. */
void calibrate_write_plot(FILE *stream, const calibrate_fit *fits, size_t count);

#endif
