/* Splits C or C++ into tokens, without its comments and its `#if 0` parts. Private to files/. */
#ifndef FILES_COURSE_TOKENS_H
#define FILES_COURSE_TOKENS_H

#include "files/course.h"

#define COURSE_MAX_CONSTANTS 256

typedef enum course_token_kind {
    COURSE_END,
    COURSE_WORD,
    COURSE_NUMBER,
    COURSE_STRING,
    COURSE_SIGN, /**< One character. */
} course_token_kind;

typedef struct course_token {
    course_token_kind kind;
    char text[COURSE_WORD_SIZE]; /**< Cut short if need be. A string's has no quotes. */
    double number;
    files_position at;
} course_token;

typedef struct course_lexer {
    const char *next;
    const char *line_start;
    files_position at;
    course_token constants[COURSE_MAX_CONSTANTS]; /**< From `#define NAME NUMBER`. */
    size_t constant_count;
} course_lexer;

course_token course_next_token(course_lexer *lexer);

/** Whether the token is a number, or a name defined as one. */
bool course_token_value(const course_lexer *lexer, const course_token *token, double *value);

#endif
