/* Writes a layout for other programs. The caller checks the stream for errors. */
#ifndef FILES_LAYOUT_EXPORT_H
#define FILES_LAYOUT_EXPORT_H

#include "files/layout.h"
#include "trainctl/roster.h"

/** Freestanding C that defines `const tctl_layout PREFIX_layout` and, unless `roster` is NULL,
 *  `const tctl_roster PREFIX_roster`. `prefix` must be a C identifier. */
void files_export_c(FILE *stream, const tctl_layout *track, const tctl_roster *roster,
                    const char *prefix);

/** The drawing, with the names of sensors, turnouts and blocks. */
void files_export_svg(FILE *stream, const files_layout *layout);

/** The directed graph, for Graphviz. */
void files_export_dot(FILE *stream, const tctl_layout *track);

#endif
