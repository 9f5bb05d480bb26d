/* What the C library would provide for text. */
#ifndef TRAINCTL_TRACK_LETTERS_H
#define TRAINCTL_TRACK_LETTERS_H

#include "trainctl/types.h"

static inline bool tctl_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline int tctl_upper(char c)
{
    return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
}

static inline const char *tctl_skip_spaces(const char *text)
{
    while (*text == ' ' || *text == '\t') {
        text++;
    }
    return text;
}

#endif
