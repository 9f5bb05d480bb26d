/* Brings the terminal up to date with the fewest bytes. */
#include "console/print.h"
#include "console/screen_state.h"
#include "numbers.h"

/* Room for a move, a change of style and a character, and then for the last move to the prompt. */
#define CELL_BYTES 48
/* A move of the cursor costs about this many bytes, so a shorter gap is written over. */
#define MOVE_BYTES 6
#define PROMPT "> "

static const tctl_cell blank = {' ', TCTL_STYLE_PLAIN};

static size_t within(size_t value, size_t most)
{
    return value < 1 ? 1 : value < most ? value : most;
}

size_t tctl_screen_memory_needed(size_t columns, size_t rows)
{
    return sizeof(tctl_screen) + within(columns, TCTL_SCREEN_MAX_COLUMNS) *
                                     within(rows, TCTL_SCREEN_MAX_ROWS) * sizeof(tctl_cell);
}

tctl_screen *tctl_screen_create(size_t columns, size_t rows, bool colour, void *memory, size_t size)
{
    if (size < tctl_screen_memory_needed(columns, rows)) {
        return NULL;
    }
    for (size_t i = 0; i < sizeof(tctl_screen); i++) {
        ((uint8_t *)memory)[i] = 0;
    }
    tctl_screen *screen = memory;
    screen->shown = (tctl_cell *)(screen + 1);
    screen->most_columns = within(columns, TCTL_SCREEN_MAX_COLUMNS);
    screen->most_rows = within(rows, TCTL_SCREEN_MAX_ROWS);
    screen->colour = colour;
    tctl_screen_resize(screen, columns, rows);
    return screen;
}

void tctl_screen_resize(tctl_screen *screen, size_t columns, size_t rows)
{
    screen->columns = within(columns, screen->most_columns);
    screen->rows = within(rows, screen->most_rows);
    screen->cleared = false;
    screen->rows_back = 0;
    tctl_log_rewrap(screen);
}

void tctl_screen_note_event(tctl_screen *screen, const tctl_event *event)
{
    if (event->kind == TCTL_EVENT_REPORT || event->kind == TCTL_EVENT_REPORT_REJECTED) {
        screen->reports[screen->report_count++ % TCTL_RECENT_REPORTS] = (tctl_recent_report){
            event->node, event->kind == TCTL_EVENT_REPORT ? event->train : TCTL_NONE};
    }
}

void tctl_screen_note_load(tctl_screen *screen, tctl_us period_us, tctl_us busy_us,
                           tctl_us longest_call_us)
{
    for (size_t i = 1; i < TCTL_LOAD_SAMPLES; i++) {
        screen->load_permille[i - 1] = screen->load_permille[i];
    }
    period_us = tctl_max(period_us, 1);
    screen->load_permille[TCTL_LOAD_SAMPLES - 1] =
        (uint16_t)tctl_clamp((busy_us * 1000 + period_us - 1) / period_us, 0, 1000);
    screen->longest_call_us = tctl_max(screen->longest_call_us, longest_call_us);
}

static void add_character(tctl_row *row, int style, char character)
{
    if (row->used < row->width) {
        tctl_cell *cell = &row->cells[row->used++];
        *cell = (tctl_cell){character, (uint8_t)style};
        if ((uint8_t)character < ' ' || (uint8_t)character > '~') {
            cell->character = '?';
        } else if (character == ' ' && style != TCTL_STYLE_BAR) {
            *cell = blank;
        }
    }
}

void tctl_row_add(tctl_row *row, int style, const char *format, ...)
{
    char buffer[TCTL_SCREEN_MAX_COLUMNS + 1];
    tctl_text text = tctl_text_in(buffer, sizeof buffer);
    va_list values;
    va_start(values, format);
    tctl_vprint(&text, format, values);
    va_end(values);
    for (size_t i = 0; i < text.length; i++) {
        add_character(row, style, buffer[i]);
    }
}

void tctl_row_fill(tctl_row *row, int style, char character, size_t column)
{
    while (row->used < column && row->used < row->width) {
        add_character(row, style, character);
    }
}

static void set_style(tctl_screen *screen, uint8_t style, tctl_text *out)
{
    /* No train is red, which is for trouble. */
    static const char codes[][6] = {"",    ";7",  ";2",  ";1",  ";1;31", ";36",
                                    ";33", ";35", ";32", ";94", ";96"};
    if (!screen->colour && style >= TCTL_STYLE_TROUBLE) {
        style = style == TCTL_STYLE_TROUBLE ? TCTL_STYLE_BOLD : TCTL_STYLE_PLAIN;
    }
    if (style != screen->style) {
        screen->style = style;
        tctl_print(out, "\033[0%sm", codes[style]);
    }
}

static void move_to(tctl_screen *screen, size_t row, size_t column, tctl_text *out)
{
    if (screen->cursor_row != row || screen->cursor_column != column) {
        screen->cursor_row = row;
        screen->cursor_column = column;
        tctl_print(out, "\033[%d;%dH", (int)row + 1, (int)column + 1);
    }
}

static bool same(tctl_cell a, tctl_cell b)
{
    return a.character == b.character && a.style == b.style;
}

static bool has_room(const tctl_text *out)
{
    return out->length + CELL_BYTES < out->size;
}

