/* Layouts that nobody designed, about as dense as the Waterloo ones.
 *
 * A layout is a grid of rings, joined by crossovers. Along the inside of each ring lie passing
 * places, stations, stubs and a turning line across the middle, as the seed decides. */
#ifndef FILES_LAYOUT_GENERATE_H
#define FILES_LAYOUT_GENERATE_H

#include "trainctl/roster.h"

#include <stdio.h>

/** A ring has some 20 m of track, which the lab shares among six trains. */
#define FILES_TRAINS_PER_RING 6

/** Few enough rings that every turnout has an address on CAN. */
#define FILES_GENERATE_MAX_TRAINS 360

/** Writes a layout file with room for 1 to FILES_GENERATE_MAX_TRAINS trains. */
void files_generate_layout(FILE *stream, size_t trains, uint64_t seed);

/** Writes a scenario in which that many trains roam over the same layout, which is in the file
 *  `layout_path`, for an hour. They take the locos of the default roster, `roster`, in turn. */
void files_generate_scenario(FILE *stream, size_t trains, uint64_t seed, const char *layout_path,
                             const tctl_roster *roster);

#endif
