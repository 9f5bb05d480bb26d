/* Layouts and places for the tests of this folder. Each helper fails the test on an error. */
#ifndef TESTS_TRACK_LAYOUTS_H
#define TESTS_TRACK_LAYOUTS_H

#include "files/layout.h"
#include "tests/support/suite.h"
#include "trainctl/place.h"

files_layout *shipped(const char *name);

/** `body` is a layout file without its first line, `format: 1`. Messages call it t.yaml. */
files_layout *written(const char *body);

tctl_place place_at(const tctl_layout *track, const char *text);

/** The edge from one named node to another, or TCTL_NONE. */
tctl_edge_id edge_between(const tctl_layout *track, const char *from, const char *to);

/** A file of published measurements, or NULL where this checkout has none beside it. */
FILE *open_published(const char *name);

void assert_contains(const char *text, const char *part);

#endif
