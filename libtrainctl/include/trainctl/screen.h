/* The console's screen, as text for an ANSI terminal: clock and load, trains, turnouts, recent
 * sensors, held track, a log and the prompt. It sends only what has changed. */
#ifndef TRAINCTL_SCREEN_H
#define TRAINCTL_SCREEN_H

#include "trainctl/console.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tctl_screen tctl_screen;

#define TCTL_SCREEN_MAX_COLUMNS 240
#define TCTL_SCREEN_MAX_ROWS 100

/** What to send before the first drawing, and after the last to give the terminal back. */
#define TCTL_SCREEN_ENTER "\033[?1049h"
#define TCTL_SCREEN_LEAVE "\033[0m\033[r\033[?25h\033[?1049l"

/** The bytes for a screen of up to this size: about 24 KiB at 80 by 24. */
size_t tctl_screen_memory_needed(size_t columns, size_t rows);

/** Builds a screen in `memory`, aligned as for int64_t. NULL if that is too small. */
tctl_screen *tctl_screen_create(size_t columns, size_t rows, bool colour, void *memory,
                                size_t size);

/** Takes a new size, of which no more than the first is used, and draws everything afresh. */
void tctl_screen_resize(tctl_screen *screen, size_t columns, size_t rows);

typedef enum tctl_screen_tone {
    TCTL_TONE_EVENT,
    TCTL_TONE_COMMAND,
    TCTL_TONE_REPLY, /**< Shown without a time. */
    TCTL_TONE_TROUBLE,
} tctl_screen_tone;

/** Adds each line of `text` to the log. */
void tctl_screen_log(tctl_screen *screen, tctl_us time_us, tctl_screen_tone tone, const char *text);

/** Turns the log back by a page, or forward again. A command in the log returns to its end. */
void tctl_screen_page(tctl_screen *screen, bool back);

/** Give it every event: it keeps the latest reports. */
void tctl_screen_note_event(tctl_screen *screen, const tctl_event *event);

/** Adds a sample to the load graph; once a second suits it. */
void tctl_screen_note_load(tctl_screen *screen, tctl_us period_us, tctl_us busy_us,
                           tctl_us longest_call_us);

/** Appends what brings the terminal up to date, with `line` at the prompt and the cursor `cursor`
 *  bytes into it. Returns false if `out`, which needs room for 128 bytes, filled up first; the next
 *  call goes on from there. Five calls a second suit 115,200 baud. O(columns x rows). */
bool tctl_screen_draw(tctl_screen *screen, const tctl_controller *controller, tctl_us now_us,
                      const char *line, size_t cursor, tctl_text *out);

#ifdef __cplusplus
}
#endif
#endif
