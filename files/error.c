#include "files/error.h"

#include "trainctl/place.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/** Returns the length of what it wrote, which leaves room for a cause. */
static size_t write_position(char *text, size_t size, files_position at)
{
    if (at.path == NULL) {
        text[0] = '\0';
    } else if (at.line == 0) {
        (void)snprintf(text, size, "%.*s: ", FILES_LONGEST_PATH_SHOWN, at.path);
    } else if (at.column == 0) {
        (void)snprintf(text, size, "%.*s:%d: ", FILES_LONGEST_PATH_SHOWN, at.path, at.line);
    } else {
        (void)snprintf(text, size, "%.*s:%d:%d: ", FILES_LONGEST_PATH_SHOWN, at.path, at.line,
                       at.column);
    }
    return strlen(text);
}

void files_report(files_error *error, files_position at, const char *format, ...)
{
    /* Built apart, so that the new message may quote the old one. */
    files_error fresh;
    size_t used = write_position(fresh.message, sizeof fresh.message, at);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fresh.message + used, sizeof fresh.message - used, format, arguments);
    va_end(arguments);
    for (char *c = fresh.message; *c != '\0'; c++) {
        if ((unsigned char)*c < ' ' || *c == '\x7f') {
            *c = '?';
        }
    }
    *error = fresh;
}

void files_guess_offer(files_guess *guess, const char *name)
{
    unsigned distance = tctl_name_distance(guess->word, name);
    if (distance != TCTL_NONE && (guess->best == NULL || distance < guess->distance)) {
        guess->best = name;
        guess->distance = distance;
    }
}

const char *files_guess_advice(files_guess *guess, const char *otherwise)
{
    if (guess->best == NULL) {
        return otherwise;
    }
    (void)snprintf(guess->advice, sizeof guess->advice, "did you mean '%.70s'?", guess->best);
    return guess->advice;
}

static void *checked(void *memory)
{
    if (memory == NULL) {
        (void)fputs("trainctl: out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *files_allocate(size_t count, size_t item_size)
{
    return checked(calloc(count == 0 ? 1 : count, item_size));
}

void *files_grow(void *items, size_t count, size_t item_size)
{
    /* The capacity is always the next power of two, so it need not be stored. */
    if ((count & (count - 1)) == 0) {
        items = checked(realloc(items, (count == 0 ? 1 : 2 * count) * item_size));
    }
    memset((char *)items + count * item_size, 0, item_size);
    return items;
}

FILE *files_draft_open(files_draft *draft)
{
    draft->stream = checked(open_memstream(&draft->text, &draft->size));
    return draft->stream;
}

const char *files_draft_text(files_draft *draft)
{
    return checked(fflush(draft->stream) == 0 ? draft->text : NULL);
}

char *files_draft_close(files_draft *draft)
{
    return checked(fclose(draft->stream) == 0 ? draft->text : NULL);
}

char *files_format(const char *format, ...)
{
    files_draft draft;
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(files_draft_open(&draft), format, arguments);
    va_end(arguments);
    return files_draft_close(&draft);
}
