/* The window's picture and its controls. It shows a scene that it is handed, and turns the mouse
 * and the keys into requests; it never touches a run. It needs no display. */
#ifndef VIZ_VIEW_H
#define VIZ_VIEW_H

#include "trainctl/console.h"
#include "viz/map/map.h"

#define VIZ_USUAL_WIDTH 1280
#define VIZ_USUAL_HEIGHT 800
#define VIZ_LEAST_WIDTH 640
#define VIZ_LEAST_HEIGHT 420
#define VIZ_LINE_SIZE 512

typedef enum viz_tone {
    VIZ_QUIET,
    VIZ_PLAIN,
    VIZ_ORDER,
    VIZ_SUCCESS,
    VIZ_FAULT,
    VIZ_ALARM
} viz_tone;

/** A line of the log, or a mark on the timeline. */
typedef struct viz_note {
    tctl_us time_us;
    viz_tone tone;
    tctl_train_id train;
    char text[200];
} viz_note;

typedef struct viz_choice {
    char *name;
    char *summary;
} viz_choice;

/** All that is shown. Any of the texts may be NULL. */
typedef struct viz_scene {
    viz_frame *frame; /**< NULL while no scenario is open. Its router is used. */
    const viz_history *history;
    const char *title;
    const char *subtitle;
    const char *verdict;
    viz_tone verdict_tone;
    const char *error; /**< Why a file did not load. */
    bool paused;
    bool live;      /**< Time is real: it cannot be paused or wound back. */
    bool recorded;  /**< It takes no orders. */
    float speed;    /**< Against real time; infinite for as fast as possible. */
    tctl_us end_us; /**< The furthest that the run has been. */
    const viz_note *marks;
    size_t mark_count;
    const viz_note *log; /**< Oldest first. */
    size_t log_count;
    const viz_choice *choices;
    size_t choice_count;
    /** Completes command lines, as tctl_complete() does. */
    bool (*complete)(const void *context, const char *line, size_t *cursor, tctl_text *word);
    const void *context;
} viz_scene;

typedef enum viz_verb {
    VIZ_DO_NOTHING,
    VIZ_DO_COMMAND, /**< The console line `text`. */
    VIZ_DO_PAUSE,   /**< Or resume. */
    VIZ_DO_SPEED,   /**< `value` notches faster. */
    VIZ_DO_STEP,    /**< Pause, and go `value` microseconds on. */
    VIZ_DO_SKIP,    /**< Go `value` microseconds on. */
    VIZ_DO_SEEK,    /**< Go to the time `value`. */
    VIZ_DO_NEXT,    /**< Pause at the next line of the log. */
    VIZ_DO_SAVE,
    VIZ_DO_RELOAD,
    VIZ_DO_OPEN, /**< The scenario `text`. */
    VIZ_DO_QUIT,
    /* The view carries out the rest itself. */
    VIZ_DO_SELECT,
    VIZ_DO_LAYER,
    VIZ_DO_FIT,
    VIZ_DO_ZOOM,
    VIZ_DO_PANELS,
    VIZ_DO_PLOT,
    VIZ_DO_HELP,
    VIZ_DO_CHOOSE,
    VIZ_DO_TYPE,
    VIZ_DO_RECALL,
    VIZ_DO_SCRUB,
    VIZ_DO_ESCAPE,
} viz_verb;

typedef struct viz_request {
    viz_verb verb;
    int64_t value;
    char text[VIZ_LINE_SIZE];
} viz_request;

typedef struct viz_view viz_view;
union SDL_Event;

/** A view of `width` by `height` pixels, `scale` to the point. NULL if the fonts are missing. */
viz_view *viz_view_create(int width, int height, float scale, files_error *error);

/** Takes NULL. */
void viz_view_free(viz_view *view);

bool viz_view_resize(viz_view *view, int width, int height, float scale, files_error *error);

/** Must be called before a frame of that layout is drawn. The layout must outlive its use. */
void viz_view_set_layout(viz_view *view, const files_layout *layout);

const viz_canvas *viz_view_draw(viz_view *view, const viz_scene *scene);

/** Takes an event, with its mouse position in points, and says what the user asks for by it. */
viz_request viz_view_handle(viz_view *view, const viz_scene *scene, const union SDL_Event *event);

/** Shows a reply or a refusal where the user last acted. */
void viz_view_say(viz_view *view, const char *text, viz_tone tone);

/** Brings a place into view, and marks it for as long as the scene stays at `time_us`. */
void viz_view_point_at(viz_view *view, tctl_place place, tctl_us time_us, const char *text);

/** Takes down a reply that has stood long enough. True if the picture changes by that. */
bool viz_view_expire(viz_view *view);

const viz_map *viz_view_map(const viz_view *view);

/** Finds the control that shows or explains itself as `name`, as last drawn. */
bool viz_view_find(const viz_view *view, const char *name, viz_box *box);

/** The reply that is on show, or "". */
const char *viz_view_reply(const viz_view *view);

#endif
