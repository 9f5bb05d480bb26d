/* Command lines in, text out: the same in a script, a terminal, the window and on the Pi.
 *
 * Parsing is apart from executing, so that a whole script can be checked before anything moves.
 * Words match in any letter case, and `#` starts a comment. Nothing here keeps a pointer. */
#ifndef TRAINCTL_CONSOLE_H
#define TRAINCTL_CONSOLE_H

#include "trainctl/events.h"
#include "trainctl/route.h"
#include "trainctl/snapshot.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Text that grows in the caller's buffer, and always ends with a zero. What does not fit is cut
 *  off. Lines are separated by '\n', and the last has none. */
typedef struct tctl_text {
    char *chars;
    size_t size;
    size_t length;
} tctl_text;

/** Empty text in `buffer`; `size` is at least 1. */
tctl_text tctl_text_in(char *buffer, size_t size);

/** Room for any reply on a layout with up to 16 trains. */
#define TCTL_REPLY_SIZE 4096

/** Reads a time with its unit: `250ms`, `1.5s`, `10min`, `2h`, `20us`. TCTL_INVALID if it is
 *  anything else, or more than 100,000 hours. */
tctl_status tctl_time_parse(const char *text, tctl_us *time_us);

/* ---- Parsing ---- */

/** What the words of a line may refer to. */
typedef struct tctl_vocabulary {
    const tctl_layout *layout;
    /** Supplies the trains and the turnout settings. If NULL, the trains are those listed here and
     *  the turnouts lie as `settings` says. */
    const tctl_controller *controller;
    const tctl_train_id *trains;
    size_t train_count;
    /** Where `addtr` finds the loco of a new train. If NULL, it only takes trains that exist. */
    const tctl_roster *roster;
    /** For checking a line ahead of time: an offset that other turnout settings might keep on the
     *  track is not an error. */
    bool settings_may_differ;
    /** Without a controller: one tctl_setting per turnout, or NULL for all straight. */
    const uint8_t *settings;
} tctl_vocabulary;

typedef enum tctl_verb {
    TCTL_VERB_NOTHING, /**< A blank line or a comment. */
    TCTL_VERB_ROUTE,
    TCTL_VERB_TC,
    TCTL_VERB_DR,
    TCTL_VERB_SCHEDULE,
    TCTL_VERB_SHUTTLE,
    TCTL_VERB_ROAM,
    TCTL_VERB_HOME,
    TCTL_VERB_TR,
    TCTL_VERB_RV,
    TCTL_VERB_FN,
    TCTL_VERB_MS,
    TCTL_VERB_ST,
    TCTL_VERB_HLT,
    TCTL_VERB_GO,
    TCTL_VERB_SW,
    TCTL_VERB_MKLOOP,
    TCTL_VERB_RESERVE,
    TCTL_VERB_RELEASE,
    TCTL_VERB_ADDTR,
    TCTL_VERB_CAL,
    TCTL_VERB_N,
    TCTL_VERB_PATH,
    TCTL_VERB_STATUS,
    TCTL_VERB_PROTECT,
    TCTL_VERB_HELP,
    TCTL_VERB_Q,
} tctl_verb;

/** The most trains that one line may name. `all` has no limit. */
#define TCTL_MAX_NAMED_TRAINS 64

/** A parsed line. Fields that its verb has no use for are zero, except `via`. */
typedef struct tctl_command {
    tctl_verb verb;
    bool all_trains;
    size_t train_count;
    tctl_train_id trains[TCTL_MAX_NAMED_TRAINS];
    size_t place_count;
    tctl_goal places[TCTL_MAX_STOPS];
    tctl_place via; /**< Its edge is TCTL_NONE if there is none. */
    uint8_t step;   /**< For a journey, the top step; 0 for as fast as is safe. */
    uint8_t function;
    bool on; /**< Of a function, of protection, or of the lights. */
    bool repeat;
    tctl_us dwell_us;
    tctl_um distance_um;
    tctl_turnout_setting turnout;
    tctl_verb topic; /**< What `help` is asked about. */
} tctl_command;

typedef struct tctl_parse_error {
    size_t column;     /**< Where the word at fault starts, in bytes from 1. */
    size_t length;     /**< Its length; 0 if a word is missing there. */
    char message[256]; /**< Names the word, and says what to do. */
} tctl_parse_error;

/** Reads one line, up to its zero or newline, and changes nothing. O(words x nodes). */
tctl_status tctl_command_parse(const tctl_vocabulary *vocabulary, const char *line,
                               tctl_command *command, tctl_parse_error *error);

/** The word for a verb, such as "route"; NULL past the last, so that they can be listed. */
const char *tctl_verb_name(tctl_verb verb);

/** Appends the next word that could complete the last one of `line`; false if there is no more.
 *  Start with `*cursor` at 0. O(nodes) for all of them. */
bool tctl_complete(const tctl_vocabulary *vocabulary, const char *line, size_t *cursor,
                   tctl_text *word);

/* ---- Executing ---- */

/** What commands act on. The caller owns all three. */
typedef struct tctl_console {
    tctl_controller *controller;
    const tctl_roster *roster; /**< As in tctl_vocabulary. */
    tctl_router *router;       /**< For `path`, which is refused if this is NULL. */
} tctl_console;

tctl_vocabulary tctl_console_vocabulary(const tctl_console *console);

/** Carries out a command, and appends its reply or the reason for refusing it. Most orders have
 *  no reply: their events tell the rest. Call tctl_step() with `now_us` before and after. A command
 *  for several trains is carried out for each that accepts it. */
tctl_status tctl_console_execute(const tctl_console *console, const tctl_command *command,
                                 tctl_us now_us, tctl_text *reply);

/** Parses and executes; a parse error becomes the reply. Takes about 3 KiB of stack of its own. */
tctl_status tctl_console_line(const tctl_console *console, const char *line, tctl_us now_us,
                              tctl_text *reply);

/* ---- Text. Each of these appends one line or less. ---- */

/** As the user named it: `B5+120`. */
void tctl_describe_goal(const tctl_layout *layout, const tctl_goal *goal, tctl_text *text);

/** What a train is doing: "waiting for train 24, bound for E12". */
void tctl_describe_activity(const tctl_layout *layout, const tctl_train_view *train,
                            tctl_text *text);

/** Call it before the next tctl_step(), since it looks up the health that the event is about. */
void tctl_describe_event(const tctl_controller *controller, const tctl_event *event,
                         tctl_text *text);

/** A few words, such as "stuck curved". Never NULL. */
const char *tctl_health_text(tctl_health health);

#ifdef __cplusplus
}
#endif
#endif
