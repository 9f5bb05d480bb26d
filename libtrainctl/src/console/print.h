/* A small printf for tctl_text. */
#ifndef TRAINCTL_CONSOLE_PRINT_H
#define TRAINCTL_CONSOLE_PRINT_H

#include "trainctl/console.h"

#include <stdarg.h>

/** Appends. Knows %s, %c, %d, %lld and %%, with a width and the flags `-`, `+` and `0`. */
void tctl_print(tctl_text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void tctl_vprint(tctl_text *text, const char *format, va_list values)
    __attribute__((format(printf, 2, 0)));

/** Starts a new line, unless the text is empty. */
void tctl_print_break(tctl_text *text);

/** Appends seconds with one decimal, and the unit. */
void tctl_print_seconds(tctl_text *text, tctl_us time_us);

void tctl_print_hex(tctl_text *text, uint8_t byte);

/** Micrometres to the nearest millimetre, or microseconds to the nearest millisecond. */
static inline long long tctl_thousands(int64_t value)
{
    return (value + (value < 0 ? -500 : 500)) / 1000;
}

static inline size_t tctl_string_length(const char *string)
{
    size_t length = 0;
    while (string[length] != '\0') {
        length++;
    }
    return length;
}

static inline bool tctl_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

#endif
