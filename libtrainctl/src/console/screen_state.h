/* The inside of the screen, and the rows that its panes compose. */
#ifndef TRAINCTL_CONSOLE_SCREEN_STATE_H
#define TRAINCTL_CONSOLE_SCREEN_STATE_H

#include "trainctl/screen.h"

#define TCTL_LOG_LINES 96
#define TCTL_LOG_LINE_SIZE 200
#define TCTL_RECENT_REPORTS 24
#define TCTL_LOAD_SAMPLES 12
#define TCTL_TRAIN_COLOURS 6

typedef enum tctl_style {
    TCTL_STYLE_PLAIN,
    TCTL_STYLE_BAR,
    TCTL_STYLE_DIM,
    TCTL_STYLE_BOLD,
    TCTL_STYLE_TROUBLE,
    TCTL_STYLE_TRAIN, /**< The first of TCTL_TRAIN_COLOURS. */
} tctl_style;

typedef struct tctl_cell {
    char character;
    uint8_t style;
} tctl_cell;

typedef struct tctl_row {
    tctl_cell cells[TCTL_SCREEN_MAX_COLUMNS];
    size_t width;
    size_t used;
} tctl_row;

typedef struct tctl_log_line {
    char text[TCTL_LOG_LINE_SIZE];
    tctl_screen_tone tone;
    size_t row_count;
} tctl_log_line;

typedef struct tctl_recent_report {
    tctl_node_id node;
    tctl_train_id train;
} tctl_recent_report;

/** From top to bottom. */
typedef enum tctl_pane {
    TCTL_PANE_BAR,
    TCTL_PANE_HEADINGS,
    TCTL_PANE_TRAINS,
    TCTL_PANE_HELD,
    TCTL_PANE_TURNOUTS,
    TCTL_PANE_SENSORS,
    TCTL_PANE_RULE,
    TCTL_PANE_LOG,
    TCTL_PANE_PROMPT,
    TCTL_PANE_COUNT
} tctl_pane;

struct tctl_screen {
    size_t most_columns;
    size_t most_rows;
    size_t columns;
    size_t rows;
    bool colour;
    size_t heights[TCTL_PANE_COUNT];

    /* What the terminal shows. */
    tctl_cell *shown;
    bool cleared;
    size_t cursor_row; /**< SIZE_MAX when it is not known. */
    size_t cursor_column;
    uint8_t style;
    size_t next_row;

    tctl_log_line log[TCTL_LOG_LINES];
    size_t log_count;
    size_t rows_added; /**< To the log, since it was last drawn. */
    size_t rows_back;

    tctl_recent_report reports[TCTL_RECENT_REPORTS];
    size_t report_count;
    uint16_t load_permille[TCTL_LOAD_SAMPLES]; /**< The latest is last. */
    tctl_us longest_call_us;
};

/** Appends what fits. Anything but printable ASCII shows as `?`. */
void tctl_row_add(tctl_row *row, int style, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/** Fills with `character` up to `column`. */
void tctl_row_fill(tctl_row *row, int style, char character, size_t column);

/** Shares the screen's rows among the panes. */
void tctl_panes_arrange(const tctl_screen *screen, const tctl_controller *controller,
                        size_t heights[TCTL_PANE_COUNT]);

/** Composes row `index` of a pane above the log. */
void tctl_pane_compose(const tctl_screen *screen, const tctl_controller *controller, tctl_us now_us,
                       tctl_pane pane, size_t index, tctl_row *row);

void tctl_log_compose(const tctl_screen *screen, size_t index, tctl_row *row);

/** Call it when the width has changed. */
void tctl_log_rewrap(tctl_screen *screen);

#endif
