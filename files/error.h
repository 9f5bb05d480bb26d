/* Messages about bad input: where, what, and what to do. */
#ifndef FILES_ERROR_H
#define FILES_ERROR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define FILES_MESSAGE_SIZE 1024
#define FILES_LONGEST_PATH_SHOWN 600

/** Lines and columns count from 1. A 0, or a NULL path, is left out of a message. */
typedef struct files_position {
    const char *path;
    int line;
    int column;
} files_position;

/** One line, without a newline: `file:line:column: cause; what to do`. */
typedef struct files_error {
    char message[FILES_MESSAGE_SIZE];
} files_error;

/** A whole file, as a position. */
static inline files_position files_in(const char *path)
{
    return (files_position){path, 0, 0};
}

/** Writes the message. Control characters in it become `?`. */
void files_report(files_error *error, files_position at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/** files_report() as an expression that is false: `return FILES_FAIL(error, at, "...", ...)`. */
#define FILES_FAIL(...) (files_report(__VA_ARGS__), false)

/** Finds the name that a misspelt word was meant to be. Start with `{.word = word}`. */
typedef struct files_guess {
    const char *word;
    const char *best; /**< NULL while no name is close enough. */
    unsigned distance;
    char advice[96];
} files_guess;

/** Offers one name, which must outlive the guess. */
void files_guess_offer(files_guess *guess, const char *name);

/** "did you mean 'NAME'?", kept in `guess`; or `otherwise` if no name was close. */
const char *files_guess_advice(files_guess *guess, const char *otherwise);

/** Zeroed memory for `count` items; free() it. Ends the program if there is none. */
void *files_allocate(size_t count, size_t item_size) __attribute__((returns_nonnull));

/** Makes room for item number `count` in an array that only this function has ever sized, and
 *  zeroes that item. Ends the program if there is no memory. Amortised O(1). */
void *files_grow(void *items, size_t count, size_t item_size) __attribute__((returns_nonnull));

/** A new string; free() it. Ends the program if there is no memory. */
char *files_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/** Text that is printed into memory. It must not move while it is open. Like the functions above,
 *  these end the program if there is no memory. */
typedef struct files_draft {
    FILE *stream;
    char *text;
    size_t size;
} files_draft;

/** Returns `draft->stream`. */
FILE *files_draft_open(files_draft *draft);

/** The text so far, until more is printed. */
const char *files_draft_text(files_draft *draft);

/** The whole text; free() it. */
char *files_draft_close(files_draft *draft) __attribute__((returns_nonnull));

#endif
