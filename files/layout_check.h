/* Finds what is unwise in a layout that is sound enough to load. */
#ifndef FILES_LAYOUT_CHECK_H
#define FILES_LAYOUT_CHECK_H

#include "files/layout.h"

/** The longest way without a sensor that passes. A block holds one train, so it may be longer. */
#define FILES_LONGEST_GAP_UM TCTL_MM(2000)
#define FILES_LONGEST_GAP_IN_BLOCK_UM TCTL_MM(5000)

typedef struct files_findings {
    size_t problems; /**< Track that no train can reach. */
    size_t warnings; /**< Track that no train can leave, or with too few sensors. */
} files_findings;

/** Prints one line for each finding, with its position and what to do. O(edges). */
files_findings files_layout_check(const files_layout *layout, FILE *stream);

#endif
