/* A layout with its sections and an interlock, each in a block of exactly the size it asks for. */
#ifndef TESTS_INTERLOCK_YARD_H
#define TESTS_INTERLOCK_YARD_H

#include "tests/support/suite.h"
#include "trainctl/interlock.h"

extern const tctl_layout *layout;
extern tctl_sections *sections;
extern tctl_interlock *interlock;

/** Closes the yard after each test. */
void yard_attach(TCase *tests);

/** `text` is a layout without its format line, or the name of a shipped one. */
void yard_open(const char *text);

tctl_turnout_id turnout_numbered(uint32_t number);

/** Whether a section covers a place. */
bool covers(tctl_section_id section, tctl_place place);

#endif
