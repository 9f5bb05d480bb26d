/* Reads a line word by word. The script's own commands are read with this too.
 *
 * Each tctl_read_...() takes the current word and moves on, or fills in the error and returns
 * false. */
#ifndef TRAINCTL_CONSOLE_READER_H
#define TRAINCTL_CONSOLE_READER_H

#include "trainctl/console.h"
#include "trainctl/place.h"

typedef struct tctl_reader {
    const tctl_vocabulary *vocabulary;
    const char *line;
    const char *usage; /**< The form of the command being read, for messages. */
    size_t start;      /**< Of the current word. */
    size_t end;
    char word[TCTL_PLACE_TEXT_SIZE]; /**< Empty at the end of the line. */
    tctl_status status;
    tctl_parse_error *error;
} tctl_reader;

/** Starts at the first word. */
void tctl_reader_start(tctl_reader *reader, const tctl_vocabulary *vocabulary, const char *line,
                       tctl_parse_error *error);

void tctl_reader_next(tctl_reader *reader);

static inline bool tctl_reader_at_end(const tctl_reader *reader)
{
    return reader->word[0] == '\0';
}

/** Blames the current word. Returns false. */
bool tctl_reject(tctl_reader *reader, tctl_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/** Says that `what`, such as "a train", is missing. Returns false. */
bool tctl_reject_missing(tctl_reader *reader, const char *what);

/** Takes the current word if it is `keyword`; never an error. */
bool tctl_read_if(tctl_reader *reader, const char *keyword);

/** The index of the word in `choices`, which ends with NULL. */
bool tctl_read_choice(tctl_reader *reader, const char *const *choices, int *index);

/** `what` is like "a step". */
bool tctl_read_number(tctl_reader *reader, const char *what, int least, int most, int *number);

bool tctl_read_length(tctl_reader *reader, const char *what, tctl_um *length_um);
bool tctl_read_time(tctl_reader *reader, tctl_us *time_us);
bool tctl_read_train(tctl_reader *reader, tctl_train_id *train);
bool tctl_read_turnout(tctl_reader *reader, tctl_turnout_id *turnout);

typedef enum tctl_offset_rule {
    TCTL_NO_OFFSET,
    TCTL_MAY_HAVE_OFFSET,
    TCTL_HAS_OFFSET,
} tctl_offset_rule;

/** A place, and perhaps an offset as a word of its own. */
bool tctl_read_place(tctl_reader *reader, tctl_offset_rule rule, tctl_goal *goal);

bool tctl_read_end(tctl_reader *reader);

/** Finds the name that a misspelt word was meant to be. Start with `{.word = word}`. */
typedef struct tctl_guess {
    const char *word;
    const char *best;
    unsigned distance;
} tctl_guess;

void tctl_guess_offer(tctl_guess *guess, const char *name);

/** Blames the current word as an unknown command, with the guess if there is one. */
bool tctl_reject_verb(tctl_reader *reader, tctl_guess *guess);

size_t tctl_vocabulary_train_count(const tctl_vocabulary *vocabulary);
tctl_train_id tctl_vocabulary_train(const tctl_vocabulary *vocabulary, size_t index);
bool tctl_vocabulary_has_train(const tctl_vocabulary *vocabulary, int train);

#endif
