#include "shim/pi/editor.h"

enum { CTRL_C = 3, CTRL_L = 12, CTRL_U = 21, ESCAPE = 27, DELETE = 127 };
enum { NO_SEQUENCE, AFTER_ESCAPE, IN_FIRST_NUMBER, IN_SECOND_NUMBER };
enum { PAGE_UP = 5, PAGE_DOWN = 6 };

void pi_editor_clear(pi_editor *editor)
{
    editor->length = 0;
    editor->line[0] = '\0';
    editor->overlong = false;
}

static void type(pi_editor *editor, char key)
{
    if (editor->length + 1 == sizeof editor->line) {
        editor->overlong = true;
        return;
    }
    editor->line[editor->length++] = key;
    editor->line[editor->length] = '\0';
}

/* After ESC and [ or O come numbers with semicolons between them, and a last character. */
static pi_edit continue_sequence(pi_editor *editor, char key)
{
    uint16_t *number = &editor->numbers[editor->escape - IN_FIRST_NUMBER];
    if (key >= '0' && key <= '9') {
        *number = (uint16_t)(*number * 10 + key - '0');
    } else if (key < '@') {
        editor->escape = IN_SECOND_NUMBER;
    } else {
        editor->escape = NO_SEQUENCE;
    }
    if (key == '~' && (*number == PAGE_UP || *number == PAGE_DOWN)) {
        return *number == PAGE_UP ? PI_EDIT_PAGE_UP : PI_EDIT_PAGE_DOWN;
    }
    return key == 'R' && editor->numbers[1] != 0 ? PI_EDIT_POSITION : PI_EDIT_TYPING;
}

static pi_edit edit(pi_editor *editor, char key)
{
    if (key == CTRL_U || key == CTRL_C) {
        pi_editor_clear(editor);
    } else if ((key == '\b' || key == DELETE) && editor->length > 0) {
        editor->line[--editor->length] = '\0';
        editor->overlong = editor->overlong && editor->length > 0;
    } else if (key == '\t') {
        type(editor, ' ');
    } else if (key >= ' ' && key < DELETE) {
        type(editor, key);
    }
    for (const char *stop = "st all"; key == CTRL_C && *stop != '\0'; stop++) {
        type(editor, *stop);
    }
    if (key == CTRL_C || key == '\r' || (key == '\n' && editor->previous != '\r')) {
        return PI_EDIT_LINE;
    }
    return key == CTRL_L ? PI_EDIT_REDRAW : PI_EDIT_TYPING;
}

pi_edit pi_editor_key(pi_editor *editor, char key)
{
    pi_edit result = PI_EDIT_TYPING;
    if (editor->escape >= IN_FIRST_NUMBER && key >= ' ') {
        result = continue_sequence(editor, key);
    } else if (editor->escape == AFTER_ESCAPE && (key == '[' || key == 'O')) {
        editor->escape = IN_FIRST_NUMBER;
        editor->numbers[0] = editor->numbers[1] = 0;
    } else {
        editor->escape = key == ESCAPE ? AFTER_ESCAPE : NO_SEQUENCE;
        result = edit(editor, key);
    }
    editor->previous = key;
    return result;
}
