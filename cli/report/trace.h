/* The true world as CSV. */
#ifndef CLI_REPORT_TRACE_H
#define CLI_REPORT_TRACE_H

#include "sim/sim.h"

#include <stdio.h>

#define TRACE_PERIOD_US TCTL_MS(50)

void trace_write_header(FILE *stream);

/** Writes a row for each train, as it is now. */
void trace_write_rows(FILE *stream, const tctl_layout *layout, const sim_railway *world);

#endif
