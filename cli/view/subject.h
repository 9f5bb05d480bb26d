/* What the window has open: a scenario or a recording, its files, and the tape that plays it. */
#ifndef CLI_VIEW_SUBJECT_H
#define CLI_VIEW_SUBJECT_H

#include "cli/commands.h"
#include "cli/view/tape.h"

typedef struct view_subject {
    char *path;
    files_scenario *scenario;
    files_recording *recording; /**< Or NULL. It owns the scenario. */
    view_tape *tape;
    uint64_t stamp; /**< Of its files, when they were last looked at. */
    char subtitle[160];
} view_subject;

/** Opens a scenario or a recording with the options of `trainctl view`. NULL on failure. */
view_subject *view_subject_open(const cli_arguments *arguments, const char *name,
                                files_error *error);

/** Takes NULL. */
void view_subject_free(view_subject *subject);

/** Whether the scenario's, the layout's or the roster's file has changed since the last call. */
bool view_subject_has_changed(view_subject *subject);

/** Saves the run so far as NAME-1.yaml, or the next number that is free, in the current folder.
 *  Either way, `*message` says what happened. */
bool view_subject_save(view_subject *subject, files_error *message);

/** The shipped scenarios, each with its opening comment; free them with view_choices_free(). */
viz_choice *view_choices(size_t *count);
void view_choices_free(viz_choice *choices, size_t count);

#endif
