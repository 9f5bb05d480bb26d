/* The inside of a view. Each panel paints itself and registers its controls as it goes; the mouse
 * is then matched against the controls of the latest picture. */
#ifndef VIZ_PANELS_PANELS_H
#define VIZ_PANELS_PANELS_H

#include "trainctl/place.h"
#include "viz/paint/theme.h"
#include "viz/view.h"

#define VIZ_RECALLED_LINES 100
#define VIZ_ROW 16.0F
#define VIZ_PAD 12.0F

typedef struct viz_control {
    viz_box box;
    char name[64];
    const char *tip; /**< Or NULL. */
    viz_request request;
} viz_control;

typedef struct viz_prompt {
    bool focused;
    char text[VIZ_LINE_SIZE];
    size_t cursor;
    char past[VIZ_RECALLED_LINES][VIZ_LINE_SIZE];
    size_t past_count; /**< Of all time; `past` is a ring. */
    size_t recalled;   /**< How far back the text came from. */
} viz_prompt;

typedef struct viz_reply {
    char text[TCTL_REPLY_SIZE];
    viz_tone tone;
    viz_point at;
    uint64_t until_ms;
} viz_reply;

typedef enum viz_plot { VIZ_PLOT_DISTANCE, VIZ_PLOT_SPEED, VIZ_PLOT_ERROR, VIZ_PLOTS } viz_plot;
typedef enum viz_sheet { VIZ_NO_SHEET, VIZ_HELP_SHEET, VIZ_CHOOSER_SHEET } viz_sheet;
typedef enum viz_drag { VIZ_NO_DRAG, VIZ_PRESSED, VIZ_PANNING, VIZ_SCRUBBING } viz_drag;

/** Where a piece lies on the distance axis of the time-distance diagram. */
typedef struct viz_axis_piece {
    tctl_um start_um;
    tctl_edge_id edge; /**< The direction in which the axis runs along it. */
} viz_axis_piece;

/** A part of the window that the wheel scrolls. */
typedef struct viz_scroller {
    viz_box box;
    float offset;
} viz_scroller;

struct viz_view {
    viz_canvas canvas;
    viz_fonts *fonts;
    viz_map map;
    viz_control *controls;
    size_t control_count;

    viz_point mouse;
    viz_point pressed_at;
    viz_point acted_at; /**< Where a reply belongs. */
    viz_drag drag;
    bool shift;

    tctl_train_id selected;
    bool show_selected;
    bool panels_toggled;
    viz_plot plot;
    viz_sheet sheet;
    size_t choice;
    bool menu_open;
    viz_thing menu_thing;
    viz_point menu_at;
    viz_prompt prompt;
    viz_reply reply;
    viz_note alert;
    tctl_place alert_place;

    viz_box prompt_box;
    viz_box timeline_box;
    tctl_us timeline_us; /**< The time at its right end. */
    viz_scroller train_list;
    viz_scroller log;
    viz_scroller sheet_list;
    viz_axis_piece *axis;
    tctl_um axis_um;
};

/* ---- widgets.c ---- */

viz_colour viz_tone_colour(viz_tone tone);

/** The train's colour, or a neutral one if the frame has no such train. */
viz_colour viz_colour_of(const viz_frame *frame, tctl_train_id train);

/** Writes formatted text in `box`, and returns its width. */
float viz_print(viz_view *view, viz_box box, viz_style style, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/** Writes text over as many lines as it needs, or only measures it if `colour` is 0. */
viz_point viz_paragraph(viz_view *view, viz_box box, viz_font font, viz_colour colour,
                        const char *text);

/** Text on a card beside `at`, kept inside the window. */
void viz_bubble(viz_view *view, viz_point at, viz_font font, viz_colour rim, const char *text);

viz_request viz_command(const char *format, ...) __attribute__((format(printf, 1, 2)));

/** Makes `box` a control, and says whether the mouse is over it. */
bool viz_add_control(viz_view *view, viz_box box, const char *name, const char *tip,
                     viz_request request);

/** The topmost control under the mouse, or NULL. */
const viz_control *viz_hovered(const viz_view *view);

float viz_button_width(viz_view *view, const char *label);
void viz_button(viz_view *view, viz_box box, const char *label, const char *tip, bool on,
                viz_request request);

#define VIZ_CLOCK_SIZE 32
/** `1:05.3`, or `2:01:05.3`. Returns `text`. */
const char *viz_clock(tctl_us time_us, char text[VIZ_CLOCK_SIZE]);

/** Keeps the offset within `content`, clips to the box, and draws a scroll bar. */
void viz_scroll(viz_view *view, viz_scroller *scroller, viz_box box, float content, bool from_end);

/* ---- The panels ---- */

void viz_draw_toolbar(viz_view *view, const viz_scene *scene, viz_box box);
void viz_draw_timeline(viz_view *view, const viz_scene *scene, viz_box box);
void viz_draw_sidebar(viz_view *view, const viz_scene *scene, viz_box box);
void viz_draw_log(viz_view *view, const viz_scene *scene, viz_box box);
void viz_draw_plots(viz_view *view, const viz_scene *scene, viz_box box);
void viz_draw_prompt(viz_view *view, const viz_scene *scene, viz_box box);
void viz_draw_menu(viz_view *view, const viz_scene *scene);
void viz_draw_help(viz_view *view);
void viz_draw_chooser(viz_view *view, const viz_scene *scene);

/** Fills up to `room` at the bottom of `*box` with the plots that are not the chosen one. */
void viz_draw_spare_plots(viz_view *view, const viz_scene *scene, viz_box *box, float room);

/** Lays the layout's track end to end, for the time-distance diagram. */
void viz_lay_axis(viz_view *view, const tctl_layout *track);

/* ---- pointer.c ---- */

/** What is under the mouse on the map, unless a panel covers it. */
viz_thing viz_pointed_at(const viz_view *view, const viz_scene *scene);

/** What a click on the map asks for. */
viz_request viz_click(const viz_view *view, const viz_scene *scene);

/** The route that a click would order. */
void viz_draw_preview(viz_view *view, const viz_scene *scene);

void viz_draw_details(viz_view *view, const viz_scene *scene);

/** The thing as the user would name it: "turnout 14", "C13+120". */
void viz_name_thing(const viz_frame *frame, viz_thing thing, char text[TCTL_PLACE_TEXT_SIZE]);

/** A place to the millimetre. Returns `text`. */
const char *viz_place_text(const viz_frame *frame, tctl_place place, char *text);

/** NULL for a sensor that works. */
const char *viz_fault_text(sim_sensor_fault fault);

/* ---- prompt.c ---- */

void viz_prompt_insert(viz_prompt *prompt, const char *text);
void viz_prompt_recall(viz_prompt *prompt, int further);
viz_request viz_prompt_key(viz_view *view, const viz_scene *scene, int32_t key, bool control);

/* ---- keys.c ---- */

typedef struct viz_key {
    int32_t key; /**< An SDL key code; a printable one is matched as typed text. */
    bool control;
    viz_verb verb;
    int64_t value;
    const char *keys; /**< With `help`, its row in the list of keys; NULL if it has none. */
    const char *help;
} viz_key;

extern const viz_key viz_keys[];
extern const size_t viz_key_count;

#endif
