/* The line that is being typed. */
#ifndef SHIM_PI_EDITOR_H
#define SHIM_PI_EDITOR_H

#include "trainctl/types.h"

/** All zero is an empty line. */
typedef struct pi_editor {
    char line[1024];
    size_t length;
    bool overlong;  /**< Characters were lost, so the line must not be carried out. */
    uint8_t escape; /**< How far into an escape sequence the keys are. */
    char previous;
    uint16_t numbers[2]; /**< Those of the latest escape sequence. */
} pi_editor;

typedef enum pi_edit {
    PI_EDIT_TYPING,
    PI_EDIT_LINE, /**< The line is complete. Clear it afterwards. */
    PI_EDIT_PAGE_UP,
    PI_EDIT_PAGE_DOWN,
    PI_EDIT_REDRAW,
    PI_EDIT_POSITION, /**< The terminal has reported its cursor's row and column, in `numbers`. */
} pi_edit;

/** Takes a key. Backspace and Ctrl-U erase, Ctrl-L redraws, and Ctrl-C is the line `st all`. */
pi_edit pi_editor_key(pi_editor *editor, char key);

void pi_editor_clear(pi_editor *editor);

#endif