/* Whether to write a cell that is right already, because one just after it is not. */
static bool bridges_gap(const tctl_screen *screen, size_t at, const tctl_row *row, size_t column)
{
    const tctl_cell *shown = screen->shown + at * screen->columns;
    if (screen->cursor_row != at || screen->cursor_column != column) {
        return false;
    }
    for (size_t i = column; i < column + MOVE_BYTES && i < row->used; i++) {
        if (!same(shown[i], row->cells[i])) {
            return true;
        }
    }
    return false;
}

static bool send_row(tctl_screen *screen, size_t at, tctl_row *row, tctl_text *out)
{
    tctl_cell *shown = screen->shown + at * screen->columns;
    for (size_t column = 0; column < row->used; column++) {
        tctl_cell cell = row->cells[column];
        if (same(shown[column], cell) && !bridges_gap(screen, at, row, column)) {
            continue;
        }
        if (!has_room(out)) {
            return false;
        }
        move_to(screen, at, column, out);
        if (!same(cell, blank) || screen->style == TCTL_STYLE_BAR) {
            set_style(screen, cell.style, out);
        }
        tctl_print(out, "%c", cell.character);
        shown[column] = cell;
        screen->cursor_column++;
    }
    bool erased = false;
    for (size_t column = row->used; column < screen->columns; column++) {
        if (!erased && !same(shown[column], blank)) {
            if (!has_room(out)) {
                return false;
            }
            move_to(screen, at, row->used, out);
            set_style(screen, TCTL_STYLE_PLAIN, out);
            tctl_print(out, "\033[K");
            erased = true;
        }
        shown[column] = blank;
    }
    return true;
}

static void clear(tctl_screen *screen, tctl_text *out)
{
    tctl_print(out, "\033[0m\033[r\033[2J");
    for (size_t i = 0; i < screen->columns * screen->rows; i++) {
        screen->shown[i] = blank;
    }
    screen->style = TCTL_STYLE_PLAIN;
    screen->cursor_row = SIZE_MAX;
    screen->next_row = 0;
    screen->rows_added = 0;
    screen->cleared = true;
}

/* Lets the terminal move the old lines of the log, so that only the new ones are sent. */
static void scroll_log(tctl_screen *screen, tctl_text *out)
{
    size_t height = screen->heights[TCTL_PANE_LOG];
    size_t end = screen->rows - screen->heights[TCTL_PANE_PROMPT];
    size_t count = screen->rows_added;
    screen->rows_added = 0;
    if (count == 0 || count >= height ||
        out->length + count + (size_t)2 * CELL_BYTES >= out->size) {
        return;
    }
    set_style(screen, TCTL_STYLE_PLAIN, out);
    tctl_print(out, "\033[%d;%dr\033[%d;1H", (int)(end - height + 1), (int)end, (int)end);
    for (size_t i = 0; i < count; i++) {
        tctl_print(out, "\n");
    }
    tctl_print(out, "\033[r");
    screen->cursor_row = SIZE_MAX;
    size_t shift = count * screen->columns;
    for (size_t i = (end - height) * screen->columns; i < end * screen->columns; i++) {
        screen->shown[i] = i + shift < end * screen->columns ? screen->shown[i + shift] : blank;
    }
}

/* How much of a long line has slid out of view, to keep the cursor in it. */
static size_t prompt_shift(const tctl_screen *screen, size_t cursor)
{
    size_t room = screen->columns > sizeof PROMPT + 2 ? screen->columns - sizeof PROMPT - 1 : 2;
    return cursor < room ? 0 : (cursor - room) / (room / 2) * (room / 2) + room / 2;
}

bool tctl_screen_draw(tctl_screen *screen, const tctl_controller *controller, tctl_us now_us,
                      const char *line, size_t cursor, tctl_text *out)
{
    tctl_panes_arrange(screen, controller, screen->heights);
    if (!screen->cleared) {
        clear(screen, out);
    }
    scroll_log(screen, out);
    cursor = (size_t)tctl_min((int64_t)cursor, (int64_t)tctl_string_length(line));
    size_t shift = prompt_shift(screen, cursor);
    bool complete = true;
    for (size_t done = 0; complete && done < screen->rows; done++) {
        size_t at = screen->next_row;
        size_t index = at;
        tctl_pane pane = TCTL_PANE_BAR;
        for (; pane < TCTL_PANE_PROMPT && index >= screen->heights[pane]; pane++) {
            index -= screen->heights[pane];
        }
        tctl_row row;
        row.width = screen->columns;
        row.used = 0;
        if (pane == TCTL_PANE_PROMPT) {
            /* Some terminals scroll when their very last cell is written. */
            row.width--;
            tctl_row_add(&row, TCTL_STYLE_BOLD, "%s", shift > 0 ? "< " : PROMPT);
            tctl_row_add(&row, TCTL_STYLE_PLAIN, "%s", line + shift);
        } else if (pane == TCTL_PANE_LOG) {
            tctl_log_compose(screen, index, &row);
        } else {
            tctl_pane_compose(screen, controller, now_us, pane, index, &row);
        }
        complete = send_row(screen, at, &row, out);
        screen->next_row = complete ? (at + 1) % screen->rows : at;
    }
    move_to(screen, screen->rows - 1, sizeof PROMPT - 1 + cursor - shift, out);
    return complete;
}
