/* Maps a scalar's text back to the file, which YAML's folding and indenting would lose. */
#ifndef FILES_LANDMARKS_H
#define FILES_LANDMARKS_H

#include "files/tree.h"

/** From `offset` on, the text runs along one line of the file. */
typedef struct files_landmark {
    size_t offset;
    size_t text_line;
    files_position at;
} files_landmark;

/** Gives `scalar` its landmarks, which the caller frees. It was written from `start` to `end`. */
void files_find_landmarks(files_node *scalar, const char *start, const char *end, bool is_block);

#endif
